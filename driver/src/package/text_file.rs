//! A manifest or a lock file on disk, decoded as CP source is.

use std::fs;
use std::path::Path;
use std::sync::Arc;

use cpc_front::source;

use super::error::Mistake;
use crate::error::{Error, Result};
use crate::report::{Located, SourceFile};

pub struct TextFile(Arc<SourceFile>);

impl TextFile {
    pub fn read(path: &Path) -> Result<TextFile> {
        match source::decode(&fs::read(path).map_err(Error::io("read", path))?) {
            Ok(text) => Ok(TextFile(SourceFile::new(path, text))),
            Err(error) => {
                let diagnostic = error.diagnostic();
                Err(Located { file: SourceFile::new(path, error.text), diagnostic }.into())
            }
        }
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
