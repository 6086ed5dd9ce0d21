//! `cpc clean`.

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use crate::cache::{self, Store};
use crate::error::{Error, Result};
use crate::package::MANIFEST;
use crate::project::{Project, TARGET};
use crate::report::{Console, shown_path};

#[derive(clap::Args)]
pub struct Arguments {
    /// A package folder [default: the package around the current folder]
    path: Option<PathBuf>,
    /// Instead remove what the user's cache holds of lone files, the runtime and std
    #[arg(long, conflicts_with = "path")]
    cache: bool,
}

pub fn run(arguments: &Arguments, console: &Console) -> Result<ExitCode> {
    if arguments.cache {
        // The user's folder may hold other things, fetched packages among them.
        Store::while_unused(&cache::user_folder()?, |store| remove(store, console))?;
    } else {
        // The manifest is not read, so a broken package can be cleaned.
        let Some(root) = Project::root_and_file(arguments.path.as_deref())?.0 else {
            return Err(Error::failed(
                format!("there is no {MANIFEST} here, and so no package to clean"),
                "`cpc clean --cache` removes the products of lone files",
            ));
        };
        let target = root.join(TARGET);
        Store::while_unused(&target, |_| remove(&target, console))?;
    }
    Ok(ExitCode::SUCCESS)
}

fn remove(folder: &Path, console: &Console) -> Result<()> {
    match fs::remove_dir_all(folder) {
        Ok(()) => console.status("Removed", &shown_path(folder)),
        Err(error) if error.kind() == ErrorKind::NotFound => {}
        Err(error) => return Err(Error::io("remove", folder)(error)),
    }
    Ok(())
}
