//! The order of plain data: the first parts that are not equal decide.

use std::cmp::Ordering;

use cpc_front::types::{Shape, Type, TypeKind};

use super::evaluate::alternative;
use super::{Form, Machine, Outcome, Stop, Thunk, Value, Written};

/// What to do with a `Double` that is not a number.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Doubles {
    /// It is unordered, as the operators have it.
    Partial,
    /// `compare` gives it a place, which the evaluator does not model.
    Total,
}

const EQUAL: Option<Ordering> = Some(Ordering::Equal);

impl<'p> Machine<'p> {
    pub(super) fn order(
        &mut self,
        sides: [Value<'p>; 2],
        ty: Type,
        doubles: Doubles,
    ) -> Outcome<Option<Ordering>> {
        let mut parts = self.types.parts(ty).to_vec();
        parts.retain(|&part| !self.types.is_top_like(part));
        let label = |part: &Type| match self.types.shape(*part) {
            Shape::Record(label) => Some(label),
            _ => None,
        };
        if parts.iter().all(|part| label(part).is_some()) {
            parts.sort_by_key(label);
        }
        for part in parts {
            let left = self.cast(&sides[0], part, Written::Closed)?;
            let right = self.cast(&sides[1], part, Written::Closed)?;
            let order = self.step(|machine| machine.order_part([left, right], part, doubles))?;
            if order != EQUAL {
                return Ok(order);
            }
        }
        Ok(EQUAL)
    }

    fn order_part(
        &mut self,
        sides: [Value<'p>; 2],
        ty: Type,
        doubles: Doubles,
    ) -> Outcome<Option<Ordering>> {
        use Form::{Array, Bool, Double, Fold, Int, Record, Ref, String, Tag, Unit};
        let kind = self.types.kind(ty).clone();
        if let TypeKind::Or(..) = kind {
            let [left, right] = sides.map(|side| alternative(&self.types, ty, side));
            let [first, second] = [&left, &right].map(|side| (side.1 != Type::UNIT, side.0));
            return match first.cmp(&second) {
                Ordering::Equal => self.order([left.2, right.2], left.1, doubles),
                unequal => Ok(Some(unequal)),
            };
        }
        match (&sides[0][0].form, &sides[1][0].form, kind) {
            (Unit, Unit, _) => Ok(EQUAL),
            (Int(a), Int(b), _) => Ok(a.partial_cmp(b)),
            (Bool(a), Bool(b), _) => Ok(a.partial_cmp(b)),
            (String(a), String(b), _) => Ok(a.partial_cmp(b)),
            (Ref(a, _), Ref(b, _), _) => Ok(a.partial_cmp(b)),
            (Double(a), Double(b), _) => match a.partial_cmp(b) {
                None if doubles == Doubles::Total => Err(Stop::Undecided("orders a NaN")),
                order => Ok(order),
            },
            (Record(a), Record(b), TypeKind::Record(_, field)) => {
                self.order_each(&[*a], &[*b], &[field], doubles)
            }
            (Tag(a), Tag(b), TypeKind::Tag(_, fields)) => self.order_each(a, b, &fields, doubles),
            (Array(a), Array(b), TypeKind::Array(element)) => {
                self.order_each(a, b, &[element], doubles)
            }
            (Fold(a), Fold(b), _) => {
                let unfolding = self.types.unfold(ty).expect("a recursive type");
                self.order([a.clone(), b.clone()], unfolding, doubles)
            }
            _ => unreachable!("both sides are plain data of one type"),
        }
    }

    /// The lexicographic order. The types repeat if there are too few.
    fn order_each(
        &mut self,
        left: &[Thunk],
        right: &[Thunk],
        types: &[Type],
        doubles: Doubles,
    ) -> Outcome<Option<Ordering>> {
        for ((&a, &b), &ty) in left.iter().zip(right).zip(types.iter().cycle()) {
            let sides = [self.force(a)?, self.force(b)?];
            let order = self.order(sides, ty, doubles)?;
            if order != EQUAL {
                return Ok(order);
            }
        }
        Ok(left.len().partial_cmp(&right.len()))
    }
}
