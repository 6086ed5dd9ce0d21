//! The tests that drive the `cpc` executable as a user does. They share one test binary.

mod bounded_memory;
mod c_compilers;
mod c_sections;
mod cases;
mod command_line;
mod edit_sequences;
mod faults;
mod fmt;
mod incremental;
mod manual;
mod shapes;
mod support;
mod watching;
