//! The forms with one pattern: `let p = e`, `let p <- e` and parameters.

use rustc_hash::FxHashMap;

use super::Matcher;
use super::condition::{Answer, Condition, Form, Value};
use super::emit::{Arm, Leaves};
use super::place::{Place, Step};
use super::tree::{Code, Row};
use crate::Span;
use crate::check::Checker;
use crate::check::build::node;
use crate::check::inference::expected::Expected;
use crate::check::report::patterns::PatternProblem;
use crate::check::report::problem::Problem;
use crate::core::{Binding, Expr, ExprKind, Local};
use crate::syntax::ast::{self, Ident, Pat, PatKind};
use crate::types::{Shape, Type};

impl<'a> Checker<'a> {
    /// `let pattern = value`. Its names are left in scope.
    pub fn let_pattern(&mut self, pattern: &'a Pat, value: &'a ast::Expr, out: &mut Vec<Binding>) {
        let hint = pattern.has_written_type().then(|| self.parameter_type(pattern, None)).flatten();
        let subject = self.check_with(value, Expected::hint(hint));
        self.destructure(pattern, subject, true, value.span.end, out);
    }

    /// A parameter, and the bindings of its names, which are left in scope.
    pub fn pattern_parameter(
        &mut self,
        pattern: &'a Pat,
        wanted: Option<Type>,
    ) -> (Local, Vec<Binding>) {
        let ty = self.parameter_type(pattern, wanted).unwrap_or_else(|| {
            let name = untyped_name(pattern);
            let name =
                name.unwrap_or(Ident { name: self.scope.words.wildcard, span: pattern.span });
            self.report(Problem::UntypedParameter { name, wanted });
            Type::ERROR
        });
        let (local, mut bindings) = (self.new_local(self.scope.words.value, ty), Vec::new());
        let subject = self.variable(local, pattern.span);
        self.destructure(pattern, subject, false, pattern.span.end, &mut bindings);
        (local, bindings)
    }

