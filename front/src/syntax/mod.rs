//! From text to a syntax tree. Parsing never fails: it gives a tree and a list of errors.

pub mod ast;

/// How deeply expressions and types may nest.
pub const MAX_NESTING: usize = 5_000;

/// The largest integer literal.
pub const MAX_INT: i64 = (1 << 62) - 1;
