//! The one type of several branches or elements.
//!
//! It is never a union that one of them would fit only by having something made up: that would
//! turn the `err` of one branch into the `Ok Top` of another.

use rustc_hash::FxHashSet;

use crate::Span;
use crate::check::Checker;
use crate::check::inference::expected::Expected;
use crate::check::report::problem::Problem;
use crate::core::{Expr, ExprKind};
use crate::types::{Shape, Type};

impl Checker<'_> {
    /// Gives branches or elements one type: the first that is a supertype of all, or else the hint,
    /// or else the first that the others are folded or unfolded into.
    pub fn join(&mut self, values: Vec<Expr>, expected: Expected) -> (Vec<Expr>, Type) {
        if let Expected::Exactly(ty, _) = expected {
            return (values, ty);
        }
        let values = self.instances_to_join(values, expected.ty());
        let ty = self.common_type(&values, expected.ty());
        (values.into_iter().map(|value| self.fit(value, ty)).collect(), ty)
    }

    fn common_type(&mut self, values: &[Expr], hint: Option<Type>) -> Type {
        let Some(mut greatest) = values.first().map(|value| value.ty) else { return Type::BOT };
        for value in values {
            if value.ty == Type::ERROR {
                return Type::ERROR;
            } else if !self.types.keeps_alternatives(value.ty, greatest) {
                greatest = value.ty;
            }
        }
        if values.iter().all(|value| self.types.keeps_alternatives(value.ty, greatest)) {
            return greatest;
        }
        let mut seen = FxHashSet::default();
        let types: Vec<Type> =
            values.iter().map(|value| value.ty).filter(|&ty| seen.insert(ty)).collect();
        if let Some(hint) = hint {
            if self.known(hint).is_none() && self.types.shape(hint) == Shape::Union {
                // The hint is a union whose alternatives are still being solved from this one.
                return self.union(types);
            } else if self.known(hint).is_some() && types.iter().all(|&ty| self.fits(ty, hint)) {
                return hint;
            }
        }
        self.convertible_type(&types).unwrap_or_else(|| self.report_no_common_type(values))
    }

    /// Tuples are joined component by component, as `(xs; [])` and `([]; ys)` need.
    fn convertible_type(&mut self, types: &[Type]) -> Option<Type> {
        self.first_that_all_convert_to(types).or_else(|| {
            let tuples: Vec<Vec<Type>> =
                types.iter().map(|&ty| self.types.as_tuple(ty)).collect::<Option<_>>()?;
            let length =
                Some(tuples[0].len()).filter(|&n| tuples.iter().all(|it| it.len() == n))?;
            let column = |at| {
                self.convertible_type(&tuples.iter().map(|tuple| tuple[at]).collect::<Vec<_>>())
            };
            let components: Vec<Type> = (0..length).map(column).collect::<Option<_>>()?;
            Some(self.types.tuple(&components))
        })
    }

    pub fn first_that_all_convert_to(&mut self, types: &[Type]) -> Option<Type> {
        // A type that has refused one candidate is likely to refuse the next.
        let mut witness = *types.first()?;
        types.iter().copied().find(|&candidate| {
            let refuses = |&ty: &Type| !self.types.converts_keeping_alternatives(ty, candidate);
            let found = std::iter::once(witness).chain(types.iter().copied()).find(refuses);
            witness = found.unwrap_or(witness);
            found.is_none()
        })
    }

    fn report_no_common_type(&mut self, values: &[Expr]) -> Type {
        let mut first = &values[0];
        let mut rival = &values[values.len() - 1];
        for other in values {
            if self.types.converts_keeping_alternatives(first.ty, other.ty) {
                first = other;
            } else if !self.types.converts_keeping_alternatives(other.ty, first.ty) {
                rival = other;
                break;
            }
        }
        let sides = [first, rival].map(|value| (result_span(value), value.ty));
        self.report(Problem::NoCommonType(sides));
        Type::ERROR
    }
}

fn result_span(value: &Expr) -> Span {
    match &value.kind {
        ExprKind::Let(_, body) => body.span,
        _ => value.span,
    }
}
