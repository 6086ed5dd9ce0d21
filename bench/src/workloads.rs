//! The programs in `workloads/`, each beside the same algorithm in OCaml and perhaps in C.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use crate::chart::{self, Bar};
use crate::lab::{Lab, repository};
use crate::measure::{Measurement, measure};
use crate::table;

/// The folders of `workloads/`, each with its name as a group.
const GROUPS: [(&str, &str); 5] = [
    ("first", "."),
    ("extra", "extra"),
    ("standard", "standard"),
    ("variants", "variants"),
    ("further", "further"),
];
/// The compiler does most of their work itself, so they are left out of the overall figures.
const FOLDED: [&str; 1] = ["interpreter"];
/// A workload is not run again once its runs have taken this many seconds, if it has run twice.
const PATIENCE: f64 = 12.0;

#[derive(clap::Args)]
pub struct Arguments {
    /// The workloads, or the groups (first, extra, standard, variants, further) [default: all]
    names: Vec<String>,
    /// Measure the debug profile too
    #[arg(long)]
    debug: bool,
    /// Draw the times as an SVG chart in this file
    #[arg(long)]
    chart: Option<PathBuf>,
}

/// A program with the best figures of its runs.
struct Program {
    path: PathBuf,
    best: Measurement,
}

impl Program {
    fn at(path: PathBuf) -> Program {
        Program { path, best: Measurement::default() }
    }
}

struct Workload {
    name: String,
    release: Program,
    ocaml: Program,
    c: Option<Program>,
    debug: Option<Program>,
}

/// A column of ratios, which has a geometric mean and a worst case.
struct Ratio {
    title: &'static str,
    of: fn(&Workload) -> Option<f64>,
}

const TIME: Ratio =
    Ratio { title: "Time to OCaml", of: |it| Some(it.release.best.cpu / it.ocaml.best.cpu) };
const RELEASE: [Ratio; 3] = [
    TIME,
    Ratio { title: "to C", of: |it| Some(it.release.best.cpu / it.c.as_ref()?.best.cpu) },
    Ratio { title: "Memory to OCaml", of: |it| Some(memory(&it.release) / memory(&it.ocaml)) },
];
const DEBUG: [Ratio; 2] = [
    Ratio {
        title: "Debug: time to OCaml",
        of: |it| Some(it.debug.as_ref()?.best.cpu / it.ocaml.best.cpu),
    },
    Ratio {
        title: "memory to release",
        of: |it| Some(memory(it.debug.as_ref()?) / memory(&it.release)),
    },
];

fn memory(program: &Program) -> f64 {
    program.best.peak_memory as f64
}

pub fn run(lab: &Lab, arguments: &Arguments) -> Result<()> {
    let ratios: Vec<&Ratio> =
        RELEASE.iter().chain(DEBUG.iter().filter(|_| arguments.debug)).collect();
    let titles: Vec<&str> = ratios.iter().map(|ratio| ratio.title).collect();
    let mut groups = Vec::new();
    for (group, folder) in GROUPS {
        let sources = sources(group, folder, &arguments.names)?;
        if sources.is_empty() {
            continue;
        }
        table::header(
            &[&[&*format!("Workload ({group})"), "CPU time", "Peak memory"], &titles[..]].concat(),
        );
        let mut workloads = Vec::new();
        for source in &sources {
            let workload = measure_workload(lab, source, arguments.debug)?;
            let best = &workload.release.best;
            let head = [
                format!("`{}`", workload.name),
                table::time(best.cpu),
                table::megabytes(best.peak_memory),
            ];
            let cells =
                ratios.iter().map(|ratio| (ratio.of)(&workload).map(show).unwrap_or_default());
            table::row(&head.into_iter().chain(cells).collect::<Vec<_>>());
            workloads.push(workload);
        }
        let all: Vec<&Workload> = workloads.iter().collect();
        let head = ["geometric mean", "", ""].map(String::from).into_iter();
        table::row(&head.chain(ratios.iter().map(|ratio| mean(ratio, &all))).collect::<Vec<_>>());
        groups.push(workloads);
    }
    ensure!(!groups.is_empty(), "there is no such workload");
    summarise(&ratios, groups.iter().flatten().collect());
    if let Some(path) = &arguments.chart {
        let bar = |it: &Workload| Some(Bar { label: it.name.clone(), ratio: (TIME.of)(it)? });
        let bars: Vec<Vec<Bar>> =
            groups.iter().map(|group| group.iter().filter_map(bar).collect()).collect();
        fs::write(
            path,
            chart::ratios("CPU time of cpc --release, as a multiple of OCaml's", &bars),
        )?;
    }
    Ok(())
}

