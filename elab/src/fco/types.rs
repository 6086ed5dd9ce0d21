//! The types of F_co, interned, with nameless bound variables.

use std::sync::Arc;

use cpc_front::Name;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Type(u32);

impl Type {
    pub const INT: Type = Type(0);
    pub const DOUBLE: Type = Type(1);
    pub const STRING: Type = Type(2);
    pub const BOOL: Type = Type(3);
    pub const UNIT: Type = Type(4);
    pub const TOP: Type = Type(5);
    pub const BOT: Type = Type(6);

    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct TypeVar(pub u32);

/// A component of a tuple. Its label has no effect at run time: it is kept so that two layouts
/// with equal types are known to be the same layout.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Slot {
    pub label: Option<Name>,
    pub ty: Type,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum TypeKind {
    Int,
    Double,
    String,
    Bool,
    Unit,
    Top,
    Bot,
    Var(TypeVar),
    Bound(u32),
    Tuple(Arc<[Slot]>),
    Sum(Arc<[Type]>),
    Arrow(Type, Type),
    Forall(Type),
    Rec(Type),
    Array(Type),
    Ref(Type),
    Foreign(Name, Arc<[Type]>),
    /// A sum whose alternatives are told apart by name. Each slot has a tag as its label, and the
    /// tuple of that tag's fields as its type. A value is one block, whose header depends only on
    /// the tag and the number of fields.
    Variant(Arc<[Slot]>),
    /// One of several types that mention each other. Directly in a body, `Bound(i)` is member `i`.
    Group {
        member: u32,
        bodies: Arc<[Type]>,
    },
}

impl TypeKind {
    /// Rebuilds the node from its children, each given with the number of binders above it.
    pub(crate) fn map(&self, mut f: impl FnMut(Type, u32) -> Type) -> TypeKind {
        match self {
            TypeKind::Tuple(slots) => {
                TypeKind::Tuple(slots.iter().map(|s| Slot { ty: f(s.ty, 0), ..*s }).collect())
            }
            TypeKind::Sum(all) => TypeKind::Sum(all.iter().map(|&ty| f(ty, 0)).collect()),
            TypeKind::Foreign(name, all) => {
                TypeKind::Foreign(*name, all.iter().map(|&ty| f(ty, 0)).collect())
            }
            TypeKind::Arrow(a, b) => TypeKind::Arrow(f(*a, 0), f(*b, 0)),
            TypeKind::Forall(body) => TypeKind::Forall(f(*body, 1)),
            TypeKind::Rec(body) => TypeKind::Rec(f(*body, 1)),
            TypeKind::Array(element) => TypeKind::Array(f(*element, 0)),
            TypeKind::Ref(content) => TypeKind::Ref(f(*content, 0)),
            TypeKind::Variant(tags) => {
                TypeKind::Variant(tags.iter().map(|s| Slot { ty: f(s.ty, 0), ..*s }).collect())
            }
            TypeKind::Group { member, bodies } => TypeKind::Group {
                member: *member,
                bodies: bodies.iter().map(|&body| f(body, bodies.len() as u32)).collect(),
            },
            TypeKind::Int
            | TypeKind::Double
            | TypeKind::String
            | TypeKind::Bool
            | TypeKind::Unit
            | TypeKind::Top
            | TypeKind::Bot
            | TypeKind::Var(_)
            | TypeKind::Bound(_) => self.clone(),
        }
    }
}

/// The types of one program. Children are always interned before their parents.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(from = "Stored", into = "Stored")]
pub struct Types {
    nodes: Vec<Node>,
    ids: FxHashMap<TypeKind, Type>,
    var_count: u32,
}

#[derive(Clone, Debug)]
struct Node {
    kind: TypeKind,
    /// How many enclosing binders the type needs.
    loose: u32,
    has_vars: bool,
}

#[derive(Serialize, Deserialize)]
struct Stored(Vec<TypeKind>, u32);

impl From<Types> for Stored {
    fn from(types: Types) -> Stored {
        Stored(types.nodes.into_iter().map(|node| node.kind).collect(), types.var_count)
    }
}

impl From<Stored> for Types {
    fn from(Stored(kinds, var_count): Stored) -> Types {
        let mut types = Types { nodes: Vec::new(), ids: FxHashMap::default(), var_count };
        for kind in kinds {
            types.intern(kind);
        }
        types
    }
}

impl Default for Types {
    fn default() -> Types {
        use TypeKind::{Bool, Bot, Double, Int, String, Top, Unit};
        Stored(vec![Int, Double, String, Bool, Unit, Top, Bot], 0).into()
    }
}

impl Types {
    pub(crate) fn intern(&mut self, kind: TypeKind) -> Type {
        if let Some(&ty) = self.ids.get(&kind) {
            return ty;
        }
        let mut loose = if let TypeKind::Bound(index) = kind { index + 1 } else { 0 };
        let mut has_vars = matches!(kind, TypeKind::Var(_));
        let copy = kind.map(|child, binders| {
            if let Some(node) = self.nodes.get(child.index()) {
                loose = loose.max(node.loose.saturating_sub(binders));
                has_vars |= node.has_vars;
            }
            child
        });
        let ty = Type(self.nodes.len() as u32);
        self.nodes.push(Node { kind: copy, loose, has_vars });
        self.ids.insert(kind, ty);
        ty
    }

