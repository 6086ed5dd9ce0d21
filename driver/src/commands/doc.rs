//! `cpc doc`.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, Stdio};

use super::Common;
use super::subject::Subject;
use crate::analysis::Analysis;
use crate::build::{Build, Session};
use crate::doc::{self, About, FRONT_PAGE};
use crate::error::{Error, Result};
use crate::files::Disk;
use crate::report::{Console, shown_path};
use crate::{cache, package};

#[derive(clap::Args)]
pub struct Arguments {
    /// A package folder or a .cp file [default: the package around the current folder]
    path: Option<PathBuf>,
    /// Document the standard library
    #[arg(long, conflicts_with = "path")]
    std: bool,
    /// Write into this folder [default: target/doc/, or the user's cache outside a package]
    #[arg(short, long, value_name = "FOLDER", value_hint = clap::ValueHint::DirPath)]
    output: Option<PathBuf>,
    /// Show the reference in a browser
    #[arg(long)]
    open: bool,
}

pub fn run(arguments: &Arguments, common: &Common, console: &Console) -> Result<ExitCode> {
    console.conclude(document(arguments, common, console))?;
    Ok(ExitCode::SUCCESS)
}

fn document(arguments: &Arguments, common: &Common, console: &Console) -> Result<()> {
    let subject = Subject::locate(arguments.path.as_deref(), arguments.std, console)?;
    let (session, project) = (&Session::new(common.jobs())?, &subject.project);
    let snapshot =
        Build { session, project, files: &Disk, console }.check(&mut Analysis::default())?;
    let file_name =
        || project.file().and_then(Path::file_stem).unwrap_or_default().display().to_string();
    let manifest = subject.manifest.as_ref();
    let about = About {
        name: manifest.map_or_else(file_name, |it| it.name.clone()),
        version: manifest.map(|it| it.version.to_string()),
        description: manifest.and_then(|it| it.description.clone()),
    };
    let folder = match (&arguments.output, subject.target()) {
        (Some(folder), _) => folder.clone(),
        (None, Some(target)) => target.join("doc"),
        (None, None) => {
            cache::user_folder()?.join("doc").join(if manifest.is_some() { "std" } else { "file" })
        }
    };
    write_site(&folder, &doc::site(project, &snapshot, &about))?;
    let front = folder.join(FRONT_PAGE);
    console.status("Documented", &shown_path(&front));
    if arguments.open { show(&front) } else { Ok(()) }
}

/// Replaces an earlier reference in the folder, and nothing else.
fn write_site(folder: &Path, site: &BTreeMap<String, String>) -> Result<()> {
    fs::create_dir_all(folder).map_err(Error::io("create", folder))?;
    let is_ours = |path: &Path| fs::read_to_string(path).is_ok_and(|text| doc::is_page(&text));
    if !is_ours(&folder.join(FRONT_PAGE))
        && let Some(taken) = site.keys().map(|name| folder.join(name)).find(|path| path.exists())
    {
        let cause = format!("`{}` is not part of a reference", shown_path(&taken));
        return Err(Error::failed(cause, "move it away, or choose another folder with `-o`"));
    }
    // The front page marks the folder, so it goes first in case the command is cut short.
    let front = site.get_key_value(FRONT_PAGE);
    for (name, text) in front.into_iter().chain(site) {
        let path = folder.join(name);
        package::write_by_rename(&path, text.as_bytes()).map_err(Error::io("write", &path))?;
    }
    for entry in fs::read_dir(folder).map_err(Error::io("read", folder))?.flatten() {
        let name = entry.file_name().to_string_lossy().into_owned();
        if name.ends_with(".html") && !site.contains_key(&name) && is_ours(&entry.path()) {
            fs::remove_file(entry.path()).map_err(Error::io("remove", &entry.path()))?;
        }
    }
    Ok(())
}

fn show(page: &Path) -> Result<()> {
    let usual = if cfg!(target_os = "macos") { "open" } else { "xdg-open" };
    let opener = std::env::var_os("BROWSER").filter(|it| !it.is_empty()).unwrap_or(usual.into());
    let page = std::path::absolute(page).map_err(Error::io("find", page))?;
    let started =
        Command::new(&opener).arg(&page).stdin(Stdio::null()).stdout(Stdio::null()).spawn();
    started.map(drop).map_err(|error| {
        let cause = format!("cannot start `{}`: {}", opener.display(), error.kind());
        Error::failed(cause, "set BROWSER, or open the page by hand")
    })
}
