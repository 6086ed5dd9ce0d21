//! `cpc install`.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{env, fs};

use super::Common;
use crate::analysis::Analysis;
use crate::build::{Build, Profile, Session};
use crate::error::{Error, Result};
use crate::files::Disk;
use crate::project::Project;
use crate::report::{Console, Message, shown_path};

#[derive(clap::Args)]
pub struct Arguments {
    /// A .cp file or a package folder [default: the package around the current folder]
    path: Option<PathBuf>,
    /// Install into FOLDER/bin [default: ~/.local]
    #[arg(long, value_name = "FOLDER", value_hint = clap::ValueHint::DirPath)]
    root: Option<PathBuf>,
}

pub fn run(arguments: &Arguments, common: &Common, console: &Console) -> Result<ExitCode> {
    console.conclude(install(arguments, common, console))?;
    Ok(ExitCode::SUCCESS)
}

fn install(arguments: &Arguments, common: &Common, console: &Console) -> Result<()> {
    let root = arguments.root.clone().or_else(|| Some(env::home_dir()?.join(".local")));
    let root = root.ok_or_else(|| Error::failed("there is no home folder", "give `--root`"))?;
    let project = &Project::locate(arguments.path.as_deref(), console)?;
    let session = &Session::new(common.jobs())?;
    let build = Build { session, project, files: &Disk, console };
    let executable = build.executable(&mut Analysis::default(), Profile::Release)?;

    let folder = root.join("bin");
    fs::create_dir_all(&folder).map_err(Error::io("create", &folder))?;
    let path = folder.join(name(project, arguments.path.as_deref()));
    let was_there = path.symlink_metadata().is_ok();
    // A link there leads to some other installation, which is not ours to overwrite.
    if path.is_symlink() {
        fs::remove_file(&path).map_err(Error::io("replace", &path))?;
    } else if path.is_dir() {
        let cause = format!("cannot write `{}`: it is a folder", shown_path(&path));
        return Err(Error::failed(cause, "move it away, or give another `--root`"));
    }
    let is_new = executable.install(&path)?;
    if console.is_json() {
        console.json(&Message::Executable { path: shown_path(&path), fresh: !is_new });
    } else {
        let verb = if was_there { "Replaced" } else { "Installed" };
        console.status(if is_new { verb } else { "Up to date" }, &shown_path(&path));
    }
    if arguments.root.is_none() && !is_on_path(&folder) {
        console.status("Note", &format!("add {} to your PATH to run it by name", folder.display()));
    }
    Ok(())
}

/// A package's own program has the package's name, and any other file its own.
fn name(project: &Project, written: Option<&Path>) -> OsString {
    let main = project.target().map(|_| project.root().sources.join("main.cp"));
    match project.file().filter(|file| Some(*file) != main.as_deref()) {
        Some(file) => written.unwrap_or(file).file_stem().unwrap_or_default().to_owned(),
        None => project.root().name.clone().into(),
    }
}

fn is_on_path(folder: &Path) -> bool {
    let path = env::var_os("PATH").unwrap_or_default();
    env::split_paths(&path).any(|it| it.canonicalize().ok() == folder.canonicalize().ok())
}
