//! JSON-RPC on the standard streams. A bad message costs that message alone.
//!
//! The transport of the `lsp-server` crate stops at the first one, and has no queue to look into.

use std::collections::VecDeque;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use serde_json::{Value, json};

use super::uri;
use crate::streams;

/// A length above this is a damaged header. Waiting for so much would swallow the whole session.
const LONGEST_MESSAGE: u64 = 1 << 30;

/// How long to wait for the rest of a message whose start has arrived, before doing other work.
const PATIENCE: Duration = Duration::from_millis(100);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ErrorCode {
    ParseError = -32700,
    InvalidRequest = -32600,
    MethodNotFound = -32601,
    InvalidParams = -32602,
    InternalError = -32603,
    ServerNotInitialized = -32002,
    RequestCancelled = -32800,
    RequestFailed = -32803,
}

pub type Outcome = Result<Value, (ErrorCode, String)>;

#[derive(Debug, PartialEq)]
pub enum Message {
    Request {
        id: Value,
        method: String,
        params: Value,
    },
    Notification {
        method: String,
        params: Value,
    },
    Response,
    /// The id is null unless it could be read.
    Invalid {
        id: Value,
        code: ErrorCode,
        reason: String,
    },
}

/// The messages that have arrived. A thread reads them, so a client never waits to write.
pub struct Inbox {
    /// Each message, and whether the start of another was behind it.
    arrivals: Receiver<(Message, bool)>,
    queue: VecDeque<Message>,
    expects_more: bool,
}

impl Inbox {
    pub fn open() -> io::Result<Inbox> {
        let (sender, arrivals) = mpsc::channel();
        std::thread::Builder::new().spawn(move || {
            let mut reader = Reader::new(streams::stdin());
            while let Some(message) = reader.next() {
                let has_more = reader.has_buffered() || streams::stdin().has_input_within(0);
                if sender.send((message, has_more)).is_err() {
                    break;
                }
            }
        })?;
        Ok(Inbox { arrivals, queue: VecDeque::new(), expects_more: false })
    }

    /// Waits for a message. There is none once the client has gone.
    pub fn next(&mut self) -> Option<Message> {
        if self.queue.is_empty() {
            self.enqueue(self.arrivals.recv().ok()?);
        }
        self.queue.pop_front()
    }

    pub fn is_empty(&mut self) -> bool {
        self.queue.is_empty() && !self.receive()
    }

    /// Whether the client has already withdrawn this request.
    pub fn is_cancelled(&mut self, id: &Value) -> bool {
        while self.receive() {}
        self.queue.iter().any(|message| {
            matches!(message, Message::Notification { method, params }
                if method == "$/cancelRequest" && params["id"] == *id)
        })
    }

    /// Queues a message that has arrived or is on its way, and tells whether there was one.
    fn receive(&mut self) -> bool {
        let expects_more = std::mem::take(&mut self.expects_more);
        let patience = if expects_more { PATIENCE } else { Duration::ZERO };
        self.arrivals.recv_timeout(patience).map(|arrival| self.enqueue(arrival)).is_ok()
    }

    fn enqueue(&mut self, (message, has_more): (Message, bool)) {
        self.queue.push_back(message);
        self.expects_more = has_more;
    }
}

pub fn notify(method: &str, params: Value) {
    send(json!({ "method": method, "params": params }));
}

pub fn request(id: u64, method: &str, params: Value) {
    send(json!({ "id": id, "method": method, "params": params }));
}

pub fn respond(id: Value, outcome: Outcome) {
    let (key, value) = match outcome {
        Ok(result) => ("result", result),
        Err((code, message)) => ("error", json!({ "code": code as i32, "message": message })),
    };
    send(Value::from_iter([("id", id), (key, value)]));
}

fn send(mut message: Value) {
    uri::unwrap_all(&mut message);
    message["jsonrpc"] = "2.0".into();
    let body = message.to_string();
    let mut stdout = streams::stdout();
    let frame = format!("Content-Length: {}\r\n\r\n{body}", body.len());
    // If the client has gone, the end of its input stops the server.
    stdout.write_all(frame.as_bytes()).and_then(|()| stdout.flush()).ok();
}

