//! The operators on numbers, strings, arrays and refs. Each takes the part of a merge that it needs.

use crate::Span;
use crate::check::Checker;
use crate::check::build::{self, cast, node, primitive};
use crate::check::inference::expected::Expected;
use crate::check::report::problem::{Problem, Reason};
use crate::core::{Binding, Expr, ExprKind, Primitive};
use crate::syntax::ast::{self, BinaryOp, Link, UnaryOp};
use crate::types::{Shape, Type, TypeKind};

const NUMBERS: &[Type] = &[Type::INT, Type::DOUBLE];
const ORDERED: &[Type] = &[Type::INT, Type::DOUBLE, Type::STRING, Type::BOOL];

impl<'a> Checker<'a> {
    pub fn unary(&mut self, op: UnaryOp, written: &'a ast::Expr, span: Span) -> Expr {
        let operand = self.infer(written);
        self.unary_of(op, operand, written.span, span)
    }

    /// The operand is written at `place`.
    pub fn unary_of(&mut self, op: UnaryOp, operand: Expr, place: Span, span: Span) -> Expr {
        let ty = operand.ty;
        if matches!(op, UnaryOp::Ref) {
            self.items.mark_imperative();
        }
        if self.is_broken(ty) {
            return node(
                ExprKind::Undefined,
                if op == UnaryOp::ToString { Type::STRING } else { Type::ERROR },
                span,
            );
        }
        let on_base = |checker: &mut Self, operation, bases| {
            checker.common_base(bases, &[ty]).map(|base| (operation, base, base))
        };
        // The operation, the type of its operand and that of its result.
        let chosen = match op {
            UnaryOp::Negate => on_base(self, Primitive::Negate, NUMBERS),
            UnaryOp::Sqrt => on_base(self, Primitive::SquareRoot, &[Type::DOUBLE]),
            UnaryOp::Length => {
                self.array_part(ty).map(|array| (Primitive::Length, array, Type::INT))
            }
            UnaryOp::Ref => Some((Primitive::NewRef, ty, self.types.intern(TypeKind::Ref(ty)))),
            UnaryOp::Bang => match self.parts_with_shape(ty, Shape::Ref).first() {
                Some(&cell) => {
                    self.items.mark_imperative();
                    Some((Primitive::ReadRef, cell, self.content(cell)))
                }
                None => on_base(self, Primitive::Not, &[Type::BOOL]),
            },
            UnaryOp::ToString => {
                if self.types.has_vars(ty) {
                    self.report(Problem::ShowsVariable { span: place, ty });
                }
                Some((Primitive::ToString, ty, Type::STRING))
            }
        };
        match chosen {
            Some((operation, part, result)) => {
                primitive(operation, vec![cast(operand, part)], result, span)
            }
            None => self.fail(Problem::UnaryOperand { op, operand: (place, ty) }, span),
        }
    }

    pub fn chain(
        &mut self,
        first: &'a ast::Expr,
        links: &'a [Link],
        expected: Expected,
        span: Span,
    ) -> Expr {
        use BinaryOp::{And, Append, Difference, Merge, MergeLeft, MergeRight, Or, Sequence};
        match links.first().map(|link| link.op) {
            Some(Sequence) => self.sequence(first, links, expected, span),
            Some(Merge | MergeLeft | MergeRight | Difference) => {
                self.merges(first, links, expected, span)
            }
            Some(BinaryOp::Pipe) => self.pipe(first, &links[0].operand, expected, span),
            Some(And | Or) => self.connectives(first, links, span),
            Some(Append) => {
                let each = match self.expected_element(expected) {
                    Expected::Nothing => Expected::Nothing,
                    element => element.of_part(
                        self.types.intern(TypeKind::Array(element.ty().unwrap_or(Type::ERROR))),
                    ),
                };
                self.operations(first, links, each, span)
            }
            _ => self.operations(first, links, Expected::Nothing, span),
        }
    }

    fn sequence(
        &mut self,
        first: &'a ast::Expr,
        links: &'a [Link],
        expected: Expected,
        span: Span,
    ) -> Expr {
        self.items.mark_imperative();
        let (mut bindings, mut next) = (Vec::new(), first);
        for link in links {
            let value = self.check(next, Type::UNIT, Reason::Sequence);
            let local = self.new_local(self.scope.words.wildcard, Type::UNIT);
            bindings.push(Binding { local, strict: true, value });
            next = &link.operand;
        }
        let last = self.check_with(next, expected);
        build::let_in(bindings, last, span)
    }

    /// `&&` and `||` are conditionals. Both are associative, so a long chain is a balanced tree.
    fn connectives(&mut self, first: &'a ast::Expr, links: &'a [Link], span: Span) -> Expr {
        let op = links[0].op;
        let operands = std::iter::once(first).chain(links.iter().map(|link| &link.operand));
        let operands = operands.map(|operand| self.check(operand, Type::BOOL, Reason::Operand(op)));
        Expr { span, ..connect(operands.collect(), op == BinaryOp::Or) }
    }

    /// Operators that group from the left. `each` is what is expected of every operand.
    fn operations(
        &mut self,
        first: &'a ast::Expr,
        links: &'a [Link],
        each: Expected,
        span: Span,
    ) -> Expr {
        let mut bindings = Vec::new();
        let (mut left, mut place) = (self.check_with(first, each), first.span);
        for (count, link) in links.iter().enumerate() {
            left = self.shorten(left, count, &mut bindings);
            let whole = place.to(link.operand.span);
            left = match link.op {
                BinaryOp::Forward => self.forward(left, &link.operand, whole),
                BinaryOp::Assign => self.assignment(left, link, place),
                _ => {
                    let right = self.check_with(&link.operand, each);
                    self.binary(link, left, right, each, place)
                }
            };
            place = whole;
        }
        build::let_in(bindings, left, span)
    }

