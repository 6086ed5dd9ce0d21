//! Conditionals and case analyses, and the tuples that their arms build.

use super::Simplifier;
use crate::fco::{Atom, Block, Build, Expr, Primitive, Stmt, Type, Var};
use crate::optimise::thresholds::UNPACKED_WIDTH;

/// Visits each block of a branch that ends it with something other than another branch.
fn for_each_leaf(expr: &mut Expr, visit: &mut impl FnMut(&mut Block)) {
    for arm in expr.arms_mut() {
        if arm.result.arms().next().is_some() {
            for_each_leaf(&mut arm.result, visit)
        } else {
            visit(arm)
        }
    }
}

impl Simplifier<'_> {
    pub(super) fn conditional(
        &mut self,
        condition: Atom,
        arms: &[Block; 2],
        consumed: bool,
    ) -> Expr {
        let (mut condition, mut arms) = (self.atom(condition), [&arms[0], &arms[1]]);
        while let Some(Expr::Primitive(Primitive::Not, atoms, ..)) = self.definition(condition) {
            condition = self.facts.resolve(atoms[0]);
            arms.reverse();
        }
        if let Atom::Bool(outcome) = condition {
            self.changed = true;
            return self.splice(arms[usize::from(!outcome)], consumed);
        }
        let arms = [(arms[0], true), (arms[1], false)].map(|(arm, outcome)| {
            self.block(|this| {
                this.assume(condition, outcome);
                this.splice(arm, consumed)
            })
        });
        match [&arms[0].result, &arms[1].result] {
            _ if arms.iter().any(|arm| !arm.stmts.is_empty()) => {}
            [Expr::Force(Atom::Bool(true)), Expr::Force(Atom::Bool(false))] => {
                return Expr::Force(condition);
            }
            [Expr::Force(a), Expr::Force(b)] if a == b => return Expr::Force(*a),
            _ => {}
        }
        Expr::If(condition, Box::new(arms))
    }

    pub(super) fn case(&mut self, subject: Atom, cases: &[(Var, Block)], consumed: bool) -> Expr {
        let subject = self.atom(subject);
        let known = match self.definition(subject) {
            Some(&Expr::Inject(_, tag, payload)) => Some((tag, payload)),
            _ => subject.var().and_then(|sum| self.facts.alternative(sum)),
        };
        if let Some((tag, payload)) = known {
            let (var, block) = &cases[tag as usize];
            self.changed = true;
            self.rename(*var, payload);
            return self.splice(block, consumed);
        }
        let case = |((var, block), tag): (&(Var, Block), u32)| {
            let payload = self.rebind(*var, false);
            let block = self.block(|this| {
                if let Atom::Var(sum) = subject {
                    this.facts.set_alternative(sum, tag, Atom::Var(payload));
                }
                this.splice(block, consumed)
            });
            (payload, block)
        };
        Expr::Case(subject, cases.iter().zip(0..).map(case).collect())
    }

    fn tuple_slots<'a>(&'a self, result: &'a Expr) -> Option<&'a [Atom]> {
        match result {
            Expr::Tuple(_, atoms) => Some(atoms),
            Expr::Force(atom) => self
                .definition(*atom)
                .filter(|e| matches!(e, Expr::Tuple(..)))
                .and_then(|e| self.tuple_slots(e)),
            _ => None,
        }
    }

    /// Where the arms of a branch build a tuple that is only taken apart, passes its slots out
    /// instead. Gives what the variable is then bound to.
    pub(super) fn unpack_branches(&mut self, var: Var, mut expr: Expr) -> Expr {
        if expr.arms().next().is_none() || !self.usage.of(var).is_consumed() {
            return expr;
        }
        let ty = self.ty(self.program.vars[var.index()].ty);
        let slots: Vec<Type> = self.program.types.slots(ty).iter().map(|slot| slot.ty).collect();
        if slots.is_empty() || slots.len() > UNPACKED_WIDTH {
            return expr;
        }
        let mut built: Vec<Option<Vec<Atom>>> = Vec::new();
        for_each_leaf(&mut expr, &mut |leaf| {
            built.push(self.tuple_slots(&leaf.result).map(<[Atom]>::to_vec))
        });
        if built.iter().all(Option::is_none) {
            return expr;
        }
        // An atom that every arm gives is in scope outside them all.
        let shared = |index: usize| {
            let first = built[0].as_ref()?[index];
            built
                .iter()
                .all(|atoms| atoms.as_ref().is_some_and(|a| a[index] == first))
                .then_some(first)
        };
        let mut atoms: Vec<Option<Atom>> = (0..slots.len()).map(shared).collect();
        let varying: Vec<usize> =
            (0..slots.len()).filter(|&index| atoms[index].is_none()).collect();
        let narrow = self.program.types.tuple(varying.iter().map(|&index| slots[index]));
        let mut built = built.into_iter();
        for_each_leaf(&mut expr, &mut |leaf| {
            let atoms = built.next().flatten().unwrap_or_else(|| {
                let whole = self.program.new_var(None, ty, false);
                leaf.stmts.push(Stmt::Let(
                    whole,
                    std::mem::replace(&mut leaf.result, Expr::Force(Atom::UNIT)),
                ));
                let read = |(&ty, index): (&Type, u32)| {
                    let slot = self.program.new_var(None, ty, true);
                    leaf.stmts.push(Stmt::Let(slot, Expr::Slot(Atom::Var(whole), index)));
                    Atom::Var(slot)
                };
                slots.iter().zip(0..).map(read).collect()
            });
            leaf.result = Expr::Tuple(narrow, varying.iter().map(|&index| atoms[index]).collect());
        });
        let vars: Vec<Var> =
            varying.iter().map(|&index| self.program.new_var(None, slots[index], true)).collect();
        varying.iter().zip(&vars).for_each(|(&index, &slot)| atoms[index] = Some(Atom::Var(slot)));
        self.changed = true;
        self.emit_unpack(vars, expr);
        Expr::Tuple(ty, atoms.into_iter().flatten().collect())
    }

    pub(super) fn unpack(&mut self, vars: &[Var], expr: &Expr) {
        let expr = self.expr(expr, true);
        if let Some(atoms) = self.tuple_slots(&expr).map(<[Atom]>::to_vec) {
            for (&var, atom) in vars.iter().zip(atoms) {
                let atom =
                    if self.program.is_lazy(Atom::Var(var)) { atom } else { self.force(atom) };
                self.rename(var, atom);
            }
            return;
        }
        let vars = vars
            .iter()
            .map(|&var| self.rebind(var, self.program.is_lazy(Atom::Var(var))))
            .collect();
        self.emit_unpack(vars, expr);
    }

    /// A slot that every arm gives evaluated is evaluated.
    fn emit_unpack(&mut self, vars: Vec<Var>, mut expr: Expr) {
        let mut lazy = vec![expr.arms().next().is_none(); vars.len()];
        for_each_leaf(&mut expr, &mut |leaf| {
            let atoms = self.tuple_slots(&leaf.result);
            for (index, lazy) in lazy.iter_mut().enumerate() {
                *lazy |= atoms.is_none_or(|atoms| self.program.is_lazy(atoms[index]));
            }
        });
        vars.iter().zip(lazy).for_each(|(var, lazy)| self.program.vars[var.index()].lazy &= lazy);
        self.stmts.push(Stmt::Unpack(vars, expr));
    }
}
