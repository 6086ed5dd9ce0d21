//! The syntax errors, and the message, hints and fixes of each.

pub use super::advice::Advice;
use super::advice::MATCH;
use super::token::{Kind, Token};
use super::token_errors::{
    code, malformed_number, unclosed_string, unknown_character, unknown_escape,
};
use super::{MAX_INT, MAX_NESTING};
use crate::Span;
use crate::diagnostic::{Diagnostic, Edit};

#[derive(Clone, Debug)]
pub enum SyntaxError {
    UnknownCharacter(Span),
    InvisibleCharacter(Span),
    UnclosedString(Span),
    UnclosedComment(Span),
    UnclosedDocument(Span),
    UnknownEscape(Span),
    CodePointOutOfRange(Span),
    UnknownDocumentEscape(Span),
    MalformedNumber(Span),
    IntegerTooLarge(Span),
    /// `after` is the end of the token before the one found.
    Unexpected {
        expected: Expected,
        found: Token,
        after: u32,
        advice: Option<Advice>,
    },
    /// Another language's spelling of a symbol.
    WrongSymbol {
        found: Span,
        right: Kind,
        advice: Advice,
    },
    MissingSemicolon {
        after: u32,
        entry: Entry,
    },
    CommaAsSeparator {
        comma: Span,
        entry: Entry,
    },
    CommaBetweenParameters {
        comma: Span,
        typed: bool,
    },
    WrongQuotes(Span),
    SlashComment(Span),
    StarComment(Span),
    HashComment(Span),
    ReservedWord(Span),
    ChainedOperator {
        first: Span,
        second: Span,
    },
    TooDeep(Span),
    UnclosedBracket {
        open: Token,
        by: Span,
        after: u32,
    },
    StrayCloser(Span),
    StrayBracketInDocument(Span),
    NeedsParentheses {
        operand: Span,
    },
    WrongCase {
        name: Span,
        role: &'static str,
    },
    ExpressionBeforeEnd {
        expression: Span,
        next: Span,
        is_annotated: bool,
    },
    RepeatedClause {
        first: Span,
        second: Span,
    },
    /// The first arm of a match, which starts here, has no `|`.
    FirstArmWithoutBar(Span),
    /// `case e of …` or `match e { … }`
    ForeignMatch {
        word: Span,
        opener: Span,
    },
    SequenceWithoutElse {
        operator: Span,
        /// From the `if` to the end of its branch.
        conditional: Span,
        branch: Span,
        /// The end of what stands before the operator.
        first_end: u32,
    },
}

#[derive(Clone, Copy, Debug)]
pub enum Expected {
    Token(Kind),
    /// A phrase such as "a type".
    Thing(&'static str),
}

/// What a `;` separates or ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Entry {
    Item,
    Field,
    FieldType,
    Element,
    Component,
}

impl SyntaxError {
    /// Whether a wrong guess after an earlier error is a likely cause of this one.
    pub fn may_follow_from_another(&self) -> bool {
        use SyntaxError::*;
        matches!(self, Unexpected { .. } | StrayCloser(_) | ExpressionBeforeEnd { .. })
    }

