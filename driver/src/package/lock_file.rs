//! A package's `cp.lock` on the disk, which is written only when an entry changes.

use std::path::{Path, PathBuf};

use super::error::{Fault, Mistake};
use super::{LOCK, Lock, Policy, TextFile, write_by_rename};
use crate::error::{Error, Result};
use crate::report::{Located, SourceFile};

pub(super) const UNLOCK: &str = "run this once without `--locked`, and commit the lock file";

pub(super) struct LockFile {
    path: PathBuf,
    /// A package without dependencies needs none.
    file: Option<TextFile>,
    pub contents: Lock,
}

impl LockFile {
    pub fn read(root: &Path) -> Result<LockFile> {
        let path = root.join(LOCK);
        let file = path.exists().then(|| TextFile::read(&path)).transpose()?;
        let contents = file.as_ref().map(|file| file.parse(Lock::parse)).transpose()?;
        Ok(LockFile { path, file, contents: contents.unwrap_or_default() })
    }

    /// Fails if the policy forbids saving `new`.
    pub fn permit(&self, new: &Lock) -> Result<()> {
        if *new == self.contents || !Policy::current().locked {
            return Ok(());
        }
        let message = format!("`{LOCK}` would change, which `--locked` forbids");
        let changes = self.contents.changes(new).into_iter();
        let mistake = changes
            .fold(Mistake::new(Fault::Locked, message), |mistake, (verb, rest)| {
                mistake.note(format!("to be {}: {rest}", verb.to_lowercase()))
            });
        let diagnostic = mistake.hint(UNLOCK).into();
        Err(Located { file: SourceFile::new(&self.path, ""), diagnostic }.into())
    }

    /// Keeps the file's encoding and line ends, and tells whether it was written.
    pub fn save(&self, new: &Lock) -> Result<bool> {
        self.permit(new)?;
        let written = match &self.file {
            _ if *new == self.contents => return Ok(false),
            Some(file) => file.rewrite(&file.edited(&new.to_text())),
            None => write_by_rename(&self.path, new.to_text().as_bytes()),
        };
        let has_new_pin = new.entries.difference(&self.contents.entries).any(|it| it.pin.is_some());
        match written {
            // A read-only checkout still builds, unless a pin would be lost.
            Err(error) if has_new_pin => Err(Error::io("write", &self.path)(error)),
            written => Ok(written.is_ok()),
        }
    }
}
