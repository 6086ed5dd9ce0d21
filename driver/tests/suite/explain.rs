//! `cpc explain`, and the examples on its pages.
//!
//! An example whose first line is `--| Error` or `--| Warning` must get its page's code and no
//! other. Every other example must check without a message.

use std::collections::BTreeSet;
use std::fs;

use cpc_front::explain::{PAGES, Page};

use crate::cases::assert_all;
use crate::manual::{Example, examples};
use crate::support::{Sandbox, repository};

fn is_faulty(example: &Example) -> bool {
    let text = example.files.last().map_or("", |file| &file.1);
    text.starts_with("--| Error") || text.starts_with("--| Warning")
}

/// What `cpc check` says about an example.
fn messages(example: &Example) -> String {
    let files: Vec<(&str, &str)> =
        example.files.iter().map(|(path, text)| (&**path, &**text)).collect();
    let path = files.last().unwrap().0;
    Sandbox::with(&files).cpc(&["check", "--quiet", path]).stderr
}

fn codes_in(text: &str) -> BTreeSet<&str> {
    let is_code = |word: &&str| {
        word.len() == 5
            && word.starts_with(['E', 'W'])
            && word[1..].bytes().all(|byte| byte.is_ascii_digit())
    };
    text.split(['[', ']', '"']).filter(is_code).collect()
}

fn is_from_the_checker(page: &Page) -> bool {
    ("E0100".."E0500").contains(&page.code) || page.code >= "E0700"
}

/// A page stays when its code is no longer given, for those who meet the code in an old log.
fn is_retired(page: &Page) -> bool {
    page.text.contains("This warning is no longer given.")
}

#[test]
fn each_example_gets_its_code_and_each_cure_none() {
    assert_all(PAGES, |page| {
        examples(page.code, page.text).iter().find_map(|example| {
            let said = messages(example);
            let is_right = if is_faulty(example) {
                codes_in(&said) == BTreeSet::from([page.code])
            } else {
                said.is_empty()
            };
            (!is_right).then(|| format!("{}:\n{said}", example.place))
        })
    });
}

#[test]
fn each_code_of_the_checker_is_rendered() {
    let mut rendered = String::new();
    for page in PAGES.iter().filter(|page| is_from_the_checker(page) && !is_retired(page)) {
        let examples = examples(page.code, page.text);
        let faulty = examples.iter().position(is_faulty).expect(page.code);
        assert!(faulty + 1 < examples.len(), "{} shows no cure", page.code);
        rendered
            .extend(messages(&examples[faulty]).lines().flat_map(|line| [line.trim_end(), "\n"]));
    }
    insta::assert_snapshot!(rendered);
}

#[test]
fn the_codes_in_the_source_are_those_with_a_page() {
    let folders = ["front/src", "driver/src"].map(|folder| repository().join(folder));
    let files = folders.iter().flat_map(|folder| cpc::files::walk(folder, usize::MAX));
    let source: String = files.filter_map(|file| fs::read_to_string(file.path()).ok()).collect();
    let given = PAGES.iter().filter(|page| !is_retired(page));
    assert_eq!(codes_in(&source), given.map(|page| page.code).collect());
    for page in PAGES {
        assert!(page.text.starts_with(&format!("# {}: ", page.code)), "{}", page.code);
    }
}

#[test]
fn a_page_is_printed_for_any_spelling_of_its_code() {
    let sandbox = Sandbox::with(&[]);
    let page = sandbox.cpc(&["explain", "E0207"]).succeeds().stdout;
    assert!(page.starts_with("E0207: a parameter whose type is unknown\n"), "{page}");
    assert!(
        page.ends_with("\n    next n = n + 1;\n\nWrite the type.\n\n    next (n : Int) = n + 1;\n"),
        "{page}"
    );
    sandbox.cpc(&["explain", "e0207"]).prints(&page);
    sandbox.cpc(&["explain", "207"]).prints(&page);
    assert!(sandbox.cpc(&["explain", "w101"]).succeeds().stdout.starts_with("W0101: "));
}

#[test]
fn an_unknown_code_is_a_wrong_call_and_none_lists_them_all() {
    let sandbox = Sandbox::with(&[]);
    sandbox.cpc(&["explain", "E9999"]).exits_with(2).says("`cpc explain` lists the codes");
    let list = sandbox.cpc(&["explain"]).succeeds().stdout;
    assert_eq!(list.lines().count(), PAGES.len());
    assert!(list.contains("E0301  a merge of things that overlap\n"), "{list}");
}
