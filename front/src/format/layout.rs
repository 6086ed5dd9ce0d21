//! The arrangements that types, expressions and items share.

use pretty::DocAllocator;

use super::printer::{Doc, Gap, Printer};
use super::{INDENT, WIDTH};
use crate::syntax::token::Kind;

/// A formatted type or expression.
pub struct Part<'a> {
    pub doc: Doc<'a>,
    pub hang: Option<Hang>,
}

/// A part can *hang* if it ends in a block: it may then start on the line of what introduces it
/// and spread only the block, as in `name = trait => {`.
#[derive(Clone, Copy)]
pub struct Hang {
    /// The printer's width at the point where the block opens.
    pub opens: usize,
    /// Whether to hang even if the whole part would fit on the next line.
    pub eager: bool,
}

impl<'a> From<Doc<'a>> for Part<'a> {
    fn from(doc: Doc<'a>) -> Part<'a> {
        Part { doc, hang: None }
    }
}

impl<'a> Part<'a> {
    pub fn after(self, prefix: Doc<'a>) -> Part<'a> {
        Part { doc: prefix + self.doc, ..self }
    }
}

/// How the entries of a bracket are set out.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Entries {
    /// On one line, or one to a line.
    Stacked,
    /// As many to a line as fit.
    Filled,
    /// Stacked, with no `;` after the last.
    OpenEnded,
}

