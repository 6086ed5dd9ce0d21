//! `a |> f x`, which is typed as `f x a` but evaluates `a` first.
//!
//! The call is checked with `a` as its last argument, so that `a` gets whatever an argument would.
//! Its value is then bound before the call, and a variable takes its place.

use crate::Span;
use crate::check::Checker;
use crate::check::build;
use crate::check::expressions::apply::Argument;
use crate::check::expressions::function::needs_context;
use crate::check::inference::expected::Expected;
use crate::check::sequencing::runs_nothing;
use crate::core::{Binding, Expr};
use crate::syntax::ast::{self, ExprKind as Form};
use crate::types::Type;

/// The left side of the innermost pipe whose call is being checked.
pub struct Piped<'a> {
    written: &'a ast::Expr,
    /// From the last time that it was checked.
    binding: Option<Binding>,
}

impl<'a> Checker<'a> {
    pub fn pipe(
        &mut self,
        written: &'a ast::Expr,
        mut function: &'a ast::Expr,
        expected: Expected,
        span: Span,
    ) -> Expr {
        while let Form::Paren(inner) = &function.kind {
            function = inner;
        }
        let (head, arguments) = match &function.kind {
            Form::Operator(op) => return self.unary(*op, written, span),
            Form::Lambda(..) if needs_context(function) => {
                return self.pipe_into_lambda(written, function, expected, span);
            }
            Form::Apply(head, arguments) => (&**head, &arguments[..]),
            _ => (function, &[][..]),
        };
        let outer = self.piped.replace(Piped { written, binding: None });
        let call = self.application_of(head, arguments, Some(written), expected, span);
        let binding = std::mem::replace(&mut self.piped, outer).and_then(|piped| piped.binding);
        build::let_in(Vec::from_iter(binding), call, span)
    }

    /// What stands in a call for an expression, if that is the left side of its pipe.
    pub fn piped_argument(&mut self, written: &'a ast::Expr, expected: Expected) -> Option<Expr> {
        self.piped.take_if(|piped| std::ptr::eq(piped.written, written))?;
        let mut bindings = Vec::new();
        let value = self.infer_with(written, expected);
        let value = if runs_nothing(&value) { value } else { self.share(value, &mut bindings) };
        self.piped = Some(Piped { written, binding: bindings.pop() });
        Some(value)
    }

    /// The piped value gives the lambda's parameter its type.
    fn pipe_into_lambda(
        &mut self,
        written: &'a ast::Expr,
        lambda: &'a ast::Expr,
        expected: Expected,
        span: Span,
    ) -> Expr {
        let mut bindings = Vec::new();
        let value = self.infer(written);
        let value = self.share(value, &mut bindings);
        let unknown = self.types.fresh_var(self.scope.words.wildcard, Type::TOP);
        let result = expected.ty().unwrap_or_else(|| self.types.var(unknown));
        let hint = self.types.arrow(value.ty, result);
        self.unknowns.push(unknown);
        let function = self.infer_with(lambda, Expected::Hint(hint));
        self.unknowns.pop();
        let call = self.call(function, vec![Argument::Value(value)], lambda.span, expected, span);
        build::let_in(bindings, call, span)
    }
}
