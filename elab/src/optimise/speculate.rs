//! Marks the thunks that would form a chain: those that a loop passes to its next turn in place of
//! a parameter that they use. The runtime tries each at once, within limits, so that an accumulator
//! which is needed, though not provably so, takes no more space than a strict one.
//!
//! ```text
//! rec fill = \n ~t { … fill (n - 1) (delay { insert n t }) }
//!   ⇒   rec fill = \n ~t { … fill (n - 1) (Speculate (delay { insert n t })) }
//! ```

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::occurrences::Occurrences;
use crate::fco::{Atom, Block, Cost, Expr, Lambda, Primitive, Program, Properties, Stmt, Var};

pub(super) fn speculate(program: &mut Program) {
    Occurrences::default().analyse_program(program);
    let mut links = FxHashMap::default();
    program.body.walk(&mut |var, expr| {
        if let (Some(var), Expr::Lambda(lambda)) = (var, expr) {
            find_links(var, lambda, &mut links);
        }
    });
    let mut body = program.take_body();
    body.walk_blocks_mut(&mut |block| {
        for stmt in std::mem::take(&mut block.stmts) {
            match stmt {
                Stmt::Let(var, Expr::Delay(thunk)) if links.contains_key(&var) => {
                    let (info, site) = (program.vars[var.index()], thunk.origin.site);
                    // The start of the chain comes from outside the loop, and may be a thunk too.
                    let previous = links[&var];
                    if program.is_lazy(previous) {
                        let ty = program.type_of(previous);
                        let tried = Expr::Primitive(Primitive::Speculate, vec![previous], ty, site);
                        block.stmts.push(Stmt::Let(program.new_var(None, ty, true), tried));
                    }
                    let made = program.new_var(info.name, info.ty, true);
                    let tried =
                        Expr::Primitive(Primitive::Speculate, vec![Atom::Var(made)], info.ty, site);
                    block.stmts.extend([
                        Stmt::Let(made, Expr::Delay(Arc::clone(&thunk))),
                        Stmt::Let(var, tried),
                    ]);
                }
                stmt => block.stmts.push(stmt),
            }
        }
    });
    program.body = body;
}

/// Adds each link of a loop, with the parameter that it replaces.
fn find_links(function: Var, lambda: &Lambda, links: &mut FxHashMap<Var, Atom>) {
    let (mut tails, mut turns) = (vec![&lambda.body.result], Vec::new());
    while let Some(tail) = tails.pop() {
        tails.extend(tail.arms().map(|arm| &arm.result));
        match tail {
            Expr::Apply(callee, args, _) if *callee == Atom::Var(function) => turns.push(args),
            _ => {}
        }
    }
    if turns.is_empty() {
        return;
    }
    let mut definitions = FxHashMap::default();
    collect(&lambda.body, &mut definitions);
    for (position, param) in lambda.params.iter().enumerate() {
        let Some(param) = param.var() else { continue };
        let mut passed: Vec<Var> =
            turns.iter().filter_map(|args| args.get(position)?.atom()?.var()).collect();
        let mut seen = FxHashSet::default();
        while let Some(var) = passed.pop() {
            match definitions.get(&var).filter(|_| seen.insert(var)) {
                Some(Expr::Delay(thunk)) if is_link(&thunk.body, param, &definitions) => {
                    _ = links.insert(var, Atom::Var(param))
                }
                Some(data @ (Expr::Tuple(..) | Expr::Fold(..) | Expr::Inject(..))) => {
                    data.for_each_operand(|atom| passed.extend(atom.var()));
                }
                _ => {}
            }
        }
    }
}

/// The bindings that a function makes itself.
fn collect<'a>(block: &'a Block, definitions: &mut FxHashMap<Var, &'a Expr>) {
    for (var, expr) in block.exprs() {
        definitions.extend(var.map(|var| (var, expr)));
        expr.arms().for_each(|arm| collect(arm, definitions));
    }
}

/// Whether a thunk holds on to the parameter, and does more than the back end attempts in line.
fn is_link(body: &Block, param: Var, definitions: &FxHashMap<Var, &Expr>) -> bool {
    let (mut calls, mut named) = (false, Vec::new());
    let mut note = |expr: &Expr, named: &mut Vec<Var>| {
        calls |= match expr {
            Expr::Primitive(primitive, ..) => {
                let Properties { cost, gives_lazy, .. } = primitive.properties();
                !primitive.has_effect()
                    && (cost == Cost::Call || (cost == Cost::Inline && gives_lazy))
            }
            _ => matches!(expr, Expr::Apply(..)),
        };
        expr.for_each_operand(|atom| named.extend(atom.var()));
    };
    body.walk(&mut |_, expr| note(expr, &mut named));
    let mut seen = FxHashSet::default();
    while let Some(var) = named.pop() {
        let holds = |expr: &&&Expr| {
            expr.is_allocation()
                || matches!(expr, Expr::Slot(..) | Expr::Force(_) | Expr::Unfold(_))
        };
        if let Some(expr) = definitions.get(&var).filter(holds).filter(|_| !seen.contains(&var)) {
            note(expr, &mut named);
            expr.for_each_block(|block| block.walk(&mut |_, inner| note(inner, &mut named)));
        }
        seen.insert(var);
    }
    calls && seen.contains(&param)
}
