//! Records, method patterns and record updates.

use super::Parser;
use crate::syntax::ast::*;
use crate::syntax::error::{Advice, Entry, Expected};
use crate::syntax::token::Kind;

impl Parser<'_> {
    /// `"{" [field {";" field} [";"]] "}" | "{" expr "with" label "=" expr {";" …} [";"] "}"`
    pub(super) fn record(&mut self, in_document: bool) -> ExprKind {
        self.open(in_document);
        let kind = match self.updated_record() {
            None => ExprKind::Record(self.list(Entry::Field, Self::field)),
            Some(record) => {
                self.bump();
                if self.token.kind.is_closer() {
                    self.unexpected(Expected::Thing("a label"), None);
                }
                ExprKind::Update(Box::new(record), self.list(Entry::Field, Self::updated_field))
            }
        };
        self.close();
        kind
    }

    /// The expression before `with`, if the braces hold an update.
    fn updated_record(&mut self) -> Option<Expr> {
        let at = self.token.span.start;
        if !self.token.kind.starts_expression()
            || self.starts_entry(Entry::Field, self.token)
            || self.plain_records.contains(&at)
        {
            return None;
        }
        let record = self.attempt(Kind::With, Self::expr);
        if record.is_none() {
            self.plain_records.insert(at);
        }
        record
    }

    /// `label "=" expr | lower`
    fn updated_field(&mut self) -> (Ident, Expr) {
        let label = self.ident("a label");
        if self.is_bare(label) {
            return (label, Expr { kind: ExprKind::Var(label), span: label.span });
        }
        self.expect_instead_of(Kind::Equals, &[Kind::Colon], Advice::Field);
        (label, self.expr())
    }

    /// `field = ["override"] [pattern "."] label {param} [":" type] "=" expr | ["override"] lower`
    fn field(&mut self) -> Field {
        let start = self.start();
        let is_override = self.at(Kind::Override) && self.peek() != Kind::Equals;
        let overrides = is_override.then(|| self.bump().span);
        let pattern = self.pattern(is_override).map(Box::new);
        if pattern.is_some() {
            self.expect(Kind::Dot, Some(Advice::Pattern));
        }
        let label = self.ident("a label");
        if pattern.is_none() && self.is_bare(label) {
            let (params, body) =
                (Vec::new(), Expr { kind: ExprKind::Var(label), span: label.span });
            return Field { overrides, pattern, label, params, body, span: self.span_from(start) };
        }
        let params = self.params();
        let result = self.field_result();
        let advice = if self.at(Kind::Upper) { Advice::FieldTypeParameter } else { Advice::Field };
        self.expect_instead_of(Kind::Equals, &[Kind::Colon], advice);
        let body = self.value_of_type(result);
        Field { overrides, pattern, label, params, body, span: self.span_from(start) }
    }

    /// The `: T` before a field's `=`. Any other colon was meant as the `=`.
    fn field_result(&mut self) -> Option<Type> {
        let result = |parser: &mut Self| {
            parser.bump();
            parser.ty()
        };
        self.at(Kind::Colon).then(|| self.attempt(Kind::Equals, result))?
    }

    /// `[self "@"] "(" label {param} ")" | "_" | self`; only the first can override.
    fn pattern(&mut self, is_override: bool) -> Option<Pattern> {
        let start = self.start();
        let self_binder = self.self_binder();
        let has_constructor = match self_binder {
            Some(_) => self.eat(Kind::At),
            None if self.at(Kind::LeftParen) => true,
            None if self.at(Kind::Wildcard) => false,
            None => return None,
        };
        if !has_constructor {
            if is_override {
                self.unexpected(
                    Expected::Thing("a constructor to override"),
                    Some(Advice::Pattern),
                );
            }
            if self_binder.is_none() {
                self.bump();
            }
        } else if !self.at(Kind::LeftParen) {
            self.fail(Expected::Token(Kind::LeftParen), Some(Advice::Pattern));
        }
        let constructor = (has_constructor && self.at(Kind::LeftParen)).then(|| {
            self.open(false);
            let constructor = (self.ident("a constructor"), self.params());
            self.close();
            constructor
        });
        Some(Pattern { self_binder, constructor, span: self.span_from(start) })
    }
}
