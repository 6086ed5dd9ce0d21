//! Code for the prompt: a host that holds the runtime, and shared libraries for it to load.

use std::path::PathBuf;
use std::sync::Arc;

use cpc_backend_c::runtime;
use cpc_front::core;
use rustc_hash::FxHashSet;
use tempfile::TempDir;

use super::objects::{DEBUG, OPTIMISED, Object};
use super::symbols::Definitions;
use super::{Build, Profile, link_errors};
use crate::analysis::Snapshot;
use crate::cache::Key;
use crate::error::{Error, Result};
use crate::project::Origin;
use crate::report::SourceFile;
use crate::toolchain::{self, Failure, Recipe};
pub use cpc_backend_c::{main_symbol, start_symbol};

/// A checked module whose identity the project did not choose.
pub struct Loose {
    pub core: core::Module,
    pub file: Arc<SourceFile>,
    /// The path that run-time failures show.
    pub path: String,
    pub origin: Origin,
}

/// The C code that a host has loaded.
#[derive(Clone, Default)]
pub struct Linkage {
    objects: FxHashSet<Key>,
    libraries: Vec<String>,
}

/// A file that is deleted with this value.
pub struct Temporary {
    pub path: PathBuf,
    _folder: TempDir,
}

impl Build<'_> {
    /// An executable of this C text and the runtime, whose symbols its libraries can use.
    pub fn host(self, text: &str) -> Result<Temporary> {
        let user = self.session.user()?;
        let sources: Vec<_> = runtime::SOURCES.iter().copied().chain([("host.c", text)]).collect();
        let objects = self.in_parallel(&sources, &self.console.progress(), |&(name, text)| {
            (name.to_owned(), self.compile_text(&user, name, text, OPTIMISED, || {}))
        })?;
        self.link_temporary(objects, &["dl".to_owned()], &["-rdynamic"], |said| {
            let cause =
                format!("cannot link the prompt's runtime\n{}", toolchain::first_lines(said));
            Error::failed(cause, "check CC, CFLAGS and LDFLAGS")
        })
    }

    /// A library of the modules, and of the C that the snapshot needs and `linkage` lacks.
    pub fn shared_library(
        self,
        snapshot: &Snapshot,
        modules: &[&Loose],
        linkage: &mut Linkage,
    ) -> Result<Temporary> {
        let progress = self.console.progress();
        let foreigns = Vec::from_iter(modules.iter().flat_map(|module| &module.core.foreigns));
        let sources = self.c_sources_with(snapshot, &foreigns);
        let c_objects = self.in_parallel(&sources, &progress, |source| {
            (source.path.display().to_string(), self.c_object(*source, Profile::Debug, true))
        })?;
        let mut objects = c_objects.clone();
        objects.retain(|object| linkage.objects.insert(object.hash));
        objects.extend(self.in_parallel(modules, &progress, |module| {
            (module.path.clone(), self.loose_object(module))
        })?);
        for name in self.linked_packages(snapshot).iter().flat_map(|package| &package.c.libraries) {
            if !linkage.libraries.contains(name) {
                linkage.libraries.push(name.clone());
            }
        }
        let flags: &[&str] = match cfg!(target_os = "macos") {
            true => &["-shared", "-Wl,-undefined,dynamic_lookup"],
            false => &["-shared"],
        };
        let definitions = || Definitions::of(&sources, &c_objects);
        let editable = modules.iter().filter(|module| module.origin.is_editable());
        self.warn_of_declarations(editable.map(|it| (&it.file, &*it.core.foreigns)), definitions);
        self.link_temporary(objects, &linkage.libraries, flags, |said| {
            link_errors::explain(said, self.project, snapshot, &definitions())
        })
    }

    fn loose_object(self, module: &Loose) -> Result<Object> {
        let program = self.elaborate(module.core.clone(), &module.path, &module.file)?;
        let text = self.debug_unit(program, module.core.id)?;
        let recipe = Recipe { position_independent: true, ..DEBUG };
        self.compile_text(&self.directory_for(module.origin)?, &module.path, &text, recipe, || {})
    }

    fn link_temporary(
        self,
        objects: Vec<Object>,
        libraries: &[String],
        flags: &[&str],
        explain: impl FnOnce(&str) -> Error,
    ) -> Result<Temporary> {
        let folder = self.session.user()?.store.scratch()?;
        let path = folder.path().join("cpc-repl");
        let objects: Vec<PathBuf> = objects.into_iter().map(|object| object.path).collect();
        let mut command = self.session.toolchain()?.link(&objects, libraries, &path)?;
        match toolchain::run(command.args(flags), &path, self.console) {
            Ok(_) => Ok(Temporary { path, _folder: folder }),
            Err(Failure::Environment(error)) => Err(error),
            Err(Failure::Refused(said)) => Err(explain(&said)),
        }
    }
}
