//! The C for each operation. An `Int` is stored doubled, so most arithmetic works on it as it is.

use cpc_elab::fco::{Arithmetic, CType, Comparison, Primitive, Route, Site};

use super::frame::variable;
use super::function::FunctionPrinter;
use crate::ir::{Form, Local, Operand, Operands, Operation, Rep, Speculated};

fn operator(operation: Arithmetic) -> &'static str {
    match operation {
        Arithmetic::Add => "+",
        Arithmetic::Subtract => "-",
        Arithmetic::Multiply => "*",
        Arithmetic::Divide => "/",
        Arithmetic::Remainder => "%",
    }
}

/// Neither is the type of a value, so the C compiler knows that no store to the heap changes a cell.
fn cell_type(rep: Rep) -> &'static str {
    if rep == Rep::Double { "double" } else { "long long" }
}

fn relation(comparison: Comparison) -> &'static str {
    match comparison {
        Comparison::Equal => "==",
        Comparison::NotEqual => "!=",
        Comparison::Less => "<",
        Comparison::LessOrEqual => "<=",
        Comparison::Greater => ">",
        Comparison::GreaterOrEqual => ">=",
    }
}

fn compare(comparison: Comparison, operands: Operands, a: &str, b: &str) -> String {
    let relation = relation(comparison);
    let is_equality = matches!(comparison, Comparison::Equal | Comparison::NotEqual);
    match operands {
        Operands::String if is_equality => format!("cp_string_equal({a}, {b}) {relation} true"),
        Operands::String => format!("cp_string_compare({a}, {b}) {relation} 0"),
        Operands::Ref => format!("cp_same_ref({a}, {b}) {relation} true"),
        Operands::Number
        | Operands::Double
        | Operands::Plain
        | Operands::RawDouble
        | Operands::AnyElements => {
            format!("{a} {relation} {b}")
        }
    }
}

/// The function of the runtime that is all of a primitive, if it takes and gives only values, and
/// the arguments that follow the operands.
pub(super) fn runtime_function(
    primitive: Primitive,
    operands: Operands,
) -> Option<(&'static str, Vec<String>)> {
    Some(match (primitive, operands) {
        (Primitive::AppendString, _) => ("cp_string_append", Vec::new()),
        (Primitive::AppendArray, _) => ("cp_array_append", Vec::new()),
        (Primitive::Drop, _) => ("cp_array_drop", Vec::new()),
        (Primitive::PushFront, _) => ("cp_array_push_front", Vec::new()),
        (Primitive::PushBack, _) => ("cp_array_push_back", Vec::new()),
        (Primitive::Show, Operands::String) => ("cp_show_string", Vec::new()),
        (Primitive::Show, Operands::Number) => ("cp_show_int", Vec::new()),
        (Primitive::Convert, _) => ("cp_convert", Vec::new()),
        (Primitive::ConvertLater(Route::Only), _) => ("cp_convert_later", Vec::new()),
        (Primitive::ConvertLater(Route::Kept | Route::Split), _) => {
            ("cp_convert_route", Vec::new())
        }
        (Primitive::ConvertLater(Route::Joined), _) => ("cp_join_later", Vec::new()),
        (Primitive::MayShare(_), _) => ("cp_may_share", Vec::new()),
        _ => return None,
    })
}

