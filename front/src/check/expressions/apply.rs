//! Application to terms and to types, of one function or of every part of a merge.

use smallvec::smallvec;

use crate::Span;
use crate::check::Checker;
use crate::check::build::{self, Parts, node};
use crate::check::inference::expected::Expected;
use crate::check::report::problem::{Problem, Reason};
use crate::core::{Expr, ExprKind};
use crate::syntax::ast::{self, ExprKind as Form};
use crate::types::{Shape, Type, TypeKind};

/// For how many arguments at once the parts of a merged function are made into one function.
const MOST_JOINED: usize = 16;

pub enum Argument<'a> {
    Term(&'a ast::Expr),
    /// A term that has been checked without being cast.
    Value(Expr),
    Type(&'a ast::Type),
}

impl Argument<'_> {
    pub fn span(&self) -> Span {
        match self {
            Argument::Term(term) => term.span,
            Argument::Value(value) => value.span,
            Argument::Type(ty) => ty.span,
        }
    }

    pub fn is_term(&self) -> bool {
        !matches!(self, Argument::Type(_))
    }
}

/// What an application needs to know of its surroundings.
#[derive(Clone, Copy)]
pub struct Call {
    /// The function, without its arguments.
    pub head: Span,
    pub span: Span,
    pub expected: Expected,
    /// The result is a trait that is instantiated at once.
    pub is_constructor: bool,
}

impl<'a> Checker<'a> {
    /// `piped` is one more argument, which is written before a `|>`.
    pub fn application_of(
        &mut self,
        head: &'a ast::Expr,
        written: &'a [ast::Argument],
        piped: Option<&'a ast::Expr>,
        expected: Expected,
        span: Span,
    ) -> Expr {
        let function = match head.kind {
            Form::Constructor(name) => self.term(name),
            _ => self.infer(head),
        };
        let arguments = written.iter().map(|argument| match argument {
            ast::Argument::Term(term) => Argument::Term(term),
            ast::Argument::Type(ty) => Argument::Type(ty),
        });
        let arguments = arguments.chain(piped.map(Argument::Term)).collect();
        let (ty, before) = (function.ty, self.problems.len());
        let value = if let Form::Constructor(_) = head.kind {
            self.construct(function, arguments, span)
        } else if self.is_lazy_function(&function) {
            self.lazy_call(function, arguments, expected, span)
        } else {
            self.call(function, arguments, head.span, expected, span)
        };
        if self.blame_commas_in_call((head.span, ty), written, before) {
            build::error(span)
        } else {
            value
        }
    }

    /// Applies the function that is written at `head`.
    pub fn call(
        &mut self,
        function: Expr,
        arguments: Vec<Argument<'a>>,
        head: Span,
        expected: Expected,
        span: Span,
    ) -> Expr {
        self.apply(function, arguments, Call { head, span, expected, is_constructor: false })
    }

    /// `C a b` is `new ($C a b)`.
    pub fn construct(
        &mut self,
        constructor: Expr,
        arguments: Vec<Argument<'a>>,
        span: Span,
    ) -> Expr {
        let head = constructor.span;
        let call = Call { head, span, expected: Expected::Nothing, is_constructor: true };
        let value = self.apply(constructor, arguments, call);
        self.finish_construction(value, head, span)
    }

    pub fn apply(
        &mut self,
        mut function: Expr,
        mut arguments: Vec<Argument<'a>>,
        call: Call,
    ) -> Expr {
        // The arguments are taken from the end of the list.
        arguments.reverse();
        let (original, mut given, mut bindings) = (function.ty, 0, Vec::new());
        let before = self.problems.len();
        while let Some(next) = arguments.last() {
            let span = if arguments.len() == 1 { call.span } else { call.head.to(next.span()) };
            if next.is_term() && self.is_polymorphic(function.ty) {
                function = self.infer_type_arguments(function, &mut arguments, call);
                continue;
            }
            let terms = arguments.iter().rev().take_while(|argument| argument.is_term());
            if self.types.shape(function.ty) == Shape::Intersection {
                let terms = terms.take(MOST_JOINED).count();
                let then_new = call.is_constructor && terms == arguments.len();
                if let Some(joined) = self.joined(function.ty, terms, then_new) {
                    function = build::cast(function, joined);
                }
            }
            function = match arguments.pop() {
                Some(Argument::Type(written)) => {
                    let ty = self.resolve(written);
                    self.apply_to_type(function, ty, written.span, false, span)
                }
                Some(argument) => match self.applicable_parts(function.ty, Shape::Function) {
                    Ok(parts) => self.apply_to_term(function, &parts, argument, call.head, span),
                    Err(part) => {
                        let (head, extra) = (call.head, argument.span());
                        if !self.is_broken(function.ty) {
                            let uncalled = self.take_uncalled_argument(before, head);
                            self.report(Problem::NotAFunction {
                                head,
                                ty: original,
                                part,
                                given,
                                extra,
                                uncalled,
                            });
                        }
                        if let Argument::Term(term) = argument {
                            self.check_for_errors(term);
                        }
                        build::error(span)
                    }
                },
                None => function,
            };
            given += 1;
            function = self.shorten(function, given, &mut bindings);
        }
        build::let_in(bindings, function, call.span)
    }

    pub fn is_polymorphic(&mut self, ty: Type) -> bool {
        let shape = self.types.shape(ty);
        if shape != Shape::Intersection {
            return shape == Shape::Forall;
        }
        self.applicable_parts(ty, Shape::Forall).is_ok_and(|parts| !parts.is_empty())
            && self.applicable_parts(ty, Shape::Function).ok().is_none_or(|parts| parts.is_empty())
    }

