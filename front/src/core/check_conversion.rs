//! The typing rules of conversions: each node against the invariant on its [`ConversionKind`].

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::types::{Conversion, ConversionKind, Type, TypeKind, Types};

/// `checked` has the nodes that have been seen, since conversions share them.
pub(super) fn check_conversion(
    types: &mut Types,
    conversion: &Arc<Conversion>,
    checked: &mut FxHashSet<*const Conversion>,
) -> Result<(), String> {
    if !checked.insert(Arc::as_ptr(conversion)) {
        return Ok(());
    }
    if !follows_its_rule(types, conversion) {
        let [from, to] = [conversion.from, conversion.to].map(|ty| types.display(ty).to_string());
        return Err(format!("a step of a conversion does not lead from `{from}` to `{to}`"));
    }
    conversion.steps().into_iter().try_for_each(|step| check_conversion(types, step, checked))
}

fn follows_its_rule(types: &mut Types, conversion: &Conversion) -> bool {
    let Conversion { from, to, ref kind } = *conversion;
    let ends = |step: &Conversion| [step.from, step.to];
    match kind {
        ConversionKind::Cast => types.is_subtype(from, to),
        ConversionKind::Fold => types.unfold(to) == Some(from),
        ConversionKind::Unfold => types.unfold(from) == Some(to),
        ConversionKind::Then(steps) => {
            steps.iter().try_fold(from, |at, step| (step.from == at).then_some(step.to)) == Some(to)
        }
        ConversionKind::Merge(operands) => {
            operands.iter().all(|operand| operand.from == from)
                && types.and(operands.iter().map(|operand| operand.to)) == to
        }
        ConversionKind::Field(field) => match *types.kind(from) {
            TypeKind::Record(label, _) => {
                ends(field).map(|ty| types.record(label, ty)) == [from, to]
            }
            _ => false,
        },
        ConversionKind::Function(argument, result) => {
            types.as_function(from) == Some((argument.to, result.from))
                && types.as_function(to) == Some((argument.from, result.to))
        }
        ConversionKind::Forall(var, body) => {
            ends(body).map(|ty| types.forall(*var, ty)) == [from, to]
        }
        ConversionKind::Array(element) => {
            ends(element).map(|ty| types.intern(TypeKind::Array(ty))) == [from, to]
        }
        ConversionKind::Tag(fields) => types.as_tag(from).is_some_and(|(name, _)| {
            let (own, wanted): (Vec<Type>, Vec<Type>) =
                fields.iter().map(|field| (field.from, field.to)).unzip();
            [own, wanted].map(|fields| types.tag(name, fields)) == [from, to]
        }),
        ConversionKind::Cases(cases) => {
            let sources: Vec<Type> = cases.iter().map(|case| case.from).collect();
            sources.len() > 1
                && sources == types.alternatives(from)
                && cases.iter().all(|case| case.to == to)
        }
    }
}
