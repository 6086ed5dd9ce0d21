//! A language client for tests. Places are written as text with a `|` where the cursor is.

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdin, ChildStdout, Stdio};

use lsp_server::{Message, Notification, Request, ResponseError};
use percent_encoding::{NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use serde_json::{Value, json};

use crate::support::Sandbox;

pub struct Client {
    pub sandbox: Sandbox,
    /// All that the server has sent, but for the answers to [`Client::request`].
    pub received: Vec<Value>,
    server: Child,
    input: ChildStdin,
    output: BufReader<ChildStdout>,
    next_id: i32,
    /// By relative path: the open texts, and the last diagnostics published.
    open: BTreeMap<String, String>,
    diagnostics: BTreeMap<String, Vec<Value>>,
}

impl Client {
    /// A client that understands all that the server can send.
    pub fn start(files: &[(&str, &str)]) -> Client {
        let kinds = json!({ "valueSet": Vec::from_iter(1..=26) });
        let literals = json!({ "codeActionKind": { "valueSet": ["quickfix"] } });
        let documents = json!({
            "hover": { "contentFormat": ["markdown", "plaintext"] },
            "completion": { "completionItemKind": kinds },
            "documentSymbol": { "hierarchicalDocumentSymbolSupport": true, "symbolKind": kinds },
            "codeAction": { "codeActionLiteralSupport": literals, "isPreferredSupport": true },
            "rename": { "prepareSupport": true },
            "publishDiagnostics": { "relatedInformation": true },
        });
        Client::declaring(json!({ "textDocument": documents }), files).0
    }

    /// Also gives the capabilities of the server.
    pub fn declaring(capabilities: Value, files: &[(&str, &str)]) -> (Client, Value) {
        let mut client = Client::uninitialized(files);
        let answer = client.request("initialize", json!({ "capabilities": capabilities })).unwrap();
        client.notify("initialized", json!({}));
        (client, answer["capabilities"].clone())
    }

    pub fn uninitialized(files: &[(&str, &str)]) -> Client {
        let sandbox = Sandbox::with(files);
        let mut command = sandbox.command(&["lsp"]);
        let mut server = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (input, output) = (server.stdin.take().unwrap(), server.stdout.take().unwrap());
        let (received, open, diagnostics) = Default::default();
        let output = BufReader::new(output);
        Client { sandbox, received, server, input, output, next_id: 0, open, diagnostics }
    }

    /// A client with the first of the files open.
    pub fn editing(files: &[(&str, &str)]) -> Client {
        let mut client = Client::start(files);
        client.open(files[0].0, files[0].1);
        client
    }

    pub fn send_bytes(&mut self, bytes: &[u8]) {
        self.input.write_all(bytes).unwrap();
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        Message::from(Notification::new(method.to_owned(), params)).write(&mut self.input).unwrap();
    }

    pub fn request(&mut self, method: &str, params: Value) -> Result<Value, ResponseError> {
        self.next_id += 1;
        let request = Request::new(self.next_id.into(), method.to_owned(), params);
        Message::from(request).write(&mut self.input).unwrap();
        loop {
            let message = self.receive();
            assert!(!message.to_string().contains("bug in cpc"), "{message}");
            if message["id"] == self.next_id && message["method"].is_null() {
                let response: lsp_server::Response = serde_json::from_value(message).unwrap();
                return response.response_result;
            }
            if message["method"] == "textDocument/publishDiagnostics" {
                let diagnostics = message["params"]["diagnostics"].as_array().unwrap().clone();
                self.diagnostics.insert(self.relative(&message["params"]["uri"]), diagnostics);
            }
            self.received.push(message);
        }
    }

    fn receive(&mut self) -> Value {
        let mut header = String::new();
        while !header.ends_with("\r\n\r\n") {
            assert_ne!(self.output.read_line(&mut header).unwrap(), 0, "the server has gone");
        }
        let length = header.strip_prefix("Content-Length: ").unwrap().trim().parse().unwrap();
        serde_json::from_reader((&mut self.output).take(length)).unwrap()
    }

    pub fn exit(mut self) -> Option<i32> {
        self.notify("exit", Value::Null);
        self.server.wait().unwrap().code()
    }

    pub fn uri(&self, path: &str) -> String {
        if path.starts_with("untitled:") {
            return path.to_owned();
        }
        let path = self.sandbox.root().canonicalize().unwrap().join(path);
        let escaped = utf8_percent_encode(path.to_str().unwrap(), NON_ALPHANUMERIC).to_string();
        format!("file://{}", escaped.replace("%2F", "/"))
    }

    fn relative(&self, uri: &Value) -> String {
        let uri = percent_decode_str(uri.as_str().unwrap()).decode_utf8().unwrap();
        let root = format!("{}/", self.sandbox.root().canonicalize().unwrap().display());
        uri.trim_start_matches("file://").trim_start_matches(&root).to_owned()
    }

    pub fn text(&self, path: &str) -> String {
        self.open.get(path).cloned().unwrap_or_else(|| self.sandbox.read(path))
    }

    pub fn open(&mut self, path: &str, text: &str) {
        self.open.insert(path.to_owned(), text.to_owned());
        let document =
            json!({ "uri": self.uri(path), "languageId": "cp", "version": 0, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": document }));
    }

    pub fn close(&mut self, path: &str) {
        self.open.remove(path);
        self.notify("textDocument/didClose", self.document(path));
    }

    /// Replaces the first `old` in an open text, by an incremental change.
    pub fn replace(&mut self, path: &str, old: &str, new: &str) {
        let text = self.text(path);
        let start = text.find(old).unwrap();
        let range =
            json!({ "start": position(&text, start), "end": position(&text, start + old.len()) });
        self.open.insert(path.to_owned(), text.replacen(old, new, 1));
        self.next_id += 1;
        let document = json!({ "uri": self.uri(path), "version": self.next_id });
        let changes = json!([{ "range": range, "text": new }]);
        self.notify(
            "textDocument/didChange",
            json!({ "textDocument": document, "contentChanges": changes }),
        );
    }

    pub fn document(&self, path: &str) -> Value {
        json!({ "textDocument": { "uri": self.uri(path) } })
    }

    /// A request about the first place in a file that matches, with more parameters. The cursor is
    /// at its `‸`, or else at its `|`.
    pub fn ask_with(
        &mut self,
        method: &str,
        path: &str,
        place: &str,
        mut params: Value,
    ) -> Result<Value, ResponseError> {
        let text = self.text(path);
        let cursor = if place.contains('‸') { '‸' } else { '|' };
        let start = text.find(&place.replace(cursor, "")).unwrap_or_else(|| panic!("no {place}"));
        params["textDocument"] = json!({ "uri": self.uri(path) });
        params["position"] = position(&text, start + place.find(cursor).unwrap());
        params["range"] = json!({ "start": params["position"], "end": params["position"] });
        self.request(&format!("textDocument/{method}"), params)
    }

    pub fn ask(&mut self, method: &str, path: &str, place: &str) -> Value {
        self.ask_with(method, path, place, json!({})).unwrap()
    }

    /// The code and the marked text of each diagnostic of a file, once the server is up to date.
    pub fn diagnostics(&mut self, path: &str) -> Vec<String> {
        self.request("textDocument/documentSymbol", self.document(path)).unwrap();
        let text = self.text(path);
        let all = self.diagnostics.get(path).into_iter().flatten();
        all.map(|it| {
            format!("{} {}", it["code"].as_str().unwrap(), &text[bytes(&text, &it["range"])])
        })
        .collect()
    }

    /// Each location as its file, and its line with the range between `‹` and `›`.
    pub fn places(&self, locations: &Value) -> Vec<String> {
        let show = |location: &Value| {
            let path = self.relative(&location["uri"]);
            let mut text = self.text(&path);
            let range = bytes(&text, &location["range"]);
            text.insert(range.end, '›');
            text.insert(range.start, '‹');
            format!("{path}: {}", text.lines().find(|line| line.contains('‹')).unwrap().trim())
        };
        locations.as_array().into_iter().flatten().map(show).collect()
    }

    /// The texts that a workspace edit leaves, by path.
    pub fn edited(&self, edit: &Value) -> BTreeMap<String, String> {
        let changes = edit["changes"].as_object().unwrap().iter();
        let changes = changes.map(|(uri, edits)| (self.relative(&json!(uri)), edits));
        changes.map(|(path, edits)| (path.clone(), apply(&self.text(&path), edits))).collect()
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        self.server.kill().ok();
        self.server.wait().ok();
    }
}

pub fn apply(text: &str, edits: &Value) -> String {
    let mut edits: Vec<_> = edits.as_array().unwrap().iter().collect();
    edits.sort_by_key(|edit| bytes(text, &edit["range"]).start);
    let mut result = text.to_owned();
    for edit in edits.into_iter().rev() {
        result.replace_range(bytes(text, &edit["range"]), edit["newText"].as_str().unwrap());
    }
    result
}

fn position(text: &str, offset: usize) -> Value {
    let last_line = text[..offset].rsplit('\n').next().unwrap();
    json!({ "line": text[..offset].matches('\n').count(), "character": last_line.encode_utf16().count() })
}

fn bytes(text: &str, range: &Value) -> std::ops::Range<usize> {
    let offset = |wanted: &Value| {
        let lines = text.split_inclusive('\n').take(wanted["line"].as_u64().unwrap() as usize);
        let start: usize = lines.map(str::len).sum();
        let mut offsets = (start..=text.len()).filter(|&at| text.is_char_boundary(at));
        offsets.find(|&at| position(text, at) == *wanted).unwrap()
    };
    offset(&range["start"])..offset(&range["end"])
}
