//! Problems, guesses at their causes (`suggestions`, `misparses`), and their diagnostics. Every
//! word that the checker says to the user is in this folder.
//!
//! A fix is offered only where the types show that it mends the problem.

mod declarations;
mod evaluation;
mod expressions;
pub mod hiding;
mod merges;
mod mismatch;
mod misparses;
mod missing_bar;
mod names;
mod operators;
pub mod patterns;
pub mod problem;
pub mod suggestions;
mod traits;
mod tuples;
pub mod variants;
mod warnings;

use rustc_hash::{FxHashMap, FxHashSet};

use self::hiding::HidingName;
use self::problem::Problem;
use crate::diagnostic::{Diagnostic, Edit};
use crate::syntax::ast::{Ident, TypeParam};
use crate::types::{Type, TypeVar, Types};
use crate::{Name, Span};

/// Past this many bytes a type in a message is cut short.
const TYPE_WIDTH: usize = 100;
/// How many items of a list a message spells out.
const LIST_LENGTH: usize = 10;

struct Reporter<'a> {
    types: &'a mut Types,
    text: &'a str,
    type_params: &'a FxHashMap<TypeVar, &'a TypeParam>,
}

/// The diagnostics in source order. Code that is checked several times is reported once.
pub fn diagnostics(
    mut problems: Vec<Problem>,
    hiding: &[HidingName],
    types: &mut Types,
    text: &str,
    type_params: &FxHashMap<TypeVar, &TypeParam>,
) -> Vec<Diagnostic> {
    let mut ambiguous = FxHashSet::default();
    problems.retain(|problem| match problem {
        Problem::Ambiguous { name, .. } => ambiguous.insert(name.name),
        _ => true,
    });
    let mut reporter = Reporter { types, text, type_params };
    let mut diagnostics: Vec<Diagnostic> =
        problems.into_iter().map(|problem| reporter.describe(problem)).collect();
    let mut seen = FxHashSet::default();
    diagnostics.retain(|diagnostic| {
        seen.insert((diagnostic.span(), diagnostic.code.clone(), diagnostic.message.clone()))
    });
    reporter.note_hiding_names(&mut diagnostics, hiding);
    diagnostics.sort_by_key(|diagnostic| diagnostic.span().map(|span| span.start));
    diagnostics
}

