//! From the conditions of the arms to a decision tree, after Maranget's "Compiling Pattern Matching
//! to Good Decision Trees". The place to test is always the next one of the first arm that is left,
//! since in a lazy language any other choice could force too much. For
//!
//! ```text
//! match (a; b) with | (Leaf; _) => 1 | (_; Leaf) => 2 | (Node _ _; Node _ _) => 3
//! ```
//!
//! that is `a`. If it is a `Leaf`, the first arm has nothing left to ask. If it is a `Node`, the
//! first arm is dropped and the third no longer asks about `a`, so `b` is next, and decides.
//!
//! Equal subtrees are built once, so the tree is really a graph. A match is exhaustive if no path
//! leads to [`Node::Unmatched`], and an arm is reached if some path leads to it.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Matcher;
use super::condition::{Answer, Condition, Question, Value};
use super::place::Place;
use crate::types::Type;

/// How much work one match may take, and how many tests its tree may have; see `docs/limits.md`.
pub const MOST_STEPS: usize = 5_000_000;
pub const MOST_TESTS: usize = 10_000;

/// A node's children have smaller numbers than it has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NodeId(u32);

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Node {
    Unmatched,
    /// The guard or the body of an arm, which expects its names to be bound.
    Code(Code),
    /// Binds the names, and goes on to a body.
    Take(Condition, NodeId),
    /// Binds the names for a guard, and goes on to a `Take` or to the arms below.
    Guard {
        names: Condition,
        guard: NodeId,
        then: NodeId,
        otherwise: NodeId,
    },
    /// An `Other` comes last, and lengths are in ascending order.
    Test(Place, Rc<[(Answer, NodeId)]>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Code {
    pub arm: usize,
    pub is_guard: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Row {
    pub arm: usize,
    pub condition: Condition,
    pub has_guard: bool,
}

#[derive(Default)]
pub struct Tree {
    /// Each with whether some value gets from it to no arm.
    nodes: Vec<(Node, bool)>,
    ids: FxHashMap<Node, NodeId>,
    built: FxHashMap<Vec<Row>, NodeId>,
    tests: usize,
}

impl Node {
    pub fn children(&self) -> Vec<NodeId> {
        match *self {
            Node::Unmatched | Node::Code(_) => Vec::new(),
            Node::Take(_, body) => vec![body],
            Node::Guard { guard, then, otherwise, .. } => vec![guard, then, otherwise],
            Node::Test(_, ref branches) => branches.iter().map(|branch| branch.1).collect(),
        }
    }
}

impl Tree {
    fn add(&mut self, node: Node) -> NodeId {
        if let Some(&known) = self.ids.get(&node) {
            return known;
        }
        let can_fail =
            node == Node::Unmatched || node.children().iter().any(|&child| self.can_fail(child));
        let id = NodeId(self.nodes.len() as u32);
        self.nodes.push((node.clone(), can_fail));
        self.ids.insert(node, id);
        id
    }

    pub fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id.0 as usize].0
    }

    pub fn can_fail(&self, id: NodeId) -> bool {
        self.nodes[id.0 as usize].1
    }

    /// The nodes that can be reached from one, each before its children.
    pub fn below(&self, root: NodeId) -> Vec<NodeId> {
        let mut pending = std::collections::BTreeSet::from([root]);
        let mut found = Vec::new();
        while let Some(next) = pending.pop_last() {
            pending.extend(self.node(next).children());
            found.push(next);
        }
        found
    }
}

impl Matcher<'_, '_> {
    /// Once it is, every tree that is asked for is cut short.
    pub(super) fn is_too_large(&self) -> bool {
        self.conditions.steps > MOST_STEPS || self.tree.tests > MOST_TESTS
    }

    /// The tree of one pattern without a guard.
    pub(super) fn decide_alone(&mut self, condition: Condition) -> NodeId {
        self.decide(vec![Row { arm: 0, condition, has_guard: false }])
    }

    pub(super) fn decide(&mut self, mut rows: Vec<Row>) -> NodeId {
        self.conditions.steps += rows.len();
        rows.retain(|row| row.condition != Condition::FAIL);
        let is_final = |row: &Row| !row.has_guard && self.conditions.holds(row.condition);
        if let Some(last) = rows.iter().position(is_final) {
            rows.truncate(last + 1);
        }
        let Some(&Row { arm, condition, has_guard }) =
            rows.first().filter(|_| !self.is_too_large())
        else {
            return self.tree.add(Node::Unmatched);
        };
        if let Some(&known) = self.tree.built.get(&rows) {
            return known;
        }
        let node = if let Some(place) = self.conditions.first_test(condition) {
            self.tree.tests += 1;
            let branches = self.split(&rows, place).into_iter();
            Node::Test(place, branches.map(|(answer, rows)| (answer, self.decide(rows))).collect())
        } else {
            let body = self.tree.add(Node::Code(Code { arm, is_guard: false }));
            let take = Node::Take(condition, body);
            if has_guard {
                self.tree.tests += 1;
                let guard = self.tree.add(Node::Code(Code { arm, is_guard: true }));
                let (then, otherwise) = (self.tree.add(take), self.decide(rows[1..].to_vec()));
                Node::Guard { names: condition, guard, then, otherwise }
            } else {
                take
            }
        };
        let id = self.tree.add(node);
        self.tree.built.insert(rows, id);
        id
    }

    /// Each answer that the test of a place can have, with the rows that are left after it.
    fn split(&mut self, rows: &[Row], place: Place) -> Vec<(Answer, Vec<Row>)> {
        let mut asked = vec![Vec::new(); rows.len()];
        for (row, questions) in rows.iter().zip(&mut asked) {
            self.conditions.questions(row.condition, place, questions);
        }
        let (answers, positions) = self.answers(place, asked.iter().flatten().copied());
        let mut branches: Vec<_> = answers.into_iter().map(|answer| (answer, Vec::new())).collect();
        for (&row, questions) in rows.iter().zip(asked) {
            // A row that fails for any value it does not name goes to few branches.
            let mut targets: Vec<usize> = (questions.iter())
                .filter_map(|question| match question {
                    Question::Is(value) => Some(positions[value]),
                    Question::Length { .. } | Question::Never => None,
                })
                .collect();
            targets.sort_unstable();
            targets.dedup();
            let otherwise = (place, Answer::Other);
            if targets.is_empty()
                || self.conditions.given(row.condition, otherwise, &self.places) != Condition::FAIL
            {
                targets = (0..branches.len()).collect();
            }
            for target in targets {
                if self.is_too_large() {
                    return Vec::new();
                }
                let (answer, left) = &mut branches[target];
                let condition =
                    self.conditions.given(row.condition, (place, *answer), &self.places);
                left.push(Row { condition, ..row });
            }
        }
        branches
    }

    /// The answers that the questions tell apart, and where each value is among them.
    fn answers(
        &mut self,
        place: Place,
        questions: impl Iterator<Item = Question>,
    ) -> (Vec<Answer>, FxHashMap<Value, usize>) {
        let (mut answers, mut positions) = (Vec::new(), FxHashMap::default());
        let mut lengths = Vec::new();
        for question in questions {
            match question {
                Question::Is(value) => {
                    positions.entry(value).or_insert_with(|| {
                        answers.push(Answer::Is(value));
                        answers.len() - 1
                    });
                }
                Question::Length { length, or_more: true } => lengths.extend([0, length]),
                Question::Length { length, .. } => lengths.extend([0, length, length + 1]),
                Question::Never => {}
            }
        }
        let has_others = match answers.first() {
            Some(Answer::Is(Value::Bool(_))) => answers.len() < 2,
            Some(Answer::Is(Value::Alternative(_))) => {
                !self.other_alternatives(place, |value| positions.contains_key(&value)).is_empty()
            }
            first => first.is_some(),
        };
        answers.extend(has_others.then_some(Answer::Other));
        lengths.sort_unstable();
        lengths.dedup();
        answers.extend(lengths.into_iter().map(Answer::Length));
        (answers, positions)
    }

    /// The alternatives at a place that are not named, leaving out those that have no values.
    pub(super) fn other_alternatives(
        &mut self,
        place: Place,
        is_named: impl Fn(Value) -> bool,
    ) -> Vec<Value> {
        let mut others = Vec::new();
        for (&ty, position) in self.alternatives(place).iter().zip(0..) {
            let tag = self.checker.types.as_tag(ty);
            if ty == Type::BOT || tag.is_some_and(|(_, fields)| fields.contains(&Type::BOT)) {
                self.has_met_bot = true;
            } else if !is_named(Value::Alternative(position)) {
                others.push(Value::Alternative(position));
            }
        }
        others
    }
}
