//! Flags, exit statuses, outputs and one-line errors.

use std::fs;
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, Stdio};

use crate::shapes::{HOOKED_CC, MANIFEST, PROGRAM, shapes};
use crate::support::{self, Outcome, Sandbox};

#[track_caller]
fn assert_one_line(outcome: Outcome, expected: &str) {
    assert_eq!(outcome.exits_with(1).stderr, format!("error: {expected}\n"));
}

#[test]
fn a_wrong_call_exits_with_2() {
    let sandbox = Sandbox::with(&[]);
    sandbox.cpc(&["bulid"]).exits_with(2);
    sandbox.cpc(&["check", "-j", "0"]).exits_with(2);
    sandbox.cpc(&["check", "-q", "-v"]).exits_with(2);
    sandbox.cpc(&["watch", "bulid", "a.cp"]).exits_with(2);
}

#[test]
fn faults_of_the_surroundings_get_a_cause_and_a_cure() {
    let sandbox = Sandbox::with(&[("a.cp", "1"), ("file", "")]);
    let with = |name, value| support::run(sandbox.command(&["run", "a.cp"]).env(name, value));
    let cases = [
        (
            sandbox.cpc(&["run", "b.cp"]),
            "cannot read `b.cp`: there is no such file or folder; check the path",
        ),
        (
            sandbox.cpc(&["run", "a"]),
            "cannot read `a`: there is no such file or folder; did you mean `a.cp`?",
        ),
        (
            sandbox.cpc(&["run", "/dev/zero"]),
            "cannot read `/dev/zero`: it is a device or a pipe; save the program in a file, or pipe it to `cpc repl`",
        ),
        (
            sandbox.cpc(&["build"]),
            "there is no cp.toml in this folder or above it; name a .cp file, or start a package with `cpc new NAME`",
        ),
        (
            sandbox.cpc(&["build", "a.cp", "-o", "nowhere/a"]),
            "cannot write `nowhere/a`: its folder does not exist; create the folder, or choose another path",
        ),
        (
            with("CC", "no-such-cc -O1"),
            "cannot find the C compiler `no-such-cc`; install gcc or clang, or set CC to a C compiler",
        ),
        (
            with("CPC_CACHE_DIR", "file/cache"),
            "cannot create `file/cache`: a part of the path is not a folder; set CPC_CACHE_DIR to a folder that you can write",
        ),
    ];
    for (outcome, expected) in cases {
        assert_one_line(outcome, expected);
    }
}

#[test]
fn checking_needs_neither_a_c_compiler_nor_a_cache() {
    let sandbox = Sandbox::with(&[("a.cp", "1"), ("file", "")]);
    let mut command = sandbox.command(&["check", "a.cp"]);
    support::run(command.env("CC", "no-such-cc").env("CPC_CACHE_DIR", "file/cache")).succeeds();
}

#[test]
fn a_lone_file_leaves_only_the_executable() {
    let sandbox = Sandbox::with(&[
        ("it's \"é\" ??/ -a b.cp", "import b;\nb.x"),
        ("it's \"é\" ??/b.cp", "x = 1;"),
    ]);
    let path = "it's \"é\" ??/ -a b.cp";
    assert_eq!(sandbox.cpc(&["run", path]).prints("1\n").stderr, "");
    assert_eq!(sandbox.listing("."), ["it's \"é\" ??"]);
    sandbox.cpc(&["build", path]).prints("").says("Built ./ -a b");
    assert_eq!(sandbox.listing("."), [" -a b", "it's \"é\" ??"]);
    assert_eq!(sandbox.listing("it's \"é\" ??"), [" -a b.cp", "b.cp"]);
    assert_eq!(sandbox.output_of(" -a b"), "1\n");
}

#[test]
fn no_source_file_is_overwritten() {
    let sandbox =
        Sandbox::with(&[("a.cp", "1"), ("script", "2"), ("b.c", "int b;"), ("a/keep", "")]);
    std::os::unix::fs::symlink("a.cp", sandbox.path("link")).unwrap();
    for output in ["a.cp", "./a/../a.cp", "link", "b.c", "cp.toml"] {
        sandbox.cpc(&["build", "a.cp", "-o", output]).exits_with(1).says("a source file");
    }
    sandbox
        .cpc(&["build", "a.cp", "--emit", "c", "-o", "a.cp"])
        .exits_with(1)
        .says("a source file");
    sandbox.cpc(&["build", "script"]).exits_with(1).says("a source file");
    sandbox.cpc(&["build", "a.cp"]).exits_with(1).says("a folder");
    assert_eq!(["a.cp", "script", "b.c"].map(|it| sandbox.read(it)), ["1", "2", "int b;"]);
}

#[test]
fn an_output_that_is_a_pipe_is_written_to() {
    let sandbox = Sandbox::with(&[("a.cp", "1")]);
    support::run(Command::new("mkfifo").arg(sandbox.path("pipe"))).succeeds();
    let pipe = sandbox.path("pipe");
    let reader = std::thread::spawn(|| fs::read(pipe).unwrap());
    sandbox.cpc(&["build", "a.cp", "-o", "pipe"]).succeeds();
    sandbox.cpc(&["build", "a.cp"]).succeeds();
    assert!(!sandbox.path("pipe").is_file());
    assert!(reader.join().unwrap() == sandbox.bytes("a"));
}

