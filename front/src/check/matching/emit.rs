//! From a decision tree to core: a `Switch` or an `If` for each test, and no code twice.
//!
//! A node that several others lead to becomes a local function, which is only ever called in tail
//! position. It is bound at the last node that every path to it passes, its immediate dominator.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::Matcher;
use super::condition::{Answer, Condition, Form, Value};
use super::place::{Given, Place, Step};
use super::tree::{Code, Node, NodeId};
use crate::Name;
use crate::check::build::{self, node};
use crate::core::{Binding, Expr, ExprKind, Local, Primitive, Switch};
use crate::types::Type;

/// Up to how many literals are tried in turn. More are found by bisection.
const LONGEST_CHAIN: usize = 6;

/// The guard or the body of an arm, with the variables of its pattern.
pub struct Arm {
    pub names: Vec<(Name, Local)>,
    pub code: Expr,
}

/// What the leaves of a tree stand for.
pub enum Leaves {
    Arms(FxHashMap<Code, Arm>),
    /// Each gives the value of this name.
    Name(Name),
}

struct Emitter<'m, 'c, 'a> {
    matcher: &'m mut Matcher<'c, 'a>,
    leaves: Leaves,
    ty: Type,
    /// The shared nodes that are bound at each node, each after those that it leads to.
    bound_at: FxHashMap<NodeId, Vec<NodeId>>,
    functions: FxHashMap<NodeId, Function>,
}

#[derive(Clone)]
struct Function {
    local: Local,
    params: Params,
}

#[derive(Clone)]
enum Params {
    Alternatives(Vec<Place>),
    Names(Vec<(Name, Type)>),
}

impl Matcher<'_, '_> {
    /// Core for a tree that cannot fail. Every leaf has the type `ty`.
    pub(super) fn emit(&mut self, root: NodeId, leaves: Leaves, ty: Type) -> Expr {
        let bound_at = self.shared_nodes(root, &leaves);
        Emitter { matcher: self, leaves, ty, bound_at, functions: FxHashMap::default() }.block(root)
    }

    fn shared_nodes(&self, root: NodeId, leaves: &Leaves) -> FxHashMap<NodeId, Vec<NodeId>> {
        let nodes = self.tree.below(root);
        // For each node, its immediate dominator so far, and whether it is jumped to twice.
        let mut reached: FxHashMap<NodeId, (NodeId, bool)> = FxHashMap::default();
        for &id in &nodes {
            for child in jumps(self.tree.node(id)) {
                let Some(&(mut other, _)) = reached.get(&child) else {
                    reached.insert(child, (id, false));
                    continue;
                };
                let mut own = id;
                while own != other {
                    let lower = if own < other { &mut own } else { &mut other };
                    *lower = reached[&*lower].0;
                }
                reached.insert(child, (own, true));
            }
        }
        let mut bound_at: FxHashMap<NodeId, Vec<NodeId>> = FxHashMap::default();
        for &id in nodes.iter().rev() {
            let is_code = matches!(self.tree.node(id), Node::Code(_));
            if let Some(&(dominator, true)) = reached.get(&id)
                && !(is_code && matches!(leaves, Leaves::Name(_)))
            {
                bound_at.entry(dominator).or_default().push(id);
            }
        }
        bound_at
    }

    /// The alternatives that a node looks into without having tested for them itself.
    fn needs(&mut self, id: NodeId) -> BTreeSet<Place> {
        if let Some(known) = self.needed.get(&id) {
            return known.clone();
        }
        let node = self.tree.node(id).clone();
        let mut needs: BTreeSet<Place> =
            node.children().into_iter().flat_map(|child| self.needs(child)).collect();
        match node {
            Node::Unmatched | Node::Code(_) | Node::Guard { .. } => {}
            Node::Take(names, _) => {
                for binding in self.conditions.bindings(names) {
                    match binding {
                        Form::Bind(_, place) => needs.extend(self.places.alternative_around(place)),
                        Form::ByNeed(condition) => {
                            let tree = self.decide_alone(condition);
                            needs.extend(self.needs(tree));
                        }
                        Form::Fail | Form::Test(..) | Form::All(_) | Form::Any(_) => {}
                    }
                }
            }
            Node::Test(place, _) => {
                needs.retain(|&own| self.places[own].parent != place);
                needs.extend(self.places.alternative_around(place));
            }
        }
        self.needed.insert(id, needs.clone());
        needs
    }

