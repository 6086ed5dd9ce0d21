//! Casting and expression wrapping.

use cpc_front::types::{Shape, Type, TypeKind};

use super::{Atom, Form, Function, Machine, Outcome, Stop, Thunk, Value, Written, atom};

impl<'p> Machine<'p> {
    /// EW-TOP and EW-ANNO: the expression under an annotation, still unevaluated. An instance that
    /// happens to be `Top` does not spare it.
    pub(super) fn wrap(&mut self, thunk: Thunk, ty: Type, written: Written) -> Thunk {
        self.delay(move |machine| {
            if ty == Type::TOP && written == Written::Closed {
                return Ok(Value::default());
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
        // CAST-INT
        if let Some(same) = value.iter().find(|atom| atom.ty == ty)
            && (value.len() == 1 || !self.types.is_top_like(ty))
        {
            return Ok([same.clone()].into());
        }
        if let [Atom { form: Form::Left(inner) | Form::Right(inner), .. }] = value {
            return self.cast(inner, ty, written);
        }
        match *self.types.kind(ty) {
            // CAST-TOP
            TypeKind::Top => Ok(Value::default()),
            // CAST-AND
            TypeKind::And(_) => {
                let parts = self.types.parts(ty);
                let values = parts.iter().map(|&part| self.cast(value, part, written));
                let values = values.collect::<Outcome<_>>()?;
                Ok(self.merge(values))
            }
            TypeKind::Or(..) => self.inject(value, ty, written),
            _ => {
                let sources = self.select(value, ty);
                self.annotate(sources, ty, written)
            }
        }
    }

    /// The value goes to the first side that it fits with nothing made up, or else to the first
    /// that it fits. If it fits only the whole, it has a union that does.
    fn inject(&mut self, value: &[Atom<'p>], union: Type, written: Written) -> Outcome<Value<'p>> {
        let TypeKind::Or(left, right) = *self.types.kind(union) else { unreachable!("a union") };
        let own = self.type_of(value);
        let must_supply = self.types.supplies(own, union);
        let mut fits = |own: Type, side: Type| match must_supply {
            true => self.types.supplies(own, side),
            false => self.types.is_subtype(own, side),
        };
        let form = match (fits(own, left), fits(own, right)) {
            // The side was chosen for the types as written, which substitution has erased.
            (true, true) if written == Written::Polymorphic => {
                return Err(Stop::Undecided("an instance fits two alternatives of a union"));
            }
            (true, _) => Form::Left(self.cast(value, left, written)?),
            (_, true) => Form::Right(self.cast(value, right, written)?),
            _ => {
                let part = value.iter().find(|atom| fits(atom.ty, union));
                let part = part.expect("a cast is to a supertype");
                return self.cast(std::slice::from_ref(part), union, written);
            }
        };
        Ok(atom(union, form))
    }

    /// CAST-AND, CAST-MERGEL and CAST-MERGER: the atoms that the ordinary parts of the type come
    /// from, in the value's order. There are none for a type that has to be made up.
    fn select(&mut self, value: &[Atom<'p>], ty: Type) -> Value<'p> {
        let mut served: Vec<Vec<Type>> = vec![Vec::new(); value.len()];
        let mut pending = vec![ty];
        while let Some(part) = pending.pop() {
            match self.types.split(part) {
                Some((left, right)) => pending.extend([left, right]),
                None => self.sources(value, part).into_iter().for_each(|at| served[at].push(part)),
            }
        }
        let mut sources = Vec::new();
        for (atom, parts) in value.iter().zip(served).filter(|pair| !pair.1.is_empty()) {
            match &atom.form {
                Form::Left(inner) | Form::Right(inner) => {
                    sources.extend(parts.into_iter().map(|part| self.select(inner, part)));
                }
                _ => sources.push([atom.clone()].into()),
            }
        }
        self.merge(sources)
    }

    /// An ordinary part comes from the first atom that is a subtype of it. A top-like one keeps all
    /// that the value has of its shape, and so does one with a union, whose choice sees them all.
    fn sources(&mut self, value: &[Atom<'p>], part: Type) -> Vec<usize> {
        let mut positions = 0..value.len();
        let distributes =
            matches!(self.types.shape(part), Shape::Record(_) | Shape::Function | Shape::Forall);
        if self.types.is_top_like(part) || (distributes && self.types.has_union(part)) {
            let alike: Vec<usize> =
                positions.clone().filter(|&at| self.is_alike(value[at].ty, part)).collect();
            if !alike.is_empty() || !self.types.is_top_like(part) {
                return alike;
            }
            // The alternative that a union holds may have what its type does not promise.
            positions.filter(|&at| self.types.shape(value[at].ty) == Shape::Union).collect()
        } else {
            positions.find(|&at| self.types.is_subtype(value[at].ty, part)).into_iter().collect()
        }
    }

    fn is_alike(&mut self, own: Type, part: Type) -> bool {
        if self.types.shape(own) == Shape::Union {
            return self.types.supplies(own, part)
                || (!self.types.is_top_like(part) && self.types.is_subtype(own, part));
        }
        self.types.shape(own) == self.types.shape(part)
            && match (self.types.kind(own).clone(), self.types.kind(part).clone()) {
                (
                    TypeKind::Arrow(accepted, _) | TypeKind::Trait(accepted, _),
                    TypeKind::Arrow(given, _) | TypeKind::Trait(given, _),
                ) => self.types.is_subtype(given, accepted),
                (
                    TypeKind::Forall { constraint: required, .. },
                    TypeKind::Forall { constraint, .. },
                ) => self.types.constraint_implies(constraint, required),
                _ => true,
            }
    }

    /// Gives atoms of the type's own shape that type.
    fn annotate(&mut self, sources: Value<'p>, ty: Type, written: Written) -> Outcome<Value<'p>> {
        let first = sources.first().map(|atom| &atom.form);
        let form = match (self.types.kind(ty).clone(), first) {
            // CAST-ABS, CAST-TABS
            (TypeKind::Arrow(..) | TypeKind::Trait(..) | TypeKind::Forall { .. }, _) => {
                Form::Function(Function::Annotated(sources, written).into())
            }
            // CAST-RCD
            (TypeKind::Record(label, field), _) => {
                let all = self.delay(move |machine| machine.project(&sources, label));
                Form::Record(self.wrap(all, field, written))
            }
            // TRED-REC, with the cast that STEP-FLD would make on unfolding.
            (TypeKind::Rec(_) | TypeKind::Group { .. }, _) => {
                let unfolding = self.types.unfold(ty).expect("a recursive type");
                let inner = super::evaluate::unfolded(&sources);
                Form::Fold(self.step(|machine| machine.cast(&inner, unfolding, written))?)
            }
            (TypeKind::Array(element), Some(Form::Array(elements))) => {
                Form::Array(elements.iter().map(|&own| self.wrap(own, element, written)).collect())
            }
            (TypeKind::Tag(_, types), Some(Form::Tag(fields))) => {
                let fields = fields.iter().zip(types.iter());
                Form::Tag(fields.map(|(&own, &ty)| self.wrap(own, ty, written)).collect())
            }
            (TypeKind::Ref(_), Some(Form::Ref(cell, views))) => {
                let TypeKind::Ref(content) = *self.types.kind(sources[0].ty) else {
                    unreachable!("a reference has a reference type")
                };
                Form::Ref(*cell, views.iter().copied().chain([(content, written)]).collect())
            }
            (_, form) => form.expect("only a top-like type is made up").clone(),
        };
        Ok(atom(ty, form))
    }
}
