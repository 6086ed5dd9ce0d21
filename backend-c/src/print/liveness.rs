//! Finds where each root of a function is last needed.

use std::collections::BTreeSet;

use crate::ir::{Block, Branch, Exit, Function, Local, Operand, Rep, Step};

type Live = BTreeSet<Local>;

/// The roots that die in a block. It has the shape of that block.
#[derive(Default)]
pub struct Deaths {
    pub on_entry: Vec<Local>,
    pub steps: Vec<StepDeaths>,
    /// The arms of the exit, if it is a branch.
    pub arms: Vec<Deaths>,
    /// The operands of the exit that are not needed after it.
    pub yielded: Vec<Local>,
}

pub struct StepDeaths {
    /// The operands and results that are not needed after the step.
    pub dead: Vec<Local>,
    /// For a branch: its arms, and the roots that outlive it.
    pub arms: Vec<Deaths>,
    pub survivors: Live,
}

pub fn deaths(function: &Function) -> Deaths {
    let mut live = Live::new();
    let mut deaths = Analysis { reps: &function.locals, after_branches: Vec::new() }
        .block(&function.body, &mut live);
    deaths.on_entry =
        (0..function.param_count).map(Local).filter(|param| !live.contains(param)).collect();
    deaths
}

struct Analysis<'a> {
    reps: &'a [Rep],
    /// What is live after each of the branches that the block is in.
    after_branches: Vec<Live>,
}

impl Analysis<'_> {
    /// Sets `live` to what is live on entry.
    fn block(&mut self, block: &Block, live: &mut Live) -> Deaths {
        match block.exit {
            Exit::Yield(outward, _) => {
                live.clone_from(&self.after_branches[self.after_branches.len() - 1 - outward])
            }
            _ => live.clear(),
        }
        let (mut arms, mut yielded) = (Vec::new(), Vec::new());
        match &block.exit {
            Exit::Yield(_, args) | Exit::Repeat(args) | Exit::TailCall(_, args, _) => {
                yielded = self.uses(args, live)
            }
            Exit::Return(value) => _ = self.uses(&[*value], live),
            Exit::Branch(branch) => arms = self.branch(branch, live),
            Exit::Defer(..) | Exit::Undefined(_) => {}
        }
        let mut steps: Vec<StepDeaths> =
            block.steps.iter().rev().map(|step| self.step(step, live)).collect();
        steps.reverse();
        Deaths { on_entry: Vec::new(), steps, arms, yielded }
    }

    /// Makes the operands live, and gives those that were not.
    fn uses(&self, operands: &[Operand], live: &mut Live) -> Vec<Local> {
        let roots = operands.iter().filter_map(|operand| operand.local());
        roots.filter(|local| self.reps[local.0] == Rep::Value && live.insert(*local)).collect()
    }

    fn step(&mut self, step: &Step, live: &mut Live) -> StepDeaths {
        let (targets, operands): (Vec<Local>, Vec<Operand>) = match step {
            Step::Compute(target, ..) => (Vec::from_iter(*target), step.operands()),
            Step::Force(target, ..)
            | Step::Speculate(target, _)
            | Step::Box(target, _)
            | Step::Call(target, ..) => (vec![*target], step.operands()),
            Step::Allocate(objects) => {
                (objects.iter().map(|(local, _)| *local).collect(), step.operands())
            }
            Step::Branch(targets, _) => (targets.clone(), Vec::new()),
        };
        let mut dead: Vec<Local> =
            targets.iter().copied().filter(|target| !live.contains(target)).collect();
        dead.extend(self.uses(&operands, live));
        targets.iter().for_each(|target| _ = live.remove(target));
        match step {
            Step::Branch(_, branch) => {
                self.after_branches.push(std::mem::take(live));
                let arms = self.branch(branch, live);
                StepDeaths { dead, survivors: self.after_branches.pop().unwrap_or_default(), arms }
            }
            _ => StepDeaths { dead, survivors: Live::new(), arms: Vec::new() },
        }
    }

    fn branch(&mut self, branch: &Branch, live: &mut Live) -> Vec<Deaths> {
        let analyse = |arm: &Block| {
            let mut needed = Live::new();
            (self.block(arm, &mut needed), needed)
        };
        let arms: Vec<(Deaths, Live)> = branch.arms.iter().map(analyse).collect();
        arms.iter().for_each(|(_, needed)| live.extend(needed));
        if let Some(operand) = branch.test.subject() {
            self.uses(&[operand], live);
        }
        let finish = |(deaths, needed): (Deaths, Live)| Deaths {
            on_entry: live.difference(&needed).copied().collect(),
            ..deaths
        };
        arms.into_iter().map(finish).collect()
    }
}
