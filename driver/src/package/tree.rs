//! The entries of an archive or a commit, and the plain files that they come to.
//!
//! A link becomes a copy of what it leads to, so nothing that a package says can make unpacking
//! write, or a build read, outside its folder. A link that leaves the package is left out.

use std::collections::BTreeMap;
use std::fmt;
use std::io;

use super::MANIFEST;

/// The files of a package, by their paths from its root, with `/` between the parts.
pub type Files = BTreeMap<String, Vec<u8>>;

pub(super) const MAX_BYTES: u64 = 256 << 20;
const MAX_FILES: usize = 65_536;
const MAX_NAME: usize = 1024;

/// The system gives up on a path after this many links.
const MAX_LINKS: usize = 40;

#[derive(Debug, PartialEq)]
pub enum ArchiveError {
    Damaged(String),
    /// The name of another kind of archive.
    OtherFormat(&'static str),
    LeavesFolder(String),
    LinkLeavesFolder {
        link: String,
        target: String,
    },
    NotAFile(String),
    Sparse(String),
    BadName(String),
    Repeated(String),
    TooLarge,
    NoManifest,
}

impl fmt::Display for ArchiveError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        use ArchiveError::*;
        match self {
            Damaged(cause) => {
                write!(f, "it is damaged, or not a .tar.gz ({})", cause.escape_debug())
            }
            OtherFormat(name) => write!(f, "it is compressed with {name}, and not a .tar.gz"),
            LeavesFolder(name) => write!(f, "the entry {name:?} leaves the package's folder"),
            LinkLeavesFolder { link, target } => {
                write!(f, "the link {link:?} leaves the package's folder, for {target:?}")
            }
            NotAFile(name) => write!(f, "the entry {name:?} is neither a file nor a folder"),
            Sparse(name) => write!(f, "the entry {name:?} is a sparse file in the pax format"),
            BadName(name) => write!(f, "the name {name:?} is too long, or is not UTF-8 text"),
            Repeated(name) => write!(f, "it holds {name:?} twice"),
            TooLarge => write!(f, "it holds over {} MiB or {MAX_FILES} files", MAX_BYTES >> 20),
            NoManifest => write!(f, "it has no `{MANIFEST}` in its top folder"),
        }
    }
}

impl From<io::Error> for ArchiveError {
    fn from(error: io::Error) -> ArchiveError {
        ArchiveError::Damaged(error.to_string())
    }
}

#[derive(Clone, PartialEq)]
pub(super) enum Node {
    File(Vec<u8>),
    /// A symbolic link, with its target as written.
    Link(String),
    /// A submodule that was not asked for.
    Submodule,
}

/// The folders are those that the names imply.
#[derive(Default)]
pub(super) struct Tree {
    nodes: BTreeMap<String, Node>,
    /// The first name that came again with other contents.
    repeated: Option<String>,
    bytes: u64,
}

#[derive(Default)]
pub(super) struct Unpacked {
    pub files: Files,
    /// The paths that were left out, each with the reason.
    pub left_out: BTreeMap<String, String>,
}

/// The name of an entry without its empty and `.` parts.
pub(super) fn plain_name(name: &[u8]) -> Result<String, ArchiveError> {
    let written = text(name)?;
    if written.starts_with('/') || written.split('/').any(|part| part == "..") {
        return Err(ArchiveError::LeavesFolder(written));
    }
    Ok(Vec::from_iter(written.split('/').filter(|part| !matches!(*part, "" | "."))).join("/"))
}

fn text(name: &[u8]) -> Result<String, ArchiveError> {
    match str::from_utf8(name) {
        Ok(name) if name.len() <= MAX_NAME && !name.contains('\0') => Ok(name.to_owned()),
        _ => {
            let start = &name[..name.len().min(100)];
            Err(ArchiveError::BadName(String::from_utf8_lossy(start).into_owned()))
        }
    }
}

impl Tree {
    pub fn get(&self, name: &str) -> Option<&Node> {
        self.nodes.get(name)
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.nodes.keys().map(String::as_str)
    }

    /// Refuses the size of a file before it is read.
    pub fn reserve(&mut self, bytes: u64) -> Result<(), ArchiveError> {
        self.bytes = self.bytes.saturating_add(bytes);
        if self.bytes > MAX_BYTES { Err(ArchiveError::TooLarge) } else { Ok(()) }
    }

