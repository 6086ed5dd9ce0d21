//! Where source files come from: the disk, or memory.

use std::collections::BTreeMap;
use std::fs;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use crate::inputs::{Inputs, Question};
use crate::walk::is_hidden;
pub use crate::walk::{EXTENSIONS, has_module_extension, walk};

/// All paths are absolute.
pub trait Files: Sync {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>>;

    fn is_file(&self, path: &Path) -> bool;

    /// The modules at most `depth` levels below a folder, in order, without hidden ones.
    fn modules(&self, folder: &Path, depth: usize) -> Vec<PathBuf>;

    fn modules_under(&self, folder: &Path) -> Vec<PathBuf> {
        self.modules(folder, usize::MAX)
    }

    /// Says that the work also depends on what was read in another way, as by the C compiler. The
    /// record's relative paths start at `base`. Only a watcher cares.
    fn note(&self, _inputs: &Inputs, _base: &Path) {}

    /// Says that the work is about to ask the disk this question itself.
    fn depend_on(&self, _path: &Path, _question: Question) {}
}

pub struct Disk;

impl Files for Disk {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        // Whatever is past the limit would be refused anyway.
        let (file, mut bytes) = (fs::File::open(path)?, Vec::new());
        let limit = cpc_front::source::MAX_SIZE as u64 + 1;
        bytes.try_reserve_exact(file.metadata()?.len().min(limit) as usize)?;
        file.take(limit).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    fn is_file(&self, path: &Path) -> bool {
        path.is_file()
    }

    fn modules(&self, folder: &Path, depth: usize) -> Vec<PathBuf> {
        crate::walk::modules(folder, depth)
    }
}

/// Files in memory. They may lie over others, as an editor's unsaved text lies over the disk.
#[derive(Default)]
pub struct Memory<'a> {
    files: BTreeMap<PathBuf, Vec<u8>>,
    below: Option<&'a dyn Files>,
}

impl<'a> Memory<'a> {
    pub fn over(below: &'a dyn Files) -> Memory<'a> {
        Memory { files: BTreeMap::new(), below: Some(below) }
    }

    pub fn insert(&mut self, path: impl Into<PathBuf>, contents: impl Into<Vec<u8>>) {
        self.files.insert(path.into(), contents.into());
    }

    pub fn remove(&mut self, path: &Path) {
        self.files.remove(path);
    }
}

impl Files for Memory<'_> {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        match (self.files.get(path), self.below) {
            (Some(contents), _) => Ok(contents.clone()),
            (None, Some(below)) => below.read(path),
            (None, None) => Err(io::ErrorKind::NotFound.into()),
        }
    }

    fn is_file(&self, path: &Path) -> bool {
        self.files.contains_key(path) || self.below.is_some_and(|below| below.is_file(path))
    }

    fn modules(&self, folder: &Path, depth: usize) -> Vec<PathBuf> {
        let is_listed = |path: &&PathBuf| {
            has_module_extension(path)
                && path
                    .strip_prefix(folder)
                    .is_ok_and(|rest| rest.iter().count() <= depth && !rest.iter().any(is_hidden))
        };
        let mut paths = self.below.map(|below| below.modules(folder, depth)).unwrap_or_default();
        paths.extend(self.files.keys().filter(is_listed).cloned());
        paths.sort();
        paths.dedup();
        paths
    }
}
