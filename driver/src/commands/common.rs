//! The flags that every subcommand takes.

use std::num::NonZeroUsize;

use clap::{Args, ColorChoice};

use crate::package::Policy;
use crate::report::{MessageFormat, Style, Verbosity};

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
    /// Fail if cp.lock would change
    #[arg(long, global = true)]
    locked: bool,
    /// Fail if a dependency would have to be fetched
    #[arg(long, global = true)]
    offline: bool,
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

    pub fn policy(&self) -> Policy {
        Policy { locked: self.locked, offline: self.offline }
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
