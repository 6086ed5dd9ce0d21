//! `cpc test`.

use std::num::NonZeroU64;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use serde::Serialize;

use super::Common;
use crate::build::{Profile, Session};
use crate::error::{Error, Result};
use crate::files::{Disk, Files};
use crate::report::{Console, Style, Verbosity, printable, shown_path};
use crate::testing::{self, Case, Expectation, Failure, Judge};
use crate::threads;

const TIMEOUT: NonZeroU64 = NonZeroU64::new(60).unwrap();

#[derive(clap::Args)]
#[command(after_help = "\
A test is a .cp file whose first line says what must happen:
  --> VALUE        it prints that value, whatever the order of its merges
  --| Pass         it runs to its end
  --| Output       it prints exactly the file NAME.out beside it
  --| Fails: TEXT  it exits with status 1, and says TEXT on standard error
  --| Error        the compiler refuses it, at each line marked `-- <- here`
NAME.in, if it is there, is its standard input.")]
pub struct Arguments {
    /// Test files, folders of them, or packages [default: the package's tests/]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Optimise each test as a whole program
    #[arg(long)]
    release: bool,
    /// Fail a test whose program runs for longer than this
    #[arg(long, value_name = "SECONDS", default_value_t = TIMEOUT)]
    timeout: NonZeroU64,
}

impl Arguments {
    pub fn new(paths: Vec<PathBuf>, release: bool) -> Arguments {
        Arguments { paths, release, timeout: TIMEOUT }
    }
}

#[derive(Serialize)]
#[serde(tag = "kind", rename = "test")]
struct Outcome<'a> {
    file: &'a str,
    passed: bool,
    reason: Option<&'a str>,
    details: Option<&'a str>,
}

pub fn run(arguments: &Arguments, common: &Common, console: &Console) -> Result<ExitCode> {
    console.conclude(test(arguments, common.jobs(), &Disk, console))?;
    Ok(ExitCode::SUCCESS)
}

pub fn test(
    arguments: &Arguments,
    jobs: usize,
    files: &dyn Files,
    console: &Console,
) -> Result<()> {
    let cases = testing::discover(&arguments.paths, files, console)?;
    let session = &Session::new((jobs / cases.len()).max(1))?;
    if cases.iter().any(|case| case.expectation != Expectation::Error) {
        session.toolchain_noting(files)?;
    }
    let timeout = Duration::from_secs(arguments.timeout.get());
    let judge = Judge { session, files, profile: Profile::new(arguments.release), timeout };
    let progress = console.progress();
    progress.begin("Testing", cases.len());
    let reports = threads::map(jobs, &cases, |case| {
        let report = run_case(&judge, case, console);
        progress.step(&shown_path(&case.path));
        report
    });
    drop(progress);

    let reports: Vec<String> = reports.into_iter().flatten().collect();
    let summary = format!("{} passed, {} failed", cases.len() - reports.len(), reports.len());
    if reports.is_empty() {
        console.status("Finished", &summary);
        return Ok(());
    }
    if console.is_json() {
        console.status("Finished", &summary);
    } else {
        console.verbatim(&format!("\n{}", reports.concat()));
        console.setback("Finished", &summary);
    }
    Err(Error::Reported)
}

/// Says how the test went. The result is the report on a failure, for the end of the run.
fn run_case(judge: &Judge, case: &Case, console: &Console) -> Option<String> {
    let style = *console.style();
    let verbosity =
        if style.verbosity == Verbosity::Verbose { style.verbosity } else { Verbosity::Quiet };
    let own = Console::captured(&Style { verbosity, ..style });
    let failure = judge.judge(case, &own).err();
    let mut messages = own.take_captured();
    let file = &shown_path(&case.path);
    if console.is_json() || verbosity == Verbosity::Verbose {
        console.verbatim(&std::mem::take(&mut messages));
    }
    let (reason, details) = failure.as_ref().map(|it| (&*it.reason, &*it.evidence)).unzip();
    match reason {
        _ if console.is_json() => {
            console.json(&Outcome { file, passed: failure.is_none(), reason, details })
        }
        None => console.status("ok", file),
        Some(_) if style.verbosity == Verbosity::Quiet => {}
        Some(_) => console.setback("FAILED", file),
    }
    let Failure { reason, evidence } = failure?;
    let details = format!("{evidence}{messages}");
    let indent = |line: &str| if line.is_empty() { "\n".into() } else { format!("  {line}\n") };
    let details: String = details.trim_end().lines().map(indent).collect();
    Some(format!("{}\n{details}\n", printable(&format!("{file}:1:1: {reason}"))))
}
