//! Strings that hold expressions: `"a\(e)"` is `"a" ++ toString e`.

use crate::Span;
use crate::check::Checker;
use crate::check::build::{self, node, primitive};
use crate::core::{Expr, ExprKind, Primitive};
use crate::syntax::ast::{StringPart, UnaryOp};
use crate::types::Type;

impl<'a> Checker<'a> {
    pub fn interpolated(&mut self, parts: &'a [StringPart], span: Span) -> Expr {
        let mut bindings = Vec::new();
        let mut whole: Option<Expr> = None;
        for (count, part) in parts.iter().enumerate() {
            let next = match part {
                StringPart::Text(text, place) => {
                    node(ExprKind::String(text.as_str().into()), Type::STRING, *place)
                }
                StringPart::Value(value) => self.unary(UnaryOp::ToString, value, value.span),
            };
            whole = Some(match whole {
                Some(before) => {
                    let before = self.shorten(before, count, &mut bindings);
                    primitive(Primitive::Append, vec![before, next], Type::STRING, span)
                }
                None => next,
            });
        }
        build::let_in(bindings, whole.unwrap_or_else(|| build::error(span)), span)
    }
}
