//! Messages about patterns, and the arms of a `match`.

use super::problem::Typed;
use super::suggestions::similar;
use super::{Reporter, count, list, suggest};
use crate::check::matching::Value;
use crate::check::matching::missing::{Example, MOST_EXAMPLES};
use crate::check::matching::tree::MOST_TESTS;
use crate::diagnostic::{Diagnostic, Edit};
use crate::syntax::ast::{Ident, Pat, PatKind};
use crate::types::{Shape, Type};
use crate::{Name, Span};

pub enum PatternProblem {
    /// `last` is the last arm, and `inner` a match without parentheses that it ends in.
    MissingArms {
        subject: Typed,
        missing: Vec<Example>,
        last: Span,
        inner: Option<Span>,
        has_guard: bool,
    },
    /// The arm with the pattern `stray` was meant to follow the match `inner`, not to be part of it.
    Swallowed {
        inner: Span,
        stray: Span,
    },
    Impossible {
        pattern: Span,
        sought: Sought,
        ty: Type,
    },
    BoundTwice {
        name: Ident,
        first: Span,
    },
    /// The other `side` of a `|` lacks the name.
    OneSided {
        name: Ident,
        side: Span,
    },
    Refutable {
        pattern: Span,
        missing: Vec<Example>,
        is_let: bool,
    },
    PartOfAlternative {
        pattern: Span,
        alternative: Type,
    },
    /// What a `let … <-` leaves does not fit what is expected of it.
    PassedOn {
        value: Span,
        found: Type,
        expected: Type,
    },
    TooLarge(Span),
    Unreached {
        pattern: Span,
    },
}

/// What a pattern looks for.
pub enum Sought {
    /// `tuple` is the length of its one field, if that is a tuple.
    Tag {
        tag: Ident,
        fields: usize,
        tuple: Option<usize>,
    },
    Labels(Vec<Ident>),
    Tuple(usize),
    Kind(&'static str),
    Other,
}

impl Sought {
    pub fn by(pattern: &Pat) -> Sought {
        let kind = Sought::Kind;
        match &pattern.kind {
            PatKind::Tag { tag, fields, .. } => {
                let tuple = match &fields[..] {
                    [Pat { kind: PatKind::Tuple(components), .. }] => Some(components.len()),
                    _ => None,
                };
                Sought::Tag { tag: *tag, fields: fields.len(), tuple }
            }
            PatKind::Record(fields) => Sought::Labels(fields.iter().map(|it| it.label).collect()),
            PatKind::Int(_) => kind("an `Int`"),
            PatKind::Double(_) => kind("a `Double`"),
            PatKind::String(_) => kind("a `String`"),
            PatKind::Bool(_) => kind("a `Bool`"),
            PatKind::Unit => kind("`()`"),
            PatKind::Array { .. } => kind("an array"),
            PatKind::Tuple(components) => Sought::Tuple(components.len()),
            PatKind::Wildcard
            | PatKind::Var(_)
            | PatKind::Typed(..)
            | PatKind::Or(_)
            | PatKind::As(..)
            | PatKind::Paren(_)
            | PatKind::Error => Sought::Other,
        }
    }
}

/// How many missing values a message shows.
const SHOWN_EXAMPLES: usize = 4;

impl Reporter<'_> {
    pub(super) fn pattern_problem(&mut self, problem: PatternProblem) -> Diagnostic {
        match problem {
            PatternProblem::MissingArms { subject, missing, last, inner, has_guard } => {
                let error = Diagnostic::error("E0701", format!("this `match` has no arm for {}", self.examples(&missing)))
                    .primary(subject.0, format!("this is {}", self.show(subject.1)));
                let error = if has_guard { error.note("an arm with a guard does not count, since the guard may be false") } else { error };
                self.add_arms(error, &missing, last, inner)
            }
            PatternProblem::Swallowed { inner, stray } => {
                Diagnostic::error("E0701", "an inner `match` takes the arms that were meant for the outer one")
                    .primary(stray, "this arm belongs to the inner `match`")
                    .secondary(Span::new(inner.start, inner.start + "match".len() as u32), "the inner `match`")
                    .note("an arm reaches as far to the right as it can, and indentation means nothing")
                    .hint("put the inner `match` in parentheses")
                    .fix("add parentheses", [Edit::insert(inner.start, "("), Edit::insert(inner.end, ")")])
            }
            PatternProblem::Impossible { pattern, sought, ty } => self.impossible(pattern, sought, ty),
            PatternProblem::BoundTwice { name, first } => {
                Diagnostic::error("E0704", format!("`{}` is bound twice in one pattern", name.name))
                    .primary(name.span, "bound again here")
                    .secondary(first, "first bound here")
                    .hint("to ask for equal values, give them two names and add a guard: `if a == b`")
            }
            PatternProblem::OneSided { name, side } => {
                Diagnostic::error("E0704", format!("`{}` is bound on only one side of a `|`", name.name))
                    .primary(side, format!("this side does not bind `{}`", name.name))
                    .secondary(name.span, "it is bound here")
                    .hint("bind the same names on both sides, or make them separate arms")
            }
            PatternProblem::Refutable { pattern, missing, is_let } => {
                let (place, hint) = match is_let {
                    true => ("after `let`", "use `match`, or `let … <- …` to pass the other alternatives on"),
                    false => ("in a parameter", "give the parameter a name, and use `match` on it"),
                };
                Diagnostic::error("E0705", format!("a pattern {place} must match every value"))
                    .primary(pattern, format!("this does not match {}", self.examples(&missing)))
                    .hint(hint)
            }
            PatternProblem::PartOfAlternative { pattern, alternative } => {
                Diagnostic::error("E0706", "the pattern of `let … <-` must take whole alternatives")
                    .primary(pattern, format!("this matches only some values of {}", self.show(alternative)))
                    .note("what the pattern leaves is passed on, so it needs a type of its own")
                    .hint("use `match`")
            }
            PatternProblem::PassedOn { value, found, expected } => {
                Diagnostic::error("E0706", format!("what this `let … <-` passes on does not fit {}", self.show(expected)))
                    .primary(value, format!("this may be {}, which the pattern does not match", self.show(found)))
                    .note("a value that does not match becomes the value of the whole `let`")
                    .hint("use `match` to say what it should become instead")
            }
            PatternProblem::TooLarge(span) => Diagnostic::error("E0707", "these patterns are too complex to check")
                .primary(span, "the patterns for this value")
                .note(format!("one `match` may make up to {MOST_TESTS} different tests, and finding them may take only so long"))
                .hint("split it into several matches, each on one part of the value"),
            PatternProblem::Unreached { pattern } => Diagnostic::warning("W0701", "this arm is never reached")
                .primary(pattern, "the arms above take every value that this matches"),
        }
    }

