//! Recursive groups. Here `new` loses its knot: a thunk that only allocates becomes its tuple, and
//! the members that read `self` then read that tuple's slots.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Simplifier;
use super::convert::{only_converts, wrapped_conversion};
use crate::fco::{Atom, Block, Expr, Primitive, Slot, Stmt, Thunk, Type, TypeKind, Types, Var};
use crate::optimise::thresholds::FAMILY_CONSTRUCTORS;

/// The atom that a thunk only forces.
fn alias(expr: &Expr) -> Option<Atom> {
    let Expr::Delay(thunk) = expr else { return None };
    match thunk.body.result {
        Expr::Force(atom) if thunk.body.stmts.is_empty() => Some(atom),
        _ => None,
    }
}

/// Whether it is a record of several constructors: functions that give a trait.
fn is_family(types: &Types, ty: Type) -> bool {
    let is_constructor = |slot: &&Slot| {
        let (mut result, mut arity) = (slot.ty, 0);
        while let TypeKind::Arrow(_, rest) = *types.kind(result) {
            (result, arity) = (rest, arity + 1);
        }
        arity > 1 && !types.slots(result).is_empty()
    };
    types.slots(ty).iter().filter(is_constructor).count() >= FAMILY_CONSTRUCTORS
}

impl Simplifier<'_> {
    pub(super) fn group(&mut self, group: &[(Var, Expr)]) {
        let types = group.iter().map(|(var, _)| self.program.vars[var.index()].ty);
        self.frame.makes_family |= types.into_iter().any(|ty| is_family(&self.program.types, ty));
        // An alias of an alias waits for the next round, so a cycle of them stays, and fails.
        let aliases: FxHashMap<Var, Atom> =
            group.iter().filter_map(|(var, expr)| Some((*var, alias(expr)?))).collect();
        let is_plain = |atom: &Atom| {
            atom.var()
                .is_none_or(|var| !aliases.contains_key(&var) && !self.set_aside.contains_key(&var))
        };
        let (dropped, kept): (Vec<_>, Vec<_>) =
            group.iter().partition(|(var, _)| aliases.get(var).is_some_and(is_plain));
        let outputs: Vec<Var> =
            kept.iter().map(|(var, expr)| self.rebind(*var, expr.is_lazy())).collect();
        self.members.extend(&outputs);
        for (var, _) in dropped {
            let atom = self.atom(aliases[var]);
            self.rename(*var, atom);
            self.changed = true;
        }
        let mut members = Vec::new();
        for (&(var, expr), &output) in kept.iter().zip(&outputs) {
            match expr {
                Expr::Lambda(lambda) => self.declare_function(*var, output, lambda),
                Expr::Delay(_) => {
                    if let Some(conversion) = wrapped_conversion(expr) {
                        let conversion = self.operands(conversion);
                        let thunk = self.as_allocation(conversion);
                        self.add_member(output, thunk, &mut members);
                    }
                }
                _ => {
                    let data = self.operands(expr);
                    self.add_member(output, data, &mut members);
                }
            }
        }
        for (&(var, expr), &output) in kept.iter().zip(&outputs) {
            match expr {
                Expr::Lambda(lambda) => {
                    let function = self.named_function(*var, output, lambda);
                    self.add_member(output, function, &mut members);
                }
                Expr::Delay(thunk) if wrapped_conversion(expr).is_none() => {
                    if self.usage.of(*var).breaks_loop {
                        self.repeatable.insert(output, None);
                    }
                    self.member_thunk(output, thunk, &mut members);
                }
                _ => {}
            }
        }
        self.stmts.push(Stmt::Rec(members));
    }

    fn add_member(&mut self, var: Var, expr: Expr, members: &mut Vec<(Var, Expr)>) {
        self.program.vars[var.index()].lazy = expr.is_lazy();
        self.record(var, &expr);
        members.push((var, expr));
    }

    fn member_thunk(&mut self, var: Var, thunk: &Thunk, members: &mut Vec<(Var, Expr)>) {
        self.knots.push(var);
        let mut body = self.thunk_body(thunk, true);
        self.knots.pop();
        if !only_converts(&body) && self.runs_early(&body, true) {
            self.changed |= !body.stmts.is_empty() || body.result.is_allocation();
            for stmt in body.stmts {
                match stmt {
                    Stmt::Rec(inner) => members.extend(inner),
                    Stmt::Let(inner, expr) if expr.is_allocation() => members.push((inner, expr)),
                    Stmt::Let(inner, expr @ Expr::Primitive(Primitive::ConvertLater(_), ..)) => {
                        members.push((inner, self.as_allocation(expr)));
                    }
                    before => self.stmts.push(before),
                }
            }
            match body.result {
                Expr::Force(value) if !self.program.is_lazy(value) => self.facts.equate(var, value),
                Expr::Force(_) => {}
                value => return self.add_member(var, value, members),
            }
            body = Block::of(body.result);
        } else {
            self.tie_late(var, &mut body);
        }
        self.add_member(var, Expr::Delay(Arc::new(Thunk { origin: thunk.origin, body })), members);
    }
}
