//! Operators, applications and atoms.

use super::Parser;
use crate::Span;
use crate::syntax::ast::*;
use crate::syntax::error::{Advice, Entry, Expected, SyntaxError};
use crate::syntax::literal;
use crate::syntax::token::Kind;

const ASSIGNMENT: u8 = 2;
const COMPARISON: u8 = 7;
const PIPE: u8 = 8;

/// The operator that a token is, and how tightly it binds.
fn binary_operator(kind: Kind) -> Option<(BinaryOp, u8)> {
    Some(match kind {
        Kind::Sequence => (BinaryOp::Sequence, 1),
        Kind::Assign => (BinaryOp::Assign, ASSIGNMENT),
        Kind::Comma | Kind::DoubleComma => (BinaryOp::Merge, 3),
        Kind::PlusComma => (BinaryOp::MergeLeft, 3),
        Kind::CommaPlus => (BinaryOp::MergeRight, 3),
        Kind::BackslashMinus => (BinaryOp::Difference, 3),
        Kind::Caret => (BinaryOp::Forward, 4),
        Kind::Or => (BinaryOp::Or, 5),
        Kind::And => (BinaryOp::And, 6),
        Kind::Equal => (BinaryOp::Equal, COMPARISON),
        Kind::NotEqual => (BinaryOp::NotEqual, COMPARISON),
        Kind::Less => (BinaryOp::Less, COMPARISON),
        Kind::LessEqual => (BinaryOp::LessEqual, COMPARISON),
        Kind::Greater => (BinaryOp::Greater, COMPARISON),
        Kind::GreaterEqual => (BinaryOp::GreaterEqual, COMPARISON),
        Kind::Pipe => (BinaryOp::Pipe, PIPE),
        Kind::Append => (BinaryOp::Append, 9),
        Kind::Plus => (BinaryOp::Add, 10),
        Kind::Minus => (BinaryOp::Subtract, 10),
        Kind::Star => (BinaryOp::Multiply, 11),
        Kind::Slash => (BinaryOp::Divide, 11),
        Kind::Percent => (BinaryOp::Remainder, 11),
        Kind::Index => (BinaryOp::Index, 12),
        _ => return None,
    })
}

