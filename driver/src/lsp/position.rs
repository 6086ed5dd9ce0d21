//! Between byte offsets and the protocol's positions, which count UTF-16 code units in a line.

use cpc_front::Span;
use cpc_front::diagnostic::Edit;
use lsp_types::{Position, Range, TextEdit};

use crate::report::SourceFile;

pub fn position(file: &SourceFile, offset: u32) -> Position {
    let offset = file.text.floor_char_boundary(offset as usize);
    let starts = file.lines().line_starts();
    let line = starts.partition_point(|&start| start as usize <= offset) - 1;
    let before = &file.text[starts[line] as usize..offset];
    let units = if before.is_ascii() { before.len() } else { before.encode_utf16().count() };
    Position::new(line as u32, units as u32)
}

pub fn range(file: &SourceFile, span: Span) -> Range {
    Range::new(position(file, span.start), position(file, span.end))
}

pub fn text_edit(file: &SourceFile, edit: &Edit) -> TextEdit {
    TextEdit::new(range(file, edit.span), edit.text.clone())
}

/// A position past the end of its line, or of the text, means that end.
pub fn offset(file: &SourceFile, position: Position) -> u32 {
    let Some(&start) = file.lines().line_starts().get(position.line as usize) else {
        return file.text.len() as u32;
    };
    let mut units = 0;
    let before = file.text[start as usize..].chars().take_while(|&c| {
        units += c.len_utf16();
        units <= position.character as usize && c != '\n' && c != '\r'
    });
    start + before.map(char::len_utf8).sum::<usize>() as u32
}

pub fn span(file: &SourceFile, range: Range) -> Span {
    let (start, end) = (offset(file, range.start), offset(file, range.end));
    Span::new(start.min(end), start.max(end))
}

/// Whether a cursor at the offset is in the span or at one of its ends.
pub fn touches(span: Span, offset: u32) -> bool {
    span.start <= offset && offset <= span.end
}