    /// The parts that have a shape, or a part of another shape that is not top-like.
    pub fn applicable_parts(&mut self, ty: Type, shape: Shape) -> Result<Parts, Type> {
        if self.types.shape(ty) == shape {
            return Ok(smallvec![ty]);
        }
        let index = self.types.index(ty);
        let others = index.groups().filter(|group| group.0 != shape).flat_map(|group| group.1);
        match others.copied().find(|&part| !self.types.is_top_like(part)) {
            Some(part) => Err(part),
            None => Ok(index.with_shape(shape).into()),
        }
    }

    /// One function type that does the work of an intersection of them for `depth` arguments, and
    /// for a self if `then_new`. There is none if a cast to it would lose a part's result, or if
    /// some part needs optional labels of its own.
    pub fn joined(&mut self, ty: Type, depth: usize, then_new: bool) -> Option<Type> {
        let parts = self.applicable_parts(ty, Shape::Function).ok()?;
        let is_trait =
            parts.iter().all(|&part| matches!(self.types.kind(part), TypeKind::Trait(..)));
        if parts.is_empty() || (depth == 0 && !(then_new && is_trait)) {
            return None;
        }
        let (param, mut result) = self.signature(&parts);
        if parts.iter().any(|&part| self.types.is_top_like(part))
            || !self.types.all_disjoint(&parts)
            || (depth > 0 && !self.absent_optionals(param, Type::TOP).is_empty())
        {
            return None;
        }
        if depth > 0 {
            result = self.joined(result, depth - 1, then_new).unwrap_or(result);
        }
        let kind =
            if is_trait { TypeKind::Trait(param, result) } else { TypeKind::Arrow(param, result) };
        Some(self.types.intern(kind))
    }

    /// TYP-APP, for each of the function's parts.
    fn apply_to_term(
        &mut self,
        function: Expr,
        parts: &[Type],
        argument: Argument<'a>,
        head: Span,
        span: Span,
    ) -> Expr {
        let (param, result) = self.signature(parts);
        let reason = Reason::Argument(head);
        let is_open = !self.absent_optionals(param, Type::TOP).is_empty();
        let expected =
            if is_open { Expected::Hint(param) } else { Expected::Exactly(param, reason) };
        let argument = match argument {
            Argument::Term(term) => self.check_with(term, expected),
            Argument::Value(value) => self.meet_expectation(value, expected),
            Argument::Type(ty) => build::error(ty.span),
        };
        if let [only] = *parts {
            let argument = self.complete(argument, param, reason);
            return build::call(build::cast(function, only), argument, result, span);
        }
        let mut bindings = Vec::new();
        let function = self.share(function, &mut bindings);
        let argument = self.share(argument, &mut bindings);
        let results = (parts.iter())
            .map(|&part| {
                let (param, result) = self.signature(&[part]);
                let argument = self.complete(argument.clone(), param, reason);
                build::call(build::cast(function.clone(), part), argument, result, span)
            })
            .collect();
        let merged = self.merge(results, span);
        build::let_in(bindings, merged, span)
    }

    /// Casts an argument to a parameter's type, with `()` for the optional labels that it lacks.
    fn complete(&mut self, argument: Expr, param: Type, reason: Reason) -> Expr {
        let absent = self.absent_optionals(param, argument.ty);
        if absent.is_empty() {
            return self.coerce(argument, param, reason);
        }
        let (span, is_variable) = (argument.span, argument.is_variable());
        let parts = self.types.parts(param);
        let given = self.types.and(parts.iter().copied().filter(|part| !absent.contains(part)));
        let mut operands = vec![self.coerce(argument, given, reason)];
        let mut labels = Vec::new();
        for part in absent {
            if let TypeKind::Record(label, _) = *self.types.kind(part)
                && !labels.contains(&label)
            {
                labels.push(label);
                operands.push(self.labelled(label, node(ExprKind::Unit, Type::UNIT, span), span));
            }
        }
        let completed = self.merge(operands, span);
        build::cast(if is_variable { build::as_variable(completed) } else { completed }, param)
    }

    /// TYP-TAPP, for each of the function's parts. `place` is where the argument is or would be.
    pub fn apply_to_type(
        &mut self,
        function: Expr,
        argument: Type,
        place: Span,
        is_inferred: bool,
        span: Span,
    ) -> Expr {
        let Ok(parts) = self.applicable_parts(function.ty, Shape::Forall) else {
            if !self.is_broken(function.ty) {
                let (head, ty) = (function.span, function.ty);
                self.report(Problem::NotPolymorphic { head, ty, argument: place });
            }
            return build::error(span);
        };
        let mut bindings = Vec::new();
        let mut function =
            Some(if parts.len() == 1 { function } else { self.share(function, &mut bindings) });
        let mut instances = Vec::new();
        for (at, &part) in parts.iter().enumerate() {
            let own = if at + 1 == parts.len() { function.take() } else { function.clone() };
            let (Some(own), Some((constraint, body))) = (own, self.as_forall(part)) else {
                continue;
            };
            let mut argument = argument;
            if !self.types.is_disjoint(argument, constraint) {
                let param = self.types.binder_name(part);
                self.report(Problem::BrokenConstraint {
                    span: place,
                    param,
                    argument,
                    constraint,
                    is_inferred,
                });
                argument = Type::ERROR;
            }
            let ty = self.types.instantiate(body, argument);
            let ty = self.within_limits(ty, span);
            instances.push(node(
                ExprKind::TypeApply(Box::new(build::cast(own, part)), argument),
                ty,
                span,
            ));
        }
        let merged = self.merge(instances, span);
        build::let_in(bindings, merged, span)
    }
}
