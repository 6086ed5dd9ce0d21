//! The projects that the open texts belong to, each kept checked by the driver's own analysis.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::{Duration, Instant};

use cpc_front::{ModuleId, Name, source};
use lsp_types::{
    DidChangeTextDocumentParams, DidCloseTextDocumentParams, DidOpenTextDocumentParams,
    TextDocumentItem, TextDocumentPositionParams, Uri,
};
use rustc_hash::FxHashMap;

use super::documents::Documents;
use super::position;
use super::view::View;
use crate::analysis::{Analysis, Module, Settings, Snapshot};
use crate::error::Error;
use crate::files::Files;
use crate::package::MANIFEST;
use crate::project::{Origin, Project, TARGET};
use crate::report::{Console, Located};

/// How often the disk is read again during editing. Not every client reports what other programs
/// change.
const DISK_TRUSTED_FOR: Duration = Duration::from_secs(1);

/// Everything that the server knows.
pub struct World<'a> {
    pub documents: Documents,
    pub workspaces: Workspaces,
    /// Failures with no place in a file, not yet shown.
    pub complaints: Vec<String>,
    pub jobs: usize,
    console: &'a Console,
    /// The open texts that have changed since the last check.
    edited: BTreeSet<PathBuf>,
    /// When all the sources were last read, unless they are known to have changed since.
    disk_read: Option<Instant>,
    /// Whether manifests may have changed.
    must_reload: bool,
}

/// By the root of the package, or by the folder of files that are in none.
type Workspaces = BTreeMap<PathBuf, Workspace>;

pub struct Workspace {
    pub project: Project,
    /// Why the package could not be loaded. Its open files are then checked as lone files.
    pub faults: Vec<Located>,
    complaint: Option<String>,
    roots: Vec<PathBuf>,
    pub checked: Checked,
}

/// The result of one check of a workspace.
pub struct Checked {
    analysis: Analysis,
    pub snapshot: Snapshot,
    views: RefCell<FxHashMap<ModuleId, Rc<View>>>,
}

/// A place in an open text.
pub struct Cursor<'a> {
    pub workspace: &'a Workspace,
    pub module: &'a Module,
    pub offset: u32,
}

impl<'a> World<'a> {
    pub fn new(jobs: usize, console: &'a Console) -> World<'a> {
        World {
            documents: Documents::default(),
            workspaces: BTreeMap::new(),
            complaints: Vec::new(),
            jobs,
            console,
            edited: BTreeSet::new(),
            disk_read: Some(Instant::now()),
            must_reload: false,
        }
    }

    pub fn open(&mut self, params: DidOpenTextDocumentParams) {
        let TextDocumentItem { uri, version, text, .. } = params.text_document;
        self.documents.open(uri, version, text);
        self.disk_changed();
    }

    pub fn change(&mut self, params: DidChangeTextDocumentParams) {
        let document = params.text_document;
        self.documents.change(&document.uri, document.version, params.content_changes);
        self.edited.extend(self.documents.get(&document.uri).map(|it| it.file.path.clone()));
    }

    pub fn close(&mut self, params: DidCloseTextDocumentParams) {
        self.documents.close(&params.text_document.uri);
        self.disk_read = None;
    }

    pub fn disk_changed(&mut self) {
        (self.disk_read, self.must_reload) = (None, true);
    }

    /// Makes the next refresh read the disk, if that was last done a while ago.
    pub fn doubt_disk(&mut self) {
        self.disk_read.take_if(|time| time.elapsed() >= DISK_TRUSTED_FOR);
    }

    /// Brings every workspace up to date, and tells whether anything may have changed.
    pub fn refresh(&mut self) -> bool {
        let edited = std::mem::take(&mut self.edited);
        if edited.is_empty() && self.disk_read.is_some() {
            return false;
        }
        // If the checker panics, no half-checked workspace stays behind.
        let mut workspaces = std::mem::take(&mut self.workspaces);
        let only_edits = self.disk_read.is_some();
        if only_edits && !workspaces.is_empty() && self.check_edits(&mut workspaces, &edited) {
            self.workspaces = workspaces;
        } else {
            self.disk_read = Some(Instant::now());
            self.check_everything(workspaces);
        }
        true
    }

    /// Checks only the edited texts and what they affect, and tells whether that was enough.
    fn check_edits(&self, workspaces: &mut Workspaces, edited: &BTreeSet<PathBuf>) -> bool {
        let files = self.documents.files();
        workspaces.values_mut().all(|Workspace { project, checked, .. }| {
            checked.views.get_mut().clear();
            edited.iter().filter_map(|path| self.documents.at(path)).all(|document| {
                let edit = (&*document.file.path, &*document.file.text);
                checked.analysis.edit(&mut checked.snapshot, edit, project, &files, self.jobs)
            })
        })
    }

    fn check_everything(&mut self, mut earlier: Workspaces) {
        let must_reload = std::mem::take(&mut self.must_reload);
        let mut open: BTreeMap<PathBuf, Vec<PathBuf>> = BTreeMap::new();
        for (path, _) in self.documents.iter().filter(|(path, _)| !path.ends_with(MANIFEST)) {
            open.entry(home(path)).or_default().push(path.clone());
        }
        let files = self.documents.files();
        for (root, open) in open {
            let (loaded, analysis) = earlier.remove(&root).map(Workspace::into_parts).unzip();
            let (project, faults, complaint) = match loaded {
                Some(loaded) if !must_reload => loaded,
                _ => self.load(&root, &open[0], loaded.and_then(|(_, _, complaint)| complaint)),
            };
            let mut roots = BTreeSet::from_iter(project.roots(&files));
            if project.root().origin == Origin::Lone {
                roots.clear();
            }
            roots.extend(open);
            let roots = Vec::from_iter(roots);
            let checked =
                Checked::new(analysis.unwrap_or_default(), &project, &roots, &files, self.jobs);
            self.workspaces.insert(root, Workspace { project, faults, complaint, roots, checked });
        }
    }

    /// Reads a package's manifests. A complaint is shown once, however often loading fails so.
    fn load(&mut self, root: &Path, file: &Path, shown: Option<String>) -> Loaded {
        let lone = || Project::lone(root.join(file.file_name().unwrap_or_default()));
        if !root.join(MANIFEST).is_file() {
            return (lone(), Vec::new(), None);
        }
        match Project::locate(Some(root), self.console) {
            Ok(project) => (project, Vec::new(), None),
            Err(Error::Located(faults)) => (lone(), faults, None),
            Err(error) => {
                let (cause, cure) = error.cause_and_cure();
                let complaint = Some(format!("{cause}; {cure}"));
                self.complaints.extend(complaint.clone().filter(|_| complaint != shown));
                (lone(), Vec::new(), complaint)
            }
        }
    }

    /// The workspace and the module of an open text.
    pub fn module(&self, uri: &Uri) -> Option<(&Workspace, &Module)> {
        let path = &self.documents.get(uri)?.file.path;
        let workspace = self.workspaces.get(&home(path))?;
        Some((workspace, workspace.checked.module_at(path)?))
    }

    pub fn cursor(&self, at: &TextDocumentPositionParams) -> Option<Cursor<'_>> {
        let (workspace, module) = self.module(&at.text_document.uri)?;
        Some(Cursor { workspace, module, offset: position::offset(&module.file, at.position) })
    }
}

