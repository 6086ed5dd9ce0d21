//! The form between F_co and C: closed functions over machine words, with explicit closures,
//! boxes and allocation. Types are gone. Only the placing of roots is left to the printer.

use cpc_elab::Profile;
use cpc_elab::fco::{Foreign, Origin, Primitive, Site};
use cpc_front::Name;

pub struct Module {
    pub profile: Profile,
    pub functions: Vec<Function>,
    pub statics: Vec<Static>,
    pub foreigns: Vec<Foreign>,
    /// The closures that run the start-up values and the final expression.
    pub actions: Vec<Operand>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FunctionId(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct StaticId(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Local(pub usize);

/// What a C variable holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Rep {
    /// A value that is never a pointer.
    Scalar,
    Double,
    /// Any value, and so a root.
    Value,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operand {
    Local(Local),
    Int(i64),
    /// The bits of an unboxed double.
    Double(u64),
    /// A double that is a value without a box.
    Packed(i64),
    Static(StaticId),
    /// The site that a function of the library reports its failures at.
    Caller,
}

pub struct Function {
    pub name: String,
    pub origin: Origin,
    pub form: Form,
    pub caller: Caller,
    pub speculated: Speculated,
    pub reach: Reach,
    /// The parameters are the first locals.
    pub param_count: usize,
    pub locals: Vec<Rep>,
    pub returns: Rep,
    /// The arity and the size of the closures or thunks whose code this is, if there are any.
    pub info: Option<(usize, usize)>,
    pub body: Block,
}

/// How a function is printed, from the quickest to run to the quickest to build.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    /// C with its quick paths in line.
    Quick,
    /// C that calls the runtime for them.
    Compact,
    Bytecode,
    /// A thunk that only selects a field, for which the runtime has the code.
    Selector,
}

/// What a function does about speculation.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Speculated {
    /// None can reach it.
    Never,
    SpendsFuel,
    /// It has an effect, so it abandons one as it starts.
    Abandons,
}

/// What a call of a function may lead to.
#[derive(Clone, Copy)]
pub struct Reach {
    /// The collector may run, so the caller saves its roots.
    pub collects: bool,
    /// The stack may grow without a bound, so the caller checks it.
    pub recurses: bool,
}

impl Reach {
    pub const ANYTHING: Reach = Reach { collects: true, recurses: true };
}

/// Where a function finds [`Operand::Caller`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Caller {
    /// It is the program's own, or cannot fail.
    Unneeded,
    /// In `cp_caller`, as it starts.
    Given,
    /// In the last slot of its thunk.
    Captured,
}

pub struct Static {
    pub name: String,
    pub is_thunk: bool,
    pub is_exported: bool,
    pub content: Content,
}

pub enum Content {
    Object(Object),
    String(Name),
    Double(f64),
    /// It is defined by another module.
    Imported,
}

