//! The store that interns types, and the structural operations on them.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Type, TypeKind, TypeVar};
use crate::Name;

/// The types of one module.
#[derive(Clone, Debug)]
pub struct Types {
    nodes: Vec<Node>,
    ids: FxHashMap<TypeKind, Type>,
    vars: Vec<(Name, Type)>,
    parts: FxHashMap<Type, Arc<[Type]>>,
}

#[derive(Clone, Debug)]
struct Node {
    kind: TypeKind,
    /// How many enclosing binders the type needs; 0 if it is locally closed.
    loose: u32,
    has_vars: bool,
}

impl Default for Types {
    fn default() -> Types {
        use TypeKind::{Bool, Bot, Double, Error, Int, String, Top, Unit};
        let mut types = Types {
            nodes: Vec::new(),
            ids: FxHashMap::default(),
            vars: Vec::new(),
            parts: FxHashMap::default(),
        };
        for kind in [Int, Double, String, Bool, Unit, Top, Bot, Error] {
            types.intern(kind);
        }
        types
    }
}

impl TypeKind {
    /// Visits each direct child with the number of binders between it and this node.
    pub fn for_each_child(&self, mut visit: impl FnMut(Type, u32)) {
        match self {
            TypeKind::Arrow(a, b) | TypeKind::Trait(a, b) | TypeKind::Or(a, b) => {
                visit(*a, 0);
                visit(*b, 0);
            }
            TypeKind::Record(_, a) | TypeKind::Array(a) | TypeKind::Ref(a) => visit(*a, 0),
            TypeKind::And(all) | TypeKind::Foreign { args: all, .. } => {
                all.iter().for_each(|&a| visit(a, 0));
            }
            TypeKind::Forall { constraint, body } => {
                visit(*constraint, 0);
                visit(*body, 1);
            }
            TypeKind::Rec(body) => visit(*body, 1),
            _ => {}
        }
    }

    /// Rebuilds the node with each direct child replaced, as [`Self::for_each_child`] visits them.
    pub fn map_children(&self, mut map: impl FnMut(Type, u32) -> Type) -> TypeKind {
        match self {
            TypeKind::Arrow(a, b) => TypeKind::Arrow(map(*a, 0), map(*b, 0)),
            TypeKind::Trait(a, b) => TypeKind::Trait(map(*a, 0), map(*b, 0)),
            TypeKind::Or(a, b) => TypeKind::Or(map(*a, 0), map(*b, 0)),
            TypeKind::Record(label, a) => TypeKind::Record(*label, map(*a, 0)),
            TypeKind::Array(a) => TypeKind::Array(map(*a, 0)),
            TypeKind::Ref(a) => TypeKind::Ref(map(*a, 0)),
            TypeKind::And(all) => TypeKind::And(all.iter().map(|&a| map(a, 0)).collect()),
            TypeKind::Foreign { module, name, args } => {
                let args = args.iter().map(|&a| map(a, 0)).collect();
                TypeKind::Foreign { module: *module, name: *name, args }
            }
            TypeKind::Forall { constraint, body } => {
                TypeKind::Forall { constraint: map(*constraint, 0), body: map(*body, 1) }
            }
            TypeKind::Rec(body) => TypeKind::Rec(map(*body, 1)),
            leaf => leaf.clone(),
        }
    }
}

impl Types {
    pub fn intern(&mut self, kind: TypeKind) -> Type {
        if let Some(&ty) = self.ids.get(&kind) {
            return ty;
        }
        let mut loose = if let TypeKind::Bound(index) = kind { index + 1 } else { 0 };
        let mut has_vars = matches!(kind, TypeKind::Var(_));
        kind.for_each_child(|child, binders| {
            let node = self.node(child);
            loose = loose.max(node.loose.saturating_sub(binders));
            has_vars |= node.has_vars;
        });
        let ty = Type(self.nodes.len() as u32);
        self.nodes.push(Node { kind: kind.clone(), loose, has_vars });
        self.ids.insert(kind, ty);
        ty
    }

    fn node(&self, ty: Type) -> &Node {
        &self.nodes[ty.0 as usize]
    }

    pub fn kind(&self, ty: Type) -> &TypeKind {
        &self.node(ty).kind
    }

    /// Whether a free type variable occurs in the type.
    pub fn has_vars(&self, ty: Type) -> bool {
        self.node(ty).has_vars
    }

    /// How many enclosing binders the body of a binder refers to; 0 if it uses none.
    pub fn loose_binders(&self, ty: Type) -> u32 {
        self.node(ty).loose
    }

    pub fn fresh_var(&mut self, name: Name, constraint: Type) -> TypeVar {
        self.vars.push((name, constraint));
        TypeVar(self.vars.len() as u32 - 1)
    }

    pub fn var_name(&self, var: TypeVar) -> Name {
        self.vars[var.0 as usize].0
    }

    /// The type that the variable is disjoint from.
    pub fn constraint(&self, var: TypeVar) -> Type {
        self.vars[var.0 as usize].1
    }

