//! Matches and patterns.

use super::INDENT;
use super::layout::{Entries, Part};
use super::printer::{Doc, Gap, Printer};
use crate::syntax::ast::*;
use crate::syntax::token::Kind;

impl<'a> Printer<'a> {
    /// The arms stand one to a line under `match`, unless they all were on its line and fit there.
    pub fn matching(&mut self, subject: &Expr, arms: &[Arm]) -> Doc<'a> {
        let is_spread = self.has_line_end(subject.span.end, arms[arms.len() - 1].span.end);
        let head = self.spaced(Kind::Lower) + self.expr(subject).doc.nest(INDENT);
        let mut doc = (head + self.gap(Gap::Space) + self.token(Kind::With)).group();
        for arm in arms {
            doc += self.entry_gap(Gap::Line.hard_if(is_spread)) + self.arm(arm);
        }
        doc.group()
    }

    fn arm(&mut self, arm: &Arm) -> Doc<'a> {
        let bar = self.spaced(Kind::Bar);
        let mut head = bar
            + if let PatKind::Or(sides) = &arm.pattern.kind {
                self.sides(sides)
            } else {
                self.pat(&arm.pattern).doc.nest(INDENT)
            };
        if let Some(guard) = &arm.guard {
            let guard = self.gap(Gap::Line) + self.spaced(Kind::If) + self.expr(guard).doc;
            head += guard.nest(2 * INDENT).group();
        }
        let head = head + self.gap(Gap::Space) + self.token(Kind::FatArrow);
        head + self.body(|p| p.expr(&arm.body)).doc
    }

    /// `p | q`, on one line or one to a line.
    fn sides(&mut self, sides: &[Pat]) -> Doc<'a> {
        let mut doc = self.pat(&sides[0]).doc.nest(INDENT);
        for side in &sides[1..] {
            let side = self.operation(|p| p.pat(side));
            doc += side.gap + side.part.doc.nest(INDENT);
        }
        doc.group()
    }

    pub fn pat(&mut self, pattern: &Pat) -> Part<'a> {
        let start = self.width;
        match &pattern.kind {
            PatKind::Int(_) | PatKind::Double(_) if self.at(Kind::Minus) => {
                (self.token(Kind::Minus) + self.any_token()).into()
            }
            PatKind::Wildcard
            | PatKind::Var(_)
            | PatKind::Int(_)
            | PatKind::Double(_)
            | PatKind::String(_)
            | PatKind::Bool(_)
            | PatKind::Error => self.any_token().into(),
            PatKind::Unit => self.empty_brackets().into(),
            PatKind::Tag { qualifier, fields, .. } => {
                let mut head = self.any_token();
                if qualifier.is_some() {
                    head += self.token(Kind::Dot) + self.any_token();
                }
                let fields = fields.iter().map(|field| self.follower(|p| p.pat(field))).collect();
                self.row(start, head, fields)
            }
            PatKind::Tuple(components) => self.tuple(components, |p, each| p.pat(each).doc),
            PatKind::Record(fields) => self.bracketed(fields, Entries::Stacked, Self::field_pat),
            PatKind::Array { elements, rest } => {
                let entries: Vec<_> = elements.iter().chain(rest.as_deref()).collect();
                let style = if rest.is_some() { Entries::OpenEnded } else { Entries::Stacked };
                self.bracketed(&entries, style, |p, entry| p.element_pat(entry))
            }
            PatKind::Typed(inner, ty) => (self.pat(inner).doc + self.type_suffix(ty)).into(),
            PatKind::Or(sides) => self.sides(sides).into(),
            PatKind::As(inner, _) => {
                let inner = self.pat(inner).doc + self.gap(Gap::Space);
                (inner + self.spaced(Kind::As) + self.any_token()).into()
            }
            PatKind::Paren(inner) => self.enclosed(|p| p.pat(inner)),
        }
    }

    fn field_pat(&mut self, field: &FieldPat) -> Doc<'a> {
        let label = self.any_token();
        if field.is_bare() {
            return label;
        }
        let head = label + self.gap(Gap::Space) + self.token(Kind::Equals);
        head + self.body(|p| p.pat(&field.pattern)).doc
    }

    /// An element of an array pattern, or its rest.
    fn element_pat(&mut self, entry: &Pat) -> Doc<'a> {
        if !self.at(Kind::DotDot) {
            return self.pat(entry).doc;
        }
        let dots = self.token(Kind::DotDot);
        if self.at(Kind::RightBracket) { dots } else { dots + self.any_token() }
    }
}
