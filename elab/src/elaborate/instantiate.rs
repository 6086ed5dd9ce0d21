//! The change of layout that comes with replacing a type variable.
//!
//! `X & Int` has two slots, but at `X = A & B` it has three. So type application, folding and
//! unfolding each convert between the *open* layout, in which the variable is one opaque slot, and
//! the *closed* layout of the type after substitution.
//!
//! This is Leroy's wrapping of polymorphic values ("Unboxed Objects and Polymorphic Typing"). For
//! `forall R. [R & { id : Int }] -> R` at `R = { a : Int }`:
//!
//! ```text
//! open     [<<a: Int>, id: Int>] -> <a: Int>
//! closed   [<a: Int, id: Int>] -> <a: Int>
//! close    [<<π0>, π1>] -> id
//! ```
//!
//! As Minamide and Garrigue showed, such wrappers can pile up. So each of these coercions is marked
//! as reversible, and the runtime composes it with the one that a value has had before.

use std::collections::hash_map::Entry;

use cpc_front::Name;
use cpc_front::types::{Type, TypeKind, TypeVar};
use rustc_hash::FxHashMap;

use super::Elaborator;
use crate::fco::{self, CoercionId, CoercionKind, Component, Sharing, Substitution};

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
    /// One variable and its argument, or those of all the members of a group.
    arguments: Vec<(TypeVar, Type)>,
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
        let (constraint, body, arguments) = match self.types.kind(binder).clone() {
            TypeKind::Forall { constraint, body } => (constraint, body, vec![argument]),
            TypeKind::Rec(body) => (Type::TOP, body, vec![argument]),
            TypeKind::Group { member, bodies } => {
                (Type::TOP, bodies[member as usize], self.types.members(binder))
            }
            _ => unreachable!("core instantiates only binders"),
        };
        // Polymorphic code cannot make the value of a variable that is disjoint from `Bot`, so it
        // is instantiated at `Top`, and the real value is supplied on the way out.
        let is_blank = self.types.is_bottom_like(constraint);
        let (vars, opened) = self.open_all(&[body], arguments.len());
        let mut replacement = Replacement {
            arguments: vars.into_iter().zip(arguments).collect(),
            open: Substitution::default(),
            closed: Substitution::default(),
            done: FxHashMap::default(),
        };
        for (var, argument) in replacement.arguments.clone() {
            let closed = self.lower(argument);
            let open = if is_blank { fco::Type::TOP } else { closed };
            let iso = if open == closed {
                let same = self.program.identity(open);
                Iso { close: same, open: same }
            } else {
                Iso { close: self.discard(open, closed), open: self.discard(closed, open) }
            };
            replacement.done.insert(self.types.var(var), iso);
            replacement.open.insert(self.lower_var(var), open);
        }
        let argument_type = if is_blank { fco::Type::TOP } else { self.lower(argument) };
        let iso = self.iso(opened[0], &mut replacement);
        let instance = Instance { argument: argument_type, iso };
        self.instances.insert((binder, argument), instance);
        instance
    }

    /// From a recursive type to its unfolding.
    pub(super) fn unfolding(&mut self, ty: Type) -> CoercionId {
        let (folded, close) = (self.lower(ty), self.instance(ty, ty).iso.close);
        let unfolded = self.program.coercion(close).from;
        let unfold = self.program.add_coercion(folded, unfolded, CoercionKind::Unfold);
        let whole = self.program.compose(&[unfold, close]);
        self.program.reversible(whole)
    }

    pub(super) fn folding(&mut self, ty: Type) -> CoercionId {
        let (folded, open) = (self.lower(ty), self.instance(ty, ty).iso.open);
        let unfolded = self.program.coercion(open).to;
        let fold = self.program.add_coercion(unfolded, folded, CoercionKind::Fold);
        let whole = self.program.compose(&[open, fold]);
        self.program.reversible(whole)
    }

    /// Opens the bodies of a binder of so many variables with fresh ones.
    fn open_all(&mut self, bodies: &[Type], count: usize) -> (Vec<TypeVar>, Vec<Type>) {
        let vars: Vec<TypeVar> =
            (0..count).map(|_| self.types.fresh_var(Name::new("X"), Type::TOP)).collect();
        let types: Vec<Type> = vars.iter().map(|&var| self.types.var(var)).collect();
        (vars, bodies.iter().map(|&body| self.types.instantiate_all(body, &types)).collect())
    }

    fn close(&mut self, ty: Type, replacement: &Replacement) -> Type {
        self.types.substitute(ty, &replacement.arguments)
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
        let Iso { close, open } = self.iso_afresh(ty, replacement);
        let iso =
            Iso { close: self.program.reversible(close), open: self.program.reversible(open) };
        *replacement.done.entry(ty).or_insert(iso)
    }

    fn iso_afresh(&mut self, ty: Type, replacement: &mut Replacement) -> Iso {
        let (open, closed) = self.sides(ty, replacement);
        let mut inner = |this: &mut Self, ty: Type| this.iso(ty, replacement);
        let kinds = match self.types.kind(ty).clone() {
            _ if open == closed => [CoercionKind::Identity, CoercionKind::Identity],
            TypeKind::Arrow(param, result) | TypeKind::Trait(param, result) => {
                let (param, result) = (inner(self, param), inner(self, result));
                [
                    CoercionKind::Function(param.open, result.close),
                    CoercionKind::Function(param.close, result.open),
                ]
            }
            TypeKind::Forall { body, .. } => {
                let (vars, bodies) = self.open_all(&[body], 1);
                let (var, body) = (self.lower_var(vars[0]), inner(self, bodies[0]));
                [CoercionKind::Forall(var, body.close), CoercionKind::Forall(var, body.open)]
            }
            TypeKind::Array(element) => {
                let element = inner(self, element);
                [
                    CoercionKind::Array(element.close, Some(element.open)),
                    CoercionKind::Array(element.open, Some(element.close)),
                ]
            }
            TypeKind::Ref(content) => {
                let content = inner(self, content);
                [
                    CoercionKind::Storage(vec![[content.close, content.open]]),
                    CoercionKind::Storage(vec![[content.open, content.close]]),
                ]
            }
            TypeKind::Foreign { args, .. } => {
                let args: Vec<Iso> = args.iter().map(|&arg| inner(self, arg)).collect();
                let (closing, opening) =
                    args.iter().map(|a| ([a.close, a.open], [a.open, a.close])).unzip();
                [CoercionKind::Storage(closing), CoercionKind::Storage(opening)]
            }
            TypeKind::Tag(_, fields) => {
                let fields: Vec<Iso> = fields.iter().map(|&field| inner(self, field)).collect();
                let (closing, opening) = fields.iter().map(|f| (f.close, f.open)).unzip();
                [CoercionKind::Tag(closing), CoercionKind::Tag(opening)]
            }
            TypeKind::Or(..) => self.union_iso(ty, (open, closed), replacement),
            TypeKind::Rec(body) => return self.recursive_iso(ty, &[body], replacement),
            TypeKind::Group { bodies, .. } => return self.recursive_iso(ty, &bodies, replacement),
            TypeKind::And(_) | TypeKind::Record(..) => {
                return self.intersection_iso(ty, (open, closed), replacement);
            }
            TypeKind::Int
            | TypeKind::Double
            | TypeKind::String
            | TypeKind::Bool
            | TypeKind::Unit
            | TypeKind::Top
            | TypeKind::Bot
            | TypeKind::Error
            | TypeKind::Var(_)
            | TypeKind::Bound(_) => unreachable!("these have one layout, or are done at the start"),
        };
        let [closing, opening] = kinds;
        Iso {
            close: self.program.add_coercion(open, closed, closing),
            open: self.program.add_coercion(closed, open, opening),
        }
    }

    /// Converts a recursive type, and with it the other members of its group.
    fn recursive_iso(&mut self, ty: Type, bodies: &[Type], replacement: &mut Replacement) -> Iso {
        let (vars, bodies) = self.open_all(bodies, bodies.len());
        let mut stand_ins = Vec::new();
        for (member, var) in self.types.members(ty).into_iter().zip(vars) {
            let (open, closed) = self.sides(member, replacement);
            let stand_in = Iso {
                close: self.program.open_recursion(open, closed),
                open: self.program.open_recursion(closed, open),
            };
            [stand_in.close, stand_in.open]
                .into_iter()
                .for_each(|id| _ = self.program.reversible(id));
            replacement.done.extend([(member, stand_in), (self.types.var(var), stand_in)]);
            replacement.open.insert(self.lower_var(var), open);
            replacement.closed.insert(self.lower_var(var), closed);
            stand_ins.push(stand_in);
        }
        for (stand_in, body) in stand_ins.into_iter().zip(bodies) {
            let body = self.iso(body, replacement);
            for (stand_in, body) in [(stand_in.close, body.close), (stand_in.open, body.open)] {
                let (outer, inner) =
                    (self.program.coercion(stand_in).clone(), self.program.coercion(body).clone());
                let unfold =
                    self.program.add_coercion(outer.from, inner.from, CoercionKind::Unfold);
                let fold = self.program.add_coercion(inner.to, outer.to, CoercionKind::Fold);
                let whole = self.program.compose(&[unfold, body, fold]);
                self.program.close_recursion(stand_in, whole);
            }
        }
        replacement.done[&ty]
    }

    /// The alternatives may change places, and a variable that is replaced by a union takes several.
    fn union_iso(
        &mut self,
        ty: Type,
        (open, closed): (fco::Type, fco::Type),
        replacement: &mut Replacement,
    ) -> [CoercionKind; 2] {
        let whole = self.close(ty, replacement);
        let (before, after) = (self.positions(ty), self.positions(whole));
        let (mut closing, mut opening) = (Vec::new(), Vec::new());
        for (alternative, &position) in self.types.alternatives(ty).into_iter().zip(&*before) {
            let back = self.program.injection(open, position);
            let (replaced, first) = (self.close(alternative, replacement), opening.len());
            let iso = self.iso(alternative, replacement);
            let forth = if self.is_union(replaced) {
                let mut spread = Vec::new();
                for place in 0..self.positions(replaced).len() {
                    spread.push(self.program.injection(closed, after[first + place]));
                    let gather = self.injection(replaced, place);
                    let whole = self.program.compose(&[gather, iso.open, back]);
                    opening.push((after[first + place], whole));
                }
                self.cases(replaced, closed, &spread)
            } else {
                opening.push((after[first], self.program.compose(&[iso.open, back])));
                self.program.injection(closed, after[first])
            };
            closing.push((position, self.program.compose(&[iso.close, forth])));
        }
        [closing, opening].map(|mut cases| {
            cases.sort_by_key(|&(position, _)| position);
            CoercionKind::Cases(cases.into_iter().map(|(_, case)| case).collect())
        })
    }

    fn intersection_iso(
        &mut self,
        ty: Type,
        (open, closed): (fco::Type, fco::Type),
        replacement: &mut Replacement,
    ) -> Iso {
        let replaced = self.close(ty, replacement);
        let mut closing: FxHashMap<Type, Vec<Component>> = FxHashMap::default();
        let mut opening = FxHashMap::default();
        for &part in self.types.parts(ty).iter() {
            let Entry::Vacant(entry) = opening.entry(self.canonical(part)) else { continue };
            let (here, iso) = (self.slot_of(ty, part), self.iso(self.content(part), replacement));
            let is_part =
                |&&(var, _): &&(TypeVar, Type)| *self.types.kind(part) == TypeKind::Var(var);
            let Some(&(_, argument)) = replacement.arguments.iter().find(is_part) else {
                let inner = self.close(part, replacement);
                let lazy = self.is_by_need(inner);
                let spread = Component::new(here, iso.close, lazy);
                closing.entry(self.canonical(inner)).or_default().push(spread);
                entry.insert(Component::new(self.slot_of(replaced, inner), iso.open, lazy));
                continue;
            };
            let mut gathered = FxHashMap::default();
            for &inner in &self.layout(argument).parts {
                let path = here.into_iter().chain(self.slot_of(argument, inner));
                let mut spread = self.copying(path, inner);
                if !self.program.is_identity(iso.close) {
                    let content = self.program.coercion(spread.then).to;
                    spread = Component::new([], self.discard(open, content), true);
                }
                closing.entry(inner).or_default().push(spread);
                let slot = self.slot_of(replaced, inner);
                gathered.insert(inner, self.copying(slot, inner));
            }
            let whole = self.lower(argument);
            let steps = [self.assemble(closed, argument, whole, &gathered), iso.open];
            let gather = self.program.compose(&steps);
            let lazy = self.types.is_top_like(argument);
            entry.insert(Component::new([], self.program.reversible(gather), lazy));
        }
        let closing = self.one_each(open, replaced, closing, Sharing::Possible);
        Iso {
            close: self.assemble(open, replaced, closed, &closing),
            open: self.assemble(closed, ty, open, &opening),
        }
    }
}