#[derive(PartialEq, Eq, Hash)]
pub struct Object {
    pub header: Header,
    pub slots: Vec<Operand>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Header {
    Tuple,
    Sum(u32),
    /// It holds the number of the tag.
    Variant(u64),
    Array,
    Ref,
    Evaluated,
    Closure(FunctionId),
    Thunk(FunctionId),
}

#[derive(PartialEq, Eq, Hash)]
pub struct Block {
    pub steps: Vec<Step>,
    pub exit: Exit,
}

#[derive(PartialEq, Eq, Hash)]
pub enum Step {
    /// Does not collect, though the printer may do so after an operation that allocates.
    Compute(Option<Local>, Operation, Vec<Operand>),
    /// In an attempt, a thunk that has not been evaluated gives the attempt up.
    Force(Local, Operand, Evaluated),
    Call(Local, Callee, Vec<Operand>, Site),
    /// May collect. It gives the operand, evaluated or not.
    Speculate(Local, Operand),
    /// Makes a value of a double, and may collect.
    Box(Local, Operand),
    /// Objects that may point to each other.
    Allocate(Vec<(Local, Object)>),
    /// Its arms end by yielding the values of the locals.
    Branch(Vec<Local>, Branch),
}

/// What a value is once it is evaluated, which decides the quickest test for a thunk.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Evaluated {
    Scalar,
    Double,
    /// An object without methods. Speculation has nearly always evaluated it.
    Data,
    Object,
    Either,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Operation {
    Primitive(Primitive, Operands, Site),
    Slot(usize),
    ThunkSlot(usize),
    Unbox,
    BeginThunk(Site),
    Update,
    /// Keeps and fetches an argument of a deferred call, or a slot of a result, in a static object.
    Keep(usize),
    Fetch(usize),
    /// On the address of a C variable, which lives to the end of the block that makes it.
    NewCell(Rep),
    ReadCell(Rep),
    WriteCell(Rep),
    /// `PushBack` on the array that a loop passes as this parameter, and that nothing else holds.
    PushOwned(usize),
}

/// The type of a primitive's first operand, where that selects the operation.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Operands {
    Number,
    Double,
    String,
    Ref,
    /// An array or a cell that is no view.
    Plain,
    /// A cell that holds an unboxed double.
    RawDouble,
    /// Among them is a buffer whose elements may be unboxed doubles.
    AnyElements,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Callee {
    Direct {
        function: FunctionId,
        bounces: bool,
    },
    /// The first operand.
    Closure,
}

#[derive(PartialEq, Eq, Hash)]
pub struct Branch {
    pub test: Test,
    pub arms: Vec<Block>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Tag {
    pub number: u64,
    pub has_fields: bool,
}

#[derive(PartialEq, Eq, Hash)]
pub enum Test {
    If(Operand),
    /// An arm for each alternative of a sum.
    Case(Operand),
    /// For each tag of a variant, the index of its arm.
    Match(Operand, Vec<(Tag, usize)>),
    /// The first arm, if the C stack has room for a direct tail call.
    Shallow,
    /// The first arm, or the second if it would fail or run a thunk. The first gives up only before
    /// it allocates.
    Attempt,
    /// The first arm, if a speculation is under way and this site may join it. The second speculates.
    Nested,
}

#[derive(PartialEq, Eq, Hash)]
pub enum Exit {
    /// To the branch among the steps that lies this many further out than the innermost.
    Yield(usize, Vec<Operand>),
    Return(Operand),
    /// A tail call of the function itself.
    Repeat(Vec<Operand>),
    TailCall(Callee, Vec<Operand>, Site),
    /// Leaves a call of this closure pending, which calls this function.
    Defer(Operand, FunctionId, Site),
    Branch(Branch),
    Undefined(Site),
}

impl Module {
    pub fn reach(&self, callee: Callee) -> Reach {
        match callee {
            Callee::Direct { function, bounces: false } => self.functions[function.0].reach,
            Callee::Direct { bounces: true, .. } | Callee::Closure => Reach::ANYTHING,
        }
    }
}

impl Function {
    pub fn is_thunk(&self) -> bool {
        self.info.is_some_and(|(arity, _)| arity == 0)
    }

    /// The slots that a thunk follows from the one record that it captured, if it does no more.
    pub fn selected_path(&self) -> Option<Vec<usize>> {
        use Operation::{BeginThunk, Slot, ThunkSlot, Update};
        let [
            Step::Compute(Some(record), ThunkSlot(0), _),
            Step::Compute(None, BeginThunk(_), _),
            middle @ ..,
            Step::Compute(_, Update, update),
        ] = &self.body.steps[..]
        else {
            return None;
        };
        let (mut reached, mut path) = (Operand::Local(*record), Vec::new());
        for step in middle {
            reached = Operand::Local(match step {
                Step::Force(target, lazy, _) if *lazy == reached => *target,
                Step::Compute(Some(target), Slot(index), args) if args[0] == reached => {
                    path.push(*index);
                    *target
                }
                _ => return None,
            });
        }
        (update[1] == reached && self.caller == Caller::Unneeded).then_some(path)
    }

    pub fn loops(&self) -> bool {
        self.body.blocks().any(|block| matches!(block.exit, Exit::Repeat(_)))
    }

    pub fn steps(&self) -> impl Iterator<Item = &Step> {
        self.body.blocks().flat_map(|block| &block.steps)
    }

    /// The sites of its steps and exits.
    pub fn sites(&self) -> impl Iterator<Item = Site> {
        let exits = self.body.blocks().filter_map(|block| block.exit.site());
        self.steps().filter_map(Step::site).chain(exits)
    }

