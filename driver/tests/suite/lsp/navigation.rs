//! Hover, definitions, references, renaming and the outline.

use serde_json::{Value, json};

use super::client::Client;
use super::{MAIN, MANIFEST, PACKAGE, SIGNATURE};

const TEST: (&str, &str) = ("tests/t.cp", "--> 4\nimport sig (double);\ndouble (sig.double 1)\n");

#[test]
fn hover_shows_types_by_their_aliases_with_doc_comments() {
    let mut client = Client::editing(PACKAGE);
    let places = [
        "|double",
        "tree.ev|al",
        "language.|tree",
        "Exp|Sig<Print>",
        "open s|ig",
        "toString |result",
        "in |é",
        "|printer",
        "= tr|ait impl",
        "evaluator |,",
        "sample |E",
    ];
    let hovers = places.map(|place| {
        let hover = client.ask("hover", MAIN.0, place);
        format!("{place}\n{}\n", hover["contents"]["value"].as_str().unwrap_or("nothing"))
    });
    insta::assert_snapshot!(hovers.join("\n"));
}

#[test]
fn definitions_are_found_across_modules() {
    let mut client = Client::editing(PACKAGE);
    let mut goes = |method, place, expected: &[&str]| {
        let found = client.ask(method, MAIN.0, place);
        assert_eq!(client.places(&found), expected, "{place}");
    };
    goes("definition", "dou|ble", &["src/sig.cp: ‹double› (n: Int) = n + n;"]);
    goes("definition", "(|Eval", &["src/sig.cp: type ‹Eval› = {"]);
    goes("definition", "open |sig", &["src/sig.cp: ‹›-- The language."]);
    goes("definition", "toString |n", &["src/main.cp: (Lit ‹n›).print = toString n;"]);
    goes(
        "definition",
        "tree.|eval",
        &[
            "src/sig.cp: (Lit n).‹eval› = n * hidden;",
            "src/sig.cp: (Add l r).‹eval› = l.eval + r.eval;",
        ],
    );
    goes(
        "definition",
        "(|Lit 1",
        &["src/sig.cp: (‹Lit› n).eval = n * hidden;", "src/main.cp: (‹Lit› n).print = toString n;"],
    );
    goes("declaration", "tree.|eval", &["src/sig.cp: ‹eval›: Int;"]);
}

#[test]
fn a_definition_in_std_is_a_file_that_can_be_opened() {
    let mut client = Client::editing(&[("a.cp", "not true")]);
    let found = client.ask("definition", "a.cp", "|not");
    assert!(
        matches!(&client.places(&found)[..], [it] if it.contains("prelude.cp: ") && it.contains("‹not›"))
    );
}

#[test]
fn references_reach_files_that_nothing_open_imports() {
    let mut client = Client::editing(&[SIGNATURE, MAIN, TEST, MANIFEST]);
    let mut count = |declarations: bool| {
        let context = json!({ "context": { "includeDeclaration": declarations } });
        let found = client.ask_with("references", SIGNATURE.0, "|double", context).unwrap();
        client.places(&found)
    };
    assert_eq!(count(true).len(), 5);
    assert_eq!(
        count(false)[1..],
        [
            "tests/t.cp: import sig (‹double›);",
            "tests/t.cp: ‹double› (sig.double 1)",
            "tests/t.cp: double (sig.‹double› 1)"
        ]
    );
    assert_eq!(
        client.ask("documentHighlight", SIGNATURE.0, "(|n: Int").as_array().unwrap().len(),
        3
    );
}

fn rename(client: &mut Client, path: &str, place: &str, name: &str) -> Result<Value, String> {
    client
        .ask_with("rename", path, place, json!({ "newName": name }))
        .map_err(|error| error.message)
}

#[test]
fn renaming_edits_every_mention() {
    let mut client = Client::editing(&[MAIN, SIGNATURE, TEST, MANIFEST]);
    for (place, old, new) in [
        ("|double", "double", "größer"),
        ("in |é", "é", "face"),
        ("|ExpSig", "ExpSig", "S"),
        ("(|Lit 1", "Lit", "Number"),
        ("l.|print", "print:", "show:"),
    ] {
        let edit = rename(&mut client, MAIN.0, place, new.trim_end_matches(':')).unwrap();
        let files = [MAIN, SIGNATURE, TEST].into_iter().filter(|(_, text)| text.contains(old));
        let renamed = |text: &str| match old {
            "print:" => text.replace(old, new).replace(".print", ".show"),
            _ => text.replace(old, new),
        };
        let expected = files.map(|(path, text)| (path.to_owned(), renamed(text)));
        assert_eq!(client.edited(&edit), expected.collect());
    }
}

#[test]
fn a_label_is_renamed_wherever_it_is_a_variable() {
    let text = "f { size: Int; pad = 0 } = size + pad;\nr = { size = 1 };\n\
        t = trait [self: { size: Int }] => { twice = size * 2 };\n\
        f r + (open r in size) + { r with size = 2 }.size + (r [size <- n]).n + (new t , trait => r).twice";
    let mut client = Client::editing(&[("a.cp", text)]);
    for place in ["= |size +", "{ |size = 1"] {
        let edit = rename(&mut client, "a.cp", place, "width").unwrap();
        assert_eq!(client.edited(&edit)["a.cp"], text.replace("size", "width"));
    }
}

#[test]
fn a_renaming_that_would_change_the_meaning_is_refused() {
    let text = "a = 1;\nf (b: Int) (c: Int) = a + b + c;\nr = { x = 1; y = 2 };\nmax (f r.x r.y) 3";
    let mut client = Client::editing(&[("a.cp", text)]);
    for (place, name, reason) in [
        ("|a = 1", "b", "confuse"),
        ("(|b", "a", "confuse"),
        ("|a = 1", "r", "break"),
        ("|x = 1", "y", "break"),
        ("|a = 1", "case", "not a name"),
        ("|a = 1", "A", "break"),
        ("|max", "most", "cannot be edited"),
    ] {
        let refusal = rename(&mut client, "a.cp", place, name).unwrap_err();
        assert!(refusal.contains(reason), "{place} to {name}: {refusal}");
    }
    client.replace("a.cp", "max", "~ max");
    assert!(rename(&mut client, "a.cp", "|a = 1", "z").unwrap_err().contains("syntax errors"));
}

#[test]
fn the_outline_has_items_and_their_fields() {
    let mut client = Client::editing(&[SIGNATURE]);
    let names = |symbols: &Value| -> Vec<String> {
        symbols.as_array().unwrap().iter().map(|it| it["name"].as_str().unwrap().into()).collect()
    };
    let symbols = client.ask("documentSymbol", SIGNATURE.0, "|--");
    assert_eq!(names(&symbols), ["ExpSig", "Eval", "double", "hidden", "evaluator"]);
    assert_eq!(names(&symbols[0]["children"]), ["Lit", "Add"]);
    assert_eq!(names(&symbols[4]["children"]), ["(Lit).eval", "(Add).eval"]);
}
