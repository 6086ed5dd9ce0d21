//! The patterns of `match`, `let` and parameters.

use super::{Expr, Ident, Type};
use crate::Span;

/// `| pattern if guard => body`, with its `|` in the span.
#[derive(Clone, Debug, PartialEq)]
pub struct Arm {
    pub pattern: Pat,
    pub guard: Option<Expr>,
    pub body: Expr,
    pub span: Span,
}

/// A pattern that a value is matched against. [`super::Pattern`] is the head of a method.
#[derive(Clone, Debug, PartialEq)]
pub struct Pat {
    pub kind: PatKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum PatKind {
    Wildcard,
    Var(Ident),
    /// With its sign.
    Int(i64),
    Double(f64),
    String(String),
    Bool(bool),
    Unit,
    /// `Tag p q` or `qualifier.Tag p q`
    Tag {
        qualifier: Option<Ident>,
        tag: Ident,
        fields: Vec<Pat>,
    },
    /// `(p; q; …)`: two or more.
    Tuple(Vec<Pat>),
    Record(Vec<FieldPat>),
    /// `[p; q; ..rest]`. The rest is a `Var`, or a `Wildcard`, whose span is empty if `..` stands
    /// alone.
    Array {
        elements: Vec<Pat>,
        rest: Option<Box<Pat>>,
    },
    /// `p : T`, directly inside a `Paren` or a `Tuple`.
    Typed(Box<Pat>, Box<Type>),
    /// `p | q | …`: two or more.
    Or(Vec<Pat>),
    /// `p as x`
    As(Box<Pat>, Ident),
    Paren(Box<Pat>),
    Error,
}

/// `label = pattern`, or a bare `label`, which is also its own `Var`.
#[derive(Clone, Debug, PartialEq)]
pub struct FieldPat {
    pub label: Ident,
    pub pattern: Pat,
}

impl FieldPat {
    pub fn is_bare(&self) -> bool {
        self.label.span == self.pattern.span
    }
}

impl Pat {
    /// The patterns directly inside this one, from the left.
    pub fn children(&self) -> Vec<&Pat> {
        use PatKind::*;
        match &self.kind {
            Wildcard | Var(_) | Int(_) | Double(_) | String(_) | Bool(_) | Unit | Error => {
                Vec::new()
            }
            Tag { fields: parts, .. } | Tuple(parts) | Or(parts) => parts.iter().collect(),
            Record(fields) => fields.iter().map(|field| &field.pattern).collect(),
            Array { elements, rest } => elements.iter().chain(rest.as_deref()).collect(),
            Typed(inner, _) | As(inner, _) | Paren(inner) => vec![inner],
        }
    }

    /// Whether the pattern alone gives the type of a parameter, as `()` and `(a : A; b : B)` do.
    pub fn has_written_type(&self) -> bool {
        use PatKind::*;
        match &self.kind {
            Unit | Typed(..) | Error => true,
            Tuple(_) | Record(_) | As(..) | Paren(_) => {
                self.children().into_iter().all(Pat::has_written_type)
            }
            Wildcard | Var(_) | Int(_) | Double(_) | String(_) | Bool(_) => false,
            Tag { .. } | Array { .. } | Or(_) => false,
        }
    }

    /// Every name that is written to be bound, from the left, on all sides of a `|`.
    pub fn names(&self) -> Vec<Ident> {
        let mut names = Vec::new();
        self.add_names(&mut names);
        names
    }

    fn add_names(&self, names: &mut Vec<Ident>) {
        self.children().iter().for_each(|child| child.add_names(names));
        if let PatKind::Var(name) | PatKind::As(_, name) = self.kind {
            names.push(name);
        }
    }
}
