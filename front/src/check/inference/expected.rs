//! Expected types: what they supply to an expression, and how a value is made to fit one.

use smallvec::smallvec;

use crate::Span;
use crate::check::build::Parts;
use crate::check::report::problem::{Problem, Reason};
use crate::check::{Checker, build};
use crate::core::{Expr, ExprKind};
use crate::types::{Mismatch, MismatchKind, Path, Shape, Step, Type, TypeKind};

#[derive(Clone, Copy)]
pub enum Expected {
    Nothing,
    /// Supplies what the expression leaves out, and never fails.
    Hint(Type),
    /// Also casts the value, which must fit.
    Exactly(Type, Reason),
}

impl Expected {
    pub fn hint(ty: Option<Type>) -> Expected {
        ty.map_or(Expected::Nothing, Expected::Hint)
    }

    pub fn ty(self) -> Option<Type> {
        match self {
            Expected::Nothing => None,
            Expected::Hint(ty) | Expected::Exactly(ty, _) => Some(ty),
        }
    }

    pub fn weakened(self) -> Expected {
        Expected::hint(self.ty())
    }

    /// An expectation of the same strength for a part of the expression.
    pub fn of_part(self, ty: Type) -> Expected {
        match self {
            Expected::Exactly(_, reason) => Expected::Exactly(ty, reason),
            _ => Expected::Hint(ty),
        }
    }

    pub fn is_error(self) -> bool {
        self.ty() == Some(Type::ERROR)
    }
}

/// How many unfoldings and unions a hint is followed through; `fix X. X` would never end.
const HINT_DEPTH: u32 = 3;

impl Checker<'_> {
    /// The parts of the expected type that have a shape, and how strongly they are expected. They
    /// are only hints if the type has other parts, which a cast to them alone could lose, or if
    /// they are found in an unfolding or in the one alternative that has any.
    pub fn expected_parts(&mut self, expected: Expected, shape: Shape) -> (Parts, Expected) {
        let Some(ty) = expected.ty() else { return (Parts::new(), expected) };
        let direct = self.parts_with_shape(ty, shape);
        if direct.is_empty() {
            (self.hidden_parts(ty, shape, HINT_DEPTH), expected.weakened())
        } else if direct[..] == [ty] || direct.len() == self.types.parts(ty).len() {
            (direct, expected)
        } else {
            (direct, expected.weakened())
        }
    }

    pub fn parts_with_shape(&mut self, ty: Type, shape: Shape) -> Parts {
        match self.types.shape(ty) {
            Shape::Intersection => self.types.index(ty).with_shape(shape).into(),
            own if own == shape => smallvec![ty],
            _ => Parts::new(),
        }
    }

    fn hidden_parts(&mut self, ty: Type, shape: Shape, depth: u32) -> Parts {
        let mut found = Parts::new();
        if depth == 0 {
            return found;
        }
        let inside = |checker: &mut Self, inner| {
            let direct = checker.parts_with_shape(inner, shape);
            if direct.is_empty() { checker.hidden_parts(inner, shape, depth - 1) } else { direct }
        };
        for recursive in self.parts_with_shape(ty, Shape::Rec) {
            let unfolding = self.unfolding(recursive);
            found.extend(inside(self, unfolding));
        }
        for union in self.parts_with_shape(ty, Shape::Union) {
            let alternatives = self.types.distinct_alternatives(union);
            let mut offers: Vec<Parts> =
                alternatives.into_iter().map(|alternative| inside(self, alternative)).collect();
            offers.retain(|offer| !offer.is_empty());
            offers.dedup();
            if let [only] = &offers[..] {
                found.extend_from_slice(only);
            }
        }
        found
    }

    /// The type, unless it mentions a type argument that is still being solved.
    pub fn known(&self, ty: Type) -> Option<Type> {
        let is_open = !self.unknowns.is_empty()
            && self.types.free_vars(ty).iter().any(|var| self.unknowns.contains(var));
        (!is_open).then_some(ty)
    }

    /// Casts the value to what is expected of it, or folds it for a hint.
    pub fn meet_expectation(&mut self, value: Expr, expected: Expected) -> Expr {
        match expected {
            Expected::Exactly(ty, reason) => self.coerce(value, ty, reason),
            Expected::Hint(ty) if self.needs_folding(value.ty, ty) => self.fit(value, ty),
            _ => value,
        }
    }

    pub fn coerce(&mut self, value: Expr, ty: Type, reason: Reason) -> Expr {
        let span = value.span;
        self.coerce_at(value, ty, reason, span)
    }

    /// `span` is the value as written, which may be more than is left of it in core.
    pub fn coerce_at(&mut self, value: Expr, ty: Type, reason: Reason, span: Span) -> Expr {
        let found = value.ty;
        if found == ty {
            return value;
        }
        if self.fits(found, ty) {
            return self.fit(value, ty);
        }
        if self.has_polymorphic_part(&value) {
            let instance = self.instance_for(value, ty);
            if self.fits(instance.ty, ty) {
                return self.fit(instance, ty);
            }
            return self.mismatched(instance, ty, reason, span);
        }
        self.mismatched(value, ty, reason, span)
    }

    fn mismatched(&mut self, value: Expr, ty: Type, reason: Reason, span: Span) -> Expr {
        let found = value.ty;
        let fault = self.types.conversion_failure(found, ty);
        if !fault.as_ref().is_some_and(|fault| self.follows_an_error(fault)) {
            let place = fault.and_then(|fault| locate(&value, &fault.path)).unwrap_or(span);
            self.report(Problem::Mismatch { span, place, found, expected: ty, reason });
        }
        build::cast(value, ty)
    }

    /// Whether the part that does not fit has an error inside it, as `\x -> x` has for an `Int`.
    pub fn follows_an_error(&self, fault: &Mismatch) -> bool {
        fault.kind == MismatchKind::Different && self.types.has_error(fault.found)
    }

    /// The labels of the type's optional fields that a value of type `given` does not show.
    pub fn absent_optionals(&mut self, ty: Type, given: Type) -> Vec<Type> {
        let mut absent = Vec::new();
        if !self.types.has_union(ty) {
            return absent;
        }
        for &part in self.types.parts(ty).iter() {
            if let TypeKind::Record(label, field) = *self.types.kind(part)
                && self.as_optional(field).is_some()
                && !self.has_label(given, label)
                && !self.types.is_subtype(given, part)
            {
                absent.push(part);
            }
        }
        absent
    }
}

/// The source of the part of a value that a path leads to, as far as the value is written out.
pub fn locate(value: &Expr, path: &Path) -> Option<Span> {
    follow(value, &path.0).map(|found| found.0)
}

/// The span, and how many steps were left over.
fn follow(value: &Expr, steps: &[Step]) -> Option<(Span, usize)> {
    match (&value.kind, steps.first()?) {
        (ExprKind::Record(label, field), Step::Field(wanted)) if label == wanted => {
            follow(field, &steps[1..]).or(Some((value.span, steps.len() - 1)))
        }
        (ExprKind::Merge(operands), _) => {
            let found = operands.iter().filter_map(|operand| follow(operand, steps));
            found.min_by_key(|found| found.1)
        }
        (ExprKind::Let(_, body), _) => follow(body, steps),
        (ExprKind::Lambda(_, body), Step::Call | Step::Output)
        | (ExprKind::TypeLambda(_, body), Step::Instance) => follow(body, &steps[1..]),
        _ => None,
    }
}
