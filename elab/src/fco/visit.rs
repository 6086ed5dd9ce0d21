//! Traversals of F_co that many passes share.

use std::sync::Arc;

use super::{Arg, Atom, Block, Expr, Stmt, Type, Var};

impl Expr {
    /// Visits the expression's own operands, but none in the blocks inside it.
    pub fn for_each_operand(&self, mut visit: impl FnMut(Atom)) {
        match self {
            Expr::Force(atom)
            | Expr::Slot(atom, _)
            | Expr::Inject(_, _, atom)
            | Expr::Case(atom, _)
            | Expr::If(atom, _)
            | Expr::Fold(_, atom)
            | Expr::Unfold(atom)
            | Expr::Coerce(_, atom, _)
            | Expr::Absurd(_, atom) => visit(*atom),
            Expr::Apply(function, args, _) => {
                visit(*function);
                args.iter().filter_map(|arg| arg.atom()).for_each(visit);
            }
            Expr::Tuple(_, atoms) | Expr::Array(_, atoms) | Expr::Primitive(_, atoms, ..) => {
                atoms.iter().copied().for_each(visit);
            }
            Expr::Delay(_) | Expr::Lambda(_) | Expr::Undefined(..) => {}
        }
    }

    pub fn for_each_operand_mut(&mut self, mut visit: impl FnMut(&mut Atom)) {
        match self {
            Expr::Force(atom)
            | Expr::Slot(atom, _)
            | Expr::Inject(_, _, atom)
            | Expr::Case(atom, _)
            | Expr::If(atom, _)
            | Expr::Fold(_, atom)
            | Expr::Unfold(atom)
            | Expr::Coerce(_, atom, _)
            | Expr::Absurd(_, atom) => visit(atom),
            Expr::Apply(function, args, _) => {
                visit(function);
                for arg in args {
                    if let Arg::Value(atom) = arg {
                        visit(atom);
                    }
                }
            }
            Expr::Tuple(_, atoms) | Expr::Array(_, atoms) | Expr::Primitive(_, atoms, ..) => {
                atoms.iter_mut().for_each(visit);
            }
            Expr::Delay(_) | Expr::Lambda(_) | Expr::Undefined(..) => {}
        }
    }

    /// Visits each use of a variable, in the expression and in the blocks inside it.
    pub(crate) fn for_each_named(&self, mut visit: impl FnMut(Var)) {
        let mut note =
            |expr: &Expr| expr.for_each_operand(|atom| atom.var().into_iter().for_each(&mut visit));
        note(self);
        self.for_each_block(|block| block.walk(&mut |_, inner| note(inner)));
    }

    /// Replaces those uses.
    pub(crate) fn rename(&mut self, renamed: impl Fn(Var) -> Var) {
        let rename = |expr: &mut Expr| {
            expr.for_each_operand_mut(|atom| {
                if let Atom::Var(var) = atom {
                    *var = renamed(*var);
                }
            });
        };
        rename(self);
        self.for_each_block_mut(|block| block.walk_mut(&mut |_, inner| rename(inner)));
    }

    /// Visits the types that the expression itself states.
    pub(crate) fn for_each_type_mut(&mut self, mut visit: impl FnMut(&mut Type)) {
        match self {
            Expr::Lambda(lambda) => visit(&mut Arc::make_mut(lambda).ty),
            Expr::Apply(_, args, _) => {
                for arg in args {
                    if let Arg::Type(ty) = arg {
                        visit(ty);
                    }
                }
            }
            Expr::Tuple(ty, _)
            | Expr::Inject(ty, ..)
            | Expr::Fold(ty, _)
            | Expr::Array(ty, _)
            | Expr::Primitive(_, _, ty, _)
            | Expr::Absurd(ty, _)
            | Expr::Undefined(ty, _) => visit(ty),
            _ => {}
        }
    }

