//! Hints for `(a, b)`, which is a merge, where a tuple was meant.

use super::Reporter;
use super::problem::{Conflict, Typed};
use crate::Span;
use crate::diagnostic::{Diagnostic, Edit};
use crate::syntax::ast::{BinaryOp, ExprKind};
use crate::syntax::parse;
use crate::types::{Shape, Type};

impl Reporter<'_> {
    /// Two records or functions in parentheses are more likely to have been meant as a merge.
    pub(super) fn hint_tuple_for_conflict(
        &mut self,
        error: Diagnostic,
        conflict: &Conflict,
    ) -> Diagnostic {
        let [(first, left), (last, right)] = conflict.sides;
        let before = self.text[..first.start as usize].trim_end();
        let after = self.text[last.end as usize..].trim_start();
        let is_enclosed = before.ends_with(['(', ',']) && after.starts_with([')', ',']);
        let is_comma = conflict.comma.is_some_and(|comma| self.source(comma) == ",");
        let is_mergeable = self.is_often_merged(left) && self.is_often_merged(right);
        if is_enclosed && is_comma && !conflict.are_traits && !is_mergeable {
            with_tuple_hint(error)
        } else {
            error
        }
    }

    fn is_often_merged(&mut self, ty: Type) -> bool {
        self.types.as_tuple(ty).is_none()
            && self.types.index(ty).groups().all(|(shape, _)| {
                matches!(shape, Shape::Record(_) | Shape::Function | Shape::Forall | Shape::Ref)
            })
    }

    pub(super) fn hint_tuple_for_mismatch(
        &mut self,
        error: Diagnostic,
        (span, found): Typed,
        expected: Type,
    ) -> Diagnostic {
        let Some(fault) = self.types.subtype_failure(found, expected) else { return error };
        let parts = self.types.parts(fault.found);
        let is_merge = parts.len() > 1
            && parts.iter().any(|&part| !matches!(self.types.shape(part), Shape::Record(_)));
        if !is_merge || !self.types.lacks_tuple(fault.found, fault.expected) {
            return error;
        }
        let (error, meant) = (with_tuple_hint(error), self.types.tuple(&parts));
        match self.commas_in(span) {
            Some(commas)
                if commas.len() + 1 == parts.len() && self.types.is_subtype(meant, expected) =>
            {
                let edits: Vec<Edit> = commas.iter().map(|&at| Edit::replace(at, ";")).collect();
                error.fix("write `;` for each `,`", edits)
            }
            _ => error,
        }
    }

    /// The commas of the `(a, b, …)` that is written here.
    fn commas_in(&self, span: Span) -> Option<Vec<Span>> {
        let ExprKind::Paren(inner) = parse(self.source(span)).module.main?.kind else {
            return None;
        };
        let ExprKind::Chain(_, links) = inner.kind else { return None };
        let moved = |at: Span| Span::new(span.start + at.start, span.start + at.end);
        links.iter().map(|link| (link.op == BinaryOp::Merge).then(|| moved(link.op_span))).collect()
    }
}

pub fn with_tuple_hint(mut error: Diagnostic) -> Diagnostic {
    let hint = "a tuple is written `(a; b)`; `,` merges two values into one".to_owned();
    if !error.hints.contains(&hint) {
        error.hints.insert(0, hint);
    }
    error
}
