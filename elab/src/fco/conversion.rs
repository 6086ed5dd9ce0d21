//! Conversions: coercions without their types, as the text that the runtime reads and composes.
//!
//! The text is a list of nodes, of which the first is the root. Each is a letter and a number, then
//! the nodes that its edges lead to, some with a key after `/`. `runtime/cp_conversion.h` in the back
//! end has the letters. The cast of a function's result from `<a, b>` to `<b>` is
//!
//! ```text
//! f0 1 2;i0;b0 3;s1 1/2;
//! ```
//!
//! a function with the identity for its argument, whose result is built from slot 1 of 2.

use std::fmt::Write;

use cpc_front::Name;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{CoercionId, CoercionKind, Component, Program, Type, TypeKind, tag_number};

/// What has been worked out about the coercions of one program.
#[derive(Default)]
pub(crate) struct Conversions {
    texts: FxHashMap<CoercionId, Name>,
    only_retypes: FxHashMap<CoercionId, bool>,
}

impl Conversions {
    pub fn text(&mut self, program: &Program, id: CoercionId) -> Name {
        if let Some(&text) = self.texts.get(&id) {
            return text;
        }
        let mut writer = Writer {
            program,
            conversions: self,
            nodes: Vec::new(),
            written: FxHashMap::default(),
            identity: None,
        };
        writer.coercion(id);
        let text = Name::new(&writer.nodes.concat());
        *self.texts.entry(id).or_insert(text)
    }

    /// Whether the coercion gives back the very words that it is given, as a fold does, or the
    /// widening of a variant to more tags.
    pub fn only_retypes(&mut self, program: &Program, id: CoercionId) -> bool {
        let mut assumed = FxHashSet::default();
        let holds = self.retypes(program, id, &mut assumed);
        if holds {
            self.only_retypes.extend(assumed.into_iter().map(|id| (id, true)));
        }
        holds
    }

    fn retypes(&mut self, program: &Program, id: CoercionId, assumed: &mut Assumed) -> bool {
        if let Some(&known) = self.only_retypes.get(&id) {
            return known;
        }
        if !assumed.insert(id) {
            return true;
        }
        let holds = premises(program, id)
            .is_some_and(|all| all.into_iter().all(|part| self.retypes(program, part, assumed)));
        if !holds {
            self.only_retypes.insert(id, false);
        }
        holds
    }
}

type Assumed = FxHashSet<CoercionId>;

fn is_variant(program: &Program, ty: Type) -> bool {
    matches!(program.types.kind(ty), TypeKind::Variant(_))
}

/// The coercions that must only retype for this one to, unless it cannot.
fn premises(program: &Program, id: CoercionId) -> Option<Vec<CoercionId>> {
    let coercion = program.coercion(id);
    match &coercion.kind {
        CoercionKind::Identity
        | CoercionKind::Absurd
        | CoercionKind::Fold
        | CoercionKind::Unfold => Some(Vec::new()),
        CoercionKind::Discard
        | CoercionKind::Constant(..)
        | CoercionKind::Pick(_)
        | CoercionKind::Join(_) => None,
        CoercionKind::Compose(all) | CoercionKind::Tag(all) => Some(all.clone()),
        CoercionKind::Function(a, b) => Some(vec![*a, *b]),
        CoercionKind::Forall(_, a) | CoercionKind::Array(a, _) | CoercionKind::Recursive(a) => {
            Some(vec![*a])
        }
        CoercionKind::Storage(args) => Some(args.concat()),
        CoercionKind::Inject(_) => is_variant(program, coercion.to).then(Vec::new),
        CoercionKind::Build(all) => {
            let in_place = all.len() == program.types.slots(coercion.from).len()
                && all.iter().zip(0..).all(|(component, slot)| component.path == [slot]);
            (in_place && !all.is_empty()).then(|| all.iter().map(|c| c.then).collect())
        }
        CoercionKind::Cases(all) if is_variant(program, coercion.from) => Some(all.clone()),
        CoercionKind::Cases(all) => {
            let mut premises = Vec::new();
            for (&case, position) in all.iter().zip(0..) {
                let mut steps = match &program.coercion(case).kind {
                    CoercionKind::Absurd => continue,
                    CoercionKind::Compose(steps) => steps.clone(),
                    _ => vec![case],
                };
                let boxes_again = |&step: &CoercionId| {
                    let step = program.coercion(step);
                    matches!(step.kind, CoercionKind::Inject(at) if at == position)
                        && !is_variant(program, step.to)
                };
                steps.remove(steps.iter().position(boxes_again)?);
                premises.append(&mut steps);
            }
            Some(premises)
        }
    }
}

/// The number of a node, and the key of the edge that leads to it.
type Edge = (usize, u64);

struct Writer<'a> {
    program: &'a Program,
    conversions: &'a mut Conversions,
    nodes: Vec<String>,
    written: FxHashMap<CoercionId, usize>,
    identity: Option<usize>,
}

