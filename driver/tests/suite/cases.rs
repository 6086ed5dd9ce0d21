//! Every CP program under `tests/conformance` and `tests/cases`, in each profile, with the collector
//! under stress, and under the sanitizers.
//!
//! `CASES=TEXT` keeps the cases whose path holds that text.

use std::fs;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::Command;

use cpc::files::{Disk, Files};
use cpc::testing::{Expectation, is_printed, marked_lines, printed};
use rustix::process::{Resource, Rlimit, setrlimit};

use crate::support::{self, Outcome, Sandbox, repository};

/// These would take hours with a collection at every allocation. A case of the project's own says
/// so itself, with the words `long on purpose` in a comment.
const LONG_ON_PURPOSE: [&str; 4] = [
    "conformance/evaluation/deep-recursion",
    "conformance/evaluation/long-",
    "conformance/evaluation/short-lived-allocations",
    "conformance/evaluation/tail-call-",
];

const SANITIZERS: &str = "-fsanitize=address,undefined -fno-sanitize-recover=all";

/// A hang is stopped by its use of the processor, which the machine's load does not change.
const CPU_SECONDS: u64 = 120;

pub struct Case {
    pub path: PathBuf,
    text: String,
    expectation: Expectation,
}

#[derive(Clone, Copy, Default)]
pub struct Mode {
    release: bool,
    cflags: Option<&'static str>,
    /// Whether the parts of a merge may be printed in any order, as `cpc test` allows.
    any_order: bool,
    /// The variables that choose another C compiler.
    toolchain: &'static [(&'static str, &'static str)],
    /// The program that runs an executable for another machine.
    emulator: Option<&'static str>,
}

impl Mode {
    pub const AS_CPC_TEST: Mode =
        Mode { release: false, cflags: None, any_order: true, toolchain: &[], emulator: None };

    pub fn on_machine(
        release: bool,
        toolchain: &'static [(&str, &str)],
        emulator: Option<&'static str>,
    ) -> Mode {
        Mode { release, toolchain, emulator, ..Mode::default() }
    }
}

impl Case {
    pub fn read(path: PathBuf) -> Option<Case> {
        let text =
            cpc_front::source::decode(&fs::read(&path).unwrap()).unwrap_or_else(|it| it.text);
        Some(Case { expectation: Expectation::read(&text)?, path, text })
    }

    pub fn is_long(&self) -> bool {
        self.text.contains("long on purpose")
            || LONG_ON_PURPOSE.iter().any(|part| self.path.to_string_lossy().contains(part))
    }

    /// The result is what is wrong.
    pub fn judge(&self, mode: Mode) -> Result<(), String> {
        if self.expectation == Expectation::Error {
            return self.judge_refusal();
        }
        let sandbox = Sandbox::with(&[]);
        let program = sandbox.path("program");
        self.build(mode, &program)?;
        let input = fs::read(self.path.with_extension("in")).unwrap_or_default();
        for stress in [false, true].into_iter().filter(|&stress| !(stress && self.is_long())) {
            let mut command = Command::new(mode.emulator.map_or(program.as_path(), Path::new));
            command.args(mode.emulator.map(|_| &program));
            command.current_dir(sandbox.root()).env_remove("CP_GC_STRESS");
            command.envs(stress.then_some(("CP_GC_STRESS", "1")));
            let outcome = support::run_with_input(limited(&mut command), &input);
            if !self.is_met_by(&outcome, mode) {
                let when = if stress { "under stress " } else { "" };
                return Err(format!("expected {:?}, but {when}got {outcome:?}", self.expectation));
            }
        }
        Ok(())
    }

    pub fn build(&self, mode: Mode, program: &Path) -> Result<(), String> {
        let mut build = support::cpc();
        build.args(["build", "-j1", "-o"]).arg(program).arg(&self.path).env("CPC_VERIFY", "1");
        build.args(mode.release.then_some("--release")).envs(mode.cflags.map(|it| ("CFLAGS", it)));
        let built = support::run(limited(build.envs(mode.toolchain.iter().copied())));
        match built.status {
            Some(0) => Ok(()),
            _ => Err(format!("the build failed:\n{}", built.stderr)),
        }
    }

