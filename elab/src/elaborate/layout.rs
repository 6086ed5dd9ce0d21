//! How the values of each type are laid out.
//!
//! Sun, Huang and Oliveira's "Type-Safe Compilation of Dynamic Inheritance via Merging" gives
//! equivalent types one representation by looking parts up under their types. Here the parts are
//! sorted instead, when the program is compiled, so a field is a load at a known offset:
//!
//! ```text
//! { name : String; age : Int } & Bool & Top      <Bool, age: Int, name: String>
//! Bool & ({ age : Int } & { name : String })     the same
//! () | { value : Int }                           (<value: Int> + ())
//! | Leaf | Node Int Int                          (| Leaf <> | Node <Int, Int>)
//! ```
//!
//! The parts of an intersection, without `Top` or repeats, are the slots of one flat tuple, and a
//! record's slot holds its field. A single part stands alone, unless it is a record, whose tuple
//! keeps it apart from its possibly undefined field. Other top-like parts keep their slots, because
//! a function into `Top` may still have effects.
//!
//! The alternatives of a union are sorted too, but a repeated one stays: `A | ()` must tell its two
//! sides apart even at `A = ()`. A union of different tags is a variant, whose values carry their
//! tag and not their position.
//!
//! The order is by label, then by outermost shape, then by a hash of the structure, so every module
//! agrees on it, and a type argument seldom changes it. The hash treats all type variables alike,
//! so opening a binder changes no layout.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::mem::discriminant;
use std::rc::Rc;

use cpc_front::Name;
use cpc_front::types::{Type, TypeKind, TypeVar};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Elaborator;
use crate::fco::{self, Slot};

#[derive(Default)]
pub(super) struct Layouts {
    canonical: FxHashMap<Type, Type>,
    hashes: FxHashMap<Type, u64>,
    lowered: FxHashMap<Type, fco::Type>,
    layouts: FxHashMap<Type, Rc<Layout>>,
    positions: FxHashMap<Type, Rc<[u32]>>,
    vars: FxHashMap<TypeVar, fco::TypeVar>,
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

/// Hashes a type without its children.
fn hash_node(kind: &TypeKind, hasher: &mut DefaultHasher) {
    match kind {
        TypeKind::Var(_) | TypeKind::Bound(_) => {}
        TypeKind::Record(name, _) | TypeKind::Foreign { name, .. } | TypeKind::Tag(name, _) => {
            name.as_str().hash(hasher);
        }
        TypeKind::Group { member, .. } => member.hash(hasher),
        kind => discriminant(kind).hash(hasher),
    }
}

impl Elaborator<'_> {
    /// The equivalent type whose intersections and unions are in the order of their layouts.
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
                        keyed.push((self.sort_key(part), part));
                    }
                }
                keyed.sort_by_key(|(key, _)| *key);
                self.types.and(keyed.into_iter().map(|(_, part)| part))
            }
            TypeKind::Trait(input, output) => {
                let (input, output) = (self.canonical(input), self.canonical(output));
                self.types.arrow(input, output)
            }
            TypeKind::Or(..) => {
                let (sorted, _): (Vec<Type>, Vec<usize>) =
                    self.sorted_alternatives(ty).into_iter().unzip();
                self.balanced_union(&sorted)
            }
            kind => {
                let kind = kind.map_children(|child, _| self.canonical(child));
                self.types.intern(kind)
            }
        };
        self.layouts.canonical.insert(ty, canonical);
        canonical
    }

    /// The canonical alternatives in the order of the layout, each with its place in the type.
    fn sorted_alternatives(&mut self, union: Type) -> Vec<(Type, usize)> {
        let sides = self.types.alternatives(union).into_iter();
        let mut all: Vec<_> = sides.map(|side| self.canonical_alternative(side)).zip(0..).collect();
        all.sort_by_cached_key(|&(side, _)| self.sort_key(side));
        all
    }

    fn balanced_union(&mut self, alternatives: &[Type]) -> Type {
        if let [only] = *alternatives {
            return only;
        }
        let (left, right) = alternatives.split_at(alternatives.len() / 2);
        let kind = TypeKind::Or(self.balanced_union(left), self.balanced_union(right));
        self.types.intern(kind)
    }

    /// Where each alternative of a union, from the left, is in its layout.
    pub(super) fn positions(&mut self, union: Type) -> Rc<[u32]> {
        if let Some(positions) = self.layouts.positions.get(&union) {
            return positions.clone();
        }
        let sorted = self.sorted_alternatives(union);
        let mut positions = vec![0; sorted.len()];
        sorted.iter().zip(0..).for_each(|(&(_, place), position)| positions[place] = position);
        self.layouts.positions.entry(union).or_insert(positions.into()).clone()
    }

    /// Where a canonical type goes among parts or alternatives. `()` is last, so that `A | ()`
    /// keeps its layout at most arguments.
    fn sort_key(&mut self, ty: Type) -> (bool, Option<&'static str>, u64, u64) {
        let name = self.label(ty).or_else(|| Some(self.types.as_tag(ty)?.0));
        let mut shape = DefaultHasher::new();
        for &part in self.types.parts(ty).iter() {
            hash_node(self.types.kind(part), &mut shape);
        }
        (ty == Type::UNIT, name.map(Name::as_str), shape.finish(), self.hash(ty))
    }

    /// One alternative stays one, even if it is `(A | B) & Top`, or `X & Top` and so may become that.
    fn canonical_alternative(&mut self, side: Type) -> Type {
        let canonical = self.canonical(side);
        let may_spread = |ty: Type| {
            matches!(self.types.kind(ty), TypeKind::Or(..) | TypeKind::Var(_) | TypeKind::Bound(_))
        };
        if may_spread(canonical) && !may_spread(side) {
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
        hash_node(&kind, &mut hasher);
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
            TypeKind::Or(..) | TypeKind::Tag(..) => self.lower_union(part),
            TypeKind::Forall { body, .. } => F::Forall(self.lower(body)),
            TypeKind::Rec(body) => F::Rec(self.lower(body)),
            TypeKind::Array(element) => F::Array(self.lower(element)),
            TypeKind::Ref(content) => F::Ref(self.lower(content)),
            TypeKind::Foreign { module, name, args } => F::Foreign(
                Name::new(&format!("{module}.{name}")),
                args.iter().map(|&ty| self.lower(ty)).collect(),
            ),
            TypeKind::Group { member, bodies } => {
                F::Group { member, bodies: bodies.iter().map(|&body| self.lower(body)).collect() }
            }
            TypeKind::Top | TypeKind::Record(..) | TypeKind::And(_) => {
                unreachable!("a part that stands alone has none of these shapes")
            }
        }
    }

    fn lower_union(&mut self, union: Type) -> fco::TypeKind {
        let alternatives = self.types.alternatives(union);
        let mut seen = FxHashSet::default();
        let new_tag = |&side: &Type| {
            self.types.as_tag(side).filter(|(name, fields)| seen.insert((*name, fields.len())))
        };
        let Some(tags) = alternatives.iter().map(new_tag).collect::<Option<Vec<_>>>() else {
            return fco::TypeKind::Sum(alternatives.iter().map(|&ty| self.lower(ty)).collect());
        };
        let mut slots = Vec::new();
        for (name, fields) in tags {
            let fields: Vec<fco::Type> = fields.iter().map(|&field| self.lower(field)).collect();
            slots.push(Slot { label: Some(name), ty: self.program.types.tuple(fields) });
        }
        fco::TypeKind::Variant(slots.into())
    }
}
