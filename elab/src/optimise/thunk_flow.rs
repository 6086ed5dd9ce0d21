//! A flow analysis of a whole program: which variables can ever hold a thunk.
//!
//! Thunks flow from where they are made, through variables and *places*. One place stands for a
//! slot of all tuples with the same labels, one for all cells, one for the elements of all arrays
//! and foreign containers, and one for the arguments of all unknown calls. A place may hold values
//! of many types, so what flows is a set of *classes* of types, and a variable takes only the class
//! of its own type. That of a type variable is all classes, and since polymorphic code cannot change
//! the type of what it copies, it passes on just the classes that it was given.
//!
//! ```text
//! t = delay { f 1 } : String; a = [t]; b = [2]; x = b !! 0 : Int
//! ```
//!
//! Here the elements hold thunks of the class of strings, which `x` does not take.

use std::hash::{BuildHasher, Hash};

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::views::mentioned;
use crate::fco::{Atom, Expr, Primitive, Program, Slot, Stmt, Type, TypeKind, Var};

/// A set of classes.
type Classes = u64;
const ALL: Classes = u64::MAX;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Node {
    Var(Var),
    /// A hash of the labels, and a position. Shapes that collide only share their places.
    Slot(u64, u32),
    Cell,
    Element,
    Argument,
}

pub(super) struct ThunkFlow<'a> {
    program: &'a Program,
    shapes: FxHashMap<Type, u64>,
    /// The labels of tuples that may be seen with other labels, which so count as having none.
    retyped: FxHashSet<u64>,
    edges: FxHashMap<Node, Vec<Node>>,
    /// The thunks that can be removed unless this variable may hold one.
    dependents: FxHashMap<Var, Vec<Var>>,
    reached: FxHashMap<Node, Classes>,
    pending: Vec<Node>,
    converted: FxHashSet<Type>,
}

fn hash(value: impl Hash) -> u64 {
    FxBuildHasher.hash_one(value)
}

/// A tuple without labels has its width for a shape.
pub(super) fn labels(slots: &[Slot]) -> u64 {
    let each = slots.iter().filter_map(|slot| slot.label);
    each.fold(slots.len() as u64, |so_far, label| hash((so_far, 1, label.as_str())))
}

impl<'a> ThunkFlow<'a> {
    pub fn new(program: &'a Program) -> Self {
        let mut retyped = Vec::new();
        program.body.walk(&mut |_, expr| {
            if let Expr::Primitive(Primitive::Retype, atoms, ty, _) = expr {
                retyped.extend([*ty, program.type_of(atoms[0])]);
            }
        });
        ThunkFlow {
            program,
            retyped: mentioned(program, retyped)
                .into_iter()
                .map(|ty| labels(program.types.slots(ty)))
                .collect(),
            shapes: FxHashMap::default(),
            edges: FxHashMap::default(),
            dependents: FxHashMap::default(),
            reached: FxHashMap::default(),
            pending: Vec::new(),
            converted: FxHashSet::default(),
        }
    }

    fn shape(&mut self, tuple: Type) -> u64 {
        *self.shapes.entry(tuple).or_insert_with(|| {
            let slots = self.program.types.slots(tuple);
            let own = labels(slots);
            if self.retyped.contains(&own) { slots.len() as u64 } else { own }
        })
    }

    /// Types that an instantiation could make equal have a class in common.
    fn classes(&mut self, ty: Type) -> Classes {
        const FIRST_TUPLE: u64 = 11;
        1 << match self.program.types.kind(ty) {
            TypeKind::Var(_) | TypeKind::Bound(_) | TypeKind::Bot => return ALL,
            // A fold can be taken for granted, at any depth.
            TypeKind::Rec(body) => return self.classes(*body),
            TypeKind::Int => 0,
            TypeKind::Double => 1,
            TypeKind::String => 2,
            TypeKind::Bool => 3,
            TypeKind::Unit | TypeKind::Top => 4,
            TypeKind::Arrow(..) | TypeKind::Forall(_) => 5,
            TypeKind::Array(_) => 6,
            TypeKind::Ref(_) => 7,
            TypeKind::Foreign(..) => 8,
            TypeKind::Sum(_) => 9,
            TypeKind::Group { .. } | TypeKind::Variant(_) => 10,
            TypeKind::Tuple(_) => FIRST_TUPLE + self.shape(ty) % (64 - FIRST_TUPLE),
        }
    }

    fn reach(&mut self, node: Node, mut classes: Classes) {
        if let Node::Var(var) = node {
            classes &= self.classes(self.program.type_of(Atom::Var(var)));
        }
        let known = self.reached.entry(node).or_default();
        if classes & !*known != 0 {
            *known |= classes;
            self.pending.push(node);
        }
    }

