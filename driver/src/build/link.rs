//! Gathering a program's objects, and linking them.

use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};

use cpc_backend_c::runtime;
use cpc_front::ModuleId;
use serde::{Deserialize, Serialize};

use super::objects::{DEBUG, OPTIMISED, Object};
use super::{Build, Front, Profile, link_errors};
use crate::analysis::Module;
use crate::cache::Key;
use crate::error::Result;
use crate::report::Progress;
use crate::threads;
use crate::toolchain::{self, Failure, Recipe};

const EXTENSION: &str = "exe";

const NOT_COMPILED: &str = "it has not been compiled";

/// A program in the cache.
pub struct Executable {
    pub path: PathBuf,
    pub(super) hash: Key,
    /// The files that it was made from.
    pub(super) sources: Vec<PathBuf>,
    pub(super) scratch: std::sync::Arc<super::workshop::Workshop>,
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
}

/// A part of a program that has an object of its own.
enum Part<'a> {
    Module(&'a Module),
    Generated { name: &'a str, text: &'a str },
    Runtime { name: &'a str, text: &'a str },
}

impl Build<'_> {
    pub(super) fn link(
        self,
        front: &Front,
        profile: Profile,
        progress: &Progress,
    ) -> Result<Executable> {
        let toolchain = self.session.toolchain()?;
        let home = self.session.workshop_of(self.project)?;
        let modules = front.snapshot.modules();
        let c_sources = self.c_sources(&front.snapshot);
        let c_objects = self.in_parallel(&c_sources, progress, |source| {
            (source.path.to_string_lossy().into_owned(), self.c_object(*source, profile, false))
        })?;
        let libraries = self.libraries(front);
        let command = toolchain.link_identity(&libraries);
        let hashes = |objects: &[Object]| objects.iter().map(|it| it.hash).collect::<Vec<_>>();
        let fingerprints: Vec<Key> = modules.iter().map(Module::fingerprint).collect();
        let sources = Key::of(&(self.session.compiler, fingerprints, hashes(&c_objects), command));

        let program = self.program()?;
        let name = self
            .project
            .target()
            .and_then(|_| program.strip_prefix(&self.project.root().root).ok());
        let slot = Key::of(&("linked", name.unwrap_or(&program).as_os_str(), profile));
        let last: Option<Linked> = home.store.get(slot);
        let intact = last.as_ref().filter(|last| {
            let file = home.store.product_path(last.executable, EXTENSION).metadata();
            file.is_ok_and(|file| file.permissions().mode() & 0o100 != 0)
                && home.store.has_product(last.executable, EXTENSION)
        });
        let executable = |hash| {
            let c_files = c_sources.iter().map(|source| source.package.root.join(source.path));
            let sources = modules.iter().map(|it| it.place.path.clone()).chain(c_files).collect();
            let path = home.store.product_path(hash, EXTENSION);
            Executable { path, hash, sources, scratch: home.clone() }
        };
        if let Some(last) = intact.filter(|last| last.sources == sources) {
            return Ok(executable(last.executable));
        }

        let is_new_command = last.as_ref().is_some_and(|last| last.toolchain != toolchain.identity);
        let why = if is_new_command { "the C command changed" } else { NOT_COMPILED };
        let mut objects = self.program_objects(front, profile, why, progress)?;
        objects.extend(c_objects);
        let objects_key = Key::of(&(hashes(&objects), command));
        let hash = match intact.filter(|last| last.objects == objects_key) {
            Some(last) => last.executable,
            None => {
                progress.expect(1);
                progress.show("linking");
                let folder = home.store.scratch()?;
                let output = folder.path().join("program");
                let paths: Vec<PathBuf> = objects.into_iter().map(|object| object.path).collect();
                let mut command = toolchain.link(&paths, &libraries, &output)?;
                match toolchain::run(&mut command, &output, self.console) {
                    Ok(warnings) => {
                        warnings.lines().for_each(|it| self.console.detail("Linker", it))
                    }
                    Err(Failure::Environment(error)) => return Err(error),
                    Err(Failure::Refused(said)) => {
                        return Err(link_errors::explain(&said, self.project, &front.snapshot));
                    }
                }
                home.store.adopt(&output, EXTENSION)?
            }
        };
        let linked = Linked {
            toolchain: toolchain.identity,
            sources,
            objects: objects_key,
            executable: hash,
        };
        home.store.put(slot, &linked);
        if let Some(last) = last.filter(|last| last.executable != hash) {
            home.store.retire(last.executable, EXTENSION);
        }
        Ok(executable(hash))
    }

    /// The objects of the program's CP and of the runtime.
    fn program_objects(
        self,
        front: &Front,
        profile: Profile,
        why: &str,
        progress: &Progress,
    ) -> Result<Vec<Object>> {
        let modules = front.snapshot.modules();
        let (mut parts, name, units, recipe) = match profile {
            Profile::Debug => {
                let ids: Vec<ModuleId> = modules.iter().map(|module| module.id).collect();
                let entry = vec![cpc_backend_c::entry_unit(&ids)];
                (modules.iter().map(Part::Module).collect(), "entry", entry, DEBUG)
            }
            Profile::Release => {
                progress.show("optimising");
                let units = cpc_backend_c::program_units(&self.whole_program(front, profile)?);
                (Vec::new(), "program", units, OPTIMISED)
            }
        };
        parts.extend(units.iter().map(|text| Part::Generated { name, text }));
        // On a first build the runtime takes longest, so it starts first.
        parts.splice(..0, runtime_parts());
        self.compile_parts(front, &parts, recipe, why, progress)
    }

    fn compile_parts(
        self,
        front: &Front,
        parts: &[Part],
        recipe: Recipe,
        why: &str,
        progress: &Progress,
    ) -> Result<Vec<Object>> {
        let (user, home) = (self.session.user()?, self.session.workshop_of(self.project)?);
        self.in_parallel(parts, progress, |part| match *part {
            Part::Module(module) => {
                (module.id.to_string(), self.module_object(front, module, recipe, why))
            }
            Part::Generated { name, text } => {
                (name.to_owned(), self.compile_text(&home, name, text, recipe, || {}))
            }
            Part::Runtime { name, text } => {
                (name.to_owned(), self.compile_text(&user, name, text, OPTIMISED, || {}))
            }
        })
    }

    fn libraries(self, front: &Front) -> Vec<String> {
        let packages = self.linked_packages(&front.snapshot).into_iter();
        packages.flat_map(|package| package.c.libraries.iter().cloned()).collect()
    }

    /// `work` gives the name of an item and its object. None starts after one has failed.
    pub(super) fn in_parallel<T: Sync>(
        self,
        items: &[T],
        progress: &Progress,
        work: impl Fn(&T) -> (String, Result<Object>) + Sync,
    ) -> Result<Vec<Object>> {
        progress.expect(items.len());
        let has_failed = AtomicBool::new(false);
        let results = threads::map(self.session.jobs, items, |item| {
            let (name, result) = (!has_failed.load(Ordering::Relaxed)).then(|| work(item))?;
            has_failed.fetch_or(result.is_err(), Ordering::Relaxed);
            progress.step(&name);
            Some(result)
        });
        results.into_iter().flatten().collect()
    }
}

fn runtime_parts<'a>() -> impl Iterator<Item = Part<'a>> {
    runtime::SOURCES.iter().map(|(name, text)| Part::Runtime { name, text })
}
