//! Reads a pattern against the type at its place, which gives its condition.
//!
//! In a union a pattern is read once for each alternative that has its form. So it is at fault only
//! if it fits in none of its readings, and a name may be given several types.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Matcher;
use super::condition::{Condition, Form, Question, Value};
use super::place::{Place, Step};
use crate::syntax::ast::{Ident, Pat, PatKind};
use crate::types::{Component, Shape, Type, TypeKind};
use crate::{Name, Span};

/// What the readings of one pattern have found.
#[derive(Default)]
pub struct Findings<'a> {
    /// The types that each name can have.
    pub types: FxHashMap<Name, Vec<Type>>,
    /// The patterns that were read against a type without their form.
    pub misfits: Vec<(&'a Pat, Type)>,
    /// The patterns that were read against a type with it.
    pub fitting: FxHashSet<Span>,
}

/// What a type must have for a pattern to be read against it.
#[derive(Clone, Copy)]
enum Wanted<'w> {
    Part(Shape),
    Labels(&'w [Name]),
}

/// A place that has what is wanted, and the tests that lead to it.
type Found = (Vec<Condition>, Place);

impl<'a> Matcher<'_, 'a> {
    pub(super) fn read(&mut self, pattern: &'a Pat, place: Place) -> Condition {
        self.read_as(pattern, place, self.places[place].ty)
    }

    /// A name for the place itself gets the type `seen`.
    fn read_as(&mut self, pattern: &'a Pat, place: Place, seen: Type) -> Condition {
        self.conditions.steps += 1;
        if self.is_too_large() {
            return Condition::FAIL;
        }
        let ty = self.places[place].ty;
        self.checker.note_pattern(pattern.span, seen);
        let condition = match &pattern.kind {
            PatKind::Wildcard => return Condition::PASS,
            PatKind::Var(name) => return self.bind(*name, place, seen),
            PatKind::Paren(inner) => return self.read_as(inner, place, seen),
            PatKind::As(inner, name) => {
                let parts = [self.read_as(inner, place, seen), self.bind(*name, place, seen)];
                return self.sequence(parts.into());
            }
            PatKind::Or(sides) => {
                let sides = sides.iter().map(|side| self.read_as(side, place, seen)).collect();
                return self.either(sides);
            }
            PatKind::Error => {
                self.checker.inherited_error = true;
                self.is_broken = true;
                Some(Condition::PASS)
            }
            PatKind::Typed(inner, written) => {
                let wanted = self.checker.resolve(written);
                self.typed(inner, place, wanted, &mut Vec::new())
            }
            _ if self.checker.is_broken(ty) || self.is_empty(ty) => {
                Some(self.vacuous(pattern, place))
            }
            PatKind::Int(value) => self.literal(place, Type::INT, Value::Int(*value)),
            PatKind::Double(value) => {
                self.literal(place, Type::DOUBLE, Value::Double((value + 0.0).to_bits()))
            }
            PatKind::String(text) => {
                self.literal(place, Type::STRING, Value::String(Name::new(text)))
            }
            PatKind::Bool(value) => self.literal(place, Type::BOOL, Value::Bool(*value)),
            PatKind::Unit => self.unit(place),
            PatKind::Tag { qualifier, tag, fields } => self.tag(place, *qualifier, *tag, fields),
            PatKind::Tuple(components) => {
                let labels = Component::all(components.len()).map(Component::label);
                self.record(place, &labels.zip(components).collect::<Vec<_>>())
            }
            PatKind::Record(fields) => {
                for field in fields {
                    self.checker.note_label(field.label, None);
                }
                let fields = fields.iter().map(|field| (field.label.name, &field.pattern));
                self.record(place, &fields.collect::<Vec<_>>())
            }
            PatKind::Array { elements, rest } => self.array(place, elements, rest.as_deref()),
        };
        match condition {
            Some(_) => _ = self.findings.fitting.insert(pattern.span),
            None => self.findings.misfits.push((pattern, seen)),
        }
        condition.unwrap_or(Condition::FAIL)
    }

    fn bind(&mut self, name: Ident, place: Place, ty: Type) -> Condition {
        let types = self.findings.types.entry(name.name).or_default();
        if !types.contains(&ty) {
            types.push(ty);
        }
        self.conditions.intern(Form::Bind(name.name, place))
    }

    /// The parts in turn. If one of them is impossible, so is the whole, and it forces nothing.
    fn sequence(&mut self, parts: Vec<Condition>) -> Condition {
        if parts.contains(&Condition::FAIL) { Condition::FAIL } else { self.conditions.all(parts) }
    }

    fn either(&mut self, sides: Vec<Condition>) -> Condition {
        let condition = self.conditions.any(sides);
        match self.conditions.form(condition) {
            Form::Any(_) => self.by_need(condition).unwrap_or(condition),
            _ => condition,
        }
    }

    /// The condition as one that forces nothing, if it cannot fail.
    pub(super) fn by_need(&mut self, condition: Condition) -> Option<Condition> {
        if self.conditions.holds(condition) {
            return Some(condition);
        }
        let tree = self.decide_alone(condition);
        (!self.tree.can_fail(tree)).then(|| self.conditions.intern(Form::ByNeed(condition)))
    }

    fn is_empty(&mut self, ty: Type) -> bool {
        ty == Type::BOT || self.checker.parts_with_shape(ty, Shape::Base(Type::BOT)).len() == 1
    }

    /// Any pattern fits a `Bot`, and the type of an error. So do the patterns inside it.
    fn vacuous(&mut self, pattern: &'a Pat, place: Place) -> Condition {
        let is_broken = self.checker.is_broken(self.places[place].ty);
        self.is_broken |= is_broken;
        self.has_met_bot = true;
        let inside = self.cast(place, if is_broken { Type::ERROR } else { Type::BOT });
        let mut parts = Vec::new();
        if !matches!(pattern.kind, PatKind::Unit | PatKind::Tuple(_) | PatKind::Record(_)) {
            parts.push(self.conditions.intern(Form::Test(inside, Question::Never)));
        }
        parts.extend(pattern.children().into_iter().map(|child| self.read(child, inside)));
        self.sequence(parts)
    }

    fn literal(&mut self, place: Place, ty: Type, value: Value) -> Option<Condition> {
        self.each(place, Wanted::Part(Shape::Base(ty)), |this, place| {
            vec![this.conditions.intern(Form::Test(place, Question::Is(value)))]
        })
    }

    fn unit(&mut self, place: Place) -> Option<Condition> {
        self.each(place, Wanted::Part(Shape::Base(Type::UNIT)), |_, _| Vec::new())
    }

    fn tag(
        &mut self,
        place: Place,
        qualifier: Option<Ident>,
        tag: Ident,
        fields: &'a [Pat],
    ) -> Option<Condition> {
        self.is_broken |= !self.checker.note_tag(qualifier, tag);
        let shape = Shape::Tag(tag.name, fields.len() as u32);
        let own = self.each(place, Wanted::Part(shape), |this, place| {
            let types = this.checker.types.as_tag(this.places[place].ty).map(|tag| tag.1);
            let typed = fields.iter().zip(types.iter().flat_map(|types| types.iter())).zip(0..);
            let field = |((field, &ty), position)| {
                let place = this.places.child(place, Step::TagField(position), ty);
                this.read(field, place)
            };
            typed.map(field).collect()
        });
        let ty = self.places[place].ty;
        if own.is_some() {
            return own;
        }
        let label = match (tag.name.as_str(), fields) {
            ("None", []) => None,
            ("Some" | "Ok", [field]) => Some((Name::new("value"), field)),
            ("Err", [field]) => Some((Name::new("error"), field)),
            _ => return None,
        };
        match label {
            _ if self.checker.types.tags_in(ty).iter().any(|own| own.0 == tag.name) => None,
            None => self.unit(place),
            Some(field) => self.record(place, &[field]),
        }
    }

    fn record(&mut self, place: Place, fields: &[(Name, &'a Pat)]) -> Option<Condition> {
        let labels: Vec<Name> = fields.iter().map(|field| field.0).collect();
        self.each(place, Wanted::Labels(&labels), |this, holder| {
            let field = |&(label, pattern): &(Name, &'a Pat)| {
                let read = this.each(holder, Wanted::Labels(&[label]), |this, record| {
                    let ty = this.checker.types.field(this.places[record].ty, label);
                    let step = Step::Field(label);
                    let field = this.places.child(record, step, ty.unwrap_or(Type::ERROR));
                    vec![this.read(pattern, field)]
                });
                read.unwrap_or(Condition::FAIL)
            };
            fields.iter().map(field).collect()
        })
    }

    fn array(
        &mut self,
        place: Place,
        elements: &'a [Pat],
        rest: Option<&'a Pat>,
    ) -> Option<Condition> {
        let (length, or_more) = (elements.len() as u32, rest.is_some());
        self.each(place, Wanted::Part(Shape::Array), |this, array| {
            let ty = this.places[array].ty;
            let mut parts = Vec::new();
            if length > 0 || !or_more {
                let test = Form::Test(array, Question::Length { length, or_more });
                parts.push(this.conditions.intern(test));
            }
            for (element, at) in elements.iter().zip(0..) {
                let place = this.places.child(array, Step::Element(at), this.checker.content(ty));
                parts.push(this.read(element, place));
            }
            if let Some(rest) = rest {
                let place = this.places.child(array, Step::Rest(length), ty);
                parts.push(this.read(rest, place));
            }
            parts
        })
    }

    /// `(inner : wanted)`. `unfolded` has the recursive types that are being looked through.
    fn typed(
        &mut self,
        inner: &'a Pat,
        place: Place,
        wanted: Type,
        unfolded: &mut Vec<Type>,
    ) -> Option<Condition> {
        let ty = self.places[place].ty;
        self.is_broken |= self.checker.types.has_error(ty) || self.checker.types.has_error(wanted);
        let alternatives = self.alternatives(place);
        let types = &mut self.checker.types;
        let mut taken: Vec<bool> =
            alternatives.iter().map(|&own| types.supplies(own, wanted)).collect();
        if !taken.contains(&true) {
            taken = alternatives.iter().map(|&own| types.is_subtype(own, wanted)).collect();
        }
        if !taken.contains(&false) {
            let cast = self.cast(place, wanted);
            return Some(self.read(inner, cast));
        }
        let offered = types.distinct_alternatives(wanted);
        let mut sides = Vec::new();
        for (position, own) in alternatives.iter().enumerate() {
            let (test, at) = self.alternative(place, position);
            let read = if taken[position] {
                // A cast that only injects the alternative changes nothing that a test could see.
                let at = if offered.contains(own) { at } else { self.cast(at, wanted) };
                Some(self.read_as(inner, at, wanted))
            } else {
                self.in_unfolding(at, unfolded, |this, at, unfolded| {
                    this.typed(inner, at, wanted, unfolded)
                })
            };
            sides.extend(read.map(|read| self.sequence(test.into_iter().chain([read]).collect())));
        }
        (!sides.is_empty()).then(|| self.either(sides))
    }

    /// Reads a pattern wherever the type at the place has what it wants, if it has that anywhere.
    fn each(
        &mut self,
        place: Place,
        wanted: Wanted,
        mut read: impl FnMut(&mut Self, Place) -> Vec<Condition>,
    ) -> Option<Condition> {
        let mut sides = Vec::new();
        for (mut tests, place) in self.find(place, wanted, &mut Vec::new()) {
            tests.extend(read(self, place));
            sides.push(self.sequence(tests));
        }
        (!sides.is_empty()).then(|| self.either(sides))
    }

    /// The alternatives of a union that have what is wanted, or the first part of a merge.
    fn find(&mut self, place: Place, wanted: Wanted, unfolded: &mut Vec<Type>) -> Vec<Found> {
        let ty = self.places[place].ty;
        self.conditions.steps += 1;
        if let Some(part) = self.part_with(ty, wanted) {
            return vec![(Vec::new(), self.cast(place, part))];
        }
        let mut found = Vec::new();
        match self.checker.types.shape(ty) {
            _ if self.is_too_large() => {}
            Shape::Rec => {
                let inside = self.in_unfolding(place, unfolded, |this, place, unfolded| {
                    Some(this.find(place, wanted, unfolded))
                });
                found = inside.unwrap_or_default();
            }
            Shape::Union => {
                for (position, &own) in self.alternatives(place).iter().enumerate() {
                    if !self.may_have(own, wanted) {
                        continue;
                    }
                    let (test, alternative) = self.alternative(place, position);
                    for (tests, place) in self.find(alternative, wanted, unfolded) {
                        found.push((test.into_iter().chain(tests).collect(), place));
                    }
                }
            }
            Shape::Intersection => match wanted {
                Wanted::Labels(labels @ [_, _, ..]) => {
                    let mut has =
                        |label| !self.find(place, Wanted::Labels(&[label]), unfolded).is_empty();
                    found.extend(labels.iter().all(|&l| has(l)).then_some((Vec::new(), place)));
                }
                _ => {
                    for &part in self.checker.types.parts(ty).iter() {
                        if found.is_empty() && self.may_have(part, wanted) {
                            let part = self.cast(place, part);
                            found = self.find(part, wanted, unfolded);
                        }
                    }
                }
            },
            _ => {}
        }
        found
    }

    /// What the type must be cast to for the pattern to be read, if it has that as it stands.
    fn part_with(&mut self, ty: Type, wanted: Wanted) -> Option<Type> {
        match wanted {
            Wanted::Part(shape) => self.checker.parts_with_shape(ty, shape).first().copied(),
            Wanted::Labels(labels) => {
                labels.iter().all(|&l| self.checker.types.field(ty, l).is_some()).then_some(ty)
            }
        }
    }

    fn may_have(&mut self, ty: Type, wanted: Wanted) -> bool {
        matches!(self.checker.types.shape(ty), Shape::Rec | Shape::Union | Shape::Intersection)
            || self.part_with(ty, wanted).is_some()
    }

    /// Looks into a recursive type, unless that is being done already, as for `fix X. X | Int`.
    fn in_unfolding<T>(
        &mut self,
        place: Place,
        unfolded: &mut Vec<Type>,
        look: impl FnOnce(&mut Self, Place, &mut Vec<Type>) -> Option<T>,
    ) -> Option<T> {
        let ty = self.places[place].ty;
        if self.checker.types.shape(ty) != Shape::Rec || unfolded.contains(&ty) {
            return None;
        }
        let unfolding = self.places.child(place, Step::Unfold, self.checker.unfolding(ty));
        unfolded.push(ty);
        let result = look(self, unfolding, unfolded);
        unfolded.pop();
        result
    }

    fn cast(&mut self, place: Place, ty: Type) -> Place {
        if self.places[place].ty == ty {
            place
        } else {
            self.places.child(place, Step::Cast(ty), ty)
        }
    }

    /// The distinct alternatives of the type at a place.
    pub(super) fn alternatives(&mut self, place: Place) -> Rc<[Type]> {
        let (ty, types) = (self.places[place].ty, &self.checker.types);
        self.unions.entry(ty).or_insert_with(|| types.distinct_alternatives(ty).into()).clone()
    }

    /// The test for an alternative, and its place. A type that is no union is its own, untested.
    pub(super) fn alternative(
        &mut self,
        place: Place,
        position: usize,
    ) -> (Option<Condition>, Place) {
        if !matches!(self.checker.types.kind(self.places[place].ty), TypeKind::Or(..)) {
            return (None, place);
        }
        let (ty, position) = (self.alternatives(place)[position], position as u32);
        let test = Form::Test(place, Question::Is(Value::Alternative(position)));
        (
            Some(self.conditions.intern(test)),
            self.places.child(place, Step::Alternative(position), ty),
        )
    }
}