    pub fn make_thunk(&mut self, var: Var) {
        self.reach(Node::Var(var), ALL);
    }

    /// The thunk stays one if the variable that it forces may hold one.
    pub fn depend(&mut self, thunk: Var, forced: Var) {
        self.dependents.entry(forced).or_default().push(thunk);
    }

    pub fn store(&mut self, atom: Atom, to: Node) {
        if let Some(var) = atom.var().filter(|_| self.program.is_lazy(atom)) {
            self.edges.entry(Node::Var(var)).or_default().push(to);
        }
    }

    pub fn load(&mut self, from: Node, var: Var) {
        if self.program.is_lazy(Atom::Var(var)) {
            self.edges.entry(from).or_default().push(Node::Var(var));
        }
    }

    /// Takes note of what a statement unpacks.
    pub fn unpack(&mut self, stmt: &Stmt) {
        let Stmt::Unpack(vars, _) = stmt else { return };
        let shape = vars.len() as u64;
        vars.iter().zip(0..).for_each(|(&var, index)| self.load(Node::Slot(shape, index), var));
    }

    /// Takes note of what an expression stores and loads. Thunks and calls are left to the caller.
    pub fn data(&mut self, var: Option<Var>, expr: &Expr) {
        match expr {
            Expr::Tuple(ty, atoms) => {
                let shape = self.shape(*ty);
                atoms
                    .iter()
                    .zip(0..)
                    .for_each(|(&atom, index)| self.store(atom, Node::Slot(shape, index)));
            }
            Expr::Slot(tuple, index) => {
                let shape = self.shape(self.program.type_of(*tuple));
                var.into_iter().for_each(|var| self.load(Node::Slot(shape, *index), var));
            }
            Expr::Array(_, atoms) => atoms.iter().for_each(|&atom| self.store(atom, Node::Element)),
            Expr::Primitive(primitive, atoms, ty, _) => self.primitive(var, *primitive, atoms, *ty),
            Expr::Coerce(..) => unreachable!("coercions are expanded first"),
            Expr::Force(_)
            | Expr::Delay(_)
            | Expr::Lambda(_)
            | Expr::Apply(..)
            | Expr::Inject(..)
            | Expr::Case(..)
            | Expr::If(..)
            | Expr::Fold(..)
            | Expr::Unfold(_)
            | Expr::Absurd(..)
            | Expr::Undefined(..) => {}
        }
    }

    fn primitive(&mut self, var: Option<Var>, primitive: Primitive, atoms: &[Atom], ty: Type) {
        if primitive.properties().converts {
            atoms.iter().for_each(|&atom| self.convert(self.program.type_of(atom)));
            self.convert(ty);
            var.filter(|_| primitive.gives_lazy()).into_iter().for_each(|var| self.make_thunk(var));
            return;
        }
        let place = match primitive {
            Primitive::Evaluated => return,
            Primitive::Choose => {
                return var.into_iter().for_each(|var| self.store(atoms[0], Node::Var(var)));
            }
            Primitive::NewRef | Primitive::ReadRef | Primitive::WriteRef => Node::Cell,
            _ => Node::Element,
        };
        atoms.iter().for_each(|&atom| self.store(atom, place));
        var.filter(|_| primitive.gives_lazy()).into_iter().for_each(|var| self.load(place, var));
    }

    /// A conversion by need may put a thunk in any place that a value of this type leads to.
    fn convert(&mut self, ty: Type) {
        let mut pending = vec![ty];
        while let Some(ty) = pending.pop() {
            if !self.converted.insert(ty) {
                continue;
            }
            let (kind, mut index) = (self.program.types.kind(ty), 0);
            kind.map(|child, _| {
                let place = match kind {
                    TypeKind::Tuple(_) => Some(Node::Slot(self.shape(ty), index)),
                    TypeKind::Arrow(..) if index == 0 => Some(Node::Argument),
                    TypeKind::Ref(_) => Some(Node::Cell),
                    TypeKind::Array(_) | TypeKind::Foreign(..) => Some(Node::Element),
                    _ => None,
                };
                let classes = self.classes(child);
                place.into_iter().for_each(|place| self.reach(place, classes));
                pending.push(child);
                index += 1;
                child
            });
        }
    }

    /// The variables that may hold a thunk.
    pub fn solve(mut self) -> FxHashSet<Var> {
        let edges = std::mem::take(&mut self.edges);
        let mut found = FxHashSet::default();
        while let Some(node) = self.pending.pop() {
            let classes = self.reached[&node];
            edges.get(&node).into_iter().flatten().for_each(|&next| self.reach(next, classes));
            if let Node::Var(var) = node {
                found.insert(var);
                self.dependents
                    .remove(&var)
                    .into_iter()
                    .flatten()
                    .for_each(|thunk| self.make_thunk(thunk));
            }
        }
        found
    }
}
