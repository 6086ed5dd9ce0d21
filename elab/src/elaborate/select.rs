//! Which parts of a subtype supply each part of its supertype.
//!
//! A function or field of the supertype is never split, since that would call one source function
//! several times. It draws on just those parts of its shape whose results it uses. A top-like part
//! draws on all that the value has of its shape, and is made up only if there is none.

use std::rc::Rc;

use cpc_front::Name;
use cpc_front::types::{Shape, Type, TypeKind, TypeVar};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Elaborator;

type Parts = Rc<[Type]>;

#[derive(Default)]
pub(super) struct Selections {
    used: FxHashMap<(Type, Type), Parts>,
    holds_function: FxHashMap<Type, bool>,
    gathers: FxHashMap<Type, bool>,
}

pub(super) enum Source {
    /// The part is top-like, and is made up.
    Nothing,
    /// The part is a function that none of the value's can stand for. It is made up, and its result
    /// is a union's top-like alternative.
    Constant,
    /// One part of the same shape.
    One(Type),
    /// Several parts of the same shape, whose results or contents are merged.
    Several(Vec<Type>),
    /// A part that is `Bot` or a union, cast as a whole.
    Whole(Type),
    /// The part is a union: the subtype is cast to this side of it, whose first alternative is
    /// at this place from the left.
    Side(Type, usize),
    /// The halves of the part come from different kinds of source. This is their intersection.
    Halves(Type),
}

impl Source {
    fn of(parts: Vec<Type>) -> Source {
        match parts[..] {
            [only] => Source::One(only),
            _ => Source::Several(parts),
        }
    }
}

