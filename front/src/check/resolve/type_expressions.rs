//! From types as they are written to types of F_i^+.

use crate::check::Checker;
use crate::check::index::Target;
use crate::check::report::problem::Problem;
use crate::check::resolve::scope::Meaning;
use crate::syntax::ast::{self, TypeKind as Written};
use crate::types::{Type, TypeKind, TypeVar};
use crate::{Name, Span};

impl<'a> Checker<'a> {
    pub fn resolve(&mut self, written: &'a ast::Type) -> Type {
        let ty = self.resolve_form(written);
        self.within_limits(ty, written.span)
    }

    fn resolve_form(&mut self, written: &'a ast::Type) -> Type {
        match &written.kind {
            Written::Int => Type::INT,
            Written::Double => Type::DOUBLE,
            Written::String => Type::STRING,
            Written::Bool => Type::BOOL,
            Written::Unit => Type::UNIT,
            Written::Top => Type::TOP,
            Written::Bot => Type::BOT,
            Written::Paren(inner) => self.resolve(inner),
            Written::Named { .. } | Written::Apply { .. } => self.application(written),
            Written::Tuple(components) => {
                let components: Vec<Type> = components.iter().map(|ty| self.resolve(ty)).collect();
                self.types.tuple(&components)
            }
            Written::Variants(variants) => self.variant_body(variants),
            Written::Array(element) => {
                let element = self.resolve(element);
                self.types.intern(TypeKind::Array(element))
            }
            Written::Ref(content) => {
                let content = self.resolve(content);
                self.types.intern(TypeKind::Ref(content))
            }
            Written::Arrow(param, result) => {
                let (param, result) = (self.resolve(param), self.resolve(result));
                self.types.arrow(param, result)
            }
            Written::Trait { input, output } => {
                let input = input.as_ref().map(|input| self.resolve(input));
                let output = self.resolve(output);
                self.types.intern(TypeKind::Trait(input.unwrap_or(output), output))
            }
            Written::Record(fields) => {
                let fields: Vec<Type> = fields.iter().map(|field| self.field_type(field)).collect();
                self.types.and(fields)
            }
            Written::Intersection(operands) => {
                let operands: Vec<Type> = operands.iter().map(|ty| self.resolve(ty)).collect();
                self.types.and(operands)
            }
            Written::Union(operands) => {
                let operands: Vec<Type> = operands.iter().map(|ty| self.resolve(ty)).collect();
                self.union(operands)
            }
            Written::Difference(operands) => {
                let operands: Vec<Type> = operands.iter().map(|ty| self.resolve(ty)).collect();
                let subtract = |left, right| self.type_difference(left, right, written.span);
                operands.into_iter().reduce(subtract).unwrap_or(Type::TOP)
            }
            Written::Forall(params, body) => {
                let mark = self.scope.mark();
                let vars: Vec<TypeVar> = params.iter().map(|p| self.type_param(p, None)).collect();
                let body = self.resolve(body);
                self.leave(mark, written.span.end);
                vars.into_iter().rfold(body, |body, var| self.quantify(var, body, written.span))
            }
            Written::Fix(name, body) => {
                let mark = self.scope.mark();
                let var = self.types.fresh_var(name.name, Type::TOP);
                let ty = self.types.var(var);
                self.declare(*name, Meaning::TypeVariable(ty), name.span.end);
                let body = self.resolve(body);
                self.leave(mark, written.span.end);
                self.types.rec(var, body)
            }
            Written::Error => {
                self.inherited_error = true;
                Type::ERROR
            }
        }
    }

    fn field_type(&mut self, field: &'a ast::FieldType) -> Type {
        let mut ty = self.resolve(&field.ty);
        if field.optional {
            ty = self.optional(ty);
        }
        self.note_binder(field.label, Target::Field(field.label.name), Some(ty));
        self.types.record(field.label.name, ty)
    }

    /// The type of a field that may be left out.
    pub fn optional(&mut self, ty: Type) -> Type {
        self.types.intern(TypeKind::Or(ty, Type::UNIT))
    }

    /// The inverse of [`Self::optional`].
    pub fn as_optional(&self, ty: Type) -> Option<Type> {
        match *self.types.kind(ty) {
            TypeKind::Or(given, Type::UNIT) => Some(given),
            _ => None,
        }
    }

    pub fn union(&mut self, alternatives: Vec<Type>) -> Type {
        let join = |left, right| self.types.intern(TypeKind::Or(left, right));
        alternatives.into_iter().reduce(join).unwrap_or(Type::BOT)
    }

    /// Puts a type parameter in scope. `supplied` is its constraint if none is written.
    pub fn type_param(&mut self, param: &'a ast::TypeParam, supplied: Option<Type>) -> TypeVar {
        let written = param.disjoint.as_ref().map(|constraint| self.resolve(constraint));
        let var = self.types.fresh_var(param.name.name, written.or(supplied).unwrap_or(Type::TOP));
        let ty = self.types.var(var);
        self.declare(param.name, Meaning::TypeVariable(ty), param.span.end);
        self.type_params.insert(var, param);
        var
    }

    /// An unconstrained variable.
    pub fn fresh_type(&mut self, name: Name) -> Type {
        let var = self.types.fresh_var(name, Type::TOP);
        self.types.var(var)
    }

    /// `minuend \ subtrahend`. Within an alias it may have to wait for the arguments.
    pub fn type_difference(&mut self, minuend: Type, subtrahend: Type, span: Span) -> Type {
        self.types.difference(minuend, subtrahend).unwrap_or_else(|stuck| {
            self.postpone_difference(minuend, subtrahend).unwrap_or_else(|| {
                self.report(Problem::StuckDifference { span, part: stuck.part, subtrahend });
                Type::ERROR
            })
        })
    }
}
