//! Type arguments that are left out. They are solved from the arguments, those with unannotated
//! parameters or type arguments of their own to find last, and then from the expected type.

use rustc_hash::FxHashSet;

use crate::Span;
use crate::check::Checker;
use crate::check::build;
use crate::check::expressions::apply::{Argument, Call};
use crate::check::expressions::function::needs_context;
use crate::check::inference::bounds::{Bounds, Side};
use crate::check::inference::expected::Expected;
use crate::check::report::problem::{Problem, Reason};
use crate::core::{Expr, ExprKind};
use crate::syntax::ast::{self, ExprKind as Form};
use crate::types::{Shape, Type, TypeVar};

/// The type arguments of one call, and what is known about them.
struct Inference {
    vars: Vec<TypeVar>,
    from_arguments: Bounds,
    from_context: Bounds,
}

/// An argument whose parameter's type mentions an unknown.
#[derive(Clone, Copy)]
struct Slot {
    at: usize,
    param: Type,
}

/// An argument that is checked after the others.
struct Waiting<'a> {
    slot: Slot,
    written: &'a ast::Expr,
    attempt: Option<Box<Attempt>>,
}

/// A check that may have lacked context. It stands unless the other arguments add to its hint.
struct Attempt {
    hint: Type,
    value: Expr,
    problems: Vec<Problem>,
}

