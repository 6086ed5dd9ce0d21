//! Prints one function as C.

use std::collections::BTreeSet;
use std::fmt::Write;

use cpc_elab::fco::Site;
use cpc_front::Name;

use super::buffers::{Buffer, kept_buffers};
use super::collection::MOST_SAVED_ASIDE;
use super::frame::{Frame, variable};
use super::liveness::{self, Deaths, StepDeaths};
use super::overflow::{Tested, is_covered};
use super::{Positions, Printer};
use crate::ir::{
    Block, Branch, Caller, Exit, Function, Local, Module, Operand, Operation, Rep, Speculated,
    Step, Test,
};
use crate::names::literal;

/// A function with more forces than this leaves their evaluated thunks to the runtime.
const MOST_PEEKS: usize = 12;
const DEEPEST_INDENT: usize = 20;

pub(super) fn c_type(rep: Rep) -> &'static str {
    if rep == Rep::Double { "double" } else { "cp_value" }
}

/// Where the arms of a branch continue.
#[derive(Clone)]
struct Join {
    targets: Vec<Local>,
    /// The roots that must be in their variables there.
    unsaved: Vec<Local>,
    /// It has one if an arm of an inner branch continues here.
    label: Option<usize>,
}

pub(super) struct FunctionPrinter<'p, 'm> {
    pub printer: &'p mut Printer<'m>,
    pub function: &'m Function,
    pub frame: Frame,
    /// The label that the attempt under way gives up at, and whether it has been used.
    pub attempt: Option<(usize, bool)>,
    pub peeks_in_line: bool,
    pub buffers: BTreeSet<Buffer>,
    /// The record that the next speculation shares with the test before it.
    speculation: Option<String>,
    /// Those of the branches that are being printed.
    joins: Vec<Join>,
    text: String,
    depth: usize,
    labels: usize,
    /// Where the code being printed comes from.
    position: Site,
    /// The file of the latest `#line`.
    file: Option<Name>,
}

impl<'m> Printer<'m> {
    pub(super) fn function(&mut self, function: &'m Function) -> String {
        let forces = function.steps().filter(|step| matches!(step, Step::Force(..))).count();
        let mut this = FunctionPrinter {
            frame: Frame::new(!self.traces()),
            peeks_in_line: !self.traces() && (forces <= MOST_PEEKS || function.loops()),
            buffers: kept_buffers(function),
            printer: self,
            function,
            attempt: None,
            speculation: None,
            joins: Vec::new(),
            text: String::new(),
            depth: 0,
            labels: 0,
            position: function.origin.site,
            file: None,
        };
        let parameter =
            |(index, &rep): (usize, &Rep)| format!(", {} {}", c_type(rep), variable(Local(index)));
        let params: String =
            function.locals[..function.param_count].iter().enumerate().map(parameter).collect();
        let head = format!("{} {}(cp_value *sp{params})", c_type(function.returns), function.name);
        this.nested(&head, |this| {
            this.prologue();
            this.block(&function.body, &liveness::deaths(function));
        });
        this.text
    }
}

pub(super) fn is_tight(function: &Function) -> bool {
    const MOST_STEPS: usize = 24;
    function.loops()
        && function.steps().count() <= MOST_STEPS
        && !function.steps().any(|step| matches!(step, Step::Call(..)))
}

/// Whether a block surely makes a call that saves every root anyway.
fn has_call(module: &Module, block: &Block) -> bool {
    let in_arms = |branch: &Branch| branch.arms.iter().all(|arm| has_call(module, arm));
    let saves =
        |step: &Step| matches!(*step, Step::Call(_, callee, ..) if module.reach(callee).collects);
    block.steps.iter().any(saves) || matches!(&block.exit, Exit::Branch(branch) if in_arms(branch))
}

impl FunctionPrinter<'_, '_> {
    /// Each line has a `#line` of its own, since the C compiler would count on from the last.
    pub fn line(&mut self, line: &str) {
        if self.printer.positions == Positions::InPlace {
            let Site { file, line, .. } = self.position;
            _ = match self.file.replace(file) == Some(file) {
                true => writeln!(self.text, "#line {line}"),
                false => writeln!(self.text, "#line {line} {}", literal(file.as_str())),
            };
        }
        _ = writeln!(self.text, "{:1$}{line}", "", 2 * self.depth.min(DEEPEST_INDENT));
    }

    pub fn lines(&mut self, lines: &[String]) {
        lines.chunks(6).for_each(|chunk| self.line(&chunk.join(" ")));
    }

