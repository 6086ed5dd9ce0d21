//! Tuples.

use crate::Span;
use crate::check::Checker;
use crate::check::inference::expected::Expected;
use crate::core::Expr;
use crate::syntax::ast;
use crate::types::{Component, Shape, Type};

impl<'a> Checker<'a> {
    pub fn tuple(&mut self, written: &'a [ast::Expr], expected: Expected, span: Span) -> Expr {
        let each = self.expected_components(expected, written.len());
        let components = written.iter().zip(each).map(|(one, each)| self.check_with(one, each));
        let components = components.collect();
        self.tuple_of(components, span)
    }

    pub fn tuple_of(&mut self, components: Vec<Expr>, span: Span) -> Expr {
        let labelled = |(place, value): (Component, Expr)| {
            let span = value.span;
            self.labelled(place.label(), value, span)
        };
        let fields = Component::all(components.len()).zip(components).map(labelled).collect();
        self.merge(fields, span)
    }

    /// Only a type that is this tuple and nothing else requires anything of the components.
    fn expected_components(&mut self, expected: Expected, length: usize) -> Vec<Expected> {
        let whole = expected.ty().and_then(|ty| self.types.as_tuple(ty));
        if let Some(components) = whole.filter(|components| components.len() == length) {
            return components.into_iter().map(|ty| expected.of_part(ty)).collect();
        }
        let hint = |place: Component| {
            let parts = self.expected_parts(expected, Shape::Record(place.label())).0;
            let unknown = expected.is_error().then_some(Type::ERROR);
            Expected::hint(parts.last().map(|&part| self.content(part)).or(unknown))
        };
        Component::all(length).map(hint).collect()
    }
}
