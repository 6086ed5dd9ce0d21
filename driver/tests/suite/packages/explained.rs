//! The examples on the `cpc explain` pages of package errors. Each `toml` block is the file that
//! its first line names, and the last one is the cure.

use std::fs;

use super::manifest;
use crate::support::{Sandbox, repository};

fn fails_and_is_cured(code: &str, command: &[&str], sandbox: &Sandbox) -> String {
    sandbox.app("", "1");
    sandbox.library("geometry", "", "");
    sandbox.write("app/vendor/units-0.3.0.zip", "PK\x03\x04");
    sandbox.write("old/cp.toml", manifest("units", "0.3.0", ""));
    sandbox.write("old/src/units.cp", "");
    for package in ["old", "geometry"] {
        sandbox.cpc(&["package", package, "-o", "app/vendor/"]).succeeds();
    }

    let page = fs::read_to_string(repository().join(format!("front/explain/{code}.md"))).unwrap();
    let blocks = page.split("```toml\n# ").skip(1).map(|rest| rest.split("```").next().unwrap());
    let files: Vec<_> = blocks.map(|block| block.split_once('\n').unwrap()).collect();
    let ((cured_path, cured_text), failing) = files.split_last().unwrap();
    failing.iter().for_each(|(path, text)| sandbox.write(path, text));
    let command = [command, &["app"]].concat();
    let said = sandbox.cpc(&command).exits_with(1).says(&format!("error[{code}]")).stderr;
    sandbox.write(cured_path, cured_text);
    sandbox.cpc(&command).succeeds();
    // An archive's hash changes with the compressor's version.
    let masked = said.lines().map(|line| match line.split_once("its SHA-256 is ") {
        Some((start, _)) => format!("{start}its SHA-256 is HASH\n"),
        None => format!("{}\n", line.trim_end()),
    });
    masked
        .collect::<String>()
        .replace(&*sandbox.root().canonicalize().unwrap().to_string_lossy(), "")
}

#[test]
fn each_page_shows_its_error_and_a_cure() {
    let usual = ["E0601", "E0602", "E0603", "E0604", "E0605", "E0606", "E0608"]
        .map(|it| (it, &["check"][..]));
    let others = [
        ("E0609", &["package"][..]),
        ("E0610", &["check", "--locked"]),
        ("E0611", &["check", "--offline"]),
    ];
    let pages = usual.into_iter().chain(others);
    let said = pages.map(|(code, command)| fails_and_is_cured(code, command, &Sandbox::with(&[])));
    insta::assert_snapshot!(said.collect::<String>());
}

#[test]
#[ignore = "needs git"]
fn the_page_on_git_shows_its_error_and_a_cure() {
    let sandbox = Sandbox::with(&[]);
    super::git::commit(&sandbox, "colours", "", "red");
    super::git::git(&sandbox, "colours", &["tag", "v1.2.0"]);
    insta::assert_snapshot!(fails_and_is_cured("E0607", &["check"], &sandbox));
}
