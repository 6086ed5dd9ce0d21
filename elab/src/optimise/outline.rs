//! Splits huge functions, because the C compiler's time grows faster than their size. The end of a
//! long block becomes a local function, which is called in its place.

use std::sync::Arc;

use super::tidy::weight;
use crate::fco::{Arg, Atom, Block, Expr, Lambda, Origin, Param, Program, Stmt, Type};

const HEAVIEST_PIECE: u32 = 300;
/// Each piece is handed the variables that are live, so a block is cut in no more than these.
const MOST_PIECES: u32 = 64;

pub(super) fn outline(program: &mut Program) {
    let mut body = program.take_body();
    // Inner blocks come first, so that no piece is visited, and cut, again.
    body.walk_blocks_mut(&mut |block| {
        for (var, expr) in block.exprs_mut() {
            match (var, expr) {
                (_, Expr::Lambda(lambda)) => {
                    let lambda = Arc::make_mut(lambda);
                    let args = program.arguments(&lambda.params);
                    let ty =
                        program.result_type(lambda.ty, &args).expect("it takes its parameters");
                    split(program, &mut lambda.body, ty, lambda.origin);
                }
                (Some(var), Expr::Delay(thunk)) => {
                    let (thunk, ty) = (Arc::make_mut(thunk), program.vars[var.index()].ty);
                    split(program, &mut thunk.body, ty, thunk.origin);
                }
                _ => {}
            }
        }
    });
    program.body = body;
}

/// Cuts pieces off the end of a block of type `ty`, and gives the weight of what is left.
fn split(program: &mut Program, block: &mut Block, ty: Type, origin: Origin) -> u32 {
    let weigh = |program: &mut Program, expr: &mut Expr, ty: Option<Type>| {
        let arms = expr.arms_mut().filter_map(|arm| Some(split(program, arm, ty?, origin)));
        arms.sum::<u32>() + weight(expr)
    };
    let mut weights = Vec::new();
    for stmt in &mut block.stmts {
        let each = stmt
            .exprs_mut()
            .map(|(var, expr)| weigh(program, expr, var.map(|var| program.vars[var.index()].ty)));
        weights.push(each.sum::<u32>());
    }
    let mut rest = weigh(program, &mut block.result, Some(ty));
    let limit = HEAVIEST_PIECE.max(weights.iter().sum::<u32>() / MOST_PIECES);
    for (position, weight) in weights.into_iter().enumerate().rev() {
        if rest > limit {
            cut(program, block, position + 1, ty, origin);
            rest = 0;
        }
        rest += weight;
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
