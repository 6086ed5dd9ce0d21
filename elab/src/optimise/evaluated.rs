//! Finds the parameters, fields, cells and elements that never hold a thunk, once every thunk that
//! is short and total, and forces only such things, is run where it stands.
//!
//! ```text
//! rec f = \n ~p { … f m <delay { force (force p).0 * 2.0 }> }; f 9 <1.0>
//!   ⇒   rec f = \n p { … f m <Evaluated(p.0) * 2.0> }; f 9 <1.0>
//! ```
//!
//! It assumes that all those thunks go, and withdraws that wherever a real one can reach.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::cost::is_speculable;
use super::occurrences::Occurrences;
use super::thresholds::CHEAP_THUNK_STEPS;
use super::thunk_flow::{Node, ThunkFlow};
use crate::fco::{
    Arg, Atom, Block, Expr, Intrinsic, Lambda, Primitive, Program, Site, Stmt, Type, Var,
};

pub(super) fn evaluated(program: &mut Program) {
    let mut usage = Occurrences::default();
    usage.analyse_program(program);
    let thunks = find_thunks(program, &usage);
    let mut body = program.take_body();
    let mut strict: FxHashMap<Var, Vec<u32>> = FxHashMap::default();
    body.walk_mut(&mut |var, expr| {
        let Expr::Lambda(lambda) = expr else { return };
        let lambda = Arc::make_mut(lambda);
        // The closure of a function that escapes would test its strict parameters all the same.
        let Some(var) = var.filter(|&var| usage.of(var).is_only_called(lambda.params.len())) else {
            return;
        };
        for (position, param) in (0..).zip(&lambda.params) {
            // An unused parameter is left lazy, so that `flatten` removes it.
            let wanted =
                param.var().filter(|var| !thunks.contains(var) && usage.of(*var).count > 0);
            if wanted
                .is_some_and(|var| std::mem::replace(&mut program.vars[var.index()].lazy, false))
            {
                lambda.strict.push(position);
            }
        }
        strict.insert(var, lambda.strict.clone());
    });
    unbox_buffers(program, &mut body, &thunks);
    let site = Site::start_of(program.module.0);
    let mut rewriter = Rewriter { program, thunks, strict, site };
    for (_, expr) in body.exprs_mut() {
        expr.for_each_block_mut(|block| rewriter.block(block));
    }
    program.body = body;
}

/// Where no element of a buffer of doubles is a thunk, they can be used without boxes.
fn unbox_buffers(program: &mut Program, body: &mut Block, thunks: &FxHashSet<Var>) {
    let mut any =
        program.foreigns.iter().any(|foreign| Intrinsic::DoubleAt.is_declared_by(foreign));
    body.walk_mut(&mut |var, expr| {
        if let Expr::Primitive(Primitive::Intrinsic(read @ Intrinsic::BufferAt), _, Type::DOUBLE, _) = expr
            && let Some(var) = var.filter(|var| !thunks.contains(var))
        {
            *read = Intrinsic::DoubleAt;
            program.vars[var.index()].lazy = false;
            if !std::mem::replace(&mut any, true) {
                program.foreigns.extend([Intrinsic::DoubleAt, Intrinsic::DoubleSet].map(Intrinsic::foreign));
            }
        }
    });
    body.walk_mut(&mut |_, expr| {
        if let Expr::Primitive(Primitive::Intrinsic(write @ Intrinsic::BufferSet), atoms, ..) = expr
            && any
            && program.type_of(atoms[1]) == Type::DOUBLE
            && !program.is_lazy(atoms[1])
        {
            *write = Intrinsic::DoubleSet;
        }
    });
}

