//! The coercion for a conversion, which folds and unfolds at any depth.

use std::sync::Arc;

use cpc_front::types::{Conversion, ConversionKind, Type};
use rustc_hash::FxHashMap;

use super::Elaborator;
use crate::fco::{self, CoercionId, CoercionKind, Component, Route, Sharing};

impl Elaborator<'_> {
    pub(super) fn refold(&mut self, conversion: &Arc<Conversion>) -> CoercionId {
        if let Some(&id) = self.refolds.get(&Arc::as_ptr(conversion)) {
            return id;
        }
        let id = self.refold_afresh(conversion);
        // Folding can be undone, though subtyping does not say so.
        if !matches!(conversion.kind, ConversionKind::Cast) {
            self.program.reversible(id);
        }
        self.refolds.insert(Arc::as_ptr(conversion), id);
        id
    }

    fn refold_afresh(&mut self, conversion: &Conversion) -> CoercionId {
        let Conversion { from, to, ref kind } = *conversion;
        let (source, target) = (self.lower(from), self.lower(to));
        let kind = match kind {
            ConversionKind::Cast => return self.coerce(from, to),
            ConversionKind::Fold => return self.folding(to),
            ConversionKind::Unfold => return self.unfolding(from),
            ConversionKind::Then(steps) => {
                let steps: Vec<_> = steps.iter().map(|step| self.refold(step)).collect();
                return self.program.compose(&steps);
            }
            ConversionKind::Merge(operands) => return self.refold_merge(source, operands, to),
            ConversionKind::Field(field) => {
                let field = Component::new([0], self.refold(field), true);
                let components = FxHashMap::from_iter([(self.canonical(to), field)]);
                return self.assemble(source, to, target, &components);
            }
            ConversionKind::Function(argument, result) => {
                CoercionKind::Function(self.refold(argument), self.refold(result))
            }
            ConversionKind::Forall(var, body) => {
                CoercionKind::Forall(self.lower_var(*var), self.refold(body))
            }
            ConversionKind::Array(element) => CoercionKind::Array(self.refold(element), None),
            ConversionKind::Tag(fields) => {
                CoercionKind::Tag(fields.iter().map(|field| self.refold(field)).collect())
            }
            ConversionKind::Cases(cases) => {
                let cases: Vec<_> = cases.iter().map(|case| self.refold(case)).collect();
                return self.cases(from, target, &cases);
            }
        };
        self.program.add_coercion(source, target, kind)
    }

    /// Each operand converts the whole value, so two of one shape may be routes to one function.
    fn refold_merge(
        &mut self,
        source: fco::Type,
        operands: &[Arc<Conversion>],
        to: Type,
    ) -> CoercionId {
        let index = self.types.index(to);
        let mut components = FxHashMap::default();
        let is_split = |this: &mut Self, part: Type| {
            index.with_shape(this.types.shape(part)).len() > 1 && this.holds_function(part)
        };
        if !index.parts().iter().any(|&part| is_split(self, part)) {
            let targets: Vec<_> = operands.iter().map(|operand| operand.to).collect();
            let each =
                operands.iter().map(|own| Component::new([], self.refold(own), false)).collect();
            let steps =
                [self.bundle(source, each), self.merging(&targets, to, Sharing::AfterSplit)];
            return self.program.compose(&steps);
        }
        for operand in operands {
            let (whole, lowered) = (self.refold(operand), self.lower(operand.to));
            for &part in &self.layout(operand.to).parts {
                let (slot, content) =
                    (self.slot_of(operand.to, part), self.lower(self.content(part)));
                let pick = CoercionKind::Pick(self.copying(slot, part));
                let steps = [whole, self.program.add_coercion(lowered, content, pick)];
                let then = self.program.compose(&steps);
                let component = Component {
                    route: if is_split(self, part) { Route::Split } else { Route::Only },
                    ..Component::new([], self.program.reversible(then), self.is_by_need(part))
                };
                components.entry(part).or_insert(component);
            }
        }
        let target = self.lower(to);
        self.assemble(source, to, target, &components)
    }
}
