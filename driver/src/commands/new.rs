//! `cpc new`: starts a package that runs and passes its test.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use crate::error::{Error, Result};
use crate::package::{self, MANIFEST};
use crate::report::{Console, shown_path};

#[derive(clap::Args)]
pub struct Arguments {
    /// The folder to create; its last part names the package
    #[arg(value_name = "NAME", value_hint = clap::ValueHint::DirPath)]
    path: PathBuf,
    /// Start a library, with no program
    #[arg(long)]
    lib: bool,
}

const GREETING: &str = "\
-- A greeting for someone.
greet (name: String) : String = \"Hello, \\(name)!\";
";

pub fn run(arguments: &Arguments, console: &Console) -> Result<ExitCode> {
    let folder = &arguments.path;
    let name = name_of(folder)?;
    let module = if arguments.lib { package::identifier(&name) } else { "greeting".to_owned() };
    let import = match module.starts_with(char::is_uppercase) {
        true => format!("open {module};"),
        false => format!("import {module} (greet);"),
    };
    let manifest = format!(
        "[package]\nname = \"{name}\"\nversion = \"0.1.0\"\nevaluation = \"strict\"\n\n[dependencies]\n"
    );
    let mut files = vec![
        (MANIFEST.to_owned(), manifest),
        (".gitignore".to_owned(), "/target\n".to_owned()),
        (format!("src/{module}.cp"), GREETING.to_owned()),
        (
            "tests/greets-by-name.cp".to_owned(),
            format!("--> \"Hello, CP!\"\n{import}\n\ngreet \"CP\"\n"),
        ),
    ];
    if !arguments.lib {
        files.push(("src/main.cp".to_owned(), format!("{import}\n\ngreet \"world\"\n")));
    }

    ensure_vacant(folder)?;
    for (relative, text) in files {
        let path = folder.join(relative);
        let parent = path.parent().unwrap_or(folder);
        fs::create_dir_all(parent).map_err(Error::io("create", parent))?;
        let written = fs::File::create_new(&path).and_then(|mut it| it.write_all(text.as_bytes()));
        written.map_err(Error::io("write", &path))?;
    }
    let next = if arguments.lib { "cpc test" } else { "cpc run" };
    console.status("Created", &format!("`{name}`; try `{next}` in {}", shown_path(folder)));
    Ok(ExitCode::SUCCESS)
}

fn name_of(folder: &Path) -> Result<String> {
    let name = match folder.file_name() {
        Some(name) => name.to_owned(),
        None => {
            let whole = folder.canonicalize().map_err(Error::io("open", folder))?;
            whole.file_name().unwrap_or_default().to_owned()
        }
    };
    let name = name.to_string_lossy().into_owned();
    let cure = match package::name_fault(&name) {
        Some(rule) => rule,
        None if name == "std" => "that is the standard library",
        None if !package::can_be_imported(&name) => "it is a reserved word of CP",
        None => return Ok(name),
    };
    Err(Error::usage(format!("`{name}` cannot be the name of a package"), cure))
}

/// A folder may be there already if it is empty, or a fresh clone of an empty repository.
fn ensure_vacant(folder: &Path) -> Result<()> {
    let is_vacant = match fs::read_dir(folder) {
        Ok(mut entries) => entries.all(|entry| entry.is_ok_and(|it| it.file_name() == ".git")),
        Err(_) => folder.symlink_metadata().is_err(),
    };
    if is_vacant {
        return Ok(());
    }
    Err(Error::failed(format!("`{}` already exists", shown_path(folder)), "choose another name"))
}
