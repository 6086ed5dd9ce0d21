//! Keeping a store within its size, by deleting what was used longest ago.

use std::fs;
use std::io;
use std::path::Path;

#[derive(Clone, Copy, Debug)]
pub enum Limit {
    Bytes(u64),
    /// For a package: room for both profiles and for some earlier versions of its modules.
    FollowsUse,
}

impl Limit {
    pub(super) fn bytes(self, in_use: u64) -> u64 {
        match self {
            Limit::Bytes(bytes) => bytes,
            Limit::FollowsUse => (4 * in_use).max(128 << 20),
        }
    }
}

/// What a small file takes on a disk.
const BLOCK: u64 = 4096;

/// Deletes files until the folder holds at most `goal` bytes, or only files that are in use.
pub(super) fn evict(folder: &Path, goal: u64, in_use: impl Fn(&Path) -> bool) -> io::Result<()> {
    let mut total = 0;
    let mut idle = Vec::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let metadata = entry.metadata()?;
        let size = metadata.len().next_multiple_of(BLOCK);
        total += size;
        if !in_use(&entry.path()) {
            idle.push((metadata.modified()?, size, entry.path()));
        }
    }
    idle.sort_unstable();
    for (_, size, path) in idle {
        if total <= goal {
            break;
        }
        if fs::remove_file(path).is_ok() {
            total -= size;
        }
    }
    Ok(())
}
