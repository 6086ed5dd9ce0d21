//! Finds the code that only allocates, even through calls and forces. Nothing can tell when it runs.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::fco::{Arg, Atom, Block, Expr, Program, Stmt, Var};
use crate::optimise::cost::is_total;

/// A function that only allocates, as a trait or the cast of one does.
#[derive(Clone, Copy)]
struct Builder {
    arity: usize,
    /// It forces arguments, which must then be idle themselves.
    forces: bool,
}

pub(super) struct Idle(FxHashMap<Var, Builder>);

impl Idle {
    /// Each function of `top_level` comes after those that it calls, unless it is recursive.
    pub fn new(program: &Program, top_level: &Block) -> Idle {
        let mut idle = Idle(FxHashMap::default());
        top_level.exprs().for_each(|(var, expr)| idle.note_function(program, var, expr));
        idle
    }

    /// Which of the statements that start a block are idle.
    pub fn statements(&mut self, program: &Program, stmts: &[Stmt]) -> Vec<bool> {
        let mut thunks = FxHashSet::default();
        let mut is_idle = |(var, expr): (Option<Var>, &Expr)| {
            self.note_function(program, var, expr);
            self.binding(program, var, expr, &mut thunks)
        };
        stmts.iter().map(|stmt| stmt.exprs().all(&mut is_idle)).collect()
    }

    fn note_function(&mut self, program: &Program, var: Option<Var>, expr: &Expr) {
        let builder = match expr {
            Expr::Force(Atom::Var(other)) => self.0.get(other).copied(),
            Expr::Lambda(lambda) => {
                let mut params = lambda.params.iter().filter_map(|param| param.var()).collect();
                let forces = !lambda.strict.is_empty()
                    || !self.block(program, &lambda.body, &mut FxHashSet::default());
                let builds = !forces || self.block(program, &lambda.body, &mut params);
                builds.then_some(Builder { arity: lambda.params.len(), forces })
            }
            _ => None,
        };
        self.0.extend(var.zip(builder));
    }

    fn block(&self, program: &Program, block: &Block, thunks: &mut FxHashSet<Var>) -> bool {
        block.exprs().all(|(var, expr)| self.binding(program, var, expr, thunks))
    }

    /// `thunks` are the variables so far that can be forced unnoticed. This one may join them.
    fn binding(
        &self,
        program: &Program,
        var: Option<Var>,
        expr: &Expr,
        thunks: &mut FxHashSet<Var>,
    ) -> bool {
        let is_ready = |atom: Atom| {
            !program.is_lazy(atom) || atom.var().is_some_and(|it| thunks.contains(&it))
        };
        match expr {
            Expr::Force(atom) => is_ready(*atom),
            Expr::Apply(Atom::Var(function), args, _) => self.0.get(function).is_some_and(|it| {
                let mut atoms = args.iter().copied().filter_map(Arg::atom);
                args.len() <= it.arity && (!it.forces || atoms.all(is_ready))
            }),
            Expr::Delay(thunk) => {
                if self.block(program, &thunk.body, thunks) {
                    thunks.extend(var);
                }
                true
            }
            _ => is_total(program, expr) && expr.arms().all(|arm| self.block(program, arm, thunks)),
        }
    }
}
