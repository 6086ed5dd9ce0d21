//! Tags, patterns and bare fields. In a place here `‸` is the cursor, since `|` is part of the text.

use serde_json::{Value, json};

use super::MANIFEST;
use super::client::Client;

const SHAPES: (&str, &str) = (
    "src/shapes.cp",
    "type Shape =
  -- With no size.
  | Dot
  | Line Int
  | Group [Shape] (Option Shape);
unit : Shape = Line 1;
",
);

/// It passes a shape on, so that `main` matches tags that it has not imported.
const SCENE: (&str, &str) =
    ("src/scene.cp", "import shapes;\nfirst = shapes.Line 2;\ndot = shapes.Dot;\n");

const MAIN: (&str, &str) = (
    "src/main.cp",
    "import scene;
type Pen = | Thin | Thick;
match scene.first with | Line n => n | Dot => 0 | Group _ _ => 1
",
);

fn choices(client: &mut Client, text: &str) -> Vec<String> {
    client.replace(MAIN.0, &client.text(MAIN.0), &text.replace('‸', ""));
    let items = client.ask("completion", MAIN.0, text);
    items.as_array().unwrap().iter().map(|it| it["label"].as_str().unwrap().into()).collect()
}

#[test]
fn a_pattern_is_offered_the_tags_of_its_place() {
    let mut client = Client::editing(&[MAIN, SCENE, SHAPES, MANIFEST]);
    let shapes = ["Dot", "Group", "Line"].as_slice();
    for (rest, tags) in [
        ("match scene.first with | ‸", shapes),
        ("f = match scene.first with\n  | Dot => 0\n  | Li‸\ng = 1;", shapes),
        ("match scene.first with | L‸ n => n | _ => 0", shapes),
        ("match scene.first with | Dot | ‸ => 0", shapes),
        ("match (1; scene.first) with | (_; Group [‸] _) => 0", shapes),
        ("match scene.first with | Group _ (‸", &["None", "Some"]),
        ("f (r : Result Int String) = let ‸ <- r in r;", &["Err", "Ok"]),
    ] {
        assert_eq!(choices(&mut client, &format!("import scene;\n{rest}")), tags, "{rest}");
    }
}

#[test]
fn an_expression_is_offered_the_constructors_in_scope() {
    let mut client = Client::editing(&[MAIN, SCENE, SHAPES, MANIFEST]);
    let mut offers = |text: &str, name: &str| choices(&mut client, text).contains(&name.into());
    assert!(offers("a = ‸;\ntype Pen = | Thin | Thick;", "Thick"));
    assert!(offers("import shapes (Shape);\n\"one \\(L‸)\"", "Line"));
    assert!(offers("import shapes;\nshapes.‸", "Line"));
    assert!(!offers("import shapes (unit);\n‸", "Line"));
}

#[test]
fn a_constructor_is_found_described_and_renamed() {
    let files = [MAIN, SCENE, SHAPES];
    let mut client = Client::editing(&[MAIN, SCENE, SHAPES, MANIFEST]);
    let found = client.ask("definition", MAIN.0, "‸Dot");
    assert_eq!(client.places(&found), ["src/shapes.cp: | ‹Dot›"]);
    let hover = client.ask("hover", MAIN.0, "‸Dot");
    assert_eq!(hover["contents"]["value"], "```cp\nDot : Shape\n```\n\nWith no size.");
    let edit = client.ask_with("rename", MAIN.0, "‸Line", json!({ "newName": "Stroke" })).unwrap();
    let renamed = files.map(|(path, text)| (path.to_owned(), text.replace("Line", "Stroke")));
    assert_eq!(client.edited(&edit), renamed.into());
    let taken = client.ask_with("rename", MAIN.0, "‸Thin", json!({ "newName": "Thick" }));
    assert!(taken.unwrap_err().message.contains("break"));
    let outline = client.ask("documentSymbol", MAIN.0, "‸import");
    assert_eq!(outline[0]["children"][1]["name"], "Thick");
}

#[test]
fn renaming_writes_a_bare_field_out() {
    let text = "size = 1;\nr = { size; pad = size };\nlet { size } = r in size + r.size";
    let mut client = Client::editing(&[("a.cp", text)]);
    for (place, renamed) in [
        ("‸size = 1", "n = 1;\nr = { size = n; pad = n };\nlet { size } = r in size + r.size"),
        ("r.‸size", "size = 1;\nr = { n = size; pad = size };\nlet { n = size } = r in size + r.n"),
        ("{ ‸size }", "size = 1;\nr = { size; pad = size };\nlet { size = n } = r in n + r.size"),
    ] {
        let edit = client.ask_with("rename", "a.cp", place, json!({ "newName": "n" })).unwrap();
        assert_eq!(client.edited(&edit)["a.cp"], renamed);
    }
}

#[test]
fn a_fix_adds_the_missing_arms() {
    let text = "import scene;\nsize : Int =\n  match scene.first with\n  | Line n => n;\n";
    let mut client = Client::editing(&[(MAIN.0, text), SCENE, SHAPES, MANIFEST]);
    let context = json!({ "context": { "diagnostics": [] } });
    let actions: Value = client.ask_with("codeAction", MAIN.0, "‸scene.first", context).unwrap();
    let arms = "| Line n => n\n  | Dot => undefined\n  | Group _ _ => undefined;";
    assert_eq!(client.edited(&actions[0]["edit"])[MAIN.0], text.replace("| Line n => n;", arms));
}
