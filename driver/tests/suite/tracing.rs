//! What a failure says of where it happened, and what gdb sees of a debug build.

use std::process::Command;

use crate::support::{self, Outcome, Sandbox};

const CHAIN: &str = "\
import std.option;

inner (x : Int) : Int =
  option.expect \"too large\" (if x > 2 then none else some x) + 1;

middle (x : Int) : Int =
  1 + inner (x + 1);

outer (x : Int) : Int =
  2 * middle x;

outer !(ref 5)
";

fn failure(source: &str, release: bool) -> Outcome {
    let sandbox = Sandbox::with(&[("a.cp", source)]);
    let mut command = sandbox.command(&["run", "-q", "a.cp"]);
    support::run(command.args(release.then_some("--release"))).exits_with(1)
}

/// The program must fail at the place where `call` is written.
#[track_caller]
fn assert_blames(source: &str, call: &str) {
    let (index, line) = source.lines().enumerate().find(|(_, line)| line.contains(call)).unwrap();
    let place = format!(" at a.cp:{}:{}", index + 1, line.find(call).unwrap() + 1);
    for release in [false, true] {
        let stderr = failure(source, release).stderr;
        let first = stderr.lines().next().unwrap();
        assert!(first.starts_with("error: ") && first.ends_with(&place), "{place}:\n{stderr}");
    }
}

#[test]
fn a_failure_in_the_library_names_the_call() {
    assert_blames(CHAIN, "option.expect");
    assert_blames("check (n : Int) : Int = if n > 0 then error \"no\" else n;\ncheck 1", "error");
    assert_blames("import std.array;\narray.sum [!(ref 4611686018427387903); 1]", "array.sum");
    assert_blames("import std.buffer;\n1 + buffer.at 3 (buffer.fromArray [1])", "buffer.at");
}

#[test]
fn a_callback_that_uses_the_library_does_not_take_the_blame() {
    let source = "import std.array;\nimport std.int;\n\
                  large (n : Int) : Int = int.power 2 n;\n\
                  array.sum (array.map large [61; !(ref 61)])";
    assert_blames(source, "array.sum");
    assert_blames(&source.replace("[61;", "[70;"), "int.power");
}

#[test]
fn a_debug_build_lists_the_calls_innermost_first() {
    let stderr = failure(CHAIN, false).stderr;
    let own: Vec<&str> = stderr.lines().filter(|line| !line.contains("std/src/")).collect();
    let expected = [
        "error: too large at a.cp:4:3",
        "  in inner at a.cp:4:3",
        "  in middle at a.cp:7:7",
        "  in outer at a.cp:10:7",
        "  in main at a.cp:12:1",
    ];
    assert_eq!(own, expected);
    assert_eq!(failure(CHAIN, true).stderr, "error: too large at a.cp:4:3\n");
}

#[test]
fn a_deep_chain_is_shortened() {
    let down = "down (n : Int) : Int = if n == 0 then 1 / n else 1 + down (n - 1);\ndown 100000";
    failure(down, false).says("  in down at a.cp:1:54 (100000 times)\n  in main at a.cp:2:1\n");

    let both = "ping (n : Int) : Int = if n == 0 then 1 / n else 1 + pong (n - 1);\n\
                pong (n : Int) : Int = 1 + ping n;\nping 100000";
    let outcome = failure(both, false).says("\n  ... 199979 more calls\n");
    assert!(outcome.stderr.lines().count() < 30 && outcome.stderr.ends_with("main at a.cp:3:1\n"));
}

#[test]
fn traced_tail_calls_take_no_stack() {
    let source = "even (n : Int) (k : Int -> Int) : Int = if n == 0 then 1 / n else odd (n - 1) k;\n\
                  odd (n : Int) (k : Int -> Int) : Int = k n;\n\
                  again (n : Int) : Int = even n again;\n1 + again 30000000";
    let sandbox = Sandbox::with(&[("a.cp", source)]);
    sandbox.cpc(&["build", "a.cp"]).succeeds();
    let mut limited = Command::new("sh");
    limited.args(["-c", "ulimit -v 200000; exec ./a"]).current_dir(sandbox.root());
    let outcome = support::run(&mut limited).exits_with(1).says("division by zero at a.cp:1:56\n");
    assert!(outcome.stderr.ends_with("  in main at a.cp:4:5\n"), "{}", outcome.stderr);
}

#[test]
fn bytecode_is_traced_too() {
    let fields: String = (0..400).map(|n| format!("  f{n} = share k {n};\n")).collect();
    let source = format!(
        "share (a : Int) (b : Int) : Int = a / b;\ntable (k : Int) = {{\n{fields}}};\n\
         let t = table !(ref 7) in t.f1 + t.f0"
    );
    let expected = "at a.cp:1:35\n  in share at a.cp:1:35\n  in table.f0 at a.cp:3:8\n";
    failure(&source, false).says(expected);
}

fn in_gdb(source: &str, commands: &[&str]) -> String {
    let sandbox = Sandbox::with(&[("a.cp", source)]);
    sandbox.cpc(&["build", "a.cp"]).succeeds();
    let mut gdb = Command::new("gdb");
    gdb.current_dir(sandbox.root()).args(["-nx", "-batch", "-iex", "set debuginfod enabled off"]);
    gdb.args(commands.iter().flat_map(|command| ["-ex", command])).arg("./a");
    support::run(&mut gdb).succeeds().stdout
}

/// The function and the line of each frame in `a.cp` of a backtrace.
fn frames(said: &str) -> Vec<(&str, &str)> {
    let frames = said.lines().filter(|line| line.starts_with('#'));
    let frames = frames.filter_map(|line| line.split_once(" () at ./a.cp:"));
    frames.filter_map(|(head, line)| Some((head.rsplit(' ').next()?, line))).collect()
}

#[test]
#[ignore = "needs gdb"]
fn gdb_stops_at_the_line_and_shows_the_callers() {
    let said = in_gdb(CHAIN, &["break a.cp:4", "run", "backtrace"]);
    let expected = [("inner__1", "4"), ("middle__1", "7"), ("outer__1", "10"), ("main__1", "12")];
    assert_eq!(frames(&said), expected, "{said}");
    assert!(said.contains("option.expect \"too large\""), "the source is not shown:\n{said}");
}

#[test]
#[ignore = "needs gdb"]
fn gdb_stops_at_a_failure() {
    let said = in_gdb(CHAIN, &["break cp_give_up", "run", "backtrace"]);
    assert!(frames(&said).starts_with(&[("inner__1", "4"), ("middle__1", "7")]), "{said}");
}

#[test]
#[ignore = "needs gdb"]
fn gdb_stops_at_each_statement_before_it_runs() {
    let source = "total = ref 0;\nadd (n : Int) : () =\n  total := !total + n >>\n  \
                  println \"one\" >>\n  println (toString !total) >>\n  total := !total * 2;\n\
                  add 1 >> add 2";
    let mut commands = vec!["break a.cp:6", "break a.cp:5", "break a.cp:4", "break a.cp:3", "run"];
    commands.extend(["backtrace 1", "continue"].repeat(8));
    let said = in_gdb(source, &commands);
    let lines: Vec<&str> = frames(&said).into_iter().map(|(_, line)| line).collect();
    assert_eq!(lines, ["3", "4", "5", "6"].repeat(2), "{said}");
}
