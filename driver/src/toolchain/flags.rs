//! What `cpc` must know about the flags of gcc and clang: which name files, and which would change
//! what a CP program means.

use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStrExt;

/// What the value of a flag names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Names {
    /// The four kinds of folders of headers, in the order in which they are searched.
    QuotedHeaders,
    Headers,
    SystemHeaders,
    LastHeaders,
    /// A header to include first, in the current folder or among the headers.
    Header,
    /// A file in the current folder or among the compiler's own.
    SearchedFile,
    /// Any other file or folder.
    Path,
}

/// The value follows at once or is the next word. A flag comes before any other that starts it.
const PATH_FLAGS: &[(&str, Names)] = &[
    ("-iquote", Names::QuotedHeaders),
    ("-I", Names::Headers),
    ("--include-directory-after", Names::LastHeaders),
    ("--include-directory", Names::Headers),
    ("-isystem-after", Names::LastHeaders),
    ("-isystem", Names::SystemHeaders),
    ("-idirafter", Names::LastHeaders),
    ("-include-pch", Names::Path),
    ("-include", Names::Header),
    ("--include-prefix", Names::Path),
    ("--include", Names::Header),
    ("-imacros", Names::Header),
    ("--imacros", Names::Header),
    ("-iprefix", Names::Path),
    ("-isysroot", Names::Path),
    ("--sysroot", Names::Path),
    ("-iframework", Names::Path),
    ("-F", Names::Path),
    ("-B", Names::Path),
    ("--gcc-toolchain=", Names::Path),
    ("-resource-dir", Names::Path),
    ("-ivfsoverlay", Names::Path),
    ("-specs", Names::SearchedFile),
    ("--specs", Names::SearchedFile),
    ("--config", Names::SearchedFile),
    ("-fplugin=", Names::SearchedFile),
    ("-fpass-plugin=", Names::SearchedFile),
    ("-fprofile-use=", Names::Path),
    ("-fprofile-instr-use=", Names::Path),
    ("-fprofile-sample-use=", Names::Path),
    ("-fprofile-list=", Names::Path),
    ("-fauto-profile=", Names::Path),
    ("-fsanitize-ignorelist=", Names::Path),
    ("-fsanitize-blacklist=", Names::Path),
    ("-fsanitize-coverage-allowlist=", Names::Path),
    ("-fsanitize-coverage-ignorelist=", Names::Path),
];

/// Each passes the next word on to a part of the compiler.
const FORWARDERS: [&str; 3] = ["-Xpreprocessor", "-Xclang", "-Xassembler"];

/// The starts of flags that change arithmetic on doubles or integers, the layout of data, or the
/// bytes of strings.
const MEANING_FLAGS: &[&str] = &[
    "-ffast-math",
    "--fast-math",
    "-funsafe-math-optimizations",
    "-ffinite-math-only",
    "-fassociative-math",
    "-freciprocal-math",
    "-fapprox-func",
    "-fno-signed-zeros",
    "-fno-honor-",
    "-ffp-contract=",
    "-ffp-model=",
    "-ffp-eval-method=",
    "-fdenormal-fp-math",
    "-fsingle-precision-constant",
    "-mfpmath=387",
    "-mfpmath=both",
    "-mfpmath=sse+",
    "-mfpmath=sse,",
    "-mno-ieee-fp",
    "-mdaz-ftz",
    "-mpc32",
    "-mpc64",
    "-mlow-precision-",
    "-ftrapv",
    "-fpack-struct",
    "-fshort-enums",
    "-fshort-wchar",
    "-funsigned-char",
    "-funsigned-bitfields",
    "-fexec-charset=",
    "-finput-charset=",
];

pub(super) fn strip<'a>(word: &'a OsStr, start: &str) -> Option<&'a OsStr> {
    word.as_bytes().strip_prefix(start.as_bytes()).map(OsStr::from_bytes)
}

pub(super) fn starts_with_any(word: &OsStr, starts: &[&str]) -> bool {
    starts.iter().any(|start| strip(word, start).is_some())
}

pub(super) fn between_commas(list: &OsStr) -> Vec<OsString> {
    list.as_bytes().split(|&byte| byte == b',').map(|it| OsStr::from_bytes(it).into()).collect()
}

