//! Messages about the declarations of variant types, their constructors, and plain data.

use super::Reporter;
use super::problem::Typed;
use crate::diagnostic::Diagnostic;
use crate::syntax::ast::Ident;
use crate::types::{Shape, Type};
use crate::{Name, Span};

pub enum VariantProblem {
    /// A field of the type `name` mentions a type of its own cycle at other arguments.
    Arguments {
        field: Span,
        name: Name,
        is_mutual: bool,
    },
    TagTwice {
        tag: Ident,
        first: Span,
    },
    Sort(Ident),
    /// A difference in this body looks inside a type of its own cycle.
    Difference(Span),
    LazyField {
        argument: Span,
        tag: Name,
    },
    NotPlain {
        span: Span,
        ty: Type,
        part: Type,
    },
    /// `equal`, `compare` or `hash` is left polymorphic.
    Undecided(Span),
    /// The cast of one operand to the type of the other loses a part.
    Dropped {
        wider: Typed,
        other: Typed,
        part: Type,
    },
}

impl Reporter<'_> {
    pub(super) fn variant_problem(&mut self, problem: VariantProblem) -> Diagnostic {
        match problem {
            VariantProblem::Arguments { field, name, is_mutual } => {
                let (message, label) = if is_mutual {
                    (
                        "types that mention each other must pass the same parameters on unchanged"
                            .to_owned(),
                        format!(
                            "this leads back to `{name}`, with other arguments than its parameters"
                        ),
                    )
                } else {
                    (
                        format!(
                            "inside its own definition, `{name}` can only have its own parameters"
                        ),
                        format!("this gives `{name}` other arguments"),
                    )
                };
                Diagnostic::error("E0115", message).primary(field, label).note(
                    "a recursive type is a `fix`, whose variable always stands for the same type",
                )
            }
            VariantProblem::TagTwice { tag, first } => {
                Diagnostic::error("E0105", format!("the tag `{}` is declared twice", tag.name))
                    .primary(tag.span, "declared again here")
                    .secondary(first, "first declared here")
                    .hint("a tag names its constructor, so rename one of them, or declare the types in different modules")
            }
            VariantProblem::Sort(sort) => Diagnostic::error("E0116", "a variant type has no sorts")
                .primary(sort.span, "sorts are for the signatures of families")
                .hint(format!("write `{}` without the angle brackets", sort.name)),
            VariantProblem::Difference(body) => {
                Diagnostic::error("E0116", "a variant type cannot take a difference of itself")
                    .primary(body, "a `\\` here depends on a type that is still being defined")
                    .hint("write out the type that the difference should give")
            }
            VariantProblem::LazyField { argument, tag } => Diagnostic::error(
                "E0216",
                format!("a field of `{tag}` cannot be `lazy`"),
            )
            .primary(argument, "a constructor evaluates its arguments")
            .hint("make the field a record, such as `{ rest : T }`, and write `{ rest = lazy … }`"),
            VariantProblem::NotPlain { span, ty, part } => self.not_plain(span, ty, part),
            VariantProblem::Undecided(span) => {
                let name = self.source(span);
                Diagnostic::error("E0215", format!("the type for this `{name}` is not decided"))
                    .primary(span, "its code is generated from that type")
                    .hint(format!("write it, as in `{name} @Int`"))
            }
            VariantProblem::Dropped { wider, other, part } => Diagnostic::error(
                "E0215",
                format!("this comparison would ignore {}", self.show(part)),
            )
            .primary(wider.0, format!("this is {}", self.show(wider.1)))
            .secondary(other.0, format!("this is only {}", self.show(other.1)))
            .hint(format!(
                "if that is meant, cast it first: `(… : {})`",
                self.types.display_within(other.1, super::TYPE_WIDTH)
            )),
        }
    }

    fn not_plain(&mut self, span: Span, ty: Type, part: Type) -> Diagnostic {
        let (what, hint) = match self.types.shape(part) {
            Shape::Var => (
                "a type variable",
                "take the comparison as a parameter, and pass `equal` or `compare` where the type is known",
            ),
            Shape::Ref => (
                "a ref",
                "refs have no order and no hash; only `==`, `!=` and `equal` compare them, by identity",
            ),
            Shape::Foreign(..) => {
                ("a foreign type", "compare what it holds, or cast it away first")
            }
            _ => ("a function", "compare the other parts, or cast the function away first"),
        };
        let label = match self.types.loose_binders(part) {
            _ if part == ty => format!("{} is {what}", self.show(ty)),
            0 => format!("it holds {what}, {}", self.show(part)),
            _ => format!("it holds {what}"),
        };
        Diagnostic::error(
            "E0215",
            format!("{} is not plain data, so it cannot be compared", self.show(ty)),
        )
        .primary(span, label)
        .hint(hint)
    }
}
