//! Imperative code: cells, views of them at other types, and functions whose calls are logged.

use cpc_front::Name;
use cpc_front::types::Type;

use super::related::Relation::Equivalent;
use super::{Binding, Generator, Mode};

impl Generator<'_> {
    /// The cell in which a program logs the order of its effects.
    pub fn log(&self) -> String {
        format!("log_{}", self.tag)
    }

    /// A statement that leaves a mark of its own in the log.
    pub fn mark(&mut self) -> String {
        format!("{log} := !{log} ++ \"{}.\"", self.below(100), log = self.log())
    }

    pub fn effect(&mut self, ty: Type, size: usize) -> Option<String> {
        let statement = match self.below(10) {
            0 | 1 => self.mark(),
            8 => {
                let cells = self.ranked(&self.cells.clone());
                let first = cells.first()?;
                let second = cells.iter().rfind(|other| other.ty == first.ty)?;
                let same = format!("{} == {}", first.text, second.text);
                return Some(self.continuing(&same, Type::BOOL, ty, size));
            }
            2 | 3 => {
                let cell = self.ranked(&self.cells.clone()).into_iter().next()?;
                let old = self.name("old");
                let new = self.body(&[(&old, cell.ty)], cell.ty, size / 2);
                format!("(let {old} = !{0} in {0} := {new})", cell.text)
            }
            4 => {
                let cell = self.ranked(&self.cells.clone()).into_iter().next()?;
                return Some(self.continuing(&format!("!{}", cell.text), cell.ty, ty, size));
            }
            5 | 9 => return self.through_pure_code(ty, size),
            _ => {
                let action = self.ranked(&self.actions.clone()).into_iter().next()?;
                let call = format!("{} {}", action.text, self.expr(Type::INT, size / 3));
                return Some(self.continuing(&call, action.ty, ty, size / 2));
            }
        };
        Some(format!("({statement} >> {})", self.expr(ty, size / 2)))
    }

    pub fn continuing(&mut self, value: &str, own: Type, ty: Type, size: usize) -> String {
        let name = self.name("y");
        format!("(let {name} = {value} in {})", self.body(&[(&name, own)], ty, size))
    }

    /// Effects that run when pure code, or a field of an object, needs their results.
    fn through_pure_code(&mut self, ty: Type, size: usize) -> Option<String> {
        let value = if self.chance(70) {
            let (caller, cell) = (self.lazy_caller.clone()?, self.name("cell"));
            let is_blind = self.chance(50);
            let [f, h] = [1, 2].map(|own| self.callback(&cell, own, is_blind));
            let (argument, result) = (self.expr(Type::INT, size / 3), self.name("y"));
            format!(
                "(let {cell} = ref 0 in let {result} = {caller} {f} {h} {argument} in \
                 {log} := !{log} ++ toString (!{cell}) >> {result})",
                log = self.log()
            )
        } else {
            let (object, first, second) = (self.name("o"), self.mark(), self.mark());
            let uses = [0; 3].map(|_| self.pick(&["first", "second", "sum", "plain"]));
            let uses = uses.map(|field| format!("{object}.{field}")).join(" + ");
            format!(
                "(let {object} = new (trait [this: {{ first: Int; second: Int }}] => \
                 {{ first = ({first} >> 1); second = ({second} >> 20); plain = 300; \
                 sum = this.second + this.first }}) in {uses})"
            )
        };
        Some(self.continuing(&value, Type::INT, ty, size / 2))
    }

    /// A function that has an effect before it needs its argument. A blind one only writes, so
    /// that nothing but the write itself keeps the optimiser from evaluating the argument first.
    fn callback(&mut self, cell: &str, own: usize, is_blind: bool) -> String {
        let (n, log) = (self.name("n"), self.log());
        let effects = match is_blind {
            true => format!("{cell} := {own}"),
            false => {
                format!("{} >> let shown = toString {n} in {log} := !{log} ++ shown", self.mark())
            }
        };
        format!("(\\({n}: Int) -> {effects} >> {n} + {own})")
    }

    /// The parameters and body of a pure function that calls its arguments as need dictates.
    pub fn lazy_caller_definition(&mut self) -> String {
        let body = self.pick(&[
            "f (h n)",
            "h (f (f n)) + 1",
            "let a = f n in let b = h (a + 5) in b * 2 + a + b",
            "let a = f n in if n % 2 == 0 then a + a else 7",
            "{ a = f 1; b = f 2; c = f 3 }.b + f n",
            "letrec go (k: Int) (a: Int) : Int = if k == 0 then a else go (k - 1) (f (k - a)) in go 3 (h n)",
            "f n * 0 + h n",
            "letrec go (k: Int) (a: Int) : Int = \
             if k == 0 then (if n % 2 == 0 then a else 7) else go (k - 1) (a + f k) in go 3 (f n)",
            "letrec go (k: Int) (a: Int) : Int = \
             if k == 0 then a else go (k - 1) (if k == 2 then h 9 else f k + a) in go 4 n",
            "let all = [f 1; f 2; h 3] in all !! 2 + all !! 0 + all !! 2",
        ]);
        format!("(f: Int -> Int) (h: Int -> Int) (n: Int) : Int = {body}")
    }

    /// Binds a cell or an imperative function for the rest of the expression.
    pub fn imperative_binding(&mut self, ty: Type, size: usize) -> Option<String> {
        let (cells, actions) = (self.cells.len(), self.actions.len());
        let definition = self.imperative_definition(size / 2);
        let body = self.effect(ty, size / 2).unwrap_or_else(|| self.expr(ty, size / 2));
        self.cells.truncate(cells);
        self.actions.truncate(actions);
        Some(format!("(let {definition} in {body})"))
    }

    /// Defines a cell, a view of one or an imperative function, and brings it into scope.
    pub fn imperative_definition(&mut self, size: usize) -> String {
        let name = self.global_name("e");
        let existing = self.ranked(&self.cells.clone()).into_iter().next();
        let (value, content) = match (self.below(6), existing) {
            (0, Some(cell)) => {
                let content = self.related(cell.ty, Equivalent);
                (format!("({} : Ref {})", cell.text, self.show_atom(content)), content)
            }
            (1, Some(cell)) => (self.polymorphic_view(&cell, size), cell.ty),
            (0..3, _) => {
                let content = self.solid_type(2);
                let value = self.expr(content, size);
                (format!("ref {}", self.annotated(&value, content)), content)
            }
            _ => {
                let (value, result) = self.action(size);
                let action = self.binding(&name, result);
                self.actions.push(action);
                return format!("{name} = {value}");
            }
        };
        let cell = self.binding(&name, content);
        self.cells.push(cell);
        format!("{name} = {value}")
    }

    /// The same cell, after a function that knows only half of its content has written to it.
    fn polymorphic_view(&mut self, cell: &Binding, size: usize) -> String {
        let (rest, known) = self.types.split(cell.ty).unwrap_or((cell.ty, Type::TOP));
        let (var, x) = self.type_var(known);
        let (content, old) = (self.types.and([x, known]), self.name("old"));
        let new = self.body(&[(&old, content)], content, size);
        let view = format!(
            "(/\\({} * {}). \\(cell: Ref {}) -> let {old} = !cell in cell := {new} >> cell) @{} {}",
            self.types.var_name(var),
            self.show(known),
            self.show_atom(content),
            self.show_atom(rest),
            cell.text,
        );
        format!("({view} : Ref {})", self.show_atom(cell.ty))
    }

    /// A definition whose effects are all on cells of its own, and which gives their log too.
    pub fn pure_promise(&mut self, name: &str, size: usize) -> (String, Type) {
        let (ty, n, log) = (self.solid_type(1), self.name("n"), self.log());
        let outer = std::mem::replace(&mut self.mode, Mode::Ordered);
        let body = self.body(&[(&n, Type::INT)], ty, size);
        self.mode = outer;
        let fields = [("value", ty), ("log", Type::STRING)];
        let fields = fields.map(|(label, ty)| self.types.record(Name::new(label), ty));
        let result = self.types.and(fields);
        let definition = format!(
            "pure {name} ({n}: Int) = let {log} = ref \"\" in {{ value = {body}; log = !{log} }}"
        );
        (definition, self.types.arrow(Type::INT, result))
    }
}
