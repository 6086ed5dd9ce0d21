//! Limits that keep a short file from taking unbounded time or memory; see `docs/limits.md`.

use super::Checker;
use super::report::problem::{Limit, Problem};
use crate::Span;
use crate::types::Type;

/// How deeply a type may nest once its aliases are expanded.
pub const MAX_TYPE_DEPTH: u32 = 20_000;

/// What every module may use, and what it gets for each byte of its text.
const TYPES: (usize, usize) = (2_000_000, 1);
const STEPS: (usize, usize) = (1_000_000, 10);

pub struct Budget {
    /// How many distinct types the module may make.
    types: usize,
    /// How many more expressions may be checked. Some are checked more than once.
    steps: usize,
    /// How many lambdas are around the expression that is being checked.
    lambdas: usize,
    is_spent: bool,
}

impl Budget {
    pub fn for_text(text: &str) -> Budget {
        let [types, steps] = [TYPES, STEPS].map(|(base, each)| base + each * text.len());
        Budget { types, steps, lambdas: 0, is_spent: false }
    }

    /// Once it is, the rest of the module is skipped without further messages.
    pub fn is_spent(&self) -> bool {
        self.is_spent
    }
}

impl Checker<'_> {
    /// Whether there is budget for so many more steps.
    pub(super) fn spend(&mut self, steps: usize, span: Span) -> bool {
        if self.budget.steps < steps {
            self.exhaust(Limit::Steps, span);
        } else if self.types.count() > self.budget.types {
            self.exhaust(Limit::Types(self.budget.types), span);
        }
        self.budget.steps = self.budget.steps.saturating_sub(steps);
        !self.budget.is_spent
    }

    fn exhaust(&mut self, limit: Limit, span: Span) {
        self.report(Problem::TooLarge { span, limit });
        self.budget.is_spent = true;
    }

    /// Whether a function may have so many parameters more than the lambdas around it have.
    pub(super) fn has_room_for(&mut self, params: usize, span: Span) -> bool {
        if self.budget.lambdas + params > MAX_TYPE_DEPTH as usize {
            self.exhaust(Limit::Depth(MAX_TYPE_DEPTH), span);
        }
        self.spend(1, span)
    }

    /// Checks the body of a lambda or a type lambda.
    pub(super) fn under_lambda<T>(&mut self, body: impl FnOnce(&mut Self) -> T) -> T {
        self.budget.lambdas += 1;
        let result = body(self);
        self.budget.lambdas -= 1;
        result
    }

    /// The type, or [`Type::ERROR`] if it is too large.
    pub(super) fn within_limits(&mut self, ty: Type, span: Span) -> Type {
        if self.types.depth(ty) > MAX_TYPE_DEPTH {
            self.exhaust(Limit::Depth(MAX_TYPE_DEPTH), span);
        }
        if self.spend(0, span) { ty } else { Type::ERROR }
    }
}
