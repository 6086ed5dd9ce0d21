//! `cp.lock`: the commit or the hash that each dependency is pinned to.

use std::collections::BTreeSet;
use std::fmt::{self, Write};

use super::error::{Fault, Mistake};
use super::manifest::{GitSource, Reference, Source, read_source};
use super::toml_reader::{Reader, Table};

/// The version of the format. Every later release reads every earlier version.
const FORMAT: u64 = 1;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Lock {
    pub(super) entries: BTreeSet<Entry>,
}

/// One way in which a package is asked for. A pin holds while its name and source stay the same.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Entry {
    pub name: String,
    pub version: String,
    pub source: Source,
    /// A commit or a SHA-256, in lower-case hexadecimal. A path has none.
    pub pin: Option<String>,
}

impl Lock {
    pub fn parse(text: &str) -> Result<Lock, Vec<Mistake>> {
        Reader::read(text, Fault::Lock, |reader, top| {
            if top.keys().is_empty() {
                return Some(Lock::default());
            }
            reader.require(&top, "version", CURE);
            let Some((format, span)) = reader.integer(&top, "version") else {
                reader.allow_only(&top, &["version", "package"]);
                return None;
            };
            if format != FORMAT {
                let message = format!("this cpc cannot read version {format} of the lock format");
                return reader.reject(span, message, "upgrade cpc");
            }
            reader.allow_only(&top, &["version", "package"]);
            let tables = reader.tables(&top, "package");
            Some(Lock { entries: tables.iter().filter_map(|t| read_entry(reader, t)).collect() })
        })
    }

    pub(super) fn pin(&self, name: &str, source: &Source) -> Option<&str> {
        let entry = self.entries.iter().find(|entry| entry.name == name && entry.source == *source);
        entry?.pin.as_deref()
    }

    /// The commit of another folder of the same repository.
    pub(super) fn pin_of_sibling(&self, source: &GitSource) -> Option<&str> {
        let is_sibling = |entry: &&Entry| matches!(&entry.source, Source::Git(other) if other != source && other.moves_with(source));
        self.entries.iter().find(is_sibling)?.pin.as_deref()
    }

    /// What became of each package on the way to `new`: a verb, and the rest of a line.
    pub(super) fn changes(&self, new: &Lock) -> Vec<(&'static str, String)> {
        let mut gone = Vec::from_iter(self.entries.difference(&new.entries));
        let mut changes = Vec::new();
        for entry in new.entries.difference(&self.entries) {
            let Entry { name, source, .. } = entry;
            let same = gone.iter().position(|old| old.name == *name && old.source == *source);
            let old = same.or_else(|| gone.iter().position(|old| old.name == *name));
            changes.push(match old.map(|at| gone.remove(at)) {
                Some(old) if same.is_some() => ("Updated", format!("{name} {old} -> {entry}")),
                Some(old) => ("Updated", format!("{name} {old} -> {entry}, from {source}")),
                None => ("Added", format!("{name} {entry}, from {source}")),
            });
        }
        changes.extend(gone.iter().map(|old| ("Removed", format!("{} {old}", old.name))));
        changes
    }

    pub fn to_text(&self) -> String {
        let mut text = format!(
            "# Written by cpc. Commit it; to update a package, delete its entry.\nversion = {FORMAT}\n"
        );
        for entry in &self.entries {
            let mut fields = vec![("name", &entry.name), ("version", &entry.version)];
            match &entry.source {
                Source::Path(path) => fields.push(("path", path)),
                Source::Archive(path) => fields.push(("archive", path)),
                Source::Git(GitSource { url, reference, folder, .. }) => {
                    fields.push(("git", url));
                    fields.extend(match reference {
                        Reference::DefaultBranch => None,
                        Reference::Branch(name) => Some(("branch", name)),
                        Reference::Tag(name) => Some(("tag", name)),
                        Reference::Revision(name) => Some(("rev", name)),
                    });
                    fields.extend((!folder.is_empty()).then_some(("folder", folder)));
                }
            }
            fields.extend(pin_key(&entry.source).zip(entry.pin.as_ref()));
            text.push_str("\n[[package]]\n");
            for (key, value) in fields {
                let _ = writeln!(text, "{key} = {}", toml::Value::from(value.as_str()));
            }
            if matches!(entry.source, Source::Git(GitSource { submodules: true, .. })) {
                text.push_str("submodules = true\n");
            }
        }
        text
    }
}

/// The version, and the start of the pin.
impl fmt::Display for Entry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.pin {
            Some(pin) => write!(f, "{} ({pin:.10})", self.version),
            None => write!(f, "{}", self.version),
        }
    }
}

const CURE: &str = "restore `cp.lock` from version control, or delete it to pin everything afresh";

fn pin_key(source: &Source) -> Option<&'static str> {
    match source {
        Source::Path(_) => None,
        Source::Git(_) => Some("commit"),
        Source::Archive(_) => Some("sha256"),
    }
}

fn read_entry(reader: &mut Reader, table: &Table) -> Option<Entry> {
    let (source, _) = read_source(reader, table)?;
    let mut field = |key| {
        if !table.has(key) {
            reader.report(table.span, format!("`{key}` is missing"), CURE);
        }
        reader.string(table, key)
    };
    let (name, version) = (field("name")?.value, field("version")?.value);
    let Some(key) = pin_key(&source) else {
        return Some(Entry { name, version, source, pin: None });
    };
    let pin = field(key)?;
    let is_whole = pin.value.len() == 64 || (key == "commit" && pin.value.len() == 40);
    if !is_whole || !pin.value.bytes().all(|byte| byte.is_ascii_hexdigit()) {
        return reader.reject(pin.span, format!("the `{key}` of `{name}` is not a hash"), CURE);
    }
    Some(Entry { name, version, source, pin: Some(pin.value.to_ascii_lowercase()) })
}
