//! From a project to an executable, doing only the work that the cache does not hold.
//!
//! A build checks every module first, so that errors come at once, and then compiles C. Each
//! step is stored under the hash of its own input, so work stops at the first unchanged result.

mod attempt;
mod c_sources;
mod directory;
mod emit;
mod link;
mod link_errors;
mod loadable;
mod lower;
mod objects;
mod output;
mod package_c;
mod parts;
mod session;
mod symbols;

use std::path::{Path, PathBuf};
use std::sync::Mutex;

use cpc_front::{ModuleId, core};
use rustc_hash::FxHashMap;
use serde::Serialize;

pub use emit::{Emitted, Form};
pub use link::Executable;
pub use loadable::{Linkage, Loose, main_symbol, start_symbol};
pub use session::Session;

use crate::analysis::{Analysis, Module, Observer, Settings, Snapshot};
use crate::error::{Error, Result};
use crate::files::Files;
use crate::project::{Origin, Project};
use crate::report::{Console, Message, Progress, shown_path};
use lower::{Goal, Lowered};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub enum Profile {
    Debug,
    Release,
}

impl Profile {
    pub fn new(release: bool) -> Profile {
        if release { Profile::Release } else { Profile::Debug }
    }

    pub fn name(self) -> &'static str {
        match self {
            Profile::Debug => "debug",
            Profile::Release => "release",
        }
    }
}

/// The work on one project. Diagnostics go to the console as they are found.
#[derive(Clone, Copy)]
pub struct Build<'a> {
    pub session: &'a Session,
    pub project: &'a Project,
    pub files: &'a dyn Files,
    pub console: &'a Console,
}

/// Modules without errors, and what was made of those that had to be checked.
struct Front {
    snapshot: Snapshot,
    lowered: Mutex<FxHashMap<ModuleId, Result<Lowered>>>,
}

/// Lowers each module as soon as it is checked, so that no core is kept for long.
struct EagerLowering<'a> {
    build: Build<'a>,
    goal: Option<Goal>,
    progress: &'a Progress<'a>,
    lowered: Mutex<FxHashMap<ModuleId, Result<Lowered>>>,
}

impl Observer for EagerLowering<'_> {
    fn found(&self, modules: usize) {
        self.progress.begin("Checking", modules);
    }

    fn finished(&self, module: &Module, core: Option<core::Module>) {
        if let Some(reason) = module.reason() {
            self.build.announce(("Checked", "checked"), module, &reason.to_string());
        }
        if let Some((goal, core)) = self.goal.zip(core) {
            let lowered = self.build.lower(module, core, goal);
            self.lowered.lock().unwrap().insert(module.id, lowered);
        }
        self.progress.step(module.id.0.as_str());
    }
}

impl Build<'_> {
    /// Checks the project's file, or every module of its root package.
    pub fn check(self, analysis: &mut Analysis) -> Result<Snapshot> {
        let roots = self.project.roots(self.files);
        if roots.is_empty() {
            let cause =
                format!("there is no module in `{}`", shown_path(&self.project.root().sources));
            return Err(Error::failed(cause, "write the program in main.cp there"));
        }
        let snapshot = self.front(analysis, &roots, None, &self.console.progress())?.snapshot;
        // What C files define is known only once they are compiled.
        let mut packages = self.project.packages().iter();
        if packages.all(|it| it.origin == Origin::Embedded || it.c.sources.is_empty()) {
            self.warn_of_foreign_values(&snapshot, Vec::new);
        }
        Ok(snapshot)
    }

    /// Checks these files under the root package and all that they import, and reports nothing.
    pub fn analyse(self, analysis: &mut Analysis, roots: &[PathBuf]) -> Snapshot {
        let target = self.session.directory_of(self.project).ok();
        let cache = Some(self.session.cache(target.as_deref()));
        let settings = Settings { jobs: self.session.jobs, cache, observer: &() };
        analysis.check(self.project, roots, self.files, &settings)
    }

    /// Builds the project's program into the cache, where it stays while the session lasts.
    pub fn executable(self, analysis: &mut Analysis, profile: Profile) -> Result<Executable> {
        self.executable_or_copy(analysis, profile, None)
    }

    /// Builds the project's program at `path`. The result is false if it was there already.
    pub fn install(self, analysis: &mut Analysis, profile: Profile, path: &Path) -> Result<bool> {
        self.executable_or_copy(analysis, profile, Some(path))?.install(path)
    }

    fn executable_or_copy(
        self,
        analysis: &mut Analysis,
        profile: Profile,
        copy: Option<&Path>,
    ) -> Result<Executable> {
        let progress = self.console.progress();
        let front = self.front(analysis, &[self.program()?], Some(profile.into()), &progress)?;
        self.link(&front, profile, copy, &progress)
    }

    fn program(self) -> Result<PathBuf> {
        self.project.program(self.files).ok_or_else(|| {
            let cause = format!("`{}` is a library, with no program", self.project.root().name);
            Error::failed(cause, "write one in src/main.cp, or name a .cp file")
        })
    }

    fn front(
        self,
        analysis: &mut Analysis,
        roots: &[PathBuf],
        goal: Option<Goal>,
        progress: &Progress,
    ) -> Result<Front> {
        // Checking alone goes on without a cache where none can be written.
        let target = self.session.directory_of(self.project).ok();
        let lowering = EagerLowering { build: self, goal, progress, lowered: Mutex::default() };
        let cache = Some(self.session.cache(target.as_deref()));
        let settings = Settings { jobs: self.session.jobs, cache, observer: &lowering };
        let snapshot = analysis.check(self.project, roots, self.files, &settings);
        let mut has_errors = false;
        for located in snapshot.diagnostics() {
            has_errors |= located.diagnostic.is_error();
            self.console.diagnostic(&located);
        }
        if has_errors {
            Err(Error::Reported)
        } else {
            Ok(Front { snapshot, lowered: lowering.lowered })
        }
    }

    /// Says what was done to a module and why: by a verb for people, or a step for JSON.
    fn announce(self, (verb, step): (&str, &str), module: &Module, reason: &str) {
        if self.console.is_json() {
            let file = shown_path(&module.place.path);
            self.console.json(&Message::Module {
                module: module.id.0.as_str(),
                file,
                step,
                reason,
            });
        } else {
            self.console.detail(verb, &format!("{}: {reason}", module.id));
        }
    }
}