impl Elaborator<'_> {
    /// The source of one of the parts of `to`.
    pub(super) fn select(&mut self, from: Type, to: Type, part: Type) -> Source {
        let index = self.types.index(from);
        let alike = index.with_shape(self.types.shape(part));
        if alike.contains(&part) && (!self.gathers(part) || self.keeps_all(alike, to)) {
            return Source::One(part);
        }
        if self.is_union(part)
            && let Some(side) = self.select_side(from, part)
        {
            return side;
        }
        let unions = index.with_shape(Shape::Union);
        if self.types.is_top_like(part) {
            let kept: Vec<Type> =
                alike.iter().copied().filter(|&own| self.has_something(own, part)).collect();
            if !kept.is_empty() {
                return Source::of(kept);
            }
            let whole = unions.iter().copied().find(|&own| !self.keeps_nothing(own, part));
            return whole.map_or(Source::Nothing, Source::Whole);
        }
        if let Some(source) = self.select_alike(alike, part) {
            return source;
        }
        let wholes = [index.with_shape(Shape::Base(Type::BOT)), unions].concat();
        if let Some(whole) = self.best_subtype(&wholes, part) {
            return Source::Whole(whole);
        }
        match self.types.split(part) {
            Some((left, right)) => Source::Halves(self.types.and([left, right])),
            None => Source::Constant,
        }
    }

    /// Whether a cast makes up all of its result, and so does not need its operand.
    pub(super) fn keeps_nothing(&mut self, from: Type, to: Type) -> bool {
        if from == to || !self.types.is_top_like(to) {
            return false;
        }
        if !self.holds_function(to) {
            return true;
        }
        if self.is_union(from) {
            let alternatives = self.types.distinct_alternatives(from);
            return alternatives.into_iter().all(|side| self.keeps_nothing(side, to));
        }
        self.used_parts(from, to).is_empty()
    }

    /// Whether a part has anything for a top-like part of its shape.
    fn has_something(&mut self, own: Type, part: Type) -> bool {
        match self.types.shape(part) {
            Shape::Record(_) => !self.keeps_nothing(self.content(own), self.content(part)),
            Shape::Rec => self.holds_function(part),
            _ => self.accepts(own, part),
        }
    }

    /// Whether the type may hold a function that a later call could reach by several routes.
    pub(super) fn holds_function(&mut self, ty: Type) -> bool {
        if let Some(&known) = self.selections.holds_function.get(&ty) {
            return known;
        }
        let holds = self.types.parts(ty).iter().any(|&part| match self.types.shape(part) {
            Shape::Function | Shape::Forall => true,
            Shape::Record(_) => self.holds_function(self.content(part)),
            Shape::Rec => !self.types.is_recursive_variant(part),
            _ => false,
        });
        *self.selections.holds_function.entry(ty).or_insert(holds)
    }

    /// Whether a part, or a piece that it splits into, is a top-like one with a function in it.
    fn gathers(&mut self, part: Type) -> bool {
        if let Some(&known) = self.selections.gathers.get(&part) {
            return known;
        }
        let gathers = if self.types.is_top_like(part) {
            self.holds_function(part)
        } else {
            let var = self.variable_of(part);
            let inner = self.result(part, var);
            inner != part && self.types.parts(inner).iter().any(|&piece| self.gathers(piece))
        };
        *self.selections.gathers.entry(part).or_insert(gathers)
    }

    /// Where each of these parts stays as it is, none need be gathered into another.
    fn keeps_all(&mut self, parts: &[Type], to: Type) -> bool {
        let index = self.types.index(to);
        parts.iter().all(|part| index.with_shape(self.types.shape(*part)).contains(part))
    }

    /// A cast to a union takes the first side that the value supplies, or else the first that it fits.
    /// A side that the value has as a part stays whole, and so keeps its alternative.
    fn select_side(&mut self, from: Type, union: Type) -> Option<Source> {
        let (mut side, mut first) = (union, 0);
        let index = self.types.index(from);
        while let TypeKind::Or(left, right) = *self.types.kind(side)
            && !index.with_shape(Shape::Union).contains(&side)
        {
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

    /// The first of these that supplies the part, or else the first that is a subtype of it.
    fn best_subtype(&mut self, candidates: &[Type], part: Type) -> Option<Type> {
        let mut fitting = candidates.to_vec();
        fitting.retain(|&own| self.types.is_subtype(own, part));
        let supplying =
            fitting.iter().find(|&&own| fitting.len() == 1 || self.types.supplies(own, part));
        supplying.or(fitting.first()).copied()
    }

    fn select_alike(&mut self, alike: &[Type], part: Type) -> Option<Source> {
        let distributes =
            matches!(self.types.shape(part), Shape::Record(_) | Shape::Function | Shape::Forall);
        if self.is_union(part) {
            return None;
        }
        if !distributes {
            return self.best_subtype(alike, part).map(Source::One);
        }
        let mut candidates: Vec<Type> =
            alike.iter().copied().filter(|&own| self.accepts(own, part)).collect();
        match candidates[..] {
            [] => return None,
            [only] => return self.types.is_subtype(only, part).then_some(Source::One(only)),
            _ => {}
        }
        let var = self.variable_of(part);
        let results: Vec<Type> = candidates.iter().map(|&own| self.result(own, var)).collect();
        let (offered, wanted) = (self.types.and(results), self.result(part, var));
        if !self.types.is_subtype(offered, wanted) {
            return None;
        }
        // The first to have a part supplies it, but each that has a top-like one has its effects.
        let mut needed: FxHashSet<Type> =
            self.used_parts(offered, wanted).iter().copied().collect();
        if needed.is_empty() {
            return Some(Source::of(candidates));
        }
        candidates.retain(|&own| {
            let result = self.result(own, var);
            let parts = self.types.parts(result);
            let supplies = |piece: &&Type| match self.types.is_top_like(**piece) {
                true => needed.contains(*piece),
                false => needed.remove(*piece),
            };
            parts.iter().filter(supplies).count() > 0
        });
        Some(Source::of(candidates))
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

    /// The parts of `from` that a source reads.
    pub(super) fn parts_read(&mut self, from: Type, source: &Source) -> Vec<Type> {
        match *source {
            Source::Nothing | Source::Constant => Vec::new(),
            Source::One(own) | Source::Whole(own) => vec![own],
            Source::Several(ref all) => all.clone(),
            Source::Side(ty, _) | Source::Halves(ty) => self.used_parts(from, ty).to_vec(),
        }
    }

    /// The parts of `from` that a cast to `to` reads.
    fn used_parts(&mut self, from: Type, to: Type) -> Parts {
        if let Some(parts) = self.selections.used.get(&(from, to)) {
            return parts.clone();
        }
        let mut used = Vec::new();
        for &part in self.types.parts(to).iter() {
            let source = self.select(from, to, part);
            used.append(&mut self.parts_read(from, &source));
        }
        self.selections.used.entry((from, to)).or_insert(used.into()).clone()
    }
}
