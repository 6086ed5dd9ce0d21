//! Puts an imperative or strict definition in order: each operand that must run at once is bound strictly.
//!
//! A variable is never forced by being passed or bound. A name that `open`, a self type or a named
//! parameter binds is a variable too, although it stands for a projection. Core marks it with
//! [`ExprKind::Variable`]. Between `trait` and its fields so is a field of `self`: to force it there
//! would be to force the object that `new` is making.

use rustc_hash::FxHashMap;

use super::Checker;
use super::build::{self, node};
use crate::core::{ApplyParts, Binding, Expr, ExprKind, Local, Primitive, Switch};
use crate::interface::Term;
use crate::types::{Type, TypeKind};
use crate::{ModuleId, Name};

/// When the fields of a record run.
#[derive(Clone, Copy, PartialEq)]
enum Fields {
    AtOnce,
    /// In the body of a trait or of a written `fix`.
    ByNeed,
}

struct Sequencer<'c, 'a> {
    checker: &'c mut Checker<'a>,
    /// The locals that are known to be evaluated, each with its arity.
    evaluated: FxHashMap<Local, u32>,
    /// The selves whose objects are still being made, and the variables that stand for their parts.
    unfinished: Vec<Local>,
}

/// How many term and type arguments a value takes before any of its code runs.
pub fn arity(value: &Expr) -> u32 {
    match &value.kind {
        ExprKind::Lambda(_, body) | ExprKind::TypeLambda(_, body) => 1 + arity(body),
        ExprKind::Fix(_, body)
            if matches!(body.kind, ExprKind::Lambda(..) | ExprKind::TypeLambda(..)) =>
        {
            arity(body)
        }
        _ => 0,
    }
}

impl Checker<'_> {
    pub(super) fn put_in_order(&mut self, value: Expr) -> Expr {
        let (span, is_top_like) = (value.span, self.types.is_top_like(value.ty));
        let mut sequencer =
            Sequencer { checker: self, evaluated: FxHashMap::default(), unfinished: Vec::new() };
        if !is_top_like || arity(&value) > 0 {
            return sequencer.block(value, Fields::AtOnce);
        }
        // Nothing needs a top-like value, so only a strict binding runs it.
        let mut bindings = Vec::new();
        let rest = sequencer.operand(value, Fields::AtOnce, &mut bindings);
        build::let_in(bindings, rest, span)
    }

    fn global_term(&mut self, module: ModuleId, name: Name) -> Term {
        match self.items.positions.get(&name).filter(|_| module == self.input.id) {
            Some(&position) => self.items.entries[position].term(),
            None => self.imported_term(module, name),
        }
    }
}

impl Sequencer<'_, '_> {
    /// An expression that is evaluated apart from its surroundings, with its bindings inside it.
    fn block(&mut self, expr: Expr, fields: Fields) -> Expr {
        let (span, mut bindings) = (expr.span, Vec::new());
        let rest = self.flatten(expr, fields, &mut bindings);
        build::let_in(bindings, rest, span)
    }

    /// A block that runs only when it is called or needed, by when any object around it is made.
    fn later(&mut self, expr: Expr) -> Expr {
        let outer = std::mem::take(&mut self.unfinished);
        let block = self.block(expr, Fields::AtOnce);
        self.unfinished = outer;
        block
    }

    fn trait_body(&mut self, this: Local, body: Expr) -> Expr {
        let outer = self.unfinished.len();
        self.unfinished.push(this);
        let block = self.block(body, Fields::ByNeed);
        self.unfinished.truncate(outer);
        block
    }

    fn is_unfinished(&self, expr: &Expr) -> bool {
        use ExprKind::{Cast, Convert, Local, Project, Unfold, Variable};
        match &expr.kind {
            _ if self.unfinished.is_empty() => false,
            Local(local) => self.unfinished.contains(local),
            Cast(inner)
            | Convert(inner, _)
            | Unfold(inner)
            | Variable(inner)
            | Project(inner, _) => self.is_unfinished(inner),
            _ => false,
        }
    }

