//! The search for a [`Conversion`]: subtyping in which a recursive type may stand for its
//! unfolding, in either direction.
//!
//! Take `Term = fix T. { twice : T; value : Int }`, a value of type
//! `(Term -> { twice : Term }) & ({ value : Int } -> { value : Int })`, and `Term -> Term` as the
//! wanted type. The first function accepts a `Term` as it stands, and the second once that is
//! unfolded. Together their results are the unfolding of `Term`. So the value is cast to
//! `Term & { value : Int } -> { twice : Term; value : Int }`, and that one function has its
//! argument converted and its result folded.
//!
//! A conversion is finite, so a pair of types that comes up again inside itself has none there.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::conversion::{Conversion, ConversionKind};
use super::{Shape, Type, TypeKind, TypeVar, Types};
use crate::Name;

/// How many pairs of types one search may look at, and how many of them inside one another.
/// Intersections of recursive types can give exponentially many before one comes up again.
const MOST_PAIRS: usize = 1_000_000;
const DEEPEST: usize = 20_000;

/// How much of a converted value comes from the original.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Kept {
    /// All of it is made up.
    Nothing,
    Part,
    All,
}

impl Kept {
    /// Of a value that is made of two.
    fn and(self, other: Kept) -> Kept {
        if self == other { self } else { Kept::Part }
    }
}

/// A conversion, as a cast to just what it reads and the steps after that. So of several
/// functions only those are called whose results are needed.
#[derive(Clone, Debug)]
struct Plan {
    needs: Type,
    /// From `needs` to the wanted type. There are none if those are the same.
    steps: Option<Arc<Conversion>>,
    kept: Kept,
    /// No value goes to an alternative of a union that it has to be made up for.
    keeps_alternatives: bool,
    /// It starts by unfolding recursive parts of the value.
    unfolds: bool,
}

impl Plan {
    /// The whole conversion, from a subtype of `needs`.
    fn starting_at(&self, from: Type) -> Arc<Conversion> {
        let cast = Conversion::cast(from, self.needs);
        self.steps.iter().cloned().fold(cast, Conversion::then)
    }

    /// The plan for a type that holds the wanted type of this one, and that the value has the
    /// shape of. `kind` says how the two are related.
    fn inside(&self, needs: Type, to: Type, kind: impl FnOnce() -> ConversionKind) -> Plan {
        let steps = self.steps.is_some().then(|| Conversion::new(needs, to, kind()));
        let needs = if steps.is_some() { needs } else { to };
        Plan { needs, steps, kept: self.kept.max(Kept::Part), unfolds: false, ..*self }
    }

    /// This plan for `ty`, and then a cast to a supertype of that.
    fn widened(self, ty: Type, to: Type) -> Plan {
        match self.steps {
            Some(_) => self.followed_by(Conversion::cast(ty, to)),
            None => Plan { needs: to, ..self },
        }
    }

    fn followed_by(self, step: Arc<Conversion>) -> Plan {
        let steps = self.steps.into_iter().rfold(step, |then, first| Conversion::then(first, then));
        Plan { steps: Some(steps), unfolds: false, ..self }
    }
}

/// The first of two plans, unless the second keeps more. That is not looked for if it cannot.
fn better(first: Option<Plan>, second: impl FnOnce() -> Option<Plan>) -> Option<Plan> {
    match first {
        Some(plan) if plan.kept == Kept::All => Some(plan),
        Some(plan) => Some(second().filter(|other| other.kept > plan.kept).unwrap_or(plan)),
        None => second(),
    }
}

type Pair = (Type, Type);

#[derive(Clone, Debug, Default)]
pub(super) struct Memo {
    plans: FxHashMap<Pair, Option<Plan>>,
    /// The pairs that are being worked on, each with whether it has come up again.
    open: FxHashMap<Pair, bool>,
    /// The pairs that have failed in this search, perhaps only because another was open.
    failed: Vec<Pair>,
    /// The variables of the quantified types that the search is inside, each with `Top`.
    opened: Vec<(TypeVar, Type)>,
    pairs: usize,
}

