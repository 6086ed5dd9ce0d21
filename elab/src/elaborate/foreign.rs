//! The functions that `foreign` declarations stand for.

use cpc_front::Name;

use super::Elaborator;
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
        let call = self.declare_foreign(foreign, pure);
        let mut body = |this: &mut Self| {
            args.iter_mut().for_each(|arg| *arg = this.force_deeply(*arg));
            this.call_through_views(call, &args, result)
        };
        if params.is_empty() { body(self) } else { self.lambda(ty, params, body) }
    }

    pub(super) fn declare_foreign(&mut self, foreign: Foreign, pure: bool) -> Primitive {
        let known = self.program.foreigns.iter().position(|other| *other == foreign);
        let index = known.unwrap_or_else(|| {
            self.program.foreigns.push(foreign);
            self.program.foreigns.len() - 1
        });
        Primitive::Foreign { index: index as u32, pure }
    }

    pub(super) fn c_type(&self, ty: Type) -> CType {
        match ty {
            Type::INT => CType::Int,
            Type::DOUBLE => CType::Double,
            Type::BOOL => CType::Bool,
            Type::UNIT => CType::Void,
            Type::BOT => CType::Never,
            _ => CType::Value,
        }
    }

    pub(super) fn is_opaque(&self, ty: Type) -> bool {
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
                let item = this.force_deeply(item);
                this.require_plain(item);
                unit
            });
            self.bind(Type::UNIT, each);
        }
        value
    }

    fn call_through_views(&mut self, call: Primitive, args: &[Atom], result: Type) -> Expr {
        let mut containers = args.to_vec();
        containers.retain(|&arg| !self.type_arguments(self.program.type_of(arg)).is_empty());
        let direct = |this: &mut Self| Expr::Force(this.primitive(call, args, result));
        if containers.is_empty() {
            return direct(self);
        }
        let any_view = containers.into_iter().fold(Atom::Bool(false), |so_far, container| {
            let test = self.branch(
                so_far,
                |_| Expr::Force(so_far),
                |this| Expr::Force(this.primitive(Primitive::IsView, &[container], Type::BOOL)),
            );
            self.bind(Type::BOOL, test)
        });
        self.branch(any_view, |this| this.call_on_views(call, args, result), direct)
    }
}
