//! The form between F_co and C: closed functions over machine words, with explicit closures,
//! boxes and allocation. Types are gone. Only the placing of roots is left to the printer.

use cpc_elab::fco::{Foreign, Primitive, Site};
use cpc_front::Name;

/// What the C is written for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Aim {
    /// Little code, which calls the runtime for everything, so that it compiles quickly.
    Brevity,
    /// Quick paths in line, for the C compiler's optimiser.
    Speed,
}

pub struct Module {
    pub aim: Aim,
    /// Some of it may run speculatively, and so all of it must be able to.
    pub speculates: bool,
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
    Static(StaticId),
}

pub struct Function {
    pub name: String,
    pub site: Site,
    /// The parameters are the first locals.
    pub param_count: usize,
    pub locals: Vec<Rep>,
    pub returns: Rep,
    /// The arity and the size of the closures or thunks whose code this is, if there are any.
    pub info: Option<(usize, usize)>,
    pub body: Block,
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
    Array,
    Ref,
    /// Its slot is an unboxed double.
    Double,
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
    /// Objects that may point to each other.
    Allocate(Vec<(Local, Object)>),
    /// Its arms end by yielding the values of the locals.
    Branch(Vec<Local>, Branch),
}

/// What a value is once it is evaluated, which decides the quickest test for a thunk.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Evaluated {
    Scalar,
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
    /// Keeps and fetches the argument of a deferred call, in a static object.
    Keep(usize),
    Fetch(usize),
}

/// The type of a primitive's first operand, where that selects the operation.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Operands {
    Number,
    Double,
    String,
    Ref,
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
pub enum Test {
    If(Operand),
    /// An arm for each alternative of a sum.
    Case(Operand),
    /// The first arm, if the C stack has room for a direct tail call.
    Shallow,
    /// The first arm, or the second if it would fail or run a thunk. The first gives up only before
    /// it allocates.
    Attempt,
}

#[derive(PartialEq, Eq, Hash)]
pub enum Exit {
    Yield(Vec<Operand>),
    Return(Operand),
    /// A tail call of the function itself.
    Repeat(Vec<Operand>),
    TailCall(Callee, Vec<Operand>),
    /// Leaves a call of this closure pending.
    Defer(Operand),
    Branch(Branch),
    Undefined(Site),
}

impl Function {
    pub fn is_thunk(&self) -> bool {
        self.info.is_some_and(|(arity, _)| arity == 0)
    }
}

impl Operand {
    pub fn local(self) -> Option<Local> {
        if let Operand::Local(local) = self { Some(local) } else { None }
    }
}
