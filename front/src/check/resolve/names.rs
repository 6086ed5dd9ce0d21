//! What the name of a term or a type refers to.

use std::rc::Rc;

use crate::check::builtin::comparison;
use crate::check::index::Target;
use crate::check::report::problem::{Namespace, Problem};
use crate::check::resolve::imports::Origin;
use crate::check::resolve::scope::Meaning;
use crate::check::variants::constructors::{Constructor, prelude_function};
use crate::check::{Checker, build};
use crate::core::{Expr, ExprKind};
use crate::interface::{Term, TypeDefinition};
use crate::syntax::ast::Ident;
use crate::{ModuleId, Name, Span};

impl Checker<'_> {
    pub fn term(&mut self, name: Ident) -> Expr {
        self.term_as(name, Namespace::Term)
    }

    pub fn term_as(&mut self, name: Ident, namespace: Namespace) -> Expr {
        let Some((value, target)) = self.find_term(name) else {
            let is_constructor = namespace == Namespace::Term && name.is_upper();
            self.unbound(name, if is_constructor { Namespace::Constructor } else { namespace });
            return build::error(name.span);
        };
        if let Some(Target::Term(..)) = target {
            self.note_if_hiding(name, value.ty);
        }
        if let Some(target) = target.filter(|_| namespace != Namespace::Document) {
            self.note_use(name, target, Some(value.ty));
        }
        value
    }

    /// Tries local names, earlier definitions, opened and imported names, self fields, later
    /// definitions and the prelude, in that order.
    fn find_term(&mut self, name: Ident) -> Option<(Expr, Option<Target>)> {
        if let Some((meaning, target)) = self.find_local(name.name) {
            return Some((self.local_term(name, meaning), Some(target)));
        }
        let own = self.items.positions.get(&name.name).copied();
        if let Some(position) = own.filter(|&position| self.is_defined_above(position)) {
            return Some(self.own_term(position, name));
        }
        if name.is_upper() {
            return self.find_constructor(name);
        }
        if let Some(origin) = self.find_imported(name) {
            return Some(self.term_from(origin, name.name, name.span));
        }
        if let Some(found) = self.find_in_selves(name) {
            return Some(found);
        }
        if let Some(position) = own.filter(|&position| position > self.items.position)
            && self.declared_type(position).is_some()
        {
            return Some(self.own_term(position, name));
        }
        let origin = self.find_in_prelude(name)?;
        Some(self.term_from(origin, name.name, name.span))
    }

    /// The same order for a capitalised name, except that the file's own tags hide imported ones
    /// wherever they are declared.
    fn find_constructor(&mut self, name: Ident) -> Option<(Expr, Option<Target>)> {
        if let Some(&Constructor { position, term, .. }) = self.items.constructors.get(&name.name) {
            if position > self.items.position
                && let Some(found) = self.find_in_selves(name)
            {
                return Some(found);
            }
            self.items.mark_used(position);
            self.items.has_builtins = true;
            let target = Target::Term(self.input.id, name.name);
            return Some((global(self.input.id, name.name, term, name.span), Some(target)));
        }
        if let Some(origin) = self.find_imported_constructor(name) {
            return Some(self.term_from(origin, name.name, name.span));
        }
        self.find_in_selves(name).or_else(|| {
            let function = Ident { name: prelude_function(name.name)?, ..name };
            let origin = self.find_in_prelude(function)?;
            Some(self.term_from(origin, function.name, name.span))
        })
    }

    /// A definition with a declared result type counts as being above its own body.
    fn is_defined_above(&self, position: usize) -> bool {
        position <= self.items.position && self.items.entries[position].ty.is_some()
    }

    fn local_term(&mut self, name: Ident, meaning: Meaning) -> Expr {
        match meaning {
            Meaning::Value(local) | Meaning::Named(local) => self.variable(local, name.span),
            Meaning::FieldOf(local) => {
                build::as_variable(self.select(self.variable(local, name.span), name, name.span))
            }
            Meaning::TypeVariable(_) => build::error(name.span),
        }
    }

    fn find_in_selves(&mut self, name: Ident) -> Option<(Expr, Option<Target>)> {
        if name.name == self.scope.words.this
            && let Some(this) = self.selves.iter().rfind(|this| this.answers_to_self)
        {
            return Some((self.variable(this.local, name.span), Some(Target::Local(this.binder))));
        }
        let holder = (0..self.selves.len()).rev().find_map(|at| {
            let local = self.selves[at].local;
            self.has_label(self.local_type(local), name.name).then_some(local)
        })?;
        Some((self.local_term(name, Meaning::FieldOf(holder)), Some(Target::Field(name.name))))
    }

    fn own_term(&mut self, position: usize, name: Ident) -> (Expr, Option<Target>) {
        self.items.mark_used(position);
        if self.redefined.contains(&name.name) {
            return (build::error(name.span), None);
        }
        let term = self.items.entries[position].term();
        self.items.has_builtins |= term.symbol.and_then(comparison).is_some();
        let target = Target::Term(self.input.id, name.name);
        (global(self.input.id, name.name, term, name.span), Some(target))
    }

    fn term_from(&mut self, origin: Origin, name: Name, span: Span) -> (Expr, Option<Target>) {
        let Origin::In(module) = origin else { return (build::error(span), None) };
        let term = self.imported_term(module, name);
        self.items.has_builtins |= name.as_str().starts_with(char::is_uppercase)
            || term.symbol.and_then(comparison).is_some();
        if term.imperative {
            self.items.mark_imperative();
        }
        (global(module, name, term, span), Some(Target::Term(module, name)))
    }

    /// `qualifier.name`, unless the qualifier is better read as a value with that field.
    pub fn qualified_term(&mut self, qualifier: Ident, name: Ident) -> Option<Expr> {
        let import = self.find_qualifier(qualifier.name)?;
        if self.find_local(qualifier.name).is_some() {
            return None;
        }
        let has_member = match name.is_upper() {
            true => self.has_constructor(import, name.name),
            false => self.has_member(import, name.name),
        };
        let own = self.items.positions.get(&qualifier.name).copied();
        if let Some(position) = own.filter(|&position| self.is_defined_above(position))
            && (!has_member || self.has_label(self.items.entries[position].term().ty, name.name))
        {
            return None;
        }
        if !has_member
            && let Some((value, _)) = self.find_term(qualifier)
            && self.has_label(value.ty, name.name)
        {
            return None;
        }
        let span = qualifier.span.to(name.span);
        if name.is_upper() && !has_member && self.has_member(import, name.name) {
            return Some(self.fail(Problem::TypeAsValue(name), span));
        }
        let origin = match name.is_upper() {
            true => self.qualified_constructor(import, qualifier, name),
            false => self.qualified(import, qualifier, name),
        };
        let (value, target) = self.term_from(origin, name.name, span);
        if let Some(target) = target {
            self.note_use(name, target, Some(value.ty));
        }
        Some(value)
    }

    /// The alias that a name refers to, and its module; `None` after an error.
    pub fn find_alias(
        &mut self,
        qualifier: Option<Ident>,
        name: Ident,
    ) -> Option<(Rc<TypeDefinition>, ModuleId)> {
        let origin = if let Some(qualifier) = qualifier {
            let Some(import) = self.find_qualifier(qualifier.name) else {
                self.unbound(qualifier, Namespace::Module);
                return None;
            };
            Some(self.qualified(import, qualifier, name))
        } else if let Some(&position) = self.items.positions.get(&name.name)
            && self.is_type_visible(position, self.items.position)
        {
            self.items.mark_used(position);
            let alias = self.items.entries[position].alias.clone()?;
            return (!self.redefined.contains(&name.name)).then_some((alias, self.input.id));
        } else {
            self.find_imported(name).or_else(|| self.find_in_prelude(name))
        };
        match origin {
            Some(Origin::In(module)) => {
                return Some((self.imported_alias(module, name.name), module));
            }
            Some(Origin::Broken) => {}
            None => self.unbound(name, Namespace::Type),
        }
        None
    }
}

fn global(module: ModuleId, name: Name, term: Term, span: Span) -> Expr {
    let kind = match term.symbol {
        Some(symbol) => ExprKind::Foreign { symbol, pure: !term.imperative },
        None => ExprKind::Global(module, name),
    };
    build::node(kind, term.ty, span)
}
