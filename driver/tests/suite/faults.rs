//! After a kill, damage to the cache, a full disk or a race, the next build is right.

use std::fs;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use rustix::process::{Pid, Resource, Rlimit, Signal, kill_process, kill_process_group, setrlimit};

use crate::shapes::{PROGRAM, Work, shapes};
use crate::support::{self, Sandbox};

fn set_side(package: &Sandbox, side: usize) {
    package.write("src/unit.cp", format!("side = {side};\n"));
}

fn area(side: usize) -> String {
    format!("area {}\n", side * side)
}

#[track_caller]
fn assert_same_as_clean(package: &Sandbox) {
    let clean = package.checkout();
    clean.work(&["build"]);
    assert!(package.bytes(PROGRAM) == clean.bytes(PROGRAM), "a clean build differs");
}

#[test]
fn a_build_killed_at_any_moment() {
    let package = shapes();
    package.work(&["build"]);
    set_side(&package, 1);
    let start = Instant::now();
    package.work(&["build"]);
    let whole = start.elapsed();
    let mut random = fastrand::Rng::with_seed(1);
    for side in 2..16 {
        set_side(&package, side);
        let mut command = package.command(&["build"]);
        let mut build = command.process_group(0).stderr(Stdio::null()).spawn().unwrap();
        std::thread::sleep(whole.mul_f64(random.f64()));
        // Every other time the C compiler lives on, and runs beside the next build.
        let kill = if side % 2 == 0 { kill_process } else { kill_process_group };
        kill(Pid::from_child(&build), Signal::KILL).ok();
        build.wait().unwrap();
        assert!([area(side - 1), area(side)].contains(&package.output_of(PROGRAM)));
        package.work(&["build"]);
        assert_eq!(package.output_of(PROGRAM), area(side));
    }
    assert_same_as_clean(&package);
}

fn damage(path: &Path, random: &mut fastrand::Rng) {
    let mut bytes = fs::read(path).unwrap();
    let at = random.usize(..bytes.len().max(1));
    match random.u8(..5) {
        0 => return fs::remove_file(path).unwrap(),
        1 => bytes.clear(),
        2 => bytes.truncate(at),
        3 => bytes.iter_mut().skip(at).take(1).for_each(|byte| *byte ^= 1 << random.u8(..8)),
        _ => bytes.fill_with(|| random.u8(..)),
    }
    fs::write(path, bytes).unwrap();
}

fn damage_some(folder: &Path, share: f64, random: &mut fastrand::Rng) {
    for entry in cpc::files::walk(folder, usize::MAX).filter(|entry| entry.file_type().is_file()) {
        if random.f64() < share {
            damage(entry.path(), random);
        }
    }
}

#[test]
fn damage_in_the_target_folder() {
    let package = shapes();
    let mut random = fastrand::Rng::with_seed(2);
    for (arguments, program) in
        [(&["build"][..], PROGRAM), (&["build", "--release"], "target/release/shapes")]
    {
        package.work(arguments);
        let expected = package.bytes(program);
        for share in [1.0, 0.6, 0.4, 0.3] {
            damage_some(&package.path("target"), share, &mut random);
            package.work(arguments);
            assert!(package.bytes(program) == expected);
            assert_eq!(package.work(arguments), Work::default());
        }
    }
}

#[test]
fn damage_in_the_users_cache() {
    let sandbox = Sandbox::with(&[("a.cp", "println \"hello\"")]);
    let run = || {
        let mut command = sandbox.command(&["run", "a.cp"]);
        support::run(command.env("CPC_CACHE_DIR", "cache").env("CFLAGS", "-O0")).prints("hello\n")
    };
    run();
    damage_some(&sandbox.path("cache"), 1.0, &mut fastrand::Rng::with_seed(3));
    run();
}

#[test]
fn writes_that_fail_part_way() {
    let package = shapes();
    set_side(&package, 1);
    package.work(&["build"]);
    let size = package.bytes(PROGRAM).len() as u64;
    for (side, bytes) in (2..).zip([0, 40, 1500, size / 2]) {
        set_side(&package, side);
        let limit = Rlimit { current: Some(bytes), maximum: Some(bytes) };
        let mut command = package.command(&["build"]);
        // SAFETY: the closure makes one system call, and touches no memory.
        unsafe { command.pre_exec(move || Ok(setrlimit(Resource::Fsize, limit)?)) };
        let outcome = support::run(&mut command).exits_with(1).says("size limit");
        assert_eq!(outcome.stderr.lines().count(), 1, "{}", outcome.stderr);
        assert_eq!(package.output_of(PROGRAM), area(side - 1));
        package.work(&["build"]);
        assert_eq!(package.output_of(PROGRAM), area(side));
    }
    assert_same_as_clean(&package);
}

#[test]
#[ignore = "needs user namespaces"]
fn a_full_disk_in_a_namespace() {
    const SCRIPT: &str = r#"
        set -e
        mkdir target && mount -t tmpfs -o size=4m none target
        "$0" build -q
        side=2
        for spare in 0 8 24 64; do
            side=$((side + 1)) && echo "side = $side;" > src/unit.cp
            cat /dev/zero > target/filler 2> /dev/null || truncate -s "-${spare}K" target/filler
            if "$0" build -q; then exit 1; fi
            target/debug/shapes
            rm target/filler
            "$0" build -q
        done
        cp target/debug/shapes last
    "#;
    let package = shapes();
    let mut command = Command::new("unshare");
    command.args(["--map-root-user", "--mount", "sh", "-c", SCRIPT, support::CPC]);
    let outcome = support::run(support::isolate(&mut command).current_dir(package.root()));
    let outcome = outcome.prints(&[2, 3, 4, 5].map(area).concat());
    assert_eq!(outcome.stderr.lines().filter(|line| line.contains("the disk is full")).count(), 4);
    assert_eq!(outcome.stderr.lines().count(), 4, "{}", outcome.stderr);
    package.work(&["build"]);
    assert!(package.bytes(PROGRAM) == package.bytes("last"));
}

#[test]
fn builds_at_once() {
    let package = shapes();
    for side in 2..5 {
        set_side(&package, side);
        let calls = [&["run"][..], &["run"], &["run", "--release"], &["run", "src/main.cp"]];
        cpc::threads::map(calls.len(), &calls, |call| package.cpc(call).prints(&area(side)));
        assert_eq!(package.output_of(PROGRAM), area(side));
    }
    assert_same_as_clean(&package);
}
