//! Comments, and the ones among them that document an item, a field or a module.

use super::Parsed;
use crate::Span;

/// A comment with its marks, and without the line end after it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Comment {
    pub kind: CommentKind,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CommentKind {
    Line,
    Block,
    /// A `#!` first line.
    Shebang,
}

impl Parsed {
    /// The text of the `--` lines directly above the item or field with this span, without their
    /// dashes. A first-line expectation is not documentation.
    pub fn doc_comment(&self, text: &str, span: Span) -> Option<String> {
        let end = self.comments.partition_point(|comment| comment.span.start < span.start);
        let mut start = end;
        let mut below = span.start;
        while let Some(&comment) = self.comments[..start].last()
            && line_ends(text, comment.span.end, below) == Some(1)
            && is_documentation(text, comment)
        {
            start -= 1;
            below = comment.span.start;
        }
        prose(text, &self.comments[start..end])
    }

    /// The text of the `--` lines at the top of the file, if a blank line follows them.
    pub fn module_doc(&self, text: &str) -> Option<String> {
        let mut above = 0;
        let mut block = Vec::new();
        for &comment in &self.comments {
            match line_ends(text, above, comment.span.start) {
                Some(gap) if block.is_empty() || gap == 1 => above = comment.span.end,
                _ => break,
            }
            if is_documentation(text, comment) {
                block.push(comment);
            }
        }
        let next = text.len() - text[above as usize..].trim_start().len();
        let stands_apart = next == text.len() || line_ends(text, above, next as u32) > Some(1);
        prose(text, &block).filter(|_| stands_apart)
    }
}

/// How many lines end between two offsets, if there is only white space between them.
fn line_ends(text: &str, from: u32, to: u32) -> Option<usize> {
    let gap = &text[from as usize..to as usize];
    gap.trim_start()
        .is_empty()
        .then(|| gap.matches(['\n', '\r']).count() - gap.matches("\r\n").count())
}

fn is_documentation(text: &str, comment: Comment) -> bool {
    let before = &text[..comment.span.start as usize];
    let before = before.trim_end_matches(|c: char| c.is_whitespace() && c != '\n' && c != '\r');
    let own_text = &text[comment.span.range()];
    let is_expectation = own_text.starts_with("-->") || own_text.starts_with("--|");
    comment.kind == CommentKind::Line
        && if before.is_empty() { !is_expectation } else { before.ends_with(['\n', '\r']) }
}

fn prose(text: &str, comments: &[Comment]) -> Option<String> {
    let lines = comments.iter().map(|comment| {
        let line = &text[comment.span.range()][2..];
        line.strip_prefix(' ').unwrap_or(line).trim_end()
    });
    let prose = lines.collect::<Vec<_>>().join("\n");
    (!prose.trim().is_empty()).then(|| prose.trim_matches('\n').to_owned())
}
