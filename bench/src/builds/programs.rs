//! Cold builds of single programs: the workloads beside `ocamlopt`, the examples, and programs that
//! grow in one direction. Each is built as a package, whose `target` folder is removed before a run.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use crate::lab::{Lab, repository};
use crate::measure::{Measurement, compare, measure};
use crate::table::{self, ratio, time};

const PROFILES: [&[&str]; 2] = [&["build", "-q"], &["build", "-q", "--release"]];
const EXAMPLES: [&str; 3] = ["interpreter", "jsonq", "sitegen"];

/// A name, the smaller size, and the program of a size.
type Family = (&'static str, usize, fn(usize) -> String);
const GROWING: [Family; 2] =
    [("Fields in a record", 500, record), ("Functions in a chain", 2000, chain)];

fn record(fields: usize) -> String {
    let fields: String = (0..fields).map(|n| format!("  f{n} = {n} * k + 1;\n")).collect();
    format!("make (k : Int) = {{\n{fields}}};\nmake !(ref 3)\n")
}

fn chain(length: usize) -> String {
    let link = |n: usize| format!("f{n} (x : Int) : Int = f{} x + 1;\n", n - 1);
    let links: String = (1..=length).map(link).collect();
    format!("f0 (x : Int) : Int = x;\n{links}f{length} !(ref 0)\n")
}

fn package_of(lab: &Lab, program: &str) -> Result<PathBuf> {
    lab.write("program/cp.toml", "[package]\nname = \"program\"\nversion = \"0.1.0\"\n")?;
    lab.write("program/src/main.cp", program)?;
    Ok(lab.path("program"))
}

fn build(lab: &Lab, package: &Path, profile: &[&str]) -> Result<Measurement> {
    measure(lab.cpc(profile).current_dir(package))
}

fn build_cold(lab: &Lab, package: &Path, profile: &[&str]) -> Result<Measurement> {
    fs::remove_dir_all(package.join("target")).ok();
    build(lab, package, profile)
}

fn files_in(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut found = Vec::new();
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        match path.is_dir() {
            true if path.ends_with("target") => {}
            true => found.extend(files_in(&path)?),
            false => found.push(path),
        }
    }
    found.sort();
    Ok(found)
}

pub fn workloads(lab: &Lab) -> Result<()> {
    table::header(&["Workload", "`ocamlopt`", "Debug", "to OCaml", "Release", "to OCaml"]);
    let mut ratios = [Vec::new(), Vec::new()];
    for source in files_in(&repository().join("bench/workloads"))? {
        let twin = source.with_extension("ml");
        if source.extension().is_none_or(|it| it != "cp") || !twin.exists() {
            continue;
        }
        let package = package_of(lab, &fs::read_to_string(&source)?)?;
        lab.write("twin.ml", fs::read(twin)?)?;
        // The runtime and `std` are compiled once for a user, as OCaml's library is.
        build_cold(lab, &package, PROFILES[0])?;
        let [ocaml, debug, release] = compare(
            lab.runs,
            [
                &mut || measure(lab.command("ocamlopt").args(["-O3", "twin.ml", "-o", "twin"])),
                &mut || build_cold(lab, &package, PROFILES[0]),
                &mut || build_cold(lab, &package, PROFILES[1]),
            ],
        )?;
        let name = source.file_stem().unwrap_or_default().display();
        let mut cells = vec![format!("`{name}`"), time(ocaml.cpu)];
        for (ratios, built) in ratios.iter_mut().zip([debug, release]) {
            ratios.push(built.cpu / ocaml.cpu);
            cells.extend([time(built.cpu), ratio(built.cpu, ocaml.cpu)]);
        }
        table::row(&cells);
    }
    let mean = |all: &[f64]| (all.iter().map(|it| it.ln()).sum::<f64>() / all.len() as f64).exp();
    let worst = |all: &[f64]| all.iter().copied().fold(0.0, f64::max);
    for (title, summary) in [("geometric mean", mean as fn(&[f64]) -> f64), ("worst", worst)] {
        let [debug, release] = ratios.each_ref().map(|all| ratio(summary(all), 1.0));
        table::row(&[title, "", "", &debug, "", &release].map(String::from));
    }
    Ok(())
}

/// The edit adds a line at the top of the main module, and changes the first string in it.
pub fn examples(lab: &Lab) -> Result<()> {
    table::header(&["Example", "Debug", "after an edit", "Release", "after an edit"]);
    for name in EXAMPLES {
        let (examples, package) = (repository().join("examples"), lab.path(name));
        let mut cells = vec![format!("`{name}`")];
        for profile in PROFILES {
            for file in files_in(&examples.join(name))? {
                lab.write(file.strip_prefix(&examples)?, fs::read(&file)?)?;
            }
            build_cold(lab, &package, profile)?;
            let [cold] = compare(lab.runs, [&mut || build_cold(lab, &package, profile)])?;
            let mut edit_and_build = || {
                let main = package.join("src/main.cp");
                fs::write(&main, edited(&fs::read_to_string(&main)?)?)?;
                build(lab, &package, profile)
            };
            let [again] = compare(lab.runs, [&mut edit_and_build])?;
            cells.extend([time(cold.cpu), time(again.cpu)]);
        }
        table::row(&cells);
    }
    Ok(())
}

fn edited(text: &str) -> Result<String> {
    let has_string = |line: &&str| line.contains('"') && !line.trim_start().starts_with("--");
    let line = text.lines().find(has_string).context("the example has no string to edit")?;
    Ok(format!("\n{}", text.replacen(line, &line.replacen('"', "\"x", 1), 1)))
}

pub fn growth(lab: &Lab) -> Result<()> {
    table::header(&["Growth", "N", "Debug", "at 10N", "Ratio", "Release", "at 10N", "Ratio"]);
    for (name, size, program) in GROWING {
        let mut cells = vec![name.to_owned(), size.to_string()];
        for profile in PROFILES {
            let at = |size: usize| build_cold(lab, &package_of(lab, &program(size))?, profile);
            let [small, large] = compare(lab.runs, [&mut || at(size), &mut || at(10 * size)])?;
            cells.extend([time(small.cpu), time(large.cpu), ratio(large.cpu, small.cpu)]);
        }
        table::row(&cells);
    }
    Ok(())
}
