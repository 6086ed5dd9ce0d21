//! From the bytes of a file to its text, and back.

use std::fmt;

use crate::Span;
use crate::diagnostic::Diagnostic;

/// The largest source file, in bytes. Its decoded text stays within the range of a [`Span`].
pub const MAX_SIZE: usize = 1 << 30;

/// The encodings that a source file may have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    Utf8WithMark,
    Utf16Le,
    Utf16Be,
}

impl Encoding {
    /// The encoding that the byte-order mark, or the lack of one, announces.
    pub fn of(bytes: &[u8]) -> Encoding {
        [Encoding::Utf8WithMark, Encoding::Utf16Le, Encoding::Utf16Be]
            .into_iter()
            .find(|encoding| bytes.starts_with(encoding.mark()))
            .unwrap_or(Encoding::Utf8)
    }

    fn mark(self) -> &'static [u8] {
        match self {
            Encoding::Utf8 => b"",
            Encoding::Utf8WithMark => b"\xEF\xBB\xBF",
            Encoding::Utf16Le => b"\xFF\xFE",
            Encoding::Utf16Be => b"\xFE\xFF",
        }
    }

    /// The bytes that [`decode`] reads as this text, mark included.
    pub fn encode(self, text: &str) -> Vec<u8> {
        let mut bytes = self.mark().to_vec();
        match self {
            Encoding::Utf8 | Encoding::Utf8WithMark => bytes.extend(text.as_bytes()),
            Encoding::Utf16Le => bytes.extend(text.encode_utf16().flat_map(u16::to_le_bytes)),
            Encoding::Utf16Be => bytes.extend(text.encode_utf16().flat_map(u16::to_be_bytes)),
        }
        bytes
    }
}

/// Why a file is not text, with as much of it as could be read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DecodeError {
    /// The text in which to show the diagnostic, with U+FFFD for what could not be read.
    pub text: String,
    offset: usize,
    cause: Cause,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Cause {
    NotUtf8(u8),
    BrokenUtf16,
    UnmarkedUtf16,
    Utf32,
    TooLarge,
}

/// The text of a file in UTF-8, or in UTF-16 with a byte-order mark. The mark is dropped and
/// line ends are kept.
pub fn decode(bytes: &[u8]) -> Result<String, DecodeError> {
    let unreadable = |cause| Err(DecodeError { text: "\u{FFFD}".to_owned(), offset: 0, cause });
    match bytes {
        _ if bytes.len() > MAX_SIZE => return unreadable(Cause::TooLarge),
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] | [_, 0, 0, 0, ..] | [0, 0, 0, _, ..] => {
            return unreadable(Cause::Utf32);
        }
        [1..0x80, 0, ..] | [0, 1..0x80, ..] => return unreadable(Cause::UnmarkedUtf16),
        _ => {}
    }
    let encoding = Encoding::of(bytes);
    let body = &bytes[encoding.mark().len()..];
    match encoding {
        Encoding::Utf8 | Encoding::Utf8WithMark => decode_utf8(body),
        Encoding::Utf16Le => decode_utf16(body, u16::from_le_bytes),
        Encoding::Utf16Be => decode_utf16(body, u16::from_be_bytes),
    }
}

fn decode_utf8(bytes: &[u8]) -> Result<String, DecodeError> {
    str::from_utf8(bytes).map(str::to_owned).map_err(|error| DecodeError {
        text: String::from_utf8_lossy(bytes).into_owned(),
        offset: error.valid_up_to(),
        cause: Cause::NotUtf8(bytes[error.valid_up_to()]),
    })
}

fn decode_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, DecodeError> {
    let (pairs, odd_byte) = bytes.as_chunks();
    let characters = char::decode_utf16(pairs.iter().copied().map(unit)).map(Result::ok);
    let mut text = String::with_capacity(pairs.len());
    let mut broken = None;
    for character in characters.chain(odd_byte.iter().map(|_| None)) {
        if character.is_none() {
            broken.get_or_insert(text.len());
        }
        text.push(character.unwrap_or(char::REPLACEMENT_CHARACTER));
    }
    match broken {
        None => Ok(text),
        Some(offset) => Err(DecodeError { text, offset, cause: Cause::BrokenUtf16 }),
    }
}

impl DecodeError {
    /// The error, located in [`DecodeError::text`].
    pub fn diagnostic(&self) -> Diagnostic {
        let end = self.offset + char::REPLACEMENT_CHARACTER.len_utf8();
        let span = Span::new(self.offset as u32, end as u32);
        let (label, hint) = match self.cause {
            Cause::NotUtf8(byte) => (
                format!("the byte 0x{byte:02X} is not UTF-8 here"),
                "it may be in an older encoding such as Windows-1252; save it as UTF-8",
            ),
            Cause::BrokenUtf16 => ("half of a character".to_owned(), "save the file as UTF-8"),
            Cause::UnmarkedUtf16 | Cause::Utf32 => (String::new(), "save the file as UTF-8"),
            Cause::TooLarge => (String::new(), "split it into modules"),
        };
        Diagnostic::error("E0001", self.to_string()).primary(span, label).hint(hint)
    }
}

impl fmt::Display for DecodeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self.cause {
            Cause::NotUtf8(_) => "this file's encoding is not UTF-8",
            Cause::BrokenUtf16 => "this file's UTF-16 encoding is damaged",
            Cause::UnmarkedUtf16 => {
                "this file's encoding looks like UTF-16 with no byte-order mark"
            }
            Cause::Utf32 => "this file's encoding looks like UTF-32, which is not supported",
            Cause::TooLarge => "this file is larger than the limit of 1 GiB",
        })
    }
}

impl std::error::Error for DecodeError {}
