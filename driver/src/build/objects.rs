//! Compiling one C file to an object in the cache.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock};

use cpc_backend_c::runtime;
use serde::Serialize;

use super::directory::BuildDirectory;
use super::{Build, Front};
use crate::analysis::Module;
use crate::cache::Key;
use crate::error::{Error, Result};
use crate::toolchain::{self, Author, DebugInfo, Failure, Recipe};

const EXTENSION: &str = "o";

/// Any unit may include any of the runtime's headers.
pub(super) static HEADERS: LazyLock<Key> = LazyLock::new(|| Key::of(&runtime::HEADERS));

pub(super) const DEBUG: Recipe = Recipe {
    optimise: false,
    debug_info: DebugInfo::Lines,
    separable: false,
    position_independent: false,
};

/// For release units, and in both profiles for the runtime and the C of `std`.
pub(super) const OPTIMISED: Recipe =
    Recipe { optimise: true, debug_info: DebugInfo::None, separable: true, ..DEBUG };

/// An object file that has been found undamaged, or has just been made.
#[derive(Clone)]
pub(super) struct Object {
    pub hash: Key,
    pub path: PathBuf,
}

impl BuildDirectory {
    pub fn object(&self, hash: Key) -> Option<Object> {
        let path = self.store.product_path(hash, EXTENSION);
        self.store.has_product(hash, EXTENSION).then_some(Object { hash, path })
    }
}

impl Build<'_> {
    /// The object that the entry under `key` names. `make` replaces a missing or damaged one, and
    /// is told which it is.
    pub(super) fn object_for(
        self,
        directory: &BuildDirectory,
        key: Key,
        make: impl FnOnce(bool) -> Result<Object>,
    ) -> Result<Object> {
        directory.exclusively(key, || {
            let known = directory.store.get(key);
            if let Some(object) = known.and_then(|hash| directory.object(hash)) {
                return Ok(object);
            }
            let object = make(known.is_some())?;
            self.remember(directory, key, &object.hash);
            Ok(object)
        })
    }

    /// Stores a result of the toolchain, unless that has changed since its identity went into `key`.
    pub(super) fn remember(self, directory: &BuildDirectory, key: Key, result: &impl Serialize) {
        if self.session.toolchain().is_ok_and(|toolchain| !toolchain.has_changed()) {
            directory.store.put(key, result);
        }
    }

    /// A module's own object. `why` is the reason to give if the module itself is unchanged.
    pub(super) fn module_object(
        self,
        front: &Front,
        module: &Module,
        recipe: Recipe,
        why: &str,
    ) -> Result<Object> {
        let directory = self.directory_for(module.origin)?;
        // A program uses a small part of each library that it imports.
        let is_library = module.place.package + 1 < self.project.packages().len();
        let recipe = Recipe { separable: is_library, ..recipe };
        let toolchain = self.session.toolchain()?.identity;
        let is_main = front.snapshot.modules().last().is_some_and(|last| last.id == module.id);
        let source = (module.fingerprint(), is_main);
        let key = Key::of(&("module", self.session.compiler, source, toolchain, recipe));
        self.object_for(&directory, key, |is_damaged| {
            let text = self.unit_of(front, module, is_main)?;
            self.compile_text(&directory, module.id.0.as_str(), &text, recipe, || {
                let why = if is_damaged { "its object file is missing or damaged" } else { why };
                let reason = module.reason().map_or(why.to_owned(), ToString::to_string);
                self.announce(("Compiling", "compiled"), module, &reason);
            })
        })
    }

    /// Compiles C that `cpc` wrote or holds, unless the same text has been compiled before.
    pub(super) fn compile_text(
        self,
        directory: &Arc<BuildDirectory>,
        name: &str,
        text: &str,
        recipe: Recipe,
        on_start: impl FnOnce(),
    ) -> Result<Object> {
        let content = Key::of(&(name, Key::of_bytes(text.as_bytes()), recipe));
        let key = Key::of(&("text", content, *HEADERS, self.session.toolchain()?.identity));
        self.object_for(directory, key, |_| {
            on_start();
            let tame = name.chars().map(|c| if c.is_ascii_alphanumeric() { c } else { '_' });
            let source =
                format!("{}-{:.12}.c", tame.take(60).collect::<String>(), content.to_string());
            let path = directory.folder()?.join(&source);
            fs::write(&path, text).map_err(Error::io("write", &path))?;
            let compiled =
                self.compile(directory, source.as_ref(), source.as_ref(), recipe, Author::Cpc);
            fs::remove_file(path).ok();
            self.own_c(name, compiled)
        })
    }

    /// The user has no use for warnings about C that they did not write, and no way to mend it.
    pub(super) fn own_c(
        self,
        name: &str,
        compiled: Result<(Object, String), Failure>,
    ) -> Result<Object> {
        match compiled {
            Ok((object, warnings)) => {
                warnings.lines().for_each(|line| self.console.detail("C compiler", line));
                Ok(object)
            }
            Err(Failure::Environment(error)) => Err(error),
            Err(Failure::Refused(said)) => Err(Error::failed(
                format!("the C compiler failed on {name}\n{}", toolchain::first_lines(&said)),
                "check CC and CFLAGS, and if they are right, report this as a bug in cpc",
            )),
        }
    }

    /// Runs the compiler, on paths from the build directory's folder. The object is first written
    /// beside `stem`, as is the list of headers of a package's file. The result has any warnings.
    pub(super) fn compile(
        self,
        directory: &BuildDirectory,
        source: &Path,
        stem: &Path,
        recipe: Recipe,
        author: Author,
    ) -> Result<(Object, String), Failure> {
        let folder = directory.folder()?;
        let object = stem.with_extension(EXTENSION);
        let mut command =
            self.session.toolchain()?.compile_by(author, &folder, source, &object, recipe);
        if author == Author::Package {
            // In its direct mode, ccache misses a new header that hides an old one.
            command.args(["-MD", "-MF"]).arg(stem.with_extension("d")).env("CCACHE_NODIRECT", "1");
        }
        let warnings = toolchain::run(&mut command, &folder.join(&object), self.console)?;
        let hash = directory.store.adopt(&folder.join(object), EXTENSION)?;
        Ok((Object { hash, path: directory.store.product_path(hash, EXTENSION) }, warnings))
    }
}