    pub fn kind(&self, ty: Type) -> &TypeKind {
        &self.nodes[ty.index()].kind
    }

    pub(crate) fn has_vars(&self, ty: Type) -> bool {
        self.nodes[ty.index()].has_vars
    }

    /// Whether it has variables, or is a part of a quantified or recursive type that names its binder.
    pub(crate) fn is_open(&self, ty: Type) -> bool {
        self.has_vars(ty) || self.nodes[ty.index()].loose > 0
    }

    pub(crate) fn fresh_var(&mut self) -> TypeVar {
        self.var_count += 1;
        TypeVar(self.var_count - 1)
    }

    pub(crate) fn var(&mut self, var: TypeVar) -> Type {
        self.intern(TypeKind::Var(var))
    }

    pub(crate) fn arrow(&mut self, param: Type, result: Type) -> Type {
        self.intern(TypeKind::Arrow(param, result))
    }

    /// A tuple without labels.
    pub(crate) fn tuple(&mut self, slots: impl IntoIterator<Item = Type>) -> Type {
        self.intern(TypeKind::Tuple(slots.into_iter().map(|ty| Slot { label: None, ty }).collect()))
    }

    pub(crate) fn forall(&mut self, var: TypeVar, body: Type) -> Type {
        let body =
            self.rewrite(body, 0, &mut FxHashMap::default(), &|node, depth| match node.kind {
                TypeKind::Var(found) if found == var => Step::Bound(depth),
                _ if node.has_vars => Step::Children,
                _ => Step::Keep,
            });
        self.intern(TypeKind::Forall(body))
    }

    /// The slots of a tuple type; none for any other type.
    pub fn slots(&self, ty: Type) -> &[Slot] {
        if let TypeKind::Tuple(slots) = self.kind(ty) { slots } else { &[] }
    }

    /// What each alternative of a sum or a variant holds; nothing for any other type.
    pub fn payloads(&self, ty: Type) -> Vec<Type> {
        match self.kind(ty) {
            TypeKind::Sum(all) => all.to_vec(),
            TypeKind::Variant(tags) => tags.iter().map(|tag| tag.ty).collect(),
            _ => Vec::new(),
        }
    }

    /// The type of one alternative by itself. That of a tag is a variant with that tag alone.
    pub(crate) fn alternative(&mut self, sum: Type, position: u32) -> Option<Type> {
        match self.kind(sum) {
            TypeKind::Sum(all) => all.get(position as usize).copied(),
            TypeKind::Variant(tags) => {
                let alone = TypeKind::Variant([*tags.get(position as usize)?].into());
                Some(self.intern(alone))
            }
            _ => None,
        }
    }

    pub(crate) fn alternatives(&mut self, sum: Type) -> Vec<Type> {
        (0..).map_while(|position| self.alternative(sum, position)).collect()
    }

    /// Replaces the variable of a binder in its body.
    pub(crate) fn instantiate(&mut self, body: Type, argument: Type) -> Type {
        self.instantiate_all(body, &[argument])
    }

    fn instantiate_all(&mut self, body: Type, arguments: &[Type]) -> Type {
        self.rewrite(body, 0, &mut FxHashMap::default(), &|node, depth| match node.kind {
            _ if node.loose <= depth => Step::Keep,
            TypeKind::Bound(index) => Step::To(arguments[(index - depth) as usize]),
            _ => Step::Children,
        })
    }

    pub(crate) fn unfold(&mut self, ty: Type) -> Option<Type> {
        match self.kind(ty).clone() {
            TypeKind::Rec(body) => Some(self.instantiate(body, ty)),
            TypeKind::Group { member, bodies } => {
                let members: Vec<Type> = (0..bodies.len() as u32)
                    .map(|member| self.intern(TypeKind::Group { member, bodies: bodies.clone() }))
                    .collect();
                Some(self.instantiate_all(bodies[member as usize], &members))
            }
            _ => None,
        }
    }

