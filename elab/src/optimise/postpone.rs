//! Postpones the calls of a trait that is chosen at run time, so that the rest of its family is
//! fused as if it were known.
//!
//! ```text
//! g = unknown a                         ⇒   g = \b self { unknown a b self }
//! part = unknown a b self; ~x = part.0  ⇒   ~part = delay { unknown a b self }; ~x = delay { force (force part).0 }
//! ```
//!
//! The function is unknown, but it is one of the whole program's closures of its type. The first rule
//! holds if all of those wait for more arguments, and the second if all of them only allocate.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::cost::is_total;
use super::occurrences::Occurrences;
use super::thresholds::POLYMORPHIC_CLOSURES;
use super::views::{converted_types, mentioned};
use crate::fco::{
    Atom, Block, Expr, Lambda, Origin, Program, Stmt, Thunk, Type, TypeKind, Types, Var,
};

/// What holds of every closure of some type.
#[derive(Clone, Copy)]
struct Closures {
    /// The fewest arguments that any of them waits for.
    arity: usize,
    /// Each of those with that arity only allocates.
    are_total: bool,
}

impl Closures {
    const UNKNOWN: Closures = Closures { arity: 1, are_total: false };

    fn and(self, other: Closures) -> Closures {
        let arity = self.arity.min(other.arity);
        Closures {
            arity,
            are_total: [self, other].iter().all(|it| it.arity > arity || it.are_total),
        }
    }
}

/// It says whether it has changed anything.
pub(super) fn postpone(program: &mut Program) -> bool {
    let mut usage = Occurrences::default();
    usage.analyse_program(program);
    let (mut body, vars) = (program.take_body(), program.vars.len());
    let (by_type, known) = find_closures(program, &body, &usage);
    let polymorphic: Vec<Type> =
        by_type.keys().copied().filter(|&ty| program.types.is_open(ty)).collect();
    if polymorphic.len() <= POLYMORPHIC_CLOSURES {
        let origin = Origin::new(program.module.0, crate::fco::Site::start_of(program.module.0));
        let parts = FxHashMap::default();
        Rewriter { program, usage, by_type, polymorphic, known, parts }.block(&mut body, origin);
    }
    program.body = body;
    // Each rule makes a variable.
    program.vars.len() > vars
}

/// The closures and their partial applications, and the variables that are bound to functions.
fn find_closures(
    program: &mut Program,
    body: &Block,
    usage: &Occurrences,
) -> (FxHashMap<Type, Closures>, FxHashSet<Var>) {
    let (mut by_type, mut known) = (FxHashMap::<Type, Closures>::default(), FxHashSet::default());
    let mut add = |ty: Type, found: Closures| {
        by_type.entry(ty).and_modify(|it| *it = it.and(found)).or_insert(found);
    };
    let mut converted = Vec::new();
    body.walk(&mut |var, expr| match expr {
        Expr::Lambda(lambda) => {
            known.extend(var);
            if var.is_some_and(|var| usage.of(var).is_only_called(lambda.params.len())) {
                return;
            }
            let are_total = lambda.strict.is_empty() && only_allocates(program, &lambda.body);
            let args = program.arguments(&lambda.params);
            for given in 0..args.len() {
                let ty = program.result_type(lambda.ty, &args[..given]).expect("it takes them");
                add(ty, Closures { arity: args.len() - given, are_total });
            }
        }
        _ => converted.extend(converted_types(program, expr).unwrap_or_default()),
    });
    // The runtime makes closures of these types, or sees others at them.
    for ty in mentioned(program, converted) {
        if matches!(program.types.kind(ty), TypeKind::Arrow(..) | TypeKind::Forall(_)) {
            add(ty, Closures::UNKNOWN);
        }
    }
    (by_type, known)
}

fn only_allocates(program: &Program, block: &Block) -> bool {
    block.exprs().all(|(_, expr)| {
        is_total(program, expr) && expr.arms().all(|arm| only_allocates(program, arm))
    })
}

