//! The subcommands. Each has an `Arguments` type and a `run` function.

pub mod build;
pub mod check;
pub mod clean;
pub mod fmt;
pub mod run;
