//! Compiled programs among closed and non-blocking streams, locales, memory limits and odd names.

use std::io::Read;
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
use std::process::Command;

use crate::stdlib::with_imports;
use crate::support::{Outcome, Sandbox, run, run_with_input};

/// A sandbox in which the program has been built as `main`.
fn built(source: &str) -> Sandbox {
    let sandbox = Sandbox::with(&[("main.cp", &with_imports(source))]);
    sandbox.cpc(&["build", "main.cp", "-o", "main"]).succeeds();
    sandbox
}

/// The same for a package with a C file.
fn built_with_c(source: &str, c: &str) -> Sandbox {
    let manifest = "[package]\nname = \"app\"\nversion = \"0.1.0\"\n[c]\nsources = [\"a.c\"]\n";
    let source = with_imports(source);
    let sandbox = Sandbox::with(&[("cp.toml", manifest), ("src/main.cp", &source), ("a.c", c)]);
    sandbox.cpc(&["build", "-o", "main"]).succeeds();
    sandbox
}

fn shell(sandbox: &Sandbox, script: &str) -> Outcome {
    run(Command::new("sh").current_dir(sandbox.root()).args(["-c", script]))
}

#[test]
fn a_closed_stream_never_becomes_a_file_of_the_program() {
    let sandbox = built(
        r#"
        let use (file: io.Writer) =
          io.writeLine "entry" file >> println "chatter" >> io.writeLine "grumble" io.stderr >>
          io.closeWriter file
        in
        if #process.arguments == 0 then ignore (result.andThen use (fs.openWriter "ledger"))
        else let file = fs.openReader "main.cp" in print (io.readAll io.stdin) >> ignore file"#,
    );
    shell(&sandbox, "./main >&-").exits_with(1).says("cannot write to standard output");
    assert_eq!(sandbox.read("ledger"), "entry\n");
    shell(&sandbox, "./main 2>&-").prints("chatter\n");
    assert_eq!(sandbox.read("ledger"), "entry\n");
    shell(&sandbox, "./main <&- >&- 2>&-").exits_with(1);
    assert_eq!(sandbox.read("ledger"), "entry\n");
    let outcome = shell(&sandbox, "./main read <&-").exits_with(1);
    assert_eq!(outcome.says("cannot read standard input").stdout, "");
}

/// Both streams are one socket, which is full long before the program ends and is made
/// non-blocking only once it has started.
#[test]
fn output_waits_for_a_full_non_blocking_stream() {
    let sandbox = built_with_c(
        r#"
        foreign "shout" shout : () -> ();
        let long = string.repeat 300000 "x" in
        array.forEach (\n -> println (toString n)) (array.range 0 100000) >> println long >>
        shout () >> io.writeLine long io.stderr >> debug.trace long () >> print long >> error long"#,
        "#include <stdio.h>\nvoid shout(void) { puts(\"from C\"); }\n",
    );
    let (mut near, far) = UnixStream::pair().unwrap();
    let stream = || OwnedFd::from(far.try_clone().unwrap());
    let mut child =
        Command::new(sandbox.path("main")).stdout(stream()).stderr(stream()).spawn().unwrap();
    let mut output = vec![0];
    near.read_exact(&mut output).unwrap();
    far.set_nonblocking(true).unwrap();
    drop(far);
    let mut block = [0; 64];
    while let size @ 1.. = near.read(&mut block).unwrap() {
        output.extend(&block[..size]);
    }
    assert_eq!(child.wait().unwrap().code(), Some(1));
    let (numbers, long) =
        ((0..100_000).map(|n| format!("{n}\n")).collect::<String>(), "x".repeat(300_000));
    let expected = format!("{numbers}{long}\nfrom C\n{long}\n{long}\n{long}error: {long} at ");
    assert!(output.starts_with(expected.as_bytes()), "{} bytes came", output.len());
}

