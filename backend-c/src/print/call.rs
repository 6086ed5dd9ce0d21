//! Prints calls, with the check of the stack, the debug profile's marks, and the site that is
//! handed to the library.

use cpc_elab::fco::Site;

use super::frame::variable;
use super::function::FunctionPrinter;
use crate::ir::{Callee, Caller, Form, FunctionId, Local, Operand};

impl FunctionPrinter<'_, '_> {
    pub fn call(&mut self, target: Local, callee: Callee, args: &[Operand], site: Site) {
        let arguments = self.arguments(args);
        let (reach, result) = (self.printer.module.reach(callee), variable(target));
        let sp = if reach.collects { self.seal() } else { "sp".into() };
        let traces = self.printer.traces();
        if !traces && reach.recurses && !std::mem::replace(&mut self.frame.is_checked, true) {
            let site = self.site(site);
            self.line(&format!("CP_CHECK_STACK({site});"));
        }
        let handover = self.hand_over(callee, site);
        let call = self.invocation(callee, "call", &sp, site, &arguments);
        let settles = match callee {
            Callee::Direct { bounces, .. } => bounces,
            Callee::Closure => !traces,
        };
        // The call's mark stays while its tail calls are made.
        let sp = if traces { format!("{sp} + 1") } else { sp };
        self.line(&match self.function.form {
            _ if !settles => format!("{handover}{result} = {call};"),
            Form::Quick => format!(
                "{handover}if (CP_UNLIKELY(({result} = {call}) == CP_BOUNCE)) {result} = cp_bounce({sp});"
            ),
            _ => format!("{handover}{result} = cp_settle({sp}, {call});"),
        });
    }

    pub fn tail_call(&mut self, callee: Callee, args: &[Operand], site: Site) -> String {
        let handover = self.hand_over(callee, site);
        // The mark overwrites the first word of the frame, at no set time among the arguments.
        let mut statements = Vec::new();
        if self.printer.traces() && callee != Callee::Closure {
            statements.extend(args.iter().filter_map(|arg| self.frame.restore(arg.local()?)));
        }
        self.lines(&statements);
        let arguments = self.arguments(args);
        format!("{handover}return {};", self.invocation(callee, "tail", "sp", site, &arguments))
    }

    pub fn defer(&mut self, closure: Operand, function: FunctionId, site: Site) -> String {
        let handover = self.hand_over(Callee::Direct { function, bounces: true }, site);
        format!("{handover}return cp_defer1({}, CP_UNIT);", self.operand(closure))
    }

    fn arguments(&mut self, args: &[Operand]) -> Vec<String> {
        args.iter().map(|&arg| format!(", {}", self.operand(arg))).collect()
    }

    /// `kind` is `call` or `tail`.
    fn invocation(
        &mut self,
        callee: Callee,
        kind: &str,
        sp: &str,
        site: Site,
        args: &[String],
    ) -> String {
        let mark = self.printer.traces().then(|| self.call_site(site));
        let Callee::Direct { function, .. } = callee else {
            let (count, args) = (args.len() - 1, args.concat());
            return match mark {
                Some(site) => format!("cp_traced_{kind}{count}({sp}, {site}{args})"),
                None => format!("cp_{kind}{count}({sp}{args})"),
            };
        };
        // The source has no such call: it is from a closure's entry, or to a piece of the caller.
        let is_own = site == self.printer.module.functions[function.0].origin.site
            && site == self.function.origin.site
            && kind == "tail";
        let sp = mark
            .filter(|_| !is_own)
            .map_or(sp.to_owned(), |site| format!("cp_mark_call({sp}, {site})"));
        let (name, args) = (self.printer.function_name(function), args.concat());
        match self.printer.module.functions[function.0].form {
            Form::Bytecode => format!("cp_interpret({sp}, {name}{args})"),
            Form::Quick | Form::Compact | Form::Selector => format!("{name}({sp}{args})"),
        }
    }

    /// The statement that tells a callee in the library where to fail, if one is needed.
    fn hand_over(&mut self, callee: Callee, site: Site) -> String {
        let is_needed = match callee {
            Callee::Direct { function, .. } => {
                self.printer.module.functions[function.0].caller == Caller::Given
            }
            // A traced call does it for the program's own code.
            Callee::Closure if self.printer.traces() => self.is_library(site),
            Callee::Closure => self.printer.closures_need_caller,
        };
        if is_needed { format!("cp_caller = {}; ", self.blamed(site)) } else { String::new() }
    }
}
