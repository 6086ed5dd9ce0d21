//! Generates C from F_co, and embeds the runtime that the C is linked with.
//!
//! A program is lowered to closed functions over machine words (`lower`), printed with its roots
//! placed on the shadow stack (`print`), and grouped into translation units (`units`). It must have
//! been through [`cpc_elab::optimise`].

mod ir;
mod lower;
mod names;
mod print;
pub mod runtime;
mod units;

use std::fmt::Write;

use cpc_elab::{Profile, Program};
use cpc_front::ModuleId;

pub use names::{main_symbol, start_symbol};
use print::{Positions, Printed};

const INCLUDE: &str = "#include \"cp_bytecode.h\"\n#include \"cp_trace.h\"\n";

fn run_action(closure: &str) -> String {
    format!("  if (cp_call1(sp, {closure}, CP_UNIT) == CP_BOUNCE) cp_bounce(sp);\n")
}

fn c_main(statements: &str) -> String {
    format!(
        "\nstatic void run_program(cp_value *sp) {{\n{statements}}}\n\n\
         int main(int argc, char **argv) {{ return cp_run(argc, argv, run_program); }}\n"
    )
}

fn program_runner(printed: &Printed) -> String {
    c_main(&printed.actions.iter().map(|action| run_action(action)).collect::<String>())
}

/// The translation unit of one module, which defines its [`start_symbol`] and [`main_symbol`].
pub fn module_unit(module: &Program) -> String {
    let printed = print::print(&lower::lower(module, Profile::Debug), Positions::InPlace);
    let mut runner = String::new();
    for (symbol, action) in
        [start_symbol(module.module), main_symbol(module.module)].iter().zip(&printed.actions)
    {
        let statements = format!("  cp_trace_top = sp;\n{}", run_action(action));
        _ = write!(runner, "\nvoid {symbol}(cp_value *sp) {{\n{statements}}}\n");
    }
    let unit = units::assemble(&printed, &units::whole(&printed), &runner).concat();
    format!("{}{INCLUDE}{unit}", units::preamble(&printed, Profile::Debug))
}

/// The unit that holds `main` for separately compiled modules: imports first, the main one last.
pub fn entry_unit(modules: &[ModuleId]) -> String {
    let symbols: Vec<String> = modules
        .iter()
        .copied()
        .map(start_symbol)
        .chain(modules.last().copied().map(main_symbol))
        .collect();
    let declarations: String =
        symbols.iter().map(|symbol| format!("void {symbol}(cp_value *sp);\n")).collect();
    let calls: String = symbols.iter().map(|symbol| format!("  {symbol}(sp);\n")).collect();
    format!("{INCLUDE}{declarations}{}", c_main(&calls))
}

/// The units of a linked program, which can be compiled in parallel and cached by content.
pub fn program_units(program: &Program) -> Vec<String> {
    release_units(program, Positions::Apart)
}

/// The same with `#line`, for a C compiler that is asked for debugging information. An edit that
/// moves lines then changes every unit below it.
pub fn program_units_with_lines(program: &Program) -> Vec<String> {
    release_units(program, Positions::InPlace)
}

fn release_units(program: &Program, positions: Positions) -> Vec<String> {
    let printed = print::print(&lower::lower(program, Profile::Release), positions);
    let units = units::assemble(&printed, &units::split(&printed), &program_runner(&printed));
    let preamble = units::preamble(&printed, Profile::Release);
    units.into_iter().map(|unit| format!("{preamble}{INCLUDE}{unit}")).collect()
}

/// A linked program as one file, with the runtime and the given C sources and headers in it.
pub fn single_file(program: &Program, extra_c: &[&str]) -> String {
    let printed = print::print(&lower::lower(program, Profile::Release), Positions::InPlace);
    let runtime = runtime::HEADERS.iter().chain(runtime::SOURCES).map(|(_, text)| *text);
    // What was a header is now in the main file, where clang reports its unused functions.
    let mut text = String::from("#pragma GCC diagnostic ignored \"-Wunused-function\"\n");
    for line in runtime.chain(extra_c.iter().copied()).flat_map(str::lines) {
        if !line.trim_start().starts_with("#include \"") {
            _ = writeln!(text, "{line}");
        }
    }
    text + &units::assemble(&printed, &units::whole(&printed), &program_runner(&printed)).concat()
}
