//! Reading the rule in which a C compiler or a linker lists the files that it read.

use std::ffi::OsString;
use std::os::unix::ffi::OsStringExt;
use std::path::PathBuf;

/// The files after the colon of the first rule, which is in the syntax of `make`.
pub fn prerequisites(rule: &[u8]) -> Vec<PathBuf> {
    let mut words = vec![Vec::new()];
    let mut rest = rule.splitn(2, |&byte| byte == b':').nth(1).unwrap_or_default();
    loop {
        let (byte, length) = match rest {
            [] | [b'\n', ..] => break,
            [b'\\', b'\n', ..] => (None, 2),
            [b'\\', byte @ (b' ' | b'\t' | b'#'), ..] | [b'$', byte @ b'$', ..] => (Some(*byte), 2),
            [b' ' | b'\t', ..] => (None, 1),
            [byte, ..] => (Some(*byte), 1),
        };
        match byte.zip(words.last_mut()) {
            Some((byte, word)) => word.push(byte),
            None => words.push(Vec::new()),
        }
        rest = &rest[length..];
    }
    words
        .into_iter()
        .filter(|word| !word.is_empty())
        .map(|it| OsString::from_vec(it).into())
        .collect()
}

/// The files in a linker's rule. Each stands on a line of its own, and only some linkers escape
/// its spaces, so a line is first taken as it is.
pub fn linker_inputs(rule: &[u8]) -> Vec<PathBuf> {
    let lines = rule.split(|&byte| byte == b'\n').take_while(|line| !line.is_empty());
    let whole =
        lines.skip(1).map(|line| line.strip_suffix(b" \\").unwrap_or(line).trim_ascii_start());
    let whole = whole.map(|line| PathBuf::from(OsString::from_vec(line.to_owned())));
    whole.chain(prerequisites(rule)).filter(|path| path.is_file()).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn reads_continued_lines_and_escapes() {
        let rule = b"a.o: p/c/a.c cp.h \\\n p/my\\ file.h p/\\#1$$.h /usr/a:b.h\n\ncp.h:\n";
        let expected = ["p/c/a.c", "cp.h", "p/my file.h", "p/#1$.h", "/usr/a:b.h"];
        assert_eq!(super::prerequisites(rule), expected.map(std::path::PathBuf::from));
    }
}
