//! `cpc explain`.

use std::process::ExitCode;

use cpc_front::explain::{PAGES, Page};

use crate::error::{Error, Result};
use crate::streams;

#[derive(clap::Args)]
pub struct Arguments {
    /// The code of an error or a warning, such as E0301 [default: list them all]
    code: Option<String>,
}

pub fn run(arguments: &Arguments) -> Result<ExitCode> {
    let text = match &arguments.code {
        None => PAGES.iter().map(|page| format!("{}  {}\n", page.code, page.title())).collect(),
        Some(code) => plain_text(Page::find(code).ok_or_else(|| {
            let cause = format!("there is no error or warning with the code `{code}`");
            Error::usage(cause, "`cpc explain` lists the codes")
        })?),
    };
    streams::print(text.as_bytes())?;
    Ok(ExitCode::SUCCESS)
}

/// The page with its examples indented instead of fenced, and without their expectations.
fn plain_text(page: Page) -> String {
    let mut text = String::new();
    let mut is_example = false;
    for line in page.text.trim_start_matches("# ").lines() {
        if line.starts_with("```") {
            is_example = !is_example;
        } else if !line.starts_with("--| ") {
            let indent = if is_example && !line.is_empty() { "    " } else { "" };
            text.extend([indent, line, "\n"]);
        }
    }
    text
}
