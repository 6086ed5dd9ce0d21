//! What the release profile should not charge for: composition, building arrays by `++`, and
//! the size of the program.

use std::fs;

use anyhow::{Context, Result, ensure};

use crate::lab::{Lab, repository};
use crate::measure::{Measurement, compare, measure};
use crate::package::Package;
use crate::table;
use crate::workloads::build_cp;

const STAGES: usize = 6;

pub fn run(lab: &Lab) -> Result<()> {
    composition(lab)?;
    choices(lab)?;
    arrays(lab)?;
    release_builds(lab)
}

/// The best runs of two programs, in the release profile.
fn run_both(lab: &Lab, programs: [(&str, &str); 2]) -> Result<[Measurement; 2]> {
    let [a, b] =
        programs.map(|(name, text)| build_cp(lab, &lab.write(format!("{name}.cp"), text)?, true));
    let (a, b) = (a?, b?);
    compare(
        lab.runs,
        [&mut || measure(&mut lab.command(&a)), &mut || measure(&mut lab.command(&b))],
    )
}

fn composition(lab: &Lab) -> Result<()> {
    let fields: Vec<String> = (0..STAGES).map(|n| format!("stage{n}: Int -> Int")).collect();
    lab.write("stages.cp", format!("type Stages = {{ {} }};", fields.join("; ")))?;
    let method = |n: usize| match n {
        0 => "stage0 (x: Int) = x % 1000003".into(),
        _ => format!(
            "stage{n} (x: Int) = self.stage{} (if x % 2 == 0 then x / 2 + {n} else 3 * x + {n})",
            n - 1
        ),
    };
    let part = |n: usize, inherits: bool| {
        let parent =
            if inherits && n > 0 { format!("inherits part{} ", n - 1) } else { String::new() };
        format!("part{n} = trait [self: Stages] {parent}=> {{ {} }};\n", method(n))
    };
    let program = |definitions: String, object: &str| {
        format!(
            "{definitions}object = new {object};\n\
             loop (n: Int) (x: Int) : Int = if n == 0 then x else loop (n - 1) (object.stage5 (x + n));\n\
             loop 20000000 1\n"
        )
    };
    let each = |text: &dyn Fn(usize) -> String| (0..STAGES).map(text).collect::<Vec<_>>();
    let whole = program(
        format!(
            "open stages;\nwhole = trait [self: Stages] => {{ {} }};\n",
            each(&method).join("; ")
        ),
        "whole",
    );
    let together =
        |inherits: bool| format!("open stages;\n{}", each(&|n| part(n, inherits)).concat());
    let merge = each(&|n| format!("part{n}")).join(" , ");
    for n in 0..STAGES {
        lab.write(format!("module{n}.cp"), format!("open stages;\n{}", part(n, false)))?;
    }
    table::header(&["One operation in six traits", "CPU time", "to one trait"]);
    for (name, text) in [
        ("merged", program(together(false), &merge)),
        ("inherited", program(together(true), "part5")),
        (
            "merged from six modules",
            program(each(&|n| format!("open module{n};\n")).concat(), &merge),
        ),
    ] {
        let [split, one] = run_both(lab, [("split", &text), ("whole", &whole)])?;
        ensure!(split.stdout == one.stdout, "the traits {name} give another result");
        table::row(&[name.into(), table::time(split.cpu), table::ratio(split.cpu, one.cpu)]);
    }
    Ok(())
}

/// The workload `pipeline`, with one of its traits chosen at run time from two that differ.
fn choices(lab: &Lab) -> Result<()> {
    let known = fs::read_to_string(repository().join("bench/workloads/standard/pipeline.cp"))?;
    let (traits, rest) = known.split_once("language = new").context("it has a family")?;
    table::header(&["Trait chosen at run time", "By", "CPU time", "to the known family"]);
    for (name, used, [old, new]) in [
        ("printing", "printing", [" + ", "+"]),
        ("analysing", "analysing", ["x == v", "v == x"]),
        ("desugaring", "desugaring @Core", ["Lit (-1)", "Lit (-2)"]),
    ] {
        let start = traits.find(&format!("\n{name} ")).context("it has this trait")?;
        let (definition, _) = traits[start..].split_once("\n};").context("the trait ends")?;
        let rival = definition.replacen(name, "rival", 1).replace(old, new) + "\n};\n";
        let other = used.replace(name, "rival");
        let both = format!("both = [{used}; {other}];\ncell = ref both;\nall = !cell;\n");
        for (by, definitions, choice) in [
            ("`if`", "", format!("(if #process.arguments == 0 then {used} else {other})")),
            ("an array in a cell", &both, "(all !! #process.arguments)".into()),
        ] {
            let rest = rest.replacen(used, &choice, 1);
            let text =
                format!("import std.process;\n{traits}{rival}{definitions}language = new{rest}");
            let [chosen, known] = run_both(lab, [("chosen", &text), ("known", &known)])?;
            ensure!(chosen.stdout == known.stdout, "choosing {name} gives another result");
            let ratio = table::ratio(chosen.cpu, known.cpu);
            table::row(&[format!("`{name}`"), by.into(), table::time(chosen.cpu), ratio]);
        }
    }
    Ok(())
}

fn arrays(lab: &Lab) -> Result<()> {
    table::header(&["Building and reading an array", "800,000 elements", "8,000,000", "Growth"]);
    for (name, build) in [
        ("`[x] ++ rest`", "if n == 0 then items else [n] ++ build (n - 1) items"),
        ("`front ++ [x]`", "if n == 0 then items else build (n - 1) (items ++ [n])"),
    ] {
        let program = |count: u32| {
            format!(
                "build (n: Int) (items: [Int]) : [Int] = {build};\n\
                 sum (items: [Int]) (i: Int) (total: Int) : Int =\n\
                 if i == #items then total else sum items (i + 1) (total + items !! i);\n\
                 sum (build {count} []) 0 0\n"
            )
        };
        let [small, large] =
            run_both(lab, [("small", &program(800_000)), ("large", &program(8_000_000))])?;
        table::row(&[
            name.into(),
            table::time(small.cpu),
            table::time(large.cpu),
            table::ratio(large.cpu, small.cpu),
        ]);
    }
    Ok(())
}

/// Smaller packages than these are evaluated outright, within the fixed part of the budget.
fn release_builds(lab: &Lab) -> Result<()> {
    table::header(&[
        "Cold release build",
        "CPU time",
        "Executable",
        "Time a module",
        "Size a module",
    ]);
    for modules in [200, 800] {
        let package = Package::generate(lab, modules)?;
        let build = measure(lab.cpc(&["build", "-q", "--release"]).arg(&package.root))?;
        let size = fs::metadata(package.root.join("target/release/generated"))?.len();
        table::row(&[
            format!("{modules} modules"),
            table::time(build.cpu),
            table::megabytes(size),
            table::time(build.cpu / modules as f64),
            format!("{:.1} KB", size as f64 / modules as f64 / 1000.0),
        ]);
    }
    Ok(())
}
