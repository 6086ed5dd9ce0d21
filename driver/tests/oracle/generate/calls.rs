//! Functions that log their calls, behind casts that must not change how many calls there are.

use cpc_front::Name;
use cpc_front::types::Type;

use super::Generator;
use super::related::Relation::{Equivalent, Subtype};

/// Where the function stands in the value that is cast.
#[derive(Clone, Copy)]
enum Place {
    Alone,
    Method,
    /// It is the result of another function, which logs its calls too.
    Curried,
    /// It is a method of an interface, so that a split has to unfold it.
    Folded,
}

impl Generator<'_> {
    /// A function from `Int`, and the type of its result.
    pub fn action(&mut self, size: usize) -> (String, Type) {
        let result = self.solid_type(2);
        let (own, n, mark) = (self.related(result, Subtype), self.name("n"), self.mark());
        let body = self.body(&[(&n, Type::INT)], own, size);
        let lambda = format!("(\\({n}: Int) -> {mark} >> {body})");
        let place = self.pick(&[Place::Alone, Place::Method, Place::Curried, Place::Folded]);
        let (name, mut text) = (
            self.name("f"),
            match place {
                Place::Alone => lambda,
                Place::Method | Place::Folded => format!("{{ run = {lambda}; other = 1 }}"),
                Place::Curried => format!("(\\(_: Bool) -> {} >> {lambda})", self.mark()),
            },
        );
        let value = std::mem::replace(&mut text, name.clone());
        for _ in 0..self.below(4) {
            text = self.node(|g| g.detour(&text, place, own)).unwrap_or(text);
        }
        let function = match place {
            Place::Alone => text,
            Place::Method | Place::Folded => format!("{text}.run"),
            Place::Curried => format!("({text} true)"),
        };
        let (function, result) = self.forget_result(function, result);
        let wanted = self.types.arrow(Type::INT, result);
        (format!("(let {name} = {value} in {})", self.annotated(&function, wanted)), result)
    }

    fn holder(&mut self, place: Place, result: Type) -> Type {
        let function = self.types.arrow(Type::INT, result);
        match place {
            Place::Alone => function,
            Place::Method | Place::Folded => self.types.record(Name::new("run"), function),
            Place::Curried => self.types.arrow(Type::BOOL, function),
        }
    }

    /// Sends the value through another type, and gives it one that offers the same again.
    fn detour(&mut self, text: &str, place: Place, result: Type) -> String {
        let mut whole = self.holder(place, result);
        if matches!(place, Place::Folded) {
            whole = self.interface_around(whole);
        }
        let mut pieces = self.pieces(result);
        if let [left, right] = pieces[..]
            && self.chance(30)
            && self.types.is_disjoint(left, right)
        {
            let (var, x) = self.type_var(right);
            let (name, both) = (self.types.var_name(var), self.types.and([right, x]));
            let holder = self.holder(place, both);
            let identity =
                format!("/\\({name} * {}). \\(f: {}) -> f", self.show(right), self.show(holder));
            return format!("(({identity}) {} {text})", self.type_argument(left));
        }
        if self.chance(30) && !self.types.has_union(result) {
            pieces.push(self.related(result, Equivalent));
        }
        self.shuffle(&mut pieces);
        let holders: Vec<Type> =
            pieces.into_iter().map(|piece| self.holder(place, piece)).collect();
        let split = self.types.and(holders);
        let text = self.annotated(text, split);
        if self.chance(60) { self.annotated(&text, whole) } else { text }
    }

    /// Up to three types whose intersection is the given one.
    fn pieces(&mut self, ty: Type) -> Vec<Type> {
        let Some((left, right)) = self.types.split(ty) else { return vec![ty] };
        let pieces = match self.types.split(right).filter(|_| self.chance(60)) {
            Some((second, third)) => vec![left, second, third],
            None => vec![left, right],
        };
        if pieces.iter().any(|&piece| self.types.is_top_like(piece)) { vec![ty] } else { pieces }
    }

    /// Sometimes forgets the result, and then takes the function through an operator on records.
    fn forget_result(&mut self, function: String, result: Type) -> (String, Type) {
        if !self.chance(35) {
            return (function, result);
        }
        let forgotten = format!("({function} : Int -> Top)");
        let watcher = format!("(\\(_: Int) -> {} >> {{}})", self.mark());
        let record = format!("{{ tick = {forgotten}; count = 1 }}");
        let text = match self.below(8) {
            0 => format!("({forgotten} , {watcher})"),
            1 => format!("({watcher} , {forgotten} , \\(_: Bool) -> {} >> {{}})", self.mark()),
            2 => format!("{{ {record} with count = 2 }}.tick"),
            3 => format!("({record} \\ count).tick"),
            4 => format!("({record} ,+ {{ count = 2 }}).tick"),
            5 => format!("({record} : {{ tick: Int -> Top }}).tick"),
            6 => format!("({record} : fix S. {{ tick: Int -> Top }}).tick"),
            _ => forgotten,
        };
        (text, Type::TOP)
    }
}