    fn is_met_by(&self, outcome: &Outcome, mode: Mode) -> bool {
        let prints = |text: String| outcome.status == Some(0) && outcome.stdout == text;
        match &self.expectation {
            Expectation::Value(value) if mode.any_order => {
                outcome.status == Some(0) && is_printed(value, &outcome.stdout)
            }
            Expectation::Value(value) => prints(printed(value)),
            Expectation::Output => {
                fs::read_to_string(self.path.with_extension("out")).is_ok_and(prints)
            }
            Expectation::Pass => outcome.status == Some(0),
            // A sanitizer's report has status 1 too.
            Expectation::Fails(text) => {
                outcome.status == Some(1)
                    && outcome.stderr.to_lowercase().contains(&text.to_lowercase())
                    && !["Sanitizer", "runtime error:"].iter().any(|it| outcome.stderr.contains(it))
            }
            Expectation::Error | Expectation::Malformed(_) => false,
        }
    }

    fn judge_refusal(&self) -> Result<(), String> {
        let checked = support::run(limited(support::cpc().arg("check").arg(&self.path)));
        if checked.status != Some(1) || !checked.stderr.contains("error[E") {
            return Err(format!("expected an error, but got {checked:?}"));
        }
        let name = self.path.file_name().unwrap().display();
        let is_missed = |line: &u32| !checked.stderr.contains(&format!("{name}:{line}:"));
        match marked_lines(&self.text).into_iter().find(is_missed) {
            Some(line) => Err(format!("line {line} is not reported:\n{}", checked.stderr)),
            None => Ok(()),
        }
    }
}

fn limited(command: &mut Command) -> &mut Command {
    let limit = Rlimit { current: Some(CPU_SECONDS), maximum: Some(CPU_SECONDS) };
    // SAFETY: the closure makes one system call, and touches no memory.
    unsafe { command.pre_exec(move || Ok(setrlimit(Resource::Cpu, limit)?)) }
}

/// Judges the items in parallel, and fails with every fault.
pub fn assert_all<T: Sync>(items: &[T], fault: impl Fn(&T) -> Option<String> + Sync) {
    let Some((first, rest)) = items.split_first() else { return };
    // The first fills the cache with the runtime, which the others would each compile.
    let mut faults = vec![fault(first)];
    faults.extend(cpc::threads::map(
        std::thread::available_parallelism().unwrap().get(),
        rest,
        fault,
    ));
    let faults: Vec<String> = faults.into_iter().flatten().collect();
    assert!(
        faults.is_empty(),
        "{}\n\n{} of {} failed",
        faults.join("\n\n"),
        faults.len(),
        items.len()
    );
}

fn judge_all(mode: Mode, wanted: impl Fn(&Case) -> bool) {
    let tests = repository().join("driver/tests");
    let paths =
        ["conformance", "cases"].into_iter().flat_map(|it| Disk.modules_under(&tests.join(it)));
    let mut cases: Vec<Case> = paths.filter_map(Case::read).filter(wanted).collect();
    assert!(cases.len() > 50, "the cases were not found");
    let filter = std::env::var("CASES").unwrap_or_default();
    let name = |case: &Case| Path::strip_prefix(&case.path, &tests).unwrap().display().to_string();
    cases.retain(|case| name(case).contains(&filter));
    assert_all(&cases, |case| Some(format!("{}: {}", name(case), case.judge(mode).err()?)));
}

pub fn runs(case: &Case) -> bool {
    case.expectation != Expectation::Error
}

/// Sanitized builds are slow, so each profile takes half of the cases, unless `CASES` chooses them.
fn sanitize(release: bool) {
    let is_chosen = std::env::var_os("CASES").is_some();
    judge_all(Mode { release, cflags: Some(SANITIZERS), ..Mode::default() }, |case| {
        runs(case) && !case.is_long() && (is_chosen || case.text.len().is_multiple_of(2) == release)
    });
}

#[test]
fn refusals() {
    judge_all(Mode::default(), |case| !runs(case));
}

#[test]
fn debug() {
    judge_all(Mode::default(), runs);
}

#[test]
fn release() {
    judge_all(Mode { release: true, ..Mode::default() }, runs);
}

#[test]
#[ignore = "needs the C compiler's sanitizer libraries"]
fn debug_with_sanitizers() {
    sanitize(false);
}

#[test]
#[ignore = "needs the C compiler's sanitizer libraries"]
fn release_with_sanitizers() {
    sanitize(true);
}

#[test]
fn a_wrong_expectation_is_a_fault() {
    let wrong = [
        "--> 2\n1",
        "--| Error\n1",
        "--| Error\n1 -- <- here\n+ 1\n+ nothing",
        "--| Fails: zero\nundefined",
    ];
    for text in wrong {
        let sandbox = Sandbox::with(&[("case.cp", text)]);
        assert!(
            Case::read(sandbox.path("case.cp")).unwrap().judge(Mode::default()).is_err(),
            "{text}"
        );
    }
}
