//! Builds of generated packages: cold, with nothing to do, and after an edit, in watch mode too.
//! `programs` has the builds of single programs.

mod programs;

use std::cell::Cell;
use std::fs;
use std::io::{BufRead, BufReader, Lines};
use std::process::{Child, ChildStderr, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use clap::ValueEnum;

use crate::lab::Lab;
use crate::measure::{Measurement, compare, measure};
use crate::package::Package;
use crate::table::{self, megabytes, ratio, time};

const REST: Duration = Duration::from_secs(5);

#[derive(clap::Args)]
pub struct Arguments {
    /// What to build [default: all]
    parts: Vec<Part>,
    /// The sizes of the packages
    #[arg(long, value_delimiter = ',', default_value = "20,200,2000")]
    modules: Vec<usize>,
    /// How many edits to watch the first package through
    #[arg(long, default_value_t = 1000)]
    edits: usize,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Part {
    /// Each workload in both profiles, beside `ocamlopt` on its twin
    Workloads,
    /// The larger examples, cold and after an edit
    Examples,
    /// A wide record and a long chain of functions, at two sizes
    Growth,
    /// Generated packages of many modules
    Packages,
}

type Clock = fn(&Measurement) -> f64;

struct Subject<'a> {
    lab: &'a Lab,
    package: Package,
    seed: Cell<usize>,
}

pub fn run(lab: &Lab, arguments: &Arguments) -> Result<()> {
    // The runtime and the prelude are compiled once for a user, so they are no part of any figure.
    lab.write("warm.cp", "1")?;
    measure(&mut lab.cpc(&["run", "warm.cp"]))?;

    let parts = if arguments.parts.is_empty() { Part::value_variants() } else { &arguments.parts };
    parts.iter().try_for_each(|part| match part {
        Part::Workloads => programs::workloads(lab),
        Part::Examples => programs::examples(lab),
        Part::Growth => programs::growth(lab),
        Part::Packages => packages(lab, arguments),
    })
}

fn packages(lab: &Lab, arguments: &Arguments) -> Result<()> {
    let mut subjects = Vec::new();
    table::header(&["Modules", "Cold build", "CPU time", "Peak memory of one process"]);
    for &modules in &arguments.modules {
        let subject =
            Subject { lab, package: Package::generate(lab, modules)?, seed: Cell::new(0) };
        let cold = subject.build()?;
        table::row(&[
            modules.to_string(),
            time(cold.wall),
            time(cold.cpu),
            megabytes(cold.peak_memory),
        ]);
        subjects.push(subject);
    }

    table::header(&[
        "Modules",
        "Time",
        "`cc hello.c`",
        "Nothing to do",
        "Body edit",
        "Body edit, watching",
    ]);
    for (modules, subject) in arguments.modules.iter().zip(&subjects) {
        let before = subject.score()?;
        let mut hello = || measure(&mut lab.build_c_hello()?);
        let mut edit_and_build = || subject.edit().and_then(|()| subject.build());
        let [c, idle, edit] =
            compare(lab.runs, [&mut hello, &mut || subject.build(), &mut edit_and_build])?;
        let mut watcher = Watcher::start(subject)?;
        let [c_beside_watcher, watched] =
            compare(lab.runs, [&mut hello, &mut || watcher.follow_edit()])?;
        ensure!(subject.score()? == before + subject.seed.get(), "the last edit was not built");
        let clocks: [(&str, Clock); 2] = [("wall", |it| it.wall), ("CPU", |it| it.cpu)];
        for (name, clock) in clocks {
            let cell = |it, c| format!("{} ({})", time(clock(it)), ratio(clock(it), clock(c)));
            let cells = [cell(&idle, &c), cell(&edit, &c), cell(&watched, &c_beside_watcher)];
            table::row(&[[modules.to_string(), name.to_owned(), time(clock(&c))], cells].concat());
        }
    }

    match subjects.first() {
        Some(subject) if arguments.edits > 0 => endure(subject, arguments.edits),
        _ => Ok(()),
    }
}

/// A watcher's memory as edits go by, and then its use of the processor at rest.
fn endure(subject: &Subject, edits: usize) -> Result<()> {
    let mut watcher = Watcher::start(subject)?;
    table::header(&["Edits", "Watcher's resident memory"]);
    for edit in 1..=edits {
        watcher.follow_edit()?;
        if edit == 10 || edit == 100 || edit == edits / 2 || edit == edits {
            table::row(&[edit.to_string(), megabytes(watcher.resident_bytes()?)]);
        }
    }
    std::thread::sleep(Duration::from_secs(1));
    let before = watcher.cpu_nanoseconds()?;
    std::thread::sleep(REST);
    let used = watcher.cpu_nanoseconds()?.saturating_sub(before);
    println!("\nCPU time in {} s at rest: {} µs", REST.as_secs(), used / 1000);
    Ok(())
}

impl Subject<'_> {
    fn build(&self) -> Result<Measurement> {
        measure(self.lab.cpc(&["build", "-q"]).current_dir(&self.package.root))
    }

    /// Saves, by rename, a body that has never been built.
    fn edit(&self) -> Result<()> {
        self.seed.set(self.seed.get() + 1);
        let feature = self.package.middle();
        let draft = self.lab.write("draft", self.package.text(feature, self.seed.get()))?;
        Ok(fs::rename(draft, self.package.path(feature))?)
    }

    fn score(&self) -> Result<usize> {
        let program = self.package.root.join("target/debug/generated");
        Ok(measure(&mut self.lab.command(program))?.stdout.trim().parse()?)
    }
}

