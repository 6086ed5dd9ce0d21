//! The types of F_i^+, interned, with nameless bound variables.
//!
//! Every [`Type`] that leaves this module is locally closed: going under a binder replaces its
//! bound variable by a fresh [`TypeVar`]. A variable carries its own disjointness constraint, so
//! no relation needs a context and each can be memoised by the identity of its operands.

mod store;

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::{ModuleId, Name};
pub use store::Types;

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
    /// A de Bruijn index into the enclosing `Forall` and `Rec` binders.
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
}
