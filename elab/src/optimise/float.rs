//! Floats the methods of a top-level object out of its thunk, where that must run some code first.
//! They can then be called directly, and those that nothing calls are dead.
//!
//! ```text
//! object = delay { n = read (); m = \x { x + n }; <m> }
//!   ⇒   setup = delay { n = read (); <n> }; m = \x { x + force (force setup).0 }
//!       object = delay { force setup; <m> }
//! ```
//!
//! A method is reached only through the object, so `setup` has always run when it is called.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::occurrences::Occurrences;
use crate::fco::{Atom, Block, Expr, Program, Stmt, Thunk, Var};

pub(super) fn float(program: &mut Program) {
    Occurrences::default().analyse_program(program);
    let mut body = program.take_body();
    for stmt in &mut body.stmts {
        let mut floated = Vec::new();
        for (var, expr) in stmt.exprs_mut() {
            if let (Some(var), Expr::Delay(thunk)) = (var, expr) {
                float_thunk(program, var, Arc::make_mut(thunk), &mut floated);
            }
        }
        if !floated.is_empty() {
            floated.extend(members(std::mem::replace(stmt, Stmt::Rec(Vec::new()))));
            *stmt = Stmt::Rec(floated);
        }
    }
    program.body = body;
}

pub(super) fn members(stmt: Stmt) -> Vec<(Var, Expr)> {
    match stmt {
        Stmt::Let(var, expr) => vec![(var, expr)],
        Stmt::Rec(group) => group,
        Stmt::Unpack(..) => unreachable!("it is no allocation"),
    }
}

/// Which statements of a block are allocations that no running code is given, directly or not.
/// They can be made last.
pub(super) fn late_allocations(block: &Block) -> Vec<bool> {
    let mut needed = FxHashSet::default();
    let mut is_late = vec![false; block.stmts.len()];
    for (stmt, is_late) in block.stmts.iter().zip(&mut is_late).rev() {
        *is_late = stmt.exprs().all(|(var, expr)| {
            expr.is_allocation() && var.is_some_and(|var| !needed.contains(&var))
        });
        if !*is_late {
            stmt.exprs().for_each(|(_, expr)| expr.for_each_named(|var| _ = needed.insert(var)));
        }
    }
    is_late
}

/// Takes the late allocations out of a block.
pub(super) fn take_late(block: &mut Block, is_late: &[bool]) -> Vec<(Var, Expr)> {
    let mut late = Vec::new();
    for (stmt, &is_late) in std::mem::take(&mut block.stmts).into_iter().zip(is_late) {
        if is_late { late.extend(members(stmt)) } else { block.stmts.push(stmt) }
    }
    late
}

fn float_thunk(
    program: &mut Program,
    object: Var,
    thunk: &mut Thunk,
    floated: &mut Vec<(Var, Expr)>,
) {
    let body = &mut thunk.body;
    let is_late = late_allocations(body);
    let (mut early, mut late) = (FxHashSet::default(), vec![(None, &body.result)]);
    for (stmt, &is_late) in body.stmts.iter().zip(&is_late) {
        match stmt {
            _ if is_late => late.extend(stmt.exprs()),
            Stmt::Unpack(vars, _) => early.extend(vars),
            _ => early.extend(stmt.exprs().filter_map(|(var, _)| var)),
        }
    }
    let is_built = match body.result {
        Expr::Force(atom) => {
            !program.is_lazy(atom)
                && late.iter().any(|(var, _)| var.is_some() && *var == atom.var())
        }
        ref result => result.is_allocation(),
    };
    // These cannot hold the thunk that would stand for an early variable.
    let needs_value = |expr: &Expr| matches!(expr, Expr::Inject(_, _, Atom::Var(var)) | Expr::Fold(_, Atom::Var(var)) if early.contains(var));
    if !is_built
        || early.is_empty()
        || !late.iter().any(|(_, expr)| matches!(expr, Expr::Lambda(_)))
        || late.iter().any(|(_, expr)| needs_value(expr))
    {
        return;
    }
    let mut late = take_late(body, &is_late);
    let whole = match std::mem::replace(&mut body.result, Expr::Force(Atom::UNIT)) {
        Expr::Force(atom) => atom,
        result => {
            late.push((program.new_var(None, program.type_of(Atom::Var(object)), false), result));
            Atom::Var(late[late.len() - 1].0)
        }
    };

    let (mut shared, mut selectors) = (Vec::new(), FxHashMap::default());
    for (_, expr) in &mut late {
        let mut named = Vec::new();
        expr.for_each_named(|var| named.extend(early.contains(&var).then_some(var)));
        named.sort_unstable();
        named.dedup();
        let mut renamed = FxHashMap::default();
        for var in named {
            let info = program.vars[var.index()];
            let selector = *selectors.entry(var).or_insert_with(|| {
                shared.push(var);
                program.new_var(info.name, info.ty, true)
            });
            renamed.insert(var, selector);
            expr.for_each_block_mut(|block| {
                if !info.lazy {
                    let value = program.new_var(info.name, info.ty, false);
                    block.stmts.insert(0, Stmt::Let(value, Expr::Force(Atom::Var(selector))));
                    renamed.insert(var, value);
                }
            });
        }
        expr.rename(|var| renamed.get(&var).copied().unwrap_or(var));
    }

    let types: Vec<_> = shared.iter().map(|&var| program.type_of(Atom::Var(var))).collect();
    let (ty, origin) = (program.types.tuple(types.clone()), thunk.origin);
    let setup = program.new_var(None, ty, true);
    let delay = |body| Expr::Delay(Arc::new(Thunk { origin, body }));
    let force_setup = |program: &mut Program| {
        let tuple = program.new_var(None, ty, false);
        (Atom::Var(tuple), Stmt::Let(tuple, Expr::Force(Atom::Var(setup))))
    };
    for ((var, ty), index) in shared.iter().zip(types).zip(0..) {
        let ((tuple, force), slot) = (force_setup(program), program.new_var(None, ty, true));
        let stmts = vec![force, Stmt::Let(slot, Expr::Slot(tuple, index))];
        floated
            .push((selectors[var], delay(Block { stmts, result: Expr::Force(Atom::Var(slot)) })));
    }
    body.result = Expr::Tuple(ty, shared.into_iter().map(Atom::Var).collect());
    let rest = Block { stmts: vec![force_setup(program).1], result: Expr::Force(whole) };
    floated.push((setup, delay(std::mem::replace(body, rest))));
    floated.append(&mut late);
}
