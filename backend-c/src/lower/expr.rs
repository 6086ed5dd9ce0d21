//! Lowering of statements and expressions.

use cpc_elab::fco::{self, Atom, CType, Expr, Primitive, Site, Stmt, Type, TypeKind, Var};

use super::body::{Body, Destination};
use super::speculation::SpeculatedThunk;
use super::{data, variants};
use crate::ir::{
    Block, Branch, Exit, Header, Local, Object, Operand, Operands, Operation, Rep, Step, Tag, Test,
};

/// Tags whose arms are the same, as those of a default are, share one.
fn match_tags(subject: Operand, tags: Vec<Tag>, all: Vec<Block>) -> Branch {
    let mut arms = Vec::new();
    let share = |arm: Block| {
        arms.iter().position(|other| *other == arm).unwrap_or_else(|| {
            arms.push(arm);
            arms.len() - 1
        })
    };
    let table = tags.into_iter().zip(all.into_iter().map(share)).collect();
    Branch { test: Test::Match(subject, table), arms }
}

impl<'a> Body<'_, 'a> {
    /// Lowers a block into the one being built.
    pub(super) fn finish(&mut self, block: &'a fco::Block, destination: &Destination) -> Exit {
        self.finish_from(&block.stmts, &block.result, destination)
    }

    fn finish_from(
        &mut self,
        mut stmts: &'a [Stmt],
        result: &'a Expr,
        destination: &Destination,
    ) -> Exit {
        while let Some(stmt) = stmts.first() {
            if let Stmt::Let(var, _) = stmt
                && self.lowering.closures.joins.contains_key(var)
            {
                let rest = |this: &mut Self| this.finish_from(&stmts[1..], result, destination);
                return self.with_join_point(*var, rest, destination);
            }
            stmts = self.attempt_together(stmts).unwrap_or_else(|| self.first_of(stmts));
        }
        self.deliver(result, destination)
    }

    /// Lowers the first statement, with its speculation if it has one, and gives the rest.
    pub(super) fn first_of(&mut self, stmts: &'a [Stmt]) -> &'a [Stmt] {
        if let Some(site) = SpeculatedThunk::starting(stmts) {
            self.speculated_thunk(site);
            return &stmts[2..];
        }
        self.stmt(&stmts[0]);
        &stmts[1..]
    }

    pub(super) fn stmt(&mut self, stmt: &'a Stmt) {
        self.lowering.define_statics(stmt, self.origin);
        match stmt {
            Stmt::Let(var, Expr::Delay(thunk)) if self.undelayed.contains(var) => {
                self.evaluate_here(*var, thunk, Rep::Value);
            }
            Stmt::Let(var, expr @ Expr::Delay(thunk)) if self.is_worth_attempting(thunk) => {
                let value = self.attempt(thunk, |this| {
                    this.allocations(&[(*var, expr)]);
                    this.value(Atom::Var(*var))
                });
                self.fresh_thunks.remove(var);
                self.define(*var, value);
            }
            Stmt::Let(var, expr) if expr.is_allocation() => self.allocations(&[(*var, expr)]),
            Stmt::Rec(group) => {
                self.allocations(&group.iter().map(|(var, expr)| (*var, expr)).collect::<Vec<_>>())
            }
            Stmt::Let(var, expr) if self.bind_spread(*var, expr) => {}
            Stmt::Let(var, expr) => {
                let value =
                    self.on_stack_cell(Some(*var), expr).or_else(|| self.on_raw_double(expr));
                let value = value.unwrap_or_else(|| self.expr(expr, self.lowering.rep(*var)));
                self.define(*var, value);
            }
            Stmt::Unpack(vars, expr) => {
                let values = if expr.arms().next().is_some() {
                    let reps: Vec<Rep> = vars.iter().map(|&var| self.lowering.rep(var)).collect();
                    self.join(&reps, |this| this.branch(expr, &Destination::Unpack(vars.clone())))
                } else {
                    self.unpack(vars, expr)
                };
                vars.iter().zip(values).for_each(|(&var, value)| self.define(var, value));
            }
        }
    }

    pub(super) fn allocations(&mut self, group: &[(Var, &'a Expr)]) {
        let closures = &self.lowering.closures;
        let is_made = |var: &Var| {
            !closures.statics.contains(var)
                && !closures.closures.get(var).is_some_and(|c| c.is_lifted)
        };
        let made: Vec<(Var, &Expr)> =
            group.iter().copied().filter(|(var, _)| is_made(var)).collect();
        let locals: Vec<Local> = made.iter().map(|_| self.local(Rep::Value)).collect();
        made.iter()
            .zip(&locals)
            .for_each(|((var, _), &local)| self.define(*var, Operand::Local(local)));
        let object = |(&(var, expr), local): (&(Var, &'a Expr), Local)| {
            let header = match expr {
                Expr::Lambda(_) => Header::Closure(self.lowering.entry(var)),
                Expr::Delay(thunk) => {
                    self.fresh_thunks.insert(var);
                    Header::Thunk(self.lowering.thunk_code(var, thunk))
                }
                _ => return (local, self.data(Some(var), expr, local)),
            };
            let captures = self.lowering.closures.closures[&var].captures.clone();
            let mut slots: Vec<Operand> =
                captures.into_iter().map(|var| self.value(Atom::Var(var))).collect();
            if slots.is_empty() && expr.is_lazy() {
                slots.push(Operand::Int(0));
            }
            (local, Object { header, slots })
        };
        let objects = made.iter().zip(locals).map(object).collect();
        self.allocate_all(objects);
    }

    fn data(&mut self, var: Option<Var>, expr: &Expr, local: Local) -> Object {
        let mut slots = Vec::new();
        expr.for_each_operand(|atom| slots.push(self.value(atom)));
        let tag = var.and_then(|var| self.lowering.tags.get(&var).copied());
        data(expr, tag, Operand::Local(local), slots)
    }

    /// Runs a branch whose arms yield values of these representations.
    pub(super) fn join(
        &mut self,
        reps: &[Rep],
        branch: impl FnOnce(&mut Self) -> Branch,
    ) -> Vec<Operand> {
        self.open_branches.push(None);
        let branch = branch(self);
        self.open_branches.pop();
        let targets: Vec<Local> = reps.iter().map(|&rep| self.local(rep)).collect();
        self.push(Step::Branch(targets.clone(), branch));
        targets.into_iter().map(Operand::Local).collect()
    }

    fn branch(&mut self, expr: &'a Expr, destination: &Destination) -> Branch {
        match expr {
            Expr::If(condition, arms) => {
                let test = Test::If(self.value(*condition));
                Branch {
                    test,
                    arms: arms
                        .iter()
                        .map(|arm| self.block(|this| this.finish(arm, destination)))
                        .collect(),
                }
            }
            Expr::Case(subject, cases) => {
                let program = self.lowering.program;
                let tags = variants::tags_of(program, program.type_of(*subject));
                let subject = self.value(*subject);
                let arm = |(var, block): &'a (Var, fco::Block)| {
                    self.block(|this| {
                        let payload = match tags {
                            Some(_) => subject,
                            None => this.load(this.lowering.rep(*var), Operation::Slot(0), subject),
                        };
                        this.define(*var, payload);
                        this.finish(block, destination)
                    })
                };
                let arms = cases.iter().map(arm).collect();
                match tags {
                    Some(tags) => match_tags(subject, tags, arms),
                    None => Branch { test: Test::Case(subject), arms },
                }
            }
            _ => unreachable!("only these have arms"),
        }
    }

    fn deliver(&mut self, expr: &'a Expr, destination: &Destination) -> Exit {
        if let Expr::Apply(function, args, _) = expr
            && let Some(jump) = self.jump(*function, args)
        {
            return jump;
        }
        match (expr, destination) {
            (Expr::If(..) | Expr::Case(..), _) => Exit::Branch(self.branch(expr, destination)),
            (Expr::Undefined(_, site), _) => Exit::Undefined(*site),
            (_, Destination::Spread(function)) => self.return_spread(*function, expr),
            (Expr::Apply(function, args, site), Destination::Return) => {
                if let Some(tuple) = self.gathered_call(expr) {
                    return Exit::Return(tuple);
                }
                self.tail_call(*function, args, *site)
            }
            (_, Destination::Return) => Exit::Return(self.expr(expr, self.returns)),
            (_, Destination::Update(thunk)) => {
                let value = self.expr(expr, Rep::Value);
                Exit::Return(self.compute(Rep::Value, Operation::Update, vec![*thunk, value]))
            }
            (_, Destination::Yield(rep)) => {
                let value = self.expr(expr, *rep);
                self.give(vec![value])
            }
            (_, Destination::Unpack(vars)) => {
                let values = self.unpack(vars, expr);
                self.give(values)
            }
            (Expr::Force(atom), Destination::Attempt) => Exit::Yield(0, vec![self.value(*atom)]),
            (_, Destination::Attempt) => Exit::Yield(0, vec![self.expr(expr, Rep::Value)]),
        }
    }

    fn unpack(&mut self, vars: &[Var], expr: &'a Expr) -> Vec<Operand> {
        let program = self.lowering.program;
        if let Expr::Tuple(_, atoms) = expr {
            let slot = |(&var, &atom): (&Var, &Atom)| match program.vars[var.index()].lazy {
                true => self.value(atom),
                false => self.evaluated(atom, self.lowering.rep(var)),
            };
            return vars.iter().zip(atoms).map(slot).collect();
        }
        let tuple = self.expr(expr, Rep::Value);
        let slot = |(index, var): (usize, &Var)| {
            let (info, word) =
                (program.vars[var.index()], self.load(Rep::Value, Operation::Slot(index), tuple));
            if info.lazy { word } else { self.force_operand(word, info.ty) }
        };
        vars.iter().enumerate().map(slot).collect()
    }

    pub(super) fn expr(&mut self, expr: &'a Expr, rep: Rep) -> Operand {
        let on_cell = self.on_stack_cell(None, expr).or_else(|| self.on_raw_double(expr));
        if let Some(value) = on_cell.or_else(|| self.gathered_call(expr)) {
            return self.convert(value, rep);
        }
        match expr {
            Expr::Primitive(Primitive::Evaluated, atoms, ..) => self.operand(atoms[0], rep),
            Expr::Force(atom) => self.evaluated(*atom, rep),
            Expr::Apply(function, args, site) => self.call(*function, args, *site, rep),
            Expr::Slot(tuple, index) => {
                let tuple = self.value(*tuple);
                self.load(rep, Operation::Slot(*index as usize), tuple)
            }
            Expr::Tuple(..) | Expr::Inject(..) | Expr::Array(..) => {
                let local = self.local(Rep::Value);
                let object = self.data(None, expr, local);
                self.allocate_all(vec![(local, object)]);
                Operand::Local(local)
            }
            Expr::If(..) | Expr::Case(..) => {
                self.join(&[rep], |this| this.branch(expr, &Destination::Yield(rep)))[0]
            }
            Expr::Undefined(_, site) => {
                let fail = |this: &mut Self| this.block(|_| Exit::Undefined(*site));
                self.join(&[rep], |this| Branch {
                    test: Test::If(Operand::Int(1)),
                    arms: vec![fail(this)],
                })[0]
            }
            Expr::Primitive(primitive, atoms, ty, site) => {
                let result = self.primitive(*primitive, atoms, *ty, *site, rep);
                self.convert(result, rep)
            }
            Expr::Delay(_)
            | Expr::Lambda(_)
            | Expr::Fold(..)
            | Expr::Unfold(_)
            | Expr::Absurd(..)
            | Expr::Coerce(..) => {
                unreachable!("these are bound, erased or expanded before")
            }
        }
    }

    fn primitive(
        &mut self,
        primitive: Primitive,
        atoms: &[Atom],
        ty: Type,
        site: Site,
        wanted: Rep,
    ) -> Operand {
        let program = self.lowering.program;
        let first = atoms.first().map_or(Type::UNIT, |&atom| program.type_of(atom));
        let may_hold_doubles = |&atom: &Atom| match program.types.kind(program.type_of(atom)) {
            TypeKind::Foreign(_, args) => args.iter().any(|&ty| {
                matches!(
                    program.types.kind(ty),
                    TypeKind::Double | TypeKind::Var(_) | TypeKind::Rec(_)
                )
            }),
            _ => false,
        };
        let operands = match program.types.kind(first) {
            _ if matches!(primitive, Primitive::Intrinsic(_))
                && atoms.iter().any(may_hold_doubles) =>
            {
                Operands::AnyElements
            }
            TypeKind::Double => Operands::Double,
            TypeKind::String => Operands::String,
            TypeKind::Array(_) | TypeKind::Ref(_) if !program.may_be_view(first) => Operands::Plain,
            TypeKind::Ref(_) => Operands::Ref,
            _ => Operands::Number,
        };
        let mut gives = if primitive.gives_lazy() && wanted != Rep::Scalar {
            Rep::Value
        } else {
            self.lowering.rep_of(ty)
        };
        let mut takes: Vec<Rep> = (0..atoms.len())
            .map(|at| {
                if program.type_of(atoms[at]) == Type::DOUBLE && !primitive.stores(at) {
                    Rep::Double
                } else {
                    Rep::Value
                }
            })
            .collect();
        if let Primitive::Foreign { index, .. } = primitive {
            let rep = |ty: &CType| match ty {
                CType::Double => Rep::Double,
                CType::Value => Rep::Value,
                _ => Rep::Scalar,
            };
            let foreign = &program.foreigns[index as usize];
            (takes, gives) = (foreign.params.iter().map(rep).collect(), rep(&foreign.result));
        }
        let args: Vec<Operand> =
            atoms.iter().zip(takes).map(|(&atom, rep)| self.operand(atom, rep)).collect();
        match primitive {
            Primitive::NewRef => self.allocate(Object { header: Header::Ref, slots: args }),
            Primitive::NewObject => self.allocate(Object { header: Header::Tuple, slots: args }),
            Primitive::Reinterpret | Primitive::Retype | Primitive::Evaluated => args[0],
            Primitive::Speculate => self.speculate(args[0]),
            _ => self.compute(gives, Operation::Primitive(primitive, operands, site), args),
        }
    }
}
