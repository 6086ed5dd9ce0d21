//! Everything that `cpc` says. It all goes to standard error, in the format that the user chose.

mod human;
mod json;
mod progress;

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::sync::{LazyLock, Mutex};

use clap::{ColorChoice, ValueEnum};

pub use human::explain_io;
pub use json::Message;
pub use progress::Progress;

use crate::error::Error;
pub use crate::located::{Located, SourceFile, printable};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum MessageFormat {
    #[default]
    Human,
    Short,
    Json,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verbosity {
    Quiet,
    #[default]
    Normal,
    Verbose,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Style {
    pub format: MessageFormat,
    pub verbosity: Verbosity,
    pub colour: bool,
}

fn is_capable_terminal() -> bool {
    io::stderr().is_terminal() && std::env::var_os("TERM").is_none_or(|term| term != "dumb")
}

pub fn wants_colour(choice: ColorChoice) -> bool {
    match choice {
        ColorChoice::Always => true,
        ColorChoice::Never => false,
        ColorChoice::Auto => {
            is_capable_terminal() && std::env::var_os("NO_COLOR").is_none_or(|it| it.is_empty())
        }
    }
}

/// A path as messages show it: from the current folder, if it lies there.
pub fn shown_path(path: &Path) -> String {
    static HERE: LazyLock<Option<PathBuf>> = LazyLock::new(|| std::env::current_dir().ok());
    match HERE.as_ref().and_then(|here| path.strip_prefix(here).ok()) {
        Some(rest) if rest.as_os_str().is_empty() => ".".to_owned(),
        rest => rest.unwrap_or(path).display().to_string(),
    }
}

impl Error {
    /// The error as two clauses of one line.
    pub fn cause_and_cure(&self) -> (String, &str) {
        match self {
            Error::Usage { cause, cure } | Error::Failed { cause, cure } => (cause.clone(), cure),
            Error::Io { action, path, source } => {
                let (reason, cure) = match (*action, source.kind()) {
                    ("write" | "create", io::ErrorKind::NotFound) => (
                        "its folder does not exist".to_owned(),
                        "create the folder, or choose another path",
                    ),
                    _ => explain_io(source),
                };
                (format!("cannot {action} `{}`: {reason}", shown_path(path)), cure)
            }
            Error::Located(_) | Error::Reported => ("there are errors".to_owned(), ""),
        }
    }
}

/// Makes a panic say that the fault is the compiler's. `RUST_BACKTRACE` keeps Rust's own report.
pub fn explain_panics(style: &Style) {
    if std::env::var_os("RUST_BACKTRACE").is_none_or(|it| it == "0") {
        let console = Console::new(style);
        std::panic::set_hook(Box::new(move |panic| {
            console.error(&Error::internal(panic.to_string()));
        }));
    }
}

/// Where messages go. Threads may share one: each message is written whole.
pub struct Console {
    style: Style,
    captured: Option<Mutex<String>>,
    bar: Mutex<Option<indicatif::ProgressBar>>,
}

impl Console {
    pub fn new(style: &Style) -> Console {
        Console { style: *style, captured: None, bar: Mutex::new(None) }
    }

    /// A console that keeps what it is told, until [`Console::take_captured`].
    pub fn captured(style: &Style) -> Console {
        Console { captured: Some(Mutex::default()), ..Console::new(style) }
    }

    pub fn take_captured(&self) -> String {
        self.captured
            .as_ref()
            .map(|text| std::mem::take(&mut *text.lock().unwrap()))
            .unwrap_or_default()
    }

    pub fn style(&self) -> &Style {
        &self.style
    }

    pub fn error(&self, error: &Error) {
        let (cause, cure) = match error {
            Error::Reported => return,
            Error::Located(all) => return all.iter().for_each(|located| self.diagnostic(located)),
            _ => error.cause_and_cure(),
        };
        match self.style.format {
            MessageFormat::Json => self.json(&Message::Error { message: &cause, hint: cure }),
            _ => self.write(&human::error(&cause, cure, self.style.colour)),
        }
    }

    /// Ends a check or a build, so that in JSON its last message says how it went.
    pub fn conclude<T>(&self, result: Result<T, Error>) -> Result<T, Error> {
        let result = result.map_err(|error| match error {
            Error::Usage { .. } => error,
            _ => {
                self.error(&error);
                Error::Reported
            }
        });
        self.json(&Message::Finished { success: result.is_ok() });
        result
    }

    /// What the C compiler said about a file that it accepted.
    pub fn c_warnings(&self, file: &str, said: &str) {
        match self.style.format {
            MessageFormat::Json => self.json(&Message::Output { file, message: said }),
            _ => self.write(&printable(said)),
        }
    }

    pub fn is_json(&self) -> bool {
        self.style.format == MessageFormat::Json
    }

    pub fn diagnostic(&self, located: &Located) {
        match self.style.format {
            MessageFormat::Human => self.write(&human::rich(located, self.style.colour)),
            MessageFormat::Short => self.write(&human::short(located, self.style.colour)),
            MessageFormat::Json => self.json(&Message::diagnostic(located)),
        }
    }

    /// A step of the work, such as `Built target/debug/shapes`. `-q` hides it.
    pub fn status(&self, verb: &str, text: &str) {
        self.say(Verbosity::Normal, verb, text);
    }

    /// Something that the user should know, even under `-q`.
    pub fn note(&self, text: &str) {
        self.say(Verbosity::Quiet, "Note", text);
    }

    /// A step that only `-v` shows.
    pub fn detail(&self, verb: &str, text: &str) {
        self.say(Verbosity::Verbose, verb, text);
    }

    /// A step that went wrong, for people. `-q` shows it too.
    pub fn setback(&self, verb: &str, text: &str) {
        self.write(&human::setback(verb, text, self.style.colour));
    }

    /// Whole lines that are already in this console's format, as a captured console's are.
    pub fn verbatim(&self, text: &str) {
        self.write(text);
    }

    fn say(&self, level: Verbosity, verb: &str, text: &str) {
        if self.style.verbosity < level {
            return;
        }
        match self.style.format {
            MessageFormat::Json => self.json(&Message::Status { verb, message: text }),
            _ => self.write(&human::status(verb, text, self.style.colour)),
        }
    }

    /// Writes one object, if the format is JSON. It should have a field `kind`.
    pub fn json(&self, message: &impl serde::Serialize) {
        if self.is_json() {
            let line = serde_json::to_string(message).expect("messages have string keys");
            self.write(&(line + "\n"));
        }
    }

    fn write(&self, text: &str) {
        let write = || crate::streams::eprint(text);
        match (&self.captured, &*self.bar.lock().unwrap()) {
            (Some(captured), _) => captured.lock().unwrap().push_str(text),
            (None, Some(bar)) => bar.suspend(write),
            (None, None) => write(),
        }
    }
}
