//! Which arrays, cells and foreign containers of a program may be views: objects that the runtime
//! converts where they are read and written.

use serde::{Deserialize, Serialize};

use super::{Program, Type, TypeKind};

/// For arrays, cells and foreign containers, the set of contents that a view may have. Only base
/// types are told apart, since no cast or instantiation turns one into another unnoticed.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Views([u8; 3]);

impl Views {
    pub const ANY: Views = Views([u8::MAX; 3]);
    pub const NONE: Views = Views([0; 3]);

    fn of(program: &Program, ty: Type) -> Views {
        let contents = |ty: Type| match program.types.kind(ty) {
            TypeKind::Var(_) | TypeKind::Bound(_) | TypeKind::Bot => u8::MAX,
            TypeKind::Int => 1,
            TypeKind::Double => 2,
            TypeKind::String => 4,
            TypeKind::Bool => 8,
            _ => 16,
        };
        Views(match program.types.kind(ty) {
            TypeKind::Array(element) => [contents(*element), 0, 0],
            TypeKind::Ref(content) => [0, contents(*content), 0],
            TypeKind::Foreign(_, args) => {
                [0, 0, args.iter().fold(0, |all, &ty| all | contents(ty))]
            }
            _ => [0; 3],
        })
    }

    pub fn add(&mut self, program: &Program, ty: Type) {
        self.0.iter_mut().zip(Views::of(program, ty).0).for_each(|(all, more)| *all |= more);
    }
}

impl Program {
    pub fn may_be_view(&self, ty: Type) -> bool {
        self.views.0.iter().zip(Views::of(self, ty).0).any(|(viewed, own)| viewed & own != 0)
    }
}
