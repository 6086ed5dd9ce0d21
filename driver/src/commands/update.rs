//! `cpc update`.

use std::process::ExitCode;

use crate::error::Result;
use crate::package::Editor;
use crate::report::Console;

#[derive(clap::Args)]
pub struct Arguments {
    /// The dependencies, direct or not [default: all of them]
    #[arg(value_name = "NAME")]
    names: Vec<String>,
}

pub fn run(arguments: &Arguments, console: &Console) -> Result<ExitCode> {
    Editor::open(console)?.update(&arguments.names)?;
    Ok(ExitCode::SUCCESS)
}
