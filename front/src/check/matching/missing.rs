//! The values that no arm takes, as patterns: one for each path that leads to no arm.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Matcher;
use super::condition::{Answer, Value};
use super::place::{Place, Step};
use super::tree::{Node, NodeId};
use crate::Name;
use crate::types::{Component, Shape, Type};

/// There can be exponentially many.
pub const MOST_EXAMPLES: usize = 200;

/// A pattern for some of the values that a match leaves out.
#[derive(Clone, Debug, PartialEq)]
pub enum Example {
    Anything,
    /// One of the numbers or strings that no arm names.
    Unnamed(Value),
    Literal(Value),
    Unit,
    Tag(Name, Vec<Example>),
    Tuple(Vec<Example>),
    Record(Vec<(Name, Example)>),
    Array {
        elements: Vec<Example>,
        or_more: bool,
    },
    OfType(Type),
}

/// What a path has found at a place.
#[derive(Clone, Copy)]
enum Fact {
    Is(Value),
    Unnamed(Value),
    Length { length: u32, or_more: bool },
}

struct Path {
    facts: FxHashMap<Place, Fact>,
    /// For each place, those directly inside it that lead to a fact.
    inside: FxHashMap<Place, Vec<Place>>,
}

impl Matcher<'_, '_> {
    /// At most [`MOST_EXAMPLES`].
    pub(super) fn missing(&mut self, root: NodeId) -> Vec<Example> {
        let mut found = Vec::new();
        self.follow(root, &mut Vec::new(), &mut found);
        found.dedup();
        found
    }

    fn follow(&mut self, id: NodeId, facts: &mut Vec<(Place, Fact)>, found: &mut Vec<Example>) {
        if !self.tree.can_fail(id) || found.len() == MOST_EXAMPLES {
            return;
        }
        match self.tree.node(id).clone() {
            Node::Code(_) | Node::Take(..) => {}
            Node::Unmatched => {
                let path = self.path(facts);
                found.push(self.example(Place::SUBJECT, &path));
            }
            Node::Guard { otherwise, .. } => self.follow(otherwise, facts, found),
            Node::Test(_, branches) if branches.iter().all(|own| own.1 == branches[0].1) => {
                self.follow(branches[0].1, facts, found);
            }
            Node::Test(place, branches) => {
                for (at, &(answer, next)) in branches.iter().enumerate() {
                    let own = match answer {
                        Answer::Is(value) => vec![Fact::Is(value)],
                        Answer::Other => self.others(place, &branches[..at]),
                        Answer::Length(length) => match branches.get(at + 1) {
                            Some(&(Answer::Length(next), _)) => (length..next)
                                .map(|length| Fact::Length { length, or_more: false })
                                .collect(),
                            _ => vec![Fact::Length { length, or_more: true }],
                        },
                    };
                    for fact in own {
                        facts.push((place, fact));
                        self.follow(next, facts, found);
                        facts.pop();
                    }
                }
            }
        }
    }

    /// What a place can hold if it holds none of the named values.
    fn others(&mut self, place: Place, named: &[(Answer, NodeId)]) -> Vec<Fact> {
        let names: FxHashSet<Answer> = named.iter().map(|branch| branch.0).collect();
        let is_named = |value| names.contains(&Answer::Is(value));
        let nth: fn(usize) -> Value = match named[0].0 {
            Answer::Is(Value::Bool(value)) => return vec![Fact::Is(Value::Bool(!value))],
            Answer::Is(Value::Int(_)) => |n| Value::Int(n as i64),
            Answer::Is(Value::Double(_)) => |n| Value::Double((n as f64).to_bits()),
            Answer::Is(Value::String(_)) => |n| Value::String(Name::new(&"a".repeat(n))),
            Answer::Is(Value::Alternative(_)) | Answer::Other | Answer::Length(_) => {
                return self
                    .other_alternatives(place, is_named)
                    .into_iter()
                    .map(Fact::Is)
                    .collect();
            }
        };
        (0..).map(nth).find(|&value| !is_named(value)).map(Fact::Unnamed).into_iter().collect()
    }