    pub fn diagnostic(&self, text: &str) -> Diagnostic {
        let source = |span: Span| &text[span.range()];
        match *self {
            Self::UnknownCharacter(span) => unknown_character(source(span), span),
            Self::InvisibleCharacter(span) => {
                let message =
                    format!("there is an invisible character here, {}", code(source(span)));
                Diagnostic::error("E0002", message)
                    .primary(span, "")
                    .hint("it probably came with pasted text; delete it")
                    .fix("Delete the character", [Edit::replace(span, "")])
            }
            Self::UnclosedString(span) => unclosed_string(source(span), span),
            Self::UnclosedComment(span) => {
                Diagnostic::error("E0003", "this comment is never closed")
                    .primary(Span::new(span.start, span.start + 2), "it starts here")
                    .hint("end it with `-}`; comments nest, so each `{-` inside needs one too")
            }
            Self::UnclosedDocument(span) => {
                Diagnostic::error("E0003", "this document is never closed")
                    .primary(span, "it starts here")
                    .hint("end it with a backtick")
            }
            Self::UnknownEscape(span) => unknown_escape(source(span), span),
            Self::CodePointOutOfRange(span) => {
                Diagnostic::error("E0004", "this escape names no Unicode character")
                    .primary(span, "out of range")
                    .note("code points go up to 0x10FFFF, and leave out 0xD800 to 0xDFFF")
                    .hint("an escape takes all the digits after it; `\\&` ends it early")
            }
            Self::UnknownDocumentEscape(span) => {
                Diagnostic::error("E0004", "this backslash starts nothing that a document can hold")
                    .primary(span, "")
                    .note("a document has `\\name`, `\\(expression)`, `\\\\`, `\\]` and `` \\` ``")
                    .hint("`[` needs no escape, and a backslash itself is `\\(\"\\\\\")`")
            }
            Self::MalformedNumber(span) => malformed_number(source(span), span),
            Self::IntegerTooLarge(span) => Diagnostic::error("E0005", "this integer is too large")
                .primary(span, "out of range")
                .note(format!("the largest `Int` is {MAX_INT}"))
                .hint("a `Double`, such as `1e20`, holds larger numbers"),
            Self::Unexpected { expected, found, after, advice } => {
                let expected = match expected {
                    Expected::Token(kind) => format!("`{}`", kind.spelling()),
                    Expected::Thing(thing) => thing.to_owned(),
                };
                let error = if found.kind == Kind::End {
                    Diagnostic::error("E0006", format!("expected {expected} here"))
                        .primary(Span::new(after, after), "")
                } else {
                    let message = format!("expected {expected}, found {}", describe(found, text));
                    Diagnostic::error("E0006", message).primary(found.span, "")
                };
                advice.iter().fold(error, |error, advice| error.hint(advice.text()))
            }
            Self::WrongSymbol { found, right, advice } => {
                let (wrong, right) = (source(found), right.spelling());
                let padded = matches!(right, "in" | "=")
                    && text[..found.start as usize].ends_with(|c| c != ' ');
                let edit =
                    Edit::replace(found, format!("{}{right}", if padded { " " } else { "" }));
                Diagnostic::error("E0006", format!("expected `{right}`, found `{wrong}`"))
                    .primary(found, format!("write `{right}` here"))
                    .hint(advice.text())
                    .fix(format!("Replace `{wrong}` with `{right}`"), [edit])
            }
            Self::MissingSemicolon { after, entry } => {
                Diagnostic::error("E0007", "a `;` is missing")
                    .primary(Span::new(after, after), "add `;` here")
                    .note(entry.rule())
                    .fix("Add `;`", [Edit::insert(after, ";")])
            }
            Self::CommaAsSeparator { comma, entry } => {
                Diagnostic::error("E0008", "this `,` should be a `;`")
                    .primary(comma, "write `;` here")
                    .note(format!("{}; `,` merges two values into one", entry.rule()))
                    .fix("Replace `,` with `;`", [Edit::replace(comma, ";")])
            }
            Self::CommaBetweenParameters { comma, typed } => {
                let error = Diagnostic::error("E0008", "parameters are not separated by `,`")
                    .primary(comma, "")
                    .hint("write `f (x: Int) (y: Int) = …`, and call it as `f 1 2`")
                    .hint("one parameter that is a tuple is written `(x; y)`");
                let spaced = text[comma.end as usize..].starts_with(' ');
                let both = Span::new(comma.start, comma.end + u32::from(spaced));
                let title = "Give each parameter its own parentheses";
                if typed { error.fix(title, [Edit::replace(both, ") (")]) } else { error }
            }
            Self::WrongQuotes(span) => {
                let mut inside = source(span).chars();
                let kind = if inside.next() == Some('\'') { "single" } else { "curly" };
                inside.next_back();
                let straight = format!("\"{}\"", inside.as_str().replace('"', "\\\""));
                Diagnostic::error("E0009", format!("this string is in {kind} quotes"))
                    .primary(span, "")
                    .hint(format!("a string stands between straight double quotes: {straight}"))
                    .fix("Use straight double quotes", [Edit::replace(span, straight)])
            }
            Self::SlashComment(span) => {
                let marks = Span::new(span.start, span.start + 2);
                Diagnostic::error("E0010", "`//` does not start a comment in CP")
                    .primary(marks, "write `--` here")
                    .fix("Replace `//` with `--`", [Edit::replace(marks, "--")])
            }
            Self::StarComment(span) => {
                let marks = Span::new(span.start, span.start + 2);
                let mut edits = vec![Edit::replace(marks, "{-")];
                if source(span)[2..].ends_with("*/") {
                    edits.push(Edit::replace(Span::new(span.end - 2, span.end), "-}"));
                }
                Diagnostic::error("E0010", "`/*` does not start a comment in CP")
                    .primary(marks, "write `{- … -}`")
                    .fix("Use `{-` and `-}`", edits)
            }
            Self::HashComment(span) => {
                Diagnostic::error("E0010", "`#` does not start a comment in CP")
                    .primary(span, "write `--` here")
                    .fix("Replace `#` with `--`", [Edit::replace(span, "--")])
            }
            Self::ReservedWord(span) => {
                let word = source(span);
                Diagnostic::error("E0011", format!("`{word}` is a reserved word"))
                    .primary(span, "it cannot be a name or a label")
                    .hint(format!("choose another name, such as `{word}'`"))
            }
            Self::ChainedOperator { first, second } => {
                let (left, right) = (source(first), source(second));
                Diagnostic::error("E0012", format!("`{right}` cannot follow `{left}` in a chain"))
                    .primary(second, "")
                    .secondary(first, "")
                    .hint(if left == ":=" {
                        "make the assignments one after the other: `a := x >> b := x`"
                    } else {
                        "join comparisons with `&&`, as in `a < b && b < c`, or add parentheses"
                    })
            }
            Self::TooDeep(span) => Diagnostic::error("E0013", "this is nested too deeply")
                .primary(span, format!("the limit is {MAX_NESTING} levels"))
                .hint("give some of the inner parts definitions of their own"),
            Self::UnclosedBracket { open, by, after } => {
                let (opener, closer) = (source(open.span), open.kind.closer().unwrap_or(open.kind));
                let error = Diagnostic::error("E0014", format!("this `{opener}` is not closed"));
                let closer = closer.spelling();
                let error = error
                    .primary(open.span, "opened here")
                    .secondary(by, format!("expected `{closer}` by here"));
                error.fix(format!("Add `{closer}`"), [Edit::insert(after, closer)])
            }
            Self::StrayCloser(span) => {
                Diagnostic::error("E0014", format!("this `{}` closes nothing", source(span)))
                    .primary(span, "")
            }
            Self::StrayBracketInDocument(span) => {
                Diagnostic::error("E0014", "this `]` closes no argument of a command")
                    .primary(span, "")
                    .hint("the character itself is written `\\]` in a document")
                    .fix("Escape the bracket", [Edit::insert(span.start, "\\")])
            }
            Self::NeedsParentheses { operand } => {
                let edits = [Edit::insert(operand.start, "("), Edit::insert(operand.end, ")")];
                let error = Diagnostic::error("E0015", "this argument needs parentheses")
                    .primary(operand, "")
                    .note("only names, literals, projections and bracketed forms go without")
                    .fix("Add parentheses", edits);
                let is_to_string = source(operand).starts_with("toString");
                if is_to_string { error.hint(Advice::ToString.text()) } else { error }
            }
            Self::WrongCase { name, role } => wrong_case(source(name), name, role),
            Self::ExpressionBeforeEnd { expression, next, is_annotated } => {
                Diagnostic::error("E0017", "only the last thing in a file can be an expression")
                    .primary(expression, "this is an expression, not a definition")
                    .secondary(next, "and more follows it")
                    .hint(if is_annotated {
                        "a definition has its type and its value together: `name : Int = …;`"
                    } else {
                        "give it a name, as in `name = …;`, or join steps with `>>`"
                    })
            }
            Self::RepeatedClause { first, second } => {
                let clause = source(second);
                let joined = if clause == "inherits" { "a , b" } else { "A & B" };
                Diagnostic::error("E0006", format!("a trait has only one `{clause}` clause"))
                    .primary(second, "the second")
                    .secondary(first, "the first")
                    .hint(format!("join them: `{clause} {joined}`"))
            }
            Self::FirstArmWithoutBar(span) => {
                Diagnostic::error("E0018", "the first arm of a match needs its `|` too")
                    .primary(span, "add `|` before this")
                    .hint(MATCH)
                    .fix("Add `|`", [Edit::insert(span.start, "| ")])
            }
            Self::ForeignMatch { word, opener } => {
                let rest = if source(opener) == "{" { "{ … }" } else { "of …" };
                Diagnostic::error("E0018", format!("CP has no `{} … {rest}`", source(word)))
                    .primary(opener, "write `with` here, and `|` before each arm")
                    .secondary(word, "")
                    .hint(MATCH)
            }
            Self::SequenceWithoutElse { operator, conditional, branch, first_end } => {
                let enclose = |from, to| [Edit::insert(from, "("), Edit::insert(to, ")")];
                Diagnostic::error("E0019", "it is unclear where this `if` without `else` ends")
                    .primary(operator, "does what follows depend on the condition?")
                    .secondary(Span::new(conditional.start, conditional.start + 2), "")
                    .hint("write `if c then (a >> b)` if it does, and `(if c then a) >> b` if not")
                    .fix("Make every step conditional", enclose(branch.start, branch.end))
                    .fix("End the `if` before this `>>`", enclose(conditional.start, first_end))
            }
        }
    }
}