    fn impossible(&mut self, pattern: Span, sought: Sought, ty: Type) -> Diagnostic {
        let error =
            Diagnostic::error("E0702", format!("this pattern cannot match {}", self.show(ty)));
        match sought {
            Sought::Tag { tag, fields, tuple } => self.wrong_tag(pattern, (tag, fields, tuple), ty),
            Sought::Labels(labels) => {
                let own = self.labels_in(ty);
                match labels.into_iter().find(|label| !own.contains(&label.name)) {
                    Some(label) => {
                        let error =
                            error.primary(label.span, format!("it has no field `{}`", label.name));
                        suggest(error, label, similar(label.name, own))
                    }
                    None => error.primary(pattern, "no alternative has all of these fields"),
                }
            }
            Sought::Tuple(length) => {
                let error = error.primary(pattern, format!("this matches a tuple of {length}"));
                let parts = self.types.parts(ty);
                let is_merge = parts.len() == length
                    && parts.iter().all(|&part| self.types.as_component(part).is_none());
                if is_merge { super::tuples::with_tuple_hint(error) } else { error }
            }
            Sought::Kind(kind) => error.primary(pattern, format!("this matches {kind}")),
            Sought::Other => error.primary(pattern, "no value of that type has this form"),
        }
    }

    fn wrong_tag(
        &mut self,
        pattern: Span,
        (tag, given, tuple): (Ident, usize, Option<usize>),
        ty: Type,
    ) -> Diagnostic {
        let mut tags: Vec<(Name, usize)> =
            self.types.tags_in(ty).into_iter().map(|(name, fields)| (name, fields.len())).collect();
        let (labels, has_unit) = (self.labels_in(ty), self.types.is_subtype(Type::UNIT, ty));
        let has = |label| labels.contains(&Name::new(label));
        let implied = [
            ("Some", 1, has("value") && has_unit),
            ("None", 0, has_unit),
            ("Ok", 1, has("value") && !has_unit),
            ("Err", 1, has("error")),
        ];
        tags.extend(implied.iter().filter(|it| it.2).map(|it| (Name::new(it.0), it.1)));
        let name = tag.name;
        if let Some(&(_, takes)) = tags.iter().find(|own| own.0 == name) {
            let error =
                Diagnostic::error("E0703", format!("`{name}` has {}", count(takes, "field")))
                    .primary(pattern, format!("this pattern has {}", count(given, "field")));
            let shape = format!("{name}{}", " _".repeat(takes));
            return match given {
                _ if tuple == Some(takes) => error
                    .hint(format!("its fields follow it one by one, not as a tuple: `{shape}`")),
                0 => error.hint(format!("write `{shape}`, in parentheses if it is itself a field")),
                _ if given > takes && takes > 0 => error.hint(format!(
                    "write `{shape}`; a field that has fields of its own needs parentheses"
                )),
                _ => error.hint(format!("write `{shape}`")),
            };
        }
        let error = Diagnostic::error("E0702", format!("{} has no tag `{name}`", self.show(ty)))
            .primary(tag.span, "nothing of that type matches this");
        let spelling = match (name.as_str(), ty) {
            ("True", Type::BOOL) => Some(Name::new("true")),
            ("False", Type::BOOL) => Some(Name::new("false")),
            _ => similar(name, tags.iter().map(|own| own.0)),
        };
        match spelling {
            None if !tags.is_empty() => error
                .note(format!("it has {}", list(tags.iter().map(|own| format!("`{}`", own.0))))),
            _ => suggest(error, tag, spelling),
        }
    }

