//! The life of a session: texts, diagnostics, fixes, formatting and bad requests.

use serde_json::{Value, json};

use super::client::{Client, apply};
use super::{MAIN, PACKAGE, SIGNATURE};

const NONE: [&str; 0] = [];

#[test]
fn diagnostics_follow_unsaved_text_across_modules() {
    let mut client = Client::editing(&[SIGNATURE, MAIN, super::MANIFEST]);
    assert_eq!(client.diagnostics(MAIN.0), NONE);
    client.replace(SIGNATURE.0, "double (n", "twice (n");
    assert!(matches!(&client.diagnostics(MAIN.0)[..], [only] if only.ends_with(" double")));
    client.replace(SIGNATURE.0, "n + n", "n + n + 0");
    assert_eq!(client.diagnostics(MAIN.0).len(), 1);
    client.replace(SIGNATURE.0, "twice (n", "double (n");
    assert_eq!(client.diagnostics(MAIN.0), NONE);
    assert_eq!(client.sandbox.read(SIGNATURE.0), SIGNATURE.1);
    assert!(!client.sandbox.path("target").exists());
}

#[test]
fn closing_a_text_returns_to_the_disk() {
    let mut client = Client::editing(PACKAGE);
    client.open(SIGNATURE.0, "oops = ;");
    assert_eq!(client.diagnostics(SIGNATURE.0), ["E0006 ;"]);
    client.close(SIGNATURE.0);
    assert_eq!(client.diagnostics(SIGNATURE.0), NONE);
    assert_eq!(client.diagnostics(MAIN.0), NONE);
}

#[test]
fn positions_count_utf16_units_after_any_line_end_or_mark() {
    let path = "my földer/a b.cp";
    let mut client = Client::editing(&[(path, "\u{FEFF}a = \"🙂é\" ++ b;\r\n\"🙂\" ++ a ++ a")]);
    assert!(matches!(&client.diagnostics(path)[..], [only] if only.ends_with(" b")));
    client.replace(path, "b", "\"🙂\"");
    client.replace(path, "a ++ a", "a ~ a");
    assert_eq!(client.diagnostics(path), ["E0002 ~"]);
}

#[test]
fn imports_follow_edits_and_the_disk() {
    let mut client = Client::editing(&[("a.cp", "one = 1;\none")]);
    client.replace("a.cp", "one = 1;", "open b;");
    assert!(matches!(&client.diagnostics("a.cp")[..], [only] if only.ends_with(" b")));
    client.sandbox.write("b.cp", "one = 1;");
    let changes = json!([{ "uri": client.uri("b.cp"), "type": 1 }]);
    client.notify("workspace/didChangeWatchedFiles", json!({ "changes": changes }));
    assert_eq!(client.diagnostics("a.cp"), NONE);
}

#[test]
fn a_text_need_not_have_a_file() {
    let mut client = Client::start(&[]);
    for path in ["untitled:Untitled-1", "not/yet/saved.cp"] {
        client.open(path, "max 1 ~");
        assert_eq!(client.diagnostics(path), ["E0002 ~"]);
    }
}

#[test]
fn a_broken_manifest_is_shown_until_it_is_mended() {
    let mut client = Client::editing(&[MAIN, SIGNATURE, ("cp.toml", "[package]\nname = 3\n")]);
    assert_ne!(client.diagnostics("cp.toml"), NONE);
    assert_eq!(client.diagnostics(MAIN.0), NONE);
    client.sandbox.write("cp.toml", super::MANIFEST.1);
    client.notify("textDocument/didSave", client.document(MAIN.0));
    assert_eq!(client.diagnostics("cp.toml"), NONE);
}

#[test]
fn cures_are_quick_fixes() {
    for (broken, place, mended) in [
        ("é = 1\nb = é;\nb", "1|", "é = 1;\nb = é;\nb"),
        ("{ a = 1, b = “é” }", "|b", "{ a = 1; b = “é” }"),
        ("length = 1;\nlenght", "len|ght", "length = 1;\nlength"),
    ] {
        let mut client = Client::editing(&[("a.cp", broken)]);
        let context = json!({ "context": { "diagnostics": [] } });
        let actions = client.ask_with("codeAction", "a.cp", place, context).unwrap();
        assert_eq!(client.edited(&actions[0]["edit"])["a.cp"], mended);
    }
}

#[test]
fn formatting_changes_only_the_lines_that_need_it() {
    let text = "a = 1;\nb=\"é\";\na\n";
    let mut client = Client::editing(&[("a.cp", text)]);
    let options = json!({ "options": { "tabSize": 8, "insertSpaces": false } });
    let edits = client.ask_with("formatting", "a.cp", "|a", options.clone()).unwrap();
    assert_eq!(edits[0]["newText"], "b = \"é\";\n");
    assert_eq!(apply(text, &edits), "a = 1;\nb = \"é\";\na\n");
    client.replace("a.cp", "1", "(");
    assert_eq!(client.ask_with("formatting", "a.cp", "|a", options).unwrap(), Value::Null);
}

#[test]
fn bad_messages_are_refused_and_the_server_goes_on() {
    let mut client = Client::editing(PACKAGE);
    assert_eq!(client.request("no/such", json!({})).unwrap_err().code, -32601);
    assert_eq!(client.request("textDocument/hover", json!({})).unwrap_err().code, -32602);
    client.notify("textDocument/didChange", json!({ "nonsense": true }));
    for path in [MAIN.0, "never/opened.cp"] {
        let mut params = client.document(path);
        params["position"] = json!({ "line": 4_000_000_000_u32, "character": 99 });
        assert_eq!(client.request("textDocument/hover", params).unwrap(), Value::Null);
    }
    assert_eq!(client.request("shutdown", Value::Null).unwrap(), Value::Null);
    assert_eq!(client.request("textDocument/hover", json!({})).unwrap_err().code, -32600);
    assert_eq!(client.exit(), Some(0));
    assert_eq!(Client::start(&[]).exit(), Some(1));
}

#[test]
fn every_request_is_answered_while_a_file_is_typed() {
    let mut client = Client::editing(PACKAGE);
    for (end, _) in MAIN.1.char_indices().skip(1).step_by(11) {
        let typed = &MAIN.1[..end];
        client.replace(MAIN.0, &client.text(MAIN.0), typed);
        for method in ["completion", "hover", "definition", "documentSymbol"] {
            client.ask(method, MAIN.0, &format!("{typed}|"));
        }
    }
}
