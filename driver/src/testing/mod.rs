//! Tests that are programs: the first line of a `.cp` file says what must happen.

mod discover;
mod execute;
mod expectation;
mod judge;
mod value;

pub(crate) use discover::{Case, discover};
pub use expectation::{Expectation, is_printed, marked_lines, printed};
pub(crate) use judge::{Failure, Judge};
