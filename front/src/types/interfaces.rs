//! Type difference that sees through interfaces, for the operations on labels.
//!
//! With `Node = fix N. { value : Int; next : N }`, the plain `Node \ { value : Int }` is `Node`,
//! since the two are disjoint. Here it is `{ next : Node }`: a recursive part is unfolded if a field
//! of it is removed. The fields inside the recursive parts of the subtrahend count too.

use rustc_hash::FxHashMap;

use super::store::Role;
use super::{Shape, Stuck, Type, TypeKind, Types};
use crate::Name;

/// Which sides have been unfolded on the way to a pair. Once both have, nothing more is, for the
/// pair could come up again.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Unfolded {
    minuend: bool,
    subtrahend: bool,
}

type Rest = Result<Type, Stuck>;
type Done = FxHashMap<(Type, Type, Unfolded), Rest>;

impl Types {
    /// What is left of `minuend`, which a value of that type has a [`Self::conversion`] to unless
    /// its unfoldings overlap.
    pub fn difference_through_interfaces(&mut self, minuend: Type, subtrahend: Type) -> Rest {
        self.through(minuend, subtrahend, Unfolded::default(), &mut Done::default())
    }

    /// Each recursive part whose unfolding has the label, with the type of that field.
    pub fn folded_fields(&mut self, ty: Type, label: Name) -> Vec<(Type, Type)> {
        if !self.has_rec(ty) {
            return Vec::new();
        }
        let index = self.index(ty);
        let field = |&part: &Type| {
            let unfolding = self.unfold(part)?;
            Some((part, self.field(unfolding, label)?))
        };
        index.with_shape(Shape::Rec).iter().filter_map(field).collect()
    }

    /// The labels that can be projected from a type, in order.
    pub fn labels(&mut self, ty: Type) -> Vec<Name> {
        let index = self.index(ty);
        let unfoldings = index.with_shape(Shape::Rec).iter().filter_map(|&part| self.unfold(part));
        let holders: Vec<Type> = std::iter::once(ty).chain(unfoldings).collect();
        let whole = self.and(holders);
        let label = |(shape, _)| if let Shape::Record(label) = shape { Some(label) } else { None };
        self.index(whole).groups().filter_map(label).collect()
    }

    /// The other part of the `interface N extends B` whose own `fix` this is, if it is one.
    pub fn extended_by(&self, recursive: Type) -> Option<Type> {
        let name = self.binder_name(recursive).filter(|_| self.alias(recursive).is_none())?;
        self.newer_than(recursive).find_map(|ty| match self.kind(ty) {
            TypeKind::And(operands) if operands[1..] == [recursive] => {
                self.alias(ty).is_some_and(|alias| alias.name == name).then_some(operands[0])
            }
            _ => None,
        })
    }

    fn through(&mut self, ty: Type, other: Type, unfolded: Unfolded, done: &mut Done) -> Rest {
        let is_plain = !(self.has_rec(ty) || self.has_rec(other)) || self.has_error(other);
        if is_plain || (unfolded.minuend && unfolded.subtrahend) {
            return self.difference(ty, other);
        }
        if let Some(&known) = done.get(&(ty, other, unfolded)) {
            return known;
        }
        let rest = self
            .map_parts(ty, |types, part| types.part_through(part, other, unfolded, done))
            .and_then(|rest| self.difference(rest, other));
        done.insert((ty, other, unfolded), rest);
        rest
    }

    fn part_through(
        &mut self,
        part: Type,
        other: Type,
        unfolded: Unfolded,
        done: &mut Done,
    ) -> Rest {
        if let Some(unfolding) = self.unfold(part) {
            if self.is_subtype(other, part)
                && (!self.is_top_like(part) || self.supplies(other, part))
            {
                return Ok(Type::TOP);
            }
            let unfolded = Unfolded { minuend: true, ..unfolded };
            let rest = self.map_parts(unfolding, |types, inner| match types.shape(inner) {
                Shape::Record(_) => types.part_through(inner, other, unfolded, done),
                _ => Ok(inner),
            })?;
            return Ok(if rest == unfolding { part } else { rest });
        }
        let (mut unfolded, mut binder) = (unfolded, None);
        let index = self.index(other);
        let alike = index.with_shape(self.shape(part));
        let (inner, rivals) = match *self.kind(part) {
            TypeKind::Record(label, field) => {
                let hidden = self.folded_fields(other, label);
                unfolded.subtrahend |= !hidden.is_empty();
                let plain = self.field(other, label);
                (field, plain.into_iter().chain(hidden.into_iter().map(|pair| pair.1)).collect())
            }
            TypeKind::Arrow(param, result) | TypeKind::Trait(param, result) => {
                let accepting = |&function: &Type| {
                    let (taken, given) = self.as_function(function)?;
                    self.converts(param, taken).then_some(given)
                };
                (result, alike.iter().filter_map(accepting).collect())
            }
            TypeKind::Forall { constraint, .. } => {
                if !self.any_accepts(alike, constraint) {
                    return Ok(part);
                }
                let var = self.scratch_var(Role::Quantified, constraint, &[part, other]);
                let argument = self.var(var);
                binder = Some(var);
                (self.open(part, var), vec![self.instances_for(other, constraint, argument)])
            }
            _ => return Ok(part),
        };
        if rivals.is_empty() {
            return Ok(part);
        }
        let rivals = self.and(rivals);
        match self.through(inner, rivals, unfolded, done) {
            Ok(Type::TOP) => Ok(Type::TOP),
            Ok(rest) => Ok(self.with_inner(part, binder, rest)),
            Err(stuck) => Err(Stuck { part: self.with_inner(part, binder, stuck.part) }),
        }
    }

    /// Replaces each part of a type. If none changes the type is the same, alias and all.
    fn map_parts(&mut self, ty: Type, mut map: impl FnMut(&mut Types, Type) -> Rest) -> Rest {
        let parts = self.parts(ty);
        let mapped = parts.iter().map(|&part| map(self, part)).collect::<Result<Vec<_>, _>>()?;
        Ok(if mapped[..] == parts[..] { ty } else { self.and(mapped) })
    }
}
