//! How the values of each type are laid out.
//!
//! The parts of an intersection, without `Top` or repeats, are the slots of one flat tuple, and a
//! record's slot holds its field. A single part stands alone, unless it is a record, whose tuple
//! keeps it apart from its possibly undefined field. Other top-like parts keep their slots, because
//! a function into `Top` may still have effects.
//!
//! Slots are sorted by label and then by a hash of the structure, so every module agrees on them.
//! The hash treats all type variables alike, so opening a binder changes no layout.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::mem::discriminant;
use std::rc::Rc;

use cpc_front::Name;
use cpc_front::types::{Type, TypeKind, TypeVar};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Elaborator;
use crate::fco::{self, Keys, Slot};

#[derive(Default)]
pub(super) struct Layouts {
    canonical: FxHashMap<Type, Type>,
    hashes: FxHashMap<Type, u64>,
    lowered: FxHashMap<Type, fco::Type>,
    layouts: FxHashMap<Type, Rc<Layout>>,
    vars: FxHashMap<TypeVar, fco::TypeVar>,
    fingerprints: FxHashMap<fco::Type, u64>,
}

pub(super) struct Layout {
    /// Canonical, in the order of their slots.
    pub parts: Vec<Type>,
    /// The slot of each part; empty if the value is not a tuple.
    slots: FxHashMap<Type, u32>,
}

impl Layout {
    pub fn is_tuple(&self) -> bool {
        !self.slots.is_empty()
    }
}

