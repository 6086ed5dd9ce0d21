//! Doing work again whenever something that it looked at changes.
//!
//! A round of work reads through a [`Recorder`]. It is out of date when a question that it asked
//! of the disk has another answer; events from the system only say when to ask again. So nothing
//! that the work did not read can start a round, and no change can be missed during one.

mod children;
mod monitor;
mod recorder;
mod scope;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};

pub use children::Children;

use crate::error::{Error, Result};
use crate::files::Files;
use crate::inputs::Question;
use crate::package::{self, MANIFEST};
use crate::project::Project;
use crate::report::Console;
use monitor::Monitor;
use recorder::Recorder;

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
        // Absolute paths find their folders again after those, or links to them, are replaced.
        let here = current_folder_as_reached();
        let named = self.path.map_or(here.clone(), |path| here.join(path));
        let subject = match (root, file) {
            // A folder inside the package may go while the package stays.
            (Some(root), None) if named.canonicalize().is_ok_and(|real| real != root) => {
                let is_root = |it: &&Path| it.canonicalize().is_ok_and(|real| real == root);
                named.ancestors().find(is_root).map_or(root.clone(), Path::to_owned)
            }
            _ => named,
        };
        let mut monitor = Monitor::new(self.poll);
        loop {
            let recorder = Recorder::default();
            recorder.depend_on(&here, Question::RealPath);
            std::env::set_current_dir(&here).ok();
            let is_running = match self.locate(&subject, &recorder) {
                // A bug in one pass should not end the session.
                Ok(project) => {
                    catch_unwind(AssertUnwindSafe(|| work(&project, &recorder))).unwrap_or(false)
                }
                Err(error) => self.console.conclude::<()>(Err(error)).is_ok(),
            };
            if !is_running {
                self.console.status("Watching", "for changes; Ctrl-C stops");
            }
            monitor.await_change(&recorder.finish(), self.console);
        }
    }

    /// Finds the project, and notes all that decided what it is.
    fn locate(&self, subject: &Path, recorder: &Recorder) -> Result<Project> {
        recorder.depend_on(subject, Question::RealPath);
        if let Ok(real) = subject.canonicalize() {
            let mut folders = real.ancestors().filter(|path| path.is_dir());
            folders.any(|folder| recorder.is_file(&folder.join(MANIFEST)));
        }
        if self.takes_any_folder && subject.is_dir() && package::find_root(subject).is_none() {
            return Ok(Project::lone(subject.join("main.cp")));
        }
        Project::locate_through(recorder, Some(subject), self.console)
    }
}

/// The current folder by the links through which the user's shell reached it.
fn current_folder_as_reached() -> PathBuf {
    let real = crate::toolchain::current_folder();
    let reached = std::env::var_os("PWD").map(PathBuf::from).filter(|path| path.is_absolute());
    reached.filter(|path| path.canonicalize().is_ok_and(|it| it == real)).unwrap_or(real)
}