impl FunctionPrinter<'_, '_> {
    /// Prints an operation, and if it may have allocated gives the condition for `make_room`.
    pub(super) fn operation(
        &mut self,
        target: Option<Local>,
        operation: Operation,
        args: &[Operand],
    ) -> Option<String> {
        let result = target.map(variable).unwrap_or_default();
        let first = args.first().map(|&arg| self.operand(arg)).unwrap_or_default();
        let line = match operation {
            Operation::Primitive(primitive, operands, site) => {
                return self.primitive(&result, primitive, operands, args, site);
            }
            Operation::Fetch(index)
                if target.is_some_and(|t| self.function.locals[t.0] == Rep::Double) =>
            {
                format!("{result} = cp_double_of_bits(CP_SLOT({first}, {index}));")
            }
            Operation::Slot(index) | Operation::Fetch(index) => {
                format!("{result} = CP_SLOT({first}, {index});")
            }
            Operation::ThunkSlot(index) => format!("{result} = CP_THUNK_SLOT({first}, {index});"),
            Operation::Unbox => format!("{result} = CP_DOUBLE({first});"),
            Operation::BeginThunk(site) => {
                let begin = match self.function.form {
                    Form::Quick if self.function.speculated != Speculated::SpendsFuel => {
                        "cp_begin_thunk"
                    }
                    Form::Quick if !self.printer.traces() => "CP_BEGIN_RESUMABLY",
                    _ => "cp_open_thunk",
                };
                // The runtime puts the caller in place of a missing site.
                let site = if self.is_library(site) { "0".into() } else { self.own_site(site) };
                format!("{begin}({first}, {site});")
            }
            Operation::Update => {
                format!("{result} = cp_update({first}, {});", self.operand(args[1]))
            }
            Operation::NewCell(rep) => {
                format!("{result} = (cp_value)&({}){{{first}}};", cell_type(rep))
            }
            Operation::ReadCell(rep) => format!("{result} = *({} *){first};", cell_type(rep)),
            Operation::WriteCell(rep) => {
                format!("*({} *){first} = {};", cell_type(rep), self.operand(args[1]))
            }
            Operation::PushOwned(param) => {
                let element = self.operand(args[1]);
                let store = if self.may_point(args[1]) { "cp_store" } else { "CP_STORE_SCALAR" };
                self.line(&format!(
                    "CP_PUSH_OWNED({result}, {first}, {element}, room{param}, {store});"
                ));
                return Some(String::new());
            }
            Operation::Keep(index) => {
                format!("CP_SLOT({first}, {index}) = {};", self.word(args[1]))
            }
        };
        self.line(&line);
        None
    }

