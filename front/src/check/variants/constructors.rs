//! The constructors of variant types: their types, and what their names refer to.
//!
//! A constructor is a term with a capitalised name. It is checked as a [`ExprKind::Global`], like
//! any function, but has no code: `check::builtin` writes each use out as a tag.

use std::sync::Arc;

use super::Member;
use crate::check::Checker;
use crate::check::expressions::apply::Call;
use crate::check::index::Target;
use crate::check::inference::expected::Expected;
use crate::check::report::problem::{Namespace, Problem};
use crate::check::report::variants::VariantProblem;
use crate::check::resolve::imports::Origin;
use crate::core::{Expr, ExprKind};
use crate::interface::Term;
use crate::syntax::ast::{self, Ident};
use crate::types::{Alias, Type, TypeKind, TypeVar};
use crate::{ModuleId, Name};

/// A constructor that the file declares.
#[derive(Clone, Copy)]
pub struct Constructor {
    pub tag: Ident,
    /// The item that declares it.
    pub position: usize,
    pub term: Term,
}

/// The constructor that the expression is, with or without type arguments.
pub fn as_constructor(value: &Expr) -> Option<Name> {
    match &value.kind {
        ExprKind::TypeApply(function, _) => as_constructor(function),
        &ExprKind::Global(_, name) if name.as_str().starts_with(char::is_uppercase) => Some(name),
        _ => None,
    }
}

/// The function of the prelude that one of its constructors stands for.
pub fn prelude_function(tag: Name) -> Option<Name> {
    let known = [("Some", "some"), ("None", "none"), ("Ok", "ok"), ("Err", "err")];
    known.into_iter().find(|pair| pair.0 == tag.as_str()).map(|pair| Name::new(pair.1))
}

impl<'a> Checker<'a> {
    pub(super) fn declare_constructors(&mut self, (position, alias): Member<'a>) {
        let Some(definition) = self.items.entries[position].alias.clone() else { return };
        let mut result = definition.body;
        if let Some(sort) = alias.sorts.first() {
            self.report(Problem::Variant(VariantProblem::Sort(*sort)));
            result = Type::ERROR;
        } else if let Some(&[_, part, subtrahend]) = definition.differences.first() {
            self.report(Problem::StuckDifference { span: alias.body.span, part, subtrahend });
            result = Type::ERROR;
        }
        let arguments = definition.params.clone();
        let vars: Vec<TypeVar> = arguments.iter().filter_map(|&it| self.as_var(it)).collect();
        self.types.name_alias(result, Alias { arguments, ..Alias::plain(alias.name.name) });
        let mut terms = self.constructor_terms(result, &vars).into_iter().peekable();
        for &ast::Variant { tag, .. } in alias.variants().unwrap_or_default() {
            let term = terms.next_if(|own| own.0 == tag.name).map_or(Term::broken(), |own| own.1);
            self.note_binder(tag, Target::Term(self.input.id, tag.name), Some(term.ty));
            let own = Constructor { tag, position, term };
            if let Some(other) = self.items.constructors.insert(tag.name, own) {
                let (first, second) =
                    if other.tag.span < tag.span { (other, own) } else { (own, other) };
                self.items.constructors.insert(tag.name, first);
                self.report(Problem::Variant(VariantProblem::TagTwice {
                    tag: second.tag,
                    first: first.tag.span,
                }));
            }
        }
    }

    /// The constructors of a variant type with these parameters, in order. The parameters are bound
    /// in all their types at once, since those share most of their nodes.
    fn constructor_terms(&mut self, result: Type, params: &[TypeVar]) -> Vec<(Name, Term)> {
        let tags = self.types.tags_in(result);
        let function = |(_, fields): &(Name, Arc<[Type]>)| {
            fields.iter().rfold(result, |ty, &field| self.types.arrow(field, ty))
        };
        let functions: Vec<Type> = tags.iter().map(function).collect();
        let innermost_first: Vec<TypeVar> = params.iter().rev().copied().collect();
        let all = self.types.tag(self.scope.words.wildcard, functions);
        let all = self.types.bind_all(&innermost_first, all);
        let bodies = self.types.as_tag(all).map(|all| all.1).unwrap_or_default();
        let term = |((name, fields), &body): ((Name, Arc<[Type]>), &Type)| {
            let ty = innermost_first.iter().fold(body, |body, &var| {
                let ty = self.types.intern(TypeKind::Forall { constraint: Type::TOP, body });
                self.types.name_binder(ty, Some(self.types.var_name(var)));
                ty
            });
            (
                name,
                Term {
                    ty,
                    imperative: false,
                    arity: (params.len() + fields.len()) as u32,
                    symbol: None,
                },
            )
        };
        tags.into_iter().zip(bodies.iter()).map(term).collect()
    }

