//! Changes the parameters of functions whose calls are all known: a small tuple that the function
//! only takes apart is passed as its slots, and a parameter that it ignores is not passed.
//!
//! ```text
//! f = \p ~unused { p.0 + p.1 }   ⇒   f = \~a ~b { a + b }
//! f <x, y> z                         f x y
//! ```

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::occurrences::Occurrences;
use super::thresholds::{FLATTENED_PARAMETERS, FLATTENED_WIDTH};
use crate::fco::{Arg, Atom, Expr, Lambda, Param, Program, Stmt, Var};

#[derive(Clone, Copy, PartialEq)]
enum Change {
    Keep,
    Drop,
    Spread,
}

/// What the calls of a function pass for one parameter.
#[derive(Clone, Copy, Default)]
struct Passed {
    itself: u32,
    new_tuple: bool,
    lazy: bool,
}

pub(super) fn flatten(program: &mut Program) {
    let plans = plan(program);
    if plans.is_empty() {
        return;
    }
    let mut body = program.take_body();
    body.walk_blocks_mut(&mut |block| {
        let mut stmts = Vec::with_capacity(block.stmts.len());
        for mut stmt in std::mem::take(&mut block.stmts) {
            for (var, expr) in stmt.exprs_mut() {
                match (var.and_then(|var| Some((var, plans.get(&var)?))), expr) {
                    (Some((var, plan)), Expr::Lambda(lambda)) => {
                        change_function(program, var, Arc::make_mut(lambda), plan)
                    }
                    (_, expr) => change_call(program, expr, &plans, &mut stmts),
                }
            }
            stmts.push(stmt);
        }
        change_call(program, &mut block.result, &plans, &mut stmts);
        block.stmts = stmts;
    });
    program.body = body;
}

fn plan(program: &mut Program) -> FxHashMap<Var, Vec<Change>> {
    let mut usage = Occurrences::default();
    usage.analyse_program(program);
    let mut functions: FxHashMap<Var, (&Lambda, Vec<Passed>)> = FxHashMap::default();
    let mut tuples = FxHashSet::default();
    program.body.walk(&mut |var, expr| match (var, expr) {
        (Some(var), Expr::Lambda(lambda)) if usage.of(var).is_only_called(lambda.params.len()) => {
            functions.insert(var, (lambda, vec![Passed::default(); lambda.params.len()]));
        }
        (Some(var), Expr::Tuple(..)) => _ = tuples.insert(var),
        _ => {}
    });
    program.body.walk(&mut |_, expr| {
        let Expr::Apply(Atom::Var(function), args, _) = expr else { return };
        let Some((lambda, passed)) = functions.get_mut(function) else { return };
        for ((param, arg), passed) in lambda.params.iter().zip(args).zip(passed) {
            if let Arg::Value(atom) = *arg {
                passed.itself += u32::from(atom.var() == param.var());
                passed.new_tuple |= atom.var().is_some_and(|var| tuples.contains(&var));
                passed.lazy |= program.is_lazy(atom) || matches!(atom, Atom::Blank(_));
            }
        }
    });
    let mut plans = FxHashMap::default();
    for (function, (lambda, passed)) in functions {
        let mut count = lambda.params.len();
        let change = |(param, passed): (&Param, Passed)| {
            let Some(var) = param.var() else { return Change::Keep };
            let (info, uses) = (program.vars[var.index()], usage.of(var));
            let width = program.types.slots(info.ty).len();
            if uses.count == passed.itself && (info.lazy || !passed.lazy) && count > 1 {
                count -= 1;
                return Change::Drop;
            }
            let only_read =
                !info.lazy && !passed.lazy && uses.count == uses.inspected + passed.itself;
            if only_read
                && passed.new_tuple
                && width <= FLATTENED_WIDTH
                && count + width <= FLATTENED_PARAMETERS
            {
                count += width - 1;
                return Change::Spread;
            }
            Change::Keep
        };
        let plan: Vec<Change> = lambda.params.iter().zip(passed).map(change).collect();
        if plan.iter().any(|&change| change != Change::Keep) {
            plans.insert(function, plan);
        }
    }
    plans
}

/// The body rebuilds what it was given, and the simplifier takes that apart again.
fn change_function(program: &mut Program, function: Var, lambda: &mut Lambda, plan: &[Change]) {
    let args = program.arguments(&lambda.params);
    let result = program.result_type(lambda.ty, &args).expect("the function takes its parameters");
    let (mut params, mut positions, mut prologue) = (Vec::new(), Vec::new(), Vec::new());
    for (&param, &change) in lambda.params.iter().zip(plan) {
        positions.push((change == Change::Keep).then_some(params.len() as u32));
        let Some((var, info)) = param
            .var()
            .filter(|_| change != Change::Keep)
            .map(|var| (var, program.vars[var.index()]))
        else {
            params.push(param);
            continue;
        };
        if change == Change::Drop {
            prologue.push(Stmt::Let(var, Expr::Force(Atom::Blank(info.ty))));
            continue;
        }
        let slots = program.types.slots(info.ty).to_vec();
        let vars: Vec<Var> =
            slots.iter().map(|slot| program.new_var(slot.label, slot.ty, true)).collect();
        params.extend(vars.iter().copied().map(Param::Value));
        prologue
            .push(Stmt::Let(var, Expr::Tuple(info.ty, vars.into_iter().map(Atom::Var).collect())));
    }
    lambda.body.stmts.splice(0..0, prologue);
    lambda.strict =
        lambda.strict.iter().filter_map(|&position| positions[position as usize]).collect();
    lambda.ty = program.function_type(&params, result);
    lambda.params = params;
    program.vars[function.index()].ty = lambda.ty;
}

fn change_call(
    program: &mut Program,
    call: &mut Expr,
    plans: &FxHashMap<Var, Vec<Change>>,
    before: &mut Vec<Stmt>,
) {
    let Expr::Apply(Atom::Var(function), args, _) = call else { return };
    let Some(plan) = plans.get(function) else { return };
    for (position, arg) in std::mem::take(args).into_iter().enumerate() {
        match (plan.get(position), arg) {
            (Some(Change::Drop), _) => {}
            (Some(Change::Spread), Arg::Value(tuple)) => {
                for (slot, index) in
                    program.types.slots(program.type_of(tuple)).to_vec().into_iter().zip(0..)
                {
                    let var = program.new_var(slot.label, slot.ty, true);
                    before.push(Stmt::Let(var, Expr::Slot(tuple, index)));
                    args.push(Arg::Value(Atom::Var(var)));
                }
            }
            _ => args.push(arg),
        }
    }
}
