//! The rules of the papers, one at a time, on plain trees with named variables. Nothing is shared,
//! indexed or memoised, so each function can be read against its figure.

use cpc_front::Name;
use cpc_front::types::{Type, TypeKind, TypeVar, Types};

#[derive(Clone, Debug, PartialEq)]
pub enum Ty {
    Int,
    Bool,
    Top,
    Bot,
    Var(usize),
    Arrow(Box<Ty>, Box<Ty>),
    Record(usize, Box<Ty>),
    And(Box<Ty>, Box<Ty>),
    Forall(usize, Box<Ty>, Box<Ty>),
    Rec(usize, Box<Ty>),
    Array(Box<Ty>),
    Ref(Box<Ty>),
}

use Ty::*;

pub fn and(a: Ty, b: Ty) -> Ty {
    And(a.into(), b.into())
}

impl Ty {
    /// Binders are numbered from [`FIRST_BINDER`] and free variables below it, so nothing is captured.
    pub fn substitute(&self, x: usize, by: &Ty) -> Ty {
        let go = |ty: &Ty| Box::new(ty.substitute(x, by));
        let under = |y: usize, ty: &Ty| if y == x { Box::new(ty.clone()) } else { go(ty) };
        match self {
            Var(y) if *y == x => by.clone(),
            Int | Bool | Top | Bot | Var(_) => self.clone(),
            Arrow(a, b) => Arrow(go(a), go(b)),
            Record(l, a) => Record(*l, go(a)),
            And(a, b) => And(go(a), go(b)),
            Forall(y, c, a) => Forall(*y, go(c), under(*y, a)),
            Rec(y, a) => Rec(*y, under(*y, a)),
            Array(a) => Array(go(a)),
            Ref(a) => Ref(go(a)),
        }
    }

    /// Splittable types.
    fn split(&self) -> Option<(Ty, Ty)> {
        let both = |inner: &Ty, wrap: &dyn Fn(Box<Ty>) -> Ty| {
            inner.split().map(|(left, right)| (wrap(left.into()), wrap(right.into())))
        };
        match self {
            And(a, b) => Some(((**a).clone(), (**b).clone())),
            Arrow(a, b) => both(b, &|b| Arrow(a.clone(), b)),
            Record(l, a) => both(a, &|a| Record(*l, a)),
            Forall(x, c, a) => both(a, &|a| Forall(*x, c.clone(), a)),
            _ => None,
        }
    }

    fn is_bottom_like(&self) -> bool {
        match self {
            And(a, b) => a.is_bottom_like() || b.is_bottom_like(),
            _ => *self == Bot,
        }
    }

    fn has_free_var(&self) -> bool {
        match self {
            Var(x) => *x < FIRST_BINDER,
            Int | Bool | Top | Bot => false,
            Arrow(a, b) | And(a, b) | Forall(_, a, b) => a.has_free_var() || b.has_free_var(),
            Record(_, a) | Rec(_, a) | Array(a) | Ref(a) => a.has_free_var(),
        }
    }

    /// The same type in the compiler's store, given the variable for each number in scope.
    pub fn intern(&self, types: &mut Types, scope: &mut Vec<(usize, TypeVar)>) -> Type {
        let mut go = |ty: &Ty| ty.intern(types, scope);
        let kind = match self {
            Int => TypeKind::Int,
            Bool => TypeKind::Bool,
            Top => TypeKind::Top,
            Bot => TypeKind::Bot,
            Var(x) => TypeKind::Var(scope.iter().rfind(|entry| entry.0 == *x).unwrap().1),
            Arrow(a, b) => TypeKind::Arrow(go(a), go(b)),
            Record(l, a) => TypeKind::Record(Name::new(&format!("l{l}")), go(a)),
            And(a, b) => TypeKind::And([go(a), go(b)].into()),
            Array(a) => TypeKind::Array(go(a)),
            Ref(a) => TypeKind::Ref(go(a)),
            Forall(x, _, body) | Rec(x, body) => {
                let constraint = if let Forall(_, c, _) = self { go(c) } else { Type::TOP };
                let var = types.fresh_var(Name::new("X"), constraint);
                scope.push((*x, var));
                let body = body.intern(types, scope);
                scope.pop();
                let is_rec = matches!(self, Rec(..));
                return if is_rec { types.rec(var, body) } else { types.forall(var, body) };
            }
        };
        types.intern(kind)
    }
}

