//! Bounds on unknown type arguments, found by laying a type that mentions them over a known one.
//!
//! Nothing here has to be complete or even right: the call is afterwards checked as if the
//! solutions had been written.

use rustc_hash::FxHashSet;

use crate::check::Checker;
use crate::types::{Shape, Type, TypeKind, TypeVar};

/// Under `forall`, two types that are unfolded in turn need never give the same pair twice.
const MOST_UNFOLDINGS: u32 = 500;

/// How a known type bounds the type that it is matched with.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Side {
    Lower,
    Upper,
    Exact,
}

impl Side {
    fn flipped(self) -> Side {
        match self {
            Side::Lower => Side::Upper,
            Side::Upper => Side::Lower,
            Side::Exact => Side::Exact,
        }
    }
}

pub struct Bounds {
    vars: Vec<TypeVar>,
    /// For each variable, in the order found.
    found: Vec<Vec<(Side, Type)>>,
    /// The variables that only stand where the known type has nothing, such as an alternative that
    /// it lacks.
    unused: Vec<usize>,
    remainders: Vec<Remainder>,
    seen: FxHashSet<(Type, Type, Side)>,
    /// How many known types have been unfolded.
    unfolded: u32,
}

/// A match of `X & rest` with `whole`, which waits until `rest` is known.
#[derive(Clone, Copy)]
struct Remainder {
    var: usize,
    rest: Type,
    whole: Type,
    side: Side,
}

impl Bounds {
    pub fn new(vars: &[TypeVar]) -> Bounds {
        Bounds {
            vars: vars.to_vec(),
            found: vec![Vec::new(); vars.len()],
            unused: Vec::new(),
            remainders: Vec::new(),
            seen: FxHashSet::default(),
            unfolded: 0,
        }
    }

    /// Drops each variable's upper bound of the given type, if it has one from below.
    pub fn forget_upper(&mut self, types: &[Option<Type>]) {
        for (found, &ty) in self.found.iter_mut().zip(types) {
            if found.iter().any(|bound| bound.0 == Side::Lower) {
                found.retain(|bound| bound.0 != Side::Upper || Some(bound.1) != ty);
            }
        }
    }

    /// Leaves each variable that has a bound from below to be decided by those.
    pub fn forget_every_upper(&mut self) {
        for found in &mut self.found {
            if found.iter().any(|bound| bound.0 == Side::Lower) {
                found.retain(|bound| bound.0 != Side::Upper);
            }
        }
    }

    /// The number of variables.
    pub fn len(&self) -> usize {
        self.vars.len()
    }

    fn count(&self) -> usize {
        self.found.iter().map(Vec::len).sum()
    }

    pub fn is_unused(&self, at: usize) -> bool {
        self.unused.contains(&at)
    }
}

