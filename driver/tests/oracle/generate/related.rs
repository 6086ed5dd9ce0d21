//! Subtypes and supertypes of a type: reordered, regrouped, distributed, with more or fewer parts.

use cpc_front::types::{Shape, Type, TypeKind};

use super::Generator;

#[derive(Clone, Copy, PartialEq)]
pub enum Relation {
    Subtype,
    Equivalent,
    Supertype,
}

use Relation::{Equivalent, Subtype, Supertype};

impl Generator<'_> {
    /// A type with values that is so related to the given one, which it may be.
    pub fn related(&mut self, ty: Type, relation: Relation) -> Type {
        let made = self.node(|g| {
            let other = g.vary(ty, relation);
            let holds = (relation == Supertype || g.types.keeps_alternatives(other, ty))
                && (relation == Subtype || g.types.keeps_alternatives(ty, other));
            (holds && g.is_inhabited(other)).then_some(other)
        });
        made.flatten().unwrap_or(ty)
    }

    fn vary(&mut self, ty: Type, relation: Relation) -> Type {
        let varied = self.vary_inside(ty, relation);
        if relation != Subtype || !self.chance(30) {
            return varied;
        }
        let mut operands = [varied, self.apart_from(varied, 1)];
        self.shuffle(&mut operands);
        self.types.and(operands)
    }

    fn vary_inside(&mut self, ty: Type, relation: Relation) -> Type {
        if self.types.shape(ty) != Shape::Intersection
            && self.chance(40)
            && let Some((left, right)) = self.types.split(ty)
        {
            let halves = self.types.and([left, right]);
            return self.vary_intersection(halves, relation);
        }
        let opposite = match relation {
            Subtype => Supertype,
            Equivalent => Equivalent,
            Supertype => Subtype,
        };
        let kind = match self.types.kind(ty).clone() {
            TypeKind::And(_) => return self.vary_intersection(ty, relation),
            TypeKind::Record(label, field) => {
                TypeKind::Record(label, self.related(field, relation))
            }
            TypeKind::Array(element) => TypeKind::Array(self.related(element, relation)),
            TypeKind::Arrow(param, result) => {
                TypeKind::Arrow(self.related(param, opposite), self.related(result, relation))
            }
            TypeKind::Or(left, right) => {
                let mut sides = [self.related(left, relation), self.related(right, relation)];
                self.shuffle(&mut sides);
                match relation {
                    Subtype if self.chance(40) => return sides[0],
                    Subtype if self.chance(15) => return self.types.and(sides),
                    _ => TypeKind::Or(sides[0], sides[1]),
                }
            }
            TypeKind::Forall { constraint, body } => {
                let constraint = match self.chance(30) {
                    true => self.related(constraint, opposite),
                    false => constraint,
                };
                let (var, x) = self.type_var(constraint);
                let body = self.types.instantiate(body, x);
                let body = self.related(body, relation);
                return self.types.forall(var, body);
            }
            TypeKind::Rec(body) => {
                // The variable is disjoint from the base types that stand beside it.
                let bases = self.types.and([Type::INT, Type::BOOL, Type::STRING, Type::DOUBLE]);
                let (var, own) = self.type_var(bases);
                let body = self.types.instantiate(body, own);
                let relation = self.pick(&[relation, Equivalent]);
                let body = self.vary_inside(body, relation);
                return self.types.rec(var, body);
            }
            kind => kind,
        };
        self.types.intern(kind)
    }

    fn vary_intersection(&mut self, ty: Type, relation: Relation) -> Type {
        let mut parts = self.types.parts(ty).to_vec();
        self.shuffle(&mut parts);
        if relation == Supertype && parts.len() > 1 && self.chance(50) {
            // A parameter must keep the variable that the result may need.
            let last = parts.pop().filter(|&last| self.types.shape(last) == Shape::Var);
            parts.extend(last);
        }
        let mut operands: Vec<Type> = Vec::new();
        for part in parts {
            let part = if self.chance(60) { self.related(part, relation) } else { part };
            let joined = (0..operands.len())
                .find_map(|at| self.joined(operands[at], part).map(|both| (at, both)));
            match joined {
                Some((at, both)) if self.chance(60) => operands[at] = both,
                _ => operands.push(part),
            }
        }
        if operands.len() > 2 && self.chance(40) {
            let group = operands.split_off(operands.len() - 2);
            let at = self.below(operands.len() + 1);
            operands.insert(at, self.types.and(group));
        }
        self.types.and(operands)
    }

    /// The one record or function that two others are the halves of.
    fn joined(&mut self, a: Type, b: Type) -> Option<Type> {
        match (self.types.kind(a).clone(), self.types.kind(b).clone()) {
            (TypeKind::Record(l, a), TypeKind::Record(m, b)) if l == m => {
                let field = self.types.and([a, b]);
                Some(self.types.record(l, field))
            }
            (TypeKind::Arrow(p, a), TypeKind::Arrow(q, b)) if p == q => {
                let result = self.types.and([a, b]);
                Some(self.types.arrow(p, result))
            }
            _ => None,
        }
    }
}
