//! The variables that choose the C compiler and its flags.
//!
//! Units are compiled in a scratch folder, while the user's relative paths start at the current
//! one. So each path that a compilation would use is made absolute here.

use std::env;
use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::flags::{self, Names};
use super::response_file;
use crate::error::{Error, Result};
use crate::inputs::Tracker;

/// Lists of paths that the compiler reads itself, to compile or only to link.
const COMPILER_PATHS: [&str; 5] =
    ["CPATH", "C_INCLUDE_PATH", "COMPILER_PATH", "GCC_EXEC_PREFIX", "SDKROOT"];
const LINKER_PATHS: [&str; 1] = ["LIBRARY_PATH"];

/// Its other variables that change what it writes.
const COMPILER_VALUES: [&str; 2] = ["SOURCE_DATE_EPOCH", "MACOSX_DEPLOYMENT_TARGET"];
const LINKER_VALUES: [&str; 1] = ["LD_RUN_PATH"];

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Settings {
    /// The words of `CC`: any wrapper, the compiler, and flags.
    pub compiler: Vec<OsString>,
    /// `CPPFLAGS`, then `CFLAGS`.
    pub cflags: Vec<OsString>,
    pub ldflags: Vec<OsString>,
    pub compiler_variables: Vec<(String, OsString)>,
    pub linker_variables: Vec<(String, OsString)>,
    pub path: Option<OsString>,
}

impl Settings {
    /// `tracker` learns of the files that decided them. Its base is the current folder.
    pub fn read(tracker: &mut Tracker) -> Result<Settings> {
        let cc = env::var_os("CC").unwrap_or_default();
        // The path of a compiler may have spaces in it without quotes.
        let is_one_path = cc.as_bytes().contains(&b'/') && Path::new(&cc).is_file();
        let mut compiler = if is_one_path { vec![cc] } else { words("CC", tracker)? };
        if compiler.is_empty() {
            compiler.push("cc".into());
        }
        let path = path_list("PATH", tracker.base());
        for (index, word) in compiler.iter_mut().enumerate() {
            let is_path = word.as_bytes().contains(&b'/')
                || index > 0 && !programs_named(word, path.as_deref()).any(|it| it.is_file());
            if is_path && !word.as_bytes().starts_with(b"-") && tracker.look_for(word.as_ref()) {
                *word = anchored(word, tracker.base());
            }
        }
        let variables = |paths: &[&str], values: &[&str], base: &Path| {
            let paths = paths.iter().map(|&name| (name, path_list(name, base)));
            let all = paths.chain(values.iter().map(|&name| (name, env::var_os(name))));
            all.filter_map(|(name, value)| Some((name.to_owned(), value?))).collect()
        };
        Ok(Settings {
            compiler,
            cflags: [words("CPPFLAGS", tracker)?, words("CFLAGS", tracker)?].concat(),
            ldflags: words("LDFLAGS", tracker)?,
            compiler_variables: variables(&COMPILER_PATHS, &COMPILER_VALUES, tracker.base()),
            linker_variables: variables(&LINKER_PATHS, &LINKER_VALUES, tracker.base()),
            path,
        })
    }

    /// The folders in one of the compiler's or the linker's lists.
    pub fn folders_in(&self, name: &str) -> impl Iterator<Item = PathBuf> {
        let variables = self.compiler_variables.iter().chain(&self.linker_variables);
        variables.filter(move |it| it.0 == name).flat_map(|it| env::split_paths(&it.1))
    }
}

/// The paths that a word of a command could name, in the order that a shell would try.
pub(super) fn programs_named(
    word: &OsStr,
    path: Option<&OsStr>,
) -> impl Iterator<Item = PathBuf> + use<> {
    let candidates = match word.as_bytes().contains(&b'/') {
        true => vec![word.into()],
        false => path.into_iter().flat_map(env::split_paths).map(|it| it.join(word)).collect(),
    };
    candidates.into_iter()
}

/// The words of a variable, as a shell would cut it, with each `@FILE` replaced by its words.
fn words(variable: &str, tracker: &mut Tracker) -> Result<Vec<OsString>> {
    let text = env::var_os(variable).unwrap_or_default();
    let words = shlex::bytes::split(text.as_bytes()).ok_or_else(|| {
        let cause = format!("{variable} has an unfinished quotation, or ends in `\\`");
        Error::usage(cause, "quote it as in a shell")
    })?;
    let words = words.into_iter().filter(|word| !word.is_empty()).map(OsString::from_vec);
    let words = response_file::expand(words.collect(), tracker)
        .map_err(|cause| Error::usage(format!("{variable} {cause}"), "mend that file"))?;
    let words = flags::without_dependency_flags(words);
    Ok(flags::map_paths(&words, |path, names| match names {
        // A name that is not in the current folder is looked for among the headers.
        Names::Header | Names::SearchedFile if !tracker.look_for(path.as_ref()) => path.to_owned(),
        _ => anchored(path, tracker.base()),
    }))
}

fn path_list(variable: &str, base: &Path) -> Option<OsString> {
    let list = env::var_os(variable).filter(|list| !list.is_empty())?;
    // An empty entry means the current folder.
    let paths = env::split_paths(&list).map(|path| anchored(path.as_os_str(), base));
    Some(env::join_paths(paths).unwrap_or(list))
}

/// A last `/` stays, since it tells a folder from a prefix.
fn anchored(path: &OsStr, base: &Path) -> OsString {
    let path = base.join(path);
    std::path::absolute(&path).unwrap_or(path).into()
}
