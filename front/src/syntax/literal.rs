//! The values of number and string tokens.

use super::MAX_INT;
use super::error::SyntaxError;
use super::lexer::{TextEnd, gap_length, string_text};
use crate::Span;

pub fn integer(text: &str, span: Span) -> Result<i64, SyntaxError> {
    let (digits, radix) = match text.as_bytes() {
        [b'0', b'x' | b'X', ..] => (&text[2..], 16),
        [b'0', b'o' | b'O', ..] => (&text[2..], 8),
        _ => (text, 10),
    };
    if digits.is_empty() || !digits.chars().all(|c| c.is_digit(radix)) {
        return Err(SyntaxError::MalformedNumber(span));
    }
    let value = i64::from_str_radix(digits, radix).ok().filter(|&value| value <= MAX_INT);
    value.ok_or(SyntaxError::IntegerTooLarge(span))
}

pub fn double(text: &str, span: Span) -> Result<f64, SyntaxError> {
    text.parse().map_err(|_| SyntaxError::MalformedNumber(span))
}

pub fn string(text: &str, span: Span) -> Result<String, SyntaxError> {
    let Some(rest) = text.strip_prefix('"') else { return Err(SyntaxError::WrongQuotes(span)) };
    let (length, end) = string_text(rest);
    let start = span.start + 1;
    let value = unescape(&rest[..length], Span::new(start, start + length as u32))?;
    if end == TextEnd::Quote { Ok(value) } else { Err(SyntaxError::UnclosedString(span)) }
}

/// The value of a run of a string's text. It can end in a lone backslash only where its string is
/// not closed, which is the error to report.
pub fn unescape(mut rest: &str, span: Span) -> Result<String, SyntaxError> {
    let mut value = String::new();
    while let Some(special) = rest.find('\\') {
        value.push_str(&rest[..special]);
        rest = &rest[special..];
        let (length, meaning) = escape(rest);
        let start = span.end - rest.len() as u32;
        let escape_span = Span::new(start, start + length as u32);
        match meaning {
            Escape::Character(c) => value.push(c),
            Escape::Empty => {}
            Escape::Unknown if rest.len() == 1 => {}
            Escape::Unknown => return Err(SyntaxError::UnknownEscape(escape_span)),
            Escape::OutOfRange => return Err(SyntaxError::CodePointOutOfRange(escape_span)),
        }
        rest = &rest[length..];
    }
    Ok(value + rest)
}

enum Escape {
    Character(char),
    Empty,
    Unknown,
    OutOfRange,
}

/// The length and meaning of the escape that starts the text.
fn escape(text: &str) -> (usize, Escape) {
    if let Some(length) = gap_length(text) {
        return (length, Escape::Empty);
    }
    let character = match text[1..].chars().next() {
        None => return (1, Escape::Unknown),
        Some('n') => '\n',
        Some('t') => '\t',
        Some('r') => '\r',
        Some('a') => '\x07',
        Some('b') => '\x08',
        Some('f') => '\x0C',
        Some('v') => '\x0B',
        Some(c @ ('\\' | '"' | '\'')) => c,
        Some('&') => return (2, Escape::Empty),
        Some('0'..='9') => return code_point(text, 1, 10),
        Some('x') => return code_point(text, 2, 16),
        Some('o') => return code_point(text, 2, 8),
        Some('u') if text[2..].starts_with('{') => {
            let (end, meaning) = code_point(text, 3, 16);
            let closed = text[end..].starts_with('}');
            return if closed { (end + 1, meaning) } else { (end, Escape::Unknown) };
        }
        Some('u') => return (code_point(text, 2, 16).0.min(6), Escape::Unknown),
        Some(other) => return (1 + other.len_utf8(), Escape::Unknown),
    };
    (2, Escape::Character(character))
}

fn code_point(text: &str, start: usize, radix: u32) -> (usize, Escape) {
    let end = text.len() - text[start..].trim_start_matches(|c: char| c.is_digit(radix)).len();
    if end == start {
        return (end, Escape::Unknown);
    }
    let character = u32::from_str_radix(&text[start..end], radix).ok().and_then(char::from_u32);
    (end, character.map_or(Escape::OutOfRange, Escape::Character))
}
