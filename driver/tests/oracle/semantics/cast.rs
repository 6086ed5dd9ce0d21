//! Casting and expression wrapping.

use cpc_front::types::{Type, TypeKind};

use super::evaluate::Argument;
use super::{Atom, Form, Machine, Outcome, Stop, Thunk, Value, Written, merge};

impl<'p> Machine<'p> {
    /// EW-TOP and EW-ANNO: the expression under an annotation, still unevaluated.
    pub(super) fn wrap(&mut self, thunk: Thunk, ty: Type, written: Written) -> Thunk {
        self.delay(move |machine| {
            if machine.types.is_top_like(ty) {
                return Ok(merge(Vec::new()));
            }
            let value = machine.force(thunk)?;
            machine.cast(&value, ty, written)
        })
    }

    pub(super) fn cast(
        &mut self,
        value: &[Atom<'p>],
        ty: Type,
        written: Written,
    ) -> Outcome<Value<'p>> {
        // CAST-TOP
        if self.types.is_top_like(ty) {
            return Ok(merge(Vec::new()));
        }
        // CAST-INT
        if let Some(same) = value.iter().find(|atom| atom.ty == ty) {
            return Ok([same.clone()].into());
        }
        if let [Atom { form: Form::Left(inner) | Form::Right(inner), .. }] = value {
            return self.cast(inner, ty, written);
        }
        match self.types.kind(ty).clone() {
            // CAST-AND
            TypeKind::And(operands) => {
                let values = operands.iter().map(|&operand| self.cast(value, operand, written));
                values.collect::<Outcome<_>>().map(merge)
            }
            TypeKind::Or(left, right) => self.inject(value, ty, [left, right], written),
            _ => {
                let sources = self.select(value, ty)?;
                self.annotate(sources, ty, written)
            }
        }
    }

    fn inject(
        &mut self,
        value: &[Atom<'p>],
        union: Type,
        sides: [Type; 2],
        written: Written,
    ) -> Outcome<Value<'p>> {
        let own = self.type_of(value);
        let form = match sides.map(|side| self.types.is_subtype(own, side)) {
            // The side was chosen for the types as written, which substitution has erased.
            [true, true] if written == Written::Polymorphic => {
                return Err(Stop::Undecided("an instance fits both sides of a union"));
            }
            [true, _] => Form::Left(self.cast(value, sides[0], written)?),
            [_, true] => Form::Right(self.cast(value, sides[1], written)?),
            _ => {
                let part = value.iter().find(|atom| self.types.is_subtype(atom.ty, union));
                let part = part.expect("a cast is to a supertype");
                return self.cast(std::slice::from_ref(part), union, written);
            }
        };
        Ok(self.atom(union, form))
    }

    /// CAST-AND, CAST-MERGEL and CAST-MERGER: for each ordinary part of the type, the first atom
    /// that is a subtype of it. Each is returned once, so that each runs once.
    fn select(&mut self, value: &[Atom<'p>], ty: Type) -> Outcome<Value<'p>> {
        let mut is_chosen = vec![false; value.len()];
        let mut pending = vec![ty];
        while let Some(part) = pending.pop() {
            if let Some((left, right)) = self.types.split(part) {
                pending.extend([left, right]);
            } else if !self.types.is_top_like(part) {
                let mut fitting: Vec<usize> = (0..value.len()).collect();
                fitting.retain(|&at| self.types.is_subtype(value[at].ty, part));
                // Only with unions can the choice matter, and the papers have none.
                if fitting.len() != 1 && self.types.has_union(part) {
                    return Err(Stop::Undecided("several atoms fit a type with a union"));
                }
                is_chosen[*fitting.first().ok_or(Stop::Undecided("a union splits"))?] = true;
            }
        }
        let chosen = value.iter().zip(is_chosen).filter(|pair| pair.1).map(|pair| pair.0);
        let mut sources = Vec::new();
        for atom in chosen {
            sources.push(match &atom.form {
                Form::Left(inner) | Form::Right(inner) if self.types.is_subtype(atom.ty, ty) => {
                    self.select(inner, ty)?
                }
                Form::Left(_) | Form::Right(_) => {
                    return Err(Stop::Undecided("a union supplies part of a type"));
                }
                _ => [atom.clone()].into(),
            });
        }
        Ok(merge(sources))
    }

    /// Gives atoms of the type's own shape that type.
    fn annotate(&mut self, sources: Value<'p>, ty: Type, written: Written) -> Outcome<Value<'p>> {
        let form = match (self.types.kind(ty).clone(), &sources[0].form) {
            // CAST-ABS, CAST-TABS
            (TypeKind::Arrow(..) | TypeKind::Trait(..) | TypeKind::Forall { .. }, _) => {
                Form::Annotated(sources, written)
            }
            // CAST-RCD
            (TypeKind::Record(label, field), _) => {
                let all =
                    self.delay(move |machine| machine.apply(&sources, Argument::Label(label)));
                Form::Record(self.wrap(all, field, written))
            }
            // TRED-REC, with the cast that STEP-FLD would make on unfolding.
            (TypeKind::Rec(_), Form::Fold(inner)) => {
                let unfolding = self.types.unfold(ty).expect("a recursive type");
                Form::Fold(self.cast(inner, unfolding, written)?)
            }
            (TypeKind::Array(element), Form::Array(elements)) => {
                Form::Array(elements.iter().map(|&own| self.wrap(own, element, written)).collect())
            }
            (TypeKind::Ref(_), Form::Ref(cell, views)) => {
                let TypeKind::Ref(content) = *self.types.kind(sources[0].ty) else {
                    unreachable!("a reference has a reference type")
                };
                Form::Ref(*cell, views.iter().copied().chain([(content, written)]).collect())
            }
            (_, form) => form.clone(),
        };
        Ok(self.atom(ty, form))
    }
}
