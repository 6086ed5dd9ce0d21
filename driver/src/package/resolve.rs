//! Follows dependencies from a root package to the graph of all that it needs.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::error::{Fault, Mistake};
use super::fetch::{Fetcher, Place};
use super::lock::{Entry, Lock};
use super::manifest::{Dependency, Manifest, Source, identifier};
use super::store::Store;
use super::{LOCK, MANIFEST, TextFile, write_by_rename};
use crate::error::{Error, Result};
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
    let root = root.canonicalize().map_err(Error::io("open", root))?;
    let lock_path = root.join(LOCK);
    let old_lock = match lock_path.exists() {
        true => TextFile::read(&lock_path)?.parse(Lock::parse)?,
        false => Lock::default(),
    };
    let mut resolver = Resolver {
        fetcher: Fetcher { store: Store::new(cache), console },
        old_lock,
        new_lock: Lock::default(),
        packages: Vec::new(),
        claims: BTreeMap::new(),
        trail: Vec::new(),
    };
    let (file, manifest) = read_manifest(&root)?;
    resolver.add(Place { root, boundary: None }, &file, manifest, "which is being built".into())?;

    let Resolver { old_lock, new_lock, packages, .. } = resolver;
    if new_lock != old_lock
        && let Err(error) = write_by_rename(&lock_path, new_lock.to_text().as_bytes())
        // A read-only checkout still builds, unless a pin would be lost.
        && new_lock.entries.difference(&old_lock.entries).any(|entry| entry.pin.is_some())
    {
        return Err(Error::io("write", &lock_path)(error));
    }
    Ok(PackageGraph { packages })
}

struct Resolver<'a> {
    fetcher: Fetcher<'a>,
    old_lock: Lock,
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
        let pin = match (self.new_lock.pin(&name, &dependency.source), &dependency.source) {
            (None, source) => self.old_lock.pin(&name, source),
            // From another manifest the same path is another file, to be compared with the first.
            (Some(_), Source::Archive(_)) => None,
            // Two packages that follow one branch get one commit, even if it moves meanwhile.
            (commit, _) => commit,
        };
        let (place, pin) = self.fetcher.locate(from, dependency, pin).map_err(here)?;
        let (its_file, manifest) = read_manifest(&place.root)?;
        let origin = format!("which `{user}` takes from {}", describe(&dependency.source));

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

fn read_manifest(root: &Path) -> Result<(TextFile, Manifest)> {
    let file = TextFile::read(&root.join(MANIFEST))?;
    let manifest = file.parse(Manifest::parse)?;
    let sources = manifest.c.sources.iter().zip(&manifest.c.source_spans);
    let missing = sources.filter(|(path, _)| !root.join(path).is_file()).map(|(path, &span)| {
        Mistake::new(Fault::Manifest, format!("`{}` does not exist", path.display()))
            .at(span)
            .hint("list each file by its path from this manifest's folder, with `/` and no `*`")
    });
    let missing: Vec<Mistake> = missing.collect();
    if missing.is_empty() { Ok((file, manifest)) } else { Err(file.error(missing)) }
}

fn describe(source: &Source) -> String {
    match source {
        Source::Path(path) | Source::Archive(path) => format!("`{path}`"),
        Source::Git { url, reference } => format!("the {reference} of `{url}`"),
    }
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
