//! The C files of packages: which of them a program needs, and compiling them incrementally.

use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use super::objects::{DEBUG, HEADERS, OPTIMISED, Object};
use super::workshop::Workshop;
use super::{Build, Profile};
use crate::analysis::Snapshot;
use crate::cache::Key;
use crate::error::{Error, Result};
use crate::project::{Member, Origin};
use crate::report::shown_path;
use crate::toolchain::{DebugInfo, Failure, Recipe, prerequisites};

#[derive(Clone, Copy)]
pub(super) struct CSource<'a> {
    pub package: &'a Member,
    /// From the package's root.
    pub path: &'a Path,
}

/// The last compilation of a C file.
#[derive(Serialize, Deserialize)]
struct Compiled {
    object: Key,
    /// The source and its headers: from the package's root if they lie there, or else absolute.
    inputs: Vec<(PathBuf, Key)>,
    warnings: String,
}

/// The C files and headers of the embedded `std`.
pub(super) fn embedded_c() -> impl Iterator<Item = &'static (&'static str, &'static str)> {
    cpc_stdlib::FILES.iter().filter(|(path, _)| path.ends_with(".c") || path.ends_with(".h"))
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_ascii_alphanumeric() && c != '_')
}

impl<'a> Build<'a> {
    /// The packages whose C and libraries are linked: those with a module in the program, and the
    /// root. Each comes before its dependencies, as a linker wants.
    pub(super) fn linked_packages(self, snapshot: &Snapshot) -> Vec<&'a Member> {
        let used: FxHashSet<usize> = snapshot.modules().iter().map(|it| it.place.package).collect();
        let packages = self.project.packages().iter().enumerate().rev();
        packages.filter(|(index, _)| used.contains(index)).map(|(_, package)| package).collect()
    }

    /// No C file of `std` calls into another, so one is needed only if it mentions a symbol that a
    /// module of the program declares.
    pub(super) fn c_sources(self, snapshot: &Snapshot) -> Vec<CSource<'a>> {
        let foreigns = snapshot.modules().iter().flat_map(|module| module.foreigns());
        let symbols: FxHashSet<&str> = foreigns.map(|foreign| foreign.symbol.as_str()).collect();
        let is_needed = |source: &CSource| {
            source.package.origin != Origin::Embedded
                || embedded_c().any(|(path, text)| {
                    source.path == Path::new(path) && words(text).any(|word| symbols.contains(word))
                })
        };
        let of = |package: &'a Member| {
            package.c.sources.iter().map(move |path| CSource { package, path })
        };
        self.linked_packages(snapshot).into_iter().flat_map(of).filter(is_needed).collect()
    }

    pub(super) fn c_object(
        self,
        source: CSource,
        profile: Profile,
        position_independent: bool,
    ) -> Result<Object> {
        let home = self.home_of(source.package.origin)?;
        let recipe = match (profile, source.package.is_editable()) {
            (Profile::Debug, true) => Recipe { debug_info: DebugInfo::Full, ..DEBUG },
            _ => OPTIMISED,
        };
        let recipe = Recipe { position_independent, ..recipe };
        let toolchain = self.session.toolchain()?.identity;
        let name = (&source.package.identifier, source.path.as_os_str());
        let key = Key::of(&("c", name, recipe, *HEADERS, toolchain));
        // It names files in the scratch folder, and so must not depend on the machine.
        let stem = PathBuf::from(format!("c-{}", Key::of(&(name, recipe))));
        if source.package.origin != Origin::Embedded {
            return home.alone(key, || self.package_c_object(&home, source, key, &stem, recipe));
        }
        static EMBEDDED: LazyLock<Key> = LazyLock::new(|| Key::of(&Vec::from_iter(embedded_c())));
        home.object_for(Key::of(&(key, *EMBEDDED)), |_| {
            let path = home.mount(source.package)?.join(source.path);
            self.own_c(&path.to_string_lossy(), self.compile(&home, &path, &stem, recipe, |_| {}))
        })
    }

    fn package_c_object(
        self,
        home: &Workshop,
        source: CSource,
        key: Key,
        stem: &Path,
        recipe: Recipe,
    ) -> Result<Object> {
        let root = &source.package.root;
        // Reading through `files` lets a watcher learn of the headers.
        let hash_of = |path: &Path| Some(Key::of_bytes(&self.files.read(&root.join(path)).ok()?));
        let shown = shown_path(&root.join(source.path));
        let warn = |warnings: &str| {
            if source.package.is_editable() && !warnings.is_empty() {
                self.console.c_warnings(&shown, warnings);
            }
        };
        let last: Option<Compiled> = home.store.get(key);
        let reason = match &last {
            None => "it has not been compiled by this C command".to_owned(),
            Some(last) => {
                match last.inputs.iter().find(|(path, hash)| hash_of(path) != Some(*hash)) {
                    Some((path, _)) => format!("{} changed", shown_path(&root.join(path))),
                    None => match home.object(last.object) {
                        Some(object) => {
                            warn(&last.warnings);
                            return Ok(object);
                        }
                        None => "its object file is missing or damaged".to_owned(),
                    },
                }
            }
        };
        self.console.detail("Compiling", &format!("{shown}: {reason}"));

        let mount = home.mount(source.package)?;
        let rule = stem.with_extension("d");
        let rule_path = home.folder()?.join(&rule);
        let started = fs::File::create(&rule_path).and_then(|file| file.metadata());
        let started = started.map_err(Error::io("write", &rule_path))?;
        let compiled = self.compile(home, &mount.join(source.path), stem, recipe, |command| {
            command.arg("-MD").arg("-MF").arg(&rule);
        });
        let in_users_terms = |said: &str| with_real_paths(said, &mount, root);
        let (object, warnings) = compiled.map_err(|failure| match failure {
            Failure::Environment(error) => error,
            Failure::Refused(said) => {
                // A watcher must learn of the files in which the cure may lie.
                let known = last.into_iter().flat_map(|last| last.inputs).map(|(path, _)| path);
                for path in known.chain(suspects(&said, &mount, source.path)) {
                    hash_of(&path);
                }
                Error::failed(format!("cannot compile `{shown}`\n{}", in_users_terms(&said)), "")
            }
        })?;
        let warnings = in_users_terms(&warnings);
        warn(&warnings);

        // A file that changed while the compiler ran may not be the one that it saw.
        let is_settled = |path: &Path| {
            let time = |it: &fs::Metadata| (it.ctime(), it.ctime_nsec());
            fs::metadata(root.join(path)).is_ok_and(|it| time(&it) <= time(&started))
        };
        let rule = fs::read(&rule_path).map_err(Error::io("read", &rule_path))?;
        // What is left over is the runtime's headers, which are in the key.
        let inputs =
            prerequisites(&rule).into_iter().filter_map(|path| match path.strip_prefix(&mount) {
                Ok(path) => Some(path.to_owned()),
                Err(_) => path.is_absolute().then_some(path),
            });
        let inputs = inputs
            .map(|path| hash_of(&path).filter(|_| is_settled(&path)).map(|hash| (path, hash)));
        if let Some(inputs) = inputs.collect::<Option<Vec<_>>>().filter(|it| !it.is_empty()) {
            home.store.put(key, &Compiled { object: object.hash, inputs, warnings });
        }
        Ok(object)
    }
}

/// The source, and the headers that its errors mention, whether or not they exist.
fn suspects(said: &str, mount: &Path, source: &Path) -> Vec<PathBuf> {
    let mounted = format!("{}/", mount.display());
    let pieces = said.split([':', '\'', '"', '\n']).map(str::trim);
    let headers = pieces.filter(|piece| piece.ends_with(".h")).map(|piece| {
        piece.split_once(&mounted).map_or_else(|| source.with_file_name(piece), |it| it.1.into())
    });
    headers.chain([source.to_owned()]).collect()
}

/// What the compiler said, with the package's files named as the user knows them.
fn with_real_paths(said: &str, mount: &Path, root: &Path) -> String {
    let mounted = format!("{}/", mount.display());
    let real = match shown_path(root).as_str() {
        "." => String::new(),
        root => format!("{root}/"),
    };
    let line = |line: &str| match line.split_once(&mounted) {
        Some((before, after)) if before.is_empty() || before.ends_with("from ") => {
            format!("{before}{real}{after}\n")
        }
        _ => format!("{line}\n"),
    };
    said.lines().map(line).collect()
}
