//! Why a subtyping, a conversion or a disjointness fails: the smallest part at fault, and the way to it.

use std::fmt;

use super::disjoint::OPEN_SHAPES;
use super::store::Role;
use super::{Component, Shape, Type, TypeKind, Types};
use crate::Name;

/// A way into a type. It is shown as the expression that would follow it, like `Add(…).eval`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Path(pub Vec<Step>);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    Field(Name),
    /// The result of a function.
    Call,
    /// The output of a trait.
    Output,
    /// The body of a `forall`.
    Instance,
    /// The body of a `fix`.
    Unfold,
    Element,
}

impl Path {
    pub fn labels(&self) -> impl Iterator<Item = Name> {
        self.0.iter().filter_map(|step| match step {
            Step::Field(label) => Some(*label),
            _ => None,
        })
    }
}

impl fmt::Display for Path {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = String::new();
        for step in &self.0 {
            match step {
                Step::Field(label)
                    if let Some(Component { index, .. }) = Component::of_label(*label) =>
                {
                    text += &format!(
                        "{}(component {})",
                        if text.is_empty() { "" } else { " " },
                        index + 1
                    );
                }
                Step::Field(label) if text.is_empty() => text += label.as_str(),
                Step::Field(label) => text += &format!(".{label}"),
                Step::Call if !text.ends_with("(…)") => text += "(…)",
                Step::Element => text += "[…]",
                Step::Call | Step::Output | Step::Instance | Step::Unfold => {}
            }
        }
        f.pad(&text)
    }
}

/// A part of a supertype that the subtype does not supply.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mismatch {
    pub path: Path,
    pub found: Type,
    pub expected: Type,
    pub kind: MismatchKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MismatchKind {
    /// The path ends in a label that `found`, the type before that step, lacks. `expected` is the
    /// type of the field.
    MissingField,
    /// At the path there is a `found`, which is no `expected`.
    Different,
    /// The function at the path takes a `found`, but would be given an `expected`.
    Parameter,
    /// The trait at the path needs a self of type `found`, but would be given an `expected`.
    Requirement,
    /// The type parameter at the path must be disjoint from `found`, but is only from `expected`.
    Constraint,
    /// The recursive types at the path differ, and occur in their own parameters.
    NegativeRecursion,
    /// The `expected` at the path lies in the unfoldings of two recursive parts of `found`.
    Contested,
    /// To convert the `found` at the path to an `expected`, that same conversion would be needed.
    Endless,
}

/// What two types have in common.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Overlap {
    pub path: Path,
    /// The part of each type at the path. Neither is a record or an intersection, unless the other
    /// is a type variable or `Bot`.
    pub left: Type,
    pub right: Type,
}

/// A type can fail to fit in exponentially many places.
const MOST_MISMATCHES: usize = 100;
/// And it can be unfolded along exponentially many paths.
const MOST_UNFOLDINGS: usize = 2_000;

impl Types {
    /// The first reason why `sub` is no subtype of `sup`, or `None` if it is one.
    pub fn subtype_failure(&mut self, sub: Type, sup: Type) -> Option<Mismatch> {
        self.mismatches(sub, sup, Search::new(1, false)).pop()
    }

    /// The parts of `sup` that `sub` does not supply, in order: at most a hundred.
    pub fn missing_parts(&mut self, sub: Type, sup: Type) -> Vec<Mismatch> {
        self.mismatches(sub, sup, Search::new(MOST_MISMATCHES, false))
    }

    /// The first reason why there is no [`Self::conversion`], or `None` if there is one.
    pub fn conversion_failure(&mut self, from: Type, to: Type) -> Option<Mismatch> {
        self.mismatches(from, to, Search::new(1, true)).pop()
    }

    /// The parts of `to` that no folds or unfolds get from `from`, in order: at most a hundred.
    pub fn unconverted_parts(&mut self, from: Type, to: Type) -> Vec<Mismatch> {
        self.mismatches(from, to, Search::new(MOST_MISMATCHES, true))
    }

    fn mismatches(&mut self, sub: Type, sup: Type, mut search: Search) -> Vec<Mismatch> {
        self.find_mismatches(sub, sup, &mut search);
        self.memo.assumed.clear();
        if search.found.is_empty() && !self.holds(sub, sup, &search) {
            search.report(
                if search.is_endless { MismatchKind::Endless } else { MismatchKind::Different },
                sub,
                sup,
            );
        }
        search.found
    }

    fn holds(&mut self, sub: Type, sup: Type, search: &Search) -> bool {
        if search.folds { self.converts(sub, sup) } else { self.is_subtype(sub, sup) }
    }

