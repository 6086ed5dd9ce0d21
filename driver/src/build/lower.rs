//! Taking checked modules through F_co towards C.

use std::fmt::Display;
use std::sync::Arc;

use cpc_elab::{Options, Program};
use cpc_front::{ModuleId, core};

use super::directory::BuildDirectory;
use super::{Build, Front, Profile};
use crate::analysis::Module;
use crate::cache::Key;
use crate::error::{Error, Result};
use crate::project::Origin;
use crate::report::SourceFile;
use crate::threads;

/// What each module is wanted as.
#[derive(Clone, Copy)]
pub(super) enum Goal {
    Unit,
    Program,
}

impl From<Profile> for Goal {
    fn from(profile: Profile) -> Goal {
        match profile {
            Profile::Debug => Goal::Unit,
            Profile::Release => Goal::Program,
        }
    }
}

/// A module as F_co, still to be optimised.
pub(super) type Lowered = Program;

impl Build<'_> {
    pub(super) fn lower(self, module: &Module, core: core::Module, goal: Goal) -> Result<Lowered> {
        let program = self.elaborate(core, &module.portable_path, &module.file)?;
        // Debug units borrow from the standard library.
        if (matches!(goal, Goal::Program) || module.origin == Origin::Embedded)
            && let Ok(directory) = self.directory_for(module.origin)
        {
            directory.store.put(self.program_key(module), &program);
        }
        Ok(program)
    }

    /// `path` is how run-time failures name the file.
    pub(super) fn elaborate(
        self,
        mut core: core::Module,
        path: &str,
        file: &SourceFile,
    ) -> Result<Program> {
        if self.session.passes.check {
            core::check(&mut core).map_err(|fault| ill_typed("core", &core.id, &fault))?;
        }
        Ok(cpc_elab::elaborate(&mut core, path, file.lines()))
    }

    pub(super) fn debug_unit(self, mut program: Program, id: ModuleId) -> Result<String> {
        self.optimise(&mut program, Profile::Debug, &id)?;
        Ok(cpc_backend_c::module_unit(&program))
    }

    /// The C of one module, for the debug profile.
    pub(super) fn unit_of(self, front: &Front, module: &Module, is_main: bool) -> Result<String> {
        let mut program = self.take_lowered(front, module, Goal::Unit)?;
        if is_main {
            program.drop_exports();
        }
        // Importers come first, since their copies add imports.
        for library in front.snapshot.modules().iter().rev() {
            let is_used = || program.imports.iter().any(|(symbol, _)| symbol.module == library.id);
            if library.origin == Origin::Embedded && is_used() {
                let library = self.stored_program(library).map(Ok).unwrap_or_else(|| {
                    self.lower(library, self.core_of(front, library)?, Goal::Program)
                });
                cpc_elab::borrow_small_functions(&mut program, library?);
            }
        }
        self.debug_unit(program, module.id)
    }

    fn stored_program(self, module: &Module) -> Option<Program> {
        self.directory_for(module.origin).ok()?.store.get(self.program_key(module))
    }

    /// All the modules as one optimised program.
    pub(super) fn whole_program(self, front: &Front, profile: Profile) -> Result<Program> {
        let programs = threads::map(self.session.jobs, front.snapshot.modules(), |module| {
            if !front.lowered.lock().unwrap().contains_key(&module.id)
                && let Some(program) = self.stored_program(module)
            {
                return Ok(program);
            }
            self.take_lowered(front, module, Goal::Program)
        });
        let mut program = cpc_elab::link(programs.into_iter().collect::<Result<_>>()?);
        self.optimise(&mut program, profile, &"the program")?;
        Ok(program)
    }

    pub(super) fn core_of(self, front: &Front, module: &Module) -> Result<core::Module> {
        let core = front.snapshot.recheck(module, false).1.core;
        core.ok_or_else(|| Error::internal(format!("{} has neither core nor errors", module.id)))
    }

    /// Where the products of a package go.
    pub(super) fn directory_for(self, origin: Origin) -> Result<Arc<BuildDirectory>> {
        match origin {
            Origin::Embedded => self.session.user(),
            _ => self.session.directory_of(self.project),
        }
    }

    fn take_lowered(self, front: &Front, module: &Module, goal: Goal) -> Result<Lowered> {
        let lowered = front.lowered.lock().unwrap().remove(&module.id);
        lowered.unwrap_or_else(|| self.lower(module, self.core_of(front, module)?, goal))
    }

    fn program_key(self, module: &Module) -> Key {
        Key::of(&("program", self.session.compiler, module.fingerprint()))
    }

    fn optimise(self, program: &mut Program, profile: Profile, name: &dyn Display) -> Result<()> {
        let profile = match profile {
            Profile::Debug => cpc_elab::Profile::Debug,
            Profile::Release => cpc_elab::Profile::Release,
        };
        let options = Options { profile, ..self.session.passes.clone() };
        let dumps = cpc_elab::optimise(program, &options);
        crate::streams::eprint(&dumps.map_err(|fault| ill_typed("F_co", name, &fault))?);
        Ok(())
    }
}

fn ill_typed(form: &str, name: &dyn Display, fault: &dyn Display) -> Error {
    Error::internal(format!("the {form} of {name} is ill typed\n{fault}"))
}
