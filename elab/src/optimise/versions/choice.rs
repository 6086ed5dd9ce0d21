//! Finds where a `new` chooses one of a few traits, and writes each such choice as a branch.
//!
//! ```text
//! ~x = Index([a, b], i); t = force x   ⇒   Index([(), ()], i); t = if i == 0 { force a } else { force b }
//! ```

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::fco::{
    Arg, Atom, Block, Comparison, Expr, Lambda, Primitive, Program, Site, Stmt, Thunk, Type,
    TypeKind, Var,
};
use crate::optimise::occurrences::Occurrences;
use crate::optimise::thresholds::{CHOSEN_ELEMENTS, OBJECT_VERSIONS};

/// What a choice may be made from, outside the object's own thunk.
#[derive(Default)]
pub(super) struct Sources {
    arrays: FxHashMap<Var, Vec<Atom>>,
    /// The top-level thunks that give a trait, and are used once.
    branches: FxHashMap<Var, Block>,
    /// The top-level functions that end in a branch, and are not recursive.
    functions: FxHashMap<Var, Arc<Lambda>>,
}

impl Sources {
    pub fn new(program: &Program, usage: &Occurrences) -> Sources {
        let mut sources = Sources::default();
        program.body.walk(&mut |var, expr| {
            if let (Some(var), Expr::Array(_, elements)) = (var, expr)
                && (1..=CHOSEN_ELEMENTS).contains(&elements.len())
            {
                sources.arrays.insert(var, elements.clone());
            }
        });
        for (var, expr) in program.body.exprs() {
            let Some(var) = var.filter(|&var| !usage.of(var).recursive) else { continue };
            let is_used_once = usage.of(var).count == 1 && !usage.of(var).under_lambda;
            match expr {
                Expr::Delay(thunk) if is_trait(program, var) && is_used_once => {
                    sources.branches.insert(var, thunk.body.clone());
                }
                Expr::Lambda(lambda) if lambda.body.result.arms().next().is_some() => {
                    sources.functions.insert(var, Arc::clone(lambda));
                }
                _ => {}
            }
        }
        sources
    }

    /// The body of an object's thunk, with its choices as branches. A top-level thunk can be moved
    /// into it only if it `runs_once`.
    pub fn expose(&self, program: &mut Program, thunk: &Thunk, runs_once: bool) -> Block {
        let Thunk { origin, ref body } = *thunk;
        let mut stmts = Vec::new();
        let mut elements: FxHashMap<Var, (&[Atom], Atom, Site)> = FxHashMap::default();
        let mut pending: Vec<Stmt> = body.stmts.iter().rev().cloned().collect();
        let mut calls = 0..OBJECT_VERSIONS;
        while let Some(stmt) = pending.pop() {
            match stmt {
                Stmt::Let(var, Expr::Primitive(Primitive::Index, ref atoms, _, site)) => {
                    let array = atoms[0].var().and_then(|array| self.arrays.get(&array));
                    let Some(all) = array.filter(|_| is_trait(program, var)) else {
                        stmts.push(stmt);
                        continue;
                    };
                    elements.insert(var, (all, atoms[1], site));
                    stmts.extend(check_index(program, all.len(), atoms[1], site));
                    let body = by_index(program, all, atoms[1], site);
                    stmts.push(Stmt::Let(var, Expr::Delay(Arc::new(Thunk { origin, body }))));
                }
                Stmt::Let(var, Expr::Force(Atom::Var(lazy))) if is_trait(program, var) => {
                    if let Some(&(all, index, site)) = elements.get(&lazy) {
                        let choice = by_index(program, all, index, site);
                        stmts.extend(choice.stmts);
                        stmts.push(Stmt::Let(var, choice.result));
                    } else if let Some(code) = self.branches.get(&lazy).filter(|_| runs_once) {
                        let code = program.copy_block(code, &[]);
                        pending.push(Stmt::Let(var, code.result));
                        pending.extend(code.stmts.into_iter().rev());
                    } else {
                        stmts.push(stmt);
                    }
                }
                Stmt::Let(var, Expr::Apply(Atom::Var(function), ref args, site))
                    if let Some(lambda) = self.functions.get(&function)
                        && let Some(chosen) = chosen_type(program, lambda, args)
                        && calls.next().is_some() =>
                {
                    let (own, rest) = args.split_at(lambda.params.len());
                    let code =
                        program.copy_call(lambda.blamed_on(site).as_ref().unwrap_or(lambda), own);
                    let chosen =
                        if rest.is_empty() { var } else { program.new_var(None, chosen, false) };
                    if !rest.is_empty() {
                        pending.push(Stmt::Let(
                            var,
                            Expr::Apply(Atom::Var(chosen), rest.to_vec(), site),
                        ));
                    }
                    pending.push(Stmt::Let(chosen, code.result));
                    pending.extend(code.stmts.into_iter().rev());
                }
                _ => stmts.push(stmt),
            }
        }
        Block { stmts, result: body.result.clone() }
    }
}

