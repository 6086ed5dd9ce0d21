//! Folds and unfolds that the checker puts in, and operations on labels that see through them.

use cpc_front::types::{Shape, Type, TypeKind};

use super::Generator;

impl Generator<'_> {
    /// `fix X. ty`, as an interface that does not mention itself is.
    pub fn interface_around(&mut self, ty: Type) -> Type {
        let (var, _) = self.type_var(Type::TOP);
        self.types.rec(var, ty)
    }

    /// A value whose type is the wanted one with some places folded or unfolded.
    pub fn deep_fold(&mut self, ty: Type, size: usize) -> Option<String> {
        let own = self.refolded(ty, 4);
        if own == ty || !self.is_inhabited(own) {
            return None;
        }
        let (name, value) = (self.name("c"), self.expr(own, size));
        Some(format!("(let {name} = {value} in {})", self.annotated(&name, ty)))
    }

    /// Changes at most one part of each intersection, and only one whose shape no other has, so
    /// that no two unfoldings overlap and no part is taken from a neighbour.
    pub fn refolded(&mut self, ty: Type, depth: usize) -> Type {
        if depth == 0 || self.types.is_top_like(ty) {
            return ty;
        }
        let inner = depth - 1;
        let kind = match self.types.kind(ty).clone() {
            TypeKind::Rec(_) if self.chance(80) => return self.types.unfold(ty).unwrap_or(ty),
            TypeKind::Record(..) | TypeKind::And(_) if self.is_record(ty) && self.chance(40) => {
                return self.interface_around(ty);
            }
            TypeKind::Record(label, field) => TypeKind::Record(label, self.refolded(field, inner)),
            TypeKind::Array(element) => TypeKind::Array(self.refolded(element, inner)),
            TypeKind::Arrow(param, result) => {
                TypeKind::Arrow(self.refolded(param, inner), self.refolded(result, inner))
            }
            TypeKind::Or(left, right) if self.chance(50) => {
                TypeKind::Or(self.refolded_inside(left, inner), right)
            }
            TypeKind::Or(left, right) => TypeKind::Or(left, self.refolded_inside(right, inner)),
            TypeKind::And(_) => return self.refolded_inside(ty, inner),
            TypeKind::Forall { constraint, body } => {
                let (var, x) = self.type_var(constraint);
                let body = self.types.instantiate(body, x);
                let body = self.refolded(body, inner);
                return self.types.forall(var, body);
            }
            kind => kind,
        };
        self.types.intern(kind)
    }

    /// The same, but the parts keep their shapes.
    fn refolded_inside(&mut self, ty: Type, depth: usize) -> Type {
        let (index, mut parts) = (self.types.index(ty), self.types.parts(ty).to_vec());
        if parts.is_empty() {
            return ty;
        }
        let at = self.below(parts.len());
        let (shape, changed) = (self.types.shape(parts[at]), self.refolded(parts[at], depth));
        if index.with_shape(shape).len() > 1 || self.types.shape(changed) != shape {
            return ty;
        }
        parts[at] = changed;
        self.types.and(parts)
    }

    fn is_record(&mut self, ty: Type) -> bool {
        let parts = self.types.parts(ty);
        parts.iter().all(|&part| matches!(self.types.shape(part), Shape::Record(_)))
    }

    /// Replaces a field that lies inside an interface.
    pub fn through_interface(&mut self, ty: Type, size: usize) -> Option<String> {
        let (interface, fields) = match self.types.unfold(ty) {
            Some(unfolding) => (ty, unfolding),
            None => (self.interface_around(ty), ty),
        };
        let (label, _) = self.some_field(fields)?;
        let field = self.types.field(fields, label)?;
        let replaced = self.types.record(label, field);
        if !self.is_record(fields) || self.types.difference(fields, replaced).is_err() {
            return None;
        }
        let (old, new) = (self.expr(interface, size / 2), self.expr(field, size / 2));
        let text = match self.below(4) {
            0 => format!("{{ {old} with {label} = {new} }}"),
            1 => format!("{old} ,+ {{ {label} = {new} }}"),
            2 => format!("{{ {label} = {new} }} +, {old}"),
            _ => format!("{old} \\ {label} , {{ {label} = {new} }}"),
        };
        let name = self.name("c");
        Some(format!("(let {name} = {text} in {})", self.annotated(&name, ty)))
    }
}
