//! Type difference: the deterministic definition in Figure 7 of "Making a Type Difference".
//!
//! Where the figure splits a record, function or quantified type, this goes inside it on both
//! sides, so that a type whose parts are shared is walked once.
//!
//! The figure drops every top-like part. But a function into `Top` may have effects, so here one is
//! removed only if the subtrahend [supplies](Types::supplies) it. The results are equivalent.

use super::disjoint::OPEN_SHAPES;
use super::store::Role;
use super::{Type, TypeKind, TypeVar, Types};

/// Why a difference has no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stuck {
    /// An ordinary part of the minuend that is neither disjoint from the subtrahend, so that it
    /// could be kept, nor a supertype of it, so that it could be removed.
    pub part: Type,
}

impl Types {
    /// `minuend \ subtrahend`.
    pub fn difference(&mut self, minuend: Type, subtrahend: Type) -> Result<Type, Stuck> {
        if self.has_error(subtrahend) {
            return Ok(Type::ERROR);
        }
        self.subtract(minuend, subtrahend, subtrahend)
    }

    /// Keeps what is disjoint from `overlap` and removes the supertypes of `cover`. They differ
    /// inside a function: every result can overlap, but only one whose parameter fits can cover.
    fn subtract(&mut self, ty: Type, overlap: Type, cover: Type) -> Result<Type, Stuck> {
        if let Some(&known) = self.memo.difference.get(&[ty, overlap, cover]) {
            return known;
        }
        let answer = match self.kind(ty).clone() {
            // TD-BCD
            TypeKind::And(operands) => operands
                .iter()
                .map(|&operand| self.subtract(operand, overlap, cover))
                .collect::<Result<Vec<Type>, Stuck>>()
                .map(|rest| self.and(rest)),
            _ if self.has_top_like(ty) && self.supplies(cover, ty) => Ok(Type::TOP),
            _ if self.has_top_like(ty) && self.may_lose_some(ty, cover) => {
                self.subtract_inside(ty, overlap, cover)
            }
            // TD-DISJOINT
            _ if self.is_disjoint(ty, overlap) => Ok(ty),
            // TD-SUBTYPE
            _ if self.is_subtype(cover, ty) => Ok(Type::TOP),
            // TD-BCD
            _ => self.subtract_inside(ty, overlap, cover),
        };
        self.memo.difference.insert([ty, overlap, cover], answer);
        answer
    }

    fn subtract_inside(&mut self, ty: Type, overlap: Type, cover: Type) -> Result<Type, Stuck> {
        let (overlapping, covering) = (self.index(overlap), self.index(cover));
        let has_open_parts = OPEN_SHAPES.iter().any(|&shape| {
            !overlapping.with_shape(shape).is_empty() || !covering.with_shape(shape).is_empty()
        });
        let rivals = overlapping.with_shape(self.shape(ty));
        let mut binder = None;
        let (inner, overlap, cover) = match self.kind(ty).clone() {
            _ if has_open_parts => return self.subtract_halves(ty, overlap, cover),
            TypeKind::Record(label, field) => {
                (field, self.contents(rivals), self.field(cover, label).unwrap_or(Type::TOP))
            }
            TypeKind::Arrow(param, result) | TypeKind::Trait(param, result) => {
                (result, self.contents(rivals), self.results_for(cover, param))
            }
            TypeKind::Forall { constraint, .. } if self.all_accept(rivals, constraint) => {
                let var = self.scratch_var(Role::Quantified, constraint, &[ty, overlap, cover]);
                let argument = self.var(var);
                binder = Some(var);
                (
                    self.open(ty, var),
                    self.instances_for(overlap, constraint, argument),
                    self.instances_for(cover, constraint, argument),
                )
            }
            _ => return self.subtract_halves(ty, overlap, cover),
        };
        match self.subtract(inner, overlap, cover) {
            Ok(Type::TOP) => Ok(Type::TOP),
            Ok(rest) => Ok(self.with_inner(ty, binder, rest)),
            Err(Stuck { part }) => Err(Stuck { part: self.with_inner(ty, binder, part) }),
        }
    }

    /// Whether the halves of a type, some of which are top-like, may have different fates.
    fn may_lose_some(&mut self, ty: Type, cover: Type) -> bool {
        let shape = self.shape(ty);
        (!self.index(cover).with_shape(shape).is_empty() || self.is_subtype(cover, ty))
            && self.split(ty).is_some()
    }

    /// A record, function or quantified type with another field, result or body at `binder`.
    pub(super) fn with_inner(&mut self, ty: Type, binder: Option<TypeVar>, inner: Type) -> Type {
        let inner = binder.map_or(inner, |var| self.bind(var, inner));
        self.with_distributed(ty, inner)
    }

    /// Whether D-ALL and S-ALL would give the variable the same constraint for each of the types.
    fn all_accept(&mut self, quantified: &[Type], constraint: Type) -> bool {
        quantified.iter().all(|&ty| match *self.kind(ty) {
            TypeKind::Forall { constraint: own, .. } => self.constraint_implies(constraint, own),
            _ => false,
        })
    }

    fn subtract_halves(&mut self, ty: Type, overlap: Type, cover: Type) -> Result<Type, Stuck> {
        let (left, right) = self.split(ty).ok_or(Stuck { part: ty })?;
        let left = self.subtract(left, overlap, cover)?;
        let right = self.subtract(right, overlap, cover)?;
        Ok(self.rejoin(ty, left, right))
    }
}
