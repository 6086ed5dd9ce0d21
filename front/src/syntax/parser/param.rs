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
        name.kind == Kind::Upper && self.after(name).kind == Kind::Star
    }

    fn type_binder(&mut self) -> Ident {
        if self.at(Kind::Wildcard) {
            return self.bump_ident();
        }
        self.cased(Kind::Upper, "a type parameter")
    }

    /// `{param}`, where `param = lower | "_" | "(" (lower | "_") ":" type ")" | "{" named… "}"`,
    /// or any other pattern in parentheses.
    pub(super) fn params(&mut self) -> Vec<Param> {
        let mut params = Vec::new();
        loop {
            let start = self.start();
            let kind = match self.token.kind {
                Kind::Lower | Kind::Wildcard => {
                    ParamKind::Plain { name: self.bump_ident(), ty: None }
                }
                Kind::LeftParen if self.at_typed_param() => {
                    self.typed_params(&mut params);
                    continue;
                }
                Kind::LeftParen => ParamKind::Pattern(self.atomic_pat()),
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

    fn at_typed_param(&self) -> bool {
        let name = self.after(self.token);
        (name.kind.is_identifier() || name.kind.is_reserved_word() || name.kind == Kind::Wildcard)
            && matches!(self.after(name).kind, Kind::Colon | Kind::Comma)
    }

    /// `"(" (lower | "_") ":" type ")"`, or a tuple that starts that way. Several with commas in
    /// one pair of parentheses are an error, but are all kept.
    fn typed_params(&mut self, params: &mut Vec<Param>) {
        let mut start = self.start();
        self.open(false);
        loop {
            let name = match self.token.kind {
                Kind::Wildcard => self.bump_ident(),
                _ => self.cased(Kind::Lower, "a parameter"),
            };
            let ty = (!self.at(Kind::Comma)).then(|| {
                self.expect(Kind::Colon, Some(Advice::Parameter));
                self.ty()
            });
            if self.at(Kind::Semicolon)
                && let Some(ty) = ty
            {
                return params.push(self.tuple_param(start, name, ty));
            }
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

    /// The parameter whose first component, `name : ty`, has been read.
    fn tuple_param(&mut self, start: u32, name: Ident, ty: Type) -> Param {
        let kind = if name.is_wildcard() { PatKind::Wildcard } else { PatKind::Var(name) };
        let typed = PatKind::Typed(Box::new(Pat { kind, span: name.span }), Box::new(ty));
        let kind = self.rest_of_parenthesised_pat(self.pat_from(name.span.start, typed));
        let pattern = self.pat_from(start, kind);
        Param { span: pattern.span, kind: ParamKind::Pattern(pattern) }
    }

    /// `"{" [named {";" named} [";"]] [".."] "}"`
    fn named_params(&mut self) -> ParamKind {
        self.open(false);
        let fields = self.list(Entry::Field, Self::named_param);
        let rest = self.at(Kind::DotDot).then(|| self.bump().span);
        self.close();
        ParamKind::Named { fields, rest }
    }

    /// `named = lower [":" type | "=" expr]`
    fn named_param(&mut self) -> NamedParam {
        let start = self.start();
        let name = self.cased(Kind::Lower, "a parameter");
        let kind = if self.is_bare(name) {
            NamedParamKind::Bare
        } else if self.eat(Kind::Equals) {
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
