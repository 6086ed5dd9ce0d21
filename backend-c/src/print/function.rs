//! Prints one function.

use std::fmt::Write;

use cpc_elab::fco::Site;

use super::Printer;
use super::collection::MOST_SAVED_ASIDE;
use super::frame::{Frame, variable};
use super::liveness::{self, Deaths, StepDeaths};
use super::template::{marked, site_literal};
use crate::ir::{Aim, Block, Branch, Callee, Exit, Function, Local, Operand, Rep, Step, Test};
use crate::names::literal;

const DEEPEST_INDENT: usize = 20;

pub(super) fn c_type(rep: Rep) -> &'static str {
    if rep == Rep::Double { "double" } else { "cp_value" }
}

/// Where the arms of a branch continue.
struct Join {
    targets: Vec<Local>,
    /// The roots that must be in their variables there.
    unsaved: Vec<Local>,
}

pub(super) struct FunctionPrinter<'p, 'm> {
    pub printer: &'p mut Printer<'m>,
    pub function: &'m Function,
    pub frame: Frame,
    /// The label that the attempt under way gives up at, and whether it has been used.
    pub attempt: Option<(usize, bool)>,
    text: String,
    depth: usize,
    labels: usize,
    repeats: bool,
    /// The line that the C compiler takes the next one to be.
    position: Option<(cpc_front::Name, u32)>,
}

impl<'m> Printer<'m> {
    pub(super) fn function(&mut self, function: &'m Function) -> String {
        let mut this = FunctionPrinter {
            printer: self,
            function,
            frame: Frame::default(),
            attempt: None,
            text: String::new(),
            depth: 1,
            labels: 0,
            repeats: false,
            position: None,
        };
        (0..function.param_count).for_each(|param| this.defined(Local(param)));
        if this.printer.module.speculates && !function.is_thunk() && continues(&function.body) {
            this.line("CP_SPEND_FUEL();");
        }
        this.block(&function.body, &liveness::deaths(function), None);
        let declare = |(index, &rep): (usize, &Rep)| {
            format!("CP_UNUSED {} {}", c_type(rep), variable(Local(index)))
        };
        let params: String = function.locals[..function.param_count]
            .iter()
            .enumerate()
            .map(|p| format!(", {}", declare(p)))
            .collect();
        let mut text =
            format!("#line {} {}\n", function.site.line, literal(function.site.file.as_str()));
        _ = writeln!(
            text,
            "{} {}(CP_UNUSED cp_value *sp{params}) {{",
            c_type(function.returns),
            function.name
        );
        for rep in [Rep::Value, Rep::Double] {
            let locals = (function.param_count..function.locals.len())
                .filter(|&index| c_type(function.locals[index]) == c_type(rep));
            let names: Vec<String> = locals.map(|index| variable(Local(index))).collect();
            names.chunks(16).for_each(|names| {
                _ = writeln!(text, "  CP_UNUSED {} {};", c_type(rep), names.join(", "))
            });
        }
        text + if this.repeats { "again:\n" } else { "" } + &this.text + "}\n"
    }
}

pub(super) fn is_tight(function: &Function) -> bool {
    const MOST_STEPS: usize = 24;
    let (mut blocks, mut steps, mut loops) = (vec![&function.body], 0, false);
    while let Some(block) = blocks.pop() {
        steps += block.steps.len();
        for step in &block.steps {
            match step {
                Step::Call(..) => return false,
                Step::Branch(_, branch) => blocks.extend(&branch.arms),
                _ => {}
            }
        }
        match &block.exit {
            Exit::Branch(branch) => blocks.extend(&branch.arms),
            exit => loops |= matches!(exit, Exit::Repeat(_)),
        }
    }
    loops && steps <= MOST_STEPS
}

/// Whether a block may call or loop.
fn continues(block: &Block) -> bool {
    let in_step = |step: &Step| match step {
        Step::Branch(_, branch) => branch.arms.iter().any(continues),
        _ => matches!(step, Step::Call(..)),
    };
    block.steps.iter().any(in_step)
        || match &block.exit {
            Exit::Branch(branch) => branch.arms.iter().any(continues),
            exit => matches!(exit, Exit::Repeat(_) | Exit::TailCall(..)),
        }
}

