//! Parallel application, in which a function that is reached by several routes runs once.

use std::collections::HashMap;
use std::rc::Rc;

use cpc_front::Name;
use cpc_front::core::{ApplyParts, ExprKind};
use cpc_front::types::{ConversionKind, Type, TypeKind};

use super::evaluate::written;
use super::{Atom, Env, Form, Function, Machine, Outcome, Thunk, Value, Written};

#[derive(Clone, Copy)]
pub(super) enum Argument {
    Term(Thunk),
    Type(Type),
}

/// The parameter types that an argument has passed through, wherever there was a choice of them.
type Route = Vec<Type>;

/// The results so far of one call in the source.
type Results<'p> = HashMap<(*const Function<'p>, Route), Value<'p>>;

impl<'p> Machine<'p> {
    /// PAPP-PROJ, for each field with the label.
    pub(super) fn project(&mut self, value: &[Atom<'p>], label: Name) -> Outcome<Value<'p>> {
        let mut fields = Vec::new();
        for atom in value {
            if let (Form::Record(field), &TypeKind::Record(own, _)) =
                (&atom.form, self.types.kind(atom.ty))
                && own == label
            {
                fields.push(self.force(*field)?);
            }
        }
        Ok(self.merge(fields))
    }

    pub(super) fn apply(&mut self, value: &[Atom<'p>], argument: Argument) -> Outcome<Value<'p>> {
        self.apply_each(value, argument, &Route::new(), &mut Results::new())
    }

    /// PAPP-MERGE, for the parts that accept the argument. Pure code needs no result of type `Top`.
    pub(super) fn apply_parts(
        &mut self,
        call: &'p ApplyParts,
        ty: Type,
        env: &Env<'p>,
    ) -> Outcome<Value<'p>> {
        let (whole, argument) =
            (self.evaluate(&call.function, env)?, self.suspend(&call.argument, env));
        let (written, mut functions) =
            (written(env, call.function.ty, call.argument.ty), Vec::new());
        for &part in &call.parts {
            let is_needed = call.in_order
                || env.module.types.as_function(part).is_some_and(|own| own.1 != Type::TOP);
            let part = self.close(part, env);
            let own: Value = whole.iter().filter(|atom| atom.ty == part).cloned().collect();
            if is_needed {
                functions.push(if own.is_empty() {
                    self.cast(&whole, part, written)?
                } else {
                    own
                });
            }
        }
        let (param, result) = (self.close(call.argument.ty, env), self.close(ty, env));
        let joined = Form::Function(Function::Annotated(self.merge(functions), written).into());
        let joined = super::atom(self.types.arrow(param, result), joined);
        self.apply(&joined, Argument::Term(argument))
    }

    /// PAPP-MERGE, for functions of the argument's own type.
    fn apply_each(
        &mut self,
        functions: &[Atom<'p>],
        argument: Argument,
        route: &Route,
        results: &mut Results<'p>,
    ) -> Outcome<Value<'p>> {
        let each = functions.iter().map(|atom| self.apply_once(atom, argument, route, results));
        let each = each.collect::<Outcome<_>>()?;
        Ok(self.merge(each))
    }

    fn apply_once(
        &mut self,
        atom: &Atom<'p>,
        argument: Argument,
        route: &Route,
        results: &mut Results<'p>,
    ) -> Outcome<Value<'p>> {
        let Form::Function(function) = &atom.form else {
            unreachable!("only functions are applied")
        };
        let key = (Rc::as_ptr(function), route.clone());
        if let Some(known) = results.get(&key) {
            return Ok(known.clone());
        }
        let result =
            self.step(|machine| machine.enter(atom.ty, function, argument, route, results))?;
        results.insert(key, result.clone());
        Ok(result)
    }

    fn enter(
        &mut self,
        ty: Type,
        function: &Function<'p>,
        argument: Argument,
        route: &Route,
        results: &mut Results<'p>,
    ) -> Outcome<Value<'p>> {
        match (function, argument) {
            (Function::Closure(expr, env), _) => match (&expr.kind, argument) {
                // PAPP-ABS
                (ExprKind::Lambda(local, body), Argument::Term(thunk)) => {
                    self.evaluate(body, &env.with(*local, thunk))
                }
                // PAPP-TABS
                (ExprKind::TypeLambda(var, body), Argument::Type(ty)) => {
                    let env = self.with_type(env, *var, ty);
                    self.evaluate(body, &env)
                }
                _ => unreachable!("an argument is of the kind that its function takes"),
            },
            // PAPP-ABS: each function wraps the argument in its own parameter type.
            (Function::Annotated(functions, written), Argument::Term(thunk)) => {
                let params: Vec<Type> =
                    functions.iter().map(|own| self.signature(own.ty).0).collect();
                let classes = self.representatives(&params);
                let is_choice = classes.iter().any(|&class| class != classes[0]);
                let mut each = Vec::new();
                for (at, function) in functions.iter().enumerate() {
                    let route =
                        route.iter().copied().chain(is_choice.then_some(classes[at])).collect();
                    let wrapped = Argument::Term(self.wrap(thunk, params[at], *written));
                    each.push(self.apply_once(function, wrapped, &route, results)?);
                }
                let (merged, result) = (self.merge(each), self.signature(ty).1);
                self.cast(&merged, result, *written)
            }
            // PAPP-TABS
            (Function::Annotated(lambdas, _), Argument::Type(instance)) => {
                let merged = self.apply_each(lambdas, argument, route, results)?;
                let result = self.types.instances_for(ty, Type::BOT, instance);
                self.cast(&merged, result, Written::Polymorphic)
            }
            (Function::Converted(functions, conversion, env), _) => {
                let (argument, result, env) = match (&conversion.kind, argument) {
                    (ConversionKind::Function(param, result), Argument::Term(thunk)) => {
                        (Argument::Term(self.convert_later(thunk, param, env)), result, env.clone())
                    }
                    (ConversionKind::Forall(var, body), Argument::Type(instance)) => {
                        (argument, body, self.with_type(env, *var, instance))
                    }
                    _ => unreachable!("an argument is of the kind that its function takes"),
                };
                let merged = self.apply_each(functions, argument, route, results)?;
                self.convert(merged, result, &env)
            }
        }
    }

    fn signature(&self, function: Type) -> (Type, Type) {
        self.types.as_function(function).expect("a function")
    }

    /// For each type, the first of them that is equivalent to it.
    fn representatives(&mut self, all: &[Type]) -> Vec<Type> {
        let first =
            |ty: &Type| *all.iter().find(|&&own| self.types.is_equivalent(own, *ty)).unwrap_or(ty);
        all.iter().map(first).collect()
    }
}
