//! Checking a project: each module against the interfaces of its imports, in parallel, and only
//! if something that it depends on has changed.
//!
//! Sources come through [`Files`], and the cache is optional, so none of this needs a disk.

mod check;
mod edit;
mod graph;
mod missing;
mod record;
mod schedule;
mod suggest;
#[cfg(test)]
mod tests;

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use cpc_front::ModuleId;
use cpc_front::check::Evaluation;
use cpc_front::core::{self, ForeignDeclaration};
use cpc_front::diagnostic::Diagnostic;
use cpc_front::interface::Interface;
use rustc_hash::FxHashMap;

pub use record::Reason;
use record::Record;
pub(crate) use suggest::Neighbours;

use crate::cache::{Key, Store};
use crate::files::Files;
use crate::project::{Origin, Place, Project};
use crate::report::{Located, SourceFile};

/// What is known about a project's modules from the last check. A long-lived process keeps one.
#[derive(Clone, Default)]
pub struct Analysis {
    records: FxHashMap<ModuleId, Arc<Record>>,
}

pub struct Settings<'a> {
    pub jobs: usize,
    pub cache: Option<Cache<'a>>,
    pub observer: &'a dyn Observer,
}

#[derive(Clone, Copy)]
pub struct Cache<'a> {
    pub compiler: Key,
    /// For the embedded `std` and for lone files.
    pub user: Option<&'a Store>,
    pub target: Option<&'a Store>,
}

/// Is told about a check as it goes, on the checking threads.
pub trait Observer: Sync {
    fn found(&self, _modules: usize) {}

    /// `core` is given if the module has just been checked, and has no errors.
    fn finished(&self, _module: &Module, _core: Option<core::Module>) {}
}

impl Observer for () {}

impl Settings<'_> {
    /// Settings that write nothing, and tell nobody.
    pub fn in_memory(jobs: usize) -> Settings<'static> {
        Settings { jobs, cache: None, observer: &() }
    }
}

/// The checked modules of a project at one moment.
pub struct Snapshot {
    modules: Vec<Module>,
    positions: FxHashMap<ModuleId, usize>,
}

pub struct Module {
    pub id: ModuleId,
    pub place: Place,
    pub origin: Origin,
    /// The path that run-time failures show.
    pub portable_path: String,
    pub file: Arc<SourceFile>,
    /// For each `open` and `import` in order, the module that it names, unless that is an error.
    pub imports: Vec<Option<ModuleId>>,
    /// The prelude, for every module but those that the prelude itself needs.
    pub prelude: Option<ModuleId>,
    /// That of its package.
    pub evaluation: Evaluation,
    source: Key,
    written_imports: Vec<record::Import>,
    /// What is wrong with the file, or with the imports' place in the graph.
    faults: Vec<Diagnostic>,
    /// False if the file has no text to check.
    is_readable: bool,
    earlier: Option<Arc<Record>>,
    outcome: OnceLock<(Arc<Record>, Option<Reason>)>,
}

impl Analysis {
    /// Checks the `roots`, which are files under the root package, and all that they import.
    pub fn check(
        &mut self,
        project: &Project,
        roots: &[PathBuf],
        files: &dyn Files,
        settings: &Settings,
    ) -> Snapshot {
        let snapshot = graph::load(project, roots, files, &self.records, settings);
        settings.observer.found(snapshot.modules.len());
        let prerequisites: Vec<Vec<usize>> = snapshot
            .modules
            .iter()
            .map(|module| module.dependencies().map(|id| snapshot.positions[&id]).collect())
            .collect();
        schedule::run(settings.jobs, &prerequisites, |position, release| {
            let module = &snapshot.modules[position];
            let core = snapshot.settle(module, project, files, settings.cache);
            release();
            settings.observer.finished(module, core);
        });
        self.records = snapshot.modules.iter().map(|it| (it.id, it.record().clone())).collect();
        snapshot
    }
}

impl Snapshot {
    /// Each comes after its imports, in the order in which they start. The last root is last.
    pub fn modules(&self) -> &[Module] {
        &self.modules
    }

    pub fn module(&self, id: ModuleId) -> Option<&Module> {
        self.positions.get(&id).map(|&position| &self.modules[position])
    }

    /// Every error, and the warnings about the files that the user can edit.
    pub fn diagnostics(&self) -> impl Iterator<Item = Located> {
        self.modules.iter().flat_map(|module| {
            let is_editable = module.origin.is_editable();
            let wanted =
                module.diagnostics().into_iter().filter(move |it| is_editable || it.is_error());
            wanted.map(|it| Located { file: module.file.clone(), diagnostic: it.clone() })
        })
    }
}

impl Module {
    pub fn interface(&self) -> &Arc<Interface> {
        self.record().interface()
    }

    /// In the order of their places in the file.
    pub fn diagnostics(&self) -> Vec<&Diagnostic> {
        let mut all: Vec<_> = self.faults.iter().chain(&self.record().facts.diagnostics).collect();
        all.sort_by_key(|diagnostic| diagnostic.span().map(|span| span.start));
        all
    }

    pub fn foreigns(&self) -> &[ForeignDeclaration] {
        &self.record().facts.foreigns
    }

    /// Why the module was checked this time, if it was.
    pub fn reason(&self) -> Option<&Reason> {
        self.outcome.get()?.1.as_ref()
    }

    /// The hash of all that one compiler's core for this module depends on.
    pub fn fingerprint(&self) -> Key {
        Key::of(&(self.id, &self.portable_path, &self.record().facts.inputs))
    }

    fn record(&self) -> &Arc<Record> {
        &self.outcome.get().expect("a module is settled before anything that imports it").0
    }

    fn dependencies(&self) -> impl Iterator<Item = ModuleId> {
        self.prelude.into_iter().chain(self.imports.iter().flatten().copied())
    }
}

impl<'a> Cache<'a> {
    /// Where the record of a module's last check is kept.
    fn slot(&self, id: ModuleId, origin: Origin, place: &Place) -> Option<(&'a Store, Key)> {
        let store = match origin {
            Origin::Embedded | Origin::Lone => self.user,
            Origin::Local | Origin::Fetched => self.target,
        };
        // Lone files in different folders may have one name.
        let path = (origin == Origin::Lone).then_some(place.path.as_os_str());
        Some((store?, Key::of(&("record", self.compiler, id, path))))
    }
}
