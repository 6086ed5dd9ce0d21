//! `match`, which is a keyword only where `with |` follows its subject, and the ways in which other
//! languages spell it.

use super::Parser;
use super::lookahead::HORIZON;
use crate::syntax::ast::*;
use crate::syntax::error::{Advice, SyntaxError};
use crate::syntax::token::{Kind, Token};

impl Parser<'_> {
    pub(super) fn at_word_match(&self) -> bool {
        self.at(Kind::Lower) && self.source(self.token) == "match"
    }

    /// `"match" expr "with" arm+`. Nothing is consumed if this `match` is a name.
    pub(super) fn matching(&mut self) -> Option<Expr> {
        let (word, start) = (self.token.span, self.start());
        if self.plain_matches.contains(&start) || !self.peek().starts_expression() {
            return None;
        }
        let subject = self.attempt_if(Self::at_arms, |parser| {
            parser.bump();
            parser.expr()
        });
        let Some(subject) = subject else {
            let Some(brace) = self.braced_arms() else {
                self.plain_matches.insert(start);
                return None;
            };
            self.report(SyntaxError::ForeignMatch { word, opener: brace.span });
            self.stop();
            return Some(Expr { kind: ExprKind::Error, span: word });
        };
        self.bump();
        let outer = std::mem::replace(&mut self.context.in_arm, true);
        let mut arms = vec![self.arm()];
        while self.at(Kind::Bar) {
            arms.push(self.arm());
        }
        self.context.in_arm = outer;
        Some(self.expr_from(start, ExprKind::Match { subject: Box::new(subject), arms }))
    }

    /// Whether the current token is a `with` that cannot be that of an update. It need not be
    /// followed by `|`, so that a missing one is reported as such.
    fn at_arms(&self) -> bool {
        let first = self.after(self.token);
        let is_field = match (first.kind, self.after(first).kind) {
            (Kind::Lower, Kind::Semicolon | Kind::RightBrace) => true,
            (label, next) => label.is_identifier() && next == Kind::Equals,
        };
        self.at(Kind::With) && !is_field
    }

    /// `arm = "|" pattern ["if" expr] "=>" expr`
    fn arm(&mut self) -> Arm {
        let start = self.start();
        if self.at(Kind::End) || self.at(Kind::Semicolon) || self.token.kind.is_closer() {
            self.expect(Kind::Bar, Some(Advice::Match));
        } else if !self.eat(Kind::Bar) {
            self.report(SyntaxError::FirstArmWithoutBar(self.token.span));
        }
        let pattern = self.pat();
        let guard = self.eat(Kind::If).then(|| self.expr());
        let is_cons = self.at(Kind::Colon) && self.peek() == Kind::Colon;
        // After a tag, `when` and the names that follow it have been read as fields.
        let read = self
            .text
            .get(pattern.span.start as usize..self.token.span.end as usize)
            .unwrap_or_default();
        let advice = if is_cons {
            Advice::Cons
        } else if !self.at(Kind::FatArrow) && read.split_whitespace().any(|word| word == "when") {
            Advice::Guard
        } else {
            Advice::Arm
        };
        self.expect_instead_of(Kind::FatArrow, &[Kind::Arrow, Kind::Equals], advice);
        let body = self.expr();
        Arm { pattern, guard, body, span: self.span_from(start) }
    }

    /// The tokens after the current one, as far as they can be read without parsing.
    fn upcoming(&self) -> impl Iterator<Item = Token> {
        std::iter::successors(Some(self.after(self.token)), |&token| Some(self.after(token)))
            .take_while(|token| {
                !matches!(token.kind, Kind::End | Kind::Backtick | Kind::Interpolated)
            })
            .take(HORIZON)
    }

    /// The brace of `match e { pattern => …`, as Rust has it.
    fn braced_arms(&self) -> Option<Token> {
        use Kind::*;
        let mut tokens = self.upcoming();
        let brace = tokens.find(|token| matches!(token.kind, LeftBrace | Semicolon | Equals))?;
        let ends_pattern = |token: &Token| {
            matches!(token.kind, FatArrow | Equals | RightBrace | Trait | TraitType | Switch | With)
                || token.kind == Less
        };
        (brace.kind == LeftBrace && tokens.find(ends_pattern)?.kind == FatArrow).then_some(brace)
    }

    /// Reports `case e of`, as Haskell has it, if the current token starts that.
    pub(super) fn reports_case_of(&mut self) -> bool {
        let mut subject = self.upcoming().take_while(|token| token.kind != Kind::FatArrow);
        let of = subject.find(|&token| self.source(token) == "of");
        drop(subject);
        let Some(of) = of else { return false };
        self.report(SyntaxError::ForeignMatch { word: self.token.span, opener: of.span });
        self.stop();
        true
    }
}