impl Reporter<'_> {
    fn describe(&mut self, problem: Problem) -> Diagnostic {
        use Problem::*;
        match problem {
            Unbound { name, namespace, suggestion } => self.unbound(name, namespace, suggestion),
            NeedsSignature { name, header, is_own, has_result } => {
                self.needs_signature(name, header, is_own, has_result)
            }
            Ambiguous { name, modules } => names::ambiguous(name, modules),
            DefinedTwice { name, first } => names::defined_twice(name, first),
            NoMember { name, module, similar } => names::no_member(name, module, similar),
            CapitalisedQualifier { name, path } => names::capitalised_qualifier(name, path),
            QualifierTaken { name, first } => names::qualifier_taken(name, first),
            ModuleAsValue(name) => names::module_as_value(name),
            TypeAsValue(name) => names::type_as_value(name),
            AliasArity { span, name, takes, given } => {
                declarations::arity(span, name, takes, given)
            }
            NotAnAlias { span, head } => self.not_an_alias(span, head),
            RecursiveAlias { name, defined } => declarations::recursive_alias(name, defined),
            MissingBar { name, body } => missing_bar::missing_bar(name, body),
            InterfaceArguments { span, name } => declarations::interface_arguments(span, name),
            ForeignSignature { span, part } => self.foreign_signature(span, part),
            ForeignSymbol(span) => declarations::foreign_symbol(span),
            Variant(problem) => self.variant_problem(problem),
            Pattern(problem) => self.pattern_problem(problem),
            TooLarge { span, limit } => declarations::too_large(span, limit),

            Mismatch { span, place, found, expected, reason } => {
                let error = self.mismatch((span, found), place, expected, reason);
                self.hint_tuple_for_mismatch(error, (span, found), expected)
            }
            NotAFunction { head, extra, uncalled: Some(uncalled), .. } => {
                self.missing_parentheses(head, uncalled, extra)
            }
            NotAFunction { head, ty, part, given, extra, uncalled: None } => {
                self.not_a_function((head, ty), part, given, extra)
            }
            Commas { misuse, is_fatal } => expressions::commas(&misuse, is_fatal),
            NotPolymorphic { head, ty, argument } => self.not_polymorphic((head, ty), argument),
            NoField { label, subject, ty, similar } => self.no_field(label, (subject, ty), similar),
            UnaryOperand { op, operand } => self.unary_operand(op, operand),
            BinaryOperands { op, span, operands } => self.binary_operands(op, span, operands),
            NotARef { span, ty } => self.not_a_ref(span, ty),
            NoCommonType(sides) => self.no_common_type(sides),
            MissingElse { span, branch } => self.missing_else(span, branch),
            UntypedParameter { name, wanted } => self.untyped_parameter(name, wanted),
            NotInSignature { label, signature, similar } => {
                self.not_in_signature(label, signature, similar)
            }
            Unsolved { head, call, ty, unsolved, solutions } => {
                self.unsolved((head, ty), call, &unsolved, &solutions)
            }
            NotRecursive { span, ty } => self.not_recursive(span, ty),
            MissingCases { span, subject, missing, last } => {
                self.missing_cases((span, subject), &missing, last)
            }
            RestWithoutType(span) => expressions::rest_without_type(span),
            NeedsDefault { rest, fields } => self.needs_default(rest, &fields),
            ShowsVariable { span, ty } => self.shows_variable(span, ty),

            MergeConflict(conflict) => {
                let error = self.merge_conflict(&conflict);
                self.hint_tuple_for_conflict(error, &conflict)
            }
            FieldConflict(fields) => self.field_conflict(fields),
            BrokenConstraint { span, param, argument, constraint, is_inferred } => {
                self.broken_constraint((span, argument), param, constraint, is_inferred)
            }
            StuckDifference { span, part, subtrahend } => self.stuck(span, part, subtrahend),
            RenameConflict { to, rest, moved } => self.rename_conflict(to, rest, moved),
            UpdateAddsField { label, subject, ty, similar } => {
                self.update_adds_field(label, (subject, ty), similar)
            }
            UpdateChangesType { label, span, field, found } => {
                self.update_changes_type(label, field, (span, found))
            }
            AmbiguousField { label, holders } => self.ambiguous_field(label, holders),
            OverlappingFunctions { span, functions } => self.overlapping_functions(span, functions),

            NotATrait { span, ty, usage } => self.not_a_trait(span, ty, usage),
            UnmetRequirement { span, constructor, input, output, needs } => {
                self.unmet_requirement(span, constructor, input, output, &needs)
            }
            NotImplemented { span, signature, output, faults } => {
                self.not_implemented((span, signature), output, &faults)
            }
            InheritedConflict { field, parent, unmarked } => {
                self.inherited_conflict(field, parent, &unmarked)
            }
            SelfTooSmall { span, own, parent, required } => {
                self.self_too_small((span, own), (parent, required))
            }
            PatternsWithoutSignature(name) => traits::patterns_without_signature(name),
            DefaultWithoutSignature(span) => traits::default_without_signature(span),
            PatternArity { name, given, takes } => traits::pattern_arity(name, given, takes),

            UnusedImport { path, item } => self.unused_import(path, item),
            UnusedImportedName(name) => warnings::unused_imported_name(name),
            UnusedDefinition(name) => warnings::unused_definition(name),
            UnusedLocal(name) => warnings::unused_local(name),
            NeverEvaluated { pattern, call, definition } => {
                self.never_evaluated(pattern, call, definition)
            }
            Endless(part) => self.endless(part),
            LazyFunction { word, call } => evaluation::lazy_function(word, call),
            UnreachableCase { span, subject, folded } => {
                self.unreachable_case(span, subject, folded)
            }
            NothingToOpen { span, ty } => self.nothing_to_open(span, ty),
            NothingToRemove { label, ty, similar } => self.nothing_to_remove(label, ty, similar),
            NothingToOverride { keyword, label, has_parent, similar } => {
                self.nothing_to_override(keyword, label, has_parent, similar)
            }
            MisplacedOverride(keyword) => self.misplaced_override(keyword),
            HidesInherited { label, field, parent, interface } => {
                self.hides_inherited(label, field, (parent, interface))
            }
            IdleDefault { label, signature, is_offered } => {
                self.idle_default(label, signature, is_offered)
            }
        }
    }

    /// A type, in backticks.
    fn show(&self, ty: Type) -> String {
        format!("`{}`", self.types.display_within(ty, TYPE_WIDTH))
    }

    /// A type as source text, unless it is too long to be written out.
    fn spell(&self, ty: Type) -> Option<String> {
        Some(self.types.display_within(ty, 4 * TYPE_WIDTH))
            .filter(|text| !text.contains('…') && !self.types.has_error(ty))
    }

    fn source(&self, span: Span) -> &str {
        self.text.get(span.range()).unwrap_or_default()
    }

    /// The source in backticks if it is short, and else the given words.
    fn quote_or(&self, span: Span, words: &str) -> String {
        let source = self.source(span);
        if source.len() <= 40 && !source.contains(['\n', '\r', '`']) {
            format!("`{source}`")
        } else {
            words.to_owned()
        }
    }

    /// The edits that put a prefix before an expression, with parentheses wherever they may matter.
    fn prefixed(&self, prefix: &str, span: Span) -> Vec<Edit> {
        let is_word = self.source(span).chars().all(|c| c.is_alphanumeric() || "_'".contains(c));
        let (open, close) = if is_word { ("", ")") } else { ("(", "))") };
        vec![Edit::insert(span.start, format!("({prefix}{open}")), Edit::insert(span.end, close)]
    }
}

/// Adds a near miss, if there is one.
fn suggest(diagnostic: Diagnostic, name: Ident, similar: Option<Name>) -> Diagnostic {
    match similar {
        Some(other) => (diagnostic.hint(format!("did you mean `{other}`?")))
            .fix(format!("change it to `{other}`"), [Edit::replace(name.span, other.as_str())]),
        None => diagnostic,
    }
}

/// `a`, `a and b`, `a, b and c`, or the first few and a count of the others.
fn list(items: impl IntoIterator<Item = String>) -> String {
    let mut items: Vec<String> = items.into_iter().collect();
    if items.len() > LIST_LENGTH {
        let others = items.len() - (LIST_LENGTH - 1);
        items.truncate(LIST_LENGTH - 1);
        items.push(format!("{others} more"));
    }
    match items.split_last() {
        Some((last, before)) if !before.is_empty() => format!("{} and {last}", before.join(", ")),
        _ => items.concat(),
    }
}

/// `no sorts`, `1 sort`, `2 sorts`.
fn count(number: usize, noun: &str) -> String {
    match number {
        0 => format!("no {noun}s"),
        1 => format!("1 {noun}"),
        _ => format!("{number} {noun}s"),
    }
}
