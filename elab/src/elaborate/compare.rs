//! Code that compares or hashes plain data, generated from its type.
//!
//! Each compound type gets one top-level function for each way in which it is compared. The last
//! part is looked at in tail position, so a list of any length takes no stack.

use std::cmp::Ordering;

use cpc_front::Name;
use cpc_front::core::{self, symbols};
use cpc_front::types::{Type, TypeKind};
use rustc_hash::FxHashMap;

use super::Elaborator;
use crate::fco::{self, Arithmetic, Atom, Build, Comparison, Expr, Param, Primitive, Stmt, Var};

#[derive(Default)]
pub(super) struct Comparisons {
    known: FxHashMap<(Task, Type), Var>,
    /// The functions for types with a variable under a `Ref`, which are bound where it is in scope.
    local: Vec<(Var, Expr)>,
}

/// What a generated function finds out.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Task {
    Equal,
    /// -1, 0 or 1, or [`UNORDERED`] if the first parts that differ have a NaN.
    PartialOrder,
    /// -1, 0 or 1. NaN is equal to itself and greater than the rest.
    TotalOrder,
    /// The position of a union's alternative in the order of comparison.
    Rank,
    /// A union's alternative under this tag, whose fields have the types of its own.
    Retag(Type),
    /// From a value and the hash so far to the hash with that value.
    Hash,
}

const UNORDERED: i64 = 2;
const FIRST_HASH: i64 = 0x2545_F491_4F6C_DD1D;

/// A union with up to so many alternatives is compared by a case for each pair of them.
const FEW_ALTERNATIVES: usize = 4;
/// With more than these, even a case for each pair with fields would be too much code.
const MANY_ALTERNATIVES: usize = 48;

/// Where a part of a tag or of a merge is.
#[derive(Clone, Copy)]
enum Part {
    Field(u32),
    Of { whole: Type, part: Type },
}

impl Task {
    fn result(self) -> fco::Type {
        if self == Task::Equal { fco::Type::BOOL } else { fco::Type::INT }
    }

    /// The answer for two values that are known to be in this order.
    fn answer(self, order: Ordering) -> Expr {
        let atom =
            if self == Task::Equal { Atom::Bool(order.is_eq()) } else { Atom::Int(order as i64) };
        Expr::Force(atom)
    }

    fn same(self) -> Expr {
        self.answer(Ordering::Equal)
    }
}

