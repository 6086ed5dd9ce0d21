//! The language server: its conversation with the client, one message at a time.
//!
//! Edits only mark the text as changed. Checking waits until no message is queued or a request
//! needs it, so a burst of keystrokes costs one check.

mod completion;
mod diagnostics;
mod documents;
mod hover;
mod navigation;
mod outline;
mod position;
mod rename;
mod view;
mod workspace;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::process::ExitCode;

use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{self as notice, Notification as _};
use lsp_types::request::{self as ask, Request as _};
use lsp_types::{MessageType, ShowMessageParams};
use serde_json::{Value, json};

use crate::error::{Error, Result};
use crate::report::Console;
use diagnostics::Published;
use workspace::World;

/// The answer to a request, or the reason for refusing it, as a sentence for the user.
type Answer<T> = Result<Option<T>, String>;

struct Server<'a> {
    connection: &'a Connection,
    world: World<'a>,
    published: Published,
    is_shut_down: bool,
}

pub fn serve(jobs: usize, console: &Console) -> Result<ExitCode> {
    let (connection, threads) = Connection::stdio();
    let broken = |error: &dyn std::fmt::Display| {
        let cure = "`cpc lsp` is for an editor to start; see docs/editors.md";
        Error::failed(format!("the client broke the protocol: {error}"), cure)
    };
    let (id, client) = connection.initialize_start().map_err(|error| broken(&error))?;
    connection.initialize_finish(id, description()).map_err(|error| broken(&error))?;
    let mut server = Server {
        connection: &connection,
        world: World::new(jobs, console),
        published: Published::default(),
        is_shut_down: false,
    };
    server.ask_to_watch_files(&client);
    let was_shut_down = server.run();
    drop(server);
    drop(connection);
    threads.join().map_err(|error| broken(&error))?;
    Ok(if was_shut_down { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

fn description() -> Value {
    json!({
        "serverInfo": { "name": "cpc", "version": env!("CARGO_PKG_VERSION") },
        "capabilities": {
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
            "renameProvider": { "prepareProvider": true },
            "documentSymbolProvider": true,
            "completionProvider": { "triggerCharacters": ["."] },
            "documentFormattingProvider": true,
            "codeActionProvider": { "codeActionKinds": [lsp_types::CodeActionKind::QUICKFIX] },
        },
    })
}

impl Server<'_> {
    /// Serves until the client leaves, and tells whether it asked for a shutdown first.
    fn run(&mut self) -> bool {
        for message in &self.connection.receiver {
            let is_edit = matches!(&message, Message::Notification(it) if it.method == notice::DidChangeTextDocument::METHOD);
            match message {
                Message::Request(request) => self.respond(request),
                Message::Notification(it) if it.method == notice::Exit::METHOD => break,
                Message::Notification(notification) => self.take_note(notification),
                Message::Response(_) => {}
            }
            if self.is_idle() {
                self.refresh();
            }
            // The disk is read after the edit has been answered, so that nobody waits for it.
            if is_edit && self.is_idle() {
                self.world.doubt_disk();
                self.refresh();
            }
        }
        self.is_shut_down
    }

    fn is_idle(&self) -> bool {
        self.connection.receiver.is_empty() && !self.is_shut_down
    }

    fn send(&self, message: impl Into<Message>) {
        // If the client has gone, the end of its input stops the server.
        self.connection.sender.send(message.into()).ok();
    }

    fn notify<N: notice::Notification>(&self, params: N::Params) {
        self.send(Notification::new(N::METHOD.to_owned(), params));
    }

    fn ask_to_watch_files(&self, client: &Value) {
        if client["capabilities"]["workspace"]["didChangeWatchedFiles"]["dynamicRegistration"]
            == true
        {
            let params = json!({ "registrations": [{
                "id": "sources",
                "method": notice::DidChangeWatchedFiles::METHOD,
                "registerOptions": { "watchers": [
                    { "globPattern": "**/*.{cp,lib}" },
                    { "globPattern": "**/cp.toml" },
                ] },
            }] });
            self.send(Request::new(0.into(), ask::RegisterCapability::METHOD.to_owned(), params));
        }
    }

    /// Checks what has changed, and publishes the diagnostics that differ.
    fn refresh(&mut self) {
        let mut complaints = match catch_unwind(AssertUnwindSafe(|| self.world.refresh())) {
            Ok(false) => return,
            Ok(true) => Vec::new(),
            Err(_) => vec!["checking failed because of a bug in cpc; please report it".to_owned()],
        };
        complaints.append(&mut self.world.complaints);
        for message in complaints {
            self.notify::<notice::ShowMessage>(ShowMessageParams {
                typ: MessageType::ERROR,
                message,
            });
        }
        for update in self.published.update(&self.world) {
            self.notify::<notice::PublishDiagnostics>(update);
        }
    }

    fn take_note(&mut self, notification: Notification) {
        let Notification { method, params } = notification;
        let world = &mut self.world;
        let outcome = match method.as_str() {
            notice::DidOpenTextDocument::METHOD => {
                serde_json::from_value(params).map(|it| world.open(it))
            }
            notice::DidChangeTextDocument::METHOD => {
                serde_json::from_value(params).map(|it| world.change(it))
            }
            notice::DidCloseTextDocument::METHOD => {
                serde_json::from_value(params).map(|it| world.close(it))
            }
            notice::DidSaveTextDocument::METHOD | notice::DidChangeWatchedFiles::METHOD => {
                world.disk_changed();
                Ok(())
            }
            _ => Ok(()),
        };
        if let Err(error) = outcome {
            let message = format!("ignored a malformed {method}: {error}");
            self.notify::<notice::LogMessage>(lsp_types::LogMessageParams {
                typ: MessageType::ERROR,
                message,
            });
        }
    }

    fn respond(&mut self, request: Request) {
        let Request { id, method, params } = request;
        let outcome = if self.is_shut_down {
            Err((ErrorCode::InvalidRequest, "the server has been shut down".to_owned()))
        } else if method == ask::Shutdown::METHOD {
            self.is_shut_down = true;
            Ok(Value::Null)
        } else {
            self.refresh();
            let bug =
                || (ErrorCode::InternalError, "this is a bug in cpc; please report it".into());
            catch_unwind(AssertUnwindSafe(|| answer(&self.world, &method, params)))
                .unwrap_or_else(|_| Err(bug()))
        };
        self.send(match outcome {
            Ok(result) => Response::new_ok(id, result),
            Err((code, message)) => Response::new_err(id, code as i32, message),
        });
    }
}

fn answer(world: &World, method: &str, params: Value) -> Result<Value, (ErrorCode, String)> {
    fn call<P: serde::de::DeserializeOwned, R: serde::Serialize>(
        params: Value,
        handler: impl FnOnce(P) -> Answer<R>,
    ) -> Result<Value, (ErrorCode, String)> {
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
