//! The foreign functions of `std` and of C's maths library that the compiler knows by their symbols.
//!
//! The C function remains the definition. An intrinsic adds what the optimiser may assume of it,
//! and the back end's code for its common case, which calls the function for every other case.

use cpc_front::Name;
use serde::{Deserialize, Serialize};

use super::primitive::{Cost, Effect, Failure, Properties, Stored};
use super::{CType, Foreign, Program, Type, TypeKind};

/// The type of an operand or a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sort {
    Int,
    Double,
    Bool,
    Unit,
    String,
    Buffer,
    /// Of any type, and perhaps a thunk.
    Element,
}

pub(crate) struct Row {
    pub symbol: &'static str,
    pub params: &'static [Sort],
    pub result: Sort,
    effect: Effect,
    failure: Failure,
}

macro_rules! intrinsics {
    ($($name:ident $symbol:literal ($($param:ident),*) $result:ident, $effect:ident, $failure:ident;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
        pub enum Intrinsic {
            $($name),*
        }

        impl Intrinsic {
            pub(crate) fn of_symbol(symbol: &str) -> Option<Intrinsic> {
                match symbol {
                    $($symbol => Some(Intrinsic::$name),)*
                    _ => None,
                }
            }

            pub(crate) fn row(self) -> Row {
                match self {
                    $(Intrinsic::$name => Row {
                        symbol: $symbol,
                        params: &[$(Sort::$param),*],
                        result: Sort::$result,
                        effect: Effect::$effect,
                        failure: Failure::$failure,
                    }),*
                }
            }
        }
    };
}

intrinsics! {
    BitAnd "cp_std_int_and" (Int, Int) Int, None, Never;
    BitOr "cp_std_int_or" (Int, Int) Int, None, Never;
    BitXor "cp_std_int_xor" (Int, Int) Int, None, Never;
    CountOnes "cp_std_int_count_ones" (Int) Int, None, Never;
    ShiftLeft "cp_std_int_shift_left" (Int, Int) Int, None, Checked;
    ShiftRight "cp_std_int_shift_right" (Int, Int) Int, None, Checked;
    ShiftRightUnsigned "cp_std_int_shift_right_unsigned" (Int, Int) Int, None, Checked;
    WrappingAdd "cp_std_int_wrapping_add" (Int, Int) Int, None, Never;
    WrappingSubtract "cp_std_int_wrapping_subtract" (Int, Int) Int, None, Never;
    WrappingMultiply "cp_std_int_wrapping_multiply" (Int, Int) Int, None, Never;
    HashInt "cp_std_int_hash" (Int) Int, None, Never;
    ToDouble "cp_std_int_to_double" (Int) Double, None, Never;
    ToInt "cp_std_math_to_int" (Double) Int, None, Checked;

    Abs "fabs" (Double) Double, None, Never;
    Min "fmin" (Double, Double) Double, None, Never;
    Max "fmax" (Double, Double) Double, None, Never;
    Floor "floor" (Double) Double, None, Never;
    Ceiling "ceil" (Double) Double, None, Never;
    Round "round" (Double) Double, None, Never;
    Truncate "trunc" (Double) Double, None, Never;
    Power "pow" (Double, Double) Double, None, Never;
    Exp "exp" (Double) Double, None, Never;
    Log "log" (Double) Double, None, Never;
    Log2 "log2" (Double) Double, None, Never;
    Log10 "log10" (Double) Double, None, Never;
    Hypot "hypot" (Double, Double) Double, None, Never;
    Sin "sin" (Double) Double, None, Never;
    Cos "cos" (Double) Double, None, Never;
    Tan "tan" (Double) Double, None, Never;
    Asin "asin" (Double) Double, None, Never;
    Acos "acos" (Double) Double, None, Never;
    Atan "atan" (Double) Double, None, Never;
    Atan2 "atan2" (Double, Double) Double, None, Never;

    StringSize "cp_std_utf8_size" (String) Int, None, Never;
    ByteAt "cp_std_utf8_byte_at" (Int, String) Int, None, Checked;
    CodeAt "cp_std_utf8_code_at" (Int, String) Int, None, Checked;
    NextOffset "cp_std_utf8_next" (Int, String) Int, None, Checked;
    IsLetter "cp_std_char_is_letter" (Int) Bool, None, Never;
    IsAlphanumeric "cp_std_char_is_alphanumeric" (Int) Bool, None, Never;
    IsSpace "cp_std_char_is_space" (Int) Bool, None, Never;

    BufferLength "cp_std_buffer_length" (Buffer) Int, Reads, Never;
    BufferAt "cp_std_buffer_at" (Int, Buffer) Element, Reads, Checked;
    BufferSet "cp_std_buffer_set" (Int, Element, Buffer) Unit, Writes, Checked;
    DoubleAt "cp_std_buffer_double_at" (Int, Buffer) Double, Reads, Checked;
    DoubleSet "cp_std_buffer_double_set" (Int, Double, Buffer) Unit, Writes, Checked;
    BufferPush "cp_std_buffer_push" (Element, Buffer) Unit, Writes, Never;
}

impl Intrinsic {
    /// The C function that it stands for.
    pub fn symbol(self) -> &'static str {
        self.row().symbol
    }

    /// The declaration of its C function.
    pub fn foreign(self) -> Foreign {
        let c_type = |sort: Sort| match sort {
            Sort::Int => CType::Int,
            Sort::Double => CType::Double,
            Sort::Bool => CType::Bool,
            Sort::Unit => CType::Void,
            Sort::String | Sort::Buffer | Sort::Element => CType::Value,
        };
        let Row { symbol, params, result, .. } = self.row();
        Foreign {
            symbol: Name::new(symbol),
            params: params.iter().copied().map(c_type).collect(),
            result: c_type(result),
        }
    }

    pub fn is_declared_by(self, foreign: &Foreign) -> bool {
        foreign.symbol.as_str() == self.symbol() && *foreign == self.foreign()
    }

    pub(super) fn properties(self) -> Properties {
        let Row { params, result, effect, failure, .. } = self.row();
        let element = params.iter().position(|&param| param == Sort::Element);
        let stored = element.map_or(Stored::None, Stored::At);
        Properties {
            cost: Cost::Inline,
            effect,
            failure,
            gives_lazy: result == Sort::Element,
            stored,
            converts: false,
        }
    }

    /// Whether these are the types of its operands and of its result.
    pub(crate) fn has_type(self, program: &Program, operands: &[Type], result: Type) -> bool {
        let fits = |sort: Sort, ty: Type| match sort {
            Sort::Int => ty == Type::INT,
            Sort::Double => ty == Type::DOUBLE,
            Sort::Bool => ty == Type::BOOL,
            Sort::Unit => ty == Type::UNIT,
            Sort::String => ty == Type::STRING,
            Sort::Buffer => {
                matches!(program.types.kind(ty), TypeKind::Foreign(_, args) if args.len() == 1)
            }
            Sort::Element => true,
        };
        let row = self.row();
        row.params.len() == operands.len()
            && row.params.iter().zip(operands).all(|(&sort, &ty)| fits(sort, ty))
            && fits(row.result, result)
    }
}
