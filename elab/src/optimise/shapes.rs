//! Which records of a whole program may change their layout.
//!
//! Polymorphic code sees one record at several types, so a layout belongs to a *shape*: all the tuples
//! with the same labels. Code reads those only by `Slot`: the tuples that `Unpack` takes have no labels.

use rustc_hash::{FxHashMap, FxHashSet};

use super::thunk_flow::labels;
use super::views::{converted_types, mentioned};
use crate::fco::{Expr, Program, Type, TypeKind};

/// A hash of the labels. Shapes that collide only share what is known of them.
pub(super) type Shape = u64;
/// A shape, and a position in it.
pub(super) type Field = (Shape, u32);

/// The shape of each tuple type that only the program's own code takes apart.
pub(super) struct Shapes(FxHashMap<Type, Shape>);

impl Shapes {
    /// Leaves out what the runtime converts, what is seen with other labels, and the fields of variants.
    pub fn new(program: &Program) -> Shapes {
        let shape = |ty: Type| labels(program.types.slots(ty));
        let mut shown: Vec<Type> = program.roots().iter().map(|&it| program.type_of(it)).collect();
        let mut variants = FxHashSet::default();
        program.body.walk(&mut |_, expr| {
            shown.extend(converted_types(program, expr).into_iter().flatten());
            match expr {
                Expr::Inject(ty, ..) => _ = variants.insert(*ty),
                Expr::Case(subject, _) => _ = variants.insert(program.type_of(*subject)),
                _ => {}
            }
        });
        let mut fixed: FxHashSet<Shape> =
            mentioned(program, shown).into_iter().map(shape).collect();
        for ty in variants {
            if let TypeKind::Variant(tags) = program.types.kind(ty) {
                fixed.extend(tags.iter().map(|tag| shape(tag.ty)));
            }
        }
        let is_record = |ty: &Type| program.types.slots(*ty).iter().any(|it| it.label.is_some());
        let records = program.types.all().filter(is_record).map(|ty| (ty, shape(ty)));
        Shapes(records.filter(|(_, shape)| !fixed.contains(shape)).collect())
    }

    pub fn of(&self, ty: Type) -> Option<Shape> {
        self.0.get(&ty).copied()
    }

    pub fn field(&self, ty: Type, index: u32) -> Option<Field> {
        Some((self.of(ty)?, index))
    }

    pub fn all(&self) -> impl Iterator<Item = (Type, Shape)> {
        self.0.iter().map(|(&ty, &shape)| (ty, shape))
    }
}
