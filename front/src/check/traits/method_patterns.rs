//! Method patterns, which give the constructors of a family their methods one at a time.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::check::Checker;
use crate::check::build::{self, Parts, cast};
use crate::check::expressions::function::Body;
use crate::check::inference::expected::Expected;
use crate::check::report::problem::Problem;
use crate::core::{Expr, ExprKind};
use crate::syntax::ast::{self, Ident};
use crate::types::{Shape, Type, TypeKind};
use crate::{Name, Span};

impl<'a> Checker<'a> {
    /// `(C x y).m z = e` is the field `C x y = trait => { m z = e }`.
    pub fn method_pattern(
        &mut self,
        field: &'a ast::Field,
        constructor: Ident,
        params: &'a [ast::Param],
        expected: Expected,
    ) -> Expr {
        let hint = self.constructor_hint(expected, constructor.name, field.label.name);
        let signature = hint.ty().filter(|&ty| !self.constructed(ty).is_empty());
        let (given, takes) =
            (params.len(), signature.map(|ty| self.parameter_types(ty, usize::MAX).len()));
        if let Some(takes) = takes.filter(|&takes| takes != given) {
            self.report(Problem::PatternArity { name: constructor, given, takes });
            let unknown =
                self.lambda(params, Body::Method(field), Expected::Hint(Type::ERROR), field.span);
            return self.labelled(constructor.name, build::cast(unknown, Type::ERROR), field.span);
        }
        let before = self.problems.len();
        let value = self.lambda(params, Body::Method(field), hint, field.span);
        self.note_field(constructor, None, value.ty);
        if let (None, Some(signature)) = (hint.ty(), expected.ty())
            && self.blame_label(before, constructor, field, signature)
        {
            return build::error(field.span);
        }
        self.labelled(constructor.name, value, field.span)
    }

    /// The last type that the signature gives a constructor, among those that have the method.
    fn constructor_hint(
        &mut self,
        expected: Expected,
        constructor: Name,
        method: Name,
    ) -> Expected {
        let records = self.expected_parts(expected, Shape::Record(constructor)).0;
        let types: Parts = records.into_iter().map(|record| self.content(record)).collect();
        let fitting =
            types.iter().copied().rfind(|&ty| types.len() == 1 || self.has_method(ty, method));
        let broken = expected.ty().filter(|&ty| self.is_broken(ty)).map(|_| Type::ERROR);
        Expected::hint(fitting.or(types.last().copied()).or(broken))
    }

    /// `_.m z = e`, for each constructor of the signature whose result has `m` and which has none
    /// yet. `written` is the type of the other fields of its record.
    pub fn default_pattern(
        &mut self,
        field: &'a ast::Field,
        written: Type,
        expected: Expected,
        record: Span,
    ) -> Vec<Expr> {
        let body = self.body_around(record);
        let Some(signature) = body.and_then(|body| body.signature).or(expected.ty()) else {
            self.report(Problem::DefaultWithoutSignature(field.span));
            return vec![self.method(field, Expected::Hint(Type::ERROR))];
        };
        let mut supplied = body.map(|body| body.supplied.clone()).unwrap_or_default();
        supplied.push(written);
        let method = field.label.name;
        let (mut fields, mut is_offered) = (Vec::new(), false);
        for constructor in self.labels(signature) {
            let records =
                self.expected_parts(Expected::Hint(signature), Shape::Record(constructor)).0;
            let types: Parts = records.into_iter().map(|record| self.content(record)).collect();
            let Some(ty) = types.into_iter().rfind(|&ty| self.has_method(ty, method)) else {
                continue;
            };
            is_offered = true;
            let body = self.body_around(record);
            let is_given = body.is_some_and(|body| body.patterns.contains(&(constructor, method)))
                || supplied.iter().any(|&family| {
                    self.projected_type(family, constructor)
                        .is_some_and(|own| self.has_method(own, method))
                });
            if !is_given && constructor.as_str().starts_with(char::is_uppercase) {
                let value = self.default_constructor(field, ty);
                fields.push(self.labelled(constructor, value, field.span));
            }
        }
        if fields.is_empty() {
            // It is checked for the names that it uses, but has no types to be wrong about.
            self.method(field, Expected::Hint(Type::ERROR));
            if self.types.has_error(signature) {
                fields.push(build::error(field.span));
            } else {
                self.report(Problem::IdleDefault { label: field.label, signature, is_offered });
            }
        }
        fields
    }

