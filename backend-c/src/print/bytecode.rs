//! Prints one function as bytecode, which `runtime/cp_bytecode.h` describes.

use std::collections::BTreeSet;

use cpc_elab::fco::{Arithmetic, Comparison, Primitive, Site};

use super::Printer;
use super::liveness::{self, Deaths, StepDeaths};
use super::operation::runtime_function;
use crate::ir::{
    Block, Branch, Callee, Exit, Form, Function, FunctionId, Header, Local, Module, Object,
    Operand, Operands, Operation, Rep, Step, Test,
};

/// `CP_MOST_ARGUMENTS` of the runtime.
const MOST_ARGUMENTS: usize = 10;

/// The instruction for a primitive, by the words that follow its operands.
enum Instruction {
    /// A site and a label.
    Checked(&'static str),
    Plain(&'static str),
    /// The outcomes for which it is true.
    Compare(&'static str, &'static str),
    Length,
    Runtime(&'static str, Vec<String>),
}

fn instruction(primitive: Primitive, operands: Operands) -> Option<Instruction> {
    use Instruction::{Checked, Compare, Plain};
    Some(match (primitive, operands) {
        (Primitive::Int(operation) | Primitive::SafeInt(operation), _) => {
            Checked(match operation {
                Arithmetic::Add => "CP_ADD",
                Arithmetic::Subtract => "CP_SUBTRACT",
                Arithmetic::Multiply => "CP_MULTIPLY",
                Arithmetic::Divide => "CP_DIVIDE",
                Arithmetic::Remainder => "CP_REMAINDER",
            })
        }
        (Primitive::Index, _) => Checked("CP_INDEX"),
        (Primitive::Length, _) => Instruction::Length,
        (Primitive::Double(operation), _) => Plain(match operation {
            Arithmetic::Add => "CP_ADD_DOUBLES",
            Arithmetic::Subtract => "CP_SUBTRACT_DOUBLES",
            Arithmetic::Multiply => "CP_MULTIPLY_DOUBLES",
            Arithmetic::Divide => "CP_DIVIDE_DOUBLES",
            Arithmetic::Remainder => return None,
        }),
        (Primitive::Compare(relation), Operands::Number) => {
            Compare("CP_COMPARE", outcomes(relation))
        }
        (Primitive::Compare(relation), Operands::Double) => {
            Compare("CP_COMPARE_DOUBLES", outcomes(relation))
        }
        _ => {
            let (function, constants) = runtime_function(primitive, operands)?;
            Instruction::Runtime(function, constants)
        }
    })
}

fn outcomes(comparison: Comparison) -> &'static str {
    match comparison {
        Comparison::Equal => "CP_EQUAL",
        Comparison::NotEqual => "~CP_EQUAL",
        Comparison::Less => "CP_LESS",
        Comparison::LessOrEqual => "CP_LESS | CP_EQUAL",
        Comparison::Greater => "CP_GREATER",
        Comparison::GreaterOrEqual => "CP_GREATER | CP_EQUAL",
    }
}

/// Bytecode has no loops, effects or unboxed doubles, and does not hand a caller to the library.
pub fn can_be_bytecode(module: &Module, function: &Function) -> bool {
    let passes_values = |function: &Function| {
        function.returns != Rep::Double
            && function.param_count <= MOST_ARGUMENTS
            && !function.locals[..function.param_count].contains(&Rep::Double)
    };
    let are_values = |operands: &[Operand]| {
        !operands
            .iter()
            .any(|it| matches!(*it, Operand::Double(bits) if Operand::packed(bits).is_none()))
    };
    let step = |step: &Step| match step {
        Step::Compute(_, Operation::Primitive(primitive, operands, _), args) => {
            instruction(*primitive, *operands).is_some() && are_values(args)
        }
        Step::Compute(
            _,
            Operation::Keep(_)
            | Operation::Fetch(_)
            | Operation::NewCell(_)
            | Operation::ReadCell(_)
            | Operation::WriteCell(_)
            | Operation::PushOwned(_),
            _,
        ) => false,
        Step::Compute(..)
        | Step::Force(..)
        | Step::Speculate(..)
        | Step::Call(..)
        | Step::Box(..)
        | Step::Allocate(_)
        | Step::Branch(..) => true,
    };
    let exit = |block: &Block| match &block.exit {
        Exit::Repeat(_) | Exit::Defer(..) => false,
        Exit::Yield(_, values) => are_values(values),
        Exit::Return(_) | Exit::TailCall(..) | Exit::Branch(_) | Exit::Undefined(_) => true,
    };
    let call = |(callee, _): (Callee, Site)| match callee {
        Callee::Direct { function, .. } => passes_values(&module.functions[function.0]),
        Callee::Closure => true,
    };
    !function.origin.site.is_in_library()
        && passes_values(function)
        && function.steps().all(step)
        && function.body.blocks().all(exit)
        && function.calls().all(call)
}

/// Where the arms of a branch continue.
struct Join {
    targets: Vec<Local>,
    /// The words that await its label.
    jumps: Vec<usize>,
}

/// The first arm of an attempt, which clears no local while the second may still need it.
#[derive(Default)]
struct Attempt {
    /// The words that await the label of the second.
    jumps: Vec<usize>,
    dead: BTreeSet<Local>,
}

struct Assembler<'p, 'm> {
    printer: &'p mut Printer<'m>,
    reps: &'m [Rep],
    words: Vec<String>,
    /// Those of the branches that are being written.
    joins: Vec<Join>,
    attempt: Option<Attempt>,
    /// The locals that the present step is the last to need, and has not yet cleared.
    dying: BTreeSet<Local>,
}

impl Printer<'_> {
    pub(super) fn bytecode(&mut self, id: FunctionId) -> Vec<String> {
        let function = &self.module.functions[id.0];
        if let Some(path) = function.selected_path() {
            let site = function.origin.site;
            let site = if site.is_in_library() { "0".into() } else { self.site_text(site, "") };
            let path = path.iter().map(usize::to_string);
            return [format!("(cp_value){site}")]
                .into_iter()
                .chain(path)
                .chain(["-1".into()])
                .collect();
        }
        let words = vec![function.param_count.to_string(), function.locals.len().to_string()];
        let mut assembler = Assembler {
            printer: self,
            reps: &function.locals,
            words,
            joins: Vec::new(),
            attempt: None,
            dying: BTreeSet::new(),
        };
        assembler.block(&function.body, &liveness::deaths(function));
        assembler.words
    }
}

impl Assembler<'_, '_> {
    fn word(&mut self, word: impl ToString) {
        self.words.push(word.to_string());
    }

