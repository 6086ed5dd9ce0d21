//! The cursor that copies tokens and comments from the source. Documents must be built in source
//! order, since building one consumes its text.

use pretty::{Arena, DocAllocator, DocBuilder};

use super::{INDENT, WIDTH};
use crate::Span;
use crate::syntax::lexer::token_at;
use crate::syntax::token::{Kind, Token};
use crate::syntax::{Comment, CommentKind};

pub type Doc<'a> = DocBuilder<'a, Arena<'a>>;

/// What goes between two tokens when no comment does.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Gap {
    None,
    Space,
    /// Nothing, or a line end if the group around it does not fit.
    Soft,
    /// A space, or a line end if the group around it does not fit.
    Line,
    Hard,
}

impl Gap {
    pub fn hard_if(self, is_hard: bool) -> Gap {
        if is_hard { Gap::Hard } else { self }
    }
}

pub struct Printer<'a> {
    pub arena: &'a Arena<'a>,
    text: &'a str,
    /// Those not yet copied.
    comments: &'a [Comment],
    next: Token,
    /// The width of everything so far if it stood on one line; a forced line end counts as more
    /// than a whole line. The difference of two readings is the width of what lay between.
    pub width: usize,
}

impl<'a> Printer<'a> {
    pub fn new(arena: &'a Arena<'a>, text: &'a str, comments: &'a [Comment]) -> Printer<'a> {
        Printer { arena, text, comments, next: token_at(text, 0), width: 0 }
    }

    pub fn nil(&self) -> Doc<'a> {
        self.arena.nil()
    }

    pub fn at(&self, kind: Kind) -> bool {
        self.next.kind == kind
    }

    /// Whether the next token starts a line in the source.
    pub fn at_line_start(&self) -> bool {
        self.next.starts_line()
    }

    pub fn has_line_end(&self, from: u32, to: u32) -> bool {
        self.text[from as usize..to as usize].contains(['\n', '\r'])
    }

    /// The first comment that stands before the next token and is not yet copied.
    pub fn pending_comment(&self) -> Option<Comment> {
        self.comments.first().copied().filter(|comment| comment.span.start < self.next.span.start)
    }

    /// Copies the next token, which is of this kind, in the spelling that it has.
    pub fn token(&mut self, kind: Kind) -> Doc<'a> {
        debug_assert_eq!(self.next.kind, kind);
        self.any_token()
    }

    pub fn any_token(&mut self) -> Doc<'a> {
        self.verbatim(self.next.span)
    }

    /// Copies the next token and the space after it.
    pub fn spaced(&mut self, kind: Kind) -> Doc<'a> {
        self.token(kind) + self.gap(Gap::Space)
    }

    /// Copies a `>`, which may be the first half of the next token.
    pub fn close_angle(&mut self) -> Doc<'a> {
        self.verbatim(Span::new(self.next.span.start, self.next.span.start + 1))
    }

    /// Copies a `<-`, of which the next token may be only the first half.
    pub fn left_arrow(&mut self) -> Doc<'a> {
        let Span { start, end } = self.next.span;
        self.verbatim(Span::new(start, end + u32::from(self.at(Kind::Less))))
    }

    /// Copies source that starts with the next token, and any comments inside it, unchanged.
    pub fn verbatim(&mut self, span: Span) -> Doc<'a> {
        let before = self.gap(Gap::None);
        let inside = self.comments.iter().take_while(|comment| comment.span.start < span.end);
        self.comments = &self.comments[inside.count()..];
        before + self.copy(span)
    }

    /// Copies the next token ahead of the comments before it, which are left to the next gap.
    pub fn hoisted(&mut self) -> Doc<'a> {
        self.copy(self.next.span)
    }

    /// Passes a `;` if one is next.
    pub fn skip_semicolon(&mut self) {
        if self.at(Kind::Semicolon) {
            self.next = token_at(self.text, self.next.span.end);
        }
    }

    fn copy(&mut self, span: Span) -> Doc<'a> {
        debug_assert_eq!(span.start, self.next.span.start);
        self.next = token_at(self.text, span.end);
        self.text(&self.text[span.range()])
    }

    /// Text is as wide as its first line, so that a long document forces nothing around it apart.
    pub fn text(&mut self, text: &'a str) -> Doc<'a> {
        let width = text.chars().take_while(|c| !matches!(c, '\n' | '\r')).count();
        self.width += width;
        if width == text.len() { self.arena.text(text) } else { self.sized(text, width) }
    }

    fn sized(&self, text: &'a str, width: usize) -> Doc<'a> {
        let text = self.arena.alloc(pretty::Doc::BorrowedText(text));
        DocBuilder(self.arena, pretty::Doc::RenderLen(width, text).into())
    }

    /// A line end, after a blank line if asked.
    pub fn hard(&mut self, blank: bool) -> Doc<'a> {
        self.width += WIDTH + 1;
        // A `hardline` takes its indentation from what follows it, hence the empty text, and would
        // indent a blank line.
        self.sized(if blank { "\n" } else { "" }, 0) + self.arena.hardline() + self.sized("", 0)
    }

    fn plain(&mut self, gap: Gap) -> Doc<'a> {
        self.width += usize::from(matches!(gap, Gap::Space | Gap::Line));
        match gap {
            Gap::None => self.nil(),
            Gap::Space => self.arena.space(),
            Gap::Soft => self.arena.line_(),
            Gap::Line => self.arena.line(),
            Gap::Hard => self.hard(false),
        }
    }

    /// The white space and comments before the next token.
    pub fn gap(&mut self, gap: Gap) -> Doc<'a> {
        if self.pending_comment().is_none() {
            return self.plain(gap);
        }
        let (comments, after) = self.comments(false, gap);
        let doc = comments + self.plain(after);
        if matches!(gap, Gap::None | Gap::Space) { doc.nest(INDENT) } else { doc }
    }

    /// The gap between two entries of a list, where blank lines are kept.
    pub fn entry_gap(&mut self, gap: Gap) -> Doc<'a> {
        let (comments, after) = self.comments(true, gap);
        let is_blank = self.line_ends_before(self.next.span.start) > 1;
        comments + if is_blank { self.hard(true) } else { self.plain(after) }
    }

    /// The gap before a closing bracket: the comments, which belong inside, and the white space.
    pub fn closing_gap(&mut self, gap: Gap) -> (Doc<'a>, Doc<'a>) {
        let (comments, after) = self.comments(true, gap);
        let is_spread = matches!(gap, Gap::Hard) || after == Gap::Hard;
        (comments, self.plain(gap.hard_if(is_spread)))
    }

    /// The comments at the top of the file and the gap after them.
    pub fn opening_comments(&mut self) -> Doc<'a> {
        let Some(first) = self.pending_comment() else { return self.nil() };
        self.comments = &self.comments[1..];
        let doc = self.text(&self.text[first.span.range()]);
        if self.at(Kind::End) {
            return doc;
        }
        let gap = Gap::Space.hard_if(self.ends_line(first));
        doc + self.entry_gap(gap)
    }

    /// The pending comments, each with the white space before it, and the gap to leave after them.
    fn comments(&mut self, keep_blank: bool, gap: Gap) -> (Doc<'a>, Gap) {
        let (mut doc, mut after) = (self.nil(), gap);
        let (mut is_first, mut follows_line_comment) = (true, false);
        while let Some(comment) = self.pending_comment() {
            self.comments = &self.comments[1..];
            let line_ends = self.line_ends_before(comment.span.start);
            let starts_line = line_ends > 0 || follows_line_comment;
            doc += if starts_line {
                self.hard(line_ends > 1 && (keep_blank || !is_first))
            } else {
                self.sized(" ", usize::from(comment.kind == CommentKind::Block))
            };
            let text = self.text[comment.span.range()].trim_end();
            follows_line_comment = comment.kind != CommentKind::Block;
            // A comment at the end of a line never makes the code before it break.
            doc += if follows_line_comment { self.sized(text, 0) } else { self.text(text) };
            after = match after {
                _ if self.ends_line(comment) => Gap::Hard,
                _ if starts_line => Gap::Space,
                Gap::None => Gap::Space,
                Gap::Soft => Gap::Line,
                other => other,
            };
            is_first = false;
        }
        (doc, after)
    }

    fn ends_line(&self, comment: Comment) -> bool {
        let after = self.text[comment.span.end as usize..].chars();
        comment.kind != CommentKind::Block
            || after.take_while(|c| c.is_whitespace()).any(|c| matches!(c, '\n' | '\r'))
    }

    /// How many lines end in the white space before an offset.
    fn line_ends_before(&self, offset: u32) -> usize {
        let before = &self.text[..offset as usize];
        let space = &before[before.trim_end().len()..];
        space.matches(['\n', '\r']).count() - space.matches("\r\n").count()
    }
}
