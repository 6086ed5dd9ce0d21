//! Finds the library's functions that can fail, which report that at the program's own call.
//!
//! Such a function reads the site of that call from `cp_caller` as it starts, and hands it on before
//! each call of its own. A thunk may run long after that call has returned, so it captures the site.

use cpc_elab::fco::Failure;
use rustc_hash::FxHashSet;

use crate::ir::{
    Callee, Caller, Content, Exit, Function, FunctionId, Header, Module, Operand, Operation, Step,
};

pub fn pass_callers(module: &mut Module) {
    let needy = find_needy(&module.functions);
    let static_code = module.statics.iter().filter_map(|object| match &object.content {
        Content::Object(object) => object.header.code(),
        _ => None,
    });
    let mut cannot_capture: FxHashSet<FunctionId> = static_code.collect();
    for function in module.functions.iter().filter(|it| !it.origin.site.is_in_library()) {
        cannot_capture.extend(function.allocated_code());
    }
    for (id, function) in module.functions.iter_mut().enumerate().filter(|(id, _)| needy[*id]) {
        function.caller = match &mut function.info {
            Some((0, size)) if !cannot_capture.contains(&FunctionId(id)) => {
                *size += 1;
                Caller::Captured
            }
            _ => Caller::Given,
        };
    }
    let callers: Vec<Caller> = module.functions.iter().map(|function| function.caller).collect();
    for function in module.functions.iter_mut().filter(|it| it.caller != Caller::Unneeded) {
        function.body.for_each_block_mut(&mut |block| {
            for step in &mut block.steps {
                let Step::Allocate(objects) = step else { continue };
                for (_, object) in objects {
                    if matches!(object.header, Header::Thunk(id) if callers[id.0] == Caller::Captured) {
                        object.slots.push(Operand::Caller);
                    }
                }
            }
        });
    }
}

/// Whether each function is the library's, and can fail, or calls or delays something that can.
fn find_needy(functions: &[Function]) -> Vec<bool> {
    let (mut users, mut pending) = (vec![Vec::new(); functions.len()], Vec::new());
    for (id, function) in functions.iter().enumerate() {
        if !function.origin.site.is_in_library() {
            continue;
        }
        for (callee, _) in function.calls() {
            match callee {
                Callee::Direct { function, .. } => users[function.0].push(id),
                Callee::Closure => pending.push(id),
            }
        }
        let thunks = function.allocated_code().filter(|code| functions[code.0].is_thunk());
        thunks.for_each(|thunk| users[thunk.0].push(id));
        pending.extend(can_fail(function).then_some(id));
    }
    let mut needy = vec![false; functions.len()];
    while let Some(id) = pending.pop() {
        if !std::mem::replace(&mut needy[id], true) {
            pending.append(&mut users[id]);
        }
    }
    needy
}

fn can_fail(function: &Function) -> bool {
    let fails = |step: &Step| {
        matches!(step, Step::Compute(_, Operation::Primitive(primitive, ..), _)
            if primitive.properties().failure != Failure::Never)
    };
    function.steps().any(fails)
        || function.body.blocks().any(|block| matches!(block.exit, Exit::Undefined(_)))
}
