//! Linking a program, unless its last executable still serves.

use std::fs::{self, File};
use std::io::Read;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use super::attempt::{Attempt, until_settled};
use super::directory::BuildDirectory;
use super::objects::Object;
use super::symbols::Definitions;
use super::{Build, Front, Profile, link_errors};
use crate::analysis::Module;
use crate::cache::Key;
use crate::error::{Error, Result};
use crate::inputs::{Inputs, Tracker};
use crate::report::Progress;
use crate::toolchain::{self, Failure, Link};

const EXTENSION: &str = "exe";

/// A program that has been found undamaged, or has just been linked.
pub struct Executable {
    pub path: PathBuf,
    pub(super) hash: Key,
    /// The files that it was made from.
    pub(super) sources: Vec<PathBuf>,
    pub(super) directory: Arc<BuildDirectory>,
}

/// The last link of a program in one profile.
#[derive(Serialize, Deserialize)]
struct Linked {
    toolchain: Key,
    /// Of all the modules, and everything else that the executable depends on.
    sources: Key,
    /// Of the objects and the link command.
    objects: Key,
    executable: Key,
    /// The libraries and all else that the linker read, from the current folder.
    inputs: Inputs,
}

impl Executable {
    /// The C library hands a file that the system cannot run to the shell, which reads it as a script.
    pub fn is_for_another_machine(&self) -> bool {
        let machine = |path: &Path| {
            let mut header = [0; 20];
            File::open(path).ok()?.read_exact(&mut header).ok()?;
            header.starts_with(b"\x7FELF").then_some([header[18], header[19]])
        };
        let own = std::env::current_exe().ok().and_then(|path| machine(&path));
        own.zip(machine(&self.path)).is_some_and(|(own, its)| own != its)
    }
}

pub(super) fn is_executable(path: &Path, hash: Key) -> bool {
    path.metadata().is_ok_and(|it| it.is_file() && it.permissions().mode() & 0o100 != 0)
        && Key::of_file(path).is_ok_and(|found| found == hash)
}

fn hashes(objects: &[Object]) -> Vec<Key> {
    objects.iter().map(|object| object.hash).collect()
}

