//! Keeps the contents of cells in the slots of another object, where each cell was an object itself.
//!
//! A field holds its cell's content if every record of its shape is made with a new cell there, and
//! the cell is only ever read and written through the record.
//!
//! ```text
//! c = NewRef(0); r = <c, name>; … d = force r.0; WriteRef(d, 1)
//!   ⇒   r = NewObject(0, name); … WriteField(0)(r, 1)
//! ```
//!
//! Cells of numbers that one block makes for its closures, as an object's private state, share one
//! object likewise. A cell of a double stays apart, because only so can it hold the number unboxed.

use rustc_hash::{FxHashMap, FxHashSet};

use super::occurrences::Occurrences;
use super::shapes::{Field, Shapes};
use super::thresholds::GROUPED_CELLS;
use crate::fco::{Atom, Block, Expr, Primitive, Program, Site, Stmt, Type, TypeKind, Var};

pub(super) fn embed(program: &mut Program) {
    let mut usage = Occurrences::default();
    usage.analyse_program(program);
    let shapes = Shapes::new(program);
    let mut survey = Survey { program, usage: &usage, shapes: &shapes, found: Findings::default() };
    survey.block(&program.body, Depth::default());
    let Findings { made, read, stored, escaping, captured, mut refused } = survey.found;

    let is_shared = |cell: &Var| usage.of(*cell).count > 1;
    refused.extend(stored.iter().filter(|(cell, _)| is_shared(cell)).map(|(_, field)| *field));
    // A closure that held the record in place of the cell would keep its other fields alive.
    let leaves = |var: &Var| escaping.contains(var) || captured.contains(var);
    refused.extend(read.iter().filter(|(var, _)| leaves(var)).map(|(_, it)| it.field));
    let embedded: FxHashSet<Field> =
        stored.values().copied().filter(|field| !refused.contains(field)).collect();

    let read = read.into_iter().filter(|(_, it)| embedded.contains(&it.field));
    let stored = stored.into_iter().filter(|(_, field)| embedded.contains(field));
    let is_number = |cell: &Var| matches!(program.type_of(made[cell].0), Type::INT | Type::BOOL);
    let private = captured.iter().filter(|it| made.contains_key(it) && !escaping.contains(it));
    let mut rewriter = Rewriter {
        site: Site::start_of(program.module.0),
        places: read.map(|(var, it)| (var, (it.record, it.field.1))).collect(),
        contents: stored.map(|(cell, _)| (cell, made[&cell].0)).collect(),
        private: private.copied().filter(is_number).collect(),
    };
    let mut body = program.take_body();
    body.walk_blocks_mut(&mut |block| rewriter.group(program, block));
    body.walk_blocks_mut(&mut |block| rewriter.block(block));
    program.body = body;
}

/// The functions and thunks around some code, and how many of them may outlive what makes them.
#[derive(Clone, Copy, Default)]
struct Depth {
    all: u32,
    lasting: u32,
}

/// A variable that names the cell in a field.
#[derive(Clone, Copy)]
struct Projection {
    record: Atom,
    field: Field,
    depth: Depth,
}

#[derive(Default)]
struct Findings {
    /// Each new cell, with its first content.
    made: FxHashMap<Var, (Atom, Depth)>,
    read: FxHashMap<Var, Projection>,
    /// The new cells that are put in a field, at most once each time that they are made.
    stored: FxHashMap<Var, Field>,
    /// The cells that are used other than to be read or written.
    escaping: FxHashSet<Var>,
    /// The cells that a closure or a thunk holds.
    captured: FxHashSet<Var>,
    refused: FxHashSet<Field>,
}

struct Survey<'a> {
    program: &'a Program,
    usage: &'a Occurrences,
    shapes: &'a Shapes,
    found: Findings,
}

