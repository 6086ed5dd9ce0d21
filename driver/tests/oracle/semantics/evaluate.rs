//! Reduction, as big steps.

use cpc_front::core::{Expr, ExprKind, Switch};
use cpc_front::types::{Type, TypeKind, Types};

use super::call::Argument;
use super::{Atom, Env, Form, Function, Machine, Outcome, State, Stop, Value, Written, atom};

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
            ExprKind::Top => return Ok(Value::default()),
            ExprKind::Undefined => return Err(Stop::Fails("undefined")),
            ExprKind::Foreign { .. } => return Err(Stop::Undecided("calls C")),
            ExprKind::Local(local) => return self.force(env.get(*local)),
            ExprKind::Global(module, name) => return self.force(self.globals[&(*module, *name)]),
            ExprKind::Lambda(..) | ExprKind::TypeLambda(..) => {
                Form::Function(Function::Closure(expr, env.clone()).into())
            }
            ExprKind::Record(_, field) => Form::Record(self.suspend(field, env)),
            ExprKind::Array(elements) => {
                Form::Array(elements.iter().map(|element| self.suspend(element, env)).collect())
            }
            // STEP-FOLD
            ExprKind::Fold(operand) => Form::Fold(self.evaluate(operand, env)?),
            // STEP-FLD, STEP-FLDT
            ExprKind::Unfold(operand) => return Ok(unfolded(&self.evaluate(operand, env)?)),
            ExprKind::Convert(operand, conversion) => {
                let value = self.evaluate(operand, env)?;
                return self.convert(value, conversion, env);
            }
            ExprKind::Tag(_, operands) => {
                let fields: Vec<_> = operands.iter().map(|own| self.suspend(own, env)).collect();
                fields.iter().try_for_each(|&field| self.force(field).map(drop))?;
                Form::Tag(fields.into())
            }
            ExprKind::TagField(operand, position) => {
                let Form::Tag(fields) = &self.evaluate(operand, env)?[0].form else {
                    unreachable!("the operand has one tag")
                };
                return self.force(fields[*position as usize]);
            }
            // STEP-PAPP
            ExprKind::Apply(function, argument) => {
                let argument = Argument::Term(self.suspend(argument, env));
                return self.evaluate(function, env).and_then(|f| self.apply(&f, argument));
            }
            ExprKind::ApplyParts(call) => return self.apply_parts(call, expr.ty, env),
            ExprKind::Inject(position, operand) => {
                let value = self.evaluate(operand, env)?;
                return Ok(self.injected(value, expr.ty, *position, env));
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
                return self.project(&value, *label);
            }
            // STEP-MERGE
            ExprKind::Merge(operands) => {
                let values = operands.iter().map(|operand| self.evaluate(operand, env));
                let values = values.collect::<Outcome<_>>()?;
                return Ok(self.merge(values));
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
        Ok(atom(self.close(expr.ty, env), form))
    }

    fn annotation(&mut self, operand: &'p Expr, ty: Type, env: &Env<'p>) -> Outcome<Value<'p>> {
        // As written: an instance that happens to be top-like does not spare the operand.
        let [from, to] = [operand.ty, ty].map(|ty| self.translate(env.module, ty));
        if self.types.is_top_like(to) && !self.types.is_top_like(from) && !self.may_keep(from, to) {
            let to = self.close(ty, env);
            return self.cast(&[], to, Written::Closed);
        }
        let (value, to) = (self.evaluate(operand, env)?, self.close(ty, env));
        self.cast(&value, to, written(env, operand.ty, ty))
    }

    /// The value as an alternative of a union, whose position is counted as the type is written.
    fn injected(
        &mut self,
        value: Value<'p>,
        ty: Type,
        position: usize,
        env: &Env<'p>,
    ) -> Value<'p> {
        let types = &env.module.types;
        let TypeKind::Or(left, right) = *types.kind(ty) else { return value };
        let form = match position.checked_sub(types.alternatives(left).len()) {
            None => Form::Left(self.injected(value, left, position, env)),
            Some(later) => Form::Right(self.injected(value, right, later, env)),
        };
        atom(self.close(ty, env), form)
    }

    /// Whether a value has anything of the shape of a part of a top-like type.
    fn may_keep(&mut self, from: Type, to: Type) -> bool {
        let (own, parts) = (self.types.index(from), self.types.parts(to));
        let is_there = |&part: &Type| !own.with_shape(self.types.shape(part)).is_empty();
        parts.iter().any(is_there) || (!parts.is_empty() && self.types.has_union(from))
    }

    fn switch(&mut self, switch: &'p Switch, env: &Env<'p>) -> Outcome<Value<'p>> {
        let subject = self.evaluate(&switch.subject, env)?;
        let (position, alternative, value) =
            alternative(&env.module.types, switch.subject.ty, subject);
        let (local, body) = &switch.cases[switch.dispatch[position]];
        let case = env.module.locals[local.0 as usize].ty;
        let ty = self.close(case, env);
        let value = self.cast(&value, ty, written(env, alternative, case))?;
        let bound = self.thunk(State::Done(value));
        self.evaluate(body, &env.with(*local, bound))
    }
}

/// The alternative of a union, as it is written, that a value is at: its position, type and value.
pub(super) fn alternative<'p>(
    types: &Types,
    mut ty: Type,
    mut value: Value<'p>,
) -> (usize, Type, Value<'p>) {
    let mut position = 0;
    while let TypeKind::Or(left, right) = *types.kind(ty) {
        (ty, value) = match &value[0].form {
            Form::Left(inner) => (left, inner.clone()),
            Form::Right(inner) => {
                position += types.alternatives(left).len();
                (right, inner.clone())
            }
            _ => unreachable!("the value of a union is one of its sides"),
        };
    }
    (position, ty, value)
}

/// What is inside a fold. There are several only where values of a top-like type were merged.
pub(super) fn unfolded<'p>(folds: &[Atom<'p>]) -> Value<'p> {
    let inside = |atom: &Atom<'p>| match &atom.form {
        Form::Fold(inner) => inner.to_vec(),
        _ => unreachable!("the value of a recursive type is a fold"),
    };
    folds.iter().flat_map(inside).collect()
}

pub(super) fn written(env: &Env, from: Type, to: Type) -> Written {
    let types = &env.module.types;
    if types.has_vars(from) || types.has_vars(to) { Written::Polymorphic } else { Written::Closed }
}
