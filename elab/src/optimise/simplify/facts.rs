//! What is known at the point being written, and forgotten at the end of its block.

use rustc_hash::FxHashMap;

use crate::fco::{Atom, Cost, Expr, Primitive, Type, Var};

/// The least and the greatest value of an integer.
pub(super) type Range = (i64, i64);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key {
    Equal(Var),
    Range(Var),
    Alternative(Var),
    /// A computation in one frame. Sharing it with an inner frame would make that capture more.
    Slot(u32, Atom, u32),
    Unfold(Atom),
    Primitive(u32, Primitive, Atom, Atom, Type),
}

#[derive(Clone, Copy)]
enum Fact {
    Atom(Atom),
    Range(Range),
    Alternative(u32, Atom),
}

#[derive(Default)]
pub(super) struct Facts {
    known: FxHashMap<Key, Fact>,
    log: Vec<(Key, Option<Fact>)>,
}

fn computation(expr: &Expr, frame: u32) -> Option<Key> {
    match expr {
        Expr::Slot(tuple, index) => Some(Key::Slot(frame, *tuple, *index)),
        Expr::Unfold(atom) => Some(Key::Unfold(*atom)),
        Expr::Primitive(primitive, atoms, ty, _)
            if primitive.properties().cost != Cost::Opaque
                && !primitive.has_effect()
                && atoms.len() <= 2 =>
        {
            Some(Key::Primitive(frame, *primitive, *atoms.first()?, *atoms.last()?, *ty))
        }
        _ => None,
    }
}

impl Facts {
    pub fn mark(&self) -> usize {
        self.log.len()
    }

    pub fn undo(&mut self, mark: usize) {
        for (key, previous) in self.log.drain(mark..).rev() {
            match previous {
                Some(fact) => self.known.insert(key, fact),
                None => self.known.remove(&key),
            };
        }
    }

    fn set(&mut self, key: Key, fact: Fact) {
        self.log.push((key, self.known.insert(key, fact)));
    }

    fn atom(&self, key: Key) -> Option<Atom> {
        if let Fact::Atom(atom) = self.known.get(&key)? { Some(*atom) } else { None }
    }

    /// From here on `value`, which is evaluated, stands for the variable.
    pub fn equate(&mut self, var: Var, value: Atom) {
        if value != Atom::Var(var) {
            self.set(Key::Equal(var), Fact::Atom(value));
        }
    }

    pub fn resolve(&self, mut atom: Atom) -> Atom {
        while let Some(equal) = atom.var().and_then(|var| self.atom(Key::Equal(var))) {
            atom = equal;
        }
        atom
    }

    pub fn learn(&mut self, var: Var, expr: &Expr, frame: u32) {
        if let Expr::Force(Atom::Var(thunk)) = expr {
            self.equate(*thunk, Atom::Var(var));
        } else if let Expr::Primitive(Primitive::Evaluated, atoms, Type::INT | Type::BOOL, _) = expr
            && let Atom::Var(lazy) = atoms[0]
        {
            // A double would be boxed again wherever it is stored.
            self.equate(lazy, Atom::Var(var));
        } else if let Some(key) = computation(expr, frame) {
            self.set(key, Fact::Atom(Atom::Var(var)));
        }
    }

    pub fn computed(&self, expr: &Expr, frame: u32) -> Option<Atom> {
        Some(self.resolve(self.atom(computation(expr, frame)?)?))
    }

    pub fn set_range(&mut self, var: Var, range: Range) {
        self.set(Key::Range(var), Fact::Range(range));
    }

    pub fn range(&self, var: Var) -> Option<Range> {
        if let Fact::Range(range) = self.known.get(&Key::Range(var))? { Some(*range) } else { None }
    }

    pub fn set_alternative(&mut self, sum: Var, tag: u32, payload: Atom) {
        self.set(Key::Alternative(sum), Fact::Alternative(tag, payload));
    }

    pub fn alternative(&self, sum: Var) -> Option<(u32, Atom)> {
        match self.known.get(&Key::Alternative(sum))? {
            Fact::Alternative(tag, payload) => Some((*tag, *payload)),
            _ => None,
        }
    }
}
