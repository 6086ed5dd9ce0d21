//! Everything that the checker can find wrong with a program, as data.

use super::patterns::PatternProblem;
use super::variants::VariantProblem;
use crate::check::endless::EndlessPart;
use crate::syntax::ast::{BinaryOp, Ident, UnaryOp};
use crate::types::{Mismatch, Type};
use crate::{ModuleId, Name, Span};

/// An expression and its type.
pub type Typed = (Span, Type);

pub enum Problem {
    // Names and declarations
    Unbound {
        name: Ident,
        namespace: Namespace,
        suggestion: Option<Suggestion>,
    },
    /// A definition is used in its own body or above it, where its type is not yet known.
    NeedsSignature {
        name: Ident,
        header: Span,
        is_own: bool,
        has_result: bool,
    },
    Ambiguous {
        name: Ident,
        modules: [ModuleId; 2],
    },
    DefinedTwice {
        name: Ident,
        first: Span,
    },
    NoMember {
        name: Ident,
        module: ModuleId,
        similar: Option<Name>,
    },
    CapitalisedQualifier {
        name: Ident,
        path: Span,
    },
    QualifierTaken {
        name: Ident,
        first: Span,
    },
    ModuleAsValue(Ident),
    TypeAsValue(Ident),
    /// `takes` and `given` count the sorts and then the other arguments.
    AliasArity {
        span: Span,
        name: Name,
        takes: [usize; 2],
        given: [usize; 2],
    },
    NotAnAlias {
        span: Span,
        head: Span,
    },
    RecursiveAlias {
        name: Ident,
        defined: Span,
    },
    /// The alias was meant as a variant type.
    MissingBar {
        name: Ident,
        body: Span,
    },
    InterfaceArguments {
        span: Span,
        name: Name,
    },
    ForeignSignature {
        span: Span,
        part: Type,
    },
    ForeignSymbol(Span),
    Variant(VariantProblem),
    Pattern(PatternProblem),
    TooLarge {
        span: Span,
        limit: Limit,
    },

    // Expressions
    /// `place` is the part of the expression that is at fault.
    Mismatch {
        span: Span,
        place: Span,
        found: Type,
        expected: Type,
        reason: Reason,
    },
    /// After `given` arguments, a value of type `ty` has a `part` that cannot take one more.
    NotAFunction {
        head: Span,
        ty: Type,
        part: Type,
        given: usize,
        extra: Span,
        /// An earlier argument that is a function and should not be.
        uncalled: Option<Span>,
    },
    Commas {
        misuse: MisusedComma,
        is_fatal: bool,
    },
    NotPolymorphic {
        head: Span,
        ty: Type,
        argument: Span,
    },
    NoField {
        label: Ident,
        subject: Span,
        ty: Type,
        similar: Option<Name>,
    },
    UnaryOperand {
        op: UnaryOp,
        operand: Typed,
    },
    BinaryOperands {
        op: BinaryOp,
        span: Span,
        operands: [Typed; 2],
    },
    NotARef {
        span: Span,
        ty: Type,
    },
    NoCommonType([Typed; 2]),
    /// The `if` at `span` has no `else`, and `()` will not do for one.
    MissingElse {
        span: Span,
        branch: Typed,
    },
    /// `wanted` is there if the expected type has one, but it holds an unsolved type argument.
    UntypedParameter {
        name: Ident,
        wanted: Option<Type>,
    },
    NotInSignature {
        label: Ident,
        signature: Type,
        similar: Option<Name>,
    },
    Unsolved {
        head: Span,
        call: Span,
        ty: Type,
        unsolved: Vec<Name>,
        solutions: Vec<Option<Type>>,
    },
    NotRecursive {
        span: Span,
        ty: Type,
    },
    MissingCases {
        span: Span,
        subject: Type,
        missing: Vec<Type>,
        last: Span,
    },
    RestWithoutType(Span),
    NeedsDefault {
        rest: Span,
        fields: Vec<(Name, Type)>,
    },
    ShowsVariable {
        span: Span,
        ty: Type,
    },

    // Merges and differences
    MergeConflict(Box<Conflict>),
    FieldConflict([Typed; 2]),
    BrokenConstraint {
        span: Span,
        param: Option<Name>,
        argument: Type,
        constraint: Type,
        is_inferred: bool,
    },
    StuckDifference {
        span: Span,
        part: Type,
        subtrahend: Type,
    },
    RenameConflict {
        to: Ident,
        rest: Type,
        moved: Type,
    },
    UpdateAddsField {
        label: Ident,
        subject: Span,
        ty: Type,
        similar: Option<Name>,
    },
    UpdateChangesType {
        label: Ident,
        span: Span,
        field: Type,
        found: Type,
    },
    AmbiguousField {
        label: Ident,
        holders: [Type; 2],
    },
    OverlappingFunctions {
        span: Span,
        functions: [Type; 2],
    },