    fn primitive(
        &mut self,
        result: &str,
        primitive: Primitive,
        operands: Operands,
        args: &[Operand],
        site: Site,
    ) -> Option<String> {
        let texts: Vec<String> = args.iter().map(|&arg| self.operand(arg)).collect();
        let (all, text) = (texts.join(", "), |at: usize| texts.get(at).map_or("", String::as_str));
        let (a, b) = (text(0), text(1));
        let (value, allocates) = match primitive {
            Primitive::Int(operation) | Primitive::SafeInt(operation) => {
                let line =
                    self.arithmetic(result, operation, args, primitive.must_run().then_some(site));
                self.line(&line);
                return None;
            }
            Primitive::Intrinsic(intrinsic) => {
                self.intrinsic(result, intrinsic, operands, args, site);
                return None;
            }
            Primitive::Foreign { index, .. } => {
                return self.foreign(result, index as usize, &texts, site);
            }
            Primitive::Double(Arithmetic::Remainder) => (format!("__builtin_fmod({all})"), false),
            Primitive::Double(operation) => (format!("{a} {} {b}", operator(operation)), false),
            Primitive::NegateDouble => (format!("-{a}"), false),
            Primitive::SquareRoot => (format!("__builtin_sqrt({a})"), false),
            Primitive::Compare(comparison) => (
                format!("CP_INT({})", compare(comparison, operands, a, b)),
                operands == Operands::String,
            ),
            Primitive::Not => (format!("{a} ^ CP_TRUE"), false),
            Primitive::Length => (format!("CP_LENGTH({a})"), false),
            Primitive::Index => {
                let site = self.site(site);
                let fail = self.fail(format!("cp_fail_index({site}, {all});"));
                self.line(&format!(
                    "if (CP_UNLIKELY((uint64_t){b} >= (uint64_t)CP_LENGTH({a}))) {fail}"
                ));
                if operands == Operands::Plain {
                    self.line(&format!("{result} = CP_ELEMENT({all});"));
                    return None;
                }
                if self.attempt.is_none() {
                    self.line(&format!(
                        "{result} = CP_IS_WINDOW({a}) ? CP_ELEMENT({all}) : cp_view_element({all});"
                    ));
                    return Some(format!("!CP_IS_WINDOW({a}) && "));
                }
                self.line(&format!("if (!CP_IS_WINDOW({a})) {fail}"));
                (format!("CP_ELEMENT({all})"), false)
            }
            Primitive::NewRef if operands == Operands::RawDouble => {
                (format!("cp_new_raw_double({a})"), true)
            }
            Primitive::ReadRef if operands == Operands::RawDouble => {
                (format!("CP_RAW_DOUBLE({a})"), false)
            }
            Primitive::WriteRef if operands == Operands::RawDouble => {
                (format!("(CP_RAW_DOUBLE({a}) = {b}, CP_UNIT)"), false)
            }
            Primitive::ReadRef if operands == Operands::Plain => {
                (format!("CP_SLOT({a}, 0)"), false)
            }
            Primitive::ReadRef => {
                (format!("CP_IS_CELL({a}) ? CP_SLOT({a}, 0) : cp_view_read({a})"), true)
            }
            Primitive::WriteRef => {
                let store = self.store(a, 0, args[1]);
                if operands == Operands::Plain {
                    self.line(&format!("{store}; {result} = CP_UNIT;"));
                    return None;
                }
                self.line(&format!("if (CP_IS_CELL({a})) {store}; else cp_view_write({all});"));
                ("CP_UNIT".into(), true)
            }
            Primitive::ReadField(index) => (format!("CP_SLOT({a}, {index})"), false),
            Primitive::WriteField(index) => {
                (format!("({}, CP_UNIT)", self.store(a, index, args[1])), false)
            }
            Primitive::PrintLine => (format!("(cp_print_line({a}), CP_UNIT)"), true),
            Primitive::IsView => (
                format!(
                    "CP_INT(CP_IS_POINTER({a}) && (CP_WORDS({a})[0] & 0xFF) == CP_HEADER(CP_KIND_TUPLE, 0))"
                ),
                false,
            ),
            Primitive::Show if operands == Operands::Double => {
                (format!("cp_show_double({a})"), true)
            }
            Primitive::Show
            | Primitive::AppendString
            | Primitive::AppendArray
            | Primitive::Drop
            | Primitive::PushFront
            | Primitive::PushBack
            | Primitive::Convert
            | Primitive::ConvertLater(_)
            | Primitive::MayShare(_) => {
                let (function, constants) =
                    runtime_function(primitive, operands).expect("each of these has one");
                (format!("{function}({})", [texts.clone(), constants].concat().join(", ")), true)
            }
            Primitive::View(_) | Primitive::Converted(_) | Primitive::Choose => {
                unreachable!("the optimiser leaves none of these")
            }
            Primitive::NewRef
            | Primitive::NewObject
            | Primitive::Retype
            | Primitive::Evaluated
            | Primitive::Reinterpret
            | Primitive::Speculate => {
                unreachable!("these are lowered to other steps")
            }
        };
        self.line(&format!("{result} = {value};"));
        // A cell that is no view is read, or given a number, without allocating.
        let only_views = primitive == Primitive::ReadRef
            || (primitive == Primitive::WriteRef && !self.may_point(args[1]));
        allocates.then(|| if only_views { format!("!CP_IS_CELL({a}) && ") } else { String::new() })
    }

