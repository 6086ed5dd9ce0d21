//! Compiling a package's own C file again only when it, or a header that it includes, has changed.

use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::Build;
use super::c_sources::CSource;
use super::directory::BuildDirectory;
use super::objects::Object;
use crate::cache::Key;
use crate::error::{Error, Result};
use crate::report::shown_path;
use crate::toolchain::{Failure, Recipe, prerequisites};

/// The last compilation of a C file.
#[derive(Serialize, Deserialize)]
struct Compiled {
    object: Key,
    /// The source and its headers: from the package's root if they lie there, or else absolute.
    inputs: Vec<(PathBuf, Key)>,
    warnings: String,
}

impl Build<'_> {
    /// `key` names the record of the last compilation.
    pub(super) fn package_c_object(
        self,
        directory: &BuildDirectory,
        source: CSource,
        key: Key,
        stem: &Path,
        recipe: Recipe,
    ) -> Result<Object> {
        let shown = |path: &Path| shown_path(&source.package.root.join(path));
        let finish = |object, warnings: &str| {
            if source.package.is_editable() && !warnings.is_empty() {
                self.console.c_warnings(&shown(source.path), warnings);
            }
            Ok(object)
        };
        let reason = match directory.store.get::<Compiled>(key) {
            None => "it has not been compiled by this C command".to_owned(),
            Some(last) => {
                // Every input is read, so that a watcher knows them all if the file now fails.
                let has_changed =
                    |(path, hash): &&(PathBuf, Key)| self.hash_of(source, path) != Some(*hash);
                let changed: Vec<_> = last.inputs.iter().filter(has_changed).collect();
                match (changed.first(), directory.object(last.object)) {
                    (Some((path, _)), _) => format!("{} changed", shown(path)),
                    (None, Some(object)) => return finish(object, &last.warnings),
                    (None, None) => "its object file is missing or damaged".to_owned(),
                }
            }
        };
        self.console.detail("Compiling", &format!("{}: {reason}", shown(source.path)));

        let compile = || self.compile_package_c(directory, source, stem, recipe);
        let (object, compiled) = match compile()? {
            (_, compiled) if compiled.inputs.is_empty() => compile()?,
            settled => settled,
        };
        if !compiled.inputs.is_empty() {
            directory.store.put(key, &compiled);
        }
        finish(object, &compiled.warnings)
    }

    /// The record has no inputs if one changed meanwhile, since the compiler may have seen either text.
    fn compile_package_c(
        self,
        directory: &BuildDirectory,
        source: CSource,
        stem: &Path,
        recipe: Recipe,
    ) -> Result<(Object, Compiled)> {
        let root = &source.package.root;
        let mount = directory.mount(source.package)?;
        let rule = stem.with_extension("d");
        let rule_path = directory.folder()?.join(&rule);
        let started = fs::write(&rule_path, "\n").and_then(|()| rule_path.metadata());
        let started = started.map_err(Error::io("write", &rule_path))?;
        self.hash_of(source, source.path);
        let compiled = self.compile(directory, &mount.join(source.path), stem, recipe, |command| {
            command.arg("-MD").arg("-MF").arg(&rule);
        });
        let (object, warnings) = compiled.map_err(|failure| match failure {
            Failure::Environment(error) => error,
            Failure::Refused(said) => {
                for header in headers_in(&said, &mount, source.path) {
                    self.hash_of(source, &header);
                }
                let (file, said) =
                    (shown_path(&root.join(source.path)), with_real_paths(&said, &mount, root));
                Error::failed(format!("cannot compile `{file}`\n{said}"), "")
            }
        })?;

        let rule = fs::read(&rule_path).map_err(Error::io("read", &rule_path))?;
        // What is left out is the runtime's headers, which are in the key.
        let paths =
            prerequisites(&rule).into_iter().filter_map(|path| match path.strip_prefix(&mount) {
                Ok(path) => Some(path.to_owned()),
                Err(_) => path.is_absolute().then_some(path),
            });
        let time = |it: &fs::Metadata| (it.ctime(), it.ctime_nsec());
        let settled = |path: PathBuf| {
            let hash = self.hash_of(source, &path)?;
            (time(&root.join(&path).metadata().ok()?) <= time(&started)).then_some((path, hash))
        };
        let inputs = paths.map(settled).collect::<Option<_>>().unwrap_or_default();
        let warnings = with_real_paths(&warnings, &mount, root);
        let compiled = Compiled { object: object.hash, inputs, warnings };
        Ok((object, compiled))
    }

    /// Reading through `files` also makes a watcher follow the file.
    fn hash_of(self, source: CSource, path: &Path) -> Option<Key> {
        Some(Key::of_bytes(&self.files.read(&source.package.root.join(path)).ok()?))
    }
}

/// The headers that a file's errors mention, whether or not they exist.
fn headers_in(said: &str, mount: &Path, source: &Path) -> Vec<PathBuf> {
    let mounted = format!("{}/", mount.display());
    let pieces = said.split([':', '\'', '"', '\n']).map(str::trim);
    let headers = pieces.filter(|piece| piece.ends_with(".h")).map(|piece| {
        piece.split_once(&mounted).map_or_else(|| source.with_file_name(piece), |it| it.1.into())
    });
    headers.collect()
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
