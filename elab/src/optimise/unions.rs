//! Gives a union of records the layout of a variant: one object for a value, where a sum is a box
//! around a tuple, and none for `()`.
//!
//! ```text
//! (<value: Int> + ())   ⇒   (#0: <value: Int> | #1: ())
//! ```
//!
//! Code that may meet the same value at another type must agree on the layout. So all sums of one
//! width are left alone if one of them has a type variable for an alternative, or is seen by the
//! runtime's conversions, or is taken for a sum that cannot change.

use cpc_front::Name;
use rustc_hash::FxHashSet;

use super::occurrences::Occurrences;
use super::thresholds::TAGGED_WIDTH;
use super::views::mentioned;
use crate::fco::{Atom, Expr, Primitive, Program, Slot, Type, TypeKind, Types};

fn alternatives(types: &Types, ty: Type) -> &[Type] {
    if let TypeKind::Sum(all) = types.kind(ty) { all } else { &[] }
}

fn can_be_tagged(types: &Types, alternatives: &[Type]) -> bool {
    alternatives.iter().all(|&ty| match types.kind(ty) {
        TypeKind::Tuple(slots) => (1..=TAGGED_WIDTH).contains(&slots.len()),
        kind => matches!(kind, TypeKind::Unit | TypeKind::Bot),
    })
}

/// The widths of the sums that must stay as they are.
fn fixed_widths(program: &Program) -> FxHashSet<usize> {
    let (mut used, mut converted, mut retyped) = (Vec::new(), Vec::new(), FxHashSet::default());
    program.body.walk(&mut |var, expr| {
        used.extend(var.map(|var| program.type_of(Atom::Var(var))));
        expr.for_each_operand(|atom| used.push(program.type_of(atom)));
        match expr {
            Expr::Lambda(lambda) => used.push(lambda.ty),
            Expr::Primitive(Primitive::Retype, atoms, ty, _) => {
                _ = retyped.insert([*ty, program.type_of(atoms[0])])
            }
            Expr::Primitive(primitive, atoms, ty, _) if primitive.properties().converts => {
                converted.extend(atoms.iter().map(|&atom| program.type_of(atom)).chain([*ty]));
            }
            _ => {}
        }
    });
    let sums = |roots: Vec<Type>| -> Vec<&[Type]> {
        let all = mentioned(program, roots).into_iter().map(|ty| alternatives(&program.types, ty));
        all.filter(|all| !all.is_empty()).collect()
    };
    let is_variable =
        |&ty: &Type| matches!(program.types.kind(ty), TypeKind::Var(_) | TypeKind::Bound(_));
    let mut fixed = sums(used);
    fixed.retain(|all| all.iter().any(is_variable));
    fixed.extend(sums(converted));
    for pair in retyped {
        let met = sums(pair.to_vec());
        if met.iter().any(|all| all.len() != met[0].len() || !can_be_tagged(&program.types, all)) {
            fixed.extend(met);
        }
    }
    fixed.into_iter().map(<[Type]>::len).collect()
}

pub(super) fn unions(program: &mut Program) {
    Occurrences::default().analyse_program(program);
    let fixed = fixed_widths(program);
    program.change_types(|types, kind| match kind {
        TypeKind::Sum(all) if !fixed.contains(&all.len()) && can_be_tagged(types, &all) => {
            let tag = |(at, &ty)| Slot { label: Some(Name::new(&format!("#{at}"))), ty };
            TypeKind::Variant(all.iter().enumerate().map(tag).collect())
        }
        kind => kind,
    });
}
