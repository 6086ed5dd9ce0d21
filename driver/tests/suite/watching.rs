//! `cpc watch`, driven by changes to files and followed through its JSON messages.

use std::fs;
use std::io::{BufRead, BufReader, Read};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use rustix::process::{Pid, Signal, kill_process};
use serde_json::Value;

use crate::shapes::{HOOKED_CC, MANIFEST, PROGRAM, shapes};
use crate::support::{self, PATIENCE, Sandbox, eventually};

struct Watcher {
    process: Child,
    messages: Receiver<String>,
    output: Receiver<String>,
}

fn lines_of(stream: impl Read + Send + 'static) -> Receiver<String> {
    let (sender, lines) = mpsc::channel();
    std::thread::spawn(move || {
        BufReader::new(stream).lines().try_for_each(|it| sender.send(it.unwrap()))
    });
    lines
}

impl Watcher {
    fn start(sandbox: &Sandbox, arguments: &[&str]) -> Watcher {
        Watcher::spawn(sandbox.command(&["watch", "--message-format=json"]).args(arguments))
    }

    fn spawn(command: &mut Command) -> Watcher {
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut process = command.spawn().unwrap();
        let messages = lines_of(process.stderr.take().unwrap());
        Watcher { output: lines_of(process.stdout.take().unwrap()), process, messages }
    }

    /// The messages up to the end of the next round.
    #[track_caller]
    fn round(&self) -> Vec<Value> {
        let mut messages: Vec<Value> = Vec::new();
        while messages.last().is_none_or(|it| it["kind"] != "finished") {
            let line = self.messages.recv_timeout(PATIENCE).expect("no round came");
            eprintln!("{line}");
            messages.push(serde_json::from_str(&line).expect(&line));
        }
        messages
    }

    /// A change in several steps may be seen half done, so any number of rounds may come first.
    #[track_caller]
    fn until(&self, is_awaited: impl Fn(bool, &str) -> bool) {
        loop {
            let round = self.round();
            if is_awaited(round.last().unwrap()["success"] == true, &Value::from(round).to_string())
            {
                return;
            }
        }
    }

    #[track_caller]
    fn builds(&self, sandbox: &Sandbox, program: &str, output: &str) {
        self.until(|success, _| success && sandbox.output_of(program) == output);
    }

    #[track_caller]
    fn fails_with(&self, text: &str) {
        self.until(|success, said| !success && said.contains(text));
    }

    fn interrupt(&mut self) {
        kill_process(Pid::from_child(&self.process), Signal::INT).unwrap();
        assert_eq!(self.process.wait().unwrap().signal(), Some(Signal::INT.as_raw()));
    }
}

impl Drop for Watcher {
    fn drop(&mut self) {
        self.process.kill().ok();
        self.process.wait().ok();
    }
}

/// As editors save: into a new file, which then takes the old one's place.
fn save(sandbox: &Sandbox, path: &str, text: &str) {
    sandbox.write(&format!("{path}.tmp"), text);
    rename(sandbox, &format!("{path}.tmp"), path);
}

fn rename(sandbox: &Sandbox, from: &str, to: &str) {
    fs::rename(sandbox.path(from), sandbox.path(to)).unwrap();
}

fn follows_every_kind_of_change(arguments: &[&str]) {
    let package = shapes();
    let watcher = Watcher::start(&package, arguments);
    let builds = |output| watcher.builds(&package, PROGRAM, output);
    builds("area 4\n");
    save(&package, "src/unit.cp", "side = 3;");
    builds("area 9\n");
    package.write("src/unit.cp", "side = 3 +;");
    watcher.fails_with("src/unit.cp");
    package.write("src/unit.cp", "import far.away.size;\nside = size.value;");
    watcher.fails_with("E0501");
    package.write("src/far/away/size.cp", "value = 4;");
    builds("area 16\n");
    rename(&package, "src/far", "far");
    watcher.fails_with("E0501");
    package.write("far/away/size.cp", "value = 5;");
    rename(&package, "far", "src/far");
    builds("area 25\n");

    // As a checkout of another branch does it.
    let files = ["main", "square", "label"].map(|it| format!("src/{it}.cp"));
    let files = files.map(|path| (package.read(&path), path));
    fs::remove_dir_all(package.path("src")).unwrap();
    files.iter().for_each(|(text, path)| package.write(path, text));
    package.write("src/unit.cp", "side = 6;");
    builds("area 36\n");
    package.write("src/unit.cp", "side = 7;");
    builds("area 49\n");
}

