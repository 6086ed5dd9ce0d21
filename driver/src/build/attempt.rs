//! One run of the C compiler or the linker, whose inputs are known only once it has ended.

use std::fs::Metadata;

use crate::error::{Error, Result};
use crate::inputs::{Inputs, Tracker};

pub(super) struct Attempt<T, E = Error> {
    pub outcome: Result<T, E>,
    pub inputs: Inputs,
    /// False if an input changed during the run, so that the program may have seen either text.
    /// The outcome is then not kept in the cache.
    pub is_settled: bool,
}

impl<T, E> Attempt<T, E> {
    /// `start` is of a file that was written just before the run.
    pub fn new(outcome: Result<T, E>, mut tracker: Tracker, start: &Metadata) -> Attempt<T, E> {
        let is_settled = tracker.is_settled_since(start);
        if outcome.is_err() {
            tracker.repeat_earlier();
        }
        Attempt { outcome, inputs: tracker.finish(), is_settled }
    }
}

/// A second attempt is the last, since a file with a time in the future never settles.
pub(super) fn until_settled<T, E>(
    run: impl Fn() -> Result<Attempt<T, E>>,
) -> Result<Attempt<T, E>> {
    let first = run()?;
    if first.is_settled { Ok(first) } else { run() }
}
