//! Where on the disk a change to some inputs could show.
//!
//! The system reports changes to the entries of a folder, and follows no link. What a path means
//! depends on each entry that is passed in resolving it, so each of those is watched for, in its
//! real folder: for `a/b.cp`, where `a` links to `../c`, they are `a`, `../c` and `../c/b.cp`.

use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::{Component, Path, PathBuf};

use rustc_hash::{FxHashMap, FxHashSet};

use crate::inputs::{Inputs, Question};
use crate::walk::{self, has_module_extension, is_hidden};

/// The system gives up on a path after this many links.
const MOST_LINKS: usize = 40;

#[derive(Default)]
pub(super) struct Scope {
    /// What to watch: folders, each without those below it, and files that have other names.
    pub watched: FxHashSet<PathBuf>,
    /// The entries that matter, and where each leads.
    entries: FxHashMap<PathBuf, Option<PathBuf>>,
    /// The folders in which any new module or folder matters.
    listed: FxHashSet<PathBuf>,
}

impl Scope {
    pub fn of(inputs: &Inputs) -> Scope {
        let mut scope = Scope::default();
        for (path, question) in inputs.questions() {
            let Some(real) = scope.resolve(PathBuf::new(), path, 0) else { continue };
            match question {
                Question::Contents
                    if real.metadata().is_ok_and(|it| it.is_file() && it.nlink() > 1) =>
                {
                    scope.watched.insert(real);
                }
                Question::Modules { depth } => scope.list(&real, depth),
                Question::Contents | Question::IsFile | Question::Exists | Question::RealPath => {}
            }
        }
        scope
    }

    /// Follows a path from a real folder as the system would, and gives its end if it has one.
    fn resolve(&mut self, mut at: PathBuf, path: &Path, links: usize) -> Option<PathBuf> {
        for part in path.components() {
            match part {
                Component::RootDir | Component::Prefix(_) => at.push(part),
                Component::CurDir => {}
                Component::ParentDir => _ = at.pop(),
                Component::Normal(name) => {
                    let entry = at.join(name);
                    if !self.entries.contains_key(&entry) {
                        self.watched.insert(at.clone());
                        let end = match fs::read_link(&entry) {
                            Ok(_) if links == MOST_LINKS => None,
                            Ok(target) => self.resolve(at, &target, links + 1),
                            Err(_) => entry.exists().then(|| entry.clone()),
                        };
                        self.entries.insert(entry.clone(), end);
                    }
                    at = self.entries[&entry].clone()?;
                }
            }
        }
        Some(at)
    }

    fn list(&mut self, top: &Path, depth: usize) {
        for folder in walk::walk(top, depth.saturating_sub(1)).filter(|it| it.file_type().is_dir())
        {
            let Some(real) = self.resolve(PathBuf::new(), folder.path(), 0) else { continue };
            // A link that leads nowhere yet may come to lead to a module or a folder.
            for entry in fs::read_dir(&real).into_iter().flatten().flatten() {
                let name = entry.file_name();
                if entry.file_type().is_ok_and(|it| it.is_symlink()) && !is_hidden(&name) {
                    self.resolve(real.clone(), name.as_ref(), 0);
                }
            }
            self.watched.insert(real.clone());
            self.listed.insert(real);
        }
    }

    /// Whether an event at this path is worth asking the questions again.
    pub fn covers(&self, path: &Path) -> bool {
        self.entries.contains_key(path)
            || (path.parent().is_some_and(|folder| self.listed.contains(folder))
                && (has_module_extension(path) || path.is_dir() || path.is_symlink()))
    }
}

/// Two scopes are equal if the same watches would serve both.
impl PartialEq for Scope {
    fn eq(&self, other: &Scope) -> bool {
        self.entries == other.entries && self.watched == other.watched
    }
}
