//! The coercion that a cast from a type to its supertype stands for.

use cpc_front::types::{Type, TypeKind};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Elaborator;
use super::select::Source;
use crate::fco::{self, Call, CoercionId, CoercionKind, Component};

/// The coercions made so far, by their two types.
#[derive(Default)]
pub(super) struct Casts {
    known: FxHashMap<(Type, Type), CoercionId>,
    /// The keys of `known` in order, so that what followed from a wrong guess can be forgotten.
    log: Vec<(Type, Type)>,
    /// Recursive types with one layout, between which the cast is not the identity.
    changing: FxHashSet<(Type, Type)>,
}

impl Casts {
    fn insert(&mut self, types: (Type, Type), id: CoercionId) {
        self.known.insert(types, id);
        self.log.push(types);
    }

    fn forget_since(&mut self, mark: usize) {
        self.log.drain(mark..).for_each(|types| _ = self.known.remove(&types));
    }
}

impl Elaborator<'_> {
    pub(super) fn coerce(&mut self, from: Type, to: Type) -> CoercionId {
        if let Some(&id) = self.casts.known.get(&(from, to)) {
            return id;
        }
        let id = self.coerce_afresh(from, to);
        self.casts.insert((from, to), id);
        id
    }

    /// A cast to a top-like type from one that is not keeps nothing.
    pub(super) fn keeps_nothing(&mut self, from: Type, to: Type) -> bool {
        self.types.is_top_like(to) && !self.types.is_top_like(from)
    }

    fn coerce_afresh(&mut self, from: Type, to: Type) -> CoercionId {
        let (source, target) = (self.lower(from), self.lower(to));
        // Between different unions an alternative may move to an earlier one that it also fits.
        if from == to || (source == target && !self.types.has_union(from)) {
            return self.program.identity(source);
        }
        if self.keeps_nothing(from, to) {
            return self.discard(source, target);
        }
        match self.types.parts(from)[..] {
            [Type::BOT] => self.program.add_coercion(source, target, CoercionKind::Absurd),
            [union] if self.is_union(union) => {
                let mut cases = Vec::new();
                self.coerce_alternatives(union, to, &mut cases);
                self.cases(union, target, &cases)
            }
            _ => {
                let mut components = FxHashMap::default();
                for &part in self.types.parts(to).iter() {
                    let (key, component) = (self.canonical(part), self.component(from, part));
                    components.entry(key).or_insert(component);
                }
                self.assemble(source, to, target, &components)
            }
        }
    }

    fn coerce_alternatives(&mut self, side: Type, to: Type, cases: &mut Vec<CoercionId>) {
        match *self.types.kind(side) {
            TypeKind::Or(..) if side == to => {
                let all = 0..self.positions(to).len();
                cases.extend(all.map(|place| self.injection(to, place)));
            }
            TypeKind::Or(left, right) => {
                self.coerce_alternatives(left, to, cases);
                self.coerce_alternatives(right, to, cases);
            }
            _ => cases.push(self.coerce(side, to)),
        }
    }

    /// From a union, by a coercion for each of its alternatives from the left.
    pub(super) fn cases(&mut self, union: Type, to: fco::Type, cases: &[CoercionId]) -> CoercionId {
        let (from, mut sorted) = (self.lower(union), cases.to_vec());
        for (&position, &case) in self.positions(union).iter().zip(cases) {
            sorted[position as usize] = case;
        }
        self.program.add_coercion(from, to, CoercionKind::Cases(sorted))
    }

    /// Into a union, from its alternative at this place from the left.
    pub(super) fn injection(&mut self, union: Type, place: usize) -> CoercionId {
        let (sum, position) = (self.lower(union), self.positions(union)[place]);
        self.program.injection(sum, position)
    }

    /// Builds a value with the layout of `to` from a component for each of its canonical parts.
    pub(super) fn assemble(
        &mut self,
        source: fco::Type,
        to: Type,
        target: fco::Type,
        components: &FxHashMap<Type, Component>,
    ) -> CoercionId {
        let layout = self.layout(to);
        let kind = match layout.parts[..] {
            [] => CoercionKind::Discard,
            [only] if !layout.is_tuple() => CoercionKind::Pick(components[&only].clone()),
            _ => CoercionKind::Build(layout.parts.iter().map(|p| components[p].clone()).collect()),
        };
        self.program.add_coercion(source, target, kind)
    }

    /// How the content of one part of the supertype is made.
    fn component(&mut self, from: Type, part: Type) -> Component {
        let source = self.lower(from);
        let content = self.lower(self.content(part));
        let (own, then) = match self.select(from, part) {
            Source::Nothing => (None, self.discard(source, content)),
            Source::One(own) => (Some(own), self.coerce_content(own, part)),
            Source::Several(all) => (None, self.distribute(from, &all, part)),
            Source::Whole(own) => {
                let steps = [self.coerce(own, part), self.open_record(part)];
                (Some(own), self.program.compose(&steps))
            }
            Source::Side(side, first) => {
                let places = first..first + self.types.alternatives(side).len();
                let each: Vec<_> = places.map(|place| self.injection(part, place)).collect();
                let whole = self.lower(part);
                let enter =
                    if self.is_union(side) { self.cases(side, whole, &each) } else { each[0] };
                let steps = [self.coerce(from, side), enter];
                (None, self.program.compose(&steps))
            }
            Source::Halves(halves) => {
                let steps =
                    [self.coerce(from, halves), self.coerce(halves, part), self.open_record(part)];
                (None, self.program.compose(&steps))
            }
        };
        let path = own.and_then(|own| self.slot_of(from, own)).into_iter().collect();
        Component { path, then, lazy: self.label(part).is_some() }
    }

    /// From a part that stands alone to its content.
    fn open_record(&mut self, part: Type) -> CoercionId {
        let (whole, content) = (self.lower(part), self.lower(self.content(part)));
        let path = self.slot_of(part, part).into_iter().collect();
        let component = Component { path, then: self.program.identity(content), lazy: false };
        self.program.add_coercion(whole, content, CoercionKind::Pick(component))
    }

    /// Between the contents of two parts of one shape.
    fn coerce_content(&mut self, own: Type, part: Type) -> CoercionId {
        let (source, target) = (self.lower(own), self.lower(part));
        let kind = match (self.types.kind(own).clone(), self.types.kind(part).clone()) {
            // S-RCD
            (TypeKind::Record(_, a), TypeKind::Record(_, b)) => return self.coerce(a, b),
            _ if own == part => CoercionKind::Identity,
            // S-ARROW
            (
                TypeKind::Arrow(a, r) | TypeKind::Trait(a, r),
                TypeKind::Arrow(b, s) | TypeKind::Trait(b, s),
            ) => {
                let reversible = source != target
                    && self.types.is_subtype(part, own)
                    && !self.types.has_union(own);
                let keys = reversible.then(|| self.keys(source, target));
                CoercionKind::Function(self.coerce(b, a), self.coerce(r, s), keys)
            }
            // S-ALL
            (TypeKind::Forall { .. }, _) => {
                let var = self.variable_of(part).expect("the parts have one shape");
                let (a, b) = (self.result(own, Some(var)), self.result(part, Some(var)));
                CoercionKind::Forall(self.lower_var(var), self.coerce(a, b))
            }
            (TypeKind::Array(a), TypeKind::Array(b)) => CoercionKind::Array(self.coerce(a, b)),
            (TypeKind::Tag(_, a), TypeKind::Tag(_, b)) => {
                CoercionKind::Tag(a.iter().zip(&*b).map(|(&a, &b)| self.coerce(a, b)).collect())
            }
            (TypeKind::Ref(a), TypeKind::Ref(b)) => {
                CoercionKind::Ref(self.coerce(a, b), self.coerce(b, a), self.keys(source, target))
            }
            (TypeKind::Foreign { args: a, .. }, TypeKind::Foreign { args: b, .. }) => {
                let both = |(&a, &b): (&Type, &Type)| [self.coerce(a, b), self.coerce(b, a)];
                CoercionKind::Foreign(
                    a.iter().zip(&*b).map(both).collect(),
                    self.keys(source, target),
                )
            }
            // S-REC
            _ => return self.coerce_recursive(own, part),
        };
        self.program.add_coercion(source, target, kind)
    }

    /// By the unfolding lemma the unfoldings are subtypes too, and their cast meets this one again.
    fn coerce_recursive(&mut self, from: Type, to: Type) -> CoercionId {
        let (source, target) = (self.lower(from), self.lower(to));
        if let Some(&id) = self.casts.known.get(&(from, to)) {
            return id;
        }
        // With one layout the cast is tried as the identity first, which it is unless some value
        // moves to another alternative.
        if source == target && !self.casts.changing.contains(&(from, to)) {
            let (mark, identity) = (self.casts.log.len(), self.program.identity(source));
            self.casts.insert((from, to), identity);
            let [a, b] = self.unfoldings(from, to);
            let inner = self.coerce(a, b);
            if self.program.is_identity(inner) {
                return identity;
            }
            self.casts.forget_since(mark);
            self.casts.changing.insert((from, to));
        }
        let stand_in = self.program.open_recursion(source, target);
        self.casts.insert((from, to), stand_in);
        let [a, b] = self.unfoldings(from, to);
        let steps = [self.unfolding(from), self.coerce(a, b), self.folding(to)];
        let whole = self.program.compose(&steps);
        self.program.close_recursion(stand_in, whole)
    }

    fn unfoldings(&mut self, from: Type, to: Type) -> [Type; 2] {
        [from, to].map(|ty| self.types.unfold(ty).expect("the type is recursive"))
    }

    /// Makes the content of `part` from several parts of `from`, each of which is used once.
    pub(super) fn distribute(&mut self, from: Type, sources: &[Type], part: Type) -> CoercionId {
        let (source, target) = (self.lower(from), self.lower(self.content(part)));
        let var = self.variable_of(part);
        let results: Vec<Type> = sources.iter().map(|&own| self.result(own, var)).collect();
        let (merged, wanted) = (self.types.and(results.clone()), self.result(part, var));
        let steps = [self.merging(&results, merged), self.coerce(merged, wanted)];
        let finish = self.program.compose(&steps);
        let slots: Vec<u32> = sources.iter().filter_map(|&own| self.slot_of(from, own)).collect();
        if self.label(part).is_some() {
            let field = |(&result, slot): (&Type, u32)| {
                let ty = self.lower(result);
                Component { path: vec![slot], then: self.program.identity(ty), lazy: true }
            };
            let fields = CoercionKind::Build(results.iter().zip(slots).map(field).collect());
            let bundle = self.program.coercion(steps[0]).from;
            let gather = self.program.add_coercion(source, bundle, fields);
            return self.program.compose(&[gather, finish]);
        }
        let call = |(&own, slot): (&Type, u32)| {
            let params = self.types.as_function(part).zip(self.types.as_function(own));
            Call {
                slot,
                argument: params.map(|((given, _), (taken, _))| self.coerce(given, taken)),
            }
        };
        let calls = sources.iter().zip(slots).map(call).collect();
        let kind = CoercionKind::Distribute(var.map(|var| self.lower_var(var)), calls, finish);
        self.program.add_coercion(source, target, kind)
    }

    /// From a tuple of values to their merge.
    pub(super) fn merging(&mut self, operands: &[Type], merged: Type) -> CoercionId {
        let mut components = FxHashMap::default();
        for (&operand, position) in operands.iter().zip(0..) {
            for &part in &self.layout(operand).parts {
                let path = [position].into_iter().chain(self.slot_of(operand, part)).collect();
                let component = self.copying(path, part);
                components.entry(part).or_insert(component);
            }
        }
        let lowered: Vec<_> = operands.iter().map(|&operand| self.lower(operand)).collect();
        let (bundle, target) = (self.program.types.tuple(lowered), self.lower(merged));
        self.assemble(bundle, merged, target, &components)
    }

    /// The component that takes a part's content as it is.
    pub(super) fn copying(&mut self, path: Vec<u32>, part: Type) -> Component {
        let content = self.lower(self.content(part));
        Component { path, then: self.program.identity(content), lazy: self.label(part).is_some() }
    }

    /// From anything to the one value of a top-like type.
    pub(super) fn discard(&mut self, from: fco::Type, to: fco::Type) -> CoercionId {
        let drop = self.program.add_coercion(from, fco::Type::TOP, CoercionKind::Discard);
        let make = self.default(to);
        self.program.compose(&[drop, make])
    }

    /// From `Top` to a top-like type.
    pub(super) fn default(&mut self, ty: fco::Type) -> CoercionId {
        if let Some(&id) = self.defaults.get(&ty) {
            return id;
        }
        let kind = match self.program.types.kind(ty).clone() {
            fco::TypeKind::Tuple(slots) => {
                let component = |slot: &fco::Slot| Component {
                    path: Vec::new(),
                    then: self.default(slot.ty),
                    lazy: true,
                };
                CoercionKind::Build(slots.iter().map(component).collect())
            }
            fco::TypeKind::Arrow(_, result) => CoercionKind::Constant(None, self.default(result)),
            fco::TypeKind::Forall(body) => {
                let var = self.program.types.fresh_var();
                let argument = self.program.types.var(var);
                let body = self.program.types.instantiate(body, argument);
                CoercionKind::Constant(Some(var), self.default(body))
            }
            fco::TypeKind::Rec(body) => {
                let stand_in = self.program.open_recursion(fco::Type::TOP, ty);
                self.defaults.insert(ty, stand_in);
                let unfolded = self.program.types.instantiate(body, ty);
                let steps = [
                    self.default(unfolded),
                    self.program.add_coercion(unfolded, ty, CoercionKind::Fold),
                ];
                let whole = self.program.compose(&steps);
                return self.program.close_recursion(stand_in, whole);
            }
            _ => CoercionKind::Discard,
        };
        let id = self.program.add_coercion(fco::Type::TOP, ty, kind);
        self.defaults.insert(ty, id);
        id
    }
}
