//! Coercions: the run-time content of casts.
//!
//! They form a graph in the program's table, which has a cycle for each cast between recursive
//! types. A coercion is applied to an evaluated value and gives one.

use serde::{Deserialize, Serialize};

use super::{Program, Type, TypeVar};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct CoercionId(pub(crate) u32);

/// The operand of two primitives that no program has any more.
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
    /// Other casts may lead back to its source, so a loop could apply it to one value for ever.
    pub is_reversible: bool,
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
    Function(CoercionId, CoercionId),
    Forall(TypeVar, CoercionId),
    Join(Join),
    /// Converts what is read. The second, if there is one, undoes the first exactly.
    Array(CoercionId, Option<CoercionId>),
    /// A cell or a `foreign type`, with coercions for reading and for writing each argument.
    Storage(Vec<[CoercionId; 2]>),
    Inject(u32),
    /// A coercion from each alternative of a sum or a variant.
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
    /// It is a field or is top-like, so no coercion may force it.
    pub lazy: bool,
    pub route: Route,
    /// The operand has other slots of the same shape, which may be routes to the same function.
    pub has_siblings: bool,
    /// `then` starts by putting the slots that it joins in a tuple of their own.
    pub is_join: bool,
}

/// Whether a converted value is one of several routes to a function, which a later join must be able
/// to recognise. Such a value is left to the runtime, which remembers what it was made from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Route {
    Only,
    /// It stays beside a value of the same shape, and an earlier cast may have split the two.
    Kept,
    /// This cast makes it and another from one value.
    Split,
    /// It is the merge of some fields, which an earlier cast may have split.
    Joined,
}

/// To a function, or with a variable to a polymorphic value, that calls several slots of the operand.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Join {
    pub var: Option<TypeVar>,
    pub calls: Vec<Call>,
    /// From the tuple of their results.
    pub finish: CoercionId,
    pub sharing: Sharing,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Call {
    pub slot: u32,
    /// Converts the argument, unless it is a type.
    pub argument: Option<CoercionId>,
}

/// Whether two calls of a join may be routes to one function, which must then run once.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Sharing {
    /// The program wrote them as the sides of a merge.
    Never,
    /// Only if some cast in the program splits a function.
    AfterSplit,
    /// A type application may have put one function in several slots.
    Possible,
}

impl Component {
    pub fn new(path: impl IntoIterator<Item = u32>, then: CoercionId, lazy: bool) -> Component {
        let path = path.into_iter().collect();
        Component { path, then, lazy, route: Route::Only, has_siblings: false, is_join: false }
    }
}

impl CoercionKind {
    pub fn for_each_child(&mut self, mut visit: impl FnMut(&mut CoercionId)) {
        match self {
            CoercionKind::Compose(all) | CoercionKind::Cases(all) | CoercionKind::Tag(all) => {
                all.iter_mut().for_each(visit)
            }
            CoercionKind::Pick(component) => visit(&mut component.then),
            CoercionKind::Build(all) => all.iter_mut().for_each(|c| visit(&mut c.then)),
            CoercionKind::Function(a, b) => [a, b].into_iter().for_each(visit),
            CoercionKind::Join(Join { calls, finish, .. }) => {
                calls.iter_mut().filter_map(|call| call.argument.as_mut()).for_each(&mut visit);
                visit(finish);
            }
            CoercionKind::Array(read, write) => [read].into_iter().chain(write).for_each(visit),
            CoercionKind::Storage(args) => args.iter_mut().flatten().for_each(visit),
            CoercionKind::Forall(_, a)
            | CoercionKind::Constant(_, a)
            | CoercionKind::Recursive(a) => {
                visit(a);
            }
            CoercionKind::Identity
            | CoercionKind::Discard
            | CoercionKind::Absurd
            | CoercionKind::Inject(_)
            | CoercionKind::Fold
            | CoercionKind::Unfold => {}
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
        let kind = match kind {
            _ if from == to && self.is_identity_at_one_type(&kind) => CoercionKind::Identity,
            CoercionKind::Pick(component) if component.path.is_empty() => return component.then,
            kind => kind,
        };
        self.coercions.push(Coercion { from, to, kind, is_reversible: false });
        CoercionId(self.coercions.len() as u32 - 1)
    }

    fn is_identity_at_one_type(&self, kind: &CoercionKind) -> bool {
        let same = |id: &CoercionId| self.is_identity(*id);
        match kind {
            CoercionKind::Identity | CoercionKind::Discard => true,
            CoercionKind::Function(a, b) => same(a) && same(b),
            CoercionKind::Forall(_, a) | CoercionKind::Array(a, _) => same(a),
            CoercionKind::Storage(args) => args.iter().flatten().all(same),
            CoercionKind::Tag(fields) => fields.iter().all(same),
            CoercionKind::Build(all) => {
                all.iter().zip(0..).all(|(c, slot)| c.path == [slot] && same(&c.then))
            }
            CoercionKind::Cases(all) => all.iter().zip(0..).all(|(&case, position)| {
                matches!(self.coercion(case).kind, CoercionKind::Inject(tag) if tag == position)
            }),
            CoercionKind::Compose(_)
            | CoercionKind::Constant(..)
            | CoercionKind::Absurd
            | CoercionKind::Pick(_)
            | CoercionKind::Join(_)
            | CoercionKind::Inject(_)
            | CoercionKind::Fold
            | CoercionKind::Unfold
            | CoercionKind::Recursive(_) => false,
        }
    }

    pub(crate) fn identity(&mut self, ty: Type) -> CoercionId {
        self.add_coercion(ty, ty, CoercionKind::Identity)
    }

    pub(crate) fn injection(&mut self, sum: Type, position: u32) -> CoercionId {
        let from = self.types.alternative(sum, position).expect("the type has as many");
        self.add_coercion(from, sum, CoercionKind::Inject(position))
    }

    /// Notes that other casts may lead back to the coercion's source.
    pub(crate) fn reversible(&mut self, id: CoercionId) -> CoercionId {
        self.coercions[id.0 as usize].is_reversible = true;
        id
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
