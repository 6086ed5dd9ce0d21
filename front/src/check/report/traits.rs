//! Messages about traits: what they need, what they promise and what they inherit.

use super::mismatch::{explain_false_constructor, short_list};
use super::problem::{TraitUse, Typed};
use super::{LIST_LENGTH, Reporter, count};
use crate::Span;
use crate::diagnostic::{Diagnostic, Edit};
use crate::syntax::ast::Ident;
use crate::types::{Mismatch, MismatchKind, Shape, Type, TypeKind};

/// How many different faults a message explains.
const MOST_NOTES: usize = 3;

impl Reporter<'_> {
    pub(super) fn not_a_trait(&mut self, span: Span, ty: Type, usage: TraitUse) -> Diagnostic {
        let message = match usage {
            TraitUse::New => "`new` needs a trait".to_owned(),
            TraitUse::Inherits => "only a trait can be inherited".to_owned(),
            TraitUse::Forward => "`^` needs a trait on its left".to_owned(),
            TraitUse::Constructor(head) => {
                format!("the constructor {} does not give a trait here", self.quote_or(head, ""))
            }
            TraitUse::NewOfObject(keyword) => {
                return Diagnostic::error("E0401", "a constructor makes an object by itself")
                    .primary(keyword, "this is not needed")
                    .secondary(span, format!("this is already {}", self.show(ty)))
                    .note("`C a b` means `new ($C a b)`")
                    .fix("remove `new`", [Edit::replace(self.with_space_after(keyword), "")]);
            }
        };
        let error =
            Diagnostic::error("E0401", message).primary(span, format!("this is {}", self.show(ty)));
        let parts = self.types.parts(ty);
        let is_trait = |part: &Type| matches!(self.types.kind(*part), TypeKind::Trait(..));
        let odd = parts.iter().copied().find(|part| !is_trait(part)).unwrap_or(ty);
        let error = match parts.iter().any(is_trait) {
            true => error.note(format!("its part {} is not a trait", self.show(odd))),
            false => error,
        };
        let mut result = odd;
        while let TypeKind::Arrow(_, inner) | TypeKind::Forall { body: inner, .. } =
            *self.types.kind(result)
        {
            result = inner;
        }
        let gives_trait = is_trait(&result);
        match (self.types.shape(odd), usage) {
            (Shape::Forall, _) if gives_trait => error.hint("it still needs a type argument, written `@T`"),
            (Shape::Function, _) if gives_trait => self.hint_missing_argument(error, odd),
            (_, TraitUse::Constructor(_)) => error.hint("a capitalised name is instantiated after its arguments; `$C` is the plain value, and `(C a).m x` calls a method"),
            (Shape::Function, _) => error.hint("a function becomes a trait by a cast, as in `(f : Trait<I => O>)`"),
            (Shape::Base(Type::INT | Type::DOUBLE), TraitUse::Forward) => error.hint("`^` gives a trait its self; powers are in `import std.math;` and `import std.int;`"),
            (_, TraitUse::Inherits) if self.source(span).starts_with(char::is_uppercase) => {
                error.hint("a constructor makes an object; `$C a b` is its trait")
            }
            (Shape::Record(_) | Shape::Rec, _) => error.hint("this is an object already; `trait => …` would make a trait of it"),
            _ => error,
        }
    }

    pub(super) fn unmet_requirement(
        &mut self,
        span: Span,
        constructor: Option<Span>,
        input: Type,
        output: Type,
        needs: &[Typed],
    ) -> Diagnostic {
        let faults = self.types.unconverted_parts(output, input);
        let subject = constructor
            .map_or("this trait".to_owned(), |head| self.quote_or(head, "this constructor"));
        let message = format!("{subject} cannot be instantiated: {}", self.shortfall(&faults));
        let keyword = Span::new(span.start, span.start + "new".len() as u32);
        let mut error = Diagnostic::error("E0402", message);
        error = match constructor {
            Some(head) => {
                error.primary(head, format!("its objects need a self of type {}", self.show(input)))
            }
            None => error.primary(keyword, "an object must have all that its traits ask of `self`"),
        };
        for &(place, own) in needs {
            let faults = self.types.unconverted_parts(output, own);
            if !faults.is_empty() && error.labels.len() <= MOST_NOTES {
                let text = match faults.iter().all(is_absence) {
                    true => format!("this needs {}", self.member_list(&faults)),
                    false => format!("this needs a self of type {}", self.show(own)),
                };
                error = error.secondary(place, text);
            }
        }
        error = self.note_faults(error, &faults);
        let Some(first) = faults.iter().find(|fault| is_absence(fault)).or(faults.first()) else {
            return error;
        };
        if is_absence(first) {
            error = self.hint_missing_field(error, first, input, None);
        }
        let inside = self.types.unconverted_parts(first.expected, first.found);
        let is_endless = inside.iter().any(|fault| fault.kind == MismatchKind::Endless);
        match (first.kind, constructor) {
            _ if !error.hints.is_empty() => error,
            (MismatchKind::Parameter, _) if is_endless => error
                .note("each level of a recursive container would need its own unfold, and a conversion must be finite")
                .hint("hold the children in an array, an option, a tuple or a record"),
            (_, Some(_)) if is_absence(first) => {
                error.hint("merge the family with one that supplies the rest, as in `new a , b`")
            }
            _ if is_absence(first) => {
                error.hint("merge in a trait that supplies the rest, as in `new a , b`")
            }
            (MismatchKind::Parameter | MismatchKind::Requirement, _)
                if is_of_constructor(first) && !self.types.labels(first.found).is_empty() =>
            {
                let sort = self.types.and([first.expected, first.found]);
                error.hint(format!(
                    "ask for `self` at a sort with all that the constructors need: {}",
                    self.show(sort)
                ))
            }
            _ => error.hint("change the self type, or the definition that does not fit it"),
        }
    }

    /// A note for each kind of fault that is more than an absence. Those that differ only in their
    /// place, as the constructors of one family do, share one.
    fn note_faults(&mut self, mut error: Diagnostic, faults: &[Mismatch]) -> Diagnostic {
        let is_demand = |fault: &Mismatch| {
            matches!(fault.kind, MismatchKind::Parameter | MismatchKind::Requirement)
        };
        let mut groups: Vec<Vec<&Mismatch>> = Vec::new();
        for fault in faults.iter().filter(|fault| !is_absence(fault)) {
            let is_alike = |other: &Mismatch| {
                (other.found, other.expected) == (fault.found, fault.expected)
                    && (other.kind == fault.kind || (is_demand(other) && is_demand(fault)))
            };
            match groups.iter_mut().find(|group| is_alike(group[0])) {
                Some(group) => group.push(fault),
                None => groups.push(vec![fault]),
            }
        }
        for group in groups.iter().take(MOST_NOTES) {
            let mut note = self.fault(group[0]);
            if is_demand(group[0]) {
                let lacking = self.types.unconverted_parts(group[0].expected, group[0].found);
                if lacking.iter().all(|fault| fault.kind == MismatchKind::MissingField) {
                    note += &format!(", which lacks {}", short_list(self.members(&lacking, false)));
                }
            }
            if group.len() > 1 {
                note += &format!("; likewise {}", count(group.len() - 1, "other"));
            }
            error = error.note(note);
        }
        error
    }

    /// What is wrong with an object, in a few words.
    fn shortfall(&self, faults: &[Mismatch]) -> String {
        let names = self.members(faults, false);
        let is_one = names.len() == 1;
        let verb = match faults.iter().all(is_absence) {
            true if is_one => "is missing",
            true => "are missing",
            false if is_one => "does not fit",
            false => "do not fit",
        };
        format!("{} {verb}", short_list(names))
    }

    pub(super) fn not_implemented(
        &mut self,
        (span, signature): Typed,
        output: Type,
        faults: &[(Option<Span>, Mismatch)],
    ) -> Diagnostic {
        for (place, fault) in faults {
            if let (Some(label), Some(method)) =
                (self.false_constructor(fault, *place), fault.path.labels().last())
            {
                let message = format!(
                    "this trait does not implement {}: `{label}` is no constructor",
                    self.show(signature)
                );
                let error = Diagnostic::error("E0403", message)
                    .primary(place.unwrap_or(span), format!("this makes `{label}` give a trait"))
                    .secondary(span, format!("this asks it for a plain object with `{method}`"));
                return explain_false_constructor(error, label, method);
            }
        }
        let plain: Vec<Mismatch> = faults.iter().map(|fault| fault.1.clone()).collect();
        let message = format!(
            "this trait does not implement {}: {}",
            self.show(signature),
            self.shortfall(&plain)
        );
        let mut error = Diagnostic::error("E0403", message);
        let (missing, wrong): (Vec<&(Option<Span>, Mismatch)>, Vec<_>) =
            faults.iter().partition(|(place, fault)| {
                fault.kind == MismatchKind::MissingField || place.is_none()
            });
        for (at, (place, fault)) in wrong.iter().take(LIST_LENGTH).enumerate() {
            let (place, label) = (place.unwrap_or(span), self.fault(fault));
            error =
                if at == 0 { error.primary(place, label) } else { error.secondary(place, label) };
        }
        let absent: Vec<Mismatch> = missing.iter().map(|pair| pair.1.clone()).collect();
        let members = self.member_list(&absent);
        error = match (wrong.first(), missing.is_empty()) {
            (None, _) => error.primary(span, format!("this asks for {members}")),
            (Some(_), false) => error.secondary(span, format!("this also asks for {members}")),
            (Some(_), true) => error.secondary(span, "expected because of this"),
        };
        error = self.note_faults(error, &absent);
        match (wrong.first(), missing.first()) {
            (Some((_, fault)), _) => self.hint_conversion(error, fault, None),
            (None, Some((_, fault))) => {
                let error = self.hint_missing_field(error, fault, signature, None);
                let is_family = self
                    .types
                    .labels(output)
                    .iter()
                    .any(|label| label.as_str().starts_with(char::is_uppercase));
                match error.hints.is_empty() {
                    true if is_family => error.hint("add a pattern for each, a default pattern `_.m = …`, or `inherits` a trait that has them"),
                    true => error.hint("define it, or move it to the self type, `[self: …]`, if another trait is to supply it"),
                    false => error,
                }
            }
            (None, None) => error,
        }
    }

    pub(super) fn inherited_conflict(
        &mut self,
        (field, body): Typed,
        (parent, inherited): Typed,
        unmarked: &[Span],
    ) -> Diagnostic {
        let overlap = self.overlap(inherited, body);
        let is_open =
            [overlap.left, overlap.right].iter().any(|&ty| self.types.shape(ty) == Shape::Var);
        let verb = if is_open { "may be" } else { "is" };
        let mut error = Diagnostic::error(
            "E0404",
            format!("{} {verb} inherited, and is defined again", self.common(&overlap)),
        )
        .primary(field, "defined here")
        .secondary(parent, if is_open { "this may have it too" } else { "inherited from this" });
        if is_open {
            return self.explain_overlap(error, &overlap, inherited, body);
        }
        for &other in unmarked.iter().filter(|&&other| other.to(field) != other).take(LIST_LENGTH) {
            error = error.secondary(other, "this is inherited too");
        }
        if unmarked.is_empty() {
            let label =
                overlap.path.labels().next().map_or("l".to_owned(), |label| label.to_string());
            return error.hint(format!("remove it from the parent: `inherits … \\ {label}`"));
        }
        let edits: Vec<Edit> =
            unmarked.iter().map(|span| Edit::insert(span.start, "override ")).collect();
        error
            .hint("write `override` before it; the inherited one is still there in `super`")
            .fix("add `override`", edits)
    }

    pub(super) fn self_too_small(
        &mut self,
        (span, own): Typed,
        (parent, required): Typed,
    ) -> Diagnostic {
        let faults = self.types.unconverted_parts(own, required);
        let members = self.member_list(&faults);
        let error = Diagnostic::error(
            "E0405",
            format!("the self type does not cover the parent's: {}", self.shortfall(&faults)),
        )
        .primary(span, format!("`self` is only {}", self.show(own)))
        .secondary(parent, format!("this needs {members}"));
        let whole = self.types.and([own, required]);
        match self.spell(whole) {
            Some(text) => {
                error.fix(format!("make the self type `{text}`"), [Edit::replace(span, text)])
            }
            None => error.hint("add the parent's self type with `&`"),
        }
    }

    /// A keyword and the white space that follows it.
    pub(super) fn with_space_after(&self, keyword: Span) -> Span {
        let rest = &self.text[keyword.end as usize..];
        Span::new(keyword.start, keyword.end + (rest.len() - rest.trim_start().len()) as u32)
    }
}

