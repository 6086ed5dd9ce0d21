//! `switch`, which sends each alternative of its subject's type to one of its cases.

use crate::Span;
use crate::check::Checker;
use crate::check::build::{self, node};
use crate::check::inference::expected::Expected;
use crate::check::report::problem::Problem;
use crate::check::resolve::scope::Meaning;
use crate::core::{Expr, ExprKind, Local, Switch};
use crate::syntax::ast::{self, Ident};
use crate::types::{Shape, Type, TypeKind};

/// Where one alternative of the subject goes.
enum Route {
    Case(usize),
    /// No case takes it as it is. It is unfolded to this type, whose alternatives go to these cases.
    Unfolded(Type, Vec<usize>),
}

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
        let subject = self.as_one_union(subject);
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
        let routes = self.routes(subject.ty, written.span, &types, cases);
        let (bodies, ty) = self.join(bodies, expected);
        let cases = locals.into_iter().zip(bodies).collect();
        let direct = |route: &Route| if let Route::Case(case) = *route { Some(case) } else { None };
        match (routes.iter().map(direct).collect(), &routes[..]) {
            (Some(dispatch), _) => switch(subject, dispatch, cases, ty, span),
            (None, [Route::Unfolded(unfolding, dispatch)]) => {
                switch(self.unfolded(subject, *unfolding), dispatch.clone(), cases, ty, span)
            }
            (None, _) => self.nested_switches(subject, routes, cases, ty, span),
        }
    }

    /// A value whose parts are all spellings of one union, as the leftmost of them.
    pub fn as_one_union(&mut self, value: Expr) -> Expr {
        if self.types.shape(value.ty) != Shape::Intersection {
            return value;
        }
        let parts = self.types.parts(value.ty);
        let Some((&first, others)) = parts.split_first() else { return value };
        let is_one = self.types.shape(first) == Shape::Union
            && (others.iter()).all(|&other| {
                self.types.supplies(first, other) && self.types.supplies(other, first)
            });
        if is_one { build::cast(value, first) } else { value }
    }

    fn routes(
        &mut self,
        subject: Type,
        span: Span,
        types: &[Type],
        cases: &[ast::Case],
    ) -> Vec<Route> {
        let (mut routes, mut missing) = (Vec::new(), Vec::new());
        let mut is_reached = vec![false; cases.len()];
        for alternative in self.alternatives(subject, span) {
            match self.route(alternative, types, span) {
                Ok(route) => {
                    match &route {
                        Route::Case(case) => is_reached[*case] = true,
                        Route::Unfolded(_, all) => all.iter().for_each(|&at| is_reached[at] = true),
                    }
                    routes.push(route);
                }
                Err(uncovered) => uncovered.into_iter().for_each(|ty| {
                    if !missing.contains(&ty) {
                        missing.push(ty);
                    }
                }),
            }
        }
        if let (Some(last), false) = (cases.last(), missing.is_empty()) {
            self.report(Problem::MissingCases { span, subject, missing, last: last.span });
            return Vec::new();
        }
        if !types.iter().chain([&subject]).any(|&ty| self.types.has_error(ty)) {
            for at in (0..cases.len()).filter(|&at| !is_reached[at]) {
                let folded = self.kept_folded(subject, at, types, span);
                let folded = folded.map(|(ty, case)| (cases[case].ty.span, ty));
                self.report(Problem::UnreachableCase { span: cases[at].ty.span, subject, folded });
            }
        }
        routes
    }

    /// The route of an alternative, or else what of it has no case.
    fn route(&mut self, alternative: Type, cases: &[Type], span: Span) -> Result<Route, Vec<Type>> {
        if let Some(case) = self.types.first_fit(alternative, cases) {
            return Ok(Route::Case(case));
        }
        let Some(unfolding) = self.unfolding_of_parts(alternative) else {
            return Err(vec![alternative]);
        };
        let (mut dispatch, mut missing) = (Vec::new(), Vec::new());
        for inner in self.alternatives(unfolding, span) {
            match self.types.first_fit(inner, cases) {
                Some(case) => dispatch.push(case),
                None => missing.push(inner),
            }
        }
        match (dispatch.is_empty(), missing.is_empty()) {
            (true, _) => Err(vec![alternative]),
            (false, true) => Ok(Route::Unfolded(unfolding, dispatch)),
            (false, false) => Err(missing),
        }
    }

    /// The type with its recursive parts unfolded, if it has any and they do not overlap.
    fn unfolding_of_parts(&mut self, ty: Type) -> Option<Type> {
        if self.types.shape(ty) != Shape::Intersection {
            return self.types.unfold(ty);
        }
        let unfolding = self.map_parts(ty, Self::unfolding);
        (unfolding != ty && self.fits(ty, unfolding)).then_some(unfolding)
    }

    fn unfolded(&mut self, value: Expr, unfolding: Type) -> Expr {
        let span = value.span;
        match self.types.shape(value.ty) {
            Shape::Rec => node(ExprKind::Unfold(Box::new(value)), unfolding, span),
            _ => self.fit(value, unfolding),
        }
    }

    /// A recursive alternative whose unfolding would reach a case, and the top-like case that takes
    /// it folded.
    fn kept_folded(
        &mut self,
        subject: Type,
        unreached: usize,
        cases: &[Type],
        span: Span,
    ) -> Option<(Type, usize)> {
        self.types.distinct_alternatives(subject).into_iter().find_map(|alternative| {
            let unfolding = self.unfolding_of_parts(alternative)?;
            let taker = self.types.first_fit(alternative, cases)?;
            let mut inner = self.alternatives(unfolding, span).into_iter();
            let would_reach = inner.any(|ty| self.types.first_fit(ty, cases) == Some(unreached));
            (would_reach && self.types.is_top_like(cases[taker])).then_some((alternative, taker))
        })
    }

    /// A switch on a union, with another inside it for each alternative that is unfolded. Several
    /// may lead to one case, so each case is a function.
    fn nested_switches(
        &mut self,
        subject: Expr,
        routes: Vec<Route>,
        cases: Vec<(Local, Expr)>,
        ty: Type,
        span: Span,
    ) -> Expr {
        let (name, mut bindings) = (self.scope.words.value, Vec::new());
        let mut functions = Vec::new();
        for (local, body) in cases {
            let function = self.abstraction(local, body, span);
            functions.push((self.bind(name, function, &mut bindings), self.local_type(local)));
        }
        let calling = |checker: &mut Self, case: usize| {
            let (function, param) = functions[case];
            let local = checker.new_local(name, param);
            let [function, argument] = [function, local].map(|own| checker.variable(own, span));
            (local, build::call(function, argument, ty, span))
        };
        let mut outer = Vec::new();
        for (alternative, route) in self.alternatives(subject.ty, span).into_iter().zip(routes) {
            outer.push(match route {
                Route::Case(case) => calling(self, case),
                Route::Unfolded(unfolding, dispatch) => {
                    let local = self.new_local(name, alternative);
                    let inner = self.unfolded(self.variable(local, span), unfolding);
                    let calls: Vec<_> = dispatch.iter().map(|&case| calling(self, case)).collect();
                    (local, switch(inner, (0..calls.len()).collect(), calls, ty, span))
                }
            });
        }
        let whole = switch(subject, (0..outer.len()).collect(), outer, ty, span);
        build::let_in(bindings, whole, span)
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

fn switch(
    subject: Expr,
    dispatch: Vec<usize>,
    cases: Vec<(Local, Expr)>,
    ty: Type,
    span: Span,
) -> Expr {
    node(ExprKind::Switch(Box::new(Switch { subject, dispatch, cases })), ty, span)
}