impl Types {
    /// How a value of one type becomes one of the other, with folds and unfolds where it needs
    /// them, or where they save something from being made up.
    pub fn conversion(&mut self, from: Type, to: Type) -> Option<Arc<Conversion>> {
        Some(self.search(from, to)?.starting_at(from))
    }

    /// Whether there is a [`Self::conversion`].
    pub fn converts(&mut self, from: Type, to: Type) -> bool {
        self.is_subtype(from, to) || self.search(from, to).is_some()
    }

    /// Whether there is one that [keeps alternatives](Self::keeps_alternatives).
    pub fn converts_keeping_alternatives(&mut self, from: Type, to: Type) -> bool {
        self.search(from, to).is_some_and(|plan| plan.keeps_alternatives)
    }

    fn search(&mut self, from: Type, to: Type) -> Option<Plan> {
        self.memo.folding.pairs = 0;
        let plan = self.plan(from, to);
        self.memo.folding.failed.clear();
        plan
    }

    fn plan(&mut self, from: Type, to: Type) -> Option<Plan> {
        if !(self.has_rec(from) || self.has_rec(to)) || self.supplies(from, to) {
            return self.plain_cast(from, to);
        }
        if let Some(known) = self.memo.folding.plans.get(&(from, to)) {
            return known.clone();
        }
        // Each `forall` is opened at a new variable, which must not make a pair look new.
        let opened = self.memo.folding.opened.clone();
        let pair = match opened[..] {
            [] => (from, to),
            _ => (self.substitute(from, &opened), self.substitute(to, &opened)),
        };
        let memo = &mut self.memo.folding;
        if let Some(has_come_up) = memo.open.get_mut(&pair) {
            *has_come_up = true;
            return None;
        }
        memo.pairs += 1;
        if memo.pairs > MOST_PAIRS || memo.open.len() > DEEPEST {
            return None;
        }
        let earlier = memo.failed.len();
        memo.open.insert(pair, false);
        let plan = self.plan_by_rule(from, to).filter(|plan| plan.kept > Kept::Nothing);
        let plan = plan.or_else(|| self.plain_cast(from, to));
        let memo = &mut self.memo.folding;
        let has_come_up = memo.open.remove(&pair) == Some(true);
        if plan.is_none() {
            memo.failed.push((from, to));
        } else if has_come_up {
            memo.failed.drain(earlier..).for_each(|doubtful| _ = memo.plans.remove(&doubtful));
        }
        memo.plans.insert((from, to), plan.clone());
        plan
    }

    fn plain_cast(&mut self, from: Type, to: Type) -> Option<Plan> {
        let kept = if self.supplies(from, to) {
            Kept::All
        } else if !self.is_subtype(from, to) {
            return None;
        } else if self.is_all_made_up(from, to) {
            Kept::Nothing
        } else {
            Kept::Part
        };
        let keeps_alternatives = kept == Kept::All || self.keeps_alternatives(from, to);
        Some(Plan { needs: to, steps: None, kept, keeps_alternatives, unfolds: false })
    }

    fn is_all_made_up(&mut self, from: Type, to: Type) -> bool {
        if self.shape(to) == Shape::Union {
            let alternatives = self.distinct_alternatives(to);
            let first = self.first_fit(from, &alternatives);
            return first.is_some_and(|at| self.is_all_made_up(from, alternatives[at]));
        }
        let (own, wanted) = (self.index(from), self.index(to));
        self.is_top_like(to)
            && own.with_shape(Shape::Union).is_empty()
            && wanted.groups().all(|(shape, _)| own.with_shape(shape).is_empty())
    }

