//! Tests that are programs: the first line of a `.cp` file says what must happen.

mod expectation;
mod value;

pub use expectation::{Expectation, is_printed, marked_lines, printed};