/// A trait is a function from `self` to a record. Any other such function is treated as one.
pub(super) fn is_trait_type(program: &Program, ty: Type) -> bool {
    let kind = program.types.kind(ty);
    matches!(*kind, TypeKind::Arrow(_, fields) if !program.types.slots(fields).is_empty())
}

fn is_trait(program: &Program, var: Var) -> bool {
    is_trait_type(program, program.vars[var.index()].ty)
}

/// The type of the trait that a function gives for the first of these arguments, if it gives one.
fn chosen_type(program: &mut Program, lambda: &Lambda, args: &[Arg]) -> Option<Type> {
    let ty = program.result_type(lambda.ty, args.get(..lambda.params.len())?)?;
    is_trait_type(program, ty).then_some(ty)
}

/// Fails as reading an array of this length would, but does not keep its elements alive.
fn check_index(program: &mut Program, length: usize, index: Atom, site: Site) -> [Stmt; 2] {
    let ty = program.types.intern(TypeKind::Array(Type::UNIT));
    let (blanks, blank) =
        (program.new_var(None, ty, false), program.new_var(None, Type::UNIT, true));
    let read = Expr::Primitive(Primitive::Index, vec![Atom::Var(blanks), index], Type::UNIT, site);
    [Stmt::Let(blanks, Expr::Array(ty, vec![Atom::UNIT; length])), Stmt::Let(blank, read)]
}

/// Forces the element at an index that has been checked. It is a branch even if all are alike.
fn by_index(program: &mut Program, elements: &[Atom], index: Atom, site: Site) -> Block {
    let last = elements[elements.len() - 1];
    if elements.iter().all(|&it| it == last) {
        let arms = [Expr::Force(last), Expr::Undefined(program.type_of(last), site)];
        return Block::of(Expr::If(Atom::Bool(true), Box::new(arms.map(Block::of))));
    }
    let others = elements.iter().enumerate().filter(|&(_, &it)| it != last);
    let table = others.map(|(at, &it)| (Atom::Int(at as i64), it));
    by_key(program, index, table, Expr::Force(last), site)
}

/// Forces the value whose key is the subject.
pub(super) fn by_key(
    program: &mut Program,
    subject: Atom,
    table: impl DoubleEndedIterator<Item = (Atom, Atom)>,
    otherwise: Expr,
    site: Site,
) -> Block {
    table.rev().fold(Block::of(otherwise), |otherwise, (key, value)| {
        let is_here = program.new_var(None, Type::BOOL, false);
        let equal = Primitive::Compare(Comparison::Equal);
        let test = Expr::Primitive(equal, vec![subject, key], Type::BOOL, site);
        let arms = Box::new([Block::of(Expr::Force(value)), otherwise]);
        Block { stmts: vec![Stmt::Let(is_here, test)], result: Expr::If(Atom::Var(is_here), arms) }
    })
}

/// The position of each statement that chooses a trait which the block applies, and its outcomes.
pub(super) fn choices(program: &Program, body: &Block) -> Vec<(usize, usize)> {
    let callee =
        |(_, expr): (_, &Expr)| if let Expr::Apply(it, ..) = expr { it.var() } else { None };
    let applied: FxHashSet<Var> = body.exprs().filter_map(callee).collect();
    let choice = |(position, stmt): (usize, &Stmt)| match stmt {
        Stmt::Let(var, branch @ (Expr::If(..) | Expr::Case(..))) => {
            (applied.contains(var) && is_trait(program, *var)).then(|| (position, outcomes(branch)))
        }
        _ => None,
    };
    body.stmts.iter().enumerate().filter_map(choice).collect()
}

fn outcomes(expr: &Expr) -> usize {
    match expr {
        Expr::If(..) | Expr::Case(..) => expr.arms().map(|arm| outcomes(&arm.result)).sum(),
        _ => usize::from(!never_returns(expr)),
    }
}

pub(super) fn never_returns(expr: &Expr) -> bool {
    matches!(expr, Expr::Undefined(..) | Expr::Absurd(..))
}
