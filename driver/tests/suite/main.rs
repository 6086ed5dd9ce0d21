//! The tests that drive the `cpc` executable as a user does. They share one test binary.

mod bounded_memory;
mod c_compilers;
mod c_sections;
mod cases;
mod command_line;
mod completions;
mod edit_sequences;
mod examples;
mod explain;
mod faults;
mod fmt;
mod foreign;
mod incremental;
mod lsp;
mod manual;
mod optimiser;
mod packages;
mod passes;
mod reference;
mod repl;
mod shapes;
mod stdlib;
mod streams;
mod support;
mod test_command;
mod watching;
