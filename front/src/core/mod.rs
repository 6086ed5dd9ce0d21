//! Core F_i^+: what is left of a module after type checking.
//!
//! Traits, sorts, patterns, documents, type difference and every other sugar are gone. Each node
//! carries its type, and every change of type is an explicit [`ExprKind::Cast`]: where a rule
//! below says that two types agree, they are `==`.
//!
//! Core is evaluated by need. Imperative code is put in order by strict [`Binding`]s alone, so an
//! operand that must run at once is first bound strictly and then passed as a variable.

mod check;
mod check_conversion;
mod print;
mod visit;

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::types::{Conversion, Type, TypeVar, Types};
use crate::{ModuleId, Name, Span};
pub use check::{IllTyped, check};
pub use print::print;

#[derive(Clone, Debug)]
pub struct Module {
    pub id: ModuleId,
    pub types: Types,
    /// Indexed by [`Local`]. Each has exactly one binder, as has each [`TypeVar`] of a `TypeLambda`.
    pub locals: Vec<LocalInfo>,
    /// In source order. Each may name any other.
    pub definitions: Vec<Definition>,
    /// This module's own `foreign` function declarations, and the [`symbols`] that it needs.
    pub foreigns: Vec<ForeignDeclaration>,
    /// The final expression, which is printed by its type.
    pub main: Option<Expr>,
}

