//! A build directory: a store, and the scratch folder in which C is compiled for it.
//!
//! The folder holds the runtime's headers, and each package with C under its own name. Every
//! command names its files from there, so it is the same in every checkout.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use cpc_backend_c::runtime;
use rustc_hash::FxHashMap;
use tempfile::TempDir;

use crate::cache::{Key, Store};
use crate::error::{Error, Result};
use crate::project::{Member, Origin};

pub(super) struct BuildDirectory {
    /// Made when it is first needed, and removed before the store is closed.
    scratch: Mutex<Option<TempDir>>,
    busy: Mutex<FxHashMap<Key, Arc<Mutex<()>>>>,
    pub store: Store,
}

impl BuildDirectory {
    pub fn new(store: Store) -> Arc<BuildDirectory> {
        Arc::new(BuildDirectory { scratch: Mutex::default(), busy: Mutex::default(), store })
    }

    pub fn folder(&self) -> Result<PathBuf> {
        let mut scratch = self.scratch.lock().unwrap();
        if let Some(folder) = &*scratch {
            return Ok(folder.path().to_owned());
        }
        let folder = self.store.scratch()?;
        write_all(folder.path(), runtime::HEADERS)?;
        Ok(scratch.insert(folder).path().to_owned())
    }

    /// Puts a package in the folder. The result is its path from there.
    pub fn mount(&self, package: &Member) -> Result<PathBuf> {
        let name = PathBuf::from(&package.identifier);
        let path = self.folder()?.join(&name);
        self.exclusively(Key::of(&("mount", &package.identifier)), || match package.origin {
            _ if path.exists() => Ok(()),
            Origin::Embedded => write_all(&path, super::c_sources::embedded_c()),
            _ => {
                std::os::unix::fs::symlink(&package.root, &path).map_err(Error::io("create", &path))
            }
        })?;
        Ok(name)
    }

    /// Runs `work` once no other thread is working on `key`, so that it finds their result.
    pub fn exclusively<T>(&self, key: Key, work: impl FnOnce() -> T) -> T {
        let turn = self.busy.lock().unwrap().entry(key).or_default().clone();
        let _held = turn.lock();
        work()
    }
}

fn write_all<'a>(
    folder: &Path,
    files: impl IntoIterator<Item = &'a (&'a str, &'a str)>,
) -> Result<()> {
    for (name, text) in files {
        let path = folder.join(name);
        let write = || -> io::Result<()> {
            fs::create_dir_all(path.parent().unwrap_or(folder))?;
            fs::write(&path, text)
        };
        write().map_err(Error::io("write", &path))?;
    }
    Ok(())
}
