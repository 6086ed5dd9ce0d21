//! The texts that the editor has open, and the mapping between its URIs and paths.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::os::unix::ffi::{OsStrExt, OsStringExt};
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
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};

use super::position;
use crate::cache;
use crate::files::{Disk, Memory};
use crate::project::EMBEDDED_ROOT;
use crate::report::SourceFile;

const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');

/// Where a text that was never saved appears to be. It is on no disk.
const UNSAVED_ROOT: &str = "/<unsaved>";

pub struct Document {
    pub uri: Uri,
    pub version: i32,
    pub file: Arc<SourceFile>,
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
        self.0.insert(path.clone(), Document { uri, version, file: SourceFile::new(path, text) });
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
        self.0.insert(file.path.clone(), Document { uri: uri.clone(), version, file });
    }

    /// The disk, with the open texts in place of their files.
    pub fn files(&self) -> Memory<'static> {
        let mut files = Memory::over(&Disk);
        for (path, document) in &self.0 {
            files.insert(path, as_file(&document.file.text));
        }
        files
    }

    /// The editor's own name for the file if it has it open. A file of the embedded `std` is
    /// copied to the cache, so that the editor can open it.
    pub fn uri(&self, path: &Path) -> Option<Uri> {
        if let Some(document) = self.at(path) {
            return Some(document.uri.clone());
        }
        let path = match path.strip_prefix(EMBEDDED_ROOT) {
            Ok(relative) => &copy_of_std()?.join(relative),
            Err(_) => path,
        };
        format!("file://{}", percent_encode(path.as_os_str().as_bytes(), ESCAPED)).parse().ok()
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
    if !uri.scheme().is_some_and(|scheme| scheme.eq_lowercase("file")) {
        let name = percent_encode(uri.as_str().as_bytes(), NON_ALPHANUMERIC);
        return Path::new(UNSAVED_ROOT).join(format!("{name}.cp"));
    }
    let path = PathBuf::from(OsString::from_vec(percent_decode_str(uri.path().as_str()).collect()));
    let canonical = path.ancestors().find_map(|ancestor| {
        let mut canonical = ancestor.canonicalize().ok()?;
        canonical.extend(path.strip_prefix(ancestor).ok()?);
        Some(canonical)
    });
    canonical.unwrap_or(path)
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