/// Cuts a stream into messages. After damage, it goes on at the next `Content-Length`.
struct Reader<R> {
    /// A body that was not JSON. If its length was wrong, the next header is in it.
    unread: VecDeque<u8>,
    input: BufReader<R>,
}

impl<R: Read> Reader<R> {
    fn new(input: R) -> Reader<R> {
        Reader { unread: VecDeque::new(), input: BufReader::with_capacity(64 << 10, input) }
    }

    fn has_buffered(&self) -> bool {
        !self.unread.is_empty() || !self.input.buffer().is_empty()
    }

    fn next(&mut self) -> Option<Message> {
        let mut input = (&mut self.unread).chain(&mut self.input);
        let (mut length, mut line) = (None, Vec::new());
        let length = loop {
            line.clear();
            input.read_until(b'\n', &mut line).ok().filter(|&count| count > 0)?;
            match length {
                Some(length) if line.trim_ascii().is_empty() => break length,
                _ => length = content_length(&line).or(length),
            }
        };
        let mut body = Vec::new();
        input.take(length).read_to_end(&mut body).ok()?;
        Some(match parse(&body) {
            Ok(value) => classify(value),
            Err(error) => {
                self.unread = body.into_iter().chain(self.unread.drain(..)).collect();
                let (code, reason) = (ErrorCode::ParseError, error.to_string());
                Message::Invalid { id: Value::Null, code, reason }
            }
        })
    }
}

/// The length that a header gives, even with the rest of a damaged message before it on its line.
fn content_length(line: &[u8]) -> Option<u64> {
    let line = String::from_utf8_lossy(line).to_ascii_lowercase();
    let length = line.rsplit_once("content-length:")?.1.trim().parse().ok()?;
    (length <= LONGEST_MESSAGE).then_some(length)
}

/// Editors send the text that they hold, well formed or not. U+FFFD takes the place of what is not.
fn parse(body: &[u8]) -> serde_json::Result<Value> {
    serde_json::from_slice(body)
        .or_else(|_| serde_json::from_str(&without_lone_surrogates(&String::from_utf8_lossy(body))))
}

fn without_lone_surrogates(json: &str) -> String {
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok();
    let (mut mended, mut rest) = (String::with_capacity(json.len()), json);
    while let Some(at) = rest.find('\\') {
        let (before, escape) = rest.split_at(at);
        let (text, length) = match (unit(escape), escape.get(6..).and_then(unit)) {
            (Some(0xD800..=0xDBFF), Some(0xDC00..=0xDFFF)) => (&escape[..12], 12),
            (Some(0xD800..=0xDFFF), _) => ("\u{FFFD}", 6),
            _ if escape.starts_with("\\\\") => ("\\\\", 2),
            _ => ("\\", 1),
        };
        mended.extend([before, text]);
        rest = &escape[length..];
    }
    mended + rest
}

fn classify(message: Value) -> Message {
    let mut fields = match message {
        Value::Object(fields) => fields,
        _ => Default::default(),
    };
    let mut params = fields.remove("params").unwrap_or_default();
    uri::wrap_all(&mut params);
    match (fields.remove("id").filter(|id| !id.is_null()), fields.remove("method")) {
        (Some(id), Some(Value::String(method))) => Message::Request { id, method, params },
        (None, Some(Value::String(method))) => Message::Notification { method, params },
        (_, None) if fields.contains_key("result") || fields.contains_key("error") => {
            Message::Response
        }
        (id, _) => Message::Invalid {
            id: id.unwrap_or_default(),
            code: ErrorCode::InvalidRequest,
            reason: "a message is an object with a `method`, a `result` or an `error`".to_owned(),
        },
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_halves_of_surrogate_pairs_are_replaced() {
        let body = br#"["\ud83d\ude42", "\ud83d\ud83d\ude42\ude42", "\\ud83d\n\u00e9"]"#;
        let expected = serde_json::json!(["🙂", "\u{FFFD}🙂\u{FFFD}", "\\ud83d\né"]);
        assert_eq!(super::parse(body).unwrap(), expected);
    }
}
