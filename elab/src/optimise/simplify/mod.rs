//! The simplifier: inlining, projection from known tuples, constant folding and the removal of
//! thunks, in one forward walk that is repeated until it finds nothing more.
//!
//! ```text
//! first = \p { force p.0 }; pair = <20, y>; t = delay { first pair + 1 }; force t   ⇒   21
//! ```
//!
//! The walk reads *input* code, with the usage of its variables, and writes *output* code. A
//! function or thunk with one use is set aside and simplified there. Any other is simplified where
//! it stands, and its output is the input of each copy that is inlined. Outside such a copy a
//! binder keeps its variable.

mod branch;
mod call;
mod constant;
mod convert;
mod facts;
mod group;
mod knot;
mod thunk;
mod traceable;

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::occurrences::{self, Occurrences};
use crate::fco::{
    Arg, Atom, Block, Build, Expr, Origin, Primitive, Program, Site, Stmt, Substitution, Thunk,
    Type, Var,
};
use crate::optimise::thresholds::{GROWTH_ALLOWANCE, GROWTH_FACTOR};
use facts::Facts;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Inlining {
    /// Only local functions that are tiny or used once.
    Local,
    /// Whatever pays, while the program stays within this size.
    Within(u32),
}

/// The size that inlining may grow a program to.
pub(super) fn size_limit(program: &mut Program) -> u32 {
    Occurrences::default()
        .analyse_program(program)
        .saturating_mul(GROWTH_FACTOR)
        .saturating_add(GROWTH_ALLOWANCE)
}

pub(super) fn simplify(program: &mut Program, inlining: Inlining, rounds: u32) {
    run(program, inlining, false, rounds);
}

/// The same, but every call that the source makes of its own functions stays.
pub(super) fn simplify_keeping_calls(program: &mut Program, inlining: Inlining, rounds: u32) {
    run(program, inlining, true, rounds);
}

fn run(program: &mut Program, inlining: Inlining, keeps_calls: bool, rounds: u32) {
    let mut usage = Occurrences::default();
    let mut previous = None;
    for _ in 0..rounds {
        let size = usage.analyse_program(program);
        if previous == Some((size, false)) {
            return;
        }
        let body = program.take_body();
        let site = Site::start_of(program.module.0);
        let mut simplifier = Simplifier {
            renamed: vec![None; program.vars.len()],
            actions: if let Expr::Tuple(_, roots) = &body.result {
                roots[..2].to_vec()
            } else {
                Vec::new()
            },
            size,
            size_limit: if let Inlining::Within(limit) = inlining { limit } else { 0 },
            origin: Origin::new(program.module.0, site),
            program,
            usage: &mut usage,
            inlining,
            keeps_calls,
            stmts: Vec::new(),
            types: Substitution::default(),
            copying: false,
            set_aside: FxHashMap::default(),
            definitions: FxHashMap::default(),
            functions: FxHashMap::default(),
            repeatable: FxHashMap::default(),
            narrowing: FxHashMap::default(),
            unused: FxHashSet::default(),
            members: FxHashSet::default(),
            knots: Vec::new(),
            facts: Facts::default(),
            frame: Frame {
                id: 0,
                function: 0,
                runs_once: true,
                ties_knot: false,
                makes_family: false,
            },
            frames: 0,
            active: Vec::new(),
            depth_base: 0,
            written: 0,
            changed: false,
        };
        let body = simplifier.block(|this| this.top_level(&body));
        previous = Some((size, simplifier.changed));
        program.body = body;
    }
    usage.analyse_program(program);
}

/// The function or thunk whose body is being written.
#[derive(Clone, Copy)]
struct Frame {
    /// The top level is 0.
    id: u32,
    /// The innermost function. A frame with a lower number is outside it.
    function: u32,
    runs_once: bool,
    /// It is the thunk of an object that refers to itself.
    ties_knot: bool,
    /// It has come to a `new` of a family.
    makes_family: bool,
}