pub const FIRST_BINDER: usize = 1000;

/// The constraint of each free variable, or `None` for that of a recursive type.
#[derive(Clone, Debug, Default)]
pub struct Context(pub Vec<Option<Ty>>);

impl Context {
    fn with(&self, constraint: Option<Ty>) -> (Context, Ty) {
        let mut extended = self.clone();
        extended.0.push(constraint);
        (extended, Var(self.0.len()))
    }

    pub fn top_like(&self, ty: &Ty) -> bool {
        match ty {
            Top => true,
            And(a, b) => self.top_like(a) && self.top_like(b),
            Arrow(_, a) | Record(_, a) => self.top_like(a),
            Forall(x, c, a) => {
                let (inner, var) = self.with(Some((**c).clone()));
                inner.top_like(&a.substitute(*x, &var))
            }
            Rec(x, a) => {
                let (inner, var) = self.with(None);
                inner.top_like(&a.substitute(*x, &var))
            }
            Var(x) => self.0[*x].as_ref().is_some_and(Ty::is_bottom_like),
            _ => false,
        }
    }

    /// Figure 12 of "Direct Foundations", with nominal unfolding.
    pub fn subtype(&self, a: &Ty, b: &Ty) -> bool {
        // S-AND
        if let Some((b1, b2)) = b.split() {
            return self.subtype(a, &b1) && self.subtype(a, &b2);
        }
        match (a, b) {
            // S-TOP
            _ if self.top_like(b) => true,
            // S-BOT, S-INT
            (Bot, _) | (Int, Int) | (Bool, Bool) => true,
            // S-VAR
            (Var(x), Var(y)) => x == y,
            // S-ANDL, S-ANDR
            (And(a1, a2), _) => self.subtype(a1, b) || self.subtype(a2, b),
            // S-ARROW
            (Arrow(a1, a2), Arrow(b1, b2)) => self.subtype(b1, a1) && self.subtype(a2, b2),
            // S-RCD
            (Record(l, a), Record(m, b)) => l == m && self.subtype(a, b),
            // S-ALL
            (Forall(x, a1, a2), Forall(y, b1, b2)) => {
                let (inner, var) = self.with(Some((**b1).clone()));
                self.subtype(b1, a1)
                    && inner.subtype(&a2.substitute(*x, &var), &b2.substitute(*y, &var))
            }
            // S-REC
            (Rec(x, a), Rec(y, b)) => {
                let (inner, var) = self.with(None);
                let fresh_label = FIRST_BINDER + self.0.len();
                let unfold = |x: usize, body: &Ty| {
                    body.substitute(x, &Record(fresh_label, body.substitute(x, &var).into()))
                };
                inner.subtype(&unfold(*x, a), &unfold(*y, b))
            }
            (Array(a), Array(b)) => self.subtype(a, b),
            (Ref(a), Ref(b)) => self.subtype(a, b) && self.subtype(b, a),
            _ => false,
        }
    }

    /// Figure 13 of "Direct Foundations", with DIS-RECREC.
    pub fn disjoint(&self, a: &Ty, b: &Ty) -> bool {
        // D-ANDL, D-ANDR
        if let Some((a1, a2)) = a.split() {
            return self.disjoint(&a1, b) && self.disjoint(&a2, b);
        }
        if let Some((b1, b2)) = b.split() {
            return self.disjoint(a, &b1) && self.disjoint(a, &b2);
        }
        match (a, b) {
            // D-TOPL, D-TOPR
            _ if self.top_like(a) || self.top_like(b) => true,
            // D-VARL, D-VARR
            (Var(_), _) | (_, Var(_)) => self.excludes(a, b) || self.excludes(b, a),
            // D-ARROW
            (Arrow(_, a), Arrow(_, b)) => self.disjoint(a, b),
            // D-RCDEQ
            (Record(l, a), Record(m, b)) => l != m || self.disjoint(a, b),
            // D-ALL
            (Forall(x, a1, a2), Forall(y, b1, b2)) => {
                let (inner, var) = self.with(Some(And(a1.clone(), b1.clone())));
                inner.disjoint(&a2.substitute(*x, &var), &b2.substitute(*y, &var))
            }
            // DIS-RECREC
            (Rec(x, a), Rec(y, b)) => {
                let (inner, var) = self.with(None);
                inner.disjoint(&a.substitute(*x, &var), &b.substitute(*y, &var))
            }
            (Ref(_), Ref(_)) => !a.has_free_var() && !b.has_free_var() && !self.subtype(a, b),
            // D-AX
            _ => have_different_shapes(a, b),
        }
    }

