//! Follows dependencies from a root package to the graph of all that it needs.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::error::{Fault, Mistake};
use super::fetch::{Fetcher, Place};
use super::lock::{Entry, Lock};
use super::lock_file::LockFile;
use super::manifest::{Dependency, Manifest, Source, identifier};
use super::store::Store;
use super::{LOCK, MANIFEST, Policy, TextFile};
use crate::error::{Error, Result};
use crate::files::{Disk, Files};
use crate::inputs::{Inputs, Question};
use crate::report::Console;

#[derive(Clone, Debug, PartialEq)]
pub struct Package {
    pub manifest: Manifest,
    /// The canonical path of the folder that holds the manifest.
    pub root: PathBuf,
    /// Indices into the graph, by the name that this package's imports use.
    pub dependencies: BTreeMap<String, usize>,
    /// Whether it is a copy from a repository or an archive, which the user does not edit.
    pub fetched: bool,
}

impl Package {
    /// The name as CP spells it, with `_` for `-`. No two packages of a graph share it.
    pub fn identifier(&self) -> String {
        identifier(&self.manifest.name)
    }
}

/// A package and all that it depends on, but for `std`.
#[derive(Clone, Debug, PartialEq)]
pub struct PackageGraph {
    /// Each comes after its dependencies, so the root is last.
    pub packages: Vec<Package>,
}

impl PackageGraph {
    pub fn root(&self) -> &Package {
        self.packages.last().expect("a graph holds its root")
    }
}

/// Reads the package at `root` and its dependencies, and brings its `cp.lock` up to date.
///
/// What is pinned and already in `cache` needs no network.
pub fn resolve(root: &Path, cache: &Path, console: &Console) -> Result<PackageGraph> {
    resolve_through(&Disk, root, cache, console)
}

/// As [`resolve`], and `files` learns of all that decided the result.
pub(crate) fn resolve_through(
    files: &dyn Files,
    root: &Path,
    cache: &Path,
    console: &Console,
) -> Result<PackageGraph> {
    let root = root.canonicalize().map_err(Error::io("open", root))?;
    let observe = || Inputs::of(&root.join(LOCK), Question::Contents);
    let mut lock_input = observe();
    let graph = LockFile::read(&root).and_then(|lock| {
        let (graph, new) = plan(files, &root, &lock.contents, cache, console)?;
        if lock.save(&new)? {
            lock_input = observe();
        }
        Ok(graph)
    });
    files.note(&lock_input, &root);
    graph
}

/// The graph of the package at the canonical path `root`, with each dependency held to its entry in
/// `pins`, and the lock of that graph. It fetches, but writes nothing in the package.
pub(super) fn plan(
    files: &dyn Files,
    root: &Path,
    pins: &Lock,
    cache: &Path,
    console: &Console,
) -> Result<(PackageGraph, Lock)> {
    let mut resolver = Resolver {
        fetcher: Fetcher { store: Store::new(cache), policy: Policy::current(), files, console },
        old_lock: pins,
        new_lock: Lock::default(),
        packages: Vec::new(),
        claims: BTreeMap::new(),
        trail: Vec::new(),
    };
    let (file, manifest) = read_manifest(files, root)?;
    let place = Place { root: root.to_owned(), boundary: None };
    resolver.add(place, &file, manifest, "which is being built".into())?;
    Ok((PackageGraph { packages: resolver.packages }, resolver.new_lock))
}

struct Resolver<'a> {
    fetcher: Fetcher<'a>,
    old_lock: &'a Lock,
    new_lock: Lock,
    packages: Vec<Package>,
    /// Which package has each identifier.
    claims: BTreeMap<String, Claim>,
    /// The names of the packages whose dependencies are being added, outermost first.
    trail: Vec<String>,
}

struct Claim {
    root: PathBuf,
    version: semver::Version,
    /// Who asks for it and how, for messages.
    origin: String,
    /// Its place in the graph, once its own dependencies are there.
    index: Option<usize>,
}

