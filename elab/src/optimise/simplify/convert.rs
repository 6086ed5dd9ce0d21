//! Takes the compiled version of a conversion where the runtime would gain nothing by knowing of it.
//!
//! ```text
//! f = \x -> …; g = \x -> … f …; h = Convert("…", f, g)   ⇒   h is g
//! h = Convert("…", unknown, g); h a                      ⇒   g a
//! ~a = ConvertLater(Split)("…", f, g); ~b = Choose(a)    ⇒   b is g
//! ```
//!
//! The runtime composes a conversion with those before it. A value that is made here has had none,
//! and one that is called or forced here is not kept, so neither can pile up. A route to a split
//! function is different: it must stay as it is until it is chosen apart from the others.

use std::sync::Arc;

use super::Simplifier;
use crate::fco::{Atom, Block, Expr, Primitive, Route, Sharing, Stmt, Thunk, Var};

/// The conversion in a thunk that [`Simplifier::as_allocation`] has made. Such a thunk is neither
/// moved nor repeated, since all the routes to a function must be given the same copy of it.
pub(super) fn wrapped_conversion(expr: &Expr) -> Option<&Expr> {
    let Expr::Delay(thunk) = expr else { return None };
    match (&thunk.body.stmts[..], &thunk.body.result) {
        ([Stmt::Let(var, inner @ Expr::Primitive(primitive, ..))], Expr::Force(result)) => {
            let is_route = matches!(primitive, Primitive::ConvertLater(Route::Kept | Route::Split));
            (is_route && *result == Atom::Var(*var)).then_some(inner)
        }
        _ => None,
    }
}

/// Whether a thunk's body is as [`Simplifier::as_allocation`] would write it again.
pub(super) fn only_converts(body: &Block) -> bool {
    matches!(body.stmts[..], [Stmt::Let(_, Expr::Primitive(Primitive::ConvertLater(_), ..))])
        && matches!(body.result, Expr::Force(_))
}

impl Simplifier<'_> {
    /// A delayed conversion as a thunk, for the places that take only allocations.
    pub(super) fn as_allocation(&mut self, expr: Expr) -> Expr {
        let Expr::Primitive(Primitive::ConvertLater(_), _, ty, _) = expr else { return expr };
        let var: Var = self.program.new_var(None, ty, true);
        let body = Block { stmts: vec![Stmt::Let(var, expr)], result: Expr::Force(Atom::Var(var)) };
        Expr::Delay(Arc::new(Thunk { origin: self.origin, body }))
    }

    /// The primitive that an output atom comes from, with the compiled version of its result.
    fn conversion(&self, atom: Atom) -> Option<(Primitive, Atom)> {
        let definition = self.definition(atom)?;
        match wrapped_conversion(definition).unwrap_or(definition) {
            Expr::Primitive(
                primitive @ (Primitive::Convert | Primitive::ConvertLater(_)),
                all,
                ..,
            ) => Some((*primitive, self.compiled(all)?)),
            _ => None,
        }
    }

    fn compiled(&self, operands: &[Atom]) -> Option<Atom> {
        (!matches!(operands[2], Atom::Blank(_))).then(|| self.facts.resolve(operands[2]))
    }

    /// Whether an output atom is known not to come from the runtime's conversions.
    fn is_made_here(&self, atom: Atom) -> bool {
        let Atom::Var(var) = self.facts.resolve(atom) else { return true };
        match self.definitions.get(&var) {
            Some(expr) => expr.is_allocation() && wrapped_conversion(expr).is_none(),
            None => self.members.contains(&var),
        }
    }

    /// The same, and for a tuple also of each of its slots, which a join reads.
    fn is_all_made_here(&self, atom: Atom) -> bool {
        match self.definition(atom) {
            Some(Expr::Tuple(_, slots)) => slots.iter().all(|&slot| self.is_made_here(slot)),
            _ => self.is_made_here(atom),
        }
    }

    /// The atom that a primitive of conversion may be replaced by. It may be a thunk.
    pub(super) fn without_conversion(&self, primitive: Primitive, atoms: &[Atom]) -> Option<Atom> {
        let is_unconverted = |atom: Atom| self.is_made_here(atom) || !self.program.is_lazy(atom);
        match primitive {
            Primitive::Convert => self.compiled(atoms).filter(|_| self.is_made_here(atoms[1])),
            Primitive::ConvertLater(Route::Only) => {
                self.compiled(atoms).filter(|_| is_unconverted(atoms[1]))
            }
            Primitive::ConvertLater(Route::Kept | Route::Joined) => {
                self.compiled(atoms).filter(|_| self.is_all_made_here(atoms[1]))
            }
            Primitive::Choose => match self.conversion(atoms[0]) {
                Some((Primitive::ConvertLater(Route::Kept | Route::Split), compiled)) => {
                    Some(compiled)
                }
                Some(_) => Some(atoms[0]),
                None => is_unconverted(atoms[0]).then_some(atoms[0]),
            },
            Primitive::MayShare(sharing) => {
                let Expr::Tuple(_, functions) = self.definition(atoms[0])? else { return None };
                let functions: Vec<Atom> =
                    functions.iter().map(|&f| self.facts.resolve(f)).collect();
                let is_new = |(at, function): (usize, &Atom)| {
                    matches!(self.definition(*function), Some(Expr::Lambda(_)))
                        && !functions[..at].contains(function)
                };
                // A split makes two routes, and neither is a function as the program wrote it.
                let unknown = functions.iter().enumerate().filter(|&it| !is_new(it));
                let is_alone = |(_, function): (usize, &Atom)| {
                    sharing == Sharing::AfterSplit
                        && !matches!(self.definition(*function), Some(Expr::Lambda(_)))
                };
                match Vec::from_iter(unknown)[..] {
                    [] => Some(Atom::Bool(false)),
                    [one] => is_alone(one).then_some(Atom::Bool(false)),
                    _ => None,
                }
            }
            _ => None,
        }
    }

    /// What to force in place of an output atom.
    pub(super) fn compiled_thunk(&self, mut atom: Atom) -> Atom {
        while let Some((Primitive::ConvertLater(Route::Only | Route::Joined), compiled)) =
            self.conversion(atom)
        {
            atom = compiled;
        }
        atom
    }

    /// What to call in place of an output atom.
    pub(super) fn compiled_function(&self, mut atom: Atom) -> Atom {
        while let Some((Primitive::Convert, compiled)) = self.conversion(atom) {
            atom = compiled;
        }
        atom
    }
}
