//! Traits: functions from a self to an object. `new` ties the knot.

mod constructors;
mod method_patterns;
pub mod overrides;

use crate::check::Checker;
use crate::check::build::{self, cast, node};
use crate::check::index::ScopeKind;
use crate::check::inference::expected::{Expected, locate};
use crate::check::report::problem::{Problem, Reason, TraitUse};
use crate::check::resolve::scope::Meaning;
use crate::check::traits::overrides::body_records;
use crate::core::{Binding, Expr, ExprKind, Local};
use crate::syntax::ast::{self, ExprKind as Form, Ident};
use crate::types::{Shape, Type, TypeKind};
use crate::{Name, Span};

/// The self of an enclosing trait.
pub struct SelfReference<'a> {
    pub local: Local,
    /// Its name, or the empty span at the start of the trait if it has none.
    pub binder: Span,
    /// An unbound `self` means this one. That of a method pattern without `[self]@` is nameless.
    pub answers_to_self: bool,
    body: Option<&'a ast::Expr>,
}

impl SelfReference<'_> {
    /// Whether the trait's own body has a field with this label.
    pub fn supplies(&self, label: Name) -> bool {
        let records = self.body.map(|body| body_records(body).records).unwrap_or_default();
        records
            .into_iter()
            .flatten()
            .any(|field| field.pattern.is_none() && field.label.name == label)
    }
}

/// The trait after `inherits`.
struct Parent {
    value: Expr,
    input: Type,
    output: Type,
    span: Span,
}

impl<'a> Checker<'a> {
    pub fn trait_expression(
        &mut self,
        written: &'a ast::Trait,
        expected: Expected,
        span: Span,
    ) -> Expr {
        let ast::Trait { self_binder, implements, inherits, body } = written;
        let binder = self_binder.as_ref();
        let (wanted_input, wanted_output) = self.expected_trait(expected);
        let declared =
            binder.and_then(|binder| binder.ty.as_ref()).map(|ty| (self.resolve(ty), ty.span));
        let implements = implements.as_ref().map(|ty| (self.resolve(ty), ty.span));
        let signature = implements.map(|pair| pair.0);
        let input =
            declared.map(|pair| pair.0).or(wanted_input).or(signature.filter(|_| binder.is_some()));

        let mark = self.scope.mark();
        let mut bindings = Vec::new();
        let mut this = self.enter_self(binder, input.unwrap_or(Type::TOP), Some(body), span);
        let parent = inherits.as_ref().map(|parent| self.parent(parent));
        if let Some(parent) = &parent
            && !self.types.is_subtype(self.local_type(this), parent.input)
            && (declared.is_none() || !self.fits(self.local_type(this), parent.input))
        {
            let own = self.local_type(this);
            if let Some((_, span)) = declared {
                self.report(Problem::SelfTooSmall {
                    span,
                    own,
                    parent: parent.span,
                    required: parent.input,
                });
            }
            // The parent was typed at the narrower self, which is now a view of the whole.
            let whole = self.types.and([own, parent.input]);
            self.selves.pop();
            let narrow =
                std::mem::replace(&mut this, self.enter_self(binder, whole, Some(body), span));
            let value = cast(self.variable(this, span), own);
            bindings.push(Binding { local: narrow, strict: false, value });
        }
        let inherited = parent.map(|Parent { value, output, span, .. }| {
            let object = self.apply_trait(value, self.variable(this, span), span);
            let name = self.scope.words.parent;
            let local = self.bind(name, Expr { ty: output, ..object }, &mut bindings);
            self.declare_implied(Ident { name, span }, Meaning::Value(local), span.end);
            self.variable(local, span)
        });
        let hint = match (wanted_output, signature) {
            (Some(wanted), Some(signature)) => Some(self.intersect([wanted, signature])),
            _ => signature.or(wanted_output),
        };
        let (mut object, has_unfolded) = self.trait_body(body, inherited, signature, hint);
        for hint in [hint, signature].into_iter().flatten() {
            // An interface that `override` has unfolded is not folded again at the cost of a field.
            if !has_unfolded || self.fits(hint, object.ty) {
                object = self.meet_expectation(object, Expected::Hint(hint));
            }
        }
        self.leave_self(span);
        self.leave(mark, span.end);
        if let Some((signature, place)) = implements {
            object = self.check_implements(object, signature, place);
        }
        let value = self.trait_abstraction(this, build::let_in(bindings, object, body.span), span);
        self.note_composition(span, value.ty);
        value
    }