type Loaded = (Project, Vec<Located>, Option<String>);

/// The root of the package around a file, or else the file's folder.
pub fn home(path: &Path) -> PathBuf {
    let package = path.ancestors().skip(1).find(|folder| folder.join(MANIFEST).is_file());
    package.or(path.parent()).unwrap_or(path).to_owned()
}

impl Workspace {
    fn into_parts(self) -> (Loaded, Analysis) {
        ((self.project, self.faults, self.complaint), self.checked.analysis)
    }

    /// The roots, and the files around them that nothing open imports but that hold a name: a
    /// package's tests, or the neighbours of a lone file.
    pub fn roots_for_search(&self, name: Name, files: &dyn Files) -> Vec<PathBuf> {
        let root = self.project.root();
        let depth = if root.origin == Origin::Lone { 1 } else { usize::MAX };
        let holds_name = |path: &PathBuf| {
            let text = files.read(path).ok().and_then(|bytes| source::decode(&bytes).ok());
            text.is_some_and(|text| text.contains(name.as_str()))
        };
        let mut others = files.modules(&root.root, depth);
        others.retain(|path| {
            !path.starts_with(root.root.join(TARGET))
                && self.roots.binary_search(path).is_err()
                && home(path) == root.root
                && holds_name(path)
        });
        [&self.roots[..], &others].concat()
    }

    /// Checks other roots or other texts, rechecking only what differs, and keeps nothing of it.
    pub fn check_apart(&self, roots: &[PathBuf], files: &dyn Files, jobs: usize) -> Checked {
        Checked::new(self.checked.analysis.clone(), &self.project, roots, files, jobs)
    }
}

impl Checked {
    fn new(
        mut analysis: Analysis,
        project: &Project,
        roots: &[PathBuf],
        files: &dyn Files,
        jobs: usize,
    ) -> Checked {
        let snapshot = analysis.check(project, roots, files, &Settings::in_memory(jobs));
        Checked { analysis, snapshot, views: RefCell::default() }
    }

    pub fn module_at(&self, path: &Path) -> Option<&Module> {
        self.snapshot.modules().iter().rfind(|module| module.place.path.as_os_str() == path)
    }

    /// The tree and the index of a module, which are built when first asked for.
    pub fn view(&self, module: &Module) -> Rc<View> {
        let mut views = self.views.borrow_mut();
        views.entry(module.id).or_insert_with(|| Rc::new(View::new(&self.snapshot, module))).clone()
    }

    /// The views of the modules whose text holds a name. No other module can mention it.
    pub fn mentioning(&self, name: Name) -> impl Iterator<Item = (&Module, Rc<View>)> {
        let modules = self.snapshot.modules().iter();
        let holding = modules.filter(move |module| module.file.text.contains(name.as_str()));
        holding.map(|module| (module, self.view(module)))
    }
}
