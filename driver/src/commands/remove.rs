//! `cpc remove`.

use std::process::ExitCode;

use crate::error::Result;
use crate::package::Editor;
use crate::report::Console;

#[derive(clap::Args)]
pub struct Arguments {
    /// The dependencies, as the manifest names them
    #[arg(value_name = "NAME", required = true)]
    names: Vec<String>,
}

pub fn run(arguments: &Arguments, console: &Console) -> Result<ExitCode> {
    Editor::open(console)?.remove(&arguments.names)?;
    Ok(ExitCode::SUCCESS)
}
