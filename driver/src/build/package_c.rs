//! Compiling a package's own C file again only when it, or the search for its headers, has changed.

use std::fs;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::Build;
use super::attempt::{Attempt, until_settled};
use super::c_sources::CSource;
use super::directory::BuildDirectory;
use super::objects::Object;
use crate::cache::Key;
use crate::error::{Error, Result};
use crate::inputs::{Inputs, Tracker};
use crate::package;
use crate::report::shown_path;
use crate::toolchain::{Author, Compilation, Failure, Recipe, prerequisites};

/// The last compilation of a C file.
#[derive(Serialize, Deserialize)]
struct Compiled {
    object: Key,
    /// From the package's root where they were reached through it, or else absolute.
    inputs: Inputs,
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
        let root = &source.package.root;
        let shown = |path: &Path| shown_path(&root.join(path));
        let finish = |object, compiled: &Compiled| {
            self.files.note(&compiled.inputs, root);
            if source.package.is_editable() && !compiled.warnings.is_empty() {
                self.console.c_warnings(&shown(source.path), &compiled.warnings);
            }
            Ok(object)
        };
        let last = directory.store.get::<Compiled>(key);
        let reason = match &last {
            None => "it has not been compiled by this C command".to_owned(),
            Some(last) => match (last.inputs.change(root), directory.object(last.object)) {
                (Some(path), _) => format!("{} changed", shown(path)),
                (None, Some(object)) => return finish(object, last),
                (None, None) => "its object file is missing or damaged".to_owned(),
            },
        };
        self.console.detail("Compiling", &format!("{}: {reason}", shown(source.path)));

        let earlier = last.as_ref().map(|last| &last.inputs);
        let attempt =
            until_settled(|| self.compile_package_c(directory, source, stem, recipe, earlier))?;
        let (object, warnings) =
            attempt.outcome.inspect_err(|_| self.files.note(&attempt.inputs, root))?;
        let compiled = Compiled { object: object.hash, inputs: attempt.inputs, warnings };
        if attempt.is_settled {
            self.remember(directory, key, &compiled);
        }
        finish(object, &compiled)
    }

    /// Gives the object, and the compiler's warnings.
    fn compile_package_c(
        self,
        directory: &BuildDirectory,
        source: CSource,
        stem: &Path,
        recipe: Recipe,
        earlier: Option<&Inputs>,
    ) -> Result<Attempt<(Object, String)>> {
        let (root, folder) = (&source.package.root, &directory.folder()?);
        let mount = directory.mount(source.package)?;
        let rule = folder.join(stem.with_extension("d"));
        let started = fs::write(&rule, "\n").and_then(|()| rule.metadata());
        let started = started.map_err(Error::io("write", &rule))?;
        let mounted = mount.join(source.path);
        let outcome = self.compile(directory, &mounted, stem, recipe, Author::Package);

        let reported =
            fs::read(&rule).ok().filter(|_| outcome.is_ok()).map(|it| prerequisites(&it));
        let reported = reported.filter(|paths| !paths.is_empty());
        let mut tracker = Tracker::new(root, earlier);
        let compilation = Compilation { folder, source: &mounted, reported };
        self.session.toolchain()?.track_compilation(&compilation, &mut tracker);
        let Attempt { outcome, inputs, is_settled } = Attempt::new(outcome, tracker, &started);
        let outcome = match outcome {
            Ok((object, warnings)) => Ok((object, with_real_paths(&warnings, &mount, root))),
            Err(Failure::Environment(error)) => Err(error),
            Err(Failure::Refused(said)) => {
                let said = with_real_paths(&said, &mount, root);
                let missing = inputs.questions().filter(|(path, _)| path.is_relative());
                let reasons =
                    missing.filter_map(|(path, _)| package::why_left_out(&root.join(path)));
                let notes: String = reasons.map(|reason| format!("note: {reason}\n")).collect();
                let file = shown_path(&root.join(source.path));
                Err(Error::failed(format!("cannot compile `{file}`\n{said}{notes}"), ""))
            }
        };
        Ok(Attempt { outcome, inputs, is_settled })
    }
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
