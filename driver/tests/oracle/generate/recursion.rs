//! Loops and recursive functions, which are what the optimiser works hardest on.

use cpc_front::types::{Type, TypeKind};

use super::Generator;
use super::related::Relation::Equivalent;

impl Generator<'_> {
    /// The head and body of a function that recurses on a counter and carries two accumulators.
    pub fn recursive_function(
        &mut self,
        name: &str,
        next: &str,
        types: [Type; 3],
        size: usize,
    ) -> String {
        let [first, second, result] = types;
        let [i, a, b, rest] = ["i", "a", "b", "rest"].map(|stem| self.name(stem));
        let counter = (i.as_str(), Type::INT);
        let (a_last, b_last) =
            ([counter, (&b, second), (&a, first)], [counter, (&a, first), (&b, second)]);
        let done = self.body(&a_last, result, size / 4);
        let (new_a, new_b) =
            (self.body(&a_last, first, size / 4), self.body(&b_last, second, size / 4));
        let mut again = format!("{next} ({i} - 1) {new_a} {new_b}");
        if self.chance(35) {
            let bound = [counter, (&a, first), (&b, second), (&rest, result)];
            again = format!("let {rest} = {again} in {}", self.body(&bound, result, size / 4));
        }
        let [first, second, result] = types.map(|ty| self.show(ty));
        format!(
            "{name} ({i}: Int) ({a}: {first}) ({b}: {second}) : {result} = \
             if {i} <= 0 then {done} else {again}"
        )
    }

    pub fn recursion(&mut self, ty: Type, size: usize) -> Option<String> {
        let name = self.name("go");
        let first = if self.chance(70) { ty } else { self.ty(1) };
        let second = if self.chance(60) { self.base_type() } else { self.ty(2) };
        let function = self.recursive_function(&name, &name, [first, second, ty], size);
        let (turns, a, b) =
            (self.small(0), self.expr(first, size / 5), self.expr(second, size / 5));
        Some(format!("(letrec {function} in {name} ({turns} + 2) {a} {b})"))
    }

    /// A recursive function that takes functions, and a call of it.
    pub fn higher_order(&mut self, ty: Type, size: usize) -> Option<String> {
        let (go, other) = (self.global_name("go"), self.ty(1));
        let own = self.show_atom(ty);
        let [at_own, at_item] = [ty, other].map(|ty| self.type_argument(ty));
        let [a, b] = ["A", "B"].map(|stem| self.name(stem));
        let (step, array) = (self.types.arrow(ty, ty), self.types.intern(TypeKind::Array(other)));
        let (combine, finish) = (self.types.arrow(other, step), self.types.arrow(other, ty));
        let turns = format!("({} + 3)", self.small(0));
        let (definition, call, arguments) = match self.below(5) {
            0 => (
                format!(
                    "{a} (k: Int) (f: {a} -> {a}) (x: {a}) : {a} = \
                     if k <= 0 then x else {go} @{a} (k - 1) f (f x)"
                ),
                format!("{at_own} {turns}"),
                vec![step, ty],
            ),
            1 => (
                format!(
                    "{a} {b} (k: Int) (f: {a} -> {b} -> {b}) (all: [{a}]) (x: {b}) : {b} = \
                     if k == #all then x else f (all !! k) ({go} @{a} @{b} (k + 1) f all x)"
                ),
                format!("{at_item} {at_own} 0"),
                vec![combine, array, ty],
            ),
            2 => (
                format!(
                    "(k: Int) (f: {own} -> {own}) (h: {own} -> {own}) (x: {own}) : {own} = \
                     if k <= 0 then f x else {go} (k - 1) h f (f x)"
                ),
                turns,
                vec![step, step, ty],
            ),
            3 => (
                format!(
                    "(k: Int) (f: {own} -> {own}) (done: {own} -> {own}) : {own} -> {own} = \
                     if k <= 0 then done else {go} (k - 1) f (\\(x: {own}) -> done (f x))"
                ),
                turns,
                vec![step, step, ty],
            ),
            _ => (
                format!(
                    "{a} (k: Int) (f: {a} -> {own}) (x: {a}) : {own} = if k <= 0 then f x else \
                     {go} @({{ b: {a} }} & Int) (k - 1) (\\(y: {{ b: {a} }}) -> f y.b) (k , {{ b = x }})"
                ),
                format!("{at_item} {turns}"),
                vec![finish, other],
            ),
        };
        let share = size / arguments.len();
        let arguments: Vec<String> =
            arguments.iter().map(|&own| self.argument(own, share)).collect();
        let call = format!("{go} {call} {}", arguments.join(" "));
        if self.types.has_vars(finish) || self.chance(25) {
            return Some(format!("(letrec {go} {definition} in {call})"));
        }
        self.hoisted.push(format!("{go} {definition}"));
        Some(format!("({call})"))
    }

    /// Casts a value through equivalent types and back, on every turn of a loop.
    pub fn round_trips(&mut self, ty: Type, size: usize) -> Option<String> {
        let (go, mut cast) = (self.name("go"), "x".to_owned());
        let mut view = ty;
        for _ in 0..1 + self.below(2) {
            view = self.related(view, Equivalent);
            cast = self.annotated(&cast, view);
        }
        if view == ty {
            return None;
        }
        let (own, turns, start) = (self.show(ty), self.small(0), self.expr(ty, size));
        Some(format!(
            "(letrec {go} (k: Int) (x: {own}) : {own} = if k <= 0 then x else {go} (k - 1) {cast} \
             in {go} ({turns} + 2) {start})"
        ))
    }

    /// Grows an array or a string at one end, and then twice more from the same point.
    pub fn shared_growth(&mut self, ty: Type, size: usize) -> Option<String> {
        if !matches!(self.types.kind(ty), TypeKind::String | TypeKind::Array(_)) {
            return None;
        }
        let [go, k, stem] = ["go", "k", "stem"].map(|stem| self.name(stem));
        let piece = self.with(&[(&k, Type::INT)], |g| g.expr(ty, size / 3));
        let is_leftwards = self.chance(50);
        let grow = |old: &str, new: &str| match is_leftwards {
            true => format!("({new} ++ {old})"),
            false => format!("({old} ++ {new})"),
        };
        let [start, first, second] = [0; 3].map(|_| self.expr(ty, size / 5));
        let (own, turns) = (self.show(ty), 1 + self.below(20));
        Some(format!(
            "(letrec {go} ({k}: Int) (all: {own}) : {own} = \
             if {k} <= 0 then all else {go} ({k} - 1) {} in \
             let {stem} = {go} {turns} {start} in {} ++ {} ++ {stem})",
            grow("all", &piece),
            grow(&stem, &first),
            grow(&stem, &second),
        ))
    }
}
