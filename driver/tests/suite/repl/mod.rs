//! `cpc repl`, from a pipe and on a terminal.

mod piped;
mod terminal;