impl<'a> Checker<'a> {
    /// Applies a polymorphic function to the types that the next arguments call for. `arguments`
    /// has the next one last; those that had to be checked are replaced by their values.
    pub fn infer_type_arguments(
        &mut self,
        mut function: Expr,
        arguments: &mut [Argument<'a>],
        call: Call,
    ) -> Expr {
        let outer = self.unknowns.len();
        let mut ty = function.ty;
        while let Some(body) = self.open_quantifier(ty) {
            ty = body;
        }
        let vars = self.unknowns[outer..].to_vec();
        let mut inference = Inference {
            from_arguments: Bounds::new(&vars),
            from_context: Bounds::new(&vars),
            vars,
        };
        let (slots, result) = self.slots(ty, arguments, &inference.vars);
        if let (Some(result), Some(expected)) = (result, call.expected.ty()) {
            self.constrain(&mut inference.from_context, result, expected, Side::Upper);
        }
        let errors = self.problems.len();
        let late = self.solve_from(&slots, arguments, &mut inference);
        let mut solutions = self.solutions(&inference, true);
        if self.problems[errors..].iter().all(Problem::is_warning) {
            for (slot, written, hint) in late {
                self.check_again_if_widened(slot, written, hint, arguments, &inference);
            }
        }
        self.unknowns.truncate(outer);
        self.default_to_bot(&function, result, &inference.vars, &mut solutions);
        let unsolved = inference.vars.iter().zip(&solutions).filter(|pair| pair.1.is_none());
        let unsolved: Vec<_> = unsolved.map(|pair| self.types.var_name(*pair.0)).collect();
        if !unsolved.is_empty() {
            if self.problems[errors..].iter().all(Problem::is_warning) {
                let (head, ty) = (function.span, function.ty);
                let problem = self.misfit(&slots, arguments, &inference, call.head);
                self.report(problem.unwrap_or(Problem::Unsolved {
                    head,
                    call: call.span,
                    ty,
                    unsolved,
                    solutions,
                }));
            }
            return build::error(call.span);
        }
        for solution in solutions.into_iter().flatten() {
            let span = function.span;
            function = self.apply_to_type(function, solution, call.span, true, span);
        }
        function
    }

    /// An argument that fits its parameter at no solution, which is why none was found.
    fn misfit(
        &mut self,
        slots: &[Slot],
        arguments: &[Argument],
        inference: &Inference,
        head: Span,
    ) -> Option<Problem> {
        let anything: Vec<(TypeVar, Type)> =
            inference.vars.iter().map(|&var| (var, Type::ERROR)).collect();
        slots.iter().find_map(|slot| {
            let Argument::Value(value) = &arguments[slot.at] else { return None };
            if self.has_polymorphic_part(value) {
                return None;
            }
            let Expr { ty: found, span, .. } = *value;
            let loosest = self.types.substitute(slot.param, &anything);
            let (expected, reason) = (slot.param, Reason::Argument(head));
            let is_misfit =
                !self.fits(found, loosest) && self.absent_optionals(loosest, found).is_empty();
            is_misfit.then_some(Problem::Mismatch { span, place: span, found, expected, reason })
        })
    }

    /// The body of a quantified type, or of an intersection of them, at a new unknown.
    pub fn open_quantifier(&mut self, ty: Type) -> Option<Type> {
        let parts = self.applicable_parts(ty, Shape::Forall).ok()?;
        let name = self.types.binder_name(*parts.first()?).unwrap_or(self.scope.words.wildcard);
        let key = (name, self.unknowns.len());
        let var = *self
            .reused_unknowns
            .entry(key)
            .or_insert_with(|| self.types.fresh_var(name, Type::TOP));
        self.unknowns.push(var);
        let argument = self.types.var(var);
        let bodies: Vec<Type> =
            parts.iter().filter_map(|&part| Some(self.as_forall(part)?.1)).collect();
        let instances: Vec<Type> =
            bodies.into_iter().map(|body| self.types.instantiate(body, argument)).collect();
        Some(self.types.and(instances))
    }

    /// The arguments that say something about the unknowns, and the type of the whole call if it
    /// can be told without solving them.
    fn slots(
        &mut self,
        mut ty: Type,
        arguments: &[Argument],
        vars: &[TypeVar],
    ) -> (Vec<Slot>, Option<Type>) {
        let mut slots = Vec::new();
        for at in (0..arguments.len()).rev() {
            let parts = self.applicable_parts(ty, Shape::Function).unwrap_or_default();
            if parts.is_empty() || !arguments[at].is_term() {
                return (slots, None);
            }
            let (param, result) = self.signature(&parts);
            if self.types.free_vars(param).iter().any(|var| vars.contains(var)) {
                slots.push(Slot { at, param });
            }
            ty = result;
        }
        (slots, Some(ty))
    }

    /// Checks the arguments in the slots. It gives back those that depended on the others, each
    /// with the hint that it was checked under.
    fn solve_from(
        &mut self,
        slots: &[Slot],
        arguments: &mut [Argument<'a>],
        inference: &mut Inference,
    ) -> Vec<(Slot, &'a ast::Expr, Type)> {
        let (mut waiting, mut polymorphic) = (Vec::new(), Vec::new());
        for &slot in slots {
            if let Argument::Term(written) = arguments[slot.at] {
                match self.try_argument(written, slot, inference) {
                    Ok(value) => arguments[slot.at] = Argument::Value(value),
                    Err(attempt) => waiting.push(Waiting { slot, written, attempt }),
                }
            }
            if let Argument::Value(value) = &arguments[slot.at] {
                self.constrain(&mut inference.from_arguments, slot.param, value.ty, Side::Lower);
                polymorphic.extend(self.has_polymorphic_part(value).then_some(slot));
            }
        }
        let mut late = Vec::new();
        loop {
            let ready = waiting.iter().position(|Waiting { slot, written, .. }| {
                let hint = self.substituted(slot.param, inference);
                self.supplies_parameters(hint, written)
            });
            if ready.is_none() && self.solve_from_instance(&mut polymorphic, arguments, inference) {
                continue;
            } else if waiting.is_empty() {
                return late;
            }
            let failed = || waiting.iter().position(|next| next.attempt.is_some());
            let next = ready.or_else(failed).unwrap_or(0);
            let Waiting { slot, written, attempt } = waiting.remove(next);
            let hint = self.substituted(slot.param, inference);
            let supplied = self.solutions(inference, false);
            let value = match attempt.filter(|attempt| self.stands(attempt, hint)) {
                Some(attempt) => {
                    self.problems.extend(attempt.problems);
                    attempt.value
                }
                None => self.check_with(written, Expected::Hint(hint)),
            };
            self.constrain(&mut inference.from_arguments, slot.param, value.ty, Side::Lower);
            // Parameters that only repeat the hint must not stop the result from widening it.
            inference.from_arguments.forget_upper(&supplied);
            polymorphic.extend(self.has_polymorphic_part(&value).then_some(slot));
            arguments[slot.at] = Argument::Value(value);
            late.push((slot, written, hint));
        }
    }

    /// Learns from the first polymorphic argument that can be instantiated by now, if one can. The
    /// argument is left as it is, to get its type arguments from the final solutions.
    fn solve_from_instance(
        &mut self,
        polymorphic: &mut Vec<Slot>,
        arguments: &[Argument],
        inference: &mut Inference,
    ) -> bool {
        let found = polymorphic.iter().enumerate().find_map(|(at, slot)| {
            let Argument::Value(value) = &arguments[slot.at] else { return None };
            let (hint, before) = (self.substituted(slot.param, inference), self.problems.len());
            let instance = self.instance_for(value.clone(), hint).ty;
            self.problems.truncate(before);
            (instance != value.ty).then_some((at, instance))
        });
        let Some((at, instance)) = found else { return false };
        let (slot, supplied) = (polymorphic.remove(at), self.solutions(inference, false));
        self.constrain(&mut inference.from_arguments, slot.param, instance, Side::Lower);
        inference.from_arguments.forget_upper(&supplied);
        true
    }

    /// The value of an argument, unless it needs what the other arguments say.
    fn try_argument(
        &mut self,
        written: &'a ast::Expr,
        slot: Slot,
        inference: &Inference,
    ) -> Result<Expr, Option<Box<Attempt>>> {
        let is_field = matches!(written.kind, Form::Project(_, label) if !label.is_upper());
        if is_field || matches!(written.kind, Form::Var(_) | Form::Int(_) | Form::String(_)) {
            return Ok(self.infer(written));
        } else if needs_context(written) {
            return Err(None);
        }
        let hint = self.substituted(slot.param, inference);
        let (before, guesses) = (self.problems.len(), self.guesses);
        let value = self.check_with(written, Expected::Hint(hint));
        let lacks_context = |problem: &Problem| {
            matches!(
                problem,
                Problem::Unsolved { .. } | Problem::UntypedParameter { wanted: Some(_), .. }
            )
        };
        match &self.problems[before..] {
            [Problem::Unsolved { call, .. }] if *call == value.span => {
                self.problems.pop();
                Err(None)
            }
            problems if self.guesses > guesses || problems.iter().any(lacks_context) => {
                let problems = self.problems.split_off(before);
                Err(Some(Box::new(Attempt { hint, value, problems })))
            }
            [] if self.takes_bot(&value) && self.known(hint).is_none() => {
                Err(Some(Box::new(Attempt { hint, value, problems: Vec::new() })))
            }
            _ => Ok(value),
        }
    }

    /// Whether the value is a function that `[]` or the like has left with a parameter that holds
    /// `Bot`, as `Node Leaf` is.
    fn takes_bot(&self, value: &Expr) -> bool {
        let is_call = !matches!(value.kind, ExprKind::Lambda(..)) && !value.is_variable();
        let param = self.types.as_function(value.ty).filter(|_| is_call);
        param.is_some_and(|(param, _)| self.holds_bot(param, &mut FxHashSet::default()))
    }

    fn stands(&mut self, attempt: &Attempt, hint: Type) -> bool {
        let params = self.types.as_function(attempt.value.ty).zip(self.types.as_function(hint));
        let accepts = params.is_some_and(|((own, _), (given, _))| self.could_fit(given, own));
        attempt.hint == hint || attempt.problems.is_empty() && accepts
    }

    /// Whether a hint has a known type for each parameter of a lambda.
    fn supplies_parameters(&mut self, mut hint: Type, written: &ast::Expr) -> bool {
        match &written.kind {
            Form::Paren(inner) => self.supplies_parameters(hint, inner),
            Form::Lambda(params, _) => params.iter().all(|_| {
                let (param, result) = self.types.as_function(hint).unwrap_or((hint, hint));
                hint = result;
                self.known(param).is_some()
            }),
            _ => self.known(hint).is_some(),
        }
    }

    /// A lambda can widen the solution that gave its parameters their types, as the function of a
    /// fold does when it starts from `[]`. It is then checked again, at the final types.
    fn check_again_if_widened(
        &mut self,
        slot: Slot,
        written: &'a ast::Expr,
        hint: Type,
        arguments: &mut [Argument<'a>],
        inference: &Inference,
    ) {
        let param = self.substituted(slot.param, inference);
        if let Argument::Value(value) = &arguments[slot.at]
            && param != hint
            && !self.fits(value.ty, param)
        {
            arguments[slot.at] = Argument::Term(written);
        }
    }

    /// The type with each unknown that has a solution so far replaced by it.
    fn substituted(&mut self, ty: Type, inference: &Inference) -> Type {
        let solved: Vec<(TypeVar, Type)> = (0..inference.vars.len())
            .filter_map(|at| Some((inference.vars[at], self.solution(inference, at, false)?)))
            .collect();
        self.types.substitute(ty, &solved)
    }

    fn solutions(&mut self, inference: &Inference, is_final: bool) -> Vec<Option<Type>> {
        (0..inference.vars.len()).map(|at| self.solution(inference, at, is_final)).collect()
    }

    /// The arguments decide. The context is heard where they are silent, where their answer would
    /// not suit it, and where that comes from an empty array or `undefined`.
    fn solution(&mut self, inference: &Inference, at: usize, is_final: bool) -> Option<Type> {
        let (arguments, context) = (&inference.from_arguments, &inference.from_context);
        let offered = self.best(context, at);
        let Some(own) = self.best(arguments, at) else {
            return offered.or((is_final && arguments.is_unused(at)).then_some(Type::BOT));
        };
        let Some(offered) = offered else { return Some(own) };
        let is_settled = self.admits(arguments, at, own)
            && self.admits(context, at, own)
            && !self.holds_bot(own, &mut FxHashSet::default());
        Some(if !is_settled && self.admits(arguments, at, offered) { offered } else { own })
    }

    fn holds_bot(&self, ty: Type, seen: &mut FxHashSet<Type>) -> bool {
        let mut holds = ty == Type::BOT;
        self.types.kind(ty).for_each_child(|child, _| {
            holds = holds || (seen.insert(child) && self.holds_bot(child, seen));
        });
        holds
    }
}
