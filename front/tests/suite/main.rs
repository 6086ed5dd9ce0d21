//! The integration tests of the front end.

mod theorems;
mod types;