#[test]
fn follows_events() {
    follows_every_kind_of_change(&[]);
}

#[test]
fn follows_by_polling() {
    follows_every_kind_of_change(&["build", "--poll"]);
}

#[test]
fn follows_manifests_dependencies_and_c() {
    let package = shapes();
    let watcher = Watcher::start(&package, &[]);
    watcher.builds(&package, PROGRAM, "area 4\n");
    save(&package, "cp.toml", "[package");
    watcher.fails_with("cp.toml");
    save(
        &package,
        "cp.toml",
        &format!("{MANIFEST}[dependencies]\nunit = {{ path = \"vendor/unit\" }}\n"),
    );
    watcher.fails_with("vendor/unit");

    fs::remove_file(package.path("src/unit.cp")).unwrap();
    package.write("vendor/unit/src/unit.cp", "foreign \"side\" get : Int -> Int;\nside = get 0;");
    package
        .write("vendor/unit/side.c", "#include \"side.h\"\nlong side(long n) { return n + SIDE; }");
    package.write(
        "vendor/unit/cp.toml",
        MANIFEST.replace("shapes", "unit") + "[c]\nsources = [\"side.c\"]",
    );
    watcher.fails_with("side.h");
    package.write("vendor/unit/side.h", "#define SIDE 3");
    watcher.builds(&package, PROGRAM, "area 9\n");
    save(&package, "vendor/unit/side.h", "#define SIDE oops");
    watcher.fails_with("oops");
    save(&package, "vendor/unit/side.h", "#define SIDE 4");
    watcher.builds(&package, PROGRAM, "area 16\n");
}

#[test]
fn check_sees_new_files_and_nothing_else() {
    let package = shapes();
    let watcher = Watcher::start(&package, &["check"]);
    watcher.round();
    for noise in
        ["src/.unit.cp.swp", "src/unit.cp~", "src/.#unit.cp", "src/4913", "target/x.cp", "notes"]
    {
        package.write(noise, "not CP");
    }
    save(&package, "src/unit.cp", &package.read("src/unit.cp"));
    std::thread::sleep(Duration::from_millis(200));
    save(&package, "src/new/unused.cp", "x = nothing;");
    let round = watcher.round();
    let checked: Vec<_> = round.iter().filter_map(|it| it["module"].as_str()).collect();
    assert_eq!(checked, ["shapes.new.unused"]);
    fs::remove_dir_all(package.path("src/new")).unwrap();
    watcher.until(|success, _| success);
}

#[test]
fn a_lone_file_with_its_imports() {
    let sandbox = Sandbox::with(&[("a.cp", "import lib.b;\nb.x"), ("lib/b.cp", "x = 1;")]);
    let watcher = Watcher::start(&sandbox, &["a.cp"]);
    watcher.builds(&sandbox, "a", "1\n");
    save(&sandbox, "lib/b.cp", "x = 2;");
    watcher.builds(&sandbox, "a", "2\n");
    fs::remove_file(sandbox.path("a.cp")).unwrap();
    watcher.fails_with("a.cp");
    save(&sandbox, "a.cp", "3");
    watcher.builds(&sandbox, "a", "3\n");
}

