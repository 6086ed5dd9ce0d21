//! Subtyping with nothing made up.
//!
//! `{ error : E }` is a subtype of `{ value : Top }`, but only because a cast can make up a field
//! `value`. It does not *supply* one. The difference decides which alternative of a union a value
//! goes to, and what a type difference removes.
//!
//! The rules are those of `subtype`, with S-TOP for `Top` alone. Each is applied to types that are
//! known to be subtypes, so recursive ones can simply be unfolded until a pair comes up again.

use rustc_hash::FxHashMap;

use super::store::Role;
use super::{Shape, Type, TypeKind, Types};

/// Where a cast may make something up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum MakingUp {
    Nowhere,
    OutsideUnions,
}

type Question = (Type, Type, MakingUp);

#[derive(Clone, Debug, Default)]
pub(super) struct Memo {
    answers: FxHashMap<Question, bool>,
    /// The questions that are open, which count as true, and the answers that may rest on them.
    assumed: Vec<Question>,
    has_top_like: FxHashMap<Type, bool>,
}

impl Types {
    /// Whether `sub` is a subtype of `sup` with nothing made up, at any depth: the cast produces no
    /// top-like field or function that the value, or an argument that it is given, does not have.
    pub fn supplies(&mut self, sub: Type, sup: Type) -> bool {
        self.answer((sub, sup, MakingUp::Nowhere))
    }

    /// Whether `sub` is a subtype of `sup` by a cast in which each value that goes to an
    /// alternative of a union supplies that alternative.
    pub fn keeps_alternatives(&mut self, sub: Type, sup: Type) -> bool {
        self.answer((sub, sup, MakingUp::OutsideUnions))
    }

    /// The alternative or case that a value goes to: the first that its type supplies, or else the
    /// first that it is a subtype of.
    pub fn first_fit(&mut self, ty: Type, candidates: &[Type]) -> Option<usize> {
        let first = candidates.iter().position(|&candidate| self.is_subtype(ty, candidate))?;
        let supplied = candidates[first..].iter().position(|&later| self.supplies(ty, later));
        Some(first + supplied.unwrap_or(0))
    }

    fn answer(&mut self, question: Question) -> bool {
        let holds = self.ask(question);
        self.memo.supply.assumed.clear();
        holds
    }

    fn ask(&mut self, question: Question) -> bool {
        let (sub, sup, making_up) = question;
        if sub == sup || sup == Type::TOP {
            return true;
        }
        if !self.is_subtype(sub, sup) {
            return false;
        }
        let is_allowed = making_up == MakingUp::OutsideUnions
            && (!(self.has_union(sub) || self.has_union(sup)) || self.is_top_like(sup));
        if is_allowed || !(self.has_top_like(sub) || self.has_top_like(sup)) {
            return true;
        }
        let memo = &mut self.memo.supply;
        if let Some(&holds) = memo.answers.get(&question) {
            return holds;
        }
        let outer = memo.assumed.len();
        memo.assumed.push(question);
        memo.answers.insert(question, true);
        if self.supplies_by_rule(sub, sup, making_up) {
            return true;
        }
        let memo = &mut self.memo.supply;
        for unfounded in memo.assumed.drain(outer..) {
            memo.answers.remove(&unfounded);
        }
        memo.answers.insert(question, false);
        false
    }

