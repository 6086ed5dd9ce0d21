//! Messages about written types, `foreign` declarations and the checker's limits.

use super::problem::Limit;
use super::{Reporter, count};
use crate::diagnostic::Diagnostic;
use crate::syntax::ast::Ident;
use crate::types::Type;
use crate::{Name, Span};

pub fn arity(span: Span, name: Name, takes: [usize; 2], given: [usize; 2]) -> Diagnostic {
    let describe = |[sorts, params]: [usize; 2]| match (sorts, params) {
        (0, _) => count(params, "type argument"),
        (_, 0) => count(sorts, "sort"),
        _ => format!("{} and {}", count(sorts, "sort"), count(params, "type argument")),
    };
    let error = Diagnostic::error("E0109", format!("`{name}` takes {}", describe(takes))).primary(
        span,
        if given == [0, 0] {
            "it is given none".to_owned()
        } else {
            format!("it is given {}", describe(given))
        },
    );
    if takes == [0, 0] {
        return error;
    }
    let shape = format!("{name}{}{}", "<…>".repeat(takes[0].min(5)), " …".repeat(takes[1].min(5)));
    if given[0] > takes[0] {
        error.hint(format!(
            "angle brackets are only for sorts; other arguments follow the name: `{shape}`"
        ))
    } else {
        error.hint(format!("write `{shape}`, in parentheses if it is itself an argument"))
    }
}

pub fn recursive_alias(name: Ident, defined: Span) -> Diagnostic {
    let text = name.name;
    Diagnostic::error("E0110", format!("the alias `{text}` mentions itself"))
        .primary(name.span, "an alias is expanded where it stands, so this would never end")
        .secondary(defined, "")
        .hint(format!("make it a recursive type: `interface {text} {{ … }}` for a record, or `type {text} = fix {text}. …`"))
}

pub fn interface_arguments(span: Span, name: Name) -> Diagnostic {
    Diagnostic::error(
        "E0111",
        format!("inside its own definition, `{name}` can only have its own parameters"),
    )
    .primary(span, "these arguments differ")
    .note(format!("here `{name}` is the recursive variable, which always stands for the same type"))
    .hint("an operation that changes the arguments can be a function outside the interface")
}

pub fn foreign_symbol(span: Span) -> Diagnostic {
    Diagnostic::error("E0113", "this is not the name of a C function")
        .primary(span, "not a C identifier")
        .note("such a name has only ASCII letters, digits and `_`, does not start with a digit, and is neither a C keyword nor `main`")
}

pub fn too_large(span: Span, limit: Limit) -> Diagnostic {
    let (message, hint) = match limit {
        Limit::Depth(depth) => (
            format!("this type nests more than {depth} levels deep"),
            "look for aliases or polymorphic functions that each apply the one before twice",
        ),
        Limit::Types(types) => (
            format!("this module makes more than {types} different types"),
            "look for aliases or polymorphic functions that each use the one before at two different types",
        ),
        Limit::Steps => (
            "checking this module takes too many steps".to_owned(),
            "give types to the parameters of nested lambdas, which are otherwise checked several times each, and look for unions that repeat themselves",
        ),
    };
    Diagnostic::error("E0114", message)
        .primary(span, "the limit is reached here")
        .note("the rest of the module has not been checked")
        .hint(hint)
}

impl Reporter<'_> {
    pub(super) fn not_an_alias(&self, span: Span, head: Span) -> Diagnostic {
        Diagnostic::error(
            "E0109",
            format!("{} takes no arguments", self.quote_or(head, "this type")),
        )
        .primary(span, "only an alias can be applied")
        .hint("is a `->`, `&` or `;` missing between two types?")
    }

    pub(super) fn foreign_signature(&self, span: Span, part: Type) -> Diagnostic {
        Diagnostic::error("E0112", format!("a value of type {} cannot cross to or from C", self.show(part)))
            .primary(span, "in this signature")
            .note("each parameter and the result must be `Int`, `Double`, `Bool`, `String`, `()`, a type variable, a foreign type, or an array of such types; the result may also be `Bot`")
            .hint("pass the pieces one by one, and put them together in a CP function")
    }
}