impl Writer<'_> {
    /// A node has its number before its children are written, so that they can lead back to it.
    fn node(&mut self, kind: char, word: u64, edges: impl FnOnce(&mut Self) -> Vec<Edge>) -> usize {
        let (number, mut text) = (self.nodes.len(), format!("{kind}{word}"));
        self.nodes.push(String::new());
        for (node, key) in edges(self) {
            _ = if key == 0 { write!(text, " {node}") } else { write!(text, " {node}/{key}") };
        }
        self.nodes[number] = text + ";";
        number
    }

    fn identity(&mut self) -> Edge {
        let node = self.identity.unwrap_or_else(|| self.node('i', 0, |_| Vec::new()));
        (*self.identity.insert(node), 0)
    }

    fn edges(&mut self, ids: impl IntoIterator<Item = CoercionId>) -> Vec<Edge> {
        ids.into_iter().map(|id| self.coercion(id)).collect()
    }

    fn with_children(&mut self, kind: char, word: u64, ids: &[CoercionId]) -> usize {
        self.node(kind, word, |this| this.edges(ids.iter().copied()))
    }

    fn coercion(&mut self, id: CoercionId) -> Edge {
        if self.conversions.only_retypes(self.program, id) {
            return self.identity();
        }
        if let Some(&node) = self.written.get(&id) {
            return (node, 0);
        }
        // Each form below starts with a node of its own.
        self.written.insert(id, self.nodes.len());
        let (program, from) = (self.program, self.program.coercion(id).from);
        let node = match &program.coercion(id).kind {
            CoercionKind::Compose(steps) => self.sequence(steps),
            CoercionKind::Recursive(whole) => self.sequence(&[*whole]),
            CoercionKind::Discard => self.node('k', 0, |this| vec![this.identity()]),
            CoercionKind::Constant(_, result) => self.node('k', 0, |this| {
                let finish = |this: &mut Self| vec![(this.with_children('k', 0, &[*result]), 0)];
                vec![(this.node('m', 0, finish), 0)]
            }),
            CoercionKind::Pick(component) => self.component(from, component).0,
            CoercionKind::Build(all) => {
                self.node('b', 0, |this| all.iter().map(|c| this.component(from, c)).collect())
            }
            CoercionKind::Function(argument, result) => {
                self.with_children('f', 0, &[*argument, *result])
            }
            CoercionKind::Forall(_, body) => {
                self.node('f', 0, |this| vec![this.identity(), this.coercion(*body)])
            }
            CoercionKind::Join(join) => self.node('m', 0, |this| {
                let mut edges = Vec::new();
                for call in &join.calls {
                    edges.push(this.path(from, &[call.slot], &mut |this| this.call(call.argument)));
                }
                edges.push(this.coercion(join.finish));
                edges
            }),
            CoercionKind::Array(read, write) => {
                self.node('a', 0, |this| this.edges([*read].into_iter().chain(*write)))
            }
            CoercionKind::Storage(args) => self.with_children('r', 0, args.as_flattened()),
            CoercionKind::Inject(position) => {
                self.node('n', u64::from(*position), |this| vec![this.identity()])
            }
            CoercionKind::Cases(cases) if is_variant(program, from) => self.node('t', 0, |this| {
                let nodes = this.edges(cases.iter().copied()).into_iter().map(|edge| edge.0);
                let mut edges: Vec<Edge> = nodes.zip(tags(program, from)).collect();
                edges.sort_by_key(|&(_, tag)| tag);
                edges
            }),
            CoercionKind::Cases(cases) => self.with_children('c', 0, cases),
            CoercionKind::Tag(fields) => self.with_children('v', tags(program, from)[0], fields),
            CoercionKind::Identity
            | CoercionKind::Absurd
            | CoercionKind::Fold
            | CoercionKind::Unfold => unreachable!("these only retype"),
        };
        (node, 0)
    }

    fn sequence(&mut self, steps: &[CoercionId]) -> usize {
        self.node(',', 0, |this| {
            let first = this.coercion(steps[0]);
            let rest = match steps[1..] {
                [] => this.identity(),
                [last] => this.coercion(last),
                _ => (this.sequence(&steps[1..]), 0),
            };
            vec![first, rest]
        })
    }

    fn call(&mut self, argument: Option<CoercionId>) -> Edge {
        let Some(argument) = argument else { return self.identity() };
        (self.node('f', 0, |this| vec![this.coercion(argument), this.identity()]), 0)
    }

    fn component(&mut self, from: Type, component: &Component) -> Edge {
        self.path(from, &component.path, &mut |this| this.coercion(component.then))
    }

    fn path(&mut self, tuple: Type, path: &[u32], last: &mut dyn FnMut(&mut Self) -> Edge) -> Edge {
        let Some((&slot, rest)) = path.split_first() else { return last(self) };
        let slots = self.program.types.slots(tuple);
        let inner = |this: &mut Self| {
            vec![(this.path(slots[slot as usize].ty, rest, last).0, slots.len() as u64)]
        };
        (self.node('s', u64::from(slot), inner), 0)
    }
}

fn tags(program: &Program, variant: Type) -> Vec<u64> {
    let TypeKind::Variant(tags) = program.types.kind(variant) else { return Vec::new() };
    let number =
        |tag: &super::Slot| Some(tag_number(tag.label?, program.types.slots(tag.ty).len()));
    tags.iter().filter_map(number).collect()
}
