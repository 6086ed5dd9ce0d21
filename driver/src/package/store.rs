//! The folder of unpacked git and archive dependencies, each under the hash that pins it.
//!
//! An entry appears by rename and is compared with its checksum at each use, so one that was
//! damaged or edited is fetched again instead of being built.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use tempfile::TempDir;
use walkdir::WalkDir;

use super::tree::Unpacked;

/// The file beside an entry's `package` that lists what the copy lacks, and why.
const LEFT_OUT: &str = "left-out.json";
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

    pub fn insert(&self, pin: &str, unpacked: &Unpacked) -> io::Result<PathBuf> {
        let scratch = self.scratch()?;
        let fresh = scratch.path().join("fresh");
        let root = fresh.join("package");
        fs::create_dir_all(&root)?;
        for (name, contents) in &unpacked.files {
            let path = root.join(name);
            fs::create_dir_all(path.parent().unwrap_or(&root))?;
            fs::write(path, contents)?;
        }
        fs::write(fresh.join("checksum"), checksum(&root)?)?;
        if !unpacked.left_out.is_empty() {
            fs::write(fresh.join(LEFT_OUT), serde_json::to_string(&unpacked.left_out)?)?;
        }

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

/// Why a path in a fetched package is missing, if that is because unpacking left it out.
pub fn why_left_out(path: &Path) -> Option<String> {
    path.ancestors().filter(|root| root.ends_with("package")).find_map(|root| {
        let list = fs::read(root.with_file_name(LEFT_OUT)).ok()?;
        let list: BTreeMap<String, String> = serde_json::from_slice(&list).ok()?;
        let mut plain = PathBuf::new();
        let mut prefixes = path.strip_prefix(root).ok()?.iter().map(|part| {
            if part == ".." {
                _ = plain.pop()
            } else {
                plain.push(part)
            }
            plain.to_string_lossy().into_owned()
        });
        let (name, reason) = prefixes.find_map(|name| list.get_key_value(&name))?;
        Some(format!("`{name}` was left out of the fetched package: {reason}"))
    })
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
