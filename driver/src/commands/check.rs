//! `cpc check`.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use super::Common;
use crate::analysis::Analysis;
use crate::build::{Build, Session};
use crate::error::Result;
use crate::files::Disk;
use crate::project::Project;
use crate::report::Console;

#[derive(clap::Args)]
pub struct Arguments {
    /// A .cp file or a package folder [default: the package around the current folder]
    path: Option<PathBuf>,
}

pub fn run(arguments: &Arguments, common: &Common, console: &Console) -> Result<ExitCode> {
    console.conclude(check(arguments.path.as_deref(), common, console))?;
    Ok(ExitCode::SUCCESS)
}

fn check(path: Option<&Path>, common: &Common, console: &Console) -> Result<()> {
    let project = &Project::locate(path, console)?;
    let session = &Session::new(common.jobs())?;
    Build { session, project, files: &Disk, console }.check(&mut Analysis::default()).map(drop)
}
