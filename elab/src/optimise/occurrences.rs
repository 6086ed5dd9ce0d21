//! Occurrence analysis: counts how each variable is used. On the way it removes dead bindings, splits
//! recursive groups into their smallest parts, and restores tail calls and curried calls that other
//! passes took apart.
//!
//! ```text
//! dead = <1, 2>; g = f a; r = g b; r   ⇒   f a b
//! ```

use std::sync::Arc;

use super::thresholds::JOINED_CALL_DISTANCE;
use crate::fco::{Atom, Block, Expr, Lambda, Param, Primitive, Program, Stmt, Var};
use crate::graph::components;

/// How a variable is used in its scope.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Usage {
    pub count: u32,
    pub forced: u32,
    /// Uses as the function of a call, and the fewest arguments that any of them has.
    pub called: u32,
    pub fewest_args: u32,
    /// Uses as the subject of a projection, an unfolding or a branch.
    pub inspected: u32,
    /// Some use is in a function that the binding is outside of, so it may run many times.
    pub under_lambda: bool,
    /// It is bound in a recursive group.
    pub recursive: bool,
    /// Inlining it could go on for ever.
    pub breaks_loop: bool,
    deepest: u32,
    epoch: u32,
}

impl Usage {
    /// Whether the value is only taken apart or called, and never passed on or stored.
    pub fn is_consumed(self) -> bool {
        self.count == self.forced + self.called + self.inspected
    }

    /// Whether every use calls a function of this arity with enough arguments.
    pub fn is_only_called(self, arity: usize) -> bool {
        self.count == self.called && (self.count == 0 || self.fewest_args as usize >= arity)
    }
}

#[derive(Default)]
pub(super) struct Occurrences {
    /// What has been seen so far, and what was seen by the time that the binder was reached.
    seen: Vec<Usage>,
    settled: Vec<Usage>,
    epoch: u32,
    /// For a member of a group under analysis: the group and its position there.
    members: Vec<Option<(u32, u32)>>,
    /// For each group under analysis, the members named since this was last emptied.
    named: Vec<Vec<usize>>,
    depth: u32,
    size: u32,
}

impl Occurrences {
    pub fn of(&self, var: Var) -> Usage {
        self.settled.get(var.index()).copied().unwrap_or_default()
    }

    /// Analyses a whole program and gives its size.
    pub fn analyse_program(&mut self, program: &mut Program) -> u32 {
        let mut body = program.take_body();
        let size = self.analyse(program, |this| this.block(program, &mut body));
        program.body = body;
        size
    }

    pub fn analyse_lambda(&mut self, program: &Program, lambda: &mut Lambda) -> u32 {
        self.analyse(program, |this| this.lambda(program, lambda))
    }

    pub fn analyse_block(&mut self, program: &Program, block: &mut Block) -> u32 {
        self.analyse(program, |this| this.block(program, block))
    }

    fn analyse(&mut self, program: &Program, run: impl FnOnce(&mut Self)) -> u32 {
        self.seen.resize(program.vars.len(), Usage::default());
        self.settled.resize(program.vars.len(), Usage::default());
        self.members.resize(program.vars.len(), None);
        self.epoch += 1;
        self.size = 0;
        run(self);
        self.size
    }

    fn current(&mut self, var: Var) -> &mut Usage {
        let usage = &mut self.seen[var.index()];
        if usage.epoch != self.epoch {
            *usage = Usage { epoch: self.epoch, fewest_args: u32::MAX, ..Usage::default() };
        }
        usage
    }

    fn note(&mut self, atom: Atom, how: impl FnOnce(&mut Usage)) {
        let Atom::Var(var) = atom else { return };
        if let Some((group, position)) = self.members[var.index()] {
            self.named[group as usize].push(position as usize);
        }
        let depth = self.depth;
        let usage = self.current(var);
        usage.count += 1;
        usage.deepest = usage.deepest.max(depth);
        how(usage);
    }

    fn settle(&mut self, var: Var) {
        let usage = *self.current(var);
        self.settled[var.index()] = Usage { under_lambda: usage.deepest > self.depth, ..usage };
    }

    fn lambda(&mut self, program: &Program, lambda: &mut Lambda) {
        self.depth += 1;
        self.block(program, &mut lambda.body);
        lambda.params.iter().copied().filter_map(Param::var).for_each(|var| self.settle(var));
        self.depth -= 1;
    }

    fn block(&mut self, program: &Program, block: &mut Block) {
        while let (Some(Stmt::Let(var, expr)), Expr::Force(result)) =
            (block.stmts.last_mut(), &block.result)
            && *result == Atom::Var(*var)
            && !expr.is_lazy()
        {
            std::mem::swap(expr, &mut block.result);
            block.stmts.pop();
        }
        self.expr(program, &mut block.result);
        let mut kept: Vec<Stmt> = Vec::with_capacity(block.stmts.len());
        while let Some(stmt) = block.stmts.pop() {
            match stmt {
                Stmt::Let(var, expr)
                    if self.current(var).count == 0 && !must_run(program, &expr) => {}
                Stmt::Let(var, mut expr) => {
                    self.expr(program, &mut expr);
                    if !self.join_calls(var, &mut expr, &mut kept, &mut block.result) {
                        self.settle(var);
                        kept.push(Stmt::Let(var, expr));
                    }
                }
                Stmt::Unpack(vars, mut expr) => {
                    vars.iter().for_each(|&var| self.settle(var));
                    self.expr(program, &mut expr);
                    kept.push(Stmt::Unpack(vars, expr));
                }
                Stmt::Rec(group) => self.group(program, group, &mut kept),
            }
        }
        kept.reverse();
        block.stmts = kept;
    }

