//! Compiles generated programs, many to an executable, and compares their output with the
//! evaluator's.

use std::env;
use std::process::Command;

use super::generate::{MODULES, Program, Recipe, generate};
use super::reference;
use super::semantics::Stop;
use crate::support::{self, Sandbox};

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

/// Every program is given this. It comes from a cell, so that the optimiser cannot know it.
const INPUT: &str = "hidden = ref 3;\n";

/// The processor seconds after which an executable is taken to loop.
const PATIENCE: u32 = 20;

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
        text.extend(programs.iter().map(|program| program.items[at].as_str()));
        if at == MODULES.len() - 1 {
            text += &format!("{INPUT}{main}\n");
        }
        sources.push((name, text));
    }
    sources
}

/// Builds and runs the cases together. The error says what went wrong.
fn execute(cases: &[Case], profile: Profile) -> Result<String, String> {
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
    let compiler = env::var_os("ORACLE_CPC").unwrap_or_else(|| support::CPC.into());
    let mut build = Command::new(compiler);
    build.current_dir(sandbox.root()).args(["build", "-q", "main.cp", "-o", "program"]);
    build.args((profile == Profile::Release).then_some("--release"));
    build.env("CPC_CACHE_DIR", support::shared_cache()).env("CPC_VERIFY", "1");
    let built = support::run(build.args(["--message-format", "short"]));
    if built.status != Some(0) {
        let errors = built.stderr.lines().filter(|line| !line.contains("warning"));
        return Err(format!("the build fails:\n{}", Vec::from_iter(errors.take(40)).join("\n")));
    }
    let script = format!("ulimit -t {PATIENCE}; exec ./program");
    let run = |stress: &str| {
        let mut program = Command::new("sh");
        program.current_dir(sandbox.root()).args(["-c", &script]).env("CP_GC_STRESS", stress);
        let ran = support::run(&mut program);
        match ran.status {
            Some(0) => Ok(ran.stdout),
            status => {
                Err(format!("with CP_GC_STRESS={stress} it ends in {status:?}:\n{}", ran.stderr))
            }
        }
    };
    let output = run("0")?;
    if run("1")? == output { Ok(output) } else { Err("CP_GC_STRESS changes its output".to_owned()) }
}

/// How the cases, built as one executable, differ from the evaluator, if they do.
pub fn disagreement(cases: &[Case], profile: Profile) -> Option<String> {
    let output = match execute(cases, profile) {
        Ok(output) => output,
        Err(failure) => return Some(failure),
    };
    let expected: String = cases.iter().map(|case| format!("{}\n", case.expected)).collect();
    let mut lines = expected.lines().zip(output.lines().chain(std::iter::repeat("")));
    let (wanted, printed) = lines.find(|(a, b)| a != b).unwrap_or((&expected, &output));
    (output != expected).then(|| format!("it prints\n  {printed}\ninstead of\n  {wanted}"))
}

/// Halves a batch that disagrees for as long as a half of it does.
pub fn culprits(mut cases: &[Case], profile: Profile) -> &[Case] {
    while cases.len() > 1 {
        let (front, back) = cases.split_at(cases.len() / 2);
        match [front, back].into_iter().find(|half| disagreement(half, profile).is_some()) {
            Some(half) => cases = half,
            None => break,
        }
    }
    cases
}