impl Build<'_> {
    /// The executable is in the cache, unless the one at `copy` is already right.
    pub(super) fn link(
        self,
        front: &Front,
        profile: Profile,
        copy: Option<&Path>,
        progress: &Progress,
    ) -> Result<Executable> {
        let toolchain = self.session.toolchain_noting(self.files)?;
        toolchain.warning().inspect(|warning| self.console.note(warning));
        let directory = self.session.directory_of(self.project)?;
        let modules = front.snapshot.modules();
        let c_sources = self.c_sources(&front.snapshot);
        let c_objects = self.in_parallel(&c_sources, progress, |source| {
            (source.path.to_string_lossy().into_owned(), self.c_object(*source, profile, false))
        })?;
        let command = toolchain.link_identity(&self.libraries(front));
        let fingerprints: Vec<Key> = modules.iter().map(Module::fingerprint).collect();
        let sources = Key::of(&(self.session.compiler, fingerprints, hashes(&c_objects), command));

        let executable = |path, hash| {
            let c_files = c_sources.iter().map(|source| source.package.root.join(source.path));
            let sources = modules.iter().map(|it| it.place.path.clone()).chain(c_files).collect();
            Executable { path, hash, sources, directory: directory.clone() }
        };
        let definitions = || Definitions::of(&c_sources, &c_objects);
        let reuse = |last: &Linked| {
            let cached = directory.store.product_path(last.executable, EXTENSION);
            let path =
                copy.into_iter().chain([&*cached]).find(|it| is_executable(it, last.executable))?;
            directory.store.note_use(&cached);
            Some(executable(path.to_owned(), last.executable))
        };
        let slot = self.slot(profile)?;
        let last: Option<Linked> = directory.store.get(slot);
        let here = toolchain::current_folder();
        let current = last.as_ref().filter(|last| last.inputs.change(&here).is_none());
        current.inspect(|current| self.files.note(&current.inputs, &here));
        if let Some(executable) = current.filter(|last| last.sources == sources).and_then(reuse) {
            self.warn_of_foreign_values(&front.snapshot, definitions);
            return Ok(executable);
        }

        let is_new_command = last.as_ref().is_some_and(|last| last.toolchain != toolchain.identity);
        let why = if is_new_command { "the C command changed" } else { "it has not been compiled" };
        let mut objects = self.program_objects(front, profile, why, progress)?;
        objects.extend(c_objects.iter().cloned());
        let objects_key = Key::of(&(hashes(&objects), command));
        let same = current.filter(|last| last.objects == objects_key);
        let (result, inputs, is_settled) = match same.and_then(|it| Some((reuse(it)?, it))) {
            Some((executable, same)) => (executable, same.inputs.clone(), true),
            None => {
                progress.begin("Linking", 1);
                let earlier = last.as_ref().map(|last| &last.inputs);
                let link = || self.run_linker(front, profile, &objects, &directory, earlier);
                let Attempt { outcome, inputs, is_settled } = until_settled(link)?;
                self.files.note(&inputs, &here);
                let hash = outcome.map_err(|failure| match failure {
                    Failure::Environment(error) => error,
                    Failure::Refused(said) => {
                        let said = link_errors::with_sources(said, &c_sources, &c_objects);
                        link_errors::explain(&said, self.project, &front.snapshot, &definitions())
                    }
                })?;
                (
                    executable(directory.store.product_path(hash, EXTENSION), hash),
                    inputs,
                    is_settled,
                )
            }
        };
        if is_settled {
            let (toolchain, executable) = (toolchain.identity, result.hash);
            let linked = Linked { toolchain, sources, objects: objects_key, executable, inputs };
            self.remember(&directory, slot, &linked);
        }
        if let Some(last) = last.filter(|last| last.executable != result.hash) {
            directory.store.retire(last.executable, EXTENSION);
        }
        self.warn_of_foreign_values(&front.snapshot, definitions);
        Ok(result)
    }

    /// Where the record of the last link is kept. A package keeps it when its folder moves.
    fn slot(self, profile: Profile) -> Result<Key> {
        let program = self.program()?;
        let root = self.project.target().map(|_| &self.project.root().root);
        let name = root.and_then(|root| program.strip_prefix(root).ok()).unwrap_or(&program);
        Ok(Key::of(&("linked", name.as_os_str(), profile)))
    }

    fn run_linker(
        self,
        front: &Front,
        profile: Profile,
        objects: &[Object],
        directory: &BuildDirectory,
        earlier: Option<&Inputs>,
    ) -> Result<Attempt<Key, Failure>> {
        let toolchain = self.session.toolchain()?;
        let folder = directory.store.scratch()?;
        let (output, rule) = (folder.path().join("program"), folder.path().join("inputs.d"));
        let started = folder.path().metadata().map_err(Error::io("read", folder.path()))?;
        let paths: Vec<PathBuf> = objects.iter().map(|object| object.path.clone()).collect();
        let libraries = &self.libraries(front);
        let link = |flags: &[&str]| {
            let mut command = toolchain.link(&paths, libraries, &output)?;
            command.args(flags).args(toolchain.flags_to_report_inputs(&rule));
            toolchain::run(&mut command, &output, self.console)
        };
        // The usual linker has the last word on whatever the quick one refuses.
        let quick = toolchain.quick_link_flags().filter(|_| profile == Profile::Debug).map(link);
        let outcome = quick.filter(|it| !matches!(it, Err(Failure::Refused(_))));
        let outcome = outcome.unwrap_or_else(|| link(&[])).and_then(|warnings| {
            warnings.lines().for_each(|line| self.console.detail("Linker", line));
            Ok(directory.store.adopt(&output, EXTENSION)?)
        });

        let own: FxHashSet<&PathBuf> = paths.iter().collect();
        let reported = fs::read(&rule).ok().filter(|_| outcome.is_ok()).map(|rule| {
            let mut read = toolchain::linker_inputs(&rule);
            read.retain(|path| !own.contains(path) && !path.starts_with(folder.path()));
            read
        });
        let here = toolchain::current_folder();
        let mut tracker = Tracker::new(&here, earlier);
        toolchain.track_link(&Link { libraries, reported }, &mut tracker);
        Ok(Attempt::new(outcome, tracker, &started))
    }

    fn libraries(self, front: &Front) -> Vec<String> {
        let packages = self.linked_packages(&front.snapshot).into_iter();
        packages.flat_map(|package| package.c.libraries.iter().cloned()).collect()
    }
}
