//! Finds the token at an offset. The lexer has no state and reports nothing, so the parser can
//! look ahead freely, split `>>`, and read documents itself; a malformed token is diagnosed when
//! it is consumed.

use super::token::{Kind, MID_LINE, Token};
use crate::Span;

/// How many characters are searched for the end of a string in the wrong quotes. Without a bound,
/// a line of opening quotes would take quadratic time.
const LONGEST_MISQUOTED: usize = 500;

/// What the lexer passes over, other than white space.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trivia {
    Shebang,
    LineComment,
    BlockComment,
    UnclosedComment,
    /// `// …`
    SlashComment,
    /// `/* … */`
    StarComment,
    Invisible,
}

/// The first token at or after `offset`.
pub fn token_at(text: &str, offset: u32) -> Token {
    let mut after_comment = false;
    let (start, line_start) = skip_trivia(text, offset as usize, |_, _| after_comment = true);
    let (kind, length) = token(&text[start..]);
    let span = Span::new(start as u32, (start + length) as u32);
    let indent = line_start.map_or(MID_LINE, |line_start| (start - line_start) as u32);
    Token { kind, span, indent, after_comment }
}

/// Passes white space and trivia. Gives the offset after them and, if a line starts among them,
/// the offset of the last such line.
pub fn skip_trivia(
    text: &str,
    mut at: usize,
    mut found: impl FnMut(Trivia, Span),
) -> (usize, Option<usize>) {
    let bytes = text.as_bytes();
    let mut line_start = None;
    if at == 0 {
        at = text.len() - text.trim_start_matches('\u{FEFF}').len();
        line_start = Some(at);
    }
    let first = line_start;
    loop {
        let (trivia, length) = match &bytes[at..] {
            [b' ' | b'\t' | 0x0B | 0x0C, ..] => (None, 1),
            [b'\n' | b'\r', ..] => {
                line_start = Some(at + 1);
                (None, 1)
            }
            rest @ [b'-', b'-', ..] => (Some(Trivia::LineComment), line_length(rest)),
            rest @ [b'{', b'-', ..] => match block_comment_length(rest) {
                Some(length) => (Some(Trivia::BlockComment), length),
                None => (Some(Trivia::UnclosedComment), rest.len()),
            },
            rest @ [b'#', b'!', ..] if first == Some(at) => {
                (Some(Trivia::Shebang), line_length(rest))
            }
            rest @ [b'/', b'/', ..] => (Some(Trivia::SlashComment), line_length(rest)),
            rest @ [b'/', b'*', ..] => {
                let length = text[at + 2..].find("*/").map_or(rest.len(), |end| end + 4);
                (Some(Trivia::StarComment), length)
            }
            [0x80..=0xFF, ..] => match text[at..].chars().next() {
                Some(c) if c.is_whitespace() => (None, c.len_utf8()),
                Some(c) if is_invisible(c) => (Some(Trivia::Invisible), c.len_utf8()),
                _ => return (at, line_start),
            },
            _ => return (at, line_start),
        };
        if let Some(trivia) = trivia {
            found(trivia, Span::new(at as u32, (at + length) as u32));
        }
        at += length;
    }
}

fn is_invisible(c: char) -> bool {
    matches!(c, '\u{AD}' | '\u{200B}'..='\u{200F}' | '\u{202A}'..='\u{202E}')
        || matches!(c, '\u{2060}'..='\u{2069}' | '\u{FEFF}')
}

pub fn line_length(bytes: &[u8]) -> usize {
    bytes.iter().position(|byte| matches!(byte, b'\n' | b'\r')).unwrap_or(bytes.len())
}

fn block_comment_length(bytes: &[u8]) -> Option<usize> {
    let (mut at, mut depth) = (2, 1_usize);
    while depth > 0 {
        match &bytes[at..] {
            [] => return None,
            [b'{', b'-', ..] => (at, depth) = (at + 2, depth + 1),
            [b'-', b'}', ..] => (at, depth) = (at + 2, depth - 1),
            _ => at += 1,
        }
    }
    Some(at)
}

