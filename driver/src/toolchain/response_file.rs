//! Files of arguments, which gcc, clang and the linkers take as `@FILE`.

use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::{Path, PathBuf};

use crate::inputs::Tracker;

/// Files may name further files. More than this many means that one names itself.
const MOST_FILES: usize = 200;

/// The words with those of each `@FILE` in its place. One that cannot be read stays, as it does
/// for gcc. An error is the rest of a sentence about whatever held the words.
pub(super) fn expand(words: Vec<OsString>, tracker: &mut Tracker) -> Result<Vec<OsString>, String> {
    let (mut expanded, mut files) = (Vec::new(), 0);
    let mut pending = Vec::from_iter(words.into_iter().rev());
    while let Some(word) = pending.pop() {
        let path = word.as_bytes().strip_prefix(b"@").map(|it| Path::new(OsStr::from_bytes(it)));
        let Some((path, text)) = path
            .filter(|path| tracker.try_read(path))
            .and_then(|path| Some((path, std::fs::read(tracker.base().join(path)).ok()?)))
        else {
            expanded.push(word);
            continue;
        };
        files += 1;
        if files > MOST_FILES {
            return Err(format!("names `{}`, which leads back to itself", path.display()));
        }
        let words = split(&text).ok_or_else(|| {
            format!("names `{}`, which has an unfinished quotation", path.display())
        })?;
        pending.extend(words.into_iter().rev());
    }
    Ok(expanded)
}

/// Unlike in a shell, a backslash escapes any character even within quotes, and `#` is a letter.
fn split(text: &[u8]) -> Option<Vec<OsString>> {
    let (mut words, mut quote) = (vec![Vec::new()], None);
    let mut bytes = text.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(text).iter().copied();
    while let Some(byte) = bytes.next() {
        match byte {
            b'\\' => words.last_mut()?.extend(bytes.next()),
            _ if quote == Some(byte) => quote = None,
            b'\'' | b'"' if quote.is_none() => quote = Some(byte),
            _ if quote.is_none() && byte.is_ascii_whitespace() => words.push(Vec::new()),
            _ => words.last_mut()?.push(byte),
        }
    }
    let words = words.into_iter().filter(|word| !word.is_empty()).map(OsString::from_vec);
    quote.is_none().then(|| words.collect())
}

/// The text of a file that stands for these paths.
pub(super) fn of_paths(paths: &[PathBuf]) -> Vec<u8> {
    let mut text = Vec::new();
    for path in paths {
        for &byte in path.as_os_str().as_bytes() {
            text.extend((byte.is_ascii_whitespace() || b"\\'\"".contains(&byte)).then_some(b'\\'));
            text.push(byte);
        }
        text.push(b'\n');
    }
    text
}

#[cfg(test)]
mod tests {
    #[test]
    fn words_are_cut_as_gcc_cuts_them() {
        let words = super::split(b"-DA='b \\'c'\r\n #d \"e f\"g\\ h").unwrap();
        assert_eq!(words, ["-DA=b 'c", "#d", "e fg h"]);
        assert_eq!(super::split(b"-DA='b"), None);
    }
}
