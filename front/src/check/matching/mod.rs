//! Pattern matching, in `match`, after `let` and in parameters.
//!
//! | Where | Job |
//! |---|---|
//! | `read`, `names` | From a pattern and a type to a `condition` on the `place`s of the subject |
//! | `tree` | From the conditions of all arms to a decision tree |
//! | `missing` | From the paths that reach no arm to patterns that show them |
//! | `emit` | From the tree to core |
//! | `bindings` | The forms with one pattern: `let p =`, `let p <-` and parameters |

mod bindings;
mod condition;
mod emit;
pub mod missing;
mod names;
mod place;
mod read;
pub mod tree;

use std::collections::BTreeSet;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::Span;
use crate::check::Checker;
use crate::check::build::{self, node};
use crate::check::inference::expected::Expected;
use crate::check::report::patterns::PatternProblem;
use crate::check::report::problem::{Problem, Reason};
use crate::core::{Binding, Expr, ExprKind, Local};
use crate::syntax::ast;
use crate::types::Type;
use condition::Conditions;
pub use condition::Value;
use emit::{Arm, Leaves};
use place::{Given, Place, Places, Step};
use tree::{Code, Node, NodeId, Row, Tree};

/// How many steps of a match count as one of the module's, so that many matches cannot each take
/// all that one may.
const STEPS_PER_MODULE_STEP: usize = 32;

/// The state of one match.
struct Matcher<'c, 'a> {
    checker: &'c mut Checker<'a>,
    span: Span,
    places: Places,
    conditions: Conditions,
    tree: Tree,
    findings: read::Findings<'a>,
    unions: FxHashMap<Type, Rc<[Type]>>,
    /// The subject or a pattern has an error, which has been reported.
    is_broken: bool,
    /// Some type has a `Bot` in it, as that of `Nil` has. An arm that only a wider type would reach
    /// is then no mistake.
    has_met_bot: bool,
    /// The places that the code being emitted has in variables, the innermost last.
    evaluated: Vec<(Place, Local)>,
    needed: FxHashMap<NodeId, BTreeSet<Place>>,
}

impl<'c, 'a> Matcher<'c, 'a> {
    /// Binds the subject, or each component if it is written as a tuple.
    fn new(checker: &'c mut Checker<'a>, subject: Expr, out: &mut Vec<Binding>) -> Self {
        let subject = checker.as_one_union(subject);
        let mut matcher = Matcher {
            span: subject.span,
            places: Places::new(subject.ty),
            conditions: Conditions::new(),
            tree: Tree::default(),
            findings: read::Findings::default(),
            unions: FxHashMap::default(),
            is_broken: checker.types.has_error(subject.ty),
            has_met_bot: false,
            evaluated: Vec::new(),
            needed: FxHashMap::default(),
            checker,
        };
        matcher.give(Place::SUBJECT, subject, out);
        matcher
    }

    fn give(&mut self, place: Place, value: Expr, out: &mut Vec<Binding>) {
        let is_field = |part: &Expr| matches!(part.kind, ExprKind::Record(..));
        let components = self.checker.types.as_tuple(value.ty).unwrap_or_default();
        let given = match value.kind {
            ExprKind::Local(local) => Given::Variable(local),
            ExprKind::Merge(parts)
                if parts.len() == components.len() && parts.iter().all(is_field) =>
            {
                let mut places = Vec::new();
                for part in parts {
                    if let ExprKind::Record(label, component) = part.kind {
                        let inner = self.places.child(place, Step::Field(label), component.ty);
                        self.give(inner, *component, out);
                        places.push(inner);
                    }
                }
                Given::Tuple(places)
            }
            _ => Given::Variable(self.checker.bind(self.checker.scope.words.value, value, out)),
        };
        self.places.give(place, given);
    }

    /// Whether the match can be compiled. It is the last thing to be asked before that.
    fn is_sound(&mut self) -> bool {
        let steps = self.conditions.steps;
        if self.is_too_large() {
            self.report(PatternProblem::TooLarge(self.span));
            self.is_broken = true;
        }
        self.checker.spend(steps / STEPS_PER_MODULE_STEP, self.span) && !self.is_broken
    }

    fn report(&mut self, problem: PatternProblem) {
        self.checker.report(Problem::Pattern(problem));
    }

    /// The whole match. What its first test forces needs no thunk.
    fn finish(mut self, root: NodeId, leaves: Leaves, mut subject: Vec<Binding>, ty: Type) -> Expr {
        if let Node::Test(first, _) = *self.tree.node(root)
            && let Some(Given::Variable(local)) =
                self.places.ancestors(first).find_map(|place| self.places[place].given.clone())
            && let Some(binding) = subject.iter_mut().find(|binding| binding.local == local)
        {
            binding.strict = !binding.value.is_variable();
        }
        // The limit is for finding the trees, which are all known by now.
        self.conditions.steps = 0;
        let code = self.emit(root, leaves, ty);
        build::let_in(subject, code, self.span)
    }

