//! Gives a module that is compiled alone its own copies of the small functions that it imports from
//! the standard library, which changes only with the compiler. Without them `int.bitAnd` or
//! `buffer.at` would be a call of an unknown function, with a thunk for each argument.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::fco::{Atom, Block, Expr, Lambda, Primitive, Program, Stmt, Symbol, Var};
use crate::link::Renumbering;

/// The most expressions in a function that is copied.
const LARGEST_COPY: usize = 32;

/// Replaces the module's imports from `library` by copies, where they are small functions. Both are
/// as `elaborate` gives them. The copies may import more, from the modules that `library` imports.
pub fn borrow_small_functions(program: &mut Program, mut library: Program) {
    let mut body = library.take_body();
    let renumbering = Renumbering::absorb(program, &mut library, &FxHashMap::default());
    let Expr::Tuple(_, roots) = &body.result else { return };
    let exports = library.exports.iter().zip(&roots[2..]);
    let exports = exports.filter_map(|(symbol, root)| Some((*symbol, root.var()?)));
    let renumbered = |(symbol, mut var): (Symbol, Var)| {
        renumbering.var(&mut var);
        (var, symbol)
    };
    let symbols: FxHashMap<Var, Symbol> =
        exports.chain(library.imports.iter().copied()).map(renumbered).collect();
    renumbering.block(&mut body);
    let mut borrower = Borrower {
        program,
        definitions: body.exprs().filter_map(|(var, expr)| Some((var?, expr))).collect(),
        symbols,
        stand_ins: FxHashMap::default(),
        copies: Vec::new(),
    };
    let mut replaced = FxHashMap::default();
    for (var, _) in body.exprs() {
        let symbol = var.and_then(|var| borrower.symbols.get(&var));
        let import = borrower.program.imports.iter().find(|(other, _)| Some(other) == symbol);
        if let (Some(var), Some(&(_, import))) = (var, import) {
            replaced.extend(borrower.stand_in(var).map(|stand_in| (import, stand_in)));
        }
    }
    let copies = borrower.copies;
    rename(&mut program.body, &replaced);
    match program.body.stmts.first_mut() {
        Some(Stmt::Rec(group)) => group.extend(copies),
        _ => program.body.stmts.insert(0, Stmt::Rec(copies)),
    }
}

fn rename(block: &mut Block, replaced: &FxHashMap<Var, Var>) {
    block.walk_mut(&mut |_, expr| {
        expr.for_each_operand_mut(|atom| {
            if let Some(&other) = atom.var().and_then(|var| replaced.get(&var)) {
                *atom = Atom::Var(other);
            }
        })
    });
}

struct Borrower<'a> {
    program: &'a mut Program,
    /// The library's top level.
    definitions: FxHashMap<Var, &'a Expr>,
    /// What the library exports and imports.
    symbols: FxHashMap<Var, Symbol>,
    /// `None` while a definition is being looked at, so a recursive one is never copied.
    stand_ins: FxHashMap<Var, Option<Var>>,
    copies: Vec<(Var, Expr)>,
}

impl Borrower<'_> {
    /// The copy or the import that stands for a variable of the library's top level.
    fn stand_in(&mut self, var: Var) -> Option<Var> {
        if let Some(&known) = self.stand_ins.get(&var) {
            return known;
        }
        self.stand_ins.insert(var, None);
        let stand_in = self.copy(var).or_else(|| self.import(var));
        self.stand_ins.insert(var, stand_in);
        stand_in
    }

    fn import(&mut self, var: Var) -> Option<Var> {
        let (symbol, info) = (*self.symbols.get(&var)?, self.program.vars[var.index()]);
        let known = self.program.imports.iter().find(|(other, _)| *other == symbol).copied();
        Some(known.map(|(_, import)| import).unwrap_or_else(|| {
            let import = self.program.new_var(info.name, info.ty, true);
            self.program.imports.push((symbol, import));
            import
        }))
    }

    fn copy(&mut self, var: Var) -> Option<Var> {
        let Expr::Lambda(lambda) = self.definitions.get(&var)? else { return None };
        let mut lambda = Lambda::clone(lambda);
        self.leave_views(var, &mut lambda);
        let (mut size, mut is_first_order, mut named) = (0, true, Vec::new());
        lambda.body.walk(&mut |_, expr| {
            size += 1;
            is_first_order &= !matches!(expr, Expr::Lambda(_));
            expr.for_each_operand(|atom| named.extend(atom.var()));
        });
        if size > LARGEST_COPY || !is_first_order {
            return None;
        }
        named.retain(|var| self.definitions.contains_key(var) || self.symbols.contains_key(var));
        let mut replaced: FxHashMap<Var, Var> =
            named.into_iter().map(|var| Some((var, self.stand_in(var)?))).collect::<Option<_>>()?;
        // A function of the library is evaluated, and an import is not.
        let is_imported = |(var, other): (&Var, &Var)| {
            self.program.is_lazy(Atom::Var(*other)) != self.program.is_lazy(Atom::Var(*var))
        };
        let mut forced: Vec<Var> =
            replaced.iter().filter(|it| is_imported(*it)).map(|it| *it.0).collect();
        forced.sort();
        for var in forced {
            let value = self.program.new_var(None, self.program.vars[var.index()].ty, false);
            let import = replaced.insert(var, value)?;
            lambda.body.stmts.insert(0, Stmt::Let(value, Expr::Force(Atom::Var(import))));
        }
        rename(&mut lambda.body, &replaced);
        self.copies.push((var, Expr::Lambda(Arc::new(lambda))));
        Some(var)
    }

    /// A foreign function is nearly all its code for converted containers. The copy leaves that to
    /// the original.
    fn leave_views(&mut self, var: Var, lambda: &mut Lambda) {
        let mut tests_for_views = false;
        lambda.body.walk(&mut |_, expr| {
            tests_for_views |= matches!(expr, Expr::Primitive(Primitive::IsView, ..))
        });
        if let (true, Expr::If(_, arms)) = (tests_for_views, &mut lambda.body.result)
            && let Some(import) = self.import(var)
        {
            let original = self.program.new_var(None, lambda.ty, false);
            let args = self.program.arguments(&lambda.params);
            arms[0] = Block {
                stmts: vec![Stmt::Let(original, Expr::Force(Atom::Var(import)))],
                result: Expr::Apply(Atom::Var(original), args, lambda.origin.site),
            };
        }
    }
}
