//! Calls C from CP as `docs/c-interop.md` describes.

use crate::support::{Sandbox, repository, run};

fn package(c: &str, program: &str) -> Sandbox {
    let manifest = "[package]\nname = \"app\"\nversion = \"0.1.0\"\n[c]\nsources = [\"c/app.c\"]\n";
    Sandbox::with(&[("cp.toml", manifest), ("c/app.c", c), ("src/main.cp", program)])
}

#[test]
fn the_documented_example_works() {
    let page = std::fs::read_to_string(repository().join("docs/c-interop.md")).unwrap();
    let last_block = |fence: &str| page.rsplit(fence).next().unwrap().split("```").next().unwrap();
    package(last_block("```c\n"), last_block("```cp\n")).cpc(&["run"]).prints("3\n");
}

const CROSSING_C: &str = r#"
#include "cp.h"
#include <stdio.h>

double mix(int64_t count, bool negate, double unit) { return (negate ? -unit : unit) * count; }
void greet(cp_value name) { printf("hello %s\n", cp_string_bytes(name)); }
cp_value second(cp_value first, cp_value other) { return (void)first, other; }
int64_t too_large(void) { return CP_INT_MAX + 1; }
int64_t mistaken(cp_value text) { return (int64_t)cp_array_length(text); }

double total(cp_value rows) {
  double sum = 0;
  for (size_t i = 0; i < cp_array_length(rows); i++)
    for (size_t j = 0; j < cp_array_length(cp_array_get(rows, i)); j++)
      sum += cp_to_double(cp_array_get(cp_array_get(rows, i), j));
  return sum;
}

cp_value many(int64_t count) {
  cp_value texts = cp_array_new(count);
  for (int64_t i = 0; i < count; i++) cp_array_set(texts, i, cp_string_from(i % 2 ? "odd" : "\xFF"));
  return texts;
}
"#;

const CROSSING_CP: &str = r#"import std.process;
pure foreign "mix" mix : Int -> () -> Bool -> Double -> Double;
foreign "greet" greet : String -> ();
pure foreign "second" second : forall A B. A -> B -> B;
pure foreign "total" total : [[Double]] -> Double;
pure foreign "many" many : Int -> [String];
foreign "too_large" tooLarge : () -> Int;
foreign "mistaken" mistaken : String -> Int;
halve (n: Int) (x: Double) : Double = if n == 0 then x else halve (n - 1) (x / 2.0);
values = {
  mixed = mix 3 () true 0.5;
  lazy = (second @Int undefined { a = halve 1 1.0 }).a;
  total = total [[halve 1 1.0; halve 2 1.0]; []; [1.0] ++ [halve 0 2.0]];
  many = let texts = many 300000 in texts !! 0 ++ texts !! 299999;
};
if #process.arguments == 1 then ignore (tooLarge ())
else if #process.arguments == 2 then ignore (mistaken "text")
else print "1 " >> greet ("wor" ++ "ld") >> println (toString values)
"#;

#[test]
fn every_kind_of_value_crosses() {
    let sandbox = package(CROSSING_C, CROSSING_CP);
    for build in [&["run"][..], &["run", "--release"]] {
        run(sandbox.command(build).env("CP_GC_STRESS", "1")).prints(
            "1 hello world\n{ mixed = -1.5; lazy = 0.5; total = 3.75; many = \"\u{FFFD}odd\" }\n",
        );
        let with = |arguments: &[&str]| sandbox.cpc(&[build, &["--"], arguments].concat());
        with(&["1"]).exits_with(1).says("overflow at src/main.cp:16:");
        with(&["1", "2"]).exits_with(1).says("expected an array").says("src/main.cp:17:");
    }
}
