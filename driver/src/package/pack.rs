//! Chooses the files of a package that go into its archive.
//!
//! Only what is known to belong is taken, so that a stray file neither leaks nor changes the hash.

use std::fs;
use std::path::Path;

use walkdir::{DirEntry, WalkDir};

use super::archive::Files;
use super::error::{Fault, Mistake};
use super::manifest::{Manifest, Source};
use super::{LOCK, MANIFEST, TextFile};
use crate::error::{Error, Result};
use crate::report::shown_path;

/// Folders that are taken whole.
const FOLDERS: [&str; 3] = ["tests", "examples", "docs"];
/// How the names of the documents beside the manifest start.
const DOCUMENTS: [&str; 6] = ["README", "LICENSE", "LICENCE", "COPYING", "NOTICE", "CHANGELOG"];

/// The files of the package at the canonical path `root`, with the dependencies inside it.
pub fn collect(root: &Path) -> Result<Files> {
    let mut collector = Collector { top: root, files: Files::new() };
    collector.package(root)?;
    Ok(collector.files)
}

struct Collector<'a> {
    top: &'a Path,
    files: Files,
}

impl Collector<'_> {
    fn package(&mut self, root: &Path) -> Result<()> {
        if self.files.contains_key(&self.name(&root.join(MANIFEST))?) {
            return Ok(());
        }
        let file = TextFile::read(&root.join(MANIFEST))?;
        let manifest = file.parse(Manifest::parse)?;
        for entry in fs::read_dir(root).map_err(Error::io("read", root))? {
            let entry = entry.map_err(Error::io("read", root))?;
            let name = entry.file_name().to_string_lossy().into_owned();
            let is_document = DOCUMENTS.iter().any(|start| name.to_uppercase().starts_with(start));
            if is_document && !is_litter(&name)
                || name == MANIFEST
                || name == LOCK && root == self.top
                || FOLDERS.contains(&&*name)
            {
                self.tree(&entry.path(), |_| true)?;
            }
        }
        self.tree(&root.join("src"), |path| has_extension(path, &["cp", "lib"]))?;
        if !manifest.c.sources.is_empty() {
            self.tree(root, |path| has_extension(path, &["h", "inc"]))?;
        }
        for included in &manifest.include {
            let path = root.join(&included.value);
            if !path.exists() {
                let mistake =
                    Mistake::new(Fault::Manifest, format!("`{}` does not exist", included.value));
                return Err(file.error(vec![mistake.at(included.span)]));
            }
            self.tree(&path, |_| true)?;
        }
        for source in &manifest.c.sources {
            self.tree(&root.join(source), |_| true)?;
        }

        for dependency in &manifest.dependencies {
            let (Source::Path(written) | Source::Archive(written)) = &dependency.source else {
                continue;
            };
            let path = root.join(written);
            let real = path.canonicalize().map_err(Error::io("open", &path))?;
            if Path::new(written).is_absolute() || !real.starts_with(self.top) {
                let message = format!("`{written}` would be missing from the archive");
                let mistake = Mistake::new(Fault::NotSelfContained, message)
                    .note("it is not at a relative path inside the package".into())
                    .hint("take it from `git`, or put its folder or its archive under `vendor/`");
                return Err(file.error(vec![mistake.at(dependency.span)]));
            }
            if real.is_dir() { self.package(&real)? } else { self.tree(&real, |_| true)? }
        }
        Ok(())
    }

    /// Takes the wanted files at or under `start`. A link is taken as the file that it leads to.
    fn tree(&mut self, start: &Path, is_wanted: impl Fn(&Path) -> bool) -> Result<()> {
        if !start.exists() {
            return Ok(());
        }
        let walk = WalkDir::new(start).follow_links(true).into_iter();
        for entry in walk.filter_entry(|entry| entry.depth() == 0 || !is_left_out(entry)) {
            let entry = match entry {
                Ok(entry) => entry,
                // A link to nothing, such as an editor's lock, or a link in a loop.
                Err(error) if error.path().is_some_and(Path::is_symlink) => continue,
                Err(error) => {
                    let path = error.path().unwrap_or(start).to_owned();
                    return Err(Error::io("read", &path)(error.into()));
                }
            };
            let path = entry.path();
            if entry.file_type().is_file() && is_wanted(path) {
                let contents = fs::read(path).map_err(Error::io("read", path))?;
                self.files.insert(self.name(path)?, contents);
            }
        }
        Ok(())
    }

    fn name(&self, path: &Path) -> Result<String> {
        let parts = path.strip_prefix(self.top).unwrap_or(path).components();
        let parts: Option<Vec<&str>> = parts.map(|part| part.as_os_str().to_str()).collect();
        parts.map(|parts| parts.join("/")).ok_or_else(|| {
            Error::failed(format!("the name of `{}` is not UTF-8", shown_path(path)), "rename it")
        })
    }
}

fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|found| extensions.iter().any(|wanted| found == *wanted))
}

fn is_left_out(entry: &DirEntry) -> bool {
    let name = entry.file_name().to_string_lossy();
    is_litter(&name) || name == "target" && entry.path().with_file_name(MANIFEST).exists()
}

/// Hidden files, and what editors and merge tools leave behind.
fn is_litter(name: &str) -> bool {
    name.starts_with(['.', '#'])
        || ["~", ".swp", ".bak", ".orig", ".rej"].iter().any(|end| name.ends_with(end))
}
