//! `cpc watch`.

use std::ffi::OsString;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::ValueEnum;

use super::Common;
use super::{build, run, test};
use crate::analysis::Analysis;
use crate::build::{Build, Session};
use crate::error::{Error, Result};
use crate::files::Files;
use crate::project::Project;
use crate::report::Console;
use crate::watch::{Children, Watch};

#[derive(clap::Args)]
#[command(override_usage = "cpc watch [check|build|run|test] [PATH] [OPTIONS] [-- ARGS...]")]
pub struct Arguments {
    /// What to do on every change: check, build, run or test [default: build]
    #[arg(value_name = "ACTION")]
    first: Option<PathBuf>,
    /// A .cp file or a package folder [default: the package around the current folder]
    #[arg(value_name = "PATH")]
    second: Option<PathBuf>,
    /// Read the files again and again instead of waiting for events, as network drives need
    #[arg(long)]
    poll: bool,
    /// Optimise the whole program: a slower build of a faster executable
    #[arg(long)]
    release: bool,
    /// Where `build` writes [default: ./NAME for a file, target/PROFILE/NAME for a package]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// Arguments for the program that `run` starts
    #[arg(last = true, value_name = "ARGS")]
    arguments: Vec<OsString>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Action {
    Check,
    Build,
    Run,
    Test,
}

impl Arguments {
    /// The first word is the path, unless it names an action.
    fn action_and_path(&self) -> Result<(Action, Option<PathBuf>)> {
        let named =
            self.first.as_ref().and_then(|word| Action::from_str(word.to_str()?, false).ok());
        let (action, path) = match (named, &self.first, &self.second) {
            (Some(action), _, path) => (action, path),
            (None, Some(word), Some(_)) => {
                let cause = format!("`{}` is not something to watch for", word.display());
                return Err(Error::usage(cause, "choose check, build, run or test, and one path"));
            }
            (None, path, _) => (Action::Build, path),
        };
        if self.output.is_some() && action != Action::Build {
            return Err(Error::usage("only `cpc watch build` writes an output", "leave out `-o`"));
        }
        if !self.arguments.is_empty() && action != Action::Run {
            return Err(Error::usage("only `cpc watch run` passes arguments on", "add `run`"));
        }
        Ok((action, path.clone()))
    }
}

pub fn run(arguments: &Arguments, common: &Common, console: &Console) -> Result<ExitCode> {
    let (action, path) = arguments.action_and_path()?;
    let release = arguments.release;
    let to_build = build::Options { path: path.clone(), release, output: arguments.output.clone() };
    let to_run =
        run::Arguments { path: path.clone(), release, arguments: arguments.arguments.clone() };
    let children = Children::supervise(console.style())?;
    let mut analysis = Analysis::default();
    let mut act = |project: &Project, files: &dyn Files| {
        if action == Action::Test {
            let tests = path.clone().unwrap_or_else(|| project.root().root.join("tests"));
            // The folder is watched even while it is missing.
            files.modules_under(&project.root().root.join("tests"));
            return test::test(
                &test::Arguments::new(vec![tests], release),
                common.jobs(),
                files,
                console,
            );
        }
        let build = Build { session: &Session::new(common.jobs())?, project, files, console };
        match action {
            Action::Check => {
                build.check(&mut analysis)?;
                console.status("Checked", "with no errors");
                Ok(())
            }
            Action::Run => {
                let mut command = run::command(build, &mut analysis, &to_run)?;
                console.status("Starting", "the program, and again on every change; Ctrl-C stops");
                children
                    .replace_program(&mut command)
                    .map_err(|error| run::cannot_start(&command, &error))
            }
            _ => build::build_once(build, &mut analysis, &to_build),
        }
    };
    let watch = Watch {
        path: path.as_deref(),
        takes_any_folder: action == Action::Test && path.is_some(),
        poll: arguments.poll,
        console,
    };
    Err(watch.repeat(|project, files| {
        // Every error is shown within its round, even one that would end another command.
        let outcome = act(project, files).map_err(|error| {
            console.error(&error);
            Error::Reported
        });
        console.conclude(outcome).is_ok() && action == Action::Run
    }))
}