    /// What is written in the pattern, and the expected type where nothing is. Failing both, a tag
    /// stands for the type of its constructor.
    fn parameter_type(&mut self, pattern: &'a Pat, wanted: Option<Type>) -> Option<Type> {
        if let Some(known) = wanted.and_then(|wanted| self.known(wanted))
            && !pattern.has_written_type()
        {
            return Some(known);
        }
        match &pattern.kind {
            PatKind::Unit => Some(Type::UNIT),
            PatKind::Error => Some(Type::ERROR),
            PatKind::Typed(_, written) => Some(self.resolve(written)),
            PatKind::Paren(inner) | PatKind::As(inner, _) => self.parameter_type(inner, wanted),
            PatKind::Tuple(parts) => {
                let wanted = wanted.and_then(|wanted| self.types.components(wanted, parts.len()));
                let part =
                    |(at, part)| self.parameter_type(part, wanted.as_ref().map(|all| all[at]));
                let types: Option<Vec<Type>> = parts.iter().enumerate().map(part).collect();
                Some(self.types.tuple(&types?))
            }
            PatKind::Record(fields) => {
                let field = |field: &'a ast::FieldPat| {
                    let wanted = wanted.and_then(|ty| self.types.field(ty, field.label.name));
                    let ty = self.parameter_type(&field.pattern, wanted)?;
                    Some(self.types.record(field.label.name, ty))
                };
                let types: Option<Vec<Type>> = fields.iter().map(field).collect();
                Some(self.types.and(types?))
            }
            PatKind::Tag { qualifier, tag, .. } => self.type_of_tag(*qualifier, *tag),
            PatKind::Wildcard
            | PatKind::Var(_)
            | PatKind::Int(_)
            | PatKind::Double(_)
            | PatKind::String(_)
            | PatKind::Bool(_)
            | PatKind::Array { .. }
            | PatKind::Or(_) => None,
        }
    }

    /// Binds the names of a pattern that cannot fail.
    fn destructure(
        &mut self,
        pattern: &'a Pat,
        subject: Expr,
        is_let: bool,
        from: u32,
        out: &mut Vec<Binding>,
    ) {
        let mut matcher = Matcher::new(self, subject, out);
        let (condition, bound) = matcher.pattern(pattern);
        let names = matcher.checker.declare_names(&bound, from, is_let);
        let waiting = matcher.by_need(condition);
        match waiting {
            _ if !matcher.is_sound() => {}
            Some(condition) => {
                matcher.conditions.steps = 0;
                matcher.bind_names(condition, &names, out);
            }
            None => {
                let root = matcher.decide_alone(condition);
                let missing = matcher.missing(root);
                matcher.report(PatternProblem::Refutable {
                    pattern: pattern.span,
                    missing,
                    is_let,
                });
            }
        }
    }

    /// `let pattern <- value in …`, where `rest` checks what follows, up to the offset `end`.
    pub fn let_arrow(
        &mut self,
        (pattern, value): (&'a Pat, &'a ast::Expr),
        expected: Expected,
        end: u32,
        rest: impl FnOnce(&mut Self) -> Expr,
    ) -> Expr {
        let (subject, mut bindings) = (self.infer(value), Vec::new());
        let mut matcher = Matcher::new(self, subject, &mut bindings);
        let (condition, bound) = matcher.pattern(pattern);
        let (condition, left) = matcher.whole_alternatives(pattern, condition);
        let types: Vec<Type> = left.iter().map(|own| matcher.places[own.1].ty).collect();

        let checker = &mut *matcher.checker;
        let mark = checker.scope.mark();
        let names = checker.declare_names(&bound, value.span.end, true);
        let has_room = checker.has_room_for(1, pattern.span);
        let body = if has_room {
            checker.under_lambda(rest)
        } else {
            node(ExprKind::Undefined, Type::ERROR, value.span)
        };
        checker.leave(mark, end);
        let ty = match expected {
            Expected::Exactly(ty, _) => ty,
            _ => checker.with_alternatives(body.ty, &types),
        };
        if let Some(&found) = types.iter().find(|&&own| !checker.fits(own, ty)) {
            matcher.report(PatternProblem::PassedOn { value: value.span, found, expected: ty });
            matcher.is_broken = true;
        }

        let (checker, span) = (&mut *matcher.checker, Span::new(pattern.span.start, end));
        let mut rows = vec![Row { arm: 0, condition, has_guard: false }];
        let mut code = vec![Arm { names, code: checker.fit(body, ty) }];
        for (&(test, place), own) in left.iter().zip(types) {
            let name = checker.scope.words.value;
            let local = checker.new_local(name, own);
            let bind = matcher.conditions.intern(Form::Bind(name, place));
            let condition = matcher.conditions.all([test, bind]);
            rows.push(Row { arm: rows.len(), condition, has_guard: false });
            let passed = checker.variable(local, value.span);
            code.push(Arm { names: vec![(name, local)], code: checker.fit(passed, ty) });
        }
        let root = matcher.decide(rows);
        if !matcher.is_sound() {
            return node(ExprKind::Undefined, ty, span);
        }
        let numbered = |(arm, code)| (Code { arm, is_guard: false }, code);
        let code: FxHashMap<Code, Arm> = code.into_iter().enumerate().map(numbered).collect();
        Expr { span, ..matcher.finish(root, Leaves::Arms(code), bindings, ty) }
    }

    /// The union of some alternatives and a type, in which none is a subtype of another. So `Err E`
    /// and `Result A Bot` make `Result A E`.
    fn with_alternatives(&mut self, ty: Type, extra: &[Type]) -> Type {
        let is_folded = self.types.is_recursive_variant(ty);
        let mut is_new = |own| !(self.types.supplies(own, ty) || (is_folded && self.fits(own, ty)));
        let extra: Vec<Type> = extra.iter().copied().filter(|&own| is_new(own)).collect();
        if extra.is_empty() || ty == Type::ERROR {
            return ty;
        }
        let (mut added, mut kept) = (Vec::new(), self.types.distinct_alternatives(ty));
        for own in extra {
            match kept.iter().position(|&narrower| self.types.supplies(narrower, own)) {
                Some(at) => kept[at] = own,
                None => added.push(own),
            }
        }
        self.union([added, kept].concat())
    }
}

impl Matcher<'_, '_> {
    /// The condition with only its first test left to make, and the alternatives that it leaves,
    /// each with its test.
    fn whole_alternatives(
        &mut self,
        pattern: &Pat,
        condition: Condition,
    ) -> (Condition, Vec<(Condition, Place)>) {
        let (mut union, ty) = (Place::SUBJECT, self.places[Place::SUBJECT].ty);
        if self.checker.types.shape(ty) == Shape::Rec {
            union = self.places.child(union, Step::Unfold, self.checker.unfolding(ty));
        }
        let (mut taken, mut left) = (Vec::new(), Vec::new());
        for position in 0..self.alternatives(union).len() {
            let (test, place) = self.alternative(union, position);
            let answer = (union, Answer::Is(Value::Alternative(position as u32)));
            let rest =
                test.map_or(condition, |_| self.conditions.given(condition, answer, &self.places));
            let test = test.unwrap_or(Condition::PASS);
            if self.is_broken {
                break;
            } else if rest == Condition::FAIL {
                left.push((test, place));
            } else if let Some(rest) = self.by_need(rest) {
                taken.push(self.conditions.all([test, rest]));
            } else if !self.is_too_large() {
                let alternative = self.places[place].ty;
                self.report(PatternProblem::PartOfAlternative {
                    pattern: pattern.span,
                    alternative,
                });
                self.is_broken = true;
            }
        }
        (
            if self.conditions.holds(condition) { condition } else { self.conditions.any(taken) },
            left,
        )
    }
}

/// The first name that has no type written around it.
fn untyped_name(pattern: &Pat) -> Option<Ident> {
    match pattern.kind {
        PatKind::Typed(..) => None,
        PatKind::Var(name) => Some(name),
        _ => pattern.children().into_iter().find_map(untyped_name),
    }
}
