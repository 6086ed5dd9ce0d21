//! Finds every trait of a type in the whole program, for a choice that cannot be seen into, such as
//! one from a map or a cell. That works if all of them are top-level functions.
//!
//! ```text
//! q = t self   ⇒   u = if t == a { a } else if t == b { b } else { undefined }; q = u self
//! ```

use rustc_hash::{FxHashMap, FxHashSet};

use super::choice::{by_key, is_trait_type};
use super::is_closed;
use crate::fco::{Atom, Block, Expr, Program, Stmt, Type, TypeKind, Var};
use crate::optimise::occurrences::Occurrences;
use crate::optimise::postpone::may_become;
use crate::optimise::thresholds::{OBJECT_VERSIONS, POLYMORPHIC_CLOSURES};
use crate::optimise::views::{converted_types, mentioned};

#[derive(Default)]
pub(super) struct Candidates {
    top_level: FxHashMap<Type, Vec<Atom>>,
    /// The types of all other closures, and of the functions that the runtime may make.
    others: FxHashSet<Type>,
    /// Those among both that are open, and so stand for many.
    polymorphic: Vec<Type>,
    /// The variables that are bound to functions, each with its number of parameters.
    arities: FxHashMap<Var, usize>,
}

impl Candidates {
    pub fn new(program: &mut Program, body: &Block, usage: &Occurrences) -> Candidates {
        let top_level: FxHashSet<Var> = body.exprs().filter_map(|(var, _)| var).collect();
        let (mut found, mut converted) = (Candidates::default(), Vec::new());
        body.walk(&mut |var, expr| {
            converted.extend(converted_types(program, expr).unwrap_or_default());
            let Expr::Lambda(lambda) = expr else { return };
            found.arities.extend(var.map(|var| (var, lambda.params.len())));
            if var.is_some_and(|var| usage.of(var).is_only_called(lambda.params.len())) {
                return;
            }
            match var.filter(|var| top_level.contains(var)) {
                Some(var) => found.top_level.entry(lambda.ty).or_default().push(Atom::Var(var)),
                None => _ = found.others.insert(lambda.ty),
            }
            let args = program.arguments(&lambda.params);
            let partial =
                (1..args.len()).filter_map(|it| program.result_type(lambda.ty, &args[..it]));
            found.others.extend(partial);
        });
        let is_function = |ty: &Type| matches!(program.types.kind(*ty), TypeKind::Arrow(..));
        found.others.extend(mentioned(program, converted).into_iter().filter(is_function));
        let all = found.others.iter().chain(found.top_level.keys()).copied();
        found.polymorphic = all.filter(|&ty| program.types.is_open(ty)).collect();
        found
    }

    /// Writes each such choice in an object's thunk as a branch, and says whether there was one.
    pub fn add_branches(&self, program: &mut Program, body: &mut Block) -> bool {
        let (mut stmts, mut seen_into, mut found) = (Vec::new(), FxHashSet::default(), false);
        for mut stmt in std::mem::take(&mut body.stmts) {
            match &mut stmt {
                Stmt::Let(var, Expr::Lambda(_) | Expr::If(..) | Expr::Case(..)) => {
                    _ = seen_into.insert(*var)
                }
                Stmt::Let(var, Expr::Force(atom)) if !program.is_lazy(*atom) => {
                    _ = seen_into.insert(*var)
                }
                Stmt::Let(_, call @ Expr::Apply(..)) => {
                    found |= self.expose_call(program, call, &seen_into, &mut stmts).is_some();
                }
                _ => {}
            }
            stmts.push(stmt);
        }
        body.stmts = stmts;
        found
    }

    /// The last argument of the call is `self`, and those before it, if any, give the trait.
    fn expose_call(
        &self,
        program: &mut Program,
        call: &mut Expr,
        seen_into: &FxHashSet<Var>,
        before: &mut Vec<Stmt>,
    ) -> Option<()> {
        let Expr::Apply(Atom::Var(callee), args, site) = call else { return None };
        let given = args.len() - 1;
        if seen_into.contains(callee) || self.arities.get(callee).is_some_and(|&it| it > given) {
            return None;
        }
        let ty = program.result_type(program.type_of(Atom::Var(*callee)), &args[..given])?;
        let all = self.of(program, ty)?;
        if given > 0 {
            let first = Expr::Apply(Atom::Var(*callee), args.drain(..given).collect(), *site);
            *callee = program.new_var(None, ty, false);
            before.push(Stmt::Let(*callee, first));
        }
        let (table, none) = (all.iter().map(|&it| (it, it)), Expr::Undefined(ty, *site));
        let choice = by_key(program, Atom::Var(*callee), table, none, *site);
        *callee = program.new_var(None, ty, false);
        before.extend(choice.stmts.into_iter().chain([Stmt::Let(*callee, choice.result)]));
        Some(())
    }

    /// The functions that a trait of this type must be one of, if there are few.
    fn of(&self, program: &Program, ty: Type) -> Option<&[Atom]> {
        let all = self.top_level.get(&ty).filter(|_| is_trait_type(program, ty))?;
        let is_complete = all.len() <= OBJECT_VERSIONS
            && !self.others.contains(&ty)
            && self.polymorphic.len() <= POLYMORPHIC_CLOSURES
            && !self.polymorphic.iter().any(|&general| may_become(&program.types, general, ty));
        is_complete.then_some(all)
    }
}

/// Moves to the top level the traits that its definitions make, if they need nothing local. It says
/// whether there were any.
pub(super) fn float_traits(program: &mut Program) -> bool {
    let vars = program.vars.len();
    let mut body = program.take_body();
    let top_level: FxHashSet<Var> = body.exprs().filter_map(|(var, _)| var).collect();
    let mut stmts = Vec::new();
    for mut stmt in std::mem::take(&mut body.stmts) {
        let mut floated = Vec::new();
        stmt.exprs_mut().for_each(|(_, expr)| float_from(program, expr, &top_level, &mut floated));
        match &mut stmt {
            Stmt::Rec(group) => group.append(&mut floated),
            _ => stmts.extend(floated.into_iter().map(|(var, lambda)| Stmt::Let(var, lambda))),
        }
        stmts.push(stmt);
    }
    program.body = Block { stmts, ..body };
    program.vars.len() > vars
}

/// It enters no polymorphic function, so no type variable is in scope.
fn float_from(
    program: &mut Program,
    outer: &mut Expr,
    top_level: &FxHashSet<Var>,
    floated: &mut Vec<(Var, Expr)>,
) {
    if matches!(outer, Expr::Lambda(lambda) if lambda.params.iter().any(|it| it.var().is_none())) {
        return;
    }
    outer.for_each_block_mut(|block| {
        let stmts = block.stmts.iter_mut().map(|stmt| (matches!(stmt, Stmt::Rec(_)), stmt));
        let exprs = stmts.flat_map(|(in_group, it)| it.exprs_mut().map(move |it| (in_group, it.1)));
        for (in_group, expr) in exprs.chain([(false, &mut block.result)]) {
            let ty = if let Expr::Lambda(lambda) = expr { Some(lambda.ty) } else { None };
            match ty.filter(|&ty| !in_group && is_trait_type(program, ty)) {
                Some(ty) if is_closed(expr, |var| top_level.contains(&var)) => {
                    let var = program.new_var(None, ty, false);
                    floated.push((var, std::mem::replace(expr, Expr::Force(Atom::Var(var)))));
                }
                _ => float_from(program, expr, top_level, floated),
            }
        }
    });
}
