//! The C functions that stand for a CP function or thunk.
//!
//! A known call goes to a *direct* function, which takes evaluated and unboxed arguments where it
//! can. A closure's *entry* takes any values; it is the direct function itself where nothing differs.

use cpc_elab::fco::{Atom, Lambda, Origin, Param, Thunk, Type, TypeKind, Var};

use super::Lowering;
use super::body::{Body, Destination};
use crate::ir::{
    Callee, Content, Exit, FunctionId, Header, Object, Operand, Operation, Rep, StaticId,
};

/// `CP_MAX_ARITY` of the runtime.
pub(super) const MAX_ARITY: usize = 8;

#[derive(Clone, Copy)]
pub(super) struct Signature {
    pub function: FunctionId,
    /// It is the entry too. So it takes a closure, a word for each type, and no unboxed values.
    pub is_entry: bool,
    pub takes_closure: bool,
    pub returns: Rep,
}

pub(super) struct Job<'a> {
    function: FunctionId,
    name: String,
    var: Var,
    kind: JobKind<'a>,
}

enum JobKind<'a> {
    Direct,
    Thunk(&'a Thunk),
    /// The entry that takes the parameters from this one on.
    Entry(usize),
    Resume(StaticId),
}

impl<'a> Lowering<'a> {
    fn schedule(
        &mut self,
        var: Var,
        origin: Origin,
        suffix: &str,
        kind: JobKind<'a>,
    ) -> FunctionId {
        let function = FunctionId(self.functions.len());
        self.functions.push(None);
        self.queue.push_back(Job { function, name: self.names.fresh(origin, suffix), var, kind });
        function
    }

    fn result_type(&self, lambda: &Lambda) -> Type {
        lambda.params.iter().fold(lambda.ty, |ty, _| match *self.program.types.kind(ty) {
            TypeKind::Arrow(_, result) | TypeKind::Forall(result) => result,
            _ => ty,
        })
    }

    pub(super) fn signature(&mut self, var: Var) -> Signature {
        if let Some(&signature) = self.signatures.get(&var) {
            return signature;
        }
        let (lambda, closure) = (self.closures.lambdas[&var], &self.closures.closures[&var]);
        let unboxed = self.result_type(lambda) == Type::DOUBLE && !closure.bounces;
        let gains = closure.is_called && (unboxed || !lambda.strict.is_empty());
        let is_entry = closure.escapes && !gains && lambda.params.len() <= MAX_ARITY;
        let takes_closure =
            is_entry || !(closure.is_lifted || self.closures.statics.contains(&var));
        let returns = if unboxed && !is_entry { Rep::Double } else { Rep::Value };
        let function = self.schedule(var, lambda.origin, "", JobKind::Direct);
        let signature = Signature { function, is_entry, takes_closure, returns };
        self.signatures.insert(var, signature);
        signature
    }

    /// The code that a function's closure points to.
    pub(super) fn entry(&mut self, var: Var) -> FunctionId {
        let signature = self.signature(var);
        if signature.is_entry || !self.closures.closures[&var].escapes {
            return signature.function;
        }
        self.code(var, self.closures.lambdas[&var].origin, "_entry", JobKind::Entry(0))
    }

    pub(super) fn thunk_code(&mut self, var: Var, thunk: &'a Thunk) -> FunctionId {
        self.code(var, thunk.origin, "_thunk", JobKind::Thunk(thunk))
    }

    fn code(&mut self, var: Var, origin: Origin, suffix: &str, kind: JobKind<'a>) -> FunctionId {
        self.entries.get(&var).copied().unwrap_or_else(|| {
            let function = self.schedule(var, origin, suffix, kind);
            self.entries.insert(var, function);
            function
        })
    }

    /// Where the arguments of a deferred call wait, and the closure that makes the call.
    pub(super) fn resumption(&mut self, var: Var, count: usize) -> (StaticId, StaticId) {
        if let Some(&found) = self.resumptions.get(&var) {
            return found;
        }
        let origin = self.closures.lambdas[&var].origin;
        let object = |this: &mut Self, suffix: &str, header: Header, size: usize| {
            let name = this.names.fresh(origin, suffix);
            this.add_static(
                name,
                false,
                Content::Object(Object { header, slots: vec![Operand::Int(0); size] }),
            )
        };
        let arguments = object(self, "_arguments", Header::Tuple, count);
        let resume = self.schedule(var, origin, "_resume", JobKind::Resume(arguments));
        let found = (arguments, object(self, "_pending", Header::Closure(resume), 0));
        self.resumptions.insert(var, found);
        found
    }

    /// The representations of a direct function's parameters.
    fn parameter_reps(&mut self, var: Var) -> Vec<Rep> {
        let (signature, closure) = (self.signature(var), &self.closures.closures[&var]);
        let lifted =
            closure.captures.iter().filter(|_| closure.is_lifted).map(|&var| self.rep(var));
        let own = self.closures.lambdas[&var].params.iter().filter_map(|param| match *param {
            Param::Type(_) => signature.is_entry.then_some(Rep::Scalar),
            Param::Value(var) => Some(if signature.is_entry { Rep::Value } else { self.rep(var) }),
        });
        signature.takes_closure.then_some(Rep::Value).into_iter().chain(lifted).chain(own).collect()
    }

