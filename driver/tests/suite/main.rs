//! The tests that drive the `cpc` executable as a user does. They share one test binary.

mod command_line;
mod fmt;
mod support;
