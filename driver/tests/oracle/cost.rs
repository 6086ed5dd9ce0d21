//! Casts must not pile up. A generated value is sent round a cycle of casts N times and 10N times.
//! The second must allocate at most in proportion, and must leave a value that is as small, and
//! that allocates as little when it is used. A wrapper that grew would show in one of the three.

use super::compare::{self, Profile};
use super::generate::{Cycle, Recipe, cycle};
use super::{on_large_stack, setting};
use crate::support::{self, Sandbox, repository};

const TURNS: i64 = 2_000;
/// How many cycles share an executable.
const BATCH: usize = 100;
/// Bytes that a measure may grow by for other reasons. A word for each turn would be far more.
const SLACK: i64 = 8_192;

const COUNTERS: &str = r#"#include "cp_private.h"
int64_t allocated(void) { return (int64_t)cp_allocated_bytes(); }
int64_t live(void) { return (int64_t)cp_live_bytes(); }
void collect(void) { cp_request_collection(true); }
"#;

const MEASURE: &str = r#"
foreign "allocated" allocated : () -> Int;
foreign "live" liveAtLastCollection : () -> Int;
foreign "collect" requestCollection : () -> ();
hidden = ref 3;
scratch = ref [0];
live (_: ()) : Int =
  requestCollection () >> scratch := [!hidden] >> scratch := !scratch ++ !scratch >>
  liveAtLastCollection ();
repeat A (n: Int) (turn: A -> A) (value: A) : A =
  () >> if n == 0 then value else repeat @A (n - 1) turn (turn value);
measure A (start: Int -> A) (turn: A -> A) (use: Int -> A -> String) (n: Int) : () =
  let liveBefore = live () in
  let first = allocated () in
  let value = repeat @A n turn (start (!hidden)) in
  let second = allocated () in
  let kept = live () - liveBefore in
  let third = allocated () in
  let shown = use (!hidden) value in
  let using = allocated () - third in
  println (toString (second - first) ++ " " ++ toString kept ++ " " ++ toString using ++ " " ++ shown);
"#;

/// Bytes, and what the value shows.
#[derive(Debug)]
struct Measures<'a> {
    casting: i64,
    kept: i64,
    using: i64,
    shown: &'a str,
}

impl Measures<'_> {
    fn read(line: &str) -> Measures<'_> {
        let mut words = line.splitn(4, ' ');
        let [casting, kept, using] = [0; 3].map(|_| words.next().unwrap().parse().unwrap());
        Measures { casting, kept, using, shown: words.next().unwrap_or_default() }
    }

    /// A turn may cost up to twice as much once the runtime has stopped speculating on it.
    fn is_in_proportion_to(&self, few: &Measures) -> bool {
        self.casting <= 20 * few.casting + SLACK
            && self.kept <= few.kept.max(0) + SLACK
            && self.using <= few.using + SLACK
            && self.shown == few.shown
    }
}

/// The cycles whose cost grows too fast, each with its measures.
fn too_costly(cycles: &[Cycle], profile: Profile) -> Vec<String> {
    let items: String = cycles.iter().map(|cycle| cycle.items.as_str()).collect();
    let calls = cycles.iter().flat_map(|cycle| {
        [TURNS / 10, TURNS, 10 * TURNS].map(|turns| format!("measure {} {turns}", cycle.arguments))
    });
    let main = Vec::from_iter(calls).join(" >>\n");
    let manifest =
        "[package]\nname = \"cost\"\nversion = \"0.1.0\"\n[c]\nsources = [\"counters.c\"]\n";
    let sandbox = Sandbox::with(&[("cp.toml", manifest), ("counters.c", COUNTERS)]);
    for (name, text) in compare::OWN_MODULES {
        sandbox.write(&format!("src/{name}.cp"), text);
    }
    sandbox.write("src/main.cp", format!("{}{MEASURE}{items}{main}\n", compare::imports(&items)));
    let runtime = repository().join("backend-c/runtime");
    let private = std::fs::read_dir(runtime).unwrap().map(|entry| entry.unwrap().path());
    for header in private.filter(|path| path.extension().is_some_and(|it| it == "h")) {
        std::fs::copy(&header, sandbox.root().join(header.file_name().unwrap())).unwrap();
    }
    compare::compile(&sandbox, ".", profile, cycles.len()).unwrap_or_else(|errors| {
        panic!("the build fails:\n{errors}\n{}", sandbox.read("src/main.cp"))
    });
    let mut program = compare::limited("./program".as_ref(), 60);
    let outcome = support::run(program.current_dir(sandbox.root()).env_remove("CP_GC_STRESS"));
    let measures: Vec<Measures> = outcome.stdout.lines().map(Measures::read).collect();
    let mut faults = Vec::new();
    for (at, cycle) in cycles.iter().enumerate() {
        // The first run fills the tables that the runtime keeps for each type.
        let Some([_, few, many]) = measures.get(3 * at..3 * at + 3) else {
            faults.push(format!(
                "{}stops with {:?}: {}",
                cycle.items, outcome.status, outcome.stderr
            ));
            break;
        };
        if !many.is_in_proportion_to(few) {
            faults.push(format!("{}{few:?}\n{many:?}", cycle.items));
        }
    }
    faults
}

