//! The warning for an endless structure: a function that calls itself on every
//! path, for a field or an element. `from n = { head = n; tail = from (n + 1) }` is a stream by
//! need, but in order it never returns. A constructor forces its fields in code by need too.

use super::Checker;
use super::report::problem::Problem;
use super::sequencing::arity;
use crate::Span;
use crate::core::{Expr, ExprKind};
use crate::types::{TypeKind, Types};

struct Search<'s> {
    types: &'s Types,
    /// Whether a node is the name of the function.
    is_own: &'s dyn Fn(&ExprKind) -> bool,
    arity: u32,
    in_order: bool,
    /// The first of its calls that makes a part of a structure.
    part: Option<EndlessPart>,
}

#[derive(Clone, Copy)]
pub struct EndlessPart {
    pub call: Span,
    /// It is the field of a variant, which cannot be lazy.
    pub is_in_tag: bool,
    pub in_order: bool,
}

/// What an expression's value is for.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    Part,
    TagField,
    Other,
}

impl Checker<'_> {
    /// The function has not yet been put in order.
    pub(super) fn warn_if_endless(
        &mut self,
        function: &Expr,
        in_order: bool,
        is_own: &dyn Fn(&ExprKind) -> bool,
    ) {
        let mut search =
            Search { types: &self.types, is_own, arity: arity(function), in_order, part: None };
        if search.arity > 0
            && search.body(function).is_some_and(|body| search.recurses(body, Place::Other))
            && let Some(part) = search.part
        {
            self.report(Problem::Endless(part));
        }
    }
}

impl Search<'_> {
    /// What runs when the function has all its arguments. A trait has nothing: its fields wait.
    fn body<'e>(&self, function: &'e Expr) -> Option<&'e Expr> {
        match &function.kind {
            _ if matches!(self.types.kind(function.ty), TypeKind::Trait(..)) => None,
            ExprKind::Lambda(_, body) | ExprKind::TypeLambda(_, body) => self.body(body),
            _ => Some(function),
        }
    }

    /// Whether evaluating the expression calls the function on every path.
    fn recurses(&mut self, expr: &Expr, place: Place) -> bool {
        use ExprKind::*;
        match &expr.kind {
            ApplyParts(_) | Record(..) | Array(_) | Merge(_) | Primitive(..) if !self.in_order => {
                false
            }
            Apply(..) | TypeApply(..) => self.call_recurses(expr, place),
            ApplyParts(call) => {
                [&call.function, &call.argument].iter().any(|it| self.recurses(it, Place::Other))
            }
            Cast(inner) | Fold(inner) | Convert(inner, _) | Inject(_, inner) => {
                self.recurses(inner, place)
            }
            Unfold(inner) | Project(inner, _) | TagField(inner, _) => {
                self.recurses(inner, Place::Other)
            }
            Record(_, field) => self.recurses(field, Place::Part),
            Array(elements) => elements.iter().any(|it| self.recurses(it, Place::Part)),
            Tag(_, fields) => fields.iter().any(|it| self.recurses(it, Place::TagField)),
            Merge(operands) | Primitive(_, operands) => {
                operands.iter().any(|it| self.recurses(it, Place::Other))
            }
            Let(bindings, body) => {
                bindings.iter().any(|it| {
                    (self.in_order || it.strict) && self.recurses(&it.value, Place::Other)
                }) || self.recurses(body, place)
            }
            If(_, yes, no) => self.recurses(yes, place) && self.recurses(no, place),
            Switch(switch) => switch.cases.iter().all(|case| self.recurses(&case.1, place)),
            Variable(_) | Lambda(..) | TypeLambda(..) | Fix(..) => false,
            Int(_) | Double(_) | String(_) | Bool(_) | Unit | Top | Undefined => false,
            Local(_) | Global(..) | Foreign { .. } => false,
        }
    }

    fn call_recurses(&mut self, call: &Expr, place: Place) -> bool {
        let (mut head, mut given) = (call, 0);
        loop {
            head = match &head.kind {
                ExprKind::Apply(_, argument)
                    if self.in_order && self.recurses(argument, Place::Other) =>
                {
                    return true;
                }
                ExprKind::Apply(function, _) | ExprKind::TypeApply(function, _) => function,
                _ => break,
            };
            given += 1;
        }
        let is_recursive = given >= self.arity && (self.is_own)(&head.kind);
        if is_recursive && place != Place::Other {
            let is_in_tag = place == Place::TagField;
            self.part.get_or_insert(EndlessPart {
                call: call.span,
                is_in_tag,
                in_order: self.in_order,
            });
        }
        is_recursive
    }
}
