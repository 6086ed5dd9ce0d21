//! Reduction and parallel application, as big steps.

use cpc_front::Name;
use cpc_front::core::{Expr, ExprKind, Switch};
use cpc_front::types::{Type, TypeKind};

use super::{Atom, Env, Form, Machine, Outcome, State, Stop, Thunk, Value, Written, merge};

/// What a merge can be applied to.
#[derive(Clone, Copy)]
pub(super) enum Argument {
    Term(Thunk),
    Type(Type),
    Label(Name),
}

impl<'p> Machine<'p> {
    pub(super) fn evaluate(&mut self, expr: &'p Expr, env: &Env<'p>) -> Outcome<Value<'p>> {
        self.step(|machine| machine.reduce(expr, env))
    }

    fn reduce(&mut self, expr: &'p Expr, env: &Env<'p>) -> Outcome<Value<'p>> {
        let form = match &expr.kind {
            ExprKind::Int(value) => Form::Int(*value),
            ExprKind::Double(value) => Form::Double(*value),
            ExprKind::String(value) => Form::String(value.as_ref().into()),
            ExprKind::Bool(value) => Form::Bool(*value),
            ExprKind::Unit => Form::Unit,
            ExprKind::Top => return Ok(merge(Vec::new())),
            ExprKind::Undefined => return Err(Stop::Fails("undefined")),
            ExprKind::Foreign { .. } => return Err(Stop::Undecided("calls C")),
            ExprKind::Local(local) => return self.force(env.get(*local)),
            ExprKind::Global(module, name) => return self.force(self.globals[&(*module, *name)]),
            ExprKind::Lambda(..) | ExprKind::TypeLambda(..) => Form::Closure(expr, env.clone()),
            ExprKind::Record(_, field) => Form::Record(self.suspend(field, env)),
            ExprKind::Array(elements) => {
                Form::Array(elements.iter().map(|element| self.suspend(element, env)).collect())
            }
            // STEP-FOLD
            ExprKind::Fold(operand) => Form::Fold(self.evaluate(operand, env)?),
            // STEP-FLD, STEP-FLDT
            ExprKind::Unfold(operand) => {
                return Ok(match self.evaluate(operand, env)?.first() {
                    Some(Atom { form: Form::Fold(inner), .. }) => inner.clone(),
                    _ => merge(Vec::new()),
                });
            }
            // STEP-PAPP
            ExprKind::Apply(function, argument) => {
                let argument = Argument::Term(self.suspend(argument, env));
                return self.evaluate(function, env).and_then(|f| self.apply(&f, argument));
            }
            // STEP-PTAPP
            ExprKind::TypeApply(function, argument) => {
                let argument = Argument::Type(self.close(*argument, env));
                return self.evaluate(function, env).and_then(|f| self.apply(&f, argument));
            }
            ExprKind::Variable(meaning) => return self.evaluate(meaning, env),
            // STEP-PPROJ
            ExprKind::Project(record, label) => {
                let (value, field) = (self.evaluate(record, env)?, self.close(expr.ty, env));
                // A type variable may hide more fields with the label.
                let visible = self.types.record(*label, field);
                let value = match written(env, record.ty, expr.ty) {
                    Written::Closed => value,
                    polymorphic => self.cast(&value, visible, polymorphic)?,
                };
                return self.apply(&value, Argument::Label(*label));
            }
            // STEP-MERGE
            ExprKind::Merge(operands) => {
                let values = operands.iter().map(|operand| self.evaluate(operand, env));
                return values.collect::<Outcome<_>>().map(merge);
            }
            // STEP-ANNOV
            ExprKind::Cast(operand) => return self.annotation(operand, expr.ty, env),
            // STEP-FIX
            ExprKind::Fix(local, body) => {
                let knot = self.thunk(State::Running);
                let value = self.evaluate(body, &env.with(*local, knot))?;
                self.thunks[knot.0] = State::Done(value.clone());
                return Ok(value);
            }
            ExprKind::Let(bindings, body) => {
                let mut env = env.clone();
                for binding in bindings {
                    let thunk = self.suspend(&binding.value, &env);
                    if binding.strict {
                        self.force(thunk)?;
                    }
                    env = env.with(binding.local, thunk);
                }
                return self.evaluate(body, &env);
            }
            ExprKind::If(condition, yes, no) => {
                let holds = matches!(self.evaluate(condition, env)?[0].form, Form::Bool(true));
                return self.evaluate(if holds { yes } else { no }, env);
            }
            ExprKind::Switch(switch) => return self.switch(switch, env),
            ExprKind::Primitive(primitive, operands) => {
                let ty = self.close(expr.ty, env);
                return self.primitive(*primitive, operands, ty, env);
            }
        };
        let ty = self.close(expr.ty, env);
        Ok(self.atom(ty, form))
    }

    fn annotation(&mut self, operand: &'p Expr, ty: Type, env: &Env<'p>) -> Outcome<Value<'p>> {
        // As written: an instance that happens to be top-like does not spare the operand.
        let [from, to] = [operand.ty, ty].map(|ty| self.translate(env.module, ty));
        if self.types.is_top_like(to) && !self.types.is_top_like(from) {
            return Ok(merge(Vec::new()));
        }
        let (value, to) = (self.evaluate(operand, env)?, self.close(ty, env));
        self.cast(&value, to, written(env, operand.ty, ty))
    }

    fn switch(&mut self, switch: &'p Switch, env: &Env<'p>) -> Outcome<Value<'p>> {
        let types = &env.module.types;
        let mut value = self.evaluate(&switch.subject, env)?;
        let (mut alternative, mut skipped) = (switch.subject.ty, 0);
        while let TypeKind::Or(left, right) = *types.kind(alternative) {
            (alternative, value) = match &value[0].form {
                Form::Left(inner) => (left, inner.clone()),
                Form::Right(inner) => {
                    skipped += types.alternatives(left).len();
                    (right, inner.clone())
                }
                _ => unreachable!("the value of a union is one of its sides"),
            };
        }
        let (local, body) = &switch.cases[switch.dispatch[skipped]];
        let case = env.module.locals[local.0 as usize].ty;
        let ty = self.close(case, env);
        let value = self.cast(&value, ty, written(env, alternative, case))?;
        let bound = self.thunk(State::Done(value));
        self.evaluate(body, &env.with(*local, bound))
    }

    /// PAPP-MERGE.
    pub(super) fn apply(&mut self, value: &[Atom<'p>], argument: Argument) -> Outcome<Value<'p>> {
        let results =
            value.iter().map(|atom| self.step(|machine| machine.apply_one(atom, argument)));
        results.collect::<Outcome<_>>().map(merge)
    }

    fn apply_one(&mut self, atom: &Atom<'p>, argument: Argument) -> Outcome<Value<'p>> {
        match (&atom.form, self.types.kind(atom.ty).clone(), argument) {
            // PAPP-PROJ
            (Form::Record(field), TypeKind::Record(own, _), Argument::Label(l)) if own == l => {
                self.force(*field)
            }
            (_, _, Argument::Label(_)) => Ok(merge(Vec::new())),
            (Form::Closure(Expr { kind, .. }, env), _, _) => match (kind, argument) {
                // PAPP-ABS
                (ExprKind::Lambda(local, body), Argument::Term(thunk)) => {
                    self.evaluate(body, &env.with(*local, thunk))
                }
                // PAPP-TABS
                (ExprKind::TypeLambda(var, body), Argument::Type(ty)) => {
                    let var = self.translate_var(env.module, *var);
                    let types = env.types.iter().copied().chain([(var, ty)]).collect();
                    self.evaluate(body, &Env { types, ..env.clone() })
                }
                _ => unreachable!("an argument is of the kind that its function takes"),
            },
            // PAPP-ABS: each function wraps the argument in its own parameter type.
            (
                Form::Annotated(functions, written),
                TypeKind::Arrow(_, result) | TypeKind::Trait(_, result),
                Argument::Term(thunk),
            ) => {
                let mut results = Vec::new();
                for function in functions.iter() {
                    let (param, _) = self.types.as_function(function.ty).expect("a function");
                    let wrapped = self.wrap(thunk, param, *written);
                    results.push(self.apply_one(function, Argument::Term(wrapped))?);
                }
                self.cast(&merge(results), result, *written)
            }
            // PAPP-TABS
            (Form::Annotated(lambdas, _), TypeKind::Forall { body, .. }, Argument::Type(ty)) => {
                let (results, result) =
                    (self.apply(lambdas, argument)?, self.types.instantiate(body, ty));
                self.cast(&results, result, Written::Polymorphic)
            }
            _ => unreachable!("only functions are applied"),
        }
    }
}

fn written(env: &Env, from: Type, to: Type) -> Written {
    let types = &env.module.types;
    if types.has_vars(from) || types.has_vars(to) { Written::Polymorphic } else { Written::Closed }
}
