//! `switch`, which sends each alternative of its subject's type to one of its cases.

use crate::Span;
use crate::check::Checker;
use crate::check::build::node;
use crate::check::inference::expected::Expected;
use crate::check::report::problem::Problem;
use crate::check::resolve::scope::Meaning;
use crate::core::{Expr, ExprKind, Switch};
use crate::syntax::ast::{self, Ident};
use crate::types::{Type, TypeKind};

impl<'a> Checker<'a> {
    pub fn switch(
        &mut self,
        written: &'a ast::Expr,
        binder: Option<Ident>,
        cases: &'a [ast::Case],
        expected: Expected,
        span: Span,
    ) -> Expr {
        let subject = self.infer(written);
        let (mut locals, mut bodies) = (Vec::new(), Vec::new());
        for case in cases {
            let ty = self.resolve(&case.ty);
            let local = self.new_local(binder.map_or(self.scope.words.wildcard, |x| x.name), ty);
            let mark = self.scope.mark();
            if let Some(binder) = binder {
                self.declare(binder, Meaning::Value(local), case.ty.span.end);
            }
            locals.push(local);
            bodies.push(self.check_with(&case.body, expected));
            self.leave(mark, case.span.end);
        }
        let types: Vec<Type> = locals.iter().map(|&local| self.local_type(local)).collect();
        let dispatch = self.dispatch(subject.ty, written.span, &types, cases);
        let (bodies, ty) = self.join(bodies, expected);
        let cases = locals.into_iter().zip(bodies).collect();
        node(ExprKind::Switch(Box::new(Switch { subject, dispatch, cases })), ty, span)
    }

    /// For each alternative of the subject's type, the first case that it is a subtype of.
    fn dispatch(
        &mut self,
        subject: Type,
        span: Span,
        types: &[Type],
        cases: &[ast::Case],
    ) -> Vec<usize> {
        let (mut dispatch, mut missing) = (Vec::new(), Vec::new());
        let mut is_reached = vec![false; cases.len()];
        for alternative in self.alternatives(subject, span) {
            match self.types.first_fit(alternative, types) {
                Some(case) => {
                    is_reached[case] = true;
                    dispatch.push(case);
                }
                None if missing.contains(&alternative) => {}
                None => missing.push(alternative),
            }
        }
        if let (Some(last), false) = (cases.last(), missing.is_empty()) {
            self.report(Problem::MissingCases { span, subject, missing, last: last.span });
        } else if !types.iter().chain([&subject]).any(|&ty| self.types.has_error(ty)) {
            for (case, _) in cases.iter().zip(is_reached).filter(|(_, is_reached)| !is_reached) {
                self.report(Problem::UnreachableCase { span: case.ty.span, subject });
            }
        }
        dispatch
    }

    /// The leaves of a union, repeats included. Aliases can make them exponentially many.
    pub fn alternatives(&mut self, ty: Type, span: Span) -> Vec<Type> {
        let (mut leaves, mut pending) = (Vec::new(), vec![ty]);
        while let Some(next) = pending.pop().filter(|_| self.spend(1, span)) {
            match *self.types.kind(next) {
                TypeKind::Or(left, right) => pending.extend([right, left]),
                _ => leaves.push(next),
            }
        }
        if self.budget.is_spent() { Vec::new() } else { leaves }
    }
}