/// The words, with `change` applied to each path that a compilation would use.
pub(super) fn map_paths(
    words: &[OsString],
    mut change: impl FnMut(&OsStr, Names) -> OsString,
) -> Vec<OsString> {
    let mut awaited = None;
    let mut map = |word: &OsStr| {
        let (start, value, names) = match awaited.take() {
            Some(names) => (OsStr::new(""), word, names),
            None => match path_flag(word) {
                Some((_, value, names)) if value.is_empty() => {
                    awaited = Some(names);
                    return word.to_owned();
                }
                Some(flag) => flag,
                None => return word.to_owned(),
            },
        };
        // `-I-` is a flag of its own, and the others start at the system root.
        if value == "-" || starts_with_any(value, &["=", "$SYSROOT"]) {
            return word.to_owned();
        }
        OsString::from_iter([start, &change(value, names)])
    };
    let mut is_for_linker = false;
    let mapped = words.iter().map(|word| {
        let is_kept = std::mem::replace(&mut is_for_linker, word == "-Xlinker");
        if is_kept || FORWARDERS.iter().any(|it| word == it) {
            word.clone()
        } else if starts_with_any(word, &["-Wp,", "-Wa,"]) {
            Vec::from_iter(between_commas(word).iter().map(|it| map(it))).join(OsStr::new(","))
        } else {
            map(word)
        }
    });
    mapped.collect()
}

/// The flag at the start of a word, the rest of the word, and what that names.
fn path_flag(word: &OsStr) -> Option<(&OsStr, &OsStr, Names)> {
    let (value, names) = PATH_FLAGS.iter().find_map(|&(flag, names)| {
        let rest = strip(word, flag)?;
        let takes_equals = flag.starts_with("--") || ["-specs", "-resource-dir"].contains(&flag);
        match takes_equals && !flag.ends_with('=') && !rest.is_empty() {
            true => Some((strip(rest, "=")?, names)),
            false => Some((rest, names)),
        }
    })?;
    let is_linker_flag = starts_with_any(word, &["-Bstatic", "-Bdynamic", "-Bsymbolic"]);
    let start = OsStr::from_bytes(&word.as_bytes()[..word.len() - value.len()]);
    (!is_linker_flag).then_some((start, value, names))
}

/// The paths that a compilation would use.
pub(super) fn paths(words: &[OsString]) -> Vec<(Names, OsString)> {
    let mut found = Vec::new();
    map_paths(words, |path, names| {
        found.push((names, path.to_owned()));
        OsString::new()
    });
    found
}

/// Without the flags for a makefile's dependencies, which would take the place of `cpc`'s own.
pub(super) fn without_dependency_flags(words: Vec<OsString>) -> Vec<OsString> {
    let mut is_value = false;
    let is_kept = |word: &OsString| {
        let takes_value = ["-MF", "-MT", "-MQ"].iter().any(|it| word == it);
        !std::mem::replace(&mut is_value, takes_value)
            && !["-MD", "-MMD", "-MP"].iter().any(|it| word == it)
            && !starts_with_any(word, &["-MF", "-MT", "-MQ", "-Wp,-MD,", "-Wp,-MMD,"])
    };
    words.into_iter().filter(is_kept).collect()
}

/// Without the flags that would change what a CP program means.
pub(super) fn keeping_meaning(words: &[OsString]) -> Vec<OsString> {
    let mut kept: Vec<OsString> = Vec::new();
    for word in words {
        if word == "-Ofast" {
            kept.push("-O3".into());
        } else if starts_with_any(word, MEANING_FLAGS) {
            kept.pop_if(|last| FORWARDERS.iter().any(|it| last == it));
        } else {
            kept.push(word.clone());
        }
    }
    kept
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn paths_are_found_in_each_spelling() {
        let expected = "-I<a> -I <b> -I- -I=c -DI=d --sysroot=<e> --sysroot <f> -specs=<g> \
            -Wp,-DX,-I,<h>,-I<i> -Xclang -include -Xclang <j> -Xlinker -Bk -B<l> --include-barrier";
        let words = expected.replace(['<', '>'], "");
        let words = Vec::from_iter(words.split(' ').map(OsString::from));
        let marked = map_paths(&words, |path, _| format!("<{}>", path.display()).into());
        assert_eq!(marked.join(OsStr::new(" ")), expected);
    }
}
