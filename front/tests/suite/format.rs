//! The formatter's style, and that it changes nothing else about any file of the project.

use cpc_front::format::format;
use cpc_front::syntax::{MAX_NESTING, parse};
use proptest::prelude::*;

use crate::syntax::{on_a_large_stack, project_files};

/// The tree without its positions.
fn shape(text: &str) -> String {
    let tree = format!("{:?}", parse(text).module);
    tree.split("Span { start").map(|part| part.split_once('}').map_or(part, |it| it.1)).collect()
}

fn comments(text: &str) -> Vec<String> {
    let all = parse(text).comments.into_iter();
    all.map(|comment| text[comment.span.range()].trim_end().replace('\r', "")).collect()
}

#[track_caller]
fn assert_faithful(text: &str) -> String {
    let formatted = format(text).unwrap_or_else(|errors| panic!("{text}\n{errors:?}"));
    assert_eq!(shape(&formatted), shape(text), "{formatted}");
    assert_eq!(comments(&formatted), comments(text));
    assert_eq!(format(&formatted).as_ref(), Ok(&formatted));
    formatted
}

#[test]
fn every_file_of_the_project_keeps_its_tree_comments_and_expectation() {
    for (path, text) in project_files().iter().filter(|(_, text)| parse(text).errors.is_empty()) {
        let formatted = assert_faithful(text);
        if text.starts_with("--") {
            assert_eq!(formatted.lines().next(), text.lines().next(), "{}", path.display());
        }
    }
}

const SAMPLE: &str = include_str!("samples/unformatted.txt");

#[test]
fn the_style() {
    insta::assert_snapshot!(assert_faithful(SAMPLE));
}

#[test]
fn small_texts() {
    for (text, formatted) in [
        ("", ""),
        (" \n", ""),
        ("-- only", "-- only\n"),
        ("#!/usr/bin/env cpc\n\n\n1;", "#!/usr/bin/env cpc\n\n1\n"),
        ("- - 1", "- -1\n"),
        ("# !r", "# !r\n"),
        ("a=1;\r\n`x\r\n  y `", "a = 1;\r\n`x\r\n  y `\r\n"),
        ("a=1; -- one\rb=2;", "a = 1; -- one\nb = 2;\n"),
        ("f `\\g( 1 {- in -} )  `", "f `\\g( 1 {- in -} )  `\n"),
        ("0X1f+1E3,,\"\\65\\  \\\"", "0X1f + 1E3 ,, \"\\65\\  \\\"\n"),
        ("a = 1 -- c\n;\na", "a = 1; -- c\na\n"),
    ] {
        assert_eq!(assert_faithful(text), formatted);
    }
}

#[test]
fn a_text_that_does_not_parse_gives_its_errors() {
    assert_eq!(format("a = ;").unwrap_err(), parse("a = ;").errors);
}

#[test]
fn long_and_deep_programs_are_formatted() {
    on_a_large_stack(|| {
        let numbers = format(&format!("[{}]", "1;".repeat(20_000))).unwrap();
        assert_eq!(numbers.matches('1').count(), 20_000);
        assert!(numbers.lines().all(|line| line.len() <= 100));
        let depth = MAX_NESTING - 1;
        let nested = format(&format!("{}1{}", "f (".repeat(depth), ")".repeat(depth))).unwrap();
        assert_eq!(nested.matches('f').count(), depth);
    });
}

const INSERTIONS: &[&str] = &[
    " -- c\n",
    "\n-- c\n",
    "\n\n-- c\n\n",
    " {- c -} ",
    "\n{- c\n d -}",
    "\n",
    "\n\n",
    " - ",
    " # ",
    " ! ",
    " \\ l ",
    " .e1 ",
    " , ",
    " >> x ",
    " @T ",
    " : T ",
    " & {} ",
    " () ",
    " aVeryLongNameThatPushesTheRestOfItsLineAlong ",
];

proptest! {
    #![proptest_config(ProptestConfig { failure_persistence: None, ..ProptestConfig::with_cases(150) })]

    #[test]
    fn comments_line_ends_and_more_code_may_stand_anywhere(
        insertions in prop::collection::vec(
            (any::<prop::sample::Index>(), prop::sample::select(INSERTIONS)),
            1..25,
        )
    ) {
        let mut text = SAMPLE.to_owned();
        for (place, inserted) in insertions {
            let at = text.floor_char_boundary(place.index(text.len()));
            let at = text[at..].find(|c: char| !c.is_alphanumeric()).map_or(text.len(), |n| at + n);
            let changed = format!("{}{inserted}{}", &text[..at], &text[at..]);
            if parse(&changed).errors.is_empty() {
                text = changed;
            }
        }
        assert_faithful(&text);
    }
}
