//! An endless loop that allocates, over a small live set, stays small.
#![cfg(target_os = "linux")]

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use crate::support::Sandbox;

/// Each turn makes a cyclic object and strings, and replaces the one object that stays alive. The
/// long lines get through the buffer of standard output.
const ENDLESS: &str = r#"
type Node = { id : Int; name : String; describe : () -> String };
node (n : Int) : Node = new trait [self : Node] => {
  id = n;
  name = "node " ++ toString n;
  describe (_ : ()) = self.name ++ " of " ++ toString self.id;
};
pad (n : Int) : String = if n == 0 then "." else let half = pad (n - 1) in half ++ half;
latest = ref (node 0);
turn (n : Int) : () =
  (if (!latest).describe () == "" then println "empty" else ()) >>
  latest := node n >>
  (if n % 100000 == 0 then println (pad 16) else ()) >>
  turn (n + 1);
turn 1
"#;

#[test]
fn an_endless_allocating_loop_stays_under_50_mb() {
    let sandbox = Sandbox::with(&[("endless.cp", ENDLESS)]);
    for profile in [&[][..], &["--release"]] {
        sandbox.cpc(&[&["build", "endless.cp"], profile].concat()).succeeds();
        let mut command = Command::new(sandbox.path("endless"));
        let mut program =
            command.env_remove("CP_GC_STRESS").stdout(Stdio::piped()).spawn().unwrap();
        // Two million objects, if kept, would be hundreds of megabytes.
        let mut lines = BufReader::new(program.stdout.take().unwrap()).lines();
        let read = lines.by_ref().take(20).count();
        let status = std::fs::read_to_string(format!("/proc/{}/status", program.id())).unwrap();
        program.kill().unwrap();
        program.wait().unwrap();
        assert_eq!(read, 20);
        let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).unwrap();
        let kilobytes: u64 = peak.trim_end_matches("kB").trim().parse().unwrap();
        assert!(kilobytes * 1024 < 50_000_000, "{kilobytes} kB with {profile:?}");
    }
}

/// A stream whose elements are never read, and a record that changes layout on every turn.
const UNFORCED: &str = "
interface Stream { head: Int; tail: Stream };
from (n: Int) : Stream = { head = n; tail = from (n + 1) };
nth (s: Stream) (n: Int) : Int = if n == 0 then s.head else nth s.tail (n - 1);
type Box X = { read: X & { k: Int } -> Int; item: X & { k: Int } };
same (X * { k: Int }) (box: Box X) = box;
type Rest = { a: Int; b: Int };
spin (n: Int) (box: Box Rest) : Int =
  if n == 0 then box.read box.item else spin (n - 1) (same @Rest box);
nth (from 0) 5000000 + spin 2000000 { read v = v.k; item = { a = 1; b = 2; k = 3 } }
";

#[test]
fn counters_and_casts_in_a_loop_build_no_chain() {
    let sandbox = Sandbox::with(&[("unforced.cp", UNFORCED)]);
    for profile in [&[][..], &["--release"]] {
        sandbox.cpc(&[&["build", "unforced.cp"], profile].concat()).succeeds();
        prints_in_little_memory(&sandbox, "unforced", "5000003\n");
    }
}

/// The fold is longer than a speculation may be at first, and as a chain it takes over 100 MB.
const FOLDED: &str = "
interface Tree { isLeaf: Bool; left: Tree; right: Tree };
tree (n: Int) : Tree =
  let half = tree (n - 1) in { isLeaf = n == 0; left = half; right = half };
visit A (f: A -> A) (t: Tree) (state: A) : A =
  if t.isLeaf then state else visit @A f t.right (f (visit @A f t.left state));
work (n: Int) : Int = if n == 0 then 21 else work (n - 1);
let depth = work 300000000 in visit @Int (\\n -> n + 1) (tree depth) 0
";

#[test]
fn a_long_polymorphic_fold_over_a_tree_builds_no_chain_in_debug() {
    let sandbox = Sandbox::with(&[("folded.cp", FOLDED)]);
    sandbox.cpc(&["build", "folded.cp"]).succeeds();
    prints_in_little_memory(&sandbox, "folded", "2097151\n");
}

/// Each stage of the sieve has a test that needs one element, and must not keep the stream.
const SIEVE: &str = "
interface Stream { head: Int; tail: Stream };
from (n: Int) : Stream = { head = n; tail = from (n + 1) };
filter (keep: Int -> Bool) (s: Stream) : Stream =
  if keep s.head then { head = s.head; tail = filter keep s.tail } else filter keep s.tail;
nth (n: Int) (s: Stream) : Int = if n == 0 then s.head else nth (n - 1) s.tail;
coprime (p: Int) (n: Int) = n % p != 0;
apart (s: Stream) : Int -> Bool = let p = s.head in \\n -> n % p != 0;
cast (s: Stream) : Int -> Bool = let first: { head: Int } = s in \\n -> n % first.head != 0;
sieve (s: Stream) : Stream = { head = s.head; tail = sieve (filter (TEST) s.tail) };
nth 2800 (sieve (from 2))
";

#[test]
fn a_closure_keeps_a_field_and_not_its_record() {
    for test in ["let p = s.head in \\n -> n % p != 0", "coprime s.head", "apart s", "cast s"] {
        let sandbox = Sandbox::with(&[("sieve.cp", &SIEVE.replace("TEST", test))]);
        for profile in [&[][..], &["--release"]] {
            sandbox.cpc(&[&["build", "sieve.cp"], profile].concat()).succeeds();
            prints_in_little_memory(&sandbox, "sieve", "25409\n");
        }
    }
}

#[track_caller]
fn prints_in_little_memory(sandbox: &Sandbox, program: &str, expected: &str) {
    let mut command = Command::new("sh");
    command.args(["-c", "ulimit -v 200000 && exec \"$0\""]).arg(sandbox.path(program));
    crate::support::run(command.env_remove("CP_GC_STRESS")).prints(expected);
}
