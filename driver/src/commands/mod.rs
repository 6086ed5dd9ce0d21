//! The subcommands. Each has an `Arguments` type and a `run` function.

pub mod check;