impl Survey<'_> {
    fn block(&mut self, block: &Block, depth: Depth) {
        for (var, expr) in block.exprs() {
            self.expr(var, expr, depth);
            let inside = |lasts: bool| Depth {
                all: depth.all + 1,
                lasting: depth.lasting + u32::from(lasts),
            };
            let depth = match expr {
                Expr::Lambda(lambda) => inside(
                    !var.is_some_and(|it| self.usage.of(it).is_only_called(lambda.params.len())),
                ),
                Expr::Delay(_) => inside(true),
                _ => depth,
            };
            expr.for_each_block(|inner| self.block(inner, depth));
        }
    }

    fn expr(&mut self, var: Option<Var>, expr: &Expr, depth: Depth) {
        let mut is_access = false;
        match *expr {
            Expr::Primitive(Primitive::NewRef, ref atoms, ..) => {
                self.found.made.extend(var.map(|var| (var, (atoms[0], depth))));
            }
            Expr::Primitive(Primitive::ReadRef | Primitive::WriteRef, ..) => is_access = true,
            Expr::Force(atom) => is_access = self.forces(var, atom, depth),
            Expr::Primitive(Primitive::Evaluated, ref atoms, ..) => {
                is_access = self.forces(var, atoms[0], depth);
            }
            Expr::Slot(record, index) => self.projection(var, record, index, depth),
            Expr::Tuple(ty, ref atoms) => self.record(var, ty, atoms, depth),
            _ => {}
        }
        expr.for_each_operand(|atom| self.operand(atom, std::mem::take(&mut is_access), depth));
    }

    fn operand(&mut self, atom: Atom, is_access: bool, depth: Depth) {
        let (Some(var), found) = (atom.var(), &mut self.found) else { return };
        let bound = found.made.get(&var).map(|it| it.1).or(found.read.get(&var).map(|it| it.depth));
        if let Some(bound) = bound {
            found.escaping.extend((!is_access).then_some(var));
            found.captured.extend((depth.lasting > bound.lasting).then_some(var));
        }
    }

    /// Whether the variable becomes another name for the cell in a field.
    fn forces(&mut self, var: Option<Var>, atom: Atom, depth: Depth) -> bool {
        let projection = atom.var().and_then(|forced| self.found.read.get(&forced).copied());
        let Some((var, projection)) = var.zip(projection) else { return false };
        self.found.read.insert(var, Projection { depth, ..projection });
        true
    }

    fn can_embed(&self, cell: Var) -> bool {
        let kind = self.program.types.kind(self.program.type_of(Atom::Var(cell)));
        matches!(*kind, TypeKind::Ref(content) if content != Type::DOUBLE)
    }

    fn projection(&mut self, var: Option<Var>, record: Atom, index: u32, depth: Depth) {
        let Some(field) = self.shapes.field(self.program.type_of(record), index) else { return };
        match var.filter(|&var| self.can_embed(var)) {
            Some(var) => _ = self.found.read.insert(var, Projection { record, field, depth }),
            None => _ = self.found.refused.insert(field),
        }
    }

    fn record(&mut self, var: Option<Var>, ty: Type, atoms: &[Atom], depth: Depth) {
        let Some(shape) = self.shapes.of(ty) else { return };
        let is_recursive = var.is_some_and(|var| self.usage.of(var).recursive);
        for (index, atom) in (0..).zip(atoms) {
            let is_new =
                |cell: &Var| self.found.made.get(cell).is_some_and(|it| it.1.all == depth.all);
            let cell = atom.var().filter(|cell| is_new(cell) && self.can_embed(*cell));
            let is_first = |cell: &Var| !is_recursive && !self.found.stored.contains_key(cell);
            match cell.filter(is_first) {
                Some(cell) => _ = self.found.stored.insert(cell, (shape, index)),
                None => _ = self.found.refused.insert((shape, index)),
            }
        }
    }
}

struct Rewriter {
    site: Site,
    /// The object and the slot that stand for each cell that is read or written.
    places: FxHashMap<Var, (Atom, u32)>,
    /// What is stored in a record in place of each new cell.
    contents: FxHashMap<Var, Atom>,
    /// The cells that may share an object with their neighbours.
    private: FxHashSet<Var>,
}

impl Rewriter {
    /// The first cell of each group makes the object, and the others set their slots.
    fn group(&mut self, program: &mut Program, block: &mut Block) {
        let mut cells: Vec<(&mut Var, &mut Expr)> = Vec::new();
        for stmt in &mut block.stmts {
            match stmt {
                Stmt::Let(cell, expr) if self.private.contains(cell) => cells.push((cell, expr)),
                _ => {}
            }
        }
        for group in cells.chunks_mut(GROUPED_CELLS).filter(|group| group.len() > 1) {
            let types: Vec<Type> =
                group.iter().map(|(it, _)| program.vars[it.index()].ty).collect();
            let ty = program.types.tuple(types.iter().copied());
            let object = program.new_var(None, ty, false);
            for (index, (cell, expr)) in (0..).zip(group) {
                let Expr::Primitive(primitive, atoms, result, _) = expr else { continue };
                self.places.insert(**cell, (Atom::Var(object), index));
                if index == 0 {
                    atoms.extend(types[1..].iter().map(|&ty| Atom::Blank(ty)));
                    (**cell, *primitive, *result) = (object, Primitive::NewObject, ty);
                } else {
                    atoms.insert(0, Atom::Var(object));
                    **cell = program.new_var(None, Type::UNIT, false);
                    (*primitive, *result) = (Primitive::WriteField(index), Type::UNIT);
                }
            }
        }
    }

    fn block(&self, block: &mut Block) {
        let is_gone = |var: &Var| self.places.contains_key(var) || self.contents.contains_key(var);
        block.stmts.retain(|stmt| !matches!(stmt, Stmt::Let(var, _) if is_gone(var)));
        block.exprs_mut().for_each(|(_, expr)| self.expr(expr));
    }

    fn expr(&self, expr: &mut Expr) {
        let content = |atom: &Atom| self.contents.get(&atom.var()?).copied();
        match expr {
            Expr::Tuple(ty, atoms) if atoms.iter().any(|atom| content(atom).is_some()) => {
                let atoms = atoms.iter().map(|atom| content(atom).unwrap_or(*atom)).collect();
                *expr = Expr::Primitive(Primitive::NewObject, atoms, *ty, self.site);
            }
            Expr::Primitive(access @ (Primitive::ReadRef | Primitive::WriteRef), atoms, ..) => {
                if let Some(&(object, index)) = atoms[0].var().and_then(|it| self.places.get(&it)) {
                    atoms[0] = object;
                    *access = match access {
                        Primitive::ReadRef => Primitive::ReadField(index),
                        _ => Primitive::WriteField(index),
                    };
                }
            }
            _ => {}
        }
    }
}
