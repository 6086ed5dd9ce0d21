//! What finding a package's dependencies may not do.

use std::sync::OnceLock;

/// It holds for the whole process, as the cache's folder does, so that it also covers the packages
/// that a prompt or a language server comes upon later.
#[derive(Clone, Copy, Debug, Default)]
pub struct Policy {
    /// Never change `cp.lock`.
    pub locked: bool,
    /// Never fetch.
    pub offline: bool,
}

static CURRENT: OnceLock<Policy> = OnceLock::new();

impl Policy {
    /// Only the first call counts.
    pub fn set(self) {
        CURRENT.get_or_init(|| self);
    }

    pub fn current() -> Policy {
        CURRENT.get().copied().unwrap_or_default()
    }
}
