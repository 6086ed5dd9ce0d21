//! Random programs must print, in both profiles, what an independent evaluator says they print.
//! `docs/testing.md` lists the variables that make the run longer or different.

mod compare;
mod cost;
mod generate;
mod reference;
mod semantics;
mod shrink;
#[allow(dead_code, reason = "the suite uses the rest")]
#[path = "../suite/support.rs"]
mod support;

use std::collections::BTreeMap;
use std::{env, fs, slice};

use compare::{Case, Fault, Profile, Verdict, compare, culprits, judge};
use generate::{Recipe, generate};
use semantics::Stop;
use shrink::shrink;

use crate::support::repository;

/// How many programs share an executable.
const BATCH: usize = 200;

fn setting(name: &str, default: u64) -> u64 {
    env::var(name).map_or(default, |text| text.parse().expect("a whole number"))
}

/// The checker and the evaluator recurse.
fn on_large_stack(work: impl FnOnce() + Send + 'static) {
    let worker = std::thread::Builder::new().stack_size(256 << 20).spawn(work).unwrap();
    worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
}

fn listing(recipe: &Recipe) -> String {
    let modules = compare::alone(&generate(recipe, 0));
    modules.iter().map(|(name, text)| format!("-- {name}.cp\n{text}")).collect()
}

fn recipe(number: u64) -> Recipe {
    Recipe { number, ..Recipe::default() }
}

fn refusal(recipe: &Recipe) -> Option<String> {
    if let Verdict::Refused(refusal) = judge(recipe, 0) { Some(refusal) } else { None }
}

fn report_refusal(number: u64, first: &str) -> ! {
    let code = first.split([':', ' ']).next().unwrap_or_default();
    let small = shrink(recipe(number), |own| refusal(own).is_some_and(|why| why.starts_with(code)));
    panic!(
        "program {number} is refused: {}\n{}",
        refusal(&small).unwrap_or_default(),
        listing(&small)
    );
}

fn report_fault(batch: &[Case], profile: Profile, first: &Fault) -> ! {
    let fault = |recipe: &Recipe| match judge(recipe, 0) {
        Verdict::Runs(case) => compare(slice::from_ref(&case), profile).err(),
        _ => None,
    };
    match culprits(batch, profile, first) {
        [only] => {
            eprintln!("shrinking program {}, which fails in {profile:?}", only.number);
            let small = shrink(recipe(only.number), |own| fault(own).is_some());
            let description = fault(&small).map_or(first.description.clone(), |f| f.description);
            panic!("program {} in {profile:?}: {description}\n{}", only.number, listing(&small));
        }
        several => {
            let (count, from) = (several.len(), several[0].number);
            panic!("{count} programs from {from} together, in {profile:?}: {}", first.description)
        }
    }
}

#[test]
fn compiled_programs_print_what_the_evaluator_does() {
    on_large_stack(|| {
        let (first, wanted) =
            (setting("ORACLE_FIRST", 0), setting("ORACLE_PROGRAMS", 100) as usize);
        let together = setting("ORACLE_BATCH", BATCH as u64).max(1) as usize;
        let (mut next, mut compared) = (first, 0);
        let mut skipped = BTreeMap::<String, usize>::new();
        while compared < wanted {
            let mut batch = Vec::new();
            while batch.len() < together.min(wanted - compared) {
                match judge(&recipe(next), batch.len()) {
                    Verdict::Runs(case) => batch.push(*case),
                    Verdict::Stops(stop) => *skipped.entry(format!("{stop:?}")).or_default() += 1,
                    Verdict::Refused(refusal) => report_refusal(next, &refusal),
                }
                next += 1;
                let made = (next - first) as usize;
                assert!(made < 2 * wanted + BATCH, "most programs have no value: {skipped:?}");
            }
            for profile in [Profile::Debug, Profile::Release] {
                if let Err(fault) = compare(&batch, profile) {
                    report_fault(&batch, profile, &fault);
                }
            }
            compared += batch.len();
            eprintln!("{compared} programs agree; the next is number {next}");
        }
        eprintln!("without a value to compare: {skipped:?}");
    });
}

/// The evaluator is itself checked, against values that were worked out without it.
#[test]
fn the_evaluator_gives_the_conformance_cases_their_values() {
    on_large_stack(|| {
        let mut agreed = 0;
        for entry in walkdir::WalkDir::new(repository().join("driver/tests/conformance")) {
            let path = entry.unwrap().into_path();
            let text = fs::read_to_string(&path).unwrap_or_default();
            let Some(value) = text.lines().next().and_then(|line| line.strip_prefix("--> ")) else {
                continue;
            };
            // A case that needs the prelude or another module is refused here.
            match reference::expected(&[("main", text.clone())]) {
                Err(_) | Ok(Err(Stop::Undecided(_))) => {}
                Ok(printed) => {
                    let printed = printed.unwrap_or_else(|stop| format!("{stop:?}"));
                    let quoted = format!("{printed:?}");
                    assert!(value == printed || value == quoted, "{path:?} gives {printed}");
                    agreed += 1;
                }
            }
        }
        assert!(agreed >= 150, "only {agreed} cases were evaluated");
    });
}

#[test]
fn a_failing_program_shrinks_to_a_few_lines() {
    on_large_stack(|| {
        let fails = |recipe: &Recipe| listing(recipe).contains("inherits");
        let large = (0..).map(recipe).find(|own| fails(own) && listing(own).len() > 4000).unwrap();
        let small = shrink(large, fails);
        assert!(fails(&small) && refusal(&small).is_none());
        assert!(listing(&small).len() < 1000, "{}", listing(&small));
    });
}
