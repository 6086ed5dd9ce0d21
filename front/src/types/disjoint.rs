//! Disjointness: Figure 13 of "Direct Foundations for Compositional Programming", with recursive
//! types, unions, arrays and references.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::store::Role;
use super::{Shape, Type, TypeKind, TypeVar, Types};

/// The shapes whose parts can overlap a part of another shape.
pub(super) const OPEN_SHAPES: [Shape; 3] = [Shape::Var, Shape::Union, Shape::Base(Type::BOT)];

impl Types {
    pub fn is_disjoint(&mut self, a: Type, b: Type) -> bool {
        if let Some(answer) = self.single_parts_disjoint(a, b) {
            return answer;
        }
        let key = if a.0 <= b.0 { (a, b) } else { (b, a) };
        if let Some(&known) = self.memo.disjoint.get(&key) {
            return known;
        }
        // D-TOPL, D-TOPR
        let answer = self.is_top_like(a) || self.is_top_like(b) || self.parts_disjoint(a, b);
        self.memo.disjoint.insert(key, answer);
        answer
    }

    /// D-ANDL and D-ANDR. Parts of different shapes are never compared, which is D-AX.
    fn parts_disjoint(&mut self, a: Type, b: Type) -> bool {
        let (mut few, mut many) = (self.index(a), self.index(b));
        if few.has_base(Type::ERROR) || many.has_base(Type::ERROR) {
            return true;
        }
        for (index, other) in [(&few, b), (&many, a)] {
            let mut open = OPEN_SHAPES.iter().flat_map(|&shape| index.with_shape(shape));
            if !open.all(|&part| self.open_part_disjoint(part, other)) {
                return false;
            }
        }
        if few.groups().len() > many.groups().len() {
            (few, many) = (many, few);
        }
        few.groups().all(|(shape, ours)| match (shape, many.with_shape(shape)) {
            (_, []) => true,
            _ if OPEN_SHAPES.contains(&shape) => true,
            // D-RCDEQ, D-ARROW
            (Shape::Record(_) | Shape::Function, theirs) => {
                let (ours, theirs) = (self.contents(ours), self.contents(theirs));
                self.is_disjoint(ours, theirs)
            }
            (_, theirs) => {
                ours.iter().all(|&a| theirs.iter().all(|&b| self.same_shape_disjoint(a, b)))
            }
        })
    }

    fn same_shape_disjoint(&mut self, a: Type, b: Type) -> bool {
        match self.shape(a) {
            // D-ALL, DIS-RECREC
            Shape::Forall | Shape::Rec => {
                let var = self.shared_var(a, b);
                let (a, b) = (self.open(a, var), self.open(b, var));
                self.is_disjoint(a, b)
            }
            Shape::Ref | Shape::Foreign(..) if self.has_error(a) || self.has_error(b) => true,
            Shape::Ref | Shape::Foreign(..) => {
                !self.has_vars(a) && !self.has_vars(b) && !self.is_equivalent(a, b)
            }
            _ => false,
        }
    }

    /// The variable for the bodies of two quantified types, or of two recursive ones.
    pub(super) fn shared_var(&mut self, a: Type, b: Type) -> TypeVar {
        match (self.kind(a), self.kind(b)) {
            (&TypeKind::Forall { constraint: c, .. }, &TypeKind::Forall { constraint: d, .. }) => {
                let both = if c == d { c } else { self.and([c, d]) };
                self.scratch_var(Role::Quantified, both, &[a, b])
            }
            _ => self.scratch_var(Role::Recursive, Type::TOP, &[a, b]),
        }
    }

    fn open_part_disjoint(&mut self, part: Type, other: Type) -> bool {
        match *self.kind(part) {
            TypeKind::Or(left, right) => {
                self.is_disjoint(left, other) && self.is_disjoint(right, other)
            }
            TypeKind::Var(var) => {
                self.parts(other).iter().all(|&theirs| match *self.kind(theirs) {
                    TypeKind::Or(..) => self.open_part_disjoint(theirs, part),
                    // D-VARL, D-VARR
                    TypeKind::Var(their_var) => {
                        self.var_excludes(var, theirs) || self.var_excludes(their_var, part)
                    }
                    _ => self.var_excludes(var, theirs),
                })
            }
            _ => self.has_error(other) || self.is_top_like(other),
        }
    }

    /// Whether what is known of a variable makes it disjoint from a part.
    fn var_excludes(&mut self, var: TypeVar, part: Type) -> bool {
        if self.role(var) != Role::Recursive {
            return self.is_top_like(part) || self.covers(self.constraint(var), part);
        }
        match *self.kind(part) {
            TypeKind::Var(other) if self.role(other) == Role::Recursive => other != var,
            TypeKind::Var(other) => !self.is_top_like(self.constraint(other)),
            _ => part != Type::BOT,
        }
    }