impl Elaborator<'_> {
    /// The equivalent type whose intersections are in the order of their layouts.
    pub(super) fn canonical(&mut self, ty: Type) -> Type {
        if let Some(&canonical) = self.layouts.canonical.get(&ty) {
            return canonical;
        }
        let canonical = match self.types.kind(ty).clone() {
            TypeKind::And(_) => {
                let mut seen = FxHashSet::default();
                let mut keyed = Vec::new();
                for &part in self.types.parts(ty).iter() {
                    let part = self.canonical(part);
                    if seen.insert(part) {
                        keyed.push(((self.label(part).map(Name::as_str), self.hash(part)), part));
                    }
                }
                keyed.sort_by_key(|(key, _)| *key);
                self.types.and(keyed.into_iter().map(|(_, part)| part))
            }
            TypeKind::Trait(input, output) => {
                let (input, output) = (self.canonical(input), self.canonical(output));
                self.types.arrow(input, output)
            }
            kind @ TypeKind::Or(..) => {
                let kind = kind.map_children(|side, _| self.canonical_alternative(side));
                self.types.intern(kind)
            }
            kind => {
                let kind = kind.map_children(|child, _| self.canonical(child));
                self.types.intern(kind)
            }
        };
        self.layouts.canonical.insert(ty, canonical);
        canonical
    }

    /// One alternative stays one, even if it is `(A | B) & Top`.
    fn canonical_alternative(&mut self, side: Type) -> Type {
        let canonical = self.canonical(side);
        if self.is_union(canonical) && !self.is_union(side) {
            return self.types.intern(TypeKind::And([canonical].into()));
        }
        canonical
    }

    pub(super) fn is_union(&self, ty: Type) -> bool {
        matches!(self.types.kind(ty), TypeKind::Or(..))
    }

    pub(super) fn label(&self, part: Type) -> Option<Name> {
        if let TypeKind::Record(label, _) = *self.types.kind(part) { Some(label) } else { None }
    }

    /// The type of what a part's slot holds.
    pub(super) fn content(&self, part: Type) -> Type {
        if let TypeKind::Record(_, field) = *self.types.kind(part) { field } else { part }
    }

    fn hash(&mut self, ty: Type) -> u64 {
        if let Some(&hash) = self.layouts.hashes.get(&ty) {
            return hash;
        }
        let kind = self.types.kind(ty).clone();
        let mut hasher = DefaultHasher::new();
        match &kind {
            TypeKind::Var(_) | TypeKind::Bound(_) => {}
            TypeKind::Record(name, _) | TypeKind::Foreign { name, .. } => {
                name.as_str().hash(&mut hasher);
            }
            kind => discriminant(kind).hash(&mut hasher),
        }
        kind.for_each_child(|child, _| hasher.write_u64(self.hash(child)));
        self.layouts.hashes.insert(ty, hasher.finish());
        hasher.finish()
    }

    pub(super) fn layout(&mut self, ty: Type) -> Rc<Layout> {
        let ty = self.canonical(ty);
        if let Some(layout) = self.layouts.layouts.get(&ty) {
            return layout.clone();
        }
        let parts = self.types.parts(ty).to_vec();
        let slots = match parts[..] {
            [only] if self.label(only).is_none() => FxHashMap::default(),
            _ => parts.iter().copied().zip(0..).collect(),
        };
        let layout = Rc::new(Layout { parts, slots });
        self.layouts.layouts.insert(ty, layout.clone());
        layout
    }

    /// The slot of one of the parts of a type, unless the value is that part itself.
    pub(super) fn slot_of(&mut self, ty: Type, part: Type) -> Option<u32> {
        let part = self.canonical(part);
        self.layout(ty).slots.get(&part).copied()
    }

    pub(super) fn lower_var(&mut self, var: TypeVar) -> fco::TypeVar {
        *self.layouts.vars.entry(var).or_insert_with(|| self.program.types.fresh_var())
    }

    /// The F_co type of the values of a type.
    pub(super) fn lower(&mut self, ty: Type) -> fco::Type {
        if let Some(&lowered) = self.layouts.lowered.get(&ty) {
            return lowered;
        }
        let layout = self.layout(ty);
        let kind = match layout.parts[..] {
            [] => fco::TypeKind::Top,
            [only] if !layout.is_tuple() => self.lower_part(only),
            _ => {
                let slot = |&part: &Type| Slot {
                    label: self.label(part),
                    ty: self.lower(self.content(part)),
                };
                fco::TypeKind::Tuple(layout.parts.iter().map(slot).collect())
            }
        };
        let lowered = self.program.types.intern(kind);
        self.layouts.lowered.insert(ty, lowered);
        lowered
    }

    fn lower_part(&mut self, part: Type) -> fco::TypeKind {
        use fco::TypeKind as F;
        match self.types.kind(part).clone() {
            TypeKind::Int => F::Int,
            TypeKind::Double => F::Double,
            TypeKind::String => F::String,
            TypeKind::Bool => F::Bool,
            TypeKind::Unit => F::Unit,
            TypeKind::Bot | TypeKind::Error => F::Bot,
            TypeKind::Var(var) => F::Var(self.lower_var(var)),
            TypeKind::Bound(index) => F::Bound(index),
            TypeKind::Arrow(a, b) | TypeKind::Trait(a, b) => F::Arrow(self.lower(a), self.lower(b)),
            TypeKind::Or(..) => {
                F::Sum(self.types.alternatives(part).into_iter().map(|ty| self.lower(ty)).collect())
            }
            TypeKind::Forall { body, .. } => F::Forall(self.lower(body)),
            TypeKind::Rec(body) => F::Rec(self.lower(body)),
            TypeKind::Array(element) => F::Array(self.lower(element)),
            TypeKind::Ref(content) => F::Ref(self.lower(content)),
            TypeKind::Foreign { module, name, args } => F::Foreign(
                Name::new(&format!("{module}.{name}")),
                args.iter().map(|&ty| self.lower(ty)).collect(),
            ),
            TypeKind::Tag(..) | TypeKind::Group { .. } => unreachable!("no program has a tag yet"),
            TypeKind::Top | TypeKind::Record(..) | TypeKind::And(_) => {
                unreachable!("a part that stands alone has none of these shapes")
            }
        }
    }

    /// The names of the conversion between two layouts of one type.
    pub(super) fn keys(&mut self, from: fco::Type, to: fco::Type) -> Keys {
        let (from, to) = (self.fingerprint(from), self.fingerprint(to));
        let key = |a: u64, b: u64| (a.rotate_left(17).wrapping_sub(b) >> 2) as i64;
        Keys { own: key(from, to), inverse: key(to, from) }
    }

    fn fingerprint(&mut self, ty: fco::Type) -> u64 {
        if let Some(&fingerprint) = self.layouts.fingerprints.get(&ty) {
            return fingerprint;
        }
        let kind = self.program.types.kind(ty).clone();
        let mut hasher = DefaultHasher::new();
        discriminant(&kind).hash(&mut hasher);
        match &kind {
            fco::TypeKind::Var(var) => (self.program.module.0.as_str(), var).hash(&mut hasher),
            fco::TypeKind::Bound(index) => index.hash(&mut hasher),
            fco::TypeKind::Foreign(name, _) => name.as_str().hash(&mut hasher),
            fco::TypeKind::Tuple(slots) => {
                slots.iter().for_each(|slot| slot.label.map(Name::as_str).hash(&mut hasher));
            }
            _ => {}
        }
        kind.map(|child, _| {
            hasher.write_u64(self.fingerprint(child));
            child
        });
        self.layouts.fingerprints.insert(ty, hasher.finish());
        hasher.finish()
    }
}
