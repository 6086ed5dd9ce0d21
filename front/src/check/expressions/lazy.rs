//! `lazy e`. The prelude declares `lazy` as a function, so it is found and hidden as any name is,
//! and a call of that one function leaves its argument by need.

use crate::Span;
use crate::check::Checker;
use crate::check::build::{self, node};
use crate::check::expressions::apply::Argument;
use crate::check::inference::expected::Expected;
use crate::check::report::problem::{Problem, Reason};
use crate::core::{Expr, ExprKind};

impl<'a> Checker<'a> {
    pub fn is_lazy_function(&self, function: &Expr) -> bool {
        matches!(function.kind, ExprKind::Global(module, name)
            if name == self.scope.words.lazy && Some(module) == self.input.prelude)
    }

    /// Whether the value is written `lazy e`, with or without a conversion.
    pub fn is_lazy(&self, value: &Expr) -> bool {
        self.delayed.contains(&value.span)
    }

    pub fn lazy_call(
        &mut self,
        function: Expr,
        mut arguments: Vec<Argument<'a>>,
        expected: Expected,
        span: Span,
    ) -> Expr {
        let head = function.span;
        let (written, declared) = match arguments[..] {
            [Argument::Term(term), ..] => (term, None),
            [Argument::Type(ty), Argument::Term(term), ..] => (term, Some(ty)),
            _ => return self.call(function, arguments, head, expected, span),
        };
        let rest = arguments.split_off(1 + usize::from(declared.is_some()));
        let value = match declared {
            Some(ty) => {
                let ty = self.resolve(ty);
                self.check(written, ty, Reason::Argument(head))
            }
            None if rest.is_empty() => self.check_with(written, expected),
            None => self.infer(written),
        };
        if rest.is_empty() {
            return self.delay(value, span);
        }
        // An argument that stands before it comes through a pipe.
        if rest[0].span().start >= written.span.end {
            let call = Span::new(written.span.start, span.end);
            self.report(Problem::LazyFunction { word: head, call });
        }
        self.call(value, rest, head.to(written.span), expected, span)
    }

    /// A variable for the value, since ordered code forces no variable by passing it on.
    fn delay(&mut self, value: Expr, span: Span) -> Expr {
        let (ty, mut bindings) = (value.ty, Vec::new());
        let local = self.bind(self.scope.words.value, value, &mut bindings);
        self.by_need.insert(local);
        self.delayed.insert(span);
        let variable = Box::new(self.variable(local, span));
        build::as_variable(node(ExprKind::Let(bindings, variable), ty, span))
    }
}
