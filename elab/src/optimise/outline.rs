//! Splits huge functions, because the C compiler's time grows faster than their size. The end of a
//! long block becomes a local function, which is called in its place.
//!
//! ```text
//! \x { s1; …; s900; result }   ⇒   \x { s1; …; s300; rest = \_ { s301; …; result }; rest () }
//! ```

use std::sync::Arc;

use super::occurrences::code_size;
use super::thresholds::{HUGE_FUNCTION, OUTLINED_PIECES, OUTLINED_SIZE};
use crate::fco::{Arg, Atom, Block, Expr, Lambda, Origin, Param, Program, Stmt, Type};

pub(super) fn outline(program: &mut Program) {
    let mut body = program.take_body();
    // Inner blocks come first, so that no piece is visited, and cut, again.
    body.walk_blocks_mut(&mut |block| {
        for (var, expr) in block.exprs_mut() {
            match (var, expr) {
                (_, Expr::Lambda(lambda)) if own_size(&lambda.body) > HUGE_FUNCTION => {
                    let lambda = Arc::make_mut(lambda);
                    let args = program.arguments(&lambda.params);
                    let ty =
                        program.result_type(lambda.ty, &args).expect("it takes its parameters");
                    split(program, &mut lambda.body, ty, lambda.origin);
                }
                (Some(var), Expr::Delay(thunk)) if own_size(&thunk.body) > HUGE_FUNCTION => {
                    let (thunk, ty) = (Arc::make_mut(thunk), program.vars[var.index()].ty);
                    split(program, &mut thunk.body, ty, thunk.origin);
                }
                _ => {}
            }
        }
    });
    program.body = body;
}

/// Without the functions and thunks inside it.
fn own_size(block: &Block) -> u32 {
    block.exprs().map(|(_, expr)| code_size(expr) + expr.arms().map(own_size).sum::<u32>()).sum()
}

/// Cuts pieces off the end of a block of type `ty`, and gives the size of what is left.
fn split(program: &mut Program, block: &mut Block, ty: Type, origin: Origin) -> u32 {
    let measure = |program: &mut Program, expr: &mut Expr, ty: Option<Type>| {
        let arms = expr.arms_mut().filter_map(|arm| Some(split(program, arm, ty?, origin)));
        arms.sum::<u32>() + code_size(expr)
    };
    let mut sizes = Vec::new();
    for stmt in &mut block.stmts {
        let each = stmt
            .exprs_mut()
            .map(|(var, expr)| measure(program, expr, var.map(|var| program.vars[var.index()].ty)));
        sizes.push(each.sum::<u32>());
    }
    let mut rest = measure(program, &mut block.result, Some(ty));
    let limit = OUTLINED_SIZE.max(sizes.iter().sum::<u32>() / OUTLINED_PIECES);
    for (position, size) in sizes.into_iter().enumerate().rev() {
        if rest > limit {
            cut(program, block, position + 1, ty, origin);
            rest = 0;
        }
        rest += size;
    }
    rest
}

fn cut(program: &mut Program, block: &mut Block, position: usize, result: Type, origin: Origin) {
    let ty = program.types.arrow(Type::UNIT, result);
    let (var, param) = (program.new_var(None, ty, false), program.new_var(None, Type::UNIT, true));
    let call = Expr::Apply(Atom::Var(var), vec![Arg::Value(Atom::UNIT)], origin.site);
    let body = Block {
        stmts: block.stmts.split_off(position),
        result: std::mem::replace(&mut block.result, call),
    };
    let piece = Lambda::new(origin, ty, vec![Param::Value(param)], body);
    block.stmts.push(Stmt::Let(var, Expr::Lambda(Arc::new(piece))));
}
