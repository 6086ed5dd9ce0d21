//! `cpc completions`.

use std::process::ExitCode;

use clap_complete::Shell;

use crate::error::Result;
use crate::streams;

#[derive(clap::Args)]
#[command(after_help = "\
To install them:
  bash  cpc completions bash > ~/.local/share/bash-completion/completions/cpc
  zsh   cpc completions zsh > ~/.zfunc/_cpc    (with `fpath+=~/.zfunc` before `compinit`)
  fish  cpc completions fish > ~/.config/fish/completions/cpc.fish")]
pub struct Arguments {
    /// The shell to write a script for
    shell: Shell,
}

/// `grammar` describes the whole command line.
pub fn run(arguments: &Arguments, mut grammar: clap::Command) -> Result<ExitCode> {
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut grammar, "cpc", &mut script);
    streams::print(&script)?;
    Ok(ExitCode::SUCCESS)
}
