//! How soon the language server answers an edit, beside a cold `cpc check` of the same package.

use std::fs;
use std::io::BufReader;
use std::process::{ChildStdin, ChildStdout, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};

use crate::lab::Lab;
use crate::measure::measure;
use crate::package::Package;
use crate::table;

const MODULES: usize = 200;

/// The edits of each kind in one run, of which the median counts.
const EDITS: usize = 21;

/// Long enough for the server to read every file again once it has answered the next edit.
const PAUSE: Duration = Duration::from_millis(1100);

struct Session {
    input: ChildStdin,
    output: BufReader<ChildStdout>,
    uri: String,
    version: usize,
}

impl Session {
    fn notify(&mut self, method: &str, params: Value) -> Result<()> {
        Ok(Message::from(Notification::new(method.to_owned(), params)).write(&mut self.input)?)
    }

    fn receive(&mut self) -> Result<Message> {
        Message::read(&mut self.output)?.context("the server has gone")
    }

    fn request(&mut self, method: &str, params: Value) -> Result<Value> {
        Message::from(Request::new(1.into(), method.to_owned(), params)).write(&mut self.input)?;
        loop {
            if let Message::Response(response) = self.receive()? {
                return response.response_result.ok().context("the server refused");
            }
        }
    }

    /// Replaces the text, and waits for the diagnostics of that version. Gives their number.
    fn edit(&mut self, text: &str) -> Result<usize> {
        self.version += 1;
        let document = json!({ "uri": self.uri, "version": self.version });
        let params = json!({ "textDocument": document, "contentChanges": [{ "text": text }] });
        self.notify("textDocument/didChange", params)?;
        loop {
            if let Message::Notification(it) = self.receive()?
                && it.params["version"] == self.version
            {
                return Ok(it.params["diagnostics"].as_array().map_or(0, Vec::len));
            }
        }
    }

    fn complete_at_end(&mut self, text: &str) -> Result<usize> {
        let position = json!({ "line": text.lines().count(), "character": 0 });
        let params = json!({ "textDocument": { "uri": self.uri }, "position": position });
        Ok(self.request("textDocument/completion", params)?.as_array().map_or(0, Vec::len))
    }
}

pub fn run(lab: &Lab) -> Result<()> {
    let package = Package::generate(lab, MODULES)?;
    let feature = package.middle();
    let mut server = lab.cpc(&["lsp"]).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
    let mut session = Session {
        input: server.stdin.take().context("the input is piped")?,
        output: BufReader::new(server.stdout.take().context("the output is piped")?),
        uri: format!("file://{}", package.path(feature).display()),
        version: 0,
    };
    session.request("initialize", json!({ "capabilities": {} }))?;
    session.notify("initialized", json!({}))?;
    let text = package.text(feature, 0);
    let document = json!({ "uri": session.uri, "languageId": "cp", "version": 0, "text": text });
    session.notify("textDocument/didOpen", json!({ "textDocument": document }))?;

    type Step<'a> = &'a dyn Fn(&mut Session, usize) -> Result<bool>;
    let steps: [(&str, Step); 4] = [
        ("An edit of a body", &|session, n| Ok(session.edit(&package.text(feature, n))? == 0)),
        ("An edit that makes a type error", &|session, n| {
            Ok(session.edit(&text.replace("0 - e.eval", &format!("{n} - e.print")))? > 0)
        }),
        ("An edit of the interface", &|session, n| {
            Ok(session.edit(&format!("{text}added{n} = 1;\n"))? == 0)
        }),
        ("An edit, then completion after a dot", &|session, n| {
            let text = format!("{}language.tree.", package.text(feature, n));
            Ok(session.edit(&text)? > 0 && session.complete_at_end(&text)? == 2)
        }),
    ];
    let (mut cold, mut best) = (f64::INFINITY, [f64::INFINITY; 4]);
    let mut after_pause = f64::INFINITY;
    for _ in 0..lab.runs {
        fs::remove_dir_all(package.root.join("target")).ok();
        let check = measure(lab.cpc(&["check", "-q"]).arg(&package.root))?;
        // Waiting for a busy processor must not flatter the server.
        cold = cold.min(check.wall).min(check.cpu);
        thread::sleep(PAUSE);
        let start = Instant::now();
        ensure!(session.edit(&text)? == 0, "wrong answer after a pause");
        after_pause = after_pause.min(start.elapsed().as_secs_f64());
        for ((title, step), best) in steps.iter().zip(&mut best) {
            let mut times = Vec::new();
            for n in 0..EDITS {
                let start = Instant::now();
                ensure!(step(&mut session, n)?, "wrong answer: {title}");
                times.push(start.elapsed().as_secs_f64());
            }
            times.sort_by(f64::total_cmp);
            *best = best.min(times[EDITS / 2]);
        }
    }
    drop(session);
    server.wait()?;

    table::header(&[
        &format!("In a package of {MODULES} modules"),
        "Time",
        "Share of a cold check",
    ]);
    table::row(&["Cold `cpc check`".to_owned(), table::time(cold), "1".to_owned()]);
    let rows = steps.iter().map(|(title, _)| *title).zip(best);
    for (title, time) in rows.chain([("The first edit after a pause", after_pause)]) {
        table::row(&[title.to_string(), table::time(time), format!("1/{:.0}", cold / time)]);
    }
    Ok(())
}
