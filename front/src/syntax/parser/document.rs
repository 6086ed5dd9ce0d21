//! Documents. Their text is read from the source directly: here `self.end` is the position, and
//! the current token means something only while an embedded expression or type is parsed.

use super::Parser;
use crate::syntax::ast::*;
use crate::syntax::error::SyntaxError;
use crate::syntax::lexer;
use crate::syntax::token::{Kind, MID_LINE};
use crate::{Name, Span};

impl<'a> Parser<'a> {
    /// ``"`" {piece} "`"``
    pub(super) fn document(&mut self) -> ExprKind {
        if !self.at(Kind::Backtick) {
            return ExprKind::Error;
        }
        let open = self.consume().span;
        let mut pieces = self.pieces();
        while self.stopped.is_none() && self.rest().starts_with(']') {
            self.errors.push(SyntaxError::StrayBracketInDocument(self.next_bytes(1)));
            self.end += 1;
            pieces.extend(self.pieces());
        }
        if self.stopped.is_none() {
            let is_closed = !self.rest().is_empty();
            self.move_to(self.end + u32::from(is_closed));
            if !is_closed {
                self.report(SyntaxError::UnclosedDocument(open));
            }
        }
        ExprKind::Document(pieces)
    }

    pub(super) fn rest(&self) -> &'a str {
        &self.text[self.end as usize..]
    }

    pub(super) fn next_bytes(&self, length: usize) -> Span {
        Span::new(self.end, self.end + length as u32)
    }

    /// The pieces up to a `]`, a backtick or the end of the text.
    fn pieces(&mut self) -> Vec<Piece> {
        let mut pieces = Vec::new();
        while self.stopped.is_none() {
            let start = self.end;
            let kind = match self.rest().as_bytes() {
                [] | [b']' | b'`', ..] => break,
                [b'\\', b']' | b'`', ..] => self.text_piece(),
                [b'\\', b'\\', ..] => {
                    self.end += 2;
                    PieceKind::LineBreak
                }
                [b'\\', b'(', ..] => PieceKind::Interpolation(self.interpolation()),
                [b'\\', ..] => PieceKind::Command(self.command()),
                _ => self.text_piece(),
            };
            pieces.push(Piece { kind, span: self.span_from(start) });
        }
        pieces
    }

    fn text_piece(&mut self) -> PieceKind {
        let mut value = String::new();
        loop {
            let rest = self.rest();
            let plain = rest.find(['\\', ']', '`', '\r']).unwrap_or(rest.len());
            value.push_str(&rest[..plain]);
            self.end += plain as u32;
            let (character, length) = match rest.as_bytes()[plain..] {
                [b'\\', escaped @ (b']' | b'`'), ..] => (char::from(escaped), 2),
                [b'\r', b'\n', ..] => ('\n', 2),
                [b'\r', ..] => ('\n', 1),
                _ => return PieceKind::Text(value),
            };
            value.push(character);
            self.end += length;
        }
    }

    /// Makes the bracket at this offset the current token. It is not lexed, since `{-` starts no
    /// comment in a document.
    fn enter_bracket(&mut self, kind: Kind, offset: u32) {
        self.end = offset;
        self.token.kind = kind;
        self.token.span = self.next_bytes(1);
        self.token.indent = MID_LINE;
        self.token.after_comment = false;
    }

    /// `"\(" expr ")"`
    pub(super) fn interpolation(&mut self) -> Expr {
        self.enter_bracket(Kind::LeftParen, self.end + 1);
        self.open(true);
        let expr = self.expr();
        self.close();
        expr
    }

    /// `"\" name {"@" btype} {"(" expr ")" | "{" fields "}" | "[" {piece} "]"}`
    fn command(&mut self) -> Expr {
        let backslash = self.next_bytes(1);
        self.end += 1;
        let start = self.end;
        if !self.rest().starts_with(|c: char| c.is_alphabetic() || c == '_') {
            self.errors.push(SyntaxError::UnknownDocumentEscape(backslash));
            return self.expr_from(start, ExprKind::Error);
        }
        let (word, length) = lexer::word(self.rest());
        let span = self.next_bytes(length);
        let name = Ident { name: Name::new(&self.rest()[..length]), span };
        let kind = match word {
            Kind::Lower => ExprKind::Var(name),
            Kind::Upper => ExprKind::Constructor(name),
            _ => {
                self.errors.push(SyntaxError::ReservedWord(span));
                ExprKind::Error
            }
        };
        self.end = span.end;
        let head = Expr { kind, span };
        let arguments = self.command_arguments();
        match arguments.last().map(Argument::span) {
            None => head,
            Some(last) => {
                Expr { span: span.to(last), kind: ExprKind::Apply(head.into(), arguments) }
            }
        }
    }

    fn command_arguments(&mut self) -> Vec<Argument> {
        let mut arguments = Vec::new();
        while self.stopped.is_none() {
            self.end = (self.text.len() - self.rest().trim_start().len()) as u32;
            if !self.rest().starts_with('@') {
                break;
            }
            self.move_to(self.end + 1);
            arguments.push(Argument::Type(self.basic_type()));
        }
        while self.stopped.is_none() {
            let start = self.end;
            let kind = match self.rest().as_bytes().first() {
                Some(b'(') => {
                    self.enter_bracket(Kind::LeftParen, start);
                    self.parenthesised(true)
                }
                Some(b'{') => {
                    self.enter_bracket(Kind::LeftBrace, start);
                    self.record(true)
                }
                Some(b'[') => self.document_argument(),
                _ => break,
            };
            arguments.push(Argument::Term(self.expr_from(start, kind)));
        }
        arguments
    }

    /// `"[" {piece} "]"`
    fn document_argument(&mut self) -> ExprKind {
        self.enter_bracket(Kind::LeftBracket, self.end);
        let open = self.consume();
        let pieces = self.nested(Self::pieces);
        if self.stopped.is_none() {
            if self.rest().starts_with(']') {
                self.end += 1;
            } else if !self.rest().is_empty() {
                self.errors.push(SyntaxError::UnclosedBracket {
                    open,
                    by: self.next_bytes(1),
                    after: self.end,
                });
            }
        }
        ExprKind::Document(pieces)
    }
}
