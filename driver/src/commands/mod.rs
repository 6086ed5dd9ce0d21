//! The subcommands. Each has an `Arguments` type and a `run` function.

pub mod add;
pub mod build;
pub mod check;
pub mod clean;
mod common;
pub mod completions;
pub mod doc;
pub mod explain;
pub mod fmt;
pub mod install;
pub mod lsp;
pub mod new;
pub mod package;
pub mod remove;
pub mod repl;
pub mod run;
mod subject;
pub mod test;
pub mod update;
pub mod watch;

pub use common::Common;
