//! Tuples, which are records whose labels no program can write: `(A; B)` is
//! `{ 1 of 2 : A; 2 of 2 : B }`. The relations treat them as records, except that a component is
//! never top-like.

use super::{Type, TypeKind, Types};
use crate::Name;

/// A place in the tuples of one length.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Component {
    /// From 0.
    pub index: usize,
    pub length: usize,
}

impl Component {
    /// The labels of one length are in the order of their components, also by code point.
    pub fn label(self) -> Name {
        let width = self.length.ilog10() as usize + 1;
        Name::new(&format!("{:0width$} of {}", self.index + 1, self.length))
    }

    pub fn of_label(label: Name) -> Option<Component> {
        let text =
            Some(label.as_str()).filter(|text| text.starts_with(|c: char| c.is_ascii_digit()));
        let (number, length) = text?.split_once(" of ")?;
        let index = number.parse::<usize>().ok()?.checked_sub(1)?;
        Some(Component { index, length: length.parse().ok()? })
    }

    /// The components of a tuple, from the left.
    pub fn all(length: usize) -> impl Iterator<Item = Component> {
        (0..length).map(move |index| Component { index, length })
    }
}

impl Types {
    /// There are two components or more.
    pub fn tuple(&mut self, components: &[Type]) -> Type {
        let places = Component::all(components.len());
        let fields: Vec<Type> =
            places.zip(components).map(|(place, &ty)| self.record(place.label(), ty)).collect();
        self.and(fields)
    }

    /// The components of a type that is one whole tuple and nothing else.
    pub fn as_tuple(&mut self, ty: Type) -> Option<Vec<Type>> {
        let parts = self.parts(ty);
        let length = self.as_component(*parts.first()?)?.0.length;
        let is_own = |&part| self.as_component(part).is_some_and(|(own, _)| own.length == length);
        if parts.iter().all(is_own) { self.components(ty, length) } else { None }
    }

    /// The components of the tuple of this length that a type offers, perhaps among other parts.
    pub fn components(&mut self, ty: Type, length: usize) -> Option<Vec<Type>> {
        Component::all(length).map(|place| self.field(ty, place.label())).collect()
    }

    /// Whether `sup` is a tuple, and `sub` has no such thing, of any components.
    pub fn lacks_tuple(&mut self, sub: Type, sup: Type) -> bool {
        self.as_tuple(sup).is_some_and(|wanted| self.components(sub, wanted.len()).is_none())
    }

    /// The place and the content of a part that is a component.
    pub fn as_component(&self, part: Type) -> Option<(Component, Type)> {
        let TypeKind::Record(label, content) = *self.kind(part) else { return None };
        Some((Component::of_label(label)?, content))
    }
}
