//! The places within the subject of a match that its patterns test or name.

use rustc_hash::FxHashMap;

use crate::Name;
use crate::core::Local;
use crate::types::Type;

/// Two patterns that look at the same part of the subject do so at the same place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Place(u32);

/// How a place is reached from its parent.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Step {
    Subject,
    Unfold,
    /// A part of a merge, or what a typed pattern sees.
    Cast(Type),
    /// A union's alternative, by its position among the distinct ones. It exists only after a test.
    Alternative(u32),
    Field(Name),
    TagField(u32),
    Element(u32),
    /// An array without its first so many elements.
    Rest(u32),
}

/// What the subject is as it is written, so that a tuple need not be built to be taken apart.
#[derive(Clone)]
pub enum Given {
    Variable(Local),
    Tuple(Vec<Place>),
}

pub struct PlaceInfo {
    /// The subject is its own parent.
    pub parent: Place,
    pub step: Step,
    pub ty: Type,
    pub given: Option<Given>,
}

pub struct Places {
    all: Vec<PlaceInfo>,
    children: FxHashMap<(Place, Step), Place>,
}

impl Place {
    pub const SUBJECT: Place = Place(0);
}

impl Places {
    pub fn new(ty: Type) -> Places {
        let subject = PlaceInfo { parent: Place::SUBJECT, step: Step::Subject, ty, given: None };
        Places { all: vec![subject], children: FxHashMap::default() }
    }

    pub fn child(&mut self, parent: Place, step: Step, ty: Type) -> Place {
        *self.children.entry((parent, step)).or_insert_with(|| {
            self.all.push(PlaceInfo { parent, step, ty, given: None });
            Place(self.all.len() as u32 - 1)
        })
    }

    pub fn existing_child(&self, parent: Place, step: Step) -> Option<Place> {
        self.children.get(&(parent, step)).copied()
    }

    pub fn give(&mut self, place: Place, given: Given) {
        self.all[place.0 as usize].given = Some(given);
    }

    /// The place itself, and then each that it is inside.
    pub fn ancestors(&self, place: Place) -> impl Iterator<Item = Place> {
        std::iter::successors(Some(place), |&own| (own != Place::SUBJECT).then(|| self[own].parent))
    }

    /// The innermost alternative that the place is, or is inside.
    pub fn alternative_around(&self, place: Place) -> Option<Place> {
        self.ancestors(place).find(|&own| matches!(self[own].step, Step::Alternative(_)))
    }

    /// Whether a test of `place` forces nothing that one of `tested` has not.
    pub fn is_forced_with(&self, place: Place, tested: Place) -> bool {
        let is_by_need = |&own: &Place| {
            matches!(self[own].step, Step::Subject | Step::Field(_) | Step::Element(_))
        };
        let by_need = self.ancestors(place).find(is_by_need);
        self.ancestors(tested).any(|own| Some(own) == by_need)
    }
}

impl std::ops::Index<Place> for Places {
    type Output = PlaceInfo;

    fn index(&self, place: Place) -> &PlaceInfo {
        &self.all[place.0 as usize]
    }
}
