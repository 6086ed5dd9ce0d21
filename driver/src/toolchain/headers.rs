//! The files that a compilation read, and those that it looked for and did not find.
//!
//! The compiler reports the first kind. For the second, its search is done again here: each name
//! that one of those files includes is tried in each folder, in order, up to the first hit. So with
//! `-Idefaults`, an `#include "settings.h"` in `c/level.c` depends on `c/settings.h` staying absent.
//! Conditions are not evaluated, which can only add inputs.

use std::ffi::{OsStr, OsString};
use std::fs;
use std::os::unix::ffi::OsStrExt;
use std::path::{Component, Path, PathBuf};

use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use super::flags::{self, Names};
use super::settings::Settings;
use crate::inputs::Tracker;

/// The folders in which the compiler looks for headers.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct SearchPath {
    /// The compiler does not say where these would come if they existed, so they are put first.
    missing: Vec<OsString>,
    /// For names in quotes alone.
    quoted: Vec<OsString>,
    angled: Vec<OsString>,
}

impl SearchPath {
    /// From what gcc or clang says under `-v`.
    pub fn parse(said: &[u8]) -> Option<SearchPath> {
        let mut path = SearchPath::default();
        let mut list = None;
        for line in said.split(|&byte| byte == b'\n') {
            let missing = line.strip_prefix(b"ignoring nonexistent directory \"");
            match (line, missing.and_then(|it| it.strip_suffix(b"\""))) {
                (_, Some(folder)) => path.missing.push(OsStr::from_bytes(folder).into()),
                (b"#include \"...\" search starts here:", _) => list = Some(&mut path.quoted),
                (b"#include <...> search starts here:", _) => list = Some(&mut path.angled),
                (b"End of search list.", _) => return Some(path),
                ([b' ', folder @ ..], _) => {
                    list.iter_mut().for_each(|list| list.push(OsStr::from_bytes(folder).into()))
                }
                _ => {}
            }
        }
        None
    }

    /// For a compiler that does not say: the folders that the user named.
    pub fn of(settings: &Settings) -> SearchPath {
        let mut named = flags::paths(&[&settings.compiler[..], &settings.cflags].concat());
        for (variable, names) in
            [("CPATH", Names::Headers), ("C_INCLUDE_PATH", Names::SystemHeaders)]
        {
            named.extend(settings.folders_in(variable).map(|folder| (names, folder.into())));
        }
        named.retain(|(names, _)| *names <= Names::LastHeaders);
        named.sort_by_key(|(names, _)| *names);
        let mut path = SearchPath { angled: vec![".".into()], ..SearchPath::default() };
        for (names, folder) in named {
            let is_quoted = names == Names::QuotedHeaders;
            if is_quoted { &mut path.quoted } else { &mut path.angled }.push(folder);
        }
        path
    }

    fn folders(&self, is_quoted: bool) -> impl Iterator<Item = &Path> {
        let quoted = if is_quoted { &self.quoted[..] } else { &[] };
        self.missing.iter().chain(quoted).chain(&self.angled).map(Path::new)
    }
}

/// One run of the compiler. Its relative paths start at `folder`.
pub struct Compilation<'a> {
    /// A scratch folder of `cpc`'s own files, and of links to packages.
    pub folder: &'a Path,
    pub source: &'a Path,
    /// The files that it says it read. If it has not said, every header that it might have counts.
    pub reported: Option<Vec<PathBuf>>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Directive {
    Include,
    /// `#include_next`, which goes on past a hit.
    IncludeNext,
    /// The assembler's `.incbin`, whose file the compiler does not report.
    Binary,
}

