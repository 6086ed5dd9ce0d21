//! A sample of the conformance cases on other systems: the middle one of each folder that runs,
//! with the profiles taking turns, and a program that uses the standard library's C.

use std::fs;

use cpc::files::{Disk, Files};

use crate::cases::{Case, Mode, assert_all, runs};
use crate::support::{Sandbox, repository};

/// Each case, and whether it is built for release. The sandbox holds the last.
fn sample() -> (Vec<(Case, bool)>, Sandbox) {
    let folders = fs::read_dir(repository().join("driver/tests/conformance")).unwrap();
    let mut folders: Vec<_> = folders.map(|entry| entry.unwrap().path()).collect();
    folders.sort();
    let middles = folders.iter().filter_map(|folder| {
        let cases = Disk.modules_under(folder).into_iter().filter_map(Case::read);
        let mut cases: Vec<Case> = cases.filter(|case| runs(case) && !case.is_long()).collect();
        (!cases.is_empty()).then(|| cases.swap_remove(cases.len() / 2))
    });
    let modules =
        cpc_stdlib::FILES.iter().filter_map(|it| it.0.strip_prefix("src/")?.strip_suffix(".cp"));
    let imports: String = modules
        .filter(|it| !it.contains('/') && *it != "prelude")
        .map(|it| format!("import std.{it};\n"))
        .collect();
    let text = format!("--> \"É1.50\"\n{imports}string.toUpper \"é\" ++ string.fixed 2 1.5");
    let sandbox = Sandbox::with(&[("library.cp", &text)]);
    let mut sample: Vec<_> = middles.zip([false, true].into_iter().cycle()).collect();
    assert!(sample.len() > 10, "the cases were not found");
    sample.push((Case::read(sandbox.path("library.cp")).unwrap(), true));
    (sample, sandbox)
}

fn passes(toolchain: &'static [(&str, &str)], emulator: Option<&'static str>) {
    let (sample, _sandbox) = sample();
    assert_all(&sample, |(case, release)| {
        let fault = case.judge(Mode::on_machine(*release, toolchain, emulator)).err()?;
        Some(format!("{}: {fault}", case.path.display()))
    });
}

#[test]
#[ignore = "needs musl-gcc"]
fn the_sample_runs_with_musl() {
    passes(&[("CC", "musl-gcc"), ("LDFLAGS", "-static")], None);
}

#[test]
#[ignore = "needs aarch64-linux-gnu-gcc and qemu-aarch64"]
fn the_sample_runs_on_aarch64() {
    passes(&[("CC", "aarch64-linux-gnu-gcc"), ("LDFLAGS", "-static")], Some("qemu-aarch64"));
}

#[test]
#[ignore = "needs python-zig, from PyPI's ziglang"]
fn the_sample_links_for_macos() {
    const MACH_O_ARM64: [u8; 8] = [0xCF, 0xFA, 0xED, 0xFE, 0x0C, 0, 0, 1];
    let (sample, _sandbox) = sample();
    // Every third, counted from the one with the library, since zig is slow to start.
    assert_all(&Vec::from_iter(sample.iter().rev().step_by(3)), |(case, release)| {
        let mode =
            Mode::on_machine(*release, &[("CC", "python-zig cc -target aarch64-macos")], None);
        let output = Sandbox::with(&[]);
        let fault = case.build(mode, &output.path("program")).err().or_else(|| {
            let is_right = output.bytes("program").starts_with(&MACH_O_ARM64);
            (!is_right).then(|| "it is no executable for macOS".to_owned())
        })?;
        Some(format!("{}: {fault}", case.path.display()))
    });
}
