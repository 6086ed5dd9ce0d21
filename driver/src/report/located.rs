//! A diagnostic together with the file that its spans point into.

use std::ops::Range;
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use cpc_front::Span;
use cpc_front::diagnostic::Diagnostic;
use cpc_front::span::LineIndex;

/// The decoded text of a source file or a manifest.
#[derive(Debug)]
pub struct SourceFile {
    pub path: PathBuf,
    pub text: String,
    lines: OnceLock<LineIndex>,
    printable: OnceLock<String>,
}

impl SourceFile {
    pub fn new(path: impl Into<PathBuf>, text: impl Into<String>) -> Arc<SourceFile> {
        Arc::new(SourceFile {
            path: path.into(),
            text: text.into(),
            lines: OnceLock::new(),
            printable: OnceLock::new(),
        })
    }

    pub fn lines(&self) -> &LineIndex {
        self.lines.get_or_init(|| LineIndex::new(&self.text))
    }

    pub(super) fn printable_text(&self) -> &str {
        self.printable.get_or_init(|| super::human::printable(&self.text).into_owned())
    }

    /// The bytes of a span, cut to whole characters of the text.
    pub(super) fn range(&self, span: Span) -> Range<usize> {
        let start = self.text.floor_char_boundary(span.start as usize);
        start..self.text.ceil_char_boundary(span.end as usize).max(start)
    }

    /// The bytes of a line, which counts from 0, with its line end.
    pub(super) fn line_range(&self, line: usize) -> Range<usize> {
        let starts = self.lines().line_starts();
        let start = |line: usize| starts.get(line).map_or(self.text.len(), |&at| at as usize);
        start(line)..start(line + 1)
    }

    /// Both count from 1.
    pub(super) fn line_column(&self, offset: usize) -> (u32, u32) {
        self.lines().line_column(offset as u32)
    }
}

#[derive(Clone, Debug)]
pub struct Located {
    pub file: Arc<SourceFile>,
    pub diagnostic: Diagnostic,
}
