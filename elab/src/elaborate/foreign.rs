//! The functions that `foreign` declarations stand for.

use cpc_front::Name;

use super::Elaborator;
use crate::fco::view::{self, View};
use crate::fco::{Atom, Build, CType, Expr, Foreign, Primitive, Type, TypeKind};

impl Elaborator<'_> {
    /// Evaluates the arguments and calls the C function.
    pub(super) fn foreign(&mut self, symbol: Name, pure: bool, ty: Type) -> Expr {
        let (params, result) = self.program.fresh_params(ty, usize::MAX);
        let mut args: Vec<Atom> = params.iter().filter_map(|p| p.var().map(Atom::Var)).collect();
        let foreign = Foreign {
            symbol,
            params: args.iter().map(|&arg| self.c_type(self.program.type_of(arg))).collect(),
            result: self.c_type(result),
        };
        let known = self.program.foreigns.iter().position(|other| *other == foreign);
        let index = known.unwrap_or_else(|| {
            self.program.foreigns.push(foreign);
            self.program.foreigns.len() - 1
        });
        let call = Primitive::Foreign { index: index as u32, pure };
        let mut body = |this: &mut Self| {
            args.iter_mut().for_each(|arg| *arg = this.force_deeply(*arg));
            this.call_through_views(call, &args, result)
        };
        if params.is_empty() { body(self) } else { self.lambda(ty, params, body) }
    }

    fn c_type(&self, ty: Type) -> CType {
        match ty {
            Type::INT => CType::Int,
            Type::DOUBLE => CType::Double,
            Type::BOOL => CType::Bool,
            Type::UNIT => CType::Void,
            Type::BOT => CType::Never,
            _ => CType::Value,
        }
    }

    fn is_opaque(&self, ty: Type) -> bool {
        matches!(self.program.types.kind(ty), TypeKind::Var(_))
    }

    /// C cannot run a thunk, so all that it can look into is evaluated first.
    fn force_deeply(&mut self, atom: Atom) -> Atom {
        let ty = self.program.type_of(atom);
        if self.is_opaque(ty) {
            return atom;
        }
        let value = self.force(atom);
        if let TypeKind::Array(element) = *self.program.types.kind(ty)
            && !self.is_opaque(element)
        {
            let each = self.fold_array(value, element, Atom::UNIT, |this, unit, _, item| {
                this.force_deeply(item);
                unit
            });
            self.bind(Type::UNIT, each);
        }
        value
    }

    /// If a container is a view, C works on the object under it, so whatever goes in or comes out
    /// is converted to or from the layout that the object stores.
    fn call_through_views(&mut self, call: Primitive, args: &[Atom], result: Type) -> Expr {
        let containers: Vec<usize> = (0..args.len())
            .filter(|&at| {
                !view::arguments(&self.program, self.program.type_of(args[at])).is_empty()
            })
            .collect();
        let mut any_view = Atom::Bool(false);
        for &at in &containers {
            let so_far = any_view;
            let test = self.branch(
                so_far,
                |_| Expr::Force(so_far),
                |this| Expr::Force(this.primitive(Primitive::IsView, &[args[at]], Type::BOOL)),
            );
            any_view = self.bind(Type::BOOL, test);
        }
        let direct = |this: &mut Self| Expr::Force(this.primitive(call, args, result));
        if containers.is_empty() {
            return direct(self);
        }
        let converted = |this: &mut Self| {
            let mut views: Vec<(usize, View)> = Vec::new();
            for &at in &containers {
                views.push((at, view::open(this, args[at])));
            }
            view::call(this, call, args, result, &views)
        };
        self.branch(any_view, converted, direct)
    }
}
