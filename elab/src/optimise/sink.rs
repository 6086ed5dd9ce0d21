//! Moves each allocation into the one arm or thunk that uses it, so that it is made only if needed.
//!
//! ```text
//! t = delay { f x }           ⇒   if c { t = delay { f x }; g t } else { 0 }
//! if c { g t } else { 0 }
//! ```

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::cost::is_total;
use crate::fco::{Atom, Block, Expr, Program, Stmt, Var};

pub(super) fn sink(program: &mut Program) {
    let mut body = program.take_body();
    let mut sinker = Sinker {
        program,
        scopes: Vec::new(),
        movable: FxHashSet::default(),
        uses: FxHashMap::default(),
        moved: FxHashMap::default(),
    };
    for (_, expr) in body.exprs_mut() {
        expr.for_each_block_mut(|block| sinker.block(block, None, Kind::Function));
    }
    sinker.place(&mut body);
    program.body = body;
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Arm,
    Thunk,
    Function,
}

struct Scope {
    parent: Option<usize>,
    depth: usize,
    kind: Kind,
    /// A nested block lives on the heap, so its address names it while statements move.
    block: *const Block,
}

struct Sinker<'a> {
    program: &'a Program,
    scopes: Vec<Scope>,
    movable: FxHashSet<Var>,
    /// The innermost scope around all the uses of each movable variable.
    uses: FxHashMap<Var, usize>,
    /// The statements that go to the start of a block, the last first.
    moved: FxHashMap<*const Block, Vec<Stmt>>,
}

impl Sinker<'_> {
    fn is_movable(&self, stmt: &Stmt) -> bool {
        stmt.exprs().all(|(var, expr)| {
            var.is_some() && is_total(self.program, expr) && expr.arms().next().is_none()
        })
    }

    fn block(&mut self, block: &mut Block, parent: Option<usize>, kind: Kind) {
        let depth = parent.map_or(0, |parent| self.scopes[parent].depth + 1);
        let scope = self.scopes.len();
        self.scopes.push(Scope { parent, depth, kind, block });
        for stmt in block.stmts.iter() {
            if self.is_movable(stmt) {
                self.movable.extend(stmt.exprs().filter_map(|(var, _)| var));
            }
        }
        self.expr(&mut block.result, scope);
        let mut kept = Vec::new();
        while let Some(mut stmt) = block.stmts.pop() {
            let target = self.target(&stmt, scope);
            stmt.exprs_mut().for_each(|(_, expr)| self.expr(expr, target));
            if target == scope {
                &mut kept
            } else {
                self.moved.entry(self.scopes[target].block).or_default()
            }
            .push(stmt);
        }
        kept.reverse();
        block.stmts = kept;
    }

    /// Nothing moves into a function, which may run many times. Only closures move into a thunk:
    /// for anything else the thunk would hold on to more than it did.
    fn target(&mut self, stmt: &Stmt, home: usize) -> usize {
        let vars: Vec<Var> = stmt
            .exprs()
            .filter_map(|(var, _)| var)
            .filter(|var| self.movable.remove(var))
            .collect();
        let used = vars.iter().filter_map(|var| self.uses.get(var).copied());
        let Some(mut target) = used.reduce(|a, b| self.common(a, b)) else { return home };
        let enters_thunks =
            stmt.exprs().any(|(_, expr)| matches!(expr, Expr::Delay(_) | Expr::Lambda(_)));
        let mut scope = target;
        while let Some(parent) = self.scopes[scope].parent.filter(|_| scope != home) {
            if !(self.scopes[scope].kind == Kind::Arm
                || (self.scopes[scope].kind == Kind::Thunk && enters_thunks))
            {
                target = parent;
            }
            scope = parent;
        }
        target
    }

    fn common(&self, mut a: usize, mut b: usize) -> usize {
        while a != b {
            let deeper = if self.scopes[a].depth > self.scopes[b].depth { &mut a } else { &mut b };
            *deeper = self.scopes[*deeper].parent.expect("both scopes are inside the binder's");
        }
        a
    }

    fn expr(&mut self, expr: &mut Expr, scope: usize) {
        expr.for_each_operand(|atom| {
            if let Atom::Var(var) = atom
                && self.movable.contains(&var)
            {
                let common = self.uses.get(&var).map_or(scope, |&other| self.common(scope, other));
                self.uses.insert(var, common);
            }
        });
        match expr {
            Expr::Delay(thunk) => {
                self.block(&mut Arc::make_mut(thunk).body, Some(scope), Kind::Thunk)
            }
            Expr::Lambda(lambda) => {
                self.block(&mut Arc::make_mut(lambda).body, Some(scope), Kind::Function)
            }
            _ => expr.arms_mut().for_each(|arm| self.block(arm, Some(scope), Kind::Arm)),
        }
    }

    fn place(&mut self, block: &mut Block) {
        if let Some(moved) = self.moved.remove(&std::ptr::from_ref(block)) {
            block.stmts.splice(0..0, moved.into_iter().rev());
        }
        block.exprs_mut().for_each(|(_, expr)| expr.for_each_block_mut(|inner| self.place(inner)));
    }
}
