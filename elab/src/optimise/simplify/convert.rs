//! Chooses the compiled version of a conversion where the runtime's would gain nothing.
//!
//! ```text
//! f = \x -> …; g = \x -> … f …; h = Convert("…", f, g)   ⇒   h is g
//! h = Convert("…", unknown, g); h a                      ⇒   g a
//! ```
//!
//! The runtime's version composes with the conversions before it. A value that is made here has had
//! none, and one that is called or forced here is not kept, so neither can pile up.

use super::Simplifier;
use crate::fco::{Atom, Expr, Primitive, Route};

impl Simplifier<'_> {
    /// Whether an output atom is known not to come from the runtime's conversions.
    fn is_made_here(&self, atom: Atom) -> bool {
        let Atom::Var(var) = atom else { return true };
        self.members.contains(&var) || self.definition(atom).is_some_and(Expr::is_allocation)
    }

    /// The atom that a primitive of conversion may be replaced by. It may be a thunk.
    pub(super) fn without_conversion(&self, primitive: Primitive, atoms: &[Atom]) -> Option<Atom> {
        match (primitive, atoms) {
            (Primitive::Convert | Primitive::ConvertLater(Route::Kept), &[_, value, compiled]) => {
                self.is_made_here(value).then_some(compiled)
            }
            (Primitive::ConvertLater(Route::Only), &[_, value, compiled]) => {
                (self.is_made_here(value) || !self.program.is_lazy(value)).then_some(compiled)
            }
            (Primitive::Choose, &[value]) => match self.definition(value) {
                Some(Expr::Primitive(
                    Primitive::ConvertLater(Route::Kept | Route::Split),
                    all,
                    ..,
                )) => Some(all.get(2).copied().unwrap_or(value)),
                Some(Expr::Primitive(Primitive::Choose | Primitive::ConvertLater(_), ..)) => {
                    Some(value)
                }
                _ => (self.is_made_here(value) || !self.program.is_lazy(value)).then_some(value),
            },
            (Primitive::MayShare(_), &[tuple]) => {
                let Expr::Tuple(_, functions) = self.definition(tuple)? else { return None };
                let functions: Vec<Atom> =
                    functions.iter().map(|&f| self.facts.resolve(f)).collect();
                let is_new = |(at, function): (usize, &Atom)| {
                    matches!(self.definition(*function), Some(Expr::Lambda(_)))
                        && !functions[..at].contains(function)
                };
                functions.iter().enumerate().all(is_new).then_some(Atom::Bool(false))
            }
            _ => None,
        }
        .map(|atom| self.facts.resolve(atom))
    }

    /// What to force in place of an output atom.
    pub(super) fn compiled_thunk(&self, atom: Atom) -> Atom {
        self.compiled_by(Primitive::ConvertLater(Route::Only), atom)
    }

    /// What to call in place of an output atom.
    pub(super) fn compiled_function(&self, atom: Atom) -> Atom {
        self.compiled_by(Primitive::Convert, atom)
    }

    fn compiled_by(&self, primitive: Primitive, mut atom: Atom) -> Atom {
        while let Some(Expr::Primitive(own, atoms, ..)) = self.definition(atom)
            && let Some(&compiled) = atoms.get(2).filter(|_| *own == primitive)
        {
            atom = self.facts.resolve(compiled);
        }
        atom
    }
}
