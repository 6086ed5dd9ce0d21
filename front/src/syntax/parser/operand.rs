//! The operands that start with a keyword or a lambda.

use super::Parser;
use crate::Span;
use crate::syntax::ast::*;
use crate::syntax::error::{Advice, Expected, SyntaxError};
use crate::syntax::token::Kind;

impl Parser<'_> {
    /// `operand`, other than an application.
    pub(super) fn keyword_operand(&mut self) -> Expr {
        let start = self.start();
        let kind = if self.at_binding() {
            self.bindings()
        } else {
            match self.bump().kind {
                Kind::Backslash => self.lambda(),
                Kind::BigLambda => self.type_lambda(),
                Kind::If => self.conditional(start),
                Kind::Trait => self.trait_(),
                Kind::New => ExprKind::New(Box::new(self.operators())),
                Kind::Fix => self.fixpoint(),
                Kind::Switch => self.switch(),
                Kind::ToString if !self.token.kind.starts_expression() => {
                    self.fail(Expected::Thing("an argument"), Some(Advice::ToString));
                    ExprKind::Error
                }
                Kind::ToString => ExprKind::Unary(UnaryOp::ToString, self.only_argument()),
                Kind::Ref => ExprKind::Unary(UnaryOp::Ref, self.only_argument()),
                Kind::Fold => ExprKind::Fold(self.folded_type(), self.only_argument()),
                _ => ExprKind::Unfold(self.folded_type(), self.only_argument()),
            }
        };
        self.expr_from(start, kind)
    }

    /// `"\" param+ "->" expr`
    fn lambda(&mut self) -> ExprKind {
        let params = self.params();
        if params.is_empty() {
            self.fail(Expected::Thing("a parameter"), Some(Advice::Lambda));
            return ExprKind::Error;
        }
        self.expect_instead_of(Kind::Arrow, &[Kind::FatArrow, Kind::Dot], Advice::Lambda);
        ExprKind::Lambda(params, Box::new(self.expr()))
    }

    /// `"/\" typaram+ "." expr`
    fn type_lambda(&mut self) -> ExprKind {
        let params = self.type_params(true);
        self.expect_instead_of(Kind::Dot, &[Kind::Arrow, Kind::FatArrow], Advice::TypeLambda);
        ExprKind::TypeLambda(params, Box::new(self.expr()))
    }

    /// `"if" expr "then" expr ["else" expr]`
    fn conditional(&mut self, start: u32) -> ExprKind {
        let condition = Box::new(self.condition());
        self.expect(Kind::Then, Some(Advice::Else));
        let before = self.context.sequence.take();
        let then = Box::new(self.expr());
        let inside = self.context.sequence;
        self.context.sequence = before.or(inside);
        if self.eat(Kind::Else) {
            return ExprKind::If { condition, then, otherwise: Box::new(self.expr()) };
        }
        if let Some((operator, first_end)) = inside {
            let (conditional, branch) = (self.span_from(start), then.span);
            self.report(SyntaxError::SequenceWithoutElse {
                operator,
                conditional,
                branch,
                first_end,
            });
        }
        let otherwise = Box::new(self.expr_from(self.end, ExprKind::Unit));
        ExprKind::If { condition, then, otherwise }
    }

    fn condition(&mut self) -> Expr {
        let start = self.start();
        let condition = self.expr();
        if !self.at(Kind::Equals) {
            return condition;
        }
        self.expect_instead_of(Kind::Equal, &[Kind::Equals], Advice::Comparison);
        self.expr();
        self.expr_from(start, ExprKind::Error)
    }

    fn at_binding(&self) -> bool {
        matches!(self.token.kind, Kind::Let | Kind::LetRec | Kind::Open)
    }

    /// `{("let" (definition | patterndef) | "letrec" definition | "open" expr) "in"} expr`
    fn bindings(&mut self) -> ExprKind {
        let is_top_level = self.layout.is_outdented(self.token);
        let mut bindings = Vec::new();
        while self.at_binding() {
            let start = self.start();
            let kind = match self.bump().kind {
                Kind::Let if self.at_bound_pattern() => self.pattern_binding(),
                Kind::Let => BindingKind::Let(self.definition(false)),
                Kind::LetRec => BindingKind::LetRec(self.definition(true)),
                _ => BindingKind::Open(self.expr()),
            };
            bindings.push(Binding { kind, span: self.span_from(start) });
            self.end_of_binding(is_top_level);
        }
        ExprKind::Let(bindings, Box::new(self.expr()))
    }

    /// Whether what follows `let` is a pattern, and not the name of a definition.
    fn at_bound_pattern(&self) -> bool {
        use Kind::*;
        match self.token.kind {
            Lower => {
                let next = self.after(self.token);
                matches!(next.kind, Dot | As | Bar) || self.is_left_arrow(next)
            }
            Wildcard | Upper | LeftParen | LeftBracket | LeftBrace => true,
            Integer | Decimal | Minus | Quoted | True | False => true,
            _ => false,
        }
    }

    /// `patterndef = pattern ([":" type] "=" | "<-") expr`
    fn pattern_binding(&mut self) -> BindingKind {
        let pattern = self.pat();
        self.join_left_arrow();
        if self.eat(Kind::LeftArrow) {
            return BindingKind::Try { pattern, value: self.expr() };
        }
        let ty = self.eat(Kind::Colon).then(|| self.ty());
        self.expect(Kind::Equals, Some(Advice::LetPattern));
        BindingKind::Pattern { pattern, value: self.value_of_type(ty) }
    }

    /// The expression after an `=`, with the type that was declared before that.
    pub(super) fn value_of_type(&mut self, declared: Option<Type>) -> Expr {
        let value = self.expr();
        let Some(ty) = declared else { return value };
        self.expr_from(ty.span.start, ExprKind::Annotate(Box::new(value), Box::new(ty)))
    }

    fn end_of_binding(&mut self, is_top_level: bool) {
        let body_follows = self.at(Kind::Semicolon) && {
            let next = self.after(self.token);
            next.kind.starts_expression()
                && if is_top_level {
                    self.reaches_equals(next) != Some(true)
                } else {
                    !self.layout.is_outdented(next)
                }
        };
        if body_follows {
            self.expect_instead_of(Kind::In, &[Kind::Semicolon], Advice::Let);
        } else if self.at_binding() {
            self.unexpected(Expected::Token(Kind::In), Some(Advice::Let));
        } else {
            self.expect(Kind::In, Some(Advice::Let));
        }
    }

    /// `"trait" [self] {"implements" type | "inherits" expr} "=>" expr`, with each clause once.
    fn trait_(&mut self) -> ExprKind {
        let self_binder = self.self_binder();
        let (mut implements, mut inherits) = (None, None);
        loop {
            match self.token.kind {
                Kind::Implements => self.clause(&mut implements, Self::ty),
                Kind::Inherits => self.clause(&mut inherits, Self::expr),
                _ => break,
            }
        }
        self.expect_instead_of(Kind::FatArrow, &[Kind::Equals], Advice::Trait);
        ExprKind::Trait(Box::new(Trait {
            self_binder,
            implements: implements.map(|(_, ty)| ty),
            inherits: inherits.map(|(_, parent)| parent),
            body: self.expr(),
        }))
    }

    fn clause<T>(&mut self, slot: &mut Option<(Span, T)>, parse: fn(&mut Self) -> T) {
        let keyword = self.token.span;
        if let Some((first, _)) = *slot {
            self.report(SyntaxError::RepeatedClause { first, second: keyword });
        }
        self.bump();
        *slot = Some((keyword, parse(self)));
    }

    /// `"fix" lower ":" type "." opexpr`
    fn fixpoint(&mut self) -> ExprKind {
        let name = self.cased(Kind::Lower, "a variable");
        self.expect(Kind::Colon, None);
        let ty = Box::new(self.ty());
        self.expect(Kind::Dot, None);
        ExprKind::Fix { name, ty, body: Box::new(self.operators()) }
    }

    /// `"switch" expr ["as" lower] ("case" type "=>" expr)+`
    fn switch(&mut self) -> ExprKind {
        let subject = Box::new(self.expr());
        let binder = self.eat(Kind::As).then(|| self.cased(Kind::Lower, "a variable"));
        let mut cases = Vec::new();
        while self.at(Kind::Case) || cases.is_empty() {
            let start = self.start();
            self.expect(Kind::Case, Some(Advice::Case));
            let ty = self.case_type();
            self.expect_instead_of(
                Kind::FatArrow,
                &[Kind::Arrow, Kind::Colon, Kind::Equals],
                Advice::Case,
            );
            let body = self.expr();
            cases.push(Case { ty, body, span: self.span_from(start) });
        }
        ExprKind::Switch { subject, binder, cases }
    }

    /// The type of a case. If no `=>` follows it, a `->` in it was probably meant as one.
    fn case_type(&mut self) -> Type {
        self.attempt(Kind::FatArrow, Self::ty).unwrap_or_else(|| self.type_chain(0))
    }

    /// `"@" btype`, after `fold` or `unfold`.
    fn folded_type(&mut self) -> Box<Type> {
        self.expect(Kind::At, Some(Advice::Fold));
        Box::new(self.basic_type())
    }

    /// The `dotted` that ends `toString`, `ref`, `fold` and `unfold`.
    fn only_argument(&mut self) -> Box<Expr> {
        if self.token.kind.starts_expression() && !self.token.kind.starts_argument() {
            return Box::new(self.bare_argument());
        }
        let argument = Box::new(self.dotted());
        if self.token.kind.starts_argument() && !self.token.starts_line() {
            self.fail(Expected::Thing("an operator"), Some(Advice::OneArgument));
        }
        argument
    }
}