#[test]
fn an_edit_during_a_build_is_built_next() {
    let package = shapes();
    let mut command = package.command(&["watch", "--message-format=json"]);
    command.env("CC", HOOKED_CC).env("ROOT", package.root());
    command.env(
        "AFTER_CC",
        r#"case "$*" in *shapes_unit*) echo 'side = 3;' > "$ROOT/src/unit.cp";; esac"#,
    );
    Watcher::spawn(&mut command).builds(&package, PROGRAM, "area 9\n");
}

#[test]
fn tests_run_again() {
    let package = shapes();
    package.write("tests/area.cp", "--> 4\nimport square;\nsquare.area");
    let watcher = Watcher::start(&package, &["test"]);
    watcher.until(|success, _| success);
    save(&package, "src/unit.cp", "side = 3;");
    watcher.fails_with("tests/area.cp");
    save(&package, "tests/area.cp", "--| Output\nimport square;\nsquare.area");
    watcher.fails_with("tests/area.cp");
    save(&package, "tests/area.out", "9\n");
    watcher.until(|success, _| success);
    save(&package, "tests/new.cp", "--> 1\n2");
    watcher.fails_with("tests/new.cp");
}

#[test]
fn a_folder_of_lone_tests() {
    let sandbox = Sandbox::with(&[("cases/a.cp", "--> 1\n1")]);
    let watcher = Watcher::start(&sandbox, &["test", "cases"]);
    watcher.until(|success, _| success);
    save(&sandbox, "cases/b.cp", "--> 1\n2");
    watcher.fails_with("cases/b.cp");
}

#[test]
#[cfg(target_os = "linux")]
fn run_stops_the_old_program_and_leaves_no_child() {
    // It ignores the polite signal, and starts a child of its own.
    const LINGER: &str = "#include <signal.h>\n#include <stdio.h>\n#include <unistd.h>\n\
        long linger(long n) { signal(SIGTERM, SIG_IGN); int child = fork();\n\
        if (child) printf(\"%d %d %ld\\n\", getpid(), child, n); fflush(stdout); sleep(600); return 0; }";
    let program = |n| format!("foreign \"linger\" linger : Int -> Int;\nlinger {n}");
    let manifest = format!("{MANIFEST}[c]\nsources = [\"linger.c\"]\n");
    let package = Sandbox::with(&[
        ("cp.toml", &manifest),
        ("linger.c", LINGER),
        ("src/main.cp", &program(1)),
    ]);
    let mut watcher = Watcher::start(&package, &["run"]);
    let processes_of = |watcher: &Watcher, version: &str| {
        let line = watcher.output.recv_timeout(PATIENCE).unwrap();
        let pids: Vec<String> =
            line.strip_suffix(version).unwrap().split(' ').map(String::from).collect();
        assert!(pids.iter().all(|pid| support::is_alive(pid)));
        pids
    };
    let first = processes_of(&watcher, " 1");
    save(&package, "src/main.cp", &program(2));
    let second = processes_of(&watcher, " 2");
    assert!(!first.iter().any(|pid| support::is_alive(pid)));
    watcher.interrupt();
    assert!(!second.iter().any(|pid| support::is_alive(pid)));
}

#[test]
#[cfg(target_os = "linux")]
fn an_interrupt_stops_the_c_compiler() {
    let package = shapes();
    let mut command = package.command(&["watch"]);
    command.env("CC", HOOKED_CC).env("ROOT", package.root());
    command.env(
        "AFTER_CC",
        r#"case "$*" in *shapes_unit*) echo $$ > "$ROOT/pid"; exec sleep 600;; esac"#,
    );
    let mut watcher = Watcher::spawn(&mut command);
    eventually("the compiler", || {
        fs::read_to_string(package.path("pid")).is_ok_and(|it| it.ends_with('\n'))
    });
    watcher.interrupt();
    assert!(!support::is_alive(&package.read("pid")));
}