fn sources(group: &str, folder: &str, names: &[String]) -> Result<Vec<PathBuf>> {
    let entries = fs::read_dir(repository().join("bench/workloads").join(folder))?;
    let mut sources: Vec<PathBuf> = entries.flatten().map(|entry| entry.path()).collect();
    sources.retain(|source| {
        let is_named = |name: &String| name == group || *name == name_of(source);
        source.extension().is_some_and(|it| it == "cp")
            && (names.is_empty() || names.iter().any(is_named))
    });
    sources.sort();
    Ok(sources)
}

fn name_of(source: &Path) -> String {
    source.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

fn show(ratio: f64) -> String {
    table::ratio(ratio, 1.0)
}

fn mean(ratio: &Ratio, workloads: &[&Workload]) -> String {
    let logarithms: Vec<f64> =
        workloads.iter().filter_map(|it| (ratio.of)(it)).map(f64::ln).collect();
    match logarithms.len() {
        0 => String::new(),
        count => show((logarithms.iter().sum::<f64>() / count as f64).exp()),
    }
}

fn summarise(ratios: &[&Ratio], mut workloads: Vec<&Workload>) {
    workloads.retain(|it| !FOLDED.contains(&&*it.name));
    let title = format!("{} workloads, without `{}`", workloads.len(), FOLDED.join("`, `"));
    table::header(&[&title, "Geometric mean", "Worst"]);
    for ratio in ratios {
        let each = workloads.iter().filter_map(|it| Some(((ratio.of)(it)?, &it.name)));
        if let Some((worst, name)) = each.max_by(|a, b| a.0.total_cmp(&b.0)) {
            table::row(&[
                ratio.title.into(),
                mean(ratio, &workloads),
                format!("{}, `{name}`", show(worst)),
            ]);
        }
    }
}

fn measure_workload(lab: &Lab, source: &Path, debug: bool) -> Result<Workload> {
    let name = name_of(source);
    let ocaml = build_beside(lab, source, "ml", "ocamlopt", "-O3")?;
    let mut it = Workload {
        release: Program::at(build_cp(lab, source, true)?),
        ocaml: ocaml.with_context(|| format!("{name} has no OCaml version"))?,
        c: build_beside(lab, source, "c", "cc", "-O2")?,
        debug: debug.then(|| build_cp(lab, source, false)).transpose()?.map(Program::at),
        name,
    };
    // The sides take turns, so that other load on the machine falls on all of them alike.
    let mut spent = 0.0;
    for run in 0..lab.runs {
        if run >= 2 && spent > PATIENCE {
            break;
        }
        for side in [&mut it.release, &mut it.ocaml].into_iter().chain(&mut it.c) {
            let measured = measure(&mut lab.command(&side.path))?;
            spent += measured.cpu;
            side.best = if run == 0 { measured } else { side.best.clone().min(measured) };
        }
    }
    if let Some(side) = &mut it.debug {
        side.best = measure(&mut lab.command(&side.path))?;
    }
    for side in [&it.release].into_iter().chain(&it.c).chain(&it.debug) {
        let (printed, expected) = (&side.best.stdout, &it.ocaml.best.stdout);
        ensure!(printed == expected, "{} printed {printed:?}, and in OCaml {expected:?}", it.name);
    }
    Ok(it)
}

/// Builds a CP program in the scratch folder, and gives the executable.
pub fn build_cp(lab: &Lab, source: &Path, release: bool) -> Result<PathBuf> {
    let path =
        lab.path(format!("{}-{}", name_of(source), if release { "release" } else { "debug" }));
    let mut build = lab.cpc(&["build", "-q"]);
    build.args(release.then_some("--release")).arg(source).arg("-o").arg(&path);
    measure(&mut build).map(|_| path)
}

/// Builds a copy of the version in another language, if there is one.
fn build_beside(
    lab: &Lab,
    source: &Path,
    extension: &str,
    compiler: &str,
    flag: &str,
) -> Result<Option<Program>> {
    let Ok(text) = fs::read(source.with_extension(extension)) else { return Ok(None) };
    let name = name_of(source);
    let (copy, path) =
        (lab.write(format!("{name}.{extension}"), text)?, lab.path(format!("{name}-{extension}")));
    measure(lab.command(compiler).arg(flag).arg(copy).arg("-o").arg(&path))?;
    Ok(Some(Program::at(path)))
}
