//! What every benchmark works with: the compiler, and a scratch folder with an empty cache.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use tempfile::TempDir;

pub struct Lab {
    cpc: PathBuf,
    folder: TempDir,
    /// How many times to measure each side.
    pub runs: usize,
}

pub fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("bench is in the repository")
}

impl Lab {
    pub fn new(cpc: Option<PathBuf>, runs: usize) -> Result<Lab> {
        let cpc = cpc.map_or_else(build_cpc, Ok)?;
        let cpc = cpc.canonicalize().with_context(|| format!("cannot find {}", cpc.display()))?;
        Ok(Lab { cpc, folder: TempDir::new()?, runs: runs.max(1) })
    }

    pub fn path(&self, relative: impl AsRef<Path>) -> PathBuf {
        self.folder.path().join(relative)
    }

    /// Writes a file in the scratch folder, and gives its path.
    pub fn write(&self, relative: impl AsRef<Path>, contents: impl AsRef<[u8]>) -> Result<PathBuf> {
        let path = self.path(relative);
        fs::create_dir_all(path.parent().context("a file has a folder")?)?;
        fs::write(&path, contents)?;
        Ok(path)
    }

    /// A program to run in the scratch folder, with none of the user's settings for C.
    pub fn command(&self, program: impl AsRef<Path>) -> Command {
        let mut command = Command::new(program.as_ref());
        command.current_dir(self.folder.path()).env("CPC_CACHE_DIR", self.path("cache"));
        for variable in ["CC", "CFLAGS", "LDFLAGS", "CPC_VERIFY", "CP_GC_STRESS"] {
            command.env_remove(variable);
        }
        command
    }

    pub fn cpc(&self, arguments: &[&str]) -> Command {
        let mut command = self.command(&self.cpc);
        command.args(arguments);
        command
    }

    /// The yardstick for builds: `cc` compiling and linking `./hello`.
    pub fn build_c_hello(&self) -> Result<Command> {
        self.write("hello.c", "#include <stdio.h>\nint main(void) { puts(\"hello\"); }\n")?;
        let mut command = self.command("cc");
        command.args(["hello.c", "-o", "hello"]);
        Ok(command)
    }
}

fn build_cpc() -> Result<PathBuf> {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.current_dir(repository()).stderr(std::process::Stdio::inherit());
    cargo.args(["build", "--release", "-p", "cpc", "--message-format=json-render-diagnostics"]);
    let output = cargo.output().context("cannot run cargo")?;
    ensure!(output.status.success(), "cannot build cpc");
    let messages = serde_json::Deserializer::from_slice(&output.stdout).into_iter();
    let mut executables = messages.flatten().filter_map(|message: serde_json::Value| {
        Some(PathBuf::from(message["executable"].as_str()?))
    });
    executables.next().context("cargo built no executable")
}