    fn path(&self, facts: &[(Place, Fact)]) -> Path {
        let (mut inside, mut seen) = (FxHashMap::<_, Vec<_>>::default(), FxHashSet::default());
        for &(tested, _) in facts {
            let is_new = |&place: &Place| place != Place::SUBJECT && seen.insert(place);
            for place in self.places.ancestors(tested).take_while(is_new) {
                inside.entry(self.places[place].parent).or_default().push(place);
            }
        }
        Path { facts: facts.iter().copied().collect(), inside }
    }

    fn example(&mut self, place: Place, path: &Path) -> Example {
        match path.facts.get(&place) {
            Some(&Fact::Is(Value::Alternative(position))) => {
                self.example_of_alternative(place, position as usize, path)
            }
            Some(&Fact::Is(value)) => Example::Literal(value),
            Some(&Fact::Unnamed(value)) => Example::Unnamed(value),
            Some(&Fact::Length { length, or_more }) => {
                let elements = (0..length).map(|at| self.child(place, Step::Element(at), path));
                Example::Array { elements: elements.collect(), or_more }
            }
            None if !path.inside.contains_key(&place) => Example::Anything,
            None => self.example_from_inside(place, path),
        }
    }

    fn child(&mut self, place: Place, step: Step, path: &Path) -> Example {
        let child = self.places.existing_child(place, step);
        child.map_or(Example::Anything, |child| self.example(child, path))
    }

    /// A tag with its fields, or what is known of the fields and parts of a merge.
    fn example_from_inside(&mut self, place: Place, path: &Path) -> Example {
        if let Some((name, fields)) = self.checker.types.as_tag(self.places[place].ty) {
            let field = |at| self.child(place, Step::TagField(at), path);
            return Example::Tag(name, (0..fields.len() as u32).map(field).collect());
        }
        let (mut fields, mut other) = (Vec::new(), Example::Anything);
        for &inner in path.inside.get(&place).into_iter().flatten() {
            match (self.places[inner].step, self.example(inner, path)) {
                (Step::Field(label), field) => fields.push((label, field)),
                (_, Example::Record(more)) => fields.extend(more),
                (_, example) if other == Example::Anything => other = example,
                _ => {}
            }
        }
        if fields.is_empty() { other } else { record(fields) }
    }

    /// Even where nothing is known of its contents, it must tell the alternative from the others.
    fn example_of_alternative(&mut self, union: Place, position: usize, path: &Path) -> Example {
        let (siblings, place) = (self.alternatives(union), self.alternative(union, position).1);
        let ty = siblings[position];
        let label = |ty| match self.checker.types.shape(ty) {
            Shape::Record(label) => label.as_str(),
            _ => "",
        };
        let has = |wanted| siblings.iter().any(|&sibling| label(sibling) == wanted);
        let tag = match label(ty) {
            _ if ty == Type::UNIT && has("value") => {
                return Example::Tag(Name::new("None"), vec![]);
            }
            _ if ty == Type::UNIT => return Example::Unit,
            "value" if has("error") => Some("Ok"),
            "value" if siblings.contains(&Type::UNIT) => Some("Some"),
            "error" if has("value") => Some("Err"),
            _ => None,
        };
        match (tag, self.checker.types.shape(ty)) {
            (Some(tag), Shape::Record(label)) => {
                Example::Tag(Name::new(tag), vec![self.child(place, Step::Field(label), path)])
            }
            (_, Shape::Tag(..)) => self.example_from_inside(place, path),
            _ => match (self.example(place, path), self.checker.types.as_tuple(ty)) {
                (Example::Anything, Some(own)) => {
                    Example::Tuple(vec![Example::Anything; own.len()])
                }
                (Example::Anything, None) => Example::OfType(ty),
                (example, _) => example,
            },
        }
    }
}

fn record(fields: Vec<(Name, Example)>) -> Example {
    let Some(Component { length, .. }) = Component::of_label(fields[0].0) else {
        return Example::Record(fields);
    };
    let component = |place: Component| {
        let known = fields.iter().find(|field| field.0 == place.label());
        known.map_or(Example::Anything, |field| field.1.clone())
    };
    Example::Tuple(Component::all(length).map(component).collect())
}
