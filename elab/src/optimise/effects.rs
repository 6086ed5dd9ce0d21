//! Finds where the effects of a whole program can happen. It changes nothing, but tells strictness
//! analysis whether one force may be moved before another.
//!
//! ```text
//! f = \~a ~b { if c { force a; force b } else { force b; force a } }
//! ```
//!
//! If no thunk of the program has an effect, `f` can take both arguments evaluated. If one may, it can
//! take neither.

use rustc_hash::FxHashMap;

use super::occurrences::Occurrences;
use crate::fco::{Atom, Block, Expr, Program, Stmt, Var};

#[derive(Clone, Copy, Debug)]
pub(super) struct Effects {
    /// Forcing a thunk may have an effect.
    pub in_thunks: bool,
    /// Calling a function that is not known may have an effect.
    pub in_unknown_calls: bool,
}

impl Default for Effects {
    fn default() -> Effects {
        Effects { in_thunks: true, in_unknown_calls: true }
    }
}

/// The body of one function or thunk.
#[derive(Default)]
struct Body {
    has_effect: bool,
    calls_unknown: bool,
    callers: Vec<usize>,
    is_pure: bool,
    escapes: bool,
    /// It is a thunk, and not one that has been forced by the time that the program starts.
    is_thunk: bool,
}

pub(super) fn analyse(program: &mut Program) -> Effects {
    let mut usage = Occurrences::default();
    usage.analyse_program(program);
    let Some(start_up) = start_up_values(program) else { return Effects::default() };
    let (mut bodies, mut blocks, mut known) = (Vec::new(), Vec::new(), FxHashMap::default());
    program.body.walk(&mut |var, expr| match expr {
        Expr::Lambda(lambda) => {
            let arity = lambda.params.len();
            let is_root = var.is_some_and(|var| program.roots().contains(&Atom::Var(var)));
            let escapes = !is_root && !var.is_some_and(|var| usage.of(var).is_only_called(arity));
            known.extend(var.map(|var| (var, (bodies.len(), arity))));
            bodies.push(Body { is_pure: lambda.pure, escapes, ..Body::default() });
            blocks.push(&lambda.body);
        }
        Expr::Delay(thunk) => {
            bodies.push(Body {
                is_thunk: var.is_none_or(|var| !start_up.contains_key(&var)),
                ..Body::default()
            });
            blocks.push(&thunk.body);
        }
        _ => {}
    });
    for (caller, block) in blocks.into_iter().enumerate() {
        for_each_step(block, &mut |expr| match expr {
            Expr::Primitive(primitive, ..) => {
                bodies[caller].has_effect |= primitive.has_effect() && !bodies[caller].is_pure
            }
            Expr::Apply(function, args, _) => {
                let callee = function.var().and_then(|var| known.get(&var));
                bodies[caller].calls_unknown |= callee.is_none_or(|&(_, arity)| args.len() > arity);
                callee.into_iter().for_each(|&(callee, _)| bodies[callee].callers.push(caller));
            }
            _ => {}
        });
    }
    let mut pending: Vec<usize> = (0..bodies.len()).collect();
    while let Some(callee) = pending.pop() {
        let (has_effect, calls_unknown) = (bodies[callee].has_effect, bodies[callee].calls_unknown);
        for caller in bodies[callee].callers.clone() {
            let body = &mut bodies[caller];
            let before = (body.has_effect, body.calls_unknown);
            body.has_effect |= has_effect && !body.is_pure;
            body.calls_unknown |= calls_unknown;
            pending.extend((before != (body.has_effect, body.calls_unknown)).then_some(caller));
        }
    }
    let escaping = bodies.iter().any(|body| body.escapes && body.has_effect);
    let in_thunks = bodies
        .iter()
        .any(|body| body.is_thunk && (body.has_effect || (escaping && body.calls_unknown)));
    Effects { in_thunks, in_unknown_calls: escaping || in_thunks }
}

/// Visits what a block itself runs.
fn for_each_step(block: &Block, visit: &mut impl FnMut(&Expr)) {
    for (_, expr) in block.exprs() {
        visit(expr);
        expr.arms().for_each(|arm| for_each_step(arm, visit));
    }
}

/// The thunks that are forced at start-up, each with its turn; `None` if one of them may be needed
/// before its turn.
fn start_up_values(program: &Program) -> Option<FxHashMap<Var, usize>> {
    let top_level: FxHashMap<Var, &Expr> =
        program.body.exprs().filter_map(|(var, expr)| Some((var?, expr))).collect();
    let mut turns = FxHashMap::default();
    collect_forced(program.roots()[0], &top_level, &mut turns);
    // The latest turn that each top-level value can reach. Those that it names come before it.
    let mut latest: FxHashMap<Var, usize> = FxHashMap::default();
    for stmt in &program.body.stmts {
        let mut reach = 0;
        let mut note = |expr: &Expr| {
            expr.for_each_operand(|atom| {
                reach = reach.max(atom.var().and_then(|var| latest.get(&var)).copied().unwrap_or(0))
            });
        };
        for (_, expr) in stmt.exprs() {
            note(expr);
            expr.for_each_block(|block| block.walk(&mut |_, inner| note(inner)));
        }
        let own = || Stmt::exprs(stmt).filter_map(|(var, _)| turns.get(&var?).copied());
        let reach = own().fold(reach, usize::max);
        if own().any(|turn| turn < reach) {
            return None;
        }
        latest.extend(stmt.exprs().filter_map(|(var, _)| Some((var?, reach))));
    }
    Some(turns)
}

fn collect_forced(
    action: Atom,
    top_level: &FxHashMap<Var, &Expr>,
    turns: &mut FxHashMap<Var, usize>,
) {
    let Some(Expr::Lambda(lambda)) = action.var().and_then(|var| top_level.get(&var)) else {
        return;
    };
    for (_, expr) in lambda.body.exprs() {
        match expr {
            Expr::Force(Atom::Var(var)) => {
                let turn = turns.len();
                turns.entry(*var).or_insert(turn);
            }
            Expr::Apply(inner, ..) => collect_forced(*inner, top_level, turns),
            _ => {}
        }
    }
}
