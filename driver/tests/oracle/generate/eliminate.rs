//! Expressions that take a value apart, to reach a wanted type or to show all that it holds.

use cpc_front::types::{Shape, Type, TypeKind};

use super::Generator;

/// How many projections, applications and unfoldings one use of a variable makes at most.
const DEEPEST_USE: usize = 4;

impl Generator<'_> {
    /// A use of something in scope that has the wanted type.
    pub fn use_scope(&mut self, goal: Type, size: usize) -> Option<String> {
        let depth = if size == 0 { 2 } else { DEEPEST_USE };
        for binding in self.ranked(&self.scope.clone()).into_iter().take(8) {
            if !binding.is_knot && self.reaches(binding.ty, goal, depth, size > 0) {
                return Some(self.eliminate(&binding.text, binding.ty, goal, depth, size));
            }
        }
        None
    }

    /// Whether a value of the type leads to the goal. Without `calls`, it must need no argument.
    pub fn reaches(&mut self, ty: Type, goal: Type, depth: usize, calls: bool) -> bool {
        self.types.is_subtype(ty, goal)
            || self.types.parts(ty).iter().any(|&part| self.part_reaches(part, goal, depth, calls))
    }

    fn part_reaches(&mut self, part: Type, goal: Type, depth: usize, calls: bool) -> bool {
        let inner = match *self.types.kind(part) {
            _ if depth == 0 => return false,
            TypeKind::Record(_, field) => field,
            TypeKind::Rec(_) => self.types.unfold(part).expect("a recursive type"),
            _ if !calls => return false,
            TypeKind::Int | TypeKind::Bool | TypeKind::String | TypeKind::Double => {
                return goal == Type::INT || goal == Type::STRING;
            }
            TypeKind::Arrow(_, inner) | TypeKind::Array(inner) => inner,
            TypeKind::Forall { body, .. } => self.types.instantiate(body, Type::TOP),
            TypeKind::Or(..) => return true,
            _ => return false,
        };
        self.reaches(inner, goal, depth - 1, calls)
    }

    /// Takes apart a value whose type [`Self::reaches`] the goal.
    pub fn eliminate(
        &mut self,
        text: &str,
        ty: Type,
        goal: Type,
        depth: usize,
        size: usize,
    ) -> String {
        let mut parts = self.types.parts(ty).to_vec();
        parts.retain(|&part| self.part_reaches(part, goal, depth, size > 0));
        if self.types.is_subtype(ty, goal) && (parts.is_empty() || self.chance(75)) {
            return self.at(text, ty, goal);
        }
        if parts.is_empty() {
            return self.smallest(goal);
        }
        let part = self.pick(&parts);
        let whole = self.at(text, ty, part);
        let share = size / 2;
        let (text, ty) = match *self.types.kind(part) {
            TypeKind::Int | TypeKind::Bool | TypeKind::String | TypeKind::Double => {
                return match (goal, part) {
                    (Type::STRING, _) => format!("(toString {whole})"),
                    (_, Type::INT) => whole,
                    (_, Type::BOOL) => format!("(if {whole} then 17 else 29)"),
                    (_, Type::STRING) => format!("(if {whole} < \"c\" then 31 else 43)"),
                    _ => format!("(if {whole} < 0.75 then 53 else 67)"),
                };
            }
            TypeKind::Or(..) => {
                return self
                    .switch(&whole, part, |g, name, own| g.body(&[(name, own)], goal, size / 3));
            }
            TypeKind::Array(element) => {
                let otherwise = self.expr(goal, 0);
                let found =
                    |g: &mut Self, own: &str| g.eliminate(own, element, goal, depth - 1, size);
                return self.some_element(&whole, &otherwise, found);
            }
            _ => self.step_into(text, ty, part, share),
        };
        self.eliminate(&text, ty, goal, depth - 1, size)
    }

    /// Projects, applies, instantiates or unfolds one part of a value, or all that are like it.
    fn step_into(&mut self, text: &str, ty: Type, part: Type, size: usize) -> (String, Type) {
        let whole = self.at(text, ty, part);
        match *self.types.kind(part) {
            TypeKind::Record(label, _) => {
                (format!("{text}.{label}"), self.types.field(ty, label).expect("a field"))
            }
            TypeKind::Arrow(param, result) => {
                let argument = self.argument(param, size);
                (format!("({whole} {argument})"), result)
            }
            TypeKind::Forall { constraint, body } => {
                let mut argument = self.apart_from(constraint, 2);
                if argument == Type::TOP || self.chance(5) {
                    let top_like = [Type::TOP, self.top_like_type(), self.top_like_type()];
                    argument = self.pick(&top_like);
                }
                let mut instance = self.types.instantiate(body, argument);
                if !self.is_inhabited(instance) {
                    (argument, instance) = (Type::TOP, self.types.instantiate(body, Type::TOP));
                }
                (format!("({whole} {})", self.type_argument(argument)), instance)
            }
            _ => {
                let unfolding = self.types.unfold(part).expect("a recursive type");
                (format!("(unfold @{} {text})", self.show_atom(part)), unfolding)
            }
        }
    }

    pub fn switch(
        &mut self,
        subject: &str,
        ty: Type,
        mut case: impl FnMut(&mut Self, &str, Type) -> String,
    ) -> String {
        let name = self.name("s");
        let mut alternatives = self.types.distinct_alternatives(ty);
        self.shuffle(&mut alternatives);
        let mut text = format!("(switch {subject} as {name}");
        for alternative in alternatives {
            text +=
                &format!(" case {} => {}", self.show(alternative), case(self, &name, alternative));
        }
        text + ")"
    }

    fn some_element(
        &mut self,
        array: &str,
        otherwise: &str,
        found: impl FnOnce(&mut Self, &str) -> String,
    ) -> String {
        let (name, index) = (self.name("v"), self.below(6));
        let found = found(self, &format!("({name} !! ({index} % #{name}))"));
        format!("(let {name} = {array} in if #{name} == 0 then {otherwise} else {found})")
    }

    /// A `String` that shows a value, calling its functions and unfolding it `depth` times.
    pub fn observe(&mut self, text: &str, ty: Type, depth: usize) -> String {
        if !self.types.has_vars(ty) && (depth == 0 || self.is_data(ty)) {
            return format!("(toString {text})");
        }
        let parts = self.types.parts(ty);
        let name = if parts.len() > 1 { self.name("o") } else { text.to_owned() };
        let mut shown = Vec::new();
        for &part in parts.iter() {
            shown.extend(self.node(|g| g.observe_part(&name, ty, part, depth)).flatten());
        }
        match shown.len() {
            0 => "\"_\"".to_owned(),
            _ if parts.len() == 1 => shown.concat(),
            _ => format!("(let {name} = {text} in {})", shown.join(" ++ \" \" ++ ")),
        }
    }

    fn observe_part(&mut self, text: &str, ty: Type, part: Type, depth: usize) -> Option<String> {
        let whole = self.at(text, ty, part);
        let shape = self.types.shape(part);
        Some(match *self.types.kind(part) {
            _ if self.is_data(part) => format!("(toString {whole})"),
            _ if depth == 0 || shape == Shape::Var => return None,
            TypeKind::Or(..) => {
                self.switch(&whole, part, |g, name, own| g.observe(name, own, depth))
            }
            TypeKind::Array(element) => {
                self.some_element(&whole, "\"[]\"", |g, own| g.observe(own, element, depth))
            }
            _ => {
                let (text, inner) = self.step_into(text, ty, part, 1);
                let cost = match shape {
                    Shape::Rec => depth.min(2),
                    Shape::Function => 1,
                    _ => 0,
                };
                self.observe(&text, inner, depth - cost)
            }
        })
    }

    /// Whether `toString` shows everything about a value of the type.
    fn is_data(&self, ty: Type) -> bool {
        let mut is_data = !matches!(
            self.types.shape(ty),
            Shape::Var | Shape::Function | Shape::Forall | Shape::Rec
        );
        self.types.kind(ty).for_each_child(|child, _| is_data = is_data && self.is_data(child));
        is_data
    }
}
