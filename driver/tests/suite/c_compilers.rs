//! Building through `CC`: other compilers, compiler caches and other machines.

use std::fs;
use std::net::{Ipv4Addr, TcpListener, TcpStream};
use std::process::{Child, Command};
use std::time::Duration;

use crate::shapes::{HOOKED_CC, MANIFEST, PROGRAM, Work, shapes};
use crate::support::{self, Sandbox, repository};

const STRICT: &str = "-O0 -std=c99 -Wall -Wextra -Werror";

/// The package of shapes, with its side from C.
fn shapes_with_c() -> Sandbox {
    let package = shapes();
    package.write("cp.toml", format!("{MANIFEST}[c]\nsources = [\"c/side.c\"]\n"));
    package.write("c/side.c", "#include \"cp.h\"\nint64_t twice(int64_t n) { return 2 * n; }\n");
    package.write("src/unit.cp", "pure foreign \"twice\" twice : Int -> Int;\nside = twice 1;\n");
    package
}

#[test]
fn no_product_holds_a_path_of_the_machine() {
    let package = shapes_with_c();
    package.work(&["build"]);
    let emitted = package.cpc(&["build", "--emit", "c"]).succeeds().stdout;
    for text in [String::from_utf8_lossy(&package.bytes(PROGRAM)).into_owned(), emitted] {
        assert!(text.contains("src/square.cp"));
        for path in [package.root(), &support::shared_cache()] {
            assert!(!text.contains(path.to_str().unwrap()), "{} is in a product", path.display());
        }
    }
}

fn builds_the_programs_without_warnings(compiler: &str) {
    let programs = repository().join("driver/tests/conformance/programs");
    for name in ["codec-pipeline", "handbook", "interpreter-with-checker", "logic-circuits"] {
        let expected = fs::read_to_string(programs.join(name).with_extension("out")).unwrap();
        for profile in [None, Some("--release")] {
            let mut command = support::cpc();
            command.arg("run").arg(programs.join(name).with_extension("cp")).args(profile);
            let cflags = if profile.is_some() { STRICT.trim_start_matches("-O0 ") } else { STRICT };
            support::run(command.env("CC", compiler).env("CFLAGS", cflags)).prints(&expected);
        }
    }
}

#[test]
#[ignore = "needs gcc"]
fn gcc() {
    builds_the_programs_without_warnings("gcc");
}

#[test]
#[ignore = "needs clang"]
fn clang() {
    builds_the_programs_without_warnings("clang");
    let package = shapes_with_c();
    support::run(package.command(&["run"]).env("CC", "clang").env("CFLAGS", STRICT))
        .prints("area 4\n");
}

#[test]
#[ignore = "needs ccache"]
fn a_second_checkout_is_all_hits_in_ccache() {
    let shared = Sandbox::with(&[]);
    let ccache = |argument| {
        support::run(Command::new("ccache").arg(argument).env("CCACHE_DIR", shared.root()))
            .succeeds()
    };
    let count = |names: &[&str]| -> usize {
        let statistics = ccache("--print-stats").stdout;
        let pairs = statistics.lines().filter_map(|line| line.split_once('\t'));
        pairs.filter(|it| names.contains(&it.0)).map(|it| it.1.parse::<usize>().unwrap()).sum()
    };
    // Each checkout has a user's cache of its own too, as on another machine.
    let build = |package: &Sandbox| {
        let mut command = package.command(&["build"]);
        command.env("CC", "ccache cc").env("CCACHE_DIR", shared.root()).env("CFLAGS", "-O0");
        Work::of(command.env("CPC_CACHE_DIR", package.path("cache"))).commands - 1
    };
    let (first, second) = (shapes_with_c(), shapes_with_c());
    let compilations = build(&first);
    assert_eq!(count(&["cache_miss"]), compilations);
    ccache("--zero-stats");
    assert_eq!(build(&second), compilations);
    assert_eq!(count(&["direct_cache_hit", "preprocessed_cache_hit"]), compilations);
    assert_eq!(count(&["cache_miss"]), 0);
    assert!(first.bytes(PROGRAM) == second.bytes(PROGRAM));
    assert_eq!(second.output_of(PROGRAM), "area 4\n");
}

struct Server(Child);

impl Drop for Server {
    fn drop(&mut self) {
        let pid = rustix::process::Pid::from_child(&self.0);
        rustix::process::kill_process_group(pid, rustix::process::Signal::TERM).ok();
        self.0.wait().ok();
    }
}

#[test]
#[ignore = "needs distcc"]
fn distccd_on_loopback_compiles_every_unit() {
    let package = shapes_with_c();
    let address = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).unwrap().local_addr().unwrap();
    let mut daemon = Command::new("distccd");
    daemon.args(["--daemon", "--no-detach", "--log-stderr", "--log-level=info", "--jobs=2"]);
    daemon.args(["--listen=127.0.0.1", "--allow=127.0.0.1", &format!("--port={}", address.port())]);
    daemon.stderr(fs::File::create(package.path("log")).unwrap());
    let mut server =
        Server(std::os::unix::process::CommandExt::process_group(&mut daemon, 0).spawn().unwrap());
    while TcpStream::connect(address).is_err() {
        assert!(server.0.try_wait().unwrap().is_none(), "{}", package.read("log"));
        std::thread::sleep(Duration::from_millis(20));
    }

    let mut command = package.command(&["build"]);
    command
        .env("CC", "distcc gcc")
        .env("CFLAGS", "-O0")
        .env("CPC_CACHE_DIR", package.path("cache"));
    command.env("DISTCC_HOSTS", address.to_string()).env("DISTCC_FALLBACK", "0");
    let compilations = Work::of(command.env("DISTCC_DIR", package.root())).commands - 1;
    assert_eq!(package.output_of(PROGRAM), "area 4\n");
    // The server logs a job after it has answered.
    support::eventually("the server's log", || {
        package.read("log").matches("COMPILE_OK").count() == compilations
    });
}

#[test]
#[cfg(target_os = "linux")]
fn a_program_for_another_machine_is_not_run() {
    // After the link, the header is made to name a machine that does not exist.
    let hook = r#"for word; do case $word in */program)
        printf '\377' | dd of="$word" bs=1 seek=19 conv=notrunc 2> /dev/null;; esac; done"#;
    let package = shapes();
    let outcome =
        support::run(package.command(&["run"]).env("CC", HOOKED_CC).env("AFTER_CC", hook));
    outcome.exits_with(1).says("another kind of machine");
}
