//! Replaces the calls of the C functions that the compiler knows by their intrinsics.
//!
//! ```text
//! ~r = Foreign(cp_std_int_and)(a, b); force r   ⇒   r = BitAnd(a, b); r
//! ```

use crate::fco::{Expr, Intrinsic, Primitive, Program, Type};

pub(super) fn intrinsics(program: &mut Program) {
    let mut body = program.take_body();
    body.walk_mut(&mut |_, expr| {
        let Expr::Primitive(primitive, atoms, ty, _) = expr else { return };
        let Primitive::Foreign { index, pure } = *primitive else { return };
        let foreign = &program.foreigns[index as usize];
        let Some(intrinsic) = Intrinsic::of_symbol(foreign.symbol.as_str()) else { return };
        let known = Primitive::Intrinsic(intrinsic);
        let operands: Vec<Type> = atoms.iter().map(|&atom| program.type_of(atom)).collect();
        // A program may declare the same symbol in another way, and then gets what it declared.
        let is_passed = |(position, &atom)| known.stores(position) || !program.is_lazy(atom);
        if pure != known.has_effect()
            && intrinsic.is_declared_by(foreign)
            && intrinsic.has_type(program, &operands, *ty)
            && atoms.iter().enumerate().all(is_passed)
        {
            *primitive = known;
        }
    });
    program.body = body;
}
