//! The static argument transformation. A recursive function that passes a function, or a record of
//! them, on to itself unchanged becomes a wrapper around a local loop. The wrapper is not
//! recursive, so inlining it specialises the loop to the caller's function and types.
//!
//! ```text
//! rec times = \f n { … f n; times f (n - 1) }
//!   ⇒   times = \f n { rec loop = \m { … f m; loop (m - 1) }; loop n }
//! ```

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::occurrences::Occurrences;
use crate::fco::{Arg, Atom, Block, Expr, Lambda, Param, Program, Stmt, Type, TypeKind, Var};

pub(super) fn specialise(program: &mut Program) {
    Occurrences::default().analyse_program(program);
    let mut body = program.take_body();
    for stmt in &mut body.stmts {
        if let Stmt::Rec(group) = stmt
            && let [(var, Expr::Lambda(lambda))] = &mut group[..]
            && let Some(fixed) = fixed_parameters(program, *var, lambda)
        {
            extract_loop(program, *var, Arc::make_mut(lambda), &fixed);
        }
    }
    program.body = body;
}

fn holds_function(program: &Program, ty: Type) -> bool {
    let is_function =
        |ty: Type| matches!(program.types.kind(ty), TypeKind::Arrow(..) | TypeKind::Forall(_));
    is_function(ty) || program.types.slots(ty).iter().any(|slot| is_function(slot.ty))
}

/// Which parameters every recursive call leaves as they are, if that is worth acting on.
fn fixed_parameters(program: &mut Program, function: Var, lambda: &Lambda) -> Option<Vec<bool>> {
    let own = program.arguments(&lambda.params);
    let mut fixed = vec![true; own.len()];
    let mut forced: FxHashMap<Var, Atom> = FxHashMap::default();
    let (mut calls, mut uses) = (0, 0);
    lambda.body.walk(&mut |var, expr| {
        expr.for_each_operand(|atom| uses += usize::from(atom == Atom::Var(function)));
        match (var, expr) {
            (Some(var), Expr::Force(thunk)) => _ = forced.insert(var, *thunk),
            (_, Expr::Apply(callee, args, _))
                if *callee == Atom::Var(function) && args.len() >= own.len() =>
            {
                calls += 1;
                for ((fixed, own), arg) in fixed.iter_mut().zip(&own).zip(args) {
                    let unforced = arg.atom().and_then(|atom| forced.get(&atom.var()?));
                    *fixed &= own == arg || unforced.is_some_and(|&atom| *own == Arg::Value(atom));
                }
            }
            _ => {}
        }
    });
    let each = || lambda.params.iter().zip(&fixed);
    let types_fixed = each().all(|(param, &fixed)| fixed || param.var().is_some());
    let pays = each().any(|(param, &fixed)| {
        fixed
            && param.var().is_some_and(|var| holds_function(program, program.vars[var.index()].ty))
    });
    (calls == uses && types_fixed && pays && fixed.contains(&false) && lambda.strict.is_empty())
        .then_some(fixed)
}

fn extract_loop(program: &mut Program, function: Var, lambda: &mut Lambda, fixed: &[bool]) {
    let args = program.arguments(&lambda.params);
    let result = program.result_type(lambda.ty, &args).expect("the function takes its parameters");
    let (mut varying, mut initial) = (Vec::new(), Vec::new());
    for (param, _) in lambda.params.iter_mut().zip(fixed).filter(|(_, fixed)| !**fixed) {
        if let Param::Value(inner) = *param {
            let info = program.vars[inner.index()];
            let outer = program.new_var(info.name, info.ty, true);
            varying.push(std::mem::replace(param, Param::Value(outer)));
            initial.push(Arg::Value(Atom::Var(outer)));
        }
    }
    let ty = program.function_type(&varying, result);
    let again = program.new_var(program.vars[function.index()].name, ty, false);
    let start = Expr::Apply(Atom::Var(again), initial, lambda.origin.site);
    let mut body = std::mem::replace(&mut lambda.body, Block::of(start));
    body.walk_mut(&mut |_, expr| {
        if let Expr::Apply(callee, args, _) = expr
            && *callee == Atom::Var(function)
        {
            *callee = Atom::Var(again);
            let mut fixed = fixed.iter();
            args.retain(|_| fixed.next() != Some(&true));
        }
    });
    let inner = Lambda::new(lambda.origin, ty, varying, body);
    lambda.body.stmts.push(Stmt::Rec(vec![(again, Expr::Lambda(Arc::new(inner)))]));
}
