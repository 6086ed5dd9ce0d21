//! Expressions that build a value of a type by its own form.

use cpc_front::types::{Shape, Type, TypeKind};

use super::{Generator, Mode};

const COMPARISONS: [&str; 6] = ["==", "!=", "<", "<=", ">", ">="];

impl Generator<'_> {
    pub fn introduce(&mut self, ty: Type, size: usize) -> String {
        match self.types.kind(ty).clone() {
            TypeKind::Int | TypeKind::Double | TypeKind::String | TypeKind::Bool if size > 0 => {
                self.operation(ty, size)
            }
            TypeKind::Int => match self.below(12) {
                0 => format!("(-{})", self.below(50)),
                1 => (self.draw() >> 24).to_string(),
                _ => self.below(100).to_string(),
            },
            TypeKind::Double => {
                self.pick(&["0.0", "0.1", "0.5", "1.0", "2.25", "7.0", "1e300", "3e-9"]).to_owned()
            }
            TypeKind::String => {
                format!("\"{}\"", self.pick(&["", "a", "b", "k", "m", "xyz", "é", "q\\\"", "%s"]))
            }
            TypeKind::Bool => self.chance(50).to_string(),
            TypeKind::Unit => "()".to_owned(),
            TypeKind::Top => "{}".to_owned(),
            TypeKind::Record(..) => self.record(&[ty], size),
            TypeKind::And(operands) => {
                let is_field = |&own: &Type| matches!(self.types.shape(own), Shape::Record(_));
                if operands.iter().all(is_field) && self.chance(70) {
                    return self.record(&operands, size);
                }
                let share = size / operands.len();
                let sides: Vec<String> =
                    operands.iter().map(|&own| self.expr(own, share)).collect();
                let merge = format!("({})", sides.join(" , "));
                // Under a recursive hint, another side might be folded and then overlap this one.
                let parts = self.types.parts(ty);
                match parts.iter().any(|&own| self.types.shape(own) == Shape::Rec) {
                    true => self.annotated(&merge, ty),
                    false => merge,
                }
            }
            TypeKind::Arrow(param, result) => {
                let name = self.name("x");
                let body = self.delayed(|g| g.body(&[(&name, param)], result, size));
                format!("(\\({name}: {}) -> {body})", self.show(param))
            }
            TypeKind::Forall { constraint, body } => {
                let (var, x) = self.type_var(constraint);
                let body = self.types.instantiate(body, x);
                let body = self.delayed(|g| g.expr(body, size));
                format!("(/\\({} * {}). {body})", self.types.var_name(var), self.show(constraint))
            }
            TypeKind::Or(left, right) => {
                let side = self.pick(&[left, right]);
                let side = self.expr(side, size);
                self.annotated(&side, ty)
            }
            TypeKind::Array(element) => self.array(ty, element, size),
            TypeKind::Rec(_) => self.knot(ty, size),
            _ => self.annotated("undefined", ty),
        }
    }

    fn record(&mut self, fields: &[Type], size: usize) -> String {
        let mut written = Vec::new();
        for &field in fields {
            if let TypeKind::Record(label, ty) = *self.types.kind(field) {
                written.push(format!("{label} = {}", self.expr(ty, size / fields.len())));
            }
        }
        format!("{{ {} }}", written.join("; "))
    }

    fn array(&mut self, ty: Type, element: Type, size: usize) -> String {
        if size > 1 && self.chance(30) {
            return format!("({} ++ {})", self.expr(ty, size / 2), self.expr(ty, size / 2));
        }
        let length = if self.chance(10) { 0 } else { 1 + self.below(size.clamp(1, 3)) };
        let elements: Vec<String> =
            (0..length).map(|_| self.expr(element, size / length)).collect();
        let literal = format!("[{}]", elements.join("; "));
        if length == 0 { self.annotated(&literal, ty) } else { literal }
    }

    /// A value of a recursive type, which may refer to itself or to the next of a series.
    fn knot(&mut self, ty: Type, size: usize) -> String {
        let unfolding = self.types.unfold(ty).expect("a recursive type");
        let (shown, name) = (self.show_atom(ty), self.name("r"));
        let fold = |g: &mut Self, own: String| {
            let knot = g.binding(&own, ty);
            g.scope.push(super::Binding { is_knot: true, ..knot });
            let body = g.delayed(|g| g.introduce(unfolding, size / 2));
            g.scope.pop();
            format!("fold @{shown} {body}")
        };
        // In imperative code only the fields directly under a `fix` wait until they are needed.
        if self.mode != Mode::Pure || self.chance(40) {
            return format!("(fix {name} : {shown}. {})", fold(self, name.clone()));
        }
        let (n, start) = (self.name("n"), self.expr(Type::INT, 0));
        let body = self.with(&[(&n, Type::INT)], |g| fold(g, format!("({name} ({n} + 1))")));
        format!("(letrec {name} ({n}: Int) : {shown} = {body} in {name} {start})")
    }

    fn operation(&mut self, ty: Type, size: usize) -> String {
        let half = size / 2;
        let binary = |g: &mut Self, operand: Type, operators: &[&str]| {
            let operator = g.pick(operators);
            format!("({} {operator} {})", g.operand(operand, half), g.operand(operand, half))
        };
        match (ty, self.below(10)) {
            (Type::INT, 0..6) => binary(self, ty, &["+", "+", "-"]),
            (Type::INT, 6) => format!("({} % 1009 * {})", self.expr(ty, half), self.small(half)),
            (Type::INT, 7) => {
                let operator = self.pick(&["/", "%"]);
                format!("({} {operator} ({} + 8))", self.expr(ty, half), self.small(half))
            }
            (Type::INT, 8) => format!("(-{})", self.expr(ty, size - 1)),
            (Type::INT, _) => {
                let element = self.ty(1);
                let array = self.types.intern(TypeKind::Array(element));
                format!("(#{})", self.expr(array, half))
            }
            (Type::DOUBLE, 0..8) => binary(self, ty, &["+", "-", "*", "/", "+", "*", "%"]),
            (Type::DOUBLE, _) => format!("({}{})", self.pick(&["-", "√"]), self.expr(ty, size - 1)),
            (Type::STRING, 0..6) => binary(self, ty, &["++"]),
            (Type::STRING, _) => {
                let shown = self.ty(2);
                let text = self.expr(shown, size - 1);
                self.observe(&text, shown, 2)
            }
            (_, 0..3) => binary(self, ty, &["&&", "||"]),
            (_, 3) => format!("(!({}))", self.expr(ty, size - 1)),
            (_, 4..7) => self.near_bound(half),
            _ => {
                let compared = self.base_type();
                binary(self, compared, &COMPARISONS)
            }
        }
    }

    /// An operator takes the part that it needs from a merge.
    fn operand(&mut self, ty: Type, size: usize) -> String {
        let operand = self.expr(ty, size);
        if self.chance(5) { format!("({{ a = 0 }} , {operand})") } else { operand }
    }

    /// Compares a remainder of either sign, whose range an optimiser knows, with a nearby constant.
    fn near_bound(&mut self, size: usize) -> String {
        let (number, offset, modulus) =
            (self.expr(Type::INT, size), self.below(9), 2 + self.below(3));
        let adjustment = self.pick(&["", "", " + 1", " - 1", " * (-1)", " / 2"]);
        let (operator, bound) = (self.pick(&COMPARISONS), self.below(5) as i64 - 2);
        format!("(({number} - {offset}) % {modulus}{adjustment} {operator} ({bound}))")
    }

    /// An `Int` between -6 and 6.
    pub fn small(&mut self, size: usize) -> String {
        format!("({} % 7)", self.expr(Type::INT, size))
    }
}
