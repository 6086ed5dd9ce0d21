//! `cpc lsp`.

use std::process::ExitCode;

use super::Common;
use crate::error::Result;
use crate::report::Console;

#[derive(clap::Args)]
pub struct Arguments {
    /// Accepted because many clients pass it; there is no other transport
    #[arg(long)]
    stdio: bool,
}

pub fn run(common: &Common, console: &Console) -> Result<ExitCode> {
    crate::lsp::serve(common.jobs(), console)
}
