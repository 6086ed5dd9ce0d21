//! The progress bar, which appears on a terminal once work has gone on for a second.

use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use super::{Console, MessageFormat, Verbosity, is_capable_terminal, printable};

const DELAY: Duration = Duration::from_secs(1);

/// Counts steps of work. Dropping it clears the bar.
pub struct Progress<'a> {
    console: &'a Console,
    shown: Option<Shown>,
}

struct Shown {
    bar: ProgressBar,
    cancel: Sender<()>,
    timer: JoinHandle<()>,
}

impl Console {
    /// A console has one bar: while it is in use, any other is invisible.
    pub fn progress(&self) -> Progress<'_> {
        let mut slot = self.bar.lock().unwrap();
        let wanted = slot.is_none()
            && self.captured.is_none()
            && self.style.format != MessageFormat::Json
            && self.style.verbosity > Verbosity::Quiet
            && is_capable_terminal();
        let shown = wanted.then(Shown::start).flatten();
        if let Some(shown) = &shown {
            *slot = Some(shown.bar.clone());
        }
        Progress { console: self, shown }
    }
}

impl Shown {
    fn start() -> Option<Shown> {
        let style = ProgressStyle::with_template("{prefix:>12} [{bar:25}] {pos}/{len} {wide_msg}");
        let bar = ProgressBar::with_draw_target(Some(0), ProgressDrawTarget::hidden())
            .with_style(style.expect("the template is valid").progress_chars("=> "));
        let (cancel, cancelled) = mpsc::channel();
        let late = bar.clone();
        let timer = thread::Builder::new().spawn(move || {
            if cancelled.recv_timeout(DELAY) == Err(RecvTimeoutError::Timeout) {
                late.set_draw_target(ProgressDrawTarget::stderr());
                late.tick();
            }
        });
        Some(Shown { bar, cancel, timer: timer.ok()? })
    }
}

impl Progress<'_> {
    /// Starts a stage of the work, which has this many steps.
    pub fn begin(&self, verb: &'static str, steps: usize) {
        if let Some(Shown { bar, .. }) = &self.shown {
            bar.set_message("");
            bar.set_position(0);
            bar.set_length(steps as u64);
            bar.set_prefix(verb);
        }
    }

    /// Counts one step as done; `name` says what it was.
    pub fn step(&self, name: &str) {
        if let Some(Shown { bar, .. }) = &self.shown {
            bar.set_message(printable(name).into_owned());
            bar.inc(1);
        }
    }
}

impl Drop for Progress<'_> {
    fn drop(&mut self) {
        if let Some(Shown { bar, cancel, timer }) = self.shown.take() {
            drop(cancel);
            timer.join().ok();
            bar.finish_and_clear();
            *self.console.bar.lock().unwrap() = None;
        }
    }
}
