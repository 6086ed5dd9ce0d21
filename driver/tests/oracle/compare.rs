//! Compiles generated programs, many to an executable, and compares their output with the
//! evaluator's.

use std::env;
use std::ffi::OsStr;
use std::process::Command;

use super::generate::{MODULES, Program, Recipe, generate};
use super::reference;
use super::semantics::Stop;
use crate::support::{self, Outcome, Sandbox};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Profile {
    Debug,
    Release,
}

/// A program with the line that it should print.
pub struct Case {
    pub number: u64,
    pub program: Program,
    pub expected: String,
}

pub enum Verdict {
    Runs(Box<Case>),
    Stops(Stop),
    /// The front end refuses the program, so it or the generator is wrong.
    Refused(String),
}

/// Modules that lie beside every program.
pub const OWN_MODULES: [(&str, &str); 1] = [("shapes", include_str!("models/shapes.cp"))];

/// Every program is given this. It comes from a cell, so that the optimiser cannot know it.
const INPUT: &str = "hidden = ref 3;\n";

/// The processor time after which an executable is taken to loop.
const RUN_SECONDS: usize = 5;
/// The same for the compiler, which gets a second more for each program.
const BUILD_SECONDS: usize = 10;

pub fn judge(recipe: &Recipe, tag: usize) -> Verdict {
    let program = generate(recipe, tag);
    match reference::expected(&alone(&program)) {
        Ok(Ok(expected)) => Verdict::Runs(Case { number: recipe.number, program, expected }.into()),
        Ok(Err(stop)) => Verdict::Stops(stop),
        Err(refusal) => Verdict::Refused(refusal),
    }
}

/// The modules of one program, whose final expression is its result.
pub fn alone(program: &Program) -> Vec<(&'static str, String)> {
    sources(&[program], &format!("{} (!hidden)", program.entry))
}

fn sources(programs: &[&Program], main: &str) -> Vec<(&'static str, String)> {
    let mut sources: Vec<(&str, String)> = Vec::new();
    for (at, name) in MODULES.into_iter().enumerate() {
        let mut text = sources.last().map(|last| format!("open {};\n", last.0)).unwrap_or_default();
        let items: String = programs.iter().map(|program| program.items[at].as_str()).collect();
        text += &imports(&items);
        text += &items;
        if at == MODULES.len() - 1 {
            text += &format!("{INPUT}{main}\n");
        }
        sources.push((name, text));
    }
    sources
}

/// An import of each module that the items use.
pub fn imports(items: &str) -> String {
    let paths =
        reference::LIBRARY.iter().map(|module| module.0).chain(OWN_MODULES.map(|own| own.0));
    let used =
        paths.filter(|path| items.contains(&format!("{}.", path.trim_start_matches("std."))));
    used.map(|path| format!("import {path};\n")).collect()
}

/// How an executable differs from the evaluator.
pub struct Fault {
    pub description: String,
    /// The first case that did not print its line, if the executable was built.
    suspect: Option<usize>,
}

/// Builds the cases as one executable, and runs it with and without stress on the collector.
pub fn compare(cases: &[Case], profile: Profile) -> Result<(), Fault> {
    let sandbox = build(cases, profile).map_err(|errors| Fault {
        description: format!("the build fails:\n{errors}"),
        suspect: None,
    })?;
    for stress in ["0", "1"] {
        let mut program = limited("./program".as_ref(), RUN_SECONDS);
        program.current_dir(sandbox.root()).env("CP_GC_STRESS", stress);
        let Outcome { status, stdout, stderr } = support::run(&mut program);
        let mut lines = stdout.lines();
        let mut pairs = cases.iter().map(|case| (case, lines.next())).enumerate();
        let wrong = pairs.find(|(_, (case, line))| *line != Some(case.expected.as_str()));
        let difference = match wrong {
            None if status == Some(0) && lines.next().is_none() => continue,
            None => "goes on after its last line".to_owned(),
            Some((_, (case, line))) => {
                format!("prints\n  {}\ninstead of\n  {}", line.unwrap_or("nothing"), case.expected)
            }
        };
        let description =
            format!("with CP_GC_STRESS={stress} it {difference}\nstatus {status:?}\n{stderr}");
        return Err(Fault { description, suspect: wrong.map(|(at, _)| at) });
    }
    Ok(())
}

/// A limit on processor time, unlike one on the clock, does not depend on the machine's load.
pub fn limited(program: &OsStr, seconds: usize) -> Command {
    let mut command = Command::new("sh");
    command.args(["-c", &format!("ulimit -t {seconds}; exec \"$@\""), "sh"]).arg(program);
    command
}

/// A folder that holds `program`, or the compiler's errors.
fn build(cases: &[Case], profile: Profile) -> Result<Sandbox, String> {
    let programs: Vec<&Program> = cases.iter().map(|case| &case.program).collect();
    let entries: Vec<&str> = programs.iter().map(|program| program.entry.as_str()).collect();
    let main = format!(
        "entries = [{}];\n\
         from (at: Int) : () =\n\
           if at == #entries then () else println ((entries !! at) (!hidden)) >> from (at + 1);\n\
         from 0",
        entries.join("; ")
    );
    let sandbox = Sandbox::with(&[]);
    for (name, text) in sources(&programs, &main) {
        sandbox.write(&format!("{name}.cp"), text);
    }
    for (name, text) in OWN_MODULES {
        sandbox.write(&format!("{name}.cp"), text);
    }
    compile(&sandbox, "main.cp", profile, cases.len()).map(|()| sandbox)
}

/// Builds `program` from a file or a package that holds so many generated programs.
pub fn compile(
    sandbox: &Sandbox,
    path: &str,
    profile: Profile,
    count: usize,
) -> Result<(), String> {
    let compiler = env::var_os("ORACLE_CPC").unwrap_or_else(|| support::CPC.into());
    let mut build = limited(&compiler, BUILD_SECONDS + count);
    build.current_dir(sandbox.root()).args(["build", "-q", path, "-o", "program"]);
    build.args((profile == Profile::Release).then_some("--release"));
    build.env("CPC_CACHE_DIR", support::shared_cache()).env("CPC_VERIFY", "1");
    // `CC` itself would make cargo build the dependencies again, with that compiler.
    build.envs(env::var_os("ORACLE_CC").map(|compiler| ("CC", compiler)));
    let built = support::run(build.args(["--message-format", "short"]));
    let status = format!("status {:?}", built.status);
    let errors = built.stderr.lines().filter(|line| !line.contains("warning")).take(40);
    let errors = errors.chain([status.as_str()]);
    if built.status == Some(0) { Ok(()) } else { Err(Vec::from_iter(errors).join("\n")) }
}

/// The suspect, if it fails alone. Otherwise the batch is halved for as long as a half fails.
pub fn culprits<'a>(mut cases: &'a [Case], profile: Profile, fault: &Fault) -> &'a [Case] {
    let fails = |some: &&[Case]| compare(some, profile).is_err();
    if let Some(alone) = fault.suspect.map(|at| &cases[at..=at]).filter(fails) {
        return alone;
    }
    while cases.len() > 1 {
        let (front, back) = cases.split_at(cases.len() / 2);
        match [front, back].into_iter().find(fails) {
            Some(half) => cases = half,
            None => break,
        }
    }
    cases
}
