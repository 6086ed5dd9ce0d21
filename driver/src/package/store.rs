//! The folder of unpacked git and archive dependencies, each under the hash that pins it.
//!
//! An entry appears by rename and is compared with its checksum at each use, so one that was
//! damaged or edited is fetched again instead of being built.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use tempfile::TempDir;
use walkdir::WalkDir;

use super::archive::Files;

const SCRATCH: &str = "scratch-";
/// A scratch folder this old was left by a command that was killed.
const ABANDONED: Duration = Duration::from_secs(24 * 60 * 60);

pub struct Store {
    folder: PathBuf,
}

impl Store {
    pub fn new(cache: &Path) -> Store {
        Store { folder: cache.join("packages") }
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// The root of the package with this pin, if it is here and whole.
    pub fn get(&self, pin: &str) -> Option<PathBuf> {
        let entry = self.folder.join(pin);
        let root = entry.join("package");
        let recorded = fs::read_to_string(entry.join("checksum")).ok()?;
        (recorded == checksum(&root).ok()?).then(|| root.canonicalize().ok())?
    }

    pub fn insert(&self, pin: &str, files: &Files) -> io::Result<PathBuf> {
        let scratch = self.scratch()?;
        let fresh = scratch.path().join("fresh");
        let root = fresh.join("package");
        for (name, contents) in files {
            let path = root.join(name);
            fs::create_dir_all(path.parent().unwrap_or(&root))?;
            fs::write(path, contents)?;
        }
        fs::write(fresh.join("checksum"), checksum(&root)?)?;

        let lock = File::create(self.folder.join("lock"))?;
        lock.lock()?;
        let entry = self.folder.join(pin);
        if self.get(pin).is_none() {
            if entry.symlink_metadata().is_ok() {
                fs::rename(&entry, scratch.path().join("damaged"))?;
            }
            fs::rename(fresh, &entry)?;
        }
        entry.join("package").canonicalize()
    }

    /// A temporary folder on the store's file system.
    pub fn scratch(&self) -> io::Result<TempDir> {
        fs::create_dir_all(&self.folder)?;
        for entry in fs::read_dir(&self.folder)?.flatten() {
            let age =
                entry.metadata().and_then(|it| it.modified()).ok().and_then(|it| it.elapsed().ok());
            if entry.file_name().to_string_lossy().starts_with(SCRATCH) && age > Some(ABANDONED) {
                fs::remove_dir_all(entry.path()).ok();
            }
        }
        TempDir::with_prefix_in(SCRATCH, self.folder.canonicalize()?)
    }
}

fn checksum(root: &Path) -> io::Result<String> {
    let mut hasher = blake3::Hasher::new();
    for entry in WalkDir::new(root).sort_by_file_name() {
        let entry = entry?;
        if !entry.file_type().is_dir() {
            let name = entry.path().strip_prefix(root).map_err(io::Error::other)?;
            hasher.update(blake3::hash(name.as_os_str().as_encoded_bytes()).as_bytes());
            hasher.update(blake3::hash(&fs::read(entry.path())?).as_bytes());
        }
    }
    Ok(hasher.finalize().to_string())
}
