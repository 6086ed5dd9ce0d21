//! The forms of expression, and those too small for a file of their own: bindings, branches,
//! arrays, `fix` and folding.
//!
//! | Entry point | The expected type flows in | The result is converted to it |
//! |---|---|---|
//! | `infer` | there is none | no |
//! | `infer_with` | yes | no |
//! | `check_with` | yes | if it is required, or a hint that asks for a fold |
//! | `check` | yes, and it is required | yes |
//! | `meet_expectation` | no: the value is already core | as by `check_with` |
//! | `check_for_errors` | it is unknown, after an error | the result is dropped |

pub mod apply;
mod bang;
mod comparison;
mod document;
pub mod function;
mod lazy;
pub mod merge;
mod operator;
pub mod pipe;
mod record;
mod restrict;
mod string;
mod switch;
mod tuple;

use crate::Span;
use crate::check::Checker;
use crate::check::build::{self, node};
use crate::check::expressions::function::Body;
use crate::check::inference::expected::Expected;
use crate::check::report::problem::{Problem, Reason};
use crate::check::resolve::scope::Meaning;
use crate::core::{Binding, Expr, ExprKind, Local};
use crate::syntax::ast::{self, BindingKind, ExprKind as Form, Ident};
use crate::types::{Shape, Type, TypeKind};

impl<'a> Checker<'a> {
    pub fn infer(&mut self, expr: &'a ast::Expr) -> Expr {
        self.infer_with(expr, Expected::Nothing)
    }

    pub fn check(&mut self, expr: &'a ast::Expr, ty: Type, reason: Reason) -> Expr {
        self.check_with(expr, Expected::Exactly(ty, reason))
    }

    /// Lets the expected type flow into the expression, and makes the result meet it.
    pub fn check_with(&mut self, expr: &'a ast::Expr, expected: Expected) -> Expr {
        let value = self.infer_with(expr, expected);
        match expected {
            Expected::Exactly(ty, reason) => self.coerce_at(value, ty, reason, expr.span),
            _ => self.meet_expectation(value, expected),
        }
    }

    /// Lets the expected type flow into the expression, but leaves the result as it comes.
    pub fn infer_with(&mut self, expr: &'a ast::Expr, expected: Expected) -> Expr {
        let span = expr.span;
        if !self.spend(1, span) {
            return build::error(span);
        }
        if let Some(argument) = self.piped_argument(expr, expected) {
            return argument;
        }
        match &expr.kind {
            Form::Int(value) => node(ExprKind::Int(*value), Type::INT, span),
            Form::Double(value) => node(ExprKind::Double(*value), Type::DOUBLE, span),
            Form::String(value) => {
                node(ExprKind::String(value.as_str().into()), Type::STRING, span)
            }
            Form::Interpolated(parts) => self.interpolated(parts, span),
            Form::Bool(value) => node(ExprKind::Bool(*value), Type::BOOL, span),
            Form::Unit => node(ExprKind::Unit, Type::UNIT, span),
            Form::Undefined => node(ExprKind::Undefined, Type::BOT, span),
            Form::Var(name) | Form::ConstructorVar(name) => self.term(*name),
            Form::Constructor(_) => self.application_of(expr, &[], None, expected, span),
            Form::Apply(head, arguments) => {
                self.application_of(head, arguments, None, expected, span)
            }
            Form::Paren(inner) | Form::Strict(inner) => self.infer_with(inner, expected),
            Form::Tuple(components) => self.tuple(components, expected, span),
            Form::Annotate(inner, ty) => self.annotation(inner, ty),
            Form::Array(elements) => self.array(elements, expected, span),
            Form::Record(fields) => self.record(fields, expected, span),
            Form::Project(subject, label) => {
                let value = self.projection(subject, *label, span);
                self.settle_constructor(value, expected)
            }
            Form::Update(subject, fields) => self.update(subject, fields, span),
            Form::Rename { subject, from, to } => self.rename(subject, *from, *to, span),
            Form::RemoveLabel(subject, label) => self.remove_label(subject, *label, span),
            Form::RemoveType(subject, ty) => self.remove_type(subject, ty, span),
            Form::Document(pieces) => self.document(pieces, span),
            Form::Unary(op, operand) => self.unary(*op, operand, span),
            Form::Chain(first, links) => self.chain(first, links, expected, span),
            Form::Lambda(params, body) => self.lambda(params, Body::Expr(body), expected, span),
            Form::TypeLambda(params, body) => self.type_lambda(params, body, expected, span),
            Form::If { condition, then, otherwise } => {
                self.conditional(condition, [then, otherwise], expected, span)
            }
            Form::Let(bindings, body) => self.bindings(bindings, body, expected, span),
            Form::Trait(definition) => self.trait_expression(definition, expected, span),
            Form::New(operand) => self.new_expression(operand, span),
            Form::Fix { name, ty, body } => self.fixpoint(*name, ty, body, span),
            Form::Switch { subject, binder, cases } => {
                self.switch(subject, *binder, cases, expected, span)
            }
            Form::Match { subject, arms } => self.match_expression(subject, arms, expected, span),
            Form::Fold(ty, operand) => self.fold(ty, operand, span),
            Form::Unfold(ty, operand) => self.unfold(ty, operand, span),
            // The parser puts an operator only where `pipe` takes it.
            Form::Error | Form::Operator(_) => {
                self.inherited_error = true;
                build::error(span)
            }
        }
    }

