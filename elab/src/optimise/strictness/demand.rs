//! Demands: the lattice of strictness analysis.

use crate::fco::Var;
use crate::optimise::thresholds::DEMANDS;

#[derive(Clone, Copy, PartialEq)]
pub enum Need {
    /// A lazy variable.
    Value(Var),
    /// A slot of the tuple that a variable gives, folded or not.
    Slot(Var, u32),
}

/// A set of the first slots of a tuple.
pub type Slots = u64;

pub fn each_slot(slots: Slots) -> impl Iterator<Item = u32> {
    (0..Slots::BITS - slots.leading_zeros()).filter(move |index| slots >> index & 1 == 1)
}

impl Need {
    pub fn var(self) -> Var {
        let (Need::Value(var) | Need::Slot(var, _)) = self;
        var
    }
}

/// What some code is certain to force, in order, before anything else that can be observed.
#[derive(Clone, PartialEq)]
pub struct Demand {
    pub forced: Vec<Need>,
    pub then: Then,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Then {
    /// Something may happen that later forces cannot be moved before.
    Stops,
    Returns,
    /// As far as is known it never returns, so it might as well force anything.
    Loops,
}

impl Demand {
    pub fn nothing(then: Then) -> Self {
        Demand { forced: Vec::new(), then }
    }

    pub fn followed_by(mut self, next: Self) -> Self {
        if self.then == Then::Returns {
            self.then = next.then;
            for item in next.forced {
                if self.forced.len() == DEMANDS {
                    self.then = Then::Stops;
                } else if !self.forced.contains(&item) {
                    self.forced.push(item);
                }
            }
        }
        self
    }

    /// What is certain of one or the other.
    pub fn either(self, other: Self, ordered: bool) -> Self {
        let (mut short, long) = if other.then == Then::Loops
            && (self.then != Then::Loops || other.forced.len() < self.forced.len())
        {
            (other, self)
        } else {
            (self, other)
        };
        if short.then == Then::Loops && (!ordered || long.forced.starts_with(&short.forced)) {
            return long;
        }
        let same = short.forced == long.forced
            || (long.then == Then::Loops && short.forced.starts_with(&long.forced));
        if ordered {
            let common = short.forced.iter().zip(&long.forced).take_while(|(a, b)| a == b).count();
            short.forced.truncate(common);
        } else {
            short.forced.retain(|item| long.forced.contains(item));
        }
        let returns = short.then != Then::Stops && long.then != Then::Stops && (same || !ordered);
        Demand { forced: short.forced, then: if returns { Then::Returns } else { Then::Stops } }
    }

    /// The slots of a variable's value that are needed.
    pub fn slots_of(&self, var: Var) -> Slots {
        let slot = |need: &Need| match *need {
            Need::Slot(tuple, index) if tuple == var => 1 << index,
            _ => 0,
        };
        self.forced.iter().map(slot).fold(0, |all, slot| all | slot)
    }
}
