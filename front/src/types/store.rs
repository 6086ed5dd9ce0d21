//! The store that interns types, and the structural operations on them.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Alias, PartIndex, Type, TypeKind, TypeVar};
use crate::Name;

/// The types of one module.
#[derive(Clone, Debug)]
pub struct Types {
    nodes: Vec<Node>,
    ids: FxHashMap<TypeKind, Type>,
    vars: Vec<VarInfo>,
    /// The length of all the lists of parts together.
    listed: usize,
    pub(super) memo: Memo,
}

/// What the relations have worked out so far.
#[derive(Clone, Debug, Default)]
pub(super) struct Memo {
    pub subtype: FxHashMap<(Type, Type), bool>,
    /// For a subtyping that holds, the recursive variables that it took to be below their twins.
    pub assumptions: FxHashMap<(Type, Type), Box<[TypeVar]>>,
    /// The same, for the derivation in progress.
    pub assumed: Vec<TypeVar>,
    /// The subtypings that hold only if the recursive variant types being compared are related.
    pub provisional: Vec<(Type, Type)>,
    pub tags: FxHashMap<Type, Option<Arc<PartIndex>>>,
    pub disjoint: FxHashMap<(Type, Type), bool>,
    pub all_disjoint: FxHashMap<Box<[Type]>, bool>,
    pub conjunctive: FxHashMap<(Type, bool), Type>,
    pub difference: FxHashMap<[Type; 3], Result<Type, super::Stuck>>,
    pub supply: super::supply::Memo,
    pub folding: super::folding::Memo,
    pub scratch_vars: FxHashMap<(Role, Type, Option<TypeVar>), TypeVar>,
    instances: FxHashMap<(Type, Type), Type>,
    /// The unfolding of each member of a group.
    unfoldings: FxHashMap<Type, Type>,
}

#[derive(Clone, Debug)]
struct VarInfo {
    name: Name,
    constraint: Type,
    role: Role,
}

/// What a variable stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Role {
    /// Any type that is disjoint from the constraint.
    Quantified,
    /// Both of two recursive types whose disjointness is in question.
    Recursive,
    /// One of two recursive types whose subtyping is in question. It is below the given variable.
    Below(TypeVar),
    /// The other of the two. If `mutual`, it is also below its twin.
    Above { mutual: bool },
}

#[derive(Clone, Debug)]
struct Node {
    kind: TypeKind,
    /// How many enclosing binders the type needs; 0 if it is locally closed.
    loose: u32,
    depth: u32,
    newest_var: Option<TypeVar>,
    has_error: bool,
    has_union: bool,
    has_rec: bool,
    alias: Option<Arc<Alias>>,
    /// What the user called the variable of a `Forall` or `Rec`, or the member that has this body.
    binder: Option<Name>,
    facts: Facts,
}

/// What has been worked out about one type. It is kept in the node, which its users have just read.
#[derive(Clone, Debug, Default)]
pub(super) struct Facts {
    parts: Option<Arc<[Type]>>,
    pub index: Option<Arc<PartIndex>>,
    pub top_like: Option<bool>,
}

impl Default for Types {
    fn default() -> Types {
        use TypeKind::{Bool, Bot, Double, Error, Int, String, Top, Unit};
        let mut types = Types {
            nodes: Vec::new(),
            ids: FxHashMap::default(),
            vars: Vec::new(),

            listed: 0,
            memo: Memo::default(),
        };
        for kind in [Int, Double, String, Bool, Unit, Top, Bot, Error] {
            types.intern(kind);
        }
        types
    }
}

