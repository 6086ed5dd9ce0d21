//! The speed of `cpc check` on one core: on trait-heavy code beside `cc -fsyntax-only`, and on
//! programs that grow in one direction, at N and at 10N.

use std::cell::Cell;

use anyhow::Result;

use crate::lab::Lab;
use crate::measure::{Measurement, compare, measure};
use crate::table::{self, megabytes, ratio, time};

const LINES: usize = 100_000;
const MODULES: usize = 100;

/// A language of its own: a signature, an extension, and traits that are inherited and merged.
/// `#` stands for the number of the copy.
const FAMILY: &str = r#"type Sig#<E> = {
  Num# : Int -> E;
  Neg# : E -> E;
  Add# : E -> E -> E;
};
type Ext#<E> = Sig#<E> & { Mul# : E -> E -> E };
type Value# = { value# : Int };
type Shown# = { shown# : Int -> String };
value# = trait implements Sig#<Value#> => {
  (Num# n).value# = n;
  (Neg# e).value# = 0 - e.value#;
  (Add# l r).value# = l.value# + r.value#;
};
product# = trait implements Ext#<Value#> inherits value# => {
  (Mul# l r).value# = l.value# * r.value#;
  override (Neg# e).value# = e.value# * (0 - 1);
};
shown# = trait implements Ext#<Value# => Shown#> => {
  (Num# n).shown# depth = toString (n + depth);
  (Add# l r).shown# depth = if l.value# == 0 then r.shown# depth else l.shown# (depth + 1);
  [node].shown# depth = "<" ++ toString node.value# ++ ">";
};
sample# E = trait [self : Ext#<E>] => {
  term# = open self in Add# (Neg# (Num# 1)) (Mul# (Num# 2) (Num# 3));
};
all# = new sample# @(Value# & Shown#) , product# , shown#;
result# = all#.term#.shown# all#.term#.value#;
"#;

/// The same kind of work in C, with no headers.
const C_FAMILY: &str = r#"struct node# {
  int kind;
  long number;
  struct node# *left, *right;
};
long value#(const struct node# *e) {
  switch (e->kind) {
  case 0: return e->number;
  case 1: return 0 - value#(e->left);
  case 2: return value#(e->left) + value#(e->right);
  default: return value#(e->left) * value#(e->right);
  }
}
long depth#(const struct node# *e, long depth) {
  if (e->kind == 0) return e->number + depth;
  return value#(e->left) == 0 ? depth#(e->right, depth) : depth#(e->left, depth + 1);
}
"#;

