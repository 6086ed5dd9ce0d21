//! The formatter: one style, 100 columns wide.
//!
//! It copies the tokens and comments of the source in order and decides only the white space
//! between them, and the optional `;` before a closing bracket or the end. Of the source's layout
//! it keeps single blank lines, and the choice to spread a bracket or a sequence over lines.

mod expr;
mod item;
mod layout;
mod pattern;
mod printer;
mod ty;

use crate::diagnostic::Diagnostic;
use crate::syntax::{parse, parse_type};
use printer::Printer;

const WIDTH: usize = 100;
const INDENT: isize = 2;

/// A bound on the passes to a settled text. A second pass rarely changes anything.
const MAX_PASSES: usize = 8;

/// The text in the standard style, or its syntax errors. Lines end in CRLF if the first one does.
pub fn format(text: &str) -> Result<String, Vec<Diagnostic>> {
    let uses_crlf = text.find(['\r', '\n']).is_some_and(|end| text[end..].starts_with("\r\n"));
    let mut current = text.to_owned();
    // A line that one pass breaks is the author's choice to the next, which may then arrange what
    // lies around it differently. Running until nothing changes makes formatting idempotent.
    for _ in 0..MAX_PASSES {
        let mut next = pass(&current)?;
        if next.contains('\r') {
            next = next.replace("\r\n", "\n").replace('\r', "\n");
        }
        if uses_crlf {
            next = next.replace('\n', "\r\n");
        }
        if std::mem::replace(&mut current, next) == current {
            break;
        }
    }
    Ok(current)
}

/// A type in the standard style, without comments, unless the text is not one.
pub fn format_type(text: &str) -> Option<String> {
    let ty = parse_type(text).ok()?;
    let arena = pretty::Arena::new();
    let document = Printer::new(&arena, text, &[]).ty(&ty).doc;
    Some(document.pretty(WIDTH).to_string())
}

fn pass(text: &str) -> Result<String, Vec<Diagnostic>> {
    let parsed = parse(text);
    if !parsed.errors.is_empty() {
        return Err(parsed.errors);
    }
    let arena = pretty::Arena::new();
    let document = Printer::new(&arena, text, &parsed.comments).module(&parsed.module);
    Ok(document.pretty(WIDTH).to_string())
}