    /// The method under a lambda for each parameter of a constructor of this type.
    fn default_constructor(&mut self, field: &'a ast::Field, ty: Type) -> Expr {
        let wildcard = self.scope.words.wildcard;
        match *self.types.kind(ty) {
            TypeKind::Arrow(param, result) => {
                let param = self.known(param).unwrap_or(Type::TOP);
                let param = self.new_local(wildcard, param);
                let body = self.default_constructor(field, result);
                self.abstraction(param, body, field.span)
            }
            TypeKind::Forall { constraint, body } => {
                let name = self.types.binder_name(ty).unwrap_or(wildcard);
                let var = self.types.fresh_var(name, self.known(constraint).unwrap_or(Type::TOP));
                let argument = self.types.var(var);
                let body = self.types.instantiate(body, argument);
                let body = self.default_constructor(field, body);
                self.type_abstraction(var, body, field.span)
            }
            TypeKind::And(_) => {
                let parts = self.types.parts(ty);
                match parts.iter().rfind(|&&part| self.has_method(part, field.label.name)) {
                    Some(&part) => self.default_constructor(field, part),
                    None => build::error(field.span),
                }
            }
            _ => self.method(field, Expected::Hint(ty)),
        }
    }

    /// No one pattern fits a recursive type with several methods. So where the patterns for a
    /// constructor fit it together, they become one field that folds their merged objects.
    pub fn fold_constructors(&mut self, fields: Vec<Expr>, expected: Expected) -> Vec<Expr> {
        let Some(signature) = expected.ty().filter(|&ty| self.types.has_rec(ty)) else {
            return fields;
        };
        let family = self.types.and(fields.iter().map(|field| field.ty));
        let mut folded: FxHashMap<Shape, (Name, Type, Vec<Expr>)> = FxHashMap::default();
        for label in self.labels(family) {
            if let (Some(own), Some(wanted)) =
                (self.types.field(family, label), self.types.field(signature, label))
                && self.constructs_unfolding(own, wanted)
            {
                folded.insert(Shape::Record(label), (label, wanted, Vec::new()));
            }
        }
        let (mut kept, mut order) = (Vec::new(), Vec::new());
        for field in fields {
            let shape = self.types.shape(field.ty);
            match (folded.get_mut(&shape), field.kind) {
                (Some((_, _, parts)), ExprKind::Record(_, value)) => {
                    order.extend(parts.is_empty().then_some(shape));
                    parts.push(*value);
                }
                (_, kind) => kept.push(Expr { kind, ..field }),
            }
        }
        for (label, wanted, parts) in order.iter().filter_map(|shape| folded.remove(shape)) {
            let span = parts[0].span;
            let merged = self.merge(parts, span);
            let value = self.fold_results(merged, wanted);
            kept.push(self.labelled(label, value, span));
        }
        kept
    }

    /// Whether a constructor makes objects that fit those of the wanted one only once folded.
    fn constructs_unfolding(&mut self, own: Type, wanted: Type) -> bool {
        let Some((param, result)) = self.types.as_function(wanted) else { return false };
        let offered = self.types.results_for(own, param);
        self.known(param).is_some()
            && match self.types.kind(wanted) {
                TypeKind::Trait(..) => self.needs_folding(offered, result),
                _ => self.constructs_unfolding(offered, result),
            }
    }

    /// A constructor of the wanted type that passes its arguments on, and folds the object.
    fn fold_results(&mut self, value: Expr, wanted: Type) -> Expr {
        let (param, result) = self.signature(&[wanted]);
        let (span, mut bindings) = (value.span, Vec::new());
        let offered = self.types.results_for(value.ty, param);
        let function = cast(value, self.types.arrow(param, offered));
        let function = self.share(function, &mut bindings);
        let local = self.new_local(self.scope.words.value, param);
        let inner = build::call(function, self.variable(local, span), offered, span);
        let lambda = if matches!(self.types.kind(wanted), TypeKind::Trait(..)) {
            let object = self.fit(inner, result);
            self.trait_abstraction(local, object, span)
        } else {
            let rest = self.fold_results(inner, result);
            self.abstraction(local, rest, span)
        };
        build::let_in(bindings, lambda, span)
    }

    /// The outputs of the traits that a constructor of this type returns, under any binders.
    pub fn constructed(&self, ty: Type) -> Vec<Type> {
        let (mut outputs, mut pending) = (Vec::new(), vec![ty]);
        let mut seen = FxHashSet::default();
        while let Some(next) = pending.pop() {
            match self.types.kind(next) {
                &TypeKind::Trait(_, output) => outputs.push(output),
                &TypeKind::Arrow(_, inner) | &TypeKind::Forall { body: inner, .. } => {
                    pending.push(inner)
                }
                TypeKind::And(operands) if seen.insert(next) => {
                    pending.extend(operands.iter().rev())
                }
                _ => {}
            }
        }
        outputs
    }

    /// Whether the objects that a constructor of this type makes have a method.
    pub fn has_method(&mut self, constructor: Type, method: Name) -> bool {
        self.constructed(constructor).into_iter().any(|output| self.has_label(output, method))
    }
}
