//! `cpc` itself, with standard streams that are closed or non-blocking.

use std::io::{Read, Write};
use std::net::Shutdown;
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
use std::process::Command;
use std::time::Duration;

use crate::support::{self, CPC, Sandbox};

/// Runs `cpc` with one non-blocking socket for all its streams. The input is late, and the socket
/// is full until then. The result is the status and all that `cpc` wrote.
fn through_a_slow_socket(mut command: Command, input: &str) -> (Option<i32>, String) {
    let (mut ours, mut theirs) = UnixStream::pair().unwrap();
    theirs.set_nonblocking(true).unwrap();
    while theirs.write(&[0; 1024]).is_ok() {}
    let end = || OwnedFd::from(theirs.try_clone().unwrap());
    let mut child = command.stdin(end()).stdout(end()).stderr(end()).spawn().unwrap();
    drop((command, theirs));
    std::thread::sleep(Duration::from_millis(300));
    ours.write_all(input.as_bytes()).unwrap();
    ours.shutdown(Shutdown::Write).unwrap();
    let mut output = String::new();
    ours.read_to_string(&mut output).unwrap();
    (child.wait().unwrap().code(), output.trim_start_matches('\0').to_owned())
}

#[test]
fn a_non_blocking_stream_is_waited_for() {
    let sandbox = Sandbox::with(&[("good.cp", "1"), ("bad.cp", "1 + true")]);
    let initialize = r#"{"id":1,"method":"initialize","params":{}}"#;
    let initialize = format!("Content-Length: {}\r\n\r\n{initialize}", initialize.len());
    for (arguments, input) in [
        (&["--help"][..], ""),
        (&["--no-such-flag"], ""),
        (&["explain"], ""),
        (&["completions", "bash"], ""),
        (&["check", "bad.cp"], ""),
        (&["build", "--emit", "core", "good.cp"], ""),
        (&["fmt", "-"], "a=1;a"),
        (&["repl"], ":type 1\n"),
        (&["lsp"], &initialize),
    ] {
        let usual = support::run_with_input(&mut sandbox.command(arguments), input.as_bytes());
        let expected = (usual.status, usual.stdout + &usual.stderr);
        assert_ne!(expected.1, "", "{arguments:?}");
        assert_eq!(through_a_slow_socket(sandbox.command(arguments), input), expected);
    }
}

#[test]
fn nothing_meant_for_a_closed_stream_lands_in_a_file() {
    let sandbox = Sandbox::with(&[("a.cp", "1+1"), ("bad.cp", "1 + true")]);
    let shell = |script: &str| {
        let mut command = Command::new("sh");
        command.args(["-c", script, CPC]).current_dir(sandbox.root());
        support::run(support::isolate(&mut command))
    };
    shell(r#""$0" fmt -v a.cp <&- >&- 2>&- && "$0" build -v a.cp <&- >&- 2>&-"#).succeeds();
    assert_eq!((&*sandbox.read("a.cp"), &*sandbox.output_of("a")), ("1 + 1\n", "2\n"));
    shell(r#""$0" check bad.cp 2>&-"#).exits_with(1);
    shell(r#""$0" lsp <&-"#).exits_with(1).says("`initialize`");
}

#[test]
#[cfg(target_os = "linux")]
fn output_that_cannot_be_written_is_a_failure() {
    for arguments in [&["explain"][..], &["--version"], &["completions", "zsh"]] {
        let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
        let output = support::cpc().args(arguments).stdout(full).output().unwrap();
        assert_eq!(output.status.code(), Some(1), "{arguments:?}");
    }
}
