//! Views: values of a `foreign type` whose arguments are seen at another layout.
//!
//! C stores what it is given and cannot convert it, so a cast that changes the layout of an
//! argument gives a tuple instead: C's object, the value that was cast, the key of the cast, and for
//! each argument two functions that convert from and to what the object really stores.

use cpc_front::Name;

use super::{Atom, Build, Comparison, Expr, Keys, Primitive, Program, Type, TypeKind};

const OBJECT: u32 = 0;
const PREVIOUS: u32 = 1;
const KEY: u32 = 2;

/// The evaluated tuple of a view.
#[derive(Clone, Copy)]
pub(crate) struct View(Atom);

impl View {
    fn converter(self, out: &mut impl Build, argument: usize, writes: bool) -> Atom {
        let function = out.slot(self.0, KEY + 1 + 2 * argument as u32 + u32::from(writes));
        out.force(function)
    }
}

pub(crate) fn arguments(program: &Program, ty: Type) -> Vec<Type> {
    if let TypeKind::Foreign(_, args) = program.types.kind(ty) { args.to_vec() } else { Vec::new() }
}

/// The type of whatever an object stores.
fn stored(out: &mut impl Build) -> Type {
    out.program().types.intern(TypeKind::Foreign(Name::new("Stored"), [].into()))
}

fn reinterpret(out: &mut impl Build, value: Atom, ty: Type) -> Atom {
    out.primitive(Primitive::Reinterpret, &[value], ty)
}

fn unchanged<B: Build>(out: &mut B, from: Type, to: Type) -> Expr {
    out.function(from, to, |out, value| Expr::Force(reinterpret(out, value, to)))
}

fn tuple_type(out: &mut impl Build, ty: Type) -> Type {
    let stored = stored(out);
    let mut slots = vec![stored, stored, Type::INT];
    for argument in arguments(out.program(), ty) {
        let types = &mut out.program().types;
        slots.extend([types.arrow(stored, argument), types.arrow(argument, stored)]);
    }
    out.program().types.tuple(slots)
}

/// The tuple of a view at `ty`. `converter` is given the position and type of an argument, and
/// whether the function is the one for writing.
fn build<B: Build>(
    out: &mut B,
    ty: Type,
    head: [Atom; 3],
    mut converter: impl FnMut(&mut B, usize, [Type; 2], bool) -> Expr,
) -> Expr {
    let stored = stored(out);
    let mut slots =
        vec![reinterpret(out, head[0], stored), reinterpret(out, head[1], stored), head[2]];
    for (position, argument) in arguments(out.program(), ty).into_iter().enumerate() {
        for (types, writes) in [([stored, argument], false), ([argument, stored], true)] {
            let function = converter(out, position, types, writes);
            let function_type = out.program().types.arrow(types[0], types[1]);
            slots.push(out.bind(function_type, function));
        }
    }
    Expr::Tuple(tuple_type(out, ty), slots)
}

fn close(out: &mut impl Build, ty: Type, tuple: Expr) -> Expr {
    let tuple_type = tuple_type(out, ty);
    let tuple = out.bind(tuple_type, tuple);
    Expr::Force(reinterpret(out, tuple, ty))
}

/// Any evaluated value of a foreign type as a view.
pub(crate) fn open<B: Build>(out: &mut B, value: Atom) -> View {
    let ty = out.program().type_of(value);
    let tuple = tuple_type(out, ty);
    let is_view = out.primitive(Primitive::IsView, &[value], Type::BOOL);
    let view = out.branch(
        is_view,
        |out| Expr::Force(reinterpret(out, value, tuple)),
        |out| {
            build(out, ty, [value, value, Atom::Int(-1)], |out, _, [a, b], _| unchanged(out, a, b))
        },
    );
    View(out.bind(tuple, view))
}