    fn plan_by_rule(&mut self, from: Type, to: Type) -> Option<Plan> {
        let index = self.index(from);
        if let [only] = *index.parts()
            && self.shape(only) == Shape::Union
        {
            let fits_whole = self.unfold(to).is_some_and(|body| self.supplies(from, body));
            return if fits_whole { self.fold(from, to) } else { self.each_alternative(only, to) };
        }
        if self.shape(to) == Shape::Intersection {
            return self.each_part(from, to);
        }
        let mut plan = self.as_it_stands(from, to);
        let unions = index.with_shape(Shape::Union);
        for &union in unions {
            plan = better(plan, || self.each_alternative(union, to));
        }
        // The halves of a field or of a function can come from different places.
        let has = |shape| !index.with_shape(shape).is_empty();
        let has_two_sources = has(self.shape(to)) && (has(Shape::Rec) || has(Shape::Union));
        if has_two_sources && let Some((left, right)) = self.split(to) {
            return better(plan, || {
                let halves = self.and([left, right]);
                Some(self.plan(from, halves)?.widened(halves, to))
            });
        }
        better(plan, || self.in_unfoldings(from, to))
    }

    /// The rules for a wanted type that is no intersection, which leave the value's own recursive
    /// parts folded.
    fn as_it_stands(&mut self, from: Type, to: Type) -> Option<Plan> {
        let index = self.index(from);
        let alike = index.with_shape(self.shape(to));
        if self.shape(to) == Shape::Rec {
            return self.fold(from, to);
        }
        match self.kind(to).clone() {
            TypeKind::Or(..) => self.first_alternative(from, to),
            _ if alike.is_empty() => None,
            TypeKind::Record(label, field) => {
                let offered = self.contents(alike);
                let inner = self.plan(offered, field)?;
                let needs = self.record(label, inner.needs);
                Some(
                    inner.inside(needs, to, || {
                        ConversionKind::Field(inner.starting_at(inner.needs))
                    }),
                )
            }
            TypeKind::Arrow(..) | TypeKind::Trait(..) => self.function(alike, to),
            TypeKind::Forall { constraint, .. } if self.any_accepts(alike, constraint) => {
                self.quantified(from, to, constraint)
            }
            TypeKind::Array(element) => alike.iter().fold(None, |best, &array| {
                better(best, || {
                    let own = *self.children(array).first()?;
                    let inner = self.plan(own, element)?;
                    Some(inner.inside(array, to, || ConversionKind::Array(inner.starting_at(own))))
                })
            }),
            TypeKind::Tag(..) => {
                alike.iter().fold(None, |best, &tag| better(best, || self.each_field(tag, to)))
            }
            // Nothing is converted under `Ref` or a foreign type, and the rest have no inside.
            _ => None,
        }
    }

    fn fold(&mut self, from: Type, to: Type) -> Option<Plan> {
        let unfolding = self.unfold(to)?;
        let plan = self.plan(from, unfolding)?;
        Some(plan.followed_by(Conversion::new(unfolding, to, ConversionKind::Fold)))
    }

    /// The first alternative that the value converts to with nothing made up, or else the first.
    fn first_alternative(&mut self, from: Type, union: Type) -> Option<Plan> {
        let mut fallback = None;
        for alternative in self.distinct_alternatives(union) {
            let Some(plan) = self.plan(from, alternative) else { continue };
            let plan = plan.widened(alternative, union);
            if plan.kept == Kept::All {
                return Some(plan);
            }
            fallback.get_or_insert(Plan { keeps_alternatives: false, ..plan });
        }
        fallback
    }

    fn each_alternative(&mut self, union: Type, to: Type) -> Option<Plan> {
        let distinct = self.distinct_alternatives(union);
        let plans: Vec<Plan> = distinct
            .iter()
            .map(|&alternative| self.plan(alternative, to))
            .collect::<Option<_>>()?;
        let whole = combined(&plans, to)?;
        if plans.iter().all(|plan| plan.steps.is_none()) {
            return Some(whole);
        }
        let case = |(alternative, plan): (Type, Plan)| (alternative, plan.starting_at(alternative));
        let cases: FxHashMap<Type, _> = distinct.into_iter().zip(plans).map(case).collect();
        let cases = self.alternatives(union).iter().map(|leaf| cases[leaf].clone()).collect();
        let steps = Conversion::new(union, to, ConversionKind::Cases(cases));
        Some(Plan { needs: union, steps: Some(steps), ..whole })
    }

