//! Chains of merges, plain and biased, of values and of traits.

use rustc_hash::FxHashMap;

use crate::Span;
use crate::check::expressions::restrict::Interfaces;
use crate::check::inference::expected::{Expected, locate};
use crate::check::report::problem::{Conflict, Problem};
use crate::check::traits::overrides::has_default_pattern;
use crate::check::{Checker, build};
use crate::core::{Expr, ExprKind};
use crate::syntax::ast::{self, BinaryOp, Link};
use crate::types::{Path, Step, Type};

/// An operand of a run of merges.
struct Side {
    value: Expr,
    /// As written, with its parentheses.
    span: Span,
    /// The `,` before it.
    comma: Option<Span>,
    /// A restriction or a renaming can follow it without parentheses.
    is_atom: bool,
}

impl<'a> Checker<'a> {
    pub fn merges(
        &mut self,
        first: &'a ast::Expr,
        links: &'a [Link],
        expected: Expected,
        span: Span,
    ) -> Expr {
        let mut written = Vec::new();
        let infer = |checker: &mut Self, operand: &'a ast::Expr| {
            let value = checker.infer_with(operand, expected.weakened());
            checker.note_supplied(span, value.ty);
            value
        };
        // In the body of a trait, a default pattern must know what every other side gives.
        let mut early = FxHashMap::default();
        if self.body_around(span).is_some() {
            let operands = std::iter::once(first).chain(links.iter().map(|link| &link.operand));
            for operand in operands.filter(|operand| !has_default_pattern(operand)) {
                early.insert(operand.span, infer(self, operand));
            }
        }
        let mut side = |checker: &mut Self, operand: &'a ast::Expr, comma| {
            let value = early.remove(&operand.span).unwrap_or_else(|| infer(checker, operand));
            written.push((operand.span, value.ty));
            Side { value, span: operand.span, comma, is_atom: is_atom(operand) }
        };
        let mut bindings = Vec::new();
        let mut run = vec![side(self, first, None)];
        for (count, link) in links.iter().enumerate() {
            if link.op == BinaryOp::Merge {
                run.push(side(self, &link.operand, Some(link.op_span)));
                continue;
            }
            if !self.spend(0, link.op_span) {
                return build::error(span);
            }
            let mut left = self.merge_run(std::mem::take(&mut run));
            left.value = self.shorten(left.value, count, &mut bindings);
            let whole = left.span.to(link.operand.span);
            if link.op == BinaryOp::Difference {
                let right = self.infer(&link.operand);
                run.push(Side {
                    value: self.restrict(left.value, right.ty, Interfaces::Opaque, whole),
                    span: whole,
                    ..left
                });
                continue;
            }
            let mut right = side(self, &link.operand, None);
            if link.op == BinaryOp::MergeLeft {
                right.value =
                    self.restrict(right.value, left.value.ty, Interfaces::Transparent, whole);
            } else {
                left.value =
                    self.restrict(left.value, right.value.ty, Interfaces::Transparent, whole);
            }
            run.extend([left, right]);
        }
        // A side that is folded would hide its fields from a difference.
        if let Some(hint) =
            expected.ty().filter(|_| links.iter().all(|link| link.op == BinaryOp::Merge))
        {
            run = self.fold_sides(run, hint);
        }
        let value = self.merge_run(run).value;
        self.last_merge = written;
        self.note_composition(span, value.ty);
        build::let_in(bindings, value, span)
    }

    /// Folds each side that fits a recursive hint, unless that would make the sides overlap.
    fn fold_sides(&mut self, sides: Vec<Side>, hint: Type) -> Vec<Side> {
        let types: Vec<Type> = sides.iter().map(|side| side.value.ty).collect();
        let folded: Vec<Type> =
            types.iter().map(|&ty| if self.needs_folding(ty, hint) { hint } else { ty }).collect();
        if folded == types || !self.types.all_disjoint(&folded) {
            return sides;
        }
        let fold = |side: Side| Side {
            value: self.meet_expectation(side.value, Expected::Hint(hint)),
            ..side
        };
        sides.into_iter().map(fold).collect()
    }

    /// TYP-MERGE. Merges group from the left, so the traits at the start of a run make one trait.
    fn merge_run(&mut self, mut sides: Vec<Side>) -> Side {
        if sides.len() == 1 {
            return sides.remove(0);
        }
        let span = sides[0].span.to(sides[sides.len() - 1].span);
        let mut outputs = Vec::new();
        for side in &sides {
            outputs.push(match self.trait_type(side.value.ty) {
                Some((_, output)) => output,
                None if side.value.ty == Type::TOP => Type::TOP,
                None => break,
            });
        }
        let traits =
            sides[..outputs.len()].iter().filter(|side| side.value.ty != Type::TOP).count();
        let value = if traits > 1 {
            let rest = sides.split_off(outputs.len());
            let span = sides[0].span.to(sides[sides.len() - 1].span);
            self.check_disjoint(&sides, &outputs, true);
            let value = self.merge_traits(sides.into_iter().map(|side| side.value).collect(), span);
            let merged = Side { value, span, comma: None, is_atom: false };
            return self.merge_run(std::iter::once(merged).chain(rest).collect());
        } else {
            let types: Vec<Type> = sides.iter().map(|side| side.value.ty).collect();
            self.check_disjoint(&sides, &types, false);
            self.merge(sides.into_iter().map(|side| side.value).collect(), span)
        };
        Side { value, span, comma: None, is_atom: false }
    }

    /// `Trait<I1 & I2 => O1 & O2>`: each trait is applied to the one self.
    fn merge_traits(&mut self, operands: Vec<Expr>, span: Span) -> Expr {
        let mut bindings = Vec::new();
        let mut traits = Vec::new();
        for operand in operands {
            let operand = self.as_one_trait(operand);
            traits.push(self.share(operand, &mut bindings));
        }
        traits.retain(|operand| operand.ty != Type::TOP);
        let merged = self.applied_to_one_self(traits, span);
        build::let_in(bindings, merged, span)
    }

    /// The trait that merges the objects of some variables, each of which is one trait.
    fn applied_to_one_self(&mut self, traits: Vec<Expr>, span: Span) -> Expr {
        let types: Vec<Type> = traits.iter().map(|operand| operand.ty).collect();
        let input = self.signature(&types).0;
        let this = self.new_local(self.scope.words.this, input);
        let objects = (traits.into_iter())
            .map(|operand| {
                let span = operand.span;
                self.apply_trait(operand, self.variable(this, span), span)
            })
            .collect();
        let object = self.merge(objects, span);
        self.trait_abstraction(this, object, span)
    }

    fn check_disjoint(&mut self, sides: &[Side], types: &[Type], are_traits: bool) {
        let Some((earlier, later)) = self.types.first_overlap(types) else { return };
        let mut path = self
            .types
            .overlap(types[earlier], types[later])
            .map(|found| found.path)
            .unwrap_or_default();
        if are_traits {
            path.0.insert(0, Step::Output);
        }
        let sources = [earlier, later].map(|at| self.source_of(&sides[at].value, &path));
        let before = self.types.and(types[..later].iter().copied());
        self.report(Problem::MergeConflict(Box::new(Conflict {
            sides: [earlier, later].map(|at| (sides[at].span, types[at])),
            sources,
            before,
            comma: sides[later].comma,
            is_atom: sides[later].is_atom,
            are_traits,
        })));
    }

    /// The field that a path leads to, in the value or in the definition of this file that it names.
    pub fn source_of(&self, value: &Expr, path: &Path) -> Option<Span> {
        let within = |step| Path(std::iter::once(step).chain(path.0.iter().copied()).collect());
        match &value.kind {
            ExprKind::Apply(function, _) => self.source_of(function, &within(Step::Call)),
            ExprKind::TypeApply(function, _) => self.source_of(function, &within(Step::Instance)),
            ExprKind::Global(module, name) if *module == self.input.id => {
                let definition =
                    self.items.entries[*self.items.positions.get(name)?].value.as_ref()?;
                locate(definition, path)
            }
            _ => locate(value, path),
        }
    }
}

/// Whether the expression can be an argument, or be followed by `\ l`, without parentheses.
pub fn is_atom(expr: &ast::Expr) -> bool {
    use ast::ExprKind::{Paren, Project, Record, RemoveLabel, Rename, Update, Var};
    matches!(
        expr.kind,
        Var(_) | Paren(_) | Record(_) | Update(..) | Project(..) | RemoveLabel(..) | Rename { .. }
    )
}
