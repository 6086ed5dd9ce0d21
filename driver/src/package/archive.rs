//! Package archives, read and written in memory.

use std::io::{self, Read};

use flate2::bufread::GzDecoder;
use flate2::{Compression, GzBuilder};
use tar::{EntryType, Header};

use super::MANIFEST;
use super::tree::{self, MAX_BYTES, Node, Tree, Unpacked};
pub use super::tree::{ArchiveError, Files};

/// How other kinds of archives start.
const OTHER_FORMATS: [(&[u8], &str); 4] = [
    (b"PK\x03\x04", "zip"),
    (b"BZh", "bzip2"),
    (b"\xFD7zXZ\0", "xz"),
    (b"\x28\xB5\x2F\xFD", "zstd"),
];

/// The time stamp of every entry. Some tools take 0 for "unknown" and warn about it.
const TIME_STAMP: u64 = 1_000_000_000;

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
    Ok(unpack(bytes)?.files)
}

pub(super) fn unpack(bytes: &[u8]) -> Result<Unpacked, ArchiveError> {
    // A browser may have taken the compression off.
    let is_bare = !bytes.starts_with(b"\x1F\x8B") && bytes.get(257..262) == Some(b"ustar");
    let stream: Box<dyn Read> = match OTHER_FORMATS.iter().find(|it| bytes.starts_with(it.0)) {
        _ if is_bare => Box::new(bytes),
        Some((_, name)) => return Err(ArchiveError::OtherFormat(name)),
        None => Box::new(Members(GzDecoder::new(bytes))),
    };
    let mut stream = stream.take(MAX_BYTES);
    let tree = read_entries(&mut stream);
    if stream.limit() == 0 {
        return Err(ArchiveError::TooLarge);
    }
    let tree = tree?;
    let top = top_folder(&tree)?;
    let unpacked = tree.unpack(top)?;
    let link = format!("{top}{MANIFEST}");
    match tree.get(&link) {
        _ if unpacked.files.contains_key(MANIFEST) => Ok(unpacked),
        Some(Node::Link(target)) if unpacked.left_out.contains_key(MANIFEST) => {
            Err(ArchiveError::LinkLeavesFolder { link, target: target.clone() })
        }
        _ => Err(ArchiveError::NoManifest),
    }
}

/// The members of a gzip file as one stream. Zeros may follow the last, to fill a block.
struct Members<'a>(GzDecoder<&'a [u8]>);

impl Read for Members<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let (count, rest) = (self.0.read(buffer)?, *self.0.get_ref());
            if count > 0 || buffer.is_empty() || rest.iter().all(|&byte| byte == 0) {
                return Ok(count);
            }
            self.0 = GzDecoder::new(rest);
        }
    }
}

fn read_entries(stream: &mut impl Read) -> Result<Tree, ArchiveError> {
    let mut tree = Tree::default();
    // A label is a first block of the kind `V`, with blank fields that the `tar` crate refuses.
    let mut first = Vec::new();
    stream.by_ref().take(512).read_to_end(&mut first)?;
    if first.get(156) == Some(&b'V') {
        first.clear();
    }
    for entry in tar::Archive::new(first.as_slice().chain(&mut *stream)).entries()? {
        let mut entry = entry?;
        let kind = entry.header().entry_type();
        if kind.is_pax_global_extensions() {
            continue;
        }
        let name = tree::plain_name(&entry.path_bytes())?;
        let is_sparse = |it: tar::PaxExtension| it.key_bytes().starts_with(b"GNU.sparse.");
        if entry.pax_extensions()?.into_iter().flatten().flatten().any(is_sparse) {
            return Err(ArchiveError::Sparse(name));
        }
        let target = entry.link_name_bytes().unwrap_or_default().into_owned();
        let node = match kind {
            // GNU tar's `D` is a folder with a list of its contents.
            _ if kind.is_dir() || kind.as_byte() == b'D' => continue,
            // The oldest format marks a folder by its name alone.
            EntryType::Regular if entry.path_bytes().ends_with(b"/") => continue,
            // The tar of macOS keeps a file's attributes in such an entry beside it.
            _ if name.rsplit('/').next().is_some_and(|last| last.starts_with("._")) => continue,
            _ if name.is_empty() => return Err(ArchiveError::NotAFile(name)),
            EntryType::Regular | EntryType::Continuous | EntryType::GNUSparse => {
                tree.reserve(entry.size())?;
                let mut contents = Vec::new();
                entry.read_to_end(&mut contents)?;
                Node::File(contents)
            }
            EntryType::Symlink => Node::Link(String::from_utf8_lossy(&target).into_owned()),
            EntryType::Link => another_name(&mut tree, &name, &target)?,
            _ => return Err(ArchiveError::NotAFile(name)),
        };
        tree.insert(name, node)?;
    }
    // The checksum of a gzip stream is at its very end.
    io::copy(stream, &mut io::sink())?;
    Ok(tree)
}

/// What a hard link holds. It names an earlier entry by its path from the top of the archive.
fn another_name(tree: &mut Tree, name: &str, target: &[u8]) -> Result<Node, ArchiveError> {
    let Ok(path) = tree::plain_name(target) else {
        // It leaves the archive, as a symbolic link to this would.
        let up = if target.starts_with(b"/") { 0 } else { name.matches('/').count() };
        return Ok(Node::Link("../".repeat(up) + &String::from_utf8_lossy(target)));
    };
    let node = tree.get(&path).cloned().ok_or_else(|| {
        ArchiveError::Damaged(format!("{name} is a hard link to {path}, which is not before it"))
    })?;
    if let Node::File(contents) = &node {
        tree.reserve(contents.len() as u64)?;
    }
    Ok(node)
}

/// The prefix of the package's files: empty, or a folder's name and `/`.
fn top_folder(tree: &Tree) -> Result<&str, ArchiveError> {
    let folders = tree.names().filter_map(|name| name.strip_suffix(MANIFEST));
    let is_top = |folder: &&str| folder.is_empty() || folder.find('/') == Some(folder.len() - 1);
    folders.filter(is_top).min_by_key(|folder| folder.len()).ok_or(ArchiveError::NoManifest)
}
