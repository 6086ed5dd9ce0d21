//! Strictness: finds the parameters and thunks that are certain to be forced, and forces them first.
//!
//! ```text
//! f = \~x { t = delay { g 1 }; force x + force t }   ⇒   f = \x { t = g 1; x + t }
//! ```
//!
//! Nothing is moved past an effect or an explicit failure. Where forcing a thunk may itself have an
//! effect, forces are not moved past each other either.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::effects::Effects;
use super::thresholds::DEMANDS;
use crate::fco::{Atom, Block, Expr, Failure, Lambda, Program, Stmt, Type, Var};

pub(super) fn strictness(program: &mut Program, effects: Effects) {
    let mut body = program.take_body();
    let mut analysis =
        Analysis { program, effects, summaries: FxHashMap::default(), rewriting: false };
    analysis.block(&mut body);
    analysis.rewriting = true;
    analysis.block(&mut body);
    program.body = body;
}

/// What some code is certain to force, in order, before anything else that can be observed.
#[derive(Clone, PartialEq)]
struct Demand<T> {
    forced: Vec<T>,
    then: Then,
}

#[derive(Clone, Copy, PartialEq)]
enum Then {
    /// Something may happen that later forces cannot be moved before.
    Stops,
    Returns,
    /// As far as is known it never returns, so it might as well force anything.
    Loops,
}

impl<T: Copy + PartialEq> Demand<T> {
    fn nothing(then: Then) -> Self {
        Demand { forced: Vec::new(), then }
    }

    fn followed_by(mut self, next: Self) -> Self {
        if self.then == Then::Returns {
            self.then = next.then;
            for item in next.forced {
                if self.forced.len() == DEMANDS {
                    self.then = Then::Stops;
                } else if !self.forced.contains(&item) {
                    self.forced.push(item);
                }
            }
        }
        self
    }

    /// What is certain of one or the other.
    fn either(self, other: Self, ordered: bool) -> Self {
        let (mut short, long) = if other.then == Then::Loops
            && (self.then != Then::Loops || other.forced.len() < self.forced.len())
        {
            (other, self)
        } else {
            (self, other)
        };
        if short.then == Then::Loops && (!ordered || long.forced.starts_with(&short.forced)) {
            return long;
        }
        let same = short.forced == long.forced
            || (long.then == Then::Loops && short.forced.starts_with(&long.forced));
        if ordered {
            let common = short.forced.iter().zip(&long.forced).take_while(|(a, b)| a == b).count();
            short.forced.truncate(common);
        } else {
            short.forced.retain(|item| long.forced.contains(item));
        }
        let returns = short.then != Then::Stops && long.then != Then::Stops && (same || !ordered);
        Demand { forced: short.forced, then: if returns { Then::Returns } else { Then::Stops } }
    }
}

struct Analysis<'a> {
    program: &'a mut Program,
    effects: Effects,
    /// The arity of each known function, and its demand on the positions of its parameters.
    summaries: FxHashMap<Var, (usize, Demand<u32>)>,
    rewriting: bool,
}

