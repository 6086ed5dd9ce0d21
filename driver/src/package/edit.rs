//! Changing a package's dependencies: adding one, removing some, and moving their pins.
//!
//! A change is first resolved in memory, so one that fails leaves both files as they were.

use std::path::{Path, PathBuf};

use cpc_front::spelling;
use toml_edit::InlineTable;

use super::lock::Entry;
use super::lock_file::LockFile;
use super::manifest::{Source, identifier};
use super::manifest_text::ManifestText;
use super::resolve::plan;
use super::{LOCK, Lock, MANIFEST, Manifest, Policy, TextFile};
use crate::cache;
use crate::error::{Error, Result};
use crate::files::{Disk, Memory};
use crate::report::Console;

pub struct Editor<'a> {
    root: PathBuf,
    manifest: TextFile,
    lock: LockFile,
    console: &'a Console,
}

impl<'a> Editor<'a> {
    /// For the package around the current folder.
    pub fn open(console: &'a Console) -> Result<Editor<'a>> {
        let root = super::find_root(Path::new(".")).ok_or_else(|| {
            let cause = format!("there is no {MANIFEST} in this folder or above it");
            Error::failed(cause, "go into a package, or start one with `cpc new NAME`")
        })?;
        let manifest = TextFile::read(&root.join(MANIFEST))?;
        Ok(Editor { manifest, lock: LockFile::read(&root)?, root, console })
    }

    pub fn root(&self) -> &Path {
        &self.root
    }

    /// `fields` are those of the dependency's line. They replace any that it had.
    pub fn add(&self, name: &str, fields: InlineTable) -> Result<()> {
        let mut text = self.text()?;
        text.set(name, fields);
        let bytes = self.manifest.edited(&text.finish());
        let lock = self.resolve(Some(&bytes), &self.lock.contents)?;
        self.write_manifest(&bytes)?;
        if !self.save(&lock)? {
            self.console.status("Added", &format!("{name}, which `{LOCK}` already had"));
        }
        Ok(())
    }

    pub fn remove(&self, names: &[String]) -> Result<()> {
        let mut text = self.text()?;
        let find = |name: &String| text.find(name).ok_or_else(|| unknown(name, &text.names()));
        let keys = names.iter().map(find).collect::<Result<Vec<_>>>()?;
        let packages: Vec<String> = keys.iter().filter_map(|key| text.package_of(key)).collect();
        keys.iter().for_each(|key| text.remove(key));
        let bytes = self.manifest.edited(&text.finish());
        let lock = match self.resolve(Some(&bytes), &self.lock.contents) {
            Err(error) if Policy::current().locked => return Err(error),
            // Otherwise neither of two broken dependencies could be removed.
            lock => lock.ok(),
        };
        self.write_manifest(&bytes)?;
        let holds =
            |lock: &Lock, name: &str| lock.entries.iter().any(|it| it.name == identifier(name));
        for (key, package) in keys.iter().zip(&packages) {
            if !holds(&self.lock.contents, package)
                || lock.as_ref().is_none_or(|it| holds(it, package))
            {
                self.console.status("Removed", &format!("{key} from {MANIFEST}"));
            }
        }
        match lock {
            Some(lock) => _ = self.save(&lock)?,
            None => {
                self.console.note(&format!("`{LOCK}` is as it was; `cpc check` says what is wrong"))
            }
        }
        Ok(())
    }

    /// Pins these packages afresh, or all if none is named.
    pub fn update(&self, names: &[String]) -> Result<()> {
        let (text, old) = (self.text()?, &self.lock.contents);
        let mut known = text.names();
        known.extend(old.entries.iter().map(|entry| entry.name.as_str()));
        let package = |name: &String| {
            let is_locked = old.entries.iter().any(|entry| entry.name == identifier(name));
            let package = text.package_of(name).or(is_locked.then(|| name.clone()));
            package.map(|it| identifier(&it)).ok_or_else(|| unknown(name, &known))
        };
        let packages = names.iter().map(package).collect::<Result<Vec<_>>>()?;
        let named = Vec::from_iter(old.entries.iter().filter(|it| packages.contains(&it.name)));
        let moves = |entry: &Entry| {
            named.iter().any(|it| match (&it.source, &entry.source) {
                (Source::Git(one), Source::Git(other)) if one.moves_with(other) => true,
                _ => it.name == entry.name,
            })
        };
        // The entries stay, so that `--locked` fails only if a pin does move.
        let unpinned = |entry: &Entry| match names.is_empty() || moves(entry) {
            true => Entry { pin: None, ..entry.clone() },
            false => entry.clone(),
        };
        let lock =
            self.resolve(None, &Lock { entries: old.entries.iter().map(unpinned).collect() })?;
        if !self.save(&lock)? {
            self.console.status("Up to date", "no pin has moved");
        }
        Ok(())
    }

    fn text(&self) -> Result<ManifestText> {
        ManifestText::parse(self.manifest.plain_text()).ok_or_else(|| {
            let unknown = || Error::failed(format!("cannot edit `{MANIFEST}`"), "edit it by hand");
            self.manifest.parse(Manifest::parse).err().unwrap_or_else(unknown)
        })
    }

    /// The lock that the package would have with this manifest, if the policy allows it.
    fn resolve(&self, manifest: Option<&[u8]>, pins: &Lock) -> Result<Lock> {
        let mut files = Memory::over(&Disk);
        manifest.into_iter().for_each(|bytes| files.insert(self.root.join(MANIFEST), bytes));
        let (_, lock) = plan(&files, &self.root, pins, &cache::user_folder()?, self.console)?;
        self.lock.permit(&lock)?;
        Ok(lock)
    }

    fn write_manifest(&self, bytes: &[u8]) -> Result<()> {
        self.manifest.rewrite(bytes).map_err(Error::io("write", &self.root.join(MANIFEST)))
    }

    /// Says what changed in the lock, and tells whether anything did.
    fn save(&self, lock: &Lock) -> Result<bool> {
        self.lock.save(lock)?;
        let changes = self.lock.contents.changes(lock);
        changes.iter().for_each(|(verb, rest)| self.console.status(verb, rest));
        Ok(!changes.is_empty())
    }
}

fn unknown(name: &str, known: &[&str]) -> Error {
    let all = std::collections::BTreeSet::from_iter(known.iter().copied());
    let cure = match spelling::nearest(name, known.iter().copied()) {
        Some(meant) => format!("did you mean `{meant}`?"),
        None if all.is_empty() => "this package has none".to_owned(),
        None => format!("there are `{}`", Vec::from_iter(all).join("`, `")),
    };
    Error::failed(format!("there is no dependency `{name}`"), cure)
}
