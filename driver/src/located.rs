//! A diagnostic together with the file that its spans point into.

use std::borrow::Cow;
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

    pub(crate) fn printable_text(&self) -> &str {
        self.printable.get_or_init(|| printable(&self.text).into_owned())
    }

    /// The bytes of a span, cut to whole characters of the text.
    pub(crate) fn range(&self, span: Span) -> Range<usize> {
        let start = self.text.floor_char_boundary(span.start as usize);
        start..self.text.ceil_char_boundary(span.end as usize).max(start)
    }

    /// The bytes of a line, which counts from 0, with its line end.
    pub(crate) fn line_range(&self, line: usize) -> Range<usize> {
        let starts = self.lines().line_starts();
        let start = |line: usize| starts.get(line).map_or(self.text.len(), |&at| at as usize);
        start(line)..start(line + 1)
    }

    /// Both count from 1.
    pub(crate) fn line_column(&self, offset: usize) -> (u32, u32) {
        self.lines().line_column(offset as u32)
    }
}

#[derive(Clone, Debug)]
pub struct Located {
    pub file: Arc<SourceFile>,
    pub diagnostic: Diagnostic,
}

/// The text with `?` for each byte of a control character, which a terminal would obey.
/// Offsets into it stay right.
pub fn printable(text: &str) -> Cow<'_, str> {
    let is_hidden = |c: char| c.is_control() && !matches!(c, '\t' | '\n' | '\r');
    if !text.contains(is_hidden) {
        return text.into();
    }
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        if is_hidden(c) {
            shown.extend(std::iter::repeat_n('?', c.len_utf8()));
        } else {
            shown.push(c);
        }
    }
    shown.into()
}
