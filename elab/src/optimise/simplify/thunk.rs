//! Thunks: evaluating them where they are forced, or at once if that costs next to nothing.

use std::sync::Arc;

use super::convert::{only_converts, wrapped_conversion};
use super::{Frame, Simplifier};
use crate::fco::{Atom, Block, Cost, Expr, Primitive, Stmt, Thunk, Var};
use crate::optimise::cost::{is_repeatable, is_speculable};
use crate::optimise::space::leaves_data_behind;
use crate::optimise::thresholds::{
    CHEAP_THUNK_STEPS, DUPLICATED_THUNK_SIZE, DUPLICATED_THUNK_STEPS, SELECTOR_STATEMENTS,
};

impl Simplifier<'_> {
    /// Simplifies the forcing of an input atom.
    pub(super) fn forced(&mut self, atom: Atom, consumed: bool) -> Expr {
        if let Atom::Var(var) = atom
            && let Some(Expr::Delay(thunk)) = self.set_aside.remove(&var)
        {
            self.changed = true;
            return self.splice(&thunk.body, consumed);
        }
        let atom = self.atom(atom);
        let atom = self.compiled_thunk(atom);
        let Some((var, thunk)) =
            atom.var().and_then(|var| Some((var, self.repeatable(var, consumed)?)))
        else {
            return Expr::Force(atom);
        };
        self.changed = true;
        self.active.push(var);
        let outer = std::mem::replace(&mut self.copying, true);
        let result = self.splice(&thunk.body, consumed);
        self.copying = outer;
        self.active.pop();
        result
    }

    /// The code of a thunk that is worth repeating here. That is how a cast meets the projection
    /// or the call that makes it unnecessary.
    fn repeatable(&mut self, var: Var, consumed: bool) -> Option<Arc<Thunk>> {
        let delay @ Expr::Delay(thunk) = self.definitions.get(&var)? else { return None };
        let would_leak = self.narrowing.get(&var).is_some_and(|&it| it < self.frame.function);
        if would_leak || !self.may_enter(var) || wrapped_conversion(delay).is_some() {
            return None;
        }
        let ready = self.repeatable.entry(var).or_insert_with(|| {
            let mut copy = is_repeatable(delay, &mut { DUPLICATED_THUNK_STEPS })
                .then(|| Thunk::clone(thunk))?;
            (self.usage.analyse_block(self.program, &mut copy.body) <= DUPLICATED_THUNK_SIZE)
                .then(|| Arc::new(copy))
        });
        let only_selects = |thunk: &Thunk| {
            thunk.body.stmts.len() < SELECTOR_STATEMENTS
                && !thunk.body.exprs().any(|(_, e)| e.is_allocation())
        };
        ready.clone().filter(|thunk| consumed || only_selects(thunk))
    }

    pub(super) fn record_narrowing(&mut self, var: Var, expr: &Expr) {
        if let Expr::Delay(thunk) = expr
            && self.frame.id != 0
            && is_repeatable(expr, &mut { DUPLICATED_THUNK_STEPS })
            && leaves_data_behind(self.program, thunk)
        {
            self.narrowing.insert(var, self.frame.id);
        }
    }

    pub(super) fn thunk_body(&mut self, thunk: &Thunk, ties_knot: bool) -> Block {
        let frame = Frame { ties_knot, ..self.frame };
        self.in_frame(thunk.origin, frame, |this| this.splice(&thunk.body, false))
    }

    /// Whether the block can run in place of its thunk, up to a last `Force`, which it leaves out.
    /// The top level and recursive groups take only allocations, and the latter also what can be
    /// computed before them.
    pub(super) fn runs_early(&self, body: &Block, in_group: bool) -> bool {
        let placeable = |expr: &Expr| match expr {
            _ if expr.is_allocation() => true,
            Expr::Primitive(Primitive::ConvertLater(_), ..) => true,
            _ if self.frame.id == 0 => false,
            Expr::If(..) | Expr::Case(..) => !in_group,
            Expr::Primitive(primitive, ..) => {
                !in_group || primitive.properties().cost == Cost::Inline
            }
            _ => true,
        };
        let ends_in_force = matches!(body.result, Expr::Force(_));
        let mut steps = body.stmts.iter().flat_map(Stmt::exprs).map(|(_, expr)| expr);
        let mut budget =
            if in_group || self.frame.sets_up() { usize::MAX } else { CHEAP_THUNK_STEPS };
        // The block's own last step is the last that is asked about.
        let mut forces = 0;
        let total = is_speculable(self.program, body, &mut budget, &mut |_| {
            forces += 1;
            forces == 1
        });
        let last_forces = matches!(body.result, Expr::Force(atom) if self.program.is_lazy(atom));
        total
            && forces == usize::from(last_forces)
            && steps.all(placeable)
            && (ends_in_force
                || if in_group { body.result.is_allocation() } else { placeable(&body.result) })
    }

    /// Binds an input variable to a thunk, or to its value.
    pub(super) fn delayed(&mut self, var: Var, thunk: &Thunk) {
        let body = self.thunk_body(thunk, false);
        let stays_wrapped = self.frame.id == 0 && only_converts(&body);
        if stays_wrapped || !self.runs_early(&body, false) {
            return self.finish(var, Expr::Delay(Arc::new(Thunk { origin: thunk.origin, body })));
        }
        self.changed = true;
        for stmt in body.stmts {
            let stmt = match stmt {
                Stmt::Let(output, expr) if self.frame.id == 0 => {
                    Stmt::Let(output, self.as_allocation(expr))
                }
                stmt => stmt,
            };
            if let Stmt::Let(output, expr) = &stmt {
                self.record_range(*output, expr);
            }
            self.stmts.push(stmt);
        }
        match body.result {
            Expr::Force(atom) => self.rename(var, atom),
            value => self.finish(var, value),
        }
    }
}
