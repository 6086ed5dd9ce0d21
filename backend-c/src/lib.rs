//! Generates C from F_co, and embeds the runtime that the C is linked with.

pub mod runtime;
