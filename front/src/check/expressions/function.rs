//! Lambdas, type lambdas and definitions, and their plain, named and optional parameters.

use crate::Span;
use crate::check::Checker;
use crate::check::build::{self, node};
use crate::check::inference::expected::Expected;
use crate::check::report::problem::{Problem, Reason};
use crate::check::resolve::scope::{Mark, Meaning};
use crate::check::sequencing::runs_nothing;
use crate::core::{Binding, Expr, ExprKind, Local, Switch};
use crate::syntax::ast::{self, ExprKind as Form, Ident, NamedParamKind, ParamKind};
use crate::types::{Shape, Type, TypeKind, TypeVar};

/// What comes after the parameters of a function.
#[derive(Clone, Copy)]
pub enum Body<'a> {
    Expr(&'a ast::Expr),
    /// The trait that a method pattern stands for.
    Method(&'a ast::Field),
}

struct Parameter {
    local: Local,
    /// The names in it, each bound to its part of the value, or to its default.
    defaults: Vec<Binding>,
}

impl<'a> Checker<'a> {
    /// `name T x : result = body`. If there is a result type, `declared` is given the type of the
    /// whole, and the scope as it was before the parameters, before the body is checked.
    pub fn definition(
        &mut self,
        definition: &'a ast::Definition,
        declared: impl FnOnce(&mut Self, Type, Mark),
    ) -> Expr {
        let span = definition.name.span.to(definition.body.span);
        if !self.has_room_for(
            definition.type_params.len() + definition.params.len(),
            definition.name.span,
        ) {
            return build::error(span);
        }
        let mark = self.scope.mark();
        let (vars, params) = self.header(definition);
        let mut value = match &definition.result {
            Some(written) => {
                let result = self.resolve(written);
                let ty = self.function_type(&vars, &params, result, written.span);
                declared(self, ty, mark);
                self.check(&definition.body, result, Reason::Declared(written.span))
            }
            None => self.infer(&definition.body),
        };
        self.leave(mark, span.end);
        for param in params.into_iter().rev() {
            value = self.close(param, value, span);
        }
        value = vars.into_iter().rfold(value, |body, var| self.type_abstraction(var, body, span));
        value.ty = self.within_limits(value.ty, definition.name.span);
        value
    }

    pub fn declared_signature(
        &mut self,
        definition: &'a ast::Definition,
        result: &'a ast::Type,
    ) -> Type {
        let (vars, params) = self.header(definition);
        let ty = self.resolve(result);
        self.function_type(&vars, &params, ty, result.span)
    }

    fn header(&mut self, definition: &'a ast::Definition) -> (Vec<TypeVar>, Vec<Parameter>) {
        let vars =
            definition.type_params.iter().map(|param| self.type_param(param, None)).collect();
        (vars, definition.params.iter().map(|param| self.parameter(param, None)).collect())
    }

    fn function_type(
        &mut self,
        vars: &[TypeVar],
        params: &[Parameter],
        result: Type,
        span: Span,
    ) -> Type {
        let arrow = |ty, param: &Parameter| self.types.arrow(self.local_type(param.local), ty);
        let ty = params.iter().rfold(result, arrow);
        vars.iter().rfold(ty, |ty, &var| self.quantify(var, ty, span))
    }

    fn close(&mut self, param: Parameter, body: Expr, span: Span) -> Expr {
        let body_span = body.span;
        self.abstraction(param.local, build::let_in(param.defaults, body, body_span), span)
    }

    /// TYP-ABS
    pub fn lambda(
        &mut self,
        params: &'a [ast::Param],
        body: Body<'a>,
        expected: Expected,
        span: Span,
    ) -> Expr {
        let Some((param, rest)) = params.split_first() else {
            return match body {
                Body::Expr(body) => self.check_with(body, expected),
                Body::Method(field) => self.method(field, expected),
            };
        };
        let (functions, expected) = self.expected_parts(expected, Shape::Function);
        let (wanted, result) = match functions[..] {
            [] if expected.is_error() => (Some(Type::ERROR), expected),
            [] => (None, Expected::Nothing),
            [_] => {
                let (wanted, result) = self.signature(&functions);
                (Some(wanted), expected.of_part(result))
            }
            [first, ..] => {
                let (wanted, result) = self.signature(&functions);
                let is_one =
                    matches!(expected, Expected::Hint(_)) && self.signature(&[first]).0 == wanted;
                if !is_one && function_needs_context(params, body) {
                    return self.lambda_for_each(params, body, &functions, expected, span);
                }
                (Some(wanted), Expected::Hint(result))
            }
        };
        if !self.has_room_for(params.len(), span) {
            return build::error(span);
        }
        let mark = self.scope.mark();
        let param = self.parameter(param, wanted);
        let body = self.under_lambda(|checker| checker.lambda(rest, body, result, span));
        self.leave(mark, span.end);
        self.close(param, body, span)
    }

    /// The merge of one copy of a lambda for each function type.
    fn lambda_for_each(
        &mut self,
        params: &'a [ast::Param],
        body: Body<'a>,
        functions: &[Type],
        expected: Expected,
        span: Span,
    ) -> Expr {
        let mut copies: Vec<Expr> = Vec::new();
        for &function in functions {
            let copy = self.lambda(params, body, expected.of_part(function), span);
            copies.push(self.meet_expectation(copy, expected.of_part(function)));
        }
        let types = |copies: &[Expr]| copies.iter().map(|copy| copy.ty).collect::<Vec<Type>>();
        if !self.types.all_disjoint(&types(&copies)) {
            let narrow = |(copy, &ty): (Expr, &Type)| {
                let is_fit = self.known(ty).is_some() && self.types.is_subtype(copy.ty, ty);
                if is_fit { build::cast(copy, ty) } else { copy }
            };
            copies = copies.into_iter().zip(functions).map(narrow).collect();
        }
        if let Some((left, right)) = self.types.first_overlap(&types(&copies)) {
            let functions = [copies[left].ty, copies[right].ty];
            return self.fail(Problem::OverlappingFunctions { span, functions }, span);
        }
        self.merge(copies, span)
    }

    /// TYP-TABS
    pub fn type_lambda(
        &mut self,
        params: &'a [ast::TypeParam],
        body: &'a ast::Expr,
        expected: Expected,
        span: Span,
    ) -> Expr {
        let Some((param, rest)) = params.split_first() else {
            return self.check_with(body, expected);
        };
        if !self.has_room_for(params.len(), span) {
            return build::error(span);
        }
        let (quantified, expected) = self.expected_parts(expected, Shape::Forall);
        let (constraints, bodies): (Vec<Type>, Vec<Type>) =
            quantified.iter().filter_map(|&ty| self.as_forall(ty)).unzip();
        // The weakest constraint, if there is one, lets the lambda stand for all of the types.
        let supplied = constraints.iter().copied().find(|&weakest| {
            constraints.iter().all(|&other| self.types.constraint_implies(other, weakest))
        });
        let mark = self.scope.mark();
        let var = self.type_param(param, supplied.and_then(|constraint| self.known(constraint)));
        let argument = self.types.var(var);
        let instances: Vec<Type> =
            bodies.iter().map(|&body| self.types.instantiate(body, argument)).collect();
        let inner = match instances[..] {
            [] => Expected::hint(expected.is_error().then_some(Type::ERROR)),
            _ => expected.of_part(self.types.and(instances)),
        };
        let body = self.under_lambda(|checker| checker.type_lambda(rest, body, inner, span));
        self.leave(mark, span.end);
        self.type_abstraction(var, body, span)
    }

    /// The constraint and the body of a quantified type.
    pub fn as_forall(&self, ty: Type) -> Option<(Type, Type)> {
        match *self.types.kind(ty) {
            TypeKind::Forall { constraint, body } => Some((constraint, body)),
            _ => None,
        }
    }

    /// Puts a parameter in scope. `wanted` is its type in the expected type.
    fn parameter(&mut self, param: &'a ast::Param, wanted: Option<Type>) -> Parameter {
        match &param.kind {
            ParamKind::Plain { name, ty } => {
                let written = ty.as_ref().map(|ty| self.resolve(ty));
                let ty = written.or_else(|| self.known(wanted?)).unwrap_or_else(|| {
                    self.report(Problem::UntypedParameter { name: *name, wanted });
                    Type::ERROR
                });
                let local = self.new_local(name.name, ty);
                self.declare(*name, Meaning::Value(local), param.span.end);
                Parameter { local, defaults: Vec::new() }
            }
            ParamKind::Named { fields, rest } => {
                self.named_parameters(fields, *rest, wanted, param.span)
            }
            ParamKind::Pattern(pattern) => {
                let (local, defaults) = self.pattern_parameter(pattern, wanted);
                Parameter { local, defaults }
            }
        }
    }

    fn named_parameters(
        &mut self,
        fields: &'a [ast::NamedParam],
        rest: Option<Span>,
        wanted: Option<Type>,
        span: Span,
    ) -> Parameter {
        // Its type is known only at the end, but a default may use the fields before it. So each
        // field is taken from the parameter by a binding that is made afterwards.
        let mut taken: Vec<(Ident, Local, Option<Expr>)> = Vec::new();
        let mut records = Vec::new();
        for field in fields {
            if let Some(first) = taken.iter().find(|other| other.0.name == field.name.name) {
                self.report(Problem::DefinedTwice { name: field.name, first: first.0.span });
            }
            let (ty, default) = match &field.kind {
                NamedParamKind::Required(ty) => (self.resolve(ty), None),
                NamedParamKind::Bare => (self.bare_field_type(field.name, wanted), None),
                NamedParamKind::Default(default) => {
                    let default = self.default_value(field.name, default, wanted);
                    (default.ty, Some(default))
                }
            };
            let field_type = if default.is_some() { self.optional(ty) } else { ty };
            let is_missing = ty == Type::ERROR && matches!(field.kind, NamedParamKind::Bare);
            records.push(if is_missing {
                ty
            } else {
                self.types.record(field.name.name, field_type)
            });
            let local = self.new_local(field.name.name, ty);
            self.declare(field.name, Meaning::Named(local), field.span.end);
            taken.push((field.name, local, default));
        }
        let remaining = rest.map(|rest| self.remaining_fields(fields, wanted, rest));
        let ty = self.types.and(records.into_iter().chain(remaining));
        let local = self.new_local(self.scope.words.value, ty);
        if let (Some(rest), Some(remaining)) = (rest, remaining) {
            self.declare_remaining(local, remaining, rest);
        }
        let defaults = (taken.into_iter())
            .map(|(name, bound, default)| {
                let given = self.select(self.variable(local, span), name, span);
                let value = match default {
                    Some(default) if runs_nothing(&default) => {
                        build::as_variable(self.given_or_default(given, default))
                    }
                    Some(default) => self.given_or_default(given, default),
                    None => build::as_variable(given),
                };
                Binding { local: bound, strict: false, value }
            })
            .collect();
        Parameter { local, defaults }
    }

    /// The type of a named parameter that is only a name.
    fn bare_field_type(&mut self, name: Ident, wanted: Option<Type>) -> Type {
        let field = wanted.and_then(|wanted| self.projected_type(wanted, name.name));
        field.and_then(|field| self.known(field)).unwrap_or_else(|| {
            match wanted.and_then(|wanted| self.known(wanted)) {
                Some(ty) if self.is_broken(ty) => {}
                Some(ty) => {
                    let similar = self.similar_label(ty, name.name);
                    self.report(Problem::NoField { label: name, subject: name.span, ty, similar });
                }
                None => self.report(Problem::UntypedParameter { name, wanted: field.or(wanted) }),
            }
            Type::ERROR
        })
    }

    fn default_value(&mut self, name: Ident, default: &'a ast::Expr, wanted: Option<Type>) -> Expr {
        let field = wanted.and_then(|wanted| self.types.field(wanted, name.name));
        match field.and_then(|field| self.known(field)) {
            Some(field) => {
                self.check(default, self.as_optional(field).unwrap_or(field), Reason::Default(name))
            }
            None => self.infer(default),
        }
    }

    /// The fields of the expected type that `..` stands for.
    fn remaining_fields(
        &mut self,
        written: &[ast::NamedParam],
        wanted: Option<Type>,
        rest: Span,
    ) -> Type {
        let Some(wanted) = wanted.and_then(|wanted| self.known(wanted)) else {
            self.report(Problem::RestWithoutType(rest));
            return Type::ERROR;
        };
        let (mut remaining, mut optional) = (Vec::new(), Vec::new());
        for &part in self.types.parts(wanted).iter() {
            match *self.types.kind(part) {
                TypeKind::Record(label, field)
                    if written.iter().all(|own| own.name.name != label) =>
                {
                    optional.extend(self.as_optional(field).map(|given| (label, given)));
                    remaining.push(part);
                }
                TypeKind::Error => remaining.push(part),
                _ => {}
            }
        }
        if !optional.is_empty() {
            self.report(Problem::NeedsDefault { rest, fields: optional });
            remaining.push(Type::ERROR);
        }
        self.types.and(remaining)
    }

    fn declare_remaining(&mut self, local: Local, remaining: Type, rest: Span) {
        if self.is_broken(remaining) {
            let unknown = self.new_local(self.scope.words.value, Type::ERROR);
            return self.scope.open(unknown, rest.end);
        }
        for name in self.labels(remaining) {
            self.declare_implied(Ident { name, span: rest }, Meaning::FieldOf(local), rest.end);
        }
    }

    /// The value of an optional field, which is `()` if the caller left it out.
    fn given_or_default(&mut self, subject: Expr, default: Expr) -> Expr {
        let (ty, span) = (default.ty, subject.span);
        let given = self.new_local(self.scope.words.value, ty);
        let absent = self.new_local(self.scope.words.wildcard, Type::UNIT);
        let alternatives = self.alternatives(subject.ty, span);
        let dispatch = alternatives.into_iter().map(|ty| usize::from(ty == Type::UNIT)).collect();
        let cases = vec![(given, self.variable(given, span)), (absent, default)];
        node(ExprKind::Switch(Box::new(Switch { subject, dispatch, cases })), ty, span)
    }
}

/// Whether an expression has a parameter that can only get its type from an expected type.
pub fn needs_context(expr: &ast::Expr) -> bool {
    match &expr.kind {
        Form::Lambda(params, body) => function_needs_context(params, Body::Expr(body)),
        Form::Paren(body) | Form::Strict(body) | Form::TypeLambda(_, body) | Form::Let(_, body) => {
            needs_context(body)
        }
        Form::Array(elements) | Form::Tuple(elements) => elements.iter().any(needs_context),
        Form::Record(fields) => fields.iter().any(|field| match &field.pattern {
            Some(pattern) => (pattern.constructor.as_ref())
                .is_none_or(|(_, params)| function_needs_context(params, Body::Method(field))),
            None => function_needs_context(&field.params, Body::Expr(&field.body)),
        }),
        Form::If { then, otherwise, .. } => needs_context(then) || needs_context(otherwise),
        Form::Switch { cases, .. } => cases.iter().any(|case| needs_context(&case.body)),
        Form::Match { arms, .. } => arms.iter().any(|arm| needs_context(&arm.body)),
        Form::Trait(definition) => {
            definition.implements.is_none() && needs_context(&definition.body)
        }
        Form::Chain(_, links) if links[0].op == ast::BinaryOp::Pipe => false,
        Form::Chain(first, links) => {
            needs_context(first) || links.iter().any(|link| needs_context(&link.operand))
        }
        Form::Int(_)
        | Form::Double(_)
        | Form::String(_)
        | Form::Interpolated(_)
        | Form::Operator(_)
        | Form::Bool(_)
        | Form::Unit
        | Form::Undefined
        | Form::Var(_)
        | Form::Constructor(_)
        | Form::ConstructorVar(_)
        | Form::Update(..)
        | Form::Document(_)
        | Form::Project(..)
        | Form::Rename { .. }
        | Form::RemoveLabel(..)
        | Form::RemoveType(..)
        | Form::Apply(..)
        | Form::Unary(..)
        | Form::Annotate(..)
        | Form::New(_)
        | Form::Fix { .. }
        | Form::Fold(..)
        | Form::Unfold(..)
        | Form::Error => false,
    }
}

fn function_needs_context(params: &[ast::Param], body: Body) -> bool {
    let is_open = |param: &ast::Param| match &param.kind {
        ParamKind::Plain { ty, .. } => ty.is_none(),
        ParamKind::Named { fields, rest } => {
            rest.is_some() || fields.iter().any(|field| field.kind == NamedParamKind::Bare)
        }
        ParamKind::Pattern(pattern) => !pattern.has_written_type(),
    };
    params.iter().any(is_open)
        || match body {
            Body::Expr(body) => needs_context(body),
            Body::Method(field) => function_needs_context(&field.params, Body::Expr(&field.body)),
        }
}