    pub fn var(&mut self, var: TypeVar) -> Type {
        self.intern(TypeKind::Var(var))
    }

    pub fn arrow(&mut self, param: Type, result: Type) -> Type {
        self.intern(TypeKind::Arrow(param, result))
    }

    pub fn record(&mut self, label: Name, field: Type) -> Type {
        self.intern(TypeKind::Record(label, field))
    }

    /// The intersection of the operands that are not `Top`.
    pub fn and(&mut self, operands: impl IntoIterator<Item = Type>) -> Type {
        let operands: Vec<Type> = operands.into_iter().filter(|&ty| ty != Type::TOP).collect();
        match operands[..] {
            [] => Type::TOP,
            [only] => only,
            _ => self.intern(TypeKind::And(operands.into())),
        }
    }

    /// The parameter and result of a function or trait type.
    pub fn as_function(&self, ty: Type) -> Option<(Type, Type)> {
        match *self.kind(ty) {
            TypeKind::Arrow(param, result) | TypeKind::Trait(param, result) => {
                Some((param, result))
            }
            _ => None,
        }
    }

    /// The operands of an intersection at any depth of `&`, in order, without `Top` or repeats.
    pub fn parts(&mut self, ty: Type) -> Arc<[Type]> {
        if let Some(parts) = self.parts.get(&ty) {
            return parts.clone();
        }
        let mut parts = Vec::new();
        let mut seen = FxHashSet::default();
        let mut pending = vec![ty];
        while let Some(next) = pending.pop() {
            match self.kind(next) {
                TypeKind::Top => {}
                _ if !seen.insert(next) => {}
                TypeKind::And(operands) => pending.extend(operands.iter().rev()),
                _ => parts.push(next),
            }
        }
        let parts: Arc<[Type]> = parts.into();
        self.parts.insert(ty, parts.clone());
        parts
    }

    /// Replaces the variable of a binder, in its body, by a locally closed type.
    pub fn instantiate(&mut self, body: Type, argument: Type) -> Type {
        self.rewrite(body, 0, &mut FxHashMap::default(), &mut |node, ty, depth| {
            if node.loose <= depth {
                Rewrite::To(ty)
            } else if node.kind == TypeKind::Bound(depth) {
                Rewrite::To(argument)
            } else {
                Rewrite::Children
            }
        })
    }

    /// Makes the body of a binder for the variable: the inverse of [`Self::instantiate`].
    pub fn bind(&mut self, var: TypeVar, ty: Type) -> Type {
        self.rewrite(ty, 0, &mut FxHashMap::default(), &mut |node, ty, depth| {
            if !node.has_vars {
                Rewrite::To(ty)
            } else if node.kind == TypeKind::Var(var) {
                Rewrite::Bound(depth)
            } else {
                Rewrite::Children
            }
        })
    }

    /// Replaces free variables by locally closed types, all at once.
    pub fn substitute(&mut self, ty: Type, replacements: &[(TypeVar, Type)]) -> Type {
        self.rewrite(ty, 0, &mut FxHashMap::default(), &mut |node, ty, _| match node.kind {
            _ if !node.has_vars => Rewrite::To(ty),
            TypeKind::Var(var) => {
                Rewrite::To(replacements.iter().find(|(v, _)| *v == var).map_or(ty, |pair| pair.1))
            }
            _ => Rewrite::Children,
        })
    }

    /// `forall (var * its constraint). body`.
    pub fn forall(&mut self, var: TypeVar, body: Type) -> Type {
        let body = self.bind(var, body);
        self.intern(TypeKind::Forall { constraint: self.constraint(var), body })
    }

    /// `fix var. body`.
    pub fn rec(&mut self, var: TypeVar, body: Type) -> Type {
        let body = self.bind(var, body);
        self.intern(TypeKind::Rec(body))
    }

    /// The one-step unfolding of a recursive type.
    pub fn unfold(&mut self, ty: Type) -> Option<Type> {
        match *self.kind(ty) {
            TypeKind::Rec(body) => Some(self.instantiate(body, ty)),
            _ => None,
        }
    }

    /// A traversal that visits each shared subtree once for each depth of binders.
    fn rewrite(
        &mut self,
        ty: Type,
        depth: u32,
        done: &mut FxHashMap<(Type, u32), Type>,
        step: &mut impl FnMut(&Node, Type, u32) -> Rewrite,
    ) -> Type {
        match step(self.node(ty), ty, depth) {
            Rewrite::To(result) => result,
            Rewrite::Bound(index) => self.intern(TypeKind::Bound(index)),
            Rewrite::Children => {
                if let Some(&result) = done.get(&(ty, depth)) {
                    return result;
                }
                let kind = self.kind(ty).clone();
                let kind = kind
                    .map_children(|child, inner| self.rewrite(child, depth + inner, done, step));
                let result = self.intern(kind);
                done.insert((ty, depth), result);
                result
            }
        }
    }
}

enum Rewrite {
    To(Type),
    Bound(u32),
    Children,
}
