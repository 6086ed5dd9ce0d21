//! Functions and calls: arities, and the decision to inline.

use std::sync::Arc;

use super::{Frame, Inlining, Simplifier};
use crate::fco::{
    Arg, Atom, Block, Build, Expr, Lambda, Param, Primitive, Program, Site, Stmt, Type, Var,
};
use crate::optimise::cost::{is_repeatable, is_total};
use crate::optimise::space::leaves_data_behind;
use crate::optimise::thresholds::{
    ARITY_RAISING_STEPS, COPIED_FUNCTION_SIZE, COPIED_THUNK_SIZE, FUSION_GROWTH, INLINE_ALL_COPIES,
    INLINE_ALWAYS, INLINE_CONSTRUCTOR, INLINE_DEPTH, INLINE_IN_LOOP, INLINE_RECORD_BUILDER,
    INLINE_USES, INLINE_WITH_KNOWN_ARGUMENT, INLINE_WITH_KNOWN_FUNCTION, INLINE_WITHOUT_ALLOCATION,
    KNOWN_ARGUMENT_STEPS,
};

pub(super) struct Function {
    arity: usize,
    strict: Vec<u32>,
    /// The positions of the parameters that it ignores.
    unused: Vec<usize>,
    uses: u32,
    is_top_level: bool,
    code: Code,
}

/// Where a call stands.
#[derive(Clone, Copy)]
struct Use {
    site: Site,
    /// Its result is only taken apart or called.
    consumed: bool,
}

enum Code {
    /// It is still being simplified, or must not be inlined.
    Hidden,
    /// Output, with its size before dead code is removed.
    Raw(Arc<Lambda>, u32),
    Analysed(Arc<Lambda>, Summary),
}

/// What decides whether a copy of a function pays.
#[derive(Clone, Copy)]
struct Summary {
    size: u32,
    /// What its functions and thunks add, as each is a C function in every copy.
    closures: u32,
    /// It only allocates, so a `new` of it needs no thunk.
    only_allocates: bool,
    allocates: bool,
}

impl Summary {
    fn of(program: &Program, body: &Block, size: u32) -> Summary {
        let (mut closures, mut allocates) = (0, false);
        body.walk(&mut |_, expr| {
            allocates |= expr.is_allocation();
            match expr {
                Expr::Lambda(_) => closures += COPIED_FUNCTION_SIZE,
                Expr::Delay(_) => closures += COPIED_THUNK_SIZE,
                _ => {}
            }
        });
        Summary {
            size,
            closures,
            allocates,
            only_allocates: body.exprs().all(|(_, expr)| is_total(program, expr)),
        }
    }
}

/// Whether the function gives a new tuple or function.
fn builds(body: &Block) -> bool {
    // A join of functions does once it is known which they are.
    if let (Some(Stmt::Let(_, Expr::Primitive(Primitive::MayShare(_), ..))), Expr::If(_, arms)) =
        (body.stmts.last(), &body.result)
    {
        return builds(&arms[1]);
    }
    let made = |expr: &Expr| matches!(expr, Expr::Tuple(..) | Expr::Lambda(_) | Expr::Fold(..));
    match &body.result {
        Expr::Force(atom) => {
            body.exprs().any(|(var, expr)| var.is_some() && var == atom.var() && made(expr))
        }
        result => made(result),
    }
}

