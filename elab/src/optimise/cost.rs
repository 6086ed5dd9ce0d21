//! Which code may be run early, or run twice.

use crate::fco::{Atom, Block, Cost, Expr, Primitive, Program};

/// Whether the expression, leaving aside its arms, takes a bounded time, cannot fail and has no
/// effect. Forcing is not counted as such.
pub(super) fn is_total(program: &Program, expr: &Expr) -> bool {
    match expr {
        Expr::Slot(..) | Expr::Unfold(_) | Expr::If(..) | Expr::Case(..) => true,
        Expr::Force(atom) => !program.is_lazy(*atom),
        Expr::Primitive(primitive, atoms, ..) => program.properties(*primitive, atoms).is_total(),
        Expr::Delay(_)
        | Expr::Lambda(_)
        | Expr::Tuple(..)
        | Expr::Inject(..)
        | Expr::Fold(..)
        | Expr::Array(..) => true,
        Expr::Apply(..) | Expr::Coerce(..) | Expr::Absurd(..) | Expr::Undefined(..) => false,
    }
}

/// Whether the block is total, given that `may_force` holds for each atom that it forces, and has
/// no more than `budget` expressions. It uses the budget up.
pub(super) fn is_speculable(
    program: &Program,
    block: &Block,
    budget: &mut usize,
    may_force: &mut impl FnMut(Atom) -> bool,
) -> bool {
    block.exprs().all(|(_, expr)| {
        let Some(left) = budget.checked_sub(1) else { return false };
        *budget = left;
        match expr {
            Expr::Force(atom) if program.is_lazy(*atom) => may_force(*atom),
            _ => {
                is_total(program, expr)
                    && expr.arms().all(|arm| is_speculable(program, arm, budget, may_force))
            }
        }
    })
}

/// Whether a second copy of the expression repeats no work but a few loads and allocations, as
/// in the code of a coercion. It uses the budget up.
pub(super) fn is_repeatable(expr: &Expr, budget: &mut usize) -> bool {
    let Some(left) = budget.checked_sub(1) else { return false };
    *budget = left;
    match expr {
        Expr::Delay(thunk) => thunk.body.exprs().all(|(_, expr)| is_repeatable(expr, budget)),
        Expr::Force(_) | Expr::Slot(..) | Expr::Unfold(_) => true,
        Expr::Primitive(Primitive::Choose, ..) => true,
        Expr::Primitive(primitive, ..) if !expr.is_allocation() => {
            let properties = primitive.properties();
            *primitive == Primitive::Evaluated
                || (properties.cost == Cost::Allocation && properties.is_total())
        }
        _ => expr.is_allocation(),
    }
}
