//! Lets a record of one field be that field, if it is always an evaluated object. An object with one
//! method is then its closure.
//!
//! ```text
//! r = <f>; ~g = r.0   ⇒   r = Retype(f); ~g = Retype(r)
//! ```

use rustc_hash::FxHashSet;

use super::shapes::{Shape, Shapes};
use crate::fco::{Atom, Expr, Primitive, Program, Site, Type, TypeKind};

pub(super) fn unwrap(program: &mut Program) {
    let shapes = Shapes::new(program);
    let mut wrapped: FxHashSet<Shape> = FxHashSet::default();
    program.body.walk(&mut |_, expr| match expr {
        Expr::Tuple(ty, atoms) if !matches!(atoms[..], [only] if is_object(program, only)) => {
            wrapped.extend(shapes.of(*ty));
        }
        Expr::Primitive(Primitive::NewObject, _, ty, _) => wrapped.extend(shapes.of(*ty)),
        _ => {}
    });
    let site = Site::start_of(program.module.0);
    let mut body = program.take_body();
    let is_bare = |ty: Type| {
        program.types.slots(ty).len() == 1 && shapes.of(ty).is_some_and(|it| !wrapped.contains(&it))
    };
    body.walk_mut(&mut |_, expr| {
        let (operand, ty) = match *expr {
            Expr::Tuple(ty, ref atoms) if is_bare(ty) => (atoms[0], ty),
            Expr::Slot(tuple, _) if is_bare(program.type_of(tuple)) => {
                (tuple, program.types.slots(program.type_of(tuple))[0].ty)
            }
            _ => return,
        };
        *expr = Expr::Primitive(Primitive::Retype, vec![operand], ty, site);
    });
    program.body = body;
}

/// The back end tells a record from a thunk by a test that a number would fail. A recursive type is
/// left out too, since such a record could be its own field.
fn is_object(program: &Program, atom: Atom) -> bool {
    let is_pointer = matches!(
        program.types.kind(program.type_of(atom)),
        TypeKind::Arrow(..)
            | TypeKind::Forall(_)
            | TypeKind::String
            | TypeKind::Array(_)
            | TypeKind::Ref(_)
            | TypeKind::Tuple(_)
    );
    is_pointer && !program.is_lazy(atom)
}
