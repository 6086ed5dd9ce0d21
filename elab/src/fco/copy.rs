//! Copies code, with a new variable for each that it binds.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Arg, Atom, Block, Expr, Lambda, Param, Program, Stmt, Substitution, Var};

impl Block {
    /// Visits each variable that is bound in the block, at any depth.
    pub(crate) fn for_each_binder_mut(&mut self, visit: &mut impl FnMut(&mut Var)) {
        self.walk_blocks_mut(&mut |block| {
            for stmt in &mut block.stmts {
                match stmt {
                    Stmt::Let(var, _) => visit(var),
                    Stmt::Unpack(vars, _) => vars.iter_mut().for_each(&mut *visit),
                    Stmt::Rec(group) => group.iter_mut().for_each(|(var, _)| visit(var)),
                }
            }
        });
        self.walk_mut(&mut |_, expr| match expr {
            Expr::Case(_, cases) => cases.iter_mut().for_each(|(var, _)| visit(var)),
            Expr::Lambda(lambda) => {
                for param in &mut Arc::make_mut(lambda).params {
                    if let Param::Value(var) = param {
                        visit(var);
                    }
                }
            }
            _ => {}
        });
    }
}

impl Program {
    /// The body of a function, as it runs for these arguments.
    pub(crate) fn copy_call(&mut self, lambda: &Lambda, args: &[Arg]) -> Block {
        let (mut renamed, mut types) = (FxHashMap::default(), Substitution::default());
        for (param, arg) in lambda.params.iter().zip(args) {
            match (*param, *arg) {
                (Param::Type(var), Arg::Type(ty)) => types.insert(var, ty),
                (Param::Value(var), Arg::Value(atom)) => _ = renamed.insert(var, atom),
                _ => unreachable!("the call is well typed"),
            }
        }
        let mut forces = Vec::new();
        for param in lambda.strict.iter().filter_map(|&at| lambda.params[at as usize].var()) {
            let value = self.new_var(None, self.type_of(renamed[&param]), false);
            forces.push(Stmt::Let(value, Expr::Force(renamed[&param])));
            renamed.insert(param, Atom::Var(value));
        }
        let mut copy = self.copy(&lambda.body, renamed, types);
        copy.stmts.splice(0..0, forces);
        copy
    }

    /// `renamed` says what stands for some of the block's free variables in the copy.
    pub(crate) fn copy_block(&mut self, block: &Block, renamed: &[(Var, Var)]) -> Block {
        let renamed = renamed.iter().map(|&(old, new)| (old, Atom::Var(new))).collect();
        self.copy(block, renamed, Substitution::default())
    }

    fn copy(
        &mut self,
        block: &Block,
        mut renamed: FxHashMap<Var, Atom>,
        mut types: Substitution,
    ) -> Block {
        let mut copy = block.clone();
        copy.walk_mut(&mut |_, expr| {
            let Expr::Lambda(lambda) = expr else { return };
            for param in &mut Arc::make_mut(lambda).params {
                if let Param::Type(var) = param {
                    let fresh = self.types.fresh_var();
                    types.insert(std::mem::replace(var, fresh), self.types.var(fresh));
                }
            }
        });
        copy.for_each_binder_mut(&mut |var| {
            let info = self.vars[var.index()];
            let ty = types.apply(&mut self.types, info.ty);
            let fresh = self.new_var(info.name, ty, info.lazy);
            renamed.insert(std::mem::replace(var, fresh), Atom::Var(fresh));
        });
        copy.walk_mut(&mut |_, expr| {
            expr.for_each_type_mut(|ty| *ty = types.apply(&mut self.types, *ty));
            expr.for_each_operand_mut(|atom| match atom {
                Atom::Var(var) => *atom = renamed.get(var).copied().unwrap_or(Atom::Var(*var)),
                Atom::Blank(ty) => *ty = types.apply(&mut self.types, *ty),
                _ => {}
            });
        });
        copy
    }
}