#[derive(Clone, Debug)]
pub struct Definition {
    pub name: Name,
    pub span: Span,
    pub private: bool,
    /// The definition is marked `pure`: its own effects cannot be observed.
    pub pure: bool,
    /// An imperative value, to be evaluated when the program starts.
    pub runs_at_start: bool,
    /// Its type is the type of the definition.
    pub value: Expr,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct ForeignDeclaration {
    pub name: Name,
    pub symbol: Name,
    pub span: Span,
    /// Whether a parameter or the result crosses as a `cp_value`, and not as a plain C type.
    pub passes_values: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Local(pub u32);

#[derive(Clone, Debug)]
pub struct LocalInfo {
    pub name: Name,
    pub ty: Type,
}

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub ty: Type,
    pub span: Span,
}

impl Expr {
    /// Whether the source writes a name here, with or without a cast.
    pub fn is_variable(&self) -> bool {
        match &self.kind {
            ExprKind::Cast(operand) | ExprKind::Convert(operand, _) => operand.is_variable(),
            kind => {
                matches!(kind, ExprKind::Local(_) | ExprKind::Global(..) | ExprKind::Variable(_))
            }
        }
    }
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    Int(i64),
    Double(f64),
    String(Box<str>),
    Bool(bool),
    Unit,
    Top,
    Undefined,
    Local(Local),
    /// A top-level definition of this module or another.
    Global(ModuleId, Name),
    /// The operand, which the source writes as a plain name: a field that `open`, a self type or a
    /// named parameter binds, or a variable that is converted. It has the operand's value and type,
    /// and only tells imperative code not to force it where it is passed or bound.
    Variable(Box<Expr>),
    /// A use of a `foreign` declaration. Its type is any number of `forall`s, then any number of
    /// parameters, then a result. Each of these is a base type, a type variable, a foreign type,
    /// or an array of one of them; the result may also be `Bot`.
    Foreign {
        symbol: Name,
        pure: bool,
    },
    /// Its type is an `Arrow` or a `Trait` from the type of the local to that of the body.
    Lambda(Local, Box<Expr>),
    /// The function's type is one `Arrow` or `Trait`, from the type of the argument.
    Apply(Box<Expr>, Box<Expr>),
    ApplyParts(Box<ApplyParts>),
    TypeLambda(TypeVar, Box<Expr>),
    /// Each part of the function's type is a `Forall`, and the type is the [`Types::and`] of their
    /// instances.
    TypeApply(Box<Expr>, Type),
    /// Evaluates its operands from the left. Its type has the same [`Types::parts`] as the
    /// intersection of theirs. They are disjoint, or are the results of applying or projecting
    /// the parts of one value.
    Merge(Vec<Expr>),
    /// A cast to the type of this node, which is a supertype of the operand's. A cast to a
    /// top-like type keeps what the operand has of that shape. If that is no function, it does not
    /// evaluate the operand.
    Cast(Box<Expr>),
    /// A record of one field, which is evaluated when it is first needed.
    Record(Name, Box<Expr>),
    /// The merge of the fields with this label among the [`Types::parts`] of the operand's type.
    /// There is at least one, and the type is their [`Types::and`].
    Project(Box<Expr>, Name),
    /// Each binding sees those before it.
    Let(Vec<Binding>, Box<Expr>),
    /// The local is the value of the body, and both have the type of this node.
    Fix(Local, Box<Expr>),
    /// The condition is a `Bool`, and both branches have the type of this node.
    If(Box<Expr>, Box<Expr>, Box<Expr>),
    Switch(Box<Switch>),
    /// The operand as the alternative at this position among the [`Types::alternatives`] of this
    /// node's type, where a cast might choose an earlier one.
    Inject(usize, Box<Expr>),
    /// An alternative of a variant type. It evaluates its operands from the left, and its type is
    /// the `Tag` of theirs.
    Tag(Name, Vec<Expr>),
    /// A field, by its position, of an operand whose type is one `Tag`. It is already evaluated.
    TagField(Box<Expr>, u32),
    /// Its type is a `Rec`, or a member of a `Group`, whose unfolding is the type of the operand.
    Fold(Box<Expr>),
    Unfold(Box<Expr>),
    /// Folds and unfolds inside the operand, by a conversion from its type to that of this node.
    Convert(Box<Expr>, Arc<Conversion>),
    /// Each element has the element type, and is evaluated when it is first needed.
    Array(Vec<Expr>),
    /// Evaluates its operands from the left, except a value that is stored in a cell.
    Primitive(Primitive, Vec<Expr>),
}

#[derive(Clone, Debug)]
pub struct Binding {
    pub local: Local,
    /// Evaluate the value now, instead of when it is first needed.
    pub strict: bool,
    pub value: Expr,
}

/// Applies several parts of a merge to one argument. A function that stands behind more than one of
/// them runs once. The type is the [`Types::and`] of their results, and where those overlap the
/// leftmost counts.
#[derive(Clone, Debug)]
pub struct ApplyParts {
    pub function: Expr,
    /// Some of the [`Types::parts`] of the function's type, in order. Each is an `Arrow` or a
    /// `Trait` from a supertype of the argument's type.
    pub parts: Vec<Type>,
    pub argument: Expr,
    /// The call is in imperative code, so the parts with top-like results run too.
    pub in_order: bool,
}

#[derive(Clone, Debug)]
pub struct Switch {
    pub subject: Expr,
    /// For each alternative of the subject's type (the leaves of its `Or`s from the left, or the
    /// type itself if it is no union), the case that takes it. The alternative is a subtype of
    /// the type of that case's local, which is bound to the value cast to that type.
    pub dispatch: Vec<usize>,
    /// Each body has the type of the whole.
    pub cases: Vec<(Local, Expr)>,
}

/// The operands of a binary operator have one type, which selects the operation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Primitive {
    /// On `Int` or `Double`.
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Negate,
    /// On `Double`.
    SquareRoot,
    /// On plain data, every part of which counts; the first two also on `Ref`s in it, by identity.
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    /// On plain data. It gives -1, 0 or 1, and orders every `Double`.
    Compare,
    /// On plain data.
    Hash,
    /// On `Bool`.
    Not,
    /// On `String` or an array.
    Append,
    Length,
    Index,
    /// An array without its first so many elements, which it has. The rest are shared, not copied.
    Drop,
    /// On any type without free type variables. It leaves a string as it is.
    ToString,
    NewRef,
    ReadRef,
    WriteRef,
}

/// The C functions of `std` that the code generated for plain data calls.
pub mod symbols {
    pub const COMPARE_STRINGS: &str = "cp_std_string_compare";
    pub const HASH_STRING: &str = "cp_std_string_hash";
    pub const HASH_DOUBLE: &str = "cp_std_math_hash";
    pub const HASH_INT: &str = "cp_std_int_hash";
    pub const XOR: &str = "cp_std_int_xor";
}
