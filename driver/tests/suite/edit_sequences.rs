//! Random edits to a generated package and to its headers and libraries: each incremental
//! executable is, byte for byte, that of a clean build, and prints what the model says.
//!
//! `EDIT_SEEDS=N` tries that many sequences.

use std::fmt::Write;
use std::fs;

use fastrand::Rng;

use crate::shapes::MANIFEST;
use crate::support::{self, Sandbox};

const LABELS: [&str; 6] = ["width", "a", "zeta", "Mid", "b2", "b10"];

/// Module `n` may use those before it. The last is `main`.
#[derive(Clone)]
struct Model(Vec<Module>, Native);

/// A number in each place where a header or a library may be, in the order of the search for it.
/// The last place always has one.
#[derive(Clone)]
struct Native {
    headers: [Option<i64>; 3],
    libraries: [Option<i64>; 2],
    /// In a header that a file of flags forces in.
    forced: i64,
}

const HEADERS: [&str; 3] = ["c/setting.h", "first/setting.h", "second/setting.h"];
const LIBRARIES: [&str; 2] = ["early", "late"];

impl Native {
    fn total(&self) -> i64 {
        let first = |places: &[Option<i64>]| *places.iter().flatten().next().unwrap();
        first(&self.headers) + first(&self.libraries) + self.forced
    }

    fn write(&self, package: &Sandbox) {
        package.write(
            "c/native.c",
            "#include \"setting.h\"\nlong level(void);\n\
            long native(void) { return SETTING + level() + FORCED; }\n",
        );
        package.write("flags", "-O0 -g0 -Ifirst -Isecond -include forced.h");
        package.write("forced.h", format!("#define FORCED {}\n", self.forced));
        for (path, number) in HEADERS.iter().zip(self.headers) {
            fs::remove_file(package.path(path)).ok();
            number.inspect(|number| package.write(path, format!("#define SETTING {number}\n")));
        }
        for (folder, number) in LIBRARIES.iter().zip(self.libraries) {
            fs::remove_dir_all(package.path(folder)).ok();
            number.inspect(|number| package.archive_level(folder, *number));
        }
    }

    fn edit(&mut self, random: &mut Rng) {
        let places: &mut [Option<i64>] = match random.u8(..9) {
            0 => return self.forced = 1 - self.forced,
            1..5 => &mut self.headers,
            _ => &mut self.libraries,
        };
        let at = random.usize(..places.len());
        let is_removed = at + 1 < places.len() && places[at].is_some() && random.bool();
        places[at] = (!is_removed).then(|| random.i64(0..1000));
    }
}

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
        text += "private foreign \"native\" native : () -> Int;\n";
        text + &format!("total{n} + native () -- {}\n", module.comment)
    }

    fn total(&self, n: usize) -> i64 {
        let imported = self.0[n].imports.iter().map(|&m| self.total(m) + self.0[m].constant);
        let opened = self.opened(n).map(|m| self.0[m].constant);
        self.0[n].constant + imported.chain(opened).sum::<i64>()
    }

    fn write(&self, package: &Sandbox) {
        self.1.write(package);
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
        if random.u8(..3) == 0 {
            return self.1.edit(random);
        }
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
    let native = Native { headers: [None, None, Some(0)], libraries: [None, Some(0)], forced: 0 };
    let mut history = vec![Model((0..4).map(start).collect(), native)];
    let manifest = format!("{MANIFEST}[c]\nsources = [\"c/native.c\"]\nlibraries = [\"level\"]\n");
    let package = Sandbox::with(&[("cp.toml", &manifest)]);
    // Both builds take the flags' files from one folder, so that the runtime is compiled seldom.
    let build_in = |checkout: &Sandbox, jobs: &str| {
        let mut command = package.command(build);
        command.arg(checkout.root()).arg(jobs);
        support::run(command.env("CFLAGS", "@flags").env("LDFLAGS", "-Learly -Wl,-L,late"))
            .succeeds()
    };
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
        build_in(&package, "-j2");

        let place = format!("seed {seed}, step {step}");
        assert_eq!(
            package.output_of(program),
            format!("{}\n", model.total(model.0.len() - 1) + model.1.total()),
            "{place}"
        );
        let clean = package.checkout();
        build_in(&clean, "-j1");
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