impl<'a> Printer<'a> {
    /// Chooses by whether `lead` more columns fit on the current line.
    pub fn if_fits(&self, lead: usize, fitting: Doc<'a>, otherwise: Doc<'a>) -> Doc<'a> {
        let (fitting, otherwise) = (fitting.into_doc(), otherwise.into_doc());
        self.arena.column(move |column| if column + lead <= WIDTH { fitting } else { otherwise })
    }

    /// What follows `=`, `->`, `then` and the like: on the same line if it fits or can hang, and
    /// otherwise indented on the next.
    pub fn body(&mut self, print: impl FnOnce(&mut Self) -> Part<'a>) -> Part<'a> {
        self.body_then(print, |_| None)
    }

    /// A body and a last word, which goes on a line of its own if the body does.
    pub fn body_then(
        &mut self,
        print: impl FnOnce(&mut Self) -> Part<'a>,
        last_word: impl FnOnce(&mut Self) -> Option<Doc<'a>>,
    ) -> Part<'a> {
        let (start, has_comment) = (self.width, self.pending_comment().is_some());
        let gap = self.gap(Gap::Line);
        let Part { doc, hang } = print(self);
        let word = last_word(self);
        let ending = |gap: Doc<'a>| word.clone().map_or(self.nil(), |word| gap + word);
        let below = ((gap + doc.clone()).nest(INDENT) + ending(self.arena.line())).group();
        let Some(hang) = hang.filter(|_| !has_comment) else { return below.into() };
        let hanging = self.arena.space() + doc + ending(self.arena.space());
        let mut doc = self.if_fits(hang.opens - start, hanging, below.clone());
        if !hang.eager {
            let (width, hanging, below) = (self.width - start, doc.into_doc(), below.into_doc());
            let fits_below = move |indent| indent + INDENT as usize + width <= WIDTH;
            doc =
                self.arena.nesting(move |indent| if fits_below(indent) { below } else { hanging });
        }
        Part { doc, hang: Some(hang) }
    }

    /// Parentheses, or other brackets around one thing.
    pub fn enclosed(&mut self, print: impl FnOnce(&mut Self) -> Part<'a>) -> Part<'a> {
        let open = self.any_token();
        let (start, has_comment) = (self.width, self.pending_comment().is_some());
        let gap = self.gap(Gap::Soft);
        let inner = print(self);
        let has_comment = has_comment || self.pending_comment().is_some();
        let (comments, closing) = self.closing_gap(Gap::Soft);
        let close = self.any_token();
        let inside = (gap + inner.doc.clone() + comments).nest(INDENT);
        let spread = (open.clone() + inside + closing + close.clone()).group();
        match inner.hang.filter(|_| !has_comment) {
            Some(hang) => {
                let doc = self.if_fits(hang.opens - start + 1, open + inner.doc + close, spread);
                Part { doc, hang: Some(hang) }
            }
            None => Part { doc: spread, hang: Some(Hang { opens: start, eager: false }) },
        }
    }

    /// `()`, `[]` or `{}`, and any comments inside.
    pub fn empty_brackets(&mut self) -> Doc<'a> {
        let open = self.any_token();
        let gap = if self.pending_comment().is_some() { Gap::Space } else { Gap::None };
        let (comments, closing) = self.closing_gap(gap);
        open + comments.nest(INDENT) + closing + self.any_token()
    }

    /// Brackets or braces around entries that `;` separates.
    pub fn bracketed<T>(
        &mut self,
        entries: &[T],
        style: Entries,
        print: impl FnMut(&mut Self, &T) -> Doc<'a>,
    ) -> Part<'a> {
        if entries.is_empty() {
            let hang = Hang { opens: self.width + 1, eager: true };
            let doc = self.empty_brackets();
            return Part { doc, hang: (self.width > hang.opens + WIDTH).then_some(hang) };
        }
        let padding = if self.at(Kind::LeftBrace) { Gap::Line } else { Gap::Soft };
        let open = self.any_token();
        self.entries(open, padding, entries, style, print)
    }

    /// A tuple, which spreads only if it would not fit on a line of its own.
    pub fn tuple<T>(
        &mut self,
        components: &[T],
        print: impl FnMut(&mut Self, &T) -> Doc<'a>,
    ) -> Part<'a> {
        let Part { doc, hang } = self.bracketed(components, Entries::Stacked, print);
        Part { doc, hang: hang.map(|hang| Hang { eager: false, ..hang }) }
    }

    /// The entries and the closer after `open`. They stay spread if the first starts a line.
    pub fn entries<T>(
        &mut self,
        open: Doc<'a>,
        padding: Gap,
        entries: &[T],
        style: Entries,
        mut print: impl FnMut(&mut Self, &T) -> Doc<'a>,
    ) -> Part<'a> {
        let hang = Some(Hang { opens: self.width, eager: true });
        let padding = padding.hard_if(self.at_line_start());
        let mut inside = self.gap(padding);
        for (index, entry) in entries.iter().enumerate() {
            inside += if index == 0 {
                print(self, entry)
            } else {
                let semicolon = self.text(";");
                let next = self.entry_gap(Gap::Line) + print(self, entry);
                semicolon + if style == Entries::Filled { next.group() } else { next }
            };
            self.skip_semicolon();
        }
        if style != Entries::OpenEnded {
            inside += self.arena.text(";").flat_alt(self.nil());
        }
        let (comments, closing) = self.closing_gap(padding);
        let doc = open + (inside + comments).nest(INDENT) + closing + self.any_token();
        Part { doc: doc.group(), hang }
    }

    /// A head and what follows it, on one line or one to a line. The last may hang instead.
    pub fn row(&mut self, start: usize, head: Doc<'a>, tail: Vec<Follower<'a>>) -> Part<'a> {
        let (mut stacked, mut in_line) = (self.nil(), head.clone());
        let mut hang = None;
        let has_comment = tail.iter().any(|follower| follower.has_comment);
        for Follower { gap, part, .. } in tail {
            stacked += gap + part.doc.clone();
            in_line += self.arena.space() + part.doc;
            hang = part.hang.filter(|hang| !has_comment && hang.opens - start <= WIDTH);
        }
        let stacked = (head + stacked.nest(INDENT)).group();
        let Some(hang) = hang else { return stacked.into() };
        let doc = self.if_fits(hang.opens - start, in_line, stacked);
        Part { doc, hang: Some(Hang { eager: false, ..hang }) }
    }

    /// An argument, with the gap before it.
    pub fn follower(&mut self, print: impl FnOnce(&mut Self) -> Part<'a>) -> Follower<'a> {
        let has_comment = self.pending_comment().is_some();
        Follower { has_comment, gap: self.gap(Gap::Line), part: print(self) }
    }

    /// An operator and its right operand, with the gap before them. A comment between the two
    /// moves before the operator, which may have to start a line.
    pub fn operation(&mut self, print: impl FnOnce(&mut Self) -> Part<'a>) -> Follower<'a> {
        let operator = self.hoisted();
        let mut follower = self.follower(print);
        follower.part = follower.part.after(operator + self.text(" "));
        follower
    }
}

pub struct Follower<'a> {
    pub gap: Doc<'a>,
    pub has_comment: bool,
    pub part: Part<'a>,
}
