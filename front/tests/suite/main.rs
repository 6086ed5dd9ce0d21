//! The integration tests of the front end.

mod checking;
mod format;
mod syntax;
mod syntax_errors;
mod theorems;
mod types;