    pub(super) fn run(&mut self, job: Job<'a>) {
        let Job { function, name, var, kind } = job;
        let origin = if let JobKind::Thunk(thunk) = kind {
            thunk.origin
        } else {
            self.closures.lambdas[&var].origin
        };
        let captures = self.closures.closures[&var].captures.len();
        let built = match kind {
            JobKind::Direct => {
                let (signature, reps) = (self.signature(var), self.parameter_reps(var));
                let has_closure = signature.is_entry
                    || (signature.takes_closure && !self.closures.closures[&var].escapes);
                let info = has_closure
                    .then_some((self.closures.lambdas[&var].params.len().min(MAX_ARITY), captures));
                Body::new(self, origin, reps, signature.returns)
                    .build(name, info, |body| body.direct(var))
            }
            JobKind::Thunk(thunk) => {
                let body = Body::new(self, origin, vec![Rep::Value], Rep::Value);
                body.build(name, Some((0, captures.max(1))), |body| body.thunk(var, thunk))
            }
            JobKind::Entry(first) => {
                let arity = (self.closures.lambdas[&var].params.len() - first).min(MAX_ARITY);
                let info = (arity, if first == 0 { captures } else { first + 1 });
                let body = Body::new(self, origin, vec![Rep::Value; arity + 1], Rep::Value);
                body.build(name, Some(info), |body| body.entry(var, first))
            }
            JobKind::Resume(arguments) => {
                let body = Body::new(self, origin, vec![Rep::Value; 2], Rep::Value);
                body.build(name, Some((1, 0)), |body| body.resume(var, arguments))
            }
        };
        self.functions[function.0] = Some(built);
    }
}

impl<'a> Body<'_, 'a> {
    fn load_captures(&mut self, var: Var, closure: Operand, slot: fn(usize) -> Operation) {
        if !self.lowering.closures.statics.contains(&var) {
            self.define(var, closure);
        }
        for (index, capture) in
            self.lowering.closures.closures[&var].captures.clone().into_iter().enumerate()
        {
            let value = self.load(self.lowering.rep(capture), slot(index), closure);
            self.define(capture, value);
        }
    }

    fn direct(&mut self, var: Var) -> Exit {
        let (signature, lambda) =
            (self.lowering.signature(var), self.lowering.closures.lambdas[&var]);
        let mut params = self.parameters().into_iter();
        let mut next = || params.next().expect("the signature has this parameter");
        if signature.takes_closure {
            self.load_captures(var, next(), Operation::Slot);
        } else {
            self.lowering.closures.closures[&var]
                .captures
                .clone()
                .into_iter()
                .for_each(|capture| self.define(capture, next()));
        }
        for param in &lambda.params {
            match *param {
                Param::Value(param) => self.define(param, next()),
                Param::Type(_) if signature.is_entry => _ = next(),
                Param::Type(_) => {}
            }
        }
        if signature.is_entry {
            self.force_parameters(lambda);
        }
        self.itself = Some(var);
        let spreads = self.lowering.spreads_result(var);
        self.finish(
            &lambda.body,
            &if spreads { Destination::Spread(var) } else { Destination::Return },
        )
    }

    fn force_parameters(&mut self, lambda: &Lambda) {
        for param in
            lambda.strict.iter().filter_map(|&position| lambda.params[position as usize].var())
        {
            let given = self.value(Atom::Var(param));
            let value = self.force_operand(given, self.lowering.program.vars[param.index()].ty);
            self.define(param, value);
        }
    }

    fn thunk(&mut self, var: Var, thunk: &'a Thunk) -> Exit {
        let itself = self.parameters()[0];
        self.load_captures(var, itself, Operation::ThunkSlot);
        self.perform(Operation::BeginThunk(thunk.origin.site), vec![itself]);
        self.finish(&thunk.body, &Destination::Update(itself))
    }

    /// A function of more parameters than a closure can take gathers them in several closures.
    fn entry(&mut self, var: Var, first: usize) -> Exit {
        let lambda = self.lowering.closures.lambdas[&var];
        let mut given = self.parameters();
        if first > 0 {
            let earlier: Vec<Operand> = (0..=first)
                .map(|index| self.load(Rep::Value, Operation::Slot(index), given[0]))
                .collect();
            given.splice(0..1, earlier);
        }
        if given.len() <= lambda.params.len() {
            let next = self.lowering.schedule(
                var,
                lambda.origin,
                "_entry",
                JobKind::Entry(given.len() - 1),
            );
            return Exit::Return(
                self.allocate(Object { header: Header::Closure(next), slots: given }),
            );
        }
        self.define(var, given[0]);
        for (param, &operand) in lambda.params.iter().zip(&given[1..]) {
            param.var().into_iter().for_each(|param| self.define(param, operand));
        }
        self.force_parameters(lambda);
        let args: Vec<Option<Atom>> =
            lambda.params.iter().map(|param| param.var().map(Atom::Var)).collect();
        self.tail_call_known(var, &args, lambda.origin.site)
    }

    fn resume(&mut self, var: Var, arguments: StaticId) -> Exit {
        let reps = self.lowering.parameter_reps(var);
        let fetch = |(index, rep)| {
            self.compute(rep, Operation::Fetch(index), vec![Operand::Static(arguments)])
        };
        let args = reps.into_iter().enumerate().map(fetch).collect();
        Exit::TailCall(
            Callee::Direct { function: self.lowering.signature(var).function, bounces: true },
            args,
            self.origin.site,
        )
    }
}
