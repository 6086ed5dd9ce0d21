//! Turns a dependency's source into a folder on this machine, holding it to its pin.

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};

use super::archive;
use super::error::{Fault, Mistake};
use super::git::Repository;
use super::manifest::{Dependency, GitSource, Reference, Source};
use super::store::Store;
use super::tree::Unpacked;
use super::{LOCK, MANIFEST, Policy};
use crate::files::Files;
use crate::inputs::Question;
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
    pub policy: Policy,
    pub files: &'a dyn Files,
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
        let name = &dependency.package;
        let ((tree, pin), inner) = match &dependency.source {
            Source::Path(path) => {
                self.files.depend_on(&from.root.join(path), Question::RealPath);
                self.files.depend_on(&from.root.join(path).join(MANIFEST), Question::IsFile);
                return Ok((folder(from, path)?, None));
            }
            Source::Archive(path) => (self.archive(from, name, path, pin)?, ""),
            Source::Git(source) => (self.git(from, name, source, pin)?, &*source.folder),
        };
        let root = PathBuf::from_iter(tree.join(inner).components());
        if !root.join(MANIFEST).is_file() {
            return Err(no_package(dependency, &tree, &pin).lacking(&root.join(MANIFEST)));
        }
        Ok((Place { root, boundary: Some(tree) }, Some(pin)))
    }

    fn archive(&self, from: &Place, name: &str, written: &str, pin: Option<&str>) -> Fetched {
        self.files.depend_on(&from.root.join(written), Question::Contents);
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
                .hint(format!("restore it; if you trust the change, run `cpc update {name}`")));
        }
        if let Some(kept) = self.kept(Some(&hash)) {
            return Ok(kept);
        }
        let unpacked = archive::unpack(&bytes).map_err(|why| {
            Mistake::new(Fault::Archive, format!("cannot use the archive `{written}`: {why}"))
                .hint("get a new one from its author, made by `cpc package`")
        })?;
        Ok((self.keep(&hash, &unpacked)?, hash))
    }

    fn git(&self, from: &Place, name: &str, source: &GitSource, pin: Option<&str>) -> Fetched {
        let GitSource { url, reference, submodules, .. } = source;
        let entry = |commit: &str| commit.to_owned() + if *submodules { "-submodules" } else { "" };
        let kept = |commit: &str| Some((self.store.get(&entry(commit))?, commit.to_owned()));
        let wanted = pin.map_or(reference.clone(), |pin| Reference::Revision(pin.to_owned()));
        if let Reference::Revision(commit) = &wanted
            && let Some(kept) = kept(&commit.to_ascii_lowercase())
        {
            return Ok(kept);
        }
        if self.policy.offline {
            let why = match pin {
                Some(pin) => format!("its commit {pin:.10} is not in the user's cache"),
                None => format!("only the repository knows the commit of its {reference}"),
            };
            let message = format!("`{name}` must be fetched, which `--offline` forbids");
            let mistake = Mistake::new(Fault::Offline, message).note(why);
            return Err(mistake.hint("run this once without `--offline`"));
        }
        self.console.status("Fetching", url);
        let scratch = self.store.scratch().map_err(|error| self.unwritable(&error))?;
        let repository = Repository::fetch(url, &from.root, scratch.path())?;
        let commit = repository.commit(&wanted).map_err(|mistake| match pin {
            None => mistake,
            Some(_) => mistake.hint(format!(
                "`{LOCK}` pins that commit; `cpc update {name}` takes today's {reference}"
            )),
        })?;
        if let Some(kept) = kept(&commit) {
            return Ok(kept);
        }
        let unpacked = repository.unpack(&commit, *submodules, self.console)?;
        Ok((self.keep(&entry(&commit), &unpacked)?, commit))
    }

    fn kept(&self, pin: Option<&str>) -> Option<(PathBuf, String)> {
        pin.and_then(|pin| Some((self.store.get(pin)?, pin.to_owned())))
    }

    fn keep(&self, entry: &str, unpacked: &Unpacked) -> Result<PathBuf, Mistake> {
        self.store.insert(entry, unpacked).map_err(|error| self.unwritable(&error))
    }

    fn unwritable(&self, error: &std::io::Error) -> Mistake {
        Mistake::io("write in", self.store.folder(), error)
            .hint("make room there, or set CPC_CACHE_DIR to another folder")
    }
}

type Fetched = Result<(PathBuf, String), Mistake>;

/// For a commit, unpacked at `tree`, that has no manifest where the dependency says.
fn no_package(dependency: &Dependency, tree: &Path, commit: &str) -> Mistake {
    let manifests = crate::walk::walk(tree, 4).filter(|entry| entry.file_name() == MANIFEST);
    let folders =
        manifests.filter_map(|it| Some(it.path().parent()?.strip_prefix(tree).ok()?.to_owned()));
    let choices = folders.take(8).map(|folder| match folder.as_os_str().is_empty() {
        true => "no `folder`".to_owned(),
        false => format!("`folder = {folder:?}`"),
    });
    let hint = match Vec::from_iter(choices).join(" or ") {
        choices if choices.is_empty() => {
            "check the address: the repository holds no package".to_owned()
        }
        choices => format!("it has a package with {choices}"),
    };
    let message = format!("there is no `{MANIFEST}` in {}", dependency.source);
    Mistake::new(Fault::Archive, message).note(format!("its commit is {commit:.10}")).hint(hint)
}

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
        return Err(Mistake::new(Fault::Missing, message)
            .lacking(&from.root.join(written))
            .hint(hint));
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
