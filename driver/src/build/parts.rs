//! The objects that a program is made of, compiled in parallel.

use std::ffi::OsString;
use std::sync::atomic::{AtomicBool, Ordering};

use cpc_backend_c::runtime;
use cpc_front::ModuleId;

use super::objects::{DEBUG, OPTIMISED, Object};
use super::{Build, Front, Profile};
use crate::analysis::Module;
use crate::error::Result;
use crate::report::Progress;
use crate::threads;
use crate::toolchain::Recipe;

/// A part of a program that has an object of its own.
enum Part<'a> {
    Module(&'a Module),
    Generated { name: &'a str, text: &'a str },
    Runtime { name: &'a str, text: &'a str },
}

impl Build<'_> {
    /// The objects of the program's CP and of the runtime.
    pub(super) fn program_objects(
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
                progress.begin("Optimising", 1);
                let program = self.whole_program(front, profile)?;
                let is_for_debugger =
                    |flag: &OsString| flag.as_encoded_bytes().starts_with(b"-g") && flag != "-g0";
                let units = match self.session.toolchain()?.cflags().iter().any(is_for_debugger) {
                    true => cpc_backend_c::program_units_with_lines(&program),
                    false => cpc_backend_c::program_units(&program),
                };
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
        let (user, directory) = (self.session.user()?, self.session.directory_of(self.project)?);
        self.in_parallel(parts, progress, |part| match *part {
            Part::Module(module) => {
                (module.id.to_string(), self.module_object(front, module, recipe, why))
            }
            Part::Generated { name, text } => {
                (name.to_owned(), self.compile_text(&directory, name, text, recipe, || {}))
            }
            Part::Runtime { name, text } => {
                (name.to_owned(), self.compile_text(&user, name, text, OPTIMISED, || {}))
            }
        })
    }

    /// `work` gives the name of an item and its object. None starts after one has failed.
    pub(super) fn in_parallel<T: Sync>(
        self,
        items: &[T],
        progress: &Progress,
        work: impl Fn(&T) -> (String, Result<Object>) + Sync,
    ) -> Result<Vec<Object>> {
        progress.begin("Compiling", items.len());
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