    fn find_mismatches(&mut self, sub: Type, sup: Type, search: &mut Search) {
        if search.found.len() >= search.limit || self.holds(sub, sup, search) {
            return;
        }
        let index = self.index(sub);
        let candidates = index.with_shape(self.shape(sup));
        if let [only] = *index.parts()
            && self.shape(only) == Shape::Union
        {
            let mut alternatives = self.distinct_alternatives(only).into_iter();
            let misfit = alternatives.find(|&alternative| !self.holds(alternative, sup, search));
            return self.find_mismatches(misfit.unwrap_or(Type::TOP), sup, search);
        }
        if search.folds && self.find_in_unfoldings(sub, sup, search) {
            return;
        }
        let (step, sub, sup) = match (self.kind(sup).clone(), candidates) {
            (TypeKind::And(_), _) if self.lacks_tuple(sub, sup) => {
                return search.report(MismatchKind::Different, sub, sup);
            }
            (TypeKind::And(_), _) => {
                let parts = self.parts(sup);
                return parts.iter().for_each(|&part| self.find_mismatches(sub, part, search));
            }
            (TypeKind::Record(label, field), []) => {
                search.path.push(Step::Field(label));
                search.report(MismatchKind::MissingField, sub, field);
                return search.path.truncate(search.path.len() - 1);
            }
            (TypeKind::Record(label, field), _) => {
                (Step::Field(label), self.contents(candidates), field)
            }
            (TypeKind::Arrow(param, result) | TypeKind::Trait(param, result), [_, ..]) => {
                let (accepting, refusing): (Vec<Type>, Vec<Type>) =
                    candidates.iter().partition(|&&own| {
                        self.as_function(own).is_some_and(|own| self.holds(param, own.0, search))
                    });
                let offered = self.contents(&accepting);
                let blamed = self.refusing_function(&refusing, offered, result, search);
                if let Some(refusing) =
                    blamed.or(refusing.first().copied().filter(|_| accepting.is_empty()))
                {
                    let (kind, own) = match *self.kind(refusing) {
                        TypeKind::Trait(input, _) => (MismatchKind::Requirement, input),
                        TypeKind::Arrow(own, _) => (MismatchKind::Parameter, own),
                        _ => (MismatchKind::Different, refusing),
                    };
                    return search.report(kind, own, param);
                }
                // A function that refuses the argument may have the method, at the wrong type.
                let offered = if search.folds { self.contents(candidates) } else { offered };
                (self.result_step(sup), offered, result)
            }
            (TypeKind::Forall { constraint, .. }, &[first, ..]) => {
                let var = self.scratch_var(Role::Quantified, constraint, &[sup, sub]);
                let argument = self.var(var);
                let offered = self.instances_for(sub, constraint, argument);
                if let TypeKind::Forall { constraint: own, .. } = *self.kind(first)
                    && offered == Type::TOP
                    && !self.constraint_implies(constraint, own)
                {
                    return search.report(MismatchKind::Constraint, own, constraint);
                }
                (Step::Instance, offered, self.open(sup, var))
            }
            (TypeKind::Array(element), &[only]) => match *self.kind(only) {
                TypeKind::Array(own) => (Step::Element, own, element),
                _ => return search.report(MismatchKind::Different, sub, sup),
            },
            (TypeKind::Rec(_), &[only]) if !self.is_recursive_variant(sup) => {
                if self.differ_only_in_parameters(only, sup) {
                    return search.report(MismatchKind::NegativeRecursion, only, sup);
                }
                let (own, body) = self.bodies(only, sup);
                (Step::Unfold, own, body)
            }
            _ => return search.report(MismatchKind::Different, sub, sup),
        };
        search.path.push(step);
        self.find_mismatches(sub, sup, search);
        search.path.pop();
    }

    /// Goes on where a conversion would fold or unfold, and says whether it would.
    fn find_in_unfoldings(&mut self, sub: Type, sup: Type, search: &mut Search) -> bool {
        let (index, shape) = (self.index(sub), self.shape(sup));
        let recursive = index.with_shape(Shape::Rec);
        let (own, wanted) = if let Some(unfolding) = self.unfold(sup) {
            if matches!(self.shape(unfolding), Shape::Union | Shape::Tag(..)) {
                let is_endless = self.converts_one_level(sub, sup);
                let kind = if is_endless { MismatchKind::Endless } else { MismatchKind::Different };
                search.report(kind, sub, sup);
                return true;
            }
            if matches!(*recursive, [only] if self.differ_only_in_parameters(only, sup)) {
                return false;
            }
            (sub, unfolding)
        } else {
            let unfoldings: Vec<Type> =
                recursive.iter().filter_map(|&it| self.unfold(it)).collect();
            let unfolded = self.and(unfoldings);
            if !index.with_shape(shape).is_empty()
                || self.index(unfolded).with_shape(shape).is_empty()
            {
                return false;
            }
            if recursive.len() > 1 && self.converts(unfolded, sup) {
                search.report(MismatchKind::Contested, sub, sup);
                return true;
            }
            (unfolded, sup)
        };
        if search.open.contains(&(sub, sup)) || search.unfoldings == MOST_UNFOLDINGS {
            search.is_endless = true;
        } else {
            search.unfoldings += 1;
            search.open.push((sub, sup));
            self.find_mismatches(own, wanted, search);
            search.open.pop();
        }
        true
    }