impl Frame {
    /// Whether whatever builds an object here is worth inlining. A family is made far more seldom
    /// than it is used, even by a function.
    fn sets_up(self) -> bool {
        self.runs_once || self.makes_family
    }
}

struct Simplifier<'a> {
    program: &'a mut Program,
    usage: &'a mut Occurrences,
    inlining: Inlining,
    keeps_calls: bool,
    /// The size of the program, with all that this round has inlined.
    size: u32,
    size_limit: u32,
    /// The start-up and main functions.
    actions: Vec<Atom>,
    stmts: Vec<Stmt>,
    origin: Origin,
    /// What each input variable stands for, where that is not itself.
    renamed: Vec<Option<Atom>>,
    types: Substitution,
    /// The input is a copy of output, so binders need fresh variables.
    copying: bool,
    set_aside: FxHashMap<Var, Expr>,
    /// The expression that each output variable is bound to, unless it is a call or a branch.
    definitions: FxHashMap<Var, Expr>,
    functions: FxHashMap<Var, call::Function>,
    /// The thunks that may be repeated where they are forced, ready for copying.
    repeatable: FxHashMap<Var, Option<Arc<Thunk>>>,
    /// The frame of each local thunk that lets go of a larger record.
    narrowing: FxHashMap<Var, u32>,
    /// The output parameters that their functions ignore.
    unused: FxHashSet<Var>,
    /// The output variables of recursive groups, which may be met before their definitions.
    members: FxHashSet<Var>,
    /// The thunks of the objects that are being tied.
    knots: Vec<Var>,
    facts: Facts,
    frame: Frame,
    frames: u32,
    /// The functions and thunks that are being inlined.
    active: Vec<Var>,
    /// How many of them do not count towards the depth.
    depth_base: usize,
    /// The size of all the output so far.
    written: u32,
    changed: bool,
}

impl Build for Simplifier<'_> {
    fn program(&mut self) -> &mut Program {
        self.program
    }

    fn stmts(&mut self) -> &mut Vec<Stmt> {
        &mut self.stmts
    }

    fn origin(&self) -> Origin {
        self.origin
    }

    fn bind(&mut self, ty: Type, expr: Expr) -> Atom {
        self.existing(&expr).unwrap_or_else(|| {
            let var = self.program.new_var(None, ty, expr.is_lazy());
            self.emit(var, expr);
            Atom::Var(var)
        })
    }

    fn block(&mut self, build: impl FnOnce(&mut Self) -> Expr) -> Block {
        let (outer, mark) = (std::mem::take(&mut self.stmts), self.facts.mark());
        let result = build(self);
        self.written += occurrences::code_size(&result);
        self.facts.undo(mark);
        Block { stmts: std::mem::replace(&mut self.stmts, outer), result }
    }
}