    fn each_field(&mut self, tag: Type, to: Type) -> Option<Plan> {
        let own = self.children(tag);
        let pairs = own.iter().copied().zip(self.children(to));
        let plans: Vec<Plan> =
            pairs.map(|(own, wanted)| self.plan(own, wanted)).collect::<Option<_>>()?;
        let whole = combined(&plans, to)?;
        let whole = Plan { kept: whole.kept.max(Kept::Part), ..whole };
        if plans.iter().all(|plan| plan.steps.is_none()) {
            return Some(whole);
        }
        let fields = plans.iter().zip(own).map(|(plan, own)| plan.starting_at(own)).collect();
        let steps = Conversion::new(tag, to, ConversionKind::Tag(fields));
        Some(Plan { needs: tag, steps: Some(steps), ..whole })
    }

    /// The parts that need only a cast are taken together, and so are those from the unfoldings.
    fn each_part(&mut self, from: Type, to: Type) -> Option<Plan> {
        let (mut cast, mut unfolded, mut groups) = (Vec::new(), Vec::new(), Vec::new());
        for &part in self.parts(to).iter() {
            match self.plan(from, part)? {
                Plan { steps: None, .. } => cast.push(part),
                Plan { unfolds: true, .. } => unfolded.push(part),
                plan => groups.push((part, plan)),
            }
        }
        if groups.is_empty() && unfolded.is_empty() {
            return self.plain_cast(from, to);
        }
        if !unfolded.is_empty() {
            let parts = self.and(unfolded);
            groups.insert(0, (parts, self.in_unfoldings(from, parts)?));
        }
        if !cast.is_empty() {
            let parts = self.and(cast);
            groups.insert(0, (parts, self.plain_cast(from, parts)?));
        }
        let (targets, mut plans): (Vec<Type>, Vec<Plan>) = groups.into_iter().unzip();
        let merged = self.and(targets);
        let plan = if plans.len() == 1 {
            plans.remove(0)
        } else {
            let needs = self.and(plans.iter().map(|plan| plan.needs));
            let operands = plans.iter().map(|plan| plan.starting_at(needs)).collect();
            let steps = Conversion::new(needs, merged, ConversionKind::Merge(operands));
            Plan { needs, steps: Some(steps), ..combined(&plans, to)? }
        };
        Some(plan.widened(merged, to))
    }

    /// The functions that accept the argument as it stands are tried first, then with those for
    /// which it is folded or unfolded, and last with those for which something is made up.
    fn function(&mut self, functions: &[Type], to: Type) -> Option<Plan> {
        let (param, _) = self.as_function(to)?;
        let mut ranked = Vec::new();
        for &function in functions {
            let (own, _) = self.as_function(function)?;
            if let Some(argument) = self.plan(param, own) {
                let rank = (argument.kept != Kept::All, argument.steps.is_some());
                ranked.push((rank, function));
            }
        }
        let mut ranks: Vec<_> = ranked.iter().map(|pair| pair.0).collect();
        ranks.sort_unstable();
        ranks.dedup();
        ranks.into_iter().fold(None, |best, worst| {
            let chosen = ranked.iter().filter(|pair| pair.0 <= worst).map(|pair| pair.1);
            better(best, || self.functions_together(&chosen.collect::<Vec<Type>>(), to))
        })
    }

