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
        self.program.compose(&[unfold, close])
    }

    pub(super) fn folding(&mut self, ty: Type) -> CoercionId {
        let (folded, open) = (self.lower(ty), self.instance(ty, ty).iso.open);
        let unfolded = self.program.coercion(open).to;
        let fold = self.program.add_coercion(unfolded, folded, CoercionKind::Fold);
        self.program.compose(&[open, fold])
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
                let (vars, bodies) = self.open_all(&[body], 1);
                let (var, body) = (self.lower_var(vars[0]), inner(self, bodies[0]));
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
            TypeKind::Tag(_, fields) => {
                let fields: Vec<Iso> = fields.iter().map(|&field| inner(self, field)).collect();
                let (closing, opening) = fields.iter().map(|f| (f.close, f.open)).unzip();
                [CoercionKind::Tag(closing), CoercionKind::Tag(opening)]
            }
            TypeKind::Or(..) => self.union_iso(ty, (open, closed), replacement),
            TypeKind::Rec(body) => return self.recursive_iso(ty, &[body], replacement),
            TypeKind::Group { bodies, .. } => return self.recursive_iso(ty, &bodies, replacement),
            TypeKind::And(_) | TypeKind::Record(..) => {
                let iso = self.intersection_iso(ty, (open, closed), replacement);
                replacement.done.insert(ty, iso);
                return iso;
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
        let iso = Iso {
            close: self.program.add_coercion(open, closed, closing),
            open: self.program.add_coercion(closed, open, opening),
        };
        replacement.done.insert(ty, iso);
        iso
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
        let (mut closing, mut opening) = (FxHashMap::default(), FxHashMap::default());
        for &part in self.types.parts(ty).iter() {
            let here: Vec<u32> = self.slot_of(ty, part).into_iter().collect();
            let iso = self.iso(self.content(part), replacement);
            let is_part =
                |&&(var, _): &&(TypeVar, Type)| *self.types.kind(part) == TypeKind::Var(var);
            let back = if let Some(&(_, argument)) = replacement.arguments.iter().find(is_part) {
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
