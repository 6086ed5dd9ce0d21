//! Finds what a call of each function can lead to, so that its callers prepare for no more.
//!
//! ```text
//! sp[1] = xs; CP_CHECK_STACK(…); n = count(sp + 2, xs); xs = sp[1];   ⇒   n = count(sp, xs);
//! ```

use cpc_elab::components;
use cpc_elab::fco::{Cost, Primitive};

use crate::ir::{Callee, Exit, Function, Module, Operands, Operation, Reach, Step};

/// The most frames that may follow a check of the stack, which leaves room for far more.
const DEEPEST_UNCHECKED: usize = 8;

pub fn find_reach(module: &mut Module) {
    let direct = |(callee, _)| match callee {
        Callee::Direct { function, .. } => Some(function.0),
        Callee::Closure => None,
    };
    let callees: Vec<Vec<usize>> =
        module.functions.iter().map(|it| it.calls().filter_map(direct).collect()).collect();
    let mut depths = vec![0; callees.len()];
    for cycle in components(&callees) {
        // The members of the cycle itself are taken to be harmless.
        for &id in &cycle {
            module.functions[id].reach = Reach { collects: false, recurses: false };
        }
        let members = || cycle.iter().map(|&id| &module.functions[id]);
        let called = || cycle.iter().flat_map(|&id| &callees[id]);
        let depth = called().map(|&id| depths[id] + 1).max().unwrap_or(0);
        let is_open = members().any(runs_unknown_code);
        let reach = Reach {
            collects: is_open
                || members().any(|it| it.steps().any(may_collect))
                || called().any(|&id| module.functions[id].reach.collects),
            recurses: is_open
                || depth > DEEPEST_UNCHECKED
                || cycle.len() > 1
                || called().any(|&id| id == cycle[0] || module.functions[id].reach.recurses),
        };
        for &id in &cycle {
            (module.functions[id].reach, depths[id]) = (reach, depth);
        }
    }
}

fn runs_unknown_code(function: &Function) -> bool {
    !function.form.is_c()
        || function
            .calls()
            .any(|(callee, _)| !matches!(callee, Callee::Direct { bounces: false, .. }))
        || function.body.blocks().any(|block| matches!(block.exit, Exit::Defer(..)))
}

fn may_collect(step: &Step) -> bool {
    match *step {
        Step::Compute(_, Operation::Primitive(primitive, operands, _), _) => match primitive {
            Primitive::Intrinsic(_) => false,
            Primitive::Index | Primitive::ReadRef | Primitive::WriteRef => {
                !matches!(operands, Operands::Plain | Operands::RawDouble)
            }
            _ => primitive.properties().cost != Cost::Inline || operands == Operands::String,
        },
        Step::Compute(_, operation, _) => matches!(operation, Operation::PushOwned(_)),
        Step::Force(..) | Step::Speculate(..) | Step::Box(..) | Step::Allocate(_) => true,
        Step::Call(..) | Step::Branch(..) => false,
    }
}
