//! Constructors of core expressions. They work out each node's type, and check nothing.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::Checker;
use crate::core::{Binding, Expr, ExprKind, Local, LocalInfo, Primitive};
use crate::types::{Type, TypeKind, TypeVar};
use crate::{Name, Span};

/// How many links of a chain may nest before the result so far is bound to a variable, which
/// keeps the depth of core independent of the length of the chain.
const LINKS_PER_BINDING: usize = 32;

/// Some parts of a type, of which there is usually one.
pub type Parts = SmallVec<[Type; 4]>;

pub fn node(kind: ExprKind, ty: Type, span: Span) -> Expr {
    Expr { kind, ty, span }
}

/// Stands in for an expression whose error has been reported.
pub fn error(span: Span) -> Expr {
    node(ExprKind::Undefined, Type::ERROR, span)
}

pub fn cast(value: Expr, ty: Type) -> Expr {
    let span = value.span;
    if value.ty == ty { value } else { node(ExprKind::Cast(Box::new(value)), ty, span) }
}

/// Marks what a name stands for, so that passing it on forces nothing.
pub fn as_variable(meaning: Expr) -> Expr {
    let (ty, span) = (meaning.ty, meaning.span);
    if meaning.is_variable() {
        meaning
    } else {
        node(ExprKind::Variable(Box::new(meaning)), ty, span)
    }
}

pub fn call(function: Expr, argument: Expr, result: Type, span: Span) -> Expr {
    node(ExprKind::Apply(Box::new(function), Box::new(argument)), result, span)
}

pub fn primitive(primitive: Primitive, operands: Vec<Expr>, ty: Type, span: Span) -> Expr {
    node(ExprKind::Primitive(primitive, operands), ty, span)
}

pub fn conditional(condition: Expr, yes: Expr, no: Expr, span: Span) -> Expr {
    let ty = yes.ty;
    node(ExprKind::If(Box::new(condition), Box::new(yes), Box::new(no)), ty, span)
}

pub fn let_in(mut bindings: Vec<Binding>, body: Expr, span: Span) -> Expr {
    let ty = body.ty;
    match body.kind {
        _ if bindings.is_empty() => body,
        ExprKind::Let(inner, body) => {
            bindings.extend(inner);
            node(ExprKind::Let(bindings, body), ty, span)
        }
        _ => node(ExprKind::Let(bindings, Box::new(body)), ty, span),
    }
}

