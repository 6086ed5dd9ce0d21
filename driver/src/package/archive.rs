//! Package archives, read and written in memory.
//!
//! Reading yields plain files under plain relative names. A link becomes a copy of its target, so
//! nothing that an archive says can make unpacking write, or a build read, outside its folder.

use std::collections::BTreeMap;
use std::fmt;
use std::io::{self, Read};

use flate2::read::MultiGzDecoder;
use flate2::{Compression, GzBuilder};
use tar::{EntryType, Header};

use super::MANIFEST;

/// The files of a package, by their paths from its root, with `/` between the parts.
pub type Files = BTreeMap<String, Vec<u8>>;

const MAX_BYTES: u64 = 256 << 20;
const MAX_FILES: usize = 65_536;
const MAX_NAME: usize = 1024;

/// The time stamp of every entry. Some tools take 0 for "unknown" and warn about it.
const TIME_STAMP: u64 = 1_000_000_000;

#[derive(Debug, PartialEq)]
pub enum ArchiveError {
    Damaged(String),
    LeavesFolder(String),
    LinkLeavesFolder { link: String, target: String },
    NotAFile(String),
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
            LeavesFolder(name) => write!(f, "the entry {name:?} leaves the package's folder"),
            LinkLeavesFolder { link, target } => {
                write!(f, "the link {link:?} leaves the package's folder, for {target:?}")
            }
            NotAFile(name) => write!(f, "the entry {name:?} is neither a file nor a folder"),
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

/// A `.tar.gz` of the files under `folder`, which depends on their names and contents alone.
pub fn write(folder: &str, files: &Files) -> io::Result<Vec<u8>> {
    let mut tar = tar::Builder::new(GzBuilder::new().write(Vec::new(), Compression::best()));
    for (name, contents) in files {
        let mut header = Header::new_gnu();
        header.set_entry_type(EntryType::Regular);
        header.set_size(contents.len() as u64);
        header.set_mode(0o644);
        header.set_uid(0);
        header.set_gid(0);
        header.set_mtime(TIME_STAMP);
        tar.append_data(&mut header, format!("{folder}/{name}"), contents.as_slice())?;
    }
    tar.into_inner()?.finish()
}

/// The package in a `.tar.gz`, whose manifest is at the top or in the only top folder.
pub fn read(bytes: &[u8]) -> Result<Files, ArchiveError> {
    read_tar(MultiGzDecoder::new(bytes))
}

pub(super) fn read_tar(stream: impl Read) -> Result<Files, ArchiveError> {
    let mut stream = stream.take(MAX_BYTES);
    let entries = read_entries(&mut stream);
    if stream.limit() == 0 {
        return Err(ArchiveError::TooLarge);
    }
    let entries = entries?;
    let top = top_folder(&entries)?;
    let mut files = Files::new();
    let mut links = Vec::new();
    for Entry { name, body } in entries {
        let inside = |path: &str| path.strip_prefix(&top).map(str::to_owned);
        let path = inside(&name).ok_or_else(|| ArchiveError::LeavesFolder(name.clone()))?;
        match body {
            Body::File(contents) => add(&mut files, path, contents)?,
            Body::Link { written, resolved } => match resolved.and_then(|to| inside(&(to + "/"))) {
                Some(target) => links.push((path, target)),
                None => return Err(ArchiveError::LinkLeavesFolder { link: name, target: written }),
            },
        }
    }
    copy_link_targets(&mut files, links)?;
    for name in files.keys() {
        let mut folders = name.match_indices('/').map(|(end, _)| &name[..end]);
        if let Some(both) = folders.find(|folder| files.contains_key(*folder)) {
            return Err(ArchiveError::Repeated(both.to_owned()));
        }
    }
    if files.contains_key(MANIFEST) { Ok(files) } else { Err(ArchiveError::NoManifest) }
}

struct Entry {
    name: String,
    body: Body,
}

enum Body {
    File(Vec<u8>),
    /// `resolved` is a path from the top of the archive, unless the link leaves it.
    Link {
        written: String,
        resolved: Option<String>,
    },
}

fn read_entries(stream: &mut impl Read) -> Result<Vec<Entry>, ArchiveError> {
    let mut entries = Vec::new();
    for entry in tar::Archive::new(&mut *stream).entries()? {
        let mut entry = entry?;
        let written = text(&entry.path_bytes())?;
        let name = follow("", &written).filter(|_| !written.split('/').any(|part| part == ".."));
        let name = name.ok_or(ArchiveError::LeavesFolder(written))?;
        let body = match entry.header().entry_type() {
            EntryType::Directory | EntryType::XGlobalHeader => continue,
            // The tar of macOS keeps a file's attributes in such an entry beside it.
            _ if name.rsplit('/').next().is_some_and(|last| last.starts_with("._")) => continue,
            _ if name.is_empty() => return Err(ArchiveError::NotAFile(name)),
            EntryType::Regular | EntryType::Continuous => {
                let mut contents = Vec::new();
                entry.read_to_end(&mut contents)?;
                Body::File(contents)
            }
            kind @ (EntryType::Symlink | EntryType::Link) => {
                let written = text(&entry.link_name_bytes().unwrap_or_default())?;
                let folder = name.rsplit_once('/').filter(|_| kind == EntryType::Symlink);
                let resolved = follow(folder.map_or("", |(folder, _)| folder), &written);
                Body::Link { written, resolved }
            }
            _ => return Err(ArchiveError::NotAFile(name)),
        };
        entries.push(Entry { name, body });
        if entries.len() > MAX_FILES {
            return Err(ArchiveError::TooLarge);
        }
    }
    // The checksum of a gzip stream is at its very end.
    io::copy(stream, &mut io::sink())?;
    Ok(entries)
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

/// Where `path` leads from `folder`, unless that is above the top of the archive.
fn follow(folder: &str, path: &str) -> Option<String> {
    if path.starts_with('/') {
        return None;
    }
    let mut parts = Vec::new();
    for part in folder.split('/').chain(path.split('/')) {
        match part {
            "" | "." => {}
            ".." => _ = parts.pop()?,
            _ => parts.push(part),
        }
    }
    Some(parts.join("/"))
}

/// The prefix of the package's files: empty, or a folder's name and `/`.
fn top_folder(entries: &[Entry]) -> Result<String, ArchiveError> {
    let folders = entries.iter().filter_map(|entry| entry.name.strip_suffix(MANIFEST));
    let is_top = |folder: &&str| folder.is_empty() || folder.find('/') == Some(folder.len() - 1);
    let top = folders.filter(is_top).min_by_key(|folder| folder.len());
    top.map(str::to_owned).ok_or(ArchiveError::NoManifest)
}

fn add(files: &mut Files, name: String, contents: Vec<u8>) -> Result<(), ArchiveError> {
    match files.insert(name.clone(), contents) {
        None => Ok(()),
        Some(_) => Err(ArchiveError::Repeated(name)),
    }
}

/// Each target ends in `/` or is the root. A link to nothing, or to a later link, is left out.
fn copy_link_targets(files: &mut Files, links: Vec<(String, String)>) -> Result<(), ArchiveError> {
    let mut size: u64 = files.values().map(|contents| contents.len() as u64).sum();
    for (link, target) in links {
        let file = files.get(target.trim_end_matches('/')).map(|data| (link.clone(), data.clone()));
        let below = files.range(target.clone()..).map_while(|(name, contents)| {
            Some((format!("{link}/{}", name.strip_prefix(&target)?), contents.clone()))
        });
        for (name, contents) in file.into_iter().chain(below).collect::<Vec<_>>() {
            size += contents.len() as u64;
            if size > MAX_BYTES || files.len() >= MAX_FILES {
                return Err(ArchiveError::TooLarge);
            }
            add(files, text(name.as_bytes())?, contents)?;
        }
    }
    Ok(())
}
