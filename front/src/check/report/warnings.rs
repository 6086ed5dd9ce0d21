//! Messages about code that is legal, but does nothing or not what it seems to.

use super::problem::Typed;
use super::{Reporter, TYPE_WIDTH, suggest};
use crate::diagnostic::{Diagnostic, Edit};
use crate::syntax::ast::Ident;
use crate::types::{Type, TypeKind};
use crate::{Name, Span};

pub fn unused_imported_name(name: Ident) -> Diagnostic {
    Diagnostic::warning("W0101", format!("`{}` is imported by name but never used so", name.name))
        .primary(name.span, "unused")
        .hint("remove it from the list")
}

pub fn unused_definition(name: Ident) -> Diagnostic {
    Diagnostic::warning("W0102", format!("the private definition `{}` is never used", name.name))
        .primary(name.span, "unused")
        .hint("remove it, or remove `private` if other modules are to use it")
}

pub fn unused_local(name: Ident) -> Diagnostic {
    Diagnostic::warning("W0103", format!("`{}` is never used", name.name))
        .primary(name.span, "unused")
        .hint(format!("remove it, or call it `_{}` if it is there for its effects", name.name))
}

impl Reporter<'_> {
    pub(super) fn unused_import(&self, path: Span, item: Span) -> Diagnostic {
        let rest = &self.text[item.end as usize..];
        let line_end =
            ["\r\n", "\n"].into_iter().find(|end| rest.starts_with(end)).unwrap_or_default();
        Diagnostic::warning("W0101", format!("nothing from `{}` is used", self.source(path)))
            .primary(path, "unused")
            .fix(
                "remove this line",
                [Edit::replace(Span::new(item.start, item.end + line_end.len() as u32), "")],
            )
    }

    pub(super) fn unreachable_case(
        &self,
        span: Span,
        subject: Type,
        folded: Option<Typed>,
    ) -> Diagnostic {
        let warning = Diagnostic::warning("W0201", "this case is never reached")
            .primary(span, format!("no alternative of {} comes here", self.show(subject)));
        let Some((taker, recursive)) = folded else {
            return warning
                .note("each alternative goes to the first case that it is a subtype of")
                .hint("remove the case, or put it before the more general one");
        };
        let ty = self.types.display_atom(recursive, TYPE_WIDTH);
        warning
            .secondary(taker, format!("this takes {} as it is, folded", self.show(recursive)))
            .note("a `switch` unfolds its subject only if a case would be missing otherwise")
            .hint(format!("list the other cases in its place, or write `switch unfold @{ty} …`"))
    }

    pub(super) fn nothing_to_open(&self, span: Span, ty: Type) -> Diagnostic {
        let warning = Diagnostic::warning("W0202", "this `open` binds no names")
            .primary(span, format!("this is {}, which has no fields", self.show(ty)));
        match self.types.kind(ty) {
            TypeKind::Trait(..) => {
                warning.hint("a trait gets its fields when it is instantiated: `open new … in`")
            }
            _ => warning,
        }
    }

    pub(super) fn nothing_to_remove(
        &self,
        label: Ident,
        ty: Type,
        similar: Option<Name>,
    ) -> Diagnostic {
        let warning =
            Diagnostic::warning("W0301", format!("there is no field `{}` to remove", label.name))
                .primary(label.span, format!("not in {}", self.show(ty)));
        suggest(warning, label, similar)
    }

    pub(super) fn nothing_to_override(
        &self,
        keyword: Span,
        label: Ident,
        has_parent: bool,
        similar: Option<Name>,
    ) -> Diagnostic {
        let reason = if has_parent {
            format!("the parent has no `{}`", label.name)
        } else {
            "the trait inherits nothing".to_owned()
        };
        let warning =
            Diagnostic::warning("W0401", "there is nothing to override").primary(keyword, reason);
        suggest(warning, label, similar)
            .fix("remove `override`", [Edit::replace(self.with_space_after(keyword), "")])
    }

    pub(super) fn misplaced_override(&self, keyword: Span) -> Diagnostic {
        Diagnostic::warning("W0402", "`override` has no effect here")
            .primary(keyword, "this record is not the body of a trait")
            .note("it counts only in records that a trait's body reaches through `open`, `let` and merges")
            .fix("remove `override`", [Edit::replace(self.with_space_after(keyword), "")])
    }

    pub(super) fn hides_inherited(
        &self,
        label: Ident,
        field: Span,
        (parent, interface): Typed,
    ) -> Diagnostic {
        let (name, interface) = (label.name, self.show(interface));
        Diagnostic::warning(
            "W0404",
            format!("`{name}` is inherited inside {interface}, and is defined again"),
        )
        .primary(label.span, "defined here")
        .secondary(parent, "inherited from this")
        .hint(format!(
            "write `override`, so that the object has this `{name}` as a {interface} too"
        ))
        .fix("add `override`", [Edit::insert(field.start, "override ")])
    }

    pub(super) fn idle_default(
        &self,
        label: Ident,
        signature: Type,
        is_offered: bool,
    ) -> Diagnostic {
        let name = label.name;
        let reason = match is_offered {
            true => format!("every constructor has its `{name}` already"),
            false => format!("no constructor of {} has a method `{name}`", self.show(signature)),
        };
        Diagnostic::warning("W0403", "this default pattern covers no constructor")
            .primary(label.span, reason)
    }
}