    /// Turns `g = f a; g b` into `f a b`, when only allocations lie between the two.
    fn join_calls(
        &mut self,
        var: Var,
        first: &mut Expr,
        later: &mut [Stmt],
        result: &mut Expr,
    ) -> bool {
        let Expr::Apply(function, args, _) = first else { return false };
        if (self.current(var).count, self.current(var).called) != (1, 1) {
            return false;
        }
        let steps = later.iter_mut().rev().flat_map(Stmt::exprs_mut).map(|(_, expr)| expr);
        match steps.chain([result]).take(JOINED_CALL_DISTANCE).find(|expr| !expr.is_allocation()) {
            Some(Expr::Apply(partial, rest, _)) if *partial == Atom::Var(var) => {
                *partial = *function;
                args.append(rest);
                *rest = std::mem::take(args);
                true
            }
            _ => false,
        }
    }

    fn expr(&mut self, program: &Program, expr: &mut Expr) {
        self.size += code_size(expr);
        match expr {
            Expr::Force(atom) => {
                self.note(*atom, |usage| usage.forced += u32::from(program.is_lazy(*atom)))
            }
            Expr::Primitive(Primitive::Evaluated, atoms, ..) => {
                self.note(atoms[0], |usage| usage.forced += 1)
            }
            Expr::Slot(atom, _) | Expr::Unfold(atom) | Expr::If(atom, _) | Expr::Case(atom, _) => {
                self.note(*atom, |usage| usage.inspected += 1);
            }
            Expr::Apply(function, args, _) => {
                self.note(*function, |usage| {
                    usage.called += 1;
                    usage.fewest_args = usage.fewest_args.min(args.len() as u32);
                });
                args.iter().filter_map(|arg| arg.atom()).for_each(|atom| self.note(atom, |_| ()));
            }
            _ => expr.for_each_operand(|atom| self.note(atom, |_| ())),
        }
        match expr {
            Expr::Lambda(lambda) => self.lambda(program, Arc::make_mut(lambda)),
            _ => expr.for_each_block_mut(|block| self.block(program, block)),
        }
        if let Expr::Case(_, cases) = expr {
            cases.iter().for_each(|(var, _)| self.settle(*var));
        }
    }

    /// Pushes the live parts of a recursive group, in reverse order.
    fn group(&mut self, program: &Program, mut group: Vec<(Var, Expr)>, kept: &mut Vec<Stmt>) {
        let id = self.named.len() as u32;
        self.named.push(Vec::new());
        let mut live: Vec<bool> =
            group.iter().map(|(var, _)| self.current(*var).count > 0).collect();
        let mut pending: Vec<usize> = (0..group.len()).filter(|&member| live[member]).collect();
        group.iter().zip(0..).for_each(|((var, _), at)| self.members[var.index()] = Some((id, at)));
        let mut edges = vec![Vec::new(); group.len()];
        while let Some(member) = pending.pop() {
            self.expr(program, &mut group[member].1);
            edges[member] = std::mem::take(&mut self.named[id as usize]);
            pending.extend(
                edges[member].iter().filter(|&&next| !std::mem::replace(&mut live[next], true)),
            );
        }
        self.named.pop();
        for (var, _) in &group {
            self.members[var.index()] = None;
            self.settle(*var);
        }
        let mut group: Vec<Option<(Var, Expr)>> = group.into_iter().map(Some).collect();
        for component in components(&edges).into_iter().rev().filter(|members| live[members[0]]) {
            let mut members: Vec<(Var, Expr)> =
                component.iter().filter_map(|&at| group[at].take()).collect();
            if let [only] = component[..]
                && !edges[only].contains(&only)
            {
                kept.extend(members.pop().map(|(var, expr)| Stmt::Let(var, expr)));
                continue;
            }
            // The members are in the order in which a search left them, so each cycle of calls
            // has a call to a member that is not before its caller.
            let order: rustc_hash::FxHashMap<usize, usize> =
                component.iter().copied().zip(0..).collect();
            for (caller, &at) in component.iter().enumerate() {
                self.settled[members[caller].0.index()].recursive = true;
                if !matches!(members[caller].1, Expr::Lambda(_) | Expr::Delay(_)) {
                    continue;
                }
                for &callee in edges[at].iter().filter_map(|next| order.get(next)) {
                    self.settled[members[callee].0.index()].breaks_loop |= callee >= caller;
                }
            }
            kept.push(Stmt::Rec(members));
        }
    }
}

/// Roughly the machine code that an expression costs, without the blocks inside it.
pub(super) fn code_size(expr: &Expr) -> u32 {
    match expr {
        Expr::Fold(..) | Expr::Unfold(_) | Expr::Absurd(..) => 0,
        Expr::Tuple(_, atoms) | Expr::Array(_, atoms) => 1 + atoms.len() as u32 / 2,
        Expr::Apply(_, args, _) => 1 + args.len() as u32 / 2,
        _ => 1,
    }
}

/// Whether running the expression can be observed other than through its result.
fn must_run(program: &Program, expr: &Expr) -> bool {
    match expr {
        Expr::Force(atom) => program.is_lazy(*atom),
        Expr::Primitive(primitive, ..) => primitive.must_run(),
        Expr::Apply(..) | Expr::Coerce(..) | Expr::Undefined(..) => true,
        // Only a shallow look, so that nested branches are not searched again at every level.
        _ => expr
            .arms()
            .flat_map(Block::exprs)
            .any(|(_, inner)| inner.arms().next().is_some() || must_run(program, inner)),
    }
}