#[test]
#[ignore = "needs localedef and the sources of the locales"]
fn numbers_ignore_the_locale_that_c_code_sets() {
    let sandbox = built_with_c(
        r#"
        foreign "localise" localise : () -> ();
        foreign "half" half : () -> ();
        localise () >>
        println (toString [math.parse "1.5e3"; math.parse "0.12345678901234566"]) >>
        println (string.fixed 2 1.5 ++ " " ++ string.scientific 1 1234.5) >> half () >>
        test.near 0.5 1.5 2.5"#,
        "#include <locale.h>\n#include <stdio.h>\n\
         void localise(void) { setlocale(LC_ALL, \"\"); }\n\
         void half(void) { printf(\"%.1f\\n\", 0.5); }\n",
    );
    let script =
        "localedef -i de_DE -f UTF-8 ./de_DE.UTF-8; LOCPATH=$PWD LC_ALL=de_DE.UTF-8 ./main";
    let outcome = shell(&sandbox, script).says("expected 1.5 within 0.5, found 2.5");
    let expected = "[{ value = 1500.0 }; { value = 0.12345678901234566 }]\n1.50 1.2e+3\n0,5\n";
    assert_eq!(outcome.stdout, expected);
}

/// Linked into a program, this sends its look at the control groups to the folder `$GROUPS_IN`.
#[cfg(target_os = "linux")]
const MOCK_OF_GROUPS: &str = r#"
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int open(const char *path, int flags, ...) {
  char moved[4096];
  int is_real = path[0] != '/' || !strncmp(path, "/dev/", 5);
  snprintf(moved, sizeof moved, "%s%s", is_real ? "" : getenv("GROUPS_IN"), path);
  return openat(AT_FDCWD, moved, flags, 0666);
}

FILE *fopen(const char *path, const char *mode) {
  int file = open(path, O_RDONLY);
  return file < 0 ? NULL : fdopen(file, mode);
}
"#;

#[test]
#[cfg(target_os = "linux")]
fn memory_is_limited_by_every_control_group_above_the_process() {
    let sandbox = built_with_c(
        r#"
        if #process.arguments == 0 then #(array.range 0 20000000)
        else
          -- Nothing but the buffers of the readers grows.
          let hoard (_: Int) = result.expect (\e -> e.message) (fs.openReader "main") in
          let readers = array.generate hoard 500 in
          array.forEach (\reader -> ignore (io.readLine reader)) readers >> #readers"#,
        MOCK_OF_GROUPS,
    );
    let (v1, v2) = ("cgroup cgroup rw,cpu,memory", "cgroup2 cgroup2 rw");
    let systems = [
        ("0::/", "/ /sys/fs/cgroup", v2, "sys/fs/cgroup/memory.max"),
        ("0::/a/b", "/ /sys/fs/cgroup", v2, "sys/fs/cgroup/a/b/memory.max"),
        ("0::/a/b", "/ /sys/fs/cgroup", v2, "sys/fs/cgroup/a/memory.max"),
        ("0::/box/a", "/box /my\\040groups", v2, "my groups/a/memory.max"),
        ("5:pids:/\n4:cpu,memory:/a\n0::/", "/ /v1", v1, "v1/a/memory.limit_in_bytes"),
    ];
    for (n, (groups, mount, kind, limit_file)) in systems.into_iter().enumerate() {
        sandbox.write(&format!("{n}/proc/self/cgroup"), format!("{groups}\n"));
        let mounts = format!("1 0 8:1 / / rw - ext4 a rw\n2 1 0:2 {mount} rw shared:4 - {kind}\n");
        sandbox.write(&format!("{n}/proc/self/mountinfo"), mounts);
        sandbox.write(&format!("{n}/{limit_file}"), "max\n");
        shell(&sandbox, &format!("GROUPS_IN={n} ./main")).prints("20000000\n");
        sandbox.write(&format!("{n}/{limit_file}"), format!("{}\n", 100 << 20));
        shell(&sandbox, &format!("GROUPS_IN={n} ./main")).exits_with(1).says("out of memory");
    }
    shell(&sandbox, "GROUPS_IN=0 ./main readers").prints("500\n");
    sandbox.write("0/sys/fs/cgroup/memory.max", format!("{}\n", 16 << 20));
    shell(&sandbox, "GROUPS_IN=0 ./main readers").exits_with(1).says("out of memory");
}

