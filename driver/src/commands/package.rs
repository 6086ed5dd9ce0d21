//! `cpc package`.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use super::Common;
use super::subject::Subject;
use crate::analysis::Analysis;
use crate::build::{Build, Session};
use crate::error::{Error, Result};
use crate::files::Disk;
use crate::package::{self, archive};
use crate::report::{Console, shown_path};

#[derive(clap::Args)]
pub struct Arguments {
    /// A package folder [default: the package around the current folder]
    #[arg(value_hint = clap::ValueHint::DirPath)]
    path: Option<PathBuf>,
    /// Archive the standard library, into the current folder
    #[arg(long, conflicts_with = "path")]
    std: bool,
    /// Write to this .tar.gz, or into this folder [default: target/package/]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
}

pub fn run(arguments: &Arguments, common: &Common, console: &Console) -> Result<ExitCode> {
    console.conclude(write_archive(arguments, common, console))?;
    Ok(ExitCode::SUCCESS)
}

fn write_archive(arguments: &Arguments, common: &Common, console: &Console) -> Result<()> {
    let subject = Subject::locate(arguments.path.as_deref(), arguments.std, console)?;
    let project = &subject.project;
    let Some(manifest) = subject.manifest.as_ref().filter(|_| project.file().is_none()) else {
        return Err(Error::usage("only a package can be archived", "name its folder, not a file"));
    };
    let folder = format!("{}-{}", manifest.name, manifest.version);
    let usual = subject.target().map(|target| target.join("package")).unwrap_or_default();
    let path = destination(arguments.output.as_deref(), &usual, &format!("{folder}.tar.gz"))?;

    let session = &Session::new(common.jobs())?;
    Build { session, project, files: &Disk, console }.check(&mut Analysis::default())?;
    let files = package::collect(&project.root().root)?;
    let bytes = archive::write(&folder, &files).map_err(Error::io("write", &path))?;
    archive::read(&bytes).map_err(|why| {
        Error::failed(format!("cpc would refuse this archive: {why}"), "leave those files out")
    })?;
    let parent = path.parent().unwrap_or(&usual);
    fs::create_dir_all(parent).map_err(Error::io("create", parent))?;
    package::write_by_rename(&path, &bytes).map_err(Error::io("write", &path))?;

    files.keys().for_each(|name| console.detail("Archived", name));
    let size = format!("{} files, {} bytes", files.len(), bytes.len());
    console.status("Packaged", &format!("{} ({size})", shown_path(&path)));
    Ok(())
}

/// Only a name that ends as an archive's does is ever replaced.
fn destination(output: Option<&Path>, usual: &Path, name: &str) -> Result<PathBuf> {
    let Some(output) = output else { return Ok(usual.join(name)) };
    let written = output.to_string_lossy();
    if output.is_dir() || written.ends_with('/') {
        Ok(output.join(name))
    } else if written.ends_with(".tar.gz") || written.ends_with(".tgz") {
        Ok(output.to_owned())
    } else {
        let cause = format!("`{written}` is neither a folder nor the name of an archive");
        Err(Error::usage(cause, "end it in `.tar.gz` or `/`"))
    }
}
