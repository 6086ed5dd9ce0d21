//! The files that a link read, and the libraries that it looked for and did not find.
//!
//! Most linkers report the first kind. For the second, and for a linker that reports nothing, each
//! library is looked for here in every folder that the linker might try.

use std::collections::BTreeSet;
use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::io::Read;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use super::flags::{between_commas, starts_with_any, strip};
use super::response_file;
use crate::inputs::Tracker;

const EXTENSIONS: &[&str] =
    if cfg!(target_os = "macos") { &["tbd", "dylib", "so", "a"] } else { &["so", "a"] };

/// The compiler adds these to every link.
const IMPLIED: [&str; 5] = ["m", "pthread", "c", "gcc", "gcc_s"];

/// The value of each is a file that the linker writes, or no file.
const NOT_INPUTS: [&str; 11] = [
    "-Map",
    "--Map",
    "-map",
    "-o",
    "--out-implib",
    "--dependency-file",
    "--why-extract",
    "--reproduce",
    "--print-symbol-counts",
    "-soname",
    "-D",
];

/// One run of the linker, in the current folder.
pub struct Link<'a> {
    /// The names for `-l` that packages list.
    pub libraries: &'a [String],
    /// The files that it says it read, without those of `cpc`. If it has not said, every file that
    /// it might have read counts.
    pub reported: Option<Vec<PathBuf>>,
}

impl Link<'_> {
    /// `words` are the user's flags, and `usual` the folders that are searched without any.
    pub(super) fn track(&self, words: &[OsString], usual: &[OsString], tracker: &mut Tracker) {
        let words = for_the_linker(words);
        let words = response_file::expand(words.clone(), tracker).unwrap_or(words);
        let Named { mut folders, mut libraries, files } = Named::by(&words);
        folders.extend(usual.iter().map(PathBuf::from));
        libraries.extend(
            IMPLIED
                .into_iter()
                .chain(self.libraries.iter().map(String::as_str))
                .map(OsString::from),
        );

        let mut names = BTreeSet::new();
        for library in libraries {
            match strip(&library, ":") {
                Some(name) => _ = names.insert(name.to_owned()),
                None => {
                    names.extend(file_names(&OsString::from_iter([OsStr::new("lib"), &library])))
                }
            }
        }
        let mut read = self.reported.clone().unwrap_or_default();
        // A linker script may ask for further libraries.
        for path in read
            .iter()
            .filter(|it| EXTENSIONS.iter().any(|ext| it.extension() == Some(ext.as_ref())))
        {
            names.extend(path.file_stem().into_iter().flat_map(file_names));
        }
        let candidates = folders.iter().flat_map(|it| names.iter().map(move |name| it.join(name)));
        read.extend(candidates.filter(|it| tracker.look_for(it) && self.reported.is_none()));
        read.extend(files.into_iter().filter(|it| tracker.look_for(it)));

        for path in BTreeSet::from_iter(read) {
            // What is gone was a temporary file of the compiler's.
            if tracker.base().join(&path).exists() {
                tracker.read(&path);
                let members = thin_members(&tracker.base().join(&path)).unwrap_or_default();
                members.iter().for_each(|it| _ = tracker.try_read(&path.with_file_name(it)));
            }
        }
    }
}

fn file_names(stem: &OsStr) -> impl Iterator<Item = OsString> {
    EXTENSIONS.iter().map(move |it| OsString::from_iter([stem, ".".as_ref(), it.as_ref()]))
}

/// The words with those that the compiler only passes on unwrapped.
fn for_the_linker(words: &[OsString]) -> Vec<OsString> {
    let unwrap = |word: &OsString| strip(word, "-Wl,").map_or(vec![word.clone()], between_commas);
    words.iter().filter(|word| *word != "-Xlinker").flat_map(unwrap).collect()
}

#[derive(Debug, Default, PartialEq)]
struct Named {
    folders: Vec<PathBuf>,
    libraries: Vec<OsString>,
    /// Whatever could be the name of a file: an object, a script, or a list of symbols.
    files: Vec<PathBuf>,
}

impl Named {
    fn by(words: &[OsString]) -> Named {
        let mut named = Named::default();
        let mut words = words.iter().map(OsString::as_os_str);
        while let Some(word) = words.next() {
            let mut value_of = |flags: &[&str]| {
                let rest = flags.iter().find_map(|flag| strip(word, flag))?;
                if rest.is_empty() { words.next() } else { strip(rest, "=").or(Some(rest)) }
            };
            if let Some(folder) = value_of(&["-L", "--library-path"]) {
                named.folders.push(folder.into());
            } else if let Some(library) = value_of(&["-l", "--library"]) {
                named.libraries.push(library.into());
            } else if let Some(script) = value_of(&["-T"]) {
                named.files.push(script.into());
            } else if value_of(&NOT_INPUTS).is_some() {
            } else if starts_with_any(word, &["-"]) {
                let value = word.as_bytes().splitn(2, |&byte| byte == b'=').nth(1);
                named.files.extend(value.map(|value| OsStr::from_bytes(value).into()));
            } else {
                named.files.push(word.into());
            }
        }
        named
    }
}

/// A thin archive holds only the paths of its objects, from its own folder, in its member `//`.
fn thin_members(path: &Path) -> Option<Vec<PathBuf>> {
    let mut file = File::open(path).ok()?;
    let (mut magic, mut header) = ([0; 8], [0; 60]);
    file.read_exact(&mut magic).ok().filter(|()| magic == *b"!<thin>\n")?;
    loop {
        file.read_exact(&mut header).ok()?;
        let size: u64 = str::from_utf8(&header[48..58]).ok()?.trim().parse().ok()?;
        let mut body = Vec::new();
        (&mut file).take(size.next_multiple_of(2)).read_to_end(&mut body).ok()?;
        if header.starts_with(b"// ") {
            let names = body.split(|&byte| byte == b'\n').filter_map(|it| it.strip_suffix(b"/"));
            return Some(names.map(|name| OsStr::from_bytes(name).into()).collect());
        }
    }
}
