//! `cpc run`.

use std::ffi::OsString;
use std::io::{self, ErrorKind};
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::{Command, ExitCode};

use super::Common;
use crate::analysis::Analysis;
use crate::build::{Build, Profile, Session};
use crate::error::{Error, Result};
use crate::files::Disk;
use crate::project::Project;
use crate::report::{Console, shown_path};

/// Another build may delete the executable between the end of the session and its start.
const ATTEMPTS: usize = 3;

#[derive(clap::Args, Clone)]
pub struct Arguments {
    /// A .cp file or a package folder [default: the package around the current folder]
    pub path: Option<PathBuf>,
    /// Optimise the whole program: a slower build of a faster executable
    #[arg(long)]
    pub release: bool,
    /// Arguments for the program
    #[arg(last = true, value_name = "ARGS")]
    pub arguments: Vec<OsString>,
}

/// The program takes the place of this process, and so has its streams, signals and exit status.
pub fn run(arguments: &Arguments, common: &Common, console: &Console) -> Result<ExitCode> {
    let prepare = || {
        let project = &Project::locate(arguments.path.as_deref(), console)?;
        let session = &Session::new(common.jobs())?;
        let build = Build { session, project, files: &Disk, console };
        command(build, &mut Analysis::default(), arguments)
    };
    let mut attempts = 0;
    loop {
        let mut command = console.conclude(prepare())?;
        let error = command.exec();
        attempts += 1;
        if error.kind() != ErrorKind::NotFound || attempts == ATTEMPTS {
            return Err(cannot_start(&command, &error));
        }
    }
}

/// Builds the program, and gives the command that starts it.
pub fn command(build: Build, analysis: &mut Analysis, arguments: &Arguments) -> Result<Command> {
    let profile = Profile::new(arguments.release);
    let executable = build.executable(analysis, profile)?;
    if executable.is_for_another_machine() {
        let cause = "cannot run the program: CC built it for another kind of machine";
        return Err(Error::failed(cause, "use `cpc build`, and run the executable there"));
    }
    let name = match build.project.file() {
        Some(file) => arguments.path.as_deref().unwrap_or(file).with_extension(""),
        None => {
            let path = super::build::place_in_target(build.project, profile)?;
            executable.install(&path)?;
            path
        }
    };
    let mut command = Command::new(&executable.path);
    command.arg0(name).args(&arguments.arguments);
    Ok(command)
}

pub fn cannot_start(command: &Command, error: &io::Error) -> Error {
    let cure = match error.kind() {
        ErrorKind::PermissionDenied => "build on a file system that allows programs to run",
        _ => "check CC, CFLAGS and LDFLAGS",
    };
    let path = shown_path(command.get_program().as_ref());
    Error::failed(format!("cannot start `{path}`: {error}"), cure)
}