    /// The premise of D-VAR: subtyping, with unions in positive positions read as intersections.
    pub(super) fn covers(&mut self, constraint: Type, ty: Type) -> bool {
        let (constraint, ty) = (self.conjunctive(constraint, true), self.conjunctive(ty, true));
        self.is_subtype(constraint, ty)
    }

    fn conjunctive(&mut self, ty: Type, positive: bool) -> Type {
        if !self.has_union(ty) {
            return ty;
        }
        if let Some(&known) = self.memo.conjunctive.get(&(ty, positive)) {
            return known;
        }
        let kind = self.kind(ty).clone();
        let mut read = |child, same: bool| self.conjunctive(child, positive == same);
        let kind = match kind {
            TypeKind::Or(a, b) if positive => TypeKind::And([read(a, true), read(b, true)].into()),
            TypeKind::Arrow(a, b) | TypeKind::Trait(a, b) => {
                TypeKind::Arrow(read(a, false), read(b, true))
            }
            TypeKind::Forall { constraint, body } => {
                TypeKind::Forall { constraint: read(constraint, false), body: read(body, true) }
            }
            invariant @ (TypeKind::Ref(_) | TypeKind::Foreign { .. }) => invariant,
            covariant => covariant.map_children(|child, _| read(child, true)),
        };
        let result = self.intern(kind);
        self.memo.conjunctive.insert((ty, positive), result);
        result
    }
}

/// Fast paths. Each gives the answer that the rules above would, with less work.
impl Types {
    /// Two single fields or functions need no index and no memory.
    fn single_parts_disjoint(&mut self, a: Type, b: Type) -> Option<bool> {
        if let (&TypeKind::Record(l, a), &TypeKind::Record(m, b)) = (self.kind(a), self.kind(b)) {
            return Some(l != m || self.is_disjoint(a, b));
        }
        let ((_, a), (_, b)) = (self.as_function(a)?, self.as_function(b)?);
        Some(self.is_disjoint(a, b))
    }

    /// The positions of the first two operands of a merge that overlap, the earlier one first.
    /// Unlike a check of every pair, it takes time in proportion to the size of the types.
    pub fn first_overlap(&mut self, operands: &[Type]) -> Option<(usize, usize)> {
        if self.all_disjoint(operands) {
            return None;
        }
        let positions: Vec<usize> = (0..operands.len()).collect();
        let later = positions.partition_point(|&last| self.all_disjoint(&operands[..=last]));
        let earlier = (0..later).find(|&at| !self.is_disjoint(operands[at], operands[later]))?;
        Some((earlier, later))
    }

    /// Whether every two of the types are disjoint.
    pub fn all_disjoint(&mut self, operands: &[Type]) -> bool {
        match *operands {
            [] | [_] => return true,
            [a, b] => return self.is_disjoint(a, b),
            _ => {}
        }
        if let Some(&known) = self.memo.all_disjoint.get(operands) {
            return known;
        }
        let answer = self.all_groups_disjoint(operands);
        self.memo.all_disjoint.insert(operands.into(), answer);
        answer
    }

    fn all_groups_disjoint(&mut self, operands: &[Type]) -> bool {
        let mut places = FxHashMap::default();
        // For each shape, the intersection of each operand's parts of that shape.
        let mut groups: Vec<(Shape, SmallVec<[Type; 4]>)> = Vec::new();
        let mut add = |shape: Shape, own: Type| {
            let place = *places.entry(shape).or_insert(groups.len());
            if place == groups.len() {
                groups.push((shape, SmallVec::new()));
            }
            groups[place].1.push(own);
        };
        for (at, &operand) in operands.iter().enumerate() {
            if let shape @ (Shape::Record(_) | Shape::Function) = self.shape(operand) {
                add(shape, self.contents(&[operand]));
                continue;
            }
            let index = self.index(operand);
            if index.has_base(Type::ERROR) {
                continue;
            }
            for (shape, parts) in index.groups() {
                let own = match shape {
                    Shape::Record(_) | Shape::Function => self.contents(parts),
                    _ => self.and(parts.iter().copied()),
                };
                if OPEN_SHAPES.contains(&shape) {
                    let mut others = operands[..at].iter().chain(&operands[at + 1..]);
                    if !others.all(|&other| self.is_disjoint(own, other)) {
                        return false;
                    }
                    continue;
                }
                add(shape, own);
            }
        }
        groups.iter().all(|(shape, members)| match shape {
            Shape::Record(_) | Shape::Function => self.all_disjoint(members),
            _ => (1..members.len())
                .all(|at| members[..at].iter().all(|&other| self.is_disjoint(other, members[at]))),
        })
    }
}