    /// The free variables of the types, in order of first occurrence.
    pub(crate) fn free_vars(&self, roots: &[Type]) -> Vec<TypeVar> {
        let (mut found, mut seen, mut pending) = (Vec::new(), FxHashSet::default(), roots.to_vec());
        while let Some(ty) = pending.pop() {
            if self.has_vars(ty) && seen.insert(ty) {
                if let TypeKind::Var(var) = *self.kind(ty) {
                    found.push(var);
                }
                self.kind(ty).map(|child, _| {
                    pending.push(child);
                    child
                });
            }
        }
        found
    }

    /// Rebuilds every type from the inside out, and gives the new type for each old one.
    pub(crate) fn map_all(&mut self, change: impl Fn(&Types, TypeKind) -> TypeKind) -> Vec<Type> {
        let mut new: Vec<Type> = Vec::with_capacity(self.nodes.len());
        for index in 0..self.nodes.len() {
            let kind = change(self, self.nodes[index].kind.map(|child, _| new[child.index()]));
            new.push(self.intern(kind));
        }
        new
    }

    /// Whether a value of this type is a function, or an object with methods.
    pub fn has_methods(&self, ty: Type) -> bool {
        let is_function =
            |ty: Type| matches!(self.kind(ty), TypeKind::Arrow(..) | TypeKind::Forall(_));
        let ty = if let TypeKind::Rec(body) = *self.kind(ty) { body } else { ty };
        is_function(ty) || self.slots(ty).iter().any(|slot| is_function(slot.ty))
    }

    pub(crate) fn all(&self) -> impl Iterator<Item = Type> + use<> {
        (0..self.nodes.len() as u32).map(Type)
    }

    /// Copies every type of another store into this one, with fresh variables. Gives the new type
    /// for each old one, and the amount by which variables were renumbered.
    pub(crate) fn absorb(&mut self, other: &Types) -> (Vec<Type>, u32) {
        let offset = self.var_count;
        self.var_count += other.var_count;
        let mut copies: Vec<Type> = Vec::with_capacity(other.nodes.len());
        for node in &other.nodes {
            let kind = match &node.kind {
                TypeKind::Var(var) => TypeKind::Var(TypeVar(var.0 + offset)),
                kind => kind.map(|child, _| copies[child.index()]),
            };
            copies.push(self.intern(kind));
        }
        (copies, offset)
    }

    fn rewrite(
        &mut self,
        ty: Type,
        depth: u32,
        done: &mut FxHashMap<(Type, u32), Type>,
        step: &impl Fn(&Node, u32) -> Step,
    ) -> Type {
        match step(&self.nodes[ty.index()], depth) {
            Step::Keep => ty,
            Step::To(result) => result,
            Step::Bound(index) => self.intern(TypeKind::Bound(index)),
            Step::Children => done.get(&(ty, depth)).copied().unwrap_or_else(|| {
                let kind = self.kind(ty).clone();
                let kind = kind.map(|child, inner| self.rewrite(child, depth + inner, done, step));
                let result = self.intern(kind);
                done.insert((ty, depth), result);
                result
            }),
        }
    }
}

enum Step {
    Keep,
    To(Type),
    Bound(u32),
    Children,
}

/// A replacement of type variables, which remembers its results until it is changed.
#[derive(Default)]
pub(crate) struct Substitution {
    replacements: FxHashMap<TypeVar, Type>,
    done: FxHashMap<(Type, u32), Type>,
}

impl Substitution {
    pub fn insert(&mut self, var: TypeVar, ty: Type) {
        self.replacements.insert(var, ty);
        self.done = FxHashMap::default();
    }

    pub fn remove(&mut self, var: TypeVar) {
        if self.replacements.remove(&var).is_some() {
            self.done = FxHashMap::default();
        }
    }

    pub fn apply(&mut self, types: &mut Types, ty: Type) -> Type {
        if self.replacements.is_empty() {
            return ty;
        }
        types.rewrite(ty, 0, &mut self.done, &|node, _| match node.kind {
            TypeKind::Var(var) => {
                self.replacements.get(&var).map_or(Step::Keep, |&ty| Step::To(ty))
            }
            _ if node.has_vars => Step::Children,
            _ => Step::Keep,
        })
    }
}