    fn excludes(&self, var: &Ty, other: &Ty) -> bool {
        let Var(x) = var else { return false };
        match (&self.0[*x], other) {
            (Some(constraint), _) => self.subtype(constraint, other),
            (None, Var(y)) => x != y && !self.0[*y].as_ref().is_some_and(|c| self.top_like(c)),
            (None, _) => *other != Bot,
        }
    }

    /// The zero type: the same shape, made top-like.
    fn zero(&self, ty: &Ty) -> Ty {
        match ty {
            And(a, b) => and(self.zero(a), self.zero(b)),
            Arrow(a, b) => Arrow(a.clone(), self.zero(b).into()),
            Record(l, a) => Record(*l, self.zero(a).into()),
            _ if self.top_like(ty) => ty.clone(),
            _ => Top,
        }
    }

    /// Figure 7 of "Making a Type Difference", up to equivalence.
    pub fn difference(&self, a: &Ty, b: &Ty) -> Option<Ty> {
        if self.disjoint(a, b) {
            Some(a.clone())
        } else if self.subtype(b, a) {
            Some(self.zero(a))
        } else {
            let (a1, a2) = a.split()?;
            Some(and(self.difference(&a1, b)?, self.difference(&a2, b)?))
        }
    }

    /// Figure 14 of "Making a Type Difference", up to equivalence. It appeals to neither subtyping
    /// nor disjointness, and knows no recursive types, arrays or references.
    pub fn algorithmic_difference(&self, a: &Ty, b: &Ty) -> Option<Ty> {
        if self.top_like(a) || self.top_like(b) {
            return Some(a.clone());
        }
        if let Some((a1, a2)) = a.split() {
            let (c1, c2) =
                (self.algorithmic_difference(&a1, b), self.algorithmic_difference(&a2, b));
            return Some(and(c1?, c2?));
        }
        // What is ordinary is kept whole or removed whole.
        let removes = |context: &Context, a: &Ty, b: &Ty| {
            context.algorithmic_difference(a, b).is_some_and(|rest| context.top_like(&rest))
        };
        let keeps = |context: &Context, a: &Ty, b: &Ty| {
            context.algorithmic_difference(a, b).is_some_and(|rest| !context.top_like(&rest))
                || context.top_like(a)
        };
        let bounded = |var: &Ty, other: &Ty| match var {
            Var(x) => self.0[*x].as_ref().is_some_and(|bound| removes(self, other, bound)),
            _ => false,
        };
        let (kept, removed) = match (a, b) {
            (_, Bot) | (Int, Int) | (Bool, Bool) => (false, true),
            (_, And(b1, b2)) => {
                let in_turn = |first, second| {
                    self.algorithmic_difference(&self.algorithmic_difference(a, first)?, second)
                };
                return in_turn(b1, b2).or_else(|| in_turn(b2, b1));
            }
            (Var(x), Var(y)) if x == y => (false, true),
            (Var(_), _) | (_, Var(_)) => (bounded(a, b) || bounded(b, a), false),
            (Record(l, a), Record(m, b)) => (l != m || keeps(self, a, b), removes(self, a, b)),
            (Arrow(a1, a2), Arrow(b1, b2)) => {
                (keeps(self, a2, b2), removes(self, b1, a1) && removes(self, a2, b2))
            }
            (Forall(x, a1, a2), Forall(y, b1, b2)) => {
                let (both, var) = self.with(Some(And(a1.clone(), b1.clone())));
                let (own, _) = self.with(Some((**a1).clone()));
                let (a2, b2) = (a2.substitute(*x, &var), b2.substitute(*y, &var));
                (keeps(&both, &a2, &b2), removes(self, b1, a1) && removes(&own, &a2, &b2))
            }
            _ => (have_different_shapes(a, b), false),
        };
        if kept { Some(a.clone()) } else { removed.then(|| self.zero(a)) }
    }
}

fn have_different_shapes(a: &Ty, b: &Ty) -> bool {
    *a != Bot && *b != Bot && std::mem::discriminant(a) != std::mem::discriminant(b)
}
