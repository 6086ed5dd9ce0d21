//! Where an entry ends, and what it asks for.

use cpc_front::diagnostic::Diagnostic;
use cpc_front::syntax::{self, Parsed};

use super::relations::Relation;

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