#[test]
#[ignore = "needs user namespaces"]
fn an_exhausted_watch_limit_falls_back_to_polling_in_a_namespace() {
    // The limit is that of the new namespace alone.
    let script = r#"echo 1 > /proc/sys/user/max_inotify_watches && exec "$0" watch check --message-format=json"#;
    let package = shapes();
    let mut command = Command::new("unshare");
    command.args(["--map-root-user", "sh", "-c", script, support::CPC]).current_dir(package.root());
    let watcher = Watcher::spawn(support::isolate(&mut command));
    while !watcher.messages.recv_timeout(PATIENCE).unwrap().contains("found by polling") {}
    save(&package, "src/unit.cp", "side = nothing;");
    watcher.fails_with("nothing");
}

#[test]
fn follows_the_inputs_of_the_c_compiler_and_the_linker() {
    let package = crate::c_inputs::package("sources = [\"c/add.c\"]\nlibraries = [\"level\"]");
    package.write("src/main.cp", "foreign \"add\" add : () -> Int;\nadd ()");
    package.write(
        "c/add.c",
        "#include \"n.h\"\nlong level(void);\nlong add(void) { return N + level(); }",
    );
    package.write("flags", "'");
    let mut command = package.command(&["watch", "--message-format=json"]);
    let watcher = Watcher::spawn(command.env("CFLAGS", "@flags").env("LDFLAGS", "-Lfirst -Llibs"));
    watcher.fails_with("unfinished quotation");
    save(&package, "flags", "-O0 -Ifar/away");
    watcher.fails_with("n.h");
    package.write("far/away/n.h", "#define N 10");
    watcher.fails_with("the C library `level`");
    for (folder, level) in [("libs", 1), ("libs", 2), ("first", 3)] {
        package.archive_level(folder, level);
        watcher.builds(&package, PROGRAM, &format!("1{level}\n"));
    }
    save(&package, "c/n.h", "#define N 20");
    watcher.builds(&package, PROGRAM, "23\n");
}

#[test]
fn follows_links_and_replaced_folders() {
    let sandbox = Sandbox::with(&[("shared/word.cp", "text = \"a\";")]);
    let link = |target: &str, name: &str| {
        std::os::unix::fs::symlink(target, sandbox.path("new-link")).unwrap();
        rename(&sandbox, "new-link", name);
    };
    for n in 1..3 {
        sandbox.write(&format!("edition{n}/unit/cp.toml"), MANIFEST.replace("shapes", "unit"));
        sandbox.write(&format!("edition{n}/unit/src/unit.cp"), format!("side = {n};"));
        let manifest =
            format!("{MANIFEST}[dependencies]\nunit = {{ path = \"../../chosen/unit\" }}");
        sandbox.write(&format!("above{n}/app/cp.toml"), manifest);
        let main = format!("import unit; import word; \"{n}\" ++ word.text ++ toString unit.side");
        sandbox.write(&format!("above{n}/app/src/main.cp"), main);
        link("../../../middle.cp", &format!("above{n}/app/src/word.cp"));
    }
    link("shared/word.cp", "middle.cp");
    link("edition1", "chosen");
    let mut command = sandbox.command(&["watch", "--message-format=json", "-o"]);
    let watcher =
        Watcher::spawn(command.arg(sandbox.path("out")).current_dir(sandbox.path("above1/app")));
    let builds = |output| watcher.builds(&sandbox, "out", output);
    builds("1a1\n");
    link("edition2", "chosen");
    builds("1a2\n");
    fs::remove_dir_all(sandbox.path("shared")).unwrap();
    watcher.fails_with("E0501");
    sandbox.write("shared/word.cp", "text = \"b\";");
    builds("1b2\n");
    rename(&sandbox, "above1", "old");
    rename(&sandbox, "above2", "above1");
    builds("2b2\n");
    sandbox.write("first-name", "text = \"c\";");
    fs::hard_link(sandbox.path("first-name"), sandbox.path("shared/hard.cp")).unwrap();
    link("shared/hard.cp", "middle.cp");
    builds("2c2\n");
    sandbox.write("first-name", "text = \"d\";");
    builds("2d2\n");
}
