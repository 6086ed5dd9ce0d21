//! Cheap eagerness at run time. Before a short thunk is made, its code is tried in line, and is
//! given up as soon as it would fail or run another thunk. So counters, accumulators and casts in
//! a loop build no chain, though nothing is evaluated that could be noticed.

use cpc_elab::Profile;
use cpc_elab::fco::{Atom, Block, Cost, Expr, Failure, Stmt, Thunk, Type, Var};
use rustc_hash::FxHashSet;

use super::body::{Body, Destination};
use super::speculation::SpeculatedThunk;
use crate::ir::{Branch, Exit, Operand, Rep, Test};

/// The most expressions in an attempt, apart from the loads that copy slots.
const LONGEST: usize = 24;
/// A function with more short thunks than this is a table, and not a loop.
const MOST_ATTEMPTS: usize = 32;

impl<'a> Body<'_, 'a> {
    pub(super) fn is_worth_attempting(&self, thunk: &Thunk) -> bool {
        !self.in_attempt
            && self.attempts < MOST_ATTEMPTS
            && self.can_attempt(&thunk.body, &self.forced_thunks(thunk), &mut { LONGEST }, true)
    }

    /// The thunks inside this one that it forces, and that can be attempted without allocating.
    fn forced_thunks(&self, thunk: &Thunk) -> FxHashSet<Var> {
        let (mut made, mut forced) = (Vec::new(), FxHashSet::default());
        let mut blocks = vec![&thunk.body];
        while let Some(block) = blocks.pop() {
            for (var, expr) in block.exprs() {
                match (var, expr) {
                    (Some(var), Expr::Delay(inner)) => made.push((var, inner)),
                    (Some(_), Expr::Force(atom)) => forced.extend(atom.var()),
                    _ => blocks.extend(expr.arms()),
                }
            }
        }
        // A double would be boxed.
        made.retain(|(var, inner)| {
            forced.contains(var)
                && self.lowering.program.vars[var.index()].ty != Type::DOUBLE
                && self.can_attempt_without_allocating(inner)
        });
        made.into_iter().map(|(var, _)| var).collect()
    }

    fn can_attempt_without_allocating(&self, thunk: &Thunk) -> bool {
        self.can_attempt(&thunk.body, &FxHashSet::default(), &mut { LONGEST }, false)
    }

    /// Allocation may collect, so it is allowed only once nothing can give up any more.
    fn can_attempt(
        &self,
        block: &Block,
        undelayed: &FxHashSet<Var>,
        budget: &mut usize,
        is_last: bool,
    ) -> bool {
        let program = self.lowering.program;
        let mut allocated = false;
        let (last, block_is_last) = (block.stmts.len(), is_last);
        let steps = block.stmts.iter().map(|stmt| {
            if let Stmt::Let(var, expr) = stmt { Some((Some(*var), expr)) } else { None }
        });
        steps.chain([Some((None, &block.result))]).enumerate().all(|(position, expr)| {
            let Some((var, expr)) = expr else { return false };
            let Some(left) = budget.checked_sub(usize::from(!matches!(expr, Expr::Slot(..))))
            else {
                return false;
            };
            *budget = left;
            let is_last = is_last && position == last;
            match expr {
                Expr::Slot(..) => true,
                Expr::Delay(inner) if var.is_some_and(|var| undelayed.contains(&var)) => {
                    !allocated && self.can_attempt(&inner.body, undelayed, budget, false)
                }
                Expr::Force(_) if is_last => true,
                Expr::Force(Atom::Var(var)) => !allocated && !self.fresh_thunks.contains(var),
                Expr::Force(_) => true,
                Expr::If(..) | Expr::Case(..) => {
                    !allocated
                        && expr.arms().all(|arm| self.can_attempt(arm, undelayed, budget, is_last))
                }
                Expr::Primitive(primitive, atoms, ..) => {
                    let properties = program.properties(*primitive, atoms);
                    match properties.cost {
                        _ if primitive.has_effect() => false,
                        Cost::Inline => properties.failure == Failure::Never || !allocated,
                        Cost::Allocation => {
                            allocated = true;
                            block_is_last
                        }
                        Cost::Call | Cost::Opaque => false,
                    }
                }
                Expr::Delay(_) | Expr::Lambda(_) | Expr::Tuple(..) | Expr::Inject(..) => {
                    allocated = true;
                    block_is_last
                }
                _ => false,
            }
        })
    }

    /// Attempts as one the thunks of doubles that the statements start with, if there are several,
    /// so that each finds the others unboxed. It gives the statements that follow them.
    pub(super) fn attempt_together(&mut self, stmts: &'a [Stmt]) -> Option<&'a [Stmt]> {
        if self.in_attempt || self.lowering.profile != Profile::Release {
            return None;
        }
        let (mut thunks, mut rest) = (Vec::new(), stmts);
        while let Some((var, thunk, length)) = self.thunk_of_double(rest)
            && self.attempts + thunks.len() < MOST_ATTEMPTS
        {
            thunks.push((var, thunk));
            rest = &rest[length..];
        }
        if thunks.len() < 2 {
            return None;
        }
        let inside: Vec<_> =
            thunks.iter().map(|(_, thunk)| self.lowering.aliases.count_uses(&thunk.body)).collect();
        let is_kept = |var: &Var| {
            let inside: usize = inside.iter().filter_map(|uses| uses.get(var)).sum();
            self.lowering.uses.get(var).is_some_and(|&all| all > inside)
        };
        let kept: Vec<Var> = thunks.iter().map(|(var, _)| *var).filter(is_kept).collect();
        let give = |this: &mut Self| {
            Exit::Yield(0, kept.iter().map(|&var| this.value(Atom::Var(var))).collect())
        };
        let together = |this: &mut Self| {
            for &(var, thunk) in &thunks {
                this.evaluate_here(var, thunk, Rep::Double);
            }
            give(this)
        };
        let apart = |this: &mut Self| {
            let mut left = stmts;
            while left.len() > rest.len() {
                left = this.first_of(left);
            }
            give(this)
        };
        let values = self.join(&vec![Rep::Value; kept.len()], |this| {
            this.in_attempt = true;
            let tried = this.block(together);
            this.in_attempt = false;
            Branch { test: Test::Attempt, arms: vec![tried, this.block(apart)] }
        });
        kept.into_iter().zip(values).for_each(|(var, value)| self.define(var, value));
        Some(rest)
    }

    /// The thunk that the statements start with, its variable, and how many of them it takes.
    fn thunk_of_double(&self, stmts: &'a [Stmt]) -> Option<(Var, &'a Thunk, usize)> {
        let found @ (var, thunk, _) = match (SpeculatedThunk::starting(stmts), stmts.first()?) {
            (Some(site), _) => (site.result, site.thunk, 2),
            (None, Stmt::Let(var, Expr::Delay(thunk))) => (*var, &**thunk, 1),
            (None, _) => return None,
        };
        let is_double = self.lowering.program.vars[var.index()].ty == Type::DOUBLE;
        (is_double && self.can_attempt_without_allocating(thunk)).then_some(found)
    }

    /// Within an attempt, binds the variable to the thunk's value, and makes no thunk.
    pub(super) fn evaluate_here(&mut self, var: Var, thunk: &'a Thunk, rep: Rep) {
        thunk.body.stmts.iter().for_each(|stmt| self.stmt(stmt));
        let value = self.expr(&thunk.body.result, rep);
        self.define(var, value);
    }

    /// `postpone` makes the thunk, and gives what stands for it.
    pub(super) fn attempt(
        &mut self,
        thunk: &'a Thunk,
        postpone: impl FnOnce(&mut Self) -> Operand,
    ) -> Operand {
        self.attempts += 1;
        let branch = |this: &mut Self| {
            (this.in_attempt, this.undelayed) = (true, this.forced_thunks(thunk));
            let tried = this.block(|this| this.finish(&thunk.body, &Destination::Attempt));
            (this.in_attempt, this.undelayed) = (false, FxHashSet::default());
            let postponed = this.block(|this| Exit::Yield(0, vec![postpone(this)]));
            Branch { test: Test::Attempt, arms: vec![tried, postponed] }
        };
        self.join(&[Rep::Value], branch)[0]
    }
}
