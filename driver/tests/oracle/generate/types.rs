//! Random types that have values: their intersections and unions have disjoint operands, and a
//! type variable occurs only where a parameter supplies a value of it.

use std::collections::HashSet;

use cpc_front::Name;
use cpc_front::types::{Shape, Type, TypeKind};

use super::Generator;

/// Few, so that they often meet. Their order by text is not their order of first use.
const LABELS: [&str; 6] = ["d", "b", "e", "a", "ab", "c"];

impl Generator<'_> {
    pub fn label(&mut self) -> Name {
        Name::new(self.pick(&LABELS))
    }

    pub fn base_type(&mut self) -> Type {
        let bases = [(8, Type::INT), (3, Type::BOOL), (3, Type::STRING), (2, Type::DOUBLE)];
        self.weighted(&bases)
    }

    pub fn ty(&mut self, depth: usize) -> Type {
        let made = self.node(|g| {
            let ty = g.any_type(depth.min(g.scale + 1));
            if g.is_inhabited(ty) && g.fits(ty) { ty } else { g.base_type() }
        });
        made.unwrap_or(Type::INT)
    }

    /// Every value of a type is at least as long as the type, so large types make huge programs.
    fn fits(&self, ty: Type) -> bool {
        let mut pending = vec![ty];
        for _ in 0..6 + 8 * self.scale {
            let Some(next) = pending.pop() else { return true };
            self.types.kind(next).for_each_child(|child, _| pending.push(child));
        }
        false
    }

    /// A type that is not top-like.
    pub fn solid_type(&mut self, depth: usize) -> Type {
        let ty = self.ty(depth);
        if self.types.is_top_like(ty) { Type::INT } else { ty }
    }

    /// A solid type that is disjoint from the given one, or else `Top`.
    pub fn apart_from(&mut self, other: Type, depth: usize) -> Type {
        let made = self.node(|g| {
            (0..4).find_map(|_| {
                let ty = g.solid_type(depth);
                let both = g.types.and([other, ty]);
                g.is_inhabited(both).then_some(ty)
            })
        });
        made.flatten().unwrap_or(Type::TOP)
    }

    fn any_type(&mut self, depth: usize) -> Type {
        let vars = self.available_vars();
        if !vars.is_empty() && self.chance(if depth == 0 { 45 } else { 15 }) {
            return self.pick(&vars);
        }
        if depth == 0 {
            let base = self.base_type();
            return self.weighted(&[(30, base), (1, Type::UNIT), (1, Type::TOP)]);
        }
        let inner = depth - 1;
        match self.below(100) {
            0..12 => self.any_type(0),
            12..18 if !self.aliases.is_empty() => self.pick(&self.aliases.clone()),
            12..30 => self.record_type(inner),
            30..44 => {
                let (param, result) = (self.ty(inner), self.ty(inner));
                self.types.arrow(param, result)
            }
            44..72 => self.intersection(depth),
            72..80 => {
                let left = self.solid_type(inner);
                let mut sides = [left, self.apart_from(left, inner)];
                if self.chance(20) {
                    sides[1] = self.top_like_type();
                    self.shuffle(&mut sides);
                }
                self.types.intern(TypeKind::Or(sides[0], sides[1]))
            }
            80..86 => {
                let element = self.ty(inner);
                self.types.intern(TypeKind::Array(element))
            }
            86..93 => self.quantified_type(inner),
            _ => self.recursive_type(inner),
        }
    }

    /// A type that says nothing, but has a shape.
    pub fn top_like_type(&mut self) -> Type {
        let (label, function) = (self.label(), self.types.arrow(Type::INT, Type::TOP));
        let all =
            [function, self.types.record(label, Type::TOP), self.types.record(label, function)];
        self.pick(&all)
    }

    fn record_type(&mut self, depth: usize) -> Type {
        let (label, field) = (self.label(), self.ty(depth));
        self.types.record(label, field)
    }

    fn intersection(&mut self, depth: usize) -> Type {
        let only_fields = self.chance(40);
        let mut operands = Vec::new();
        for _ in 0..2 + self.below(self.scale + 1) {
            let operand = self.node(|g| match only_fields {
                true => g.record_type(depth - 1),
                false => g.ty(depth - 1),
            });
            let others = self.types.and(operands.clone());
            operands.extend(operand.filter(|&operand| self.types.is_disjoint(others, operand)));
        }
        self.types.and(operands)
    }

    /// `forall (X * K). X & K -> R`, or with a parameter or a constraint that is looser.
    fn quantified_type(&mut self, depth: usize) -> Type {
        let known = if self.chance(75) { self.solid_type(depth.min(1)) } else { Type::TOP };
        let more = if self.chance(50) { self.solid_type(1) } else { Type::TOP };
        let constraint = if self.chance(5) { Type::BOT } else { self.types.and([known, more]) };
        let (var, x) = self.type_var(constraint);
        let orders = [[x, known], [known, x], [x, Type::TOP]];
        let param = self.pick(&orders);
        let param = self.types.and(param);
        self.promised.push(x);
        let free = self.ty(depth.max(1));
        self.promised.pop();
        let results = [[free, Type::TOP], [free, x], [x, more], [more, param]];
        let result = self.pick(&results);
        let result = self.types.and(result);
        let function = self.types.arrow(param, result);
        self.types.forall(var, function)
    }

    /// A stream, an object with methods that give or take itself, or a list.
    pub fn recursive_type(&mut self, depth: usize) -> Type {
        let (var, own) = self.type_var(Type::TOP);
        let data = if self.chance(50) { self.intersection(1) } else { self.record_type(depth) };
        let base = self.base_type();
        let next = match self.below(6) {
            0 => self.types.arrow(Type::INT, own),
            1 => self.types.and([own, base]),
            _ => own,
        };
        let label = self.pick(&["next", "after"]);
        let mut parts = vec![data, self.types.record(Name::new(label), next)];
        if self.chance(20) {
            let method = self.types.arrow(own, base);
            parts.push(self.types.record(Name::new("meet"), method));
        }
        self.shuffle(&mut parts);
        let mut body = self.types.and(parts);
        if self.chance(25) {
            // Anything that fitted the end, in a merge beside the list, would be folded too.
            let label = Name::new(&self.name("end"));
            let end = self.types.record(label, Type::UNIT);
            body = self.types.intern(TypeKind::Or(end, body));
        }
        self.types.rec(var, body)
    }

    pub fn available_vars(&mut self) -> Vec<Type> {
        let mut vars = self.promised.clone();
        for at in 0..self.scope.len() {
            if self.types.has_vars(self.scope[at].ty) {
                vars.extend(self.types.index(self.scope[at].ty).with_shape(Shape::Var));
            }
        }
        vars
    }

    /// Whether merges can build a value of the type, and a cast to a union in it has one choice.
    pub fn is_inhabited(&mut self, ty: Type) -> bool {
        let mut seen = HashSet::new();
        let mut pending = vec![ty];
        while let Some(next) = pending.pop() {
            match self.types.kind(next).clone() {
                _ if !seen.insert(next) => {}
                TypeKind::And(operands) if !self.types.all_disjoint(&operands) => return false,
                TypeKind::Or(a, b) if !self.are_alternatives(a, b) => return false,
                TypeKind::Rec(_) => pending.extend(self.types.unfold(next)),
                TypeKind::Forall { constraint, body } => {
                    let (_, x) = self.type_var(constraint);
                    pending.push(self.types.instantiate(body, x));
                }
                kind => kind.for_each_child(|child, _| pending.push(child)),
            }
        }
        true
    }

    fn are_alternatives(&mut self, a: Type, b: Type) -> bool {
        let (ours, theirs) = (self.types.alternatives(a), self.types.alternatives(b));
        let mut pairs = ours.iter().flat_map(|&a| theirs.iter().map(move |&b| (a, b)));
        self.types.is_disjoint(a, b)
            && pairs.all(|(a, b)| self.is_told_from(a, b) && self.is_told_from(b, a))
    }

    /// A top-like alternative is told from another by its shape alone.
    fn is_told_from(&mut self, ty: Type, other: Type) -> bool {
        let (parts, others) = (self.types.parts(ty), self.types.index(other));
        let is_own = |&part: &Type| others.with_shape(self.types.shape(part)).is_empty();
        let has_own_shape = !parts.is_empty()
            && parts.iter().all(is_own)
            && !self.types.has_vars(ty)
            && [Shape::Var, Shape::Union].iter().all(|&open| others.with_shape(open).is_empty());
        has_own_shape || !self.types.is_top_like(ty)
    }
}
