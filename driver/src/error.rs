//! The ways in which a command fails. They are values, and the console puts them into words.

use std::io;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use crate::located::Located;

pub type Result<T, E = Error> = std::result::Result<T, E>;

#[derive(Debug)]
pub enum Error {
    /// The command was called wrongly.
    Usage { cause: String, cure: String },
    /// A fault that has no place in a file. Both parts are lower-case clauses for one line.
    Failed { cause: String, cure: String },
    /// `action` is a verb that fits "cannot _ PATH".
    Io { action: &'static str, path: PathBuf, source: io::Error },
    /// Faults at places in files.
    Located(Vec<Located>),
    /// The console has already shown the faults.
    Reported,
}

impl Error {
    pub fn usage(cause: impl Into<String>, cure: impl Into<String>) -> Error {
        Error::Usage { cause: cause.into(), cure: cure.into() }
    }

    pub fn failed(cause: impl Into<String>, cure: impl Into<String>) -> Error {
        Error::Failed { cause: cause.into(), cure: cure.into() }
    }

    /// A fault in `cpc` itself.
    pub fn internal(cause: String) -> Error {
        Error::failed(format!("internal error: {cause}"), "please report this bug in cpc")
    }

    /// For `map_err`: `fs::read(path).map_err(Error::io("read", path))`.
    pub fn io(action: &'static str, path: &Path) -> impl FnOnce(io::Error) -> Error {
        move |source| Error::Io { action, path: path.to_owned(), source }
    }

    pub fn exit_code(&self) -> ExitCode {
        ExitCode::from(if matches!(self, Error::Usage { .. }) { 2 } else { 1 })
    }
}

impl From<Located> for Error {
    fn from(located: Located) -> Error {
        Error::Located(vec![located])
    }
}