    // Traits
    NotATrait {
        span: Span,
        ty: Type,
        usage: TraitUse,
    },
    /// `needs` has the self type of each trait that was merged.
    UnmetRequirement {
        span: Span,
        constructor: Option<Span>,
        input: Type,
        output: Type,
        needs: Vec<Typed>,
    },
    /// Each fault comes with its field, if the trait's own body has that.
    NotImplemented {
        span: Span,
        signature: Type,
        output: Type,
        faults: Vec<(Option<Span>, Mismatch)>,
    },
    /// `unmarked` are the fields that clash and lack `override`.
    InheritedConflict {
        field: Typed,
        parent: Typed,
        unmarked: Vec<Span>,
    },
    SelfTooSmall {
        span: Span,
        own: Type,
        parent: Span,
        required: Type,
    },
    DefaultWithoutSignature(Span),
    /// The first parameter of a constructor that would need one.
    PatternsWithoutSignature(Ident),
    PatternArity {
        name: Ident,
        given: usize,
        takes: usize,
    },

    // Warnings
    UnusedImport {
        path: Span,
        item: Span,
    },
    UnusedImportedName(Ident),
    UnusedDefinition(Ident),
    UnusedLocal(Ident),
    /// `definition` is the top-level one around it.
    NeverEvaluated {
        pattern: Span,
        call: Span,
        definition: Option<Ident>,
    },
    Endless(EndlessPart),
    /// `lazy f x`, where `call` is `f x`.
    LazyFunction {
        word: Span,
        call: Span,
    },
    /// `folded` is a top-like case, and a recursive alternative that it keeps from being unfolded.
    UnreachableCase {
        span: Span,
        subject: Type,
        folded: Option<Typed>,
    },
    NothingToOpen {
        span: Span,
        ty: Type,
    },
    NothingToRemove {
        label: Ident,
        ty: Type,
        similar: Option<Name>,
    },
    NothingToOverride {
        keyword: Span,
        label: Ident,
        has_parent: bool,
        similar: Option<Name>,
    },
    MisplacedOverride(Span),
    /// A field without `override` overlaps a method inside an interface of the parent.
    HidesInherited {
        label: Ident,
        field: Span,
        parent: Span,
        interface: Type,
    },
    /// `is_offered`: some constructor has the method, but each has been given it already.
    IdleDefault {
        label: Ident,
        signature: Type,
        is_offered: bool,
    },
}

impl Problem {
    pub fn is_warning(&self) -> bool {
        use Problem::*;
        matches!(
            self,
            UnusedImport { .. }
                | Commas { is_fatal: false, .. }
                | UnusedImportedName(_)
                | UnusedDefinition(_)
                | UnusedLocal(_)
                | NeverEvaluated { .. }
                | Endless(_)
                | LazyFunction { .. }
                | UnreachableCase { .. }
                | Pattern(PatternProblem::Unreached { .. })
                | NothingToOpen { .. }
                | NothingToRemove { .. }
                | NothingToOverride { .. }
                | MisplacedOverride(_)
                | HidesInherited { .. }
                | IdleDefault { .. }
        )
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Namespace {
    Term,
    Constructor,
    /// A constructor that a document implies.
    Document,
    Type,
    Module,
}

/// What may lie behind an unbound name.
pub enum Suggestion {
    Similar(Name),
    /// An imported module has it, under this qualifier.
    Qualify(Name),
    /// It is the last segment of a module's path. An import would go at `at`.
    ImportModule {
        path: String,
        at: u32,
    },
    /// That module defines it.
    ImportName {
        path: String,
        at: u32,
    },
    /// It is defined or imported there, further down.
    Below(Span),
    /// It is used in the value of its own `let`, whose keyword is there.
    PlainLet(Span),
    /// An enclosing trait, whose self is bound there, has that field, but its self type does not.
    OwnField(Span),
    /// `self` or `super`.
    OutsideTrait,
    /// A trait of this type was opened instead of an object.
    OpenedTrait(Type),
    /// A type has the name, but no constructor.
    IsType,
    /// A tag of the file has the name, but no type.
    IsTag,
}

/// Why a value must have a type.
#[derive(Clone, Copy)]
pub enum Reason {
    Annotation(Span),
    /// The result type of a definition.
    Declared(Span),
    /// It is passed to the function at this span.
    Argument(Span),
    /// It is stored in the cell at this span.
    Assigned(Span),
    /// It is the self of the trait at this span.
    Forwarded(Span),
    Default(Ident),
    /// It is what an operation on labels leaves.
    Kept,
    Operand(BinaryOp),
    Condition,
    Sequence,
}

#[derive(Clone, Copy)]
pub enum TraitUse {
    New,
    /// The `new` at this span stands before a constructor, which has made an object already.
    NewOfObject(Span),
    Constructor(Span),
    Inherits,
    Forward,
}

/// Two sides of a run of merges that are not disjoint.
pub struct Conflict {
    /// With their outputs as their types, if they are traits.
    pub sides: [Typed; 2],
    /// The field at fault in each, if it is in this file.
    pub sources: [Option<Span>; 2],
    /// The type of everything before the second side.
    pub before: Type,
    /// The operator before the second side, if that is a plain merge.
    pub comma: Option<Span>,
    /// The second side needs no parentheses under a restriction.
    pub is_atom: bool,
    pub are_traits: bool,
}

#[derive(Clone, Copy)]
pub enum Limit {
    Depth(u32),
    Types(usize),
    Steps,
}

/// A merge that was meant as a list of arguments or of elements.
pub struct MisusedComma {
    pub commas: Vec<Span>,
    /// Each with whether it could be an argument without parentheses.
    pub operands: Vec<(Span, bool)>,
    /// The group that is passed to a function; an array has none.
    pub parentheses: Option<Span>,
    /// No space stands before the group.
    pub is_adjacent: bool,
}