    fn prologue(&mut self) {
        let function = self.function;
        (0..function.param_count).for_each(|param| self.defined(Local(param)));
        let mut declarations = Vec::new();
        for rep in [Rep::Value, Rep::Double] {
            let locals = (function.param_count..function.locals.len())
                .filter(|&index| c_type(function.locals[index]) == c_type(rep));
            let names: Vec<String> = locals.map(|index| variable(Local(index))).collect();
            let declare = |names: &[String]| format!("{} {};", c_type(rep), names.join(", "));
            declarations.extend(names.chunks(16).map(declare));
        }
        if function.steps().any(|step| matches!(step, Step::Allocate(_))) {
            declarations.push("cp_value *new;".into());
        }
        let owned = function.steps().filter_map(|step| match step {
            Step::Compute(_, Operation::PushOwned(param), _) => Some(*param),
            _ => None,
        });
        let rooms = BTreeSet::from_iter(owned).into_iter();
        declarations.extend(rooms.map(|param| format!("size_t room{param} = 0;")));
        declarations
            .extend(self.buffers.iter().map(|buffer| format!("cp_value {}", buffer.load())));
        declarations.extend(match (function.caller, function.info) {
            (Caller::Unneeded, _) => None,
            (Caller::Captured, Some((_, size))) => Some(format!(
                "const char *caller = (const char *)CP_UNTAG(CP_THUNK_SLOT(v0, {}));",
                size - 1
            )),
            (Caller::Given | Caller::Captured, _) => Some("const char *caller = cp_caller;".into()),
        });
        self.lines(&declarations);
        if function.speculated == Speculated::Abandons {
            self.line("CP_GUARD_EFFECT();");
        }
        if function.loops() {
            self.line("again:;");
        }
        // A traced call spends fuel itself, unless it is deferred.
        let continues = |block: &Block| matches!(block.exit, Exit::Repeat(_) | Exit::Defer(..));
        let calls = !self.printer.traces() && function.calls().next().is_some();
        let spends = calls || function.body.blocks().any(continues);
        if function.speculated == Speculated::SpendsFuel && !function.is_thunk() && spends {
            self.line("CP_SPEND_FUEL();");
        }
    }

    pub fn nested(&mut self, head: &str, inside: impl FnOnce(&mut Self)) {
        self.line(format!("{head} {{").trim_start());
        self.depth += 1;
        inside(self);
        self.depth -= 1;
        self.line("}");
    }

    pub fn operand(&mut self, operand: Operand) -> String {
        match operand {
            Operand::Local(local) => self.frame.place(local),
            _ => self.printer.constant(operand),
        }
    }

    pub fn defined(&mut self, local: Local) {
        if self.function.locals[local.0] == Rep::Value {
            self.frame.add(local);
        }
    }

    pub fn forget(&mut self, dead: &[Local]) {
        dead.iter().for_each(|&local| self.frame.remove(local));
    }

    /// Gives up the attempt under way, or else runs `failure`.
    pub fn fail(&mut self, failure: String) -> String {
        match &mut self.attempt {
            Some((label, used)) => {
                *used = true;
                format!("goto postpone{label};")
            }
            None => failure,
        }
    }

    fn block(&mut self, block: &Block, deaths: &Deaths) {
        self.forget(&deaths.on_entry);
        // A step with no site prepares for the next that has one.
        let mut next = block.exit.site();
        let position = |step: &Step| {
            next = step.site().or(next.filter(|_| !matches!(step, Step::Branch(..))));
            next
        };
        let mut positions: Vec<Option<Site>> = block.steps.iter().rev().map(position).collect();
        for (index, deaths) in deaths.steps.iter().enumerate() {
            self.position = positions.pop().flatten().unwrap_or(self.position);
            self.step(&block.steps[index], deaths, &block.steps[index + 1..]);
            self.forget(&deaths.dead);
            if !matches!(block.steps[index], Step::Compute(..) | Step::Box(..) | Step::Allocate(_))
            {
                self.frame.tested = self.frame.tested.min(Tested::Earlier);
            }
        }
        self.position = block.exit.site().unwrap_or(self.position);
        self.exit(&block.exit, &deaths.arms);
    }

    fn step(&mut self, step: &Step, deaths: &StepDeaths, later: &[Step]) {
        match step {
            Step::Compute(target, operation, args) => {
                let allocates = self.operation(*target, *operation, args);
                target.iter().for_each(|&target| self.defined(target));
                let is_covered =
                    is_covered(self.printer.module, *operation, self.frame.tested, later);
                if let Some(condition) = allocates.filter(|_| !is_covered) {
                    self.forget(&deaths.dead);
                    self.make_room(&condition, 0);
                }
            }
            Step::Force(target, operand, evaluated) => {
                self.force(*target, *operand, *evaluated, &deaths.dead);
                self.defined(*target);
            }
            Step::Box(target, number) => {
                self.box_double(*target, *number);
                self.defined(*target);
            }
            Step::Call(target, callee, args, site) => {
                self.release(&deaths.dead);
                self.call(*target, *callee, args, *site);
                self.defined(*target);
            }
            Step::Speculate(target, operand) => {
                let (result, lazy) = (variable(*target), self.operand(*operand));
                self.line(&format!("{result} = {lazy};"));
                self.forget(&deaths.dead);
                let site = self.speculation.take().unwrap_or_else(|| self.declare_speculation());
                let run =
                    self.aside(|sp| format!("{result} = cp_speculate({sp}, {result}, &{site});"));
                self.line(&format!("if (CP_IS_THUNK({result}) && --{site}.skips < 0) {{ {run} }}"));
                self.defined(*target);
            }
            Step::Allocate(objects) => self.allocate(objects),
            Step::Branch(targets, branch) => {
                let mut unsaved = self.frame.unsaved();
                unsaved.retain(|local| deaths.survivors.contains(local));
                let saved_anyway = unsaved.len() > MOST_SAVED_ASIDE
                    || branch.arms.iter().all(|arm| has_call(self.printer.module, arm));
                if saved_anyway && self.attempt.is_none() && self.function.reach.collects {
                    self.save_all(std::mem::take(&mut unsaved));
                }
                self.joins.push(Join { targets: targets.clone(), unsaved, label: None });
                self.branch(branch, &deaths.arms);
                if let Some(label) = self.joins.pop().and_then(|join| join.label) {
                    self.line(&format!("join{label}:;"));
                }
                self.frame.retain(&deaths.survivors);
                self.frame.disturb();
                targets.iter().for_each(|&target| self.defined(target));
            }
        }
    }