/// The kind and length of the token that starts the text. `<-` is never one token, since it is
/// special only in a renaming and after a pattern.
fn token(text: &str) -> (Kind, usize) {
    use Kind::*;
    match text.as_bytes() {
        [] => (End, 0),
        [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => word(text),
        bytes @ [b'0'..=b'9', ..] => number(bytes),
        [b'"', ..] => {
            let (length, end) = string_text(&text[1..]);
            let kind = if end == TextEnd::Interpolation { Interpolated } else { Quoted };
            (kind, 1 + length + usize::from(end == TextEnd::Quote))
        }
        [b'.', b'.', ..] => (DotDot, 2),
        [b'-', b'>', ..] => (Arrow, 2),
        [b'=', b'>', ..] => (FatArrow, 2),
        [b'=', b'=', ..] => (Equal, 2),
        [b'\\', b'\\', ..] => (DoubleBackslash, 2),
        [b'\\', b'-', ..] => (BackslashMinus, 2),
        [b'/', b'\\', ..] => (BigLambda, 2),
        [b'>', b'>', ..] => (Sequence, 2),
        [b'>', b'=', ..] => (GreaterEqual, 2),
        [b'<', b'=', ..] => (LessEqual, 2),
        [b':', b'=', ..] => (Assign, 2),
        [b',', b',', ..] => (DoubleComma, 2),
        [b',', b'+', ..] => (CommaPlus, 2),
        [b'+', b',', ..] => (PlusComma, 2),
        [b'+', b'+', ..] => (Append, 2),
        [b'|', b'|', ..] => (Or, 2),
        [b'|', b'>', ..] => (Pipe, 2),
        [b'&', b'&', ..] => (And, 2),
        [b'!', b'=', ..] => (NotEqual, 2),
        [b'!', b'!', ..] => (Index, 2),
        _ => single_character(text),
    }
}

fn single_character(text: &str) -> (Kind, usize) {
    use Kind::*;
    let Some(c) = text.chars().next() else { return (End, 0) };
    let kind = match c {
        '(' => LeftParen,
        ')' => RightParen,
        '[' => LeftBracket,
        ']' => RightBracket,
        '{' => LeftBrace,
        '}' => RightBrace,
        '`' => Backtick,
        ';' => Semicolon,
        ':' => Colon,
        '.' => Dot,
        '?' => Question,
        '@' => At,
        '$' => Dollar,
        '=' => Equals,
        '&' => Ampersand,
        '|' => Bar,
        '!' => Bang,
        '#' => Hash,
        ',' => Comma,
        '^' => Caret,
        '<' => Less,
        '>' => Greater,
        '+' => Plus,
        '-' => Minus,
        '*' => Star,
        '/' => Slash,
        '%' => Percent,
        '\\' | 'λ' => Backslash,
        'Λ' => BigLambda,
        '√' => Root,
        '→' => Arrow,
        '⇒' => FatArrow,
        '←' => LeftArrow,
        '∀' => Forall,
        _ if c.is_alphabetic() => return word(text),
        _ => return misquoted_length(text, c).map_or((Unknown, c.len_utf8()), |n| (Quoted, n)),
    };
    (kind, c.len_utf8())
}

/// The kind and length of the name or reserved word that starts the text, which starts one.
pub fn word(text: &str) -> (Kind, usize) {
    let is_plain = |byte: &u8| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'\'');
    let bytes = text.as_bytes();
    let mut length = bytes.iter().position(|byte| !is_plain(byte)).unwrap_or(bytes.len());
    if bytes.get(length).is_some_and(|byte| !byte.is_ascii()) {
        let ends = |c: char| !c.is_alphanumeric() && c != '_' && c != '\'';
        length = text.find(ends).unwrap_or(text.len());
    }
    let kind = match &text[..length] {
        "_" => Kind::Wildcard,
        word => Kind::of_reserved_word(word).unwrap_or_else(|| {
            if word.starts_with(char::is_uppercase) { Kind::Upper } else { Kind::Lower }
        }),
    };
    (kind, length)
}

/// Whether the text is exactly one name that is not reserved.
pub fn is_identifier(text: &str) -> bool {
    let (kind, length) = token(text);
    kind.is_identifier() && length == text.len()
}

/// Takes in the `_` separators and `0b` prefix of other languages, so that they are reported as
/// part of the number instead of as an unknown name after it.
fn number(bytes: &[u8]) -> (Kind, usize) {
    let digits = |mut at: usize, is_digit: fn(&u8) -> bool| loop {
        match &bytes[at..] {
            [digit, ..] if is_digit(digit) => at += 1,
            [b'_', digit, ..] if digit.is_ascii_digit() => at += 2,
            _ => return at,
        }
    };
    match bytes {
        [b'0', b'x' | b'X', ..] => return (Kind::Integer, digits(2, u8::is_ascii_hexdigit)),
        [b'0', b'o' | b'O' | b'b' | b'B', b'0'..=b'9', ..] => {
            return (Kind::Integer, digits(2, u8::is_ascii_digit));
        }
        _ => {}
    }
    let whole = digits(0, u8::is_ascii_digit);
    let fraction = match &bytes[whole..] {
        [b'.', b'0'..=b'9', ..] => digits(whole + 1, u8::is_ascii_digit),
        _ => whole,
    };
    let end = match &bytes[fraction..] {
        [b'e' | b'E', b'0'..=b'9', ..] => digits(fraction + 1, u8::is_ascii_digit),
        [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => digits(fraction + 2, u8::is_ascii_digit),
        _ => fraction,
    };
    (if end == whole { Kind::Integer } else { Kind::Decimal }, end)
}

/// What ends a run of text in a string.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TextEnd {
    Quote,
    /// `\(`
    Interpolation,
    Line,
}

/// The length of the run of a string's text that starts here, without what ends it.
pub fn string_text(text: &str) -> (usize, TextEnd) {
    let bytes = text.as_bytes();
    let mut at = 0;
    loop {
        at += match &bytes[at..] {
            [] | [b'\n' | b'\r', ..] => return (at, TextEnd::Line),
            [b'"', ..] => return (at, TextEnd::Quote),
            [b'\\', b'(', ..] => return (at, TextEnd::Interpolation),
            [b'\\', b'"' | b'\\', ..] => 2,
            [b'\\', ..] => gap_length(&text[at..]).unwrap_or(1),
            _ => 1,
        }
    }
}

/// The length of the gap (a backslash, white space, a backslash) that starts the text.
pub fn gap_length(text: &str) -> Option<usize> {
    let rest = text[1..].trim_start();
    (rest.len() + 1 < text.len() && rest.starts_with('\\')).then(|| text.len() - rest.len() + 1)
}

/// The length of a string in quotes that are not CP's, if it is closed on its line.
fn misquoted_length(text: &str, open: char) -> Option<usize> {
    let closers: &[char] = match open {
        '“' | '”' | '„' => &['”', '“', '"'],
        '‘' | '’' | '\'' => &['’', '\''],
        '«' => &['»'],
        _ => return None,
    };
    let rest = text.char_indices().skip(1).take(LONGEST_MISQUOTED);
    let mut rest = rest.take_while(|(_, c)| !matches!(c, '\n' | '\r'));
    rest.find(|(_, c)| closers.contains(c)).map(|(at, c)| at + c.len_utf8())
}
