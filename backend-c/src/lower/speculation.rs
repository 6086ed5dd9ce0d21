//! Speculation at run time: the code of each site, and what each function must do to allow for it.
//! `runtime/speculate.c` has the scheme.

use cpc_elab::Profile;
use cpc_elab::fco::{Atom, Expr, Primitive, Stmt, Thunk, Var};

use super::body::{Body, Destination};
use crate::ir::{
    Branch, Callee, Content, Exit, Function, Module, Operand, Operation, Rep, Speculated, Step,
    Test,
};

/// The most expressions of a thunk that has a second copy in line. It allows for one call with its
/// arguments; beside more work than that, a short-lived thunk costs little.
const LONGEST_IN_LINE: usize = 16;

/// A thunk that is speculated as soon as it is made.
pub(super) struct SpeculatedThunk<'a> {
    made: Var,
    delay: &'a Expr,
    pub thunk: &'a Thunk,
    pub result: Var,
}

impl<'a> SpeculatedThunk<'a> {
    pub fn starting(stmts: &'a [Stmt]) -> Option<Self> {
        match stmts {
            [
                Stmt::Let(made, delay @ Expr::Delay(thunk)),
                Stmt::Let(result, Expr::Primitive(Primitive::Speculate, atoms, ..)),
                ..,
            ] if atoms[0] == Atom::Var(*made) => {
                Some(SpeculatedThunk { made: *made, delay, thunk, result: *result })
            }
            _ => None,
        }
    }
}

impl<'a> Body<'_, 'a> {
    pub(super) fn speculate(&mut self, lazy: Operand) -> Operand {
        let target = self.local(Rep::Value);
        self.push(Step::Speculate(target, lazy));
        Operand::Local(target)
    }

    pub(super) fn speculated_thunk(&mut self, site: SpeculatedThunk<'a>) {
        let SpeculatedThunk { made, delay, thunk, result } = site;
        let by_runtime = |this: &mut Self| {
            this.allocations(&[(made, delay)]);
            let lazy = this.value(Atom::Var(made));
            this.speculate(lazy)
        };
        let (mut length, mut has_closures) = (0, false);
        thunk.body.walk(&mut |_, expr| {
            length += usize::from(!matches!(expr, Expr::Slot(..)));
            has_closures |= match expr {
                Expr::Delay(argument) => !self.is_worth_attempting(argument),
                _ => matches!(expr, Expr::Lambda(_)),
            };
        });
        let value = if self.is_worth_attempting(thunk) {
            self.attempt(thunk, by_runtime)
        } else if length <= LONGEST_IN_LINE
            && !has_closures
            && self.lowering.profile == Profile::Release
        {
            let branch = |this: &mut Self| {
                let in_line =
                    this.block(|this| this.finish(&thunk.body, &Destination::Yield(Rep::Value)));
                let otherwise = this.block(|this| Exit::Yield(0, vec![by_runtime(this)]));
                Branch { test: Test::Nested, arms: vec![in_line, otherwise] }
            };
            self.join(&[Rep::Value], branch)[0]
        } else {
            by_runtime(self)
        };
        self.define(result, value);
    }
}

fn has_effect(function: &Function) -> bool {
    function.steps().any(|step| {
        matches!(step, Step::Compute(_, Operation::Primitive(primitive, ..), _) if primitive.has_effect())
    })
}

/// A speculation may reach any closure or thunk, and what they call until one has an effect.
pub fn mark_speculated(module: &mut Module) {
    let is_site = |step: &Step| matches!(step, Step::Speculate(..));
    // A debug module cannot know what the others do.
    let is_open = module.profile == Profile::Debug;
    if !is_open && !module.functions.iter().any(|function| function.steps().any(is_site)) {
        return;
    }
    let action = |action: &Operand| match action {
        Operand::Static(id) => match &module.statics[id.0].content {
            Content::Object(closure) => closure.header.code().map(|id| id.0),
            _ => None,
        },
        _ => None,
    };
    let actions: Vec<usize> = module.actions.iter().filter_map(action).collect();
    let mut pending: Vec<usize> = (0..module.functions.len())
        .filter(|id| module.functions[*id].info.is_some() && !actions.contains(id))
        .collect();
    while let Some(id) = pending.pop() {
        let function = &mut module.functions[id];
        if function.speculated != Speculated::Never {
            continue;
        }
        if has_effect(function) {
            function.speculated = Speculated::Abandons;
            continue;
        }
        function.speculated = Speculated::SpendsFuel;
        pending.extend(function.calls().filter_map(|(callee, _)| match callee {
            Callee::Direct { function, .. } => Some(function.0),
            Callee::Closure => None,
        }));
    }
}
