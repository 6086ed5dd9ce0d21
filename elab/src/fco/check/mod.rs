//! The type checker of F_co. It also checks scoping, and that only evaluated values are inspected.

mod coercion;
mod primitive;

use rustc_hash::FxHashSet;

use super::{
    Arg, Atom, Block, CoercionId, Expr, Lambda, Param, Program, Stmt, Type, TypeKind, TypeVar, Var,
};

type Checked<T> = Result<T, String>;

pub(crate) fn check(program: &mut Program) -> Checked<()> {
    let body = program.take_body();
    let mut checker = Checker {
        scope: vec![Scope::Unbound; program.vars.len()],
        bound: Vec::new(),
        type_vars: Vec::new(),
        type_binders: FxHashSet::default(),
        coercions: FxHashSet::default(),
        program,
    };
    let outcome = checker.program(&body);
    program.body = body;
    outcome
}

#[derive(Clone, Copy, PartialEq)]
enum Scope {
    Unbound,
    Inside,
    Left,
}

struct Checker<'a> {
    program: &'a mut Program,
    scope: Vec<Scope>,
    bound: Vec<Var>,
    type_vars: Vec<TypeVar>,
    type_binders: FxHashSet<TypeVar>,
    /// The coercions that have been checked.
    coercions: FxHashSet<CoercionId>,
}

fn require(condition: bool, fault: &str) -> Checked<()> {
    if condition { Ok(()) } else { Err(fault.into()) }
}