    fn functions_together(&mut self, functions: &[Type], to: Type) -> Option<Plan> {
        let (param, result) = self.as_function(to)?;
        let offered = self.contents(functions);
        let result = self.plan(offered, result)?;
        let params = functions.iter().filter_map(|&function| Some(self.as_function(function)?.0));
        let taken = self.and(params.collect::<Vec<Type>>());
        let argument = self.plan(param, taken)?;
        let kept = argument.kept.min(result.kept).max(Kept::Part);
        let keeps_alternatives = argument.keeps_alternatives && result.keeps_alternatives;
        let cast = Plan { needs: to, steps: None, kept, keeps_alternatives, unfolds: false };
        let argument = match (&argument.steps, &result.steps) {
            (None, None) => return Some(cast),
            (None, Some(_)) => Conversion::cast(param, param),
            (Some(_), _) => argument.starting_at(param),
        };
        let needs = self.arrow(argument.to, result.needs);
        let kind = ConversionKind::Function(argument, result.starting_at(result.needs));
        Some(Plan { needs, steps: Some(Conversion::new(needs, to, kind)), ..cast })
    }

    fn quantified(&mut self, from: Type, to: Type, constraint: Type) -> Option<Plan> {
        let name = self.binder_name(to).unwrap_or_else(|| Name::new("X"));
        let var = self.fresh_var(name, constraint);
        let (argument, body) = (self.var(var), self.open(to, var));
        let offered = self.instances_for(from, constraint, argument);
        self.memo.folding.opened.push((var, Type::TOP));
        let inner = self.plan(offered, body);
        self.memo.folding.opened.pop();
        let inner = inner?;
        let needs = self.forall(var, inner.needs);
        Some(
            inner.inside(needs, to, || ConversionKind::Forall(var, inner.starting_at(inner.needs))),
        )
    }

    /// Takes the wanted type from the unfoldings of the value's recursive parts.
    fn in_unfoldings(&mut self, from: Type, to: Type) -> Option<Plan> {
        let index = self.index(from);
        let mut sources: Vec<Pair> = (index.with_shape(Shape::Rec).iter())
            .filter_map(|&part| Some((part, self.unfold(part)?)))
            .collect();
        if sources.is_empty() {
            return None;
        }
        let mut unfolded = self.and(sources.iter().map(|source| source.1));
        let inner = self.plan(unfolded, to)?;
        if sources.len() > 1 {
            if self.is_contested(inner.needs, &sources) {
                return None;
            }
            let holders = self.holders(inner.needs, &sources);
            let fewer = self.and(holders.iter().map(|holder| holder.1));
            if !holders.is_empty() && self.supplies(fewer, inner.needs) {
                (sources, unfolded) = (holders, fewer);
            }
        }
        let needs = self.and(sources.iter().map(|source| source.0));
        let unfold = |&(part, unfolding): &Pair| {
            let step = Conversion::new(part, unfolding, ConversionKind::Unfold);
            Conversion::then(Conversion::cast(needs, part), step)
        };
        let first = match &sources[..] {
            [only] => unfold(only),
            all => {
                let operands = all.iter().map(unfold).collect();
                Conversion::new(needs, unfolded, ConversionKind::Merge(operands))
            }
        };
        let steps = Conversion::then(first, inner.starting_at(unfolded));
        Some(Plan { needs, steps: Some(steps), unfolds: true, ..inner })
    }

    /// The recursive parts whose unfoldings overlap a type.
    fn holders(&mut self, ty: Type, sources: &[Pair]) -> Vec<Pair> {
        sources.iter().copied().filter(|source| !self.is_disjoint(source.1, ty)).collect()
    }

    /// Whether some ordinary part of a type lies in two of the unfoldings.
    fn is_contested(&mut self, ty: Type, sources: &[Pair]) -> bool {
        let holders = self.holders(ty, sources);
        let unfoldings: Vec<Type> = holders.iter().map(|holder| holder.1).collect();
        !self.all_disjoint(&unfoldings)
            && self.split(ty).is_none_or(|(left, right)| {
                self.is_contested(left, &holders) || self.is_contested(right, &holders)
            })
    }
}

/// A cast to `to` that keeps what some plans keep together.
fn combined(plans: &[Plan], to: Type) -> Option<Plan> {
    let kept = plans.iter().map(|plan| plan.kept).reduce(Kept::and)?;
    let keeps_alternatives = plans.iter().all(|plan| plan.keeps_alternatives);
    Some(Plan { needs: to, steps: None, kept, keeps_alternatives, unfolds: false })
}
