//! What the debug profile may inline: nothing that a trace or a debugger would miss. That leaves the
//! library's small functions, the code of casts, and the traits and constructors that only build an
//! object, which is enough to fuse most families.

use crate::fco::{Block, Expr, Failure, Lambda, Site};

pub(super) fn is_unseen(lambda: &Lambda, is_top_level: bool) -> bool {
    let makes_function = |(_, expr): (_, &Expr)| matches!(expr, Expr::Lambda(_));
    // A breakpoint in a plain top-level function is hit, however little it does.
    let is_plain =
        is_top_level && lambda.origin.member.is_none() && !lambda.body.exprs().any(makes_function);
    lambda.origin.site.is_in_library()
        || (!is_plain && acts_only_at(&lambda.body, lambda.origin.site))
}

/// Whether all that the block itself calls or can fail at has this site, as in the code of a cast.
fn acts_only_at(block: &Block, own: Site) -> bool {
    block.exprs().all(|(_, expr)| match expr {
        Expr::Apply(.., site) => *site == own,
        Expr::Primitive(primitive, ..) => {
            primitive.properties().failure == Failure::Never && !primitive.has_effect()
        }
        Expr::Undefined(..) => false,
        _ => expr.arms().all(|arm| acts_only_at(arm, own)),
    })
}