impl Parser<'_> {
    pub(super) fn expr_from(&self, start: u32, kind: ExprKind) -> Expr {
        Expr { kind, span: self.span_from(start) }
    }

    /// `expr = opexpr [":" type]`
    pub(super) fn expr(&mut self) -> Expr {
        let start = self.start();
        let expr = self.operators();
        if !self.eat(Kind::Colon) {
            return expr;
        }
        self.context.bar_ends_type = self.context.in_arm;
        let kind = ExprKind::Annotate(Box::new(expr), Box::new(self.ty()));
        self.context.bar_ends_type = false;
        self.expr_from(start, kind)
    }

    /// `opexpr`
    pub(super) fn operators(&mut self) -> Expr {
        self.nested(|parser| parser.chain(0))
    }

    /// The operators that bind at least this tightly.
    fn chain(&mut self, loosest: u8) -> Expr {
        let start = self.start();
        let outer = std::mem::replace(&mut self.deepest, self.depth);
        let mut left = self.prefixed();
        while let Some((_, level)) = self.operator().filter(|&(_, level)| level >= loosest) {
            let mut links: Vec<Link> = Vec::new();
            while let Some((op, _)) = self.operator().filter(|&(_, next)| next == level) {
                if let [first] = &links[..]
                    && matches!(level, ASSIGNMENT | COMPARISON)
                {
                    let (first, second) = (first.op_span, self.token.span);
                    self.report(SyntaxError::ChainedOperator { first, second });
                }
                if op == BinaryOp::Sequence {
                    self.context.sequence.get_or_insert((self.token.span, self.end));
                }
                let op_span = self.bump().span;
                let piped = if op == BinaryOp::Pipe { self.piped_operator() } else { None };
                let operand = piped.unwrap_or_else(|| self.chain(level + 1));
                links.push(Link { op, op_span, operand });
                if op == BinaryOp::Pipe {
                    self.reach(self.deepest + 1);
                    break;
                }
            }
            let is_illegal = links.len() > 1 && matches!(level, ASSIGNMENT | COMPARISON);
            let kind =
                if is_illegal { ExprKind::Error } else { ExprKind::Chain(Box::new(left), links) };
            left = self.expr_from(start, kind);
        }
        self.deepest = self.deepest.max(outer);
        left
    }

    /// A `toString` or `ref` that is the whole right side of a `|>`.
    fn piped_operator(&mut self) -> Option<Expr> {
        let op = match self.token.kind {
            Kind::ToString => UnaryOp::ToString,
            Kind::Ref => UnaryOp::Ref,
            _ => return None,
        };
        let next = self.peek();
        if next.starts_expression() || binary_operator(next).is_some_and(|(_, level)| level > PIPE)
        {
            return None;
        }
        Some(Expr { kind: ExprKind::Operator(op), span: self.bump().span })
    }

    /// The current token as an operator. A comma before `]` or `}` is left to the list.
    fn operator(&self) -> Option<(BinaryOp, u8)> {
        let is_trailing =
            self.at(Kind::Comma) && matches!(self.peek(), Kind::RightBracket | Kind::RightBrace);
        binary_operator(self.token.kind).filter(|_| !is_trailing)
    }

    /// `{"-" | "#" | "√"} operand`
    fn prefixed(&mut self) -> Expr {
        let start = self.start();
        let op = match self.token.kind {
            Kind::Minus => UnaryOp::Negate,
            Kind::Hash => UnaryOp::Length,
            Kind::Root => UnaryOp::Sqrt,
            kind if kind.starts_keyword_operand() => return self.keyword_operand(),
            _ if self.at_word_match() => {
                return self.matching().unwrap_or_else(|| self.application());
            }
            _ => return self.application(),
        };
        self.bump();
        let kind = ExprKind::Unary(op, Box::new(self.nested(Self::prefixed)));
        self.expr_from(start, kind)
    }

    /// `application = (Upper | argument) {"@" btype | argument}`
    fn application(&mut self) -> Expr {
        let start = self.start();
        let head = self.argument();
        let mut arguments = Vec::new();
        loop {
            arguments.push(if self.eat(Kind::At) {
                Argument::Type(self.basic_type())
            } else if let Some(matching) = self.bare_match() {
                Argument::Term(matching)
            } else if self.token.kind.starts_argument() {
                Argument::Term(self.argument())
            } else if self.token.kind.starts_keyword_operand() && self.at_bare_argument(&head) {
                Argument::Term(self.bare_argument())
            } else {
                break;
            });
        }
        if arguments.is_empty() {
            return head;
        }
        self.expr_from(start, ExprKind::Apply(Box::new(head), arguments))
    }

    /// Whether the `if`, `\` or the like after an application was meant as its argument, and not
    /// as the start of what follows a forgotten `;` or `in`.
    fn at_bare_argument(&self, head: &Expr) -> bool {
        use ExprKind::*;
        matches!(head.kind, Var(_) | Constructor(_) | Project(..) | Paren(_))
            && !matches!(self.token.kind, Kind::Let | Kind::LetRec | Kind::Open)
            && (!self.token.starts_line() || self.at(Kind::Backslash))
    }

    /// An operand that stands where only an argument can.
    pub(super) fn bare_argument(&mut self) -> Expr {
        let operand = self.nested(Self::prefixed);
        self.report(SyntaxError::NeedsParentheses { operand: operand.span });
        operand
    }

    /// A match that stands where only an argument can.
    fn bare_match(&mut self) -> Option<Expr> {
        let may_be_argument = self.at_word_match() && !self.layout.is_outdented(self.token);
        let operand = may_be_argument.then(|| self.nested(Self::matching))??;
        self.report(SyntaxError::NeedsParentheses { operand: operand.span });
        Some(operand)
    }

    /// `argument = dotted {"[" label "<-" label "]" | "\" label | "\\" btype}`
    fn argument(&mut self) -> Expr {
        let start = self.start();
        let outer = std::mem::replace(&mut self.deepest, self.depth);
        let mut expr = self.dotted();
        loop {
            let kind = match self.token.kind {
                Kind::LeftBracket if self.at_renaming() => self.renaming(expr),
                Kind::Backslash if !self.at_lambda() => {
                    self.bump();
                    ExprKind::RemoveLabel(Box::new(expr), self.ident("a label"))
                }
                Kind::DoubleBackslash => {
                    self.bump();
                    ExprKind::RemoveType(Box::new(expr), Box::new(self.basic_type()))
                }
                _ => break,
            };
            expr = self.expr_from(start, kind);
            self.reach(self.deepest + 1);
        }
        self.deepest = self.deepest.max(outer);
        expr
    }

    fn renaming(&mut self, subject: Expr) -> ExprKind {
        self.open(false);
        let from = self.ident("a label");
        self.join_left_arrow();
        self.expect(Kind::LeftArrow, None);
        let to = self.ident("a label");
        self.close();
        ExprKind::Rename { subject: Box::new(subject), from, to }
    }

    /// `dotted = "#" dotted | ["!"] atom {"." label}`
    pub(super) fn dotted(&mut self) -> Expr {
        let start = self.start();
        if self.eat(Kind::Hash) {
            let kind = ExprKind::Unary(UnaryOp::Length, Box::new(self.nested(Self::dotted)));
            return self.expr_from(start, kind);
        }
        let outer = std::mem::replace(&mut self.deepest, self.depth);
        let mut expr = if self.eat(Kind::Bang) {
            let kind = ExprKind::Unary(UnaryOp::Bang, Box::new(self.atom()));
            self.expr_from(start, kind)
        } else {
            self.atom()
        };
        while self.eat(Kind::Dot) {
            let label = self.projected_label(matches!(expr.kind, ExprKind::Int(_)));
            expr = self.expr_from(start, ExprKind::Project(Box::new(expr), label));
            self.reach(self.deepest + 1);
        }
        self.deepest = self.deepest.max(outer);
        expr
    }

    /// The label after a dot. Parsing goes on without one, as an editor needs for completion.
    fn projected_label(&mut self, after_integer: bool) -> Ident {
        let touches_dot = self.token.span.start == self.end;
        if self.token.kind.is_identifier() || self.token.kind.is_reserved_word() && touches_dot {
            return self.ident("a label");
        }
        let advice = after_integer.then_some(Advice::Fraction);
        let advice = advice.or(self.at(Kind::Integer).then_some(Advice::Component));
        self.unexpected(Expected::Thing("a label after the dot"), advice);
        self.missing_ident()
    }

    /// `atom`
    fn atom(&mut self) -> Expr {
        let start = self.start();
        let kind = match self.token.kind {
            Kind::Lower => ExprKind::Var(self.bump_ident()),
            Kind::Upper => ExprKind::Constructor(self.bump_ident()),
            Kind::LeftParen => self.parenthesised(false),
            Kind::LeftBrace => self.record(false),
            Kind::LeftBracket => {
                self.open(false);
                let elements = self.list(Entry::Element, Self::expr);
                self.close();
                ExprKind::Array(elements)
            }
            Kind::Backtick => self.document(),
            Kind::Interpolated => self.interpolated(),
            _ => self.simple_atom(),
        };
        self.expr_from(start, kind)
    }

    /// The atoms that hold no expression.
    fn simple_atom(&mut self) -> ExprKind {
        let kind = match self.token.kind {
            Kind::Integer => self.literal(literal::integer).map(ExprKind::Int),
            Kind::Decimal => self.literal(literal::double).map(ExprKind::Double),
            Kind::Quoted => self.string().map(ExprKind::String),
            Kind::True | Kind::False => Some(ExprKind::Bool(self.bump().kind == Kind::True)),
            Kind::Undefined => self.eat(Kind::Undefined).then_some(ExprKind::Undefined),
            Kind::Dollar => {
                self.bump();
                let name = self.cased(Kind::Upper, "a constructor");
                name.is_upper().then_some(ExprKind::ConstructorVar(name))
            }
            _ => {
                self.missing_expression();
                None
            }
        };
        kind.unwrap_or(ExprKind::Error)
    }

    fn missing_expression(&mut self) {
        use Kind::*;
        if self.at(Case) && self.reports_case_of() {
            return;
        }
        let advice = match self.token.kind {
            Else => Some(Advice::Else),
            Bar => Some(Advice::Bar),
            Dot if self.peek() == Integer => Some(Advice::Fraction),
            Wildcard => Some(Advice::Wildcard),
            Equals => Some(Advice::Comparison),
            _ => None,
        };
        self.unexpected(Expected::Thing("an expression"), advice);
        if !matches!(self.token.kind, Then | Else | In | Case | FatArrow) {
            self.stop();
        }
    }

    pub(super) fn string(&mut self) -> Option<String> {
        let value = self.literal(literal::string);
        // An unclosed string has swallowed the rest of its line, with whatever ended the entry.
        if value.is_none() && matches!(self.errors.last(), Some(SyntaxError::UnclosedString(_))) {
            self.stop();
        }
        value
    }

    pub(super) fn literal<T>(
        &mut self,
        read: fn(&str, Span) -> Result<T, SyntaxError>,
    ) -> Option<T> {
        let token = self.bump();
        read(self.source(token), token.span).map_err(|error| self.report(error)).ok()
    }

    /// `"()" | "(" expr {";" expr} [";"] ")"`
    pub(super) fn parenthesised(&mut self, in_document: bool) -> ExprKind {
        self.open(in_document);
        let kind = if self.at(Kind::RightParen) {
            ExprKind::Unit
        } else {
            let first = self.expr();
            let components = self.components(first, Self::expr);
            components.map_or_else(|only| ExprKind::Paren(Box::new(only)), ExprKind::Tuple)
        };
        self.close();
        kind
    }
}
