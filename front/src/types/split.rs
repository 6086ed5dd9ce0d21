//! Splittable types, which behave as intersections because of distributivity, and their inverse.

use super::{Type, TypeKind, Types};

impl Types {
    /// Two types whose intersection is equivalent to this one, or `None` if it is ordinary.
    pub fn split(&mut self, ty: Type) -> Option<(Type, Type)> {
        match self.kind(ty).clone() {
            // SP-AND
            TypeKind::And(operands) => {
                let (left, right) = operands.split_at(operands.len() / 2);
                Some((self.and(left.iter().copied()), self.and(right.iter().copied())))
            }
            // SP-ARROW, SP-RCD, SP-ALL
            _ => {
                let (left, right) = self.split(self.distributed(ty)?)?;
                Some((self.with_distributed(ty, left), self.with_distributed(ty, right)))
            }
        }
    }

    /// Merges what is left of the two halves of `original` in its shape. `Top` is nothing left.
    pub(super) fn rejoin(&mut self, original: Type, left: Type, right: Type) -> Type {
        match [original, left, right].map(|ty| self.distributed(ty)) {
            [Some(inner), Some(left), Some(right)] => {
                let joined = self.rejoin(inner, left, right);
                self.with_distributed(original, joined)
            }
            _ => self.and([left, right]),
        }
    }

    /// The one quantified type that an intersection of them amounts to, for an argument that suits
    /// them all. Any other type is left as it is.
    pub fn as_one_forall(&mut self, ty: Type) -> Type {
        let parts = self.parts(ty);
        let halves = |&part: &Type| match *self.kind(part) {
            TypeKind::Forall { constraint, body } => Some((constraint, body)),
            _ => None,
        };
        let Some((constraints, bodies)): Option<(Vec<_>, Vec<_>)> =
            parts.iter().map(halves).collect()
        else {
            return ty;
        };
        let (constraint, body) = (self.and(constraints), self.and(bodies));
        self.intern(TypeKind::Forall { constraint, body })
    }

    /// The child over whose intersections the type distributes.
    fn distributed(&self, ty: Type) -> Option<Type> {
        match *self.kind(ty) {
            TypeKind::Arrow(_, inner)
            | TypeKind::Trait(_, inner)
            | TypeKind::Record(_, inner)
            | TypeKind::Forall { body: inner, .. } => Some(inner),
            _ => None,
        }
    }

    /// The type with that child replaced.
    pub(super) fn with_distributed(&mut self, ty: Type, inner: Type) -> Type {
        let result = self.intern(match *self.kind(ty) {
            TypeKind::Arrow(param, _) => TypeKind::Arrow(param, inner),
            TypeKind::Trait(input, _) => TypeKind::Trait(input, inner),
            TypeKind::Record(label, _) => TypeKind::Record(label, inner),
            TypeKind::Forall { constraint, .. } => TypeKind::Forall { constraint, body: inner },
            _ => return inner,
        });
        self.name_binder(result, self.binder_name(ty));
        result
    }
}
