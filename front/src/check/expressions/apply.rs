//! Application to terms and to types, of one function or of every part of a merge.

use smallvec::smallvec;

use crate::Span;
use crate::check::Checker;
use crate::check::build::{self, Parts, node};
use crate::check::inference::expected::Expected;
use crate::check::report::problem::{Problem, Reason};
use crate::core::{ApplyParts, Expr, ExprKind};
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
            Form::Project(ref subject, label) if label.is_upper() => {
                self.projection(subject, label, head.span)
            }
            _ => self.infer(head),
        };
        let arguments = written.iter().map(|argument| match argument {
            ast::Argument::Term(term) => Argument::Term(term),
            ast::Argument::Type(ty) => Argument::Type(ty),
        });
        let arguments = arguments.chain(piped.map(Argument::Term)).collect();
        let (ty, before) = (function.ty, self.problems.len());
        let value = if let Form::Constructor(_) = head.kind
            && !matches!(function.kind, ExprKind::Global(..))
        {
            self.construct(function, arguments, span)
        } else if self.is_lazy_function(&function) {
            self.lazy_call(function, arguments, expected, span)
        } else {
            let value = self.call(function, arguments, head.span, expected, span);
            self.settle_constructor(value, expected)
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

    /// TYP-APP, for each of the function's parts. A top-like one that does not accept the argument
    /// is skipped, unless none would be left.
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
        let may_skip = parts.len() > 1
            && parts
                .iter()
                .any(|&part| self.types.is_top_like(part) && self.signature(&[part]).0 != param);
        let expected = match is_open || may_skip {
            true => Expected::Hint(param),
            false => Expected::Exactly(param, reason),
        };
        let argument = match argument {
            Argument::Term(term) => self.check_with(term, expected),
            Argument::Value(value) => self.meet_expectation(value, expected),
            Argument::Type(ty) => build::error(ty.span),
        };
        if let [only] = *parts {
            let argument = self.complete(argument, param, reason);
            return build::call(build::cast(function, only), argument, result, span);
        }
        if parts.is_empty() {
            // A top-like value that has no function is given one.
            let made_up = self.types.arrow(argument.ty, Type::TOP);
            return build::call(build::cast(function, made_up), argument, Type::TOP, span);
        }
        let parts = self.without_refusing(parts, |checker, part| {
            let param = checker.signature(&[part]).0;
            let given = checker.given_part(param, argument.ty).0;
            checker.fits(argument.ty, given)
        });
        let groups = if is_open { self.by_parameter(&parts) } else { vec![parts] };
        let call = |checker: &mut Self, function, parts: Parts, argument| {
            let param = checker.signature(&parts).0;
            let argument = checker.complete(argument, param, reason);
            checker.apply_parts(function, &parts, argument, span)
        };
        if let [only] = &groups[..] {
            return call(self, function, only.clone(), argument);
        }
        let mut bindings = Vec::new();
        let function = self.share(function, &mut bindings);
        let argument = self.share(argument, &mut bindings);
        let each = |parts| call(self, function.clone(), parts, argument.clone());
        let results = groups.into_iter().map(each).collect();
        let merged = self.merge(results, span);
        build::let_in(bindings, merged, span)
    }

    /// The parts but for the top-like ones that do not accept an argument, or all if none is left.
    fn without_refusing(
        &mut self,
        parts: &[Type],
        mut accepts: impl FnMut(&mut Self, Type) -> bool,
    ) -> Parts {
        let is_applied = |&part: &Type| !self.types.is_top_like(part) || accepts(self, part);
        let applied: Parts = parts.iter().copied().filter(is_applied).collect();
        if applied.is_empty() { parts.into() } else { applied }
    }

    /// The functions in groups with equivalent parameters, each of which has optional labels of its
    /// own.
    fn by_parameter(&mut self, functions: &[Type]) -> Vec<Parts> {
        let mut groups: Vec<(Type, Parts)> = Vec::new();
        for &function in functions {
            let param = self.signature(&[function]).0;
            match groups.iter_mut().find(|group| self.types.is_equivalent(group.0, param)) {
                Some(group) => group.1.push(function),
                None => groups.push((param, smallvec![function])),
            }
        }
        groups.into_iter().map(|group| group.1).collect()
    }

    /// Applies some parts of a merge to an argument whose type is a subtype of their parameters.
    pub fn apply_parts(
        &mut self,
        function: Expr,
        parts: &[Type],
        argument: Expr,
        span: Span,
    ) -> Expr {
        let result = self.signature(parts).1;
        let call = ApplyParts { function, parts: parts.to_vec(), argument, in_order: false };
        node(ExprKind::ApplyParts(Box::new(call)), result, span)
    }

    /// What an argument of type `given` must supply of a parameter, and the fields that it may not.
    fn given_part(&mut self, param: Type, given: Type) -> (Type, Vec<Type>) {
        let absent = self.absent_optionals(param, given);
        if absent.is_empty() {
            return (param, absent);
        }
        let parts = self.types.parts(param);
        (self.types.and(parts.iter().copied().filter(|part| !absent.contains(part))), absent)
    }

    /// Casts an argument to a parameter's type, with `()` for the optional labels that it lacks.
    fn complete(&mut self, argument: Expr, param: Type, reason: Reason) -> Expr {
        let (given, absent) = self.given_part(param, argument.ty);
        let (span, is_variable) = (argument.span, argument.is_variable());
        let argument = self.coerce(argument, given, reason);
        if absent.is_empty() {
            return argument;
        }
        let absent = self.types.and(absent);
        let mut operands = vec![argument];
        for (_, records) in self.types.index(absent).groups() {
            let fields = records.iter().map(|&record| self.absent_field(record, span)).collect();
            operands.push(self.merge(fields, span));
        }
        let completed = self.merge(operands, span);
        build::cast(if is_variable { build::as_variable(completed) } else { completed }, param)
    }

    /// An optional field that is left out. Its `()` is the last alternative, though the type of the
    /// field may have been instantiated to one that takes a `()` too.
    fn absent_field(&mut self, record: Type, span: Span) -> Expr {
        let TypeKind::Record(label, field) = *self.types.kind(record) else {
            return build::error(span);
        };
        let last = self.alternatives(field, span).len().saturating_sub(1);
        let unit = node(ExprKind::Unit, Type::UNIT, span);
        self.labelled(label, node(ExprKind::Inject(last, Box::new(unit)), field, span), span)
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
        let parts = self.without_refusing(&parts, |checker, part| {
            checker.as_forall(part).is_some_and(|own| checker.types.is_disjoint(argument, own.0))
        });
        let mut instances = Vec::new();
        for &part in &parts {
            let Some((constraint, body)) = self.as_forall(part) else { continue };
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
            instances.push(self.within_limits(ty, span));
        }
        if parts.is_empty() {
            return build::cast(function, Type::TOP);
        }
        let function = build::cast(function, self.types.and(parts));
        node(ExprKind::TypeApply(Box::new(function), argument), self.types.and(instances), span)
    }
}
