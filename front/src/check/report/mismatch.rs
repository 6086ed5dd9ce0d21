//! Messages about a failed subtyping. They show the one part that does not fit.

use super::problem::{Reason, Typed};
use super::suggestions::similar;
use super::{Reporter, TYPE_WIDTH, list};
use crate::diagnostic::{Diagnostic, Edit};
use crate::syntax::ast::BinaryOp;
use crate::types::{Mismatch, MismatchKind, Path, Shape, Step, Type, TypeKind};
use crate::{Name, Span};

impl Reporter<'_> {
    pub(super) fn mismatch(
        &mut self,
        (span, found): Typed,
        place: Span,
        expected: Type,
        named: Type,
        reason: Reason,
    ) -> Diagnostic {
        let faults = self.types.missing_parts(found, expected);
        let whole =
            Mismatch { path: Path::default(), found, expected, kind: MismatchKind::Different };
        let is_record = self
            .types
            .parts(found)
            .iter()
            .any(|&part| matches!(self.types.shape(part), Shape::Record(_)));
        let lacks_only = faults.iter().all(|fault| fault.kind == MismatchKind::MissingField);
        let is_shallow = |fault: &&Mismatch| fault.path.0.len() <= usize::from(lacks_only);
        let mut error = match faults.first() {
            Some(first)
                if lacks_only && (is_record || found == Type::TOP || !is_shallow(&first)) =>
            {
                let members = list(self.members(&faults, true));
                let what =
                    if faults.len() == 1 { "a field is missing" } else { "fields are missing" };
                let error = Diagnostic::error("E0201", what)
                    .primary(place, format!("this lacks {members}"));
                self.hint_misspelt_field(error, first, expected)
            }
            Some(first)
                if !first.path.0.is_empty() && !is_shallow(&first)
                    || first.kind != MismatchKind::Different && !lacks_only =>
            {
                let error = Diagnostic::error("E0201", "mismatched types")
                    .primary(place, self.fault(first));
                self.hint_conversion(self.with_whole_types(error, found, named), first, None)
            }
            _ => {
                let label = format!("expected {}, found {}", self.show(named), self.show(found));
                let error = Diagnostic::error("E0201", "mismatched types").primary(span, label);
                self.hint_conversion(error, &whole, Some(span))
            }
        };
        if named != expected && is_record {
            error = error.note(format!(
                "{} is recursive, so the value is compared with its unfolding",
                self.show(named)
            ));
        }
        self.with_reason(error, reason, named)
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
        }
    }

    /// Names a field that is there but not asked for, and is spelt much like the missing one.
    pub(super) fn hint_misspelt_field(
        &mut self,
        error: Diagnostic,
        fault: &Mismatch,
        expected: Type,
    ) -> Diagnostic {
        let Some(wanted) = fault.path.labels().last() else { return error };
        let mut spare = self.field_labels(fault.found);
        spare.retain(|&label| self.types.field(expected, label).is_none());
        match similar(wanted, spare) {
            Some(own) => error.hint(format!("there is a field `{own}`; should it be `{wanted}`?")),
            None => error,
        }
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
        if fault.kind != MismatchKind::Different {
            return error;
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
(TypeKind::Or(..), _) => error.hint("this is a union: `switch` tells its alternatives apart"),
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
        let Some(misfit) = own.find(|&ty| !self.types.is_subtype(ty, union)) else { return error };
        let error = if misfit == found {
            error
        } else {
            error.note(format!("the alternative {} fits none of those expected", self.show(misfit)))
        };
        let labels = self.field_labels(misfit);
        let nearest =
            self.types.distinct_alternatives(union).into_iter().find(|&other| {
                labels.iter().any(|&label| self.types.field(other, label).is_some())
            });
        match nearest.and_then(|other| Some((other, self.types.subtype_failure(misfit, other)?))) {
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

    /// The labels of the record parts of a type.
    pub(super) fn field_labels(&mut self, ty: Type) -> Vec<Name> {
        let label = |(shape, _)| if let Shape::Record(label) = shape { Some(label) } else { None };
        self.types.index(ty).groups().filter_map(label).collect()
    }
}