    fn evaluated_at(&self, place: Place) -> Option<Local> {
        self.evaluated.iter().rfind(|entry| entry.0 == place).map(|entry| entry.1)
    }

    /// The value at a place, from the nearest place that has been evaluated.
    pub(super) fn value_at(&mut self, place: Place) -> Expr {
        let span = self.span;
        let info = &self.places[place];
        let (parent, step, ty) = (info.parent, info.step, info.ty);
        match self.evaluated_at(place).map(Given::Variable).or_else(|| info.given.clone()) {
            Some(Given::Variable(local)) => return self.checker.variable(local, span),
            Some(Given::Tuple(components)) => {
                let components = components.into_iter().map(|own| self.value_at(own)).collect();
                return self.checker.tuple_of(components, span);
            }
            None => {}
        }
        let whole = self.value_at(parent);
        let index = |at: u32| node(ExprKind::Int(at.into()), Type::INT, span);
        let kind = match step {
            Step::Subject | Step::Alternative(_) => unreachable!("such a place has a variable"),
            Step::Unfold => ExprKind::Unfold(Box::new(whole)),
            Step::Cast(_) => ExprKind::Cast(Box::new(whole)),
            Step::Field(label) => ExprKind::Project(Box::new(whole), label),
            Step::TagField(position) => ExprKind::TagField(Box::new(whole), position),
            Step::Element(at) => ExprKind::Primitive(Primitive::Index, vec![whole, index(at)]),
            Step::Rest(0) => return whole,
            Step::Rest(count) => ExprKind::Primitive(Primitive::Drop, vec![whole, index(count)]),
        };
        node(kind, ty, span)
    }

    /// Evaluates a place, and those that it is inside.
    fn force(&mut self, place: Place, out: &mut Vec<Binding>) -> Expr {
        if self.evaluated_at(place).is_none() {
            if self.places[place].given.is_none() {
                self.force(self.places[place].parent, out);
            }
            let value = self.value_at(place);
            let local = self.checker.new_local(self.checker.scope.words.value, value.ty);
            out.push(Binding { local, strict: true, value });
            self.evaluated.push((place, local));
        }
        self.value_at(place)
    }

    /// Whether the value at a place can be had without running any of the program's code.
    fn is_at_hand(&self, place: Place) -> bool {
        let info = &self.places[place];
        self.evaluated_at(place).is_some()
            || (matches!(info.step, Step::TagField(_) | Step::Unfold | Step::Rest(_))
                && self.is_at_hand(info.parent))
    }

    /// Binds each name to what a condition that holds gives it. Nothing is forced by that.
    pub(super) fn bind_names(
        &mut self,
        condition: Condition,
        names: &[(Name, Local)],
        out: &mut Vec<Binding>,
    ) {
        let bindings = self.conditions.bindings(condition);
        let places: FxHashMap<Name, Place> = (bindings.iter())
            .filter_map(
                |form| if let Form::Bind(n, place) = *form { Some((n, place)) } else { None },
            )
            .collect();
        for &(name, local) in names {
            let ty = self.checker.local_type(local);
            let (value, strict) = if let Some(&place) = places.get(&name) {
                let parent = self.places[place].parent;
                if self.is_at_hand(parent) && self.places[place].given.is_none() {
                    self.force(parent, out);
                }
                let strict = self.is_at_hand(place) && self.places[place].ty == ty;
                (build::cast(self.value_at(place), ty), strict)
            } else {
                let waiting = bindings.iter().find_map(|form| match *form {
                    Form::ByNeed(inner) if self.conditions.binds(inner, name) => Some(inner),
                    _ => None,
                });
                let tree = self.decide_alone(waiting.expect("a pattern binds each of its names"));
                (self.emit(tree, Leaves::Name(name), ty), false)
            };
            let value = if strict { value } else { build::as_variable(value) };
            out.push(Binding { local, strict, value });
        }
    }
}