impl Types {
    pub fn intern(&mut self, kind: TypeKind) -> Type {
        if let Some(&ty) = self.ids.get(&kind) {
            return ty;
        }
        let mut loose = if let TypeKind::Bound(index) = kind { index + 1 } else { 0 };
        let mut newest_var = if let TypeKind::Var(var) = kind { Some(var) } else { None };
        let mut has_union = matches!(kind, TypeKind::Or(..));
        let mut has_rec = matches!(kind, TypeKind::Rec(_) | TypeKind::Group { .. });
        let mut has_error = kind == TypeKind::Error;
        let mut depth = 1;
        kind.for_each_child(|child, binders| {
            let node = self.node(child);
            loose = loose.max(node.loose.saturating_sub(binders));
            newest_var = newest_var.max(node.newest_var);
            depth = depth.max(node.depth + 1);
            has_error |= node.has_error;
            has_union |= node.has_union;
            has_rec |= node.has_rec;
        });
        let ty = Type(self.nodes.len() as u32);
        self.nodes.push(Node {
            kind: kind.clone(),
            loose,
            depth,
            newest_var,
            has_error,
            has_union,
            has_rec,
            alias: None,
            binder: None,
            facts: Facts::default(),
        });
        self.ids.insert(kind, ty);
        ty
    }

    fn node(&self, ty: Type) -> &Node {
        &self.nodes[ty.0 as usize]
    }

    pub(super) fn facts(&mut self, ty: Type) -> &mut Facts {
        &mut self.nodes[ty.0 as usize].facts
    }

    pub fn kind(&self, ty: Type) -> &TypeKind {
        &self.node(ty).kind
    }

    /// The number of nodes on the longest way down from the type.
    pub fn depth(&self, ty: Type) -> u32 {
        self.node(ty).depth
    }

    /// How many distinct types the store holds. For the memory that they take, every four parts of
    /// the intersections that have been taken apart count as one more.
    pub fn count(&self) -> usize {
        self.nodes.len() + self.listed / 4
    }

    /// The types that were made after one, which are all that can hold it.
    pub(super) fn newer_than(&self, ty: Type) -> impl Iterator<Item = Type> {
        (ty.0 + 1..self.nodes.len() as u32).map(Type)
    }

    /// Whether a free type variable occurs in the type.
    pub fn has_vars(&self, ty: Type) -> bool {
        self.node(ty).newest_var.is_some()
    }

    /// The free variables of the type, each once, from the left.
    pub fn free_vars(&self, ty: Type) -> Vec<TypeVar> {
        let mut vars = Vec::new();
        let mut seen = FxHashSet::default();
        let mut pending = vec![ty];
        while let Some(next) = pending.pop() {
            match self.kind(next) {
                _ if !self.has_vars(next) || !seen.insert(next) => {}
                TypeKind::Var(var) => vars.push(*var),
                kind => {
                    let first = pending.len();
                    kind.for_each_child(|child, _| pending.push(child));
                    pending[first..].reverse();
                }
            }
        }
        vars
    }

    /// Whether [`Type::ERROR`] occurs in the type.
    pub fn has_error(&self, ty: Type) -> bool {
        self.node(ty).has_error
    }

    /// Whether a recursive type occurs in the type.
    pub fn has_rec(&self, ty: Type) -> bool {
        self.node(ty).has_rec
    }

    /// Whether a union occurs in the type.
    pub fn has_union(&self, ty: Type) -> bool {
        self.node(ty).has_union
    }

    /// How many enclosing binders the body of a binder refers to; 0 if it uses none.
    pub fn loose_binders(&self, ty: Type) -> u32 {
        self.node(ty).loose
    }

    pub fn fresh_var(&mut self, name: Name, constraint: Type) -> TypeVar {
        self.vars.push(VarInfo { name, constraint, role: Role::Quantified });
        TypeVar(self.vars.len() as u32 - 1)
    }