impl Compilation<'_> {
    pub(super) fn track(&self, search: &SearchPath, tracker: &mut Tracker) {
        let real = |path: &Path| self.folder.join(path).canonicalize().ok();
        let reported = self.reported.as_deref().unwrap_or_default();
        let was_read: FxHashSet<PathBuf> = reported.iter().filter_map(|path| real(path)).collect();
        let mut pending = [&[self.source.to_owned()], reported].concat();
        let mut explained = FxHashSet::from_iter(real(self.source));
        let (mut scanned, mut searched) = (FxHashSet::default(), FxHashSet::default());
        let (mut defined, mut asks_by_macro) = (Vec::new(), false);
        while let Some(file) = pending.pop() {
            self.read(&file, tracker);
            let beside = file.parent().unwrap_or(&file);
            if !scanned.insert((real(&file), real(beside))) {
                continue;
            }
            let text = fs::read(self.folder.join(&file)).unwrap_or_default();
            let text = String::from_utf8_lossy(&text);
            defined.extend(defined_names(&text).map(str::to_owned));
            asks_by_macro |= operands(&text).any(|(_, rest)| rest.starts_with(char::is_alphabetic));
            for (directive, name, is_quoted) in directives(&text) {
                let first = if directive == Directive::Binary { Path::new(".") } else { beside };
                let first = is_quoted.then_some(first);
                if !searched.insert((directive, name.to_owned(), first.map(Path::to_owned))) {
                    continue;
                }
                let candidates = first.into_iter().chain(search.folders(is_quoted));
                let hits = candidates.map(|it| it.join(name)).filter(|it| {
                    // gcc takes a precompiled header for the source's own, and does not report it.
                    let compiled = it.with_added_extension("gch");
                    if file == self.source && self.look_for(&compiled, tracker) {
                        self.read(&compiled, tracker);
                    }
                    self.look_for(it, tracker)
                });
                let most = if directive == Directive::IncludeNext { usize::MAX } else { 1 };
                for hit in Vec::from_iter(hits.take(most)) {
                    let Some(real) = real(&hit) else { continue };
                    if directive == Directive::Binary {
                        self.read(&hit, tracker);
                    } else if self.reported.is_none() || was_read.contains(&real) {
                        pending.push(hit);
                        explained.insert(real);
                    }
                }
            }
        }

        // These were named by a macro or a flag, so any file may have asked for them by any name.
        let files = reported.iter().map(PathBuf::as_path).chain([self.source]);
        let folders: FxHashSet<&Path> =
            files.filter_map(Path::parent).chain(search.folders(true)).collect();
        for header in
            reported.iter().filter(|it| real(it).is_some_and(|it| !explained.contains(&it)))
        {
            let path = self.outside(header, tracker.base()).map(|it| tracker.base().join(it));
            for name in search.folders(true).filter_map(|it| path.as_ref()?.strip_prefix(it).ok()) {
                folders.iter().for_each(|folder| _ = self.look_for(&folder.join(name), tracker));
            }
        }
        // What a macro names may be missing too.
        for name in defined.iter().filter(|_| asks_by_macro) {
            folders.iter().for_each(|folder| _ = self.look_for(&folder.join(name), tracker));
        }
    }

    fn read(&self, path: &Path, tracker: &mut Tracker) {
        self.outside(path, tracker.base()).into_iter().for_each(|path| tracker.read(&path));
    }

    fn look_for(&self, path: &Path, tracker: &mut Tracker) -> bool {
        match self.outside(path, tracker.base()) {
            Some(path) => tracker.look_for(&path),
            None => self.folder.join(path).is_file(),
        }
    }

    /// A path that outlasts the scratch folder: from `base` if it goes through the link to that,
    /// and otherwise absolute. `cpc`'s own files have none.
    fn outside(&self, path: &Path, base: &Path) -> Option<PathBuf> {
        let mut parts = path.components().filter(|part| *part != Component::CurDir).peekable();
        let mut start = match parts.next()? {
            Component::Normal(name) => fs::read_link(self.folder.join(name)).ok()?,
            // A compiler cache may name any file from the scratch folder.
            Component::ParentDir => {
                let mut above = self.folder.canonicalize().ok()?.parent()?.to_owned();
                while parts.next_if_eq(&Component::ParentDir).is_some() {
                    above.pop();
                }
                return Some(above.join(PathBuf::from_iter(parts)));
            }
            _ => return Some(path.to_owned()),
        };
        if start == base {
            start.clear();
        }
        start.extend(parts);
        Some(start)
    }
}

/// Each place where a C text includes a file or asks about one, with the text from the name on.
fn operands(text: &str) -> impl Iterator<Item = (Directive, &str)> {
    let includes = text.match_indices("include").filter_map(|(at, word)| {
        let before = text[..at].trim_end_matches([' ', '\t']);
        let rest = (before.ends_with('#') || before.ends_with("__has_"))
            .then_some(&text[at + word.len()..])?;
        Some(match rest.strip_prefix("_next") {
            Some(rest) => (Directive::IncludeNext, rest),
            None => (Directive::Include, rest),
        })
    });
    let binaries = text.split(".incbin").skip(1).map(|rest| (Directive::Binary, rest));
    let gap = [' ', '\t', '(', '\\', '\r', '\n'];
    includes.chain(binaries).map(move |(directive, rest)| (directive, rest.trim_start_matches(gap)))
}

/// The name between quotes or angles at the start of a text.
fn name_at(text: &str) -> Option<&str> {
    let (name, _) = text.strip_prefix(['"', '<'])?.split_once(['"', '>', '\n'])?;
    Some(name.trim_end_matches('\\'))
}

/// The names that a C text includes or asks about, and whether each is in quotes.
fn directives(text: &str) -> impl Iterator<Item = (Directive, &str, bool)> {
    operands(text)
        .filter_map(|(directive, rest)| Some((directive, name_at(rest)?, rest.starts_with('"'))))
}

/// The values of a C text's macros that could name a file, as in `#define CONFIG "local.h"`.
fn defined_names(text: &str) -> impl Iterator<Item = &str> {
    let definitions = text.lines().filter_map(|line| {
        line.trim_start().strip_prefix('#')?.trim_start().strip_prefix("define")
    });
    definitions
        .filter_map(|rest| name_at(rest.trim_start().split_once([' ', '\t'])?.1.trim_start()))
        .filter(|name| name.contains('.'))
}

/// A C file that includes every system header that the texts do, where the system has it.
pub(super) fn including_all<'a>(texts: impl Iterator<Item = &'a str>) -> String {
    let angled = texts.flat_map(directives).filter(|(_, _, is_quoted)| !is_quoted);
    let names = std::collections::BTreeSet::from_iter(angled.map(|(_, name, _)| name));
    let mut text =
        "#ifndef _GNU_SOURCE\n#define _GNU_SOURCE\n#endif\n#ifdef __has_include\n".to_owned();
    for name in names {
        text += &format!("#if __has_include(<{name}>)\n#include <{name}>\n#endif\n");
    }
    text + "#endif\n"
}