    /// `trait [self: S] => { m z = e }`, for the method pattern `[self: S]@(C x y).m z = e`.
    pub fn method(&mut self, field: &'a ast::Field, expected: Expected) -> Expr {
        let pattern = field.pattern.as_deref();
        let binder = pattern.and_then(|pattern| pattern.self_binder.as_ref());
        let constructor = pattern.and_then(|pattern| pattern.constructor.as_ref());
        let (wanted_input, wanted_output) = self.expected_trait(expected);
        let declared = binder.and_then(|binder| binder.ty.as_ref()).map(|ty| self.resolve(ty));
        let mark = self.scope.mark();
        let this = self.enter_self(
            binder,
            declared.or(wanted_input).unwrap_or(Type::TOP),
            None,
            field.span,
        );
        let hint = Expected::hint(wanted_output);
        let object = self.plain_field(field, hint, constructor.map(|pair| pair.0.name));
        let object = self.meet_expectation(object, hint);
        self.leave_self(field.span);
        self.leave(mark, field.span.end);
        self.trait_abstraction(this, object, field.span)
    }

    /// The input and the output of the expected trait type, if there is one.
    fn expected_trait(&mut self, expected: Expected) -> (Option<Type>, Option<Type>) {
        let functions = self.expected_parts(expected, Shape::Function).0;
        if functions.is_empty() {
            let broken = expected.is_error().then_some(Type::ERROR);
            return (broken, broken);
        }
        let (input, output) = self.signature(&functions);
        (self.known(input), Some(output))
    }

    fn enter_self(
        &mut self,
        binder: Option<&ast::SelfBinder>,
        ty: Type,
        body: Option<&'a ast::Expr>,
        span: Span,
    ) -> Local {
        let local = self.new_local(binder.map_or(self.scope.words.this, |own| own.name.name), ty);
        if let Some(binder) = binder {
            self.declare(binder.name, Meaning::Value(local), binder.span.end);
        }
        self.selves.push(SelfReference {
            local,
            binder: binder.map_or(Span::new(span.start, span.start), |binder| binder.name.span),
            answers_to_self: body.is_some() || binder.is_some(),
            body,
        });
        local
    }

    fn leave_self(&mut self, span: Span) {
        if let Some(this) = self.selves.pop() {
            let ty = self.local_type(this.local);
            self.note_scope(span, ScopeKind::Fields(ty));
            if this.answers_to_self && this.binder.start == this.binder.end {
                self.note_scope(span, ScopeKind::Term(self.scope.words.this, ty));
            }
        }
    }

    fn parent(&mut self, written: &'a ast::Expr) -> Parent {
        let value = self.infer(written);
        let (value, input, output) = self.require_trait(value, TraitUse::Inherits);
        Parent { value, input, output, span: written.span }
    }

    /// The object as it is, or with the type of the signature if it falls short of that.
    fn check_implements(&mut self, object: Expr, signature: Type, span: Span) -> Expr {
        if self.fits(object.ty, signature) {
            return object;
        }
        let mut faults = self.types.unconverted_parts(object.ty, signature);
        faults.retain(|fault| !self.follows_an_error(fault));
        if !faults.is_empty() || !self.types.has_error(object.ty) {
            let faults =
                faults.into_iter().map(|fault| (locate(&object, &fault.path), fault)).collect();
            self.report(Problem::NotImplemented { span, signature, output: object.ty, faults });
        }
        let assumed = self.types.and([Type::ERROR, signature]);
        cast(object, assumed)
    }

    /// The input and the output of a trait type, or of the merge of an intersection of them.
    pub fn trait_type(&mut self, ty: Type) -> Option<(Type, Type)> {
        match *self.types.kind(ty) {
            TypeKind::Trait(input, output) => Some((input, output)),
            TypeKind::And(_) => self.trait_parts(ty).map(|parts| self.signature(&parts)),
            _ => None,
        }
    }

