//! The C for the common case of each intrinsic. Every other case is left to its C function.

use cpc_elab::fco::{CType, Failure, Intrinsic, Primitive, Site};

use super::buffers::{Buffer, fields_of};
use super::function::FunctionPrinter;
use crate::ir::{Local, Operand, Operands, Rep};

/// Expressions over the operands `$0`, `$1` and `$2`.
enum Code {
    Always(&'static str),
    /// If the test holds the value, and otherwise the C function, which fails.
    Checked(&'static str, &'static str),
    /// If the test holds the value, and otherwise whatever the C function does.
    Usually(&'static str, &'static str),
    Call,
}

/// `$store` stores any value in a slot, and `$length` and `$holder` are a buffer's.
fn code(intrinsic: Intrinsic) -> Code {
    use Code::{Always, Call, Checked, Usually};
    const PLACES: &str = "(uint64_t)$1 <= 126";
    const IN_RANGE: &str = "(uint64_t)$0 < (uint64_t)$length";
    const ASCII: &str = "(uint64_t)$0 < 256";
    match intrinsic {
        Intrinsic::BitAnd => Always("$0 & $1"),
        Intrinsic::BitOr => Always("$0 | $1"),
        Intrinsic::BitXor => Always("$0 ^ $1"),
        Intrinsic::CountOnes => Always("CP_INT(__builtin_popcountll((uint64_t)$0))"),
        Intrinsic::ShiftLeft => Usually(PLACES, "(cp_value)((uint64_t)$0 << (CP_UNTAG($1) & 63))"),
        Intrinsic::ShiftRight => Usually(PLACES, "$0 >> (CP_UNTAG($1) & 63) & -2"),
        Intrinsic::ShiftRightUnsigned => {
            Usually(PLACES, "(cp_value)((uint64_t)$0 >> (CP_UNTAG($1) & 63)) & -2")
        }
        Intrinsic::WrappingAdd => Always("(cp_value)((uint64_t)$0 + (uint64_t)$1)"),
        Intrinsic::WrappingSubtract => Always("(cp_value)((uint64_t)$0 - (uint64_t)$1)"),
        Intrinsic::WrappingMultiply => Always("(cp_value)((uint64_t)CP_UNTAG($0) * (uint64_t)$1)"),
        Intrinsic::ToDouble => Always("(double)CP_UNTAG($0)"),
        Intrinsic::ToInt => Checked("$0 >= -0x1p62 && $0 < 0x1p62", "CP_INT((int64_t)$0)"),
        Intrinsic::Abs => Always("__builtin_fabs($0)"),
        Intrinsic::Min => Usually("$0 < $1 || $1 < $0", "$0 < $1 ? $0 : $1"),
        Intrinsic::Max => Usually("$0 < $1 || $1 < $0", "$0 > $1 ? $0 : $1"),
        Intrinsic::HashInt
        | Intrinsic::Floor
        | Intrinsic::Ceiling
        | Intrinsic::Round
        | Intrinsic::Truncate
        | Intrinsic::Power
        | Intrinsic::Exp
        | Intrinsic::Log
        | Intrinsic::Log2
        | Intrinsic::Log10
        | Intrinsic::Hypot
        | Intrinsic::Sin
        | Intrinsic::Cos
        | Intrinsic::Tan
        | Intrinsic::Asin
        | Intrinsic::Acos
        | Intrinsic::Atan
        | Intrinsic::Atan2 => Call,
        Intrinsic::StringSize => Always("CP_SLOT($0, 0)"),
        Intrinsic::ByteAt => Usually("CP_HAS_BYTE($1, $0)", "CP_INT(CP_BYTE($1, $0))"),
        Intrinsic::CodeAt => Usually("CP_HAS_ASCII($1, $0)", "CP_INT(CP_BYTE($1, $0))"),
        Intrinsic::NextOffset => Usually("CP_HAS_ASCII($1, $0)", "$0 + 2"),
        Intrinsic::IsLetter => Usually(ASCII, "CP_INT(CP_IS_ASCII_LETTER($0))"),
        Intrinsic::IsAlphanumeric => {
            Usually(ASCII, "CP_INT(CP_IS_ASCII_LETTER($0) || CP_IS_WITHIN($0, '0', '9'))")
        }
        Intrinsic::IsSpace => {
            Usually(ASCII, "CP_INT($0 == CP_INT(' ') || CP_IS_WITHIN($0, 9, 13))")
        }
        Intrinsic::BufferLength => Always("CP_BUFFER_LENGTH($0) | CP_BUFFER_DOUBLES($0)"),
        Intrinsic::BufferAt => Checked(IN_RANGE, "CP_BUFFER_AT(cp_value, $holder, $0)"),
        Intrinsic::BufferSet => {
            Checked(IN_RANGE, "($store(&CP_BUFFER_AT(cp_value, $holder, $0), $1), CP_UNIT)")
        }
        Intrinsic::DoubleAt => Usually(IN_RANGE, "CP_BUFFER_AT(double, $holder, $0)"),
        Intrinsic::DoubleSet => {
            Usually(IN_RANGE, "(CP_BUFFER_AT(double, $holder, $0) = $1, CP_UNIT)")
        }
        Intrinsic::BufferPush => Usually(
            "CP_BUFFER_HAS_ROOM($1)",
            "($store(&CP_BUFFER_AT(cp_value, CP_BUFFER_SLOTS($1), CP_BUFFER_LENGTH($1)), $0), CP_BUFFER_LENGTH($1) += 2, CP_UNIT)",
        ),
    }
}

impl FunctionPrinter<'_, '_> {
    /// The C functions that it calls may allocate, but too little to be worth a test of the heap.
    pub(super) fn intrinsic(
        &mut self,
        result: &str,
        intrinsic: Intrinsic,
        operands: Operands,
        args: &[Operand],
        site: Site,
    ) {
        let primitive = Primitive::Intrinsic(intrinsic);
        let texts: Vec<String> = args.iter().map(|&arg| self.operand(arg)).collect();
        let is_scalar = |local: Local| self.function.locals[local.0] == Rep::Scalar;
        let stores_pointer = args.iter().enumerate().any(|(position, arg)| {
            primitive.stores(position)
                && !arg.local().map_or(matches!(arg, Operand::Int(_)), is_scalar)
        });
        let [length, holder] =
            match Buffer::used_by(intrinsic, args).filter(|it| self.buffers.contains(it)) {
                Some(buffer) => buffer.variables(),
                None => fields_of(intrinsic, texts.last().map_or("", String::as_str)),
            };
        let fill = |template: &str| {
            let template = template.replace("$length", &length).replace("$holder", &holder);
            let mut pieces = template.split('$');
            let start = pieces.next().unwrap_or_default().to_owned();
            pieces.fold(start, |text, piece| match piece.strip_prefix("store") {
                Some(rest) => {
                    text + if stores_pointer { "cp_store" } else { "CP_STORE_SCALAR" } + rest
                }
                None => text + &texts[usize::from(piece.as_bytes()[0] - b'0')] + &piece[1..],
            })
        };
        // Their generic access fails its test, and the C function boxes them again.
        let may_hold_doubles = operands == Operands::AnyElements;
        let may_fail = primitive.properties().failure != Failure::Never;
        let line = match code(intrinsic) {
            Code::Always(value) => format!("{result} = {};", fill(value)),
            Code::Call => self.call_for(result, intrinsic, &texts),
            ref code @ (Code::Checked(test, value) | Code::Usually(test, value)) => {
                let mut otherwise = self.call_for(result, intrinsic, &texts);
                if may_fail || primitive.has_effect() {
                    let end = if matches!(code, Code::Checked(..)) && !may_hold_doubles {
                        " __builtin_unreachable();".to_owned()
                    } else {
                        self.buffers.iter().map(|buffer| format!(" {}", buffer.load())).collect()
                    };
                    let site = self.site(site);
                    otherwise = self.fail(format!("cp_foreign_site = {site}; {otherwise}{end}"));
                }
                format!(
                    "if (CP_NEARLY_ALWAYS({})) {result} = {}; else {{ {otherwise} }}",
                    fill(test),
                    fill(value)
                )
            }
        };
        self.line(&line);
    }

    fn call_for(&mut self, result: &str, intrinsic: Intrinsic, args: &[String]) -> String {
        let foreigns = &self.printer.module.foreigns;
        let index = foreigns.iter().position(|foreign| intrinsic.is_declared_by(foreign));
        let index = index.expect("an intrinsic replaces a call of its function");
        let foreign = &foreigns[index];
        let argument = |(&ty, arg): (&CType, &String)| match ty {
            CType::Int => format!("CP_UNTAG({arg})"),
            _ => arg.clone(),
        };
        let args: Vec<String> = foreign.params.iter().zip(args).map(argument).collect();
        let call = format!("{}({})", self.printer.foreign_name(index), args.join(", "));
        match foreign.result {
            CType::Int | CType::Bool => format!("{result} = CP_INT({call});"),
            CType::Void | CType::Never => format!("{call}; {result} = CP_UNIT;"),
            CType::Double | CType::Value => format!("{result} = {call};"),
        }
    }
}
