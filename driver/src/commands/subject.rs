//! What `cpc doc` and `cpc package` work on, which may be the standard library.

use std::fs;
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use crate::error::{Error, Result};
use crate::package::{self, Manifest};
use crate::project::{Project, STD};
use crate::report::Console;

pub struct Subject {
    pub project: Project,
    /// A lone file has none.
    pub manifest: Option<Manifest>,
    /// The embedded `std`, written out so that it is treated as any other package is.
    copy: Option<TempDir>,
}

impl Subject {
    /// The path `std` also means the standard library, unless something has that name.
    pub fn locate(path: Option<&Path>, std: bool, console: &Console) -> Result<Subject> {
        let is_std = std || path.is_some_and(|path| path == Path::new(STD) && !path.exists());
        let copy = is_std.then(write_out_std).transpose()?;
        let project = Project::locate(copy.as_ref().map(TempDir::path).or(path), console)?;
        let manifest = project.target().map(|_| package::read_manifest(&project.root().root));
        Ok(Subject { manifest: manifest.transpose()?, project, copy })
    }

    /// The package's folder for products, if it outlasts the command.
    pub fn target(&self) -> Option<PathBuf> {
        self.project.target().filter(|_| self.copy.is_none())
    }
}

fn write_out_std() -> Result<TempDir> {
    let folder = TempDir::new().map_err(Error::io("write in", &std::env::temp_dir()))?;
    for (name, text) in cpc_stdlib::FILES {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap_or(folder.path()))
            .and_then(|()| fs::write(&path, text))
            .map_err(Error::io("write", &path))?;
    }
    Ok(folder)
}
