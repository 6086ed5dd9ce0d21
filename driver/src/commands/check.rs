//! `cpc check`.

use std::path::PathBuf;
use std::process::ExitCode;

use crate::cli::Common;
use crate::error::{Error, Result};
use crate::report::Console;

#[derive(clap::Args)]
pub struct Arguments {
    /// A .cp file or a package folder [default: the package around the current folder]
    path: Option<PathBuf>,
}

pub fn run(arguments: &Arguments, common: &Common, _console: &Console) -> Result<ExitCode> {
    let _ = (&arguments.path, common.jobs());
    Err(Error::failed("the checker is not connected", ""))
}
