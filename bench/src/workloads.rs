//! The programs in `workloads/`, each beside the same algorithm in OCaml and perhaps in C.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use crate::chart::{self, Bar};
use crate::lab::{Lab, repository};
use crate::measure::{Measurement, compare, measure};
use crate::table;

#[derive(clap::Args)]
pub struct Arguments {
    /// The workloads to measure [default: all]
    names: Vec<String>,
    /// Measure the debug profile too
    #[arg(long)]
    debug: bool,
    /// Draw the times as an SVG chart in this file
    #[arg(long)]
    chart: Option<PathBuf>,
}

pub fn run(lab: &Lab, arguments: &Arguments) -> Result<()> {
    let mut groups = Vec::new();
    for folder in ["bench/workloads", "bench/workloads/extra"] {
        let mut sources: Vec<PathBuf> =
            fs::read_dir(repository().join(folder))?.flatten().map(|entry| entry.path()).collect();
        let is_wanted = |source: &PathBuf| {
            arguments.names.is_empty() || arguments.names.contains(&name_of(source))
        };
        sources
            .retain(|source| source.extension().is_some_and(|it| it == "cp") && is_wanted(source));
        sources.sort();
        if !sources.is_empty() {
            groups.push(measure_group(lab, &sources, arguments.debug)?);
        }
    }
    ensure!(!groups.is_empty(), "there is no such workload");
    if let Some(path) = &arguments.chart {
        fs::write(
            path,
            chart::ratios("CPU time of cpc --release, as a multiple of OCaml's", &groups),
        )?;
    }
    Ok(())
}

fn name_of(source: &Path) -> String {
    source.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

fn geometric_mean(ratios: &[f64]) -> String {
    match ratios.len() {
        0 => String::new(),
        count => table::ratio(
            (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / count as f64).exp(),
            1.0,
        ),
    }
}

fn measure_group(lab: &Lab, sources: &[PathBuf], debug: bool) -> Result<Vec<Bar>> {
    table::header(&[
        "Workload",
        "CPU time",
        "to OCaml",
        "to C",
        "Peak memory",
        "to OCaml",
        "Debug time to OCaml",
    ]);
    let (mut bars, mut debug_ratios) = (Vec::new(), Vec::new());
    for source in sources {
        let name = name_of(source);
        let (cp, ocaml) =
            (build_cp(lab, source, true)?, build_beside(lab, source, "ml", "ocamlopt", "-O3")?);
        let ocaml = ocaml.with_context(|| format!("{name} has no OCaml version"))?;
        let c = build_beside(lab, source, "c", "cc", "-O2")?;
        let run = |program: &Path| measure(&mut lab.command(program));
        let mut run_c = || c.as_deref().map_or(Ok(Measurement::default()), run);
        let [cp, ocaml, in_c] =
            compare(lab.runs, [&mut || run(&cp), &mut || run(&ocaml), &mut run_c])?;
        let unoptimised = debug.then(|| run(&build_cp(lab, source, false)?)).transpose()?;
        for other in
            [Some(&cp), c.as_ref().map(|_| &in_c), unoptimised.as_ref()].into_iter().flatten()
        {
            ensure!(
                other.stdout == ocaml.stdout,
                "{name} printed {:?}, and in OCaml {:?}",
                other.stdout,
                ocaml.stdout
            );
        }
        table::row(&[
            format!("`{name}`"),
            table::time(cp.cpu),
            table::ratio(cp.cpu, ocaml.cpu),
            c.map(|_| table::ratio(cp.cpu, in_c.cpu)).unwrap_or_default(),
            table::megabytes(cp.peak_memory),
            table::ratio(cp.peak_memory as f64, ocaml.peak_memory as f64),
            unoptimised.as_ref().map(|it| table::ratio(it.cpu, ocaml.cpu)).unwrap_or_default(),
        ]);
        debug_ratios.extend(unoptimised.map(|it| it.cpu / ocaml.cpu));
        bars.push(Bar { label: name, ratio: cp.cpu / ocaml.cpu });
    }
    let ratios: Vec<f64> = bars.iter().map(|bar| bar.ratio).collect();
    let means = [geometric_mean(&ratios), geometric_mean(&debug_ratios)];
    table::row(&["geometric mean", "", &means[0], "", "", "", &means[1]].map(String::from));
    Ok(bars)
}

/// Builds a CP program in the scratch folder, and gives the executable.
pub fn build_cp(lab: &Lab, source: &Path, release: bool) -> Result<PathBuf> {
    let program =
        lab.path(format!("{}-{}", name_of(source), if release { "release" } else { "debug" }));
    measure(
        lab.cpc(&["build", "-q"])
            .args(release.then_some("--release"))
            .arg(source)
            .arg("-o")
            .arg(&program),
    )?;
    Ok(program)
}

/// Builds a copy of the version in another language, if there is one.
fn build_beside(
    lab: &Lab,
    source: &Path,
    extension: &str,
    compiler: &str,
    flag: &str,
) -> Result<Option<PathBuf>> {
    let Ok(text) = fs::read(source.with_extension(extension)) else { return Ok(None) };
    let name = name_of(source);
    let (copy, program) =
        (lab.write(format!("{name}.{extension}"), text)?, lab.path(format!("{name}-{extension}")));
    measure(lab.command(compiler).arg(flag).arg(copy).arg("-o").arg(&program))?;
    Ok(Some(program))
}
