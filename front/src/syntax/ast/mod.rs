//! The syntax tree: a file as it was written, with no sugar removed and parentheses kept.
//!
//! Runs of operators, bindings, arguments and document pieces are lists, so their length adds no
//! depth, and the parser refuses what nests deeper than [`super::MAX_NESTING`]. An `Error` node
//! stands where the parser has already reported something, and needs no further message.

mod pattern;

pub use pattern::{Arm, FieldPat, Pat, PatKind};

use crate::{Name, Span};

/// A name or label where it is written. A wildcard is the name `_`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ident {
    pub name: Name,
    pub span: Span,
}

impl Ident {
    /// Whether it starts with a capital, as types and constructors do.
    pub fn is_upper(self) -> bool {
        self.name.as_str().starts_with(char::is_uppercase)
    }

    pub fn is_wildcard(self) -> bool {
        self.name.as_str() == "_"
    }

    /// Whether the parser found no name here, as after the dot of an unfinished `e.`, and has
    /// reported it. The name and the span are then empty.
    pub fn is_missing(self) -> bool {
        self.span.start == self.span.end
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Module {
    pub items: Vec<Item>,
    /// The final expression.
    pub main: Option<Expr>,
}

/// A top-level item. Its span runs from `private` or its first word to its `;`.
#[derive(Clone, Debug, PartialEq)]
pub struct Item {
    pub kind: ItemKind,
    pub private: bool,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum ItemKind {
    Open(Path),
    Import(Import),
    Alias(Alias),
    Interface(Interface),
    Term { pure: bool, definition: Definition },
    Foreign(Foreign),
    ForeignType { name: Ident, params: Vec<Ident> },
}

impl Item {
    /// The module that an `open` or `import` names.
    pub fn module_path(&self) -> Option<&Path> {
        match &self.kind {
            ItemKind::Open(path) | ItemKind::Import(Import { path, .. }) => Some(path),
            _ => None,
        }
    }

    /// The name that the item defines.
    pub fn name(&self) -> Option<Ident> {
        match &self.kind {
            ItemKind::Open(_) | ItemKind::Import(_) => None,
            ItemKind::Alias(Alias { name, .. })
            | ItemKind::Interface(Interface { name, .. })
            | ItemKind::Term { definition: Definition { name, .. }, .. }
            | ItemKind::Foreign(Foreign { name, .. })
            | ItemKind::ForeignType { name, .. } => Some(*name),
        }
    }
}

/// `a.b.c`, with at least one segment and none missing.
#[derive(Clone, Debug, PartialEq)]
pub struct Path {
    pub segments: Vec<Ident>,
    pub span: Span,
}

impl std::fmt::Display for Path {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let segments: Vec<_> = self.segments.iter().map(|segment| segment.name.as_str()).collect();
        f.write_str(&segments.join("."))
    }
}

/// `import a.b as alias (names)`
#[derive(Clone, Debug, PartialEq)]
pub struct Import {
    pub path: Path,
    pub alias: Option<Ident>,
    pub names: Vec<Ident>,
}

/// `type Name<Sort> Param = body`
#[derive(Clone, Debug, PartialEq)]
pub struct Alias {
    pub name: Ident,
    pub sorts: Vec<Ident>,
    pub params: Vec<Ident>,
    pub body: Type,
}

impl Alias {
    /// Its alternatives, if it declares a variant type.
    pub fn variants(&self) -> Option<&[Variant]> {
        if let TypeKind::Variants(variants) = &self.body.kind { Some(variants) } else { None }
    }
}

/// `| Tag A B`
#[derive(Clone, Debug, PartialEq)]
pub struct Variant {
    pub tag: Ident,
    pub fields: Vec<Type>,
    pub span: Span,
}

/// `interface Name<Sort> Param extends Base {…}`
#[derive(Clone, Debug, PartialEq)]
pub struct Interface {
    pub name: Ident,
    pub sorts: Vec<Ident>,
    pub params: Vec<Ident>,
    pub extends: Option<Type>,
    /// A record type, or an error.
    pub body: Type,
}

/// `foreign "symbol" name : ty`
#[derive(Clone, Debug, PartialEq)]
pub struct Foreign {
    pub pure: bool,
    pub symbol: String,
    pub symbol_span: Span,
    pub name: Ident,
    pub ty: Type,
}

/// `name T x : result = body`, at the top level or after `let` or `letrec`.
#[derive(Clone, Debug, PartialEq)]
pub struct Definition {
    pub name: Ident,
    pub type_params: Vec<TypeParam>,
    pub params: Vec<Param>,
    pub result: Option<Type>,
    pub body: Expr,
}

impl Definition {
    pub fn is_strict(&self) -> bool {
        matches!(self.body.kind, ExprKind::Strict(_))
    }

    /// What is written after the `=`.
    pub fn value(&self) -> &Expr {
        if let ExprKind::Strict(value) = &self.body.kind { value } else { &self.body }
    }
}

/// `X` or `(X * disjoint)`
#[derive(Clone, Debug, PartialEq)]
pub struct TypeParam {
    pub name: Ident,
    pub disjoint: Option<Type>,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Param {
    pub kind: ParamKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum ParamKind {
    /// `x`, `_` or `(x: T)`
    Plain { name: Ident, ty: Option<Type> },
    /// `{x: T; y = e; ..}`; `rest` is the span of the `..`.
    Named { fields: Vec<NamedParam>, rest: Option<Span> },
    /// `()`, or any other pattern in parentheses than `(x: T)`.
    Pattern(Pat),
}

#[derive(Clone, Debug, PartialEq)]
pub struct NamedParam {
    pub name: Ident,
    pub kind: NamedParamKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum NamedParamKind {
    Required(Type),
    Default(Expr),
    /// A name alone, whose type must be expected.
    Bare,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Type {
    pub kind: TypeKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum TypeKind {
    Int,
    Double,
    String,
    Bool,
    Unit,
    Top,
    Bot,
    /// `Name` or `qualifier.Name`
    Named {
        qualifier: Option<Ident>,
        name: Ident,
    },
    /// `head<Sort> Arg`, with at least one sort or argument. The head may be any type, an
    /// application in parentheses included: `(Sig<A>) B`.
    Apply {
        head: Box<Type>,
        sorts: Vec<SortArg>,
        args: Vec<Type>,
    },
    Array(Box<Type>),
    Record(Vec<FieldType>),
    /// `(A; B; …)`: two or more.
    Tuple(Vec<Type>),
    /// `| Tag A | Tag`: one or more, and only as the whole body of an [`Alias`].
    Variants(Vec<Variant>),
    /// `Trait<input => output>` or `Trait<output>`
    Trait {
        input: Option<Box<Type>>,
        output: Box<Type>,
    },
    Ref(Box<Type>),
    Arrow(Box<Type>, Box<Type>),
    /// `A & B & …`: two or more, grouped from the left, as are unions and differences.
    Intersection(Vec<Type>),
    Union(Vec<Type>),
    Difference(Vec<Type>),
    Forall(Vec<TypeParam>, Box<Type>),
    Fix(Ident, Box<Type>),
    Paren(Box<Type>),
    Error,
}

/// `<input => output>` or `<output>`, brackets included in the span.
#[derive(Clone, Debug, PartialEq)]
pub struct SortArg {
    pub input: Option<Type>,
    pub output: Type,
    pub span: Span,
}

/// `label: ty` or `label?: ty`
#[derive(Clone, Debug, PartialEq)]
pub struct FieldType {
    pub label: Ident,
    pub optional: bool,
    pub ty: Type,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum ExprKind {
    /// Within [`super::MAX_INT`], and never negative.
    Int(i64),
    Double(f64),
    /// The value, with its escapes read.
    String(String),
    /// A string with at least one `\(e)`.
    Interpolated(Vec<StringPart>),
    Bool(bool),
    Unit,
    Undefined,
    /// A lower-case name. A qualified name `m.x` is a `Project` from one.
    Var(Ident),
    /// A bare `C`: `new $C`, or `new ($C a b)` as the head of an `Apply`.
    Constructor(Ident),
    /// `$C`
    ConstructorVar(Ident),
    Paren(Box<Expr>),
    /// `(a; b; …)`: two or more.
    Tuple(Vec<Expr>),
    Array(Vec<Expr>),
    Record(Vec<Field>),
    /// `{record with label = value; …}`, where a bare label is also its own value.
    Update(Box<Expr>, Vec<(Ident, Expr)>),
    Document(Vec<Piece>),
    /// `e.label`; the label may be missing.
    Project(Box<Expr>, Ident),
    /// `e [from <- to]`
    Rename {
        subject: Box<Expr>,
        from: Ident,
        to: Ident,
    },
    /// `e \ label`
    RemoveLabel(Box<Expr>, Ident),
    /// `e \\ T`
    RemoveType(Box<Expr>, Box<Type>),
    /// A head and one or more arguments.
    Apply(Box<Expr>, Vec<Argument>),
    Unary(UnaryOp, Box<Expr>),
    /// `toString` or `ref` directly after `|>`, which supplies its operand.
    Operator(UnaryOp),
    /// `first op e op e …`: one or more operators of one precedence. They group from the left,
    /// except `&&` and `||`; a comparison or a `:=` stands alone. So does a `|>`, which nests as the
    /// calls that it stands for would.
    Chain(Box<Expr>, Vec<Link>),
    /// `e : T`, or the `T = e` of a field or a pattern that declares its type.
    Annotate(Box<Expr>, Box<Type>),
    Lambda(Vec<Param>, Box<Expr>),
    TypeLambda(Vec<TypeParam>, Box<Expr>),
    /// Without an `else`, `otherwise` is a `Unit` that [`Expr::is_omitted`].
    If {
        condition: Box<Expr>,
        then: Box<Expr>,
        otherwise: Box<Expr>,
    },
    /// A run of `let`, `letrec` and `open`, each in scope in those after it and in the body.
    Let(Vec<Binding>, Box<Expr>),
    Trait(Box<Trait>),
    New(Box<Expr>),
    /// `fix name : ty. body`
    Fix {
        name: Ident,
        ty: Box<Type>,
        body: Box<Expr>,
    },
    Switch {
        subject: Box<Expr>,
        binder: Option<Ident>,
        cases: Vec<Case>,
    },
    /// `match subject with arms`: one or more.
    Match {
        subject: Box<Expr>,
        arms: Vec<Arm>,
    },
    Fold(Box<Type>, Box<Expr>),
    Unfold(Box<Type>, Box<Expr>),
    /// The whole body of a top-level definition that has `strict` before its name.
    Strict(Box<Expr>),
    Error,
}

impl Expr {
    /// Whether it is the `()` that stands for a missing `else`.
    pub fn is_omitted(&self) -> bool {
        self.span.start == self.span.end && self.kind == ExprKind::Unit
    }

    /// The type and the value of a `T = e`.
    pub fn as_declared(&self) -> Option<(&Type, &Expr)> {
        let ExprKind::Annotate(value, ty) = &self.kind else { return None };
        (ty.span.start < value.span.start).then_some((ty, value))
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum StringPart {
    /// The value, with its escapes read. It is not empty.
    Text(String, Span),
    /// `\(e)`, without the parentheses.
    Value(Expr),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Argument {
    Term(Expr),
    /// `@T`
    Type(Type),
}

impl Argument {
    /// The span of the expression, or of the type without its `@`.
    pub fn span(&self) -> Span {
        match self {
            Argument::Term(term) => term.span,
            Argument::Type(ty) => ty.span,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnaryOp {
    /// `-`
    Negate,
    /// `#`
    Length,
    /// `√`
    Sqrt,
    /// `!`: reads a ref or negates a `Bool`.
    Bang,
    ToString,
    Ref,
}

/// An operator of a chain, with its right operand.
#[derive(Clone, Debug, PartialEq)]
pub struct Link {
    pub op: BinaryOp,
    pub op_span: Span,
    pub operand: Expr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BinaryOp {
    Sequence,
    Assign,
    /// `,` and `,,`
    Merge,
    /// `+,`: the left side wins.
    MergeLeft,
    /// `,+`: the right side wins.
    MergeRight,
    /// `\-`
    Difference,
    /// `^`
    Forward,
    Or,
    And,
    Equal,
    NotEqual,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    /// `|>`
    Pipe,
    Append,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Index,
}

impl BinaryOp {
    pub fn symbol(self) -> &'static str {
        match self {
            BinaryOp::Sequence => ">>",
            BinaryOp::Assign => ":=",
            BinaryOp::Merge => ",",
            BinaryOp::MergeLeft => "+,",
            BinaryOp::MergeRight => ",+",
            BinaryOp::Difference => "\\-",
            BinaryOp::Forward => "^",
            BinaryOp::Or => "||",
            BinaryOp::And => "&&",
            BinaryOp::Equal => "==",
            BinaryOp::NotEqual => "!=",
            BinaryOp::Less => "<",
            BinaryOp::LessEqual => "<=",
            BinaryOp::Greater => ">",
            BinaryOp::GreaterEqual => ">=",
            BinaryOp::Pipe => "|>",
            BinaryOp::Append => "++",
            BinaryOp::Add => "+",
            BinaryOp::Subtract => "-",
            BinaryOp::Multiply => "*",
            BinaryOp::Divide => "/",
            BinaryOp::Remainder => "%",
            BinaryOp::Index => "!!",
        }
    }
}

/// One `let … in`, `letrec … in` or `open … in`; the span leaves out the `in`.
#[derive(Clone, Debug, PartialEq)]
pub struct Binding {
    pub kind: BindingKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum BindingKind {
    Let(Definition),
    /// Its result type is always there, if only as an error.
    LetRec(Definition),
    Open(Expr),
    /// `let pattern = value`, where the pattern is more than a name.
    Pattern {
        pattern: Pat,
        value: Expr,
    },
    /// `let pattern <- value`
    Try {
        pattern: Pat,
        value: Expr,
    },
}

/// `trait [self: S] implements I inherits p => body`
#[derive(Clone, Debug, PartialEq)]
pub struct Trait {
    pub self_binder: Option<SelfBinder>,
    pub implements: Option<Type>,
    pub inherits: Option<Expr>,
    pub body: Expr,
}

/// `[name]` or `[name: ty]`
#[derive(Clone, Debug, PartialEq)]
pub struct SelfBinder {
    pub name: Ident,
    pub ty: Option<Type>,
    pub span: Span,
}

/// `case ty => body`
#[derive(Clone, Debug, PartialEq)]
pub struct Case {
    pub ty: Type,
    pub body: Expr,
    pub span: Span,
}

/// `override pattern.label params = body`, where only the label must be there. A bare label is
/// also its own body, and a declared result is part of the body: see [`Expr::as_declared`].
#[derive(Clone, Debug, PartialEq)]
pub struct Field {
    /// The span of `override`.
    pub overrides: Option<Span>,
    pub pattern: Option<Box<Pattern>>,
    pub label: Ident,
    pub params: Vec<Param>,
    pub body: Expr,
    pub span: Span,
}

impl Field {
    pub fn is_bare(&self) -> bool {
        self.label.span == self.body.span
    }
}

/// What stands before the dot of a method pattern.
#[derive(Clone, Debug, PartialEq)]
pub struct Pattern {
    pub self_binder: Option<SelfBinder>,
    /// `(C params)`, or none in the default patterns `_` and `[self]`.
    pub constructor: Option<(Ident, Vec<Param>)>,
    pub span: Span,
}

/// A part of a document.
#[derive(Clone, Debug, PartialEq)]
pub struct Piece {
    pub kind: PieceKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum PieceKind {
    /// The value, with escapes read and line ends as LF.
    Text(String),
    /// `\\`
    LineBreak,
    /// `\(e)`, without the parentheses.
    Interpolation(Expr),
    /// `\name args` as the expression that it stands for: a `Var` or a `Constructor`, or an `Apply`
    /// of one to types and to `Paren`, `Unit`, `Record` and `Document` arguments.
    Command(Expr),
}