    fn assignment(&mut self, target: Expr, link: &'a Link, place: Span) -> Expr {
        self.items.mark_imperative();
        let span = place.to(link.operand.span);
        let Some(&cell) = self.parts_with_shape(target.ty, Shape::Ref).first() else {
            if !self.is_broken(target.ty) {
                self.report(Problem::NotARef { span: place, ty: target.ty });
            }
            self.check_for_errors(&link.operand);
            return node(ExprKind::Undefined, Type::UNIT, span);
        };
        let value = self.check(&link.operand, self.content(cell), Reason::Assigned(place));
        primitive(Primitive::WriteRef, vec![cast(target, cell), value], Type::UNIT, span)
    }

    fn binary(
        &mut self,
        link: &Link,
        left: Expr,
        right: Expr,
        each: Expected,
        place: Span,
    ) -> Expr {
        let span = place.to(link.operand.span);
        let (operation, bases) = operation(link.op);
        let is_comparison = bases == ORDERED;
        if self.is_broken(left.ty) || self.is_broken(right.ty) {
            return node(
                ExprKind::Undefined,
                if is_comparison { Type::BOOL } else { Type::ERROR },
                span,
            );
        }
        let types = [left.ty, right.ty];
        let common = self.common_base(bases, &types).or_else(|| match link.op {
            BinaryOp::Equal | BinaryOp::NotEqual => {
                let cells = self.parts_with_shape(left.ty, Shape::Ref);
                cells.into_iter().find(|&cell| self.types.is_subtype(right.ty, cell))
            }
            _ => None,
        });
        if let Some(ty) = common {
            let result = if is_comparison { Type::BOOL } else { ty };
            return primitive(operation, vec![cast(left, ty), cast(right, ty)], result, span);
        }
        if is_comparison && self.are_comparable(types) {
            let operands =
                [Expr { span: place, ..left }, Expr { span: link.operand.span, ..right }];
            return self.compare_data(operation, operands, span);
        }
        match (link.op, self.array_part(left.ty), self.array_part(right.ty)) {
            (BinaryOp::Append, Some(first), Some(second)) => {
                let (operands, ty) = self.join(vec![cast(left, first), cast(right, second)], each);
                primitive(operation, operands, ty, span)
            }
            (BinaryOp::Index, Some(array), _) => {
                let index = self.coerce(right, Type::INT, Reason::Operand(link.op));
                primitive(operation, vec![cast(left, array), index], self.content(array), span)
            }
            _ => {
                let operands = [(place, types[0]), (link.operand.span, types[1])];
                self.report(Problem::BinaryOperands { op: link.op, span: link.op_span, operands });
                node(
                    ExprKind::Undefined,
                    if is_comparison { Type::BOOL } else { Type::ERROR },
                    span,
                )
            }
        }
    }

    /// The first of the base types that every operand has.
    fn common_base(&mut self, bases: &[Type], operands: &[Type]) -> Option<Type> {
        if bases.contains(&operands[0]) && operands.iter().all(|&ty| ty == operands[0]) {
            return Some(operands[0]);
        }
        bases
            .iter()
            .copied()
            .find(|&base| operands.iter().all(|&ty| self.types.is_subtype(ty, base)))
    }

    /// The first array in a merge. `Bot` counts as `[Bot]`, and a union as the greatest of its arrays.
    fn array_part(&mut self, ty: Type) -> Option<Type> {
        if let Some(&array) = self.parts_with_shape(ty, Shape::Array).first() {
            return Some(array);
        }
        let mut candidates = vec![self.types.intern(TypeKind::Array(Type::BOT))];
        for alternative in self.types.distinct_alternatives(ty) {
            candidates.extend(self.parts_with_shape(alternative, Shape::Array));
        }
        candidates.into_iter().find(|&array| self.types.is_subtype(ty, array))
    }
}

/// The primitive for an operator, and the base types that it works on, in the order tried.
fn operation(op: BinaryOp) -> (Primitive, &'static [Type]) {
    match op {
        BinaryOp::Add => (Primitive::Add, NUMBERS),
        BinaryOp::Subtract => (Primitive::Subtract, NUMBERS),
        BinaryOp::Multiply => (Primitive::Multiply, NUMBERS),
        BinaryOp::Divide => (Primitive::Divide, NUMBERS),
        BinaryOp::Remainder => (Primitive::Remainder, NUMBERS),
        BinaryOp::Equal => (Primitive::Equal, ORDERED),
        BinaryOp::NotEqual => (Primitive::NotEqual, ORDERED),
        BinaryOp::Less => (Primitive::Less, ORDERED),
        BinaryOp::LessEqual => (Primitive::LessOrEqual, ORDERED),
        BinaryOp::Greater => (Primitive::Greater, ORDERED),
        BinaryOp::GreaterEqual => (Primitive::GreaterOrEqual, ORDERED),
        BinaryOp::Append => (Primitive::Append, &[Type::STRING]),
        _ => (Primitive::Index, &[]),
    }
}

/// The operands joined by `||` if `decisive` is true, and else by `&&`. The last is in tail position.
fn connect(mut operands: Vec<Expr>, decisive: bool) -> Expr {
    if operands.len() == 1 {
        return operands.remove(0);
    }
    let later = operands.split_off(operands.len() / 2);
    let (first, second) = (connect(operands, decisive), connect(later, decisive));
    let span = first.span.to(second.span);
    let decided = node(ExprKind::Bool(decisive), Type::BOOL, span);
    if decisive {
        build::conditional(first, decided, second, span)
    } else {
        build::conditional(first, second, decided, span)
    }
}
