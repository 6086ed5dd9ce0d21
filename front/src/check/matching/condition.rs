//! What a pattern asks of a value: tests of places, in the order in which they are made, and the
//! names that it binds on the way.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::place::{Place, Places};
use crate::Name;

/// An interned [`Form`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Condition(u32);

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Form {
    Fail,
    Bind(Name, Place),
    Test(Place, Question),
    /// Each in turn, up to the first that fails.
    All(Rc<[Condition]>),
    /// The first that holds.
    Any(Rc<[Condition]>),
    /// A condition that cannot fail, so that its tests wait until one of its names is needed.
    ByNeed(Condition),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Question {
    Is(Value),
    Length {
        length: u32,
        or_more: bool,
    },
    /// Asked of a `Bot`, which never answers.
    Never,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    Alternative(u32),
    Int(i64),
    /// Its bits. The zero is positive.
    Double(u64),
    String(Name),
    Bool(bool),
}

/// What the test of a place finds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Answer {
    Is(Value),
    /// A value that no pattern asks about.
    Other,
    /// This length, or a greater one that no pattern tells from it.
    Length(u32),
}

impl Question {
    fn holds(self, answer: Answer) -> bool {
        match (self, answer) {
            (Question::Is(wanted), Answer::Is(found)) => wanted == found,
            (Question::Length { length, or_more }, Answer::Length(found)) => {
                found == length || (or_more && found > length)
            }
            _ => false,
        }
    }
}

struct Entry {
    form: Form,
    first_test: Option<Place>,
}

pub struct Conditions {
    entries: Vec<Entry>,
    ids: FxHashMap<Form, Condition>,
    /// How many conditions have been looked at, for the limit on the work of one match.
    pub steps: usize,
}

impl Condition {
    pub const FAIL: Condition = Condition(0);
    pub const PASS: Condition = Condition(1);
}

impl Conditions {
    pub fn new() -> Conditions {
        let mut new = Conditions { entries: Vec::new(), ids: FxHashMap::default(), steps: 0 };
        new.intern(Form::Fail);
        new.intern(Form::All(Rc::default()));
        new
    }

    pub fn intern(&mut self, form: Form) -> Condition {
        if let Some(&known) = self.ids.get(&form) {
            return known;
        }
        let first_test = match &form {
            Form::Fail | Form::Bind(..) | Form::ByNeed(_) => None,
            Form::Test(place, _) => Some(*place),
            Form::All(parts) | Form::Any(parts) => {
                parts.iter().find_map(|&part| self.first_test(part))
            }
        };
        let condition = Condition(self.entries.len() as u32);
        self.entries.push(Entry { form: form.clone(), first_test });
        self.ids.insert(form, condition);
        condition
    }

    pub fn form(&self, condition: Condition) -> &Form {
        &self.entries[condition.0 as usize].form
    }

    /// The place that is tested next. There is none once the condition is decided.
    pub fn first_test(&self, condition: Condition) -> Option<Place> {
        self.entries[condition.0 as usize].first_test
    }

    pub fn holds(&self, condition: Condition) -> bool {
        condition != Condition::FAIL && self.first_test(condition).is_none()
    }

    /// The tests before a part that fails are kept, since they still force their places.
    pub fn all(&mut self, parts: impl IntoIterator<Item = Condition>) -> Condition {
        let mut flat = Vec::new();
        for part in parts {
            match self.form(part) {
                Form::All(inner) => flat.extend_from_slice(inner),
                _ => flat.push(part),
            }
            if flat.last() == Some(&Condition::FAIL) {
                flat.retain(|&part| !self.holds(part));
                break;
            }
        }
        if let [only] = flat[..] { only } else { self.intern(Form::All(flat.into())) }
    }

    pub fn any(&mut self, sides: impl IntoIterator<Item = Condition>) -> Condition {
        let mut kept = Vec::new();
        for side in sides.into_iter().filter(|&side| side != Condition::FAIL) {
            kept.push(side);
            if self.holds(side) {
                break;
            }
        }
        match kept[..] {
            [] => Condition::FAIL,
            [only] => only,
            _ => self.intern(Form::Any(kept.into())),
        }
    }

    /// Adds what the condition asks about a place.
    pub fn questions(&mut self, condition: Condition, place: Place, found: &mut Vec<Question>) {
        self.steps += 1;
        match self.form(condition).clone() {
            Form::Test(own, question) if own == place => found.push(question),
            Form::All(parts) | Form::Any(parts) => {
                parts.iter().for_each(|&part| self.questions(part, place, found));
            }
            Form::Fail | Form::Bind(..) | Form::Test(..) | Form::ByNeed(_) => {}
        }
    }

    /// What is left of the condition once a place has been tested.
    pub fn given(
        &mut self,
        condition: Condition,
        (place, answer): (Place, Answer),
        places: &Places,
    ) -> Condition {
        self.steps += 1;
        match self.form(condition).clone() {
            Form::Test(own, question) if own == place => {
                if question.holds(answer) {
                    Condition::PASS
                } else {
                    Condition::FAIL
                }
            }
            Form::Any(sides) => {
                let sides: Vec<Condition> =
                    sides.iter().map(|&side| self.given(side, (place, answer), places)).collect();
                self.any(sides)
            }
            Form::All(parts) => {
                let mut left = Vec::with_capacity(parts.len());
                for &part in parts.iter() {
                    let part = self.given(part, (place, answer), places);
                    if part == Condition::FAIL {
                        while left.pop_if(|last| self.is_silent(*last, place, places)).is_some() {}
                        left.push(part);
                        break;
                    }
                    left.push(part);
                }
                self.all(left)
            }
            Form::Fail | Form::Bind(..) | Form::Test(..) | Form::ByNeed(_) => condition,
        }
    }

    /// Whether the condition forces nothing that the test of a place has not, so that it can be
    /// skipped where its outcome does not matter.
    fn is_silent(&self, condition: Condition, tested: Place, places: &Places) -> bool {
        match self.form(condition) {
            Form::Fail | Form::Bind(..) | Form::ByNeed(_) => true,
            Form::Test(place, _) => places.is_forced_with(*place, tested),
            Form::All(parts) | Form::Any(parts) => {
                parts.iter().all(|&part| self.is_silent(part, tested, places))
            }
        }
    }

    /// The parts of a condition that holds, each of which is a `Bind` or a `ByNeed`.
    pub fn bindings(&self, condition: Condition) -> Vec<Form> {
        match self.form(condition) {
            Form::All(parts) => parts.iter().map(|&part| self.form(part).clone()).collect(),
            form => vec![form.clone()],
        }
    }

    pub fn binds(&self, condition: Condition, name: Name) -> bool {
        match self.form(condition) {
            Form::Fail | Form::Test(..) => false,
            Form::Bind(own, _) => *own == name,
            Form::ByNeed(inner) => self.binds(*inner, name),
            Form::All(parts) | Form::Any(parts) => parts.iter().any(|&part| self.binds(part, name)),
        }
    }
}
