//! Giving a value another type, with the folds and unfolds that that takes.

use std::sync::Arc;

use crate::check::Checker;
use crate::check::build::{self, node};
use crate::core::{Expr, ExprKind};
use crate::types::{Conversion, ConversionKind, Shape, Type};

impl Checker<'_> {
    /// Whether a value of one type can be given the other, by a cast or by folding and unfolding.
    pub fn fits(&mut self, found: Type, ty: Type) -> bool {
        self.types.converts(found, ty)
    }

    /// Gives the value a type that it [`Self::fits`].
    pub fn fit(&mut self, value: Expr, ty: Type) -> Expr {
        let may_fold = self.types.has_rec(value.ty) || self.types.has_rec(ty);
        if !may_fold || self.types.supplies(value.ty, ty) {
            return build::cast(value, ty);
        }
        let Some(conversion) = self.types.conversion(value.ty, ty) else {
            return build::cast(value, ty);
        };
        let is_variable = value.is_variable();
        let converted = convert(value, &conversion);
        if is_variable { build::as_variable(converted) } else { converted }
    }

    /// Whether a hint asks for the value to be folded. Only one that is recursive at its top does:
    /// a value is converted at any depth only where it must have the type.
    pub fn needs_folding(&mut self, found: Type, ty: Type) -> bool {
        let is_candidate = match self.types.shape(ty) {
            Shape::Rec | Shape::Union => true,
            Shape::Intersection => !self.types.index(ty).with_shape(Shape::Rec).is_empty(),
            _ => false,
        };
        is_candidate
            && self.known(ty).is_some()
            && !self.types.is_subtype(found, ty)
            && self.folds_at_top(found, ty)
    }

    /// Whether a value is a subtype of the type once its outermost recursive parts are unfolded.
    pub fn folds_at_top(&mut self, found: Type, ty: Type) -> bool {
        match self.types.shape(ty) {
            Shape::Rec => {
                let unfolding = self.unfolding(ty);
                self.types.is_subtype(found, unfolding)
            }
            Shape::Intersection => self.types.parts(ty).iter().all(|&part| {
                self.types.is_subtype(found, part)
                    || (self.types.shape(part) == Shape::Rec && self.folds_at_top(found, part))
            }),
            Shape::Union => {
                let alternatives = self.types.distinct_alternatives(ty);
                alternatives.into_iter().any(|alternative| self.folds_at_top(found, alternative))
            }
            _ => false,
        }
    }
}

/// Core has forms of its own for the steps that act on the whole value.
fn convert(value: Expr, conversion: &Arc<Conversion>) -> Expr {
    let (ty, span) = (conversion.to, value.span);
    match &conversion.kind {
        ConversionKind::Cast => build::cast(value, ty),
        ConversionKind::Fold => node(ExprKind::Fold(Box::new(value)), ty, span),
        ConversionKind::Unfold => node(ExprKind::Unfold(Box::new(value)), ty, span),
        ConversionKind::Then(steps) if steps.iter().all(|step| step.steps().is_empty()) => {
            steps.iter().fold(value, convert)
        }
        _ => node(ExprKind::Convert(Box::new(value), conversion.clone()), ty, span),
    }
}
