//! Messages about what runs and when.

use super::Reporter;
use super::problem::Typed;
use crate::Span;
use crate::check::endless::EndlessPart;
use crate::diagnostic::{Diagnostic, Edit};
use crate::syntax::ast::Ident;

pub fn lazy_function(word: Span, call: Span) -> Diagnostic {
    Diagnostic::warning("W0205", "this `lazy` does not delay the call")
        .primary(word, "it takes only the function as its argument")
        .hint("put the call in parentheses: `lazy (f x)`")
        .fix("add parentheses", [Edit::insert(call.start, "("), Edit::insert(call.end, ")")])
}

impl Reporter<'_> {
    pub(super) fn never_evaluated(
        &self,
        pattern: Span,
        call: Span,
        definition: Option<Ident>,
    ) -> Diagnostic {
        let message = "this result is never used, so the call is never evaluated";
        let warning = Diagnostic::warning("W0103", message)
            .primary(pattern, "unused")
            .secondary(call, "this does not run")
            .note("this code runs by need: a `let` is computed only when one of its names is");
        let Some(Ident { name, span }) = definition else {
            return warning
                .hint("if it is there for its effects, move the code into a `strict` definition");
        };
        let mut edits = vec![Edit::insert(span.start, "strict ")];
        if !self.source(pattern).starts_with('_') {
            edits.push(Edit::replace(pattern, "_"));
        }
        (warning.hint(format!("if it is there for its effects, write `strict` before `{name}`")))
            .fix(format!("make `{name}` strict"), edits)
    }

    pub(super) fn endless(&self, part: EndlessPart) -> Diagnostic {
        let EndlessPart { call, is_in_tag, in_order } = part;
        let warning = Diagnostic::warning("W0206", "this builds an endless structure at once")
            .primary(call, "the function calls itself on every path");
        if is_in_tag {
            let rest = if in_order { "lazy (…)" } else { "…" };
            return warning.hint(format!(
                "a constructor forces its fields; put the rest in a record: `{{ rest = {rest} }}`"
            ));
        }
        let warning = warning.note(
            "this code runs in order, so each field and element is computed before the whole",
        );
        let edits = [Edit::insert(call.start, "lazy ("), Edit::insert(call.end, ")")];
        warning.hint("write `lazy (…)` to compute it when it is needed").fix("add `lazy`", edits)
    }

    pub(super) fn missing_else(&self, span: Span, (branch, ty): Typed) -> Diagnostic {
        Diagnostic::error("E0220", "this `if` needs an `else`")
            .primary(
                Span::new(span.start, span.start + 2),
                "it gives `()` if its condition is false",
            )
            .secondary(branch, format!("and {} if it is true", self.show(ty)))
            .hint("add an `else`, or use `ignore (…)` on a result that is not wanted")
    }
}
