//! Mistakes in `cp.toml`, and the ways in which people save it.

use cpc::package::{Lock, Manifest};
use proptest::prelude::*;

use crate::support::Sandbox;

const HEAD: &str = "[package]\nname = \"app\"\nversion = \"0.1.0\"\n";

fn check(manifest: impl AsRef<[u8]>) -> crate::support::Outcome {
    let sandbox = Sandbox::with(&[("src/main.cp", "1")]);
    sandbox.write("cp.toml", manifest);
    sandbox.cpc(&["check"])
}

#[test]
fn all_mistakes_are_shown_at_their_lines() {
    let manifest = r#"[package]
nmae = "app"
version = "1.0"
include = ["../secrets"]

[dependencies]
a = "1.2"
b = { path = "../b", git = "https://example.org/b.git" }
c = { path = "../c", tag = "v1" }
d = { git = "https://example.org/d.git", rev = "main" }
e = { archive = "https://example.org/e.tar.gz" }
f = {}
std = { path = "../std" }
trait = { path = "../trait" }

[c]
sources = ["/usr/src/x.c", "c/x.h", 3]
libraries = "z"

[profile]
"#;
    insta::assert_snapshot!(check(manifest).exits_with(1).stderr);
}

#[test]
fn what_is_missing_is_named() {
    check("").exits_with(1).says("cp.toml:1:1").says("`package` is missing");
    check("\n[package]\nname = \"app\"").exits_with(1).says("cp.toml:2:1").says("`version`");
    check(HEAD.replace("app", "../app"))
        .exits_with(1)
        .says("cp.toml:2:8")
        .says("cannot be the name");
    let missing_source = format!("{HEAD}[c]\nsources = [\"c/*.c\"]");
    check(missing_source).exits_with(1).says("cp.toml:5:12").says("`c/*.c` does not exist");
    let flag = format!("{HEAD}[c]\nlibraries = [\"-lz\"]");
    check(flag).exits_with(1).says("cp.toml:5:14").says("not the name of a library");
}

#[test]
fn a_syntax_error_names_its_likely_cause() {
    for (line, cause) in [
        ("description = “shapes”", "curly quotes"),
        ("description\u{A0}= \"shapes\"", "U+00A0"),
        ("-- a comment", "starts with `#`"),
        ("include = [\"data\\maps\"]", "separate folders with `/`"),
        ("name = \"again\"", "duplicate key"),
    ] {
        check(format!("{HEAD}{line}\n")).exits_with(1).says("cp.toml:4:").says(cause);
    }
}

#[test]
fn marks_utf16_and_any_line_ends_are_read() {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| -> Vec<u8> {
        format!("\u{FEFF}{text}").encode_utf16().flat_map(bytes).collect()
    };
    let forms = |text: String| {
        let windows = text.replace('\n', "\r\n");
        [
            format!("\u{FEFF}{windows}").into_bytes(),
            text.replace('\n', "\r").into_bytes(),
            utf16(&windows, u16::to_le_bytes),
            utf16(&text, u16::to_be_bytes),
        ]
    };
    for manifest in forms(format!("# Größen\n{HEAD}")) {
        check(manifest).succeeds();
    }
    for manifest in forms(format!("# Größen\n{HEAD}colour = 1\n")) {
        check(manifest).exits_with(1).says("cp.toml:5:1").says("unknown key `colour`");
    }
    check([HEAD.as_bytes(), b"# Gr\xF6\xDFen\n"].concat())
        .exits_with(1)
        .says("cp.toml:4:")
        .says("UTF-8");
}

proptest! {
    #[test]
    fn a_damaged_manifest_or_lock_is_read_or_refused_with_a_reason(
        at: prop::sample::Index,
        length in 0..12usize,
        insertion in "[\\[\\]{}=\".,\na-z0-9é]{0,4}",
    ) {
        let damage = |text: &str| {
            let start = text.floor_char_boundary(at.index(text.len()));
            format!("{}{insertion}{}", &text[..start], &text[text.ceil_char_boundary(start + length)..])
        };
        let manifest = Manifest::parse(&damage(include_str!("../../released/0.1/cp.toml")));
        prop_assert_ne!(manifest.err(), Some(Vec::new()));
        let lock = Lock::parse(&damage(include_str!("../../released/0.1/cp.lock")));
        prop_assert_ne!(lock.err(), Some(Vec::new()));
    }
}
