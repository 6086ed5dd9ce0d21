//! Finds the types of a whole program that no conversion can make a view of. Their values are used
//! with no test, here and in the back end.
//!
//! ```text
//! if IsView(b) { … } else { BufferAt(i, b) }   ⇒   BufferAt(i, b)
//! ```

use rustc_hash::FxHashSet;

use super::occurrences::Occurrences;
use crate::fco::{Atom, Expr, Primitive, Program, Type, TypeKind, Views};

pub(super) fn views(program: &mut Program) {
    Occurrences::default().analyse_program(program);
    let (mut arrays, mut containers) = (Vec::new(), Vec::new());
    program.body.walk(&mut |_, expr| {
        // A conversion that is not written out here comes from a view, which one of these has made.
        if let Expr::Primitive(primitive, atoms, ty, _) = expr
            && primitive.properties().converts
            && let [Atom::String(text), value, ..] = atoms[..]
        {
            let has = |letter: char| text.as_str().split(';').any(|node| node.starts_with(letter));
            let types = [*ty, program.type_of(value)];
            arrays.extend(types.into_iter().filter(|_| has('a')));
            containers.extend(types.into_iter().filter(|_| has('r')));
        }
    });
    let mut views = Views::NONE;
    let is_array = |ty: &Type| matches!(program.types.kind(*ty), TypeKind::Array(_));
    let arrays = mentioned(program, arrays).into_iter().filter(is_array);
    let containers = mentioned(program, containers).into_iter().filter(|ty| !is_array(ty));
    arrays.chain(containers).for_each(|ty| views.add(program, ty));
    program.views = views;
    let mut body = program.take_body();
    body.walk_mut(&mut |_, expr| {
        if let Expr::Primitive(Primitive::IsView, atoms, ..) = expr
            && !program.may_be_view(program.type_of(atoms[0]))
        {
            *expr = Expr::Force(Atom::Bool(false));
        }
    });
    program.body = body;
}

/// The types of the operands and the result, if the expression is a conversion or a retyping.
pub(super) fn converted_types(program: &Program, expr: &Expr) -> Option<Vec<Type>> {
    let Expr::Primitive(primitive, atoms, ty, _) = expr else { return None };
    (primitive.properties().converts || *primitive == Primitive::Retype)
        .then(|| atoms.iter().map(|&atom| program.type_of(atom)).chain([*ty]).collect())
}

/// The types, and all those inside them.
pub(super) fn mentioned(program: &Program, mut pending: Vec<Type>) -> FxHashSet<Type> {
    let mut found = FxHashSet::default();
    while let Some(ty) = pending.pop() {
        if found.insert(ty) {
            program.types.kind(ty).map(|child, _| {
                pending.push(child);
                child
            });
        }
    }
    found
}