/// The nodes that the code of a node goes on to, twice if it does so from several places.
fn jumps(node: &Node) -> Vec<NodeId> {
    let mut children = node.children();
    match node {
        Node::Test(_, branches) => match branches[..] {
            _ if children.iter().all(|&child| child == children[0]) => children.truncate(1),
            [(Answer::Is(Value::Alternative(_)), _), ..] => {
                children.sort_unstable();
                children.dedup();
            }
            [.., (Answer::Other, other)] if branches.len() - 1 > LONGEST_CHAIN => {
                children.push(other)
            }
            _ => {}
        },
        Node::Unmatched | Node::Code(_) | Node::Take(..) | Node::Guard { .. } => {}
    }
    children
}

impl Emitter<'_, '_, '_> {
    /// The code of a node, or a call if it is shared.
    fn jump(&mut self, id: NodeId) -> Expr {
        let Some(Function { local, params: Params::Alternatives(places) }) =
            self.functions.get(&id).cloned()
        else {
            return self.block(id);
        };
        let arguments = places.into_iter().map(|place| self.matcher.value_at(place)).collect();
        self.call(local, arguments)
    }

    fn call(&mut self, function: Local, mut arguments: Vec<Expr>) -> Expr {
        let (checker, span) = (&mut *self.matcher.checker, self.matcher.span);
        if arguments.is_empty() {
            arguments.push(node(ExprKind::Unit, Type::UNIT, span));
        }
        arguments.into_iter().fold(checker.variable(function, span), |function, argument| {
            let result = checker.signature(&[function.ty]).1;
            build::call(function, argument, result, span)
        })
    }

    fn block(&mut self, id: NodeId) -> Expr {
        let (outer, span) = (self.matcher.evaluated.len(), self.matcher.span);
        let mut bindings = Vec::new();
        let result = match self.matcher.tree.node(id).clone() {
            Node::Unmatched | Node::Code(_) => unreachable!("a value is not left without an arm"),
            Node::Take(names, body) => self.enter(names, body),
            Node::Guard { names, guard, then, otherwise } => {
                self.bind_shared(id, &mut bindings);
                let condition = self.enter(names, guard);
                build::conditional(condition, self.jump(then), self.jump(otherwise), span)
            }
            Node::Test(place, branches) => {
                let subject = self.matcher.force(place, &mut bindings);
                self.bind_shared(id, &mut bindings);
                self.test(place, subject, &branches)
            }
        };
        self.matcher.evaluated.truncate(outer);
        build::let_in(bindings, result, span)
    }

    fn bind_shared(&mut self, dominator: NodeId, out: &mut Vec<Binding>) {
        let words = &self.matcher.checker.scope.words;
        let (value, wildcard, span) = (words.value, words.wildcard, self.matcher.span);
        for id in self.bound_at.remove(&dominator).unwrap_or_default() {
            let (params, mut locals, body): (Params, Vec<Local>, Expr) = match self.take_arm(id) {
                Some(Arm { names, code }) => {
                    let typed = |&(name, local): &_| (name, self.matcher.checker.local_type(local));
                    let params = Params::Names(names.iter().map(typed).collect());
                    (params, names.iter().map(|name| name.1).collect(), code)
                }
                None => {
                    let (outer, matcher) = (self.matcher.evaluated.len(), &mut *self.matcher);
                    let mut places: Vec<Place> = matcher.needs(id).into_iter().collect();
                    places.retain(|&place| matcher.evaluated_at(place).is_none());
                    let locals: Vec<Local> = (places.iter())
                        .map(|&place| matcher.checker.new_local(value, matcher.places[place].ty))
                        .collect();
                    matcher.evaluated.extend(places.iter().copied().zip(locals.iter().copied()));
                    let body = self.block(id);
                    self.matcher.evaluated.truncate(outer);
                    (Params::Alternatives(places), locals, body)
                }
            };
            let checker = &mut *self.matcher.checker;
            if locals.is_empty() {
                locals.push(checker.new_local(wildcard, Type::UNIT));
            }
            checker.shared_arms.extend(&locals);
            let function = locals
                .into_iter()
                .rfold(body, |body, local| checker.abstraction(local, body, span));
            let local = checker.bind(Name::new("arm"), function, out);
            checker.shared_arms.insert(local);
            self.functions.insert(id, Function { local, params });
        }
    }

    fn take_arm(&mut self, id: NodeId) -> Option<Arm> {
        match (self.matcher.tree.node(id), &mut self.leaves) {
            (Node::Code(code), Leaves::Arms(arms)) => arms.remove(code),
            _ => None,
        }
    }

    /// Binds the names of a pattern, and runs a guard or a body.
    fn enter(&mut self, condition: Condition, code: NodeId) -> Expr {
        let (outer, span) = (self.matcher.evaluated.len(), self.matcher.span);
        let mut fresh = |name, ty| (name, self.matcher.checker.new_local(name, ty));
        let Arm { names, code } = match (self.functions.get(&code).cloned(), &self.leaves) {
            (Some(Function { local, params: Params::Names(params) }), _) => {
                let names: Vec<_> = params.into_iter().map(|(name, ty)| fresh(name, ty)).collect();
                let variable = |name: &(Name, Local)| self.matcher.checker.variable(name.1, span);
                let arguments = names.iter().map(variable).collect();
                Arm { names, code: self.call(local, arguments) }
            }
            (_, &Leaves::Name(name)) => {
                let name = fresh(name, self.ty);
                Arm { names: vec![name], code: self.matcher.checker.variable(name.1, span) }
            }
            _ => self.take_arm(code).expect("an arm that is not shared is entered once"),
        };
        let mut bindings = Vec::new();
        self.matcher.bind_names(condition, &names, &mut bindings);
        self.matcher.evaluated.truncate(outer);
        let span = code.span;
        build::let_in(bindings, code, span)
    }

    fn test(&mut self, place: Place, subject: Expr, branches: &[(Answer, NodeId)]) -> Expr {
        match *branches {
            [] => build::cast(subject, self.ty),
            [(Answer::Is(Value::Alternative(_)), _), ..] => self.switch(place, subject, branches),
            [(_, first), ..] if branches.iter().all(|branch| branch.1 == first) => self.jump(first),
            [(Answer::Is(Value::Bool(value)), named), (_, other)] => {
                let (yes, no) = if value { (named, other) } else { (other, named) };
                build::conditional(subject, self.jump(yes), self.jump(no), self.matcher.span)
            }
            [ref literals @ .., (Answer::Other, other)] => {
                let mut literals = literals.to_vec();
                literals.sort_by(|a, b| order(a.0, b.0));
                self.search(&subject, &literals, Some(other))
            }
            _ => {
                let span = subject.span;
                let length = build::primitive(Primitive::Length, vec![subject], Type::INT, span);
                self.search(&length, branches, None)
            }
        }
    }

    /// Finds a value among ascending ones. Without an `other`, each stands for those up to the next.
    fn search(
        &mut self,
        subject: &Expr,
        known: &[(Answer, NodeId)],
        other: Option<NodeId>,
    ) -> Expr {
        let span = self.matcher.span;
        let compare = |operator, answer| {
            let literal = node(literal(answer), subject.ty, span);
            build::primitive(operator, vec![subject.clone(), literal], Type::BOOL, span)
        };
        let (condition, yes, no) = match (known, other) {
            ([], Some(only)) | (&[(_, only)], None) => return self.jump(only),
            (&[(answer, then), ref rest @ ..], Some(_)) if known.len() <= LONGEST_CHAIN => (
                compare(Primitive::Equal, answer),
                self.jump(then),
                self.search(subject, rest, other),
            ),
            _ => {
                let (low, high) = known.split_at(known.len() / 2);
                let condition = compare(Primitive::Less, high[0].0);
                (condition, self.search(subject, low, other), self.search(subject, high, other))
            }
        };
        build::conditional(condition, yes, no, span)
    }

    /// The alternatives that go on to one node share a case, which does not look into them.
    fn switch(&mut self, place: Place, subject: Expr, branches: &[(Answer, NodeId)]) -> Expr {
        let span = self.matcher.span;
        let targets: FxHashMap<Answer, NodeId> = branches.iter().copied().collect();
        // The alternatives of each case. Those without values may have no node.
        let mut groups: Vec<(Option<NodeId>, Vec<usize>)> = Vec::new();
        let (mut group_of, mut case_of) = (FxHashMap::default(), FxHashMap::default());
        for (position, &ty) in self.matcher.alternatives(place).iter().enumerate() {
            let answer = Answer::Is(Value::Alternative(position as u32));
            let target = targets.get(&answer).or(targets.get(&Answer::Other)).copied();
            let case = *group_of.entry(target).or_insert(groups.len());
            if case == groups.len() {
                groups.push((target, Vec::new()));
            }
            groups[case].1.push(position);
            case_of.insert(ty, case);
        }
        let leaves = self.matcher.checker.alternatives(subject.ty, span);
        let dispatch = leaves.iter().map(|ty| case_of[ty]).collect();
        let mut cases = Vec::new();
        for (target, positions) in groups {
            let (outer, matcher) = (self.matcher.evaluated.len(), &mut *self.matcher);
            let words = &matcher.checker.scope.words;
            let (value, wildcard) = (words.value, words.wildcard);
            let local = if let [only] = positions[..] {
                let alternative = matcher.alternative(place, only).1;
                let local = matcher.checker.new_local(value, matcher.places[alternative].ty);
                matcher.evaluated.push((alternative, local));
                local
            } else {
                matcher.checker.new_local(wildcard, Type::TOP)
            };
            let body = match target {
                Some(target) => self.jump(target),
                None => build::cast(node(ExprKind::Undefined, Type::BOT, span), self.ty),
            };
            self.matcher.evaluated.truncate(outer);
            cases.push((local, body));
        }
        node(ExprKind::Switch(Box::new(Switch { subject, dispatch, cases })), self.ty, span)
    }
}

fn literal(answer: Answer) -> ExprKind {
    match answer {
        Answer::Is(Value::Int(value)) => ExprKind::Int(value),
        Answer::Is(Value::Double(bits)) => ExprKind::Double(f64::from_bits(bits)),
        Answer::Is(Value::String(text)) => ExprKind::String(text.as_str().into()),
        Answer::Is(Value::Bool(value)) => ExprKind::Bool(value),
        Answer::Length(length) => ExprKind::Int(length.into()),
        Answer::Is(Value::Alternative(_)) | Answer::Other => unreachable!("it is no literal"),
    }
}

/// The order of two literals of one type, as `<` has it.
fn order(a: Answer, b: Answer) -> std::cmp::Ordering {
    match (literal(a), literal(b)) {
        (ExprKind::Int(a), ExprKind::Int(b)) => a.cmp(&b),
        (ExprKind::Double(a), ExprKind::Double(b)) => a.total_cmp(&b),
        (ExprKind::String(a), ExprKind::String(b)) => a.cmp(&b),
        _ => std::cmp::Ordering::Equal,
    }
}
