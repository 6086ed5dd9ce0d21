//! Turns a dependency's source into a folder on this machine, holding it to its pin.

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};

use super::archive::{self, Files};
use super::error::{Fault, Mistake};
use super::git::Repository;
use super::manifest::{Dependency, Reference, Source};
use super::store::Store;
use super::{LOCK, MANIFEST};
use crate::report::Console;

/// Where a package is.
#[derive(Clone)]
pub struct Place {
    /// Canonical, so that one package has one root however it is reached.
    pub root: PathBuf,
    /// The fetched tree that holds it, which its own paths may not leave.
    pub boundary: Option<PathBuf>,
}

pub struct Fetcher<'a> {
    pub store: Store,
    pub console: &'a Console,
}

impl Fetcher<'_> {
    /// The place of a dependency of the package at `from`, and what to pin it to.
    pub fn locate(
        &self,
        from: &Place,
        dependency: &Dependency,
        pin: Option<&str>,
    ) -> Result<(Place, Option<String>), Mistake> {
        let (root, pin) = match &dependency.source {
            Source::Path(path) => return Ok((folder(from, path)?, None)),
            Source::Archive(path) => self.archive(from, path, pin)?,
            Source::Git { url, reference } => self.git(from, url, reference, pin)?,
        };
        Ok((Place { boundary: Some(root.clone()), root }, Some(pin)))
    }

    fn archive(&self, from: &Place, written: &str, pin: Option<&str>) -> Fetched {
        if !from.root.join(written).exists()
            && let Some(kept) = self.kept(pin)
        {
            return Ok(kept);
        }
        let path = existing(from, written)?;
        if !path.is_file() {
            let mistake = Mistake::new(Fault::Missing, format!("`{written}` is not an archive"));
            return Err(mistake.hint("a package in a folder is a `path` dependency"));
        }
        let bytes = fs::read(&path).map_err(|error| Mistake::io("read", &path, &error))?;
        let hash: String = Sha256::digest(&bytes).iter().map(|b| format!("{b:02x}")).collect();
        if let Some(pin) = pin.filter(|pin| *pin != hash) {
            let message = format!("`{written}` does not have the hash that `{LOCK}` pins");
            return Err(Mistake::new(Fault::Hash, message)
                .note(format!("its SHA-256 is {hash}\n   and should be {pin}"))
                .hint(format!(
                    "restore it; if you trust the change, delete its entry in `{LOCK}`"
                )));
        }
        if let Some(kept) = self.kept(Some(&hash)) {
            return Ok(kept);
        }
        let files = archive::read(&bytes).map_err(|why| {
            Mistake::new(Fault::Archive, format!("cannot use the archive `{written}`: {why}"))
                .hint("get a new one from its author, made by `cpc package`")
        })?;
        self.keep(hash, &files)
    }

    fn git(&self, from: &Place, url: &str, reference: &Reference, pin: Option<&str>) -> Fetched {
        let wanted = pin.map_or(reference.clone(), |pin| Reference::Revision(pin.to_owned()));
        if let Reference::Revision(commit) = &wanted
            && let Some(kept) = self.kept(Some(commit))
        {
            return Ok(kept);
        }
        self.console.status("Fetching", url);
        let scratch = self.store.scratch().map_err(|error| self.unwritable(&error))?;
        let repository = Repository::fetch(url, &from.root, scratch.path())?;
        let commit = repository.commit(&wanted).map_err(|mistake| match pin {
            None => mistake,
            Some(_) => mistake.hint(format!(
                "`{LOCK}` pins that commit; delete its entry there to take today's {reference}"
            )),
        })?;
        let files = repository.files(&commit)?;
        self.keep(commit, &files)
    }

    fn kept(&self, pin: Option<&str>) -> Option<(PathBuf, String)> {
        pin.and_then(|pin| Some((self.store.get(pin)?, pin.to_owned())))
    }

    fn keep(&self, pin: String, files: &Files) -> Fetched {
        Ok((self.store.insert(&pin, files).map_err(|error| self.unwritable(&error))?, pin))
    }

    fn unwritable(&self, error: &std::io::Error) -> Mistake {
        Mistake::io("write in", self.store.folder(), error)
            .hint("make room there, or set CPC_CACHE_DIR to another folder")
    }
}

type Fetched = Result<(PathBuf, String), Mistake>;

fn folder(from: &Place, written: &str) -> Result<Place, Mistake> {
    let root = existing(from, written)?;
    if !root.join(MANIFEST).is_file() {
        let hint = match root.is_dir() {
            true => "name the folder that holds it; `cpc new` starts a package",
            false => "`path` takes a package's folder, and `archive` a .tar.gz",
        };
        let message = format!("`{written}` is not a package: it has no `{MANIFEST}`");
        return Err(Mistake::new(Fault::Missing, message).hint(hint));
    }
    Ok(Place { root, boundary: from.boundary.clone() })
}

/// The canonical form of a path that the manifest at `from` names.
fn existing(from: &Place, written: &str) -> Result<PathBuf, Mistake> {
    let path = from.root.join(written).canonicalize();
    if let Some(boundary) = &from.boundary
        && !path.as_ref().is_ok_and(|path| path.starts_with(boundary))
    {
        let message = format!("`{written}` is not inside this fetched package");
        let hint = "its author must ship the dependency inside it, or name a `git` repository";
        return Err(Mistake::new(Fault::Missing, message).hint(hint));
    }
    path.map_err(|error| match error.kind() {
        ErrorKind::NotFound => Mistake::new(Fault::Missing, format!("`{written}` does not exist"))
            .hint(match written.contains('\\') {
                true => "separate folders with `/`",
                false => "the path starts at the folder of this manifest",
            }),
        _ => Mistake::io("open", Path::new(written), &error),
    })
}