impl Analysis<'_> {
    fn ordered(&self) -> bool {
        self.effects.in_thunks
    }

    fn force(&self, atoms: impl IntoIterator<Item = Atom>, then: Then) -> Demand<Var> {
        let lazy = atoms.into_iter().filter(|&atom| self.program.is_lazy(atom));
        let forced = Demand { forced: lazy.filter_map(Atom::var).collect(), then };
        Demand::nothing(Then::Returns).followed_by(forced)
    }

    /// Takes a variable whose thunk is unknown out of a demand.
    fn hide(&self, var: Var, demand: &mut Demand<Var>) {
        match demand.forced.iter().position(|&forced| forced == var) {
            Some(at) if self.ordered() => {
                demand.forced.truncate(at);
                demand.then = Then::Stops;
            }
            Some(at) => _ = demand.forced.remove(at),
            None => {}
        }
    }

    fn block(&mut self, block: &mut Block) -> Demand<Var> {
        block.stmts.iter_mut().for_each(|stmt| self.functions(stmt));
        let mut demand = self.expr(&mut block.result);
        let mut stmts = Vec::with_capacity(block.stmts.len());
        while let Some(mut stmt) = block.stmts.pop() {
            match &mut stmt {
                Stmt::Let(_, Expr::Lambda(_)) => {}
                Stmt::Let(var, Expr::Delay(thunk)) => {
                    let thunk = Arc::make_mut(thunk);
                    let own = self.block(&mut thunk.body);
                    if let Some(at) = demand.forced.iter().position(|forced| forced == var) {
                        let at = if self.ordered() { at } else { 0 };
                        demand.forced.retain(|forced| forced != var);
                        let after =
                            Demand { forced: demand.forced.split_off(at), then: demand.then };
                        demand = Demand { then: Then::Returns, ..demand }
                            .followed_by(own)
                            .followed_by(after);
                        if self.rewriting && at == 0 {
                            let body = std::mem::replace(
                                &mut thunk.body,
                                Block::of(Expr::Force(Atom::UNIT)),
                            );
                            self.program.vars[var.index()].lazy = false;
                            stmts.push(Stmt::Let(*var, body.result));
                            stmts.extend(body.stmts.into_iter().rev());
                            continue;
                        }
                    }
                }
                Stmt::Let(var, expr) => {
                    self.hide(*var, &mut demand);
                    demand = self.expr(expr).followed_by(demand);
                }
                Stmt::Unpack(vars, expr) => {
                    vars.iter().for_each(|&var| self.hide(var, &mut demand));
                    demand = self.expr(expr).followed_by(demand);
                }
                Stmt::Rec(group) => group.iter().for_each(|(var, _)| self.hide(*var, &mut demand)),
            }
            stmts.push(stmt);
        }
        stmts.reverse();
        block.stmts = stmts;
        demand
    }

    /// Summarises the functions that a statement binds.
    fn functions(&mut self, stmt: &mut Stmt) {
        let recursive = matches!(stmt, Stmt::Rec(_));
        for (var, expr) in stmt.exprs() {
            if let (Some(var), Expr::Lambda(lambda)) = (var, expr) {
                self.summaries
                    .entry(var)
                    .or_insert((lambda.params.len(), Demand::nothing(Then::Loops)));
            }
        }
        let mut again = true;
        while again {
            again = false;
            for (var, expr) in stmt.exprs_mut() {
                if let (Some(var), Expr::Lambda(lambda)) = (var, expr) {
                    let found = self.lambda(Arc::make_mut(lambda));
                    let (ordered, summary) = (
                        self.ordered(),
                        self.summaries.get_mut(&var).expect("it was entered above"),
                    );
                    let weakened = summary.1.clone().either(found, ordered);
                    again |= recursive && !self.rewriting && weakened != summary.1;
                    summary.1 = weakened;
                }
            }
        }
        for (_, expr) in stmt.exprs_mut().filter(|_| recursive) {
            if let Expr::Delay(thunk) = expr {
                self.block(&mut Arc::make_mut(thunk).body);
            }
        }
    }

    fn lambda(&mut self, lambda: &mut Lambda) -> Demand<u32> {
        let body = self.block(&mut lambda.body);
        let mut demand = Demand { forced: lambda.strict.clone(), then: body.then };
        for var in body.forced {
            match lambda.params.iter().position(|param| param.var() == Some(var)) {
                Some(position) => demand.forced.push(position as u32),
                None if self.ordered() => {
                    demand.then = Then::Stops;
                    break;
                }
                None => {}
            }
        }
        if self.rewriting {
            lambda.strict.clone_from(&demand.forced);
            for var in
                lambda.strict.iter().filter_map(|&position| lambda.params[position as usize].var())
            {
                self.program.vars[var.index()].lazy = false;
            }
        }
        demand
    }

    fn expr(&mut self, expr: &mut Expr) -> Demand<Var> {
        let unless = |stops: bool| if stops { Then::Stops } else { Then::Returns };
        match expr {
            Expr::Force(atom) => self.force([*atom], Then::Returns),
            Expr::Lambda(lambda) => {
                self.lambda(Arc::make_mut(lambda));
                Demand::nothing(Then::Returns)
            }
            Expr::Apply(function, args, _) => {
                let unknown = Demand::nothing(unless(self.effects.in_unknown_calls));
                match function.var().and_then(|var| self.summaries.get(&var)) {
                    Some((arity, summary)) if args.len() >= *arity => {
                        let forced =
                            summary.forced.iter().filter_map(|&at| args[at as usize].atom());
                        let call = self.force(forced, summary.then);
                        if args.len() > *arity { call.followed_by(unknown) } else { call }
                    }
                    _ => unknown,
                }
            }
            Expr::Primitive(primitive, _, ty, _) => {
                let may_fail = primitive.properties().failure == Failure::Checked;
                Demand::nothing(unless(
                    primitive.has_effect() || *ty == Type::BOT || (may_fail && self.ordered()),
                ))
            }
            Expr::Undefined(..) | Expr::Coerce(..) => Demand::nothing(Then::Stops),
            _ => {
                let ordered = self.ordered();
                let arms = expr.arms_mut().map(|arm| self.block(arm));
                arms.reduce(|a, b| a.either(b, ordered)).unwrap_or(Demand::nothing(Then::Returns))
            }
        }
    }
}
