//! The texts that the editor has open, and the file that each stands for.

use std::collections::BTreeMap;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fs, io};

use cpc_front::Span;
use cpc_front::format::format;
use cpc_front::source::Encoding;
use lsp_types::{
    DocumentFormattingParams, Location, TextDocumentContentChangeEvent, TextEdit, Uri,
};
use percent_encoding::{NON_ALPHANUMERIC, percent_encode};

use super::{position, uri};
use crate::cache;
use crate::files::{Disk, Memory};
use crate::project::EMBEDDED_ROOT;
use crate::report::SourceFile;

/// Where a text that was never saved appears to be. It is on no disk.
const UNSAVED_ROOT: &str = "/<unsaved>";

pub struct Document {
    pub uri: Uri,
    pub version: i32,
    pub file: Arc<SourceFile>,
    /// If the editor reached the file through a link to a folder: that folder, and the link.
    link: Option<(PathBuf, PathBuf)>,
}

/// By canonical path.
#[derive(Default)]
pub struct Documents(BTreeMap<PathBuf, Document>);

impl Documents {
    pub fn iter(&self) -> impl Iterator<Item = (&PathBuf, &Document)> {
        self.0.iter()
    }

    pub fn at(&self, path: &Path) -> Option<&Document> {
        self.0.get(path)
    }

    pub fn get(&self, uri: &Uri) -> Option<&Document> {
        self.0.values().find(|document| document.uri == *uri).or_else(|| self.at(&path_of(uri)))
    }

    pub fn open(&mut self, uri: Uri, version: i32, text: String) {
        let path = path_of(&uri);
        let link = uri::to_path(&uri).and_then(|written| linked_folder(&path, &written));
        let file = SourceFile::new(&path, text);
        self.0.insert(path, Document { uri, version, file, link });
    }

    pub fn close(&mut self, uri: &Uri) {
        if let Some(path) = self.get(uri).map(|document| document.file.path.clone()) {
            self.0.remove(&path);
        }
    }

    pub fn change(
        &mut self,
        uri: &Uri,
        version: i32,
        changes: Vec<TextDocumentContentChangeEvent>,
    ) {
        let Some(mut file) = self.get(uri).map(|document| document.file.clone()) else { return };
        for change in changes {
            let whole = 0..file.text.len();
            let replaced = change.range.map_or(whole, |range| position::span(&file, range).range());
            let mut text = file.text.clone();
            text.replace_range(replaced, &change.text);
            file = SourceFile::new(&file.path, text);
        }
        if let Some(document) = self.0.get_mut(&file.path) {
            (document.version, document.file) = (version, file);
        }
    }

    /// The disk, with the open texts in place of their files.
    pub fn files(&self) -> Memory<'static> {
        let mut files = Memory::over(&Disk);
        for (path, document) in &self.0 {
            files.insert(path, as_file(&document.file.text));
        }
        files
    }

    /// The editor's own name for the file if it has it open, or else a name through the same
    /// links as an open one. A file of the embedded `std` is
    /// copied to the cache, so that the editor can open it.
    pub fn uri(&self, path: &Path) -> Option<Uri> {
        if let Some(document) = self.at(path) {
            return Some(document.uri.clone());
        }
        if let Ok(relative) = path.strip_prefix(EMBEDDED_ROOT) {
            return uri::of_path(&copy_of_std()?.join(relative));
        }
        let mut links = self.0.values().filter_map(|document| document.link.as_ref());
        let linked =
            links.find_map(|(folder, link)| Some(link.join(path.strip_prefix(folder).ok()?)));
        uri::of_path(linked.as_deref().unwrap_or(path))
    }

    pub fn location(&self, file: &SourceFile, span: Span) -> Option<Location> {
        Some(Location::new(self.uri(&file.path)?, position::range(file, span)))
    }

    /// One edit of the lines that change, or nothing for a text that does not parse.
    pub fn format(&self, params: &DocumentFormattingParams) -> Option<Vec<TextEdit>> {
        let file = &self.get(&params.text_document.uri)?.file;
        let formatted = format(&file.text).ok()?;
        if formatted == file.text {
            return Some(Vec::new());
        }
        let lines = |text| str::split_inclusive(text, '\n');
        let length = |(old, new): (&str, &str)| (old == new).then_some(old.len());
        let start: usize = lines(&file.text).zip(lines(&formatted)).map_while(length).sum();
        let (old, new) = (&file.text[start..], &formatted[start..]);
        let kept: usize = lines(old).rev().zip(lines(new).rev()).map_while(length).sum();
        let span = Span::new(start as u32, (file.text.len() - kept) as u32);
        Some(vec![TextEdit::new(position::range(file, span), new[..new.len() - kept].to_owned())])
    }
}

/// Bytes that decode to exactly this text, even if it starts with a byte-order mark of its own.
pub fn as_file(text: &str) -> Vec<u8> {
    Encoding::Utf8WithMark.encode(text)
}

/// The canonical path of a URI, whose file and folders need not exist yet.
fn path_of(uri: &Uri) -> PathBuf {
    let Some(path) = uri::to_path(uri).filter(|path| !path.is_dir()) else {
        let name = percent_encode(uri.as_str().as_bytes(), NON_ALPHANUMERIC);
        return Path::new(UNSAVED_ROOT).join(format!("{name}.cp"));
    };
    let canonical = path.ancestors().find_map(|ancestor| {
        let mut canonical = ancestor.canonicalize().ok()?;
        canonical.extend(path.strip_prefix(ancestor).ok()?);
        Some(canonical)
    });
    canonical.unwrap_or(path)
}

/// The outermost folder above a file that its two paths name differently, by each of them.
fn linked_folder(real: &Path, written: &Path) -> Option<(PathBuf, PathBuf)> {
    let folders = real.ancestors().zip(written.ancestors()).skip(1);
    let same = folders.take_while(|(real, written)| {
        real != written && written.canonicalize().is_ok_and(|it| it == *real)
    });
    same.last().map(|(real, written)| (real.to_owned(), written.to_owned()))
}

/// A read-only copy of the embedded `std`, in a folder named after its contents.
fn copy_of_std() -> Option<PathBuf> {
    let folder = cache::user_folder().ok()?.join("std-sources");
    let root = folder.join(cache::Key::of(&cpc_stdlib::FILES).to_string());
    let write = || -> io::Result<()> {
        fs::create_dir_all(&folder)?;
        let draft = tempfile::tempdir_in(&folder)?;
        for (relative, text) in cpc_stdlib::FILES {
            let path = draft.path().join(relative);
            fs::create_dir_all(path.parent().unwrap_or(draft.path()))?;
            fs::write(&path, text)?;
            fs::set_permissions(&path, PermissionsExt::from_mode(0o444))?;
        }
        fs::rename(draft.path(), &root)
    };
    // The rename fails if another server has just made the same copy.
    (root.is_dir() || write().is_ok() || root.is_dir()).then_some(root)
}
