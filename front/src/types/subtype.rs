//! Subtyping: Figure 12 of "Direct Foundations for Compositional Programming", with recursive
//! types, unions, tags, arrays and references.
//!
//! The figure splits the supertype into ordinary types and finds a part of the subtype for each.
//! Here a record, function or quantified supertype stays whole, and meets the intersection of what
//! all the parts of its shape offer. That is the same relation, without the exponential splitting.

use super::store::Role;
use super::{Shape, Type, TypeKind, TypeVar, Types};

impl Types {
    pub fn is_subtype(&mut self, sub: Type, sup: Type) -> bool {
        let outer = self.memo.assumed.len();
        let holds = self.subtype(sub, sup);
        self.memo.assumed.truncate(outer);
        holds
    }

    pub fn is_equivalent(&mut self, a: Type, b: Type) -> bool {
        self.is_subtype(a, b) && self.is_subtype(b, a)
    }

    /// The premise of S-ALL: whatever is disjoint from `given` is disjoint from `required`.
    /// Subtyping alone would let `X * Int` pass for `X * (Int | Bool)`.
    pub fn constraint_implies(&mut self, given: Type, required: Type) -> bool {
        self.subtype(given, required) && self.covers(given, required)
    }

    /// Subtyping within a derivation: the assumptions that a success rests on are added to it.
    pub(super) fn subtype(&mut self, sub: Type, sup: Type) -> bool {
        // S-INT, S-VAR, S-TOP, S-BOT
        if sub == sup || sup == Type::TOP || sub == Type::BOT {
            return true;
        }
        if let Some(holds) = self.subtype_of_single_fields(sub, sup) {
            return holds;
        }
        if let Some(&holds) = self.memo.subtype.get(&(sub, sup)) {
            if let Some(assumptions) = self.memo.assumptions.get(&(sub, sup)) {
                self.memo.assumed.extend(assumptions);
            }
            return holds;
        }
        let outer = self.memo.assumed.len();
        let holds = self.subtype_by_rule(sub, sup);
        let mut assumptions = self.memo.assumed.split_off(outer);
        if holds && !assumptions.is_empty() {
            assumptions.sort_unstable();
            assumptions.dedup();
            self.memo.assumed.extend(&assumptions);
            self.memo.assumptions.insert((sub, sup), assumptions.into());
        }
        if holds && !self.memo.provisional.is_empty() {
            self.memo.provisional.push((sub, sup));
        }
        self.memo.subtype.insert((sub, sup), holds);
        holds
    }

    fn subtype_by_rule(&mut self, sub: Type, sup: Type) -> bool {
        // S-TOP
        if sup == Type::ERROR || self.is_top_like(sup) {
            return true;
        }
        if let Some(holds) = self.subtype_of_single_functions(sub, sup) {
            return holds;
        }
        // Among tags, only an alternative of the same shape can take one.
        if let (shape @ Shape::Tag(..), Shape::Union) = (self.shape(sub), self.shape(sup))
            && let Some(tags) = self.tags(sup)
        {
            return tags.with_shape(shape).iter().any(|&tag| self.subtype(sub, tag));
        }
        let index = self.index(sub);
        // S-BOT
        if index.has_base(Type::BOT) || index.has_base(Type::ERROR) {
            return true;
        }
        if let [only] = *index.parts()
            && let TypeKind::Or(left, right) = *self.kind(only)
        {
            return only == sup || (self.subtype(left, sup) && self.subtype(right, sup));
        }
        // S-ANDL, S-ANDR
        let candidates = index.with_shape(self.shape(sup));
        if candidates.contains(&sup) {
            return true;
        }
        let holds = match *self.kind(sup) {
            // S-AND
            TypeKind::And(_) => return self.parts(sup).iter().all(|&part| self.subtype(sub, part)),
            TypeKind::Or(left, right) => self.subtype(sub, left) || self.subtype(sub, right),
            _ if candidates.is_empty() => false,
            // S-RCD
            TypeKind::Record(_, field) => {
                let offered = self.contents(candidates);
                self.subtype(offered, field)
            }
            // S-ARROW
            TypeKind::Arrow(param, result) | TypeKind::Trait(param, result) => {
                let offered = self.results_for(sub, param);
                self.subtype(offered, result)
            }
            // S-ALL
            TypeKind::Forall { constraint, body } => {
                let var = self.scratch_var(Role::Quantified, constraint, &[sup, sub]);
                let var = self.var(var);
                let offered = self.instances_for(sub, constraint, var);
                let body = self.instantiate(body, var);
                self.subtype(offered, body)
            }
            // Each pair of recursive types goes through the memo, which holds those assumed.
            _ if self.shape(sup) == Shape::Rec && candidates != [sub] => {
                candidates.iter().any(|&part| self.subtype(part, sup))
            }
            _ => candidates.iter().any(|&part| self.part_subtype(part, sup)),
        };
        holds || self.subtype_through_union(sub, index.with_shape(Shape::Union), sup)
    }