impl Checker<'_> {
    pub(super) fn new_local(&mut self, name: Name, ty: Type) -> Local {
        self.locals.push(LocalInfo { name, ty });
        Local(self.locals.len() as u32 - 1)
    }

    pub(super) fn local_type(&self, local: Local) -> Type {
        self.locals[local.0 as usize].ty
    }

    pub(super) fn variable(&self, local: Local, span: Span) -> Expr {
        node(ExprKind::Local(local), self.local_type(local), span)
    }

    pub(super) fn bind(&mut self, name: Name, value: Expr, bindings: &mut Vec<Binding>) -> Local {
        let local = self.new_local(name, value.ty);
        bindings.push(Binding { local, strict: false, value });
        local
    }

    /// A variable for the value, which can be mentioned many times and is evaluated once.
    pub(super) fn share(&mut self, value: Expr, bindings: &mut Vec<Binding>) -> Expr {
        if matches!(value.kind, ExprKind::Local(_) | ExprKind::Global(..)) {
            return value;
        }
        let span = value.span;
        let local = self.bind(self.scope.words.value, value, bindings);
        self.variable(local, span)
    }

    /// A variable for a value that goes on to be a part of the whole. If that is the body of a
    /// trait, its fields are the trait's, and stay by need like them.
    pub(super) fn share_part(&mut self, value: Expr, bindings: &mut Vec<Binding>) -> Expr {
        let before = bindings.len();
        let variable = self.share(value, bindings);
        self.shared_parts.extend(bindings[before..].iter().map(|binding| binding.local));
        variable
    }

    /// The result of a chain after `links` links, bound to a variable every so often.
    pub(super) fn shorten(&mut self, value: Expr, links: usize, bound: &mut Vec<Binding>) -> Expr {
        if links > 0 && links.is_multiple_of(LINKS_PER_BINDING) {
            self.share_part(value, bound)
        } else {
            value
        }
    }

    /// The merge of the operands. One of type `Top` is dropped, and only imperative code runs it.
    pub(super) fn merge(&mut self, mut operands: Vec<Expr>, span: Span) -> Expr {
        if operands.len() == 1 {
            return operands.remove(0);
        }
        let mut bindings = Vec::new();
        operands.retain(|operand| match &operand.kind {
            ExprKind::Cast(inner) => {
                operand.ty != Type::TOP || !matches!(inner.kind, ExprKind::Local(_))
            }
            kind => !matches!(kind, ExprKind::Top),
        });
        if operands.iter().any(|operand| operand.ty == Type::TOP) {
            operands =
                operands.into_iter().map(|side| self.share_part(side, &mut bindings)).collect();
            operands.retain(|operand| operand.ty != Type::TOP);
        }
        let ty = self.types.and(operands.iter().map(|operand| operand.ty));
        let merged = match operands.len() {
            0 => node(ExprKind::Top, ty, span),
            1 => operands.remove(0),
            _ => node(ExprKind::Merge(operands), ty, span),
        };
        let_in(bindings, merged, span)
    }

    pub(super) fn labelled(&mut self, label: Name, value: Expr, span: Span) -> Expr {
        let ty = self.types.record(label, value.ty);
        node(ExprKind::Record(label, Box::new(value)), ty, span)
    }

    pub(super) fn abstraction(&mut self, param: Local, body: Expr, span: Span) -> Expr {
        let ty = self.types.arrow(self.local_type(param), body.ty);
        node(ExprKind::Lambda(param, Box::new(body)), ty, span)
    }

    pub(super) fn trait_abstraction(&mut self, param: Local, body: Expr, span: Span) -> Expr {
        let ty = self.types.intern(TypeKind::Trait(self.local_type(param), body.ty));
        node(ExprKind::Lambda(param, Box::new(body)), ty, span)
    }

    pub(super) fn type_abstraction(&mut self, var: TypeVar, body: Expr, span: Span) -> Expr {
        let ty = self.quantify(var, body.ty, span);
        node(ExprKind::TypeLambda(var, Box::new(body)), ty, span)
    }

    /// `forall var. body`. Each binder copies the body, so a long run of them has to be watched.
    pub(super) fn quantify(&mut self, var: TypeVar, body: Type, span: Span) -> Type {
        let body = self.within_limits(body, span);
        self.types.forall(var, body)
    }

    /// The intersection of the types, each mentioned once.
    pub(super) fn intersect(&mut self, types: impl IntoIterator<Item = Type>) -> Type {
        let mut types: Parts = types.into_iter().collect();
        if let [only] = types[..] {
            return only;
        }
        let mut seen = FxHashSet::default();
        types.retain(|ty| seen.insert(*ty));
        self.types.and(types)
    }

    /// The parameter and the result of some function types taken together.
    pub(super) fn signature(&mut self, functions: &[Type]) -> (Type, Type) {
        if let [only] = *functions {
            return self.types.as_function(only).unwrap_or((Type::ERROR, Type::ERROR));
        }
        let (params, results): (Parts, Parts) =
            functions.iter().filter_map(|&function| self.types.as_function(function)).unzip();
        (self.intersect(params), self.types.and(results))
    }

    /// The field of a record type, or the contents of an array or `Ref` type.
    pub(super) fn content(&self, ty: Type) -> Type {
        match *self.types.kind(ty) {
            TypeKind::Record(_, inner) | TypeKind::Array(inner) | TypeKind::Ref(inner) => inner,
            _ => Type::ERROR,
        }
    }

    /// The unfolding of a recursive type; any other type is left as it is.
    pub(super) fn unfolding(&mut self, ty: Type) -> Type {
        *self.unfoldings.entry(ty).or_insert_with(|| self.types.unfold(ty).unwrap_or(ty))
    }
}
