//! The coercion for a conversion, which folds and unfolds at any depth.

use std::sync::Arc;

use cpc_front::types::{Conversion, ConversionKind};
use rustc_hash::FxHashMap;

use super::Elaborator;
use crate::fco::{CoercionId, CoercionKind, Component};

impl Elaborator<'_> {
    pub(super) fn refold(&mut self, conversion: &Arc<Conversion>) -> CoercionId {
        if let Some(&id) = self.refolds.get(&Arc::as_ptr(conversion)) {
            return id;
        }
        let id = self.refold_afresh(conversion);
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
            ConversionKind::Merge(operands) => {
                let targets: Vec<_> = operands.iter().map(|operand| operand.to).collect();
                let merging = self.merging(&targets, to);
                let operand = |operand| Component {
                    path: Vec::new(),
                    then: self.refold(operand),
                    lazy: false,
                };
                let each = CoercionKind::Build(operands.iter().map(operand).collect());
                let bundle = self.program.coercion(merging).from;
                let each = self.program.add_coercion(source, bundle, each);
                return self.program.compose(&[each, merging]);
            }
            ConversionKind::Field(field) => {
                let field = Component { path: vec![0], then: self.refold(field), lazy: true };
                let components = FxHashMap::from_iter([(self.canonical(to), field)]);
                return self.assemble(source, to, target, &components);
            }
            ConversionKind::Function(argument, result) => {
                CoercionKind::Function(self.refold(argument), self.refold(result), None)
            }
            ConversionKind::Forall(var, body) => {
                CoercionKind::Forall(self.lower_var(*var), self.refold(body))
            }
            ConversionKind::Array(element) => CoercionKind::Array(self.refold(element)),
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
}
