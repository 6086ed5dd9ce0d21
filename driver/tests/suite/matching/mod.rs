//! Random matches. What the checker says of them is compared with an enumeration of the values,
//! and what they do, down to the order in which they force things, with a naive matcher.
//!
//! `MATCHES=N` tries that many, from the seed `SEED`.

mod data;
mod naive;

use std::fmt::Write;
use std::sync::Arc;

use cpc_front::check::{Checked, Environment, Input, check_module};
use cpc_front::interface::Interface;
use cpc_front::{ModuleId, core, syntax};
use fastrand::Rng;

use crate::support::{self, Sandbox};
use data::{DECLARATIONS, Ty, Value, joined};
use naive::{Pattern, Run};

struct Arm {
    pattern: Pattern,
    binds: bool,
    /// What the guard gives, if there is one.
    guard: Option<bool>,
}

struct Match {
    ty: Ty,
    values: Vec<Value>,
    arms: Vec<Arm>,
}

impl Match {
    fn random(rng: &mut Rng) -> Match {
        let (ty, depth, values) = loop {
            let height = rng.u32(..4);
            let (ty, depth) = (Ty::random(rng, height), height + rng.u32(1..3));
            if let Some(values) = ty.values(depth) {
                break (ty, depth, values);
            }
        };
        let arm = |rng: &mut Rng| {
            let (binds, guard) = (rng.bool(), (rng.u32(..5) == 0).then(|| rng.bool()));
            let mut patterns = std::iter::repeat_with(|| Pattern::random(rng, &ty, depth, binds));
            let is_refutable = |pattern: &Pattern| !values.iter().all(|value| pattern.takes(value));
            let first = patterns.next().unwrap();
            Arm { pattern: patterns.take(2).find(is_refutable).unwrap_or(first), binds, guard }
        };
        let arms = (0..rng.usize(1..9)).map(|_| arm(rng)).collect();
        Match { ty, values, arms }
    }

    /// The arms that a value can get to and match, whatever the guards give.
    fn arms_for(&self, value: &Value) -> Vec<usize> {
        let mut taking: Vec<usize> =
            (0..self.arms.len()).filter(|&at| self.arms[at].pattern.takes(value)).collect();
        let last = taking.iter().position(|&at| self.arms[at].guard.is_none());
        taking.truncate(last.map_or(usize::MAX, |last| last + 1));
        taking
    }

    fn is_exhaustive(&self) -> bool {
        let has_arm = |value| self.arms_for(value).iter().any(|&at| self.arms[at].guard.is_none());
        self.values.iter().all(has_arm)
    }

    /// One line for each arm.
    fn written(
        &self,
        guard: impl Fn(usize, bool) -> String,
        body: impl Fn(usize, bool) -> String,
    ) -> String {
        let line = |(at, arm): (usize, &Arm)| {
            let guard =
                arm.guard.map_or(String::new(), |holds| format!(" if {}", guard(at, holds)));
            format!("\n  | {}{guard} => {}", arm.pattern, body(at, arm.binds))
        };
        self.arms.iter().enumerate().map(line).collect()
    }

    /// The line that the program prints for a value, where `waiting` has its path if it is unevaluated.
    fn naive(&self, value: &Value, waiting: &[String]) -> String {
        let mut run = Run::default();
        for (at, arm) in self.arms.iter().enumerate() {
            if arm.pattern.matches(value, "v", waiting, &mut run) {
                run.log.extend(arm.guard.map(|_| format!("g{at}")));
                if arm.guard != Some(false) {
                    let log: String = run.log.iter().map(|entry| format!("{entry} ")).collect();
                    return format!("{log}{at} [{}]", joined(run.x.filter(|_| arm.binds)));
                }
            }
        }
        unreachable!("the match is exhaustive")
    }
}

fn setting(name: &str) -> Option<u64> {
    std::env::var(name).ok().map(|text| text.parse().unwrap())
}

fn matches(usual: u64) -> impl Iterator<Item = (Rng, Match)> {
    let first = setting("SEED").unwrap_or(0);
    (first..first + setting("MATCHES").unwrap_or(usual)).map(|seed| {
        let mut rng = Rng::with_seed(seed);
        let random = Match::random(&mut rng);
        (rng, random)
    })
}

struct Alone;

impl Environment for Alone {
    fn interface(&self, _: ModuleId) -> Option<Arc<Interface>> {
        None
    }
}

