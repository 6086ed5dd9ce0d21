//! `cpc fmt`.

use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use cpc_front::format::format;
use cpc_front::source::{self, Encoding};
use walkdir::{DirEntry, WalkDir};

use super::Common;
use crate::error::{Error, Result};
use crate::files::has_module_extension;
use crate::package::{self, MANIFEST};
use crate::project::TARGET;
use crate::report::{Console, Located, SourceFile, shown_path};
use crate::{rewrite, streams, threads};

#[derive(clap::Args)]
pub struct Arguments {
    /// Files and folders, or `-` for standard input [default: the package around the current folder]
    paths: Vec<PathBuf>,
    /// Write nothing; list the files that would change, and fail if there are any
    #[arg(long)]
    check: bool,
}

pub fn run(arguments: &Arguments, common: &Common, console: &Console) -> Result<ExitCode> {
    if arguments.paths.iter().any(|path| path == Path::new("-")) {
        if arguments.paths.len() > 1 {
            let cure = "format standard input and files in separate calls";
            return Err(Error::usage("`-` cannot be combined with other paths", cure));
        }
        return format_standard_input(arguments.check);
    }
    let files = files_to_format(&arguments.paths)?;
    let outcomes = threads::map(common.jobs(), &files, |file| format_file(file, arguments.check));
    let mut status = ExitCode::SUCCESS;
    for (file, outcome) in files.iter().zip(outcomes) {
        match outcome {
            Ok(false) => {}
            Ok(true) if !arguments.check => console.status("Formatted", &shown_path(file)),
            Ok(true) => {
                console.error(&unformatted(&format!("`{}`", shown_path(file))));
                status = ExitCode::FAILURE;
            }
            Err(error) => {
                console.error(&error);
                status = ExitCode::FAILURE;
            }
        }
    }
    Ok(status)
}

fn unformatted(what: &str) -> Error {
    Error::failed(format!("{what} is not formatted"), "run `cpc fmt` on it")
}

fn files_to_format(paths: &[PathBuf]) -> Result<Vec<PathBuf>> {
    if paths.is_empty() {
        let root = package::find_root(Path::new(".")).ok_or_else(|| {
            let cause = format!("there is no {MANIFEST} in this folder or above it");
            Error::failed(cause, "name the files or folders to format")
        })?;
        return files_to_format(&[root]);
    }
    let mut files = Vec::new();
    for path in paths {
        // A file that is named twice, by way of a link, is formatted once.
        let path = path.canonicalize().map_err(Error::io("read", path))?;
        for entry in WalkDir::new(&path).into_iter().filter_entry(is_source) {
            let entry = entry.map_err(|error| {
                let place = error.path().unwrap_or(&path).to_owned();
                Error::io("read", &place)(error.into())
            })?;
            let is_named = entry.depth() == 0;
            if entry.file_type().is_file() && (is_named || has_module_extension(entry.path())) {
                files.push(entry.into_path());
            }
        }
    }
    files.sort();
    files.dedup();
    Ok(files)
}

/// Hidden entries and a package's products are passed over, unless they are named.
fn is_source(entry: &DirEntry) -> bool {
    let is_hidden = entry.file_name().as_encoded_bytes().starts_with(b".");
    let is_product = entry.file_name() == TARGET && entry.path().with_file_name(MANIFEST).is_file();
    entry.depth() == 0 || !is_hidden && !is_product
}

/// Tells whether the file was not formatted before.
fn format_file(path: &Path, check: bool) -> Result<bool> {
    let before = fs::read(path).map_err(Error::io("read", path))?;
    let after = format_bytes(path, &before)?;
    if after != before && !check {
        rewrite::rewrite(path, &after).map_err(Error::io("write", path))?;
    }
    Ok(after != before)
}

fn format_standard_input(check: bool) -> Result<ExitCode> {
    let name = Path::new("<stdin>");
    let mut before = Vec::new();
    streams::stdin().read_to_end(&mut before).map_err(Error::io("read", name))?;
    let after = format_bytes(name, &before)?;
    if !check {
        streams::print(&after)?;
    } else if after != before {
        return Err(unformatted("the input"));
    }
    Ok(ExitCode::SUCCESS)
}

/// The formatted text, in the encoding that it had.
fn format_bytes(path: &Path, bytes: &[u8]) -> Result<Vec<u8>> {
    let text = source::decode(bytes).map_err(|error| {
        let diagnostic = error.diagnostic();
        Located { file: SourceFile::new(path, error.text), diagnostic }
    })?;
    match format(&text) {
        Ok(formatted) => Ok(Encoding::of(bytes).encode(&formatted)),
        Err(errors) => {
            let file = SourceFile::new(path, text);
            let locate = |diagnostic| Located { file: file.clone(), diagnostic };
            Err(Error::Located(errors.into_iter().map(locate).collect()))
        }
    }
}
