//! Records: their fields, and projection.

use crate::check::Checker;
use crate::check::build::{self, node};
use crate::check::expressions::function::Body;
use crate::check::inference::expected::Expected;
use crate::check::report::problem::Problem;
use crate::check::report::suggestions::{MOST_SUGGESTIONS, similar};
use crate::core::{Expr, ExprKind};
use crate::syntax::ast::{self, ExprKind as Form, Ident};
use crate::types::{Shape, Type};
use crate::{Name, Span};

impl<'a> Checker<'a> {
    /// TYP-RCD, and TYP-MERGE between the fields.
    pub fn record(&mut self, fields: &'a [ast::Field], mut expected: Expected, span: Span) -> Expr {
        if expected.ty().is_none()
            && let Some(name) = fields.iter().find_map(untyped_constructor_parameter)
        {
            self.report(Problem::PatternsWithoutSignature(name));
            expected = Expected::Hint(Type::ERROR);
        }
        let mut operands = Vec::with_capacity(fields.len());
        let mut defaults = Vec::new();
        for field in fields {
            if let Some(keyword) = field.overrides.filter(|_| self.body_around(span).is_none()) {
                self.report(Problem::MisplacedOverride(keyword));
            }
            match field.pattern.as_ref().map(|pattern| &pattern.constructor) {
                None => operands.push(self.plain_field(field, expected, None)),
                Some(Some((constructor, params))) => {
                    operands.push(self.method_pattern(field, *constructor, params, expected))
                }
                Some(None) => defaults.push((operands.len(), field)),
            }
        }
        if !defaults.is_empty() {
            let written = self.types.and(operands.iter().map(|field| field.ty));
            let mut added = 0;
            for (place, field) in defaults {
                let expansion = self.default_pattern(field, written, expected, span);
                let place = place + added;
                added += expansion.len();
                operands.splice(place..place, expansion);
            }
        }
        self.check_fields_disjoint(&operands);
        if fields.iter().any(|field| field.pattern.is_some()) {
            operands = self.fold_constructors(operands, expected);
        }
        self.merge(operands, span)
    }

    /// `label params = body`, which may be the method of a pattern for a constructor.
    pub fn plain_field(
        &mut self,
        field: &'a ast::Field,
        expected: Expected,
        constructor: Option<Name>,
    ) -> Expr {
        let label = field.label;
        let hint = match self.expected_parts(expected, Shape::Record(label.name)).0.last() {
            Some(&record) => Some(self.content(record)),
            None => expected.ty().filter(|&ty| self.is_broken(ty)).map(|_| Type::ERROR),
        };
        let before = self.problems.len();
        let value =
            self.lambda(&field.params, Body::Expr(&field.body), Expected::hint(hint), field.span);
        if let (None, Some(signature)) = (hint, expected.ty())
            && self.blame_label(before, label, field, signature)
        {
            return build::error(field.span);
        }
        let value = if field.params.is_empty() {
            value
        } else {
            self.meet_expectation(value, Expected::hint(hint))
        };
        self.note_field(label, constructor, value.ty);
        self.labelled(label.name, value, field.span)
    }

    /// If parameters got no types because the signature lacks the label, that is the one error.
    pub fn blame_label(
        &mut self,
        since: usize,
        label: Ident,
        field: &ast::Field,
        signature: Type,
    ) -> bool {
        let inside = label.span.end..field.body.span.start;
        let mut later = self.problems.split_off(since);
        let count = later.len();
        later.retain(|problem| {
            !matches!(problem, Problem::UntypedParameter { name, .. } if inside.contains(&name.span.start))
        });
        let is_to_blame = later.len() < count;
        if is_to_blame {
            let similar = self.similar_label(signature, label.name);
            later.push(Problem::NotInSignature { label, signature, similar });
        }
        self.problems.extend(later);
        is_to_blame
    }

    pub fn check_fields_disjoint(&mut self, fields: &[Expr]) {
        let types: Vec<Type> = fields.iter().map(|field| field.ty).collect();
        if let Some((earlier, later)) = self.types.first_overlap(&types) {
            let fields = [earlier, later].map(|at| (fields[at].span, fields[at].ty));
            self.report(Problem::FieldConflict(fields));
        }
    }

