//! `cpc add`.

use std::path::{Component, Path, PathBuf};
use std::process::ExitCode;

use clap::{ArgGroup, ValueHint};
use toml_edit::InlineTable;

use crate::error::{Error, Result};
use crate::package::{self, Editor};
use crate::report::Console;

#[derive(clap::Args)]
#[command(group(ArgGroup::new("source").required(true)))]
#[command(group(ArgGroup::new("reference").conflicts_with_all(["path", "archive"])))]
pub struct Arguments {
    /// The name to import it by
    name: String,
    /// Take the package in this folder
    #[arg(long, group = "source", value_name = "FOLDER", value_hint = ValueHint::DirPath)]
    path: Option<String>,
    /// Take it from this repository
    #[arg(long, group = "source", value_name = "URL")]
    git: Option<String>,
    /// Take it from this .tar.gz
    #[arg(long, group = "source", value_name = "FILE", value_hint = ValueHint::FilePath)]
    archive: Option<String>,
    /// With --git: follow this tag
    #[arg(long, group = "reference")]
    tag: Option<String>,
    /// With --git: follow this branch [default: the repository's own]
    #[arg(long, group = "reference")]
    branch: Option<String>,
    /// With --git: take the commit with this hash
    #[arg(long, group = "reference", value_name = "HASH")]
    rev: Option<String>,
    /// With --git: where the package is in the repository [default: at its top]
    #[arg(long, conflicts_with_all = ["path", "archive"])]
    folder: Option<String>,
    /// With --git: fetch the repository's submodules too
    #[arg(long, conflicts_with_all = ["path", "archive"])]
    submodules: bool,
    /// The package's own name, if that is not NAME
    #[arg(long, value_name = "NAME")]
    package: Option<String>,
}

pub fn run(arguments: &Arguments, console: &Console) -> Result<ExitCode> {
    let Arguments { name, path, git, archive, tag, branch, rev, folder, package, .. } = arguments;
    if let Some(rule) = package::name_fault(name) {
        return Err(Error::usage(format!("`{name}` cannot be the name of a package"), rule));
    }
    let editor = Editor::open(console)?;
    let from_root = |path: &String| as_seen_from(editor.root(), path);
    let git =
        git.as_ref().map(|it| if package::is_git_path(it) { from_root(it) } else { it.clone() });
    let texts = [
        ("path", &path.as_ref().map(from_root)),
        ("git", &git),
        ("archive", &archive.as_ref().map(from_root)),
        ("tag", tag),
        ("branch", branch),
        ("rev", rev),
        ("folder", folder),
        ("package", package),
    ];
    let mut fields = InlineTable::from_iter(
        texts.into_iter().filter_map(|(key, text)| Some((key, text.as_deref()?))),
    );
    if arguments.submodules {
        fields.insert("submodules", true.into());
    }
    editor.add(name, fields)?;
    Ok(ExitCode::SUCCESS)
}

/// A path on the command line starts at the current folder, and one in a manifest at `root`.
fn as_seen_from(root: &Path, written: &str) -> String {
    let here = Path::new(".").canonicalize().unwrap_or_default();
    let mut path = here.strip_prefix(root).map(Path::to_owned).unwrap_or_default();
    if path.as_os_str().is_empty() || written.is_empty() || written.contains("://") {
        return written.to_owned();
    }
    // The current folder is a real path, so `..` undoes its last part.
    let mut parts =
        Path::new(written).components().filter(|it| *it != Component::CurDir).peekable();
    while parts.next_if(|part| *part == Component::ParentDir && path.pop()).is_some() {}
    path.extend(parts);
    let path = if path.as_os_str().is_empty() { PathBuf::from(".") } else { path };
    path.to_string_lossy().into_owned()
}
