//! Lets locals whose lives do not overlap share a variable. Without its optimiser the C compiler
//! gives each variable its own word of stack, which deep recursion cannot afford.
//!
//! Control only moves forward through a function, or back to its start, so a local lives from where
//! it is first mentioned to where it is last mentioned.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;

use crate::ir::{Block, Branch, Exit, Function, Local, Operand, Rep, Step, Test};

pub fn reuse_locals(function: &mut Function) {
    let mut last = vec![0; function.locals.len()];
    Mentions { time: 0, visit: |local: &mut Local, time| last[local.0] = time }
        .block(&mut function.body);
    let mut reps = function.locals[..function.param_count].to_vec();
    let mut renamed: Vec<Option<Local>> =
        (0..last.len()).map(|index| (index < reps.len()).then_some(Local(index))).collect();
    // For each representation, its variables by the time at which they are free again.
    let mut pools: [BinaryHeap<Reverse<(usize, Local)>>; 3] = Default::default();
    let visit = |local: &mut Local, time: usize| {
        *local = *renamed[local.0].get_or_insert_with(|| {
            let rep: Rep = function.locals[local.0];
            let pool = &mut pools[rep as usize];
            let free = pool.peek_mut().filter(|first| first.0.0 < time).map(PeekMut::pop);
            let variable = free.map_or(Local(reps.len()), |Reverse((_, variable))| variable);
            reps.extend(free.is_none().then_some(rep));
            pool.push(Reverse((last[local.0], variable)));
            variable
        });
    };
    Mentions { time: 0, visit }.block(&mut function.body);
    function.locals = reps;
}

/// Visits each mention of a local in order, with a time that is the same within one step.
struct Mentions<F> {
    time: usize,
    visit: F,
}

impl<F: FnMut(&mut Local, usize)> Mentions<F> {
    fn locals<'a>(&mut self, locals: impl IntoIterator<Item = &'a mut Local>) {
        locals.into_iter().for_each(|local| (self.visit)(local, self.time));
    }

    fn operands<'a>(&mut self, operands: impl IntoIterator<Item = &'a mut Operand>) {
        self.locals(operands.into_iter().filter_map(|operand| match operand {
            Operand::Local(local) => Some(local),
            _ => None,
        }));
    }

    fn block(&mut self, block: &mut Block) {
        for step in &mut block.steps {
            self.time += 1;
            match step {
                Step::Compute(target, _, args) => {
                    self.operands(args);
                    self.locals(target);
                }
                Step::Force(target, operand, _)
                | Step::Speculate(target, operand)
                | Step::Box(target, operand) => {
                    self.operands([operand]);
                    self.locals([target]);
                }
                Step::Call(target, _, args, _) => {
                    self.operands(args);
                    self.locals([target]);
                }
                Step::Allocate(objects) => {
                    for (target, object) in objects {
                        self.operands(&mut object.slots);
                        self.locals([target]);
                    }
                }
                // The arms set the targets, which are taken from before the first to after the last.
                Step::Branch(targets, branch) => {
                    self.locals(&mut targets.clone());
                    self.branch(branch);
                    self.locals(targets);
                }
            }
        }
        self.time += 1;
        match &mut block.exit {
            Exit::Yield(_, args) | Exit::Repeat(args) | Exit::TailCall(_, args, _) => {
                self.operands(args)
            }
            Exit::Return(operand) | Exit::Defer(operand, ..) => self.operands([operand]),
            Exit::Branch(branch) => self.branch(branch),
            Exit::Undefined(_) => {}
        }
    }

    fn branch(&mut self, branch: &mut Branch) {
        if let Test::If(operand) | Test::Case(operand) | Test::Match(operand, _) = &mut branch.test
        {
            self.operands([operand]);
        }
        branch.arms.iter_mut().for_each(|arm| self.block(arm));
    }
}
