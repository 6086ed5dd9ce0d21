//! The command line: which subcommands there are, and the choice among them.

use std::io::{self, IsTerminal};
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use crate::commands::{self, Common};
use crate::error::Result;
use crate::report::Console;
use crate::streams;

const FIRST_STEPS: &str = "\
First steps:
  cpc new hello    start a package in the folder `hello`
  cpc run hello    build and run it; the path of a lone .cp file works too
  cpc test hello   run its tests
  cpc repl         try CP a line at a time
  cpc doc --std    write the library's reference; add `--open` to read it

Inside a package, leave the path out. `cpc help COMMAND` says more.";

/// A native compiler for CP, the Compositional Programming language
#[derive(Parser)]
#[command(name = "cpc", version, arg_required_else_help = true, after_help = FIRST_STEPS)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Subcommand)]
pub enum Command {
    /// Start a package in a new folder
    New(commands::new::Arguments),
    /// Build a program and run it
    Run(commands::run::Arguments),
    /// Build a native executable
    Build(commands::build::Arguments),
    /// Type-check a file or a package, and build nothing
    Check(commands::check::Arguments),
    /// Run the files whose first line says what must happen
    Test(commands::test::Arguments),
    /// Check, build, run or test again on every change
    Watch(commands::watch::Arguments),
    /// Try CP at an interactive prompt
    Repl(commands::repl::Arguments),
    /// Explain the code of an error or a warning, with an example and its cure
    Explain(commands::explain::Arguments),
    /// Format source files in the one standard style
    Fmt(commands::fmt::Arguments),
    /// Write the HTML reference of a package, or of the standard library
    Doc(commands::doc::Arguments),
    /// Add a dependency to the package around the current folder
    Add(commands::add::Arguments),
    /// Remove dependencies from it
    Remove(commands::remove::Arguments),
    /// Move the pins in its lock file to the latest commits and archives
    Update(commands::update::Arguments),
    /// Build a release executable, and put it in ~/.local/bin
    Install(commands::install::Arguments),
    /// Check a package, and archive it for others to depend on
    Package(commands::package::Arguments),
    /// Remove a package's build products
    Clean(commands::clean::Arguments),
    /// Serve an editor over the Language Server Protocol, on standard input and output
    Lsp(commands::lsp::Arguments),
    /// Print a script that completes these commands in a shell
    Completions(commands::completions::Arguments),
}

impl Command {
    pub fn run(&self, common: &Common, console: &Console) -> Result<ExitCode> {
        common.policy().set();
        match self {
            Command::Add(arguments) => commands::add::run(arguments, console),
            Command::Remove(arguments) => commands::remove::run(arguments, console),
            Command::Update(arguments) => commands::update::run(arguments, console),
            Command::Install(arguments) => commands::install::run(arguments, common, console),
            Command::Run(arguments) => commands::run::run(arguments, common, console),
            Command::Build(arguments) => commands::build::run(arguments, common, console),
            Command::Fmt(arguments) => commands::fmt::run(arguments, common, console),
            Command::Test(arguments) => commands::test::run(arguments, common, console),
            Command::Repl(arguments) => commands::repl::run(arguments, common, console),
            Command::New(arguments) => commands::new::run(arguments, console),
            Command::Doc(arguments) => commands::doc::run(arguments, common, console),
            Command::Package(arguments) => commands::package::run(arguments, common, console),
            Command::Explain(arguments) => commands::explain::run(arguments),
            Command::Completions(arguments) => {
                commands::completions::run(arguments, Cli::command())
            }
            Command::Watch(arguments) => commands::watch::run(arguments, common, console),
            Command::Lsp(_) => commands::lsp::run(common, console),
            Command::Clean(arguments) => commands::clean::run(arguments, console),
            Command::Check(arguments) => commands::check::run(arguments, common, console),
        }
    }
}

/// Shows the help, the version, or what is wrong with the arguments.
pub fn show(answer: &clap::Error) -> ExitCode {
    let is_shown = match answer.use_stderr() {
        true if !io::stderr().is_terminal() => {
            streams::eprint(&answer.to_string());
            true
        }
        false if !io::stdout().is_terminal() => {
            streams::print(answer.to_string().as_bytes()).is_ok()
        }
        _ => answer.print().is_ok(),
    };
    ExitCode::from(answer.exit_code().max(i32::from(!is_shown)) as u8)
}
