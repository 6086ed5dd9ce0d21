//! Join points: local functions that are only called last in the block that binds them, such as an
//! arm that several paths of a match share. They are code of the function around them, and a call
//! is a jump, as in Maurer, Downen, Ariola and Peyton Jones's "Compiling without continuations".
//!
//! ```text
//! arm = \x { b }; if c { arm 1 } else if d { arm 2 } else { e }
//!   ⇒   x = branch { if c { yield 1 } else if d { yield 2 } else { return e } }; b
//! ```

use cpc_elab::fco::{Arg, Atom, Block, Expr, Lambda, Stmt, Var};
use rustc_hash::FxHashMap;

use super::body::{Body, Destination};
use crate::ir::{Branch, Exit, Operand, Rep, Test};

/// A longer one stays a function, so that no C function grows huge.
const LONGEST: usize = 100;

/// How often each variable is called with each number of arguments.
type Calls = FxHashMap<(Var, usize), usize>;

pub fn find_joins<'a>(body: &'a Block, uses: &FxHashMap<Var, usize>) -> FxHashMap<Var, &'a Lambda> {
    let mut finder = Finder { uses, joins: FxHashMap::default() };
    finder.tail_calls(body);
    finder.joins
}

struct Finder<'a, 'u> {
    uses: &'u FxHashMap<Var, usize>,
    joins: FxHashMap<Var, &'a Lambda>,
}

impl<'a> Finder<'a, '_> {
    /// The calls that end a block or its join points. It finds those on the way.
    fn tail_calls(&mut self, block: &'a Block) -> Calls {
        let mut calls = Calls::default();
        let add = |calls: &mut Calls, more: Calls| {
            more.into_iter().for_each(|(call, count)| *calls.entry(call).or_default() += count)
        };
        match &block.result {
            Expr::Apply(Atom::Var(function), args, _) => {
                _ = calls.insert((*function, args.len()), 1)
            }
            result @ (Expr::If(..) | Expr::Case(..)) => {
                result.arms().for_each(|arm| add(&mut calls, self.tail_calls(arm)))
            }
            result => result.for_each_block(|inner| _ = self.tail_calls(inner)),
        }
        for stmt in block.stmts.iter().rev() {
            if let Stmt::Let(var, Expr::Lambda(lambda)) = stmt
                && let Some(count) = calls.remove(&(*var, lambda.params.len()))
                // One with a single call is a piece that was cut off a huge function.
                && count > 1
                && count == self.uses[var]
                && is_short(lambda)
            {
                self.joins.insert(*var, lambda);
                add(&mut calls, self.tail_calls(&lambda.body));
                continue;
            }
            for (_, expr) in stmt.exprs() {
                expr.for_each_block(|inner| _ = self.tail_calls(inner));
            }
        }
        calls
    }
}

fn is_short(lambda: &Lambda) -> bool {
    let mut length = 0;
    lambda.body.walk(&mut |_, _| length += 1);
    length <= LONGEST
}

impl<'a> Body<'_, 'a> {
    /// Lowers the rest of a block, and then the join point that it may jump to.
    pub(super) fn with_join_point(
        &mut self,
        var: Var,
        rest: impl FnOnce(&mut Self) -> Exit,
        destination: &Destination,
    ) -> Exit {
        let lambda = self.lowering.closures.joins[&var];
        let params: Vec<Var> = lambda.params.iter().filter_map(|param| param.var()).collect();
        let reps: Vec<Rep> = params.iter().map(|&param| self.lowering.rep(param)).collect();
        let values = self.join(&reps, |this| {
            *this.open_branches.last_mut().expect("this branch is open") = Some(var);
            Branch { test: Test::If(Operand::Int(1)), arms: vec![this.block(rest)] }
        });
        params.into_iter().zip(values).for_each(|(param, value)| self.define(param, value));
        self.finish(&lambda.body, destination)
    }

    /// Lowers a call, if it is of a join point.
    pub(super) fn jump(&mut self, function: Atom, args: &[Arg]) -> Option<Exit> {
        let var = function.var()?;
        let lambda = *self.lowering.closures.joins.get(&var)?;
        let mut given = vec![None; args.len()];
        for position in lambda.strict.iter().map(|&position| position as usize) {
            let rep = lambda.params[position].var().map(|param| self.lowering.rep(param));
            given[position] =
                args[position].atom().zip(rep).map(|(atom, rep)| self.evaluated(atom, rep));
        }
        let mut values = Vec::new();
        for ((param, arg), given) in lambda.params.iter().zip(args).zip(given) {
            if let (Some(param), Some(atom)) = (param.var(), arg.atom()) {
                values.push(given.unwrap_or_else(|| self.operand(atom, self.lowering.rep(param))));
            }
        }
        let outward = self.open_branches.iter().rev().position(|open| *open == Some(var));
        Some(Exit::Yield(outward.expect("a join point is called inside its scope"), values))
    }

    /// Gives the value of the innermost branch that is not there for a join point.
    pub(super) fn give(&self, values: Vec<Operand>) -> Exit {
        Exit::Yield(self.open_branches.iter().rev().take_while(|it| it.is_some()).count(), values)
    }
}
