//! Messages about calls, fields, parameters, branches and folding.

use super::problem::{MisusedComma, Typed};
use super::{Reporter, TYPE_WIDTH, count, list, suggest};
use crate::diagnostic::{Diagnostic, Edit};
use crate::syntax::ast::Ident;
use crate::types::{Shape, Type, TypeKind};
use crate::{Name, Span};

impl Reporter<'_> {
    pub(super) fn not_a_function(
        &mut self,
        (head, ty): Typed,
        part: Type,
        given: usize,
        extra: Span,
    ) -> Diagnostic {
        let name = self.quote_or(head, "this");
        let is_merge =
            self.types.index(ty).with_shape(Shape::Function).len() > usize::from(part == ty);
        let message = match given {
            0 if is_merge => format!("not every part of {name} is a function"),
            0 => format!("{name} is not a function"),
            _ => format!("{name} is given too many arguments"),
        };
        let error = Diagnostic::error("E0202", message);
        let error = if given == 0 {
            error
                .primary(head, format!("this is {}", self.show(ty)))
                .secondary(extra, "it is applied to this")
        } else {
            (error.primary(extra, "one too many"))
                .secondary(head, format!("this is {}", self.show(ty)))
        };
        let before = &self.text[..extra.start as usize];
        let argument = self.source(extra);
        if given == 0 && is_merge {
            (error.note(format!(
                "every part of a merge is applied, and {} cannot be",
                self.show(part)
            )))
            .hint("cast it to the function that you mean, as in `(f : A -> B) x`")
        } else if argument.starts_with('[') && !before.ends_with(char::is_whitespace) {
            error.hint("an array is indexed with `!!`, as in `xs !! 0`")
        } else if before[before.trim_end().len()..].contains(['\n', '\r']) {
            error.hint("an expression goes on across lines: is a `;`, a `>>` or another operator missing before this?")
        } else if self.types.is_variant(part) {
            error.hint("a constructor takes one argument for each field of its tag; one that is itself a call needs parentheses")
        } else if self.types.shape(part) == Shape::Union {
            error.hint("this is a union: `switch` tells its alternatives apart")
        } else if given > 0 {
            error.hint("an argument that is itself a call needs parentheses, as in `f (g x)`")
        } else {
            error.hint("two expressions side by side are a call: is an operator or a `;` missing between them?")
        }
    }

    pub(super) fn missing_parentheses(
        &self,
        head: Span,
        uncalled: Span,
        extra: Span,
    ) -> Diagnostic {
        Diagnostic::error(
            "E0202",
            format!("{} is given too many arguments", self.quote_or(head, "this")),
        )
        .primary(extra, "one too many")
        .secondary(uncalled, "this function is passed as it is, which does not fit")
        .hint(format!(
            "an argument that is itself a call needs parentheses: `({} …)`",
            self.quote_or(uncalled, "g").trim_matches('`')
        ))
    }

    pub(super) fn not_polymorphic(&self, (head, ty): Typed, argument: Span) -> Diagnostic {
        Diagnostic::error(
            "E0203",
            format!("{} takes no type argument", self.quote_or(head, "this")),
        )
        .primary(argument, "a type is given here")
        .secondary(head, format!("this is {}", self.show(ty)))
        .note("type arguments come in the order of the `forall`s in the type")
    }

    pub(super) fn no_field(
        &mut self,
        label: Ident,
        (subject, ty): Typed,
        similar: Option<Name>,
    ) -> Diagnostic {
        let name = label.name;
        let error = Diagnostic::error("E0204", format!("there is no field `{name}`"))
            .primary(label.span, "no such field");
        let is_self = self.source(subject) == "self";
        let error = match subject.end <= label.span.start && subject.start < subject.end {
            true => error.secondary(subject, format!("this is {}", self.show(ty))),
            false => error.note(format!("the value is {}", self.show(ty))),
        };
        if similar.is_some() {
            return suggest(error, label, similar);
        }
        match self.types.kind(ty).clone() {
            _ if is_self => error.hint(format!("`self` has only what its type says: declare the field, as in `trait [self: {{ {name}: T }}]`")),
            TypeKind::Trait(input, output) if self.types.field(output, name).is_some() => {
                let error = error.hint("this is a trait; `new` makes an object of it, which has the field");
                if self.types.is_subtype(output, input) { error.fix("apply `new`", self.prefixed("new ", subject)) } else { error }
            }
            TypeKind::Ref(content) if self.types.field(content, name).is_some() => {
                error.hint("this is a cell; `!` reads it").fix("apply `!`", self.prefixed("!", subject))
            }
            TypeKind::And(_) if self.types.as_tuple(ty).is_some() => {
                error.hint("a pattern takes a tuple apart: `let (a; b) = pair in …`")
            }
            TypeKind::Arrow(..) if self.source(subject).starts_with('(') => {
                self.hint_missing_argument(error, ty)
            }
            TypeKind::Arrow(..) | TypeKind::Forall { .. } => {
                error.hint(format!("this is a function, and `f x.{name}` means `f (x.{name})`: call it first, as in `(f x).{name}`"))
            }
            _ if self.types.is_variant(ty) => error.hint("this is a variant: `match` tells its tags apart, and names their fields"),
            TypeKind::Or(..) => error.hint("this is a union: `switch` tells its alternatives apart, and a cast gives what they all have"),
            TypeKind::Array(_) if matches!(name.as_str(), "length" | "len" | "size") => error.hint("the length of an array is `#xs`"),
            TypeKind::Array(_) => error.hint("an array has no methods; its functions are in `import std.array;`"),
            TypeKind::String => error.hint("a string has no methods; its functions are in `import std.string;`"),
            TypeKind::Var(_) => error.hint(format!("{} may be any type; to ask for the field, use `{} & {{ {name}: T }}`", self.show(ty), self.types.display(ty))),
            _ => {
                let error = self.note_extension(error, ty, name);
                if error.hints.is_empty() { self.note_fields(error, ty) } else { error }
            }
        }
    }

    /// Lists the labels of a type that is shown by a name, or is too long to show.
    pub(super) fn note_fields(&mut self, error: Diagnostic, ty: Type) -> Diagnostic {
        let (labels, shown) = (self.types.labels(ty), self.show(ty));
        if labels.iter().all(|label| shown.contains(&format!("{label}:"))) {
            return error;
        }
        let verb = if labels.len() == 1 { "its only field is" } else { "its fields are" };
        error.note(format!("{verb} {}", list(labels.iter().map(|label| format!("`{label}`")))))
    }

    pub(super) fn no_common_type(&mut self, [first, second]: [Typed; 2]) -> Diagnostic {
        let error = Diagnostic::error("E0206", "these have no common type")
            .primary(second.0, format!("this is {}", self.show(second.1)))
            .secondary(first.0, format!("this is {}", self.show(first.1)))
            .note("among branches or elements, one type must be a supertype of all the others");
        let fault = self
            .types
            .subtype_failure(second.1, first.1)
            .filter(|fault| fault.path.labels().next().is_some());
        match (first.1, second.1, fault) {
            (Type::INT, Type::DOUBLE, _) => self.hint_int_for_double(error, Some(first.0)),
            (Type::DOUBLE, Type::INT, _) => self.hint_int_for_double(error, Some(second.0)),
            (_, _, Some(fault)) => (error.note(format!("in the second, {}", self.fault(&fault))))
                .hint("say which type is meant, with an annotation or a declared result"),
            _ => {
                let union = self.types.intern(TypeKind::Or(first.1, second.1));
                error.hint(format!(
                    "if both are meant, say so with an annotation or a declared result: {}",
                    self.completed(first.1, second.1).unwrap_or_else(|| self.show(union))
                ))
            }
        }
    }

    /// `Result A E` for `Result A Bot` and `Result Bot E`, and likewise for any other alias.
    fn completed(&self, first: Type, second: Type) -> Option<String> {
        let (first, second) = (self.types.alias(first)?, self.types.alias(second)?);
        let arguments = first.arguments.iter().zip(&second.arguments).map(|pair| match pair {
            (&Type::BOT, &known) | (&known, &Type::BOT) => Some(known),
            (&a, &b) => (a == b).then_some(a),
        });
        let shown = arguments.map(|ty| Some(self.types.display_atom(ty?, super::TYPE_WIDTH)));
        let shown = shown.collect::<Option<Vec<String>>>()?;
        (first.name == second.name && first.sorts.is_empty() && !shown.is_empty())
            .then(|| format!("`{} {}`", first.name, shown.join(" ")))
    }

    pub(super) fn untyped_parameter(&self, name: Ident, wanted: Option<Type>) -> Diagnostic {
        let error =
            Diagnostic::error("E0207", format!("the parameter `{}` needs a type", name.name));
        let follows_let_rec = self.text[..name.span.start as usize].trim_end().ends_with("let rec");
        match wanted {
            None if follows_let_rec => (error.primary(name.span, "this is a parameter of `rec`"))
                .hint("`letrec` is one word: `letrec f (n: Int) : Int = …`"),
            Some(ty) => (error.primary(
                name.span,
                format!("its type is {}, which no argument decides", self.show(ty)),
            ))
            .hint(format!(
                "write `({}: T)`, or give the call its type arguments with `@`",
                name.name
            )),
            None => (error.primary(name.span, "nothing here says what it is"))
                .note("a parameter can go without a type only where a function type is expected")
                .hint(format!("write `({}: T)`", name.name)),
        }
    }

    pub(super) fn not_in_signature(
        &mut self,
        label: Ident,
        signature: Type,
        similar: Option<Name>,
    ) -> Diagnostic {
        let error = Diagnostic::error(
            "E0208",
            format!("`{}` is not in the signature, so its parameters have no types", label.name),
        )
        .primary(label.span, format!("not in {}", self.show(signature)));
        match similar {
            Some(_) => suggest(error, label, similar),
            None => self
                .note_fields(error, signature)
                .hint("add it to the signature, or write its parameters as `(x: T)`"),
        }
    }

    pub(super) fn unsolved(
        &self,
        (head, ty): Typed,
        call: Span,
        unsolved: &[Name],
        solutions: &[Option<Type>],
    ) -> Diagnostic {
        let names = list(unsolved.iter().map(|name| format!("`{name}`")));
        let noun = if unsolved.len() == 1 { "argument" } else { "arguments" };
        let last = solutions.iter().rposition(Option::is_none).map_or(0, |at| at + 1);
        let written = solutions[..last].iter().map(|solution| match solution {
            Some(ty) => format!(" @{}", self.types.display_atom(*ty, TYPE_WIDTH)),
            None => " @T".to_owned(),
        });
        let function = self.quote_or(head, "`f`");
        Diagnostic::error("E0209", format!("cannot infer the type {noun} {names}"))
            .primary(call, "neither the arguments nor the context decide")
            .note(format!("the function is {}", self.show(ty)))
            .hint(format!(
                "write `{}{} …`, or annotate the result",
                function.trim_matches('`'),
                written.collect::<String>()
            ))
    }

    pub(super) fn not_recursive(&mut self, span: Span, ty: Type) -> Diagnostic {
        let error =
            Diagnostic::error("E0210", format!("{} is not a recursive type", self.show(ty)))
                .primary(span, "only a `fix` type or an interface can be folded or unfolded");
        if self.types.index(ty).with_shape(Shape::Rec).is_empty() {
            return error;
        }
        error.hint("it is an intersection with recursive parts: an annotation `(… : T)` folds each of them, and a projection unfolds them")
    }

    pub(super) fn missing_cases(
        &self,
        (span, subject): Typed,
        missing: &[Type],
        last: Span,
    ) -> Diagnostic {
        let error = Diagnostic::error(
            "E0211",
            format!(
                "this `switch` has no case for {}",
                list(missing.iter().map(|&ty| self.show(ty)))
            ),
        )
        .primary(span, format!("this is {}", self.show(subject)));
        let cases: Option<String> = missing
            .iter()
            .map(|&ty| Some(format!(" case {} => undefined", self.spell(ty)?)))
            .collect();
        let error = error.hint("add a case for each, or `case Top => …` for all that are left");
        // A case after a last one that ends in a `switch` of its own would join that.
        match cases.filter(|_| !self.source(last).contains("switch")) {
            Some(cases) => error.fix("add the missing cases", [Edit::insert(last.end, cases)]),
            None => error,
        }
    }

    pub(super) fn needs_default(&self, rest: Span, fields: &[(Name, Type)]) -> Diagnostic {
        let names = list(fields.iter().map(|field| format!("`{}`", field.0)));
        let message = format!("`..` would bind {}, which a caller may leave out", names);
        let example = fields.first().map(|&(name, ty)| {
            format!("`{{ {name} = …; .. }}`, with a value of type {}", self.show(ty))
        });
        Diagnostic::error("E0212", message)
            .primary(rest, format!("{} without a default", count(fields.len(), "optional field")))
            .hint(format!("give a default: {}", example.unwrap_or_default()))
    }
}

