//! Gives functions with the same code one copy. The wrappers of one cast are often alike: every
//! constructor of a signature converts its arguments in the same way.

use rustc_hash::FxHashMap;

use crate::ir::{Block, Callee, Content, Exit, FunctionId, Header, Module, Object, Step};

/// A function comes before those that it makes closures of, so one backward sweep is enough. The
/// copies that are left unused are never printed.
pub fn share_functions(module: &mut Module) {
    let mut kept: Vec<FunctionId> = (0..module.functions.len()).map(FunctionId).collect();
    let mut seen = FxHashMap::default();
    for (id, function) in module.functions.iter_mut().enumerate().rev() {
        redirect(&mut function.body, &kept);
        let code = (
            function.origin.site,
            function.param_count,
            &function.locals,
            function.returns,
            function.info,
            &function.body,
        );
        kept[id] = *seen.entry(code).or_insert(FunctionId(id));
    }
    for object in &mut module.statics {
        if let Content::Object(object) = &mut object.content {
            redirect_object(object, &kept);
        }
    }
}

fn redirect_object(object: &mut Object, kept: &[FunctionId]) {
    if let Header::Closure(id) | Header::Thunk(id) = &mut object.header {
        *id = kept[id.0];
    }
}

fn redirect(block: &mut Block, kept: &[FunctionId]) {
    for step in &mut block.steps {
        match step {
            Step::Call(_, Callee::Direct { function, .. }, ..) => *function = kept[function.0],
            Step::Allocate(objects) => {
                objects.iter_mut().for_each(|(_, object)| redirect_object(object, kept))
            }
            Step::Branch(_, branch) => branch.arms.iter_mut().for_each(|arm| redirect(arm, kept)),
            _ => {}
        }
    }
    match &mut block.exit {
        Exit::TailCall(Callee::Direct { function, .. }, ..) => *function = kept[function.0],
        Exit::Branch(branch) => branch.arms.iter_mut().for_each(|arm| redirect(arm, kept)),
        _ => {}
    }
}
