//! Listing folders on the disk.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

/// The extensions of modules, in the order in which an import tries them.
pub const EXTENSIONS: [&str; 2] = ["cp", "lib"];

pub fn is_hidden(name: &OsStr) -> bool {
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

pub fn modules(folder: &Path, depth: usize) -> Vec<PathBuf> {
    let files = walk(folder, depth).filter(|entry| entry.file_type().is_file());
    files.map(|entry| entry.into_path()).filter(|path| has_module_extension(path)).collect()
}
