//! Primitives on known operands, and the ranges of integers, which remove overflow checks.

use std::cmp::Ordering;

use cpc_front::Name;

use super::Simplifier;
use super::facts::Range;
use crate::fco::{Arithmetic, Atom, Comparison, Expr, Intrinsic, Primitive, Site, Type, Var};
use crate::optimise::thresholds::FOLDED_STRING_BYTES;

const ANY: Range = (-(1 << 62), (1 << 62) - 1);
/// No array is longer, since each element takes a word of the address space.
const LONGEST_ARRAY: i64 = 1 << 56;

fn holds(comparison: Comparison, order: Option<Ordering>) -> bool {
    match comparison {
        Comparison::Equal => order.is_some_and(Ordering::is_eq),
        Comparison::NotEqual => !order.is_some_and(Ordering::is_eq),
        Comparison::Less => order.is_some_and(Ordering::is_lt),
        Comparison::LessOrEqual => order.is_some_and(Ordering::is_le),
        Comparison::Greater => order.is_some_and(Ordering::is_gt),
        Comparison::GreaterOrEqual => order.is_some_and(Ordering::is_ge),
    }
}

/// The range of a result, even beyond that of `Int`; `None` if the divisor may be zero.
fn result_range(operation: Arithmetic, a: Range, b: Range) -> Option<(i128, i128)> {
    let [a, b] = [a, b].map(|(low, high)| (i128::from(low), i128::from(high)));
    let corners = |apply: fn(i128, i128) -> i128| {
        let all = [apply(a.0, b.0), apply(a.0, b.1), apply(a.1, b.0), apply(a.1, b.1)];
        all.into_iter().min().zip(all.into_iter().max())
    };
    match operation {
        Arithmetic::Add => corners(|x, y| x + y),
        Arithmetic::Subtract => corners(|x, y| x - y),
        Arithmetic::Multiply => corners(|x, y| x * y),
        _ if b.0 <= 0 && 0 <= b.1 => None,
        Arithmetic::Divide => corners(|x, y| x / y),
        Arithmetic::Remainder if a.0 == a.1 && b.0 == b.1 => corners(|x, y| x % y),
        Arithmetic::Remainder => {
            let most = b.0.abs().max(b.1.abs()) - 1;
            Some((a.0.clamp(-most, 0), a.1.clamp(0, most)))
        }
    }
}

fn double(value: f64) -> Atom {
    Atom::Double(value.to_bits())
}