impl Simplifier<'_> {
    /// Makes the parameters of a function known to the calls inside its own group.
    pub(super) fn declare_function(&mut self, var: Var, output: Var, lambda: &Lambda) {
        let function = self.describe(var, lambda, |this, param| this.usage.of(param).count == 0);
        self.functions.insert(output, function);
    }

    fn describe(
        &self,
        var: Var,
        lambda: &Lambda,
        is_unused: impl Fn(&Self, Var) -> bool,
    ) -> Function {
        let unused = |&position: &usize| {
            let param = lambda.params[position].var();
            param.is_some_and(|param| {
                self.program.is_lazy(Atom::Var(param)) && is_unused(self, param)
            })
        };
        Function {
            arity: lambda.params.len(),
            strict: lambda.strict.clone(),
            unused: (0..lambda.params.len()).filter(unused).collect(),
            uses: self.usage.of(var).count,
            is_top_level: self.frame.id == 0,
            code: Code::Hidden,
        }
    }

    pub(super) fn named_function(&mut self, var: Var, output: Var, lambda: &Lambda) -> Expr {
        let (usage, before) = (self.usage.of(var), self.written);
        let expr = self.function_body(lambda, self.actions.contains(&Atom::Var(var)));
        if let Expr::Lambda(lambda) = &expr {
            let mut function =
                self.describe(var, lambda, |this, param| this.unused.contains(&param));
            if !usage.breaks_loop && self.may_inline(lambda) {
                function.code = Code::Raw(lambda.clone(), self.written - before);
            }
            self.functions.insert(output, function);
        }
        expr
    }

    pub(super) fn function_body(&mut self, lambda: &Lambda, runs_once: bool) -> Expr {
        let ty = self.ty(lambda.ty);
        let params = lambda.params.iter().map(|&param| self.parameter(param)).collect();
        let frame = Frame {
            function: self.frames + 1,
            runs_once,
            ties_knot: false,
            makes_family: false,
            ..self.frame
        };
        let body = self.in_frame(lambda.origin, frame, |this| this.splice(&lambda.body, false));
        self.forget_types(lambda);
        let strict = lambda.strict.clone();
        let mut lambda =
            Lambda { origin: lambda.origin, ty, params, strict, pure: lambda.pure, body };
        self.raise_arity(&mut lambda);
        Expr::Lambda(Arc::new(lambda))
    }

    fn parameter(&mut self, param: Param) -> Param {
        match param {
            Param::Type(var) if self.copying => {
                let fresh = self.program.types.fresh_var();
                let ty = self.program.types.var(fresh);
                self.types.insert(var, ty);
                Param::Type(fresh)
            }
            Param::Type(_) => param,
            Param::Value(var) => {
                let output = self.rebind(var, self.program.is_lazy(Atom::Var(var)));
                if self.usage.of(var).count == 0 {
                    self.unused.insert(output);
                }
                Param::Value(output)
            }
        }
    }

    fn forget_types(&mut self, lambda: &Lambda) {
        for param in &lambda.params {
            if let Param::Type(var) = param {
                self.types.remove(*var);
            }
        }
    }

    /// Joins a function with the one that it returns, if it does no work in between.
    fn raise_arity(&mut self, lambda: &mut Lambda) {
        let mut budget = ARITY_RAISING_STEPS;
        let Expr::Lambda(inner) = &lambda.body.result else { return };
        let is_idle = |(_, expr): (_, &Expr)| {
            let would_leak =
                matches!(expr, Expr::Delay(it) if leaves_data_behind(self.program, it));
            !matches!(expr, Expr::Force(_)) && is_repeatable(expr, &mut budget) && !would_leak
        };
        if !lambda.body.stmts.iter().flat_map(Stmt::exprs).all(is_idle) || !lambda.strict.is_empty()
        {
            return;
        }
        let inner = Lambda::clone(inner);
        lambda.strict =
            inner.strict.iter().map(|position| position + lambda.params.len() as u32).collect();
        lambda.params.extend(inner.params);
        lambda.body.stmts.extend(inner.body.stmts);
        lambda.body.result = inner.body.result;
        self.changed = true;
    }

    fn has_room_to_inline(&self) -> bool {
        self.active.len() - self.depth_base < INLINE_DEPTH
    }

    pub(super) fn may_enter(&self, var: Var) -> bool {
        self.has_room_to_inline() && !self.active[self.depth_base..].contains(&var)
    }

    /// Simplifies a call of an input atom with output arguments.
    pub(super) fn application(
        &mut self,
        function: Atom,
        args: Vec<Arg>,
        site: Site,
        consumed: bool,
    ) -> Expr {
        if let Atom::Var(var) = function
            && let Some(expr) = self.set_aside.remove(&var)
        {
            match &expr {
                Expr::Lambda(lambda) if self.has_room_to_inline() => {
                    let ty = self.ty(lambda.ty);
                    return self.inline(
                        var,
                        lambda,
                        self.copying,
                        ty,
                        args,
                        Use { site, consumed },
                    );
                }
                // Input that is no copy is read once, so its inlining can start afresh. A long chain
                // of functions is then shortened all along its length in each round.
                _ => {
                    let base = if self.copying { self.depth_base } else { self.active.len() };
                    let outer = std::mem::replace(&mut self.depth_base, base);
                    self.binding(var, &expr);
                    self.depth_base = outer;
                }
            }
        }
        let function = self.atom(function);
        self.call(function, args, Use { site, consumed })
    }

    fn call(&mut self, mut callee: Atom, mut args: Vec<Arg>, call: Use) -> Expr {
        let site = call.site;
        callee = self.compiled_function(callee);
        let Some((var, function)) =
            callee.var().and_then(|var| Some((var, self.functions.get(&var)?)))
        else {
            return Expr::Apply(callee, args, site);
        };
        let (ty, arity) = (self.program.type_of(callee), function.arity);
        if args.len() < arity {
            return self.partial_application(callee, args, arity, site);
        }
        for &position in &function.unused {
            if let Arg::Value(atom @ Atom::Var(_)) = &mut args[position] {
                *atom = Atom::Blank(self.program.type_of(*atom));
                self.changed = true;
            }
        }
        let strict = function.strict.clone();
        if let Some(lambda) = self.worth_inlining(var, &args, call.consumed || args.len() > arity) {
            return self.inline(var, &lambda, true, ty, args, call);
        }
        self.force_arguments(&strict, &mut args);
        let rest = args.split_off(arity);
        self.continue_call(Expr::Apply(callee, args.clone(), site), ty, &args, rest, call)
    }

    /// A partial application of a known function is a new function.
    fn partial_application(
        &mut self,
        callee: Atom,
        mut args: Vec<Arg>,
        arity: usize,
        site: Site,
    ) -> Expr {
        let ty = self.result_type(self.program.type_of(callee), &args);
        let (params, _) = self.program.fresh_params(ty, arity - args.len());
        args.extend(self.program.arguments(&params));
        self.changed = true;
        let (origin, frame) =
            (self.origin, Frame { runs_once: false, ties_knot: false, ..self.frame });
        let body = self.in_frame(origin, frame, |_| Expr::Apply(callee, args, site));
        Expr::Lambda(Arc::new(Lambda::new(origin, ty, params, body)))
    }

    fn result_type(&mut self, ty: Type, args: &[Arg]) -> Type {
        self.program.result_type(ty, args).expect("the call is well typed")
    }

    fn force_arguments(&mut self, strict: &[u32], args: &mut [Arg]) {
        for &position in strict {
            if let Arg::Value(atom) = &mut args[position as usize] {
                let resolved = self.facts.resolve(*atom);
                self.changed |= self.program.is_lazy(resolved);
                *atom = self.force(resolved);
            }
        }
    }

    /// Applies the result of a function of type `ty` to the arguments that it did not take.
    fn continue_call(
        &mut self,
        result: Expr,
        ty: Type,
        taken: &[Arg],
        rest: Vec<Arg>,
        call: Use,
    ) -> Expr {
        if rest.is_empty() {
            return result;
        }
        if let Expr::Apply(function, mut args, _) = result {
            args.extend(rest);
            return Expr::Apply(function, args, call.site);
        }
        let ty = self.result_type(ty, taken);
        let function = self.bind(ty, result);
        self.call(function, rest, call)
    }

    fn inline(
        &mut self,
        var: Var,
        lambda: &Lambda,
        copying: bool,
        ty: Type,
        mut args: Vec<Arg>,
        call: Use,
    ) -> Expr {
        self.changed = true;
        let blamed = lambda.blamed_on(call.site);
        let lambda = blamed.as_ref().unwrap_or(lambda);
        let rest = args.split_off(lambda.params.len());
        self.force_arguments(&lambda.strict, &mut args);
        for (param, arg) in lambda.params.iter().zip(&args) {
            match (*param, *arg) {
                (Param::Type(var), Arg::Type(ty)) => self.types.insert(var, ty),
                (Param::Value(var), Arg::Value(atom)) => self.rename(var, atom),
                _ => unreachable!("the call is well typed"),
            }
        }
        self.active.push(var);
        let outer = std::mem::replace(&mut self.copying, copying);
        let result = self.splice(&lambda.body, call.consumed || !rest.is_empty());
        self.copying = outer;
        self.active.pop();
        self.forget_types(lambda);
        self.continue_call(result, ty, &args, rest, call)
    }

    /// Whether a callee could make use of knowing the argument.
    fn is_informative(&self, atom: Atom) -> bool {
        match self.definition(self.compiled_function(self.compiled_thunk(atom))) {
            Some(delay @ Expr::Delay(thunk)) => {
                builds(&thunk.body) && is_repeatable(delay, &mut { KNOWN_ARGUMENT_STEPS })
            }
            Some(Expr::Array(..)) | None => false,
            Some(expr) => expr.is_allocation(),
        }
    }

    /// Whether it is the operand of a join, and some of the functions to join are known.
    fn is_bundle_of_known(&self, atom: Atom) -> bool {
        let Some(Expr::Tuple(ty, slots)) = self.definition(atom) else { return false };
        let is_known = |slot: &&Atom| matches!(self.definition(**slot), Some(Expr::Lambda(_)));
        self.program.types.slots(*ty).iter().all(|slot| slot.label.is_none())
            && slots.iter().filter(is_known).count() > 1
    }

    /// The sizes up to which a function is inlined here: any function, and one whose new tuple or
    /// function will be taken apart.
    fn size_limits(&self, args: &[Arg], given_function: bool) -> (u32, u32) {
        let tiny = INLINE_ALWAYS + args.len() as u32;
        let limit = match self.frame.runs_once {
            _ if self.inlining == Inlining::Local => return (tiny, tiny),
            _ if given_function => INLINE_WITH_KNOWN_FUNCTION,
            true => tiny,
            false
                if args
                    .iter()
                    .filter_map(|arg| arg.atom())
                    .any(|atom| self.is_informative(atom)) =>
            {
                INLINE_WITH_KNOWN_ARGUMENT
            }
            false => INLINE_IN_LOOP,
        };
        let is_new = self.frame.sets_up() || self.frame.ties_knot;
        (limit, if is_new { INLINE_CONSTRUCTOR } else { limit.max(INLINE_WITH_KNOWN_ARGUMENT) })
    }

    fn worth_inlining(&mut self, var: Var, args: &[Arg], consumed: bool) -> Option<Arc<Lambda>> {
        if !self.may_enter(var) {
            return None;
        }
        let atoms = || args.iter().filter_map(|arg| arg.atom());
        let given_function =
            atoms().any(|atom| matches!(self.definition(atom), Some(Expr::Lambda(_))));
        let given_self =
            atoms().any(|atom| atom.var().is_some_and(|var| self.knots.contains(&var)));
        let (limit, mut for_constructor) = self.size_limits(args, given_function);
        let joins_known =
            self.inlining != Inlining::Local && atoms().any(|it| self.is_bundle_of_known(it));
        if joins_known {
            for_constructor = INLINE_CONSTRUCTOR;
        }
        let function = self.functions.get_mut(&var)?;
        if self.inlining == Inlining::Local && function.is_top_level {
            return None;
        }
        // Dead code can make a function look far larger than it is, but analysing each costs time.
        if let Code::Raw(lambda, size) = &function.code
            && *size <= 8 * if builds(&lambda.body) { for_constructor } else { limit } + 64
        {
            let mut copy = Lambda::clone(lambda);
            let size = self.usage.analyse_lambda(self.program, &mut copy);
            let summary = Summary::of(self.program, &copy.body, size);
            function.code = Code::Analysed(Arc::new(copy), summary);
        }
        let Code::Analysed(lambda, summary) = &function.code else { return None };
        let size = summary.size;
        if size > INLINE_ALWAYS + args.len() as u32 {
            let unties_knot = given_self && summary.only_allocates;
            let is_taken_apart = builds(&lambda.body)
                && (consumed || unties_knot || joins_known || self.frame.sets_up());
            let limit = match is_taken_apart {
                true => for_constructor,
                false if summary.only_allocates && self.inlining != Inlining::Local => {
                    limit.max(INLINE_RECORD_BUILDER)
                }
                false if !summary.allocates && limit == INLINE_IN_LOOP => INLINE_WITHOUT_ALLOCATION,
                false => limit,
            };
            let cost = size + if is_taken_apart || given_function { 0 } else { summary.closures };
            let fuses = self.frame.ties_knot || joins_known;
            let all_copies = size.saturating_mul(function.uses);
            let (is_spread, most_size) = if fuses && (is_taken_apart || given_function) {
                let is_spread = size > INLINE_WITH_KNOWN_FUNCTION && function.uses > INLINE_USES;
                (is_spread, self.size_limit.saturating_mul(FUSION_GROWTH))
            } else {
                (all_copies > INLINE_ALL_COPIES.max(limit.min(size * INLINE_USES)), self.size_limit)
            };
            if cost > limit || is_spread || self.size.saturating_add(size) > most_size {
                return None;
            }
            self.size += size;
        }
        Some(lambda.clone())
    }
}
