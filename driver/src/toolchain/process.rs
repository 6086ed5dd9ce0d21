//! Running the C compiler, and making sense of its failures.

use std::ffi::OsStr;
use std::io::ErrorKind;
use std::path::Path;
use std::process::{Command, Output, Stdio};

use crate::error::{Error, Result};
use crate::report::Console;

pub enum Failure {
    /// The cause is known, and is not in the code that was compiled.
    Environment(Error),
    /// What the compiler or the linker said.
    Refused(String),
}

impl From<Error> for Failure {
    fn from(error: Error) -> Failure {
        Failure::Environment(error)
    }
}

/// Runs a command that writes `product`, and which `-v` shows. The result is its warnings.
pub fn run(command: &mut Command, product: &Path, console: &Console) -> Result<String, Failure> {
    console.detail("Running", &as_typed(command));
    let output = capture(command)?;
    let mut said = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    if output.status.success() && product.exists() {
        return Ok(said);
    }
    let (cause, cure) = if said.contains("No space left") || said.contains("quota exceeded") {
        ("the disk is full", "free some space and try again")
    } else if said.contains("File size limit exceeded") || said.contains("File too large") {
        ("a product is over the file size limit", "raise `ulimit -f`")
    } else {
        if said.trim().is_empty() {
            said = format!("it wrote nothing, and ended with {}", output.status);
        }
        return Err(Failure::Refused(said));
    };
    Err(Failure::Environment(Error::failed(cause, cure)))
}

/// The start of what a compiler said, which is where the cause is.
pub fn first_lines(said: &str) -> String {
    said.lines().take(12).map(|line| format!("{line:.300}\n")).collect()
}

pub(super) fn capture(command: &mut Command) -> Result<Output> {
    command.stdin(Stdio::null()).output().map_err(|error| {
        let name = command.get_program().display();
        let cause = match error.kind() {
            ErrorKind::NotFound => format!("cannot find the C compiler `{name}`"),
            _ => format!("cannot run the C compiler `{name}`: {error}"),
        };
        Error::failed(cause, "install gcc or clang, or set CC to a C compiler")
    })
}

fn as_typed(command: &Command) -> String {
    let quote = |word: &OsStr| {
        let word = word.to_string_lossy();
        let is_plain = |c: char| c.is_alphanumeric() || "-_./=,+:@".contains(c);
        if word.chars().all(is_plain) {
            word.into_owned()
        } else {
            format!("'{}'", word.replace('\'', r"'\''"))
        }
    };
    let words = std::iter::once(command.get_program()).chain(command.get_args());
    words.map(quote).collect::<Vec<_>>().join(" ")
}
