//! Cheap eagerness at run time. Before a short thunk is made, its code is tried in line, and is
//! given up as soon as it would fail or run another thunk. So counters, accumulators and casts in
//! a loop build no chain, though nothing is evaluated that could be noticed.

use cpc_elab::fco::{Atom, Block, Cost, Expr, Failure, Stmt, Thunk};

use super::body::{Body, Destination};
use crate::ir::{Branch, Exit, Operand, Rep, Test};

/// The most expressions in an attempt, apart from the loads that copy slots.
const LONGEST: usize = 24;
/// A function with more short thunks than this is a table, and not a loop.
const MOST_ATTEMPTS: usize = 32;

impl<'a> Body<'_, 'a> {
    pub(super) fn is_worth_attempting(&self, thunk: &Thunk) -> bool {
        !self.in_attempt
            && self.attempts < MOST_ATTEMPTS
            && self.can_attempt(&thunk.body, &mut { LONGEST }, true)
    }

    /// Allocation may collect, so it is allowed only once nothing can give up any more.
    fn can_attempt(&self, block: &Block, budget: &mut usize, is_last: bool) -> bool {
        let program = self.lowering.program;
        let mut allocated = false;
        let (last, block_is_last) = (block.stmts.len(), is_last);
        let steps = block
            .stmts
            .iter()
            .map(|stmt| if let Stmt::Let(_, expr) = stmt { Some(expr) } else { None });
        steps.chain([Some(&block.result)]).enumerate().all(|(position, expr)| {
            let Some(expr) = expr else { return false };
            let Some(left) = budget.checked_sub(usize::from(!matches!(expr, Expr::Slot(..))))
            else {
                return false;
            };
            *budget = left;
            let is_last = is_last && position == last;
            match expr {
                Expr::Slot(..) => true,
                Expr::Force(_) if is_last => true,
                Expr::Force(Atom::Var(var)) => !allocated && !self.fresh_thunks.contains(var),
                Expr::Force(_) => true,
                Expr::If(..) | Expr::Case(..) => {
                    !allocated && expr.arms().all(|arm| self.can_attempt(arm, budget, is_last))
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

    /// `postpone` makes the thunk, and gives what stands for it.
    pub(super) fn attempt(
        &mut self,
        thunk: &'a Thunk,
        postpone: impl FnOnce(&mut Self) -> Operand,
    ) -> Operand {
        self.attempts += 1;
        let branch = |this: &mut Self| {
            this.in_attempt = true;
            let tried = this.block(|this| this.finish(&thunk.body, &Destination::Attempt));
            this.in_attempt = false;
            let postponed = this.block(|this| Exit::Yield(vec![postpone(this)]));
            Branch { test: Test::Attempt, arms: vec![tried, postponed] }
        };
        self.join(&[Rep::Value], branch)[0]
    }
}
