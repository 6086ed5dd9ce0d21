//! `cpc build`.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use super::Common;
use crate::analysis::Analysis;
use crate::build::{Build, Form, Profile, Session};
use crate::error::{Error, Result};
use crate::files::Disk;
use crate::project::Project;
use crate::report::{Console, Message, shown_path};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    options: Options,
    /// Print this form of the program instead, or write it to OUT
    #[arg(long, value_name = "FORM")]
    emit: Option<Form>,
}

#[derive(clap::Args, Clone, Default)]
pub struct Options {
    /// A .cp file or a package folder [default: the package around the current folder]
    pub path: Option<PathBuf>,
    /// Optimise the whole program: a slower build of a faster executable
    #[arg(long)]
    pub release: bool,
    /// Where to write [default: ./NAME for a file, target/PROFILE/NAME for a package]
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,
}

pub fn run(arguments: &Arguments, common: &Common, console: &Console) -> Result<ExitCode> {
    let options = &arguments.options;
    let work = || {
        let project = &Project::locate(options.path.as_deref(), console)?;
        let session = &Session::new(common.jobs())?;
        let build = Build { session, project, files: &Disk, console };
        match arguments.emit {
            Some(form) => emit(build, form, options),
            None => build_once(build, &mut Analysis::default(), options),
        }
    };
    console.conclude(work())?;
    Ok(ExitCode::SUCCESS)
}

pub fn build_once(build: Build, analysis: &mut Analysis, options: &Options) -> Result<()> {
    let Build { project, console, .. } = build;
    if options.output.is_none() && project.program(build.files).is_none() {
        build.check(analysis)?;
        let name = &project.root().name;
        console.status("Checked", &format!("{name}, a library: there is no src/main.cp to build"));
        return Ok(());
    }
    let profile = Profile::new(options.release);
    let path = match (&options.output, project.file()) {
        (Some(output), _) => output.clone(),
        (None, Some(file)) => {
            let named = options.path.as_deref().unwrap_or(file);
            Path::new(".").join(named.file_stem().unwrap_or_default())
        }
        (None, None) => place_in_target(project, profile)?,
    };
    let is_new = build.install(analysis, profile, &path)?;
    let path = shown_path(&path);
    if console.is_json() {
        console.json(&Message::Executable { path, fresh: !is_new });
    } else {
        console.status(if is_new { "Built" } else { "Up to date" }, &path);
    }
    Ok(())
}

/// Where a package's executable goes, in a folder that exists.
pub fn place_in_target(project: &Project, profile: Profile) -> Result<PathBuf> {
    let folder = project.target().unwrap_or_default().join(profile.name());
    fs::create_dir_all(&folder).map_err(Error::io("create", &folder))?;
    Ok(folder.join(&project.root().name))
}

fn emit(build: Build, form: Form, options: &Options) -> Result<()> {
    let emitted = build.emit(&mut Analysis::default(), form, Profile::new(options.release))?;
    if let Some(output) = &options.output {
        return emitted.write(output);
    }
    crate::streams::print(emitted.text.as_bytes())
}