    /// A union in an intersection offers only what all its alternatives do, so it can be used
    /// only for a whole piece of the supertype.
    fn subtype_through_union(&mut self, sub: Type, unions: &[Type], sup: Type) -> bool {
        if unions.is_empty() {
            return false;
        }
        unions.iter().any(|&union| self.subtype(union, sup))
            || self.split(sup).is_some_and(|(a, b)| self.subtype(sub, a) && self.subtype(sub, b))
    }

    /// The rules for two different types of one shape that does not distribute.
    fn part_subtype(&mut self, sub: Type, sup: Type) -> bool {
        match (self.kind(sub).clone(), self.kind(sup).clone()) {
            (TypeKind::Array(a), TypeKind::Array(b)) => self.subtype(a, b),
            (TypeKind::Ref(a), TypeKind::Ref(b)) => self.subtype(a, b) && self.subtype(b, a),
            (TypeKind::Foreign { args: a, .. }, TypeKind::Foreign { args: b, .. }) => {
                a.iter().zip(b.iter()).all(|(&a, &b)| self.subtype(a, b) && self.subtype(b, a))
            }
            (TypeKind::Tag(_, a), TypeKind::Tag(_, b)) => {
                a.iter().zip(b.iter()).all(|(&a, &b)| self.subtype(a, b))
            }
            // S-REC
            _ if self.is_recursive_variant(sub) && self.is_recursive_variant(sup) => {
                self.variant_subtype(sub, sup)
            }
            // Beside other alternatives, a group's members would each need a variable of their own.
            (TypeKind::Group { .. }, TypeKind::Rec(_))
            | (TypeKind::Rec(_), TypeKind::Group { .. }) => false,
            (TypeKind::Rec(_), TypeKind::Rec(_)) => self.recursive_subtype(sub, sup),
            (TypeKind::Var(a), TypeKind::Var(b)) => {
                let holds = self.role(a) == Role::Below(b)
                    || (self.role(b) == Role::Below(a)
                        && self.role(a) == Role::Above { mutual: true });
                self.memo.assumed.extend(holds.then_some(a));
                holds
            }
            _ => false,
        }
    }

    /// Nominal unfolding compares the bodies once more wherever the two variables meet: the same
    /// way round in a positive position, which adds nothing, and the other way round in a negative
    /// one. So the bodies are compared with each variable assumed to be below the other, and the
    /// converse is only checked if the negative assumption was used. Failing that, a derivation
    /// may still exist that does without it.
    fn recursive_subtype(&mut self, sub: Type, sup: Type) -> bool {
        let outer = self.memo.assumed.len();
        let (mut lower, mut upper) = self.twins(true, sub, sup);
        if sub.0 > sup.0 {
            // The converse question then opens each type with the same variable as this one.
            (lower, upper) = (upper, lower);
        }
        let (a, b) = (self.open(sub, lower), self.open(sup, upper));
        if !self.subtype(a, b) {
            return false;
        }
        if self.memo.assumed[outer..].contains(&upper) && !self.subtype(b, a) {
            self.memo.assumed.truncate(outer);
            (lower, upper) = self.twins(false, sub, sup);
            let (a, b) = (self.open(sub, lower), self.open(sup, upper));
            if !self.subtype(a, b) {
                return false;
            }
        }
        let used = self.memo.assumed.split_off(outer);
        self.memo.assumed.extend(used.into_iter().filter(|&var| var != lower && var != upper));
        true
    }

    /// Variables for two recursive types. The first is below the second, and if `mutual` above it.
    pub(super) fn twins(&mut self, mutual: bool, sub: Type, sup: Type) -> (TypeVar, TypeVar) {
        let upper = self.scratch_var(Role::Above { mutual }, Type::TOP, &[sup, sub]);
        (self.scratch_var(Role::Below(upper), Type::TOP, &[sub, sup]), upper)
    }
}

/// Fast paths. Each gives the answer that the rules above would, without building an index.
impl Types {
    /// With one premise there is no repeated work to remember, either.
    fn subtype_of_single_fields(&mut self, sub: Type, sup: Type) -> Option<bool> {
        match (self.kind(sub), self.kind(sup)) {
            (&TypeKind::Record(own, offered), &TypeKind::Record(label, field)) if own == label => {
                Some(self.subtype(offered, field))
            }
            _ => None,
        }
    }

    fn subtype_of_single_functions(&mut self, sub: Type, sup: Type) -> Option<bool> {
        let ((own, offered), (param, result)) = (self.as_function(sub)?, self.as_function(sup)?);
        let offered = if self.subtype(param, own) { offered } else { Type::TOP };
        Some(self.subtype(offered, result))
    }
}
