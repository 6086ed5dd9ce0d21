//! Messages about a failed subtyping. They show the one part that does not fit.

use super::problem::{Reason, Typed};
use super::suggestions::similar;
use super::{Reporter, TYPE_WIDTH, list};
use crate::diagnostic::{Diagnostic, Edit};
use crate::syntax::ast::BinaryOp;
use crate::types::{Mismatch, MismatchKind, Path, Shape, Step, Type, TypeKind};
use crate::{Name, Span};

/// Past this many bytes a list of members is cut short.
const LIST_WIDTH: usize = 110;

/// A [`list`] of the first few items, and a count of the others.
pub(super) fn short_list(mut items: Vec<String>) -> String {
    let mut width = 0;
    let has_room = |item: &&String| {
        width += item.len() + ", ".len();
        width <= LIST_WIDTH / 2
    };
    let shown = items.iter().take_while(has_room).count().max(1);
    if shown + 1 < items.len() {
        let others = items.split_off(shown).len();
        items.push(format!("{others} more"));
    }
    list(items)
}

impl Reporter<'_> {
    pub(super) fn mismatch(
        &mut self,
        (span, found): Typed,
        place: Span,
        expected: Type,
        reason: Reason,
    ) -> Diagnostic {
        let faults = self.types.unconverted_parts(found, expected);
        let whole =
            Mismatch { path: Path::default(), found, expected, kind: MismatchKind::Different };
        let is_record = !self.types.labels(found).is_empty();
        let lacks_only = faults.iter().all(|fault| fault.kind == MismatchKind::MissingField);
        let is_shallow = |fault: &&Mismatch| fault.path.0.len() <= usize::from(lacks_only);
        let error = match faults.first() {
            Some(first)
                if lacks_only && (is_record || found == Type::TOP || !is_shallow(&first)) =>
            {
                let members = self.member_list(&faults);
                let what =
                    if faults.len() == 1 { "a field is missing" } else { "fields are missing" };
                let error = Diagnostic::error("E0201", what)
                    .primary(place, format!("this lacks {members}"));
                self.hint_missing_field(error, first, expected, Some(place))
            }
            Some(first)
                if !first.path.0.is_empty() && !is_shallow(&first)
                    || first.kind != MismatchKind::Different && !lacks_only =>
            {
                let error = Diagnostic::error("E0201", "mismatched types")
                    .primary(place, self.fault(first));
                self.hint_conversion(self.with_whole_types(error, found, expected), first, None)
            }
            _ => {
                let label = format!("expected {}, found {}", self.show(expected), self.show(found));
                let error = Diagnostic::error("E0201", "mismatched types").primary(span, label);
                self.hint_conversion(error, &whole, Some(span))
            }
        };
        self.with_reason(error, reason, expected)
    }

    fn with_whole_types(&self, error: Diagnostic, found: Type, expected: Type) -> Diagnostic {
        let [found, expected] = [found, expected].map(|ty| self.show(ty));
        if found.contains('…') || expected.contains('…') {
            return error;
        }
        error.note(format!("expected {expected}\n         found {found}"))
    }

    fn with_reason(&self, error: Diagnostic, reason: Reason, expected: Type) -> Diagnostic {
        match reason {
            Reason::Annotation(span) => error.secondary(span, "expected because of this"),
            Reason::Declared(span) => error.secondary(span, "the declared type"),
            Reason::Argument(span) if error.span().is_some_and(|own| own.start < span.end) => error,
            Reason::Argument(span) => error.secondary(span, "in an argument of this"),
            Reason::Assigned(span) => {
                error.secondary(span, format!("this cell holds {}", self.show(expected)))
            }
            Reason::Forwarded(span) => error.secondary(span, "it is the self of this trait"),
            Reason::Default(name) => error
                .secondary(name.span, "a default has the type that the signature gives its field"),
            Reason::Kept => error
                .note("an interface that loses a field is unfolded, and its other fields are kept"),
            Reason::Operand(BinaryOp::Index) => error.note("an index is an `Int`"),
            Reason::Operand(op) => error.note(format!("`{}` works on `Bool`", op.symbol())),
            Reason::Condition => {
                error.note("a condition is a `Bool`; nothing else counts as true or false")
            }
            Reason::Sequence => error
                .note("the left of `>>` must have type `()`")
                .hint("to drop a result, write `ignore (…)`"),
        }
    }

    /// `Add(…).eval : Int`, in backticks.
    pub(super) fn member(&self, path: &Path, ty: Type) -> String {
        match path.to_string() {
            path if path.is_empty() => self.show(ty),
            path => format!("`{path} : {}`", self.types.display_within(ty, TYPE_WIDTH / 2)),
        }
    }

    /// The members at fault, with their types if there is room for those.
    pub(super) fn member_list(&self, faults: &[Mismatch]) -> String {
        let typed = list(self.members(faults, true));
        if typed.len() <= LIST_WIDTH { typed } else { short_list(self.members(faults, false)) }
    }

    /// The members at fault, with their types if `typed`. A method that many constructors lack is
    /// named once.
    pub(super) fn members<'m>(
        &self,
        faults: impl IntoIterator<Item = &'m Mismatch>,
        typed: bool,
    ) -> Vec<String> {
        let mut groups: Vec<(Option<Name>, Vec<&Mismatch>)> = Vec::new();
        for fault in faults {
            let method = match fault.path.labels().collect::<Vec<Name>>()[..] {
                [constructor, method] if constructor.as_str().starts_with(char::is_uppercase) => {
                    Some(method)
                }
                _ => None,
            };
            match groups.iter_mut().find(|group| method.is_some() && group.0 == method) {
                Some(group) => group.1.push(fault),
                None => groups.push((method, vec![fault])),
            }
        }
        let name = |path: &Path, ty| match path.labels().next() {
            Some(_) if !typed => format!("`{path}`"),
            _ => self.member(path, ty),
        };
        let mut members = Vec::new();
        for (method, faults) in groups {
            match (method, faults[0].path.labels().next()) {
                (Some(method), Some(first)) if faults.len() > 3 => {
                    let method = name(&Path(vec![Step::Field(method)]), faults[0].expected);
                    members.push(format!(
                        "{method} for `{first}` and {} other constructors",
                        faults.len() - 1
                    ));
                }
                _ => members.extend(faults.iter().map(|fault| name(&fault.path, fault.expected))),
            }
        }
        members.dedup();
        members
    }

    /// One reason why a type does not fit, as a clause.
    pub(super) fn fault(&self, fault: &Mismatch) -> String {
        let (found, expected) = (self.show(fault.found), self.show(fault.expected));
        let subject = match (fault.path.labels().next(), fault.path.0.last()) {
            (Some(_), _) => format!("`{}`", fault.path),
            (None, Some(Step::Call)) => "the result".to_owned(),
            (None, Some(Step::Output)) => "the object".to_owned(),
            (None, Some(Step::Element)) => "an element".to_owned(),
            (None, _) => "this".to_owned(),
        };
        match fault.kind {
            MismatchKind::MissingField => {
                format!("{} is missing", self.member(&fault.path, fault.expected))
            }
            MismatchKind::Different => format!("{subject} is {found}, but {expected} is expected"),
            MismatchKind::Parameter => {
                format!("{subject} takes {found}, but would be given {expected}")
            }
            MismatchKind::Requirement => {
                format!("{subject} needs a self of type {found}, but would be given {expected}")
            }
            MismatchKind::Constraint => format!(
                "the type parameter of {subject} must be disjoint from {found}, but is only known to be from {expected}"
            ),
            MismatchKind::NegativeRecursion => format!(
                "{found} is not {expected}: a recursive type that occurs in its own parameters cannot gain or lose parts"
            ),
            MismatchKind::Contested => format!("{expected} lies inside two interfaces of {found}"),
            MismatchKind::Endless => format!(
                "{found} would have to be unfolded and folded into {expected} at every depth, without end"
            ),
        }
    }

    /// The likely cause of a missing field. `place` is where the value that lacks it is written.
    pub(super) fn hint_missing_field(
        &mut self,
        error: Diagnostic,
        fault: &Mismatch,
        expected: Type,
        place: Option<Span>,
    ) -> Diagnostic {
        let Some(wanted) = fault.path.labels().last() else { return error };
        if let Some(label) = self.false_constructor(fault, place) {
            return explain_false_constructor(error, label, wanted);
        }
        let error = self.note_extension(error, fault.found, wanted);
        if !error.hints.is_empty() {
            return error;
        }
        let mut spare = self.types.labels(fault.found);
        let asked = self.types.labels(expected);
        spare.retain(|label| !asked.contains(label));
        match similar(wanted, spare) {
            Some(own) => error.hint(format!("there is a field `{own}`; should it be `{wanted}`?")),
            None => error,
        }
    }

    /// The label of a method pattern that is not capitalised, if the trait that the pattern makes is
    /// the reason that a field seems to be missing.
    pub(super) fn false_constructor(
        &mut self,
        fault: &Mismatch,
        place: Option<Span>,
    ) -> Option<Name> {
        let labels: Vec<Name> = fault.path.labels().collect();
        let [.., label, method] = labels[..] else { return None };
        let is_pattern =
            self.source(place?).trim_start_matches("override").trim_start().starts_with(['(', '[']);
        let makes_trait = self.types.parts(fault.found).iter().any(|&part| {
            matches!(self.types.kind(part).clone(), TypeKind::Trait(_, output) if self.types.labels(output).contains(&method))
        });
        (is_pattern && makes_trait && label.as_str().starts_with(char::is_lowercase))
            .then_some(label)
    }

    /// Explains a field that `N` lacks inside `interface N extends B`, because it is one of `B`.
    pub(super) fn note_extension(
        &mut self,
        error: Diagnostic,
        ty: Type,
        label: Name,
    ) -> Diagnostic {
        for &own in self.types.index(ty).with_shape(Shape::Rec) {
            if let (Some(base), Some(name)) =
                (self.types.extended_by(own), self.types.binder_name(own))
                && self.types.labels(base).contains(&label)
            {
                let base = self.types.display_within(base, TYPE_WIDTH / 2);
                return error
                    .note(format!("inside `interface {name} extends {base}`, `{name}` has only the fields in the braces, and `{label}` is one of `{base}`"))
                    .hint(format!("write `{base} & {name}` for `{name}` there"));
            }
        }
        error
    }

    /// How to get from what was found to what was expected. `span` is the value, if it is at fault
    /// as a whole.
    pub(super) fn hint_conversion(
        &mut self,
        error: Diagnostic,
        fault: &Mismatch,
        span: Option<Span>,
    ) -> Diagnostic {
        let Mismatch { found, expected, .. } = *fault;
        match fault.kind {
            MismatchKind::Different => {}
            MismatchKind::Contested => {
                return error.hint("first cast the value to the one that you mean");
            }
            MismatchKind::Endless => {
                return error.hint("write a recursive function that converts one level");
            }
            _ => return error,
        }
        let wrap = |reporter: &Self, error: Diagnostic, prefix: &str| match span {
            Some(span) => {
                error.fix(format!("apply `{}`", prefix.trim()), reporter.prefixed(prefix, span))
            }
            None => error,
        };
        match (self.types.kind(found).clone(), self.types.kind(expected).clone()) {
            (TypeKind::Int, TypeKind::Double) => self.hint_int_for_double(error, span),
            (TypeKind::Double, TypeKind::Int) => error.hint("numbers are never converted by themselves: `math.toInt` makes an `Int` of a `Double`"),
            (TypeKind::Int | TypeKind::Double | TypeKind::Bool, TypeKind::String) => {
                wrap(self, error.hint("`toString` makes a string of it"), "toString ")
            }
            (TypeKind::Ref(content), _) if self.types.is_subtype(content, expected) => {
                wrap(self, error.hint("this is a cell; `!` reads it"), "!")
            }
            (TypeKind::Ref(_), TypeKind::Ref(content)) => error.hint(format!(
                "a cell keeps exactly the type that it was made with: make it with `ref (… : {})`",
                self.types.display_within(content, TYPE_WIDTH)
            )),
            (TypeKind::Trait(input, output), _) if self.types.is_subtype(output, expected) => {
                let error = error.hint("this is a trait; `new` makes an object of it");
                if self.types.is_subtype(output, input) { wrap(self, error, "new ") } else { error }
            }
            (TypeKind::Forall { .. }, _) if self.types.shape(expected) != Shape::Forall => {
                error.hint("this is still polymorphic: is an argument missing? Type arguments that nothing decides are written, as in `f @T`")
            }
            (TypeKind::Arrow(..), _) if self.types.shape(expected) != Shape::Function => self.hint_missing_argument(error, found),
            (_, TypeKind::Or(..)) => self.note_nearest_alternative(error, found, expected),
            _ if self.types.shape(expected) != Shape::Rec && !self.types.tags_in(found).is_empty() => {
                error.hint("this is a variant: `match` takes it apart")
            }
            (TypeKind::Or(..), _) if self.types.shape(expected) != Shape::Rec => error.hint("this is a union: `switch` tells its alternatives apart"),
            (_, TypeKind::Rec(_) | TypeKind::Group { .. }) => {
                let [found, expected] = [found, expected].map(|ty| self.types.unfold(ty).unwrap_or(ty));
                self.note_nearest_alternative(error, found, expected)
            }
            (_, TypeKind::Trait(..)) => error.hint("a trait is expected: `trait => …` makes one of an object, and `$C a b` is a constructor's trait"),
            (_, TypeKind::Bot) => error.hint("`Bot` is the element type of an empty array: give that its type, as in `([] : [Int])`"),
            (_, TypeKind::Array(element)) if self.types.is_subtype(found, element) => error.hint("an array of one element is written `[x]`"),
            _ => error,
        }
    }

    /// Compares an alternative that has no place in a union with the one that it is most like.
    fn note_nearest_alternative(
        &mut self,
        error: Diagnostic,
        found: Type,
        union: Type,
    ) -> Diagnostic {
        let mut own = self.types.distinct_alternatives(found).into_iter();
        let Some(misfit) = own.find(|&ty| !self.types.converts(ty, union)) else { return error };
        if self.types.as_tag(misfit).is_some() {
            let shape = self.types.shape(misfit);
            let mut others = self.types.distinct_alternatives(union).into_iter();
            if others.any(|other| self.types.shape(other) == shape) {
                return error;
            }
        }
        let error = if misfit == found {
            error
        } else {
            error.note(format!("the alternative {} fits none of those expected", self.show(misfit)))
        };
        let labels = self.types.labels(misfit);
        let nearest =
            self.types.distinct_alternatives(union).into_iter().find(|&other| {
                labels.iter().any(|&label| self.types.field(other, label).is_some())
            });
        match nearest.and_then(|other| Some((other, self.types.conversion_failure(misfit, other)?)))
        {
            Some((other, fault)) => {
                error.note(format!("for {}, {}", self.show(other), self.fault(&fault)))
            }
            None => error,
        }
    }

    pub(super) fn hint_int_for_double(&self, error: Diagnostic, span: Option<Span>) -> Diagnostic {
        match span {
            Some(span) if self.source(span).bytes().all(|byte| byte.is_ascii_digit()) => {
                let literal = format!("{}.0", self.source(span));
                (error.hint(format!("numbers are never converted by themselves: write `{literal}`")))
                    .fix(format!("write `{literal}`"), [Edit::insert(span.end, ".0")])
            }
            _ => error.hint("numbers are never converted by themselves: `int.toDouble` makes a `Double` of an `Int`"),
        }
    }

    pub(super) fn hint_missing_argument(&self, error: Diagnostic, function: Type) -> Diagnostic {
        match self.types.as_function(function) {
            Some((Type::UNIT, _)) => error.hint("this is a function: call it with `()`"),
            Some((param, _)) => error.hint(format!(
                "this is still a function: is an argument of type {} missing?",
                self.show(param)
            )),
            None => error,
        }
    }
}

pub(super) fn explain_false_constructor(
    error: Diagnostic,
    label: Name,
    method: Name,
) -> Diagnostic {
    let mut letters = label.as_str().chars();
    let capitalised: String =
        letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect();
    error
        .note(format!("a pattern defines a trait, and a sort stands for a trait only under a capitalised label, which `{label}` is not"))
        .hint(format!("call it `{capitalised}` in the signature too, or define a plain function: `{label} … = {{ {method} = … }}`"))
}
