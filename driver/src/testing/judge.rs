//! Decides whether one test does what its first line says.

use std::fs::File;
use std::io::ErrorKind;
use std::process::{Command, Stdio};
use std::time::Duration;

use cpc_front::source;
use cpc_front::types::{Type, TypeKind};
use similar::TextDiff;

use super::execute::{MOST_OUTPUT, Run, execute};
use super::value::Value;
use super::{Case, Expectation, is_printed, marked_lines, printed};
use crate::analysis::Analysis;
use crate::build::{Build, Profile, Session};
use crate::error::Error;
use crate::files::Files;
use crate::report::{Console, printable, shown_path};

/// How much of a program's output a report quotes.
const QUOTED_LINES: usize = 40;
const QUOTED_COLUMNS: usize = 400;

pub struct Judge<'a> {
    pub session: &'a Session,
    pub files: &'a dyn Files,
    pub profile: Profile,
    pub timeout: Duration,
}

pub struct Failure {
    /// One line.
    pub reason: String,
    /// Whole lines that show it, if the compiler's messages do not.
    pub evidence: String,
}

type Verdict<T = ()> = Result<T, Failure>;

fn fail<T>(reason: impl Into<String>, evidence: String) -> Verdict<T> {
    Err(Failure { reason: reason.into(), evidence })
}

impl From<Error> for Failure {
    fn from(error: Error) -> Failure {
        Failure { reason: error.cause_and_cure().0, evidence: String::new() }
    }
}

impl Judge<'_> {
    /// The compiler's messages go to `console`.
    pub fn judge(&self, case: &Case, console: &Console) -> Verdict {
        let build =
            Build { session: self.session, project: &case.project, files: self.files, console };
        match &case.expectation {
            Expectation::Malformed(cure) => {
                fail("its first line is no expectation", format!("{cure}\n"))
            }
            Expectation::Error => is_refused(build, case),
            Expectation::Pass => succeeds(self.run(build, case)?).map(drop),
            Expectation::Fails(text) => fails_with(text, &self.run(build, case)?),
            Expectation::Output => prints_its_file(build, case, &succeeds(self.run(build, case)?)?),
            Expectation::Value(value) => {
                let run = succeeds(self.run(build, case)?)?;
                prints_value(value, &run)?;
                has_right_kind(build, case, value, &run)
            }
        }
    }

    fn run(&self, build: Build, case: &Case) -> Verdict<Run> {
        let executable =
            build.executable(&mut Analysis::default(), self.profile).or_else(|error| {
                build.console.error(&error);
                fail("it does not compile", String::new())
            })?;
        let input = case.path.with_extension("in");
        // Reading it through `files` lets a watcher learn of it.
        let stdin = match build.files.read(&input).and_then(|_| File::open(&input)) {
            Err(error) if error.kind() == ErrorKind::NotFound => Stdio::null(),
            file => file.map_err(Error::io("read", &input))?.into(),
        };
        let mut command = Command::new(&executable.path);
        command.current_dir(&case.project.root().root).stdin(stdin);
        let run = execute(&mut command, self.timeout).map_err(Error::io("run", &case.path))?;
        if run.status.is_none() {
            let reason =
                format!("it did not end in {} s (see `--timeout`)", self.timeout.as_secs());
            return fail(reason, streams(&run));
        }
        if run.stdout.len().max(run.stderr.len()) >= MOST_OUTPUT {
            return fail(format!("it wrote more than {} MiB", MOST_OUTPUT >> 20), streams(&run));
        }
        Ok(run)
    }
}

fn is_refused(build: Build, case: &Case) -> Verdict {
    let snapshot = build.analyse(&mut Analysis::default(), std::slice::from_ref(&case.path));
    let errors: Vec<_> = snapshot.diagnostics().filter(|it| it.diagnostic.is_error()).collect();
    if errors.is_empty() {
        return fail("it compiles, but should be refused", String::new());
    }
    let is_reported = |line: &u32| {
        errors.iter().filter(|error| error.file.path == case.path).any(|error| {
            error
                .diagnostic
                .span()
                .is_some_and(|at| error.file.lines().line_column(at.start).0 == *line)
        })
    };
    let Some(line) = marked_lines(&case.text).into_iter().find(|line| !is_reported(line)) else {
        return Ok(());
    };
    errors.iter().for_each(|error| build.console.diagnostic(error));
    fail(format!("it is refused, but not at line {line}"), String::new())
}

fn succeeds(run: Run) -> Verdict<Run> {
    match run.status.filter(|status| !status.success()) {
        Some(status) => fail(format!("it failed ({status})"), streams(&run)),
        None => Ok(run),
    }
}

