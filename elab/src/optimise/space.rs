//! Keeps the optimiser from making a closure hold more than it did.
//!
//! ```text
//! p = delay { (force s).head }; \n { n % force p }   ⇏   \n { n % (force s).head }
//! ```
//!
//! On the left the rest of the stream `s` can die. On the right it lives as long as the closure.

use rustc_hash::FxHashSet;

use crate::fco::{Expr, Program, Thunk, Type, TypeKind};

/// Whether a thunk takes fields from a record, and leaves behind one that may be large.
pub(super) fn leaves_data_behind(program: &Program, thunk: &Thunk) -> bool {
    let (mut taken, mut is_cast) = (FxHashSet::default(), false);
    // A cast builds a new record, where a selection builds nothing.
    thunk.body.walk(&mut |_, expr| {
        is_cast |= expr.is_allocation();
        if let Expr::Slot(record, index) = expr {
            taken.insert((program.type_of(*record), *index));
        }
    });
    let records: FxHashSet<Type> = taken.iter().map(|(record, _)| *record).collect();
    records.into_iter().any(|record| {
        let mut slots = (0..).zip(program.types.slots(record));
        slots
            .any(|(at, slot)| !taken.contains(&(record, at)) && is_large(program, slot.ty, is_cast))
    })
}

/// The methods of a family cast their children to one operation, and would be far slower with that
/// cast kept. So a cast minds only what is plainly a collection or recursive.
fn is_large(program: &Program, ty: Type, is_cast: bool) -> bool {
    match program.types.kind(ty) {
        TypeKind::Rec(_) | TypeKind::Group { .. } | TypeKind::Array(_) | TypeKind::Foreign(..) => {
            true
        }
        TypeKind::String
        | TypeKind::Ref(_)
        | TypeKind::Tuple(_)
        | TypeKind::Sum(_)
        | TypeKind::Variant(_)
        | TypeKind::Var(_)
        | TypeKind::Bound(_) => !is_cast,
        TypeKind::Int
        | TypeKind::Double
        | TypeKind::Bool
        | TypeKind::Unit
        | TypeKind::Top
        | TypeKind::Bot
        | TypeKind::Arrow(..)
        | TypeKind::Forall(_) => false,
    }
}
