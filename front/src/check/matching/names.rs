//! The names that a pattern binds, and their types.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Matcher;
use super::condition::Condition;
use super::place::Place;
use crate::Name;
use crate::check::Checker;
use crate::check::index::Target;
use crate::check::report::patterns::{PatternProblem, Sought};
use crate::check::report::problem::Problem;
use crate::check::resolve::scope::Meaning;
use crate::core::Local;
use crate::syntax::ast::{Ident, Pat, PatKind};
use crate::types::Type;

pub struct Bound {
    name: Ident,
    /// It is also the label of its field.
    is_bare: bool,
    ty: Type,
}

impl<'a> Matcher<'_, 'a> {
    /// Reads a whole pattern against the subject, and reports what is wrong with it.
    pub(super) fn pattern(&mut self, pattern: &'a Pat) -> (Condition, Vec<Bound>) {
        let condition = self.read(pattern, Place::SUBJECT);
        let mut findings = std::mem::take(&mut self.findings);
        let before = self.checker.problems.len();
        for (misfit, ty) in findings.misfits {
            if findings.fitting.insert(misfit.span) && !self.checker.types.has_error(ty) {
                let sought = Sought::by(misfit);
                self.report(PatternProblem::Impossible { pattern: misfit.span, sought, ty });
            }
        }
        let is_explained = self.is_broken || self.checker.problems.len() > before;
        if condition == Condition::FAIL && !is_explained && !self.is_too_large() {
            let (ty, sought) = (self.places[Place::SUBJECT].ty, Sought::Other);
            self.report(PatternProblem::Impossible { pattern: pattern.span, sought, ty });
        }
        let mut bound = Vec::new();
        self.checker.collect_names(pattern, &mut bound);
        let mut seen = FxHashMap::default();
        bound.retain(|own| {
            let first = *seen.entry(own.name.name).or_insert(own.name.span);
            if first != own.name.span {
                self.checker
                    .report(Problem::Pattern(PatternProblem::BoundTwice { name: own.name, first }));
            }
            first == own.name.span
        });
        self.is_broken |= self.checker.problems.len() > before;
        for own in &mut bound {
            if let Some(types) = findings.types.remove(&own.name.name) {
                own.ty = self.checker.greatest_or_union(types);
            }
        }
        (condition, bound)
    }
}

impl Checker<'_> {
    /// The names from the left. Those on a later side of a `|` count as uses of the first side's.
    fn collect_names(&mut self, pattern: &Pat, out: &mut Vec<Bound>) {
        let bound = |name, is_bare| Bound { name, is_bare, ty: Type::ERROR };
        match &pattern.kind {
            PatKind::Or(sides) => {
                let first = out.len();
                self.collect_names(&sides[0], out);
                for side in &sides[1..] {
                    let mut own = Vec::new();
                    self.collect_names(side, &mut own);
                    self.compare_sides((&sides[0], &out[first..]), (side, &own));
                    // A name that is on one side only has been reported, and is not also unbound.
                    let known: FxHashSet<Name> =
                        out[first..].iter().map(|it| it.name.name).collect();
                    out.extend(own.into_iter().filter(|own| !known.contains(&own.name.name)));
                }
            }
            PatKind::Record(fields) => {
                for field in fields {
                    match field.pattern.kind {
                        PatKind::Var(name) if field.is_bare() => out.push(bound(name, true)),
                        _ => self.collect_names(&field.pattern, out),
                    }
                }
            }
            _ => {
                pattern.children().into_iter().for_each(|child| self.collect_names(child, out));
                if let PatKind::Var(name) | PatKind::As(_, name) = pattern.kind {
                    out.push(bound(name, false));
                }
            }
        }
    }

    fn compare_sides(&mut self, first: (&Pat, &[Bound]), later: (&Pat, &[Bound])) {
        let mut seen = FxHashMap::default();
        for own in later.1 {
            if let Some(first) = seen.insert(own.name.name, own.name.span) {
                self.report(Problem::Pattern(PatternProblem::BoundTwice { name: own.name, first }));
            }
        }
        let mut lone = None;
        for own in first.1 {
            let target = Target::Local(own.name.span);
            match seen.remove(&own.name.name) {
                Some(span) => self.note_use(Ident { span, ..own.name }, target, None),
                None => lone = lone.or(Some((own.name, later.0.span))),
            }
        }
        let extra = later.1.iter().find(|own| seen.contains_key(&own.name.name));
        if let Some((name, side)) = lone.or(extra.map(|own| (own.name, first.0.span))) {
            self.report(Problem::Pattern(PatternProblem::OneSided { name, side }));
        }
    }

    fn greatest_or_union(&mut self, types: Vec<Type>) -> Type {
        let mut greatest = types[0];
        for &ty in &types {
            if !self.types.supplies(ty, greatest) {
                greatest = ty;
            }
        }
        if types.iter().all(|&ty| self.types.supplies(ty, greatest)) {
            return greatest;
        }
        self.union(types)
    }

    /// Puts the names in scope from an offset on, each with a new variable.
    pub(super) fn declare_names(
        &mut self,
        names: &[Bound],
        from: u32,
        expects_use: bool,
    ) -> Vec<(Name, Local)> {
        let declare = |&Bound { name, is_bare, ty }: &Bound| {
            let local = self.new_local(name.name, ty);
            self.declare(name, Meaning::Value(local), from);
            if expects_use && !is_bare {
                self.scope.expect_use();
            }
            (name.name, local)
        };
        names.iter().map(declare).collect()
    }
}
