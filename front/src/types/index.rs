//! The parts of an intersection, grouped by label and shape.
//!
//! Only parts of one shape can be related, so the relations look a shape up instead of splitting
//! a type into its ordinary parts, of which there can be exponentially many.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::{Type, TypeKind, TypeVar, Types};
use crate::{ModuleId, Name};

/// The outermost constructor of a part.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Shape {
    /// A type without children that is no variable, such as `Int` or `Bot`.
    Base(Type),
    Var,
    /// An `Arrow` or a `Trait`.
    Function,
    Record(Name),
    Union,
    Forall,
    /// A `Rec` or a member of a `Group`.
    Rec,
    Array,
    Ref,
    Foreign(ModuleId, Name),
    /// A tag and the number of its fields.
    Tag(Name, u32),
    /// Never the shape of a part.
    Intersection,
}

/// The [`Types::parts`] of one type.
#[derive(Debug)]
pub struct PartIndex {
    parts: Arc<[Type]>,
    groups: Vec<(Shape, SmallVec<[Type; 4]>)>,
    /// Where each shape is in `groups`. It is left empty while a search of them is as quick.
    places: FxHashMap<Shape, u32>,
}

const SEARCHED_GROUPS: usize = 8;

impl PartIndex {
    pub fn parts(&self) -> &[Type] {
        &self.parts
    }

    /// The parts of one shape, in order.
    pub fn with_shape(&self, shape: Shape) -> &[Type] {
        self.place(shape).map_or(&[], |place| &self.groups[place].1)
    }

    /// Each shape with its parts, in the order of their first parts.
    pub fn groups(&self) -> impl ExactSizeIterator<Item = (Shape, &[Type])> {
        self.groups.iter().map(|(shape, parts)| (*shape, &parts[..]))
    }

    /// Whether a base type, such as `Int` or `Bot`, is a part.
    pub fn has_base(&self, base: Type) -> bool {
        self.place(Shape::Base(base)).is_some()
    }

    fn place(&self, shape: Shape) -> Option<usize> {
        if self.places.is_empty() {
            self.groups.iter().position(|group| group.0 == shape)
        } else {
            self.places.get(&shape).map(|&place| place as usize)
        }
    }

    fn add(&mut self, shape: Shape, part: Type) {
        if let Some(place) = self.place(shape) {
            return self.groups[place].1.push(part);
        }
        self.groups.push((shape, SmallVec::from_slice(&[part])));
        if self.groups.len() > SEARCHED_GROUPS {
            for place in self.places.len()..self.groups.len() {
                self.places.insert(self.groups[place].0, place as u32);
            }
        }
    }
}

impl Types {
    pub fn shape(&self, ty: Type) -> Shape {
        match *self.kind(ty) {
            TypeKind::Var(_) | TypeKind::Bound(_) => Shape::Var,
            TypeKind::Arrow(..) | TypeKind::Trait(..) => Shape::Function,
            TypeKind::Record(label, _) => Shape::Record(label),
            TypeKind::And(_) => Shape::Intersection,
            TypeKind::Or(..) => Shape::Union,
            TypeKind::Forall { .. } => Shape::Forall,
            TypeKind::Rec(_) | TypeKind::Group { .. } => Shape::Rec,
            TypeKind::Tag(name, ref fields) => Shape::Tag(name, fields.len() as u32),
            TypeKind::Array(_) => Shape::Array,
            TypeKind::Ref(_) => Shape::Ref,
            TypeKind::Foreign { module, name, .. } => Shape::Foreign(module, name),
            _ => Shape::Base(ty),
        }
    }

    pub fn index(&mut self, ty: Type) -> Arc<PartIndex> {
        if let Some(index) = &self.facts(ty).index {
            return index.clone();
        }
        let parts = self.parts(ty);
        let index = self.index_of(parts);
        self.facts(ty).index.insert(Arc::new(index)).clone()
    }

    pub(super) fn index_of(&self, parts: Arc<[Type]>) -> PartIndex {
        let mut index = PartIndex {
            parts: parts.clone(),
            groups: Vec::with_capacity(parts.len().min(SEARCHED_GROUPS)),
            places: FxHashMap::default(),
        };
        parts.iter().for_each(|&part| index.add(self.shape(part), part));
        index
    }

    /// The intersection of the fields with this label among the parts, if there are any.
    pub fn field(&mut self, ty: Type, label: Name) -> Option<Type> {
        match *self.kind(ty) {
            TypeKind::Record(own, field) => (own == label).then_some(field),
            TypeKind::And(_) => {
                let index = self.index(ty);
                let records = index.with_shape(Shape::Record(label));
                (!records.is_empty()).then(|| self.contents(records))
            }
            _ => None,
        }
    }

    /// The intersection of the fields of some records, or of the results of some functions.
    pub(super) fn contents(&mut self, parts: &[Type]) -> Type {
        let content = |&part: &Type| match *self.kind(part) {
            TypeKind::Record(_, inner) | TypeKind::Arrow(_, inner) | TypeKind::Trait(_, inner) => {
                inner
            }
            _ => Type::TOP,
        };
        match parts {
            [only] => content(only),
            _ => self.and(parts.iter().map(content).collect::<Vec<_>>()),
        }
    }

    /// The intersection of the results of the functions among the parts that accept `argument`.
    pub fn results_for(&mut self, ty: Type, argument: Type) -> Type {
        let mut accepting = SmallVec::<[Type; 4]>::new();
        for &part in self.index(ty).with_shape(Shape::Function) {
            if self.as_function(part).is_some_and(|(param, _)| self.subtype(argument, param)) {
                accepting.push(part);
            }
        }
        self.contents(&accepting)
    }

    /// The intersection of the instances at `argument` of the quantified types among the parts
    /// that accept whatever is disjoint from `constraint`.
    pub fn instances_for(&mut self, ty: Type, constraint: Type, argument: Type) -> Type {
        let mut instances = Vec::new();
        for &part in self.index(ty).with_shape(Shape::Forall) {
            if let TypeKind::Forall { constraint: required, body } = *self.kind(part)
                && self.constraint_implies(constraint, required)
            {
                instances.push(self.instantiate(body, argument));
            }
        }
        self.and(instances)
    }

    /// The body of a `forall` or `fix` at a variable. Any other type is left as it is.
    pub(super) fn open(&mut self, ty: Type, var: TypeVar) -> Type {
        let argument = self.var(var);
        match *self.kind(ty) {
            TypeKind::Forall { body, .. } | TypeKind::Rec(body) => self.instantiate(body, argument),
            TypeKind::Group { member, ref bodies } => {
                self.instantiate_all(bodies[member as usize], &vec![argument; bodies.len()])
            }
            _ => ty,
        }
    }

    /// The leaves of a union from the left, repeats included; any other type is its only one.
    pub fn alternatives(&self, ty: Type) -> Vec<Type> {
        self.leaves(ty, |_| true)
    }

    /// The leaves of a union from the left, each once.
    pub fn distinct_alternatives(&self, ty: Type) -> Vec<Type> {
        let mut seen = FxHashSet::default();
        self.leaves(ty, |next| seen.insert(next))
    }

    fn leaves(&self, ty: Type, mut wanted: impl FnMut(Type) -> bool) -> Vec<Type> {
        let mut leaves = Vec::new();
        let mut pending = vec![ty];
        while let Some(next) = pending.pop() {
            match *self.kind(next) {
                _ if !wanted(next) => {}
                TypeKind::Or(left, right) => pending.extend([right, left]),
                _ => leaves.push(next),
            }
        }
        leaves
    }
}
