//! A recursive-descent parser with one token of lookahead. This file holds its state and the ways
//! to consume a token; each grammar rule stands above its function in the files beside it.
//!
//! An error either leaves the parser where it is, when the repair is plain, or *stops* it: the
//! current token then reads as the end of the text, so every rule returns what it has without a
//! further message, up to the nearest bracket or list, which resumes (see [`recover`]).

mod document;
mod expr;
mod item;
mod lookahead;
mod matching;
mod operand;
mod param;
mod pattern;
mod record;
mod recover;
mod string;
mod ty;

pub use lookahead::last_possible_import;

use rustc_hash::FxHashSet;

use super::ast::Ident;
use super::error::{Advice, Expected, SyntaxError};
use super::lexer::{Trivia, line_length, skip_trivia, token_at};
use super::token::{Kind, Token};
use super::{Comment, CommentKind, MAX_NESTING};
use crate::diagnostic::Diagnostic;
use crate::{Name, Span};

/// How many errors of one file are reported.
const MAX_ERRORS: usize = 100;

pub struct Parser<'a> {
    text: &'a str,
    token: Token,
    /// The end of the last token consumed.
    end: u32,
    comments: Vec<Comment>,
    errors: Vec<SyntaxError>,
    /// The start of the token at which the last error was found. One message there is enough.
    last_error: Option<u32>,
    /// The end of the line of the last error. Only plain slips are reported before it.
    quiet_until: Option<u32>,
    /// The real current token, while the parser is stopped.
    stopped: Option<Token>,
    /// Set while trying one reading of an ambiguous start. Nothing then resumes after an error.
    speculating: bool,
    /// The brackets that are open, innermost last.
    brackets: Vec<Bracket>,
    depth: usize,
    /// The greatest depth within the argument being parsed, to which its suffixes add.
    deepest: usize,
    /// Where the nesting limit was passed. Nothing is parsed after that.
    too_deep: Option<Span>,
    /// Where braces were found not to hold an update, so that none is tried twice.
    plain_records: FxHashSet<u32>,
    /// Where `match` was found to be a name, likewise.
    plain_matches: FxHashSet<u32>,
    context: Context,
    layout: recover::Layout,
}

/// What holds only outside brackets: each bracket starts afresh.
#[derive(Clone, Copy, Default)]
struct Context {
    in_arm: bool,
    /// In an annotation in an arm.
    bar_ends_type: bool,
    /// After `extends`, where the last braces are the interface's body.
    in_base: bool,
    /// The first `>>` since the innermost `then`, and the end of what stands before it.
    sequence: Option<(Span, u32)>,
}

#[derive(Clone, Copy)]
struct Bracket {
    open: Token,
    /// Whether the text of a document or a string, which is not tokens, follows its closer.
    in_document: bool,
    outer: Context,
}

/// A place to come back to.
#[derive(Clone, Copy)]
struct Checkpoint {
    token: Token,
    end: u32,
    comments: usize,
    errors: usize,
    last_error: Option<u32>,
    quiet_until: Option<u32>,
    stopped: Option<Token>,
    context: Context,
}

impl<'a> Parser<'a> {
    pub fn new(text: &'a str) -> Parser<'a> {
        Parser {
            text,
            token: token_at(text, 0),
            end: 0,
            comments: Vec::new(),
            errors: Vec::new(),
            last_error: None,
            quiet_until: None,
            stopped: None,
            speculating: false,
            brackets: Vec::new(),
            depth: 0,
            deepest: 0,
            too_deep: None,
            plain_records: FxHashSet::default(),
            plain_matches: FxHashSet::default(),
            context: Context::default(),
            layout: recover::Layout::new(text),
        }
    }

    pub fn finish(mut self) -> (Vec<Comment>, Vec<Diagnostic>) {
        if self.stopped.is_none() {
            self.take_trivia();
        }
        let omitted = self.errors.len().saturating_sub(MAX_ERRORS);
        self.errors.truncate(MAX_ERRORS);
        self.errors.extend(self.too_deep.map(SyntaxError::TooDeep));
        let mut errors: Vec<_> = self.errors.iter().map(|e| e.diagnostic(self.text)).collect();
        errors.sort_by_key(Diagnostic::span);
        if let Some(last) = errors.last_mut().filter(|_| omitted > 0) {
            last.notes.push(format!("{omitted} more syntax errors in this file are not shown"));
        }
        (self.comments, errors)
    }

    fn at(&self, kind: Kind) -> bool {
        self.token.kind == kind
    }

    fn source(&self, token: Token) -> &'a str {
        &self.text[token.span.range()]
    }

