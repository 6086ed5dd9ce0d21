//! The command line: the subcommands, and the flags that they all take.

use std::num::NonZeroUsize;
use std::process::ExitCode;

use clap::{Args, ColorChoice, Parser, Subcommand};

use crate::commands;
use crate::error::Result;
use crate::report::{Console, MessageFormat, Style, Verbosity};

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
        match self {
            Command::Run(arguments) => commands::run::run(arguments, common, console),
            Command::Build(arguments) => commands::build::run(arguments, common, console),
            Command::Fmt(arguments) => commands::fmt::run(arguments, common, console),
            Command::Test(arguments) => commands::test::run(arguments, common, console),
            Command::Repl(arguments) => commands::repl::run(arguments, common, console),
            Command::New(arguments) => commands::new::run(arguments, console),
            Command::Doc(arguments) => commands::doc::run(arguments, common, console),
            Command::Package(arguments) => commands::package::run(arguments, common, console),
            Command::Explain(arguments) => commands::explain::run(arguments),
            Command::Completions(arguments) => commands::completions::run(arguments),
            Command::Watch(arguments) => commands::watch::run(arguments, common, console),
            Command::Lsp(_) => commands::lsp::run(common, console),
            Command::Clean(arguments) => commands::clean::run(arguments, console),
            Command::Check(arguments) => commands::check::run(arguments, common, console),
        }
    }
}

#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Common options")]
pub struct Common {
    /// Run at most N jobs at once [default: the number of processors]
    #[arg(short, long, global = true, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Show each C command, and why each module is rebuilt
    #[arg(short, long, global = true, conflicts_with = "quiet")]
    verbose: bool,
    /// Show errors and warnings only
    #[arg(short, long, global = true)]
    quiet: bool,
    /// When to colour messages
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto")]
    color: ColorChoice,
    /// Write messages with the source, on one line each, or as JSON
    #[arg(long, global = true, value_name = "FORMAT", default_value = "human")]
    message_format: MessageFormat,
}

impl Common {
    pub fn jobs(&self) -> usize {
        self.jobs.or_else(|| std::thread::available_parallelism().ok()).map_or(1, usize::from)
    }

    pub fn style(&self) -> Style {
        let verbosity = match (self.quiet, self.verbose) {
            (true, _) => Verbosity::Quiet,
            (_, true) => Verbosity::Verbose,
            _ => Verbosity::Normal,
        };
        Style {
            format: self.message_format,
            verbosity,
            colour: crate::report::wants_colour(self.color),
        }
    }
}
