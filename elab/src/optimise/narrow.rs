//! Takes the slots that nothing reads out of their records, which `prune` has only left blank.
//!
//! ```text
//! r : <size: Int, text: String> = <(), t>; r.1   ⇒   r : <text: String> = <t>; r.0
//! ```

use rustc_hash::{FxHashMap, FxHashSet};

use super::occurrences::Occurrences;
use super::shapes::{Field, Shape, Shapes};
use super::thunk_flow::labels;
use crate::fco::{Expr, Program, TypeKind};

pub(super) fn narrow(program: &mut Program) {
    Occurrences::default().analyse_program(program);
    let shapes = Shapes::new(program);
    let kept = kept_slots(program, &shapes);
    if kept.is_empty() {
        return;
    }
    let mut body = program.take_body();
    body.walk_mut(&mut |_, expr| match expr {
        Expr::Tuple(ty, atoms) => {
            if let Some(kept) = shapes.of(*ty).and_then(|shape| kept.get(&shape)) {
                *atoms = select(atoms, kept);
            }
        }
        Expr::Slot(tuple, index) => {
            if let Some(kept) = shapes.of(program.type_of(*tuple)).and_then(|it| kept.get(&it)) {
                *index = kept.partition_point(|earlier| earlier < index) as u32;
            }
        }
        _ => {}
    });
    program.body = body;
    program.change_types(|_, kind| match kind {
        TypeKind::Tuple(slots) => match kept.get(&labels(&slots)) {
            Some(kept) => TypeKind::Tuple(select(&slots, kept).into()),
            None => TypeKind::Tuple(slots),
        },
        kind => kind,
    });
}

/// For each shape that gets narrower, the positions that stay, in order. One always does.
fn kept_slots(program: &Program, shapes: &Shapes) -> FxHashMap<Shape, Vec<u32>> {
    let mut needed: FxHashSet<Field> = FxHashSet::default();
    program.body.walk(&mut |_, expr| {
        if let Expr::Slot(tuple, index) = expr {
            needed.extend(shapes.field(program.type_of(*tuple), *index));
        }
    });
    let mut widths: FxHashMap<Shape, u32> = FxHashMap::default();
    for (ty, shape) in shapes.all() {
        let slots = program.types.slots(ty);
        let unlabelled = (0..).zip(slots).filter(|(_, slot)| slot.label.is_none());
        needed.extend(unlabelled.map(|(index, _)| (shape, index)));
        let width = widths.entry(shape).or_default();
        *width = (*width).max(slots.len() as u32);
    }
    let narrower = |(shape, width): (Shape, u32)| {
        let mut kept: Vec<u32> = (0..width).filter(|&at| needed.contains(&(shape, at))).collect();
        kept.extend(kept.is_empty().then_some(0));
        (kept.len() < width as usize).then_some((shape, kept))
    };
    widths.into_iter().filter_map(narrower).collect()
}

fn select<T: Copy>(all: &[T], positions: &[u32]) -> Vec<T> {
    positions.iter().filter_map(|&at| all.get(at as usize).copied()).collect()
}
