//! The built-in operations of F_co, and what the optimiser may assume about each.

use cpc_front::Name;
use serde::{Deserialize, Serialize};

use super::{Atom, Intrinsic, Keys, Program, Route, Sharing, Type};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Primitive {
    /// Fails on overflow and on division by zero.
    Int(Arithmetic),
    /// The same operation, where it is known not to fail.
    SafeInt(Arithmetic),
    Double(Arithmetic),
    NegateDouble,
    SquareRoot,
    /// On two operands of one type: `Int`, `Double`, `String`, `Bool`, a cell, or a function by identity.
    Compare(Comparison),
    Not,
    AppendString,
    AppendArray,
    /// `[x] ++ array` and `array ++ [x]`.
    PushFront,
    PushBack,
    Length,
    Index,
    /// An array without its first so many elements, which it has. The rest are shared.
    Drop,
    /// The printed form of an `Int`, a `Double` or a `String`.
    Show,
    PrintLine,
    NewRef,
    ReadRef,
    WriteRef,
    /// No program has this. [`Primitive::Convert`] does its work.
    View(Keys),
    /// No program has this. [`Primitive::Convert`] does its work.
    Converted(Keys),
    /// Has the runtime apply a conversion to a function, an array, a cell or a foreign object. The
    /// result remembers both, so the next conversion composes with this one. The operands are the
    /// conversion, as its text or as the runtime's address of it; the value; and the same
    /// result as compiled code makes it, which is quicker to use, or else a blank.
    Convert,
    /// The same for any value, which is not forced. The result may be a thunk that converts it.
    ConvertLater(Route),
    /// Its operand, which leaves the other routes to its function behind. So its compiled version
    /// will do from here on. The pass `settle` removes it.
    Choose,
    /// Whether two of a tuple of functions may be routes to one.
    MayShare(Sharing),
    /// Its evaluated operand, at another type whose values are the same words.
    Retype,
    /// Calls the function at this index of [`super::Program::foreigns`].
    Foreign {
        index: u32,
        pure: bool,
    },
    /// A call of a C function that the compiler knows.
    Intrinsic(Intrinsic),
    /// Its operand, a lazy variable that is known to hold no thunk.
    Evaluated,
    /// Its operand, which the runtime may evaluate first if nothing could notice.
    Speculate,
    /// Whether a value of a `foreign type` is a view, which is a tuple, and not C's own object.
    IsView,
    /// The operand, which may be a thunk, at another type whose values are the same words.
    Reinterpret,
    /// A tuple in which a slot whose type is a cell may hold the content itself. It is never copied.
    NewObject,
    /// As `ReadRef` and `WriteRef`, on such a slot.
    ReadField(u32),
    WriteField(u32),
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

/// What a primitive costs and does. Every pass, and the back end, decides from this alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Properties {
    pub cost: Cost,
    pub effect: Effect,
    pub failure: Failure,
    /// The result may be a thunk.
    pub gives_lazy: bool,
    /// The operands that are only stored, and so may be thunks.
    pub stored: Stored,
    /// It gives its operand at another layout, and may leave thunks or views anywhere inside.
    pub converts: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cost {
    /// A few instructions in line, which allocate nothing.
    Inline,
    /// One small object, as for a tuple.
    Allocation,
    /// A call of the runtime, whose time may follow the size of the operands.
    Call,
    /// Nothing is known of it, so it stays where it is and is never shared with another like it.
    Opaque,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Effect {
    None,
    /// The result depends on when it runs, but nothing else can tell that it has run.
    Reads,
    Writes,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Failure {
    Never,
    /// Only at the limits of `Int`, so a force may be moved before it.
    Overflow,
    /// For operands that a program may pass on purpose, such as an index out of range.
    Checked,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stored {
    None,
    At(usize),
    All,
}

impl Properties {
    /// It has no effect and cannot fail, and its operands and its result are evaluated.
    const fn total(cost: Cost) -> Properties {
        let (effect, failure) = (Effect::None, Failure::Never);
        Properties {
            cost,
            effect,
            failure,
            gives_lazy: false,
            stored: Stored::None,
            converts: false,
        }
    }

    const fn with(self, effect: Effect) -> Properties {
        Properties { effect, ..self }
    }

    const fn failing(self, failure: Failure) -> Properties {
        Properties { failure, ..self }
    }

    const fn lazy(self) -> Properties {
        Properties { gives_lazy: true, ..self }
    }

    const fn converting(self) -> Properties {
        Properties { converts: true, ..self }
    }

    const fn storing(self, stored: Stored) -> Properties {
        Properties { stored, ..self }
    }

    /// Whether it can run early, or not at all, with nothing to show for it but a little time.
    pub fn is_total(self) -> bool {
        matches!(self.cost, Cost::Inline | Cost::Allocation)
            && self.effect == Effect::None
            && self.failure == Failure::Never
    }
}

impl Primitive {
    /// The one table of primitives.
    pub fn properties(self) -> Properties {
        use Arithmetic::{Add, Divide, Multiply, Remainder, Subtract};
        const INLINE: Properties = Properties::total(Cost::Inline);
        const ALLOCATION: Properties = Properties::total(Cost::Allocation);
        const CALL: Properties = Properties::total(Cost::Call);
        const OPAQUE: Properties = Properties::total(Cost::Opaque);
        match self {
            Primitive::Int(Add | Subtract | Multiply) => INLINE.failing(Failure::Overflow),
            Primitive::Int(Divide | Remainder) => INLINE.failing(Failure::Checked),
            Primitive::SafeInt(_)
            | Primitive::Double(_)
            | Primitive::NegateDouble
            | Primitive::SquareRoot
            | Primitive::Compare(_)
            | Primitive::Not
            | Primitive::Length
            | Primitive::IsView => INLINE,
            Primitive::Index => INLINE.failing(Failure::Checked).lazy(),
            Primitive::AppendString
            | Primitive::AppendArray
            | Primitive::Drop
            | Primitive::Show => CALL,
            Primitive::PushFront => CALL.storing(Stored::At(0)),
            Primitive::PushBack => CALL.storing(Stored::At(1)),
            Primitive::PrintLine => CALL.with(Effect::Writes),
            Primitive::NewRef => ALLOCATION.with(Effect::Reads).storing(Stored::At(0)),
            Primitive::ReadRef => CALL.with(Effect::Reads).lazy(),
            Primitive::WriteRef => CALL.with(Effect::Writes).storing(Stored::At(1)),
            Primitive::NewObject => ALLOCATION.with(Effect::Reads).storing(Stored::All),
            Primitive::ReadField(_) => INLINE.with(Effect::Reads).lazy(),
            Primitive::WriteField(_) => INLINE.with(Effect::Writes).storing(Stored::At(1)),
            Primitive::View(_) | Primitive::Converted(_) => OPAQUE,
            Primitive::Convert => ALLOCATION.converting(),
            Primitive::ConvertLater(_) => ALLOCATION.converting().lazy().storing(Stored::All),
            Primitive::Choose => INLINE.lazy().storing(Stored::All),
            Primitive::MayShare(_) | Primitive::Retype => INLINE,
            Primitive::Foreign { pure, .. } => OPAQUE
                .with(if pure { Effect::None } else { Effect::Writes })
                .failing(Failure::Checked)
                .lazy()
                .storing(Stored::All),
            Primitive::Intrinsic(intrinsic) => intrinsic.properties(),
            Primitive::Evaluated => INLINE.storing(Stored::At(0)),
            // It cannot fail, but it is kept, as if it could, when its result is not used.
            Primitive::Speculate => OPAQUE.failing(Failure::Overflow).lazy().storing(Stored::At(0)),
            Primitive::Reinterpret => OPAQUE.converting().lazy().storing(Stored::At(0)),
        }
    }

    /// The same, given the type of the first operand: strings are compared by the runtime.
    pub fn properties_on(self, first: Type) -> Properties {
        let compares_strings = matches!(self, Primitive::Compare(_)) && first == Type::STRING;
        if compares_strings { Properties::total(Cost::Call) } else { self.properties() }
    }

    /// Whether the result may be a thunk.
    pub fn gives_lazy(self) -> bool {
        self.properties().gives_lazy
    }

    /// Whether the operand at this position is only stored, and so may be a thunk.
    pub fn stores(self, position: usize) -> bool {
        match self.properties().stored {
            Stored::None => false,
            Stored::At(stored) => stored == position,
            Stored::All => true,
        }
    }

    /// Whether it reads or changes anything that can change.
    pub fn has_effect(self) -> bool {
        self.properties().effect != Effect::None
    }

    /// Whether it must run even if its result is not used.
    pub fn must_run(self) -> bool {
        let Properties { effect, failure, .. } = self.properties();
        effect == Effect::Writes || failure != Failure::Never
    }
}

impl Program {
    /// What a primitive costs and does on these operands.
    pub fn properties(&self, primitive: Primitive, operands: &[Atom]) -> Properties {
        primitive.properties_on(operands.first().map_or(Type::UNIT, |&atom| self.type_of(atom)))
    }
}
