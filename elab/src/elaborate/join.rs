//! Coercions that make one value from several: of one shape, by distributivity, or side by side.
//!
//! From `(A -> B) & (A -> C)` to `A -> B & C`, the join calls both slots with the one argument, and
//! merges the tuple of their results. Where two operands of a merge have the same part, the leftmost
//! counts, unless it is top-like: then it is all effects, and the two are joined as well.

use cpc_front::types::{Shape, Type};
use rustc_hash::FxHashMap;

use super::Elaborator;
use crate::fco::{self, Call, CoercionId, CoercionKind, Component, Join, Sharing};

/// The joins of recursive types, by their sources, their target and what they may share.
pub(super) type Joins = FxHashMap<(Vec<Type>, Type, Sharing), CoercionId>;

impl Elaborator<'_> {
    /// From a merge to the content of `part`, which is made from several of the merge's parts.
    pub(super) fn join_parts(&mut self, from: Type, sources: &[Type], part: Type) -> CoercionId {
        let mut slots: Vec<Option<u32>> = Vec::new();
        let mut sources = sources.to_vec();
        sources.retain(|&own| {
            let slot = self.slot_of(from, own);
            let is_new = !slots.contains(&slot);
            slots.extend(is_new.then_some(slot));
            is_new
        });
        let source = self.lower(from);
        let gathering = |(&own, slot): (&Type, Option<u32>)| self.copying(slot, own);
        let gathered: Vec<Component> = sources.iter().zip(slots).map(gathering).collect();
        let steps = [self.bundle(source, gathered), self.join(&sources, part, Sharing::AfterSplit)];
        self.program.compose(&steps)
    }

    /// To the tuple of the components.
    pub(super) fn bundle(&mut self, from: fco::Type, components: Vec<Component>) -> CoercionId {
        let types: Vec<_> = components.iter().map(|c| self.program.coercion(c.then).to).collect();
        let tuple = self.program.types.tuple(types);
        self.program.add_coercion(from, tuple, CoercionKind::Build(components))
    }

    /// From the tuple of the contents of some parts to the content of a part of their shape.
    pub(super) fn join(&mut self, sources: &[Type], part: Type, sharing: Sharing) -> CoercionId {
        if self.types.shape(part) == Shape::Rec {
            return self.join_recursive(sources, part, sharing);
        }
        let var = self.variable_of(part);
        let results: Vec<Type> = sources.iter().map(|&own| self.result(own, var)).collect();
        let wanted = self.result(part, var);
        let finish = self.merge_and_cast(&results, wanted, sharing);
        if self.label(part).is_some() {
            return finish;
        }
        let call = |(&own, slot): (&Type, u32)| {
            let params = self.types.as_function(part).zip(self.types.as_function(own));
            Call {
                slot,
                argument: params.map(|((given, _), (taken, _))| self.coerce(given, taken)),
            }
        };
        let calls = sources.iter().zip(0..).map(call).collect();
        let join = Join { var: var.map(|var| self.lower_var(var)), calls, finish, sharing };
        let (source, target) = (self.tuple_of(sources), self.lower(part));
        let id = self.program.add_coercion(source, target, CoercionKind::Join(join));
        let whole = self.types.and(sources.iter().copied());
        self.note_if_reversible(id, whole, part)
    }

    /// Only a top-like recursive type draws on several.
    fn join_recursive(&mut self, sources: &[Type], part: Type, sharing: Sharing) -> CoercionId {
        let key = (sources.to_vec(), part, sharing);
        if let Some(&id) = self.joins.get(&key) {
            return id;
        }
        let (source, target) = (self.tuple_of(sources), self.lower(part));
        let stand_in = self.program.open_recursion(source, target);
        self.joins.insert(key, stand_in);
        let unfolding = |(&own, slot)| Component::new([slot], self.unfolding(own), false);
        let each = sources.iter().zip(0..).map(unfolding).collect();
        let unfolded: Vec<Type> = sources.iter().map(|&own| self.unfolded_type(own)).collect();
        let wanted = self.unfolded_type(part);
        let steps = [
            self.bundle(source, each),
            self.merge_and_cast(&unfolded, wanted, sharing),
            self.folding(part),
        ];
        let whole = self.program.compose(&steps);
        self.program.close_recursion(stand_in, whole)
    }

    fn tuple_of(&mut self, types: &[Type]) -> fco::Type {
        let lowered: Vec<_> = types.iter().map(|&ty| self.lower(ty)).collect();
        self.program.types.tuple(lowered)
    }

    fn merge_and_cast(&mut self, operands: &[Type], to: Type, sharing: Sharing) -> CoercionId {
        let merged = self.types.and(operands.iter().copied());
        let steps = [self.merging(operands, merged, sharing), self.coerce(merged, to)];
        self.program.compose(&steps)
    }

    /// From a tuple of values to their merge.
    pub(super) fn merging(
        &mut self,
        operands: &[Type],
        merged: Type,
        sharing: Sharing,
    ) -> CoercionId {
        let mut offered: FxHashMap<Type, Vec<Component>> = FxHashMap::default();
        for (&operand, position) in operands.iter().zip(0..) {
            for &part in &self.layout(operand).parts {
                let path = [position].into_iter().chain(self.slot_of(operand, part));
                offered.entry(part).or_default().push(self.copying(path, part));
            }
        }
        let (bundle, target) = (self.tuple_of(operands), self.lower(merged));
        let components = self.one_each(bundle, merged, offered, sharing);
        self.assemble(bundle, merged, target, &components)
    }

    /// Whether a merge that has this part twice needs both.
    pub(super) fn is_joined_when_repeated(&mut self, part: Type) -> bool {
        self.types.is_top_like(part) && self.holds_function(part)
    }

    /// One component for each canonical part of `merged`, from all those that are offered for it.
    pub(super) fn one_each(
        &mut self,
        from: fco::Type,
        merged: Type,
        mut offered: FxHashMap<Type, Vec<Component>>,
        sharing: Sharing,
    ) -> FxHashMap<Type, Component> {
        let mut components = FxHashMap::default();
        for &part in &self.layout(merged).parts {
            let mut all = offered.remove(&part).expect("each part of a merge has an operand");
            let content = self.lower(self.content(part));
            // Inside a recursive type that is being converted, its variable has no layout of its own.
            let is_closed = self.program.coercion(all[0].then).to == content;
            if all.len() > 1 && is_closed && self.is_joined_when_repeated(part) {
                let join = self.join(&vec![part; all.len()], part, sharing);
                let steps = [self.bundle(from, all), join];
                let whole = self.program.compose(&steps);
                all = vec![Component::new([], self.program.reversible(whole), true)];
            }
            components.insert(part, all.swap_remove(0));
        }
        components
    }
}
