//! Hashes of content.

use std::fmt;
use std::fs::File;
use std::io;
use std::path::Path;

use serde::{Deserialize, Serialize};

/// The first 128 bits of a BLAKE3 hash.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Key(pub(super) [u8; 16]);

impl Key {
    /// The hash of a value's encoding, in which no two values of one type are alike.
    pub fn of(value: &impl Serialize) -> Key {
        Key::of_bytes(&postcard::to_stdvec(value).expect("keys are plain data"))
    }

    pub fn of_bytes(bytes: &[u8]) -> Key {
        Key::from(blake3::hash(bytes))
    }

    pub fn of_file(path: &Path) -> io::Result<Key> {
        Ok(Key::from(blake3::Hasher::new().update_reader(File::open(path)?)?.finalize()))
    }
}

impl From<blake3::Hash> for Key {
    fn from(hash: blake3::Hash) -> Key {
        Key(*hash.as_bytes().first_chunk().expect("a hash has 32 bytes"))
    }
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:032x}", u128::from_be_bytes(self.0))
    }
}

impl fmt::Debug for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
