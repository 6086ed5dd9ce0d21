//! Folds and unfolds at any depth, step by step as core writes them out.

use cpc_front::types::{Conversion, ConversionKind, TypeKind};

use super::evaluate::{alternative, unfolded, written};
use super::{Env, Form, Function, Machine, Outcome, Thunk, Value};

impl<'p> Machine<'p> {
    pub(super) fn convert(
        &mut self,
        value: Value<'p>,
        conversion: &'p Conversion,
        env: &Env<'p>,
    ) -> Outcome<Value<'p>> {
        let ty = self.close(conversion.to, env);
        let form = match &conversion.kind {
            ConversionKind::Cast => {
                return self.cast(&value, ty, written(env, conversion.from, conversion.to));
            }
            ConversionKind::Fold => Form::Fold(value),
            ConversionKind::Unfold => return Ok(unfolded(&value)),
            ConversionKind::Then(steps) => {
                return steps.iter().try_fold(value, |value, step| self.convert(value, step, env));
            }
            ConversionKind::Merge(parts) => {
                let parts = parts.iter().map(|part| self.convert(value.clone(), part, env));
                let parts = parts.collect::<Outcome<_>>()?;
                return Ok(self.merge(parts));
            }
            ConversionKind::Cases(cases) => {
                let (position, _, value) = alternative(&env.module.types, conversion.from, value);
                return self.convert(value, &cases[position], env);
            }
            ConversionKind::Field(field) => {
                let TypeKind::Record(label, _) = *self.types.kind(ty) else {
                    unreachable!("a field is converted in a record")
                };
                let own = self.delay(move |machine| machine.project(&value, label));
                Form::Record(self.convert_later(own, field, env))
            }
            ConversionKind::Function(..) | ConversionKind::Forall(..) => {
                Form::Function(Function::Converted(value, conversion, env.clone()).into())
            }
            ConversionKind::Array(each) => {
                let Form::Array(all) = &value[0].form else {
                    unreachable!("an array is converted")
                };
                Form::Array(all.iter().map(|&own| self.convert_later(own, each, env)).collect())
            }
            ConversionKind::Tag(each) => {
                let Form::Tag(all) = &value[0].form else { unreachable!("a variant is converted") };
                Form::Tag(
                    all.iter()
                        .zip(each)
                        .map(|(&own, each)| self.convert_later(own, each, env))
                        .collect(),
                )
            }
        };
        Ok(super::atom(ty, form))
    }

    pub(super) fn convert_later(
        &mut self,
        thunk: Thunk,
        conversion: &'p Conversion,
        env: &Env<'p>,
    ) -> Thunk {
        let env = env.clone();
        self.delay(move |machine| {
            let value = machine.force(thunk)?;
            machine.convert(value, conversion, &env)
        })
    }
}