/// The variables that may hold a thunk.
fn find_thunks(program: &Program, usage: &Occurrences) -> FxHashSet<Var> {
    let mut flow = ThunkFlow::new(program);
    let mut functions: FxHashMap<Var, &Lambda> = FxHashMap::default();
    let top_level: FxHashSet<Var> = program.body.exprs().filter_map(|(var, _)| var).collect();
    program.body.walk(&mut |var, expr| {
        flow.data(var, expr);
        expr.for_each_block(|block| block.stmts.iter().for_each(|stmt| flow.unpack(stmt)));
        match (var, expr) {
            (_, Expr::Lambda(lambda)) => {
                functions.extend(var.map(|var| (var, &**lambda)));
                if !var.is_some_and(|var| usage.of(var).is_only_called(lambda.params.len())) {
                    let params = lambda.params.iter().filter_map(|param| param.var());
                    params.for_each(|param| flow.load(Node::Argument, param));
                }
            }
            (Some(var), Expr::Delay(thunk)) => {
                let mut may_force = |atom: Atom| {
                    atom.var().into_iter().for_each(|forced| flow.depend(var, forced));
                    true
                };
                if usage.of(var).recursive
                    || top_level.contains(&var)
                    || !is_speculable(
                        program,
                        &thunk.body,
                        &mut { CHEAP_THUNK_STEPS },
                        &mut may_force,
                    )
                {
                    flow.make_thunk(var);
                }
            }
            _ => {}
        }
    });
    program.body.walk(&mut |_, expr| {
        let Expr::Apply(function, args, _) = expr else { return };
        let known = function.var().and_then(|var| functions.get(&var));
        let params =
            known.map(|lambda| &lambda.params[..]).filter(|params| params.len() <= args.len());
        for (position, arg) in args.iter().enumerate() {
            let Arg::Value(atom) = *arg else { continue };
            match params.and_then(|params| params.get(position)?.var()) {
                Some(param) if program.is_lazy(Atom::Var(param)) => {
                    flow.store(atom, Node::Var(param))
                }
                Some(_) => {}
                None => flow.store(atom, Node::Argument),
            }
        }
    });
    flow.solve()
}

struct Rewriter<'a> {
    program: &'a mut Program,
    thunks: FxHashSet<Var>,
    /// The parameters that the callers of each function force.
    strict: FxHashMap<Var, Vec<u32>>,
    site: Site,
}

impl Rewriter<'_> {
    fn block(&mut self, block: &mut Block) {
        let mut stmts = Vec::with_capacity(block.stmts.len());
        for mut stmt in std::mem::take(&mut block.stmts) {
            stmt.exprs_mut().for_each(|(_, expr)| self.expr(expr, &mut stmts));
            match stmt {
                Stmt::Let(var, Expr::Delay(thunk)) if !self.thunks.contains(&var) => {
                    let body = Arc::unwrap_or_clone(thunk).body;
                    self.program.vars[var.index()].lazy = false;
                    stmts.extend(body.stmts);
                    stmts.push(Stmt::Let(var, body.result));
                }
                // This tells the back end that it is no pointer, even if it is only stored again.
                Stmt::Let(
                    var,
                    Expr::Primitive(
                        Primitive::Intrinsic(_) | Primitive::Index | Primitive::ReadRef,
                        ..,
                    ),
                ) if matches!(self.program.vars[var.index()].ty, Type::INT | Type::BOOL) => {
                    stmts.push(stmt);
                    if let Some(unforced) = self.unforced(Atom::Var(var)) {
                        let value =
                            self.program.new_var(None, self.program.vars[var.index()].ty, false);
                        stmts.push(Stmt::Let(value, unforced));
                    }
                }
                _ => stmts.push(stmt),
            }
        }
        self.expr(&mut block.result, &mut stmts);
        block.stmts = stmts;
    }

    /// What stands for forcing an atom that is lazy only in name.
    fn unforced(&self, atom: Atom) -> Option<Expr> {
        let var =
            atom.var().filter(|var| self.program.is_lazy(atom) && !self.thunks.contains(var))?;
        Some(Expr::Primitive(
            Primitive::Evaluated,
            vec![atom],
            self.program.vars[var.index()].ty,
            self.site,
        ))
    }

    fn expr(&mut self, expr: &mut Expr, before: &mut Vec<Stmt>) {
        match expr {
            Expr::Force(atom) => {
                if let Some(unforced) = self.unforced(*atom) {
                    *expr = unforced;
                }
            }
            Expr::Apply(Atom::Var(function), args, _) => {
                for &position in self.strict.get(function).into_iter().flatten() {
                    if let Arg::Value(atom) = &mut args[position as usize]
                        && let Some(unforced) = self.unforced(*atom)
                    {
                        let value = self.program.new_var(None, self.program.type_of(*atom), false);
                        before.push(Stmt::Let(value, unforced));
                        *atom = Atom::Var(value);
                    }
                }
            }
            _ => expr.for_each_block_mut(|block| self.block(block)),
        }
    }
}
