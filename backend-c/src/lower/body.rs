//! One function under construction: its locals, its steps, and the boxing of its doubles.

use cpc_elab::fco::{Atom, Origin, Type, TypeKind, Var};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Lowering;
use crate::ir::{
    Block, Caller, Evaluated, Exit, Form, Function, Local, Object, Operand, Operation, Reach, Rep,
    Speculated, Step,
};

/// Where the value of a block goes.
pub(super) enum Destination {
    Return,
    /// To the caller of this function, which takes the slots of its tuple one by one.
    Spread(Var),
    /// Into this thunk, and then to the caller.
    Update(Operand),
    Yield(Rep),
    /// The value is a tuple, whose slots are yielded for these variables.
    Unpack(Vec<Var>),
    /// It is yielded in place of a thunk, so its last step need not be forced.
    Attempt,
}

pub(super) struct Body<'l, 'a> {
    pub lowering: &'l mut Lowering<'a>,
    pub origin: Origin,
    pub returns: Rep,
    /// The function, where its tail calls to itself can be a loop.
    pub itself: Option<Var>,
    /// The thunks that were made here without an attempt, and so are surely not yet evaluated.
    pub fresh_thunks: FxHashSet<Var>,
    /// The branches among the steps that are being built, each with its join point if it has one.
    pub open_branches: Vec<Option<Var>>,
    /// The thunks that the attempt under way forces, and so evaluates where it would make them.
    pub undelayed: FxHashSet<Var>,
    pub in_attempt: bool,
    pub attempts: usize,
    /// The slots of the results that are not built.
    pub spread: FxHashMap<Var, Vec<Operand>>,
    param_count: usize,
    locals: Vec<Rep>,
    values: FxHashMap<Var, Operand>,
    steps: Vec<Step>,
    /// Allocations wait here, so that neighbours share one test of the heap.
    waiting: Vec<(Local, Object)>,
    unmade: FxHashSet<Local>,
}

impl<'l, 'a> Body<'l, 'a> {
    pub fn new(
        lowering: &'l mut Lowering<'a>,
        origin: Origin,
        params: Vec<Rep>,
        returns: Rep,
    ) -> Self {
        Body {
            lowering,
            origin,
            returns,
            itself: None,
            fresh_thunks: FxHashSet::default(),
            open_branches: Vec::new(),
            undelayed: FxHashSet::default(),
            in_attempt: false,
            attempts: 0,
            spread: FxHashMap::default(),
            param_count: params.len(),
            locals: params,
            values: FxHashMap::default(),
            steps: Vec::new(),
            waiting: Vec::new(),
            unmade: FxHashSet::default(),
        }
    }

    pub fn build(
        mut self,
        name: String,
        info: Option<(usize, usize)>,
        build: impl FnOnce(&mut Self) -> Exit,
    ) -> Function {
        let body = self.block(build);
        let Body { origin, returns, param_count, locals, .. } = self;
        let (form, caller, speculated) = (Form::Quick, Caller::Unneeded, Speculated::Never);
        Function {
            name,
            origin,
            form,
            caller,
            speculated,
            reach: Reach::ANYTHING,
            param_count,
            locals,
            returns,
            info,
            body,
        }
    }

    pub fn parameters(&self) -> Vec<Operand> {
        (0..self.param_count).map(|index| Operand::Local(Local(index))).collect()
    }

    pub fn block(&mut self, build: impl FnOnce(&mut Self) -> Exit) -> Block {
        self.flush();
        let outer = std::mem::take(&mut self.steps);
        let exit = build(self);
        self.flush();
        Block { steps: std::mem::replace(&mut self.steps, outer), exit }
    }

    fn flush(&mut self) {
        if !self.waiting.is_empty() {
            self.unmade = FxHashSet::default();
            self.steps.push(Step::Allocate(std::mem::take(&mut self.waiting)));
        }
    }

    pub fn push(&mut self, step: Step) {
        let overtakes = match &step {
            Step::Compute(_, Operation::Slot(_) | Operation::Unbox, args) => {
                !args.iter().filter_map(|arg| arg.local()).any(|local| self.unmade.contains(&local))
            }
            Step::Box(..) => true,
            _ => false,
        };
        if !overtakes {
            self.flush();
        }
        self.steps.push(step);
    }

    pub fn local(&mut self, rep: Rep) -> Local {
        self.locals.push(rep);
        Local(self.locals.len() - 1)
    }

