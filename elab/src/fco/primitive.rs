//! The built-in operations of F_co, and what the optimiser may assume about each.

use cpc_front::Name;
use serde::{Deserialize, Serialize};

use super::Keys;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Primitive {
    /// Fails on overflow and on division by zero.
    Int(Arithmetic),
    /// The same operation, where it is known not to fail.
    SafeInt(Arithmetic),
    Double(Arithmetic),
    NegateDouble,
    SquareRoot,
    /// On two operands of one type: `Int`, `Double`, `String`, `Bool`, or a cell.
    Compare(Comparison),
    Not,
    AppendString,
    AppendArray,
    /// `[x] ++ array` and `array ++ [x]`.
    PushFront,
    PushBack,
    Length,
    Index,
    /// The printed form of an `Int`, a `Double` or a `String`.
    Show,
    PrintLine,
    NewRef,
    ReadRef,
    WriteRef,
    /// A cell seen through two conversions: for reading, then for writing.
    View(Keys),
    /// Its second operand, a conversion of the function that is its first. Converting back gives
    /// the first again, so a function that is cast to and fro does not grow.
    Converted(Keys),
    /// Calls the function at this index of [`super::Program::foreigns`].
    Foreign {
        index: u32,
        pure: bool,
    },
    /// Its operand, which the runtime may evaluate first if nothing could notice.
    Speculate,
    /// Whether a value of a `foreign type` is a view, which is a tuple, and not C's own object.
    IsView,
    /// The operand at another type, unchecked. A view hides the type that its object stores.
    Reinterpret,
}

/// A C function.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Foreign {
    pub symbol: Name,
    pub params: Vec<CType>,
    pub result: CType,
}

/// How a value crosses to or from C.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum CType {
    Int,
    Double,
    Bool,
    Void,
    /// A result of type `Bot`.
    Never,
    Value,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Comparison {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

impl Primitive {
    /// Whether the result may be a thunk.
    pub fn gives_lazy(self) -> bool {
        matches!(
            self,
            Primitive::Index
                | Primitive::ReadRef
                | Primitive::Speculate
                | Primitive::Foreign { .. }
                | Primitive::Reinterpret
        )
    }

    /// Whether the operand at this position is only stored, and so may be a thunk.
    pub fn stores(self, position: usize) -> bool {
        matches!(
            (self, position),
            (
                Primitive::NewRef
                    | Primitive::PushFront
                    | Primitive::Reinterpret
                    | Primitive::Speculate,
                0
            ) | (Primitive::WriteRef | Primitive::PushBack, 1)
                | (Primitive::Foreign { .. }, _)
        )
    }

    /// Whether it reads or changes anything that can change.
    pub fn has_effect(self) -> bool {
        matches!(
            self,
            Primitive::PrintLine
                | Primitive::NewRef
                | Primitive::ReadRef
                | Primitive::WriteRef
                | Primitive::Foreign { pure: false, .. }
        )
    }

    /// Whether it must run even if its result is not used.
    pub fn must_run(self) -> bool {
        matches!(
            self,
            Primitive::Int(_)
                | Primitive::Speculate
                | Primitive::Index
                | Primitive::PrintLine
                | Primitive::WriteRef
                | Primitive::Foreign { .. }
        )
    }
}
