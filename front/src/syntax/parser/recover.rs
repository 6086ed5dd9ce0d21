//! Brackets and `;`-separated lists, which are where parsing resumes after an error.
//!
//! Layout means nothing in a correct program. In a broken one it says where an entry was meant to
//! end: `x = 1` with no `;` swallows the start of the next line, and the error shows only later.
//! Such an entry is parsed again, with that line's first token reading as the end of the text.

use super::{Bracket, Parser};
use crate::syntax::error::{Advice, Entry, Expected, SyntaxError};
use crate::syntax::lexer::{Trivia, skip_trivia};
use crate::syntax::token::{Kind, MID_LINE, Token};

#[derive(Clone, Copy)]
pub struct Layout {
    /// The start of a token that reads as the end of the text.
    pub boundary: Option<u32>,
    /// The indentation of the current item.
    item_margin: u32,
    /// The indentation of the innermost entry.
    margin: u32,
    /// The last token of that entry at which the next one could have been meant to start.
    suspect: Option<Token>,
    /// Whether the entry has had an error, after which the suspect stays as it is.
    blamed: bool,
    /// The first field of the current item that is indented like an item.
    outdented: Option<Token>,
    /// How many more bytes may be parsed a second time, which keeps recovery linear.
    budget: usize,
}

impl Layout {
    pub fn new(text: &str) -> Layout {
        Layout {
            boundary: None,
            item_margin: 0,
            margin: 0,
            suspect: None,
            blamed: false,
            outdented: None,
            budget: 4 * text.len(),
        }
    }

    pub fn passed(&mut self, token: Token) {
        let opens_line = token.indent <= self.margin && !token.kind.is_closer();
        if (opens_line || token.kind == Kind::Comma) && !self.blamed {
            self.suspect = Some(token);
        }
    }

    pub fn blame(&mut self) {
        self.blamed = true;
    }

    /// Whether the token starts a line that is indented no further than the current item.
    pub fn is_outdented(&self, token: Token) -> bool {
        token.indent <= self.item_margin
    }
}