impl Elaborator<'_> {
    /// A comparison or a hash, unless it is one that a primitive does.
    pub(super) fn on_plain_data(
        &mut self,
        operator: core::Primitive,
        operands: &[core::Expr],
    ) -> Option<Expr> {
        use core::Primitive::*;
        let ty = operands[0].ty;
        let is_compound = !self.is_primitive(ty);
        let task = match operator {
            Equal | NotEqual if is_compound => Task::Equal,
            Less | LessOrEqual | Greater | GreaterOrEqual if is_compound => Task::PartialOrder,
            Compare => Task::TotalOrder,
            Hash => Task::Hash,
            _ => return None,
        };
        let is_needed = !self.types.is_top_like(ty);
        let value =
            |operand| if is_needed { self.value(operand) } else { Atom::Blank(fco::Type::TOP) };
        let values: Vec<Atom> = operands.iter().map(value).collect();
        let start = self.stmts.len();
        let answer = match task {
            Task::Hash => self.hash_of(values[0], ty, Atom::Int(FIRST_HASH)),
            _ => self.compare(task, [values[0], values[1]], ty),
        };
        let local = std::mem::take(&mut self.comparisons.local);
        if !local.is_empty() {
            self.comparisons.known.retain(|key, _| !self.types.has_vars(key.1));
            self.stmts.insert(start, Stmt::Rec(local));
        }
        if matches!(operator, Equal | Compare | Hash) {
            return Some(answer);
        }
        let answer = self.bind(task.result(), answer);
        Some(Expr::Force(match operator {
            NotEqual => self.primitive(Primitive::Not, &[answer], fco::Type::BOOL),
            Less => self.test(Comparison::Less, answer, Atom::Int(0)),
            LessOrEqual => self.test(Comparison::LessOrEqual, answer, Atom::Int(0)),
            Greater => self.test(Comparison::Equal, answer, Atom::Int(1)),
            _ => {
                let is_same = self.test(Comparison::Equal, answer, Atom::Int(0));
                let is_greater = self.test(Comparison::Equal, answer, Atom::Int(1));
                return Some(self.branch(
                    is_same,
                    |_| Expr::Force(is_same),
                    |_| Expr::Force(is_greater),
                ));
            }
        }))
    }

    fn is_primitive(&self, ty: Type) -> bool {
        use TypeKind::{Bool, Double, Int, Ref, String};
        matches!(self.types.kind(ty), Int | Double | String | Bool | Ref(_))
    }

    fn test(&mut self, comparison: Comparison, a: Atom, b: Atom) -> Atom {
        self.primitive(Primitive::Compare(comparison), &[a, b], fco::Type::BOOL)
    }

    /// Compares two values, which are forced from the left unless their type says nothing.
    fn compare(&mut self, task: Task, pair: [Atom; 2], ty: Type) -> Expr {
        if self.types.is_top_like(ty) {
            return task.same();
        }
        let [a, b] = pair.map(|value| self.force(value));
        match (task, ty) {
            (_, Type::UNIT) => task.same(),
            (_, Type::BOT) => Expr::Absurd(task.result(), a),
            (Task::Equal, _) if self.is_primitive(ty) => {
                Expr::Force(self.test(Comparison::Equal, a, b))
            }
            (_, Type::STRING) => self.call_std(symbols::COMPARE_STRINGS, &[a, b]),
            (_, Type::INT | Type::BOOL) => self.order(a, b, |_| task.same()),
            (_, Type::DOUBLE) => self.order(a, b, |this| this.order_of_nans(task, a, b)),
            _ => {
                let function = self.generated(task, ty);
                self.apply(function, &[a, b])
            }
        }
    }

    /// -1 or 1 for two numbers or truths of which one is less.
    fn order(&mut self, a: Atom, b: Atom, neither: impl FnOnce(&mut Self) -> Expr) -> Expr {
        let is_less = self.test(Comparison::Less, a, b);
        let otherwise = |this: &mut Self| {
            let is_greater = this.test(Comparison::Greater, a, b);
            this.branch(is_greater, |_| Expr::Force(Atom::Int(1)), neither)
        };
        self.branch(is_less, |_| Expr::Force(Atom::Int(-1)), otherwise)
    }

    /// For two doubles of which neither is less.
    fn order_of_nans(&mut self, task: Task, a: Atom, b: Atom) -> Expr {
        if task == Task::PartialOrder {
            let is_same = self.test(Comparison::Equal, a, b);
            return self.branch(is_same, |_| task.same(), |_| Expr::Force(Atom::Int(UNORDERED)));
        }
        let [a, b] = [a, b].map(|number| self.test(Comparison::NotEqual, number, number));
        self.order(a, b, |_| task.same())
    }

    /// A call of a function of `std` that gives an `Int`.
    fn call_std(&mut self, symbol: &str, arguments: &[Atom]) -> Expr {
        let ty = arguments.iter().rfold(fco::Type::INT, |result, &argument| {
            let param = self.program.type_of(argument);
            self.program.types.arrow(param, result)
        });
        let function = self.foreign(Name::new(symbol), true, ty);
        let function = self.bind(ty, function);
        self.apply(function, arguments)
    }

    /// The function for a compound type.
    fn generated(&mut self, task: Task, ty: Type) -> Atom {
        if let Some(&var) = self.comparisons.known.get(&(task, ty)) {
            return Atom::Var(var);
        }
        let lowered = self.lower(ty);
        let (name, types) = match task {
            Task::Equal => ("equal", vec![lowered, lowered]),
            Task::PartialOrder | Task::TotalOrder => ("compare", vec![lowered, lowered]),
            Task::Rank | Task::Retag(_) => ("compare", vec![lowered]),
            Task::Hash => ("hash", vec![lowered, fco::Type::INT]),
        };
        let vars: Vec<_> =
            types.into_iter().map(|ty| self.program.new_var(None, ty, true)).collect();
        let params: Vec<Param> = vars.iter().copied().map(Param::Value).collect();
        let result = if let Task::Retag(model) = task { self.lower(model) } else { task.result() };
        let function_type = self.program.function_type(&params, result);
        let var = self.program.new_var(None, function_type, false);
        self.comparisons.known.insert((task, ty), var);
        let outer = self.origin.member.replace(Name::new(name));
        let function = self.lambda(function_type, params, |this| {
            let values: Vec<Atom> =
                vars.into_iter().map(|var| this.force(Atom::Var(var))).collect();
            match task {
                Task::Rank => this.rank(values[0], ty),
                Task::Retag(model) => this.retag(values[0], ty, model),
                Task::Hash => this.hash_compound(values[0], ty, values[1]),
                Task::Equal | Task::PartialOrder | Task::TotalOrder => {
                    this.compare_compound(task, [values[0], values[1]], ty)
                }
            }
        });
        self.origin.member = outer;
        let is_local = self.types.has_vars(ty);
        if is_local { &mut self.comparisons.local } else { &mut self.top_level }
            .push((var, function));
        Atom::Var(var)
    }

    fn unfolded(&mut self, value: Atom, ty: Type, unfolding: Type) -> Atom {
        let (coercion, lowered) = (self.unfolding(ty), self.lower(unfolding));
        self.bind(lowered, Expr::Coerce(coercion, value, self.origin))
    }

    /// Compares two evaluated values in line, down to their parts.
    fn compare_compound(&mut self, task: Task, pair: [Atom; 2], ty: Type) -> Expr {
        if let Some(unfolding) = self.types.unfold(ty) {
            let pair = pair.map(|value| self.unfolded(value, ty, unfolding));
            return match self.is_union(unfolding) {
                true => self.compare_alternatives(task, pair, unfolding),
                false => self.compare(task, pair, unfolding),
            };
        }
        match *self.types.kind(ty) {
            TypeKind::Or(..) => self.compare_alternatives(task, pair, ty),
            TypeKind::Array(element) => self.compare_arrays(task, pair, element),
            TypeKind::Tag(..) | TypeKind::Record(..) | TypeKind::And(_) => {
                let parts = self.compared_parts(ty);
                self.compare_parts(task, pair, &parts)
            }
            _ => self.compare(task, pair, ty),
        }
    }

    /// The parts of a tag or a merge in the order of comparison, each with its type.
    fn compared_parts(&mut self, whole: Type) -> Vec<(Part, Type)> {
        if let Some((_, fields)) = self.types.as_tag(whole) {
            return fields.iter().zip(0..).map(|(&ty, at)| (Part::Field(at), ty)).collect();
        }
        let mut parts = self.shown_parts(whole);
        if parts.iter().all(|&part| self.label(part).is_some()) {
            parts.sort_by_key(|&part| self.label(part));
        }
        parts.into_iter().map(|part| (Part::Of { whole, part }, self.content(part))).collect()
    }

    fn take(&mut self, value: Atom, part: Part) -> Atom {
        match part {
            Part::Field(position) => self.field(value, position),
            Part::Of { whole, part } => self.part(value, whole, part),
        }
    }

    fn compare_parts(&mut self, task: Task, pair: [Atom; 2], parts: &[(Part, Type)]) -> Expr {
        let Some((&(part, ty), rest)) = parts.split_first() else { return task.same() };
        let own = pair.map(|value| self.take(value, part));
        let first = self.compare(task, own, ty);
        if rest.is_empty() {
            return first;
        }
        self.if_same(task, first, |this| this.compare_parts(task, pair, rest))
    }

    /// The answer, unless it finds no difference.
    fn if_same(&mut self, task: Task, answer: Expr, then: impl FnOnce(&mut Self) -> Expr) -> Expr {
        let answer = self.bind(task.result(), answer);
        let is_same = match task {
            Task::Equal => answer,
            _ => self.test(Comparison::Equal, answer, Atom::Int(0)),
        };
        self.branch(is_same, then, |_| Expr::Force(answer))
    }

    fn compare_arrays(&mut self, task: Task, pair: [Atom; 2], element: Type) -> Expr {
        let lengths = pair.map(|array| self.primitive(Primitive::Length, &[array], fco::Type::INT));
        let index = self.program.new_var(None, fco::Type::INT, true);
        let ty = self.program.types.arrow(fco::Type::INT, task.result());
        let again = self.program.new_var(None, ty, false);
        let function = self.lambda(ty, vec![Param::Value(index)], |this| {
            let index = this.force(Atom::Var(index));
            let by_length = |this: &mut Self| this.compare(task, lengths, Type::INT);
            let next = |this: &mut Self| {
                let lowered = this.lower(element);
                let items =
                    pair.map(|array| this.primitive(Primitive::Index, &[array, index], lowered));
                let answer = this.compare(task, items, element);
                this.if_same(task, answer, |this| {
                    let step = [index, Atom::Int(1)];
                    let next =
                        this.primitive(Primitive::SafeInt(Arithmetic::Add), &step, fco::Type::INT);
                    this.apply(Atom::Var(again), &[next])
                })
            };
            let [first, second] = lengths.map(|length| this.test(Comparison::Less, index, length));
            this.branch(first, |this| this.branch(second, next, by_length), by_length)
        });
        self.stmts.push(Stmt::Rec(vec![(again, function)]));
        let from_start = |this: &mut Self| this.apply(Atom::Var(again), &[Atom::Int(0)]);
        if task != Task::Equal {
            return from_start(self);
        }
        let by_length = self.compare(task, lengths, Type::INT);
        self.if_same(task, by_length, from_start)
    }

    /// The place of each alternative in the order of comparison. Two spellings of one share theirs.
    fn ranks(&mut self, union: Type) -> FxHashMap<Type, usize> {
        let mut alternatives = self.types.distinct_alternatives(union);
        alternatives.sort_by_key(|&ty| ty != Type::UNIT);
        let mut places = FxHashMap::default();
        let ranked = |(at, ty)| (ty, *places.entry(self.canonical(ty)).or_insert(at));
        alternatives.into_iter().enumerate().map(ranked).collect()
    }

    fn rank(&mut self, value: Atom, union: Type) -> Expr {
        let ranks = self.ranks(union);
        self.each_alternative(value, union, |_, _, ty| Expr::Force(Atom::Int(ranks[&ty] as i64)))
    }

    /// With many alternatives their ranks are compared first. Those without contents then need no
    /// case for the second value, and among very many, the tags with the same fields share one.
    fn compare_alternatives(&mut self, task: Task, [a, b]: [Atom; 2], union: Type) -> Expr {
        let ranks = self.ranks(union);
        let mut models = FxHashMap::default();
        let mut by_cases = |this: &mut Self| {
            this.each_alternative(a, union, |this, a, ty| match this.types.as_tag(ty) {
                Some((_, fields)) if fields.is_empty() && ranks.len() > FEW_ALTERNATIVES => {
                    task.same()
                }
                Some((_, fields)) if ranks.len() > MANY_ALTERNATIVES => {
                    let model = *models.entry(fields).or_insert(ty);
                    let (retag, lowered) =
                        (this.generated(Task::Retag(model), union), this.lower(model));
                    let b = this.bind(lowered, this.apply(retag, &[b]));
                    this.compare_compound(task, [a, b], ty)
                }
                tag => this.each_alternative(b, union, |this, b, other| {
                    match ranks[&ty].cmp(&ranks[&other]) {
                        Ordering::Equal if tag.is_some() => this.compare_compound(task, [a, b], ty),
                        Ordering::Equal => this.compare(task, [a, b], ty),
                        order => task.answer(order),
                    }
                }),
            })
        };
        if ranks.len() <= FEW_ALTERNATIVES {
            return by_cases(self);
        }
        let rank = self.generated(Task::Rank, union);
        let pair = [a, b].map(|value| self.bind(fco::Type::INT, self.apply(rank, &[value])));
        let by_rank = self.compare(task, pair, Type::INT);
        self.if_same(task, by_rank, by_cases)
    }

    fn retag(&mut self, value: Atom, union: Type, model: Type) -> Expr {
        let (wanted, lowered) = (self.types.as_tag(model).map(|tag| tag.1), self.lower(model));
        self.each_alternative(value, union, |this, value, ty| {
            match this.types.as_tag(ty).map(|tag| tag.1).filter(|own| Some(own) == wanted.as_ref())
            {
                Some(own) => {
                    let field = |at| {
                        let field = this.field(value, at);
                        this.force(field)
                    };
                    let fields = (0..own.len() as u32).map(field).collect();
                    this.tag(lowered, fields)
                }
                None => Expr::Undefined(lowered, this.origin.site),
            }
        })
    }

    fn mix(&mut self, hash: Atom, number: Atom) -> Expr {
        let both = self.call_std(symbols::XOR, &[hash, number]);
        let both = self.bind(fco::Type::INT, both);
        self.call_std(symbols::HASH_INT, &[both])
    }

    /// The hash so far, with a value that is forced unless its type says nothing.
    fn hash_of(&mut self, value: Atom, ty: Type, hash: Atom) -> Expr {
        if self.types.is_top_like(ty) {
            return Expr::Force(hash);
        }
        let value = self.force(value);
        let number = match ty {
            Type::UNIT => return Expr::Force(hash),
            Type::BOT => return Expr::Absurd(fco::Type::INT, value),
            Type::INT => Expr::Force(value),
            Type::BOOL => {
                self.branch(value, |_| Expr::Force(Atom::Int(1)), |_| Expr::Force(Atom::Int(0)))
            }
            Type::DOUBLE => self.call_std(symbols::HASH_DOUBLE, &[value]),
            Type::STRING => self.call_std(symbols::HASH_STRING, &[value]),
            _ => {
                let function = self.generated(Task::Hash, ty);
                return self.apply(function, &[value, hash]);
            }
        };
        let number = self.bind(fco::Type::INT, number);
        self.mix(hash, number)
    }

    fn hash_compound(&mut self, value: Atom, ty: Type, hash: Atom) -> Expr {
        if let Some(unfolding) = self.types.unfold(ty) {
            let value = self.unfolded(value, ty, unfolding);
            return match self.is_union(unfolding) {
                true => self.hash_compound(value, unfolding, hash),
                false => self.hash_of(value, unfolding, hash),
            };
        }
        match *self.types.kind(ty) {
            TypeKind::Or(..) => {
                let ranks = self.ranks(ty);
                self.each_alternative(value, ty, |this, value, ty| {
                    let rank = Atom::Int(ranks[&ty] as i64);
                    let mixed = this.mix(hash, rank);
                    let hash = this.bind(fco::Type::INT, mixed);
                    match this.types.as_tag(ty) {
                        Some(_) => this.hash_compound(value, ty, hash),
                        None => this.hash_of(value, ty, hash),
                    }
                })
            }
            TypeKind::Array(element) => {
                let length = self.primitive(Primitive::Length, &[value], fco::Type::INT);
                let (mixed, lowered) = (self.mix(hash, length), self.lower(element));
                let hash = self.bind(fco::Type::INT, mixed);
                self.fold_array(value, lowered, hash, |this, hash, _, item| {
                    let next = this.hash_of(item, element, hash);
                    this.bind(fco::Type::INT, next)
                })
            }
            _ => {
                self.compared_parts(ty).into_iter().fold(Expr::Force(hash), |so_far, (part, ty)| {
                    let (hash, part) = (self.bind(fco::Type::INT, so_far), self.take(value, part));
                    self.hash_of(part, ty, hash)
                })
            }
        }
    }
}
