//! The messages for malformed tokens whose hint and fix depend on what was written.

use crate::Span;
use crate::diagnostic::{Diagnostic, Edit};

pub fn code(character: &str) -> String {
    character.chars().map(|c| format!("U+{:04X}", u32::from(c))).collect()
}

pub fn unknown_character(character: &str, span: Span) -> Diagnostic {
    let is_accent = character.starts_with(|c| matches!(c, '\u{300}'..='\u{36F}'));
    let shown = if is_accent || character.starts_with(char::is_control) {
        code(character)
    } else {
        format!("`{character}` ({})", code(character))
    };
    let message = format!("the character {shown} means nothing in CP");
    let error = Diagnostic::error("E0002", message).primary(span, "");
    let meant = match character {
        "−" | "–" | "‐" | "‑" => "-",
        "—" => "--",
        "×" | "∗" => "*",
        "÷" => "/",
        "≤" => "<=",
        "≥" => ">=",
        "≠" => "!=",
        "…" => "..",
        "⊤" => "Top",
        "⊥" => "Bot",
        "′" => "'",
        "；" | "\u{37E}" => ";",
        "，" => ",",
        "：" => ":",
        "（" => "(",
        "）" => ")",
        "“" | "”" | "„" | "‘" | "’" | "'" => "\"",
        "\0" => return error.hint("the file may be binary, or in an encoding other than UTF-8"),
        "\u{1B}" => return error.hint("it starts a terminal's colour code; copy the plain text"),
        _ if is_accent => return error.hint("write the accented letter as one character (NFC)"),
        _ => return error,
    };
    error
        .hint(format!("did you mean `{meant}`?"))
        .fix(format!("Replace it with `{meant}`"), [Edit::replace(span, meant)])
}

pub fn unclosed_string(string: &str, span: Span) -> Diagnostic {
    let error = Diagnostic::error("E0003", "this string is not closed on its line");
    let error = error.primary(span, "");
    match string.rfind('”') {
        Some(at) => {
            let start = span.start + at as u32;
            let curly = Span::new(start, start + '”'.len_utf8() as u32);
            error
                .hint("a curly quote does not close it; use a straight `\"`")
                .fix("Use a straight quote", [Edit::replace(curly, "\"")])
        }
        None => error.hint("end it with `\"`; a line end inside a string is written `\\n`"),
    }
}

pub fn unknown_escape(escape: &str, span: Span) -> Diagnostic {
    let error =
        Diagnostic::error("E0004", format!("`{escape}` is not an escape")).primary(span, "").note(
            "strings have `\\n \\t \\r \\a \\b \\f \\v \\\\ \\\" \\'` and code points: `\\u{3BB}`",
        );
    match escape.strip_prefix("\\u").filter(|digits| digits.len() == 4 && !digits.contains('{')) {
        Some(digits) => {
            let braced = format!("\\u{{{digits}}}");
            error.hint(format!("write `{braced}`")).fix("Add braces", [Edit::replace(span, braced)])
        }
        None => error
            .hint("a backslash itself is written `\\\\`")
            .fix("Double the backslash", [Edit::insert(span.start, "\\")]),
    }
}

pub fn malformed_number(number: &str, span: Span) -> Diagnostic {
    let error = Diagnostic::error("E0005", format!("`{number}` is not a number"))
        .primary(span, "")
        .hint("numbers are written like `1000`, `0x2A`, `0o52`, `1.5` and `6.25e-10`");
    if number.contains('_') {
        error.fix("Remove the underscores", [Edit::replace(span, number.replace('_', ""))])
    } else {
        error
    }
}
