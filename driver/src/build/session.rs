//! What the builds of one command share: the open caches and the C toolchain.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, OnceLock};

use rustc_hash::FxHashMap;

use super::directory::BuildDirectory;
use crate::analysis::Cache;
use crate::cache::{self, Key, Limit, Store};
use crate::error::{Error, Result};
use crate::files::{Disk, Files};
use crate::project::Project;
use crate::toolchain::Toolchain;

/// Threads may build with one session at once. Nothing is deleted from the caches while it lasts,
/// so a long-lived process starts a new one for each round of work.
pub struct Session {
    pub(super) jobs: usize,
    /// Whether core and F_co are type-checked after every pass, and which are skipped or dumped.
    pub(super) passes: cpc_elab::Options,
    /// Part of the key of everything that the compiler itself makes.
    pub(super) compiler: Key,
    user: Result<Arc<BuildDirectory>, String>,
    targets: Mutex<FxHashMap<PathBuf, Arc<BuildDirectory>>>,
    toolchain: OnceLock<Toolchain>,
}

/// The optimiser's passes that an environment variable lists, between commas.
fn pass_list(variable: &str) -> Result<Vec<String>> {
    let (list, known) = (std::env::var(variable).unwrap_or_default(), cpc_elab::pass_names());
    let check = |name: &str| match known.contains(&name) {
        true => Ok(name.to_owned()),
        false => Err(Error::failed(
            format!("{variable} names `{name}`, which is not a pass"),
            format!("choose from {}", known.join(", ")),
        )),
    };
    list.split_terminator(',').map(check).collect()
}

impl Session {
    /// Each build in it runs up to `jobs` jobs at once.
    pub fn new(jobs: usize) -> Result<Session> {
        let limit = cache::user_limit()?;
        let user = cache::user_folder().and_then(|folder| Store::open(&folder, limit));
        let verify = std::env::var_os("CPC_VERIFY").is_some_and(|it| !it.is_empty() && it != "0");
        let (skip, dump) = (pass_list("CPC_SKIP_PASSES")?, pass_list("CPC_DUMP_PASSES")?);
        let compiler =
            Key::of(&(cache::compiler_version(user.as_ref().ok())?, verify, &skip, &dump));
        let passes = cpc_elab::Options { check: verify, skip, dump, ..Default::default() };
        let user = user.map(BuildDirectory::new).map_err(|error| error.cause_and_cure().0);
        let (targets, toolchain) = Default::default();
        Ok(Session { jobs, passes, compiler, user, targets, toolchain })
    }

    /// The user's cache.
    pub(super) fn user(&self) -> Result<Arc<BuildDirectory>> {
        let cure = "set CPC_CACHE_DIR to a folder that you can write";
        self.user.clone().map_err(|cause| Error::failed(cause, cure))
    }

    /// Where a project's own products go.
    pub(super) fn directory_of(&self, project: &Project) -> Result<Arc<BuildDirectory>> {
        let Some(target) = project.target() else { return self.user() };
        let mut targets = self.targets.lock().unwrap();
        if !targets.contains_key(&target) {
            targets.insert(
                target.clone(),
                BuildDirectory::new(Store::open(&target, Limit::FollowsUse)?),
            );
        }
        Ok(targets[&target].clone())
    }

    pub(super) fn cache<'a>(&'a self, target: Option<&'a BuildDirectory>) -> Cache<'a> {
        Cache {
            compiler: self.compiler,
            user: self.user.as_ref().ok().map(|directory| &directory.store),
            target: target.map(|directory| &directory.store),
        }
    }

    pub fn toolchain(&self) -> Result<&Toolchain> {
        self.toolchain_noting(&Disk)
    }

    /// The first call finds the toolchain, and tells `files` what that depends on.
    pub(crate) fn toolchain_noting(&self, files: &dyn Files) -> Result<&Toolchain> {
        if let Some(toolchain) = self.toolchain.get() {
            return Ok(toolchain);
        }
        let toolchain = Toolchain::find_noting(&self.user()?.store, self.compiler, files)?;
        Ok(self.toolchain.get_or_init(|| toolchain))
    }
}