    fn after(&self, token: Token) -> Token {
        token_at(self.text, token.span.end)
    }

    fn peek(&self) -> Kind {
        self.after(self.token).kind
    }

    /// Where the node about to be parsed starts.
    fn start(&self) -> u32 {
        if self.at(Kind::End) { self.end } else { self.token.span.start }
    }

    /// The span of the node that started there, which is empty if nothing was consumed.
    fn span_from(&self, start: u32) -> Span {
        Span::new(start.min(self.end), self.end)
    }

    /// Continues with the first token at or after an offset.
    fn move_to(&mut self, offset: u32) {
        self.end = offset;
        self.token = token_at(self.text, offset);
        if Some(self.token.span.start) == self.layout.boundary {
            self.token.kind = Kind::End;
        }
    }

    /// Records the comments before the current token.
    fn take_trivia(&mut self) {
        if !std::mem::take(&mut self.token.after_comment) {
            return;
        }
        let (comments, errors) = (&mut self.comments, &mut self.errors);
        skip_trivia(self.text, self.end as usize, |trivia, span| match trivia {
            Trivia::Shebang => comments.push(Comment { kind: CommentKind::Shebang, span }),
            Trivia::LineComment => comments.push(Comment { kind: CommentKind::Line, span }),
            Trivia::BlockComment => comments.push(Comment { kind: CommentKind::Block, span }),
            Trivia::UnclosedComment => errors.push(SyntaxError::UnclosedComment(span)),
            Trivia::SlashComment => errors.push(SyntaxError::SlashComment(span)),
            Trivia::StarComment => errors.push(SyntaxError::StarComment(span)),
            Trivia::Invisible => errors.push(SyntaxError::InvisibleCharacter(span)),
        });
    }

    /// Consumes the current token without looking at what follows it.
    fn consume(&mut self) -> Token {
        debug_assert!(!self.at(Kind::End));
        self.take_trivia();
        self.layout.passed(self.token);
        self.end = self.token.span.end;
        self.token
    }

    fn bump(&mut self) -> Token {
        let token = self.consume();
        self.move_to(token.span.end);
        token
    }

    fn eat(&mut self, kind: Kind) -> bool {
        let found = self.at(kind);
        if found {
            self.bump();
        }
        found
    }

    fn expect(&mut self, kind: Kind, advice: Option<Advice>) {
        if !self.eat(kind) {
            self.fail(Expected::Token(kind), advice);
        }
    }

    /// Like `expect`, but goes on after one of the symbols that other languages have here.
    fn expect_instead_of(&mut self, right: Kind, slips: &[Kind], advice: Advice) {
        if slips.contains(&self.token.kind) {
            self.report(SyntaxError::WrongSymbol { found: self.token.span, right, advice });
            self.eat(self.token.kind);
        } else {
            self.expect(right, Some(advice));
        }
    }

    /// Consumes a `>`, which may be the first half of `>>` or `>=`.
    fn close_angle(&mut self) {
        if matches!(self.token.kind, Kind::Greater | Kind::Sequence | Kind::GreaterEqual) {
            self.token.span.end = self.token.span.start + 1;
            self.bump();
        } else {
            self.fail(Expected::Token(Kind::Greater), None);
        }
    }

    /// Makes one token of a `<` and a `-` that touch.
    fn join_left_arrow(&mut self) {
        if self.at(Kind::Less) && self.is_left_arrow(self.token) {
            self.token.kind = Kind::LeftArrow;
            self.token.span.end += 1;
        }
    }

    fn bump_ident(&mut self) -> Ident {
        let token = self.bump();
        Ident { name: Name::new(self.source(token)), span: token.span }
    }

    fn missing_ident(&self) -> Ident {
        Ident { name: Name::new(""), span: Span::new(self.end, self.end) }
    }