    /// A variable that occurs in none of the given types, for going under their binders. Unlike
    /// a fresh one it is the same whenever it can be, so that memoised answers are found again.
    pub(super) fn scratch_var(&mut self, role: Role, constraint: Type, avoid: &[Type]) -> TypeVar {
        let newest = avoid.iter().filter_map(|&ty| self.node(ty).newest_var).max();
        if let Some(&var) = self.memo.scratch_vars.get(&(role, constraint, newest)) {
            return var;
        }
        let name = avoid.iter().find_map(|&ty| self.binder_name(ty));
        let var = self.fresh_var(name.unwrap_or_else(|| Name::new("X")), constraint);
        self.vars[var.0 as usize].role = role;
        self.memo.scratch_vars.insert((role, constraint, newest), var);
        var
    }

    pub(super) fn role(&self, var: TypeVar) -> Role {
        self.vars[var.0 as usize].role
    }

    pub fn var_name(&self, var: TypeVar) -> Name {
        self.vars[var.0 as usize].name
    }

    /// The type that the variable is disjoint from.
    pub fn constraint(&self, var: TypeVar) -> Type {
        self.vars[var.0 as usize].constraint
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
        if let Some(parts) = &self.facts(ty).parts {
            return parts.clone();
        }
        let parts: Arc<[Type]> = match self.kind(ty) {
            TypeKind::Top => Arc::default(),
            TypeKind::And(operands) if self.are_distinct_parts(operands) => operands.clone(),
            TypeKind::And(_) => self.flatten(ty).into(),
            _ => Arc::new([ty]),
        };
        self.listed += parts.len();
        self.facts(ty).parts.insert(parts).clone()
    }

    /// Whether a few operands are already the parts of their intersection.
    fn are_distinct_parts(&self, operands: &[Type]) -> bool {
        operands.len() <= 16
            && operands.iter().enumerate().all(|(at, operand)| {
                !matches!(self.kind(*operand), TypeKind::Top | TypeKind::And(_))
                    && !operands[..at].contains(operand)
            })
    }

    fn flatten(&self, ty: Type) -> Vec<Type> {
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
        parts
    }

    /// Replaces the variable of a binder, in its body, by a locally closed type.
    pub fn instantiate(&mut self, body: Type, argument: Type) -> Type {
        if let Some(&instance) = self.memo.instances.get(&(body, argument)) {
            return instance;
        }
        let instance = self.rewrite(body, 0, &mut FxHashMap::default(), &mut |node, ty, depth| {
            if node.loose <= depth {
                Rewrite::To(ty)
            } else if node.kind == TypeKind::Bound(depth) {
                Rewrite::To(argument)
            } else {
                Rewrite::Children
            }
        });
        self.memo.instances.insert((body, argument), instance);
        instance
    }

    /// Replaces the variables of a group, in one of its bodies, by locally closed types.
    pub fn instantiate_all(&mut self, body: Type, arguments: &[Type]) -> Type {
        self.rewrite(body, 0, &mut FxHashMap::default(), &mut |node, ty, depth| match node.kind {
            _ if node.loose <= depth => Rewrite::To(ty),
            TypeKind::Bound(index) => {
                Rewrite::To(arguments.get((index - depth) as usize).map_or(ty, |&own| own))
            }
            _ => Rewrite::Children,
        })
    }

    /// The inverse of [`Self::instantiate_all`].
    pub fn bind_all(&mut self, vars: &[TypeVar], ty: Type) -> Type {
        self.rewrite(ty, 0, &mut FxHashMap::default(), &mut |node, ty, depth| match node.kind {
            _ if node.newest_var.is_none() => Rewrite::To(ty),
            TypeKind::Var(var) => match vars.iter().position(|&own| own == var) {
                Some(member) => Rewrite::Bound(depth + member as u32),
                None => Rewrite::To(ty),
            },
            _ => Rewrite::Children,
        })
    }

    /// Replaces types that have free variables by locally closed types, wherever they occur.
    pub(crate) fn replace(&mut self, ty: Type, replacements: &FxHashMap<Type, Type>) -> Type {
        self.rewrite(ty, 0, &mut FxHashMap::default(), &mut |node, ty, _| match node.newest_var {
            None => Rewrite::To(ty),
            Some(_) => replacements.get(&ty).map_or(Rewrite::Children, |&new| Rewrite::To(new)),
        })
    }

