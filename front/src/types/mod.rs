//! The types of F_i^+, interned, with nameless bound variables.
//!
//! Every [`Type`] that leaves this module is locally closed: going under a binder replaces its
//! bound variable by a fresh [`TypeVar`]. A variable carries its own disjointness constraint, so
//! no relation needs a context and each can be memoised by the identity of its operands.
//!
//! The relations are written for speed. `front/tests/suite/theorems/literal.rs` is their twin, a
//! rule-for-rule transcription of the papers' figures, and property tests hold the two equal.

mod conversion;
mod difference;
mod disjoint;
mod display;
mod explain;
mod folding;
mod index;
mod interfaces;
mod plain;
mod reasons;
mod split;
mod store;
mod subtype;
mod supply;
mod table;
mod top_like;
mod tuple;
mod variant;

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::{ModuleId, Name};
pub use conversion::{Conversion, ConversionKind};
pub use difference::Stuck;
pub use display::Alias;
pub use explain::{Mismatch, MismatchKind, Overlap, Path, Step};
pub use index::{PartIndex, Shape};
pub use reasons::Relation;
pub use store::Types;
pub use table::{Exporter, Importer, TableType, TypeTable};
pub use tuple::Component;

#[deprecated(note = "renamed to `PartIndex`")]
pub type Index = PartIndex;

/// A type in one [`Types`] store. Two types are identical, up to the names of bound variables,
/// exactly when they are `==`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Type(u32);

impl Type {
    pub const INT: Type = Type(0);
    pub const DOUBLE: Type = Type(1);
    pub const STRING: Type = Type(2);
    pub const BOOL: Type = Type(3);
    pub const UNIT: Type = Type(4);
    pub const TOP: Type = Type(5);
    pub const BOT: Type = Type(6);
    pub const ERROR: Type = Type(7);
}

/// A free type variable in one [`Types`] store.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct TypeVar(pub u32);

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum TypeKind {
    Int,
    Double,
    String,
    Bool,
    Unit,
    Top,
    Bot,
    /// The type of an expression whose error has been reported. Every relation holds for it.
    Error,
    Var(TypeVar),
    /// A de Bruijn index into the enclosing `Forall`, `Rec` and `Group` binders.
    Bound(u32),
    Arrow(Type, Type),
    /// `Trait<I => O>`, which the relations treat as `I -> O`.
    Trait(Type, Type),
    Record(Name, Type),
    /// Two or more operands, in the order written. They may be intersections themselves.
    And(Arc<[Type]>),
    Or(Type, Type),
    /// `forall (X * constraint). body`; the variable is bound in the body only.
    Forall {
        constraint: Type,
        body: Type,
    },
    /// `fix X. body`.
    Rec(Type),
    Array(Type),
    Ref(Type),
    /// A `foreign type`, whose arguments are invariant.
    Foreign {
        module: ModuleId,
        name: Name,
        args: Arc<[Type]>,
    },
    /// An alternative of a variant type, with its fields.
    Tag(Name, Arc<[Type]>),
    /// One of two or more variant types that mention each other: a `fix` with a variable for each
    /// of the bodies, which are unions of tags. Directly in a body, `Bound(i)` is member `i`.
    Group {
        member: u32,
        bodies: Arc<[Type]>,
    },
}

impl TypeKind {
    /// Visits each direct child with the number of binders between it and this node.
    pub fn for_each_child(&self, mut visit: impl FnMut(Type, u32)) {
        match self {
            TypeKind::Arrow(a, b) | TypeKind::Trait(a, b) | TypeKind::Or(a, b) => {
                visit(*a, 0);
                visit(*b, 0);
            }
            TypeKind::Record(_, a) | TypeKind::Array(a) | TypeKind::Ref(a) => visit(*a, 0),
            TypeKind::And(all) | TypeKind::Foreign { args: all, .. } | TypeKind::Tag(_, all) => {
                all.iter().for_each(|&a| visit(a, 0));
            }
            TypeKind::Forall { constraint, body } => {
                visit(*constraint, 0);
                visit(*body, 1);
            }
            TypeKind::Rec(body) => visit(*body, 1),
            TypeKind::Group { bodies, .. } => {
                bodies.iter().for_each(|&body| visit(body, bodies.len() as u32));
            }
            _ => {}
        }
    }

    /// Rebuilds the node with each direct child replaced, as [`Self::for_each_child`] visits them.
    pub fn map_children(&self, mut map: impl FnMut(Type, u32) -> Type) -> TypeKind {
        match self {
            TypeKind::Arrow(a, b) => TypeKind::Arrow(map(*a, 0), map(*b, 0)),
            TypeKind::Trait(a, b) => TypeKind::Trait(map(*a, 0), map(*b, 0)),
            TypeKind::Or(a, b) => TypeKind::Or(map(*a, 0), map(*b, 0)),
            TypeKind::Record(label, a) => TypeKind::Record(*label, map(*a, 0)),
            TypeKind::Array(a) => TypeKind::Array(map(*a, 0)),
            TypeKind::Ref(a) => TypeKind::Ref(map(*a, 0)),
            TypeKind::And(all) => TypeKind::And(all.iter().map(|&a| map(a, 0)).collect()),
            TypeKind::Foreign { module, name, args } => {
                let args = args.iter().map(|&a| map(a, 0)).collect();
                TypeKind::Foreign { module: *module, name: *name, args }
            }
            TypeKind::Forall { constraint, body } => {
                TypeKind::Forall { constraint: map(*constraint, 0), body: map(*body, 1) }
            }
            TypeKind::Rec(body) => TypeKind::Rec(map(*body, 1)),
            TypeKind::Tag(name, fields) => {
                TypeKind::Tag(*name, fields.iter().map(|&field| map(field, 0)).collect())
            }
            TypeKind::Group { member, bodies } => {
                let bodies = bodies.iter().map(|&body| map(body, bodies.len() as u32)).collect();
                TypeKind::Group { member: *member, bodies }
            }
            leaf => leaf.clone(),
        }
    }
}
