//! Strictness: finds the parameters, thunks and fields that are certain to be forced, and forces
//! them first.
//!
//! ```text
//! f = \~x { t = delay { g x }; <t> }; r = f 1; force r.0   ⇒   f = \x { t = g x; <t> }; r = f 1; force r.0
//! ```
//!
//! It goes backwards through each block. A block is told which slots of its result will be forced,
//! and a function is told those that all of its callers force.
//!
//! Nothing is moved past an effect or an explicit failure. Where forcing a thunk may itself have an
//! effect, forces keep their *order*: they are not moved past each other, nor past an operation
//! that checks its operands. So they do in a program with a function that never returns, which
//! could otherwise come to be called before such a check fails.

mod demand;

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::effects::Effects;
use super::occurrences::Occurrences;
use super::thresholds::STRICTNESS_ROUNDS;
use crate::fco::{
    Arg, Atom, Block, Expr, Failure, Lambda, Param, Primitive, Program, Stmt, Type, TypeKind, Var,
};
use demand::{Demand, Need, Slots, Then, each_slot};

pub(super) fn strictness(program: &mut Program, effects: Effects) {
    let results = if effects.in_thunks { FxHashMap::default() } else { tuple_functions(program) };
    let mut body = program.take_body();
    let mut analysis = Analysis {
        top_level: body.exprs().filter_map(|(var, _)| var).collect(),
        program,
        ordered: effects.in_thunks,
        in_unknown_calls: effects.in_unknown_calls,
        summaries: FxHashMap::default(),
        results,
        results_changed: true,
        rewriting: false,
    };
    for round in 1.. {
        if !std::mem::take(&mut analysis.results_changed) {
            break;
        }
        if round == STRICTNESS_ROUNDS {
            analysis.results.clear();
        }
        analysis.block(&mut body, 0);
    }
    if !analysis.ordered && analysis.summaries.values().any(|it| it.demand.then == Then::Loops) {
        analysis.ordered = true;
        analysis.summaries.clear();
        analysis.results.clear();
        analysis.block(&mut body, 0);
    }
    analysis.rewriting = true;
    analysis.block(&mut body, 0);
    program.body = body;
}

/// The functions whose calls are all known and give a tuple, each with all of its slots.
fn tuple_functions(program: &mut Program) -> FxHashMap<Var, Slots> {
    let mut usage = Occurrences::default();
    usage.analyse_program(program);
    let mut found = FxHashMap::default();
    program.body.walk(&mut |var, expr| {
        let (Some(var), Expr::Lambda(lambda)) = (var, expr) else { return };
        let inside = |ty: Type| match *program.types.kind(ty) {
            TypeKind::Arrow(_, inner) | TypeKind::Forall(inner) | TypeKind::Rec(inner) => inner,
            _ => ty,
        };
        let result = lambda.params.iter().fold(lambda.ty, |ty, _| inside(ty));
        let is_folded = matches!(program.types.kind(result), TypeKind::Rec(_));
        let width =
            program.types.slots(if is_folded { inside(result) } else { result }).len() as u32;
        if width > 0 && usage.of(var).is_only_called(lambda.params.len()) {
            found.insert(var, Slots::MAX >> Slots::BITS.saturating_sub(width));
        }
    });
    found
}

/// What a call of a function needs of its parameters and its free variables.
struct Summary {
    params: Vec<Param>,
    demand: Demand,
}

struct Analysis<'a> {
    program: &'a mut Program,
    top_level: FxHashSet<Var>,
    ordered: bool,
    in_unknown_calls: bool,
    summaries: FxHashMap<Var, Summary>,
    /// The slots of each function's result that no call has been seen to leave unforced.
    results: FxHashMap<Var, Slots>,
    results_changed: bool,
    rewriting: bool,
}