impl Parser<'_> {
    /// Consumes an opening bracket.
    pub(super) fn open(&mut self, in_document: bool) {
        let open = self.bump();
        let outer = std::mem::take(&mut self.context);
        self.brackets.push(Bracket { open, in_document, outer });
    }

    /// Consumes the closer of the innermost bracket, skipping to it after an error.
    pub(super) fn close(&mut self) {
        let Some(&Bracket { open, in_document, outer }) = self.brackets.last() else { return };
        let closer = open.kind.closer().unwrap_or(Kind::End);
        if !self.at(closer) {
            self.report_unclosed(open, Expected::Token(closer));
            // In `(a; b)` the bracket is closed after all, which `(a;` at a line's end is not.
            while self.skip() && self.at(Kind::Semicolon) && !self.after(self.token).starts_line() {
                self.bump();
            }
        }
        self.brackets.pop();
        self.context = outer;
        if !self.at(closer) {
            self.stop();
        } else if in_document {
            self.consume();
        } else {
            self.bump();
        }
    }

    fn report_unclosed(&mut self, open: Token, expected: Expected) {
        let found = self.token;
        let ends_line = found.kind == Kind::Semicolon && {
            let next = self.after(found);
            next.starts_line() || next.kind == Kind::End
        };
        if self.stopped.is_some() || self.at_unclosed_comment() {
            return;
        }
        if found.kind == Kind::End || self.at_awaited_closer() || ends_line || self.at_next_item() {
            let by = if found.kind == Kind::End { self.span_from(self.end) } else { found.span };
            self.report(SyntaxError::UnclosedBracket { open, by, after: self.end });
        } else {
            self.unexpected(expected, self.advice_after_expression());
        }
    }

    /// The likely reason why an expression is followed by the current token.
    pub(super) fn advice_after_expression(&self) -> Option<Advice> {
        match self.token.kind {
            Kind::Equals => Some(Advice::Comparison),
            Kind::RefType | Kind::Forall => Some(Advice::TypeInParentheses),
            Kind::Colon => Some(Advice::Annotation),
            Kind::Bar => Some(Advice::Bar),
            Kind::Star => Some(Advice::TupleType),
            Kind::With => Some(Advice::Match),
            Kind::Arrow | Kind::FatArrow => Some(Advice::Lambda),
            Kind::IntType | Kind::DoubleType | Kind::StringType | Kind::BoolType => {
                Some(Advice::TypeArgument)
            }
            _ => None,
        }
    }

    /// The entries of the innermost bracket, up to its closer or a `..`.
    pub(super) fn list<T>(&mut self, entry: Entry, parse: impl Fn(&mut Self) -> T) -> Vec<T> {
        let mut entries = Vec::new();
        while !self.at_list_end() {
            let looks_like_item = self.layout.is_outdented(self.token);
            if looks_like_item && self.layout.outdented.is_none() && self.at_next_item() {
                self.layout.outdented = Some(self.token);
            }
            entries.push(self.entry(entry, &parse));
            if !self.at_list_end() || self.stopped.is_some() {
                self.separator(entry);
            }
        }
        entries
    }

    /// The components of a tuple, if any follow the first thing in parentheses, or else that thing.
    pub(super) fn components<T>(
        &mut self,
        first: T,
        parse: impl Fn(&mut Self) -> T,
    ) -> Result<Vec<T>, T> {
        if !self.at_next_component() {
            return Err(first);
        }
        let mut components = vec![first];
        while self.at_next_component() {
            if self.at(Kind::Comma) {
                let (comma, entry) = (self.token.span, Entry::Component);
                self.report(SyntaxError::CommaAsSeparator { comma, entry });
            }
            self.bump();
            if !self.at(Kind::RightParen) {
                components.push(parse(self));
            } else if components.len() == 1 {
                self.unexpected(Expected::Thing("a second component"), Some(Advice::Tuple));
                return Err(components.remove(0));
            }
        }
        Ok(components)
    }

    /// Whether the current token separates two components, as opposed to ending the definition or
    /// field in which a `)` was forgotten.
    fn at_next_component(&self) -> bool {
        use Kind::*;
        if !self.at(Semicolon) {
            return self.at(Comma);
        }
        let next = self.after(self.token);
        let starts_entry = next.starts_line()
            && (self.reaches_equals(next) == Some(true) || matches!(next.kind, Type | Interface));
        !starts_entry && !matches!(next.kind, End | Override | RightBrace | RightBracket)
    }

    fn at_list_end(&self) -> bool {
        self.at_awaited_closer() || matches!(self.token.kind, Kind::End | Kind::DotDot)
    }

    /// Consumes the `;` after an entry. After an error, goes on to where the next one starts.
    pub(super) fn separator(&mut self, entry: Entry) {
        if self.eat(Kind::Semicolon) {
            return;
        }
        if self.at(Kind::Comma) {
            self.report(SyntaxError::CommaAsSeparator { comma: self.token.span, entry });
            self.bump();
            return;
        }
        let starts_next = match entry {
            Entry::Item => {
                self.at(Kind::End)
                    || self.starts_entry(entry, self.token)
                    || self.layout.is_outdented(self.token) && self.token.kind.starts_expression()
            }
            _ => !self.at_next_item() && self.starts_entry(entry, self.token),
        };
        if self.stopped.is_none() && starts_next {
            if !self.at_unclosed_comment() {
                self.report(SyntaxError::MissingSemicolon { after: self.end, entry });
            }
            return;
        }
        match self.brackets.last() {
            Some(bracket) => self.report_unclosed(bracket.open, Expected::Token(Kind::Semicolon)),
            None => {
                self.unexpected(Expected::Token(Kind::Semicolon), self.advice_after_expression())
            }
        }
        if self.skip() && !self.eat(Kind::Semicolon) && entry != Entry::Item && !self.at_list_end()
        {
            self.stop();
        }
    }

    /// Parses one entry of a list, without its separator.
    pub(super) fn entry<T>(&mut self, entry: Entry, parse: impl Fn(&mut Self) -> T) -> T {
        if entry == Entry::Element {
            return parse(self);
        }
        let (checkpoint, outer) = (self.checkpoint(), self.layout);
        self.layout.margin = self.token.indent.min(MID_LINE - 1);
        if entry == Entry::Item {
            self.layout.item_margin = if self.token.starts_line() { self.token.indent } else { 0 };
            self.layout.margin = self.layout.item_margin;
            self.layout.outdented = None;
        }
        (self.layout.suspect, self.layout.blamed) = (None, false);
        let mut result = parse(self);
        let length = (self.end - checkpoint.end) as usize;
        if let Some(boundary) = self.intended_end(entry, checkpoint.token)
            && let Some(budget) = self.layout.budget.checked_sub(length)
        {
            self.rewind(checkpoint);
            (self.layout.boundary, self.layout.budget) = (Some(boundary.span.start), budget);
            result = parse(self);
            self.layout.boundary = outer.boundary;
            if self.token.span == boundary.span && self.too_deep.is_none() {
                (self.token.kind, self.stopped) = (boundary.kind, None);
            }
        }
        (self.layout.margin, self.layout.suspect) = (outer.margin, outer.suspect);
        self.layout.blamed = outer.blamed;
        result
    }

    /// The token before which the entry just parsed was meant to end, if it ran on past one.
    fn intended_end(&self, entry: Entry, first: Token) -> Option<Token> {
        let at_end_of_text = self.token.span.start as usize == self.text.len();
        let is_ended = match entry {
            Entry::Item if at_end_of_text => !self.starts_entry(entry, first),
            _ => {
                matches!(self.token.kind, Kind::Semicolon | Kind::DotDot)
                    || self.token.kind.is_closer()
            }
        };
        if self.speculating || is_ended && !self.layout.blamed {
            return None;
        }
        if entry == Entry::Item && at_end_of_text && self.stopped.is_some() {
            let unclosed_before = self.layout.outdented;
            if unclosed_before.is_some() {
                return unclosed_before;
            }
        }
        let suspect = self.layout.suspect.filter(|suspect| suspect.span != first.span)?;
        let next = if suspect.kind == Kind::Comma { self.after(suspect) } else { suspect };
        let is_final_expression = entry == Entry::Item
            && at_end_of_text
            && !self.layout.blamed
            && suspect.kind.starts_argument();
        let is_next_entry = self.starts_entry(entry, next)
            && (entry != Entry::Item || self.layout.is_outdented(next));
        (is_final_expression || is_next_entry).then_some(suspect)
    }

    /// Resumes, and skips to a `;`, the closer of an open bracket, the next item or the end.
    /// Tells whether it did; if not, the parser stays stopped.
    pub(super) fn skip(&mut self) -> bool {
        if self.speculating || self.too_deep.is_some() {
            self.stop();
            return false;
        }
        self.token = self.stopped.take().unwrap_or(self.token);
        let closers = [Kind::RightParen, Kind::RightBracket, Kind::RightBrace];
        let awaited = closers.map(|closer| self.awaits(closer).then_some(closer));
        let mut depth = 0_usize;
        while !self.at(Kind::End) && !self.at_next_item() {
            match self.token.kind {
                Kind::Semicolon if depth == 0 => break,
                kind @ (Kind::Backtick | Kind::Interpolated) => {
                    let errors = self.errors.len();
                    self.nested(if kind == Kind::Backtick {
                        Self::document
                    } else {
                        Self::interpolated
                    });
                    self.errors.truncate(errors);
                    if self.too_deep.is_none() {
                        self.token = self.stopped.take().unwrap_or(self.token);
                    }
                    continue;
                }
                kind if kind.closer().is_some() => depth += 1,
                kind if kind.is_closer() && depth > 0 => depth -= 1,
                kind if awaited.contains(&Some(kind)) => break,
                _ => {}
            }
            self.bump();
        }
        self.last_error = Some(self.token.span.start);
        self.stopped.is_none()
    }

    /// Whether this closes one of the open brackets.
    pub(super) fn awaits(&self, closer: Kind) -> bool {
        self.brackets.iter().rev().any(|bracket| bracket.open.kind.closer() == Some(closer))
    }

    fn at_awaited_closer(&self) -> bool {
        self.token.kind.is_closer() && self.awaits(self.token.kind)
    }

    fn at_next_item(&self) -> bool {
        self.layout.is_outdented(self.token) && self.starts_entry(Entry::Item, self.token)
    }

    /// Whether the text ends early because of a comment, which has a message of its own.
    pub(super) fn at_unclosed_comment(&self) -> bool {
        let mut is_unclosed = false;
        if self.at(Kind::End) && self.token.after_comment {
            skip_trivia(self.text, self.end as usize, |trivia, _| {
                is_unclosed = trivia == Trivia::UnclosedComment;
            });
        }
        is_unclosed
    }

    /// Whether the last line that could start an entry starts like a shell's comment.
    pub(super) fn line_is_hash_comment(&self) -> bool {
        let hash = [Some(self.token), self.layout.suspect].into_iter().flatten();
        hash.filter(|token| token.kind == Kind::Hash && token.starts_line())
            .any(|token| self.text[token.span.end as usize..].starts_with(' '))
    }
}
