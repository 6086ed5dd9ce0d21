//! Messages as text for people.

use std::io::{self, ErrorKind};
use std::ops::Range;

use codespan_reporting::diagnostic as codespan;
use codespan_reporting::files::{Error as FilesError, Files};
use codespan_reporting::term::{self, Config, DisplayStyle, termcolor::Buffer};
use cpc_front::diagnostic::Severity;

use super::{Located, SourceFile, printable, shown_path};

/// A line of more bytes than this, such as generated data, is not quoted.
const LONGEST_QUOTED_LINE: usize = 1000;

pub(super) fn rich(located: &Located, colour: bool) -> String {
    let file = &located.file;
    let is_long = |offset| {
        file.line_range(file.line_column(offset).0 as usize - 1).len() > LONGEST_QUOTED_LINE
    };
    let mut ranges = located.diagnostic.labels.iter().map(|label| file.range(label.span));
    let too_long = ranges.any(|range| is_long(range.start) || is_long(range.end));
    render(located, if too_long { DisplayStyle::Medium } else { DisplayStyle::Rich }, colour)
}

pub(super) fn short(located: &Located, colour: bool) -> String {
    render(located, DisplayStyle::Short, colour)
}

fn render(Located { file, diagnostic }: &Located, style: DisplayStyle, colour: bool) -> String {
    let severity = match diagnostic.severity {
        Severity::Error => codespan::Severity::Error,
        Severity::Warning => codespan::Severity::Warning,
    };
    let mut shown = codespan::Diagnostic::new(severity)
        .with_code(&diagnostic.code)
        .with_message(printable(&diagnostic.message));
    for label in &diagnostic.labels {
        let range = file.range(label.span);
        if matches!(style, DisplayStyle::Medium) && !label.text.is_empty() {
            let (line, column) = file.line_column(range.start);
            shown.notes.push(format!("at {line}:{column}: {}", printable(&label.text)));
        }
        // Without the source, each primary label would repeat the whole message.
        let repeats = !matches!(style, DisplayStyle::Rich) && !shown.labels.is_empty();
        if repeats || !(label.primary || matches!(style, DisplayStyle::Rich)) {
            continue;
        }
        let kind =
            if label.primary { codespan::Label::primary } else { codespan::Label::secondary };
        shown.labels.push(kind((), range).with_message(printable(&label.text)));
    }
    shown.notes.extend(diagnostic.notes.iter().map(|note| format!("note: {}", printable(note))));
    shown.notes.extend(diagnostic.hints.iter().map(|hint| format!("hint: {}", printable(hint))));
    if diagnostic.hints.is_empty() {
        let titles = diagnostic.fixes.iter().map(|fix| format!("hint: {}", printable(&fix.title)));
        shown.notes.extend(titles);
    }

    let mut buffer = if colour { Buffer::ansi() } else { Buffer::no_color() };
    let config = Config { display_style: style, ..Config::default() };
    let quoted = Quoted { file, text: file.printable_text() };
    term::emit_to_write_style(&mut buffer, &config, &quoted, &shown)
        .expect("the spans were cut to the text");
    String::from_utf8_lossy(buffer.as_slice()).into_owned()
}

struct Quoted<'a> {
    file: &'a SourceFile,
    text: &'a str,
}

impl<'a> Files<'a> for Quoted<'a> {
    type FileId = ();
    type Name = String;
    type Source = &'a str;

    fn name(&'a self, (): ()) -> Result<String, FilesError> {
        Ok(printable(&shown_path(&self.file.path)).into_owned())
    }

    fn source(&'a self, (): ()) -> Result<&'a str, FilesError> {
        Ok(self.text)
    }

    fn line_index(&'a self, (): (), offset: usize) -> Result<usize, FilesError> {
        Ok(self.file.line_column(offset).0 as usize - 1)
    }

    fn column_number(&'a self, (): (), _: usize, offset: usize) -> Result<usize, FilesError> {
        Ok(self.file.line_column(offset).1 as usize)
    }

    fn line_range(&'a self, (): (), line: usize) -> Result<Range<usize>, FilesError> {
        Ok(self.file.line_range(line))
    }
}

fn paint(text: &str, code: u8, colour: bool) -> String {
    if colour { format!("\x1b[1;{code}m{text}\x1b[0m") } else { text.to_owned() }
}

/// A cause may go on, after its first line, with what another program said.
pub(super) fn error(cause: &str, cure: &str, colour: bool) -> String {
    let (cause, quoted) = cause.split_once('\n').unwrap_or((cause, ""));
    let separator = if cure.is_empty() { "" } else { "; " };
    let mut text = format!("{cause}{separator}{cure}\n");
    text.extend(quoted.lines().map(|line| format!("  {line}\n")));
    format!("{}: {}", paint("error", 31, colour), printable(&text))
}

pub(super) fn status(verb: &str, text: &str, colour: bool) -> String {
    format!("{} {}\n", paint(&format!("{verb:>12}"), 32, colour), printable(text))
}

pub(super) fn setback(verb: &str, text: &str, colour: bool) -> String {
    format!("{} {}\n", paint(&format!("{verb:>12}"), 31, colour), printable(text))
}

/// The reason that a file operation failed, and its cure.
pub fn explain_io(error: &io::Error) -> (String, &'static str) {
    let (reason, cure) = match error.kind() {
        ErrorKind::NotFound => ("there is no such file or folder", "check the path"),
        ErrorKind::PermissionDenied => {
            ("permission denied", "change its permissions, or choose another path")
        }
        ErrorKind::ReadOnlyFilesystem => ("the file system is read-only", "choose another path"),
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded => {
            ("the disk is full", "free some space and try again")
        }
        ErrorKind::FileTooLarge => ("the file is over the size limit", "raise `ulimit -f`"),
        ErrorKind::IsADirectory => ("it is a folder", "name a file"),
        ErrorKind::NotADirectory => ("a part of the path is not a folder", "choose another path"),
        _ => return (error.to_string(), ""),
    };
    (reason.to_owned(), cure)
}
