//! The operators that are made of type difference: restriction, renaming and update.
//!
//! Those that name labels see through an interface: they unfold the recursive part that holds one.

use crate::check::Checker;
use crate::check::build::{self, cast};
use crate::check::inference::expected::Expected;
use crate::check::report::problem::{Problem, Reason};
use crate::core::{Binding, Expr, Local};
use crate::syntax::ast::{self, Ident};
use crate::types::{Type, TypeKind};
use crate::{Name, Span};

/// Whether a difference looks for fields inside recursive types.
#[derive(Clone, Copy)]
pub enum Interfaces {
    Opaque,
    Transparent,
}

impl<'a> Checker<'a> {
    /// The value at its type minus another. A trait loses part of its output.
    pub fn restrict(
        &mut self,
        value: Expr,
        subtrahend: Type,
        interfaces: Interfaces,
        span: Span,
    ) -> Expr {
        let minus = |checker: &mut Self, ty, subtrahend| match interfaces {
            Interfaces::Opaque => checker.type_difference(ty, subtrahend, span),
            Interfaces::Transparent => checker.without(ty, subtrahend, span),
        };
        let Some((input, output)) = self.trait_type(value.ty) else {
            let ty = minus(self, value.ty, subtrahend);
            return self.keep(value, ty, span);
        };
        let parts = self.types.parts(subtrahend);
        let outputs =
            parts.iter().map(|&part| self.types.as_function(part).map_or(part, |own| own.1));
        let subtrahend = self.types.and(outputs.collect::<Vec<Type>>());
        let output = minus(self, output, subtrahend);
        let value = self.as_one_trait(value);
        let ty = self.types.intern(TypeKind::Trait(input, output));
        self.keep(value, ty, span)
    }

    /// A difference that sees through interfaces.
    fn without(&mut self, ty: Type, subtrahend: Type, span: Span) -> Type {
        self.types.difference_through_interfaces(ty, subtrahend).unwrap_or_else(|stuck| {
            self.report(Problem::StuckDifference { span, part: stuck.part, subtrahend });
            Type::ERROR
        })
    }

    /// The value at what an operation leaves of its type. That fails only if it has to be taken
    /// from unfoldings that overlap.
    pub fn keep(&mut self, value: Expr, rest: Type, span: Span) -> Expr {
        self.coerce_at(value, rest, Reason::Kept, span)
    }

    pub fn remove_type(&mut self, subject: &'a ast::Expr, ty: &'a ast::Type, span: Span) -> Expr {
        let (value, ty) = (self.infer(subject), self.resolve(ty));
        self.restrict(value, ty, Interfaces::Opaque, span)
    }

    pub fn remove_label(&mut self, subject: &'a ast::Expr, label: Ident, span: Span) -> Expr {
        let value = self.infer(subject);
        let holder = self.trait_type(value.ty).map_or(value.ty, |own| own.1);
        let field = self.projected_type(holder, label.name);
        self.note_label(label, field);
        let any = self.types.record(label.name, Type::BOT);
        let value = self.restrict(value, any, Interfaces::Transparent, span);
        if field.is_none() && !self.types.has_error(value.ty) {
            let similar = self.similar_label(holder, label.name);
            self.report(Problem::NothingToRemove { label, ty: holder, similar });
        }
        value
    }

    pub fn rename(&mut self, subject: &'a ast::Expr, from: Ident, to: Ident, span: Span) -> Expr {
        let value = self.infer(subject);
        let mut bindings = Vec::new();
        let Some((input, _)) = self.trait_type(value.ty) else {
            let value = self.share_part(value, &mut bindings);
            let renamed = self.rename_field(value, from, to, span);
            return build::let_in(bindings, renamed, span);
        };
        let value = self.as_one_trait(value);
        let value = self.share(value, &mut bindings);
        let mut inner = Vec::new();
        let (this, old_self) = match self.projected_type(input, from.name) {
            Some(field) => self.redirect_self(input, field, from, to, &mut inner),
            None => {
                let this = self.new_local(self.scope.words.this, input);
                (this, self.variable(this, span))
            }
        };
        let object = self.apply_trait(value, old_self, span);
        let object = self.share(object, &mut inner);
        let object = self.rename_field(object, from, to, span);
        let renamed = self.trait_abstraction(this, build::let_in(inner, object, span), span);
        build::let_in(bindings, renamed, span)
    }

