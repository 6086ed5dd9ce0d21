//! Interned identifiers, shared by every module and thread of a process.

use std::cell::RefCell;
use std::cmp::Ordering;
use std::fmt;
use std::sync::LazyLock;

use lasso::{Key, Spur, ThreadedRodeo};
use rustc_hash::FxBuildHasher;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

static NAMES: LazyLock<ThreadedRodeo<Spur, FxBuildHasher>> =
    LazyLock::new(|| ThreadedRodeo::with_hasher(FxBuildHasher));

thread_local! {
    /// The texts that this thread has asked for, by key, since the shared table takes a lock.
    static TEXTS: RefCell<Vec<Option<&'static str>>> = const { RefCell::new(Vec::new()) };
}

/// An identifier or a label. Names are ordered and serialised by their text.
///
/// They are hashed by their interner key, which differs from run to run, so the iteration order
/// of a table keyed by names must never reach any output.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Name(Spur);

impl Name {
    pub fn new(text: &str) -> Name {
        Name(NAMES.get_or_intern(text))
    }

    pub fn as_str(self) -> &'static str {
        TEXTS.with_borrow_mut(|texts| {
            let index = self.0.into_usize();
            if texts.len() <= index {
                texts.resize(index + 1, None);
            }
            *texts[index].get_or_insert_with(|| NAMES.resolve(&self.0))
        })
    }
}

impl Ord for Name {
    fn cmp(&self, other: &Name) -> Ordering {
        if self == other { Ordering::Equal } else { self.as_str().cmp(other.as_str()) }
    }
}

impl PartialOrd for Name {
    fn partial_cmp(&self, other: &Name) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

impl fmt::Debug for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

impl Serialize for Name {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.as_str())
    }
}

impl<'de> Deserialize<'de> for Name {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Name, D::Error> {
        String::deserialize(deserializer).map(|text| Name::new(&text))
    }
}

/// The identity of a module within one program, such as `std.array` or `shapes.main`.
/// The driver chooses it; it holds no absolute path, because C symbols are made from it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct ModuleId(pub Name);

impl ModuleId {
    pub fn new(text: &str) -> ModuleId {
        ModuleId(Name::new(text))
    }
}

impl fmt::Display for ModuleId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
