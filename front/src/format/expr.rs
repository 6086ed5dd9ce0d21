//! Expressions.

use pretty::DocAllocator;

use super::layout::{Entries, Hang, Part};
use super::printer::{Doc, Gap, Printer};
use super::{INDENT, WIDTH};
use crate::syntax::ast::*;
use crate::syntax::token::Kind;

/// Sums and concatenations fill their lines if no operand is wider than this.
const FILLED_OPERAND: usize = WIDTH * 3 / 5;

impl<'a> Printer<'a> {
    pub fn expr(&mut self, expr: &Expr) -> Part<'a> {
        match &expr.kind {
            ExprKind::Unit => self.empty_brackets().into(),
            ExprKind::ConstructorVar(_) => (self.token(Kind::Dollar) + self.any_token()).into(),
            ExprKind::Paren(inner) => self.enclosed(|p| p.expr(inner)),
            ExprKind::Strict(body) => self.expr(body),
            ExprKind::Tuple(components) => self.tuple(components, |p, each| p.expr(each).doc),
            ExprKind::Array(elements) => self.array(elements),
            ExprKind::Record(fields) => self.bracketed(fields, Entries::Stacked, Self::field),
            ExprKind::Update(record, fields) => self.update(record, fields),
            ExprKind::Document(_) | ExprKind::String(_) | ExprKind::Interpolated(_) => {
                let doc = self.verbatim(expr.span);
                let is_block = self.has_line_end(expr.span.start, expr.span.end);
                Part { doc, hang: is_block.then_some(Hang { opens: self.width, eager: true }) }
            }
            ExprKind::Project(subject, _)
            | ExprKind::Rename { subject, .. }
            | ExprKind::RemoveLabel(subject, _)
            | ExprKind::RemoveType(subject, _) => {
                (self.expr(subject).doc + self.suffix(&expr.kind)).into()
            }
            ExprKind::Apply(head, arguments) => self.application(head, arguments),
            ExprKind::Unary(op, operand) => self.unary(*op, operand),
            ExprKind::Chain(first, links) => self.chain(first, links),
            ExprKind::Annotate(subject, ty) => self.annotation(subject, ty),
            ExprKind::Lambda(params, body) => self.lambda(params, body),
            ExprKind::TypeLambda(params, body) => {
                let head = self.token(Kind::BigLambda) + self.type_binders(params);
                self.abstraction(head, body)
            }
            ExprKind::If { .. } => self.conditional(expr).into(),
            ExprKind::Let(bindings, body) => self.bindings(bindings, body),
            ExprKind::Trait(definition) => self.trait_(definition),
            ExprKind::New(operand) => {
                let word = self.spaced(Kind::New);
                self.expr(operand).after(word)
            }
            ExprKind::Fix { ty, body, .. } => self.fixpoint(ty, body),
            ExprKind::Switch { subject, binder, cases } => {
                self.switch(subject, binder.is_some(), cases).into()
            }
            ExprKind::Fold(ty, operand) | ExprKind::Unfold(ty, operand) => self.fold(ty, operand),
            ExprKind::Match { subject, arms } => self.matching(subject, arms).into(),
            ExprKind::Int(_)
            | ExprKind::Double(_)
            | ExprKind::Bool(_)
            | ExprKind::Undefined
            | ExprKind::Var(_)
            | ExprKind::Constructor(_)
            | ExprKind::Operator(_)
            | ExprKind::Error => self.any_token().into(),
        }
    }

    fn array(&mut self, elements: &[Expr]) -> Part<'a> {
        let is_number = |expr: &Expr| matches!(expr.kind, ExprKind::Int(_) | ExprKind::Double(_));
        let all_numbers = elements.iter().all(|element| match &element.kind {
            ExprKind::Unary(UnaryOp::Negate, operand) => is_number(operand),
            _ => is_number(element),
        });
        let style = if all_numbers { Entries::Filled } else { Entries::Stacked };
        self.bracketed(elements, style, |p, element| p.expr(element).doc)
    }

    fn update(&mut self, record: &Expr, fields: &[(Ident, Expr)]) -> Part<'a> {
        let open = self.spaced(Kind::LeftBrace) + self.expr(record).doc.nest(INDENT);
        let open = open + self.gap(Gap::Space) + self.token(Kind::With);
        let field = |p: &mut Self, (label, value): &(Ident, Expr)| {
            p.any_token() + if label.span == value.span { p.nil() } else { p.equals(value) }
        };
        self.entries(open, Gap::Line, fields, Entries::Stacked, field)
    }

    /// What follows the subject of a projection, a renaming or a removal.
    fn suffix(&mut self, kind: &ExprKind) -> Doc<'a> {
        match kind {
            ExprKind::Project(..) => self.token(Kind::Dot) + self.any_token(),
            ExprKind::RemoveType(_, ty) => {
                self.gap(Gap::Space) + self.spaced(Kind::DoubleBackslash) + self.ty(ty).doc
            }
            ExprKind::RemoveLabel(..) => {
                self.gap(Gap::Space) + self.spaced(Kind::Backslash) + self.any_token()
            }
            _ => {
                let mut doc = self.gap(Gap::Space) + self.token(Kind::LeftBracket);
                doc += self.any_token() + self.gap(Gap::Space);
                doc + self.left_arrow() + self.gap(Gap::Space) + self.any_token() + self.any_token()
            }
        }
    }

    fn application(&mut self, head: &Expr, arguments: &[Argument]) -> Part<'a> {
        let start = self.width;
        let mut head = self.expr(head).doc;
        let types = arguments.iter().take_while(|a| matches!(a, Argument::Type(_))).count();
        for argument in &arguments[..types] {
            head += (self.gap(Gap::Line) + self.argument(argument).doc).nest(INDENT).group();
        }
        let terms = arguments[types..].iter();
        let mut tail: Vec<_> = terms.map(|term| self.follower(|p| p.argument(term))).collect();
        // Parentheses that spread after other compound arguments would hide those.
        if let [earlier @ .., last] = &mut tail[..]
            && earlier.iter().any(|argument| argument.part.hang.is_some())
        {
            last.part.hang = last.part.hang.filter(|hang| hang.eager);
        }
        self.row(start, head, tail)
    }

    fn argument(&mut self, argument: &Argument) -> Part<'a> {
        match argument {
            Argument::Term(term) => self.expr(term),
            Argument::Type(ty) => (self.token(Kind::At) + self.ty(ty).doc).into(),
        }
    }

    fn unary(&mut self, op: UnaryOp, operand: &Expr) -> Part<'a> {
        let symbol = self.any_token();
        // Side by side, `--` would start a comment and `#!` a script's first line.
        let needs_space = match op {
            UnaryOp::ToString | UnaryOp::Ref => true,
            UnaryOp::Negate => self.at(Kind::Minus),
            UnaryOp::Length => self.at(Kind::Bang) && self.width == 1,
            UnaryOp::Sqrt | UnaryOp::Bang => false,
        };
        let prefix = symbol + self.gap(if needs_space { Gap::Space } else { Gap::None });
        self.expr(operand).after(prefix)
    }

    fn chain(&mut self, first: &Expr, links: &[Link]) -> Part<'a> {
        use BinaryOp::*;
        let start = self.width;
        let op = links[0].op;
        if op == Pipe {
            return self.pipeline(first, &links[0]).into();
        }
        let head = self.expr(first);
        if op == Sequence {
            return self.sequence(head.doc, first, links).into();
        }
        if op == Assign {
            let target = head.doc + self.gap(Gap::Space) + self.token(Kind::Assign);
            return self.body(|p| p.expr(&links[0].operand)).after(target);
        }
        let mut widest = self.width - start;
        let follows_block = widest > WIDTH && head.hang.is_some_and(|hang| hang.eager);
        let mut tail = Vec::new();
        for link in links {
            let before = self.width;
            let mut follower = self.operation(|p| p.expr(&link.operand));
            follower.part.hang = follower.part.hang.filter(|hang| hang.eager && links.len() == 1);
            widest = widest.max(self.width - before);
            tail.push(follower);
        }
        let fills = matches!(op, Append | Add | Subtract | Multiply | Divide | Remainder);
        if follows_block || fills && links.len() > 1 && widest <= FILLED_OPERAND {
            let each = tail.into_iter().map(|next| (next.gap + next.part.doc).group());
            let doc = head.doc + self.arena.concat(each).nest(INDENT);
            return Part { doc, hang: head.hang.filter(|_| follows_block) };
        }
        self.row(start, head.doc, tail)
    }

    /// Steps joined by `>>`, which stay one to a line if any two were on different lines.
    fn sequence(&mut self, mut doc: Doc<'a>, first: &Expr, links: &[Link]) -> Doc<'a> {
        let is_spread = self.is_spread(first, links);
        for link in links {
            doc += self.text(" ") + self.hoisted() + self.entry_gap(Gap::Line.hard_if(is_spread));
            doc += self.expr(&link.operand).doc;
        }
        doc.group()
    }

    /// Stages joined by `|>`, likewise. Each line starts with its operator, under the first value.
    fn pipeline(&mut self, mut first: &Expr, last: &Link) -> Doc<'a> {
        let mut links = vec![last];
        while let ExprKind::Chain(before, link) = &first.kind
            && link[0].op == BinaryOp::Pipe
        {
            links.push(&link[0]);
            first = before;
        }
        links.reverse();
        let is_spread = self.is_spread(first, links.iter().copied());
        let mut doc = self.expr(first).doc;
        for link in links {
            let operator = self.hoisted();
            doc += self.gap(Gap::Line.hard_if(is_spread)) + operator + self.text(" ");
            doc += self.expr(&link.operand).doc;
        }
        doc.group()
    }

    fn is_spread<'e>(&self, first: &Expr, links: impl IntoIterator<Item = &'e Link>) -> bool {
        let mut end = first.span.end;
        links.into_iter().any(|Link { operand, .. }| {
            self.has_line_end(std::mem::replace(&mut end, operand.span.end), operand.span.start)
        })
    }

    fn annotation(&mut self, subject: &Expr, ty: &Type) -> Part<'a> {
        let Part { doc, hang } = self.expr(subject);
        let ty = self.operation(|p| p.ty(ty));
        let doc = doc + (ty.gap + ty.part.doc).nest(INDENT).group();
        Part { doc, hang: hang.filter(|hang| hang.eager) }
    }

    fn lambda(&mut self, params: &[Param], body: &Expr) -> Part<'a> {
        let first = self.token(Kind::Backslash) + self.param(&params[0]);
        let head = first + self.params(&params[1..]).nest(2 * INDENT).group();
        let head = head + self.gap(Gap::Space) + self.token(Kind::Arrow);
        self.abstraction(head, body)
    }

    fn fixpoint(&mut self, ty: &Type, body: &Expr) -> Part<'a> {
        let name = self.spaced(Kind::Fix) + self.any_token() + self.gap(Gap::Space);
        let head = name + self.type_suffix(ty) + self.token(Kind::Dot);
        self.abstraction(head, body)
    }

    /// A head whose body is its block.
    fn abstraction(&mut self, head: Doc<'a>, body: &Expr) -> Part<'a> {
        let hang = Some(Hang { opens: self.width, eager: true });
        Part { doc: head + self.body(|p| p.expr(body)).doc, hang }
    }

    fn fold(&mut self, ty: &Type, operand: &Expr) -> Part<'a> {
        let start = self.width;
        let head = self.any_token() + self.gap(Gap::Space) + self.token(Kind::At) + self.ty(ty).doc;
        let operand = self.follower(|p| p.expr(operand));
        self.row(start, head, vec![operand])
    }

    /// An `if` and the `else if`s after it. Their `else`s all start lines if one did.
    fn conditional(&mut self, mut expr: &Expr) -> Doc<'a> {
        let mut doc = self.nil();
        while let ExprKind::If { condition, then, otherwise } = &expr.kind {
            doc += self.spaced(Kind::If) + self.expr(condition).doc.nest(INDENT);
            doc += self.gap(Gap::Space) + self.token(Kind::Then) + self.body(|p| p.expr(then)).doc;
            if otherwise.is_omitted() {
                return doc.group();
            }
            let continues = matches!(otherwise.kind, ExprKind::If { .. });
            doc += self.gap(Gap::Line.hard_if(self.at_line_start()));
            doc += if continues { self.spaced(Kind::Else) } else { self.token(Kind::Else) };
            expr = otherwise;
        }
        (doc + self.body(|p| p.expr(expr)).doc).group()
    }

    /// Bindings stand one to a line; a lone one may share its line with the body if it did.
    fn bindings(&mut self, bindings: &[Binding], body: &Expr) -> Part<'a> {
        if let [only] = bindings
            && let BindingKind::Open(_) = only.kind
            && let ExprKind::Record(_) | ExprKind::Array(_) = body.kind
        {
            let head = self.binding(only);
            return self.body(|p| p.expr(body)).after(head);
        }
        let mut doc = self.nil();
        for binding in bindings {
            doc += self.binding(binding);
            let is_spread =
                bindings.len() > 1 || self.has_line_end(binding.span.end, body.span.start);
            doc += self.entry_gap(Gap::Line.hard_if(is_spread));
        }
        (doc + self.expr(body).doc).group().into()
    }

    fn binding(&mut self, binding: &Binding) -> Doc<'a> {
        let word = self.any_token();
        let (head, value) = match &binding.kind {
            BindingKind::Let(definition) | BindingKind::LetRec(definition) => {
                (word + self.gap(Gap::Space) + self.definition_head(definition), &definition.body)
            }
            BindingKind::Open(value) => (word, value),
            BindingKind::Pattern { pattern, value } => {
                let head = word + self.gap(Gap::Space) + self.pat(pattern).doc;
                let (sign, value) = self.up_to_value(value);
                (head + sign, value)
            }
            BindingKind::Try { pattern, value } => {
                let head = word + self.gap(Gap::Space) + self.pat(pattern).doc;
                (head + self.gap(Gap::Space) + self.left_arrow(), value)
            }
        };
        head + self.body_then(|p| p.expr(value), |p| Some(p.hoisted())).doc
    }

    fn trait_(&mut self, definition: &Trait) -> Part<'a> {
        let mut head = self.token(Kind::Trait);
        if let Some(binder) = &definition.self_binder {
            head += self.gap(Gap::Space) + self.self_binder(binder);
        }
        let mut clauses = self.nil();
        while !self.at(Kind::FatArrow) {
            let is_parent = self.at(Kind::Inherits);
            clauses += self.gap(Gap::Line) + self.any_token() + self.gap(Gap::Space);
            match (&definition.inherits, &definition.implements) {
                (Some(parent), _) if is_parent => clauses += self.expr(parent).doc,
                (_, Some(ty)) => clauses += self.ty(ty).doc,
                _ => break,
            }
        }
        let has_clauses = definition.implements.is_some() || definition.inherits.is_some();
        let arrow = self.gap(if has_clauses { Gap::Line } else { Gap::Space });
        let head = (head + clauses.nest(INDENT) + arrow + self.token(Kind::FatArrow)).group();
        let opens = self.width;
        let Part { doc, hang } = self.body(|p| p.expr(&definition.body));
        let opens = hang.filter(|hang| hang.eager).map_or(opens, |hang| hang.opens);
        Part { doc: head + doc, hang: Some(Hang { opens, eager: true }) }
    }

    fn switch(&mut self, subject: &Expr, has_binder: bool, cases: &[Case]) -> Doc<'a> {
        let mut head = self.spaced(Kind::Switch) + self.expr(subject).doc.nest(INDENT);
        if has_binder {
            head += self.gap(Gap::Space) + self.spaced(Kind::As) + self.any_token();
        }
        let mut arms = self.nil();
        for case in cases {
            arms += self.entry_gap(Gap::Line.hard_if(cases.len() > 1)) + self.spaced(Kind::Case);
            arms += self.ty(&case.ty).doc + self.gap(Gap::Space) + self.token(Kind::FatArrow);
            arms += self.body(|p| p.expr(&case.body)).doc;
        }
        (head + arms.nest(INDENT)).group()
    }
}
