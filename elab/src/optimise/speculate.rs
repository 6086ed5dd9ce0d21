//! Marks the thunks that the runtime tries at once, within limits, as `runtime/speculate.c` describes.
//!
//! ```text
//! rec fill = \n ~t { … fill (n - 1) (delay { insert n t }) }
//!   ⇒   rec fill = \n ~t { … fill (n - 1) (Speculate (delay { insert n t })) }
//! ```
//!
//! Two kinds are marked. A *link* is passed to the next turn of a loop in place of a parameter that it
//! uses, so an accumulator that is needed, though not provably so, would be a chain as long as the
//! loop. *Data* is stored in a record, an array or a cell, or is handed to a known function, which may
//! store it. The fields of objects are left alone, since most of them are never read.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::occurrences::Occurrences;
use crate::fco::{
    Atom, Block, Cost, Expr, Lambda, Primitive, Program, Properties, Stmt, Type, Var,
};

pub(super) fn speculate(program: &mut Program) {
    Occurrences::default().analyse_program(program);
    let mut links = FxHashMap::default();
    program.body.walk(&mut |var, expr| {
        if let (Some(var), Expr::Lambda(lambda)) = (var, expr) {
            find_links(var, lambda, &mut links);
        }
    });
    let data = find_data(program);
    let mut body = program.take_body();
    body.walk_blocks_mut(&mut |block| {
        for stmt in std::mem::take(&mut block.stmts) {
            match stmt {
                Stmt::Let(var, Expr::Delay(thunk))
                    if links.contains_key(&var) || data.contains(&var) =>
                {
                    let (info, site) = (program.vars[var.index()], thunk.origin.site);
                    // The start of the chain comes from outside the loop, and may be a thunk too.
                    if let Some(&previous) = links.get(&var).filter(|&&atom| program.is_lazy(atom))
                    {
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

/// The types of the tuples that traits give, where those have not been inlined into their objects.
fn made_by_traits(program: &Program) -> FxHashSet<Type> {
    let is_self = |var: Var| program.vars[var.index()].name.is_some_and(|it| it.as_str() == "self");
    let mut types = FxHashSet::default();
    program.body.walk(&mut |_, expr| {
        if let Expr::Lambda(lambda) = expr
            && let Expr::Tuple(ty, _) = lambda.body.result
            && lambda.params.last().and_then(|param| param.var()).is_some_and(is_self)
        {
            types.insert(ty);
        }
    });
    types
}

/// Whether nothing in the code itself would make a speculation of it be abandoned.
fn may_finish(body: &Block) -> bool {
    body.exprs().all(|(_, expr)| match expr {
        Expr::Undefined(..) | Expr::Absurd(..) => false,
        Expr::Primitive(primitive, ..) => !primitive.has_effect(),
        _ => true,
    })
}

/// The thunks of data in code that may run many times, and those that they force.
fn find_data(program: &Program) -> FxHashSet<Var> {
    let (mut thunks, mut functions) = (FxHashMap::default(), FxHashSet::default());
    let mut pending: Vec<(&Block, bool)> = vec![(&program.body, false)];
    while let Some((block, repeats)) = pending.pop() {
        for (var, expr) in block.exprs() {
            let is_function = matches!(expr, Expr::Lambda(_));
            let is_action =
                || var.is_some_and(|var| program.roots()[..2].contains(&Atom::Var(var)));
            expr.for_each_block(|inner| {
                pending.push((inner, repeats || (is_function && !is_action())))
            });
            match (var, expr) {
                (Some(var), Expr::Lambda(_)) => _ = functions.insert(var),
                (Some(var), Expr::Delay(thunk)) if repeats => _ = thunks.insert(var, thunk),
                _ => {}
            }
        }
    }
    let (objects, mut stored) = (made_by_traits(program), Vec::new());
    program.body.walk(&mut |_, expr| {
        let stores = match expr {
            Expr::Tuple(ty, _) => !program.types.has_methods(*ty) && !objects.contains(ty),
            Expr::Apply(function, ..) => function.var().is_some_and(|var| functions.contains(&var)),
            // A conversion is meant to wait, and that of a cyclic value would be unrolled in vain.
            Expr::Primitive(primitive, ..) => !primitive.properties().converts,
            _ => matches!(expr, Expr::Array(..)),
        };
        expr.for_each_operand(|atom| stored.extend(atom.var().filter(|_| stores)));
    });
    let mut data = FxHashSet::default();
    while let Some(var) = stored.pop() {
        if let Some(thunk) = thunks.remove(&var)
            && !thunk.origin.converts
            && !program.types.has_methods(program.type_of(Atom::Var(var)))
            && may_finish(&thunk.body)
        {
            data.insert(var);
            for (_, expr) in thunk.body.exprs() {
                stored.extend(if let Expr::Force(atom) = expr { atom.var() } else { None });
            }
        }
    }
    data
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
