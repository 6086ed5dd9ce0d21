//! Recognises `[a, b]`, `f(a, b)` and `f g x`. They parse, so only their types show them as mistakes.

use super::problem::{MisusedComma, Problem, Reason};
use crate::Span;
use crate::check::Checker;
use crate::check::expressions::merge::is_atom;
use crate::syntax::ast::{self, BinaryOp, ExprKind as Form};
use crate::types::{Shape, Type, TypeKind};

fn comma_list(expr: &ast::Expr) -> Option<MisusedComma> {
    let Form::Chain(first, links) = &expr.kind else { return None };
    if !links.iter().all(|link| link.op == BinaryOp::Merge && link.op_span.range().len() == 1) {
        return None;
    }
    let operands = std::iter::once(&**first).chain(links.iter().map(|link| &link.operand));
    let is_literal = |expr: &ast::Expr| {
        matches!(
            expr.kind,
            Form::Int(_) | Form::Double(_) | Form::String(_) | Form::Bool(_) | Form::Array(_)
        )
    };
    Some(MisusedComma {
        commas: links.iter().map(|link| link.op_span).collect(),
        operands: operands
            .map(|operand| (operand.span, is_atom(operand) || is_literal(operand)))
            .collect(),
        parentheses: None,
        is_adjacent: false,
    })
}

impl Checker<'_> {
    fn has_conflict_at(&self, since: usize, misuse: &MisusedComma) -> bool {
        self.problems[since..].iter().any(|problem| {
            matches!(problem, Problem::MergeConflict(conflict) if conflict.comma.is_some_and(|comma| misuse.commas.contains(&comma)))
        })
    }

    /// Replaces the problems since a mark by the misuse that caused them, keeping those of the operands.
    fn blame(&mut self, since: usize, misuse: MisusedComma) {
        let mut later = self.problems.split_off(since);
        later.retain(|problem| {
            matches!(
                problem,
                Problem::Unbound { .. } | Problem::Commas { .. } | Problem::TooLarge { .. }
            )
        });
        self.problems.extend(later);
        self.report(Problem::Commas { misuse, is_fatal: true });
    }

    /// Whether the problems since a mark come from commas in an element of an array.
    pub fn blame_commas_in_array(&mut self, element: &ast::Expr, since: usize) -> bool {
        let misuse = (self.problems.len() > since).then(|| comma_list(element)).flatten();
        let misuse = misuse.filter(|misuse| self.has_conflict_at(since, misuse));
        misuse.map(|misuse| self.blame(since, misuse)).is_some()
    }

    /// Whether the problems since a mark come from commas between the arguments of a call. If there
    /// are none, `f(a, b)` is still a warning where `f` takes two arguments and has no use for a merge.
    pub fn blame_commas_in_call(
        &mut self,
        (head, function): (Span, Type),
        arguments: &[ast::Argument],
        since: usize,
    ) -> bool {
        let Some(ast::Argument::Term(group)) = arguments.last() else { return false };
        let Form::Paren(inner) = &group.kind else { return false };
        let Some(mut misuse) = comma_list(inner) else { return false };
        let before = arguments.iter().rev().nth(1).map_or(head, ast::Argument::span);
        (misuse.parentheses, misuse.is_adjacent) =
            (Some(group.span), before.end == group.span.start);
        let earlier =
            arguments.iter().filter(|argument| matches!(argument, ast::Argument::Term(_))).count()
                - 1;
        let params = self.parameter_types(function, earlier + misuse.operands.len());
        if params.len() < earlier + misuse.operands.len() {
            return false;
        }
        let has_failed = self.problems[since..].iter().any(|problem| !problem.is_warning());
        let wants_merge =
            matches!(self.types.shape(params[earlier]), Shape::Intersection | Shape::Var);
        let is_fatal = has_failed
            && (misuse.is_adjacent || (!wants_merge && self.has_conflict_at(since, &misuse)));
        if is_fatal {
            self.blame(since, misuse);
        } else if misuse.is_adjacent && !wants_merge {
            self.report(Problem::Commas { misuse, is_fatal });
        }
        is_fatal
    }

    /// In `f g x` for `f (g x)`, `g` does not fit and `x` is one too many. This takes back the
    /// first of those problems, among the ones since a mark, and gives the span of `g`.
    pub fn take_uncalled_argument(&mut self, since: usize, head: Span) -> Option<Span> {
        let (at, span) = self.problems.iter().enumerate().skip(since).find_map(
            |(at, problem)| match *problem {
                Problem::Mismatch { span, found, reason: Reason::Argument(own), .. }
                    if own == head
                        && matches!(self.types.shape(found), Shape::Function | Shape::Forall) =>
                {
                    Some((at, span))
                }
                _ => None,
            },
        )?;
        self.problems.remove(at);
        Some(span)
    }

    /// The types of the first parameters of a function, or of the first function in a merge.
    pub fn parameter_types(&self, mut ty: Type, most: usize) -> Vec<Type> {
        let mut params = Vec::new();
        while params.len() < most {
            ty = match self.types.kind(ty) {
                TypeKind::Arrow(param, result) => {
                    params.push(*param);
                    *result
                }
                TypeKind::Forall { body, .. } => *body,
                TypeKind::And(operands) => operands[0],
                _ => break,
            };
        }
        params
    }
}
