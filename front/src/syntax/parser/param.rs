//! Parameters, type parameters and self binders.

use super::Parser;
use crate::syntax::ast::*;
use crate::syntax::error::{Advice, Entry, Expected, SyntaxError};
use crate::syntax::token::Kind;

impl Parser<'_> {
    /// `{typaram}`, where `typaram = Upper | "(" Upper "*" type ")"`. After `/\` and `forall`
    /// nothing else can follow, there is at least one, and `_` may be the name.
    pub(super) fn type_params(&mut self, after_quantifier: bool) -> Vec<TypeParam> {
        let mut params = Vec::new();
        loop {
            let start = self.start();
            let (name, disjoint) = match self.token.kind {
                Kind::Upper => (self.bump_ident(), None),
                Kind::Lower | Kind::Wildcard if after_quantifier => (self.type_binder(), None),
                Kind::LeftParen if after_quantifier || self.at_constraint() => {
                    self.open(false);
                    let name = self.type_binder();
                    self.expect(Kind::Star, Some(Advice::Constraint));
                    let disjoint = self.ty();
                    self.close();
                    (name, Some(disjoint))
                }
                _ => break,
            };
            params.push(TypeParam { name, disjoint, span: self.span_from(start) });
        }
        if after_quantifier && params.is_empty() {
            self.fail(Expected::Thing("a type parameter"), None);
        }
        params
    }

    fn at_constraint(&self) -> bool {
        let name = self.after(self.token);
        name.kind == Kind::Upper && self.after(name).kind != Kind::Colon
    }

    fn type_binder(&mut self) -> Ident {
        if self.at(Kind::Wildcard) {
            return self.bump_ident();
        }
        self.cased(Kind::Upper, "a type parameter")
    }

    /// `{param}`, where `param = lower | "_" | "(" (lower | "_") ":" type ")" | "{" named… "}"`
    pub(super) fn params(&mut self) -> Vec<Param> {
        let mut params = Vec::new();
        loop {
            let start = self.start();
            let kind = match self.token.kind {
                Kind::Lower | Kind::Wildcard => {
                    ParamKind::Plain { name: self.bump_ident(), ty: None }
                }
                Kind::LeftParen => {
                    self.typed_params(&mut params);
                    continue;
                }
                Kind::LeftBrace => self.named_params(),
                kind if kind.is_reserved_word() && self.at_reserved_param() => {
                    ParamKind::Plain { name: self.ident("a parameter"), ty: None }
                }
                _ => return params,
            };
            params.push(Param { kind, span: self.span_from(start) });
        }
    }

    fn at_reserved_param(&self) -> bool {
        matches!(self.peek(), Kind::Equals | Kind::Arrow)
            && self.source(self.token).starts_with(char::is_lowercase)
    }

    /// `"(" (lower | "_") ":" type ")"`. Several in one pair of parentheses are an error, but are
    /// all kept.
    fn typed_params(&mut self, params: &mut Vec<Param>) {
        let mut start = self.start();
        self.open(false);
        loop {
            if self.token.kind.is_closer() {
                self.unexpected(Expected::Thing("a parameter"), Some(Advice::UnitParameter));
            }
            let name = match self.token.kind {
                Kind::Wildcard => self.bump_ident(),
                _ => self.cased(Kind::Lower, "a parameter"),
            };
            let ty = (!self.at(Kind::Comma)).then(|| {
                self.expect(Kind::Colon, Some(Advice::Parameter));
                self.ty()
            });
            let has_more = self.at(Kind::Comma);
            if has_more {
                let (comma, typed) = (self.token.span, ty.is_some());
                self.report(SyntaxError::CommaBetweenParameters { comma, typed });
                if typed {
                    self.bump();
                } else {
                    self.stop();
                }
            }
            let is_last = !has_more || self.at(Kind::End);
            if is_last {
                self.close();
            }
            params.push(Param { kind: ParamKind::Plain { name, ty }, span: self.span_from(start) });
            if is_last {
                return;
            }
            start = self.start();
        }
    }

    /// `"{" [named {";" named} [";"]] [".."] "}"`
    fn named_params(&mut self) -> ParamKind {
        self.open(false);
        let fields = self.list(Entry::Field, Self::named_param);
        let rest = self.at(Kind::DotDot).then(|| self.bump().span);
        self.close();
        ParamKind::Named { fields, rest }
    }

    /// `named = lower ":" type | lower "=" expr`
    fn named_param(&mut self) -> NamedParam {
        let start = self.start();
        let name = self.cased(Kind::Lower, "a parameter");
        let kind = if self.eat(Kind::Equals) {
            NamedParamKind::Default(self.expr())
        } else {
            self.expect(Kind::Colon, Some(Advice::NamedParameter));
            NamedParamKind::Required(self.ty())
        };
        NamedParam { name, kind, span: self.span_from(start) }
    }

    /// `self = "[" lower [":" type] "]"`
    pub(super) fn self_binder(&mut self) -> Option<SelfBinder> {
        let start = self.start();
        self.at(Kind::LeftBracket).then(|| {
            self.open(false);
            let name = self.cased(Kind::Lower, "the name of self");
            let ty = self.eat(Kind::Colon).then(|| self.ty());
            self.close();
            SelfBinder { name, ty, span: self.span_from(start) }
        })
    }
}
