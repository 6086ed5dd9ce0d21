//! Unrolls small functions that call themselves more than once, so that most of their calls, which
//! end in a base case, are never made.
//!
//! ```text
//! rec f = \n { if n < 2 { n } else { f (n - 1) + f (n - 2) } }
//!   ⇒   rec f = \n { step = \g m { if m < 2 { m } else { g (m - 1) + g (m - 2) } }; step (step f) n }
//! ```
//!
//! The simplifier then inlines `step`, which makes the copies.

use std::sync::Arc;

use super::occurrences::{Occurrences, code_size};
use super::thresholds::UNROLL_SIZES;
use crate::fco::{Arg, Atom, Block, Expr, Lambda, Param, Program, Stmt, Var};

pub(super) fn unroll(program: &mut Program) {
    Occurrences::default().analyse_program(program);
    let mut body = program.take_body();
    body.walk_blocks_mut(&mut |block| {
        for stmt in &mut block.stmts {
            if let Stmt::Rec(group) = stmt
                && let [(var, Expr::Lambda(lambda))] = &mut group[..]
                && lambda.params.iter().all(|param| param.var().is_some())
            {
                unroll_function(program, *var, Arc::make_mut(lambda));
            }
        }
    });
    program.body = body;
}

/// Visits the function of each call that the block makes itself, other than in tail position.
fn for_each_inner_callee(block: &mut Block, is_tail: bool, visit: &mut impl FnMut(&mut Atom)) {
    let inner = block.stmts.iter_mut().flat_map(Stmt::exprs_mut).map(|(_, expr)| (expr, false));
    for (expr, is_tail) in inner.chain([(&mut block.result, is_tail)]) {
        match expr {
            Expr::Apply(callee, ..) if !is_tail => visit(callee),
            _ => expr.arms_mut().for_each(|arm| for_each_inner_callee(arm, is_tail, visit)),
        }
    }
}

fn unroll_function(program: &mut Program, function: Var, lambda: &mut Lambda) {
    let (mut size, mut calls) = (0, 0);
    lambda.body.walk(&mut |_, expr| size += code_size(expr));
    let levels = UNROLL_SIZES.iter().filter(|&&limit| size <= limit).count();
    for_each_inner_callee(&mut lambda.body, true, &mut |callee| {
        calls += u32::from(*callee == Atom::Var(function))
    });
    if levels == 0 || calls < 2 {
        return;
    }
    let ty = lambda.ty;
    let inner = program.new_var(None, ty, false);
    let mut step = lambda.clone();
    for_each_inner_callee(&mut step.body, true, &mut |callee| {
        if *callee == Atom::Var(function) {
            *callee = Atom::Var(inner);
        }
    });
    step.params.insert(0, Param::Value(inner));
    step.strict =
        [0].into_iter().chain(lambda.strict.iter().map(|position| position + 1)).collect();
    step.ty = program.types.arrow(ty, ty);
    let step_var = program.new_var(None, step.ty, false);
    let mut stmts = vec![Stmt::Let(step_var, Expr::Lambda(Arc::new(step)))];
    let mut below = function;
    for _ in 0..levels {
        let (level, code) =
            (program.new_var(None, ty, false), stepping(program, lambda, step_var, below));
        stmts.push(Stmt::Let(level, Expr::Lambda(Arc::new(code))));
        below = level;
    }
    *lambda = stepping(program, lambda, step_var, below);
    lambda.body.stmts = stmts;
}

/// A function with parameters like those of `model`, which passes them to `step` after `below`.
fn stepping(program: &mut Program, model: &Lambda, step: Var, below: Var) -> Lambda {
    let mut lambda = model.clone();
    for param in &mut lambda.params {
        if let Param::Value(var) = param {
            let info = program.vars[var.index()];
            *var = program.new_var(info.name, info.ty, info.lazy);
        }
    }
    let mut args = program.arguments(&lambda.params);
    args.insert(0, Arg::Value(Atom::Var(below)));
    lambda.body = Block::of(Expr::Apply(Atom::Var(step), args, model.origin.site));
    lambda
}
