//! Cells of numbers that do not outlive their function are C variables.
//!
//! ```text
//! sum = NewRef(0.0); rec loop = \i { … WriteRef(sum, x) … }; loop 0; ReadRef(sum)
//!   ⇒   double sum = 0.0; loop(&sum, 0); sum
//! ```
//!
//! Such a cell is only read and written, by its function and by local functions that are only
//! called. Its address is even, so the collector takes it for an integer.
//!
//! Any other cell of a double holds the number itself, if the whole program allows.

use cpc_elab::fco::{Atom, Block, Expr, Primitive, Program, Type, TypeKind, Var};
use rustc_hash::{FxHashMap, FxHashSet};

use super::body::Body;
use super::closures::Closures;
use super::erase::Aliases;
use crate::ir::{Operand, Operands, Operation, Rep};

/// Whether all code that may meet a cell of a double knows its type, and stores no thunk in it.
pub fn holds_raw_doubles(program: &Program, body: &Block) -> bool {
    let mut holds = true;
    body.walk(&mut |_, expr| {
        let (cell, stored) = match expr {
            Expr::Primitive(Primitive::NewRef, atoms, ty, _) => (*ty, atoms.first()),
            Expr::Primitive(Primitive::ReadRef | Primitive::WriteRef, atoms, ..) => {
                (program.type_of(atoms[0]), atoms.get(1))
            }
            _ => return,
        };
        let TypeKind::Ref(content) = *program.types.kind(cell) else { return };
        holds &= match program.types.kind(content) {
            TypeKind::Var(_) => false,
            TypeKind::Double => {
                !program.may_be_view(cell) && !stored.is_some_and(|&it| program.is_lazy(it))
            }
            _ => true,
        };
    });
    holds
}

/// Each cell on the C stack, with the representation of its content.
pub fn find_cells(
    program: &Program,
    body: &Block,
    aliases: &Aliases,
    closures: &Closures,
) -> FxHashMap<Var, Rep> {
    let (mut cells, mut escaping) = (FxHashMap::default(), Vec::new());
    let is_lazy = |atom: Atom| program.is_lazy(aliases.resolve(atom));
    body.walk(&mut |var, expr| match expr {
        Expr::Primitive(Primitive::NewRef, atoms, ..) if !is_lazy(atoms[0]) => {
            let rep = match program.type_of(atoms[0]) {
                Type::INT | Type::BOOL => Some(Rep::Scalar),
                Type::DOUBLE => Some(Rep::Double),
                _ => None,
            };
            cells.extend(var.zip(rep));
            escaping.extend(aliases.resolve(atoms[0]).var());
        }
        Expr::Primitive(Primitive::ReadRef, ..) => {}
        Expr::Primitive(Primitive::WriteRef, atoms, ..) if !is_lazy(atoms[1]) => {
            escaping.extend(aliases.resolve(atoms[1]).var());
        }
        _ => expr.for_each_operand(|atom| escaping.extend(aliases.resolve(atom).var())),
    });
    for var in &escaping {
        cells.remove(var);
    }
    // A call within a cycle of tail calls may be deferred until the cell's function has returned.
    let mut cycles: FxHashMap<usize, usize> = FxHashMap::default();
    for var in closures.lambdas.keys() {
        *cycles.entry(closures.closures[var].tail_cycle).or_default() += 1;
    }
    let outlives = |var: &Var| {
        let closure = &closures.closures[var];
        !closures.lambdas.contains_key(var) || closure.escapes || cycles[&closure.tail_cycle] > 1
    };
    let mut pending: Vec<Var> = closures.closures.keys().copied().filter(outlives).collect();
    let mut seen: FxHashSet<Var> = pending.iter().copied().collect();
    while let Some(var) = pending.pop() {
        cells.remove(&var);
        let captures = closures.closures.get(&var).into_iter().flat_map(|it| &it.captures);
        pending.extend(captures.filter(|&&captured| seen.insert(captured)));
    }
    cells
}

impl Body<'_, '_> {
    /// Lowers an expression that makes, reads or writes a cell on the C stack.
    pub(super) fn on_stack_cell(&mut self, var: Option<Var>, expr: &Expr) -> Option<Operand> {
        let Expr::Primitive(primitive, atoms, ..) = expr else { return None };
        let cell = match primitive {
            Primitive::NewRef => var?,
            Primitive::ReadRef | Primitive::WriteRef => {
                self.lowering.aliases.resolve(atoms[0]).var()?
            }
            _ => return None,
        };
        let rep = *self.lowering.cells.get(&cell)?;
        let mut operands: Vec<Operand> = Vec::new();
        for (position, &atom) in atoms.iter().enumerate() {
            operands.push(
                self.operand(atom, if primitive.stores(position) { rep } else { Rep::Scalar }),
            );
        }
        Some(match primitive {
            Primitive::NewRef => self.compute(Rep::Scalar, Operation::NewCell(rep), operands),
            Primitive::ReadRef => self.compute(rep, Operation::ReadCell(rep), operands),
            _ => {
                self.perform(Operation::WriteCell(rep), operands);
                Operand::Int(0)
            }
        })
    }

    /// Lowers an operation, if it is on a cell that holds an unboxed double.
    pub(super) fn on_raw_double(&mut self, expr: &Expr) -> Option<Operand> {
        let program = self.lowering.program;
        let &Expr::Primitive(primitive, ref atoms, ty, site) = expr else { return None };
        let (content, takes, gives): (Type, &[Rep], Rep) = match primitive {
            Primitive::NewRef => (program.type_of(atoms[0]), &[Rep::Double], Rep::Value),
            Primitive::ReadRef => (ty, &[Rep::Value], Rep::Double),
            Primitive::WriteRef => {
                (program.type_of(atoms[1]), &[Rep::Value, Rep::Double], Rep::Scalar)
            }
            _ => return None,
        };
        (self.lowering.has_raw_doubles && content == Type::DOUBLE).then(|| {
            let args =
                atoms.iter().zip(takes).map(|(&atom, &rep)| self.operand(atom, rep)).collect();
            self.compute(gives, Operation::Primitive(primitive, Operands::RawDouble, site), args)
        })
    }
}