/// Whether some instance of `general` may be `ty`.
pub(super) fn may_become(types: &Types, general: Type, ty: Type) -> bool {
    if general == ty || matches!(types.kind(general), TypeKind::Var(_) | TypeKind::Bound(_)) {
        return true;
    }
    let [(shape, parts), (other_shape, other_parts)] = [general, ty].map(|ty| {
        let mut parts = Vec::new();
        let shape = types.kind(ty).map(|part, _| {
            parts.push(part);
            Type::UNIT
        });
        (shape, parts)
    });
    types.is_open(general)
        && shape == other_shape
        && parts.into_iter().zip(other_parts).all(|(a, b)| may_become(types, a, b))
}

struct Rewriter<'a> {
    program: &'a mut Program,
    usage: Occurrences,
    by_type: FxHashMap<Type, Closures>,
    polymorphic: Vec<Type>,
    known: FxHashSet<Var>,
    /// The results of the calls that have become thunks.
    parts: FxHashMap<Var, Origin>,
}

impl Rewriter<'_> {
    /// The closures that a call of an unknown function may reach, and its number of arguments.
    fn callees(&self, expr: &Expr) -> Option<(Closures, usize)> {
        let Expr::Apply(Atom::Var(function), args, _) = expr else { return None };
        let ty = self.program.vars[function.index()].ty;
        if self.known.contains(function) || self.program.types.has_vars(ty) {
            return None;
        }
        let types = self.polymorphic.iter().filter(|&&it| may_become(&self.program.types, it, ty));
        let all = types.chain([&ty]).filter_map(|ty| self.by_type.get(ty).copied());
        Some((all.reduce(Closures::and)?, args.len()))
    }

    /// Whether it is a record that is only read, so that the call which gives it might as well wait.
    fn is_only_read(&self, var: Var) -> bool {
        let (usage, ty) = (self.usage.of(var), self.program.vars[var.index()].ty);
        usage.count == usage.inspected && !self.program.types.slots(ty).is_empty()
    }

    fn block(&mut self, block: &mut Block, origin: Origin) {
        let builds_object = block.result.is_allocation();
        for (var, expr) in block.exprs_mut() {
            match (var, &*expr, self.callees(expr)) {
                (Some(var), _, Some((all, given)))
                    if builds_object
                        && all.arity == given
                        && all.are_total
                        && self.is_only_read(var) =>
                {
                    self.program.vars[var.index()].lazy = true;
                    self.parts.insert(var, origin);
                    *expr = Expr::Delay(Arc::new(Thunk { origin, body: Block::of(expr.clone()) }));
                }
                (Some(var), _, Some((all, given))) if all.arity > given => {
                    *expr = self.completed(var, expr.clone(), all.arity - given, origin);
                }
                (Some(var), &Expr::Slot(Atom::Var(part), index), _)
                    if self.parts.contains_key(&part) =>
                {
                    *expr = self.selector(var, part, index);
                }
                _ => {
                    let origin = match expr {
                        Expr::Lambda(lambda) => lambda.origin,
                        Expr::Delay(thunk) => thunk.origin,
                        _ => origin,
                    };
                    expr.for_each_block_mut(|inner| self.block(inner, origin));
                }
            }
        }
    }

    /// A function that makes a partial call with the arguments that it lacks.
    fn completed(&mut self, var: Var, mut call: Expr, lacking: usize, origin: Origin) -> Expr {
        let ty = self.program.vars[var.index()].ty;
        let (params, _) = self.program.fresh_params(ty, lacking);
        if let Expr::Apply(_, args, _) = &mut call {
            args.extend(self.program.arguments(&params));
        }
        self.known.insert(var);
        Expr::Lambda(Arc::new(Lambda::new(origin, ty, params, Block::of(call))))
    }

    fn selector(&mut self, var: Var, part: Var, index: u32) -> Expr {
        let [whole, field] = [(part, false), (var, true)].map(|(like, lazy)| {
            self.program.new_var(None, self.program.vars[like.index()].ty, lazy)
        });
        let stmts = vec![
            Stmt::Let(whole, Expr::Force(Atom::Var(part))),
            Stmt::Let(field, Expr::Slot(Atom::Var(whole), index)),
        ];
        let body = Block { stmts, result: Expr::Force(Atom::Var(field)) };
        Expr::Delay(Arc::new(Thunk { origin: self.parts[&part], body }))
    }
}