#[test]
#[cfg(target_os = "linux")]
fn a_name_that_is_not_utf8_leads_back_to_its_file() {
    use std::ffi::OsStr;
    use std::os::unix::ffi::OsStrExt;

    let sandbox = built(
        r#"
        let folder = process.arguments !! 0 in
        let read (file: String) = result.withDefault "?" (result.andThen fs.readText (fs.realPath file)) in
        let files = result.withDefault ([] : [String]) (fs.walk folder) in
        println (string.concat (array.sort string.compare (array.map read files))) >>
        println (toString (option.withDefault "" (process.environment "FOLDER") == folder)) >>
        fs.removeAll folder"#,
    );
    let folder = sandbox.root().join(OsStr::from_bytes(b"d\xE9j\xE0"));
    std::fs::create_dir(&folder).unwrap();
    // The last is UTF-8, and is spelt as the first is once that has been escaped.
    let names: [&[u8]; 5] =
        [b"a\xE9", b"a\xE8", b"a\xF0\x9F", "a\u{FFFD}".as_bytes(), "a\u{FFFD}\u{E0169}".as_bytes()];
    for (n, name) in names.iter().enumerate() {
        std::fs::write(folder.join(OsStr::from_bytes(name)), n.to_string()).unwrap();
    }
    run(Command::new(sandbox.path("main")).arg(&folder).env("FOLDER", &folder))
        .prints("01234\ntrue\n{ value = () }\n");
    assert!(!folder.exists());
}

#[test]
fn a_reader_says_where_it_first_replaced_text() {
    let sandbox = built(
        r#"
        (if #process.arguments == 0 then io.forEachLine (\_ -> ()) io.stdin
         else io.forEachChunk (\_ -> ()) io.stdin) >>
        io.closeReader io.stdin >> io.firstReplaced io.stdin"#,
    );
    let far = "né 😀\r\n".repeat(30_000) + &"語 ".repeat(50_000);
    let inputs: [(&[u8], _); 6] = [
        (far.as_bytes(), None),
        ("a real \u{FFFD}".as_bytes(), None),
        (&[far.as_bytes(), b"\xE9\n\xE9"].concat(), Some((30_001, 100_001))),
        (b"\xEF\xBB\xBFa\xF0\x9F\x98", Some((1, 2))),
        (b"\xFF\xFEa\0\n\0\x00\xDCb\0", Some((2, 1))),
        (b"\xFE\xFF\0a\0", Some((1, 2))),
    ];
    for (input, place) in inputs {
        let expected = place.map_or(String::new(), |(line, column)| {
            format!("{{ value = {{ line = {line}; column = {column} }} }}\n")
        });
        for arguments in [&[][..], &["chunks"]] {
            run_with_input(Command::new(sandbox.path("main")).args(arguments), input)
                .prints(&expected);
        }
    }
}

#[test]
fn a_sigma_is_final_as_unicode_says() {
    let sandbox = built("print (string.toLower (io.readAll io.stdin))");
    let neighbours = ".:'’\u{AD}\u{301}\u{200D}^ʰª1-ⓐǅ\u{1D400}ß語";
    let words = neighbours.chars().map(|it| format!("Α{it}Σ ΑΣ{it}Α ΑΣ{it} {it}Σ Α{it}{it}Σ{it} "));
    let text: String = words.collect();
    run_with_input(&mut Command::new(sandbox.path("main")), text.as_bytes())
        .prints(&text.to_lowercase());
}

#[test]
fn a_child_inherits_no_other_file() {
    let sandbox = built(
        r#"
        let file = fs.openWriter "opened" in
        let other = process.spawn "cat" [] in
        let probe = "for n in 3 4 5 6 7 8 9; do (: >&$n) 2>/dev/null && echo $n; done; echo end" in
        print (result.expect (\e -> e.message) (process.run "sh" ["-c"; probe])).output >>
        ignore (process.runAttached {} "sh" ["-c"; probe]) >> ignore (file; other)"#,
    );
    shell(&sandbox, "./main 3>inherited 9>inherited").prints("end\nend\n");
}

/// The file would not fit under the limit.
#[test]
fn a_table_is_read_in_bounded_memory() {
    let sandbox =
        built("csv.foldRows (\\total row -> total + #row.fields) 0 (csv.reader io.stdin)");
    let row = format!("{};\"b\nc\"\r", "a".repeat(1000));
    sandbox.write("table.csv", row.repeat(70_000));
    shell(&sandbox, "ulimit -v 60000; exec ./main < table.csv").prints("{ value = 140000 }\n");
    let endless = shell(&sandbox, "(echo 'a,b'; echo '\"c'; yes) | ./main").succeeds().stdout;
    assert!(endless.contains("line = 2; message = \"a row is over 16 MiB long, so"), "{endless}");
}
