//! A value, a function that casts it round a cycle of types, and a use of it.

use cpc_front::types::{Shape, Type};

use super::containers::{CELL, Container, MUTABLE, PERSISTENT};
use super::related::Relation::Equivalent;
use super::{Generator, Mode};

pub struct Cycle {
    /// Definitions, whose names no other cycle has.
    pub items: String,
    /// The type of the value, and the functions that make, cast and show it.
    pub arguments: String,
}

const BARE: Container = Container::bare();

impl Generator<'_> {
    pub fn cycle(mut self) -> Cycle {
        // Without failures, and without effects that the second run would repeat.
        self.mode = Mode::Unordered;
        let holders = [&[BARE; 4][..], &[CELL], &PERSISTENT, &MUTABLE].concat();
        let (holder, element) = (self.pick(&holders), self.compound_type());
        let whole = self.filled(holder.ty, element, "", 0);
        let [start, turn, show] = ["start", "turn", "use"].map(|stem| self.global_name(stem));
        let input = [("input", Type::INT)];
        let value = self.with(&input, |g| g.filled(holder.single, element, "", 3));
        let mut cast = "value".to_owned();
        for _ in 0..2 + self.below(2) {
            cast = self.leg(holder, element, &cast);
        }
        let reading = self.pick(holder.readings);
        let read = format!("(({}) !! 0)", self.filled(reading, element, "value", 0));
        let shown = self.with(&input, |g| g.observe(&read, element, 4));
        let mut items: String = self.hoisted.iter().map(|own| format!("{own};\n")).collect();
        items += &format!(
            "{start} (input: Int) : {whole} = {value};\n\
             {turn} (value: {whole}) : {whole} = {cast};\n\
             {show} (input: Int) (value: {whole}) : String = {shown};\n"
        );
        Cycle { items, arguments: format!("@({whole}) {start} {turn} {show}") }
    }

    fn compound_type(&mut self) -> Type {
        loop {
            let ty = self.solid_type(3);
            if !matches!(self.types.shape(ty), Shape::Base(_)) {
                return ty;
            }
        }
    }

    /// To another type and back: an equivalent one, one with other folds, or an instance.
    fn leg(&mut self, holder: Container, element: Type, text: &str) -> String {
        let other = match self.below(5) {
            0 | 1 => self.related(element, Equivalent),
            2 if holder.converts() => self.refolded(element, 4),
            _ => return self.through_instance(holder, element, text),
        };
        let other = if self.is_inhabited(other) { other } else { element };
        let [other, own] = [other, element].map(|ty| self.filled(holder.ty, ty, "", 0));
        format!("(({text} : {other}) : {own})")
    }

    /// Through the identity on a type that has a variable for a piece of the element's.
    fn through_instance(&mut self, holder: Container, element: Type, text: &str) -> String {
        let mut pieces = Vec::new();
        self.closed_pieces(element, &mut pieces);
        let piece = self.pick(&pieces);
        let (var, x) = self.type_var(Type::TOP);
        let open = self.replaced(element, piece, x);
        let (name, open) = (self.types.var_name(var), self.filled(holder.ty, open, "", 0));
        let identity = self.global_name("same");
        self.hoisted.push(format!("{identity} {name} (value: {open}) : {open} = value"));
        format!("({identity} {} {text})", self.type_argument(piece))
    }
}
