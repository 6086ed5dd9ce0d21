//! The choice of a form for an expression, and the forms that can have any type.

use cpc_front::types::{Shape, Type, TypeKind};

use super::related::Relation::{Equivalent, Subtype, Supertype};
use super::{Edit, Generator, Mode, Node};

/// A way to make an expression of a type, which gives `None` if it does not suit the type.
type Form<'a> = fn(&mut Generator<'a>, Type, usize) -> Option<String>;

impl<'a> Generator<'a> {
    /// An expression of the type, in parentheses unless it is one word or has its own brackets.
    pub fn expr(&mut self, ty: Type, size: usize) -> String {
        let seed = self.draw();
        self.expr_from(seed, ty, size)
    }

    pub fn expr_from(&mut self, seed: u64, ty: Type, size: usize) -> String {
        match self.recipe.edits.get(&seed) {
            Some(Edit::Prune) => self.seeded(seed, |g| g.smallest(ty)),
            Some(&Edit::Replace(seed, size)) => self.expr_from(seed, ty, size),
            None => {
                self.nodes.push(Node { seed, depth: self.depth, expression: Some((ty, size)) });
                self.seeded(seed, |g| g.any_form(ty, size))
            }
        }
    }

    fn any_form(&mut self, ty: Type, size: usize) -> String {
        if self.mode == Mode::Pure && !self.types.is_top_like(ty) && self.below(500) == 0 {
            return self.failure(ty);
        }
        if size == 0 || self.types.is_top_like(ty) {
            let used = if self.chance(70) { self.use_scope(ty, 0) } else { None };
            return used.unwrap_or_else(|| self.smallest(ty));
        }
        if self.awaits_witness(ty) {
            return self.introduce(ty, size);
        }
        let large = |weight| if size >= 5 { weight } else { 0 };
        let ordered = |weight| if self.mode == Mode::Ordered { weight } else { 0 };
        let forms: [(usize, Form<'a>); _] = [
            (30, |g, ty, size| (!g.needs_witness(ty)).then(|| g.introduce(ty, size))),
            (26, Self::use_scope),
            (12, Self::cast),
            (2, Self::cast_through_overlap),
            (7, Self::binding_form),
            (5, Self::conditional),
            (4, Self::application),
            (4, Self::parallel_application),
            (3, Self::projection),
            (2, Self::opening),
            (3, Self::union_switch),
            (2, Self::unfolding),
            (6, Self::deep_fold),
            (3, Self::through_interface),
            (5, Self::matching),
            (5, Self::plain_data),
            (3, Self::tuple),
            (1, Self::early_exit),
            (3, Self::persistent_container),
            (ordered(10), Self::mutable_container),
            (4, Self::dead_failure),
            (3, Self::doomed_accumulator),
            (8, Self::instantiation),
            (7, Self::difference),
            (2, Self::named_call),
            (large(8), Self::recursion),
            (large(6), Self::higher_order),
            (4, Self::round_trips),
            (large(4), Self::shared_growth),
            (large(6), Self::object),
            (large(2), Self::local_family),
            (ordered(30), Self::effect),
            (ordered(large(8)), Self::imperative_binding),
        ];
        let made = (0..3).find_map(|_| self.weighted(&forms)(self, ty, size - 1));
        made.unwrap_or_else(|| self.smallest(ty))
    }

    /// Whether only something in scope can give a value: a variable, or a knot being tied.
    fn needs_witness(&self, ty: Type) -> bool {
        self.types.shape(ty) == Shape::Var || self.scope.iter().any(|b| b.is_knot && b.ty == ty)
    }

    /// Whether the type has a variable whose value comes only with a parameter inside the type.
    fn awaits_witness(&mut self, ty: Type) -> bool {
        let available = self.available_vars();
        self.types.free_vars(ty).into_iter().any(|var| !available.contains(&self.types.var(var)))
    }

    pub fn smallest(&mut self, ty: Type) -> String {
        if self.needs_witness(ty) {
            for binding in self.ranked(&self.scope.clone()) {
                if self.types.is_subtype(binding.ty, ty) {
                    return self.at(&binding.text, binding.ty, ty);
                }
            }
        }
        self.introduce(ty, 0)
    }

    /// An expression under new bindings, which more often than not uses the last of them.
    pub fn body(&mut self, bound: &[(&str, Type)], ty: Type, size: usize) -> String {
        self.with(bound, |g| {
            let &(name, own) = bound.last().expect("something is bound");
            let is_used = g.chance(60) && g.reaches(own, ty, 3, size > 0);
            let used = is_used.then(|| g.node(|g| g.eliminate(name, own, ty, 3, size / 2)));
            match (used.flatten(), ty) {
                (Some(used), Type::INT) => format!("({used} + {})", g.expr(ty, size / 2)),
                (Some(used), Type::STRING) => format!("({used} ++ {})", g.expr(ty, size / 2)),
                (Some(used), _) if size < 3 => used,
                (Some(used), _) => {
                    let (condition, other) = (g.expr(Type::BOOL, 1), g.expr(ty, size / 2));
                    format!("(if {condition} then {used} else {other})")
                }
                (None, _) => g.expr(ty, size),
            }
        })
    }

    /// An expression for a place that casts it to the type.
    pub fn argument(&mut self, ty: Type, size: usize) -> String {
        let own = if size > 0 && self.chance(35) { self.related(ty, Subtype) } else { ty };
        self.expr(own, size)
    }

    fn cast(&mut self, ty: Type, size: usize) -> Option<String> {
        let relation = self.pick(&[Subtype, Subtype, Equivalent]);
        let own = self.related(ty, relation);
        let text = self.expr(own, size);
        // A variable, unlike a literal, takes nothing from the type that is expected of it.
        let name = self.name("c");
        Some(match self.chance(50) {
            true => format!("(let {name} = {text} in {})", self.annotated(&name, ty)),
            false => self.annotated(&text, ty),
        })
    }

    /// Passes through an intersection whose operands are not disjoint.
    fn cast_through_overlap(&mut self, ty: Type, size: usize) -> Option<String> {
        let mut operands = [self.related(ty, Equivalent), self.related(ty, Supertype)];
        self.shuffle(&mut operands);
        let both = self.types.and(operands);
        if self.types.has_union(both) {
            return None;
        }
        let (name, text) = (self.name("c"), self.expr(ty, size));
        Some(format!(
            "(let {name} = {text} in {})",
            self.annotated(&self.annotated(&name, both), ty)
        ))
    }

    fn binding_form(&mut self, ty: Type, size: usize) -> Option<String> {
        let (name, own) = (self.name("y"), self.ty(2));
        let value = self.expr(own, size / 2);
        Some(format!("(let {name} = {value} in {})", self.body(&[(&name, own)], ty, size / 2)))
    }

    fn conditional(&mut self, ty: Type, size: usize) -> Option<String> {
        let condition = self.expr(Type::BOOL, size / 3 + 1);
        let (yes, no) = (self.expr(ty, size / 3), self.expr(ty, size / 3));
        Some(format!("(if {condition} then {yes} else {no})"))
    }

    fn application(&mut self, ty: Type, size: usize) -> Option<String> {
        let params: Vec<Type> = (0..1 + self.below(3)).map(|_| self.ty(1)).collect();
        let function = params.iter().rev().fold(ty, |result, &p| self.types.arrow(p, result));
        let mut text = self.expr(function, size / 2);
        for &param in &params {
            text += &format!(" {}", self.argument(param, size / 2 / params.len()));
        }
        Some(format!("({text})"))
    }

    /// Applies a merge of functions, each of which gives a half of the type.
    fn parallel_application(&mut self, ty: Type, size: usize) -> Option<String> {
        let (left, right) = self.types.split(ty)?;
        let argument = self.ty(1);
        let functions = [left, right].map(|result| {
            let param = self.related(argument, Supertype);
            self.types.arrow(param, result)
        });
        let merged = self.types.and(functions);
        let text = format!("{} {}", self.expr(merged, size * 2 / 3), self.expr(argument, size / 3));
        Some(self.annotated(&text, ty))
    }

    fn projection(&mut self, ty: Type, size: usize) -> Option<String> {
        let label = self.label();
        let field = self.types.record(label, ty);
        let record = self.related(field, Subtype);
        let own = self.types.field(record, label).filter(|&own| self.types.is_subtype(own, ty))?;
        let text = format!("{}.{label}", self.expr(record, size));
        Some(self.at(&text, own, ty))
    }

    fn opening(&mut self, ty: Type, size: usize) -> Option<String> {
        let names = [self.name("w"), self.name("w")];
        let bound = [0, 1].map(|at| (names[at].as_str(), self.ty(1)));
        let fields = bound.map(|(name, own)| self.types.record(cpc_front::Name::new(name), own));
        let record = self.types.and(fields);
        let subject = self.expr(record, size / 2);
        Some(format!("(open {subject} in {})", self.body(&bound, ty, size / 2)))
    }

    fn union_switch(&mut self, ty: Type, size: usize) -> Option<String> {
        let mut union = self.solid_type(1);
        for _ in 0..1 + self.below(2) {
            let mut sides = [union, self.apart_from(union, 1)];
            self.shuffle(&mut sides);
            union = self.types.intern(TypeKind::Or(sides[0], sides[1]));
        }
        if !self.is_inhabited(union) {
            return None;
        }
        let subject = self.expr(union, size / 3);
        Some(self.switch(&subject, union, |g, name, own| g.body(&[(name, own)], ty, size / 3)))
    }

    fn unfolding(&mut self, ty: Type, size: usize) -> Option<String> {
        let (name, own) = (self.name("y"), self.recursive_type(1));
        if !self.is_inhabited(own) {
            return None;
        }
        let value = self.cast(own, size / 2)?;
        Some(format!("(let {name} = {value} in {})", self.body(&[(&name, own)], ty, size / 2)))
    }

    /// A function with named parameters, some of them optional, and a call that omits some.
    fn named_call(&mut self, ty: Type, size: usize) -> Option<String> {
        let names = [self.name("p"), self.name("p"), self.name("p")];
        let (mut bound, mut params, mut given) = (Vec::new(), Vec::new(), Vec::new());
        for (at, name) in names.iter().enumerate() {
            let own = self.solid_type(1);
            let is_optional = at > 0 && self.types.is_disjoint(own, Type::UNIT);
            params.push(if is_optional {
                let default = self.with(&bound, |g| g.delayed(|g| g.expr(own, 1)));
                format!("{name} = {}", self.annotated(&default, own))
            } else {
                format!("{name}: {}", self.show(own))
            });
            if !is_optional || self.chance(50) {
                given.push(format!("{name} = {}", self.expr(own, size / 6)));
            }
            bound.push((name.as_str(), own));
        }
        self.shuffle(&mut given);
        let (function, body) = (self.name("f"), self.delayed(|g| g.body(&bound, ty, size / 2)));
        let (params, given) = (params.join("; "), given.join("; "));
        Some(format!("(let {function} {{ {params} }} = {body} in {function} {{ {given} }})"))
    }
}
