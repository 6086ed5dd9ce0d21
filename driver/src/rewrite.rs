//! Changing the contents of a file that belongs to the user, and nothing else about it.
//!
//! A new file takes the old one's place by rename, so that the text is whole at every moment. Where
//! a new file cannot have all that the old one has, the old one is written in place.

use std::fs::{self, File, Metadata};
use std::io::{self, Write};
use std::os::unix::fs::{FileExt as _, MetadataExt, fchown};
use std::path::Path;

use xattr::FileExt as _;

/// Keeps the file's mode, owner, group, extended attributes (access lists among them) and links.
pub fn rewrite(path: &Path, contents: &[u8]) -> io::Result<()> {
    let path = path.canonicalize()?;
    let metadata = fs::metadata(&path)?;
    // The superuser could open it all the same.
    if metadata.permissions().readonly() {
        return Err(io::ErrorKind::PermissionDenied.into());
    }
    let old = File::options().write(true).open(&path)?;
    let twin = (metadata.nlink() == 1).then(|| twin_of(&path, &old, &metadata).ok()).flatten();
    let Some(mut twin) = twin else { return overwrite(&old, &metadata, contents) };
    twin.write_all(contents)?;
    // Writing, like a change of owner, clears the set-user bit.
    twin.as_file().set_permissions(metadata.permissions())?;
    twin.as_file().sync_all()?;
    // No rename replaces a file that is mounted by itself, as in a container.
    twin.persist(&path).map(drop).or_else(|_| overwrite(&old, &metadata, contents))
}

/// An empty file beside `path`, with its owner and its extended attributes.
fn twin_of(path: &Path, old: &File, metadata: &Metadata) -> io::Result<tempfile::NamedTempFile> {
    let twin = tempfile::NamedTempFile::new_in(path.parent().unwrap_or(path))?;
    let new = twin.as_file();
    fchown(new, Some(metadata.uid()), Some(metadata.gid()))?;
    let names = |file: &File| file.list_xattr().into_iter().flatten();
    for name in names(old).chain(names(new)) {
        match old.get_xattr(&name)? {
            value if value == new.get_xattr(&name)? => {}
            Some(value) => new.set_xattr(&name, &value)?,
            None => new.remove_xattr(&name)?,
        }
    }
    Ok(twin)
}

/// The part past the old end goes first, so that a full disk leaves the old text as it was.
fn overwrite(file: &File, metadata: &Metadata, contents: &[u8]) -> io::Result<()> {
    let (front, back) = contents.split_at(contents.len().min(metadata.len() as usize));
    if let Err(error) = file.write_all_at(back, front.len() as u64) {
        file.set_len(metadata.len()).ok();
        return Err(error);
    }
    file.write_all_at(front, 0)?;
    file.set_len(contents.len() as u64)?;
    file.sync_all()
}
