//! Random edits to a generated package: each incremental executable is, byte for byte, that of a
//! clean build, and prints what the model says.
//!
//! `EDIT_SEEDS=N` tries that many sequences.

use std::fmt::Write;
use std::fs;

use fastrand::Rng;

use crate::shapes::MANIFEST;
use crate::support::Sandbox;

const LABELS: [&str; 6] = ["width", "a", "zeta", "Mid", "b2", "b10"];

/// Module `n` may use those before it. The last is `main`.
#[derive(Clone)]
struct Model(Vec<Module>);

#[derive(Clone, Default)]
struct Module {
    constant: i64,
    /// The fields of its exported record, which decide that record's layout.
    labels: Vec<&'static str>,
    imports: Vec<usize>,
    /// Whether it opens the module before it, and so passes on all that that one opens.
    opens: bool,
    blank_lines: usize,
    comment: u32,
    is_lib: bool,
    is_broken: bool,
}

impl Model {
    /// The modules whose names module `n` sees unqualified.
    fn opened(&self, n: usize) -> impl Iterator<Item = usize> {
        (1..=n).rev().take_while(|&m| self.0[m].opens).map(|m| m - 1)
    }

    fn text(&self, n: usize) -> String {
        let module = &self.0[n];
        let mut text = "\n".repeat(module.blank_lines);
        let mut sum = format!("own{n}.key");
        if module.opens && n > 0 {
            writeln!(text, "open m{};", n - 1).unwrap();
        }
        self.opened(n).for_each(|m| write!(sum, " + own{m}.key").unwrap());
        for m in &module.imports {
            writeln!(text, "import m{m};").unwrap();
            write!(sum, " + m{m}.total{m} + (m{m}.own{m} : {{ key : Int }}).key").unwrap();
        }
        let fields: String = module.labels.iter().map(|it| format!("{it} = \"{it}\"; ")).collect();
        let constant =
            if module.is_broken { "true".to_owned() } else { module.constant.to_string() };
        writeln!(text, "private maker = trait => {{ {fields}key = 0 + {constant} }};").unwrap();
        writeln!(text, "own{n} = new maker;\ntotal{n} : Int = {sum};").unwrap();
        text + &format!("total{n} -- {}\n", module.comment)
    }

    fn total(&self, n: usize) -> i64 {
        let imported = self.0[n].imports.iter().map(|&m| self.total(m) + self.0[m].constant);
        let opened = self.opened(n).map(|m| self.0[m].constant);
        self.0[n].constant + imported.chain(opened).sum::<i64>()
    }

    fn write(&self, package: &Sandbox) {
        fs::remove_dir_all(package.path("src")).ok();
        for (n, module) in self.0.iter().enumerate() {
            let name = match (n + 1 == self.0.len(), module.is_lib) {
                (true, _) => "main.cp".to_owned(),
                (_, true) => format!("m{n}.lib"),
                (_, false) => format!("m{n}.cp"),
            };
            package.write(&format!("src/{name}"), self.text(n));
        }
    }

    fn edit(&mut self, random: &mut Rng) {
        let n = random.usize(..self.0.len());
        let module = &mut self.0[n];
        match random.u8(..9) {
            0 | 1 => module.constant = random.i64(..1000).rem_euclid(1000),
            2 | 3 => toggle(&mut module.labels, LABELS[random.usize(..LABELS.len())]),
            4 if n > 0 => toggle(&mut module.imports, random.usize(..n)),
            5 => module.opens = !module.opens,
            6 => module.blank_lines = random.usize(..3),
            7 => module.is_lib = !module.is_lib,
            8 if n.is_multiple_of(2) => {
                self.0.push(Module { imports: vec![self.0.len() - 1], ..Module::default() })
            }
            _ => module.comment += 1,
        }
    }
}

fn toggle<T: PartialEq>(items: &mut Vec<T>, item: T) {
    match items.iter().position(|it| *it == item) {
        Some(at) => drop(items.remove(at)),
        None => items.push(item),
    }
}

fn try_sequence(seed: u64, steps: usize, build: &[&str], program: &str) {
    let mut random = Rng::with_seed(seed);
    let start = |n: usize| Module { constant: n as i64, opens: true, ..Module::default() };
    let mut history = vec![Model((0..4).map(start).collect())];
    let package = Sandbox::with(&[("cp.toml", MANIFEST)]);
    for step in 0..steps {
        // Going back to an earlier state finds old entries in the cache.
        let mut model = if random.u8(..5) == 0 { random.choice(&history) } else { history.last() }
            .unwrap()
            .clone();
        (0..random.usize(1..4)).for_each(|_| model.edit(&mut random));
        if random.u8(..3) == 0 {
            let mut broken = model.clone();
            broken.0[random.usize(..model.0.len())].is_broken = true;
            broken.write(&package);
            package.cpc(&["check"]).exits_with(1);
        }
        model.write(&package);
        if random.bool() {
            package.cpc(&["check"]).succeeds();
        }
        package.cpc(build).succeeds();

        let place = format!("seed {seed}, step {step}");
        assert_eq!(
            package.output_of(program),
            format!("{}\n", model.total(model.0.len() - 1)),
            "{place}"
        );
        let clean = package.checkout();
        clean.cpc(&[build, &["-j1"]].concat()).succeeds();
        assert!(package.bytes(program) == clean.bytes(program), "{place}: a clean build differs");
        history.push(model);
    }
}

fn seeds() -> std::ops::Range<u64> {
    0..std::env::var("EDIT_SEEDS").map_or(1, |count| count.parse().unwrap())
}

#[test]
fn debug() {
    seeds().for_each(|seed| try_sequence(seed, 14, &["build"], "target/debug/shapes"));
}

#[test]
fn release() {
    seeds()
        .for_each(|seed| try_sequence(!seed, 8, &["build", "--release"], "target/release/shapes"));
}
