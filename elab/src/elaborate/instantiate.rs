//! The change of layout that comes with replacing a type variable.
//!
//! `X & Int` has two slots, but at `X = A & B` it has three. So type application, folding and
//! unfolding each convert between the *open* layout, in which the variable is one opaque slot, and
//! the *closed* layout of the type after substitution.

use cpc_front::Name;
use cpc_front::types::{Type, TypeKind, TypeVar};
use rustc_hash::FxHashMap;

use super::Elaborator;
use crate::fco::{self, CoercionId, CoercionKind, Component, Substitution};

/// A pair of inverse coercions.
#[derive(Clone, Copy)]
struct Iso {
    close: CoercionId,
    open: CoercionId,
}

#[derive(Clone, Copy)]
pub(super) struct Instance {
    /// The F_co type that replaces the variable.
    pub argument: fco::Type,
    iso: Iso,
}

impl Instance {
    /// From the open layout to the closed one.
    pub fn closing(self) -> CoercionId {
        self.iso.close
    }
}

struct Replacement {
    var: TypeVar,
    argument: Type,
    /// What the variable, and those of the recursive types around, stand for on each side.
    open: Substitution,
    closed: Substitution,
    done: FxHashMap<Type, Iso>,
}

impl Elaborator<'_> {
    /// Instantiates a `forall`, or unfolds a recursive type with itself as the argument.
    pub(super) fn instance(&mut self, binder: Type, argument: Type) -> Instance {
        if let Some(&instance) = self.instances.get(&(binder, argument)) {
            return instance;
        }
        let (constraint, body) = match *self.types.kind(binder) {
            TypeKind::Forall { constraint, body } => (constraint, body),
            TypeKind::Rec(body) => (Type::TOP, body),
            _ => unreachable!("core instantiates only binders"),
        };
        // Polymorphic code cannot make the value of a variable that is disjoint from `Bot`, so it
        // is instantiated at `Top`, and the real value is supplied on the way out.
        let closed = self.lower(argument);
        let open = if self.types.is_bottom_like(constraint) { fco::Type::TOP } else { closed };
        let iso = if open == closed {
            let same = self.program.identity(open);
            Iso { close: same, open: same }
        } else {
            Iso { close: self.discard(open, closed), open: self.discard(closed, open) }
        };
        let (var, opened) = self.open(body);
        let mut replacement = Replacement {
            var,
            argument,
            open: Substitution::default(),
            closed: Substitution::default(),
            done: FxHashMap::from_iter([(self.types.var(var), iso)]),
        };
        replacement.open.insert(self.lower_var(var), open);
        let instance = Instance { argument: open, iso: self.iso(opened, &mut replacement) };
        self.instances.insert((binder, argument), instance);
        instance
    }

    /// From a recursive type to its unfolding.
    pub(super) fn unfolding(&mut self, ty: Type) -> CoercionId {
        let (folded, close) = (self.lower(ty), self.instance(ty, ty).iso.close);
        let unfolded = self.program.coercion(close).from;
        let unfold = self.program.add_coercion(folded, unfolded, CoercionKind::Unfold);
        self.program.compose(&[unfold, close])
    }

    pub(super) fn folding(&mut self, ty: Type) -> CoercionId {
        let (folded, open) = (self.lower(ty), self.instance(ty, ty).iso.open);
        let unfolded = self.program.coercion(open).to;
        let fold = self.program.add_coercion(unfolded, folded, CoercionKind::Fold);
        self.program.compose(&[open, fold])
    }

    fn open(&mut self, body: Type) -> (TypeVar, Type) {
        let var = self.types.fresh_var(Name::new("X"), Type::TOP);
        let ty = self.types.var(var);
        (var, self.types.instantiate(body, ty))
    }

    fn close(&mut self, ty: Type, replacement: &Replacement) -> Type {
        self.types.substitute(ty, &[(replacement.var, replacement.argument)])
    }

    /// The open and the closed layout of a type.
    fn sides(&mut self, ty: Type, replacement: &mut Replacement) -> (fco::Type, fco::Type) {
        let closed = self.close(ty, replacement);
        let (open, closed) = (self.lower(ty), self.lower(closed));
        let types = &mut self.program.types;
        (replacement.open.apply(types, open), replacement.closed.apply(types, closed))
    }

    fn iso(&mut self, ty: Type, replacement: &mut Replacement) -> Iso {
        if let Some(&iso) = replacement.done.get(&ty) {
            return iso;
        }
        let (open, closed) = self.sides(ty, replacement);
        let mut inner = |this: &mut Self, ty: Type| this.iso(ty, replacement);
        let kinds = match self.types.kind(ty).clone() {
            _ if open == closed => [CoercionKind::Identity, CoercionKind::Identity],
            TypeKind::Arrow(param, result) | TypeKind::Trait(param, result) => {
                let (param, result) = (inner(self, param), inner(self, result));
                [
                    CoercionKind::Function(param.open, result.close, Some(self.keys(open, closed))),
                    CoercionKind::Function(param.close, result.open, Some(self.keys(closed, open))),
                ]
            }
            TypeKind::Forall { body, .. } => {
                let (var, body) = self.open(body);
                let (var, body) = (self.lower_var(var), inner(self, body));
                [CoercionKind::Forall(var, body.close), CoercionKind::Forall(var, body.open)]
            }
            TypeKind::Array(element) => {
                let element = inner(self, element);
                [CoercionKind::Array(element.close), CoercionKind::Array(element.open)]
            }
            TypeKind::Ref(content) => {
                let content = inner(self, content);
                [
                    CoercionKind::Ref(content.close, content.open, self.keys(open, closed)),
                    CoercionKind::Ref(content.open, content.close, self.keys(closed, open)),
                ]
            }
            TypeKind::Foreign { args, .. } => {
                let args: Vec<Iso> = args.iter().map(|&arg| inner(self, arg)).collect();
                let (closing, opening) =
                    args.iter().map(|a| ([a.close, a.open], [a.open, a.close])).unzip();
                [
                    CoercionKind::Foreign(closing, self.keys(open, closed)),
                    CoercionKind::Foreign(opening, self.keys(closed, open)),
                ]
            }
            TypeKind::Or(..) => self.union_iso(ty, (open, closed), replacement),
            kind => {
                let iso = match kind {
                    TypeKind::Rec(body) => self.recursive_iso(body, (open, closed), replacement),
                    _ => self.intersection_iso(ty, (open, closed), replacement),
                };
                replacement.done.insert(ty, iso);
                return iso;
            }
        };
        let [closing, opening] = kinds;
        let iso = Iso {
            close: self.program.add_coercion(open, closed, closing),
            open: self.program.add_coercion(closed, open, opening),
        };
        replacement.done.insert(ty, iso);
        iso
    }

    fn recursive_iso(
        &mut self,
        body: Type,
        (open, closed): (fco::Type, fco::Type),
        replacement: &mut Replacement,
    ) -> Iso {
        let stand_in = Iso {
            close: self.program.open_recursion(open, closed),
            open: self.program.open_recursion(closed, open),
        };
        let (var, body) = self.open(body);
        replacement.done.insert(self.types.var(var), stand_in);
        replacement.open.insert(self.lower_var(var), open);
        replacement.closed.insert(self.lower_var(var), closed);
        let body = self.iso(body, replacement);
        for (stand_in, body) in [(stand_in.close, body.close), (stand_in.open, body.open)] {
            let (outer, inner) =
                (self.program.coercion(stand_in).clone(), self.program.coercion(body).clone());
            let unfold = self.program.add_coercion(outer.from, inner.from, CoercionKind::Unfold);
            let fold = self.program.add_coercion(inner.to, outer.to, CoercionKind::Fold);
            let whole = self.program.compose(&[unfold, body, fold]);
            self.program.close_recursion(stand_in, whole);
        }
        stand_in
    }

    /// A variable that is replaced by a union takes several tags.
    fn union_iso(
        &mut self,
        ty: Type,
        (open, closed): (fco::Type, fco::Type),
        replacement: &mut Replacement,
    ) -> [CoercionKind; 2] {
        let (mut closing, mut opening) = (Vec::new(), Vec::new());
        for (alternative, tag) in self.types.alternatives(ty).into_iter().zip(0..) {
            let (before, after) = self.sides(alternative, replacement);
            let first = opening.len() as u32;
            let back = self.program.add_coercion(before, open, CoercionKind::Inject(tag));
            let replaced = self.close(alternative, replacement);
            if self.is_union(replaced) {
                let spread = CoercionKind::Cases(self.shift(before, closed, first));
                closing.push(self.program.add_coercion(before, closed, spread));
                for gather in self.shift(before, before, 0) {
                    opening.push(self.program.compose(&[gather, back]));
                }
            } else {
                let iso = self.iso(alternative, replacement);
                let forth = self.program.add_coercion(after, closed, CoercionKind::Inject(first));
                closing.push(self.program.compose(&[iso.close, forth]));
                opening.push(self.program.compose(&[iso.open, back]));
            }
        }
        [CoercionKind::Cases(closing), CoercionKind::Cases(opening)]
    }

    fn intersection_iso(
        &mut self,
        ty: Type,
        (open, closed): (fco::Type, fco::Type),
        replacement: &mut Replacement,
    ) -> Iso {
        let (replaced, argument) = (self.close(ty, replacement), replacement.argument);
        let (mut closing, mut opening) = (FxHashMap::default(), FxHashMap::default());
        for &part in self.types.parts(ty).iter() {
            let here: Vec<u32> = self.slot_of(ty, part).into_iter().collect();
            let iso = self.iso(self.content(part), replacement);
            let back = if part == self.types.var(replacement.var) {
                let mut gathered = FxHashMap::default();
                for &inner in &self.layout(argument).parts {
                    let path = here.iter().copied().chain(self.slot_of(argument, inner)).collect();
                    let mut spread = self.copying(path, inner);
                    if !self.program.is_identity(iso.close) {
                        let content = self.program.coercion(spread.then).to;
                        spread = Component {
                            path: Vec::new(),
                            then: self.discard(open, content),
                            ..spread
                        };
                    }
                    closing.entry(inner).or_insert(spread);
                    let path = self.slot_of(replaced, inner).into_iter().collect();
                    gathered.insert(inner, self.copying(path, inner));
                }
                let whole = self.lower(argument);
                let gather = self.assemble(closed, argument, whole, &gathered);
                Component {
                    path: Vec::new(),
                    then: self.program.compose(&[gather, iso.open]),
                    lazy: false,
                }
            } else {
                let (inner, lazy) = (self.close(part, replacement), self.label(part).is_some());
                closing.entry(self.canonical(inner)).or_insert(Component {
                    path: here,
                    then: iso.close,
                    lazy,
                });
                Component {
                    path: self.slot_of(replaced, inner).into_iter().collect(),
                    then: iso.open,
                    lazy,
                }
            };
            opening.entry(self.canonical(part)).or_insert(back);
        }
        Iso {
            close: self.assemble(open, replaced, closed, &closing),
            open: self.assemble(closed, ty, open, &opening),
        }
    }
}