/// A way for a program to grow, its N, and the program of a given size.
type Growth = (&'static str, usize, fn(usize) -> String);

const GROWTH: &[Growth] = &[
    ("Fields in a record", 500, record),
    ("Traits in a merge", 200, traits),
    ("Families in a merge", 200, families),
    ("Constructors in a signature", 200, constructors),
    ("Pieces in a document", 5_000, document),
    ("Elements in an array", 10_000, array),
    ("Definitions in a file", 5_000, definitions),
    ("Bindings in an imperative body", 5_000, bindings),
];

fn join(size: usize, separator: &str, item: impl Fn(usize) -> String) -> String {
    (0..size).map(item).collect::<Vec<_>>().join(separator)
}

fn copies(text: &str) -> String {
    join(LINES / text.lines().count(), "", |number| text.replace('#', &number.to_string()))
}

/// A record that is built, cast to its fields in another order, updated, and read field by field.
fn record(size: usize) -> String {
    let reversed = join(size, "; ", |at| format!("f{} : Int", size - 1 - at));
    let fields = join(size, "; ", |at| format!("f{at} = {at}"));
    let sum = join(size, " + ", |at| format!("s.f{at}"));
    format!("r : {{ {reversed} }} = {{ {fields} }};\ns = {{ r with f0 = 1 }};\n{sum}\n")
}

/// Each trait needs the field of the one before.
fn traits(size: usize) -> String {
    let each = |at: usize| {
        let before = at.saturating_sub(1);
        format!(
            "t{at} = trait [self : {{ f{before} : Int }}] => {{ f{at} = 1; g{at} = self.f{before} }};\n"
        )
    };
    format!("{}(new {}).g0\n", join(size, "", each), join(size, " , ", |at| format!("t{at}")))
}

/// Each family gives the same constructors another method.
fn families(size: usize) -> String {
    let each = |at| {
        format!(
            "t{at} = trait implements Sig<{{ m{at} : Int }}> => {{ (Num n).m{at} = n; (Add l r).m{at} = l.m{at} + r.m{at} }};\n"
        )
    };
    let merge = join(size, " , ", |at| format!("t{at}"));
    let signature = "type Sig<E> = { Num : Int -> E; Add : E -> E -> E };";
    format!("{signature}\n{}open new {merge} in (Add (Num 1) (Num 2)).m0\n", join(size, "", each))
}

fn constructors(size: usize) -> String {
    let signature = join(size, "; ", |at| format!("C{at} : Int -> E"));
    let patterns = join(size, "; ", |at| format!("(C{at} n).value = n + {at}"));
    let terms = join(size, "; ", |at| format!("C{at} 1"));
    format!(
        "type Sig<E> = {{ {signature} }};\n\
         values = trait implements Sig<{{ value : Int }}> => {{ {patterns} }};\n\
         sizes = trait implements Sig<{{ size : Int }}> => {{ _.size = 1 }};\n\
         open new values , sizes in #[{terms}]\n"
    )
}

fn document(size: usize) -> String {
    let text = join(size / 4, "", |at| format!("Line \\Bold[\\({at})] ends\\\\"));
    format!(
        "type Sig<D> = {{ Str : String -> D; Comp : D -> D -> D; Endl : D; Bold : D -> D }};\n\
         page D = trait [self : Sig<D>] => {{ body = open self in `{text}` }};\n"
    )
}

fn array(size: usize) -> String {
    format!("#[{}]\n", join(size, "; ", |at| format!("{{ id = {at}; name = \"n\" }}")))
}

fn definitions(size: usize) -> String {
    join(size, "", |at| format!("f{at} (n : Int) : Int = f{} (n + 1);\n", (at + 1) % size))
}

fn bindings(size: usize) -> String {
    let each = |at| format!("let x{} = x{at} + !cell in\n", at + 1);
    format!("cell = ref 1;\nx0 = 0;\n{}x{size}\n", join(size, "", each))
}

pub fn run(lab: &Lab) -> Result<()> {
    // Each run has a text that the cache has never seen.
    let count = Cell::new(0);
    let check = |text: &str| -> Result<Measurement> {
        let number = count.replace(count.get() + 1);
        lab.write("program.cp", format!("-- {number}\n{text}"))?;
        measure(&mut lab.cpc(&["check", "-q", "-j1", "program.cp"]))
    };
    check("")?;

    let (cp, c) = (copies(FAMILY), copies(C_FAMILY));
    lab.write("program.c", &c)?;
    let cc = &mut || measure(lab.command("cc").args(["-fsyntax-only", "program.c"]));
    lab.write("package/cp.toml", "[package]\nname = \"families\"\nversion = \"0.1.0\"\n")?;
    let lines: Vec<&str> = cp.lines().collect();
    let each = FAMILY.lines().count();
    let package = &mut || {
        let number = count.replace(count.get() + 1);
        for (at, module) in lines.chunks((lines.len() / each).div_ceil(MODULES) * each).enumerate()
        {
            lab.write(
                format!("package/src/m{at}.cp"),
                format!("-- {number}\n{}", module.join("\n")),
            )?;
        }
        measure(&mut lab.cpc(&["check", "-q", "-j1", "package"]))
    };
    let [file, modules, theirs] = compare(lab.runs, [&mut || check(&cp), package, cc])?;
    table::header(&["Command", "Lines", "CPU time", "Lines a second", "Ratio", "Peak memory"]);
    for (name, text, it) in [
        ("`cc -fsyntax-only`", &c, &theirs),
        ("`cpc check`, a thousand lines to a module", &cp, &modules),
        ("`cpc check`, one file", &cp, &file),
    ] {
        let lines = text.lines().count();
        let speed = format!("{:.0}", lines as f64 / it.cpu);
        let (cpu, memory) = (time(it.cpu), megabytes(it.peak_memory));
        table::row(&[
            name.into(),
            lines.to_string(),
            cpu,
            speed,
            ratio(it.cpu, theirs.cpu),
            memory,
        ]);
    }

    table::header(&[
        "Growth",
        "N",
        "CPU at N",
        "At 10N",
        "Ratio",
        "Memory at N",
        "At 10N",
        "Ratio",
    ]);
    for &(name, size, program) in GROWTH {
        let (small, large) = (program(size), program(10 * size));
        let [small, large] = compare(lab.runs, [&mut || check(&small), &mut || check(&large)])?;
        table::row(&[
            name.into(),
            size.to_string(),
            time(small.cpu),
            time(large.cpu),
            ratio(large.cpu, small.cpu),
            megabytes(small.peak_memory),
            megabytes(large.peak_memory),
            ratio(large.peak_memory as f64, small.peak_memory as f64),
        ]);
    }
    Ok(())
}
