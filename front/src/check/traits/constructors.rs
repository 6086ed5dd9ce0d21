//! A family's constructor that lacks arguments, which is the function that takes them: `Add a` is
//! `\b -> new ($Add a b)`.

use crate::Span;
use crate::check::expressions::apply::{Argument, Call};
use crate::check::inference::expected::Expected;
use crate::check::{Checker, build};
use crate::core::Expr;
use crate::types::{Shape, Type, TypeKind};

impl Checker<'_> {
    /// The object that a constructor's trait makes, once it has all of its arguments.
    pub fn finish_construction(&mut self, partial: Expr, head: Span, span: Span) -> Expr {
        if self.trait_type(partial.ty).is_some() || !self.awaits_arguments(partial.ty) {
            return self.instantiate(partial, Some(head), &[], span);
        }
        let mut bindings = Vec::new();
        let partial = self.share(partial, &mut bindings);
        let quantified = self.parts_with_shape(partial.ty, Shape::Forall);
        let function = if let Some(&first) = quantified.first() {
            let constraints: Vec<Type> =
                quantified.iter().filter_map(|&part| Some(self.as_forall(part)?.0)).collect();
            let name = self.types.binder_name(first).unwrap_or(self.scope.words.wildcard);
            let constraint = self.intersect(constraints);
            let var = self.types.fresh_var(name, constraint);
            let argument = self.types.var(var);
            let applied = self.apply_to_type(partial, argument, head, true, span);
            let rest = self.finish_construction(applied, head, span);
            self.type_abstraction(var, rest, span)
        } else {
            let functions = self.parts_with_shape(partial.ty, Shape::Function);
            let ty = self.signature(&functions).0;
            let param = self.new_local(self.scope.words.value, ty);
            let call = Call { head, span, expected: Expected::Nothing, is_constructor: true };
            let applied =
                self.apply(partial, vec![Argument::Value(self.variable(param, span))], call);
            let rest = self.finish_construction(applied, head, span);
            self.abstraction(param, rest, span)
        };
        build::let_in(bindings, function, span)
    }

    /// Whether the type is no trait, but gives one after more arguments.
    fn awaits_arguments(&self, ty: Type) -> bool {
        match self.types.kind(ty) {
            TypeKind::And(parts) => parts.iter().any(|&part| self.awaits_arguments(part)),
            TypeKind::Arrow(_, rest) | TypeKind::Forall { body: rest, .. } => {
                self.ends_in_trait(*rest)
            }
            _ => false,
        }
    }

    fn ends_in_trait(&self, ty: Type) -> bool {
        match self.types.kind(ty) {
            TypeKind::And(parts) => parts.iter().any(|&part| self.ends_in_trait(part)),
            kind => matches!(kind, TypeKind::Trait(..)) || self.awaits_arguments(ty),
        }
    }
}