#[test]
fn casts_do_not_pile_up() {
    on_large_stack(|| {
        let first = setting("ORACLE_FIRST", 0);
        let numbers = Vec::from_iter(first..first + setting("ORACLE_CYCLES", 40));
        for batch in numbers.chunks(BATCH) {
            let made = |&number: &u64| cycle(&Recipe { number, ..Recipe::default() });
            let cycles: Vec<Cycle> = batch.iter().map(made).collect();
            for profile in [Profile::Debug, Profile::Release] {
                let mut faults = too_costly(&cycles, profile);
                faults.sort_by_key(String::len);
                let shortest = faults[..faults.len().min(4)].join("\n\n");
                assert!(faults.is_empty(), "{} in {profile:?}:\n{shortest}", faults.len());
            }
        }
    });
}

#[test]
fn a_wrapper_that_grows_is_found() {
    let growing = Cycle {
        items: "start (n: Int) = \\(k: Int) -> n + k;\n\
                turn (f: Int -> Int) : Int -> Int = let step = !hidden in \\k -> f k + step - 3;\n\
                use (n: Int) (f: Int -> Int) = toString (f n);\n"
            .to_owned(),
        arguments: "@(Int -> Int) start turn use".to_owned(),
    };
    let faults = too_costly(&[growing], Profile::Debug);
    assert!(matches!(&faults[..], [only] if only.contains("kept")), "{faults:?}");
}

#[test]
fn a_field_that_is_split_and_joined_does_not_pile_up() {
    // The type, the one that it is cast to and back from, a value, and a use of it.
    let shapes = [
        [
            "{ e : { c : { e : Int }; c : Int -> Int } }",
            "{ e : { c : { e : Int } & (Int -> Int) } }",
            "{ e = { c = { e = n } , (\\(x : Int) -> x) } }",
            "v.e.c.e",
        ],
        [
            "{ a : { b : { c : Int; d : Bool } } }",
            "{ a : { b : { c : Int } }; a : { b : { d : Bool } } }",
            "{ a = { b = { c = n; d = true } } }",
            "v.a.b.c",
        ],
        [
            "{ c : Ring }",
            "{ c : fix X. { after : X; after : Bool; meet : X -> Bool } }",
            "{ c = fix r : Ring. fold @Ring { after = r , false; meet (x : Ring) = true } }",
            "(v.c.after : Bool)",
        ],
    ];
    let cycle = |(at, [ty, other, start, usage]): (usize, [&str; 4])| Cycle {
        items: format!(
            "{}start{at} (n : Int) : {ty} = {start};
             turn{at} (v : {ty}) : {ty} = (v : {other});
             use{at} (n : Int) (v : {ty}) : String = toString {usage};\n",
            if at == 0 { "type Ring = fix X. { after : X & Bool; meet : X -> Bool };" } else { "" }
        ),
        arguments: format!("@({ty}) start{at} turn{at} use{at}"),
    };
    let cycles: Vec<Cycle> = shapes.into_iter().enumerate().map(cycle).collect();
    for profile in [Profile::Debug, Profile::Release] {
        assert_eq!(too_costly(&cycles, profile), Vec::<String>::new());
    }
}
