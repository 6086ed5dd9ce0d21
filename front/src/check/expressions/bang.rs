//! `!c.a.b`, where the `!` applies to the shortest of `c`, `c.a` and `c.a.b` that is a cell or a
//! `Bool`.

use crate::Span;
use crate::check::Checker;
use crate::core::Expr;
use crate::syntax::ast::{self, ExprKind as Form, Ident, UnaryOp};
use crate::types::{Shape, Type};

impl<'a> Checker<'a> {
    /// The value of `subject.label`, if that starts with a `!`.
    pub fn projection_with_bang(&mut self, subject: &'a ast::Expr, label: Ident) -> Option<Expr> {
        let projections = std::iter::successors(Some(subject), |&expr| match &expr.kind {
            Form::Project(inner, _) => Some(&**inner),
            _ => None,
        });
        let bang = projections.clone().last()?;
        let Form::Unary(UnaryOp::Bang, atom) = &bang.kind else { return None };
        // The next one is last.
        let mut labels = vec![label];
        labels.extend(projections.filter_map(|expr| match expr.kind {
            Form::Project(_, label) => Some(label),
            _ => None,
        }));
        let (mut value, mut place) = self.first_operand(atom, &mut labels);
        while !self.takes_bang(value.ty)
            && self.has_labels(value.ty)
            && let Some(label) = labels.pop()
        {
            value = self.project(value, place, label, place.to(label.span));
            place = place.to(label.span);
        }
        value = self.unary_of(UnaryOp::Bang, value, place, bang.span.to(place));
        place = bang.span.to(place);
        while let Some(label) = labels.pop() {
            value = self.project(value, place, label, place.to(label.span));
            place = place.to(label.span);
        }
        Some(value)
    }

    /// The atom, or with the next label a qualified name if no cell or `Bool` has the qualifier's.
    fn first_operand(&mut self, atom: &'a ast::Expr, labels: &mut Vec<Ident>) -> (Expr, Span) {
        let before = self.problems.len();
        let value = self.infer(atom);
        let own = self.problems.split_off(before);
        if (!own.is_empty() || !self.takes_bang(value.ty))
            && let (Form::Var(qualifier), Some(&name)) = (&atom.kind, labels.last())
            && let Some(member) = self.qualified_term(*qualifier, name)
        {
            labels.pop();
            return (member, atom.span.to(name.span));
        }
        self.problems.extend(own);
        (value, atom.span)
    }

    fn takes_bang(&mut self, ty: Type) -> bool {
        !self.parts_with_shape(ty, Shape::Ref).is_empty() || self.types.is_subtype(ty, Type::BOOL)
    }
}