/// Whether the fault is that something is not there at all.
fn is_absence(fault: &Mismatch) -> bool {
    fault.kind == MismatchKind::MissingField
        || (fault.kind == MismatchKind::Different && fault.path.0.is_empty())
}

fn is_of_constructor(fault: &Mismatch) -> bool {
    fault.path.labels().next().is_some_and(|label| label.as_str().starts_with(char::is_uppercase))
}

pub fn default_without_signature(span: Span) -> Diagnostic {
    Diagnostic::error("E0406", "a default pattern needs a signature")
        .primary(span, "nothing says which constructors this is for")
        .hint("put it in the body of a trait that `implements` a signature")
}

pub fn pattern_arity(name: Ident, given: usize, takes: usize) -> Diagnostic {
    let error = Diagnostic::error(
        "E0407",
        format!("the constructor `{}` has {}", name.name, count(takes, "parameter")),
    )
    .primary(name.span, format!("this pattern gives it {}", count(given, "parameter")));
    if given < takes {
        error.hint("name each one, or write `_` for one that is not used")
    } else {
        error.hint("the parameters of the method come after its label, as in `(C x).m y = …`")
    }
}

pub fn patterns_without_signature(name: Ident) -> Diagnostic {
    Diagnostic::error("E0207", "these patterns have no signature to give their parameters types")
        .primary(name.span, "nothing here says what this is")
        .hint(format!(
            "name one, as in `trait implements Sig<…> => …`, or write each parameter as `({}: T)`",
            name.name
        ))
}
