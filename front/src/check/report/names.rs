//! Messages about names and modules.

use super::problem::{Namespace, Suggestion};
use super::{Reporter, suggest};
use crate::diagnostic::{Diagnostic, Edit};
use crate::syntax::ast::Ident;
use crate::{ModuleId, Name, Span};

impl Reporter<'_> {
    pub(super) fn unbound(
        &self,
        name: Ident,
        namespace: Namespace,
        suggestion: Option<Suggestion>,
    ) -> Diagnostic {
        let Ident { name: text, span } = name;
        let (code, noun) = match namespace {
            Namespace::Term => ("E0101", ""),
            Namespace::Constructor | Namespace::Document => ("E0101", "the constructor "),
            Namespace::Type => ("E0102", "the type "),
            Namespace::Module => ("E0102", "the module "),
        };
        let mut error = Diagnostic::error(code, format!("cannot find {noun}`{text}`"));
        if namespace == Namespace::Document {
            error = (error.primary(span, format!("this part of the document needs `{text}`")))
                .note("a document is built by the constructors `Str`, `Comp` and `Endl`");
        } else {
            error = error.primary(span, "not in scope here");
        }
        match suggestion {
            Some(Suggestion::Similar(_)) | None if namespace == Namespace::Document => {
                error.hint("`open` an object that has them, or name them in the type of `self`")
            }
            Some(suggestion) => self.with_clue(error, name, suggestion),
            None => match namespace {
                Namespace::Constructor => error.hint("a constructor comes from an object that is opened, as in `open new family in …`, or from the type of `self`"),
                Namespace::Type if text.as_str().chars().count() <= 2 => {
                    error.hint(format!("a type variable is declared before the parameters, as in `f {text} (x: {text}) = …`"))
                }
                Namespace::Module => error.hint(format!("`import {text};` would give this qualifier")),
                _ => error,
            },
        }
    }

    fn with_clue(&self, error: Diagnostic, name: Ident, suggestion: Suggestion) -> Diagnostic {
        let Ident { name: text, span } = name;
        match suggestion {
            Suggestion::Similar(other) => suggest(error, name, Some(other)),
            Suggestion::Qualify(qualifier) => (error.hint(format!("an imported module has it: write `{qualifier}.{text}`")))
                .fix(format!("write `{qualifier}.{text}`"), [Edit::insert(span.start, format!("{qualifier}."))]),
            Suggestion::ImportModule { path, at } => add_import(error, format!("import {path};"), at),
            Suggestion::ImportName { path, at } => add_import(error, format!("import {path} ({text});"), at),
            Suggestion::Below(place) => (error.secondary(place, "it comes into scope here, further down"))
                .hint("a type or an import is visible only below itself: move it up"),
            Suggestion::PlainLet(keyword) => (error.secondary(keyword, "a plain `let` is not in scope in its own value"))
                .hint(format!("for recursion use `letrec`, with a result type: `letrec {text} … : T = …`")),
            Suggestion::OwnField(binder) => {
                let error = error.note(format!("the trait has a field `{text}`, but its fields see each other only through `self`"));
                if binder.start == binder.end {
                    error.hint(format!("give the trait a self type that has it: `trait [self: {{ {text}: T }}] …`"))
                } else {
                    error.secondary(binder, "the type of this lacks it").hint(format!("add `{{ {text}: T }}` to the self type"))
                }
            }
            Suggestion::OutsideTrait if text.as_str() == "super" => error.hint("`super` is in scope only in the body of a trait that `inherits`"),
            Suggestion::OutsideTrait => error.hint("`self` is in scope only in a trait; a plain record can refer to itself with `fix self : T. { … }`"),
            Suggestion::OpenedTrait(ty) => (error.note(format!("what is opened here is a trait, {}, and has no fields yet", self.show(ty))))
                .hint("instantiate it: `open new … in`"),
            Suggestion::IsTag => error.hint(format!("`{text}` is a tag of a variant type, and no type itself; `match` tells tags apart")),
            Suggestion::IsType => error.hint(format!("`{text}` is a type; as an argument it is written `@{text}`, and a value of a record type is written `{{ label = … }}`")),
        }
    }

    pub(super) fn needs_signature(
        &self,
        name: Ident,
        header: Span,
        is_own: bool,
        has_result: bool,
    ) -> Diagnostic {
        let text = name.name;
        let error = if is_own {
            Diagnostic::error("E0103", format!("`{text}` is recursive, so it needs a result type"))
                .primary(name.span, "used in its own definition")
        } else {
            Diagnostic::error(
                "E0103",
                format!("`{text}` is used above its definition, so it needs a full signature"),
            )
            .primary(name.span, "used here")
        };
        if has_result {
            return (error.secondary(header, "not every parameter here has a written type"))
                .hint("move the definition above its use, or give each parameter a type");
        }
        let written = self.source(header);
        let written = if written.len() > 60 || written.contains('\n') {
            format!("{text} …")
        } else {
            written.to_owned()
        };
        let or_move = if is_own { "" } else { ", or move the definition above its use" };
        (error.secondary(header, "no result type is declared here"))
            .hint(format!("declare the result type, as in `{written} : T = …`{or_move}"))
    }
}

