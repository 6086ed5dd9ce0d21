//! The coercion that a cast from a type to its supertype stands for.
//!
//! This is the coercive reading of subtyping in Bi, Xie, Oliveira and Schrijvers' "Distributive
//! Disjoint Polymorphism for Compositional Programming", with flat tuples in place of nested pairs.
//! Each part of the supertype is a component, which `select` finds among the parts of the subtype:
//!
//! ```text
//! from   { f : Int -> Bool & String; n : Int }                   <f: Int -> <Bool, String>, n: Int>
//! to     { f : Int -> Bool } & { f : Int -> String } & { m : Top }
//! by     <π0; (id -> π0), π0; (id -> π1), discard>
//! ```
//!
//! Both fields `f` come from one slot, so they are marked as split. The runtime makes them, and a
//! later join of the two finds one function behind both and calls it once.

use cpc_front::types::{Shape, Type, TypeKind};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Elaborator;
use super::select::Source;
use crate::fco::{self, CoercionId, CoercionKind, Component, Route};

/// The coercions made so far, by their two types.
#[derive(Default)]
pub(super) struct Casts {
    known: FxHashMap<(Type, Type), CoercionId>,
    /// The keys of `known` in order, so that what followed from a wrong guess can be forgotten.
    log: Vec<(Type, Type)>,
    /// Recursive types with one layout, between which the cast is not the identity.
    changing: FxHashSet<(Type, Type)>,
    merges_variable: FxHashMap<Type, bool>,
    defaults: FxHashMap<fco::Type, CoercionId>,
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
        self.note_if_reversible(id, from, to)
    }

    /// A cast that loses something can be applied to one value only so many times. But what it drops
    /// beside a type variable may be in that variable's argument too.
    pub(super) fn note_if_reversible(
        &mut self,
        id: CoercionId,
        from: Type,
        to: Type,
    ) -> CoercionId {
        let is_reversible = !self.program.is_identity(id) && self.may_come_back(from, to);
        if is_reversible { self.program.reversible(id) } else { id }
    }

    fn may_come_back(&mut self, from: Type, to: Type) -> bool {
        self.merges_variable(from) || self.merges_variable(to) || self.types.is_subtype(to, from)
    }

    /// Whether a free variable is a part of an intersection somewhere in the type.
    fn merges_variable(&mut self, ty: Type) -> bool {
        if !self.types.has_vars(ty) {
            return false;
        }
        if let Some(&known) = self.casts.merges_variable.get(&ty) {
            return known;
        }
        let kind = self.types.kind(ty).clone();
        let mut merges = false;
        kind.for_each_child(|child, _| {
            let is_part =
                matches!((&kind, self.types.kind(child)), (TypeKind::And(_), TypeKind::Var(_)));
            merges = merges || is_part || self.merges_variable(child);
        });
        *self.casts.merges_variable.entry(ty).or_insert(merges)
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
                let components = self.components(from, to);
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

    /// The component for each canonical part of the supertype. Of equivalent parts the leftmost counts.
    fn components(&mut self, from: Type, to: Type) -> FxHashMap<Type, Component> {
        let (mut seen, mut sources) = (FxHashSet::default(), Vec::new());
        // How many parts of each shape read each slot.
        let mut readers: FxHashMap<(Shape, Option<u32>), u32> = FxHashMap::default();
        let (offered, wanted) = (self.types.index(from), self.types.index(to));
        for &part in wanted.parts() {
            if !seen.insert(self.canonical(part)) {
                continue;
            }
            let (shape, source) = (self.types.shape(part), self.select(from, to, part));
            let mut reads = Vec::new();
            // Each piece of a field loses the others, though a loop may split and join them for ever.
            if wanted.with_shape(shape).len() > 1
                && (self.holds_function(part)
                    || (matches!(shape, Shape::Record(_)) && self.may_come_back(from, to)))
            {
                let parts = self.parts_read(from, &source);
                reads.extend(parts.into_iter().map(|own| (shape, self.slot_of(from, own))));
                reads.sort_by_key(|&(_, slot)| slot);
                reads.dedup();
            }
            reads.iter().for_each(|&read| *readers.entry(read).or_default() += 1);
            sources.push((part, source, reads));
        }
        let mut components = FxHashMap::default();
        for (part, source, reads) in sources {
            let has_siblings =
                offered.with_shape(self.types.shape(part)).len() > 1 && self.holds_function(part);
            let route = if reads.iter().any(|read| readers[read] > 1) {
                Route::Split
            } else if has_siblings && !reads.is_empty() {
                Route::Kept
            } else {
                Route::Only
            };
            let has_siblings = has_siblings && matches!(source, Source::One(_));
            let is_join = matches!(source, Source::Several(_));
            let component =
                Component { route, has_siblings, is_join, ..self.component(from, part, source) };
            components.insert(self.canonical(part), component);
        }
        components
    }

    /// How the content of one part of the supertype is made.
    fn component(&mut self, from: Type, part: Type, source: Source) -> Component {
        let (own, then) = match source {
            Source::Nothing => {
                let (source, content) = (self.lower(from), self.lower(self.content(part)));
                (None, self.discard(source, content))
            }
            Source::Constant => (None, self.constant(from, part)),
            Source::One(own) => (Some(own), self.coerce_content(own, part)),
            Source::Several(all) => {
                let (join, whole) = (self.join_parts(from, &all, part), self.types.and(all));
                (None, self.note_if_reversible(join, whole, part))
            }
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
        let path = own.and_then(|own| self.slot_of(from, own));
        Component::new(path, then, self.is_by_need(part))
    }

    /// Whether the part's slot may hold a thunk that a cast must leave alone.
    pub(super) fn is_by_need(&mut self, part: Type) -> bool {
        self.label(part).is_some() || self.types.is_top_like(part)
    }

    /// From a part that stands alone to its content.
    pub(super) fn open_record(&mut self, part: Type) -> CoercionId {
        let (whole, content) = (self.lower(part), self.lower(self.content(part)));
        let slot = self.slot_of(part, part);
        let component = self.copying(slot, part);
        self.program.add_coercion(whole, content, CoercionKind::Pick(component))
    }

    /// The component that takes a part's content as it is.
    pub(super) fn copying(&mut self, path: impl IntoIterator<Item = u32>, part: Type) -> Component {
        let content = self.lower(self.content(part));
        Component::new(path, self.program.identity(content), self.is_by_need(part))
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
            ) => CoercionKind::Function(self.coerce(b, a), self.coerce(r, s)),
            // S-ALL
            (TypeKind::Forall { .. }, _) => {
                let var = self.variable_of(part).expect("the parts have one shape");
                let (a, b) = (self.result(own, Some(var)), self.result(part, Some(var)));
                CoercionKind::Forall(self.lower_var(var), self.coerce(a, b))
            }
            (TypeKind::Array(a), TypeKind::Array(b)) => {
                let read = self.coerce(a, b);
                let is_undone = self.only_regroups(read, &mut FxHashSet::default())
                    && self.types.is_subtype(b, a);
                let write = is_undone.then(|| self.coerce(b, a));
                CoercionKind::Array(
                    read,
                    write.filter(|&id| self.only_regroups(id, &mut FxHashSet::default())),
                )
            }
            (TypeKind::Tag(_, a), TypeKind::Tag(_, b)) => {
                CoercionKind::Tag(a.iter().zip(&*b).map(|(&a, &b)| self.coerce(a, b)).collect())
            }
            (TypeKind::Ref(a), TypeKind::Ref(b)) => self.coerce_storage(&[a], &[b]),
            (TypeKind::Foreign { args: a, .. }, TypeKind::Foreign { args: b, .. }) => {
                self.coerce_storage(&a, &b)
            }
            // S-REC
            (TypeKind::Rec(_) | TypeKind::Group { .. }, _) => {
                let id = self.coerce_recursive(own, part);
                return self.note_if_reversible(id, own, part);
            }
            _ => unreachable!("any other part is a subtype only of itself"),
        };
        let id = self.program.add_coercion(source, target, kind);
        self.note_if_reversible(id, own, part)
    }

    /// Whether a coercion only moves slots about, so that the cast back undoes it exactly.
    fn only_regroups(&self, id: CoercionId, seen: &mut FxHashSet<CoercionId>) -> bool {
        let mut kind = self.program.coercion(id).kind.clone();
        let mut holds = matches!(
            kind,
            CoercionKind::Identity
                | CoercionKind::Compose(_)
                | CoercionKind::Pick(_)
                | CoercionKind::Build(_)
                | CoercionKind::Array(..)
        );
        if seen.insert(id) {
            kind.for_each_child(|child| holds = holds && self.only_regroups(*child, seen));
        }
        holds
    }

    fn coerce_storage(&mut self, own: &[Type], wanted: &[Type]) -> CoercionKind {
        let both = |(&a, &b): (&Type, &Type)| [self.coerce(a, b), self.coerce(b, a)];
        CoercionKind::Storage(own.iter().zip(wanted).map(both).collect())
    }

    /// By the unfolding lemma the unfoldings are subtypes too, and their cast meets this one again.
    fn coerce_recursive(&mut self, from: Type, to: Type) -> CoercionId {
        let (source, target) = (self.lower(from), self.lower(to));
        if let Some(&id) = self.casts.known.get(&(from, to)) {
            return id;
        }
        let (a, b) = (self.unfolded_type(from), self.unfolded_type(to));
        // With one layout the cast is tried as the identity first, which it is unless some value
        // moves to another alternative.
        if source == target && !self.casts.changing.contains(&(from, to)) {
            let (mark, identity) = (self.casts.log.len(), self.program.identity(source));
            self.casts.insert((from, to), identity);
            let inner = self.coerce(a, b);
            if self.program.is_identity(inner) {
                return identity;
            }
            self.casts.forget_since(mark);
            self.casts.changing.insert((from, to));
        }
        let stand_in = self.program.open_recursion(source, target);
        self.casts.insert((from, to), stand_in);
        let steps = [self.unfolding(from), self.coerce(a, b), self.folding(to)];
        let whole = self.program.compose(&steps);
        self.program.close_recursion(stand_in, whole)
    }

    pub(super) fn unfolded_type(&mut self, ty: Type) -> Type {
        self.types.unfold(ty).expect("the type is recursive")
    }

    /// From anything to a top-like type, all of whose value is made up.
    pub(super) fn discard(&mut self, from: fco::Type, to: fco::Type) -> CoercionId {
        let drop = self.program.add_coercion(from, fco::Type::TOP, CoercionKind::Discard);
        let make = self.default(to);
        self.program.compose(&[drop, make])
    }

    /// From anything to a function or a polymorphic value whose result is cast from `Top`.
    fn constant(&mut self, from: Type, part: Type) -> CoercionId {
        let var = self.variable_of(part);
        let result = self.result(part, var);
        assert!(self.types.is_subtype(Type::TOP, result), "core casts only to a supertype");
        let kind = CoercionKind::Constant(
            var.map(|var| self.lower_var(var)),
            self.coerce(Type::TOP, result),
        );
        let (source, target) = (self.lower(from), self.lower(part));
        let steps = [
            self.discard(source, fco::Type::TOP),
            self.program.add_coercion(fco::Type::TOP, target, kind),
        ];
        self.program.compose(&steps)
    }

    /// From `Top` to a top-like type.
    pub(super) fn default(&mut self, ty: fco::Type) -> CoercionId {
        if let Some(&id) = self.casts.defaults.get(&ty) {
            return id;
        }
        let kind = match self.program.types.kind(ty).clone() {
            fco::TypeKind::Tuple(slots) => {
                let component = |slot: &fco::Slot| Component::new([], self.default(slot.ty), true);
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
                self.casts.defaults.insert(ty, stand_in);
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
        self.casts.defaults.insert(ty, id);
        id
    }
}
