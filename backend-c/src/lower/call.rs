//! Lowering of calls.

use cpc_elab::fco::{Arg, Atom, Site, Var};

use super::body::Body;
use super::entry::MAX_ARITY;
use crate::ir::{Branch, Callee, Exit, Operand, Operation, Rep, Step, Test};

/// The atom of each argument that is not a type.
pub(super) fn atoms(args: &[Arg]) -> Vec<Option<Atom>> {
    args.iter().map(|arg| arg.atom()).collect()
}

impl Body<'_, '_> {
    pub(super) fn call(&mut self, function: Atom, args: &[Arg], site: Site, rep: Rep) -> Operand {
        if let Some((var, arity)) = self.lowering.closures.callee(function, args.len())
            && arity == args.len()
        {
            return self.call_known(var, &atoms(args), site, rep);
        }
        let operands = self.last_unknown_call(function, args, site);
        self.make_call(Callee::Closure, operands, site, Rep::Value, rep)
    }

    pub(super) fn tail_call(&mut self, function: Atom, args: &[Arg], site: Site) -> Exit {
        match self.lowering.closures.callee(function, args.len()) {
            Some((var, arity)) if arity == args.len() => {
                self.tail_call_known(var, &atoms(args), site)
            }
            _ => {
                Exit::TailCall(Callee::Closure, self.last_unknown_call(function, args, site), site)
            }
        }
    }

    fn make_call(
        &mut self,
        callee: Callee,
        args: Vec<Operand>,
        site: Site,
        returns: Rep,
        wanted: Rep,
    ) -> Operand {
        let target = self.local(if wanted == Rep::Scalar && returns == Rep::Value {
            wanted
        } else {
            returns
        });
        self.push(Step::Call(target, callee, args, site));
        self.convert(Operand::Local(target), wanted)
    }

    /// Makes all but the last of the calls that pass these arguments, and gives the last one's
    /// closure and arguments.
    fn last_unknown_call(&mut self, function: Atom, args: &[Arg], site: Site) -> Vec<Operand> {
        let (mut closure, mut rest) = match self.lowering.closures.callee(function, args.len()) {
            Some((var, arity)) => {
                (self.call_known(var, &atoms(&args[..arity]), site, Rep::Value), &args[arity..])
            }
            None => (self.value(function), args),
        };
        loop {
            let (now, later) = rest.split_at(rest.len().min(MAX_ARITY));
            let values = now.iter().map(|arg| self.value(arg.atom().unwrap_or(Atom::UNIT)));
            let operands = [closure].into_iter().chain(values).collect();
            if later.is_empty() {
                return operands;
            }
            (closure, rest) =
                (self.make_call(Callee::Closure, operands, site, Rep::Value, Rep::Value), later);
        }
    }

    fn direct_callee(&mut self, var: Var) -> Callee {
        let function = self.lowering.signature(var).function;
        Callee::Direct { function, bounces: self.lowering.closures.closures[&var].bounces }
    }

    pub(super) fn call_known(
        &mut self,
        var: Var,
        args: &[Option<Atom>],
        site: Site,
        rep: Rep,
    ) -> Operand {
        let (callee, operands) = (self.direct_callee(var), self.direct_arguments(var, args));
        let returns = self.lowering.signature(var).returns;
        self.make_call(callee, operands, site, returns, rep)
    }

    /// A call that cannot come round again by tail calls needs no care: such a chain is short.
    pub(super) fn tail_call_known(&mut self, var: Var, args: &[Option<Atom>], site: Site) -> Exit {
        if self.lowering.signature(var).returns != self.returns {
            return Exit::Return(self.call_known(var, args, site, self.returns));
        }
        let (callee, operands) = (self.direct_callee(var), self.direct_arguments(var, args));
        let cycle = |var: Var| self.lowering.closures.closures[&var].tail_cycle;
        if self.itself == Some(var) {
            return Exit::Repeat(operands);
        }
        if self.itself.map(cycle) != Some(cycle(var)) {
            return Exit::TailCall(callee, operands, site);
        }
        let (waiting, resume) = self.lowering.resumption(var, operands.len());
        let deferred = self.block(|this| {
            for (index, &operand) in operands.iter().enumerate() {
                this.perform(Operation::Keep(index), vec![Operand::Static(waiting), operand]);
            }
            Exit::Defer(Operand::Static(resume), this.lowering.signature(var).function, site)
        });
        let direct = self.block(|_| Exit::TailCall(callee, operands, site));
        Exit::Branch(Branch { test: Test::Shallow, arms: vec![direct, deferred] })
    }

    fn direct_arguments(&mut self, var: Var, args: &[Option<Atom>]) -> Vec<Operand> {
        let (signature, lambda) =
            (self.lowering.signature(var), self.lowering.closures.lambdas[&var]);
        let mut given: Vec<Option<Operand>> = vec![None; args.len()];
        for position in
            lambda.strict.iter().map(|&position| position as usize).filter(|_| !signature.is_entry)
        {
            let rep = lambda.params[position].var().map(|param| self.lowering.rep(param));
            given[position] = args[position].zip(rep).map(|(atom, rep)| self.evaluated(atom, rep));
        }
        let mut operands = Vec::new();
        if signature.takes_closure {
            operands.push(self.value(Atom::Var(var)));
        } else {
            for capture in self.lowering.closures.closures[&var].captures.clone() {
                operands.push(self.operand(Atom::Var(capture), self.lowering.rep(capture)));
            }
        }
        for (arg, given) in args.iter().zip(given) {
            let atom = arg.or(signature.is_entry.then_some(Atom::UNIT));
            operands.extend(given.or_else(|| atom.map(|atom| self.value(atom))));
        }
        operands
    }
}