#[test]
fn run_passes_on_input_arguments_and_status() {
    let program = "import std.process;\n\
                   foreign \"getchar\" next : () -> Int;\n\
                   println (toString process.arguments) >> process.exit (next () % 256)";
    let sandbox = Sandbox::with(&[("a.cp", program)]);
    let mut command = sandbox.command(&["run", "a.cp", "--", "-v", "b c"]);
    let outcome = support::run_with_input(&mut command, b"*").exits_with(42);
    assert_eq!(outcome.stdout, "[\"-v\"; \"b c\"]\n");
}

#[test]
fn run_passes_on_signals() {
    let program = "loop (n : Int) : () = println \"again\" >> loop n;\nloop 0";
    let sandbox = Sandbox::with(&[("a.cp", program)]);
    let mut child = sandbox.command(&["run", "a.cp"]).stdout(Stdio::piped()).spawn().unwrap();
    std::io::Read::read_exact(child.stdout.as_mut().unwrap(), &mut [0]).unwrap();
    let term = rustix::process::Signal::TERM;
    rustix::process::kill_process(rustix::process::Pid::from_child(&child), term).unwrap();
    assert_eq!(child.wait().unwrap().signal(), Some(term.as_raw()));
}

#[test]
fn each_form_can_be_emitted() {
    let package = shapes();
    for form in ["core", "fco"] {
        let text = package.cpc(&["build", "--emit", form]).succeeds().stdout;
        assert!(text.contains("shapes.main") && text.contains("\"area "), "{text}");
    }
    assert!(!package.path(PROGRAM).exists());
}

#[test]
fn a_one_line_release_executable_is_small() {
    let sandbox = Sandbox::with(&[("a.cp", "println \"hello\"")]);
    sandbox.cpc(&["build", "a.cp", "--release"]).succeeds();
    assert_eq!(sandbox.output_of("a"), "hello\n");
    assert!(sandbox.bytes("a").len() < 200_000);
}

#[test]
fn a_library_is_checked_and_cannot_be_run() {
    let package = Sandbox::with(&[("cp.toml", MANIFEST), ("src/shapes.cp", "x = 1;")]);
    package.cpc(&["build"]).succeeds().says("a library");
    package.cpc(&["run"]).exits_with(1).says("src/main.cp");
    package.write("src/shapes.cp", "x = y;");
    package.cpc(&["build"]).exits_with(1).says("src/shapes.cp:1:5");
}

#[test]
fn clean_removes_products_and_nothing_else() {
    let package = shapes();
    let in_src = |arguments: &[&str]| {
        let mut command = package.command(arguments);
        support::run(
            command.current_dir(package.path("src")).env("CPC_CACHE_DIR", package.path("cache")),
        )
    };
    package.write("cache/mine", "");
    in_src(&["check"]).succeeds();
    assert!(package.path("target").exists());
    assert_eq!(package.listing("cache"), ["mine", "store-1"]);
    in_src(&["clean"]).succeeds();
    in_src(&["clean"]).succeeds();
    in_src(&["clean", "--cache"]).succeeds();
    assert!(!package.path("target").exists());
    assert_eq!(package.listing("cache"), ["mine"]);
    assert_eq!(package.listing("src").len(), 4);
}

#[test]
fn messages_take_the_chosen_form() {
    let sandbox = Sandbox::with(&[("a.cp", "x = 1;\r\n-- \x1b[2J\r\ny = nothing; -- \x1b[2J\r\n")]);
    let human = sandbox.cpc(&["check", "a.cp"]).exits_with(1);
    human.says("a.cp:3:5").says("y = nothing; -- ?[2J").does_not_say("\x1b");
    sandbox.cpc(&["check", "a.cp", "--color=always"]).says("\x1b[");
    let short = sandbox.cpc(&["check", "a.cp", "--message-format=short"]).stderr;
    assert!(short.starts_with("a.cp:3:5: error[E") && short.lines().count() == 1, "{short}");

    sandbox.write("long.cp", format!("[{}nothing]", "1; ".repeat(5000)));
    assert!(sandbox.cpc(&["check", "long.cp"]).says("long.cp:1:15002").stderr.len() < 1000);
}

#[test]
#[ignore = "needs script, from util-linux"]
fn a_slow_build_shows_a_bar_on_a_terminal() {
    let package = shapes();
    let mut command = Command::new("script");
    command
        .args(["-qec", r#"stty cols 80; "$CPC" build"#, "/dev/null"])
        .current_dir(package.root());
    support::isolate(&mut command)
        .env("CPC", support::CPC)
        .env("TERM", "xterm")
        .env("CC", HOOKED_CC);
    command.env("AFTER_CC", r#"case "$*" in *shapes_unit*) sleep 1.5;; esac"#);
    let screen = support::run(&mut command).succeeds().stdout;
    assert!(screen.contains("Compiling [") && screen.contains("Built\x1b[0m"), "{screen:?}");
}
