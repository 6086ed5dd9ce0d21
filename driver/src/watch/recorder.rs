//! What a round of work asked of the disk, and the answers.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::cache::Key;
use crate::files::{self, Disk, Files};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Question {
    Contents,
    IsFile,
    Modules { depth: usize },
}

/// An answer is `None` if the question got two different ones.
type Answers = FxHashMap<(PathBuf, Question), Option<Key>>;

/// The disk, with a note taken of each use.
#[derive(Default)]
pub(super) struct Recorder(Mutex<Answers>);

pub(super) struct Observed(Answers);

impl Recorder {
    pub fn finish(self) -> Observed {
        Observed(self.0.into_inner().unwrap_or_else(|poisoned| poisoned.into_inner()))
    }

    fn note(&self, path: &Path, question: Question, answer: Key) {
        let mut answers = self.0.lock().unwrap();
        answers
            .entry((path.to_owned(), question))
            .or_insert(Some(answer))
            .take_if(|it| *it != answer);
    }
}

impl Files for Recorder {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let contents = Disk.read(path);
        self.note(path, Question::Contents, hash_of_contents(&contents));
        contents
    }

    fn is_file(&self, path: &Path) -> bool {
        let is_file = Disk.is_file(path);
        self.note(path, Question::IsFile, Key::of(&is_file));
        is_file
    }

    fn modules(&self, folder: &Path, depth: usize) -> Vec<PathBuf> {
        let paths = Disk.modules(folder, depth);
        self.note(folder, Question::Modules { depth }, hash_of_paths(&paths));
        paths
    }
}

fn hash_of_contents(contents: &io::Result<Vec<u8>>) -> Key {
    Key::of(&contents.as_deref().map(Key::of_bytes).map_err(io::Error::raw_os_error))
}

fn hash_of_paths(paths: &[PathBuf]) -> Key {
    Key::of(&paths.iter().map(|path| path.as_os_str()).collect::<Vec<_>>())
}

impl Observed {
    pub fn still_holds(&self) -> bool {
        self.0.iter().all(|((path, question), answer)| {
            let now = match *question {
                Question::Contents => hash_of_contents(&Disk.read(path)),
                Question::IsFile => Key::of(&Disk.is_file(path)),
                Question::Modules { depth } => hash_of_paths(&Disk.modules(path, depth)),
            };
            *answer == Some(now)
        })
    }

    /// Where a change could show. Inside the `roots`, that includes every folder on the way to a file.
    pub fn scope(&self, roots: &[PathBuf]) -> Scope {
        let mut scope = Scope::default();
        for (path, question) in self.0.keys() {
            scope.add(path, roots);
            match *question {
                Question::Contents if path.is_symlink() => {
                    path.canonicalize().iter().for_each(|real| scope.add(real, roots));
                }
                Question::Modules { depth } => {
                    let entries = files::walk(path, depth.saturating_sub(1));
                    for folder in entries.filter(|entry| entry.file_type().is_dir()) {
                        scope.folders.insert(folder.path().to_owned());
                        scope.paths.insert(folder.path().to_owned());
                        scope.listed.insert(folder.into_path());
                    }
                }
                _ => {}
            }
        }
        scope
    }
}

#[derive(Default)]
pub(super) struct Scope {
    /// The folders to watch, each without those below it.
    pub folders: FxHashSet<PathBuf>,
    /// What was asked about, and the folders that lead there.
    paths: FxHashSet<PathBuf>,
    /// The folders in which any new module or folder matters.
    listed: FxHashSet<PathBuf>,
}

impl Scope {
    fn add(&mut self, path: &Path, roots: &[PathBuf]) {
        let mut child = path;
        while let Some(folder) = child.parent().filter(|_| self.paths.insert(child.to_owned())) {
            if self.folders.contains(folder) || folder.is_dir() {
                self.folders.insert(folder.to_owned());
                if !roots.iter().any(|root| folder != root && folder.starts_with(root)) {
                    self.paths.insert(folder.to_owned());
                    break;
                }
            }
            child = folder;
        }
    }

    /// Whether an event at this path is worth asking the questions again.
    pub fn covers(&self, path: &Path) -> bool {
        self.paths.contains(path)
            || (path.parent().is_some_and(|folder| self.listed.contains(folder))
                && (files::has_module_extension(path) || path.is_dir()))
    }
}
