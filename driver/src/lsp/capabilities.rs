//! What the client said that it understands, and what the server offers it in turn.
//!
//! A handler gives the richest answer that the protocol has. It is cut down here, in one place, to
//! what the client declared.

use serde_json::{Value, json};

/// The command that applies a quick fix, for a client that takes no edit in a code action.
pub const APPLY_FIX: &str = "cpc.applyFix";

/// Every client knows the kinds of symbols and of completions up to this number.
const LAST_ORIGINAL_KIND: u64 = 18;

pub struct Capabilities(Value);

impl Capabilities {
    /// From the parameters of `initialize`.
    pub fn of(params: &Value) -> Capabilities {
        Capabilities(params["capabilities"].clone())
    }

    fn at(&self, pointer: &str) -> &Value {
        self.0.pointer(pointer).unwrap_or(&Value::Null)
    }

    fn has(&self, pointer: &str) -> bool {
        *self.at(pointer) == true
    }

    pub fn watches_files(&self) -> bool {
        self.has("/workspace/didChangeWatchedFiles/dynamicRegistration")
    }

    pub fn applies_edits(&self) -> bool {
        self.has("/workspace/applyEdit")
    }

    fn takes_action_literals(&self) -> bool {
        self.at("/textDocument/codeAction/codeActionLiteralSupport").is_object()
    }

    /// The answer to `initialize`.
    pub fn offer(&self) -> Value {
        let mut offer = json!({
            "textDocumentSync": {
                "openClose": true,
                "change": lsp_types::TextDocumentSyncKind::INCREMENTAL,
                "save": true,
            },
            "hoverProvider": true,
            "definitionProvider": true,
            "declarationProvider": true,
            "referencesProvider": true,
            "documentHighlightProvider": true,
            "renameProvider": true,
            "documentSymbolProvider": true,
            "completionProvider": { "triggerCharacters": ["."] },
            "documentFormattingProvider": true,
            "codeActionProvider": true,
        });
        if self.has("/textDocument/rename/prepareSupport") {
            offer["renameProvider"] = json!({ "prepareProvider": true });
        }
        if self.takes_action_literals() {
            offer["codeActionProvider"] = json!({ "codeActionKinds": ["quickfix"] });
        } else if self.applies_edits() {
            offer["executeCommandProvider"] = json!({ "commands": [APPLY_FIX] });
        }
        let name = json!({ "name": "cpc", "version": env!("CARGO_PKG_VERSION") });
        json!({ "serverInfo": name, "capabilities": offer })
    }

    /// Fits the result of a request about `uri`, or the parameters of a notification.
    pub fn fit(&self, method: &str, uri: &Value, mut value: Value) -> Value {
        match method {
            _ if value.is_null() => {}
            "textDocument/hover" => self.fit_hover(&mut value["contents"]),
            "textDocument/completion" => {
                let kinds = self.at("/textDocument/completion/completionItemKind/valueSet");
                items(&mut value)
                    .filter(|item| !is_known(&item["kind"], kinds))
                    .for_each(|item| drop(remove(item, "kind")));
            }
            "textDocument/documentSymbol" => self.fit_symbols(&mut value, uri),
            "textDocument/codeAction" => self.fit_actions(&mut value),
            "textDocument/publishDiagnostics" => self.fit_diagnostics(&mut value["diagnostics"]),
            _ => {}
        }
        value
    }

    fn fit_hover(&self, contents: &mut Value) {
        let formats = self.at("/textDocument/hover/contentFormat").as_array();
        let preferred =
            formats.into_iter().flatten().find(|it| *it == "markdown" || *it == "plaintext");
        if preferred.is_none_or(|it| it != "markdown") {
            let lines = contents["value"].as_str().unwrap_or_default().lines();
            let text: Vec<&str> = lines.filter(|line| !line.starts_with("```")).collect();
            *contents = json!({ "kind": "plaintext", "value": text.join("\n") });
        }
    }

    fn fit_symbols(&self, symbols: &mut Value, uri: &Value) {
        self.fit_symbol_kinds(symbols);
        if !self.has("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport") {
            let mut flat = Vec::new();
            flatten(symbols, uri, None, &mut flat);
            *symbols = flat.into();
        }
    }

    fn fit_symbol_kinds(&self, symbols: &mut Value) {
        let kinds = self.at("/textDocument/documentSymbol/symbolKind/valueSet");
        for symbol in items(symbols) {
            if !is_known(&symbol["kind"], kinds) {
                symbol["kind"] = json!(lsp_types::SymbolKind::CLASS);
            }
            symbol.get_mut("children").into_iter().for_each(|it| self.fit_symbol_kinds(it));
        }
    }

    fn fit_actions(&self, actions: &mut Value) {
        if !self.takes_action_literals() {
            let commands = items(actions).filter(|_| self.applies_edits()).map(|it| {
                json!({ "title": it["title"], "command": APPLY_FIX, "arguments": [it["edit"]] })
            });
            *actions = commands.collect();
            return;
        }
        for action in items(actions) {
            action.get_mut("diagnostics").into_iter().for_each(|it| self.fit_diagnostics(it));
            if !self.has("/textDocument/codeAction/isPreferredSupport") {
                remove(action, "isPreferred");
            }
        }
    }

    /// Without related information, the other labels become lines of the message.
    fn fit_diagnostics(&self, diagnostics: &mut Value) {
        if self.has("/textDocument/publishDiagnostics/relatedInformation") {
            return;
        }
        for diagnostic in items(diagnostics) {
            for label in items(&mut remove(diagnostic, "relatedInformation")) {
                let line = label["location"]["range"]["start"]["line"].as_u64().unwrap_or(0) + 1;
                if let Value::String(message) = &mut diagnostic["message"] {
                    let text = label["message"].as_str().unwrap_or_default();
                    *message += &format!("\nline {line}: {text}");
                }
            }
        }
    }
}

fn items(array: &mut Value) -> impl Iterator<Item = &mut Value> {
    array.as_array_mut().into_iter().flatten()
}

fn remove(object: &mut Value, key: &str) -> Value {
    object.as_object_mut().and_then(|fields| fields.remove(key)).unwrap_or_default()
}

fn is_known(kind: &Value, declared: &Value) -> bool {
    kind.as_u64() <= Some(LAST_ORIGINAL_KIND)
        || declared.as_array().is_some_and(|kinds| kinds.contains(kind))
}

fn flatten(symbols: &Value, uri: &Value, container: Option<&Value>, flat: &mut Vec<Value>) {
    for symbol in symbols.as_array().into_iter().flatten() {
        let location = json!({ "uri": uri, "range": symbol["range"] });
        let mut entry =
            json!({ "name": symbol["name"], "kind": symbol["kind"], "location": location });
        if let Some(name) = container {
            entry["containerName"] = name.clone();
        }
        flat.push(entry);
        flatten(&symbol["children"], uri, Some(&symbol["name"]), flat);
    }
}