impl Checker<'_> {
    fn program(&mut self, body: &Block) -> Checked<()> {
        for (_, var) in self.program.imports.clone() {
            self.declare(var)?;
        }
        let mut values = body.stmts.iter().flat_map(Stmt::exprs);
        require(values.all(|(_, expr)| expr.is_allocation()), "a top-level statement runs code")?;
        let roots = self.block(body)?;
        let count = self.program.types.slots(roots).len();
        require(count == self.program.exports.len() + 2, "the roots are not the exports")
    }

    fn kind(&self, ty: Type) -> TypeKind {
        self.program.types.kind(ty).clone()
    }

    fn agree(&self, expected: Type, found: Type) -> Checked<()> {
        if expected == found {
            return Ok(());
        }
        let (expected, found) = (self.program.show_type(expected), self.program.show_type(found));
        Err(format!("expected {expected}, found {found}"))
    }

    fn declare(&mut self, var: Var) -> Checked<()> {
        if self.scope[var.index()] != Scope::Unbound {
            return Err(format!("{} is bound twice", self.program.show_var(var)));
        }
        let free = self.program.types.free_vars(&[self.program.vars[var.index()].ty]);
        if !free.iter().all(|free| self.type_vars.contains(free)) {
            return Err(format!("the type of {} is out of scope", self.program.show_var(var)));
        }
        self.scope[var.index()] = Scope::Inside;
        self.bound.push(var);
        Ok(())
    }

    fn scoped<T>(&mut self, check: impl FnOnce(&mut Self) -> Checked<T>) -> Checked<T> {
        let (vars, type_vars) = (self.bound.len(), self.type_vars.len());
        let result = check(self)?;
        for var in self.bound.drain(vars..) {
            self.scope[var.index()] = Scope::Left;
        }
        self.type_vars.truncate(type_vars);
        Ok(result)
    }

    fn atom(&self, atom: Atom) -> Checked<Type> {
        match atom {
            Atom::Var(var) if self.scope[var.index()] != Scope::Inside => {
                Err(format!("{} is out of scope", self.program.show_var(var)))
            }
            _ => Ok(self.program.type_of(atom)),
        }
    }

    fn evaluated(&self, atom: Atom) -> Checked<Type> {
        match atom {
            Atom::Var(var) if self.program.is_lazy(atom) => {
                Err(format!("{} is inspected but may be a thunk", self.program.show_var(var)))
            }
            _ => self.atom(atom),
        }
    }

    fn block(&mut self, block: &Block) -> Checked<Type> {
        self.scoped(|this| {
            block.stmts.iter().try_for_each(|stmt| this.stmt(stmt))?;
            require(!block.result.is_lazy(), "a block may give a thunk")?;
            this.expr(&block.result)
        })
    }

    fn stmt(&mut self, stmt: &Stmt) -> Checked<()> {
        match stmt {
            Stmt::Let(var, expr) => {
                self.binding(*var, expr)?;
                self.declare(*var)
            }
            Stmt::Unpack(vars, expr) => {
                let ty = self.expr(expr)?;
                let slots = self.program.types.slots(ty).to_vec();
                require(slots.len() == vars.len(), "a tuple is unpacked at the wrong width")?;
                vars.iter().zip(slots).try_for_each(|(&var, slot)| {
                    self.agree(slot.ty, self.program.vars[var.index()].ty)?;
                    self.declare(var)
                })
            }
            Stmt::Rec(group) => {
                group.iter().try_for_each(|(var, _)| self.declare(*var))?;
                group.iter().try_for_each(|(var, expr)| {
                    require(expr.is_allocation(), "a recursive binding runs code")?;
                    self.binding(*var, expr)
                })
            }
        }
    }

    fn binding(&mut self, var: Var, expr: &Expr) -> Checked<()> {
        let info = self.program.vars[var.index()];
        self.expr(expr)
            .and_then(|ty| self.agree(info.ty, ty))
            .and_then(|()| require(info.lazy || !expr.is_lazy(), "it may be a thunk"))
            .map_err(|fault| format!("{fault}, in {}", self.program.show_var(var)))
    }

    fn expr(&mut self, expr: &Expr) -> Checked<Type> {
        match expr {
            Expr::Force(atom) => self.atom(*atom),
            Expr::Delay(thunk) => self.block(&thunk.body),
            Expr::Lambda(lambda) => self.scoped(|this| this.lambda(lambda)),
            Expr::Apply(function, args, _) => {
                args.iter().try_fold(self.evaluated(*function)?, |ty, arg| {
                    match (self.kind(ty), *arg) {
                        (TypeKind::Arrow(param, result), Arg::Value(atom)) => {
                            self.agree(param, self.atom(atom)?).map(|()| result)
                        }
                        (TypeKind::Forall(body), Arg::Type(argument)) => {
                            Ok(self.program.types.instantiate(body, argument))
                        }
                        _ => Err(format!("{} is applied wrongly", self.program.show_type(ty))),
                    }
                })
            }
            Expr::Tuple(ty, atoms) => {
                let slots = self.program.types.slots(*ty);
                require(slots.len() == atoms.len(), "a tuple has the wrong width")?;
                slots.iter().zip(atoms).try_for_each(|(s, &a)| self.agree(s.ty, self.atom(a)?))?;
                Ok(*ty)
            }
            Expr::Slot(tuple, index) => self.slot_type(self.evaluated(*tuple)?, *index),
            Expr::Inject(ty, tag, atom) => {
                self.agree(self.payload(*ty, *tag)?, self.evaluated(*atom)?).map(|()| *ty)
            }
            Expr::Case(subject, cases) => {
                let alternatives = self.program.types.payloads(self.evaluated(*subject)?);
                require(alternatives.len() == cases.len(), "a case misses an alternative")?;
                let mut result = None;
                for (&alternative, (var, block)) in alternatives.iter().zip(cases) {
                    self.agree(alternative, self.program.vars[var.index()].ty)?;
                    let ty =
                        self.scoped(|this| this.declare(*var).and_then(|()| this.block(block)))?;
                    self.agree(*result.get_or_insert(ty), ty)?;
                }
                result.ok_or_else(|| "a case has no alternatives".into())
            }
            Expr::If(condition, arms) => {
                self.agree(Type::BOOL, self.evaluated(*condition)?)?;
                let (yes, no) = (self.block(&arms[0])?, self.block(&arms[1])?);
                self.agree(yes, no).map(|()| yes)
            }
            Expr::Fold(ty, atom) => {
                let unfolded = self.unfold(*ty)?;
                self.agree(unfolded, self.evaluated(*atom)?).map(|()| *ty)
            }
            Expr::Unfold(atom) => self.unfold(self.evaluated(*atom)?),
            Expr::Array(ty, atoms) => {
                let element = self.element(*ty)?;
                atoms.iter().try_for_each(|&atom| self.agree(element, self.atom(atom)?))?;
                Ok(*ty)
            }
            Expr::Primitive(primitive, atoms, ty, _) => self
                .primitive(*primitive, atoms, *ty)
                .map(|()| *ty)
                .map_err(|fault| format!("{fault}, in {primitive:?}")),
            Expr::Coerce(id, atom, _) => {
                let (from, to) = self.coercion(*id)?;
                self.agree(from, self.evaluated(*atom)?).map(|()| to)
            }
            Expr::Absurd(ty, atom) => self.agree(Type::BOT, self.evaluated(*atom)?).map(|()| *ty),
            Expr::Undefined(ty, _) => Ok(*ty),
        }
    }

    fn lambda(&mut self, lambda: &Lambda) -> Checked<Type> {
        for (position, param) in (0..).zip(&lambda.params) {
            match *param {
                Param::Type(var) => {
                    require(self.type_binders.insert(var), "a type variable is bound twice")?;
                    self.type_vars.push(var);
                }
                Param::Value(var) => {
                    let lazy = self.program.vars[var.index()].lazy;
                    require(lazy != lambda.strict.contains(&position), "a parameter is mismarked")?;
                    self.declare(var)?;
                }
            }
        }
        let result = self.block(&lambda.body)?;
        let ty = self.program.function_type(&lambda.params, result);
        self.agree(lambda.ty, ty).map(|()| ty)
    }

    fn slot_type(&self, tuple: Type, index: u32) -> Checked<Type> {
        let slot = self.program.types.slots(tuple).get(index as usize).map(|slot| slot.ty);
        slot.ok_or_else(|| format!("{} has no slot {index}", self.program.show_type(tuple)))
    }

    fn payload(&self, sum: Type, tag: u32) -> Checked<Type> {
        let payload = self.program.types.payloads(sum).get(tag as usize).copied();
        payload.ok_or_else(|| format!("{} has no alternative {tag}", self.program.show_type(sum)))
    }

    fn element(&self, array: Type) -> Checked<Type> {
        match self.kind(array) {
            TypeKind::Array(element) => Ok(element),
            _ => Err(format!("{} is not an array", self.program.show_type(array))),
        }
    }

    fn content(&self, cell: Type) -> Checked<Type> {
        match self.kind(cell) {
            TypeKind::Ref(content) => Ok(content),
            _ => Err(format!("{} is not a cell", self.program.show_type(cell))),
        }
    }

    fn unfold(&mut self, ty: Type) -> Checked<Type> {
        let unfolded = self.program.types.unfold(ty);
        unfolded.ok_or_else(|| format!("{} is not recursive", self.program.show_type(ty)))
    }
}