    fn start(&mut self, instruction: &str, target: Local) {
        self.word(instruction);
        self.word(target.0);
    }

    fn site(&mut self, site: Site) {
        let text = self.printer.site_text(site, "");
        self.word(format!("(cp_value){text}"));
    }

    fn operand(&mut self, operand: Operand) {
        let text = match operand {
            Operand::Local(local) => format!("{:#x}", 16 * local.0 + 7),
            Operand::Double(bits) => {
                self.printer.constant(Operand::packed(bits).expect("no other is in bytecode"))
            }
            _ => self.printer.constant(operand),
        };
        self.word(text);
    }

    /// Writes operands, and has the last mention of each dying local clear it.
    fn operands(&mut self, operands: &[Operand]) {
        let first = self.words.len();
        operands.iter().for_each(|&operand| self.operand(operand));
        self.clear_at_last_use(first, operands.iter().map(|operand| operand.local()).collect());
    }

    /// `locals` has the local that each word from `first` on mentions.
    fn clear_at_last_use(&mut self, first: usize, locals: Vec<Option<Local>>) {
        for (offset, local) in locals.into_iter().enumerate().rev() {
            if let Some(local) = local.filter(|local| self.dying.remove(local)) {
                self.words[first + offset] = format!("{:#x}", 16 * local.0 + 15);
            }
        }
    }

    fn let_die(&mut self, locals: &[Local]) {
        let dying = self.attempt.as_mut().map_or(&mut self.dying, |attempt| &mut attempt.dead);
        dying.extend(locals.iter().filter(|local| self.reps[local.0] == Rep::Value));
    }

    fn clear_dying(&mut self) {
        for local in std::mem::take(&mut self.dying) {
            self.start("CP_MOVE", local);
            self.word(0);
        }
    }

    /// Leaves room for a label, and gives its place.
    fn label(&mut self) -> usize {
        self.word(0);
        self.words.len() - 1
    }

    fn place_label(&mut self, awaiting: impl IntoIterator<Item = usize>) {
        awaiting.into_iter().for_each(|at| self.words[at] = self.words.len().to_string());
    }

    /// The label to give the attempt up at, which stays zero outside one.
    fn give_up(&mut self) {
        let at = self.label();
        self.attempt.iter_mut().for_each(|attempt| attempt.jumps.push(at));
    }