    fn supplies_by_rule(&mut self, sub: Type, sup: Type, making_up: MakingUp) -> bool {
        let index = self.index(sub);
        if index.has_base(Type::BOT) || index.has_base(Type::ERROR) || sup == Type::ERROR {
            return true;
        }
        let alike = index.with_shape(self.shape(sup));
        if alike.contains(&sup) {
            return true;
        }
        if let [only] = *index.parts()
            && let TypeKind::Or(left, right) = *self.kind(only)
        {
            return self.ask((left, sup, making_up)) && self.ask((right, sup, making_up));
        }
        let holds = match *self.kind(sup) {
            TypeKind::And(_) => {
                return self.parts(sup).iter().all(|&part| self.ask((sub, part, making_up)));
            }
            TypeKind::Or(left, right) => {
                [left, right].into_iter().any(|side| self.ask((sub, side, MakingUp::Nowhere)))
            }
            _ if alike.is_empty() => false,
            TypeKind::Record(_, field) => {
                let offered = self.contents(alike);
                self.ask((offered, field, making_up))
            }
            TypeKind::Arrow(param, result) | TypeKind::Trait(param, result) => {
                let mut accepting = alike.to_vec();
                accepting.retain(|&function| {
                    self.as_function(function)
                        .is_some_and(|own| self.ask((param, own.0, making_up)))
                });
                let offered = self.contents(&accepting);
                !accepting.is_empty() && self.ask((offered, result, making_up))
            }
            TypeKind::Forall { constraint, .. } => {
                let var = self.scratch_var(Role::Quantified, constraint, &[sup, sub]);
                let (argument, body) = (self.var(var), self.open(sup, var));
                let offered = self.instances_for(sub, constraint, argument);
                self.any_accepts(alike, constraint) && self.ask((offered, body, making_up))
            }
            _ => alike.iter().any(|&part| self.part_supplies(part, sup, making_up)),
        };
        let unions = index.with_shape(Shape::Union);
        holds
            || unions.iter().any(|&union| self.ask((union, sup, making_up)))
            || (!unions.is_empty()
                && self.split(sup).is_some_and(|(left, right)| {
                    self.ask((sub, left, making_up)) && self.ask((sub, right, making_up))
                }))
    }

    /// Whether one of some quantified types accepts whatever is disjoint from `constraint`.
    pub(super) fn any_accepts(&mut self, quantified: &[Type], constraint: Type) -> bool {
        quantified.iter().any(|&ty| match *self.kind(ty) {
            TypeKind::Forall { constraint: own, .. } => self.constraint_implies(constraint, own),
            _ => false,
        })
    }

    /// The rules for two different types of one shape that does not distribute.
    fn part_supplies(&mut self, sub: Type, sup: Type, making_up: MakingUp) -> bool {
        if let (Some(own), Some(wanted)) = (self.unfold(sub), self.unfold(sup)) {
            return self.is_subtype(sub, sup) && self.ask((own, wanted, making_up));
        }
        let is_invariant = matches!(self.shape(sup), Shape::Ref | Shape::Foreign(..));
        let [own, wanted] = [sub, sup].map(|ty| self.children(ty));
        !wanted.is_empty()
            && own.into_iter().zip(wanted).all(|(own, wanted)| {
                self.ask((own, wanted, making_up))
                    && (!is_invariant || self.ask((wanted, own, making_up)))
            })
    }

    pub(super) fn children(&self, ty: Type) -> Vec<Type> {
        let mut children = Vec::new();
        self.kind(ty).for_each_child(|child, _| children.push(child));
        children
    }

    /// Whether a top-like type other than `Top` may occur in a type, which need not be closed.
    pub(super) fn has_top_like(&mut self, ty: Type) -> bool {
        if matches!(self.shape(ty), Shape::Base(_)) {
            return false;
        }
        if let Some(&known) = self.memo.supply.has_top_like.get(&ty) {
            return known;
        }
        let children = self.children(ty);
        let is_one = match *self.kind(ty) {
            TypeKind::Var(_) => self.is_top_like(ty),
            TypeKind::Forall { constraint, body } => {
                self.parts(body).is_empty()
                    || self.loose_binders(constraint) > 0
                    || self.is_bottom_like(constraint)
            }
            _ => {
                matches!(self.shape(ty), Shape::Record(_) | Shape::Function | Shape::Rec)
                    && children.last().is_some_and(|&inner| self.is_blank(inner))
            }
        };
        let answer = is_one || children.into_iter().any(|child| self.has_top_like(child));
        self.memo.supply.has_top_like.insert(ty, answer);
        answer
    }

    /// `Top`, or an intersection of nothing else.
    fn is_blank(&self, ty: Type) -> bool {
        match self.kind(ty) {
            TypeKind::And(operands) => operands.iter().all(|&operand| self.is_blank(operand)),
            _ => ty == Type::TOP,
        }
    }
}