    /// Moves what has to run first into `out`, and gives what is left to evaluate after that.
    fn flatten(&mut self, expr: Expr, fields: Fields, out: &mut Vec<Binding>) -> Expr {
        let Expr { kind, ty, span } = expr;
        let kind = match kind {
            ExprKind::Apply(..) | ExprKind::TypeApply(..) => {
                return self.call(node(kind, ty, span), out).0;
            }
            ExprKind::ApplyParts(call) => {
                let ApplyParts { function, parts, argument, .. } = *call;
                let (function, argument, _) = self.function_and_argument(function, argument, out);
                ExprKind::ApplyParts(Box::new(ApplyParts {
                    function,
                    parts,
                    argument,
                    in_order: true,
                }))
            }
            ExprKind::Inject(position, operand) => {
                ExprKind::Inject(position, Box::new(self.operand(*operand, fields, out)))
            }
            ExprKind::Let(bindings, body) => {
                bindings.into_iter().for_each(|binding| self.binding(binding, fields, out));
                return self.flatten(*body, fields, out);
            }
            ExprKind::Lambda(param, body) => {
                let is_trait = matches!(self.checker.types.kind(ty), TypeKind::Trait(..));
                let body = if is_trait { self.trait_body(param, *body) } else { self.later(*body) };
                ExprKind::Lambda(param, Box::new(body))
            }
            ExprKind::TypeLambda(var, body) => {
                ExprKind::TypeLambda(var, Box::new(self.later(*body)))
            }
            ExprKind::Fix(local, body) => {
                let is_written = self.checker.by_need.contains(&local);
                let fields = if is_written { Fields::ByNeed } else { Fields::AtOnce };
                if arity(&body) > 0 {
                    let is_own = |kind: &_| matches!(*kind, ExprKind::Local(own) if own == local);
                    self.checker.warn_if_endless(&body, true, &is_own);
                    self.evaluated.insert(local, arity(&body));
                }
                ExprKind::Fix(local, Box::new(self.block(*body, fields)))
            }
            ExprKind::Record(label, field) => ExprKind::Record(
                label,
                Box::new(match fields {
                    Fields::AtOnce => self.operand(*field, Fields::AtOnce, out),
                    Fields::ByNeed => self.later(*field),
                }),
            ),
            ExprKind::Cast(operand) => {
                ExprKind::Cast(Box::new(if self.checker.types.is_top_like(ty) {
                    self.operand(*operand, fields, out)
                } else {
                    self.flatten(*operand, fields, out)
                }))
            }
            ExprKind::Fold(operand) => {
                ExprKind::Fold(Box::new(self.operand(*operand, fields, out)))
            }
            ExprKind::Convert(operand, conversion) => {
                ExprKind::Convert(Box::new(self.operand(*operand, fields, out)), conversion)
            }
            ExprKind::Unfold(operand) => {
                ExprKind::Unfold(Box::new(self.flatten(*operand, Fields::AtOnce, out)))
            }
            ExprKind::Project(subject, label) => {
                let subject = self.flatten(*subject, Fields::AtOnce, out);
                let field = node(ExprKind::Project(Box::new(subject), label), ty, span);
                return if self.is_unfinished(&field) { build::as_variable(field) } else { field };
            }
            ExprKind::Tag(name, fields) => {
                ExprKind::Tag(name, self.needed(fields, usize::MAX, Fields::AtOnce, out))
            }
            ExprKind::TagField(tag, position) => {
                ExprKind::TagField(Box::new(self.flatten(*tag, Fields::AtOnce, out)), position)
            }
            ExprKind::Merge(operands) => {
                ExprKind::Merge(self.needed(operands, usize::MAX, fields, out))
            }
            ExprKind::Array(elements) => {
                ExprKind::Array(self.needed(elements, 0, Fields::AtOnce, out))
            }
            ExprKind::Primitive(primitive, operands) => {
                let stored =
                    usize::from(matches!(primitive, Primitive::NewRef | Primitive::WriteRef));
                let forced = operands.len() - stored;
                ExprKind::Primitive(primitive, self.needed(operands, forced, Fields::AtOnce, out))
            }
            ExprKind::If(condition, yes, no) => ExprKind::If(
                Box::new(self.flatten(*condition, Fields::AtOnce, out)),
                Box::new(self.block(*yes, fields)),
                Box::new(self.block(*no, fields)),
            ),
            ExprKind::Switch(switch) => {
                let Switch { subject, dispatch, cases } = *switch;
                let subject = self.flatten(subject, Fields::AtOnce, out);
                let cases = cases
                    .into_iter()
                    .map(|(local, body)| (local, self.block(body, fields)))
                    .collect();
                ExprKind::Switch(Box::new(Switch { subject, dispatch, cases }))
            }
            ExprKind::Variable(meaning) => {
                ExprKind::Variable(Box::new(without_alias(self.block(*meaning, Fields::ByNeed))))
            }
            leaf @ (ExprKind::Int(_)
            | ExprKind::Double(_)
            | ExprKind::String(_)
            | ExprKind::Bool(_)
            | ExprKind::Unit
            | ExprKind::Top
            | ExprKind::Undefined
            | ExprKind::Local(_)
            | ExprKind::Global(..)
            | ExprKind::Foreign { .. }) => leaf,
        };
        node(kind, ty, span)
    }