pub fn rest_without_type(span: Span) -> Diagnostic {
    Diagnostic::error("E0207", "`..` needs an expected type")
        .primary(span, "nothing here says which fields remain")
        .hint("name each field with its type, as in `{ x: Int; y: Int }`")
}

pub fn commas(misuse: &MisusedComma, is_fatal: bool) -> Diagnostic {
    let place = misuse.commas.first().copied().unwrap_or_default();
    let Some(group) = misuse.parentheses else {
        let edits: Vec<Edit> =
            misuse.commas.iter().map(|&comma| Edit::replace(comma, ";")).collect();
        return Diagnostic::error("E0214", "the elements of an array are separated by `;`")
            .primary(place, "this merges two values into one element, and they overlap")
            .fix("write `;` for each `,`", edits);
    };
    let message = "arguments are separated by spaces, not by `,`";
    let diagnostic = if is_fatal {
        Diagnostic::error("E0214", message)
    } else {
        Diagnostic::warning("W0204", message)
    };
    let mut edits = Vec::new();
    let mut from = group.start;
    for &(operand, is_atom) in &misuse.operands {
        let space = if from == group.start && !misuse.is_adjacent { "" } else { " " };
        let (open, close) = if is_atom { ("", "") } else { ("(", ")") };
        edits.push(Edit::replace(Span::new(from, operand.start), format!("{space}{open}")));
        edits.extend((!is_atom).then(|| Edit::insert(operand.end, close)));
        from = operand.end;
    }
    edits.push(Edit::replace(Span::new(from, group.end), ""));
    (diagnostic.primary(place, "this merges two values into one argument"))
        .hint("write `f x y` instead of `f(x, y)`")
        .fix("pass the arguments one by one", edits)
}
