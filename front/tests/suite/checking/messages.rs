//! What the checker says about faulty programs. Each paragraph of a file in `faults` is a program
//! with one fault, which must get exactly one message, and every fix offered must leave none.

use super::{Library, check, codes};
use crate::syntax_errors::render;

const MODULES: &[(&str, &str)] = &[
    (
        "lib.lists",
        "type Pair A = { first : A; second : A }; reverse (xs : [Int]) = xs; private secret = 1;",
    ),
    ("metric", "unit = 1; type Length = Int & Bool;"),
    ("imperial", "unit = 2; type Length = Double & Bool;"),
    ("other.metric", "metres = 1;"),
    ("colours", "type Colour = | Red | Yellow | Blue;"),
    ("Units", "dozen = 12;"),
    ("prelude", "lazy A (value : A) = value;"),
];

fn messages(programs: &str) -> String {
    let library = Library::of(MODULES);
    let judge = |text: &str| {
        let checked = library.check(text);
        let rendered = render(text, &checked.diagnostics);
        let [diagnostic] = &checked.diagnostics[..] else {
            return Err(format!("not one message:\n{rendered}"));
        };
        assert_eq!(checked.core.is_none(), diagnostic.is_error(), "{rendered}");
        for fix in &diagnostic.fixes {
            let mended = fix.apply(text);
            let left = library.check(&mended).diagnostics;
            if !left.is_empty() {
                return Err(format!("`{}` gives\n{}", fix.title, render(&mended, &left)));
            }
        }
        Ok(rendered)
    };
    let verdicts: Vec<Result<String, String>> = programs.split("\n\n").map(judge).collect();
    let faults: Vec<&str> =
        verdicts.iter().filter_map(|it| it.as_ref().err()).map(|it| &**it).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    verdicts.into_iter().flatten().collect::<Vec<_>>().join("\n")
}

#[test]
fn names() {
    insta::assert_snapshot!(messages(include_str!("faults/names.txt")));
}

#[test]
fn folding() {
    insta::assert_snapshot!(messages(include_str!("faults/folding.txt")));
}

#[test]
fn expressions() {
    insta::assert_snapshot!(messages(include_str!("faults/expressions.txt")));
}

#[test]
fn merges() {
    insta::assert_snapshot!(messages(include_str!("faults/merges.txt")));
}

#[test]
fn patterns() {
    insta::assert_snapshot!(messages(include_str!("faults/patterns.txt")));
}

#[test]
fn traits() {
    insta::assert_snapshot!(messages(include_str!("faults/traits.txt")));
}

#[test]
fn everyday_forms() {
    insta::assert_snapshot!(messages(include_str!("faults/everyday.txt")));
}

#[test]
fn separate_faults_are_all_reported_in_order() {
    let text =
        "a = 1 + true;\nb = a.x + missing;\ntype T = Nope;\nc (t : T) = t.x , (1 , 2);\nb a (c 1)";
    assert_eq!(codes(&check(text)), ["E0205", "E0101", "E0102", "E0301"]);
}

#[test]
fn a_syntax_error_causes_no_type_error() {
    let checked = check("a = (1 + );\nb (x : ) = x.y;\nc = { p = 1 }.;\na.z + b 1 + c");
    assert!(
        codes(&checked).iter().all(|code| code.starts_with("E00")),
        "{:?}",
        checked.diagnostics
    );
    assert!(checked.core.is_none());
}

#[test]
fn a_missing_or_broken_module_causes_no_error_in_its_importers() {
    let library = Library::of(&[("broken", "open nowhere; x = 1 + true; type T = Nope;")]);
    for text in
        ["open broken; f (t : T) = t.a; x.b + anything", "import gone (y); gone.z (y : gone.T)"]
    {
        let checked = library.check(text);
        assert_eq!(checked.diagnostics, [], "{text}");
        assert!(checked.core.is_none(), "{text}");
    }
}