/// Casts a value to `to`. `convert` converts the argument at a position, for writing or reading.
pub(crate) fn cast<B: Build>(
    out: &mut B,
    value: Atom,
    to: Type,
    keys: Keys,
    mut convert: impl FnMut(&mut B, usize, bool, Atom) -> Expr,
) -> Expr {
    let view = open(out, value);
    let from = out.program().type_of(value);
    let before = arguments(out.program(), from);
    let key = out.slot(view.0, KEY);
    let key = out.force(key);
    let undoes = out.primitive(
        Primitive::Compare(Comparison::Equal),
        &[key, Atom::Int(keys.inverse)],
        Type::BOOL,
    );
    let undo = |out: &mut B| {
        let previous = out.slot(view.0, PREVIOUS);
        Expr::Force(reinterpret(out, previous, to))
    };
    out.branch(undoes, undo, |out| {
        let head = [out.slot(view.0, OBJECT), value, Atom::Int(keys.own)];
        let tuple = build(out, to, head, |out, position, [a, b], writes| {
            let inner = view.converter(out, position, writes);
            out.function(a, b, |out, given| {
                if writes {
                    let middle =
                        out.delay(before[position], |out| convert(out, position, true, given));
                    return out.apply(inner, &[middle]);
                }
                let middle = out.bind(before[position], out.apply(inner, &[given]));
                convert(out, position, false, middle)
            })
        });
        close(out, to, tuple)
    })
}

/// Calls C on the objects under the views among the arguments, each given with its position.
pub(crate) fn call<B: Build>(
    out: &mut B,
    call: Primitive,
    args: &[Atom],
    result: Type,
    views: &[(usize, View)],
) -> Expr {
    let mut args = args.to_vec();
    let mut converted: Vec<(Type, View, usize)> = Vec::new();
    for &(at, view) in views {
        let ty = out.program().type_of(args[at]);
        for (position, argument) in arguments(out.program(), ty).into_iter().enumerate() {
            if converted.iter().any(|&(ty, ..)| ty == argument) {
                // C would move values between two objects that may store different layouts.
                return Expr::Undefined(result, out.origin().site);
            }
            if out.program().types.has_vars(argument) {
                converted.push((argument, view, position));
            }
        }
        args[at] = out.slot(view.0, OBJECT);
    }
    let crossing = Crossing { converted };
    for arg in &mut args {
        *arg = crossing.write(out, *arg);
    }
    let raw_type = crossing.raw_type(out, result);
    let raw = out.primitive(call, &args, raw_type);
    crossing.read(out, raw, result)
}

/// The types that are converted in one call, each with its view and its position there.
struct Crossing {
    converted: Vec<(Type, View, usize)>,
}

impl Crossing {
    fn converter(&self, out: &mut impl Build, ty: Type, writes: bool) -> Option<Atom> {
        let &(_, view, position) = self.converted.iter().find(|entry| entry.0 == ty)?;
        Some(view.converter(out, position, writes))
    }

    /// The type at which C sees a value.
    fn raw_type(&self, out: &mut impl Build, ty: Type) -> Type {
        match *out.program().types.kind(ty) {
            _ if self.converted.iter().any(|entry| entry.0 == ty) => stored(out),
            TypeKind::Array(element) => {
                let element = self.raw_type(out, element);
                out.program().types.intern(TypeKind::Array(element))
            }
            _ => ty,
        }
    }

    fn write<B: Build>(&self, out: &mut B, value: Atom) -> Atom {
        let ty = out.program().type_of(value);
        let raw = self.raw_type(out, ty);
        if raw == ty {
            return value;
        }
        if let Some(write) = self.converter(out, ty, true) {
            return out.delay(raw, |out| out.apply(write, &[value]));
        }
        let array = out.force(value);
        let mapped = out.map_array(array, raw, |out, item| Expr::Force(self.write(out, item)));
        out.bind(raw, mapped)
    }

    fn read<B: Build>(&self, out: &mut B, raw: Atom, ty: Type) -> Expr {
        if let Some(read) = self.converter(out, ty, false) {
            return out.apply(read, &[raw]);
        }
        let raw = out.force(raw);
        match *out.program().types.kind(ty) {
            TypeKind::Array(element) => {
                out.map_array(raw, ty, |out, item| self.read(out, item, element))
            }
            TypeKind::Foreign(_, ref args) if !args.is_empty() => {
                let tuple = build(out, ty, [raw, raw, Atom::Int(-1)], |out, _, [a, b], writes| {
                    let argument = if writes { a } else { b };
                    self.converter(out, argument, writes)
                        .map_or_else(|| unchanged(out, a, b), Expr::Force)
                });
                close(out, ty, tuple)
            }
            _ => Expr::Force(raw),
        }
    }
}
