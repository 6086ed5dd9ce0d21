//! The warning for a call that a `let` binds and nothing uses, which code that runs by need never
//! makes.

use std::ops::Range;

use super::Checker;
use super::report::problem::Problem;
use super::resolve::scope::Mark;
use crate::Span;
use crate::syntax::ast::{self, BinaryOp, BindingKind, ExprKind as Form};

/// A `let` that binds a call.
#[derive(Clone, Copy)]
pub struct BoundCall {
    /// The position of the item that holds it.
    item: usize,
    pattern: Span,
    call: Span,
}

impl Checker<'_> {
    /// Takes note of a binding whose names are those declared since the mark.
    pub(super) fn watch_binding(&mut self, binding: &ast::Binding, names: Mark) {
        let (pattern, value) = match &binding.kind {
            BindingKind::Let(it) if it.params.is_empty() && it.type_params.is_empty() => {
                (it.name.span, &it.body)
            }
            BindingKind::Pattern { pattern, value } => (pattern.span, value),
            BindingKind::Let(_)
            | BindingKind::LetRec(_)
            | BindingKind::Open(_)
            | BindingKind::Try { .. } => return,
        };
        let Some(call) = final_call(value) else { return };
        let bound = BoundCall { item: self.items.position, pattern, call };
        match self.scope.entries_since(names) {
            names if names.is_empty() => self.unused_calls.push(bound),
            names => self.scope.calls.push((names, bound)),
        }
    }

    /// Settles the bindings whose names are about to go out of scope.
    pub(super) fn settle_bindings(&mut self, leaving: Range<usize>) {
        while let Some((names, bound)) =
            self.scope.calls.pop_if(|open| open.0.start >= leaving.start)
        {
            if !self.scope.is_any_used(names) {
                self.unused_calls.push(bound);
            }
        }
    }

    /// Each of these warnings takes the place of those for the binding's unused names.
    pub(super) fn warn_of_unevaluated_calls(&mut self) {
        let mut calls = std::mem::take(&mut self.unused_calls);
        calls.retain(|call| !self.items.entries[call.item].runs_in_order());
        if calls.is_empty() {
            return;
        }
        calls.sort_by_key(|call| call.pattern);
        self.problems.retain(|problem| {
            let Problem::UnusedLocal(name) = problem else { return true };
            let after = calls.partition_point(|call| call.pattern.start <= name.span.start);
            calls[..after].last().is_none_or(|call| call.pattern.end < name.span.end)
        });
        for BoundCall { item, pattern, call } in calls {
            let definition = self.items.entries[item].item.and_then(ast::Item::name);
            self.report(Problem::NeverEvaluated { pattern, call, definition });
        }
    }
}

/// A call whose result is the value of the expression, or may be.
fn final_call(expr: &ast::Expr) -> Option<Span> {
    match &expr.kind {
        Form::Apply(head, arguments) => {
            let has_term = arguments.iter().any(|it| matches!(it, ast::Argument::Term(_)));
            (has_term && !matches!(head.kind, Form::Constructor(_))).then_some(expr.span)
        }
        Form::Chain(_, links) if links[0].op == BinaryOp::Pipe => Some(expr.span),
        Form::Paren(inner) | Form::Annotate(inner, _) | Form::Let(_, inner) => final_call(inner),
        Form::If { then, otherwise, .. } => final_call(then).or_else(|| final_call(otherwise)),
        Form::Match { arms, .. } => arms.iter().find_map(|arm| final_call(&arm.body)),
        Form::Switch { cases, .. } => cases.iter().find_map(|case| final_call(&case.body)),
        _ => None,
    }
}