    /// Every call that it makes, in tail position or not.
    pub fn calls(&self) -> impl Iterator<Item = (Callee, Site)> {
        let step = |step: &Step| match *step {
            Step::Call(_, callee, _, site) => Some((callee, site)),
            _ => None,
        };
        let exit = |block: &Block| match block.exit {
            Exit::TailCall(callee, _, site) => Some((callee, site)),
            _ => None,
        };
        self.steps().filter_map(step).chain(self.body.blocks().filter_map(exit))
    }

    /// The code of each closure and thunk that it allocates.
    pub fn allocated_code(&self) -> impl Iterator<Item = FunctionId> {
        let objects = self.steps().flat_map(|step| match step {
            Step::Allocate(objects) => objects.as_slice(),
            _ => &[],
        });
        objects.filter_map(|(_, object)| object.header.code())
    }
}

impl Form {
    pub fn is_c(self) -> bool {
        matches!(self, Form::Quick | Form::Compact)
    }
}

impl Header {
    pub fn code(self) -> Option<FunctionId> {
        if let Header::Closure(id) | Header::Thunk(id) = self { Some(id) } else { None }
    }
}

impl Block {
    /// The branches among its own steps and its exit.
    pub fn branches(&self) -> impl Iterator<Item = &Branch> {
        let steps = self.steps.iter().filter_map(|step| match step {
            Step::Branch(_, branch) => Some(branch),
            _ => None,
        });
        steps.chain(if let Exit::Branch(branch) = &self.exit { Some(branch) } else { None })
    }

    /// This block and all those inside it.
    pub fn blocks(&self) -> impl Iterator<Item = &Block> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let block = pending.pop()?;
            pending.extend(block.branches().flat_map(|branch| &branch.arms));
            Some(block)
        })
    }

    pub fn for_each_block_mut(&mut self, visit: &mut impl FnMut(&mut Block)) {
        visit(self);
        for step in &mut self.steps {
            if let Step::Branch(_, branch) = step {
                branch.arms.iter_mut().for_each(|arm| arm.for_each_block_mut(visit));
            }
        }
        if let Exit::Branch(branch) = &mut self.exit {
            branch.arms.iter_mut().for_each(|arm| arm.for_each_block_mut(visit));
        }
    }
}

impl Step {
    /// Those of a branch are its subject alone.
    pub fn operands(&self) -> Vec<Operand> {
        match self {
            Step::Compute(.., args) | Step::Call(_, _, args, _) => args.clone(),
            Step::Force(_, operand, _) | Step::Speculate(_, operand) | Step::Box(_, operand) => {
                vec![*operand]
            }
            Step::Allocate(objects) => {
                objects.iter().flat_map(|(_, object)| &object.slots).copied().collect()
            }
            Step::Branch(_, branch) => Vec::from_iter(branch.test.subject()),
        }
    }

    pub fn site(&self) -> Option<Site> {
        match *self {
            Step::Compute(_, Operation::Primitive(.., site) | Operation::BeginThunk(site), _)
            | Step::Call(.., site) => Some(site),
            _ => None,
        }
    }
}

impl Exit {
    pub fn operands(&self) -> Vec<Operand> {
        match self {
            Exit::Yield(_, args) | Exit::Repeat(args) | Exit::TailCall(_, args, _) => args.clone(),
            Exit::Return(operand) | Exit::Defer(operand, ..) => vec![*operand],
            Exit::Branch(branch) => Vec::from_iter(branch.test.subject()),
            Exit::Undefined(_) => Vec::new(),
        }
    }

    pub fn site(&self) -> Option<Site> {
        match *self {
            Exit::TailCall(.., site) | Exit::Defer(.., site) | Exit::Undefined(site) => Some(site),
            Exit::Yield(..) | Exit::Return(_) | Exit::Repeat(_) | Exit::Branch(_) => None,
        }
    }
}

impl Test {
    pub fn subject(&self) -> Option<Operand> {
        match *self {
            Test::If(subject) | Test::Case(subject) | Test::Match(subject, _) => Some(subject),
            Test::Shallow | Test::Attempt | Test::Nested => None,
        }
    }
}

impl Operand {
    /// As `cp_pack_double`, if the double with these bits needs no box.
    pub fn packed(bits: u64) -> Option<Operand> {
        let word = bits.wrapping_add(11 << 58).rotate_left(5);
        (word & 7 == 5).then_some(Operand::Packed(word as i64))
    }

    pub fn local(self) -> Option<Local> {
        if let Operand::Local(local) = self { Some(local) } else { None }
    }
}