#[cfg(test)]
mod tests {
    use cpc_front::ModuleId;

    use super::*;

    /// The verdict on a program whose one top-level value has type `ty` and this definition, which
    /// is given a lazy imported pair of integers.
    fn verdict(ty: Type, define: impl FnOnce(&mut Program, Atom) -> Expr) -> Checked<()> {
        let mut program = Program::new(ModuleId::new("test"));
        let pair_type = program.types.tuple([Type::INT; 2]);
        let pair = program.new_var(None, pair_type, true);
        let module = program.module;
        program.imports.push((crate::fco::Symbol { module, name: module.0 }, pair));
        let site = crate::fco::Site::start_of(module.0);
        let origin = crate::fco::Origin::new(module.0, site);
        let (value, inner) = (program.new_var(None, ty, true), program.new_var(None, ty, true));
        let stmts = vec![Stmt::Let(inner, define(&mut program, Atom::Var(pair)))];
        let body = Block { stmts, result: Expr::Force(Atom::Var(inner)) };
        let thunk = Expr::Delay(std::sync::Arc::new(crate::fco::Thunk { origin, body }));
        let result = Expr::Tuple(program.types.tuple([ty; 2]), vec![Atom::Var(value); 2]);
        program.body = Block { stmts: vec![Stmt::Let(value, thunk)], result };
        check(&mut program)
    }

    #[test]
    fn it_accepts_a_right_program_and_names_the_fault_of_a_wrong_one() {
        assert_eq!(verdict(Type::INT, |_, _| Expr::Force(Atom::Int(1))), Ok(()));
        let fault =
            |define: fn(&mut Program, Atom) -> Expr| verdict(Type::INT, define).unwrap_err();
        assert!(fault(|_, _| Expr::Force(Atom::Bool(true))).contains("expected Int, found Bool"));
        assert!(fault(|_, pair| Expr::Slot(pair, 0)).contains("may be a thunk"));
        assert!(fault(|_, _| Expr::Slot(Atom::Int(1), 0)).contains("has no slot 0"));
        let stray = |p: &mut Program, _| Expr::Force(Atom::Var(p.new_var(None, Type::INT, false)));
        assert!(fault(stray).contains("out of scope"));
    }
}