    /// Whether the body of one recursive type needs only folds and unfolds to be that of the other.
    fn converts_one_level(&mut self, sub: Type, sup: Type) -> bool {
        if !matches!((self.kind(sub), self.kind(sup)), (TypeKind::Rec(_), TypeKind::Rec(_))) {
            return false;
        }
        let var = self.shared_var(sub, sup);
        let (own, body) = (self.open(sub, var), self.open(sup, var));
        !self.is_subtype(own, body) && self.converts(own, body)
    }

    /// The bodies of two recursive types, each at a variable that is below the other's.
    fn bodies(&mut self, sub: Type, sup: Type) -> (Type, Type) {
        let (lower, upper) = self.twins(true, sub, sup);
        (self.open(sub, lower), self.open(sup, upper))
    }

    /// Of two recursive types that are no subtypes: whether their variables alone are to blame.
    fn differ_only_in_parameters(&mut self, sub: Type, sup: Type) -> bool {
        let (own, body) = self.bodies(sub, sup);
        self.is_subtype(own, body)
    }

    /// Among the functions that refuse an argument, one with some of the result that is lacking.
    fn refusing_function(
        &mut self,
        refusing: &[Type],
        offered: Type,
        wanted: Type,
        search: &Search,
    ) -> Option<Type> {
        let lacking = match search.folds {
            true => self.difference_through_interfaces(wanted, offered),
            false => self.difference(wanted, offered),
        };
        let lacking = lacking.unwrap_or(wanted);
        let unfolded = self.unfold(lacking).filter(|_| search.folds);
        refusing.iter().copied().find(|&function| {
            let result = self.contents(&[function]);
            [lacking].into_iter().chain(unfolded).any(|part| !self.is_disjoint(result, part))
        })
    }

    fn result_step(&self, function: Type) -> Step {
        if matches!(self.kind(function), TypeKind::Trait(..)) { Step::Output } else { Step::Call }
    }

    /// The first smallest part in which the types overlap, or `None` if they are disjoint.
    pub fn overlap(&mut self, mut left: Type, mut right: Type) -> Option<Overlap> {
        let mut path = Vec::new();
        loop {
            left = self.overlapping_part(left, right)?;
            right = self.overlapping_part(right, left)?;
            let shape = self.shape(left);
            if shape != self.shape(right) || OPEN_SHAPES.contains(&shape) {
                break;
            }
            path.push(match shape {
                Shape::Record(label) => Step::Field(label),
                Shape::Function => self.result_step(left),
                Shape::Forall => Step::Instance,
                Shape::Rec => Step::Unfold,
                _ => break,
            });
            (left, right) = if matches!(shape, Shape::Forall | Shape::Rec) {
                let var = self.shared_var(left, right);
                (self.open(left, var), self.open(right, var))
            } else {
                (self.contents(&[left]), self.contents(&[right]))
            };
        }
        Some(Overlap { path: Path(path), left, right })
    }

    /// The first operand or alternative, at any depth of `&` and `|`, that overlaps `other`.
    fn overlapping_part(&mut self, mut ty: Type, other: Type) -> Option<Type> {
        loop {
            let inside = match self.shape(ty) {
                Shape::Intersection => self.parts(ty).to_vec(),
                Shape::Union => self.distinct_alternatives(ty),
                _ => return (!self.is_disjoint(ty, other)).then_some(ty),
            };
            ty = inside.into_iter().find(|&part| !self.is_disjoint(part, other))?;
        }
    }
}

struct Search {
    path: Vec<Step>,
    found: Vec<Mismatch>,
    limit: usize,
    /// Whether a recursive type may stand for its unfolding.
    folds: bool,
    /// The pairs on the path at which one did.
    open: Vec<(Type, Type)>,
    unfoldings: usize,
    /// One of those has come up again.
    is_endless: bool,
}

impl Search {
    fn new(limit: usize, folds: bool) -> Search {
        let (path, found, open) = (Vec::new(), Vec::new(), Vec::new());
        Search { path, found, limit, folds, open, unfoldings: 0, is_endless: false }
    }

    fn report(&mut self, kind: MismatchKind, found: Type, expected: Type) {
        self.found.push(Mismatch { path: Path(self.path.clone()), found, expected, kind });
    }
}