    fn binding(
        &mut self,
        Binding { local, strict, value }: Binding,
        fields: Fields,
        out: &mut Vec<Binding>,
    ) {
        if self.checker.by_need.contains(&local) {
            let value = self.block(value, Fields::AtOnce);
            return out.push(Binding { local, strict, value });
        }
        let is_part = self.checker.shared_parts.contains(&local);
        let value = match self.checker.shared_arms.contains(&local) {
            true => self.shared_arm(value, fields),
            false => self.flatten(value, if is_part { fields } else { Fields::AtOnce }, out),
        };
        if self.is_unfinished(&value) {
            self.unfinished.push(local);
        }
        let strict = strict || !is_inert(&value, Fields::ByNeed);
        if strict || is_value(&value, Fields::ByNeed) {
            self.evaluated.insert(local, arity(&value));
        }
        out.push(Binding { local, strict, value });
    }

    /// The code of an arm runs as it would in its place, although it has been made a function.
    fn shared_arm(&mut self, Expr { kind, ty, span }: Expr, fields: Fields) -> Expr {
        match kind {
            ExprKind::Lambda(param, body) if self.checker.shared_arms.contains(&param) => {
                node(ExprKind::Lambda(param, Box::new(self.shared_arm(*body, fields))), ty, span)
            }
            _ => self.block(node(kind, ty, span), fields),
        }
    }

    /// Runs the expression now unless there is nothing to run, and gives its value.
    fn operand(&mut self, expr: Expr, fields: Fields, out: &mut Vec<Binding>) -> Expr {
        let rest = self.flatten(expr, fields, out);
        if is_inert(&rest, Fields::ByNeed) { rest } else { self.run(rest, out) }
    }

    fn run(&mut self, value: Expr, out: &mut Vec<Binding>) -> Expr {
        let span = value.span;
        let local = self.checker.new_local(self.checker.scope.words.value, value.ty);
        self.evaluated.insert(local, 0);
        out.push(Binding { local, strict: true, value });
        self.checker.variable(local, span)
    }

    /// Operands of which the first `forced` are evaluated by their operator. A variable among those
    /// is forced in its turn if something after it runs, since it may be a field with effects.
    fn needed(
        &mut self,
        operands: Vec<Expr>,
        forced: usize,
        fields: Fields,
        out: &mut Vec<Binding>,
    ) -> Vec<Expr> {
        let last_to_run =
            operands.iter().rposition(|operand| !is_inert(operand, fields)).unwrap_or(0);
        let in_turn = |(at, operand): (usize, Expr)| {
            let operand = self.operand(operand, fields, out);
            let is_due =
                at < last_to_run.min(forced) && self.arity_if_evaluated(&operand).is_none();
            if is_due { self.run(operand, out) } else { operand }
        };
        operands.into_iter().enumerate().map(in_turn).collect()
    }

