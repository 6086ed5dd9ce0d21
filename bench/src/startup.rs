//! What the smallest program costs: `cpc run` with the runtime cached, beside building a C hello
//! world, and its release executable beside C's.

use std::cell::Cell;

use anyhow::{Result, ensure};

use crate::lab::Lab;
use crate::measure::{compare, measure};
use crate::table::{self, ratio, time};

pub fn run(lab: &Lab) -> Result<()> {
    // Each run has a program that the cache has never seen, under a new name.
    let count = Cell::new(0);
    let run_new = |flags: &[&str]| {
        let number = count.replace(count.get() + 1);
        let name = format!("line{number}.cp");
        lab.write(&name, format!("\"hello \" ++ toString {number}\n"))?;
        let measured = measure(lab.cpc(&["run", &name]).args(flags))?;
        ensure!(measured.stdout == format!("hello {number}\n"), "{name} printed something else");
        Ok(measured)
    };
    let first = run_new(&[])?;
    let [hello, debug, release, again] = compare(
        lab.runs,
        [
            &mut || measure(&mut lab.build_c_hello()?),
            &mut || run_new(&[]),
            &mut || run_new(&["--release"]),
            &mut || measure(&mut lab.cpc(&["run", "line0.cp"])),
        ],
    )?;
    table::header(&["One-line program", "Wall time", "Ratio", "CPU time", "Ratio"]);
    for (name, it) in [
        ("`cc hello.c`", &hello),
        ("`cpc run`, a new program", &debug),
        ("`cpc run --release`, a new program", &release),
        ("`cpc run`, unchanged", &again),
        ("`cpc run`, empty cache", &first),
    ] {
        let (wall, cpu) = (ratio(it.wall, hello.wall), ratio(it.cpu, hello.cpu));
        table::row(&[name.into(), time(it.wall), wall, time(it.cpu), cpu]);
    }

    measure(&mut lab.cpc(&["build", "-q", "--release", "line0.cp"]))?;
    let start = |name: &str| measure(&mut lab.command(lab.path(name)));
    let [c, cp] = compare(lab.runs * 40, [&mut || start("hello"), &mut || start("line0")])?;
    table::header(&["Executable", "Start to exit", "Ratio", "Size"]);
    for (name, file, it) in [("C", "hello", &c), ("CP, release", "line0", &cp)] {
        let size = format!("{} KB", lab.path(file).metadata()?.len() / 1000);
        table::row(&[
            name.into(),
            format!("{:.2} ms", it.wall * 1e3),
            ratio(it.wall, c.wall),
            size,
        ]);
    }
    Ok(())
}