impl Simplifier<'_> {
    fn range(&self, atom: Atom) -> Range {
        match atom {
            Atom::Int(value) => (value, value),
            _ => atom.var().and_then(|var| self.facts.range(var)).unwrap_or(ANY),
        }
    }

    pub(super) fn record_range(&mut self, var: Var, expr: &Expr) {
        let range = match expr {
            Expr::Primitive(Primitive::Length, ..) => Some((0, LONGEST_ARRAY)),
            Expr::Primitive(
                Primitive::Int(operation) | Primitive::SafeInt(operation),
                atoms,
                ..,
            ) => {
                let clamp = |value: i128| value.clamp(ANY.0.into(), ANY.1.into()) as i64;
                let range = result_range(*operation, self.range(atoms[0]), self.range(atoms[1]));
                range.map(|(low, high)| (clamp(low), clamp(high)))
            }
            Expr::Primitive(Primitive::Index, atoms, ..) => {
                return self.narrow(atoms[1], (0, LONGEST_ARRAY));
            }
            Expr::Primitive(Primitive::Intrinsic(intrinsic), atoms, ..) => {
                self.intrinsic_range(*intrinsic, atoms)
            }
            _ => None,
        };
        if let Some(range) = range.filter(|&range| range != ANY) {
            self.facts.set_range(var, range);
        }
    }

    /// The range of an intrinsic's result. An index that it has checked is narrowed.
    fn intrinsic_range(&mut self, intrinsic: Intrinsic, atoms: &[Atom]) -> Option<Range> {
        use Intrinsic::*;
        if matches!(
            intrinsic,
            BufferAt | BufferSet | DoubleAt | DoubleSet | ByteAt | CodeAt | NextOffset
        ) {
            self.narrow(atoms[0], (0, LONGEST_ARRAY));
        }
        let natural = |at: usize| Some(self.range(atoms[at])).filter(|range| range.0 >= 0);
        match intrinsic {
            BufferLength | StringSize | NextOffset => Some((0, LONGEST_ARRAY)),
            ByteAt => Some((-1, 255)),
            CodeAt => Some((-1, char::MAX as i64)),
            CountOnes => Some((0, 63)),
            BitAnd => (0..2).filter_map(natural).map(|range| (0, range.1)).min(),
            ShiftRight | ShiftRightUnsigned => natural(0).map(|range| (0, range.1)),
            _ => None,
        }
    }

    fn narrow(&mut self, atom: Atom, (low, high): Range) {
        let known = self.range(atom);
        let range = (known.0.max(low), known.1.min(high));
        if let Some(var) = atom.var().filter(|_| range.0 <= range.1 && range != known) {
            self.facts.set_range(var, range);
        }
    }

    /// Learns what follows from the outcome of a test.
    pub(super) fn assume(&mut self, condition: Atom, outcome: bool) {
        if let Some(&Expr::Primitive(Primitive::Compare(comparison), ref atoms, ..)) =
            self.definition(condition)
            && self.program.type_of(atoms[0]) == Type::INT
        {
            let (a, b) = (atoms[0], atoms[1]);
            let [less, equal, greater] = [Ordering::Less, Ordering::Equal, Ordering::Greater]
                .map(|order| holds(comparison, Some(order)) == outcome);
            for (low, high) in
                [(!greater).then_some((a, b)), (!less).then_some((b, a))].into_iter().flatten()
            {
                let gap = i64::from(!equal);
                self.narrow(low, (ANY.0, self.range(high).1 - gap));
                self.narrow(high, (self.range(low).0 + gap, ANY.1));
            }
        }
        if let Atom::Var(var) = condition {
            self.facts.equate(var, Atom::Bool(outcome));
        }
    }

    pub(super) fn fold(
        &mut self,
        primitive: Primitive,
        atoms: Vec<Atom>,
        ty: Type,
        site: Site,
    ) -> Expr {
        if let Some(atom) = self.constant(primitive, &atoms) {
            self.changed = true;
            return Expr::Force(atom);
        }
        let (primitive, atoms) = match (primitive, &atoms[..]) {
            (Primitive::Evaluated, &[atom]) if !self.program.is_lazy(atom) => {
                return Expr::Force(atom);
            }
            (Primitive::Int(operation) | Primitive::SafeInt(operation), &[a, b]) => {
                match result_range(operation, self.range(a), self.range(b)) {
                    Some((low, high)) if low < ANY.0.into() || high > ANY.1.into() => {
                        (primitive, atoms)
                    }
                    Some((low, high)) if low == high => return Expr::Force(Atom::Int(low as i64)),
                    Some(_) => (Primitive::SafeInt(operation), atoms),
                    None => (primitive, atoms),
                }
            }
            (Primitive::AppendArray, &[front, back]) => {
                match (self.elements(front), self.elements(back)) {
                    (Some([]), _) => return Expr::Force(back),
                    (_, Some([])) => return Expr::Force(front),
                    (_, Some(&[last])) => (Primitive::PushBack, vec![front, last]),
                    (Some(&[first]), _) => (Primitive::PushFront, vec![first, back]),
                    _ => (primitive, atoms),
                }
            }
            _ => (primitive, atoms),
        };
        Expr::Primitive(primitive, atoms, ty, site)
    }

    fn elements(&self, array: Atom) -> Option<&[Atom]> {
        if let Expr::Array(_, atoms) = self.definition(array)? { Some(atoms) } else { None }
    }

    /// The evaluated atom that a primitive gives, if that is known.
    fn constant(&self, primitive: Primitive, atoms: &[Atom]) -> Option<Atom> {
        let empty = |text: Name| text.as_str().is_empty();
        Some(match (primitive, atoms) {
            (Primitive::Double(operation), &[Atom::Double(a), Atom::Double(b)]) => {
                let (a, b) = (f64::from_bits(a), f64::from_bits(b));
                double(match operation {
                    Arithmetic::Add => a + b,
                    Arithmetic::Subtract => a - b,
                    Arithmetic::Multiply => a * b,
                    Arithmetic::Divide => a / b,
                    Arithmetic::Remainder => a % b,
                })
            }
            (Primitive::NegateDouble, &[Atom::Double(a)]) => double(-f64::from_bits(a)),
            (Primitive::SquareRoot, &[Atom::Double(a)]) => double(f64::from_bits(a).sqrt()),
            (Primitive::Intrinsic(Intrinsic::ToDouble), &[Atom::Int(a)]) => double(a as f64),
            (Primitive::Not, &[Atom::Bool(a)]) => Atom::Bool(!a),
            (Primitive::Compare(comparison), &[a, b]) => Atom::Bool(holds(
                comparison,
                match (a, b) {
                    (Atom::Int(a), Atom::Int(b)) => a.partial_cmp(&b),
                    (Atom::Bool(a), Atom::Bool(b)) => a.partial_cmp(&b),
                    (Atom::String(a), Atom::String(b)) => a.partial_cmp(&b),
                    (Atom::Double(a), Atom::Double(b)) => {
                        f64::from_bits(a).partial_cmp(&f64::from_bits(b))
                    }
                    (Atom::Var(a), Atom::Var(b))
                        if [a, b].iter().all(|it| self.functions.contains_key(it)) =>
                    {
                        a.partial_cmp(&b)
                    }
                    _ => return None,
                },
            )),
            (
                Primitive::AppendString,
                &[Atom::String(text), other] | &[other, Atom::String(text)],
            ) if empty(text) => other,
            (Primitive::AppendString, &[Atom::String(a), Atom::String(b)])
                if a.as_str().len() + b.as_str().len() <= FOLDED_STRING_BYTES =>
            {
                Atom::String(Name::new(&format!("{a}{b}")))
            }
            (Primitive::Show, &[Atom::Int(value)]) => Atom::String(Name::new(&value.to_string())),
            (Primitive::Length, &[array]) => Atom::Int(self.elements(array)?.len() as i64),
            (Primitive::Index, &[array, Atom::Int(index)]) => {
                let element = *self.elements(array)?.get(usize::try_from(index).ok()?)?;
                Some(element).filter(|&element| !self.program.is_lazy(element))?
            }
            (Primitive::Convert | Primitive::MayShare(_), _) => {
                self.without_conversion(primitive, atoms)?
            }
            _ => return None,
        })
    }
}
