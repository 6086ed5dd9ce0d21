//! Stops looking for routes to a split function whose compiled version would do.
//!
//! ```text
//! ~y = Choose(x)                             ⇒   y is x
//! ~y = ConvertLater(Joined)("…", fields, z)  ⇒   y is z    in a program with no split
//! b = MayShare(functions)                    ⇒   b = false  likewise
//! ```
//!
//! By now the simplifier has taken the compiled version of each route wherever it knows enough. If
//! that leaves a whole program with no split function, no join in it can meet one twice.

use rustc_hash::{FxHashMap, FxHashSet};

use super::occurrences::Occurrences;
use crate::fco::{Atom, Expr, Primitive, Program, Route, Sharing, Var};

pub(super) fn settle(program: &mut Program, is_whole: bool) {
    replace(program, |primitive| (primitive == Primitive::Choose).then_some(0));
    if !is_whole || has_split(program) {
        return;
    }
    program.body.walk_mut(&mut |_, expr| match expr {
        Expr::Primitive(Primitive::MayShare(Sharing::AfterSplit), ..) => {
            *expr = Expr::Force(Atom::Bool(false));
        }
        Expr::Primitive(Primitive::ConvertLater(route @ Route::Kept), ..) => *route = Route::Only,
        _ => {}
    });
    replace(program, |primitive| {
        (primitive == Primitive::ConvertLater(Route::Joined)).then_some(2)
    });
}

pub(super) fn has_split(program: &Program) -> bool {
    let mut found = false;
    program.body.walk(&mut |_, expr| {
        found |= matches!(expr, Expr::Primitive(Primitive::ConvertLater(Route::Split), ..));
    });
    found
}

/// Leaves a conversion of a conversion to the runtime alone. The simplifier has made its compiled
/// version use that of the first, which keeps the first's operand even where the two cancel.
pub(super) fn unchain(program: &mut Program) {
    let mut converted = FxHashSet::default();
    program.body.walk_mut(&mut |var, expr| {
        if let Expr::Primitive(
            primitive @ (Primitive::Convert | Primitive::ConvertLater(_)),
            atoms,
            ty,
            _,
        ) = expr
        {
            let follows = atoms[1].var().is_some_and(|operand| converted.contains(&operand));
            converted.extend(var);
            if follows && *primitive != Primitive::ConvertLater(Route::Joined) {
                atoms[2] = Atom::Blank(*ty);
            }
        }
    });
}

/// Replaces the results of some primitives, each by its operand at the position that is given.
fn replace(program: &mut Program, position: impl Fn(Primitive) -> Option<usize>) {
    let mut replaced: FxHashMap<Var, Atom> = FxHashMap::default();
    program.body.walk_mut(&mut |var, expr| {
        expr.for_each_operand_mut(|atom| {
            *atom = atom.var().and_then(|var| replaced.get(&var)).copied().unwrap_or(*atom);
        });
        if let (Some(var), Expr::Primitive(primitive, atoms, ..)) = (var, expr) {
            replaced.extend(position(*primitive).map(|position| (var, atoms[position])));
        }
    });
    Occurrences::default().analyse_program(program);
}
