//! Ranges of source text, and their lines and columns.

use serde::{Deserialize, Serialize};

/// A range of bytes in the decoded (UTF-8) text of one file.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize,
)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn new(start: u32, end: u32) -> Span {
        Span { start, end }
    }

    /// The smallest span that covers both.
    pub fn to(self, other: Span) -> Span {
        Span { start: self.start.min(other.start), end: self.end.max(other.end) }
    }

    pub fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// Finds lines and columns in a text whose lines end in LF, CRLF or CR.
#[derive(Clone, Debug)]
pub struct LineIndex {
    starts: Vec<u32>,
    /// The offset of every byte that continues a character, and so takes no column.
    continuations: Vec<u32>,
}

impl LineIndex {
    pub fn new(text: &str) -> LineIndex {
        let bytes = text.as_bytes();
        let mut index = LineIndex { starts: vec![0], continuations: Vec::new() };
        for (offset, &byte) in bytes.iter().enumerate() {
            if byte == b'\n' || (byte == b'\r' && bytes.get(offset + 1) != Some(&b'\n')) {
                index.starts.push(offset as u32 + 1);
            } else if byte & 0xC0 == 0x80 {
                index.continuations.push(offset as u32);
            }
        }
        index
    }

    /// The offset at which each line starts.
    pub fn line_starts(&self) -> &[u32] {
        &self.starts
    }

    /// The line and the column, in characters, of an offset. Both count from 1.
    pub fn line_column(&self, offset: u32) -> (u32, u32) {
        let line = self.starts.partition_point(|&start| start <= offset);
        let start = self.starts[line - 1];
        let before = |limit: u32| self.continuations.partition_point(|&at| at < limit) as u32;
        (line as u32, offset - start - (before(offset) - before(start)) + 1)
    }
}
