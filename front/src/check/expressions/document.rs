//! Documents: text and commands between backticks, joined from the left by `Comp`.

use crate::check::Checker;
use crate::check::build::{self, node};
use crate::check::expressions::apply::Argument;
use crate::check::inference::expected::Expected;
use crate::check::report::problem::Namespace;
use crate::check::variants::constructors::as_constructor;
use crate::core::{Expr, ExprKind};
use crate::syntax::ast::{Ident, Piece, PieceKind, UnaryOp};
use crate::types::Type;
use crate::{Name, Span};

/// One of `Str`, `Comp` and `Endl`.
struct Constructor {
    name: Name,
    /// It has been reported in this document, and one message is enough.
    is_broken: bool,
}

impl<'a> Checker<'a> {
    pub fn document(&mut self, pieces: &'a [Piece], span: Span) -> Expr {
        let [mut text, mut join, mut line_break] =
            self.scope.words.document.map(|name| Constructor { name, is_broken: false });
        let string = |value: &str, span| node(ExprKind::String(value.into()), Type::STRING, span);
        let mut bindings = Vec::new();
        let mut whole: Option<Expr> = None;
        for (count, Piece { kind, span: place }) in pieces.iter().enumerate() {
            let piece = match kind {
                PieceKind::Text(value) => {
                    self.implied(&mut text, vec![string(value, *place)], *place)
                }
                PieceKind::LineBreak => self.implied(&mut line_break, Vec::new(), *place),
                PieceKind::Interpolation(expr) => {
                    let shown = self.unary(UnaryOp::ToString, expr, *place);
                    self.implied(&mut text, vec![shown], *place)
                }
                PieceKind::Command(command) => self.infer(command),
            };
            whole = Some(match whole {
                Some(before) => {
                    let before = self.shorten(before, count, &mut bindings);
                    self.implied(&mut join, vec![before, piece], *place)
                }
                None => piece,
            });
        }
        let whole = whole.unwrap_or_else(|| self.implied(&mut text, vec![string("", span)], span));
        Expr { span, ..build::let_in(bindings, whole, span) }
    }

    fn implied(&mut self, constructor: &mut Constructor, arguments: Vec<Expr>, span: Span) -> Expr {
        if constructor.is_broken {
            return build::error(span);
        }
        let before = self.problems.len();
        let function = self.term_as(Ident { name: constructor.name, span }, Namespace::Document);
        let arguments = arguments.into_iter().map(Argument::Value).collect();
        let value = if as_constructor(&function).is_some() {
            let value = self.call(function, arguments, span, Expected::Nothing, span);
            self.settle_constructor(value, Expected::Nothing)
        } else {
            self.construct(function, arguments, span)
        };
        constructor.is_broken = self.problems.len() > before;
        value
    }
}
