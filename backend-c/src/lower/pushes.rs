//! Lets a loop that builds an array extend it in place.
//!
//! ```text
//! again: next = PushBack(done, x); done = next; goto again;
//!   ⇒   again: if (room > 0) { room--; the length of done grows by x } else …
//! ```
//!
//! A push gives a new array. If the loop only measures and reads that, and hands it to its next
//! push, then nothing can see the array change.

use cpc_elab::fco::Primitive;
use rustc_hash::FxHashSet;

use crate::ir::{Block, Branch, Exit, Function, Local, Operand, Operation, Step};

/// Each local must still have one definition.
pub fn push_in_place(function: &mut Function) {
    if !function.loops() || !function.steps().any(|step| pushed(step).is_some()) {
        return;
    }
    for param in 0..function.param_count {
        let mut ownership = Ownership { param, extended: FxHashSet::default(), joins: Vec::new() };
        if !ownership.holds_in(&function.body, Some(Local(param)), Vec::new()) {
            continue;
        }
        function.body.for_each_block_mut(&mut |block| {
            for step in &mut block.steps {
                if let Step::Compute(Some(target), operation, _) = step
                    && ownership.extended.contains(target)
                {
                    *operation = Operation::PushOwned(param);
                }
            }
        });
    }
}

/// The result of a push, the array and the element.
fn pushed(step: &Step) -> Option<(Local, Operand, Operand)> {
    match step {
        Step::Compute(Some(target), Operation::Primitive(Primitive::PushBack, ..), args) => {
            Some((*target, args[0], args[1]))
        }
        _ => None,
    }
}

fn only_reads(step: &Step) -> bool {
    matches!(
        step,
        Step::Compute(_, Operation::Primitive(Primitive::Length | Primitive::Index, ..), _)
    )
}

/// A branch among the steps, as its arms have left it so far.
struct Join {
    targets: Vec<Local>,
    /// The array that each arm owns, by the name that it has after the branch.
    owned: Vec<Option<Local>>,
    stale: Vec<Local>,
}

struct Ownership {
    param: usize,
    /// The results of the pushes onto the owned array.
    extended: FxHashSet<Local>,
    joins: Vec<Join>,
}

impl Ownership {
    /// Whether every path hands the owned array to the next turn, and none uses an array that has
    /// been extended since.
    fn holds_in(&mut self, block: &Block, mut owned: Option<Local>, mut stale: Vec<Local>) -> bool {
        let names =
            |operands: &[Operand], local: &Local| operands.contains(&Operand::Local(*local));
        for step in &block.steps {
            let operands = step.operands();
            if stale.iter().any(|local| names(&operands, local)) {
                return false;
            }
            if let Step::Branch(targets, branch) = step {
                let targets = targets.clone();
                self.joins.push(Join { targets, owned: Vec::new(), stale: Vec::new() });
                let holds = self.holds_in_arms(branch, owned, &stale);
                let Some(join) = self.joins.pop().filter(|_| holds) else { return false };
                let first = join.owned.first().copied().flatten();
                owned = first.filter(|_| join.owned.iter().all(|&it| it == first));
                stale = join.stale;
            } else if let Some((target, array, element)) = pushed(step)
                && array.local().is_some_and(|it| Some(it) == owned && array != element)
            {
                self.extended.insert(target);
                stale.extend(owned.replace(target));
            } else if !only_reads(step) {
                owned = owned.filter(|local| !names(&operands, local));
            }
        }
        let operands = block.exit.operands();
        let positions: Vec<usize> = (0..operands.len())
            .filter(|&at| owned.is_some() && operands[at].local() == owned)
            .collect();
        match &block.exit {
            _ if stale.iter().any(|local| names(&operands, local)) => false,
            Exit::Branch(branch) => self.holds_in_arms(branch, owned, &stale),
            Exit::Repeat(_) => positions == [self.param],
            Exit::Yield(outward, _) => {
                let index = self.joins.len() - 1 - outward;
                let join = &mut self.joins[index];
                if !positions.is_empty() {
                    stale.extend(owned);
                }
                join.owned.push(match positions[..] {
                    [] => owned,
                    [at] => Some(join.targets[at]),
                    _ => None,
                });
                stale.retain(|local| !join.stale.contains(local));
                join.stale.append(&mut stale);
                true
            }
            Exit::Return(_) | Exit::TailCall(..) | Exit::Defer(..) | Exit::Undefined(_) => true,
        }
    }

    fn holds_in_arms(&mut self, branch: &Branch, owned: Option<Local>, stale: &[Local]) -> bool {
        branch.arms.iter().all(|arm| self.holds_in(arm, owned, stale.to_vec()))
    }
}
