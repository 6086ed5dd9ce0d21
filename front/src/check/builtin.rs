//! Writes out the functions that have no code of their own: constructors, and the prelude's
//! `equal`, `compare` and `hash`. They are checked like any other, and replaced here, once a
//! definition is finished and their type arguments are known.

use super::Checker;
use super::build::{self, node};
use super::report::problem::Problem;
use super::report::variants::VariantProblem;
use super::variants::constructors::as_constructor;
use crate::core::{Expr, ExprKind, Primitive};
use crate::types::{Shape, Type, TypeKind};
use crate::{Name, Span};

#[derive(Clone, Copy)]
enum Builtin {
    Constructor(Name),
    Comparison(Primitive),
}

/// The primitive that a `foreign` symbol of the prelude stands for.
pub fn comparison(symbol: Name) -> Option<Primitive> {
    match symbol.as_str().strip_prefix("cp_builtin_")? {
        "equal" => Some(Primitive::Equal),
        "compare" => Some(Primitive::Compare),
        "hash" => Some(Primitive::Hash),
        _ => None,
    }
}

/// What an application, to terms or to types, has at its head.
fn head(expr: &Expr) -> &Expr {
    match &expr.kind {
        ExprKind::Apply(function, _) | ExprKind::TypeApply(function, _) => head(function),
        _ => expr,
    }
}

fn builtin(expr: &Expr) -> Option<Builtin> {
    match head(expr).kind {
        ExprKind::Foreign { symbol, .. } => comparison(symbol).map(Builtin::Comparison),
        _ => as_constructor(head(expr)).map(Builtin::Constructor),
    }
}

impl Checker<'_> {
    /// The value of the item that has just been checked.
    pub(super) fn without_builtins(&mut self, mut value: Expr) -> Expr {
        if std::mem::take(&mut self.items.has_builtins) {
            self.expand_builtins(&mut value);
        }
        value
    }

    fn expand_builtins(&mut self, expr: &mut Expr) {
        if let Some(tag) = self.widened_constant(expr) {
            *expr = self.tagged(tag, Vec::new(), expr.ty, expr.span);
        } else if let Some(builtin) = builtin(expr) {
            let (ty, span) = (expr.ty, expr.span);
            let (mut function, mut arguments) =
                (std::mem::replace(expr, build::error(span)), Vec::new());
            while let ExprKind::Apply(inner, mut argument) = function.kind {
                if let (Builtin::Constructor(tag), true) = (builtin, self.is_lazy(&argument)) {
                    let argument = argument.span;
                    self.report(Problem::Variant(VariantProblem::LazyField { argument, tag }));
                }
                self.expand_builtins(&mut argument);
                arguments.push(*argument);
                function = *inner;
            }
            arguments.reverse();
            *expr = if !self.is_usable(builtin, function.ty, head(&function).span) {
                node(ExprKind::Undefined, ty, span)
            } else if matches!(self.types.shape(ty), Shape::Function | Shape::Forall) {
                let function = self.abstracted(builtin, function.ty, Vec::new(), function.span);
                arguments.into_iter().fold(function, |function, argument| {
                    let result = self.signature(&[function.ty]).1;
                    build::call(function, argument, result, span)
                })
            } else {
                self.saturated(builtin, arguments, ty, span)
            };
        } else {
            expr.for_each_child_mut(|child| self.expand_builtins(child));
        }
    }

    /// The tag of a constructor without fields that is cast to a variant type, as `Nil` so often is.
    /// It can be made at that type.
    fn widened_constant(&mut self, expr: &Expr) -> Option<Name> {
        let ExprKind::Cast(operand) = &expr.kind else { return None };
        let tag =
            as_constructor(operand).filter(|_| self.types.is_recursive_variant(operand.ty))?;
        self.types.is_recursive_variant(expr.ty).then_some(tag)
    }

    /// Whether a comparison is at plain data. `ty` is its type after its type argument.
    fn is_usable(&mut self, builtin: Builtin, ty: Type, span: Span) -> bool {
        let Builtin::Comparison(primitive) = builtin else { return !self.types.has_error(ty) };
        let problem = match self.types.as_function(ty) {
            _ if self.types.has_error(ty) => return false,
            None => VariantProblem::Undecided(span),
            Some((ty, _)) => match self.types.part_not_plain(ty, primitive == Primitive::Equal) {
                None => return true,
                Some(part) => VariantProblem::NotPlain { span, ty, part },
            },
        };
        self.report(Problem::Variant(problem));
        false
    }

    /// A function of this type that takes the rest of the arguments.
    fn abstracted(&mut self, builtin: Builtin, ty: Type, mut given: Vec<Expr>, span: Span) -> Expr {
        let kind = match *self.types.kind(ty) {
            TypeKind::Forall { constraint, body } => {
                let name = self.types.binder_name(ty).unwrap_or(self.scope.words.wildcard);
                let var = self.types.fresh_var(name, constraint);
                let argument = self.types.var(var);
                let body = self.types.instantiate(body, argument);
                ExprKind::TypeLambda(var, Box::new(self.abstracted(builtin, body, given, span)))
            }
            TypeKind::Arrow(param, result) => {
                let local = self.new_local(self.scope.words.value, param);
                given.push(self.variable(local, span));
                ExprKind::Lambda(local, Box::new(self.abstracted(builtin, result, given, span)))
            }
            _ => return self.saturated(builtin, given, ty, span),
        };
        node(kind, ty, span)
    }

    fn saturated(&mut self, builtin: Builtin, arguments: Vec<Expr>, ty: Type, span: Span) -> Expr {
        match builtin {
            Builtin::Constructor(tag) => self.tagged(tag, arguments, ty, span),
            Builtin::Comparison(primitive) => self.on_plain_data(primitive, arguments, ty, span),
        }
    }

    /// A value of a variant type.
    fn tagged(&mut self, tag: Name, fields: Vec<Expr>, ty: Type, span: Span) -> Expr {
        let types: Vec<Type> = fields.iter().map(|field| field.ty).collect();
        let alternative = node(ExprKind::Tag(tag, fields), self.types.tag(tag, types), span);
        let unfolded = build::cast(alternative, self.unfolding(ty));
        if unfolded.ty == ty {
            unfolded
        } else {
            node(ExprKind::Fold(Box::new(unfolded)), ty, span)
        }
    }
}