    pub fn define(&mut self, var: Var, operand: Operand) {
        self.values.insert(var, operand);
    }

    pub fn compute(&mut self, rep: Rep, operation: Operation, args: Vec<Operand>) -> Operand {
        let target = self.local(rep);
        self.push(Step::Compute(Some(target), operation, args));
        Operand::Local(target)
    }

    pub fn perform(&mut self, operation: Operation, args: Vec<Operand>) {
        self.push(Step::Compute(None, operation, args));
    }

    /// Reads a slot that holds a value of this representation, boxed if it is a double.
    pub fn load(&mut self, rep: Rep, slot: Operation, object: Operand) -> Operand {
        let word =
            self.compute(if rep == Rep::Scalar { rep } else { Rep::Value }, slot, vec![object]);
        self.convert(word, rep)
    }

    pub fn allocate(&mut self, object: Object) -> Operand {
        let local = self.local(Rep::Value);
        self.allocate_all(vec![(local, object)]);
        Operand::Local(local)
    }

    /// The objects may point to each other.
    pub fn allocate_all(&mut self, objects: Vec<(Local, Object)>) {
        self.unmade.extend(objects.iter().map(|(local, _)| *local));
        self.waiting.extend(objects);
    }

    pub fn operand(&mut self, atom: Atom, rep: Rep) -> Operand {
        let atom = self.lowering.aliases.resolve(atom);
        let operand = match atom {
            Atom::Double(bits) if rep == Rep::Double => Operand::Double(bits),
            Atom::Var(var) if self.values.contains_key(&var) => self.values[&var],
            _ => self.lowering.constant(atom).expect("every variable is defined before it is used"),
        };
        self.convert(operand, rep)
    }

    pub fn value(&mut self, atom: Atom) -> Operand {
        self.operand(atom, Rep::Value)
    }

    /// Boxes or unboxes an evaluated operand as needed.
    pub fn convert(&mut self, operand: Operand, rep: Rep) -> Operand {
        let is_double = match operand {
            Operand::Local(local) => self.locals[local.0] == Rep::Double,
            _ => matches!(operand, Operand::Double(_)),
        };
        match (is_double, rep == Rep::Double, operand) {
            (true, false, Operand::Double(bits)) => self.value(Atom::Double(bits)),
            (true, false, _) => {
                let boxed = self.local(Rep::Value);
                self.push(Step::Box(boxed, operand));
                Operand::Local(boxed)
            }
            // A blank, which nothing reads.
            (false, true, Operand::Int(_)) => Operand::Double(0),
            (false, true, _) => self.compute(Rep::Double, Operation::Unbox, vec![operand]),
            _ => operand,
        }
    }

    /// The evaluated atom, in the given representation.
    pub fn evaluated(&mut self, atom: Atom, rep: Rep) -> Operand {
        let resolved = self.lowering.aliases.resolve(atom);
        let local = resolved.var().and_then(|var| self.values.get(&var)?.local());
        if !self.lowering.program.is_lazy(resolved)
            || local.is_some_and(|it| self.locals[it.0] != Rep::Value)
        {
            return self.operand(atom, rep);
        }
        let lazy = self.value(atom);
        let value = self.force_boxed(lazy, self.lowering.program.type_of(atom));
        self.convert(value, rep)
    }

    pub fn force_operand(&mut self, lazy: Operand, ty: Type) -> Operand {
        let value = self.force_boxed(lazy, ty);
        self.convert(value, self.lowering.rep_of(ty))
    }

    fn force_boxed(&mut self, lazy: Operand, ty: Type) -> Operand {
        let types = &self.lowering.program.types;
        let object = if types.has_methods(ty) { Evaluated::Object } else { Evaluated::Data };
        let (rep, evaluated) = match types.kind(ty) {
            TypeKind::Rec(body) if !types.slots(*body).is_empty() => (Rep::Value, object),
            TypeKind::Double => (Rep::Value, Evaluated::Double),
            _ if self.lowering.rep_of(ty) == Rep::Scalar => (Rep::Scalar, Evaluated::Scalar),
            TypeKind::Var(_)
            | TypeKind::Rec(_)
            | TypeKind::Group { .. }
            | TypeKind::Variant(_)
            | TypeKind::Foreign(..) => (Rep::Value, Evaluated::Either),
            _ => (Rep::Value, object),
        };
        let target = self.local(rep);
        self.push(Step::Force(target, lazy, evaluated));
        Operand::Local(target)
    }
}