    /// A constructor without fields has no arguments to wait for, so its type arguments are solved
    /// at once. Anything else is left as it is.
    pub fn settle_constructor(&mut self, value: Expr, expected: Expected) -> Expr {
        if !self.items.has_builtins || as_constructor(&value).is_none() {
            return value;
        }
        let mut body = value.ty;
        while let TypeKind::Forall { body: inner, .. } = *self.types.kind(body) {
            body = inner;
        }
        if body == value.ty || self.types.as_function(body).is_some() {
            return value;
        }
        let call = Call { head: value.span, span: value.span, expected, is_constructor: false };
        self.infer_type_arguments(value, &mut [], call)
    }

    /// Makes `Bot` of the `unknowns` of a constructor that nothing has decided. That is a guess
    /// unless its `result` then fits wherever it could have, as that of `Nil` does.
    pub fn default_to_bot(
        &mut self,
        function: &Expr,
        result: Option<Type>,
        unknowns: &[TypeVar],
        solutions: &mut [Option<Type>],
    ) {
        if !self.items.has_builtins || as_constructor(function).is_none() {
            return;
        }
        let mut defaults = Vec::new();
        for (&var, solution) in unknowns.iter().zip(solutions) {
            if *solution.get_or_insert(Type::BOT) == Type::BOT {
                defaults.push((var, Type::BOT));
            }
        }
        if let Some(result) = result {
            let least = self.types.substitute(result, &defaults);
            self.guesses += usize::from(!self.types.is_subtype(least, result));
        }
    }

    /// The module that declares a tag of a pattern, if one in sight does. The pattern does not need
    /// it, so this reports nothing and makes no import used.
    fn declarer_of(&mut self, qualifier: Option<Ident>, tag: Ident) -> Option<(ModuleId, Term)> {
        if let (None, Some(own)) = (qualifier, self.items.constructors.get(&tag.name)) {
            return Some((self.input.id, own.term));
        }
        let import = qualifier.and_then(|qualifier| self.find_qualifier(qualifier.name));
        let module = self.constructor_in_sight(import, tag.name)?;
        Some((module, self.imported_term(module, tag.name)))
    }

    /// The type that a tag's constructor gives, unless that has parameters.
    pub fn type_of_tag(&mut self, qualifier: Option<Ident>, tag: Ident) -> Option<Type> {
        let mut ty = self.declarer_of(qualifier, tag)?.1.ty;
        while let Some((_, result)) = self.types.as_function(ty) {
            ty = result;
        }
        self.as_forall(ty).is_none().then_some(ty)
    }

    /// Records a tag in a pattern, and tells whether its qualifier is in order.
    pub fn note_tag(&mut self, qualifier: Option<Ident>, tag: Ident) -> bool {
        if let Some(qualifier) = qualifier {
            let Some(import) = self.find_qualifier(qualifier.name) else {
                self.unbound(qualifier, Namespace::Module);
                return false;
            };
            if let Origin::Broken = self.qualified_constructor(import, qualifier, tag) {
                return false;
            }
        } else if let Some(own) = self.items.constructors.get(&tag.name) {
            self.items.mark_used(own.position);
        }
        if self.index.is_some() {
            match self.declarer_of(qualifier, tag) {
                Some((id, term)) => self.note_use(tag, Target::Term(id, tag.name), Some(term.ty)),
                None => self.note_use(tag, Target::Tag(tag.name), None),
            }
        }
        true
    }
}
