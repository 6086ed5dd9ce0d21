//! Questions about what lies ahead that are answered from tokens alone, consuming nothing.

use super::Parser;
use crate::syntax::ast::Ident;
use crate::syntax::error::Entry;
use crate::syntax::lexer::token_at;
use crate::syntax::token::{Kind, Token};

/// How many tokens a scan for the `=` of a definition reads before it gives up.
pub(super) const HORIZON: usize = 200;

/// The last offset at which an `open` or `import` item could start.
pub fn last_possible_import(text: &str) -> Option<usize> {
    let opens = text.rmatch_indices("open").map(|(at, _)| at).find(|&at| {
        let open = token_at(text, at as u32);
        let next = after_path(text, token_at(text, open.span.end));
        open.kind == Kind::Open && next.is_none_or(|next| next.kind != Kind::In)
    });
    opens.max(text.rfind("import"))
}

/// The token after the dotted names that start with this one.
fn after_path(text: &str, mut token: Token) -> Option<Token> {
    for _ in 0..HORIZON {
        if !token.kind.is_identifier() {
            break;
        }
        token = token_at(text, token.span.end);
        if token.kind != Kind::Dot {
            return Some(token);
        }
        token = token_at(text, token.span.end);
    }
    None
}

impl Parser<'_> {
    /// Whether the token is this one of `import`, `private`, `pure` and `foreign`, as a keyword.
    pub(super) fn is_contextual(&self, token: Token, word: &str) -> bool {
        use Kind::*;
        token.kind == Lower
            && self.source(token) == word
            && matches!(self.after(token).kind, Lower | Upper | Quoted | Type | Interface)
    }

    /// Whether an `open` is followed by a path and a `;`.
    pub(super) fn opens_module(&self, open: Token) -> bool {
        after_path(self.text, self.after(open)).is_some_and(|next| next.kind == Kind::Semicolon)
    }

    /// Whether an entry plainly starts with this token.
    pub(super) fn starts_entry(&self, entry: Entry, token: Token) -> bool {
        use Kind::*;
        match (entry, token.kind) {
            (Entry::Item, Type | Interface) | (Entry::Field, Override) => true,
            (Entry::Item, Open) => self.opens_module(token),
            (Entry::Item, Lower) => {
                ["import", "private", "pure", "foreign"]
                    .iter()
                    .any(|w| self.is_contextual(token, w))
                    || self.reaches_equals(token) == Some(true)
            }
            (Entry::Field, Lower | Upper | LeftParen | LeftBracket | Wildcard) => {
                self.reaches_equals(token) == Some(true)
            }
            (Entry::FieldType, Lower | Upper) => matches!(self.after(token).kind, Colon | Question),
            _ => false,
        }
    }

    /// Whether the tokens from here could be the head of a definition or field, up to its `=`.
    /// No expression starts that way. Gives nothing if it would have to read far, or text.
    pub(super) fn reaches_equals(&self, mut token: Token) -> Option<bool> {
        use Kind::*;
        let mut depth = 0_usize;
        let mut in_type = false;
        for index in 0..HORIZON {
            let next = self.after(token);
            match token.kind {
                End => return Some(false),
                Backtick | Interpolated => return None,
                Lower if index > 0 && token.indent == 0 => return None,
                LeftParen | LeftBracket | LeftBrace => depth += 1,
                RightParen | RightBracket | RightBrace if depth > 0 => depth -= 1,
                _ if depth > 0 => {}
                Equals => return Some(true),
                Colon => in_type = true,
                Lower | Upper | Wildcard | Dot | At | Arrow => {}
                IntType | DoubleType | StringType | BoolType | TopType | BotType => {}
                TraitType | RefType | Forall | Fix | FatArrow | Backslash | Ampersand | Bar
                | Less | Greater
                    if in_type => {}
                Sequence if in_type && next.kind == Equals => return Some(true),
                // These may close angle brackets in the type, or be operators after it.
                Sequence | GreaterEqual | Equal if in_type => return None,
                _ => return Some(false),
            }
            token = next;
        }
        None
    }

    /// `"[" label "<-" label "]"`, as opposed to an array that compares with a negation.
    pub(super) fn at_renaming(&self) -> bool {
        let from = self.after(self.token);
        if !from.kind.is_identifier() {
            return false;
        }
        let mut arrow = self.after(from);
        if !self.is_left_arrow(arrow) {
            return false;
        }
        arrow.span.end += u32::from(arrow.kind == Kind::Less);
        let to = self.after(arrow);
        to.kind.is_identifier() && self.after(to).kind == Kind::RightBracket
    }

    /// Whether `<-` starts with this token.
    pub(super) fn is_left_arrow(&self, token: Token) -> bool {
        token.kind == Kind::LeftArrow || self.text[token.span.start as usize..].starts_with("<-")
    }

    /// Whether the label just consumed is a variable that stands alone in its braces' entry.
    pub(super) fn is_bare(&self, label: Ident) -> bool {
        use Kind::*;
        matches!(self.token.kind, Semicolon | RightBrace | DotDot | Comma)
            && !label.is_upper()
            && !label.is_missing()
    }

    /// Whether the braces that open here are the last of an interface, and so its body.
    pub(super) fn at_last_braces(&self) -> bool {
        use Kind::*;
        let (mut token, mut depth) = (self.after(self.token), 1_usize);
        while depth > 0 && token.kind != End {
            depth = depth + usize::from(token.kind == LeftBrace)
                - usize::from(token.kind == RightBrace);
            token = self.after(token);
        }
        match token.kind {
            Semicolon | End => true,
            LeftBrace | Ampersand | Bar | Backslash => false,
            _ => self.layout.is_outdented(token) && self.starts_entry(Entry::Item, token),
        }
    }

    /// Whether the current backslash starts a function instead of removing a label.
    pub(super) fn at_lambda(&self) -> bool {
        let mut token = self.after(self.token);
        if matches!(token.kind, Kind::LeftParen | Kind::LeftBrace) {
            return true;
        }
        for _ in 0..HORIZON {
            if !matches!(token.kind, Kind::Lower | Kind::Wildcard) {
                break;
            }
            token = self.after(token);
        }
        token.kind == Kind::Arrow
    }
}
