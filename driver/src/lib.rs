//! The `cpc` command: everything in the CP compiler that touches files, processes or the terminal.
//!
//! Only [`main`] is a stable interface. The modules are public for the sake of the project's own
//! tests and fuzz targets.

#[doc(hidden)]
pub mod analysis;
#[doc(hidden)]
pub mod build;
#[doc(hidden)]
pub mod cache;
mod cli;
mod commands;
mod doc;
#[doc(hidden)]
pub mod error;
#[doc(hidden)]
pub mod files;
#[doc(hidden)]
pub mod inputs;
mod located;
mod lsp;
#[doc(hidden)]
pub mod package;
#[doc(hidden)]
pub mod project;
mod repl;
#[doc(hidden)]
pub mod report;
mod rewrite;
mod streams;
#[doc(hidden)]
pub mod testing;
#[doc(hidden)]
pub mod threads;
#[doc(hidden)]
pub mod toolchain;
mod walk;
mod watch;

use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use clap::Parser;
use signal_hook::consts::SIGXFSZ;

/// Runs the command that the process's arguments name.
pub fn main() -> ExitCode {
    let cli = match cli::Cli::try_parse() {
        Ok(cli) => cli,
        Err(answer) => return cli::show(&answer),
    };
    // With a handler for its signal, a write past `ulimit -f` is an error that can be reported.
    signal_hook::flag::register(SIGXFSZ, Arc::new(AtomicBool::new(false))).ok();
    report::explain_panics(&cli.common.style());
    let console = report::Console::new(&cli.common.style());
    let outcome = threads::on_large_stack(|| cli.command.run(&cli.common, &console));
    outcome.unwrap_or_else(|error| {
        console.error(&error);
        error.exit_code()
    })
}