    /// A self that has the field under its new label, and a view of it under the old one.
    fn redirect_self(
        &mut self,
        input: Type,
        field: Type,
        from: Ident,
        to: Ident,
        bindings: &mut Vec<Binding>,
    ) -> (Local, Expr) {
        let span = from.span;
        let rest = self.without_label(input, from.name, span);
        let moved = self.types.record(to.name, field);
        let renamed = self.types.and([rest, moved]);
        let this = self.new_local(self.scope.words.this, renamed);
        let value =
            build::as_variable(self.select(cast(self.variable(this, span), moved), to, span));
        let parts =
            vec![cast(self.variable(this, span), rest), self.labelled(from.name, value, span)];
        let view = self.merge(parts, span);
        // To evaluate the view would be to force self while `new` is tying it.
        let view = self.bind(self.scope.words.this, view, bindings);
        self.by_need.insert(view);
        (this, self.variable(view, span))
    }

    fn without_label(&mut self, ty: Type, label: Name, span: Span) -> Type {
        let any = self.types.record(label, Type::BOT);
        self.without(ty, any, span)
    }

    /// `e \ from , {to = e.from}`, where `e` is a variable.
    fn rename_field(&mut self, value: Expr, from: Ident, to: Ident, span: Span) -> Expr {
        let field = build::as_variable(self.select(value.clone(), from, value.span));
        self.note_label(from, Some(field.ty));
        self.note_field(to, None, field.ty);
        if field.ty == Type::ERROR {
            return build::error(span);
        }
        let rest = self.without_label(value.ty, from.name, span);
        let moved = self.labelled(to.name, field, span);
        if !self.types.is_disjoint(rest, moved.ty) {
            self.report(Problem::RenameConflict { to, rest, moved: moved.ty });
        }
        let kept = self.keep(value, rest, span);
        self.merge(vec![kept, moved], span)
    }

    /// `{e with l = v}` is `(e \\ {l: V}) , {l = v}`, at the type of `e`.
    pub fn update(
        &mut self,
        subject: &'a ast::Expr,
        fields: &'a [(Ident, ast::Expr)],
        span: Span,
    ) -> Expr {
        let value = self.infer(subject);
        let mut ty = value.ty;
        if let Some((label, _)) =
            fields.first().filter(|_| !self.has_labels(ty) && !self.is_broken(ty))
        {
            self.report(Problem::UpdateAddsField {
                label: *label,
                subject: subject.span,
                ty,
                similar: None,
            });
            ty = Type::ERROR;
        }
        let mut operands: Vec<Expr> = Vec::new();
        for (label, written) in fields {
            let new = self.new_field_value(ty, subject.span, *label, written);
            operands.push(self.labelled(label.name, new, label.span.to(written.span)));
        }
        self.check_fields_disjoint(&operands);
        let replaced = self.types.and(operands.iter().map(|field| field.ty));
        let rest = self.without(ty, replaced, span);
        operands.insert(0, self.keep(value, rest, span));
        let merged = self.merge(operands, span);
        Expr { span, ..self.keep(merged, ty, span) }
    }

    fn new_field_value(
        &mut self,
        record: Type,
        subject: Span,
        label: Ident,
        written: &'a ast::Expr,
    ) -> Expr {
        let field = self.projected_type(record, label.name);
        self.note_label(label, field);
        let Some(field) = field else {
            if !self.is_broken(record) {
                let similar = self.similar_label(record, label.name);
                self.report(Problem::UpdateAddsField { label, subject, ty: record, similar });
            }
            self.check_for_errors(written);
            return build::error(written.span);
        };
        let new = self.check_with(written, Expected::Hint(field));
        // A value that lacks only top-like parts of the field leaves those as they are.
        let is_part = !self.types.supplies(new.ty, field)
            && new.ty != Type::TOP
            && self.replaces_part_of(field, new.ty);
        if self.fits(new.ty, field) && !(is_part && self.types.supplies(field, new.ty)) {
            self.fit(new, field)
        } else if is_part {
            new
        } else {
            let problem =
                Problem::UpdateChangesType { label, span: written.span, field, found: new.ty };
            self.fail(problem, written.span)
        }
    }

    fn replaces_part_of(&mut self, field: Type, new: Type) -> bool {
        let Ok(rest) = self.types.difference_through_interfaces(field, new) else { return false };
        let whole = self.types.and([rest, new]);
        self.fits(field, new) && self.fits(whole, field)
    }
}
