//! The kinds of token, and how each is spelled.

use crate::Span;

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: Kind,
    pub span: Span,
    /// The bytes before it on its line if it is the line's first token, else [`MID_LINE`].
    pub indent: u32,
    /// Whether anything but white space lies between it and the token before.
    pub after_comment: bool,
}

pub const MID_LINE: u32 = u32::MAX;

impl Token {
    pub fn starts_line(self) -> bool {
        self.indent != MID_LINE
    }
}

macro_rules! kinds {
    (words { $($word:ident $word_text:literal)* } symbols { $($symbol:ident $text:literal)* }) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Kind {
            Lower,
            Upper,
            Integer,
            Decimal,
            /// A string literal, well formed or not.
            Quoted,
            /// The start of a string, up to its first `\(`. The parser reads the rest itself.
            Interpolated,
            /// A character that starts no token.
            Unknown,
            /// The end of the text, or of the part of it that the parser is looking at.
            End,
            $($word,)*
            $($symbol,)*
        }

        /// The words that cannot be names or labels.
        pub const RESERVED_WORDS: &[&str] = &[$($word_text),*];

        impl Kind {
            pub fn of_reserved_word(word: &str) -> Option<Kind> {
                match word {
                    $($word_text => Some(Kind::$word),)*
                    _ => None,
                }
            }

            pub fn is_reserved_word(self) -> bool {
                matches!(self, $(Kind::$word)|*)
            }

            /// The ASCII spelling of a reserved word or a symbol, and empty for the other kinds.
            pub fn spelling(self) -> &'static str {
                match self {
                    $(Kind::$word => $word_text,)*
                    $(Kind::$symbol => $text,)*
                    _ => "",
                }
            }
        }
    };
}

kinds! {
    words {
        True "true" False "false" Undefined "undefined" If "if" Then "then" Else "else"
        ToString "toString" Fix "fix" Trait "trait" Implements "implements" Inherits "inherits"
        Override "override" New "new" Fold "fold" Unfold "unfold" Let "let" LetRec "letrec"
        Open "open" In "in" With "with" Ref "ref" Switch "switch" As "as" Case "case" Type "type"
        Interface "interface" Extends "extends" Forall "forall" IntType "Int" DoubleType "Double"
        StringType "String" BoolType "Bool" TopType "Top" BotType "Bot" TraitType "Trait"
        RefType "Ref"
    }
    symbols {
        LeftParen "(" RightParen ")" LeftBracket "[" RightBracket "]" LeftBrace "{" RightBrace "}"
        Backtick "`" Semicolon ";" Colon ":" Dot "." DotDot ".." Question "?" At "@" Dollar "$"
        Wildcard "_" Equals "=" Arrow "->" FatArrow "=>" LeftArrow "<-" Backslash "\\"
        DoubleBackslash "\\\\" BigLambda "/\\" Ampersand "&" Bar "|" Bang "!" Hash "#" Root "√"
        Sequence ">>" Assign ":=" Comma "," DoubleComma ",," PlusComma "+," CommaPlus ",+"
        BackslashMinus "\\-" Caret "^" Or "||" And "&&" Equal "==" NotEqual "!=" Less "<"
        LessEqual "<=" Greater ">" GreaterEqual ">=" Append "++" Plus "+" Minus "-" Star "*"
        Slash "/" Percent "%" Index "!!" Pipe "|>"
    }
}

impl Kind {
    pub fn is_identifier(self) -> bool {
        matches!(self, Kind::Lower | Kind::Upper)
    }

    /// The bracket that closes this one.
    pub fn closer(self) -> Option<Kind> {
        match self {
            Kind::LeftParen => Some(Kind::RightParen),
            Kind::LeftBracket => Some(Kind::RightBracket),
            Kind::LeftBrace => Some(Kind::RightBrace),
            _ => None,
        }
    }

    pub fn is_closer(self) -> bool {
        matches!(self, Kind::RightParen | Kind::RightBracket | Kind::RightBrace)
    }

    /// Whether it starts an operand that is not an application, and so cannot be an argument.
    pub fn starts_keyword_operand(self) -> bool {
        use Kind::*;
        matches!(
            self,
            Backslash | BigLambda | If | Let | LetRec | Open | Trait | New | Fix | Switch
        ) || matches!(self, ToString | Ref | Fold | Unfold)
    }

    pub fn starts_argument(self) -> bool {
        use Kind::*;
        matches!(self, Lower | Upper | Integer | Decimal | Quoted | Backtick | Dollar | Bang)
            || matches!(self, True | False | Undefined | LeftParen | LeftBracket | LeftBrace)
            || matches!(self, Interpolated | Hash)
    }

    pub fn starts_expression(self) -> bool {
        self.starts_argument()
            || self.starts_keyword_operand()
            || matches!(self, Kind::Minus | Kind::Root)
    }
}