    /// The blocks of a conditional or a case analysis.
    pub fn arms(&self) -> impl Iterator<Item = &Block> {
        let (branches, cases): (&[Block], &[(Var, Block)]) = match self {
            Expr::If(_, arms) => (&arms[..], &[]),
            Expr::Case(_, cases) => (&[], cases),
            _ => (&[], &[]),
        };
        branches.iter().chain(cases.iter().map(|(_, block)| block))
    }

    pub fn arms_mut(&mut self) -> impl Iterator<Item = &mut Block> {
        let (branches, cases): (&mut [Block], &mut [(Var, Block)]) = match self {
            Expr::If(_, arms) => (&mut arms[..], &mut []),
            Expr::Case(_, cases) => (&mut [], cases),
            _ => (&mut [], &mut []),
        };
        branches.iter_mut().chain(cases.iter_mut().map(|(_, block)| block))
    }

    /// Visits the blocks directly inside: the arms, or the body of a function or a thunk.
    pub fn for_each_block<'a>(&'a self, mut visit: impl FnMut(&'a Block)) {
        match self {
            Expr::Delay(thunk) => visit(&thunk.body),
            Expr::Lambda(lambda) => visit(&lambda.body),
            _ => self.arms().for_each(visit),
        }
    }

    pub fn for_each_block_mut(&mut self, mut visit: impl FnMut(&mut Block)) {
        match self {
            Expr::Delay(thunk) => visit(&mut Arc::make_mut(thunk).body),
            Expr::Lambda(lambda) => visit(&mut Arc::make_mut(lambda).body),
            _ => self.arms_mut().for_each(visit),
        }
    }
}

impl Stmt {
    /// Each expression of the statement, with the variable that it alone is bound to.
    pub fn exprs(&self) -> impl Iterator<Item = (Option<Var>, &Expr)> {
        let (single, group): (_, &[(Var, Expr)]) = match self {
            Stmt::Let(var, expr) => (Some((Some(*var), expr)), &[]),
            Stmt::Unpack(_, expr) => (Some((None, expr)), &[]),
            Stmt::Rec(group) => (None, group),
        };
        single.into_iter().chain(group.iter().map(|(var, expr)| (Some(*var), expr)))
    }

    pub fn exprs_mut(&mut self) -> impl Iterator<Item = (Option<Var>, &mut Expr)> {
        let (single, group): (_, &mut [(Var, Expr)]) = match self {
            Stmt::Let(var, expr) => (Some((Some(*var), expr)), &mut []),
            Stmt::Unpack(_, expr) => (Some((None, expr)), &mut []),
            Stmt::Rec(group) => (None, group),
        };
        single.into_iter().chain(group.iter_mut().map(|(var, expr)| (Some(*var), expr)))
    }
}

impl Block {
    /// The block's own expressions in order, the result last.
    pub fn exprs(&self) -> impl Iterator<Item = (Option<Var>, &Expr)> {
        self.stmts.iter().flat_map(Stmt::exprs).chain([(None, &self.result)])
    }

    pub fn exprs_mut(&mut self) -> impl Iterator<Item = (Option<Var>, &mut Expr)> {
        self.stmts.iter_mut().flat_map(Stmt::exprs_mut).chain([(None, &mut self.result)])
    }

    /// Visits every expression at any depth, each before those inside it.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(Option<Var>, &'a Expr)) {
        for (var, expr) in self.exprs() {
            visit(var, expr);
            expr.for_each_block(|block| block.walk(visit));
        }
    }

    pub fn walk_mut(&mut self, visit: &mut impl FnMut(Option<Var>, &mut Expr)) {
        for (var, expr) in self.exprs_mut() {
            visit(var, expr);
            expr.for_each_block_mut(|block| block.walk_mut(visit));
        }
    }

    /// Visits this block and every block inside it, the inner ones first.
    pub fn walk_blocks_mut(&mut self, visit: &mut impl FnMut(&mut Block)) {
        for (_, expr) in self.exprs_mut() {
            expr.for_each_block_mut(|block| block.walk_blocks_mut(visit));
        }
        visit(self);
    }
}
