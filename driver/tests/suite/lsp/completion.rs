//! Completion, mostly in text that does not parse.

use super::client::Client;
use super::{MANIFEST, SIGNATURE};

struct Editor(Client);

impl Editor {
    fn new() -> Editor {
        let nested = ("src/more/extra.cp", "");
        Editor(Client::editing(&[("src/a.cp", ""), SIGNATURE, nested, MANIFEST]))
    }

    /// What is offered at the `|` of a text.
    fn choices(&mut self, text: &str) -> Vec<String> {
        self.0.replace("src/a.cp", &self.0.text("src/a.cp"), &text.replace('|', ""));
        let items = self.0.ask("completion", "src/a.cp", text);
        items.as_array().unwrap().iter().map(|it| it["label"].as_str().unwrap().into()).collect()
    }

    #[track_caller]
    fn offers(&mut self, text: &str, present: &[&str], absent: &[&str]) {
        let choices = self.choices(text);
        let has = |name: &&str| choices.contains(&name.to_string());
        assert!(present.iter().all(has) && !absent.iter().any(has), "{text}: {choices:?}");
    }
}

#[test]
fn fields_are_offered_after_a_dot() {
    let mut editor = Editor::new();
    for rest in [
        "r.|",
        "r.in|",
        "a = r.|\nb = 2;",
        "a = max (r.|;\nb = 2;",
        "a = let x = r.|",
        "a = if r.wid|th",
        "a = { p = [r.|",
        "a = trait => {\n  p = r.|\n  q = 2;\n};",
        "f (s: R) = \"🙂\" ++ toString s.|",
        "g : R -> Int = \\s -> s.|",
        "interface I { index: Int } ; h (i: I & { width: Int }) = i.|",
    ] {
        let text = format!(
            "type R = {{ width: Int; index: Int }};\nr = {{ width = 1 }} , {{ index = 2 }};\n{rest}"
        );
        assert_eq!(editor.choices(&text), ["index", "width"], "{rest}");
    }
}

#[test]
fn names_in_scope_are_offered() {
    let mut editor = Editor::new();
    editor.offers(
        "open sig;\nf A (n: Int) = let near = 1 in |\ng (far: Int) = 1;",
        &["n", "near", "A", "f", "double", "Eval", "max", "trait"],
        &["far", "hidden"],
    );
    editor.offers("import sig as s (double);\nd|", &["double", "s"], &["evaluator"]);
    editor.offers("t = trait [self: { size: Int }] => { a = | };", &["self", "size"], &[]);
    editor.offers("r = { size = 1 };\nopen r in |", &["size"], &[]);
}

#[test]
fn modules_and_their_members_are_offered() {
    let mut editor = Editor::new();
    assert_eq!(editor.choices("import |"), ["more", "sig", "std"]);
    assert_eq!(editor.choices("open more.e|"), ["extra"]);
    editor.offers("import std.|", &["prelude"], &["sig"]);
    let members = ["Eval", "ExpSig", "double", "evaluator"];
    assert_eq!(editor.choices("import sig;\nsig.|"), members);
    assert_eq!(editor.choices("import sig;\nf (e: sig.|) = 1;"), members);
    assert_eq!(editor.choices("import sig (double, |"), members);
}

#[test]
fn nothing_is_offered_in_prose() {
    let mut editor = Editor::new();
    for text in ["-- a.|", "{- | -}", "\"a |\"", "1|", "`Some |`"] {
        assert_eq!(editor.choices(text), [""; 0], "{text}");
    }
}