fn add_import(error: Diagnostic, item: String, at: u32) -> Diagnostic {
    (error.hint(format!("an import is missing: add `{item}`")))
        .fix(format!("add `{item}`"), [Edit::insert(at, format!("{item}\n"))])
}

pub fn ambiguous(name: Ident, [first, second]: [ModuleId; 2]) -> Diagnostic {
    let text = name.name;
    Diagnostic::error("E0104", format!("`{text}` is defined in two modules"))
        .primary(name.span, format!("both `{first}` and `{second}` define it"))
        .hint(format!("`import` the one that you mean, and write its qualifier, as in `m.{text}`"))
}

pub fn defined_twice(name: Ident, first: Span) -> Diagnostic {
    let hint = match name.is_upper() {
        true => "rename one of them",
        false => {
            "rename one of them; a function has one definition, and branches with `if` or `match`"
        }
    };
    Diagnostic::error("E0105", format!("`{}` is defined twice", name.name))
        .primary(name.span, "defined again here")
        .secondary(first, "first defined here")
        .hint(hint)
}

pub fn qualifier_taken(name: Ident, first: Span) -> Diagnostic {
    Diagnostic::error("E0105", format!("two imports have the qualifier `{}`", name.name))
        .primary(name.span, "the second")
        .secondary(first, "the first")
        .hint("give one of them another with `as`")
}

pub fn no_member(name: Ident, module: ModuleId, similar: Option<Name>) -> Diagnostic {
    let error = Diagnostic::error("E0106", format!("the module `{module}` has no `{}`", name.name))
        .primary(name.span, "not defined there, or private");
    suggest(error, name, similar)
}

pub fn capitalised_qualifier(name: Ident, path: Span) -> Diagnostic {
    let lower = name.name.as_str().to_lowercase();
    Diagnostic::error("E0107", format!("`{}` cannot be a qualifier", name.name))
        .primary(name.span, "a capitalised name would be a type or a constructor")
        .fix(format!("import it `as {lower}`"), [Edit::insert(path.end, format!(" as {lower}"))])
}

pub fn module_as_value(name: Ident) -> Diagnostic {
    Diagnostic::error("E0108", format!("`{}` is a module, not a value", name.name))
        .primary(name.span, "a value is needed here")
        .hint(format!("name one of its definitions, as in `{}.name`", name.name))
}

pub fn type_as_value(name: Ident) -> Diagnostic {
    Diagnostic::error("E0108", format!("`{}` is a type, not a value", name.name))
        .primary(name.span, "a value is needed here")
        .hint("as an argument, a type is written after `@`")
}
