//! Scratch folders in which tests write files and run `cpc`.

use std::ffi::OsStr;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use tempfile::TempDir;

pub const CPC: &str = env!("CARGO_BIN_EXE_cpc");

/// The root of the repository.
pub fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

/// The user cache of every test, so that the runtime and `std` are compiled once.
pub fn shared_cache() -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join("cache")
}

/// A `cpc` that the developer's own settings do not reach.
pub fn cpc() -> Command {
    let mut command = Command::new(CPC);
    isolate(&mut command);
    command
}

/// Keeps the developer's settings from a command that will run `cpc`.
pub fn isolate(command: &mut Command) -> &mut Command {
    for variable in ["CC", "CFLAGS", "LDFLAGS", "NO_COLOR", "CPC_VERIFY", "CP_GC_STRESS"] {
        command.env_remove(variable);
    }
    command.env("CPC_CACHE_DIR", shared_cache())
}

/// How long to wait for something that must happen. It is reached only when a test fails.
pub const PATIENCE: Duration = Duration::from_secs(120);

#[track_caller]
pub fn eventually(what: &str, mut has_happened: impl FnMut() -> bool) {
    let start = Instant::now();
    while !has_happened() {
        assert!(start.elapsed() < PATIENCE, "gave up waiting for {what}");
        std::thread::sleep(Duration::from_millis(10));
    }
}

#[cfg(target_os = "linux")]
pub fn is_alive(pid: &str) -> bool {
    fs::read_to_string(format!("/proc/{}/stat", pid.trim()))
        .is_ok_and(|stat| !stat.contains(") Z "))
}

/// A temporary folder, which is the current folder of the commands run in it.
pub struct Sandbox {
    folder: TempDir,
}

impl Sandbox {
    /// A folder that holds these files, each a relative path and a text.
    pub fn with(files: &[(&str, &str)]) -> Sandbox {
        let sandbox = Sandbox { folder: TempDir::new().unwrap() };
        for (path, text) in files {
            sandbox.write(path, text);
        }
        sandbox
    }

    pub fn root(&self) -> &Path {
        self.folder.path()
    }

    pub fn path(&self, relative: &str) -> PathBuf {
        self.root().join(relative)
    }

    pub fn write(&self, relative: &str, contents: impl AsRef<[u8]>) {
        let path = self.path(relative);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
    }

    pub fn read(&self, relative: &str) -> String {
        fs::read_to_string(self.path(relative)).unwrap()
    }

    /// A call of `cpc` for the test to adjust, and then to hand to [`run`].
    pub fn command(&self, arguments: &[impl AsRef<OsStr>]) -> Command {
        let mut command = cpc();
        command.current_dir(self.root()).args(arguments);
        command
    }

    pub fn cpc(&self, arguments: &[&str]) -> Outcome {
        run(&mut self.command(arguments))
    }
}

#[derive(Debug)]
pub struct Outcome {
    /// `None` if a signal ended the process.
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Outcome {
    #[track_caller]
    pub fn succeeds(self) -> Outcome {
        self.exits_with(0)
    }

    #[track_caller]
    pub fn exits_with(self, status: i32) -> Outcome {
        assert_eq!(self.status, Some(status), "stdout:\n{}\nstderr:\n{}", self.stdout, self.stderr);
        self
    }

    /// Asserts success, and exactly this standard output.
    #[track_caller]
    pub fn prints(self, expected: &str) -> Outcome {
        let outcome = self.succeeds();
        assert_eq!(outcome.stdout, expected, "stderr:\n{}", outcome.stderr);
        outcome
    }

    /// Asserts that standard error holds this text.
    #[track_caller]
    pub fn says(self, text: &str) -> Outcome {
        assert!(self.stderr.contains(text), "no {text:?} in stderr:\n{}", self.stderr);
        self
    }

    #[track_caller]
    pub fn does_not_say(self, text: &str) -> Outcome {
        assert!(!self.stderr.contains(text), "{text:?} in stderr:\n{}", self.stderr);
        self
    }
}

pub fn run(command: &mut Command) -> Outcome {
    run_with_input(command, b"")
}

pub fn run_with_input(command: &mut Command, input: &[u8]) -> Outcome {
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    let mut stdin = child.stdin.take().unwrap();
    let output = std::thread::scope(|scope| {
        // A program may end without reading its input.
        scope.spawn(move || stdin.write_all(input).ok());
        child.wait_with_output().unwrap()
    });
    Outcome {
        status: output.status.code(),
        stdout: String::from_utf8_lossy(&output.stdout).into_owned(),
        stderr: String::from_utf8_lossy(&output.stderr).into_owned(),
    }
}
