//! Where an entry ends, and what it asks for.

use cpc_front::Name;
use cpc_front::diagnostic::Diagnostic;
use cpc_front::syntax::{self, Parsed};
use cpc_front::types::Relation;
use rustc_hash::FxHashSet;

/// The code of a string, a comment or a document that is never closed.
const UNCLOSED: &str = "E0003";

#[derive(Clone, Copy)]
pub enum Command {
    Type,
    Load,
    Reload,
    Relate(Relation),
    Help,
    Quit,
}

/// Each command's name, its arguments and what it does. A name may be cut short.
pub const COMMANDS: [(&str, Command, &str, &str); 8] = [
    ("type", Command::Type, "EXPR", "show the type of an expression, without running it"),
    ("load", Command::Load, "FILE", "bring in what a file defines and imports"),
    ("reload", Command::Reload, "", "read the loaded and imported files again"),
    ("sub", Command::Relate(Relation::Subtype), "A B", "say whether A is a subtype of B, and why"),
    (
        "disjoint",
        Command::Relate(Relation::Disjoint),
        "A B",
        "say whether A and B can be merged, and why",
    ),
    (
        "diff",
        Command::Relate(Relation::Difference),
        "A B",
        "show the type A \\ B, and what became of each part",
    ),
    ("help", Command::Help, "", "show this list"),
    ("quit", Command::Quit, "", "leave, as Ctrl-D does"),
];

/// The name after a leading `:`, and the text with both blanked, so that its positions hold.
pub fn split_command(text: &str) -> Option<(&str, String)> {
    let rest = text.trim_start().strip_prefix(':')?;
    let name = &rest[..rest.find(|c: char| !c.is_alphabetic() && c != '?').unwrap_or(rest.len())];
    let end = text.len() - rest.len() + name.len();
    Some((name, " ".repeat(end) + &text[end..]))
}

/// The commands that a name could mean.
pub fn commands_starting(name: &str) -> Vec<(&'static str, Command)> {
    let name = if name == "?" { "help" } else { name };
    COMMANDS.iter().filter(|it| it.0.starts_with(name)).map(|it| (it.0, it.1)).collect()
}

/// An entry's text, with the `;` that its last definition may leave out, and its tree.
pub fn parse(text: &str) -> (String, Parsed) {
    let parsed = syntax::parse(text);
    if !parsed.errors.is_empty() {
        // On the same line it could fall into a comment.
        for closed in [format!("{text};"), format!("{text}\n;")] {
            let parsed = syntax::parse(&closed);
            if parsed.errors.is_empty() {
                return (closed, parsed);
            }
        }
    }
    (text.to_owned(), parsed)
}

#[derive(Clone, Copy, PartialEq)]
pub enum Progress {
    /// It ends in `;`, or is a command.
    Ended,
    /// It can stand as it is.
    Whole,
    /// It is wrong whatever follows.
    Wrong,
    Unfinished,
    /// It stops inside a comment or a document, where even an empty line is part of it.
    Unclosed,
}

pub fn progress(text: &str) -> Progress {
    let code = match split_command(text) {
        None => text.to_owned(),
        Some((name, rest)) if matches!(commands_starting(name)[..], [(_, Command::Type)]) => rest,
        Some(_) => return Progress::Ended,
    };
    let code = code.trim_end();
    let (_, parsed) = parse(code);
    let mut end = code.len();
    for comment in parsed.comments.iter().rev().map(|comment| comment.span.range()) {
        if comment.end >= end {
            end = code[..comment.start].trim_end().len();
        }
    }
    let is_at_end =
        |error: &Diagnostic| error.labels.iter().any(|it| it.span.start as usize >= end);
    // A string ends with its line, unless a backslash starts a gap there.
    let stays_open = |error: &Diagnostic| {
        let is_string = error.span().is_some_and(|span| code[span.range()].starts_with('"'));
        error.code == UNCLOSED && (!is_string || code.ends_with('\\'))
    };
    match parsed.errors.first() {
        Some(_) if parsed.errors.iter().any(stays_open) => Progress::Unclosed,
        Some(error) if is_at_end(error) => Progress::Unfinished,
        Some(_) => Progress::Wrong,
        None if end == 0 || code[..end].ends_with(';') => Progress::Ended,
        None => Progress::Whole,
    }
}

/// Whether a line belongs to the entry before it, whose progress is given.
pub fn continues(text: &str, state: Progress, line: &str) -> bool {
    let margin = |line: &str| line.len() - line.trim_start().len();
    let is_inner =
        margin(line) > margin(text) || line.trim_start().starts_with([';', '}', ']', ')', '|']);
    let fits = || progress(&format!("{text}\n{line}")) != Progress::Wrong;
    let is_no_entry = || progress(line) == Progress::Wrong;
    match state {
        Progress::Ended => false,
        Progress::Unclosed => true,
        _ if state != Progress::Unfinished && line.trim().is_empty() => false,
        Progress::Wrong => is_inner,
        // Such as one that starts with `else`.
        Progress::Whole => is_inner || is_no_entry() && fits(),
        // A slip in one entry should not swallow the next.
        Progress::Unfinished => is_inner || fits() || is_no_entry(),
    }
}

/// The entries of a text that was pasted at once, as they would be read from a pipe.
pub fn split(text: &str) -> Vec<String> {
    let mut entries: Vec<String> = Vec::new();
    for line in text.lines() {
        match entries.last_mut() {
            Some(last) if continues(last, progress(last), line) => last.extend(["\n", line]),
            _ => entries.push(line.to_owned()),
        }
    }
    entries
}

/// Joins each run of entries that could be a part of a file, whose items may mention those below.
pub fn join_items(entries: Vec<String>) -> Vec<String> {
    let mut joined: Vec<String> = Vec::new();
    // What the last of them defines, if it is such a run.
    let mut defined: Option<FxHashSet<Name>> = None;
    for entry in entries {
        let Parsed { module, errors, .. } = syntax::parse(&entry);
        let names = (errors.is_empty() && module.main.is_none())
            .then(|| module.items.iter().filter_map(|item| Some(item.name()?.name)).collect());
        match (joined.last_mut(), &mut defined, names) {
            (Some(last), Some(defined), Some(names)) if defined.is_disjoint(&names) => {
                last.extend(["\n", &entry]);
                defined.extend(names);
            }
            (_, _, names) => {
                joined.push(entry);
                defined = names;
            }
        }
    }
    joined
}
