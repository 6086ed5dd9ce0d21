//! Ties the known part of an object whose `new` must run some code, such as a trait that is chosen
//! at run time.
//!
//! ```text
//! rec self = delay { m = \x { force self … }; part = unknown self; <m, part.0> }
//!   ⇒   rec self = delay { part = unknown self; rec m = \x { whole … } and whole = <m, part.0>; whole }
//! ```
//!
//! What no running code is given can be allocated last, and then nothing can call it before the
//! object is complete. So it may name the object's tuple, whose slots are known, for the thunk.

use super::Simplifier;
use crate::fco::{Atom, Block, Expr, Stmt, Var};
use crate::optimise::float::{late_allocations, take_late};

impl Simplifier<'_> {
    /// `body` is the output for the thunk that is bound to `object`.
    pub(super) fn tie_late(&mut self, object: Var, body: &mut Block) {
        if !matches!(body.result, Expr::Tuple(..) | Expr::Fold(..)) {
            return;
        }
        let (is_late, mut is_recursive) = (late_allocations(body), false);
        for (stmt, _) in body.stmts.iter().zip(&is_late).filter(|(_, is_late)| **is_late) {
            stmt.exprs()
                .for_each(|(_, expr)| expr.for_each_named(|var| is_recursive |= var == object));
        }
        if !is_recursive {
            return;
        }
        let whole = self.program.new_var(None, self.program.type_of(Atom::Var(object)), false);
        let mut group = take_late(body, &is_late);
        for (_, expr) in &mut group {
            expr.rename(|var| if var == object { whole } else { var });
        }
        group.push((whole, std::mem::replace(&mut body.result, Expr::Force(Atom::Var(whole)))));
        body.stmts.push(Stmt::Rec(group));
        self.changed = true;
    }
}