struct Watcher<'a> {
    subject: &'a Subject<'a>,
    process: Child,
    messages: Lines<BufReader<ChildStderr>>,
}

impl<'a> Watcher<'a> {
    fn start(subject: &'a Subject) -> Result<Watcher<'a>> {
        let mut command = subject.lab.cpc(&["watch", "--message-format=json"]);
        let mut process =
            command.current_dir(&subject.package.root).stderr(Stdio::piped()).spawn()?;
        let messages = BufReader::new(process.stderr.take().context("it is piped")?).lines();
        let mut watcher = Watcher { subject, process, messages };
        watcher.await_build()?;
        Ok(watcher)
    }

    /// The time from saving to the new executable.
    fn follow_edit(&mut self) -> Result<Measurement> {
        let (cpu, start) = (self.cpu_with_children()?, Instant::now());
        self.subject.edit()?;
        self.await_build()?;
        let wall = start.elapsed().as_secs_f64();
        Ok(Measurement { wall, cpu: self.cpu_with_children()? - cpu, ..Measurement::default() })
    }

    fn await_build(&mut self) -> Result<()> {
        loop {
            let line = self.messages.next().context("the watcher ended")??;
            let message: serde_json::Value = serde_json::from_str(&line)?;
            if message["kind"] == "finished" {
                ensure!(message["success"] == true, "the build failed");
                return Ok(());
            }
        }
    }

    fn resident_bytes(&self) -> Result<u64> {
        let status = fs::read_to_string(format!("/proc/{}/status", self.process.id()))?;
        let line =
            status.lines().find_map(|line| line.strip_prefix("VmRSS:")).context("no VmRSS")?;
        Ok(line.trim_end_matches("kB").trim().parse::<u64>()? * 1024)
    }

    /// In seconds, to within a few hundredths.
    fn cpu_with_children(&self) -> Result<f64> {
        let stat = fs::read_to_string(format!("/proc/{}/stat", self.process.id()))?;
        let fields = stat.rsplit_once(')').context("no name")?.1.split_whitespace();
        let ticks: Result<u64, _> = fields.skip(11).take(4).map(str::parse::<u64>).sum();
        // SAFETY: the call has no preconditions.
        Ok(ticks? as f64 / unsafe { libc::sysconf(libc::_SC_CLK_TCK) } as f64)
    }

    /// Of the threads that are alive now.
    fn cpu_nanoseconds(&self) -> Result<u64> {
        let mut total = 0;
        for task in fs::read_dir(format!("/proc/{}/task", self.process.id()))? {
            let figures = fs::read_to_string(task?.path().join("schedstat"))?;
            total += figures.split(' ').next().unwrap_or_default().parse::<u64>()?;
        }
        Ok(total)
    }
}

impl Drop for Watcher<'_> {
    fn drop(&mut self) {
        self.process.kill().ok();
        self.process.wait().ok();
    }
}
