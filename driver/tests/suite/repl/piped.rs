//! Whole sessions on standard input.

use cpc_front::source::Encoding;

use crate::support::{Outcome, Sandbox, run_with_input};

fn session_in(sandbox: &Sandbox, arguments: &[&str], input: &str) -> Outcome {
    run_with_input(sandbox.command(&["repl"]).args(arguments), input.as_bytes()).succeeds()
}

fn session(input: &str) -> Outcome {
    session_in(&Sandbox::with(&[]), &[], input)
}

#[test]
fn refs_last_and_no_effect_is_repeated() {
    let input = "count = println \"made\" >> ref 0
bump (_: ()) = count := !count + 1 >> !count;
bump ()
bump () + 10
!count";
    session(input).prints("made\n1\n12\n2\n").does_not_say("warning");
}

#[test]
fn later_names_hide_earlier_ones_which_old_code_keeps() {
    let sandbox = Sandbox::with(&[("other.cp", "x = \"opened\";")]);
    let input = "x = 1
f (n: Int) = n + x
x = x + 10
{ x = x; f = f 0 }
open other
x
private x = true; type T = { a: Int }; f (n: Int) : Int = if n == 0 then 7 else f (n - 1)
type T = T & { b: Bool }
{ a = f 3; b = x; c = () } : T";
    let outcome = session_in(&sandbox, &[], input);
    outcome.prints("{ x = 11; f = 1 }\nopened\n{ a = 7; b = true }\n").does_not_say("warning");
}

#[test]
fn an_entry_goes_on_over_lines() {
    let input = "\u{FEFF}-- a comment\r
point = {

  x = 1; -- unfinished
  y = 2;
}
sum (n: Int) = n
  + point.x
  + point.y -- whole
{- a long

comment -}
if true
then sum 1 else
0
1 +
:type 2
\"never closed
let y = 1
z = 5
z";
    let outcome = session(input).prints("4\nInt\n5\n");
    outcome.says("<entry 4>:1:").says("<entry 6>:1:1").says("<entry 7>:1:");
}

#[test]
fn the_session_survives_errors_and_failures() {
    let input = "r = ref 1
missing
1 +* 2
import nowhere
r := 2 >> undefined : ()
lost = r := !r + 1 >> 1 / 0
lost
deep (n: Int) : Int = 1 + deep n; deep 0
foreign \"no_such_function\" absent : Int -> Int; absent 1
foreign \"strlen\" size : String -> Int
:nonsense
!r";
    let outcome = session(input).prints("3\n").says("<entry 2>:1:1").says("<entry 4>:1:8");
    let outcome = outcome.says("division by zero at <entry 6>").says("`lost`").says("stack");
    outcome
        .says("no C code defines the function `no_such_function`")
        .says("no C file of any package defines `strlen`")
        .says("`:nonsense` is not a command");
}

#[test]
fn the_prompt_outlives_a_program_that_exits() {
    let input = "import std.process; x = 1\nprocess.exit 3 : ()\nx\n2\n:quit\n3";
    session(input).prints("2\n").says("exit status: 3").says("starts afresh");
}

#[test]
fn a_package_s_modules_and_c_are_loaded_once() {
    let sandbox = Sandbox::with(&[
        (
            "app/cp.toml",
            "[package]\nname = \"app\"\nversion = \"1.0.0\"\n[c]\nsources = [\"next.c\"]",
        ),
        (
            "app/next.c",
            "#include <stdint.h>\nint64_t app_next(int64_t by) { static int64_t n; return n += by; }",
        ),
        (
            "app/src/counter.cp",
            "foreign \"app_next\" next : Int -> Int; first = println \"start\" >> next 1;",
        ),
        ("app/src/main.cp", "import counter as c; twice = 2 * c.first; \"not run\""),
    ]);
    let input = "twice\nc.next 1\nimport counter (next); import std.string\nstring.toUpper \"n\" ++ toString (next 1)";
    session_in(&sandbox, &["app/src/main.cp"], input).prints("start\n2\n2\nN3\n");
    let from_outside = ":load app/src/main.cp\n:load app/src/main\nc.next twice";
    session_in(&sandbox, &[], from_outside).prints("start\n3\n");
}

#[test]
fn reloading_starts_only_what_changed() {
    let sandbox = Sandbox::with(&[
        ("state.cp", "cell = println \"state starts\" >> ref 0;"),
        ("my shapes.cp", "open state; sides = 3; gone = 0;"),
    ]);
    let input = r#"import std.fs
save (text: String) : () = let _saved = fs.writeText "my shapes.cp" text in ()
:load "my shapes.cp"
before = sides; cell := 5
save "open state; sides = true + 1;"
:reload
sides
save "open state; sides = \"four\";"
:r
{ before = before; sides = sides; cell = !cell }
gone
:reload"#;
    let outcome = session_in(&sandbox, &[], input);
    let outcome = outcome.prints("state starts\n3\n{ before = 3; sides = \"four\"; cell = 5 }\n");
    outcome
        .says("my shapes.cp:1:")
        .says("Reloaded my shapes.cp")
        .says("`gone`")
        .says("nothing has changed");
}

