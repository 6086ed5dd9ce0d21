//! Removes the steps that only change a type, and gives every closure a variable.

use cpc_elab::fco::{Atom, Block, Expr, Primitive, Program, Stmt, Type, Var, VarInfo};
use rustc_hash::FxHashMap;

/// The variables that are other names for an atom. They keep their own types.
#[derive(Default)]
pub struct Aliases(FxHashMap<Var, Atom>);

impl Aliases {
    /// How many times each variable is an operand in the block, by any of its names.
    pub fn count_uses(&self, block: &Block) -> FxHashMap<Var, usize> {
        let mut uses = FxHashMap::default();
        block.walk(&mut |_, expr| {
            let mut count = |var: Var| *uses.entry(var).or_default() += 1;
            expr.for_each_operand(|atom| self.resolve(atom).var().into_iter().for_each(&mut count));
        });
        uses
    }

    pub fn resolve(&self, mut atom: Atom) -> Atom {
        while let Some(&other) = atom.var().and_then(|var| self.0.get(&var)) {
            atom = other;
        }
        atom
    }
}

pub fn erase(program: &mut Program, body: &mut Block) -> Aliases {
    let mut aliases = Aliases::default();
    body.walk_blocks_mut(&mut |block| {
        let mut is_kept = |var: Var, expr: &Expr| {
            same_value(program, expr).is_none_or(|atom| aliases.0.insert(var, atom).is_some())
        };
        block.stmts.retain_mut(|stmt| match stmt {
            Stmt::Let(var, expr) => is_kept(*var, expr),
            Stmt::Rec(group) => {
                group.retain(|(var, expr)| is_kept(*var, expr));
                !group.is_empty()
            }
            Stmt::Unpack(..) => true,
        });
        if let Some(atom) = same_value(program, &block.result) {
            block.result = Expr::Force(aliases.resolve(atom));
        }
        // A call whose result was only folded or unfolded is a tail call.
        if let (Some(Stmt::Let(var, last)), Expr::Force(result)) =
            (block.stmts.last_mut(), &block.result)
            && *result == Atom::Var(*var)
            && (matches!(last, Expr::Apply(..)) || last.arms().next().is_some())
        {
            std::mem::swap(last, &mut block.result);
            block.stmts.pop();
        }
        if let Expr::Lambda(lambda) = &block.result {
            let var = new_var(program, lambda.ty, false);
            let function = std::mem::replace(&mut block.result, Expr::Force(Atom::Var(var)));
            block.stmts.push(Stmt::Let(var, function));
        }
    });
    aliases
}

pub fn new_var(program: &mut Program, ty: Type, lazy: bool) -> Var {
    program.vars.push(VarInfo { name: None, ty, lazy });
    Var(program.vars.len() as u32 - 1)
}

fn same_value(program: &Program, expr: &Expr) -> Option<Atom> {
    match *expr {
        Expr::Fold(_, atom) | Expr::Unfold(atom) | Expr::Absurd(_, atom) => Some(atom),
        Expr::Primitive(Primitive::Retype, ref atoms, ..) => Some(atoms[0]),
        Expr::Force(atom) if !program.is_lazy(atom) => Some(atom),
        _ => None,
    }
}