    /// Checks an expression whose context has an error, for the errors of its own.
    pub fn check_for_errors(&mut self, expr: &'a ast::Expr) {
        self.infer_with(expr, Expected::Hint(Type::ERROR));
    }

    /// TYP-ANNO
    fn annotation(&mut self, expr: &'a ast::Expr, written: &'a ast::Type) -> Expr {
        let ty = self.resolve(written);
        self.check(expr, ty, Reason::Annotation(written.span))
    }

    fn array(&mut self, elements: &'a [ast::Expr], expected: Expected, span: Span) -> Expr {
        let each = self.expected_element(expected);
        let element = |written: &'a ast::Expr| {
            let before = self.problems.len();
            let value = self.check_with(written, each);
            if self.blame_commas_in_array(written, before) {
                build::error(written.span)
            } else {
                value
            }
        };
        let elements = elements.iter().map(element).collect();
        let (elements, element) = self.join(elements, each);
        node(ExprKind::Array(elements), self.types.intern(TypeKind::Array(element)), span)
    }

    pub fn expected_element(&mut self, expected: Expected) -> Expected {
        let (arrays, expected) = self.expected_parts(expected, Shape::Array);
        if arrays.is_empty() {
            return Expected::hint(expected.is_error().then_some(Type::ERROR));
        }
        let elements: Vec<Type> = arrays.iter().map(|&array| self.content(array)).collect();
        expected.of_part(self.intersect(elements))
    }

    fn conditional(
        &mut self,
        condition: &'a ast::Expr,
        branches: [&'a ast::Expr; 2],
        expected: Expected,
        span: Span,
    ) -> Expr {
        let condition = self.check(condition, Type::BOOL, Reason::Condition);
        if branches[1].is_omitted() {
            return self.conditional_without_else(condition, branches, expected, span);
        }
        let branches = branches.map(|branch| self.check_with(branch, expected));
        match <[Expr; 2]>::try_from(self.join(branches.into(), expected).0) {
            Ok([yes, no]) => build::conditional(condition, yes, no, span),
            Err(_) => build::error(span),
        }
    }

    /// What is wrong with the `()` that stands for the `else` is blamed on its absence.
    fn conditional_without_else(
        &mut self,
        condition: Expr,
        [then, omitted]: [&'a ast::Expr; 2],
        expected: Expected,
        span: Span,
    ) -> Expr {
        let yes = self.check_with(then, expected);
        let (ty, before) = (yes.ty, self.problems.len());
        let no = self.check_with(omitted, expected);
        match <[Expr; 2]>::try_from(self.join(vec![yes, no], expected).0) {
            Ok([yes, no]) if self.problems.len() == before => {
                build::conditional(condition, yes, no, span)
            }
            _ => {
                self.problems.truncate(before);
                self.fail(Problem::MissingElse { span, branch: (then.span, ty) }, span)
            }
        }
    }

    fn bindings(
        &mut self,
        written: &'a [ast::Binding],
        body: &'a ast::Expr,
        expected: Expected,
        span: Span,
    ) -> Expr {
        let mark = self.scope.mark();
        let mut bindings = Vec::new();
        let mut result = None;
        for (at, binding) in written.iter().enumerate() {
            let (name, value) = match &binding.kind {
                BindingKind::Open(subject) => {
                    self.open(subject, binding.span, &mut bindings);
                    continue;
                }
                BindingKind::Let(definition) => {
                    let keyword = Span::new(binding.span.start, definition.name.span.start);
                    self.scope.pending.push((definition.name.name, keyword));
                    let value = self.definition(definition, |_, _, _| {});
                    self.scope.pending.pop();
                    (definition.name, value)
                }
                BindingKind::Pattern { pattern, value } => {
                    let names = self.scope.mark();
                    self.let_pattern(pattern, value, &mut bindings);
                    self.watch_binding(binding, names);
                    continue;
                }
                BindingKind::Try { pattern, value } => {
                    let rest = |checker: &mut Self| {
                        checker.bindings(&written[at + 1..], body, expected, span)
                    };
                    result = Some(self.let_arrow((pattern, value), expected, span.end, rest));
                    break;
                }
                BindingKind::LetRec(definition) => (definition.name, self.recursive(definition)),
            };
            let (local, names) = (self.bind(name.name, value, &mut bindings), self.scope.mark());
            self.declare(name, Meaning::Value(local), binding.span.end);
            self.scope.expect_use();
            self.watch_binding(binding, names);
        }
        let body = result.unwrap_or_else(|| self.check_with(body, expected));
        self.leave(mark, span.end);
        build::let_in(bindings, body, span)
    }

    /// Each label is projected where it is used, so those that are not cost nothing.
    fn open(&mut self, subject: &'a ast::Expr, span: Span, bindings: &mut Vec<Binding>) {
        let value = self.infer(subject);
        if !self.has_labels(value.ty) && !self.is_broken(value.ty) {
            self.report(Problem::NothingToOpen { span: subject.span, ty: value.ty });
        }
        let local = match value.kind {
            ExprKind::Local(local) => local,
            _ => self.bind(self.scope.words.value, value, bindings),
        };
        self.scope.open(local, span.end);
    }

    fn recursive(&mut self, definition: &'a ast::Definition) -> Expr {
        let name = definition.name;
        let mut own: Option<Local> = None;
        let value = self.definition(definition, |checker, ty, parameters| {
            let local = *own.insert(checker.new_local(name.name, ty));
            if !checker.scope.is_bound_since(name.name, parameters) {
                checker.declare_implied(name, Meaning::Value(local), name.span.end);
            }
        });
        let (ty, span) = (value.ty, value.span);
        match own {
            Some(local) => node(ExprKind::Fix(local, Box::new(value)), ty, span),
            None => value,
        }
    }

    /// TYP-FIX. The value keeps its own type, and the variable sees it at the written one.
    fn fixpoint(
        &mut self,
        name: Ident,
        written: &'a ast::Type,
        body: &'a ast::Expr,
        span: Span,
    ) -> Expr {
        let ty = self.resolve(written);
        let mark = self.scope.mark();
        let mut local = self.new_local(name.name, ty);
        self.declare(name, Meaning::Value(local), written.span.end);
        let mut value = self.check_with(body, Expected::Hint(ty));
        self.leave(mark, span.end);
        if !self.fits(value.ty, ty) {
            return self.coerce(value, ty, Reason::Annotation(written.span));
        }
        if value.ty != ty {
            let whole = self.new_local(name.name, value.ty);
            let view = self.fit(self.variable(whole, name.span), ty);
            value = build::let_in(vec![Binding { local, strict: false, value: view }], value, span);
            local = whole;
        }
        self.by_need.insert(local);
        let ty = value.ty;
        node(ExprKind::Fix(local, Box::new(value)), ty, span)
    }

    /// TYPING-FOLD
    fn fold(&mut self, written: &'a ast::Type, operand: &'a ast::Expr, span: Span) -> Expr {
        let (ty, unfolding) = self.recursive_type(written);
        let operand = self.check(operand, unfolding, Reason::Annotation(written.span));
        node(ExprKind::Fold(Box::new(operand)), ty, span)
    }

    /// TYPING-UNFOLD
    fn unfold(&mut self, written: &'a ast::Type, operand: &'a ast::Expr, span: Span) -> Expr {
        let (ty, unfolding) = self.recursive_type(written);
        let operand = self.check(operand, ty, Reason::Annotation(written.span));
        node(ExprKind::Unfold(Box::new(operand)), unfolding, span)
    }

    /// A type that must be recursive, and its unfolding.
    fn recursive_type(&mut self, written: &'a ast::Type) -> (Type, Type) {
        let ty = self.resolve(written);
        if self.types.shape(ty) == Shape::Rec {
            let unfolding = self.unfolding(ty);
            return (ty, self.within_limits(unfolding, written.span));
        }
        if !self.is_broken(ty) {
            self.report(Problem::NotRecursive { span: written.span, ty });
        }
        (Type::ERROR, Type::ERROR)
    }
}