    /// An operand as a word: for a double, its bits.
    pub fn word(&mut self, operand: Operand) -> String {
        let is_double = operand.local().map_or(matches!(operand, Operand::Double(_)), |local| {
            self.function.locals[local.0] == Rep::Double
        });
        let text = self.operand(operand);
        if is_double { format!("cp_bits_of_double({text})") } else { text }
    }

    /// Prints each arm from the present frame, and leaves that frame as it was.
    fn branch(&mut self, branch: &Branch, deaths: &[Deaths]) {
        let subject = branch.test.subject().map(|it| self.operand(it)).unwrap_or_default();
        let mut arm = |this: &mut Self, head: &str, index: usize| {
            let before = (this.frame.clone(), this.position);
            this.nested(head, |this| this.block(&branch.arms[index], &deaths[index]));
            (this.frame, this.position) = before;
        };
        let last = branch.arms.len() - 1;
        match &branch.test {
            Test::Attempt => {
                let label = self.new_label();
                self.attempt = Some((label, false));
                arm(self, "", 0);
                if self.attempt.take() == Some((label, true)) {
                    arm(self, &format!("if (0) postpone{label}:"), 1);
                }
            }
            _ if last == 0 => arm(self, "", 0),
            Test::Match(_, tags) => self.dispatch(&subject, tags, last + 1, &mut arm),
            Test::Case(_) => {
                for index in 0..last {
                    let lead = if index == 0 { "" } else { "else " };
                    arm(self, &format!("{lead}if (CP_ALTERNATIVE({subject}) == {index})"), index);
                }
                arm(self, "else", last);
            }
            Test::If(_) => {
                arm(self, &format!("if ({subject})"), 0);
                arm(self, "else", 1);
            }
            Test::Nested => {
                let site = self.declare_speculation();
                arm(self, &format!("if (CP_MAY_NEST({site}))"), 0);
                self.speculation = Some(site);
                arm(self, "else", 1);
            }
            Test::Shallow => {
                arm(self, "if (CP_STACK_IS_SHALLOW())", 0);
                arm(self, "else", 1);
            }
        }
    }

    fn declare_speculation(&mut self) -> String {
        let site = format!("speculation{}", self.new_label());
        self.line(&format!("static cp_speculation {site};"));
        site
    }

    pub fn new_label(&mut self) -> usize {
        self.labels += 1;
        self.labels
    }

    fn exit(&mut self, exit: &Exit, arms: &[Deaths]) {
        let line = match exit {
            Exit::Branch(branch) => return self.branch(branch, arms),
            Exit::Yield(outward, values) => {
                let index = self.joins.len() - 1 - outward;
                let join = self.joins[index].clone();
                let assign = |(&target, &value): (&Local, &Operand)| {
                    format!("{} = {};", variable(target), self.operand(value))
                };
                let mut statements: Vec<String> =
                    join.targets.iter().zip(values).map(assign).collect();
                statements
                    .extend(join.unsaved.iter().filter_map(|&local| self.frame.restore(local)));
                if *outward > 0 {
                    let label = join.label.unwrap_or_else(|| self.new_label());
                    self.joins[index].label = Some(label);
                    statements.push(format!("goto join{label};"));
                }
                return self.lines(&statements);
            }
            Exit::Return(value) => format!("return {};", self.operand(*value)),
            Exit::Repeat(args) => {
                let (mut reads, mut writes) = (String::new(), String::new());
                for (index, &arg) in args.iter().enumerate() {
                    let (param, value) = (variable(Local(index)), self.operand(arg));
                    if param != value {
                        _ = write!(
                            reads,
                            "{} next{index} = {value}; ",
                            c_type(self.function.locals[index])
                        );
                        _ = write!(writes, "{param} = next{index}; ");
                    }
                }
                format!("{{ {reads}{writes}goto again; }}")
            }
            Exit::TailCall(callee, args, site) => self.tail_call(*callee, args, *site),
            Exit::Defer(closure, function, site) => self.defer(*closure, *function, *site),
            Exit::Undefined(site) => format!("cp_fail_undefined({});", self.site(*site)),
        };
        self.line(&line);
    }
}
