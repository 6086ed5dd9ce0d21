//! A manifest or a lock file on disk, decoded as CP source is.

use std::io;
use std::path::Path;
use std::sync::Arc;

use cpc_front::source::{self, Encoding};

use super::error::Mistake;
use crate::error::{Error, Result};
use crate::files::{Disk, Files};
use crate::report::{Located, SourceFile};

pub struct TextFile(Arc<SourceFile>, Encoding);

impl TextFile {
    pub fn read(path: &Path) -> Result<TextFile> {
        TextFile::read_from(&Disk, path)
    }

    pub fn read_from(files: &dyn Files, path: &Path) -> Result<TextFile> {
        let bytes = files.read(path).map_err(Error::io("read", path))?;
        match source::decode(&bytes) {
            Ok(text) => Ok(TextFile(SourceFile::new(path, text), Encoding::of(&bytes))),
            Err(error) => {
                let diagnostic = error.diagnostic();
                Err(Located { file: SourceFile::new(path, error.text), diagnostic }.into())
            }
        }
    }

    /// The text, with `\n` at the end of each line.
    pub fn plain_text(&self) -> String {
        self.lines().flat_map(|(line, _)| [line, "\n"]).collect()
    }

    /// Each line, and its end.
    fn lines(&self) -> impl Iterator<Item = (&str, &str)> {
        let lines =
            (0..self.0.lines().line_starts().len()).map(|it| &self.0.text[self.0.line_range(it)]);
        lines
            .filter(|line| !line.is_empty())
            .map(|it| it.split_at(it.trim_end_matches(['\r', '\n']).len()))
    }

    /// The bytes of the file if its plain text became `new`. The encoding stays, each line keeps its
    /// end, and a new one takes that of the first line.
    pub fn edited(&self, new: &str) -> Vec<u8> {
        let (old, ends): (Vec<&str>, Vec<&str>) = self.lines().unzip();
        let usual = ends.first().copied().filter(|end| !end.is_empty()).unwrap_or("\n");
        let new = Vec::from_iter(new.lines());
        let mut text = String::new();
        for step in similar::capture_diff_slices(similar::Algorithm::Myers, &old, &new) {
            let mut ends = ends[step.old_range()].iter().copied();
            for line in &new[step.new_range()] {
                text.extend([line, ends.next().filter(|end| !end.is_empty()).unwrap_or(usual)]);
            }
        }
        if ends.last() == Some(&"") {
            text.truncate(text.trim_end_matches(['\r', '\n']).len());
        }
        self.1.encode(&text)
    }

    pub fn rewrite(&self, bytes: &[u8]) -> io::Result<()> {
        crate::rewrite::rewrite(&self.0.path, bytes)
    }

    pub fn parse<T>(&self, parse: fn(&str) -> Result<T, Vec<Mistake>>) -> Result<T> {
        parse(&self.0.text).map_err(|mistakes| self.error(mistakes))
    }

    pub fn error(&self, mistakes: Vec<Mistake>) -> Error {
        let locate =
            |mistake: Mistake| Located { file: self.0.clone(), diagnostic: mistake.into() };
        Error::Located(mistakes.into_iter().map(locate).collect())
    }
}
