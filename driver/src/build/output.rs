//! Putting a product where the user asked for it: by rename, and never over a source file.

use std::fs::File;
use std::io::{self, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use super::link::is_executable;
use super::{Emitted, Executable};
use crate::error::{Error, Result};
use crate::files::has_module_extension;
use crate::package::{LOCK, MANIFEST};
use crate::report::shown_path;

impl Executable {
    /// Copies the program out of the cache. The result is false if it was there already.
    pub fn install(&self, path: &Path) -> Result<bool> {
        let is_c = |path: &Path| path.extension().is_some_and(|it| it == "c" || it == "h");
        let place = destination(path, |place| {
            (is_c(place) && place.exists()) || is_among(place, &self.sources)
        })?;
        if self.path == path || is_executable(&place, self.hash) {
            return Ok(false);
        }
        let scratch = self.directory.store.scratch().ok();
        let copy = |file: &mut File| io::copy(&mut File::open(&self.path)?, file).map(drop);
        replace(&place, copy, 0o777, scratch.as_ref().map(|folder| folder.path()))
            .map_err(Error::io("write", path))?;
        Ok(true)
    }
}

impl Emitted {
    pub fn write(&self, path: &Path) -> Result<()> {
        let place = destination(path, |place| is_among(place, &self.sources))?;
        replace(&place, |file| file.write_all(self.text.as_bytes()), 0o666, None)
            .map_err(Error::io("write", path))
    }
}

fn is_among(place: &Path, sources: &[PathBuf]) -> bool {
    // Only a file of the same size can be the same file, which saves resolving every path.
    let size = |path: &Path| path.metadata().ok().map(|it| it.len());
    let Some(wanted) = size(place) else { return false };
    sources
        .iter()
        .any(|it| size(it) == Some(wanted) && it.canonicalize().is_ok_and(|it| it == place))
}

/// The file that writing to `path` would replace, through any link.
fn destination(path: &Path, is_source: impl Fn(&Path) -> bool) -> Result<PathBuf> {
    let place = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let is_named_as_source = |path: &Path| {
        has_module_extension(path) || path.ends_with(MANIFEST) || path.ends_with(LOCK)
    };
    let what = if place.is_dir() {
        "a folder"
    } else if is_named_as_source(path) || is_named_as_source(&place) || is_source(&place) {
        "a source file"
    } else {
        return Ok(place);
    };
    let cause = format!("cannot write `{}`: that is the name of {what}", shown_path(path));
    Err(Error::failed(cause, "choose another with `-o`"))
}

/// Written in `scratch` if a rename from there works, so that a kill leaves nothing beside `place`.
fn replace(
    place: &Path,
    write: impl Fn(&mut File) -> io::Result<()>,
    mode: u32,
    scratch: Option<&Path>,
) -> io::Result<()> {
    // A rename would put a file in the place of a device or a pipe.
    if place.metadata().is_ok_and(|it| !it.is_file()) {
        return write(&mut File::create(place)?);
    }
    let by_way_of = |folder: &Path| {
        let mut builder = tempfile::Builder::new();
        builder.prefix(".cpc-").permissions(PermissionsExt::from_mode(mode));
        let mut file = builder.tempfile_in(folder)?;
        write(file.as_file_mut())?;
        Ok(file.into_temp_path().persist(place)?)
    };
    let beside = Path::new(".").join(place.parent().unwrap_or(place));
    match scratch.map(by_way_of) {
        Some(Ok(())) => Ok(()),
        _ => by_way_of(&beside),
    }
}