    /// Makes the body of a binder for the variable: the inverse of [`Self::instantiate`].
    pub fn bind(&mut self, var: TypeVar, ty: Type) -> Type {
        self.rewrite(ty, 0, &mut FxHashMap::default(), &mut |node, ty, depth| {
            if node.newest_var < Some(var) {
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
        if replacements.iter().all(|&(var, new)| *self.kind(new) == TypeKind::Var(var)) {
            return ty;
        }
        self.rewrite(ty, 0, &mut FxHashMap::default(), &mut |node, ty, _| match node.kind {
            _ if node.newest_var.is_none() => Rewrite::To(ty),
            TypeKind::Var(var) => {
                Rewrite::To(replacements.iter().find(|(v, _)| *v == var).map_or(ty, |pair| pair.1))
            }
            _ => Rewrite::Children,
        })
    }

    /// `forall (var * its constraint). body`.
    pub fn forall(&mut self, var: TypeVar, body: Type) -> Type {
        let body = self.bind(var, body);
        let ty = self.intern(TypeKind::Forall { constraint: self.constraint(var), body });
        self.name_binder(ty, Some(self.var_name(var)));
        ty
    }

    /// `fix var. body`.
    pub fn rec(&mut self, var: TypeVar, body: Type) -> Type {
        let body = self.bind(var, body);
        let ty = self.intern(TypeKind::Rec(body));
        self.name_binder(ty, Some(self.var_name(var)));
        ty
    }

    /// What the user called the variable of a `forall` or `fix`.
    pub fn binder_name(&self, ty: Type) -> Option<Name> {
        self.node(ty).binder
    }

    pub(crate) fn name_binder(&mut self, ty: Type, name: Option<Name>) {
        let binder = &mut self.nodes[ty.0 as usize].binder;
        *binder = binder.or(name);
    }

    /// The alias by which the type is shown.
    pub fn alias(&self, ty: Type) -> Option<&Alias> {
        self.node(ty).alias.as_deref()
    }

    /// Records that the type is the expansion of an alias. The name follows the type through
    /// substitution and into other modules. The first name stays, and a type without children
    /// takes none: `type Age = Int` must not rename every `Int`.
    pub fn name_alias(&mut self, ty: Type, alias: Alias) {
        let node = self.node(ty);
        let mut is_leaf = !matches!(node.kind, TypeKind::Tag(..));
        node.kind.for_each_child(|_, _| is_leaf = false);
        // An argument that the alias ignores could be out of scope, or hold the type itself.
        let is_inside = |argument: Type| {
            let inner = self.node(argument);
            argument.0 < ty.0 && inner.loose <= node.loose && inner.newest_var <= node.newest_var
        };
        if !is_leaf && node.alias.is_none() && alias.types().all(is_inside) {
            self.nodes[ty.0 as usize].alias = Some(Arc::new(alias));
        }
    }

    /// The one-step unfolding of a recursive type.
    pub fn unfold(&mut self, ty: Type) -> Option<Type> {
        match *self.kind(ty) {
            TypeKind::Rec(body) => Some(self.instantiate(body, ty)),
            TypeKind::Group { .. } if self.memo.unfoldings.contains_key(&ty) => {
                Some(self.memo.unfoldings[&ty])
            }
            TypeKind::Group { member, ref bodies } => {
                let body = bodies[member as usize];
                let members = self.members(ty);
                let unfolding = self.instantiate_all(body, &members);
                self.memo.unfoldings.insert(ty, unfolding);
                Some(unfolding)
            }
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
                self.name_binder(result, self.binder_name(ty));
                if let (Some(alias), None) = (self.node(ty).alias.clone(), self.alias(result)) {
                    let alias = alias.map(|argument| self.rewrite(argument, depth, done, step));
                    self.name_alias(result, alias);
                }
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