impl Checker<'_> {
    pub fn constrain(&mut self, bounds: &mut Bounds, pattern: Type, known: Type, side: Side) {
        self.lay_over(bounds, pattern, known, side);
        while let Some((at, rest)) = self.ready_remainder(bounds) {
            let Remainder { var, whole, side, .. } = bounds.remainders.remove(at);
            if let Ok(difference) = self.types.difference(whole, rest) {
                self.add_bound(bounds, var, side, difference);
            }
        }
    }

    fn ready_remainder(&mut self, bounds: &Bounds) -> Option<(usize, Type)> {
        if bounds.remainders.is_empty() {
            return None;
        }
        let solved: Vec<(TypeVar, Type)> = (0..bounds.vars.len())
            .filter_map(|at| Some((bounds.vars[at], self.best(bounds, at)?)))
            .collect();
        bounds.remainders.iter().enumerate().find_map(|(at, remainder)| {
            let rest = self.types.substitute(remainder.rest, &solved);
            Some((at, self.known(rest)?))
        })
    }

    /// The least type that the bounds allow, or the greatest if none is from below. If they allow
    /// none it is the first, so that the error is at the argument that disagrees with it.
    pub fn best(&mut self, bounds: &Bounds, at: usize) -> Option<Type> {
        let found = &bounds.found[at];
        if let [] | [_] = found[..] {
            return found.first().map(|bound| bound.1);
        }
        let from = |side| found.iter().filter(move |bound| bound.0 == side).map(|bound| bound.1);
        let greatest = from(Side::Upper).next().map(|_| self.intersect(from(Side::Upper)));
        let candidates = || from(Side::Exact).chain(from(Side::Lower)).chain(greatest);
        (candidates().find(|&ty| self.admits(bounds, at, ty)))
            .or_else(|| candidates().find(|&ty| self.admits_converted(bounds, at, ty)))
            .or(from(Side::Exact).next())
            .or(Some(found[0].1))
    }

    pub fn admits(&mut self, bounds: &Bounds, at: usize, ty: Type) -> bool {
        bounds.found[at].iter().all(|&(side, bound)| match side {
            Side::Lower => {
                self.types.keeps_alternatives(bound, ty)
                    || self.needs_folding(bound, ty)
                    || self.has_instance(bound, ty)
            }
            Side::Upper => self.types.is_subtype(ty, bound),
            Side::Exact => self.types.is_equivalent(ty, bound),
        })
    }

    /// Whether the bounds allow the type if values are folded and unfolded at any depth.
    pub fn admits_converted(&mut self, bounds: &Bounds, at: usize, ty: Type) -> bool {
        bounds.found[at].iter().all(|&(side, bound)| match side {
            Side::Lower => self.types.converts_keeping_alternatives(bound, ty),
            Side::Upper => self.fits(ty, bound),
            Side::Exact => self.types.is_equivalent(ty, bound),
        })
    }

    fn add_bound(&mut self, bounds: &mut Bounds, at: usize, side: Side, ty: Type) {
        if self.known(ty).is_some() && !bounds.found[at].contains(&(side, ty)) {
            bounds.found[at].push((side, ty));
        }
    }

    /// The positions of the variables that a type mentions.
    fn mentioned(&self, bounds: &Bounds, ty: Type) -> Vec<usize> {
        let position = |var| bounds.vars.iter().position(|&own| own == var);
        self.types.free_vars(ty).into_iter().filter_map(position).collect()
    }

    fn position(&self, bounds: &Bounds, ty: Type) -> Option<usize> {
        let var = self.as_var(ty)?;
        bounds.vars.iter().position(|&own| own == var)
    }

    fn lay_over(&mut self, bounds: &mut Bounds, pattern: Type, known: Type, side: Side) {
        if !self.types.has_vars(pattern) || !bounds.seen.insert((pattern, known, side)) {
            return;
        }
        if let Some(at) = self.position(bounds, pattern) {
            return self.add_bound(bounds, at, side, known);
        }
        if known == Type::ERROR {
            let mentioned = self.mentioned(bounds, pattern);
            return mentioned.into_iter().for_each(|at| self.add_bound(bounds, at, side, known));
        }
        if known == Type::BOT && side == Side::Lower {
            return bounds.unused.extend(self.mentioned(bounds, pattern));
        }
        let shape = self.types.shape(pattern);
        let parts = self.parts_with_shape(known, shape);
        match self.types.kind(pattern).clone() {
            TypeKind::Or(..) if self.lay_tags_over(bounds, pattern, known, side) => {}
            TypeKind::Or(..) => self.lay_union_over(bounds, pattern, known, side),
            TypeKind::And(_) => self.lay_intersection_over(bounds, pattern, known, side),
            _ if self.types.shape(known) == Shape::Union => {
                for alternative in self.types.distinct_alternatives(known) {
                    self.lay_over(bounds, pattern, alternative, side);
                }
            }
            TypeKind::Record(label, field) => match self.types.field(known, label) {
                Some(own) => self.lay_over(bounds, field, own, side),
                None if self.as_optional(field).is_some() && !self.has_label(known, label) => {
                    bounds.unused.extend(self.mentioned(bounds, field))
                }
                None => self.lay_over_unfoldings(bounds, pattern, known, side),
            },
            TypeKind::Arrow(param, result) | TypeKind::Trait(param, result)
                if !parts.is_empty() =>
            {
                let (own_param, own_result) = self.signature(&parts);
                self.lay_over(bounds, param, own_param, side.flipped());
                self.lay_over(bounds, result, own_result, side);
            }
            TypeKind::Array(content) | TypeKind::Ref(content) if !parts.is_empty() => {
                let side = if shape == Shape::Ref { Side::Exact } else { side };
                self.lay_over(bounds, content, self.content(parts[0]), side);
            }
            TypeKind::Foreign { args, .. } if !parts.is_empty() => {
                if let TypeKind::Foreign { args: own, .. } = self.types.kind(parts[0]).clone() {
                    for (&arg, &own) in args.iter().zip(own.iter()) {
                        self.lay_over(bounds, arg, own, Side::Exact);
                    }
                }
            }
            TypeKind::Tag(_, fields) if !parts.is_empty() => {
                if let Some((_, own)) = self.types.as_tag(parts[0]) {
                    for (&field, &own) in fields.iter().zip(own.iter()) {
                        self.lay_over(bounds, field, own, side);
                    }
                }
            }
            _ if self.types.is_recursive_variant(pattern) => {
                let unfolding = self.unfolding(pattern);
                let own = parts.first().map_or(known, |&own| self.unfolding(own));
                self.lay_over(bounds, unfolding, own, side);
            }
            TypeKind::Rec(body) => {
                let before = bounds.count();
                parts.iter().for_each(|&part| self.lay_binder_over(bounds, body, part, side));
                // The other parts of a value may be the ones that are folded.
                if bounds.count() == before && parts.len() < self.types.parts(known).len() {
                    let unfolding = self.unfolding(pattern);
                    self.lay_over(bounds, unfolding, known, side);
                }
            }
            TypeKind::Forall { body, .. } if !parts.is_empty() => {
                parts.into_iter().for_each(|part| self.lay_binder_over(bounds, body, part, side));
            }
            _ => self.lay_over_unfoldings(bounds, pattern, known, side),
        }
    }

    /// For a pattern whose shape the known type lacks.
    fn lay_over_unfoldings(&mut self, bounds: &mut Bounds, pattern: Type, known: Type, side: Side) {
        for recursive in self.parts_with_shape(known, Shape::Rec) {
            if bounds.unfolded < MOST_UNFOLDINGS {
                bounds.unfolded += 1;
                let unfolding = self.unfolding(recursive);
                self.lay_over(bounds, pattern, unfolding, side);
            }
        }
    }

    /// The bound variable counts as unknown while the bodies are matched, so no solution holds it.
    fn lay_binder_over(&mut self, bounds: &mut Bounds, body: Type, known: Type, side: Side) {
        let (TypeKind::Rec(own) | TypeKind::Forall { body: own, .. }) = *self.types.kind(known)
        else {
            return;
        };
        let var = self.types.fresh_var(self.scope.words.wildcard, Type::TOP);
        let argument = self.types.var(var);
        let [body, own] = [body, own].map(|ty| self.types.instantiate(ty, argument));
        self.unknowns.push(var);
        self.lay_over(bounds, body, own, side);
        self.unknowns.pop();
    }

    /// `X & K` over `T` gives `X = T \ K`.
    fn lay_intersection_over(
        &mut self,
        bounds: &mut Bounds,
        pattern: Type,
        whole: Type,
        side: Side,
    ) {
        let parts = self.types.parts(pattern);
        for &part in parts.iter() {
            let Some(var) = self.position(bounds, part) else {
                self.lay_over(bounds, part, whole, side);
                continue;
            };
            let rest = self.types.and(parts.iter().copied().filter(|&other| other != part));
            if self.known(whole).is_some() {
                bounds.remainders.push(Remainder { var, rest, whole, side });
            }
        }
    }

    /// If both types are unions of tags, each goes to the one of its shape.
    fn lay_tags_over(
        &mut self,
        bounds: &mut Bounds,
        pattern: Type,
        known: Type,
        side: Side,
    ) -> bool {
        let Some((tags, own)) =
            self.types.tags(pattern).and_then(|it| Some((it, self.types.tags(known)?)))
        else {
            return false;
        };
        for &tag in tags.parts() {
            let own = own.with_shape(self.types.shape(tag));
            if own.is_empty() && side == Side::Lower {
                bounds.unused.extend(self.mentioned(bounds, tag));
            }
            own.iter().for_each(|&own| self.lay_over(bounds, tag, own, side));
        }
        true
    }

    /// Each alternative goes to one of the pattern's that it resembles, and a bare variable takes
    /// those that are left.
    fn lay_union_over(&mut self, bounds: &mut Bounds, pattern: Type, known: Type, side: Side) {
        if let (TypeKind::Or(left, right), TypeKind::Or(own_left, own_right)) =
            (self.types.kind(pattern).clone(), self.types.kind(known).clone())
            && right == own_right
        {
            return self.lay_over(bounds, left, own_left, side);
        }
        let patterns = self.types.distinct_alternatives(pattern);
        let (bare, shaped): (Vec<Type>, Vec<Type>) =
            patterns.iter().partition(|&&ty| self.position(bounds, ty).is_some());
        let mut left_over = Vec::new();
        for alternative in self.types.distinct_alternatives(known) {
            match shaped.iter().find(|&&own| self.resembles(bounds, own, alternative)) {
                Some(&own) => self.lay_over(bounds, own, alternative, side),
                None => left_over.push(alternative),
            }
        }
        if bare.len() > 1 && bare.len() == left_over.len() {
            bare.iter()
                .zip(left_over)
                .for_each(|(&var, own)| self.lay_over(bounds, var, own, side));
        } else if let (Some(&var), false) = (bare.first(), left_over.is_empty()) {
            let rest = self.union(left_over);
            self.lay_over(bounds, var, rest, side);
        } else if side == Side::Lower {
            // With no variable to take it, an alternative fits only by a fold or an unfold.
            let recursive = shaped.iter().find(|&&own| self.types.shape(own) == Shape::Rec);
            for alternative in left_over {
                self.lay_over_unfoldings(bounds, pattern, alternative, side);
                recursive.iter().for_each(|&&own| self.lay_over(bounds, own, alternative, side));
            }
        }
        if side == Side::Lower {
            bounds.unused.extend(self.mentioned(bounds, pattern));
        }
    }

    /// Whether a known type has every part of a pattern, or at least its shape.
    fn resembles(&mut self, bounds: &Bounds, pattern: Type, known: Type) -> bool {
        self.types.parts(pattern).iter().all(|&part| {
            if self.mentioned(bounds, part).is_empty() {
                return self.types.is_subtype(known, part);
            }
            let shape = self.types.shape(part);
            shape == Shape::Var || !self.parts_with_shape(known, shape).is_empty()
        })
    }
}
