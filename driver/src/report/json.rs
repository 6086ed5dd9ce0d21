//! The objects of `--message-format json`. `docs/commands.md` describes them; fields may be
//! added, and never changed or removed.

use cpc_front::Span;
use cpc_front::diagnostic::Severity;
use serde::Serialize;

use super::{Located, human, shown_path};

#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
pub enum Message<'a> {
    Diagnostic(Diagnostic<'a>),
    /// `step` is `checked` or `compiled`. A module that is up to date has no message.
    Module {
        module: &'a str,
        file: String,
        step: &'a str,
        reason: &'a str,
    },
    Executable {
        path: String,
        fresh: bool,
    },
    /// The C compiler's warnings about a package's C file.
    Output {
        file: &'a str,
        message: &'a str,
    },
    /// The last message of a check or a build.
    Finished {
        success: bool,
    },
    Error {
        message: &'a str,
        hint: &'a str,
    },
    Status {
        verb: &'a str,
        message: &'a str,
    },
}

#[derive(Serialize)]
pub struct Diagnostic<'a> {
    severity: Severity,
    code: &'a str,
    message: &'a str,
    file: String,
    line: Option<u32>,
    column: Option<u32>,
    labels: Vec<Label<'a>>,
    notes: &'a [String],
    hints: &'a [String],
    fixes: Vec<Fix<'a>>,
    rendered: String,
}

#[derive(Serialize)]
struct Label<'a> {
    #[serde(flatten)]
    range: Range,
    primary: bool,
    message: &'a str,
}

#[derive(Serialize)]
struct Fix<'a> {
    title: &'a str,
    edits: Vec<Edit<'a>>,
}

#[derive(Serialize)]
struct Edit<'a> {
    #[serde(flatten)]
    range: Range,
    text: &'a str,
}

#[derive(Serialize)]
struct Range {
    line: u32,
    column: u32,
    end_line: u32,
    end_column: u32,
}

impl<'a> Message<'a> {
    pub(super) fn diagnostic(located: &'a Located) -> Message<'a> {
        let Located { file, diagnostic } = located;
        let range = |span: Span| {
            let bytes = file.range(span);
            let (line, column) = file.line_column(bytes.start);
            let (end_line, end_column) = file.line_column(bytes.end);
            Range { line, column, end_line, end_column }
        };
        let labels = diagnostic.labels.iter().map(|label| Label {
            range: range(label.span),
            primary: label.primary,
            message: &label.text,
        });
        let fixes = diagnostic.fixes.iter().map(|fix| {
            let edits = fix.edits.iter().map(|it| Edit { range: range(it.span), text: &it.text });
            Fix { title: &fix.title, edits: edits.collect() }
        });
        let place = diagnostic.span().map(range);
        Message::Diagnostic(Diagnostic {
            severity: diagnostic.severity,
            code: &diagnostic.code,
            message: &diagnostic.message,
            file: shown_path(&file.path),
            line: place.as_ref().map(|place| place.line),
            column: place.as_ref().map(|place| place.column),
            labels: labels.collect(),
            notes: &diagnostic.notes,
            hints: &diagnostic.hints,
            fixes: fixes.collect(),
            rendered: human::rich(located, false),
        })
    }
}