impl Simplifier<'_> {
    fn top_level(&mut self, body: &Block) -> Expr {
        body.stmts.iter().for_each(|stmt| self.stmt(stmt));
        self.operands(&body.result)
    }

    fn ty(&mut self, ty: Type) -> Type {
        self.types.apply(&mut self.program.types, ty)
    }

    /// The output for an input atom.
    fn atom(&mut self, atom: Atom) -> Atom {
        match atom {
            Atom::Var(var) => {
                self.facts.resolve(self.renamed.get(var.index()).copied().flatten().unwrap_or(atom))
            }
            Atom::Blank(ty) => Atom::Blank(self.ty(ty)),
            _ => atom,
        }
    }

    fn rename(&mut self, var: Var, atom: Atom) {
        if self.renamed.len() <= var.index() {
            self.renamed.resize(self.program.vars.len(), None);
        }
        self.renamed[var.index()] = Some(atom);
    }

    /// The output variable for an input binder.
    fn rebind(&mut self, var: Var, lazy: bool) -> Var {
        let info = self.program.vars[var.index()];
        let ty = self.ty(info.ty);
        let output = if self.copying { self.program.new_var(info.name, ty, lazy) } else { var };
        self.program.vars[output.index()] = crate::fco::VarInfo { ty, lazy, ..info };
        self.rename(var, Atom::Var(output));
        output
    }

    fn definition(&self, atom: Atom) -> Option<&Expr> {
        self.definitions.get(&atom.var()?)
    }

    /// An atom that already holds the value of an output expression.
    fn existing(&self, expr: &Expr) -> Option<Atom> {
        match expr {
            Expr::Force(atom) if !self.program.is_lazy(*atom) => Some(*atom),
            _ => self.facts.computed(expr, self.frame.id),
        }
    }

    fn emit(&mut self, var: Var, expr: Expr) {
        self.record(var, &expr);
        self.stmts.push(Stmt::Let(var, expr));
    }

    /// Takes note of an output binding.
    fn record(&mut self, var: Var, expr: &Expr) {
        self.written += occurrences::code_size(expr);
        self.facts.learn(var, expr, self.frame.id);
        self.record_range(var, expr);
        self.record_narrowing(var, expr);
        if !matches!(expr, Expr::Apply(..) | Expr::If(..) | Expr::Case(..)) {
            self.definitions.insert(var, expr.clone());
        }
    }

    /// Binds an input variable to an output expression.
    fn finish(&mut self, var: Var, expr: Expr) {
        let expr = self.unpack_branches(var, expr);
        match self.existing(&expr) {
            Some(atom) => self.rename(var, atom),
            None => {
                let output = self.rebind(var, expr.is_lazy());
                self.emit(output, expr);
            }
        }
    }

    fn in_frame(
        &mut self,
        origin: Origin,
        frame: Frame,
        build: impl FnOnce(&mut Self) -> Expr,
    ) -> Block {
        self.frames += 1;
        let outer = (self.frame, self.origin);
        (self.frame, self.origin) = (Frame { id: self.frames, ..frame }, origin);
        let block = self.block(build);
        (self.frame, self.origin) = outer;
        block
    }

    /// Simplifies a block into the one being written, and gives its last step. `consumed` says
    /// that its value will only be taken apart or called.
    fn splice(&mut self, block: &Block, consumed: bool) -> Expr {
        block.stmts.iter().for_each(|stmt| self.stmt(stmt));
        self.expr(&block.result, consumed)
    }

    fn stmt(&mut self, stmt: &Stmt) {
        match stmt {
            Stmt::Let(var, expr) if self.has_one_use(*var, expr) => {
                self.set_aside.insert(*var, expr.clone());
            }
            Stmt::Let(var, expr) => self.binding(*var, expr),
            Stmt::Unpack(vars, expr) => self.unpack(vars, expr),
            Stmt::Rec(group) => self.group(group),
        }
    }

    fn may_inline(&self, lambda: &crate::fco::Lambda) -> bool {
        !self.keeps_calls || traceable::is_unseen(lambda, self.frame.id == 0)
    }

    fn has_one_use(&self, var: Var, expr: &Expr) -> bool {
        let usage = self.usage.of(var);
        let movable = self.frame.id != 0 || self.inlining != Inlining::Local;
        let only_use = match expr {
            Expr::Delay(_) => {
                usage.forced == 1
                    && !usage.under_lambda
                    && convert::wrapped_conversion(expr).is_none()
            }
            Expr::Lambda(lambda) => {
                usage.is_only_called(lambda.params.len()) && self.may_inline(lambda)
            }
            _ => false,
        };
        movable && usage.count == 1 && only_use
    }

    fn binding(&mut self, var: Var, expr: &Expr) {
        match expr {
            Expr::Delay(thunk) => self.delayed(var, thunk),
            Expr::Lambda(lambda) => {
                let output = self.rebind(var, false);
                let function = self.named_function(var, output, lambda);
                self.emit(output, function);
            }
            Expr::Slot(tuple, index) => {
                let tuple = self.atom(*tuple);
                match self.known_slot(tuple, *index) {
                    Some(atom) => self.rename(var, atom),
                    None => self.finish(var, Expr::Slot(tuple, *index)),
                }
            }
            Expr::Primitive(Primitive::ConvertLater(_) | Primitive::Choose, ..) => {
                let output = self.operands(expr);
                let Expr::Primitive(primitive, atoms, ..) = &output else { return };
                match self.without_conversion(*primitive, atoms) {
                    Some(atom) => {
                        self.changed = true;
                        self.rename(var, atom);
                    }
                    None => self.finish(var, output),
                }
            }
            _ => {
                let forced =
                    if let Expr::Force(Atom::Var(thunk)) = expr { Some(*thunk) } else { None };
                let forced = forced
                    .filter(|thunk| !self.set_aside.contains_key(thunk))
                    .map(|thunk| self.atom(Atom::Var(thunk)));
                let output = self.expr(expr, self.usage.of(var).is_consumed());
                self.finish(var, output);
                // A thunk that was repeated here need not be repeated again.
                if let Some(Atom::Var(thunk)) = forced.filter(|&thunk| self.program.is_lazy(thunk))
                {
                    let value = self.atom(Atom::Var(var));
                    self.facts.equate(thunk, value);
                }
            }
        }
    }

    fn known_slot(&self, tuple: Atom, index: u32) -> Option<Atom> {
        let Expr::Tuple(_, atoms) = self.definition(tuple)? else { return None };
        Some(self.facts.resolve(atoms[index as usize]))
    }

    /// The expression with output operands and types. It has no blocks.
    fn operands(&mut self, expr: &Expr) -> Expr {
        let mut expr = expr.clone();
        expr.for_each_operand_mut(|atom| *atom = self.atom(*atom));
        expr.for_each_type_mut(|ty| *ty = self.ty(*ty));
        expr
    }

    fn expr(&mut self, expr: &Expr, consumed: bool) -> Expr {
        match expr {
            Expr::Force(atom) => self.forced(*atom, consumed),
            Expr::Lambda(lambda) => self.function_body(lambda, false),
            Expr::Apply(function, args, site) => {
                let argument = |arg: &Arg| match *arg {
                    Arg::Type(ty) => Arg::Type(self.ty(ty)),
                    Arg::Value(atom) => Arg::Value(self.atom(atom)),
                };
                let args = args.iter().map(argument).collect();
                self.application(*function, args, *site, consumed)
            }
            Expr::If(condition, arms) => self.conditional(*condition, arms, consumed),
            Expr::Case(subject, cases) => self.case(*subject, cases, consumed),
            _ => match self.operands(expr) {
                Expr::Primitive(primitive, atoms, ty, site) => {
                    self.fold(primitive, atoms, ty, site)
                }
                output => self.cancelled(&output).map_or(output, Expr::Force),
            },
        }
    }

    /// The atom that an expression gives back, where it undoes what made its operands.
    fn cancelled(&self, expr: &Expr) -> Option<Atom> {
        match expr {
            Expr::Unfold(folded) => match self.definition(*folded)? {
                Expr::Fold(_, inner) => Some(*inner),
                _ => None,
            },
            Expr::Fold(ty, unfolded) => match self.definition(*unfolded)? {
                Expr::Unfold(inner) if self.program.type_of(*inner) == *ty => Some(*inner),
                _ => None,
            },
            Expr::Tuple(ty, atoms) => {
                let (whole, _) = self.source_slot(*atoms.first()?)?;
                let same = |(&atom, index)| self.source_slot(atom) == Some((whole, index));
                (self.program.type_of(whole) == *ty && atoms.iter().zip(0..).all(same))
                    .then_some(whole)
            }
            _ => None,
        }
    }

    /// The tuple and the slot that an atom was read from.
    fn source_slot(&self, atom: Atom) -> Option<(Atom, u32)> {
        match self.definition(atom)? {
            Expr::Slot(tuple, index) => Some((*tuple, *index)),
            Expr::Force(slot) => self.source_slot(*slot),
            Expr::Primitive(Primitive::Evaluated, atoms, ..) => self.source_slot(atoms[0]),
            _ => None,
        }
    }
}