impl Resolver<'_> {
    fn add(
        &mut self,
        place: Place,
        file: &TextFile,
        manifest: Manifest,
        origin: String,
    ) -> Result<usize> {
        let name = identifier(&manifest.name);
        let version = manifest.version.clone();
        self.claims
            .insert(name.clone(), Claim { root: place.root.clone(), version, origin, index: None });
        self.trail.push(manifest.name.clone());
        let mut dependencies = BTreeMap::new();
        for dependency in &manifest.dependencies {
            let index = self.add_dependency(&place, file, &manifest.name, dependency)?;
            dependencies.insert(dependency.alias.clone(), index);
        }
        self.trail.pop();

        let index = self.packages.len();
        let fetched = place.boundary.is_some();
        self.packages.push(Package { manifest, root: place.root, dependencies, fetched });
        self.claims.entry(name).and_modify(|claim| claim.index = Some(index));
        Ok(index)
    }

    fn add_dependency(
        &mut self,
        from: &Place,
        file: &TextFile,
        user: &str,
        dependency: &Dependency,
    ) -> Result<usize> {
        let here = |mistake: Mistake| file.error(vec![mistake.at(dependency.span)]);
        let name = identifier(&dependency.package);
        let is_locked = |entry: &Entry| entry.name == name && entry.source == dependency.source;
        if self.fetcher.policy.locked && !self.old_lock.entries.iter().any(is_locked) {
            let message = format!("`{LOCK}` would change, which `--locked` forbids");
            return Err(here(
                Mistake::new(Fault::Locked, message)
                    .note(format!(
                        "it has no entry for `{}` from {}",
                        dependency.package, dependency.source
                    ))
                    .hint(super::lock_file::UNLOCK),
            ));
        }
        let pin = match (self.new_lock.pin(&name, &dependency.source), &dependency.source) {
            (None, source) => self.old_lock.pin(&name, source),
            // From another manifest the same path is another file, to be compared with the first.
            (Some(_), Source::Archive(_)) => None,
            // Two packages that follow one branch get one commit, even if it moves meanwhile.
            (commit, _) => commit,
        };
        // Folders of one repository may depend on each other, so a new one joins the others'
        // commit if it is there.
        let sibling = match &dependency.source {
            Source::Git(source) if pin.is_none() => {
                self.new_lock.pin_of_sibling(source).or(self.old_lock.pin_of_sibling(source))
            }
            _ => None,
        };
        let locate = |pin| self.fetcher.locate(from, dependency, pin);
        let joined = sibling.and_then(|commit| locate(Some(commit)).ok());
        let (place, pin) = joined.map_or_else(|| locate(pin), Ok).map_err(here)?;
        let (its_file, manifest) = read_manifest(self.fetcher.files, &place.root)?;
        let origin = format!("which `{user}` takes from {}", dependency.source);

        let claim = self.claims.get(&identifier(&manifest.name));
        if claim.is_some_and(|claim| claim.index.is_none() && claim.root == place.root) {
            return Err(here(self.cycle(&manifest.name)));
        }
        if identifier(&manifest.name) != name {
            return Err(here(wrong_name(dependency, &manifest.name)));
        }
        let version = manifest.version.to_string();
        self.new_lock.entries.insert(Entry {
            name,
            version,
            source: dependency.source.clone(),
            pin,
        });
        match claim {
            None => self.add(place, &its_file, manifest, origin),
            Some(Claim { root, index: Some(index), .. }) if *root == place.root => Ok(*index),
            Some(claim) => Err(here(two_versions(claim, &manifest, &origin))),
        }
    }

    fn cycle(&self, name: &str) -> Mistake {
        let cycle = self.trail.iter().skip_while(|outer| identifier(outer) != identifier(name));
        let cycle: Vec<&str> = cycle.map(String::as_str).chain([name]).collect();
        Mistake::new(Fault::Cycle, format!("dependency cycle: {}", cycle.join(" -> ")))
            .hint("move what these packages share into one that depends on none of them")
    }
}

fn read_manifest(files: &dyn Files, root: &Path) -> Result<(TextFile, Manifest)> {
    let file = TextFile::read_from(files, &root.join(MANIFEST))?;
    let manifest = file.parse(Manifest::parse)?;
    let sources = manifest.c.sources.iter().zip(&manifest.c.source_spans);
    let missing =
        sources.filter(|(path, _)| !files.is_file(&root.join(path))).map(|(path, &span)| {
            Mistake::new(Fault::Manifest, format!("`{}` does not exist", path.display()))
                .at(span)
                .lacking(&root.join(path))
                .hint("list each file by its path from this manifest's folder, with `/` and no `*`")
        });
    let missing: Vec<Mistake> = missing.collect();
    if missing.is_empty() { Ok((file, manifest)) } else { Err(file.error(missing)) }
}

fn wrong_name(dependency: &Dependency, found: &str) -> Mistake {
    let Dependency { package, alias, .. } = dependency;
    Mistake::new(Fault::Missing, format!("this package is named `{found}`, not `{package}`")).hint(
        format!("name the dependency `{found}`, or add `package = \"{found}\"` to import it as `{alias}`"),
    )
}

fn two_versions(first: &Claim, second: &Manifest, origin: &str) -> Mistake {
    let Manifest { name, version, .. } = second;
    let message = match first.version == *version {
        true => format!("two copies of `{name}` {version} are needed"),
        false => format!("two versions of `{name}` are needed: {} and {version}", first.version),
    };
    Mistake::new(Fault::TwoVersions, message)
        .note(format!("one is {}, {}", first.version, first.origin))
        .note(format!("the other is {version}, {origin}"))
        .hint("a program holds one version of each package: make both name the same source")
}