fn check(text: &str) -> Checked {
    let parsed = syntax::parse(text);
    assert_eq!(parsed.errors, [], "{text}");
    let (id, tree) = (ModuleId::new("main"), &parsed.module);
    let input =
        Input { id, text, tree, imports: &[], prelude: None, environment: &Alone, index: false };
    let mut checked = check_module(&input);
    if let Some(module) = &mut checked.core {
        core::check(module).unwrap_or_else(|fault| panic!("{fault}\n{text}"));
    }
    checked
}

#[test]
fn missing_and_unreached_arms_are_those_that_enumeration_finds() {
    let mut exhaustive = [0, 0];
    for (_, random) in matches(1500) {
        let arms = random.written(|_, holds| holds.to_string(), |at, _| at.to_string());
        let head = format!("{DECLARATIONS}f (v : {}) : Int = match v with", random.ty);
        let text = format!("{head}{arms};");
        let diagnostics = check(&text).diagnostics;
        exhaustive[usize::from(random.is_exhaustive())] += 1;
        if random.is_exhaustive() {
            let arm_at = |offset: u32| text[head.len()..offset as usize].matches('\n').count() - 1;
            let warned: Vec<(&str, usize)> = diagnostics
                .iter()
                .map(|it| (&*it.code, arm_at(it.span().unwrap().start)))
                .collect();
            let reached: Vec<usize> =
                random.values.iter().flat_map(|it| random.arms_for(it)).collect();
            let unreached = (0..random.arms.len()).filter(|at| !reached.contains(at));
            assert_eq!(warned, Vec::from_iter(unreached.map(|at| ("W0701", at))), "{text}");
        } else {
            let [error] = &diagnostics[..] else { panic!("{diagnostics:?}\n{text}") };
            assert_eq!(error.code, "E0701", "{text}");
            let mended = error.fixes[0].apply(&text);
            assert!(check(&mended).core.is_some(), "{mended}");
        }
    }
    assert!(exhaustive[0] > 0 && exhaustive[1] > 0, "{exhaustive:?}");
}

const WATCHING: &str = "\
log = ref \"\";
seen A (path : String) (value : A) : A = log := !log ++ path ++ \" \" >> value;
show (line : String) : () = println line >> log := \"\";
";

#[test]
fn matches_choose_bind_and_force_as_a_naive_matcher_does() {
    let (mut program, mut expected) = (format!("{DECLARATIONS}{WATCHING}"), Vec::new());
    let mut tests = Vec::new();
    for (number, (mut rng, mut random)) in matches(30).enumerate() {
        if !random.is_exhaustive() {
            random.arms.push(Arm { pattern: Pattern::Name, binds: true, guard: None });
        }
        let arms = random.written(
            |at, holds| format!("seen \"g{at}\" {holds}"),
            |at, binds| format!("!log ++ \"{at} \\([{}])\"", if binds { "x" } else { "" }),
        );
        // A tuple that is written as the subject is taken apart without being built.
        let components = match &random.ty {
            Ty::Tuple(types) if rng.bool() => Some(types),
            _ => None,
        };
        let (params, subject) =
            components.map_or((format!("(v : {})", random.ty), "v".to_owned()), |types| {
                let params = types.iter().enumerate().map(|(at, ty)| format!("(v{at} : {ty})"));
                (
                    params.collect(),
                    format!("({})", joined((0..types.len()).map(|at| format!("v{at}")))),
                )
            });
        let function = format!("f{number} {params} : String = match {subject} with{arms};\n");
        let mut calls = Vec::new();
        for value in rng.choose_multiple(&random.values, 6) {
            let (arguments, waiting) = match (components, value) {
                (Some(types), Value::Tuple(all)) => {
                    let argument =
                        |at: usize| format!("({})", all[at].watched(&types[at], &format!("v{at}")));
                    ((0..all.len()).map(argument).collect(), Vec::new())
                }
                _ => (format!("({})", value.watched(&random.ty, "v")), vec!["v".to_owned()]),
            };
            calls.push(format!("show (f{number} {arguments})"));
            expected.push((random.naive(value, &waiting), format!("{function}on {value}")));
        }
        writeln!(program, "{function}test{number} () = {};", calls.join(" >>\n  ")).unwrap();
        tests.push(format!("test{number} ()"));
    }
    let sandbox = Sandbox::with(&[("main.cp", &(program + &tests.join(" >> ")))]);
    for profile in [&["run", "main.cp"][..], &["run", "--release", "main.cp"]] {
        let printed = support::run(&mut sandbox.command(profile)).succeeds().stdout;
        assert_eq!(printed.lines().count(), expected.len());
        for (line, (wanted, case)) in printed.lines().zip(&expected) {
            assert_eq!(line, wanted, "{profile:?}\n{case}");
        }
    }
}
