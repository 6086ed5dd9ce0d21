//! The language server: its conversation with the client, one message at a time.
//!
//! Edits only mark the text as changed. Checking waits until no message is queued or a request
//! needs it, so a burst of keystrokes costs one check.

mod capabilities;
mod completion;
mod diagnostics;
mod documents;
mod hover;
mod navigation;
mod outline;
mod position;
mod rename;
mod transport;
mod uri;
mod view;
mod workspace;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::process::ExitCode;

use lsp_types::MessageType;
use lsp_types::notification::{self as notice, Notification as _};
use lsp_types::request::{self as ask, Request as _};
use serde_json::{Value, json};

use crate::error::{Error, Result};
use crate::report::Console;
use capabilities::{APPLY_FIX, Capabilities};
use diagnostics::Published;
use transport::{ErrorCode, Inbox, Message, Outcome};
use workspace::World;

/// The answer to a request, or the reason for refusing it, as a sentence for the user.
type Answer<T> = Result<Option<T>, String>;

const BUG: &str = "this is a bug in cpc; please report it";

struct Server<'a> {
    inbox: Inbox,
    client: Capabilities,
    world: World<'a>,
    published: Published,
    requests_sent: u64,
    is_shut_down: bool,
}

pub fn serve(jobs: usize, console: &Console) -> Result<ExitCode> {
    let mut inbox = Inbox::open()
        .map_err(|error| Error::failed(format!("cannot start a thread: {error}"), ""))?;
    let client = initialize(&mut inbox).ok_or_else(|| {
        let cure = "`cpc lsp` is for an editor to start; see docs/editors.md";
        Error::failed("the client left without sending `initialize`", cure)
    })?;
    let mut server = Server {
        inbox,
        client,
        world: World::new(jobs, console),
        published: Published::default(),
        requests_sent: 0,
        is_shut_down: false,
    };
    server.run();
    Ok(if server.is_shut_down { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

/// Refuses all else until the client has introduced itself.
fn initialize(inbox: &mut Inbox) -> Option<Capabilities> {
    loop {
        match inbox.next()? {
            Message::Request { id, method, params } if method == ask::Initialize::METHOD => {
                let client = Capabilities::of(&params);
                transport::respond(id, Ok(client.offer()));
                return Some(client);
            }
            Message::Request { id, .. } => {
                let reason = "`initialize` must come first".to_owned();
                transport::respond(id, Err((ErrorCode::ServerNotInitialized, reason)));
            }
            Message::Invalid { id, code, reason } => transport::respond(id, Err((code, reason))),
            Message::Notification { method, .. } if method == notice::Exit::METHOD => return None,
            Message::Notification { .. } | Message::Response => {}
        }
    }
}

impl Server<'_> {
    /// Serves until the client leaves.
    fn run(&mut self) {
        let mut has_edits = false;
        while let Some(message) = self.inbox.next() {
            match message {
                Message::Request { id, method, params } => {
                    let outcome = self.respond(&id, &method, params);
                    transport::respond(id, outcome);
                }
                Message::Notification { method, .. } if method == notice::Exit::METHOD => break,
                Message::Notification { method, params } => {
                    has_edits |= method == notice::DidChangeTextDocument::METHOD;
                    self.take_note(&method, params);
                }
                Message::Invalid { id, code, reason } => {
                    transport::respond(id, Err((code, reason)))
                }
                Message::Response => {}
            }
            if self.is_idle() {
                self.refresh();
                // The disk is read after the edit has been answered, so that nobody waits for it.
                if self.is_idle() && std::mem::take(&mut has_edits) {
                    self.world.doubt_disk();
                    self.refresh();
                }
            }
        }
    }

    fn is_idle(&mut self) -> bool {
        !self.is_shut_down && self.inbox.is_empty()
    }

    fn request(&mut self, method: &str, params: Value) {
        transport::request(self.requests_sent, method, params);
        self.requests_sent += 1;
    }

    fn ask_to_watch_files(&mut self) {
        let params = json!({ "registrations": [{
            "id": "sources",
            "method": notice::DidChangeWatchedFiles::METHOD,
            "registerOptions": { "watchers": [
                { "globPattern": "**/*.{cp,lib}" },
                { "globPattern": "**/cp.{toml,lock}" },
            ] },
        }] });
        self.request(ask::RegisterCapability::METHOD, params);
    }

    /// Checks what has changed, and publishes the diagnostics that differ.
    fn refresh(&mut self) {
        let check = || self.world.refresh().then(|| self.published.update(&self.world));
        let updates = catch_unwind(AssertUnwindSafe(check)).unwrap_or_else(|_| {
            self.world.complaints.push(format!("checking failed: {BUG}"));
            None
        });
        for message in self.world.complaints.drain(..) {
            complain(notice::ShowMessage::METHOD, message);
        }
        for update in updates.into_iter().flatten() {
            let method = notice::PublishDiagnostics::METHOD;
            transport::notify(method, self.client.fit(method, &Value::Null, json!(update)));
        }
    }

    fn take_note(&mut self, method: &str, params: Value) {
        if method == notice::Initialized::METHOD && self.client.watches_files() {
            self.ask_to_watch_files();
        }
        let reason = match catch_unwind(AssertUnwindSafe(|| note(&mut self.world, method, params)))
        {
            Ok(Ok(())) => return,
            Ok(Err(error)) => format!("ignored a malformed {method}: {error}"),
            Err(_) => format!("{method} failed: {BUG}"),
        };
        complain(notice::LogMessage::METHOD, reason);
    }

    fn respond(&mut self, id: &Value, method: &str, params: Value) -> Outcome {
        let refuse = |code, reason: &str| Err((code, reason.to_owned()));
        match method {
            _ if self.is_shut_down => {
                refuse(ErrorCode::InvalidRequest, "the server has been shut down")
            }
            ask::Initialize::METHOD => {
                refuse(ErrorCode::InvalidRequest, "the server has been initialized already")
            }
            ask::Shutdown::METHOD => {
                // A client that sends a whole session at once still gets its diagnostics.
                self.refresh();
                self.is_shut_down = true;
                Ok(Value::Null)
            }
            _ if self.inbox.is_cancelled(id) => {
                refuse(ErrorCode::RequestCancelled, "the client cancelled the request")
            }
            ask::ExecuteCommand::METHOD
                if params["command"] == APPLY_FIX && self.client.applies_edits() =>
            {
                let edit = json!({ "edit": params["arguments"][0] });
                self.request(ask::ApplyWorkspaceEdit::METHOD, edit);
                Ok(Value::Null)
            }
            _ => {
                self.refresh();
                let uri = params["textDocument"]["uri"].clone();
                let work =
                    || Ok(self.client.fit(method, &uri, answer(&self.world, method, params)?));
                catch_unwind(AssertUnwindSafe(work))
                    .unwrap_or_else(|_| refuse(ErrorCode::InternalError, BUG))
            }
        }
    }
}

fn complain(method: &str, message: String) {
    transport::notify(method, json!({ "type": MessageType::ERROR, "message": message }));
}

fn note(world: &mut World, method: &str, mut params: Value) -> serde_json::Result<()> {
    // Losing an edit would leave the text wrong from then on, so what is not needed may be missing.
    if let Some(Value::Object(document)) = params.get_mut("textDocument") {
        document.insert("languageId".to_owned(), "cp".into());
        let version = document.get("version").and_then(Value::as_i64);
        let version = version.and_then(|it| i32::try_from(it).ok()).unwrap_or(0);
        document.insert("version".to_owned(), version.into());
    }
    match method {
        notice::DidOpenTextDocument::METHOD => world.open(serde_json::from_value(params)?),
        notice::DidChangeTextDocument::METHOD => world.change(serde_json::from_value(params)?),
        notice::DidCloseTextDocument::METHOD => world.close(serde_json::from_value(params)?),
        notice::DidSaveTextDocument::METHOD | notice::DidChangeWatchedFiles::METHOD => {
            world.disk_changed()
        }
        _ => {}
    }
    Ok(())
}

fn answer(world: &World, method: &str, params: Value) -> Outcome {
    fn call<P: serde::de::DeserializeOwned, R: serde::Serialize>(
        params: Value,
        handler: impl FnOnce(P) -> Answer<R>,
    ) -> Outcome {
        let params = serde_json::from_value(params)
            .map_err(|error| (ErrorCode::InvalidParams, error.to_string()))?;
        handler(params).map(|result| json!(result)).map_err(|why| (ErrorCode::RequestFailed, why))
    }

    match method {
        ask::HoverRequest::METHOD => call(params, |at| Ok(hover::hover(world, &at))),
        ask::GotoDefinition::METHOD => call(params, |at| Ok(navigation::definition(world, &at))),
        ask::GotoDeclaration::METHOD => call(params, |at| Ok(navigation::declaration(world, &at))),
        ask::References::METHOD => call(params, |it| Ok(navigation::references(world, &it))),
        ask::DocumentHighlightRequest::METHOD => {
            call(params, |at| Ok(navigation::highlights(world, &at)))
        }
        ask::PrepareRenameRequest::METHOD => call(params, |at| rename::prepare(world, &at)),
        ask::Rename::METHOD => call(params, |it| rename::rename(world, &it)),
        ask::DocumentSymbolRequest::METHOD => call(params, |it| Ok(outline::symbols(world, &it))),
        ask::Completion::METHOD => call(params, |at| Ok(completion::complete(world, &at))),
        ask::Formatting::METHOD => call(params, |it| Ok(world.documents.format(&it))),
        ask::CodeActionRequest::METHOD => {
            call(params, |it| Ok(diagnostics::quick_fixes(world, &it)))
        }
        _ => Err((ErrorCode::MethodNotFound, format!("{method} is not supported"))),
    }
}
