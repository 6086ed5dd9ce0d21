//! Makes one version of an object for each trait that its `new` may choose, where there are few. Each
//! version is then fused like any family of known traits.
//!
//! ```text
//! rec self = delay { p = known self; t = if c { a } else { b }; q = t self; <p.0, q.0> }
//!   ⇒   rec one = delay { p = known one; q = a one; <p.0, q.0> }
//!       rec two = delay { p = known two; q = b two; <p.0, q.0> }
//!       self = delay { if c { force one } else { force two } }
//! ```
//!
//! The choice now comes before the traits on its left, so those must only allocate. What this pass
//! leaves is fused as far as it can be by `float` and `postpone`.

mod candidates;
mod choice;
mod idle;

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::float::members;
use super::occurrences::Occurrences;
use super::simplify::{Inlining, simplify};
use super::thresholds::{ADDED_VERSIONS, OBJECT_VERSIONS};
use crate::fco::{Atom, Block, Expr, Origin, Program, Stmt, Thunk, Var};
use candidates::{Candidates, float_traits};
use choice::{Sources, choices, never_returns};
use idle::Idle;

pub(super) fn versions(program: &mut Program) {
    if float_traits(program) {
        simplify(program, Inlining::Local, 1);
    }
    let mut usage = Occurrences::default();
    usage.analyse_program(program);
    let sources = Sources::new(program, &usage);
    let mut body = program.take_body();
    let mut splitter = Splitter {
        candidates: Candidates::new(program, &body, &usage),
        names_later: false,
        idle: Idle::new(program, &body),
        top_level: body.exprs().filter_map(|(var, _)| var).collect(),
        program,
        sources,
        floated: Vec::new(),
        added: 0,
    };
    for stmt in &mut body.stmts {
        if let Stmt::Rec(group) = stmt {
            group.iter_mut().for_each(|(var, expr)| splitter.object(*var, expr));
            group.append(&mut splitter.floated);
        }
    }
    for (_, expr) in body.exprs_mut() {
        expr.for_each_block_mut(|block| {
            block.walk_blocks_mut(&mut |it| splitter.local_objects(it))
        });
    }
    if splitter.names_later {
        // The analysis puts the group in order again.
        body.stmts = vec![Stmt::Rec(body.stmts.into_iter().flat_map(members).collect())];
    }
    program.body = body;
    usage.analyse_program(program);
}

struct Splitter<'a> {
    program: &'a mut Program,
    sources: Sources,
    candidates: Candidates,
    /// An object may now name a trait that is defined after it.
    names_later: bool,
    idle: Idle,
    top_level: FxHashSet<Var>,
    /// The versions that need nothing local, and so join the top level.
    floated: Vec<(Var, Expr)>,
    added: usize,
}

/// What each version of an object is copied from.
struct Pattern {
    object: Var,
    chosen: Var,
    origin: Origin,
    body: Block,
}

