//! Strings that hold expressions. Their text is read from the source directly, as a document's is.

use super::Parser;
use crate::syntax::ast::*;
use crate::syntax::error::SyntaxError;
use crate::syntax::lexer::{TextEnd, string_text};
use crate::syntax::literal;
use crate::syntax::token::Kind;

impl Parser<'_> {
    /// `'"' {text | "\(" expr ")"} '"'`
    pub(super) fn interpolated(&mut self) -> ExprKind {
        if !self.at(Kind::Interpolated) {
            return ExprKind::Error;
        }
        let start = self.consume().span.start;
        self.end = start + 1;
        let mut parts = Vec::new();
        while self.stopped.is_none() {
            let (length, end) = string_text(self.rest());
            let span = self.next_bytes(length);
            match literal::unescape(&self.rest()[..length], span) {
                Ok(text) if text.is_empty() => {}
                Ok(text) => parts.push(StringPart::Text(text, span)),
                Err(error) => self.errors.push(error),
            }
            self.end = span.end;
            if end == TextEnd::Interpolation {
                parts.push(StringPart::Value(self.interpolation()));
                continue;
            }
            self.move_to(self.end + u32::from(end == TextEnd::Quote));
            if end == TextEnd::Line {
                self.report(SyntaxError::UnclosedString(self.span_from(start)));
                self.stop();
            }
            break;
        }
        ExprKind::Interpolated(parts)
    }
}
