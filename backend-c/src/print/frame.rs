//! Where the live roots of a function are at one point: in C variables, or on the shadow stack.
//!
//! A root is moved to the shadow stack before a call, and is read from there ever after. The methods
//! that move roots give the C statements that do so.

use std::collections::{BTreeMap, BTreeSet};

use super::overflow::Tested;
use crate::ir::Local;

#[derive(Clone, Default)]
pub struct Frame {
    /// Word 0 is the frame's mark. Otherwise its caller has stored one just below.
    has_own_mark: bool,
    in_variables: BTreeSet<Local>,
    words: BTreeMap<Local, usize>,
    taken: BTreeSet<usize>,
    /// The words below the highest that was ever taken which hold no root, and are not known to
    /// hold something harmless.
    stale: BTreeSet<usize>,
    cleared: BTreeSet<usize>,
    is_marked: bool,
    /// The depth of the stack has been checked on the way here.
    pub is_checked: bool,
    pub tested: Tested,
}

pub fn variable(local: Local) -> String {
    format!("v{}", local.0)
}

impl Frame {
    pub fn new(has_own_mark: bool) -> Frame {
        Frame { has_own_mark, ..Frame::default() }
    }

    pub fn place(&self, local: Local) -> String {
        self.words.get(&local).map_or_else(|| variable(local), |word| format!("sp[{word}]"))
    }

    pub fn add(&mut self, local: Local) {
        self.in_variables.insert(local);
    }

    pub fn remove(&mut self, local: Local) {
        self.in_variables.remove(&local);
        if let Some(word) = self.words.remove(&local) {
            self.taken.remove(&word);
            self.stale.insert(word);
        }
    }

    pub fn retain(&mut self, kept: &BTreeSet<Local>) {
        let all: Vec<Local> = self.in_variables.iter().chain(self.words.keys()).copied().collect();
        all.into_iter().filter(|local| !kept.contains(local)).for_each(|local| self.remove(local));
    }

    pub fn unsaved(&self) -> Vec<Local> {
        self.in_variables.iter().copied().collect()
    }

    /// Moves a root back to its variable.
    pub fn restore(&mut self, local: Local) -> Option<String> {
        let word = *self.words.get(&local)?;
        self.remove(local);
        self.add(local);
        Some(format!("{} = sp[{word}];", variable(local)))
    }

    pub fn save(&mut self, local: Local) -> String {
        let next = self.taken.len()
            + self.stale.len()
            + self.cleared.len()
            + usize::from(self.has_own_mark);
        let free = [self.stale.first(), self.cleared.first()].into_iter().flatten().min();
        let word = free.copied().unwrap_or(next);
        self.stale.remove(&word);
        self.cleared.remove(&word);
        self.taken.insert(word);
        self.in_variables.remove(&local);
        self.words.insert(local, word);
        format!("sp[{word}] = {};", variable(local))
    }

    /// Makes the frame fit to be scanned, and gives the shadow stack pointer for the callee.
    pub fn seal(&mut self, statements: &mut Vec<String>) -> String {
        statements.extend(self.unsaved().into_iter().map(|local| self.save(local)));
        let top = self.taken.last().map_or(0, |word| word + 1);
        // The callee overwrites whatever is above.
        self.stale.split_off(&top);
        self.cleared.split_off(&top);
        statements.extend(self.stale.iter().map(|word| format!("sp[{word}] = 0;")));
        self.cleared.append(&mut self.stale);
        if !std::mem::replace(&mut self.is_marked, top > 0) && top > 0 && self.has_own_mark {
            statements.push("sp[0] = CP_FRAME;".into());
        }
        if top == 0 { "sp".into() } else { format!("sp + {top}") }
    }

    /// Forgets what the free words hold, after code that may or may not have used them.
    pub fn disturb(&mut self) {
        self.stale.append(&mut self.cleared);
        self.is_marked &= !self.taken.is_empty();
    }
}