impl Splitter<'_> {
    fn local_objects(&mut self, block: &mut Block) {
        for stmt in &mut block.stmts {
            if let Stmt::Rec(group) = stmt {
                group.iter_mut().for_each(|(var, expr)| self.object(*var, expr));
            }
        }
    }

    fn object(&mut self, object: Var, expr: &mut Expr) {
        let Expr::Delay(thunk) = expr else { return };
        let mut body = self.sources.expose(self.program, thunk, self.top_level.contains(&object));
        let names_candidates = self.candidates.add_branches(self.program, &mut body);
        let outcomes = choices(self.program, &body).into_iter().map(|(_, outcomes)| outcomes);
        let count = outcomes.fold(1, usize::saturating_mul);
        if count <= OBJECT_VERSIONS
            && self.added + count <= ADDED_VERSIONS + 1
            && let Some(body) = self.split(object, Thunk { origin: thunk.origin, body })
        {
            Arc::make_mut(thunk).body = body;
            self.names_later |= names_candidates;
        }
    }

    /// The code that makes an object's first choice, and forces the version for it.
    fn split(&mut self, object: Var, Thunk { origin, mut body }: Thunk) -> Option<Block> {
        // An outcome may bring choices of its own, which the object's count has not foreseen.
        let &(position, outcomes) = choices(self.program, &body).first()?;
        let added =
            Some(self.added + outcomes.saturating_sub(1)).filter(|&it| it <= ADDED_VERSIONS)?;
        let later = body.stmts.split_off(position + 1);
        let (mut first, kept) = self.partition(object, std::mem::take(&mut body.stmts))?;
        let Some(Stmt::Let(chosen, mut branch)) = first.pop() else { return None };
        self.added = added;
        body.stmts = kept.into_iter().chain(later).collect();
        self.fill(&mut branch, &Pattern { object, chosen, origin, body });
        Some(Block { stmts: first, result: branch })
    }

    /// The statements that must run no later than the last, and those that can wait for it. There is
    /// no such order if one of the former needs the object.
    fn partition(&mut self, object: Var, stmts: Vec<Stmt>) -> Option<(Vec<Stmt>, Vec<Stmt>)> {
        let (mut first, mut kept, mut needed) = (Vec::new(), Vec::new(), FxHashSet::default());
        let idle = self.idle.statements(self.program, &stmts);
        for (stmt, is_idle) in stmts.into_iter().zip(idle).rev() {
            let is_needed = stmt.exprs().any(|(var, _)| var.is_none_or(|it| needed.contains(&it)));
            if is_idle && !is_needed && !first.is_empty() {
                kept.push(stmt);
            } else {
                stmt.exprs()
                    .for_each(|(_, expr)| expr.for_each_named(|var| _ = needed.insert(var)));
                first.push(stmt);
            }
        }
        first.reverse();
        kept.reverse();
        (!needed.contains(&object)).then_some((first, kept))
    }

    /// Has each outcome of a branch give the whole object, in place of a trait.
    fn fill(&mut self, branch: &mut Expr, pattern: &Pattern) {
        let object = self.program.vars[pattern.object.index()];
        for arm in branch.arms_mut() {
            if arm.result.arms().next().is_some() {
                self.fill(&mut arm.result, pattern);
            } else if never_returns(&arm.result) {
                arm.result.for_each_type_mut(|ty| *ty = object.ty);
            } else {
                let version = self.program.new_var(object.name, object.ty, true);
                let outcome = std::mem::replace(arm, Block::of(Expr::Force(Atom::Var(version))));
                arm.stmts.extend(self.version(version, outcome, pattern));
            }
        }
    }

    /// The statement that makes a version, unless it is made at the top level.
    fn version(&mut self, version: Var, mut outcome: Block, pattern: &Pattern) -> Option<Stmt> {
        let ty = self.program.vars[pattern.chosen.index()].ty;
        let chosen = self.program.new_var(None, ty, false);
        let renamed = [(pattern.object, version), (pattern.chosen, chosen)];
        let mut body = self.program.copy_block(&pattern.body, &renamed);
        outcome.stmts.push(Stmt::Let(chosen, outcome.result));
        body.stmts.splice(0..0, outcome.stmts);
        let mut expr = Expr::Delay(Arc::new(Thunk { origin: pattern.origin, body }));
        let floats = self.top_level.contains(&pattern.object)
            && is_closed(&mut expr, |var| var == version || self.top_level.contains(&var));
        self.top_level.extend(floats.then_some(version));
        if let Expr::Delay(thunk) = &mut expr
            && let Some(body) = self.split(version, Thunk::clone(thunk))
        {
            Arc::make_mut(thunk).body = body;
        }
        let member = (version, expr);
        if floats {
            self.floated.push(member);
            return None;
        }
        Some(Stmt::Rec(vec![member]))
    }
}

/// Whether a function or a thunk names only what it binds itself, and what is given.
fn is_closed(expr: &mut Expr, is_given: impl Fn(Var) -> bool) -> bool {
    let (mut bound, mut is_closed) = (FxHashSet::default(), true);
    if let Expr::Lambda(lambda) = expr {
        bound.extend(lambda.params.iter().filter_map(|param| param.var()));
    }
    expr.for_each_block_mut(|body| body.for_each_binder_mut(&mut |var| _ = bound.insert(*var)));
    expr.for_each_named(|var| is_closed &= bound.contains(&var) || is_given(var));
    is_closed
}
