//! Top-like and bottom-like types: those that are equivalent to `Top` and to `Bot`.

use super::store::Role;
use super::{Component, Shape, Type, TypeKind, Types};

impl Types {
    /// [`Type::ERROR`] is not top-like, so that it is never dropped from a type.
    pub fn is_top_like(&mut self, ty: Type) -> bool {
        if let Shape::Base(base) = self.shape(ty) {
            // TL-TOP
            return base == Type::TOP;
        }
        if let Some(known) = self.facts(ty).top_like {
            return known;
        }
        let answer = match self.kind(ty).clone() {
            // TL-AND
            TypeKind::And(operands) => operands.iter().all(|&operand| self.is_top_like(operand)),
            // TL-ARROW
            TypeKind::Arrow(_, result) | TypeKind::Trait(_, result) => self.is_top_like(result),
            // TL-RCD
            TypeKind::Record(label, field) => {
                self.is_top_like(field) && Component::of_label(label).is_none()
            }
            // TL-ALL
            TypeKind::Forall { constraint, .. } => self.has_top_like_body(ty, constraint),
            // TOP-REC
            TypeKind::Rec(_) => self.has_top_like_body(ty, Type::TOP),
            // TL-VAR
            TypeKind::Var(var) => self.is_bottom_like(self.constraint(var)),
            _ => false,
        };
        self.facts(ty).top_like = Some(answer);
        answer
    }

    fn has_top_like_body(&mut self, binder: Type, constraint: Type) -> bool {
        let var = self.scratch_var(Role::Quantified, constraint, &[binder]);
        let body = self.open(binder, var);
        self.is_top_like(body)
    }

    pub fn is_bottom_like(&mut self, ty: Type) -> bool {
        !self.has_error(ty) && self.is_subtype(ty, Type::BOT)
    }
}
