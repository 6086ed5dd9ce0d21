//! Finds the tests at the paths that the user names, and the package that each belongs to.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use cpc_front::source;

use super::Expectation;
use crate::error::{Error, Result};
use crate::files::Files;
use crate::inputs::Question;
use crate::package::{self, MANIFEST};
use crate::project::Project;
use crate::report::{Console, shown_path};

const HOW: &str = "start a test with a line such as `--> 42`, `--| Pass` or `--| Error`";

pub struct Case {
    pub path: PathBuf,
    pub text: String,
    pub expectation: Expectation,
    /// The packages that the test sees, with the test as the program.
    pub project: Project,
}

/// The tests in the order of their paths, each once. There is at least one.
pub fn discover(paths: &[PathBuf], files: &dyn Files, console: &Console) -> Result<Vec<Case>> {
    let default = [package::find_root(Path::new(".")).unwrap_or_default().join("tests")];
    if paths.is_empty() && !default[0].is_dir() {
        let cause = format!("there is no folder `{}`", shown_path(&default[0]));
        return Err(Error::failed(cause, "put tests there, or name their files or folders"));
    }
    let mut found = BTreeMap::new();
    for path in if paths.is_empty() { &default } else { paths } {
        std::path::absolute(path).iter().for_each(|it| files.depend_on(it, Question::RealPath));
        let real = path.canonicalize().map_err(Error::io("read", path))?;
        let mut has_tests = false;
        for file in candidates(&real, files) {
            let bytes = files.read(&file).map_err(Error::io("read", &file))?;
            let text = source::decode(&bytes).unwrap_or_else(|error| error.text);
            match Expectation::read(&text) {
                Some(expectation) => {
                    has_tests = true;
                    found.insert(file, (text, expectation));
                }
                None => {
                    console.detail("Skipped", &format!("{}: no expectation", shown_path(&file)))
                }
            }
        }
        // Among several files, as from `*.cp`, some are modules for the others.
        if !has_tests && (real.is_dir() || paths.len() == 1) {
            return Err(Error::failed(format!("there is no test in `{}`", shown_path(path)), HOW));
        }
    }
    if found.is_empty() {
        return Err(Error::failed("none of these files is a test", HOW));
    }

    let mut packages = BTreeMap::new();
    let case = |(path, (text, expectation)): (PathBuf, _)| {
        // A watcher learns that a manifest on the way up would change the test's package.
        path.ancestors().skip(1).any(|folder| files.is_file(&folder.join(MANIFEST)));
        let project = match package::find_root(&path) {
            None => Project::lone(path.clone()),
            Some(root) => {
                if !packages.contains_key(&root) {
                    packages.insert(
                        root.clone(),
                        Project::locate_through(files, Some(&root), console)?,
                    );
                }
                packages[&root].with_program(path.clone())
            }
        };
        Ok(Case { path, text, expectation, project })
    };
    found.into_iter().map(case).collect()
}

/// A package's folder stands for its `tests`, if it has them.
fn candidates(path: &Path, files: &dyn Files) -> Vec<PathBuf> {
    if !path.is_dir() {
        return vec![path.to_owned()];
    }
    let tests = path.join("tests");
    let folder = if path.join(MANIFEST).is_file() && tests.is_dir() { &tests } else { path };
    let paths = files.modules_under(folder).into_iter();
    paths.filter(|path| path.extension().is_some_and(|extension| extension == "cp")).collect()
}
