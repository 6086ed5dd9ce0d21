//! Packages: manifests, dependencies, the lock file and archives.

pub mod archive;
mod edit;
mod error;
mod fetch;
mod git;
mod lock;
mod lock_file;
mod manifest;
mod manifest_text;
mod pack;
mod policy;
mod resolve;
mod store;
mod text_file;
mod toml_reader;
mod tree;

use std::io::{self, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

pub(crate) use edit::Editor;
pub use error::Mistake;
pub(crate) use git::is_path as is_git_path;
pub use lock::Lock;
pub use manifest::{CSection, Manifest, can_be_imported, identifier, name_fault};
pub use pack::collect;
pub(crate) use policy::Policy;
pub(crate) use resolve::resolve_through;
pub use resolve::{Package, PackageGraph, resolve};
pub(crate) use store::why_left_out;
use text_file::TextFile;

pub const MANIFEST: &str = "cp.toml";
pub const LOCK: &str = "cp.lock";

/// The manifest of the package at `root`.
pub fn read_manifest(root: &Path) -> crate::error::Result<Manifest> {
    TextFile::read(&root.join(MANIFEST))?.parse(Manifest::parse)
}

/// The nearest folder with a manifest, from `start` upwards, in canonical form.
pub fn find_root(start: &Path) -> Option<PathBuf> {
    let start = Path::new(".").join(start).canonicalize().ok()?;
    start.ancestors().find(|folder| folder.join(MANIFEST).is_file()).map(Path::to_owned)
}

pub(crate) fn write_by_rename(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let mut builder = tempfile::Builder::new();
    builder.permissions(PermissionsExt::from_mode(0o666));
    let mut file = builder.tempfile_in(Path::new(".").join(path.parent().unwrap_or(path)))?;
    file.write_all(bytes)?;
    file.persist(path)?;
    Ok(())
}
