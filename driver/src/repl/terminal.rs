//! Entries from a terminal, with line editing, history and completion.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::io::{self, Write};
use std::path::PathBuf;

use rustyline::completion::{Completer, FilenameCompleter};
use rustyline::error::ReadlineError;
use rustyline::highlight::Highlighter;
use rustyline::hint::Hinter;
use rustyline::history::FileHistory;
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{CompletionType, Config, Context, Editor, Helper};

use super::complete;
use super::entry::{self, Command, Progress};
use super::session::Session;
use crate::cache;
use crate::error::{Error, Result};

const PROMPT: &str = "cp> ";
const HISTORY_LENGTH: usize = 1000;

pub struct Terminal<'s, 'a> {
    editor: Editor<Assistant<'s, 'a>, FileHistory>,
    history: Option<PathBuf>,
    /// Entries that were pasted together with the last one.
    pending: VecDeque<String>,
}

impl<'s, 'a> Terminal<'s, 'a> {
    pub fn new(session: &'s RefCell<Session<'a>>) -> Result<Self> {
        let config = Config::builder().completion_type(CompletionType::List);
        let editor =
            config.max_history_size(HISTORY_LENGTH).and_then(|it| Editor::with_config(it.build()));
        let mut editor = editor
            .map_err(|error| Error::failed(format!("cannot use the terminal: {error}"), ""))?;
        editor.set_helper(Some(Assistant { session }));
        // Without a history file the prompt works all the same.
        let folder =
            cache::user_folder().ok().filter(|folder| std::fs::create_dir_all(folder).is_ok());
        let history = folder.map(|folder| folder.join("repl-history"));
        history.iter().for_each(|path| drop(editor.load_history(path)));
        Ok(Terminal { editor, history, pending: VecDeque::new() })
    }

    /// `None` at the end of the input.
    pub fn next_entry(&mut self) -> Option<Result<String>> {
        if let Some(text) = self.pending.pop_front() {
            return Some(Ok(text));
        }
        let text = match self.editor.readline(PROMPT) {
            Ok(text) => text,
            Err(ReadlineError::Interrupted) => String::new(),
            Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
                return Some(Err(Error::failed(
                    "the input is not UTF-8",
                    "check the terminal's encoding",
                )));
            }
            Err(_) => return None,
        };
        if self.editor.add_history_entry(text.trim_end()).unwrap_or(false) {
            self.history.iter().for_each(|path| drop(self.editor.append_history(path)));
        }
        self.pending = entry::join_items(entry::split(&text)).into();
        Some(Ok(self.pending.pop_front().unwrap_or_default()))
    }

    /// Drops the rest of what was pasted.
    pub fn forget_pending(&mut self) {
        self.pending.clear();
    }

    /// The prompt clears its line, which would wipe output that has no line end. A screen's width
    /// of spaces wraps to a new line exactly if something is on this one.
    pub fn keep_last_line(&mut self) {
        let is_capable = std::env::var_os("TERM").is_none_or(|term| term != "dumb");
        if let Some((columns, _)) = self.editor.dimensions().filter(|_| is_capable) {
            print!("{:1$}\r", "", usize::from(columns));
            io::stdout().flush().ok();
        }
    }
}

struct Assistant<'s, 'a> {
    session: &'s RefCell<Session<'a>>,
}

impl Validator for Assistant<'_, '_> {
    /// An empty line sends an unfinished entry, to be told what it lacks. It also ends a run of
    /// lines that start with `|`, since another may always follow.
    fn validate(&self, context: &mut ValidationContext) -> rustyline::Result<ValidationResult> {
        let text = context.input();
        let last = entry::split(text).pop().unwrap_or_default();
        let is_in_run = last.lines().last().is_some_and(|line| line.trim_start().starts_with('|'));
        Ok(match entry::progress(&last) {
            Progress::Unclosed => ValidationResult::Incomplete,
            _ if text.ends_with('\n') => ValidationResult::Valid(None),
            Progress::Unfinished => ValidationResult::Incomplete,
            Progress::Whole if is_in_run => ValidationResult::Incomplete,
            _ => ValidationResult::Valid(None),
        })
    }
}

impl Completer for Assistant<'_, '_> {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        at: usize,
        _: &Context,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        if let Some((name, rest)) = entry::split_command(&line[..at])
            && matches!(entry::commands_starting(name)[..], [(_, Command::Load)])
            && rest.len() > line.find(name).unwrap_or(0) + name.len()
        {
            let (start, files) = FilenameCompleter::new().complete_path(line, at)?;
            return Ok((start, files.into_iter().map(|file| file.replacement).collect()));
        }
        Ok(complete::candidates(&mut self.session.borrow_mut(), &line[..at]))
    }
}

impl Hinter for Assistant<'_, '_> {
    type Hint = String;
}

impl Highlighter for Assistant<'_, '_> {}

impl Helper for Assistant<'_, '_> {}
