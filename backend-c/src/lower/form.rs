//! Chooses how each function is printed.
//!
//! The C compiler takes nearly all of a build, in proportion to the code that it is given. A small
//! module can afford the quickest form throughout. In a large one, code that runs once is bytecode in
//! release, and in debug so are thunks and wrappers, as long as a debugger finds their lines in C.

use cpc_elab::Profile;
use cpc_elab::fco::Site;
use rustc_hash::FxHashSet;

use crate::ir::{Callee, Content, Form, Function, FunctionId, Module, Operand, Step};
use crate::print::can_be_bytecode;

/// The steps above which a debug module or a release program is large.
const LARGE_MODULE: usize = 900;
const LARGE_PROGRAM: usize = 1500;
/// A debug module with more functions than this was generated, and is all bytecode.
const MOST_FUNCTIONS: usize = 4000;
/// Code that runs once is bytecode from this many steps on, even in a small release program.
const LONG_FUNCTION: usize = 100;
/// A function that allocates this many words, or a module with this many thunks at its top level,
/// is a document or a table.
const TABLE_WORDS: usize = 256;
const FEWEST_AT_TOP_LEVEL: usize = 256;

pub fn choose_forms(module: &mut Module) {
    let used = used_functions(module);
    let steps: usize = used.iter().map(|id| module.functions[id.0].steps().count()).sum();
    let mut forms = vec![Form::Quick; module.functions.len()];
    let smallest = |id: FunctionId| match can_be_bytecode(module, &module.functions[id.0]) {
        true => Form::Bytecode,
        false => Form::Compact,
    };
    match module.profile {
        Profile::Release => {
            let is_long = |id: &FunctionId| module.functions[id.0].steps().count() >= LONG_FUNCTION;
            let once = running_once(module, &used).into_iter();
            once.filter(|id| steps > LARGE_PROGRAM || is_long(id))
                .for_each(|id| forms[id.0] = smallest(id))
        }
        Profile::Debug if used.len() > MOST_FUNCTIONS => {
            used.iter().for_each(|&id| forms[id.0] = smallest(id))
        }
        Profile::Debug if steps > LARGE_MODULE => {
            for id in used.iter().filter(|id| !module.functions[id.0].loops()) {
                forms[id.0] = Form::Compact;
            }
            interpreted_in_debug(module, &used).for_each(|id| forms[id.0] = Form::Bytecode);
        }
        Profile::Debug => {}
    }
    in_tables(module, &used).into_iter().for_each(|id| forms[id.0] = smallest(id));
    for (function, form) in module.functions.iter_mut().zip(forms) {
        function.form = if function.selected_path().is_some() { Form::Selector } else { form };
    }
}

fn static_code(module: &Module) -> impl Iterator<Item = FunctionId> {
    module.statics.iter().filter_map(|object| match &object.content {
        Content::Object(object) => object.header.code(),
        _ => None,
    })
}

fn direct_callees(function: &Function) -> impl Iterator<Item = FunctionId> {
    function.calls().filter_map(|(callee, _)| match callee {
        Callee::Direct { function, .. } => Some(function),
        Callee::Closure => None,
    })
}

/// Each comes after some function that names it, unless a static object does.
fn used_functions(module: &Module) -> Vec<FunctionId> {
    let mut seen = FxHashSet::default();
    let mut used: Vec<FunctionId> = static_code(module).filter(|id| seen.insert(*id)).collect();
    let mut next = 0;
    while let Some(function) = used.get(next).map(|id| &module.functions[id.0]) {
        let named = direct_callees(function).chain(function.allocated_code());
        used.extend(named.filter(|id| seen.insert(*id)));
        next += 1;
    }
    used
}

/// Whether it allocates a great deal in one straight run of code.
fn builds_table(function: &Function) -> bool {
    let words = |step: &Step| match step {
        Step::Allocate(objects) => objects.iter().map(|(_, object)| object.slots.len() + 1).sum(),
        _ => 0,
    };
    function.body.blocks().any(|block| block.steps.iter().map(words).sum::<usize>() >= TABLE_WORDS)
}

fn in_tables(module: &Module, used: &[FunctionId]) -> Vec<FunctionId> {
    let is_thunk = |id: &FunctionId| module.functions[id.0].is_thunk();
    let mut found: Vec<FunctionId> = static_code(module).filter(is_thunk).collect();
    if found.len() < FEWEST_AT_TOP_LEVEL {
        found.clear();
    }
    for id in used.iter().filter(|id| builds_table(&module.functions[id.0])) {
        found.extend(module.functions[id.0].allocated_code().filter(is_thunk).chain([*id]));
    }
    // What these delay in turn belongs to the table too.
    let mut seen: FxHashSet<FunctionId> = found.iter().copied().collect();
    let mut next = 0;
    while let Some(function) = found.get(next).map(|id| &module.functions[id.0]) {
        found.extend(function.allocated_code().filter(is_thunk).filter(|id| seen.insert(*id)));
        next += 1;
    }
    found
}

/// Static thunks, the actions, and what is called or delayed at one place in such code alone.
fn running_once(module: &Module, used: &[FunctionId]) -> Vec<FunctionId> {
    let mut mentions = vec![0; module.functions.len()];
    let named = used
        .iter()
        .map(|id| &module.functions[id.0])
        .flat_map(|function| direct_callees(function).chain(function.allocated_code()));
    named.chain(static_code(module)).for_each(|id| mentions[id.0] += 1);
    let is_thunk = |id: &FunctionId| module.functions[id.0].is_thunk();
    let actions = module.actions.iter().filter_map(|action| match action {
        Operand::Static(id) => match &module.statics[id.0].content {
            Content::Object(closure) => closure.header.code(),
            _ => None,
        },
        _ => None,
    });
    let mut pending: Vec<FunctionId> =
        static_code(module).filter(is_thunk).chain(actions).collect();
    let mut found = Vec::new();
    while let Some(id) = pending.pop() {
        let function = &module.functions[id.0];
        if mentions[id.0] == 1 && !function.loops() {
            pending
                .extend(direct_callees(function).chain(function.allocated_code().filter(is_thunk)));
            found.push(id);
        }
    }
    found
}

fn interpreted_in_debug(module: &Module, used: &[FunctionId]) -> impl Iterator<Item = FunctionId> {
    let function = |id: &FunctionId| &module.functions[id.0];
    let is_candidate = |id: &FunctionId| {
        let function = function(id);
        // The code of a cast is all at the cast's site.
        let is_wrapper = function.sites().all(|site| site == function.origin.site);
        (function.is_thunk() || is_wrapper) && can_be_bytecode(module, function)
    };
    let (mut candidates, compiled): (Vec<FunctionId>, Vec<FunctionId>) =
        used.iter().partition(|id| is_candidate(id));
    // A line stays in C with the shortest function that has it, which is seldom an inlined copy.
    candidates.sort_by_cached_key(|id| function(id).steps().count());
    let lines = move |id: &FunctionId| {
        let function = function(id);
        function.sites().chain([function.origin.site]).map(|site: Site| (site.file, site.line))
    };
    let mut in_c: FxHashSet<_> = compiled.iter().flat_map(lines).collect();
    candidates
        .into_iter()
        .filter(move |id| lines(id).filter(|line| in_c.insert(*line)).count() == 0)
}
