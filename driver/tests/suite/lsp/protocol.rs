//! The protocol as clients really speak it: damaged messages, loose URIs, bursts and capabilities.

use serde_json::{Value, json};

use super::client::Client;

fn frame(body: impl AsRef<[u8]>) -> Vec<u8> {
    [format!("Content-Length: {}\r\n\r\n", body.as_ref().len()).as_bytes(), body.as_ref()].concat()
}

fn at(uri: &str, character: u32) -> Value {
    let position = json!({ "line": 0, "character": character });
    json!({ "textDocument": { "uri": uri }, "position": position })
}

impl Client {
    fn open_uri(&mut self, uri: &str, text: &str) {
        self.notify(
            "textDocument/didOpen",
            json!({ "textDocument": { "uri": uri, "text": text } }),
        );
    }

    fn take(&mut self, method: &str) -> Vec<Value> {
        let received = std::mem::take(&mut self.received).into_iter();
        received.filter(|it| it["method"] == method).map(|it| it["params"].clone()).collect()
    }
}

#[test]
fn a_bad_message_costs_only_itself() {
    let mut client = Client::editing(&[("a.cp", "count = 1;")]);
    let odd_uri = |uri| {
        let document = json!({ "textDocument": { "uri": uri, "text": "1 +" } });
        frame(json!({ "method": "textDocument/didOpen", "params": document }).to_string())
    };
    for (bytes, error) in [
        (frame("{ not JSON"), Some(-32700)),
        (frame(""), Some(-32700)),
        (frame("[".repeat(100_000)), Some(-32700)),
        (frame("[1, 2]"), Some(-32600)),
        (frame(r#"{"id": "x", "method": 7}"#), Some(-32600)),
        (frame(r#"{"id": 99999999999, "method": "initialize"}"#), Some(-32600)),
        (frame(r#"{"id": 1.5, "method": "textDocument/hover", "params": 3}"#), Some(-32602)),
        (frame(r#"{"id": null, "error": {}}"#), None),
        (frame(r#"{"method": "textDocument/didOpen", "params": []}"#), None),
        (b"Content-Length: 3\r\n\r\n{\"method\": \"short\"}".to_vec(), Some(-32700)),
        (b"Content-Length: 40\r\n\r\n{\"method\": \"long\"}".to_vec(), Some(-32700)),
        (b"Content-Length: 99999999999999\r\n\r\n{}".to_vec(), None),
        (b"Content-Length: -1\r\n\r\n{}".to_vec(), None),
        (b"Content-Type: x\r\n\r\n\xFF{}".to_vec(), None),
        (b"content-length:2\nContent-Type: x\n\n{}".to_vec(), Some(-32600)),
        (odd_uri(""), None),
        (odd_uri("file:///"), None),
        (odd_uri("file:///%00/.."), None),
    ] {
        client.send_bytes(&bytes);
        let shown = String::from_utf8_lossy(&bytes[..bytes.len().min(80)]);
        assert!(
            client.ask("hover", "a.cp", "|count").to_string().contains("count : Int"),
            "{shown}"
        );
        let errors = client.received.drain(..).filter_map(|it| it["error"]["code"].as_i64());
        assert_eq!(Vec::from_iter(errors), Vec::from_iter(error), "{shown}");
    }
}

#[test]
fn ill_formed_text_keeps_its_positions() {
    let mut client = Client::start(&[]);
    for odd in [&br"\ud83c"[..], br"\udf00", b"\xE9"] {
        let start = r#"{"method":"textDocument/didOpen","params":{"textDocument":{"uri":"a:b","#;
        let body = [start.as_bytes(), br#""text":"x = \""#, odd, br#"\"; count = 1;"}}}"#].concat();
        client.send_bytes(&frame(body));
        let hover = client.request("textDocument/hover", at("a:b", 10)).unwrap();
        assert_eq!(hover["range"]["start"]["character"], 9);
    }
}

#[test]
fn requests_before_initialize_are_refused() {
    let mut client = Client::uninitialized(&[]);
    client.send_bytes(&frame("?"));
    assert_eq!(client.request("shutdown", Value::Null).unwrap_err().code, -32002);
    client.request("initialize", Value::Null).unwrap();
    assert_eq!(client.request("shutdown", Value::Null).unwrap(), Value::Null);
    assert_eq!(client.exit(), Some(0));
}

#[test]
fn a_uri_is_understood_and_sent_back_as_the_client_spells_it() {
    let folder = "draft[2] é#1?{5%|^}";
    let mut client = Client::start(&[(&format!("{folder}/b.cp"), "one = 1;")]);
    let path = client.sandbox.path(folder).join("a.cp").display().to_string();
    for start in ["file://", "file:", "FILE://localhost", ""] {
        let uri = format!("{start}{path}");
        client.open_uri(&uri, "import b; two = b.one;");
        let mut params = at(&uri, 10);
        let hover = client.request("textDocument/hover", params.clone()).unwrap();
        assert!(hover.to_string().contains("two : Int"), "{uri}: {hover}");
        let found = client.request("textDocument/definition", params.clone()).unwrap();
        assert_eq!(found[0]["uri"], uri);
        params["newName"] = "three".into();
        assert!(client.request("textDocument/rename", params).unwrap()["changes"][&uri].is_array());
        assert_eq!(client.take("textDocument/publishDiagnostics").pop().unwrap()["uri"], uri);
    }
}

#[test]
fn files_are_named_through_the_link_that_the_editor_uses() {
    let mut client = Client::start(&[("real/b.cp", "one = 1;")]);
    std::os::unix::fs::symlink("real", client.sandbox.path("link")).unwrap();
    client.open("link/a.cp", "import b; b.one");
    let found = client.ask("definition", "link/a.cp", "|one");
    assert_eq!(client.places(&found), ["link/b.cp: ‹one› = 1;"]);
}

#[test]
fn a_burst_of_edits_and_cancelled_requests_is_checked_once() {
    let mut client = Client::editing(&[("a.cp", "1")]);
    client.diagnostics("a.cp");
    client.received.clear();
    let uri = client.uri("a.cp");
    let edit = |version: u32| {
        let document = json!({ "uri": uri, "version": version });
        let params = json!({ "textDocument": document, "contentChanges": [{ "text": "~" }] });
        frame(json!({ "method": "textDocument/didChange", "params": params }).to_string())
    };
    let cancel = frame(r#"{"method":"$/cancelRequest","params":{"id":"early"}}"#);
    let ask = frame(r#"{"id":"early","method":"textDocument/hover"}"#);
    // It is small enough for a pipe to pass on in one piece.
    client.send_bytes(&[edit(1), ask, edit(2), cancel, (3..=12).flat_map(edit).collect()].concat());
    client.request("shutdown", Value::Null).unwrap();
    assert_eq!(client.received[0]["error"]["code"], -32800);
    let published = client.take("textDocument/publishDiagnostics");
    assert_eq!(Vec::from_iter(published.iter().map(|it| &it["version"])), [12]);
}

const TEXT: &str = "foreign type T;\nfoo A (x: A) = { a = 1 } , { a = 2 };\nfooo";

#[test]
fn a_client_that_declares_nothing_gets_the_plainest_forms() {
    let (mut client, offered) = Client::declaring(json!({}), &[]);
    assert_eq!([&offered["renameProvider"], &offered["codeActionProvider"]], [true, true]);
    client.open("a.cp", TEXT);
    let symbols = client.ask("documentSymbol", "a.cp", "|foo");
    assert_eq!(symbols[0]["kind"], 5);
    assert_eq!([&symbols[2]["name"], &symbols[2]["containerName"]], ["a", "foo"]);
    assert_eq!(symbols[2]["location"]["uri"], client.uri("a.cp"));
    let hover = client.ask("hover", "a.cp", "(|x");
    assert_eq!(hover["contents"], json!({ "kind": "plaintext", "value": "x : A" }));
    let choices = client.ask("completion", "a.cp", "x: |A");
    let choice = choices.as_array().unwrap().iter().find(|it| it["label"] == "A").unwrap();
    assert_eq!(choice.get("kind"), None);
    let context = json!({ "context": { "diagnostics": [] } });
    assert_eq!(client.ask_with("codeAction", "a.cp", "|fooo", context).unwrap(), json!([]));
    let published = Value::from(client.take("textDocument/publishDiagnostics")).to_string();
    assert!(published.contains("line 2: ") && !published.contains("relatedInfo"), "{published}");
}

#[test]
fn a_client_without_action_literals_gets_fixes_as_commands() {
    let (mut client, offered) =
        Client::declaring(json!({ "workspace": { "applyEdit": true } }), &[]);
    client.open("a.cp", "length = 1;\nlenght");
    let context = json!({ "context": { "diagnostics": [] } });
    let commands = client.ask_with("codeAction", "a.cp", "|lenght", context).unwrap();
    assert_eq!(commands[0]["command"], offered["executeCommandProvider"]["commands"][0]);
    client.request("workspace/executeCommand", commands[0].clone()).unwrap();
    let requests = client.take("workspace/applyEdit");
    assert_eq!(client.edited(&requests[0]["edit"])["a.cp"], "length = 1;\nlength");
}