/// Whether a block surely makes a call, and so saves every root anyway.
fn has_call(block: &Block) -> bool {
    let in_arms = |branch: &Branch| branch.arms.iter().all(has_call);
    block.steps.iter().any(|step| matches!(step, Step::Call(..)))
        || matches!(&block.exit, Exit::Branch(branch) if in_arms(branch))
}

impl FunctionPrinter<'_, '_> {
    pub fn line(&mut self, line: &str) {
        _ = writeln!(self.text, "{:1$}{line}", "", 2 * self.depth.min(DEEPEST_INDENT));
        self.position = self.position.map(|(file, line)| (file, line + 1));
    }

    pub fn lines(&mut self, lines: &[String]) {
        lines.chunks(6).for_each(|chunk| self.line(&chunk.join(" ")));
    }

    /// Tells debuggers and profilers where the next line comes from.
    pub fn locate(&mut self, site: Site) {
        _ = match self.position.replace((site.file, site.line)) {
            Some(position) if position == (site.file, site.line) => Ok(()),
            Some((file, _)) if file == site.file => writeln!(self.text, "#line {}", site.line),
            _ => writeln!(self.text, "#line {} {}", site.line, literal(site.file.as_str())),
        };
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
            Operand::Double(_) => self.printer.constant(operand),
            _ => marked(&self.printer.constant(operand)),
        }
    }

    fn arguments(&mut self, args: &[Operand]) -> String {
        args.iter().map(|&arg| format!(", {}", self.operand(arg))).collect()
    }

    pub fn defined(&mut self, local: Local) {
        if self.function.locals[local.0] == Rep::Value {
            self.frame.add(local);
        }
    }

    pub fn forget(&mut self, dead: &[Local]) {
        dead.iter().for_each(|&local| self.frame.remove(local));
    }

    pub fn is_brief(&self) -> bool {
        self.printer.module.aim == Aim::Brevity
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

    fn block(&mut self, block: &Block, deaths: &Deaths, join: Option<&Join>) {
        self.forget(&deaths.on_entry);
        for (step, deaths) in block.steps.iter().zip(&deaths.steps) {
            self.step(step, deaths);
            self.forget(&deaths.dead);
        }
        self.exit(&block.exit, &deaths.arms, join);
    }

    fn step(&mut self, step: &Step, deaths: &StepDeaths) {
        match step {
            Step::Compute(target, operation, args) => {
                let allocates = self.operation(*target, *operation, args);
                target.iter().for_each(|&target| self.defined(target));
                if let Some(condition) = allocates {
                    self.forget(&deaths.dead);
                    self.make_room(&condition, 0);
                }
            }
            Step::Force(target, operand, evaluated) => {
                self.force(*target, *operand, *evaluated, &deaths.dead);
                self.defined(*target);
            }
            Step::Call(target, callee, args, site) => {
                self.release(&deaths.dead);
                let name = self.callee(*callee, "cp_call", args.len());
                let (args, sp, result) = (self.arguments(args), self.seal(), variable(*target));
                if !std::mem::replace(&mut self.frame.is_checked, true) {
                    let check =
                        if self.is_brief() { "cp_check_stack(sp, " } else { "CP_CHECK_STACK(" };
                    self.line(&format!("{check}{});", site_literal(*site)));
                }
                self.locate(*site);
                let call = format!("{name}({sp}{args})");
                self.line(&match (callee, self.is_brief()) {
                    (Callee::Direct { bounces: false, .. }, _) => format!("{result} = {call};"),
                    (_, true) => format!("{result} = cp_settle({sp}, {call});"),
                    (_, false) => format!("if (CP_UNLIKELY(({result} = {call}) == CP_BOUNCE)) {result} = cp_bounce({sp});"),
                });
                self.defined(*target);
            }
            Step::Speculate(target, operand) => {
                let (result, lazy) = (variable(*target), self.operand(*operand));
                self.line(&format!("{result} = {lazy};"));
                self.forget(&deaths.dead);
                let run =
                    self.aside(|sp| format!("{result} = cp_speculate({sp}, {result}, &record);"));
                self.line(&format!(
                    "if (CP_IS_THUNK({result})) {{ static cp_speculation record; {run} }}"
                ));
                self.defined(*target);
            }
            Step::Allocate(objects) => self.allocate(objects),
            Step::Branch(targets, branch) => {
                let mut unsaved = self.frame.unsaved();
                unsaved.retain(|local| deaths.survivors.contains(local));
                let saved_anyway =
                    unsaved.len() > MOST_SAVED_ASIDE || branch.arms.iter().all(has_call);
                if saved_anyway && self.attempt.is_none() {
                    self.save_all(std::mem::take(&mut unsaved));
                }
                self.branch(
                    branch,
                    &deaths.arms,
                    Some(&Join { targets: targets.clone(), unsaved }),
                );
                self.frame.retain(&deaths.survivors);
                self.frame.disturb();
                targets.iter().for_each(|&target| self.defined(target));
            }
        }
    }

    fn callee(&mut self, callee: Callee, closure_call: &str, count: usize) -> String {
        match callee {
            Callee::Direct { function, .. } => self.printer.function_name(function),
            Callee::Closure => format!("{closure_call}{}", count - 1),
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
    fn branch(&mut self, branch: &Branch, deaths: &[Deaths], join: Option<&Join>) {
        let test = match branch.test {
            Test::If(operand) | Test::Case(operand) => self.operand(operand),
            Test::Shallow => "CP_STACK_IS_SHALLOW()".into(),
            Test::Attempt => String::new(),
        };
        let arm = |this: &mut Self, head: &str, index: usize| {
            let before = this.frame.clone();
            this.nested(head, |this| this.block(&branch.arms[index], &deaths[index], join));
            this.frame = before;
        };
        let last = branch.arms.len() - 1;
        match branch.test {
            Test::Attempt => {
                self.labels += 1;
                let label = self.labels;
                self.attempt = Some((label, false));
                arm(self, "", 0);
                if self.attempt.take() == Some((label, true)) {
                    arm(self, &format!("if (0) postpone{label}:"), 1);
                }
            }
            _ if last == 0 => arm(self, "", 0),
            Test::Case(_) => {
                for index in 0..last {
                    let lead = if index == 0 { "" } else { "else " };
                    arm(self, &format!("{lead}if (CP_ALTERNATIVE({test}) == {index})"), index);
                }
                arm(self, "else", last);
            }
            _ => {
                arm(self, &format!("if ({test})"), 0);
                arm(self, "else", 1);
            }
        }
    }

    fn exit(&mut self, exit: &Exit, arms: &[Deaths], join: Option<&Join>) {
        let line = match exit {
            Exit::Branch(branch) => return self.branch(branch, arms, join),
            Exit::Yield(values) => {
                let Some(join) = join else { unreachable!("only the arm of a step yields") };
                let assign = |(&target, &value): (&Local, &Operand)| {
                    format!("{} = {};", variable(target), self.operand(value))
                };
                let mut statements: Vec<String> =
                    join.targets.iter().zip(values).map(assign).collect();
                statements
                    .extend(join.unsaved.iter().filter_map(|&local| self.frame.restore(local)));
                return self.lines(&statements);
            }
            Exit::Return(value) => format!("return {};", self.operand(*value)),
            Exit::Repeat(args) => {
                self.repeats = true;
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
            Exit::TailCall(callee, args) => {
                format!(
                    "return {}(sp{});",
                    self.callee(*callee, "cp_tail", args.len()),
                    self.arguments(args)
                )
            }
            Exit::Defer(closure) => {
                format!("return cp_defer1({}, CP_UNIT);", self.operand(*closure))
            }
            Exit::Undefined(site) => format!("cp_fail_undefined({});", site_literal(*site)),
        };
        self.line(&line);
    }
}