    /// A name of either case. `role` is a phrase such as "a label".
    fn ident(&mut self, role: &'static str) -> Ident {
        if self.token.kind.is_identifier() {
            return self.bump_ident();
        }
        if self.token.kind.is_reserved_word() {
            let ident = self.bump_ident();
            self.report(SyntaxError::ReservedWord(ident.span));
            return ident;
        }
        self.fail(Expected::Thing(role), self.at(Kind::Wildcard).then_some(Advice::Wildcard));
        self.missing_ident()
    }

    /// A name that must be `Lower` or `Upper`.
    fn cased(&mut self, case: Kind, role: &'static str) -> Ident {
        let is_wrong = self.token.kind.is_identifier() && !self.at(case);
        let ident = self.ident(role);
        if is_wrong {
            self.report(SyntaxError::WrongCase { name: ident.span, role });
        }
        ident
    }

    /// Records an error and goes on.
    fn report(&mut self, error: SyntaxError) {
        let here = Some(self.token.span.start);
        if self.stopped.is_some() || self.last_error == here {
            return;
        }
        if here > self.quiet_until || !error.may_follow_from_another() {
            self.errors.push(error);
        }
        if Some(self.end) > self.quiet_until {
            let rest = &self.text.as_bytes()[self.end as usize..];
            self.quiet_until = Some(self.end + line_length(rest) as u32);
        }
        self.last_error = here;
        self.layout.blame();
    }

    /// Reports that the current token is not what the grammar wants, and goes on.
    fn unexpected(&mut self, expected: Expected, advice: Option<Advice>) {
        if self.stopped.is_some() || self.at_unclosed_comment() {
            return;
        }
        let found = self.token;
        self.report(match found.kind {
            Kind::Unknown => SyntaxError::UnknownCharacter(found.span),
            kind if kind.is_closer() && !self.awaits(kind) => SyntaxError::StrayCloser(found.span),
            _ => {
                let advice = self.line_is_hash_comment().then_some(Advice::HashComment).or(advice);
                SyntaxError::Unexpected { expected, found, after: self.end, advice }
            }
        });
    }

    /// Reports that the current token is not what the grammar wants, and stops.
    fn fail(&mut self, expected: Expected, advice: Option<Advice>) {
        self.unexpected(expected, advice);
        self.stop();
    }

    fn stop(&mut self) {
        self.stopped.get_or_insert(self.token);
        self.token.kind = Kind::End;
    }

    /// Parses something one level further in.
    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> T) -> T {
        self.depth += 1;
        self.reach(self.depth);
        let result = parse(self);
        self.depth -= 1;
        result
    }

    fn reach(&mut self, depth: usize) {
        self.deepest = self.deepest.max(depth);
        if depth > MAX_NESTING {
            self.too_deep.get_or_insert(self.token.span);
            self.stop();
        }
    }

    fn checkpoint(&self) -> Checkpoint {
        Checkpoint {
            token: self.token,
            end: self.end,
            comments: self.comments.len(),
            errors: self.errors.len(),
            last_error: self.last_error,
            quiet_until: self.quiet_until,
            stopped: self.stopped,
            context: self.context,
        }
    }

    fn rewind(&mut self, to: Checkpoint) {
        (self.token, self.end) = (to.token, to.end);
        (self.last_error, self.stopped) = (to.last_error, to.stopped);
        (self.quiet_until, self.context) = (to.quiet_until, to.context);
        self.comments.truncate(to.comments);
        self.errors.truncate(to.errors);
        if self.too_deep.is_some() {
            self.stop();
        }
    }

    /// Keeps what `parse` reads if the given token follows it, and otherwise consumes nothing.
    fn attempt<T>(&mut self, follower: Kind, parse: impl FnOnce(&mut Self) -> T) -> Option<T> {
        self.attempt_if(|parser| parser.at(follower), parse)
    }

    fn attempt_if<T>(
        &mut self,
        is_right: impl FnOnce(&Self) -> bool,
        parse: impl FnOnce(&mut Self) -> T,
    ) -> Option<T> {
        let (checkpoint, layout) = (self.checkpoint(), self.layout);
        let outer = std::mem::replace(&mut self.speculating, true);
        let result = parse(self);
        self.speculating = outer;
        if is_right(self) {
            return Some(result);
        }
        self.rewind(checkpoint);
        self.layout = layout;
        None
    }
}