fn fails_with(text: &str, run: &Run) -> Verdict {
    let said = String::from_utf8_lossy(&run.stderr).to_lowercase();
    match run.status.filter(|status| status.code() != Some(1)) {
        Some(status) if status.success() => fail("it succeeded, but should fail", streams(run)),
        Some(status) => fail(format!("it should exit with status 1 ({status})"), streams(run)),
        None if said.contains(&text.to_lowercase()) => Ok(()),
        None => fail(format!("it failed without saying `{text}`"), streams(run)),
    }
}

fn prints_its_file(build: Build, case: &Case, run: &Run) -> Verdict {
    let path = case.path.with_extension("out");
    let reason = format!("its output differs from `{}`", shown_path(&path));
    let bytes = build
        .files
        .read(&path)
        .or_else(|error| fail(Error::io("read", &path)(error).cause_and_cure().0, streams(run)))?;
    // An editor or a checkout may have added a mark, or changed the line ends.
    let expected = source::decode(&bytes).unwrap_or_else(|error| error.text).replace("\r\n", "\n");
    if bytes == run.stdout || expected.as_bytes() == run.stdout {
        return Ok(());
    }
    fail(reason, difference(&expected, &String::from_utf8_lossy(&run.stdout)))
}

fn prints_value(value: &str, run: &Run) -> Verdict {
    let output = String::from_utf8_lossy(&run.stdout);
    if is_printed(value, &output) {
        return Ok(());
    }
    let expected = printed(value);
    let mut evidence = match [&*expected, &output]
        .map(|text| text.strip_suffix('\n').filter(|it| !it.contains('\n')))
    {
        [Some(expected), Some(found)] if expected.trim() != found.trim() => {
            excerpt(&format!("expected: {expected}\n   found: {found}\n"))
        }
        _ => difference(&expected, &output),
    };
    if Value::parse_expected(value).is_none() {
        evidence += "note: what follows `-->` is not a value, such as `3`, `\"text\"` or `{ a = [1; 2] }`\n";
    }
    fail("its value is wrong", evidence)
}

/// `42` and `"42"` print alike, so only the program's type tells them apart.
fn has_right_kind(build: Build, case: &Case, value: &str, run: &Run) -> Verdict {
    let output = String::from_utf8_lossy(&run.stdout);
    let (Some(expected), Some(_)) = (Value::parse_expected(value), Value::parse(&output)) else {
        return Ok(());
    };
    let snapshot = build.analyse(&mut Analysis::default(), std::slice::from_ref(&case.path));
    let module = snapshot.modules().iter().rfind(|module| module.place.path == case.path);
    let Some(mut core) = module.and_then(|it| snapshot.recheck(it, false).1.core) else {
        return Ok(());
    };
    let ty = core.main.as_ref().map_or(Type::UNIT, |main| main.ty);
    let may_print_bare = core.types.parts(ty).iter().any(|&part| {
        matches!(
            core.types.kind(part),
            TypeKind::String | TypeKind::Unit | TypeKind::Or(..) | TypeKind::Bot
        )
    });
    let is_right =
        if expected.bare_output().is_some() { may_print_bare } else { ty != Type::STRING };
    if is_right {
        return Ok(());
    }
    let evidence =
        format!("expected: {value}\n   found: a value of type {}\n", core.types.display(ty));
    fail("its value prints as expected, but has another type", excerpt(&evidence))
}

fn difference(expected: &str, found: &str) -> String {
    let diff = TextDiff::configure().timeout(Duration::from_secs(1)).diff_lines(expected, found);
    excerpt(
        &diff
            .unified_diff()
            .context_radius(2)
            .header("expected", "found")
            .to_string()
            .replace('\r', "\\r"),
    )
}

fn streams(run: &Run) -> String {
    let named = [("standard output", &run.stdout), ("standard error", &run.stderr)];
    let quote = |(name, bytes): (&str, &Vec<u8>)| {
        let lines = excerpt(&String::from_utf8_lossy(bytes));
        format!("{name}:\n{}", lines.lines().map(|line| format!("  {line}\n")).collect::<String>())
    };
    named.into_iter().filter(|(_, bytes)| !bytes.is_empty()).map(quote).collect()
}

/// The first and the last lines of a text, safe to show on a terminal.
fn excerpt(text: &str) -> String {
    let count = text.lines().count();
    let hidden = QUOTED_LINES / 2..count.saturating_sub(QUOTED_LINES / 2);
    let mut shown = String::new();
    for (number, line) in text.lines().enumerate() {
        if !hidden.contains(&number) {
            let start = &line[..line.floor_char_boundary(QUOTED_COLUMNS)];
            shown.extend([&*printable(start), if start.len() < line.len() { "…\n" } else { "\n" }]);
        } else if number == hidden.start {
            shown += &format!("… {} more lines …\n", hidden.len());
        }
    }
    shown
}