    /// The labels of any alternative.
    fn labels_in(&mut self, ty: Type) -> Vec<Name> {
        let forms = self.types.forms(ty);
        let label = |part| {
            if let Shape::Record(label) = self.types.shape(part) { Some(label) } else { None }
        };
        forms.into_iter().filter_map(label).collect()
    }

    fn add_arms(
        &self,
        error: Diagnostic,
        missing: &[Example],
        last: Span,
        inner: Option<Span>,
    ) -> Diagnostic {
        let line = self.text[..last.start as usize].rsplit(['\n', '\r']).next().unwrap_or_default();
        let line_end = if self.text.contains("\r\n") { "\r\n" } else { "\n" };
        let lead =
            if line.trim().is_empty() { format!("{line_end}{line}") } else { " ".to_owned() };
        let mut patterns: Vec<String> =
            missing.iter().map(|it| self.example(it, false, false)).collect();
        if missing.len() >= MOST_EXAMPLES || patterns.iter().any(|text| text.contains('…')) {
            patterns = vec!["_".to_owned()];
        }
        patterns.dedup();
        let arms: String =
            patterns.iter().map(|text| format!("{lead}| {text} => undefined")).collect();
        let edits = match inner {
            Some(inner) => {
                vec![Edit::insert(inner.start, "("), Edit::insert(last.end, format!("){arms}"))]
            }
            None => vec![Edit::insert(last.end, arms)],
        };
        error.fix(
            if patterns.len() == 1 { "add the missing arm" } else { "add the missing arms" },
            edits,
        )
    }

    fn examples(&self, missing: &[Example]) -> String {
        let shown = missing.iter().take(SHOWN_EXAMPLES);
        let mut texts: Vec<String> =
            shown.map(|it| format!("`{}`", self.example(it, true, false))).collect();
        texts.dedup();
        texts.extend((missing.len() > SHOWN_EXAMPLES).then(|| "others".to_owned()));
        list(texts)
    }

    /// With `is_concrete`, a number or string that no arm names is shown by one such, and not as `_`.
    fn example(&self, example: &Example, is_concrete: bool, is_field: bool) -> String {
        let inner = |example| self.example(example, is_concrete, false);
        let bracket =
            |text: String, needs: bool| if needs && is_field { format!("({text})") } else { text };
        match example {
            Example::Unnamed(value) if is_concrete => literal(*value),
            Example::Anything | Example::Unnamed(_) => "_".to_owned(),
            Example::Literal(value) => bracket(literal(*value), literal(*value).starts_with('-')),
            Example::Unit => "()".to_owned(),
            Example::Tag(name, fields) => {
                let written = fields
                    .iter()
                    .map(|field| format!(" {}", self.example(field, is_concrete, true)));
                bracket(format!("{name}{}", written.collect::<String>()), !fields.is_empty())
            }
            Example::Tuple(all) => {
                format!("({})", all.iter().map(inner).collect::<Vec<_>>().join("; "))
            }
            Example::Record(fields) => {
                let fields =
                    fields.iter().map(|(label, field)| format!("{label} = {}", inner(field)));
                format!("{{ {} }}", fields.collect::<Vec<_>>().join("; "))
            }
            Example::Array { elements, or_more } => {
                let all = elements.iter().map(inner).chain(or_more.then(|| "..".to_owned()));
                format!("[{}]", all.collect::<Vec<_>>().join("; "))
            }
            Example::OfType(ty) => {
                format!("(_ : {})", self.types.display_within(*ty, super::TYPE_WIDTH))
            }
        }
    }
}

fn literal(value: Value) -> String {
    match value {
        Value::Int(value) => value.to_string(),
        Value::Double(bits) => format!("{:?}", f64::from_bits(bits)),
        Value::String(text) => format!("{:?}", text.as_str()).replace("\\0", "\\u{0}"),
        Value::Bool(value) => value.to_string(),
        Value::Alternative(_) => "_".to_owned(),
    }
}
