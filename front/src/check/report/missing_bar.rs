//! Recognises `type T = A | B`, a variant type without its leading `|`. It parses as a union, and
//! only the names that are not found show it as a mistake.

use super::problem::{Namespace, Problem, Suggestion};
use crate::check::Checker;
use crate::diagnostic::{Diagnostic, Edit};
use crate::syntax::ast::{self, Ident, ItemKind, TypeKind};
use crate::{Name, Span};

/// The tags, if every alternative of the type has the form of a variant.
fn would_be_tags(body: &ast::Type) -> Option<Vec<Ident>> {
    let tag = |alternative: &ast::Type| {
        let head = match &alternative.kind {
            TypeKind::Apply { head, sorts, .. } if sorts.is_empty() => head,
            _ => alternative,
        };
        if let TypeKind::Named { qualifier: None, name } = head.kind { Some(name) } else { None }
    };
    let TypeKind::Union(alternatives) = &body.kind else { return None };
    alternatives.iter().map(tag).collect()
}

impl Checker<'_> {
    /// Replaces all that follows from each such slip by one message.
    pub fn blame_missing_bars(&mut self) {
        if self.problems.iter().all(Problem::is_warning) {
            return;
        }
        for item in &self.input.tree.items {
            if let ItemKind::Alias(alias) = &item.kind
                && let Some(tags) = would_be_tags(&alias.body)
                && self.are_unknown(&tags)
            {
                let names: Vec<Name> = tags.iter().map(|tag| tag.name).collect();
                let is_inside = |span: Span| alias.body.span.to(span) == alias.body.span;
                self.problems.retain(|problem| match problem {
                    Problem::Unbound { name, namespace: Namespace::Constructor, .. } => {
                        !names.contains(&name.name)
                    }
                    Problem::Unbound { name, .. } | Problem::RecursiveAlias { name, .. } => {
                        !is_inside(name.span)
                    }
                    Problem::AliasArity { span, .. } => !is_inside(*span),
                    _ => true,
                });
                self.report(Problem::MissingBar { name: alias.name, body: alias.body.span });
            }
        }
    }

    /// Whether the names that are not found are too many, or too far from any type, to be slips.
    fn are_unknown(&self, tags: &[Ident]) -> bool {
        let doubt = |problem: &Problem| match problem {
            Problem::Unbound { name, suggestion, .. } if tags.contains(name) => match suggestion {
                None => 2,
                Some(Suggestion::Similar(_) | Suggestion::ImportName { .. }) => 1,
                Some(_) => 0,
            },
            _ => 0,
        };
        self.problems.iter().map(doubt).sum::<usize>() >= 2
    }
}

pub fn missing_bar(name: Ident, body: Span) -> Diagnostic {
    let message = format!("`{}` names types that do not exist; is it a variant type?", name.name);
    Diagnostic::error("E0221", message)
        .primary(body, "without a leading `|`, this is a union of other types")
        .hint(format!(
            "a variant type has `|` before every tag: `type {} = | A | B Int;`",
            name.name
        ))
        .fix("add the leading `|`", [Edit::insert(body.start, "| ")])
}