    fn warn_of_unreached(&mut self, root: NodeId, arms: &[ast::Arm]) {
        let arm =
            |id| if let Node::Code(code) = self.tree.node(id) { Some(code.arm) } else { None };
        let reached: FxHashSet<usize> = self.tree.below(root).into_iter().filter_map(arm).collect();
        for (at, arm) in arms.iter().enumerate() {
            if !reached.contains(&at) && !self.has_met_bot {
                self.report(PatternProblem::Unreached { pattern: arm.pattern.span });
            }
        }
    }
}

impl<'a> Checker<'a> {
    pub(super) fn match_expression(
        &mut self,
        subject: &'a ast::Expr,
        arms: &'a [ast::Arm],
        expected: Expected,
        span: Span,
    ) -> Expr {
        let (value, mut bindings) = (self.infer(subject), Vec::new());
        let mut matcher = Matcher::new(self, value, &mut bindings);
        matcher.span = subject.span;
        let (mut rows, mut code) = (Vec::new(), FxHashMap::default());
        let (mut names, mut bodies) = (Vec::new(), Vec::new());
        let mut before_last = 0;
        for (at, arm) in arms.iter().enumerate() {
            let (condition, bound) = matcher.pattern(&arm.pattern);
            rows.push(Row { arm: at, condition, has_guard: arm.guard.is_some() });
            let checker = &mut *matcher.checker;
            // The guard has variables of its own, since it may become a function of its own.
            let mark = checker.scope.mark();
            if let Some(guard) = &arm.guard {
                let names = checker.declare_names(&bound, guard.span.start, false);
                let condition = checker.check(guard, Type::BOOL, Reason::Condition);
                code.insert(Code { arm: at, is_guard: true }, Arm { names, code: condition });
                checker.leave(mark, guard.span.end);
            }
            before_last = checker.problems.len();
            let from = arm.guard.as_ref().map_or(arm.pattern.span.end, |guard| guard.span.end);
            names.push(checker.declare_names(&bound, from, false));
            bodies.push(checker.check_with(&arm.body, expected));
            checker.leave(mark, arm.span.end);
        }
        let inner = matcher.checker.last_match.replace((span, arms));
        let inner = inner.filter(|inner| inner.0.end == span.end && inner.0 != span);
        let (bodies, ty) = matcher.checker.join(bodies, expected);
        let root = matcher.decide(rows);
        if !matcher.is_sound() {
            return node(ExprKind::Undefined, ty, span);
        }
        if matcher.tree.can_fail(root) {
            let problem = match inner.and_then(|inner| matcher.swallowed(arms, inner, before_last))
            {
                Some(swallowed) => swallowed,
                None => PatternProblem::MissingArms {
                    subject: (subject.span, matcher.places[Place::SUBJECT].ty),
                    missing: matcher.missing(root),
                    last: arms.last().map_or(span, |arm| arm.span),
                    inner: inner.map(|inner| inner.0),
                    has_guard: arms.iter().any(|arm| arm.guard.is_some()),
                },
            };
            matcher.report(problem);
            return node(ExprKind::Undefined, ty, span);
        }
        matcher.warn_of_unreached(root, arms);
        for (arm, (names, body)) in names.into_iter().zip(bodies).enumerate() {
            code.insert(Code { arm, is_guard: false }, Arm { names, code: body });
        }
        Expr { span, ..matcher.finish(root, Leaves::Arms(code), bindings, ty) }
    }
}

impl Matcher<'_, '_> {
    /// Whether the arms that are missing have gone to a match at the end of the last one. That shows
    /// in the indentation, or in an arm there that is of no use. It then explains every problem
    /// since the last arm began.
    fn swallowed(
        &mut self,
        arms: &[ast::Arm],
        (inner, inner_arms): (Span, &[ast::Arm]),
        since: usize,
    ) -> Option<PatternProblem> {
        let text = self.checker.input.text;
        let indent = |arm: &ast::Arm| {
            let line = text[..arm.span.start as usize].rsplit(['\n', '\r']).next()?;
            line.trim().is_empty().then_some(line.len())
        };
        let outer = indent(arms.last()?).filter(|&outer| Some(outer) != indent(&inner_arms[0]));
        let is_useless = |arm: &ast::Arm| {
            self.checker.problems.iter().skip(since).any(|problem| match problem {
                Problem::Pattern(
                    PatternProblem::Impossible { pattern, .. }
                    | PatternProblem::Unreached { pattern },
                ) => arm.pattern.span.range().contains(&(pattern.start as usize)),
                _ => false,
            })
        };
        let stray = (inner_arms.iter().position(|arm| outer.is_some() && indent(arm) == outer))
            .or_else(|| inner_arms.iter().position(is_useless))
            .filter(|&stray| stray > 0)?;
        if !self.checker.budget.is_spent() {
            self.checker.problems.truncate(since);
        }
        let inner = Span::new(inner.start, inner_arms[stray - 1].span.end);
        Some(PatternProblem::Swallowed { inner, stray: inner_arms[stray].pattern.span })
    }
}
