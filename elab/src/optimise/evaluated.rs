//! Finds the parameters that every caller can pass evaluated at no risk.
//!
//! ```text
//! rec f = \n ~x { … f m (delay { force x * 2.0 }) }   ⇒   rec f = \n x { … f m (x * 2.0) }
//! f 9 1.0                                                 f 9 1.0
//! ```
//!
//! It assumes that they all can, and withdraws that wherever an argument may be a real thunk. A
//! thunk whose code is short and total, once what it forces is evaluated, is not a real one. The pass
//! only marks the parameters; the simplifier then removes the thunks.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::cost::is_speculable;
use super::occurrences::Occurrences;
use super::thresholds::CHEAP_THUNK_STEPS;
use crate::fco::{Atom, Expr, Param, Program, Var};

pub(super) fn evaluated(program: &mut Program) {
    let mut usage = Occurrences::default();
    usage.analyse_program(program);
    let mut functions: FxHashMap<Var, &[Param]> = FxHashMap::default();
    let mut assumed: FxHashSet<Var> = FxHashSet::default();
    // Each variable, and one that is evaluated only if it is.
    let mut needs: Vec<(Var, Var)> = Vec::new();
    let top_level: FxHashSet<Var> = program.body.exprs().filter_map(|(var, _)| var).collect();
    program.body.walk(&mut |var, expr| match (var, expr) {
        (Some(var), Expr::Lambda(lambda)) if usage.of(var).is_only_called(lambda.params.len()) => {
            functions.insert(var, &lambda.params);
            assumed.extend(lambda.params.iter().filter_map(|param| param.var()));
        }
        (Some(var), Expr::Delay(thunk))
            if !usage.of(var).recursive && !top_level.contains(&var) =>
        {
            let mut may_force = |atom: Atom| {
                needs.extend(atom.var().map(|forced| (forced, var)));
                true
            };
            if is_speculable(program, &thunk.body, &mut { CHEAP_THUNK_STEPS }, &mut may_force) {
                assumed.insert(var);
            }
        }
        _ => {}
    });
    program.body.walk(&mut |_, expr| {
        if let Expr::Apply(Atom::Var(function), args, _) = expr {
            for (param, arg) in
                functions.get(function).copied().unwrap_or_default().iter().zip(args)
            {
                let lazy = |atom: &Atom| program.is_lazy(*atom);
                needs.extend(arg.atom().filter(lazy).and_then(Atom::var).zip(param.var()));
            }
        }
    });
    let mut dependents: FxHashMap<Var, Vec<Var>> = FxHashMap::default();
    needs
        .into_iter()
        .for_each(|(needed, dependent)| dependents.entry(needed).or_default().push(dependent));
    let mut withdrawn: Vec<Var> =
        dependents.keys().copied().filter(|var| !assumed.contains(var)).collect();
    while let Some(var) = withdrawn.pop() {
        withdrawn.extend(
            dependents.remove(&var).into_iter().flatten().filter(|var| assumed.remove(var)),
        );
    }
    let mut body = program.take_body();
    body.walk_mut(&mut |_, expr| {
        let Expr::Lambda(lambda) = expr else { return };
        let lambda = Arc::make_mut(lambda);
        for (position, param) in (0..).zip(&lambda.params) {
            // An unused parameter is left lazy, so that `flatten` removes it.
            let wanted =
                param.var().filter(|var| assumed.contains(var) && usage.of(*var).count > 0);
            if wanted
                .is_some_and(|var| std::mem::replace(&mut program.vars[var.index()].lazy, false))
            {
                lambda.strict.push(position);
            }
        }
    });
    program.body = body;
}
