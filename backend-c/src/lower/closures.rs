//! Decides how each function and thunk reaches its free variables, and how it is called.
//!
//! What needs no free variable is static. A function whose every use is a full call takes its few
//! free variables as extra parameters. Anything else is a closure on the heap.

use std::collections::BTreeSet;

use cpc_elab::components;
use cpc_elab::fco::{Atom, Block, Expr, Lambda, Program, Stmt, Var};
use rustc_hash::{FxHashMap, FxHashSet};

use super::erase::Aliases;
use super::joins::find_joins;

const MOST_LIFTED: usize = 6;

/// What is known of a variable that is bound to a function or a thunk.
#[derive(Default)]
pub struct Closure {
    /// The variables that it captures, or takes as parameters if it is lifted.
    pub captures: Vec<Var>,
    pub is_lifted: bool,
    /// It is used other than as the function of a full call.
    pub escapes: bool,
    pub is_called: bool,
    /// It may return a pending call instead of a value.
    pub bounces: bool,
    /// Functions that can reach each other by tail calls have the same number.
    pub tail_cycle: usize,
}

pub struct Closures<'a> {
    pub statics: FxHashSet<Var>,
    pub closures: FxHashMap<Var, Closure>,
    pub lambdas: FxHashMap<Var, &'a Lambda>,
    /// The local functions that are join points, and so neither closures nor called.
    pub joins: FxHashMap<Var, &'a Lambda>,
    aliases: &'a Aliases,
    /// The free variables of each allocation that is not at the top level.
    free: FxHashMap<Var, BTreeSet<Var>>,
}

