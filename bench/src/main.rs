//! The benchmarks, one to a subcommand. Each prints the tables of `docs/performance.md`.

mod builds;
mod chart;
mod checking;
mod costs;
mod editor;
mod lab;
mod library;
mod measure;
mod package;
mod startup;
mod table;
mod tools;
mod workloads;

use std::path::PathBuf;

use anyhow::Result;
use clap::{Parser, Subcommand};

use lab::Lab;

/// Measures cpc beside other tools on this machine
#[derive(Parser)]
struct Cli {
    #[command(subcommand)]
    benchmark: Benchmark,
    /// The compiler to measure [default: an optimised build of this checkout]
    #[arg(long, global = true)]
    cpc: Option<PathBuf>,
    /// How many times each side is measured; the best counts
    #[arg(long, global = true, default_value_t = 5)]
    runs: usize,
}

#[derive(Subcommand)]
enum Benchmark {
    /// Compiled programs, beside the same in OCaml and C
    Workloads(workloads::Arguments),
    /// The cost of composition, of building arrays and of release builds
    Costs,
    /// `cpc check` beside `cc -fsyntax-only`, and on programs of size N and 10N
    Checking,
    /// `cpc run` on a one-line program, beside building a C hello world
    Startup,
    /// The language server's answer to an edit, beside a cold `cpc check`
    Editor,
    /// The word counter and the JSON tool of `examples/` on 50 MB, beside Python 3
    Tools,
    /// `std.csv` and `std.regex` on 50 MB, beside Python 3
    Library,
    /// Builds of the workloads beside `ocamlopt`, of the examples and of generated packages
    Builds(builds::Arguments),
}

fn main() -> Result<()> {
    let cli = Cli::parse();
    let lab = Lab::new(cli.cpc, cli.runs)?;
    match cli.benchmark {
        Benchmark::Workloads(arguments) => workloads::run(&lab, &arguments),
        Benchmark::Costs => costs::run(&lab),
        Benchmark::Checking => checking::run(&lab),
        Benchmark::Editor => editor::run(&lab),
        Benchmark::Tools => tools::run(&lab),
        Benchmark::Library => library::run(&lab),
        Benchmark::Startup => startup::run(&lab),
        Benchmark::Builds(arguments) => builds::run(&lab, &arguments),
    }
}
