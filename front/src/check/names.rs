//! What the name of a term or a type refers to, and what may have been meant if it is unbound.

use std::rc::Rc;

use super::imports::Origin;
use super::index::Target;
use super::problem::{Clue, Namespace, Problem};
use super::scope::Meaning;
use super::{Checker, build};
use crate::core::{Expr, ExprKind};
use crate::interface::{Term, TypeDefinition};
use crate::syntax::ast::{Ident, ItemKind};
use crate::types::Type;
use crate::{ModuleId, Name, Span};

/// A search for a near miss reads every name in scope, so only the first errors of a file get one.
pub const MOST_SUGGESTIONS: usize = 100;

impl Checker<'_> {
    pub(super) fn term(&mut self, name: Ident) -> Expr {
        self.term_as(name, if name.is_upper() { Namespace::Constructor } else { Namespace::Term })
    }

    pub(super) fn term_as(&mut self, name: Ident, namespace: Namespace) -> Expr {
        let Some((value, target)) = self.find_term(name) else {
            self.unbound(name, namespace);
            return build::error(name.span);
        };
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
        if name.is_upper() {
            return self.find_in_selves(name);
        }
        let own = self.items.positions.get(&name.name).copied();
        if let Some(position) = own.filter(|&position| self.is_defined_above(position)) {
            return Some(self.own_term(position, name));
        }
        if let Some(origin) = self.find_imported(name) {
            return Some(self.foreign_term(origin, name.name, name.span));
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
        Some(self.foreign_term(origin, name.name, name.span))
    }

    /// A definition with a declared result type counts as being above its own body.
    fn is_defined_above(&self, position: usize) -> bool {
        position <= self.items.position && self.items.entries[position].ty.is_some()
    }

    fn local_term(&mut self, name: Ident, meaning: Meaning) -> Expr {
        match meaning {
            Meaning::Value(local) | Meaning::Named(local) => self.variable(local, name.span),
            Meaning::FieldOf(local) => {
                self.select(self.variable(local, name.span), name, name.span)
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
        let term = self.items.entries[position].term();
        let target = Target::Term(self.input.id, name.name);
        (global(self.input.id, name.name, term, name.span), Some(target))
    }

    fn foreign_term(&mut self, origin: Origin, name: Name, span: Span) -> (Expr, Option<Target>) {
        let Origin::In(module) = origin else { return (build::error(span), None) };
        let term = self.imported_term(module, name);
        if term.imperative {
            self.items.mark_imperative();
        }
        (global(module, name, term, span), Some(Target::Term(module, name)))
    }

    /// `qualifier.name`, unless the qualifier is better read as a value with that field.
    pub(super) fn qualified_term(&mut self, qualifier: Ident, name: Ident) -> Option<Expr> {
        let import = self.find_qualifier(qualifier.name)?;
        if self.find_local(qualifier.name).is_some() {
            return None;
        }
        let has_member = !name.is_upper() && self.has_member(import, name.name);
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
        if name.is_upper() && self.has_member(import, name.name) {
            return Some(self.fail(Problem::TypeAsValue(name), span));
        }
        let origin = self.qualified(import, qualifier, name);
        let (value, target) = self.foreign_term(origin, name.name, span);
        if let Some(target) = target {
            self.note_use(name, target, Some(value.ty));
        }
        Some(value)
    }

    /// The alias that a name refers to, and its module; `None` after an error.
    pub(super) fn find_alias(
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
            && position < self.items.position
        {
            self.items.mark_used(position);
            return Some((self.items.entries[position].alias.clone()?, self.input.id));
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

    fn unbound(&mut self, name: Ident, namespace: Namespace) {
        let is_term = !matches!(namespace, Namespace::Type | Namespace::Module);
        let holders: Vec<Type> = (self.scope.opened())
            .chain(self.selves.iter().map(|this| this.local))
            .filter(|_| is_term)
            .map(|local| self.local_type(local))
            .collect();
        if name.is_missing() || self.has_unknown_names() {
            self.inherited_error = true;
        } else if !holders.iter().any(|&holder| self.is_broken(holder)) {
            let problem = self.misplaced(name, namespace).unwrap_or_else(|| {
                let has_time = self.problems.len() < MOST_SUGGESTIONS;
                let clue = has_time.then(|| self.clue(name, namespace, &holders)).flatten();
                Problem::Unbound { name, namespace, clue }
            });
            self.report(problem);
        }
    }

    /// The problem with a name that the file does define, but not for this use.
    fn misplaced(&mut self, name: Ident, namespace: Namespace) -> Option<Problem> {
        if namespace == Namespace::Term && self.find_qualifier(name.name).is_some() {
            return Some(Problem::ModuleAsValue(name));
        }
        let position = *self.items.positions.get(&name.name)?;
        let item = self.items.entries[position].item?;
        let (defined, is_own) = (item.name()?.span, position == self.items.position);
        match (&item.kind, namespace) {
            (ItemKind::Term { definition, .. }, Namespace::Term) => {
                let header = definition.params.last().map(|param| param.span);
                let header = header.or(definition.type_params.last().map(|param| param.span));
                let header = header.map_or(defined, |last| defined.to(last));
                let has_result = definition.result.is_some();
                Some(Problem::NeedsSignature { name, header, is_own, has_result })
            }
            (_, Namespace::Type) if is_own => Some(Problem::RecursiveAlias { name, defined }),
            _ => None,
        }
    }

    fn clue(&mut self, name: Ident, namespace: Namespace, holders: &[Type]) -> Option<Clue> {
        let own = self.items.positions.get(&name.name);
        let own = own.and_then(|&position| self.items.entries[position].item?.name());
        let is_constructor = matches!(namespace, Namespace::Constructor | Namespace::Document);
        let is_followed_by_dot = self.input.text[name.span.end as usize..].starts_with('.');
        if name.name == self.scope.words.parent || name.name == self.scope.words.this {
            return Some(Clue::OutsideTrait);
        }
        if let Some(&binder) = self.scope.pending.iter().rfind(|binder| binder.0 == name.name) {
            return Some(Clue::PlainLet(binder.1));
        }
        if namespace != Namespace::Type
            && let Some(this) = self.selves.iter().rfind(|this| this.supplies(name.name))
        {
            return Some(Clue::OwnField(this.binder));
        }
        if is_constructor {
            if let Some(&opened) = holders.iter().find(|&&ty| self.trait_type(ty).is_some()) {
                return Some(Clue::OpenedTrait(opened));
            }
        } else if let Some(own) = own.filter(|_| namespace == Namespace::Type) {
            return Some(Clue::Below(own.span));
        } else if let Some(item) = self.import_below(name.name) {
            return Some(Clue::Below(item));
        } else if is_followed_by_dot
            && let Some(path) = self.input.environment.module_named(name.name)
        {
            return Some(Clue::ImportModule { path, at: self.import_place() });
        } else if let Some(qualifier) = self.qualifier_for(name.name) {
            return Some(Clue::Qualify(qualifier));
        }
        if let Some(spelling) = usual_spelling(name.name.as_str(), namespace) {
            return Some(Clue::Similar(Name::new(spelling)));
        }
        let candidates = self.names_in_scope(namespace, holders);
        if let Some(near) = similar(name.name, candidates) {
            return Some(Clue::Similar(near));
        }
        if is_constructor {
            return own.map(|_| Clue::IsType);
        }
        let path = self.input.environment.module_defining(name.name)?;
        Some(Clue::ImportName { path, at: self.import_place() })
    }

    /// Where a new import belongs: with the others, or else above the first item and its comment.
    fn import_place(&self) -> u32 {
        let (tree, text) = (self.input.tree, self.input.text);
        let first = tree.items.first().map(|item| item.span);
        let mut at = first.or(tree.main.as_ref().map(|main| main.span)).unwrap_or_default().start;
        if tree.items.first().is_some_and(|item| item.module_path().is_none()) {
            let lines = text[..at as usize].split_inclusive('\n').rev();
            let comment: usize =
                lines.take_while(|line| line.starts_with("--")).map(str::len).sum();
            at -= if comment < at as usize { comment as u32 } else { 0 };
        }
        at
    }

    fn names_in_scope(&mut self, namespace: Namespace, holders: &[Type]) -> Vec<Name> {
        let mut names = Vec::new();
        holders.iter().for_each(|&holder| names.extend(self.labels(holder)));
        if !matches!(namespace, Namespace::Constructor | Namespace::Document) {
            names.extend(self.scope.names());
            let others =
                self.items.positions.iter().filter(|entry| *entry.1 != self.items.position);
            names.extend(others.map(|entry| *entry.0));
            self.imported_names(&mut names);
        }
        if namespace == Namespace::Type {
            names.extend(["Int", "Double", "String", "Bool"].map(Name::new));
        }
        let is_upper = !matches!(namespace, Namespace::Term | Namespace::Module);
        names.retain(|name| name.as_str().starts_with(char::is_uppercase) == is_upper);
        names
    }
}

fn global(module: ModuleId, name: Name, term: Term, span: Span) -> Expr {
    let kind = match term.symbol {
        Some(symbol) => ExprKind::Foreign { symbol, pure: !term.imperative },
        None => ExprKind::Global(module, name),
    };
    build::node(kind, term.ty, span)
}

/// What CP calls something that other languages call by this name.
fn usual_spelling(name: &str, namespace: Namespace) -> Option<&'static str> {
    Some(match (namespace, name) {
        (Namespace::Constructor, "True") => "true",
        (Namespace::Constructor, "False") => "false",
        (Namespace::Term, "this") => "self",
        (Namespace::Term, "null" | "nil" | "unit") => "()",
        (Namespace::Term, "show" | "str") => "toString",
        (Namespace::Type, "Integer" | "Long" | "Nat") => "Int",
        (Namespace::Type, "Float" | "Number" | "Real") => "Double",
        (Namespace::Type, "Boolean") => "Bool",
        (Namespace::Type, "Str" | "Char") => "String",
        (Namespace::Type, "Unit" | "Void") => "()",
        (Namespace::Type, "Any" | "Object") => "Top",
        (Namespace::Type, "Never" | "Nothing") => "Bot",
        _ => return None,
    })
}

/// The candidate that is nearest to the name, if it is near enough to be a slip of the finger.
pub fn similar(name: Name, candidates: impl IntoIterator<Item = Name>) -> Option<Name> {
    let text = name.as_str().to_lowercase();
    let length = text.chars().count();
    let allowed = (length / 3).min(3);
    let scored = candidates.into_iter().filter(|&other| other != name).filter_map(|other| {
        let spelling = other.as_str();
        if spelling.chars().count().abs_diff(length) > allowed || length > 100 {
            return None;
        }
        let distance = strsim::osa_distance(&text, &spelling.to_lowercase());
        (distance <= allowed).then_some((distance, other))
    });
    scored.min().map(|best| best.1)
}
