//! Doing work again whenever something that it looked at changes.
//!
//! A round of work reads through a [`Recorder`]. It is out of date when a question that it asked
//! of the disk has another answer; events from the system only say when to ask again. So nothing
//! that the work did not read can start a round, and no change can be missed during one.

mod children;
mod monitor;
mod recorder;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

pub use children::Children;

use crate::error::{Error, Result};
use crate::files::Files;
use crate::package::{self, LOCK, MANIFEST};
use crate::project::{Origin, Project};
use crate::report::Console;
use monitor::Monitor;
use recorder::Recorder;

/// The code of a failure to fetch from a repository.
const FETCH_FAILED: &str = "E0607";

pub struct Watch<'a> {
    pub path: Option<&'a Path>,
    /// Whether the path may be a folder of lone files.
    pub takes_any_folder: bool,
    pub poll: bool,
    pub console: &'a Console,
}

impl Watch<'_> {
    /// Returns only if there is nothing to watch from the start. `work` shows its own errors, and
    /// says whether it has left a program running, whose output should not be interrupted.
    pub fn repeat(&self, mut work: impl FnMut(&Project, &dyn Files) -> bool) -> Error {
        let (root, file) = match Project::root_and_file(self.path) {
            Ok((None, None)) if !self.takes_any_folder => return Project::none_in(self.path),
            Ok(found) => found,
            Err(error) => return error,
        };
        // An absolute path finds a folder again after it has been deleted and made anew.
        let named = self.path.and_then(|path| std::path::absolute(path).ok());
        let subject = root.clone().filter(|_| file.is_none()).or(named).unwrap_or(".".into());
        let mut roots: Vec<PathBuf> = root.into_iter().collect();
        let mut monitor = Monitor::new(self.poll);
        loop {
            let recorder = Recorder::default();
            let located = self.locate(&subject, &mut roots, &recorder);
            let failure = located.as_ref().err().and_then(LocateFailure::of);
            let is_running = match located {
                // A bug in one pass should not end the session.
                Ok(project) => {
                    catch_unwind(AssertUnwindSafe(|| work(&project, &recorder))).unwrap_or(false)
                }
                Err(error) => self.console.conclude::<()>(Err(error)).is_ok(),
            };
            let observed = recorder.finish();
            if !is_running {
                self.console.status("Watching", "for changes; Ctrl-C stops");
            }
            let mut failure = failure.map(|it| (it, Instant::now()));
            monitor.await_change(&observed, &roots, self.console, failure.is_some(), || {
                failure
                    .as_mut()
                    .is_some_and(|(known, next)| known.has_changed(&subject, next, self.console))
            });
        }
    }

    /// Finds the project, and notes the files that decided what it is. `roots` are the folders of
    /// its editable packages, as they were last known.
    fn locate(
        &self,
        subject: &Path,
        roots: &mut Vec<PathBuf>,
        recorder: &Recorder,
    ) -> Result<Project> {
        if !subject.is_dir() {
            recorder.read(subject).ok();
        } else if self.takes_any_folder && package::find_root(subject).is_none() {
            return Ok(Project::lone(subject.join("main.cp")));
        }
        let note = |roots: &[PathBuf], name| {
            roots.iter().for_each(|it| drop(recorder.read(&it.join(name))))
        };
        note(roots, MANIFEST);
        let located = Project::locate(Some(subject), self.console);
        if let Ok(project) = &located {
            let editable = project.packages().iter().filter(|package| package.is_editable());
            *roots = editable.map(|package| package.root.clone()).collect();
            note(roots, MANIFEST);
            if project.root().origin == Origin::Lone {
                return located;
            }
        }
        // Locating may itself write the lock file.
        note(roots, LOCK);
        located
    }
}

/// Why the project cannot be found. The cure may be any file, such as a missing dependency, so
/// this is looked at again from time to time.
#[derive(PartialEq)]
struct LocateFailure(String);

impl LocateFailure {
    /// There is none for a failed fetch, which is tried again only after a change.
    fn of(error: &Error) -> Option<LocateFailure> {
        if matches!(error, Error::Located(all) if all.iter().any(|it| it.diagnostic.code == FETCH_FAILED))
        {
            return None;
        }
        let console = Console::captured(&Default::default());
        console.error(error);
        Some(LocateFailure(console.take_captured()))
    }

    fn has_changed(&self, subject: &Path, next: &mut Instant, console: &Console) -> bool {
        let start = Instant::now();
        if start < *next {
            return false;
        }
        let located = Project::locate(Some(subject), &Console::captured(console.style()));
        *next = Instant::now() + (20 * start.elapsed()).max(Duration::from_millis(200));
        located.err().as_ref().and_then(LocateFailure::of).as_ref() != Some(self)
    }
}