impl<'a> Closures<'a> {
    pub fn analyse(
        program: &Program,
        body: &'a Block,
        aliases: &'a Aliases,
        uses: &FxHashMap<Var, usize>,
    ) -> Closures<'a> {
        let top_level = body
            .exprs()
            .filter_map(|(var, _)| var)
            .chain(program.imports.iter().map(|(_, var)| *var));
        let mut this = Closures {
            statics: top_level.collect(),
            closures: FxHashMap::default(),
            lambdas: FxHashMap::default(),
            joins: find_joins(body, uses),
            aliases,
            free: FxHashMap::default(),
        };
        let mut functions = Vec::new();
        body.walk(&mut |var, expr| {
            let var = var.filter(|var| !this.joins.contains_key(var));
            if let (Some(var), Expr::Lambda(_) | Expr::Delay(_)) = (var, expr) {
                this.closures.insert(var, Closure::default());
            }
            if let (Some(var), Expr::Lambda(lambda)) = (var, expr) {
                this.lambdas.insert(var, lambda);
                functions.push(var);
            }
        });
        this.collect_free(body, &mut BTreeSet::new());
        this.place(body);
        this.find_bounces(&functions);
        this
    }

    fn var(&self, atom: Atom) -> Option<Var> {
        self.aliases.resolve(atom).var()
    }

    /// The known function that an application gives enough arguments, with its arity.
    pub fn callee(&self, function: Atom, arguments: usize) -> Option<(Var, usize)> {
        let var = self.var(function)?;
        Some((var, self.lambdas.get(&var)?.params.len())).filter(|&(_, arity)| arity <= arguments)
    }

    /// Adds the free variables of a block, and notes how functions are used.
    fn collect_free(&mut self, block: &Block, free: &mut BTreeSet<Var>) {
        for (bound, expr) in block.exprs() {
            let mut own = BTreeSet::new();
            let mut is_call =
                matches!(expr, Expr::Apply(f, args, _) if self.callee(*f, args.len()).is_some());
            expr.for_each_operand(|atom| {
                if let Some(var) = self.var(atom) {
                    if let Some(closure) = self.closures.get_mut(&var) {
                        *(if is_call { &mut closure.is_called } else { &mut closure.escapes }) =
                            true;
                    }
                    own.extend((!self.statics.contains(&var)).then_some(var));
                }
                is_call = false;
            });
            expr.for_each_block(|inner| self.collect_free(inner, &mut own));
            match expr {
                Expr::Lambda(lambda) => lambda
                    .params
                    .iter()
                    .filter_map(|p| p.var())
                    .for_each(|var| _ = own.remove(&var)),
                Expr::Case(_, cases) => cases.iter().for_each(|(var, _)| _ = own.remove(var)),
                _ => {}
            }
            free.extend(&own);
            self.free.extend(bound.filter(|_| expr.is_allocation()).map(|var| (var, own)));
        }
        for stmt in &block.stmts {
            stmt.exprs().filter_map(|(var, _)| var).for_each(|var| _ = free.remove(&var));
            if let Stmt::Unpack(vars, _) = stmt {
                vars.iter().for_each(|var| _ = free.remove(var));
            }
        }
    }

    /// Outer bindings are decided first, because inner ones capture what they need.
    fn place(&mut self, block: &Block) {
        for stmt in &block.stmts {
            let group: Vec<(Var, &Expr)> =
                stmt.exprs().filter_map(|(var, expr)| Some((var?, expr))).collect();
            if group.iter().all(|(var, expr)| {
                expr.is_allocation() && !self.statics.contains(var) && !self.joins.contains_key(var)
            }) {
                self.find_statics(&group);
                self.find_captures(&group);
            }
            stmt.exprs().for_each(|(_, expr)| expr.for_each_block(|inner| self.place(inner)));
        }
        block.result.for_each_block(|inner| self.place(inner));
    }

    /// A local thunk is never static: each run of its binding makes a new one.
    fn find_statics(&mut self, group: &[(Var, &Expr)]) {
        let mut assumed: Vec<Var> = group
            .iter()
            .filter(|(_, expr)| !matches!(expr, Expr::Delay(_)))
            .map(|(var, _)| *var)
            .collect();
        self.statics.extend(&assumed);
        loop {
            let (kept, withdrawn): (Vec<Var>, Vec<Var>) = assumed
                .iter()
                .partition(|var| self.free[var].iter().all(|free| self.statics.contains(free)));
            if withdrawn.is_empty() {
                return;
            }
            withdrawn.iter().for_each(|var| _ = self.statics.remove(var));
            assumed = kept;
        }
    }

    fn find_captures(&mut self, group: &[(Var, &Expr)]) {
        let is_local_closure =
            |var: &Var| self.closures.contains_key(var) && !self.statics.contains(var);
        let members: Vec<Var> =
            group.iter().map(|(var, _)| *var).filter(is_local_closure).collect();
        for lifting in [true, false] {
            for var in &members {
                let closure = self.closures.get_mut(var).expect("each member is a closure");
                closure.is_lifted = lifting && !closure.escapes && self.lambdas.contains_key(var);
                closure.captures.clear();
            }
            while members.iter().filter(|&&var| self.grow_captures(var)).count() > 0 {}
            if members
                .iter()
                .map(|var| &self.closures[var])
                .all(|c| !c.is_lifted || c.captures.len() <= MOST_LIFTED)
            {
                return;
            }
        }
    }

    /// To call a lifted function is to capture what it takes. A closure has itself at hand.
    fn grow_captures(&mut self, var: Var) -> bool {
        let mut captures = BTreeSet::new();
        for free in self.free[&var].iter().filter(|free| !self.statics.contains(free)) {
            match self.closures.get(free) {
                Some(callee) if callee.is_lifted => captures.extend(&callee.captures),
                _ => _ = captures.insert(*free),
            }
        }
        captures.remove(&var);
        let closure = self.closures.get_mut(&var).expect("each member is a closure");
        std::mem::replace(&mut closure.captures, captures.into_iter().collect()).len()
            != closure.captures.len()
    }

    fn find_bounces(&mut self, functions: &[Var]) {
        let positions: FxHashMap<Var, usize> = functions.iter().copied().zip(0..).collect();
        let (mut edges, mut bounces) =
            (vec![Vec::new(); functions.len()], vec![false; functions.len()]);
        for (caller, var) in functions.iter().enumerate() {
            let mut tails = vec![&self.lambdas[var].body.result];
            let mut joined = FxHashSet::default();
            while let Some(tail) = tails.pop() {
                if let Expr::Apply(Atom::Var(var), ..) = tail
                    && let Some(join) = self.joins.get(var)
                {
                    tails.extend(joined.insert(var).then_some(&join.body.result));
                    continue;
                }
                tails.extend(tail.arms().map(|arm| &arm.result));
                if let Expr::Apply(function, args, _) = tail {
                    match self.callee(*function, args.len()) {
                        Some((callee, arity)) if arity == args.len() => {
                            edges[caller].push(positions[&callee])
                        }
                        _ => bounces[caller] = true,
                    }
                }
            }
        }
        for (number, cycle) in components(&edges).into_iter().enumerate() {
            let any = cycle.len() > 1
                || bounces[cycle[0]]
                || edges[cycle[0]].iter().any(|&callee| bounces[callee]);
            for member in cycle {
                bounces[member] = any;
                let closure =
                    self.closures.get_mut(&functions[member]).expect("each function is a closure");
                (closure.bounces, closure.tail_cycle) = (any, number);
            }
        }
    }
}