impl Entry {
    fn rule(self) -> &'static str {
        match self {
            Entry::Item => "each definition, `open` and `import` ends with `;`",
            Entry::Field | Entry::FieldType => "fields are separated by `;`",
            Entry::Element => "the elements of an array are separated by `;`",
            Entry::Component => "the components of a tuple are separated by `;`",
        }
    }
}

fn describe(token: Token, text: &str) -> String {
    match token.kind {
        Kind::Quoted => "a string".to_owned(),
        Kind::Interpolated => "a string with `\\(…)`".to_owned(),
        Kind::Backtick => "a document".to_owned(),
        _ => format!("`{}`", &text[token.span.range()]),
    }
}

fn wrong_case(name: &str, span: Span, role: &str) -> Diagnostic {
    let (first, rest) = name.split_at(name.chars().next().map_or(0, char::len_utf8));
    let (case, first) = if first.starts_with(char::is_uppercase) {
        ("a small letter", first.to_lowercase())
    } else {
        ("a capital", first.to_uppercase())
    };
    let error = Diagnostic::error("E0016", format!("{role} starts with {case}")).primary(span, "");
    let other = first + rest;
    if other == name {
        return error;
    }
    error
        .hint(format!("did you mean `{other}`?"))
        .fix(format!("Write `{other}`"), [Edit::replace(span, other)])
}
