//! Polymorphic functions, instantiated so that the variable stands inside the wanted type.

use cpc_front::types::{Shape, Type, TypeKind};

use super::Generator;

/// A quantified function type, and how to instantiate it to get a wanted result.
struct Abstraction {
    quantified: Type,
    argument: Type,
}

impl Generator<'_> {
    pub fn instantiation(&mut self, ty: Type, size: usize) -> Option<String> {
        let Abstraction { quantified, argument } = self.abstraction(ty)?;
        let mut own = self.types.instances_for(quantified, Type::BOT, argument);
        if !self.is_inhabited(own) {
            return None;
        }
        let mut text =
            format!("{} {}", self.expr(quantified, size * 2 / 3), self.type_argument(argument));
        for _ in 0..2 {
            let (param, result) = self.types.as_function(own)?;
            text += &format!(" {}", self.argument(param, size / 4));
            own = result;
        }
        Some(self.at(&format!("({text})"), own, ty))
    }

    /// `forall (X * C). P -> Q -> T'`, where `T'` is the type with `X` for a piece of it.
    fn abstraction(&mut self, ty: Type) -> Option<Abstraction> {
        let mut pieces = Vec::new();
        self.closed_pieces(ty, &mut pieces);
        let argument = if self.chance(75) { self.pick(&pieces) } else { self.ty(2) };
        let known = self.apart_from(argument, 1);
        pieces.retain(|&piece| {
            self.types.shape(piece) != Shape::Intersection
                && self.types.is_disjoint(piece, argument)
        });
        pieces.push(known);
        let constraints = [known, self.types.and(pieces)];
        constraints.into_iter().find_map(|constraint| {
            let (var, x) = self.type_var(constraint);
            let result = self.replaced(ty, argument, x);
            let orders = [[x, known], [known, x], [x, Type::TOP]];
            let first = self.pick(&orders);
            let first = self.types.and(first);
            let second = self.holder_of(first, x);
            let function = self.types.arrow(second, result);
            let function = self.types.arrow(first, function);
            let quantified = self.types.forall(var, function);
            self.is_inhabited(quantified).then_some(Abstraction { quantified, argument })
        })
    }

    /// A type that has the variable, under an intersection if it can, inside another form.
    fn holder_of(&mut self, merged: Type, x: Type) -> Type {
        let kind = match self.below(6) {
            0 => TypeKind::Array(merged),
            1 => TypeKind::Arrow(merged, x),
            2 => TypeKind::Arrow(x, merged),
            3 => TypeKind::Arrow(merged, self.base_type()),
            _ => {
                self.promised.extend([x, merged]);
                let holder = self.ty(2);
                self.promised.truncate(self.promised.len() - 2);
                return holder;
            }
        };
        self.types.intern(kind)
    }

    /// The type and those inside it, except inside quantified types.
    pub fn closed_pieces(&self, ty: Type, pieces: &mut Vec<Type>) {
        if self.types.loose_binders(ty) == 0 && !pieces.contains(&ty) {
            pieces.push(ty);
        }
        if self.types.shape(ty) != Shape::Forall {
            self.types.kind(ty).for_each_child(|child, _| self.closed_pieces(child, pieces));
        }
    }

    pub fn replaced(&mut self, ty: Type, piece: Type, by: Type) -> Type {
        if ty == piece {
            return by;
        }
        let kind = self.types.kind(ty).clone();
        let kind = kind.map_children(|child, _| self.replaced(child, piece, by));
        self.types.intern(kind)
    }
}