#[test]
fn questions_about_types_are_answered_with_reasons_and_need_no_c_compiler() {
    let questions = r"type Named = { name: String }
:type \(x: Int) -> x , { name = toString x }
:t { name = undefined } : Named
:sub {a: Int; b: Bool} {a: Int}
:sub {a: Int} Named & {a: Bool}
:sub (Int -> Int) & (Int -> Bool) Int -> Int & Bool
:sub Top -> Int <: Int -> Int | Bool
:sub Int -> Int Top -> Int
:sub Option Int Option Top
:sub Int Int -> Top
:sub fix X. {next: X} {next: Int}
:sub forall X. X -> [X] forall (X * Int). X -> [Top]
:disjoint Int Bool
:disjoint Named {age: Int}
:disjoint {a: Int; b: Int} * {a: Bool}
:disjoint {p: {x: Int}} {p: {x: Int; y: Int}}
:disjoint Int -> Int Bool -> Int
:disjoint [Int] [Bool]
:disjoint Int | Bool String
:diff {name: String; age: Int} {age: Int}
:diff Int -> Int & Bool Int -> Bool
:diff Top -> Int \ Int -> Int";
    let sandbox = Sandbox::with(&[]);
    let mut transcript = String::new();
    let (definition, questions) = questions.split_once('\n').unwrap();
    for question in questions.lines() {
        let mut command = sandbox.command(&["repl"]);
        let input = format!("{definition}\n{question}");
        let outcome = run_with_input(command.env("CC", "no-such-compiler"), input.as_bytes());
        transcript += &format!("> {question}\n{}{}", outcome.stdout, outcome.stderr);
    }
    insta::assert_snapshot!(transcript);
}

#[test]
fn input_is_decoded_as_a_source_file_is() {
    let sandbox = Sandbox::with(&[]);
    let input = Encoding::Utf16Le.encode("type Ċ = Int\r\n:type 1 : Ċ\r:type true\n");
    run_with_input(&mut sandbox.command(&["repl"]), &input).prints("Int\nBool\n");
    let outcome = run_with_input(&mut sandbox.command(&["repl"]), b":type \"\xE9\"\n:type 1");
    outcome.prints("Int\n").says("UTF-8");
}

#[test]
fn a_wrong_question_is_shown_at_its_place() {
    let outcome =
        session(":sub Int Strnig\n:sub Int\n:type 1 +\n:type\n:load\n:load absent.cp\n:d Int Int");
    let outcome =
        outcome.prints("").says("<entry 1>:1:10").says("needs two types").says("<entry 3>:1:");
    outcome
        .says("needs an expression")
        .says("needs a file")
        .says("`absent.cp`")
        .says("`:disjoint` or `:diff`");
}

#[test]
fn variants_and_tuples_last_from_entry_to_entry() {
    let input = "type Shape =
| Dot
| Line Int
size (s: Shape) = match s with
| Dot => 0
| Line n => n
(Line 2; size (Line 3))
:type (Dot; 1)
Line 4
|> size
if size Dot > 0 then println \"some\"
else println \"none\"";
    session(input).prints("(Line 2; 3)\n(Shape; Int)\n4\nnone\n").does_not_say("error");
}

#[test]
fn entries_run_in_the_order_of_their_package() {
    let input = "first (a: Int) (b: Int) = a\nfirst 1 (1 / 0)";
    session(input).prints("1\n");
    let manifest = "[package]\nname = \"p\"\nversion = \"1.0.0\"\nevaluation = \"strict\"";
    let sandbox = Sandbox::with(&[("cp.toml", manifest), ("src/main.cp", "1")]);
    session_in(&sandbox, &[], input).prints("").says("division by zero");
}

#[test]
fn types_and_constructors_are_hidden_each_by_their_own_kind() {
    let sandbox = Sandbox::with(&[("trees.cp", "type Tree = | Empty | Fork Tree Tree;")]);
    let input = "type Box = | Box Int | Empty
old = Box 1
type Box = | Box String | Lid
type Other = | Empty | Lid
:type (Box \"a\"; Empty; Lid)
type Circle = { radius: Int }
type Shape = | Circle Circle | Box
round (c: Circle) = Circle c
:type (round; Box; undefined : Box)
import trees (Tree)
:type Empty
old";
    let types = "(Box; Other; Other)\n(Circle -> Shape; Shape; Box)\nTree\n  = | Empty | Fork Tree Tree\nBox 1\n";
    session_in(&sandbox, &[], input).prints(types).does_not_say("error");
}

#[test]
fn an_addition_to_std_hides_no_name_that_was_opened_before() {
    session("open std.string\nopen std.array\ncontains \"b\" \"abc\"").prints("true\n");
    session("open std.array\ncontains (\\a b -> a == b) 2 [1; 2]").prints("true\n");
}

#[test]
fn an_entry_may_call_c_of_std_that_no_import_does() {
    let sandbox = crate::support::Sandbox::with(&[]);
    let entry = b"compare \"a\" \"b\" == compare 1 2\n";
    let outcome = crate::support::run_with_input(&mut sandbox.command(&["repl"]), entry);
    assert!(outcome.stdout.starts_with("true\n"), "{outcome:?}");
}