impl Analysis<'_> {
    /// Forcing an atom, and then these slots of it.
    fn needs(&self, atom: Atom, slots: Slots) -> Vec<Need> {
        let Some(var) = atom.var() else { return Vec::new() };
        // A top-level thunk is never evaluated early, so it matters only for order.
        if !self.ordered && self.top_level.contains(&var) {
            return Vec::new();
        }
        let value = self.program.is_lazy(atom).then_some(Need::Value(var));
        value.into_iter().chain(each_slot(slots).map(|index| Need::Slot(var, index))).collect()
    }

    fn demand(forced: Vec<Need>, then: Then) -> Demand {
        Demand::nothing(Then::Returns).followed_by(Demand { forced, then })
    }

    /// Takes a variable whose thunk is unknown out of a demand.
    fn hide(&self, var: Var, demand: &mut Demand) {
        match demand.forced.iter().position(|need| need.var() == var) {
            Some(at) if self.ordered => {
                demand.forced.truncate(at);
                demand.then = Then::Stops;
            }
            Some(_) => demand.forced.retain(|need| need.var() != var),
            None => {}
        }
    }

    /// `wanted` are the slots of its result that are forced as soon as it returns.
    fn block(&mut self, block: &mut Block, wanted: Slots) -> Demand {
        block.stmts.iter_mut().for_each(|stmt| self.functions(stmt));
        let mut demand = self.expr(&mut block.result, wanted);
        let mut stmts = Vec::with_capacity(block.stmts.len());
        while let Some(mut stmt) = block.stmts.pop() {
            match &mut stmt {
                Stmt::Let(_, Expr::Lambda(_)) => {}
                Stmt::Let(var, Expr::Delay(thunk)) => {
                    let thunk = Arc::make_mut(thunk);
                    let position = demand.forced.iter().position(|&need| need == Need::Value(*var));
                    let own =
                        self.block(&mut thunk.body, position.map_or(0, |_| demand.slots_of(*var)));
                    demand.forced.retain(|need| need.var() != *var);
                    if let Some(at) = position {
                        let at = if self.ordered { at } else { 0 };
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
                Stmt::Let(var, Expr::Slot(Atom::Var(tuple), index))
                    if !self.ordered
                        && *index < Slots::BITS
                        && demand.forced.contains(&Need::Value(*var)) =>
                {
                    self.hide(*var, &mut demand);
                    demand =
                        Self::demand(self.needs(Atom::Var(*tuple), 1 << *index), Then::Returns)
                            .followed_by(demand);
                }
                Stmt::Let(var, expr) => {
                    let wanted = demand.slots_of(*var);
                    self.hide(*var, &mut demand);
                    demand = self.expr(expr, wanted).followed_by(demand);
                }
                Stmt::Unpack(vars, expr) => {
                    let is_wanted = |&(var, index): &(&Var, u32)| {
                        !self.ordered
                            && index < Slots::BITS
                            && demand.forced.contains(&Need::Value(*var))
                    };
                    let wanted = vars
                        .iter()
                        .zip(0..)
                        .filter(is_wanted)
                        .fold(0, |all, (_, index)| all | 1 << index);
                    vars.iter().for_each(|&var| self.hide(var, &mut demand));
                    demand = self.expr(expr, wanted).followed_by(demand);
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
                let (params, demand) = (lambda.params.clone(), Demand::nothing(Then::Loops));
                self.summaries.entry(var).or_insert(Summary { params, demand });
            }
        }
        let mut again = true;
        while again {
            again = false;
            for (var, expr) in stmt.exprs_mut() {
                if let (Some(var), Expr::Lambda(lambda)) = (var, expr) {
                    let wanted = self.results.get(&var).copied().unwrap_or(0);
                    let found = self.lambda(Arc::make_mut(lambda), wanted);
                    let summary = self.summaries.get_mut(&var).expect("it was entered above");
                    let weakened = summary.demand.clone().either(found, self.ordered);
                    again |= recursive && !self.rewriting && weakened != summary.demand;
                    summary.demand = weakened;
                }
            }
        }
        for (_, expr) in stmt.exprs_mut().filter(|_| recursive) {
            if let Expr::Delay(thunk) = expr {
                self.block(&mut Arc::make_mut(thunk).body, 0);
            }
        }
    }

    fn lambda(&mut self, lambda: &mut Lambda, wanted: Slots) -> Demand {
        let body = self.block(&mut lambda.body, wanted);
        let strict =
            lambda.strict.iter().filter_map(|&position| lambda.params[position as usize].var());
        let demand =
            Self::demand(strict.map(Need::Value).collect(), Then::Returns).followed_by(body);
        if self.rewriting {
            for need in &demand.forced {
                match lambda
                    .params
                    .iter()
                    .position(|&param| param.var().map(Need::Value) == Some(*need))
                {
                    Some(position) => {
                        let lazy = &mut self.program.vars[need.var().index()].lazy;
                        lambda.strict.extend(std::mem::take(lazy).then_some(position as u32));
                    }
                    None if self.ordered => break,
                    None => {}
                }
            }
        }
        demand
    }

    fn call(&mut self, function: Atom, args: &[Arg], wanted: Slots) -> Demand {
        let unknown =
            Demand::nothing(if self.in_unknown_calls { Then::Stops } else { Then::Returns });
        let Some(var) = function.var() else { return unknown };
        let Some(summary) = self.summaries.get(&var).filter(|it| it.params.len() <= args.len())
        else {
            return unknown;
        };
        if let Some(slots) = self.results.get_mut(&var).filter(|slots| **slots & !wanted != 0) {
            *slots &= wanted;
            self.results_changed = true;
        }
        let passed = |need: &Need| {
            let position = summary.params.iter().position(|param| param.var() == Some(need.var()));
            let atom = position.and_then(|at| args[at].atom()).unwrap_or(Atom::Var(need.var()));
            self.needs(atom, if let Need::Slot(_, index) = need { 1 << index } else { 0 })
        };
        let call = Self::demand(
            summary.demand.forced.iter().flat_map(passed).collect(),
            summary.demand.then,
        );
        if args.len() > summary.params.len() { call.followed_by(unknown) } else { call }
    }

    fn expr(&mut self, expr: &mut Expr, wanted: Slots) -> Demand {
        match expr {
            Expr::Force(atom) | Expr::Fold(_, atom) | Expr::Unfold(atom) => {
                Self::demand(self.needs(*atom, wanted), Then::Returns)
            }
            Expr::Primitive(Primitive::Evaluated, atoms, ..) => {
                Self::demand(self.needs(atoms[0], wanted), Then::Returns)
            }
            Expr::Tuple(_, atoms) => {
                let slots = each_slot(wanted).filter_map(|index| atoms.get(index as usize));
                Self::demand(slots.flat_map(|&atom| self.needs(atom, 0)).collect(), Then::Returns)
            }
            Expr::Lambda(lambda) => {
                self.lambda(Arc::make_mut(lambda), 0);
                Demand::nothing(Then::Returns)
            }
            Expr::Apply(function, args, _) => self.call(*function, args, wanted),
            Expr::Primitive(primitive, _, ty, _) => {
                let is_checked = primitive.properties().failure == Failure::Checked;
                let stops =
                    primitive.has_effect() || *ty == Type::BOT || (is_checked && self.ordered);
                Demand::nothing(if stops { Then::Stops } else { Then::Returns })
            }
            Expr::Undefined(..) | Expr::Coerce(..) => Demand::nothing(Then::Stops),
            Expr::If(..) | Expr::Case(..) => {
                let ordered = self.ordered;
                let arms = expr.arms_mut().map(|arm| self.block(arm, wanted));
                let either = arms.reduce(|a, b| a.either(b, ordered));
                let mut demand = either.unwrap_or(Demand::nothing(Then::Returns));
                if let Expr::Case(_, cases) = expr {
                    cases.iter().for_each(|(payload, _)| self.hide(*payload, &mut demand));
                }
                demand
            }
            Expr::Delay(_)
            | Expr::Slot(..)
            | Expr::Inject(..)
            | Expr::Array(..)
            | Expr::Absurd(..) => Demand::nothing(Then::Returns),
        }
    }
}
