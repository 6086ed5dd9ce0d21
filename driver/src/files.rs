//! Where source files come from: the disk, or memory.

use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::fs;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

/// The extensions of modules, in the order in which an import tries them.
pub const EXTENSIONS: [&str; 2] = ["cp", "lib"];

/// All paths are absolute.
pub trait Files: Sync {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>>;

    fn is_file(&self, path: &Path) -> bool;

    /// The modules at most `depth` levels below a folder, in order, without hidden ones.
    fn modules(&self, folder: &Path, depth: usize) -> Vec<PathBuf>;

    fn modules_under(&self, folder: &Path) -> Vec<PathBuf> {
        self.modules(folder, usize::MAX)
    }
}

fn is_hidden(name: &OsStr) -> bool {
    name.as_encoded_bytes().starts_with(b".")
}

pub fn has_module_extension(path: &Path) -> bool {
    path.extension().is_some_and(|extension| EXTENSIONS.iter().any(|it| extension == *it))
}

/// A folder and what it holds, in order, through links and without hidden entries.
pub fn walk(folder: &Path, depth: usize) -> impl Iterator<Item = walkdir::DirEntry> + use<> {
    let entries =
        WalkDir::new(folder).max_depth(depth).follow_links(true).sort_by_file_name().into_iter();
    entries.filter_entry(|entry| entry.depth() == 0 || !is_hidden(entry.file_name())).flatten()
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
        let files = walk(folder, depth).filter(|entry| entry.file_type().is_file());
        files.map(|entry| entry.into_path()).filter(|path| has_module_extension(path)).collect()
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