    pub fn projection(&mut self, subject: &'a ast::Expr, label: Ident, span: Span) -> Expr {
        if let Form::Var(qualifier) = subject.kind
            && let Some(value) = self.qualified_term(qualifier, label)
        {
            return value;
        }
        if let Some(value) = self.projection_with_bang(subject, label) {
            return value;
        }
        let value = self.infer(subject);
        self.project(value, subject.span, label, span)
    }

    /// A projection that is written in the source, from the subject at `place`.
    pub fn project(&mut self, subject: Expr, place: Span, label: Ident, span: Span) -> Expr {
        let ty = subject.ty;
        self.inherited_error |= label.is_missing();
        let value = if label.is_missing() {
            build::error(span)
        } else {
            self.select_at(subject, place, label, span)
        };
        self.note_projection(label, ty, value.ty);
        value
    }

    pub fn select(&mut self, subject: Expr, label: Ident, span: Span) -> Expr {
        let place = subject.span;
        self.select_at(subject, place, label, span)
    }

    /// TYP-PROJ: the merge of the fields with a label, or else of those in the unfoldings.
    fn select_at(&mut self, subject: Expr, place: Span, label: Ident, span: Span) -> Expr {
        let ty = subject.ty;
        if let Some(field) = self.types.field(ty, label.name) {
            return node(ExprKind::Project(Box::new(subject), label.name), field, span);
        }
        let holders = self.types.folded_fields(ty, label.name);
        let fields: Vec<Type> = holders.iter().map(|holder| holder.1).collect();
        if let Some((earlier, later)) = self.types.first_overlap(&fields) {
            let holders = [holders[earlier].0, holders[later].0];
            return self.fail(Problem::AmbiguousField { label, holders }, span);
        }
        let project = |checker: &mut Self, subject: Expr, (recursive, field): (Type, Type)| {
            let (unfolding, place) = (checker.unfolding(recursive), subject.span);
            let unfolded =
                node(ExprKind::Unfold(Box::new(build::cast(subject, recursive))), unfolding, place);
            node(ExprKind::Project(Box::new(unfolded), label.name), field, span)
        };
        match holders[..] {
            [] if self.is_broken(ty) => build::error(span),
            [] => {
                let similar = self.similar_label(ty, label.name);
                self.fail(Problem::NoField { label, subject: place, ty, similar }, span)
            }
            [only] => project(self, subject, only),
            _ => {
                let mut bindings = Vec::new();
                let subject = self.share(subject, &mut bindings);
                let fields =
                    holders.into_iter().map(|holder| project(self, subject.clone(), holder));
                let fields = fields.collect();
                let merged = self.merge(fields, span);
                build::let_in(bindings, merged, span)
            }
        }
    }

    /// The type that a projection of the label would have, if there is such a field.
    pub fn projected_type(&mut self, ty: Type, label: Name) -> Option<Type> {
        self.types.field(ty, label).or_else(|| {
            let holders = self.types.folded_fields(ty, label);
            (!holders.is_empty()).then(|| self.intersect(holders.iter().map(|holder| holder.1)))
        })
    }

    pub fn has_label(&mut self, ty: Type, label: Name) -> bool {
        self.types.field(ty, label).is_some() || !self.types.folded_fields(ty, label).is_empty()
    }

    pub fn has_labels(&mut self, ty: Type) -> bool {
        let index = self.types.index(ty);
        index.groups().any(|group| matches!(group.0, Shape::Record(_)))
            || !self.labels(ty).is_empty()
    }

    /// The labels that can be projected from a type, in order.
    pub fn labels(&mut self, ty: Type) -> Vec<Name> {
        self.types.labels(ty)
    }

    pub fn similar_label(&mut self, ty: Type, label: Name) -> Option<Name> {
        (self.problems.len() < MOST_SUGGESTIONS).then(|| similar(label, self.labels(ty))).flatten()
    }
}

fn untyped_constructor_parameter(field: &ast::Field) -> Option<Ident> {
    let (_, params) = field.pattern.as_ref()?.constructor.as_ref()?;
    params.iter().find_map(|param| match param.kind {
        ast::ParamKind::Plain { name, ty: None } => Some(name),
        _ => None,
    })
}
