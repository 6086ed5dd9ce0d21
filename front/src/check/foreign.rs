//! `foreign` declarations: C functions, the types that they may have, and opaque types.

use super::Checker;
use super::builtin::comparison;
use super::index::Target;
use super::module::Entry;
use super::report::problem::Problem;
use crate::Name;
use crate::core::ForeignDeclaration;
use crate::interface::TypeDefinition;
use crate::syntax::ast::{self, Ident};
use crate::types::{Type, TypeKind};

const C_KEYWORDS: &str = "alignas alignof asm auto bool break case char const constexpr continue \
    default do double else enum extern false float for goto if inline int long main nullptr \
    register restrict return short signed sizeof static static_assert struct switch thread_local \
    true typedef typeof union unsigned void volatile while _Alignas _Alignof _Atomic _Bool \
    _Complex _Generic _Imaginary _Noreturn _Static_assert _Thread_local";

impl<'a> Checker<'a> {
    pub(super) fn foreign_function(&mut self, foreign: &'a ast::Foreign) {
        let ty = self.resolve(&foreign.ty);
        if !is_c_identifier(&foreign.symbol) {
            self.report(Problem::ForeignSymbol(foreign.symbol_span));
        }
        let arity = self.foreign_arity(ty).unwrap_or_else(|part| {
            self.report(Problem::ForeignSignature { span: foreign.ty.span, part });
            0
        });
        self.note_binder(foreign.name, Target::Term(self.input.id, foreign.name.name), Some(ty));
        let entry = &mut self.items.entries[self.items.position];
        (entry.ty, entry.symbol) = (Some(ty), Some(Name::new(&foreign.symbol)));
        (entry.arity, entry.imperative) = (arity, true);
    }

    /// The number of type and term parameters, or the part of the type that C cannot have.
    fn foreign_arity(&mut self, mut ty: Type) -> Result<u32, Type> {
        let mut arity = 0;
        while let TypeKind::Forall { constraint, body } = *self.types.kind(ty) {
            let name = self.types.binder_name(ty).unwrap_or(self.scope.words.wildcard);
            let var = self.types.fresh_var(name, constraint);
            let var = self.types.var(var);
            (ty, arity) = (self.types.instantiate(body, var), arity + 1);
        }
        while let TypeKind::Arrow(param, result) = *self.types.kind(ty) {
            if !self.crosses_to_c(param) {
                return Err(param);
            }
            (ty, arity) = (result, arity + 1);
        }
        if ty == Type::BOT || self.crosses_to_c(ty) { Ok(arity) } else { Err(ty) }
    }

    fn crosses_to_c(&self, ty: Type) -> bool {
        use TypeKind::{Array, Bool, Double, Error, Foreign, Int, String, Unit, Var};
        let mut element = ty;
        while let Array(inner) = *self.types.kind(element) {
            element = inner;
        }
        let kind = self.types.kind(element);
        matches!(kind, Int | Double | String | Bool | Unit | Var(_) | Foreign { .. } | Error)
    }

    pub(super) fn foreign_type(&mut self, name: Ident, params: &[Ident]) -> TypeDefinition {
        let params: Vec<Type> = params.iter().map(|param| self.fresh_type(param.name)).collect();
        let args = params.as_slice().into();
        let body =
            self.types.intern(TypeKind::Foreign { module: self.input.id, name: name.name, args });
        TypeDefinition { params, ..TypeDefinition::plain(body) }
    }

    pub(super) fn foreign_declarations(&self) -> Vec<ForeignDeclaration> {
        let declaration = |entry: &Entry| match &entry.item?.kind {
            ast::ItemKind::Foreign(foreign) if comparison(Name::new(&foreign.symbol)).is_none() => {
                Some(ForeignDeclaration {
                    name: foreign.name.name,
                    symbol: Name::new(&foreign.symbol),
                    span: foreign.symbol_span,
                    passes_values: entry.ty.is_some_and(|ty| self.passes_values(ty)),
                })
            }
            _ => None,
        };
        let own = self.items.entries.iter().filter_map(declaration);
        own.chain(self.implied_foreigns.iter().cloned()).collect()
    }

    fn passes_values(&self, ty: Type) -> bool {
        match *self.types.kind(ty) {
            TypeKind::Forall { body, .. } => self.passes_values(body),
            TypeKind::Arrow(param, result) => {
                self.passes_values(param) || self.passes_values(result)
            }
            _ => ![Type::INT, Type::DOUBLE, Type::BOOL, Type::UNIT, Type::BOT].contains(&ty),
        }
    }
}

fn is_c_identifier(symbol: &str) -> bool {
    symbol.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_')
        && symbol.chars().all(|letter| letter.is_ascii_alphanumeric() || letter == '_')
        && !C_KEYWORDS.split_whitespace().any(|keyword| keyword == symbol)
}
