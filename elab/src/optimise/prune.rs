//! Leaves out the fields that nothing reads. An object of a family has every operation, and a program
//! seldom uses more than a few at each of its types.
//!
//! ```text
//! size = delay { (force a).size + 1 }; <size, value>   ⇒   <(), value>
//! ```
//!
//! It marks what is needed from the program's roots, so a field that only its own code reads goes
//! too. Tuples with the same labels count as one type, as in [`super::thunk_flow`].

use rustc_hash::{FxHashMap, FxHashSet};

use super::occurrences::Occurrences;
use super::shapes::{Field, Shape};
use super::thunk_flow::labels;
use super::views::{converted_types, mentioned};
use crate::fco::{Atom, Block, Expr, Program, Type, Var};

pub(super) fn prune(program: &mut Program) {
    let mut marker = Marker {
        program,
        shapes: FxHashMap::default(),
        unneeded: FxHashMap::default(),
        needed: FxHashSet::default(),
        read: FxHashSet::default(),
        stored: FxHashMap::default(),
        shown: FxHashSet::default(),
        pending: Vec::new(),
    };
    let imports = program.imports.iter().map(|(_, var)| Atom::Var(*var));
    let shared = imports.chain(program.roots().iter().copied());
    marker.show(shared.map(|atom| program.type_of(atom)).collect());
    marker.block(&program.body);
    while let Some(expr) = marker.pending.pop() {
        marker.expr(expr);
    }
    let Marker { shapes, stored: unread, .. } = marker;
    if unread.is_empty() {
        return;
    }
    let mut body = program.take_body();
    body.walk_mut(&mut |_, expr| {
        if let Expr::Tuple(ty, atoms) = expr
            && let Some(&shape) = shapes.get(ty)
        {
            for (atom, index) in atoms.iter_mut().zip(0..) {
                if unread.contains_key(&(shape, index)) {
                    *atom = Atom::Blank(program.type_of(*atom));
                }
            }
        }
    });
    program.body = body;
    Occurrences::default().analyse_program(program);
}

struct Marker<'a> {
    program: &'a Program,
    shapes: FxHashMap<Type, Shape>,
    /// The bindings that run only if their variables are needed, and are not yet known to be.
    unneeded: FxHashMap<Var, &'a Expr>,
    needed: FxHashSet<Var>,
    read: FxHashSet<Field>,
    /// What is put in each field that is not yet known to be read.
    stored: FxHashMap<Field, Vec<Atom>>,
    /// The types that are seen by the runtime's conversions, or by another module.
    shown: FxHashSet<Type>,
    pending: Vec<&'a Expr>,
}

impl<'a> Marker<'a> {
    fn field(&mut self, tuple: Type, index: u32) -> Field {
        (
            *self.shapes.entry(tuple).or_insert_with(|| labels(self.program.types.slots(tuple))),
            index,
        )
    }

    fn need(&mut self, atom: Atom) {
        if let Some(var) = atom.var().filter(|&var| self.needed.insert(var)) {
            self.pending.extend(self.unneeded.remove(&var));
        }
    }

    fn read(&mut self, tuple: Type, index: u32) {
        let field = self.field(tuple, index);
        self.read.insert(field);
        self.stored.remove(&field).into_iter().flatten().for_each(|atom| self.need(atom));
    }

    fn show(&mut self, mut types: Vec<Type>) {
        types.retain(|&ty| !self.shown.contains(&ty));
        for ty in mentioned(self.program, types) {
            if self.shown.insert(ty) {
                (0..self.program.types.slots(ty).len() as u32).for_each(|at| self.read(ty, at));
            }
        }
    }

    fn block(&mut self, block: &'a Block) {
        for (var, expr) in block.exprs() {
            let only_names = expr.is_allocation() || matches!(expr, Expr::Slot(..));
            match var.filter(|var| only_names && !self.needed.contains(var)) {
                Some(var) => _ = self.unneeded.insert(var, expr),
                None => self.pending.push(expr),
            }
        }
    }

    fn expr(&mut self, expr: &'a Expr) {
        let program = self.program;
        match expr {
            Expr::Tuple(ty, atoms) => {
                for ((&atom, slot), index) in atoms.iter().zip(program.types.slots(*ty)).zip(0..) {
                    let field = self.field(*ty, index);
                    match slot.label.is_some() && !self.read.contains(&field) {
                        true => self.stored.entry(field).or_default().push(atom),
                        false => self.need(atom),
                    }
                }
                return;
            }
            Expr::Slot(tuple, index) => self.read(program.type_of(*tuple), *index),
            _ => {}
        }
        if let Some(types) = converted_types(program, expr) {
            self.show(types);
        }
        expr.for_each_operand(|atom| self.need(atom));
        expr.for_each_block(|block| self.block(block));
    }
}
