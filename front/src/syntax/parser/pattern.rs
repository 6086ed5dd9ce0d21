//! Patterns.

use super::Parser;
use crate::syntax::ast::*;
use crate::syntax::error::{Advice, Entry, Expected};
use crate::syntax::literal;
use crate::syntax::token::Kind;

impl Parser<'_> {
    pub(super) fn pat_from(&self, start: u32, kind: PatKind) -> Pat {
        Pat { kind, span: self.span_from(start) }
    }

    /// `pattern = tagged {"|" tagged} ["as" lower]`
    pub(super) fn pat(&mut self) -> Pat {
        let start = self.start();
        let mut pattern = self.nested(Self::tagged_pat);
        if self.at(Kind::Bar) {
            let mut sides = vec![pattern];
            while self.eat(Kind::Bar) {
                sides.push(self.nested(Self::tagged_pat));
            }
            pattern = self.pat_from(start, PatKind::Or(sides));
        }
        if !self.eat(Kind::As) {
            return pattern;
        }
        let name = self.cased(Kind::Lower, "a variable");
        if matches!(self.token.kind, Kind::Bar | Kind::As) {
            self.fail(Expected::Thing("the end of the pattern"), Some(Advice::As));
        }
        self.pat_from(start, PatKind::As(Box::new(pattern), name))
    }

    /// `tagged = [lower "."] Upper {apattern} | apattern`
    fn tagged_pat(&mut self) -> Pat {
        let start = self.start();
        let mut kind = self.atomic_pat().kind;
        if let PatKind::Tag { fields, .. } = &mut kind {
            while self.at_atomic_pat() {
                fields.push(self.atomic_pat());
            }
        }
        self.pat_from(start, kind)
    }

    fn at_atomic_pat(&self) -> bool {
        use Kind::*;
        matches!(self.token.kind, Wildcard | Lower | Upper | Integer | Decimal | Minus | Quoted)
            || matches!(self.token.kind, True | False | LeftParen | LeftBracket | LeftBrace)
    }

    /// `apattern`
    pub(super) fn atomic_pat(&mut self) -> Pat {
        let start = self.start();
        let kind = match self.token.kind {
            Kind::Wildcard => {
                self.bump();
                PatKind::Wildcard
            }
            Kind::Lower if self.peek() != Kind::Dot => PatKind::Var(self.bump_ident()),
            Kind::Lower | Kind::Upper => self.tag(),
            Kind::Integer | Kind::Decimal | Kind::Minus => self.number_pat(),
            Kind::Quoted => self.string().map_or(PatKind::Error, PatKind::String),
            Kind::True | Kind::False => PatKind::Bool(self.bump().kind == Kind::True),
            Kind::LeftParen => self.parenthesised_pat(),
            Kind::LeftBracket => self.array_pat(),
            Kind::LeftBrace => {
                self.open(false);
                let fields = self.list(Entry::Field, Self::field_pat);
                self.close();
                PatKind::Record(fields)
            }
            _ => {
                self.unexpected(Expected::Thing("a pattern"), None);
                if !self.at(Kind::FatArrow) {
                    self.stop();
                }
                PatKind::Error
            }
        };
        self.pat_from(start, kind)
    }

    /// `[lower "."] Upper`
    fn tag(&mut self) -> PatKind {
        let qualifier = self.at(Kind::Lower).then(|| self.bump_ident());
        if qualifier.is_some() {
            self.expect(Kind::Dot, None);
        }
        let tag = self.cased(Kind::Upper, "a tag");
        if !tag.is_upper() {
            return PatKind::Error;
        }
        PatKind::Tag { qualifier, tag, fields: Vec::new() }
    }

    /// `["-"] number`
    fn number_pat(&mut self) -> PatKind {
        let sign: i8 = if self.eat(Kind::Minus) { -1 } else { 1 };
        let kind = if self.at(Kind::Integer) {
            self.literal(literal::integer).map(|value| PatKind::Int(i64::from(sign) * value))
        } else if self.at(Kind::Decimal) {
            self.literal(literal::double).map(|value| PatKind::Double(f64::from(sign) * value))
        } else {
            self.fail(Expected::Thing("a number"), None);
            None
        };
        kind.unwrap_or(PatKind::Error)
    }

    /// `"()" | "(" typed {";" typed} [";"] ")"`
    fn parenthesised_pat(&mut self) -> PatKind {
        self.open(false);
        if self.at(Kind::RightParen) {
            self.close();
            return PatKind::Unit;
        }
        let first = self.typed_pat();
        self.rest_of_parenthesised_pat(first)
    }

    pub(super) fn rest_of_parenthesised_pat(&mut self, first: Pat) -> PatKind {
        let components = self.components(first, Self::typed_pat);
        self.close();
        components.map_or_else(|only| PatKind::Paren(Box::new(only)), PatKind::Tuple)
    }

    /// `typed = pattern [":" type]`
    fn typed_pat(&mut self) -> Pat {
        let start = self.start();
        let pattern = self.pat();
        if !self.eat(Kind::Colon) {
            return pattern;
        }
        let kind = PatKind::Typed(Box::new(pattern), Box::new(self.ty()));
        self.pat_from(start, kind)
    }

    /// `"[" [pattern {";" pattern} [";"]] [".." [lower | "_"]] "]"`
    fn array_pat(&mut self) -> PatKind {
        self.open(false);
        let elements = self.list(Entry::Element, Self::pat);
        let rest = self.eat(Kind::DotDot).then(|| {
            let start = self.start();
            let kind = if self.at(Kind::Lower) {
                PatKind::Var(self.bump_ident())
            } else {
                self.eat(Kind::Wildcard);
                PatKind::Wildcard
            };
            Box::new(self.pat_from(start, kind))
        });
        self.close();
        PatKind::Array { elements, rest }
    }

    /// `label "=" pattern | lower`
    fn field_pat(&mut self) -> FieldPat {
        let label = self.ident("a label");
        if self.is_bare(label) {
            return FieldPat {
                label,
                pattern: Pat { kind: PatKind::Var(label), span: label.span },
            };
        }
        self.expect_instead_of(Kind::Equals, &[Kind::Colon], Advice::Field);
        FieldPat { label, pattern: self.pat() }
    }
}