    /// It is checked if it has a site to fail at.
    fn arithmetic(
        &mut self,
        result: &str,
        operation: Arithmetic,
        args: &[Operand],
        site: Option<Site>,
    ) -> String {
        let swapped = operation == Arithmetic::Multiply && matches!(args[1], Operand::Int(_));
        let [a, b] = if swapped { [args[1], args[0]] } else { [args[0], args[1]] }
            .map(|arg| self.operand(arg));
        let symbol = operator(operation);
        let Some(site) = site.map(|site| self.site(site)) else {
            return match operation {
                Arithmetic::Multiply => format!("{result} = CP_UNTAG({a}) * {b};"),
                Arithmetic::Divide => format!("{result} = {a} / {b} * 2;"),
                _ => format!("{result} = {a} {symbol} {b};"),
            };
        };
        let checked = |this: &mut Self, name: &str, a: &str, b: &str| {
            let fail = this.fail(format!("cp_fail_overflow({site});"));
            format!("if (CP_UNLIKELY(__builtin_{name}_overflow({a}, {b}, &{result}))) {fail}")
        };
        match operation {
            Arithmetic::Add => checked(self, "add", &a, &b),
            Arithmetic::Subtract => checked(self, "sub", &a, &b),
            Arithmetic::Multiply => checked(self, "mul", &format!("CP_UNTAG({a})"), &b),
            Arithmetic::Divide | Arithmetic::Remainder => {
                let fail = self.fail(format!("cp_fail_division({site});"));
                if args[1] == Operand::Int(0) {
                    return format!("{result} = 0; {fail}");
                }
                self.line(&format!("if (CP_UNLIKELY({b} == 0)) {fail}"));
                match operation {
                    Arithmetic::Divide => checked(self, "mul", &format!("{a} / {b}"), "2"),
                    _ => format!("{result} = {a} % {b};"),
                }
            }
        }
    }

    fn foreign(
        &mut self,
        result: &str,
        index: usize,
        args: &[String],
        site: Site,
    ) -> Option<String> {
        let foreign = &self.printer.module.foreigns[index];
        if self.function.speculated == Speculated::SpendsFuel {
            // The pure functions of std end, and fail only through the runtime. Others may do neither.
            let values = foreign.params.iter().zip(args).filter(|(ty, _)| **ty == CType::Value);
            let charges: Vec<String> = values.map(|(_, arg)| format!("cp_charge({arg})")).collect();
            if !foreign.symbol.as_str().starts_with("cp_std_") {
                self.line("CP_GUARD_EFFECT();");
            } else if !charges.is_empty() {
                self.line(&format!("if (CP_UNLIKELY(cp_speculating)) {};", charges.join(", ")));
            }
        }
        let argument = |(ty, arg): (&CType, &String)| match ty {
            CType::Void | CType::Never => None,
            CType::Int => Some(format!("CP_UNTAG({arg})")),
            CType::Bool => Some(format!("{arg} != CP_FALSE")),
            CType::Double | CType::Value => Some(arg.clone()),
        };
        let args: Vec<String> = foreign.params.iter().zip(args).filter_map(argument).collect();
        let (call, site) =
            (format!("{}({})", self.printer.foreign_name(index), args.join(", ")), self.site(site));
        let statement = match foreign.result {
            CType::Int => format!(
                "if (CP_UNLIKELY(__builtin_mul_overflow({call}, 2, &{result}))) cp_fail_overflow({site});"
            ),
            CType::Bool => format!("{result} = CP_INT({call});"),
            CType::Void => format!("{call}; {result} = CP_UNIT;"),
            CType::Never => format!("{call}; {result} = CP_UNIT; cp_fail_undefined({site});"),
            CType::Double | CType::Value => format!("{result} = {call};"),
        };
        self.line(&format!("cp_foreign_site = {site}; {statement}"));
        Some(String::new())
    }

    /// The expression that changes a slot of an object.
    fn store(&mut self, object: &str, index: u32, value: Operand) -> String {
        let (slot, word) = (format!("CP_SLOT({object}, {index})"), self.operand(value));
        if self.may_point(value) {
            format!("cp_store(&{slot}, {word})")
        } else {
            format!("{slot} = {word}")
        }
    }

    fn may_point(&self, operand: Operand) -> bool {
        operand.local().map_or(matches!(operand, Operand::Static(_)), |local| {
            self.function.locals[local.0] == Rep::Value
        })
    }
}
