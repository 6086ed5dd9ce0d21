//! Ends the choice between the runtime's conversions and their compiled versions.
//!
//! ```text
//! g = \x -> …; h = Convert("f0 …", f, g)   ⇒   h = Convert("f0 …", f)
//! ~y = Choose(x)                           ⇒   ~y = x
//! ```
//!
//! By now the simplifier has taken the compiled version wherever it knows enough. If that leaves a
//! whole program with no split function, no join in it can meet one twice.

use crate::fco::{Atom, Expr, Primitive, Program, Route, Sharing, Var};
use rustc_hash::FxHashMap;

use super::occurrences::Occurrences;

pub(super) fn settle(program: &mut Program, is_whole: bool) {
    let mut body = program.take_body();
    let mut chosen: FxHashMap<Var, Atom> = FxHashMap::default();
    body.walk_mut(&mut |var, expr| {
        expr.for_each_operand_mut(|atom| {
            *atom = atom.var().and_then(|var| chosen.get(&var)).copied().unwrap_or(*atom);
        });
        match (var, expr) {
            (_, Expr::Primitive(Primitive::Convert | Primitive::ConvertLater(_), atoms, ..)) => {
                atoms.truncate(2);
            }
            (Some(var), Expr::Primitive(Primitive::Choose, atoms, ..)) => {
                chosen.insert(var, atoms[0]);
            }
            _ => {}
        }
    });
    program.body = body;
    Occurrences::default().analyse_program(program);
    let mut has_split = !is_whole;
    program.body.walk(&mut |_, expr| {
        has_split |= matches!(expr, Expr::Primitive(Primitive::ConvertLater(Route::Split), ..));
    });
    if !has_split {
        program.body.walk_mut(&mut |_, expr| {
            if let Expr::Primitive(Primitive::MayShare(Sharing::AfterSplit), ..) = expr {
                *expr = Expr::Force(Atom::Bool(false));
            }
        });
    }
}
