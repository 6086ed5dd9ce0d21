//! Variant types: unions of tags, and the `fix` of one or several variables around them.
//!
//! Recursive variant types are related by the complete rule of Ligatti, Blackburn and Nachtigal's
//! "On Subtyping-Relation Completeness, with an Application to Iso-Recursive Types": both sides are
//! unfolded together, and a pair that comes up again inside itself holds. Given
//!
//! ```text
//! type E = | Num Int | Do S;      type Expr = | Num Int | Neg Expr | Do Stmt;
//! type S = | Print E;             type Stmt = | Print Expr | Skip;
//! ```
//!
//! `E <: Expr` asks for `S <: Stmt` under `Do`, and that for `E <: Expr` under `Print`, which is
//! assumed. So groups are related member by member, and each pair is looked at once.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{Alias, PartIndex, Type, TypeKind, TypeVar, Types};
use crate::Name;

impl Types {
    pub fn tag(&mut self, name: Name, fields: impl Into<Arc<[Type]>>) -> Type {
        self.intern(TypeKind::Tag(name, fields.into()))
    }

    /// The name and the fields of an alternative of a variant type.
    pub fn as_tag(&self, ty: Type) -> Option<(Name, Arc<[Type]>)> {
        match self.kind(ty) {
            TypeKind::Tag(name, fields) => Some((*name, fields.clone())),
            _ => None,
        }
    }

    /// The tags that a pattern could find in a value of the type, in order, with their fields.
    pub fn tags_in(&mut self, ty: Type) -> Vec<(Name, Arc<[Type]>)> {
        self.forms(ty).into_iter().filter_map(|form| self.as_tag(form)).collect()
    }

    /// What a type offers through its unions, intersections and unfoldings, each once.
    pub fn forms(&mut self, ty: Type) -> Vec<Type> {
        let (mut forms, mut seen, mut pending) = (Vec::new(), FxHashSet::default(), vec![ty]);
        while let Some(next) = pending.pop() {
            match self.kind(next) {
                _ if !seen.insert(next) => {}
                TypeKind::Or(left, right) => pending.extend([right, left]),
                TypeKind::And(parts) => pending.extend(parts.iter().rev()),
                TypeKind::Rec(_) | TypeKind::Group { .. } => pending.extend(self.unfold(next)),
                _ => forms.push(next),
            }
        }
        forms
    }

    /// The alternatives by their shapes, if every one is a tag.
    pub fn tags(&mut self, ty: Type) -> Option<Arc<PartIndex>> {
        let is_tag = |types: &Types, ty| matches!(types.kind(ty), TypeKind::Tag(..));
        match *self.kind(ty) {
            TypeKind::Tag(..) => {}
            TypeKind::Or(_, last)
                if is_tag(self, last) || matches!(self.kind(last), TypeKind::Or(..)) => {}
            _ => return None,
        }
        if let Some(known) = self.memo.tags.get(&ty) {
            return known.clone();
        }
        let alternatives = self.distinct_alternatives(ty);
        let tags = (alternatives.iter().all(|&ty| is_tag(self, ty)))
            .then(|| Arc::new(self.index_of(alternatives.into())));
        self.memo.tags.insert(ty, tags.clone());
        tags
    }

    /// Whether the type is a tag or a union of tags, with or without a `fix` around it.
    pub fn is_variant(&self, ty: Type) -> bool {
        match *self.kind(ty) {
            TypeKind::Group { .. } => true,
            TypeKind::Rec(body) => {
                !matches!(self.kind(body), TypeKind::Rec(_)) && self.is_variant(body)
            }
            _ => self.distinct_alternatives(ty).iter().all(|&own| self.as_tag(own).is_some()),
        }
    }

    /// Whether the type is a `fix`, of one variable or several, around a union of tags.
    pub fn is_recursive_variant(&mut self, ty: Type) -> bool {
        match *self.kind(ty) {
            TypeKind::Group { .. } => true,
            TypeKind::Rec(body) => self.tags(body).is_some(),
            _ => false,
        }
    }

    /// The recursive types that the variables stand for, each given with its body. The order in
    /// which they are given does not show in them, provided that no two bodies share a tag.
    pub fn fix_together(&mut self, members: &[(TypeVar, Type)]) -> Vec<Type> {
        if let [(var, body)] = *members {
            return vec![self.rec(var, body)];
        }
        let mut order: Vec<usize> = (0..members.len()).collect();
        order.sort_by_cached_key(|&at| {
            let alternatives = self.distinct_alternatives(members[at].1);
            alternatives.into_iter().filter_map(|ty| Some(self.as_tag(ty)?.0)).min()
        });
        let vars: Vec<TypeVar> = order.iter().map(|&at| members[at].0).collect();
        let bodies: Arc<[Type]> =
            order.iter().map(|&at| self.bind_all(&vars, members[at].1)).collect();
        let mut fixed = vec![Type::ERROR; members.len()];
        for (&at, member) in order.iter().zip(0..) {
            fixed[at] = self.intern(TypeKind::Group { member, bodies: bodies.clone() });
            for named in [fixed[at], bodies[member as usize]] {
                self.name_binder(named, Some(self.var_name(members[at].0)));
            }
        }
        fixed
    }

    /// All the members of the group that a type is a member of. Any other type is alone. They all
    /// have the same arguments, so the others are named after this one.
    pub fn members(&mut self, ty: Type) -> Vec<Type> {
        let TypeKind::Group { bodies, .. } = self.kind(ty).clone() else { return vec![ty] };
        let own = self.alias(ty).filter(|alias| Some(alias.name) == self.binder_name(ty)).cloned();
        let member = |(&body, member): (&Type, u32)| {
            let ty = self.intern(TypeKind::Group { member, bodies: bodies.clone() });
            self.name_binder(ty, self.binder_name(body));
            if let (Some(own), Some(name)) = (&own, self.binder_name(body)) {
                self.name_alias(ty, Alias { name, ..own.clone() });
            }
            ty
        };
        bodies.iter().zip(0..).map(member).collect()
    }

    /// S-REC for two recursive variant types. What was concluded from the assumption is forgotten
    /// if it fails, and otherwise rests on all that the pair does.
    pub(super) fn variant_subtype(&mut self, sub: Type, sup: Type) -> bool {
        let (Some(own), Some(wanted)) = (self.unfold(sub), self.unfold(sup)) else { return false };
        let (first, outer) = (self.memo.provisional.len(), self.memo.assumed.len());
        self.memo.subtype.insert((sub, sup), true);
        self.memo.provisional.push((sub, sup));
        let holds = self.subtype(own, wanted);
        let memo = &mut self.memo;
        if !holds {
            for pair in memo.provisional.drain(first..) {
                memo.subtype.remove(&pair);
                memo.assumptions.remove(&pair);
            }
        } else if memo.assumed.len() > outer {
            for pair in &memo.provisional[first..] {
                let own = memo.assumptions.remove(pair).unwrap_or_default();
                let mut all = [&own[..], &memo.assumed[outer..]].concat();
                all.sort_unstable();
                all.dedup();
                memo.assumptions.insert(*pair, all.into());
            }
        }
        if first == 0 {
            memo.provisional.clear();
        }
        holds
    }
}
