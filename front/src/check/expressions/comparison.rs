//! Comparisons of plain data, for operands that have no base type in common.

use crate::check::Checker;
use crate::check::build::{node, primitive};
use crate::check::report::problem::Problem;
use crate::check::report::variants::VariantProblem;
use crate::core::{Expr, ExprKind, ForeignDeclaration, Primitive, symbols};
use crate::types::Type;
use crate::{Name, Span};

impl Checker<'_> {
    /// Whether the type of one operand converts to that of the other.
    pub fn are_comparable(&mut self, [left, right]: [Type; 2]) -> bool {
        self.fits(right, left) || self.fits(left, right)
    }

    /// The primitive, whose generated code makes the module need some of the C of `std`.
    pub fn on_plain_data(
        &mut self,
        operation: Primitive,
        operands: Vec<Expr>,
        ty: Type,
        span: Span,
    ) -> Expr {
        use symbols::*;
        let needed: &[&str] = match operation {
            Primitive::Equal | Primitive::NotEqual => &[],
            Primitive::Hash => &[HASH_STRING, HASH_DOUBLE, HASH_INT, XOR],
            _ => &[COMPARE_STRINGS],
        };
        for symbol in needed.iter().map(|symbol| Name::new(symbol)) {
            if self.implied_foreigns.iter().all(|known| known.symbol != symbol) {
                let foreign =
                    ForeignDeclaration { name: symbol, symbol, span, passes_values: true };
                self.implied_foreigns.push(foreign);
            }
        }
        primitive(operation, operands, ty, span)
    }

    /// Compares at the greater type, or at the left one if they are equivalent.
    pub fn compare_data(&mut self, operation: Primitive, operands: [Expr; 2], span: Span) -> Expr {
        let allows_refs = matches!(operation, Primitive::Equal | Primitive::NotEqual);
        let [left, right] = [operands[0].ty, operands[1].ty];
        let not_plain = operands.iter().find_map(|&Expr { ty, span, .. }| {
            let part = self.types.part_not_plain(ty, allows_refs)?;
            Some(VariantProblem::NotPlain { span, ty, part })
        });
        let mut problem = not_plain;
        // A cast is tried before a fold, which would make a recursive type equivalent to its unfolding.
        let mut ways = [(1, right, left), (0, left, right)];
        if !self.types.is_subtype(right, left) && self.types.is_subtype(left, right) {
            ways.reverse();
        }
        for (at, from, to) in ways {
            if matches!(problem, Some(VariantProblem::NotPlain { .. })) || !self.fits(from, to) {
                continue;
            }
            let Some(part) = self.types.dropped_part(from, to) else {
                let operands = operands.map(|operand| self.fit(operand, to));
                return self.on_plain_data(operation, operands.into(), Type::BOOL, span);
            };
            let (wider, other) = ((operands[at].span, from), (operands[1 - at].span, to));
            problem = problem.or(Some(VariantProblem::Dropped { wider, other, part }));
        }
        if let Some(problem) =
            problem.filter(|_| ![left, right].iter().any(|&ty| self.types.has_error(ty)))
        {
            self.report(Problem::Variant(problem));
        }
        node(ExprKind::Undefined, Type::BOOL, span)
    }
}
