//! Coercions: the run-time content of casts.
//!
//! They form a graph in the program's table, which has a cycle for each cast between recursive
//! types. A coercion is applied to an evaluated value and gives one.

use serde::{Deserialize, Serialize};

use super::{Program, Type, TypeVar};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct CoercionId(pub(crate) u32);

/// Names a conversion between two layouts of one type, and the conversion that undoes it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Keys {
    pub own: i64,
    pub inverse: i64,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Coercion {
    pub from: Type,
    pub to: Type,
    pub kind: CoercionKind,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) enum CoercionKind {
    Identity,
    /// One after the other.
    Compose(Vec<CoercionId>),
    /// To `Top` or a top-like variable. It does not need its operand.
    Discard,
    /// From `Top` to a function or polymorphic value whose result is this coercion of `Top`.
    Constant(Option<TypeVar>, CoercionId),
    /// From `Bot`.
    Absurd,
    /// One component of the operand.
    Pick(Component),
    /// A tuple of components of the operand.
    Build(Vec<Component>),
    /// Converts the argument, then the result.
    Function(CoercionId, CoercionId, Option<Keys>),
    Forall(TypeVar, CoercionId),
    /// To a function, or with a variable to a polymorphic value, that calls several components of
    /// the operand once each, and converts the tuple of their results.
    Distribute(Option<TypeVar>, Vec<Call>, CoercionId),
    Array(CoercionId),
    /// Converts what is read, then what is written.
    Ref(CoercionId, CoercionId, Keys),
    /// A `foreign type`, with coercions for reading and for writing each of its arguments.
    Foreign(Vec<[CoercionId; 2]>, Keys),
    Inject(u32),
    /// A coercion from each alternative of a sum.
    Cases(Vec<CoercionId>),
    /// Converts each field of a variant with one tag.
    Tag(Vec<CoercionId>),
    Fold,
    Unfold,
    /// Stands for a coercion that contains this one.
    Recursive(CoercionId),
}

/// What is found by following slots from the operand, converted.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Component {
    pub path: Vec<u32>,
    pub then: CoercionId,
    /// It is a field, which no coercion may force.
    pub lazy: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Call {
    pub slot: u32,
    /// Converts the argument, unless it is a type.
    pub argument: Option<CoercionId>,
}

impl CoercionKind {
    pub fn for_each_child(&mut self, mut visit: impl FnMut(&mut CoercionId)) {
        match self {
            CoercionKind::Compose(all) | CoercionKind::Cases(all) | CoercionKind::Tag(all) => {
                all.iter_mut().for_each(visit)
            }
            CoercionKind::Pick(component) => visit(&mut component.then),
            CoercionKind::Build(all) => all.iter_mut().for_each(|c| visit(&mut c.then)),
            CoercionKind::Function(a, b, _) | CoercionKind::Ref(a, b, _) => {
                visit(a);
                visit(b);
            }
            CoercionKind::Distribute(_, calls, result) => {
                calls.iter_mut().filter_map(|call| call.argument.as_mut()).for_each(&mut visit);
                visit(result);
            }
            CoercionKind::Foreign(args, _) => args.iter_mut().flatten().for_each(visit),
            CoercionKind::Forall(_, a)
            | CoercionKind::Constant(_, a)
            | CoercionKind::Array(a)
            | CoercionKind::Recursive(a) => {
                visit(a);
            }
            _ => {}
        }
    }
}

impl Program {
    pub(crate) fn coercion(&self, id: CoercionId) -> &Coercion {
        &self.coercions[id.0 as usize]
    }

    pub(crate) fn is_identity(&self, id: CoercionId) -> bool {
        matches!(self.coercion(id).kind, CoercionKind::Identity)
    }

    /// Adds a coercion, or the identity if it would change nothing.
    pub(crate) fn add_coercion(&mut self, from: Type, to: Type, kind: CoercionKind) -> CoercionId {
        let same = |id: &CoercionId| self.is_identity(*id);
        let changes_nothing = from == to
            && match &kind {
                CoercionKind::Function(a, b, _) | CoercionKind::Ref(a, b, _) => same(a) && same(b),
                CoercionKind::Forall(_, a) | CoercionKind::Array(a) => same(a),
                CoercionKind::Foreign(args, _) => args.iter().flatten().all(same),
 CoercionKind::Discard => true,
CoercionKind::Tag(fields) => fields.iter().all(same),
                CoercionKind::Build(all) => {
                    all.iter().zip(0..).all(|(c, slot)| c.path == [slot] && same(&c.then))
                }
                CoercionKind::Cases(all) => all.iter().zip(0..).all(|(&case, position)| {
                    matches!(self.coercion(case).kind, CoercionKind::Inject(tag) if tag == position)
                }),
                _ => false,
            };
        let kind = match kind {
            _ if changes_nothing => CoercionKind::Identity,
            CoercionKind::Pick(component) if component.path.is_empty() => return component.then,
            kind => kind,
        };
        self.coercions.push(Coercion { from, to, kind });
        CoercionId(self.coercions.len() as u32 - 1)
    }

    pub(crate) fn identity(&mut self, ty: Type) -> CoercionId {
        self.add_coercion(ty, ty, CoercionKind::Identity)
    }

    pub(crate) fn injection(&mut self, sum: Type, position: u32) -> CoercionId {
        let from = self.types.alternative(sum, position).expect("the type has as many");
        self.add_coercion(from, sum, CoercionKind::Inject(position))
    }

    /// A stand-in for a coercion that is still being built; see [`Self::close_recursion`].
    pub(crate) fn open_recursion(&mut self, from: Type, to: Type) -> CoercionId {
        let itself = CoercionId(self.coercions.len() as u32);
        self.add_coercion(from, to, CoercionKind::Recursive(itself))
    }

    pub(crate) fn close_recursion(
        &mut self,
        stand_in: CoercionId,
        whole: CoercionId,
    ) -> CoercionId {
        self.coercions[stand_in.0 as usize].kind = CoercionKind::Recursive(whole);
        stand_in
    }

    /// The composition of one or more coercions, without identities or nesting.
    pub(crate) fn compose(&mut self, steps: &[CoercionId]) -> CoercionId {
        let mut flat = Vec::new();
        for &step in steps {
            match &self.coercion(step).kind {
                CoercionKind::Identity => {}
                CoercionKind::Compose(inner) => flat.extend(inner),
                _ => flat.push(step),
            }
        }
        match flat[..] {
            [] => steps[0],
            [only] => only,
            [first, .., last] => {
                let (from, to) = (self.coercion(first).from, self.coercion(last).to);
                self.add_coercion(from, to, CoercionKind::Compose(flat))
            }
        }
    }
}