    fn trait_parts(&mut self, ty: Type) -> Option<Vec<Type>> {
        let mut traits = Vec::new();
        for &part in self.types.parts(ty).iter() {
            if matches!(self.types.kind(part), TypeKind::Trait(..)) {
                traits.push(part);
            } else if !self.types.is_top_like(part) {
                return None;
            }
        }
        (!traits.is_empty()).then_some(traits)
    }

    /// Turns an intersection of traits into the trait of their merge, and leaves all else alone.
    pub fn as_one_trait(&mut self, value: Expr) -> Expr {
        let is_intersection = self.types.shape(value.ty) == Shape::Intersection;
        let Some(parts) = is_intersection.then(|| self.trait_parts(value.ty)).flatten() else {
            return value;
        };
        let traits = self.types.and(parts.iter().copied());
        if let Some(joined) = self.joined(traits, 0, true) {
            return cast(value, joined);
        }
        let (span, mut bindings) = (value.span, Vec::new());
        let value = self.share(value, &mut bindings);
        let input = self.signature(&parts).0;
        let this = self.new_local(self.scope.words.this, input);
        let object = self.apply_parts(value, &parts, self.variable(this, span), span);
        let merged = self.trait_abstraction(this, object, span);
        build::let_in(bindings, merged, span)
    }

    /// The value as one trait, with its input and output.
    fn require_trait(&mut self, value: Expr, usage: TraitUse) -> (Expr, Type, Type) {
        let value = self.as_one_trait(value);
        if let TypeKind::Trait(input, output) = *self.types.kind(value.ty) {
            return (value, input, output);
        }
        if !self.is_broken(value.ty) {
            self.report(Problem::NotATrait { span: value.span, ty: value.ty, usage });
        }
        (build::error(value.span), Type::ERROR, Type::ERROR)
    }

    /// Applies one trait to a self that is known to suit it.
    pub fn apply_trait(&mut self, value: Expr, this: Expr, span: Span) -> Expr {
        let (input, output) = self.signature(&[value.ty]);
        build::call(value, self.fit(this, input), output, span)
    }

    /// `t ^ e`
    pub fn forward(&mut self, value: Expr, this: &'a ast::Expr, span: Span) -> Expr {
        let (value, input, output) = self.require_trait(value, TraitUse::Forward);
        let this = self.check(this, input, Reason::Forwarded(value.span));
        build::call(value, this, output, span)
    }

    pub fn new_expression(&mut self, mut operand: &'a ast::Expr, span: Span) -> Expr {
        while let Form::Paren(inner) = &operand.kind {
            operand = inner;
        }
        let value = self.infer(operand);
        let head = if let Form::Apply(head, _) = &operand.kind { head } else { operand };
        if matches!(head.kind, Form::Constructor(_)) && self.trait_type(value.ty).is_none() {
            let keyword = Span::new(span.start, span.start + "new".len() as u32);
            return self.require_trait(value, TraitUse::NewOfObject(keyword)).0;
        }
        let sides = match operand.kind {
            Form::Chain(..) => std::mem::take(&mut self.last_merge),
            _ => vec![(operand.span, value.ty)],
        };
        let object = self.instantiate(value, None, &sides, span);
        self.note_composition(span, object.ty);
        object
    }

    /// `new t` is `fix self : O. t self`. `sides` are the traits that were merged to make it.
    pub fn instantiate(
        &mut self,
        value: Expr,
        constructor: Option<Span>,
        sides: &[(Span, Type)],
        span: Span,
    ) -> Expr {
        let usage = constructor.map_or(TraitUse::New, TraitUse::Constructor);
        let (value, input, output) = self.require_trait(value, usage);
        if !self.fits(output, input) {
            let needs = sides.iter().filter_map(|&(span, ty)| Some((span, self.trait_type(ty)?.0)));
            let needs = needs.collect();
            self.report(Problem::UnmetRequirement { span, constructor, input, output, needs });
            return build::error(span);
        }
        let this = self.new_local(self.scope.words.this, output);
        let object = self.apply_trait(value, self.variable(this, span), span);
        node(ExprKind::Fix(this, Box::new(object)), output, span)
    }
}