    pub fn insert(&mut self, name: String, node: Node) -> Result<(), ArchiveError> {
        if self.nodes.get(&name).is_some_and(|earlier| *earlier != node) {
            self.repeated.get_or_insert(name.clone());
        }
        self.nodes.insert(name, node);
        if self.nodes.len() > MAX_FILES { Err(ArchiveError::TooLarge) } else { Ok(()) }
    }

    /// The files under `top`, which is empty or a folder's name and `/`.
    pub fn unpack(&self, top: &str) -> Result<Unpacked, ArchiveError> {
        for name in self.names() {
            if !name.starts_with(top) {
                return Err(ArchiveError::LeavesFolder(name.to_owned()));
            }
            let mut folders = name.match_indices('/').map(|(end, _)| &name[..end]);
            let repeated = self.repeated.as_deref().filter(|it| *it == name);
            if let Some(both) = repeated.or_else(|| folders.find(|it| self.nodes.contains_key(*it)))
            {
                return Err(ArchiveError::Repeated(
                    both.strip_prefix(top).unwrap_or(both).to_owned(),
                ));
            }
        }
        let mut copier = Copier {
            tree: self,
            top,
            unpacked: Unpacked::default(),
            open: Vec::new(),
            bytes: 0,
            steps: 0,
        };
        copier.folder(top, "")?;
        Ok(copier.unpacked)
    }

    /// Where a link leads, as the system would follow it: `..` after a link is its target's parent.
    fn follow(&self, link: &str) -> Destination {
        let mut at: Vec<&str> = Vec::new();
        let mut pending: Vec<&str> = link.rsplit('/').collect();
        let mut links = 0;
        while let Some(part) = pending.pop() {
            match part {
                "" | "." => {}
                ".." if at.pop().is_none() => return Destination::Outside,
                ".." => {}
                _ => {
                    at.push(part);
                    let Some(Node::Link(target)) = self.nodes.get(&at.join("/")) else { continue };
                    links += 1;
                    if target.starts_with('/') {
                        return Destination::Outside;
                    } else if links > MAX_LINKS || target.len() > MAX_NAME || target.is_empty() {
                        return Destination::Nowhere;
                    }
                    at.pop();
                    pending.extend(target.rsplit('/'));
                }
            }
        }
        Destination::At(at.join("/"))
    }
}

enum Destination {
    At(String),
    Outside,
    Nowhere,
}

struct Copier<'a> {
    tree: &'a Tree,
    top: &'a str,
    unpacked: Unpacked,
    /// The links to folders that are being copied. One that leads back to itself is copied once.
    open: Vec<&'a str>,
    bytes: u64,
    steps: usize,
}

impl<'a> Copier<'a> {
    /// Each path is empty or ends in `/`.
    fn folder(&mut self, from: &str, to: &str) -> Result<(), ArchiveError> {
        for (name, node) in self.tree.nodes.range(from.to_owned()..) {
            let Some(rest) = name.strip_prefix(from) else { break };
            self.node(name, node, text(format!("{to}{rest}").as_bytes())?)?;
        }
        Ok(())
    }

    fn node(&mut self, name: &'a str, node: &Node, to: String) -> Result<(), ArchiveError> {
        // Links to folders can multiply the work without adding a file.
        self.steps += 1;
        if self.steps > 2 * MAX_FILES || self.unpacked.files.len() > MAX_FILES {
            return Err(ArchiveError::TooLarge);
        }
        let reason = match node {
            Node::File(contents) => {
                self.bytes += contents.len() as u64;
                self.unpacked.files.insert(to, contents.clone());
                return if self.bytes > MAX_BYTES { Err(ArchiveError::TooLarge) } else { Ok(()) };
            }
            Node::Submodule => "it is a submodule; `submodules = true` fetches those".to_owned(),
            Node::Link(_) if self.open.contains(&name) || self.open.len() == MAX_LINKS => {
                return Ok(());
            }
            Node::Link(written) => match self.tree.follow(name) {
                Destination::At(end) if format!("{end}/").starts_with(self.top) => {
                    if let Some(node) = self.tree.nodes.get(&end) {
                        return self.node(name, node, to);
                    }
                    self.open.push(name);
                    self.folder(format!("{end}/").trim_start_matches('/'), &format!("{to}/"))?;
                    self.open.pop();
                    return Ok(());
                }
                Destination::Nowhere => return Ok(()),
                Destination::At(_) | Destination::Outside => {
                    format!("it is a link that leaves the package's folder, for {written:?}")
                }
            },
        };
        self.unpacked.left_out.insert(to, reason);
        Ok(())
    }
}