    fn block(&mut self, block: &Block, deaths: &Deaths) {
        self.let_die(&deaths.on_entry);
        self.clear_dying();
        let mut next = 0;
        while let Some(step) = block.steps.get(next) {
            if let Step::Compute(_, Operation::Update, args) = step {
                self.word("CP_UPDATE");
                return self.operands(args);
            }
            let loaded = self.loads(&block.steps[next..], &deaths.steps[next..]);
            let deaths = &deaths.steps[next];
            next += loaded.max(1);
            if loaded > 0 {
                continue;
            }
            if let Step::Branch(targets, branch) = step {
                self.joins.push(Join { targets: targets.clone(), jumps: Vec::new() });
                self.branch(branch, &deaths.arms);
                let join = self.joins.pop();
                self.place_label(join.into_iter().flat_map(|join| join.jumps));
            }
            self.let_die(&deaths.dead);
            self.step(step);
            self.clear_dying();
        }
        match &block.exit {
            Exit::Branch(branch) => self.branch(branch, &deaths.arms),
            Exit::Yield(outward, values) => {
                let join = self.joins.len() - 1 - outward;
                let targets = self.joins[join].targets.clone();
                self.let_die(&deaths.yielded);
                for (at, (&target, &value)) in targets.iter().zip(values).enumerate() {
                    self.start("CP_MOVE", target);
                    match values[at + 1..].contains(&value) {
                        true => self.operand(value),
                        false => self.operands(&[value]),
                    }
                }
                self.clear_dying();
                self.word("CP_JUMP");
                let label = self.label();
                self.joins[join].jumps.push(label);
            }
            Exit::Return(value) => {
                self.word("CP_RETURN");
                self.operand(*value);
            }
            Exit::TailCall(callee, args, site) => {
                self.dying = args.iter().filter_map(|arg| arg.local()).collect();
                self.call(None, *callee, args, *site);
            }
            Exit::Undefined(site) => {
                self.word("CP_FAIL");
                self.site(*site);
            }
            Exit::Repeat(_) | Exit::Defer(..) => unreachable!("these are not in bytecode"),
        }
    }

    /// Writes the loads that the steps start with as one instruction, and says how many it took.
    fn loads(&mut self, steps: &[Step], deaths: &[StepDeaths]) -> usize {
        let load = |step: &Step| match *step {
            Step::Compute(
                Some(to),
                Operation::Slot(index) | Operation::ThunkSlot(index),
                ref from,
            ) => Some((to, index, from[0])),
            _ => None,
        };
        let Some((first, index, object)) = load(&steps[0]) else { return 0 };
        if let Some(&Step::Force(target, lazy, _)) = steps.get(1)
            && lazy == Operand::Local(first)
            && deaths[1].dead.contains(&first)
            && self.attempt.is_none()
        {
            self.let_die(&deaths[0].dead);
            self.start("CP_FIELD", target);
            self.operands(&[object]);
            self.word(index);
            if deaths[1].dead.contains(&target) {
                self.let_die(&[target]);
            }
            self.clear_dying();
            return 2;
        }
        let follows = |(offset, step): &(usize, &Step)| {
            load(step) == Some((Local(first.0 + offset), index + offset, object))
        };
        let count = steps.iter().enumerate().take_while(follows).count();
        deaths[..count].iter().for_each(|deaths| self.let_die(&deaths.dead));
        self.start("CP_LOAD", first);
        self.operands(&[object]);
        self.word(index);
        self.word(count);
        self.clear_dying();
        count
    }

    fn step(&mut self, step: &Step) {
        match step {
            Step::Compute(_, Operation::BeginThunk(site), args) => {
                self.word("CP_BEGIN");
                self.operands(args);
                self.site(*site);
            }
            Step::Compute(Some(target), operation, args) => self.compute(*target, *operation, args),
            Step::Force(target, operand, _) => {
                self.start(if self.attempt.is_some() { "CP_PEEK" } else { "CP_FORCE" }, *target);
                self.operands(&[*operand]);
                if self.attempt.is_some() {
                    self.give_up();
                }
            }
            Step::Box(target, number) => self.compute(*target, Operation::Unbox, &[*number]),
            Step::Call(target, callee, args, site) => {
                self.call(Some(*target), *callee, args, *site)
            }
            Step::Allocate(objects) => self.allocate(objects),
            Step::Branch(..) => {}
            Step::Speculate(target, lazy) => {
                self.start("CP_SPECULATE", *target);
                self.operands(&[*lazy]);
                self.word("(cp_value)&(cp_speculation){0}");
            }
            Step::Compute(None, ..) => {
                unreachable!("these are not in bytecode")
            }
        }
    }

