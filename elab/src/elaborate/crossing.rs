//! Calls to C on containers that a cast has converted.
//!
//! C stores what it is given and cannot convert it, so such a container is a view: C's object and a
//! conversion. C is given the object, and each value that crosses at the type of one of the
//! container's arguments is converted to or from the layout that the object stores. For
//! `set : Int -> A -> Buffer A -> ()` on a view `b` that is
//!
//! ```text
//! set(index, convert(write conversion of b, element), object of b)
//! ```

use cpc_front::Name;

use super::Elaborator;
use crate::fco::{Atom, Build, CType, Expr, Foreign, Primitive, Route, Type, TypeKind};

/// The conversions from what C has to what CP has, and back.
#[derive(Clone, Copy)]
struct Conversions {
    read: Atom,
    write: Atom,
}

/// Each argument of the containers in one call, with its conversions.
type Elements = Vec<(Type, Conversions)>;

impl Elaborator<'_> {
    pub(super) fn type_arguments(&self, ty: Type) -> Vec<Type> {
        match self.program.types.kind(ty) {
            TypeKind::Foreign(_, args) => args.to_vec(),
            _ => Vec::new(),
        }
    }

    pub(super) fn call_on_views(&mut self, call: Primitive, args: &[Atom], result: Type) -> Expr {
        let crossing: Vec<Type> = (args.iter().map(|&arg| self.program.type_of(arg)))
            .chain([result])
            .map(|ty| self.innermost_element(ty))
            .collect();
        let elements = self.elements(args, &crossing);
        let stored = self.program.types.intern(TypeKind::Foreign(Name::new("Stored"), [].into()));
        let mut given = Vec::new();
        for &arg in args {
            let ty = self.program.type_of(arg);
            given.push(if !self.type_arguments(ty).is_empty() {
                self.runtime("cp_view_object", &[arg], &[], stored)
            } else if self.c_type(ty) == CType::Value {
                let steps = self.conversions(ty, &elements);
                let value = steps.iter().fold(arg, |value, c| self.convert(c.write, value, stored));
                if self.is_opaque(ty) { value } else { self.force(value) }
            } else {
                arg
            });
        }
        let steps = self.conversions(result, &elements);
        if steps.is_empty() || self.c_type(result) != CType::Value {
            return Expr::Force(self.primitive(call, &given, result));
        }
        let raw = self.primitive(call, &given, stored);
        Expr::Force(steps.iter().fold(raw, |value, c| self.convert(c.read, value, result)))
    }

    /// Also fails the call where C could put an element at the wrong layout.
    fn elements(&mut self, args: &[Atom], crossing: &[Type]) -> Elements {
        let mut elements = Elements::new();
        let held: Vec<Type> = crossing.iter().flat_map(|&ty| self.type_arguments(ty)).collect();
        for &arg in args {
            let container = self.program.type_of(arg);
            let is_held = held.iter().any(|&ty| self.reaches(ty, container));
            for (argument, position) in self.type_arguments(container).into_iter().zip(0..) {
                let own = self.conversions_of(arg, position);
                let is_inside = |&other: &Type| {
                    let is_container = !self.type_arguments(other).is_empty();
                    (is_container || (self.is_opaque(other) && other != argument))
                        && self.reaches(argument, other)
                };
                if is_held || crossing.iter().any(is_inside) {
                    self.require_unconverted(own);
                }
                match elements.iter().find(|(ty, _)| *ty == argument) {
                    Some(&(_, other)) => {
                        let both = [own.read, other.read];
                        self.runtime("cp_require_one_layout", &both, &[], Type::UNIT);
                    }
                    None => elements.push((argument, own)),
                }
            }
        }
        elements
    }

    /// For a container that C is given inside an array, and so without its conversion.
    pub(super) fn require_plain(&mut self, container: Atom) {
        for position in 0..self.type_arguments(self.program.type_of(container)).len() {
            let conversions = self.conversions_of(container, position as i64);
            self.require_unconverted(conversions);
        }
    }

    fn require_unconverted(&mut self, conversions: Conversions) {
        self.runtime("cp_require_unconverted", &[conversions.read], &[], Type::UNIT);
    }

    fn conversions_of(&mut self, container: Atom, position: i64) -> Conversions {
        let [read, write] = [2 * position, 2 * position + 1]
            .map(|edge| self.runtime("cp_view_edge", &[container], &[edge], Type::INT));
        Conversions { read, write }
    }

    fn innermost_element(&self, ty: Type) -> Type {
        match *self.program.types.kind(ty) {
            TypeKind::Array(element) => self.innermost_element(element),
            _ => ty,
        }
    }

    /// Whether C, given a value of one type, could look into it and find one of the other.
    fn reaches(&self, outer: Type, inner: Type) -> bool {
        let outer = self.innermost_element(outer);
        outer == inner || self.type_arguments(outer).into_iter().any(|ty| self.reaches(ty, inner))
    }

    /// The conversions, in any order, for a value of a type that crosses.
    fn conversions(&mut self, ty: Type, elements: &Elements) -> Vec<Conversions> {
        if let Some(&(_, own)) = elements.iter().find(|(element, _)| *element == ty) {
            return vec![own];
        }
        if let TypeKind::Array(element) = *self.program.types.kind(ty) {
            let inner = self.conversions(element, elements).into_iter();
            return inner.map(|inner| self.around("cp_array_conversion", inner, &[])).collect();
        }
        let (arguments, mut all) = (self.type_arguments(ty), Vec::new());
        for (&argument, position) in arguments.iter().zip(0..) {
            for inner in self.conversions(argument, elements) {
                let place = [position, arguments.len() as i64];
                all.push(self.around("cp_argument_conversion", inner, &place));
            }
        }
        all
    }

    /// The conversions of a container, which a function of the runtime makes from its elements'.
    fn around(&mut self, maker: &str, inner: Conversions, numbers: &[i64]) -> Conversions {
        let [read, write] = [[inner.read, inner.write], [inner.write, inner.read]]
            .map(|both| self.runtime(maker, &both, numbers, Type::INT));
        Conversions { read, write }
    }

    fn convert(&mut self, conversion: Atom, value: Atom, ty: Type) -> Atom {
        self.primitive(
            Primitive::ConvertLater(Route::Only),
            &[conversion, value, Atom::Blank(ty)],
            ty,
        )
    }

    /// Calls a function of `runtime/view.c` on some values and then some numbers.
    fn runtime(&mut self, symbol: &str, values: &[Atom], numbers: &[i64], result: Type) -> Atom {
        let params = values.iter().map(|_| CType::Value).chain(numbers.iter().map(|_| CType::Int));
        let foreign = Foreign {
            symbol: Name::new(symbol),
            params: params.collect(),
            result: if result == Type::UNIT { CType::Void } else { CType::Value },
        };
        let call = self.declare_foreign(foreign, true);
        let args: Vec<Atom> =
            values.iter().copied().chain(numbers.iter().map(|&n| Atom::Int(n))).collect();
        let result = self.primitive(call, &args, result);
        self.force(result)
    }
}
