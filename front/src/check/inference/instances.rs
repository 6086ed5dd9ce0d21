//! Polymorphic values that get their type arguments from the type that is expected of them, as
//! `identity` does in `array.map identity xs`. This is tried only on a value that does not fit.

use rustc_hash::FxHashSet;

use crate::check::Checker;
use crate::check::build::{self, Parts, node};
use crate::check::inference::bounds::{Bounds, Side};
use crate::check::inference::expected::Expected;
use crate::core::{Expr, ExprKind};
use crate::types::{Shape, Type, TypeKind, TypeVar};

impl Checker<'_> {
    /// The type arguments that a polymorphic type needs to be the expected one, if that decides
    /// them all. It may mention unknowns, which decide nothing.
    fn type_arguments_for(&mut self, mut ty: Type, expected: Type) -> Option<Vec<Type>> {
        let outer = self.unknowns.len();
        while let Some(body) = self.open_quantifier(ty) {
            ty = body;
        }
        let mut bounds = Bounds::new(&self.unknowns[outer..]);
        self.constrain(&mut bounds, ty, expected, Side::Upper);
        bounds.forget_every_upper();
        let mentioned = self.types.free_vars(ty);
        let solve = |at: usize| {
            let is_free = bounds.is_unused(at) || !mentioned.contains(&self.unknowns[outer + at]);
            self.best(&bounds, at).or(is_free.then_some(Type::BOT))
        };
        let solutions = (0..bounds.len()).map(solve).collect();
        self.unknowns.truncate(outer);
        solutions
    }

    /// Whether a value may fit a parameter, for all that is known of the unknowns in either.
    pub fn could_fit(&mut self, value: Type, param: Type) -> bool {
        let anything: Vec<(TypeVar, Type)> =
            self.unknowns.iter().map(|&var| (var, Type::ERROR)).collect();
        let [value, param] = [value, param].map(|ty| self.types.substitute(ty, &anything));
        self.fits(value, param)
    }

    /// Whether a value of one type, which is polymorphic or has fields that are, needs type
    /// arguments to fit the other, and then does.
    pub fn has_instance(&mut self, found: Type, ty: Type) -> bool {
        let (mut pending, mut seen) = (vec![(found, ty)], FxHashSet::default());
        let mut is_needed = false;
        while let Some((mut found, ty)) = pending.pop() {
            if !seen.insert((found, ty)) || self.types.is_subtype(found, ty) {
                continue;
            }
            if self.types.shape(found) == Shape::Forall {
                for argument in self.type_arguments_for(found, ty).unwrap_or_default() {
                    let Some((_, body)) = self.as_forall(found) else { break };
                    found = self.types.instantiate(body, argument);
                }
                is_needed = true;
                if self.fits(found, ty) {
                    continue;
                }
                return false;
            }
            for &part in self.types.parts(ty).iter() {
                let TypeKind::Record(label, field) = *self.types.kind(part) else { return false };
                let Some(own) = self.types.field(found, label) else { return false };
                pending.push((own, field));
            }
        }
        is_needed
    }

    /// Instantiates the polymorphic ones among branches or elements that would have no common type,
    /// for the hint or else for one of the others.
    pub fn instances_to_join(&mut self, values: Vec<Expr>, hint: Option<Type>) -> Vec<Expr> {
        let types = values.iter().map(|value| value.ty);
        let is_polymorphic = |ty: &Type| self.types.shape(*ty) == Shape::Forall;
        let Some(first) = types.clone().find(is_polymorphic) else { return values };
        let plain: Parts = types.filter(|ty| *ty != Type::BOT && !is_polymorphic(ty)).collect();
        let Some(&other) = plain.first() else { return values };
        let hint = hint.and_then(|hint| self.known(hint));
        if plain.iter().chain(&hint).any(|&ty| self.fits(first, ty) || self.fits(ty, first)) {
            return values;
        }
        values.into_iter().map(|value| self.instance_for(value, hint.unwrap_or(other))).collect()
    }

    /// Whether [`Self::instance_for`] could change the value.
    pub fn has_polymorphic_part(&mut self, value: &Expr) -> bool {
        self.is_polymorphic(value.ty)
            || match &value.kind {
                ExprKind::Record(_, part) | ExprKind::Let(_, part) | ExprKind::Lambda(_, part) => {
                    self.has_polymorphic_part(part)
                }
                ExprKind::Merge(parts) | ExprKind::Array(parts) => {
                    parts.iter().any(|part| self.has_polymorphic_part(part))
                }
                _ => false,
            }
    }

    /// The value with type arguments for each polymorphic part of it that is written out and does
    /// not fit its place in the expected type.
    pub fn instance_for(&mut self, value: Expr, expected: Type) -> Expr {
        if self.is_polymorphic(value.ty) && !self.could_fit(value.ty, expected) {
            return self.polymorphic_instance(value, expected);
        }
        let Expr { kind, ty, span } = value;
        match kind {
            ExprKind::Record(label, field) => {
                let field = self.part_instance(*field, expected, Shape::Record(label));
                self.labelled(label, field, span)
            }
            ExprKind::Merge(operands) if operands.iter().all(|it| self.is_field(it.ty)) => {
                let operands: Vec<Expr> =
                    operands.into_iter().map(|it| self.instance_for(it, expected)).collect();
                let now = self.types.and(operands.iter().map(|operand| operand.ty));
                if self.types.parts(now) != self.types.parts(ty) {
                    self.check_fields_disjoint(&operands);
                    return self.merge(operands, span);
                }
                node(ExprKind::Merge(operands), ty, span)
            }
            ExprKind::Let(bindings, body) => {
                let body = self.instance_for(*body, expected);
                build::let_in(bindings, body, span)
            }
            ExprKind::Lambda(param, body) if matches!(self.types.kind(ty), TypeKind::Arrow(..)) => {
                let body = self.part_instance(*body, expected, Shape::Function);
                self.abstraction(param, body, span)
            }
            ExprKind::Array(elements) if !elements.is_empty() => {
                let instance = |element| self.part_instance(element, expected, Shape::Array);
                let elements = elements.into_iter().map(instance).collect();
                let (elements, element) = self.join(elements, Expected::Nothing);
                node(ExprKind::Array(elements), self.types.intern(TypeKind::Array(element)), span)
            }
            kind => node(kind, ty, span),
        }
    }

    fn is_field(&mut self, ty: Type) -> bool {
        self.types.index(ty).groups().all(|(shape, _)| matches!(shape, Shape::Record(_)))
    }

    /// For the field, result or element of a value that has the given shape.
    fn part_instance(&mut self, part: Expr, expected: Type, shape: Shape) -> Expr {
        match self.expected_parts(Expected::Hint(expected), shape).0[..] {
            [only] => {
                let result = self.types.as_function(only).map(|function| function.1);
                self.instance_for(part, result.unwrap_or_else(|| self.content(only)))
            }
            _ => part,
        }
    }

    fn polymorphic_instance(&mut self, value: Expr, expected: Type) -> Expr {
        let Some(arguments) = self.type_arguments_for(value.ty, expected) else { return value };
        let (span, is_variable) = (value.span, value.is_variable());
        let apply = |value, argument| self.apply_to_type(value, argument, span, true, span);
        let instance = arguments.into_iter().fold(value, apply);
        if is_variable { build::as_variable(instance) } else { instance }
    }
}