    fn compute(&mut self, target: Local, operation: Operation, args: &[Operand]) {
        let mut simple = |instruction: &str, last: Option<String>| {
            self.start(instruction, target);
            self.operands(args);
            self.words.extend(last);
        };
        let (instruction, site) = match operation {
            Operation::Unbox => return simple("CP_MOVE", None),
            Operation::Primitive(primitive, operands, site) => {
                (instruction(primitive, operands).expect("no other is in bytecode"), site)
            }
            Operation::Slot(_)
            | Operation::ThunkSlot(_)
            | Operation::Update
            | Operation::BeginThunk(_)
            | Operation::Keep(_)
            | Operation::NewCell(_)
            | Operation::ReadCell(_)
            | Operation::WriteCell(_)
            | Operation::PushOwned(_)
            | Operation::Fetch(_) => {
                unreachable!("these are written elsewhere, or are not in bytecode")
            }
        };
        match instruction {
            Instruction::Plain(name) => simple(name, None),
            Instruction::Compare(name, outcomes) => simple(name, Some(outcomes.to_owned())),
            Instruction::Length => {
                simple("CP_LOAD", Some("0".into()));
                self.word(1);
            }
            Instruction::Checked(name) => {
                simple(name, None);
                self.site(site);
                self.give_up();
            }
            Instruction::Runtime(function, constants) => {
                self.start("CP_RUNTIME", target);
                self.word(format!("(cp_value){function}"));
                self.word(args.len() + constants.len());
                self.operands(args);
                self.words.extend(constants);
            }
        }
    }

    fn call(&mut self, target: Option<Local>, callee: Callee, args: &[Operand], site: Site) {
        self.word(match callee {
            Callee::Closure => "CP_CALL_CLOSURE",
            Callee::Direct { function, .. } => match self.printer.module.functions[function.0].form
            {
                Form::Bytecode => "CP_CALL_BYTECODE",
                Form::Quick | Form::Compact | Form::Selector => "CP_CALL_C",
            },
        });
        self.word(target.map_or(-1, |target| target.0 as isize));
        self.site(site);
        self.word(args.len());
        if let Callee::Direct { function, .. } = callee {
            let name = self.printer.function_name(function);
            self.word(format!("(cp_value){name}"));
        }
        self.operands(args);
    }

    fn allocate(&mut self, objects: &[(Local, Object)]) {
        self.word("CP_MAKE");
        self.word(objects.iter().map(|(_, object)| object.slots.len() + 1).sum::<usize>());
        self.word(objects.len());
        let mut offset = 0;
        for (local, object) in objects {
            self.word(local.0);
            self.word(offset + if matches!(object.header, Header::Thunk(_)) { 3 } else { 1 });
            offset += 8 * (object.slots.len() + 1);
        }
        let (first, mut locals) = (self.words.len(), Vec::new());
        for (_, object) in objects {
            let header = self.printer.header(object);
            self.word(header);
            object.slots.iter().for_each(|&slot| self.operand(slot));
            locals.extend([None].into_iter().chain(object.slots.iter().map(|slot| slot.local())));
        }
        self.clear_at_last_use(first, locals);
    }

    fn branch(&mut self, branch: &Branch, deaths: &[Deaths]) {
        // The words that await the label of each arm.
        let mut labels = vec![Vec::new(); branch.arms.len()];
        let mut test = |instruction: &str, subject: Operand, arms: Vec<(Option<u64>, usize)>| {
            self.word(instruction);
            self.operand(subject);
            for (tag, arm) in arms {
                self.words.extend(tag.map(|tag| format!("{tag:#x}")));
                labels[arm].push(self.label());
            }
        };
        match &branch.test {
            Test::Attempt => return self.attempt(branch, deaths),
            Test::Nested => return self.block(&branch.arms[1], &deaths[1]),
            _ if branch.arms.len() == 1 => {}
            Test::If(subject) => test("CP_UNLESS", *subject, vec![(None, 1)]),
            Test::Case(subject) => {
                test("CP_CASE", *subject, (0..branch.arms.len()).map(|arm| (None, arm)).collect())
            }
            Test::Match(subject, tags) => {
                let arms = tags.iter().map(|(tag, arm)| (Some(tag.number), *arm));
                test("CP_MATCH", *subject, arms.collect())
            }
            Test::Shallow => unreachable!("this is not in bytecode"),
        }
        for ((arm, deaths), awaiting) in branch.arms.iter().zip(deaths).zip(labels) {
            self.place_label(awaiting);
            self.block(arm, deaths);
        }
    }

    fn attempt(&mut self, branch: &Branch, deaths: &[Deaths]) {
        self.attempt = Some(Attempt::default());
        self.block(&branch.arms[0], &deaths[0]);
        let Attempt { jumps, dead } = self.attempt.take().unwrap_or_default();
        self.place_label(jumps);
        self.block(&branch.arms[1], &deaths[1]);
        let both = self.joins.last_mut().map(|join| std::mem::take(&mut join.jumps));
        self.place_label(both.into_iter().flatten());
        self.dying = dead;
        self.clear_dying();
    }
}