    /// An application or its head, and how many more arguments it takes if evaluating it runs
    /// nothing. A function that is short of arguments is not bound, so that its call stays direct.
    fn call(&mut self, expr: Expr, out: &mut Vec<Binding>) -> (Expr, Option<u32>) {
        let Expr { kind, ty, span } = expr;
        let (kind, arity) = match kind {
            ExprKind::TypeApply(function, argument) => {
                let (function, arity) = self.call(*function, out);
                (ExprKind::TypeApply(Box::new(function), argument), arity)
            }
            ExprKind::Apply(function, argument) => {
                let (function, argument, arity) =
                    self.function_and_argument(*function, *argument, out);
                (ExprKind::Apply(Box::new(function), Box::new(argument)), arity)
            }
            _ => {
                let head = self.flatten(node(kind, ty, span), Fields::AtOnce, out);
                let arity = self.arity_if_evaluated(&head);
                return (head, arity);
            }
        };
        (node(kind, ty, span), arity.filter(|&arity| arity > 1).map(|arity| arity - 1))
    }

    /// The two sides of an application, with the arity of the first as [`Self::call`] gives it.
    fn function_and_argument(
        &mut self,
        function: Expr,
        argument: Expr,
        out: &mut Vec<Binding>,
    ) -> (Expr, Expr, Option<u32>) {
        let (mut function, arity) = self.call(function, out);
        if arity.is_none() && !is_inert(&argument, Fields::AtOnce) {
            function = self.run(function, out);
        }
        (function, self.operand(argument, Fields::AtOnce, out), arity)
    }

    fn arity_if_evaluated(&mut self, expr: &Expr) -> Option<u32> {
        match &expr.kind {
            ExprKind::Local(local) => self.evaluated.get(local).copied(),
            ExprKind::Global(module, name) => {
                let term = self.checker.global_term(*module, *name);
                (term.arity > 0 || !term.imperative).then_some(term.arity)
            }
            ExprKind::Foreign { .. } => {
                Some(self.foreign_arity(expr.ty)).filter(|&arity| arity > 0)
            }
            ExprKind::Cast(operand) => self.arity_if_evaluated(operand).map(|_| 0),
            _ => is_value(expr, Fields::ByNeed).then(|| arity(expr)),
        }
    }

    fn foreign_arity(&self, ty: Type) -> u32 {
        match *self.checker.types.kind(ty) {
            TypeKind::Forall { body: rest, .. } | TypeKind::Arrow(_, rest) => {
                1 + self.foreign_arity(rest)
            }
            _ => 0,
        }
    }
}

/// `e` for `let x = e in x`, which is what is left of `lazy e` once `e` is in order.
fn without_alias(mut expr: Expr) -> Expr {
    if let ExprKind::Let(bindings, body) = &mut expr.kind
        && let ([only], ExprKind::Local(result)) = (&bindings[..], &body.kind)
        && only.local == *result
    {
        return bindings.remove(0).value;
    }
    expr
}

/// Whether nothing has to run for the expression to be passed on. Once an expression has been
/// flattened its fields have run if they had to, so it is asked about with `Fields::ByNeed`.
fn is_inert(expr: &Expr, fields: Fields) -> bool {
    expr.is_variable() || is_value(expr, fields)
}

fn is_value(expr: &Expr, fields: Fields) -> bool {
    use ExprKind::*;
    match &expr.kind {
        Int(_) | Double(_) | String(_) | Bool(_) | Unit | Top | Lambda(..) | TypeLambda(..) => true,
        Fix(..) => arity(expr) > 0,
        Record(_, field) => fields == Fields::ByNeed || is_inert(field, fields),
        Cast(operand) | Convert(operand, _) | Fold(operand) | Inject(_, operand) => {
            is_value(operand, fields)
        }
        Merge(operands) => operands.iter().all(|operand| is_value(operand, fields)),
        Tag(_, operands) => operands.iter().all(|operand| is_value(operand, Fields::AtOnce)),
        Array(elements) => elements.iter().all(|element| is_inert(element, Fields::AtOnce)),
        Undefined
        | Local(_)
        | Global(..)
        | Variable(_)
        | Foreign { .. }
        | Apply(..)
        | ApplyParts(_)
        | TypeApply(..)
        | Project(..)
        | TagField(..)
        | Let(..)
        | If(..)
        | Switch(_)
        | Unfold(_)
        | Primitive(..) => false,
    }
}

/// Whether imperative code passes the expression on without running anything.
pub fn runs_nothing(expr: &Expr) -> bool {
    is_inert(expr, Fields::AtOnce)
}
