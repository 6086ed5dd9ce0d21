//! Which parts of a subtype supply each part of its supertype.
//!
//! A function or field of the supertype is never split, since that would call one source function
//! several times. It draws on just those parts of its shape whose results it uses.

use std::rc::Rc;

use cpc_front::Name;
use cpc_front::types::{Shape, Type, TypeKind, TypeVar};
use rustc_hash::FxHashSet;

use super::Elaborator;

pub(super) type Parts = Rc<[Type]>;

pub(super) enum Source {
    /// The part is top-like, and needs nothing.
    Nothing,
    /// One part of the same shape.
    One(Type),
    /// Several functions, polymorphic values or fields, whose results are merged.
    Several(Vec<Type>),
    /// A part that is `Bot` or a union, cast as a whole.
    Whole(Type),
    /// The part is a union: the subtype is cast to this side of it, whose first alternative is
    /// at this place from the left.
    Side(Type, usize),
    /// The halves of the part come from different kinds of source. This is their intersection.
    Halves(Type),
}

impl Elaborator<'_> {
    pub(super) fn select(&mut self, from: Type, part: Type) -> Source {
        let index = self.types.index(from);
        let alike = index.with_shape(self.types.shape(part));
        if self.is_union(part)
            && let Some(side) = self.select_side(from, part)
        {
            return side;
        }
        if alike.contains(&part) {
            return Source::One(part);
        }
        if self.types.is_top_like(part) {
            let kept =
                alike.iter().find(|&&own| self.types.is_top_like(own) && self.accepts(own, part));
            return kept.map_or(Source::Nothing, |&own| Source::One(own));
        }
        if let Some(source) = self.select_alike(alike, part) {
            return source;
        }
        let wholes = [index.with_shape(Shape::Base(Type::BOT)), index.with_shape(Shape::Union)];
        if let Some(whole) =
            wholes.concat().into_iter().find(|&own| self.types.is_subtype(own, part))
        {
            return Source::Whole(whole);
        }
        let (left, right) = self.types.split(part).expect("core casts only to a supertype");
        Source::Halves(self.types.and([left, right]))
    }

    /// A cast to a union takes the first side that the value supplies, or else the first that it fits.
    fn select_side(&mut self, from: Type, union: Type) -> Option<Source> {
        let (mut side, mut first) = (union, 0);
        while let TypeKind::Or(left, right) = *self.types.kind(side) {
            let must_supply = self.types.supplies(from, side);
            let mut fits = |side: Type| match must_supply {
                true => self.types.supplies(from, side),
                false => self.types.is_subtype(from, side),
            };
            if fits(left) {
                side = left;
            } else if fits(right) {
                first += self.types.alternatives(left).len();
                side = right;
            } else {
                break;
            }
        }
        (side != union).then_some(Source::Side(side, first))
    }

    fn select_alike(&mut self, alike: &[Type], part: Type) -> Option<Source> {
        let distributes =
            matches!(self.types.shape(part), Shape::Record(_) | Shape::Function | Shape::Forall);
        if self.is_union(part) {
            return None;
        }
        if !distributes || alike.len() == 1 {
            return alike
                .iter()
                .find(|&&own| self.types.is_subtype(own, part))
                .map(|&own| Source::One(own));
        }
        let var = self.variable_of(part);
        let mut candidates: Vec<Type> =
            alike.iter().copied().filter(|&own| self.accepts(own, part)).collect();
        let results: Vec<Type> = candidates.iter().map(|&own| self.result(own, var)).collect();
        let (offered, wanted) = (self.types.and(results), self.result(part, var));
        if !self.types.is_subtype(offered, wanted) {
            return None;
        }
        let mut needed: FxHashSet<Type> =
            self.used_parts(offered, wanted).iter().copied().collect();
        candidates.retain(|&own| {
            let result = self.result(own, var);
            self.types.parts(result).iter().filter(|part| needed.remove(part)).count() > 0
        });
        Some(match candidates[..] {
            [only] => Source::One(only),
            _ => Source::Several(candidates),
        })
    }

    /// Whether a function, polymorphic value or field can be used wherever `part` can.
    fn accepts(&mut self, own: Type, part: Type) -> bool {
        if let (Some((taken, _)), Some((given, _))) =
            (self.types.as_function(own), self.types.as_function(part))
        {
            return self.types.is_subtype(given, taken);
        }
        match (self.types.kind(own).clone(), self.types.kind(part).clone()) {
            (
                TypeKind::Forall { constraint: required, .. },
                TypeKind::Forall { constraint, .. },
            ) => self.types.constraint_implies(constraint, required),
            (kind, _) => matches!(kind, TypeKind::Record(..)),
        }
    }

    /// A fresh variable to open a polymorphic type with.
    pub(super) fn variable_of(&mut self, ty: Type) -> Option<TypeVar> {
        match *self.types.kind(ty) {
            TypeKind::Forall { constraint, .. } => {
                Some(self.types.fresh_var(Name::new("X"), constraint))
            }
            _ => None,
        }
    }

    /// The result of a function, the field of a record, or the body of a `forall` at the variable.
    pub(super) fn result(&mut self, part: Type, var: Option<TypeVar>) -> Type {
        match (self.types.kind(part).clone(), var) {
            (TypeKind::Forall { body, .. }, Some(var)) => {
                let var = self.types.var(var);
                self.types.instantiate(body, var)
            }
            (TypeKind::Arrow(_, result) | TypeKind::Trait(_, result), _) => result,
            _ => self.content(part),
        }
    }

    /// The parts of `from` that a cast to `to` reads.
    fn used_parts(&mut self, from: Type, to: Type) -> Parts {
        if let Some(parts) = self.uses.get(&(from, to)) {
            return parts.clone();
        }
        let mut used = Vec::new();
        for &part in self.types.parts(to).iter() {
            match self.select(from, part) {
                Source::Nothing => {}
                Source::One(own) | Source::Whole(own) => used.push(own),
                Source::Several(all) => used.extend(all),
                Source::Side(ty, _) | Source::Halves(ty) => {
                    used.extend(&*self.used_parts(from, ty))
                }
            }
        }
        self.uses.entry((from, to)).or_insert(used.into()).clone()
    }
}
