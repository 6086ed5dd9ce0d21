//! `cpc repl`.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use super::Common;
use crate::error::{Error, Result};
use crate::project::Project;
use crate::repl;
use crate::report::Console;

#[derive(clap::Args)]
pub struct Arguments {
    /// A .cp file to load, or a package to import from [default: the package around the current
    /// folder, if there is one]
    path: Option<PathBuf>,
}

pub fn run(arguments: &Arguments, common: &Common, console: &Console) -> Result<ExitCode> {
    let path = arguments.path.as_deref().unwrap_or(Path::new("."));
    let (root, file) = Project::root_and_file(Some(path))?;
    let real = path.canonicalize().map_err(Error::io("read", path))?;
    let folder = if real.is_dir() { &real } else { real.parent().unwrap_or(&real) };
    let project = match root {
        Some(root) => Project::locate(Some(&root), console)?,
        None => Project::lone(folder.join("main.cp")),
    };
    repl::run(project, folder, file, common.jobs(), console)
}
