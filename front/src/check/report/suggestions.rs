//! What may have been meant by a name that is not in scope.

use super::problem::{Namespace, Problem, Suggestion};
use crate::check::Checker;
use crate::syntax::ast::{Ident, ItemKind};
use crate::types::Type;
use crate::{Name, spelling};

/// A search for a near miss reads every name in scope, so only the first errors of a file get one.
pub const MOST_SUGGESTIONS: usize = 100;

impl Checker<'_> {
    pub fn unbound(&mut self, name: Ident, namespace: Namespace) {
        let is_term = !matches!(namespace, Namespace::Type | Namespace::Module);
        let holders: Vec<Type> = (self.scope.opened())
            .chain(self.selves.iter().map(|this| this.local))
            .filter(|_| is_term)
            .map(|local| self.local_type(local))
            .collect();
        if name.is_missing() || self.has_unknown_names() {
            self.inherited_error = true;
        } else if !holders.iter().any(|&holder| self.is_broken(holder))
            && !self.is_explained(name.name, &holders)
        {
            let problem = self.misplaced(name, namespace).unwrap_or_else(|| {
                let has_time = self.problems.len() < MOST_SUGGESTIONS;
                let suggestion =
                    has_time.then(|| self.suggestion(name, namespace, &holders)).flatten();
                Problem::Unbound { name, namespace, suggestion }
            });
            self.report(problem);
        }
    }

    /// Whether the cure for an earlier unbound name, an import or a `new`, would bind this one too.
    fn is_explained(&mut self, name: Name, holders: &[Type]) -> bool {
        let opened = self.opened_trait_with(name, holders);
        self.problems.iter().take(MOST_SUGGESTIONS).any(|problem| match problem {
            Problem::Unbound {
                name: other,
                suggestion: Some(Suggestion::ImportModule { .. } | Suggestion::ImportName { .. }),
                ..
            } => other.name == name,
            Problem::Unbound { suggestion: Some(Suggestion::OpenedTrait(ty)), .. } => {
                opened == Some(*ty)
            }
            _ => false,
        })
    }

    fn opened_trait_with(&mut self, label: Name, holders: &[Type]) -> Option<Type> {
        holders
            .iter()
            .copied()
            .find(|&ty| self.trait_type(ty).is_some_and(|own| self.has_label(own.1, label)))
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

    fn suggestion(
        &mut self,
        name: Ident,
        namespace: Namespace,
        holders: &[Type],
    ) -> Option<Suggestion> {
        let own = self.items.positions.get(&name.name);
        let own = own.and_then(|&position| self.items.entries[position].item?.name());
        let is_constructor = matches!(namespace, Namespace::Constructor | Namespace::Document);
        if name.name == self.scope.words.parent || name.name == self.scope.words.this {
            return Some(Suggestion::OutsideTrait);
        }
        if let Some(&binder) = self.scope.pending.iter().rfind(|binder| binder.0 == name.name) {
            return Some(Suggestion::PlainLet(binder.1));
        }
        if namespace != Namespace::Type
            && let Some(this) = self.selves.iter().rfind(|this| this.supplies(name.name))
        {
            return Some(Suggestion::OwnField(this.binder));
        }
        if let Some(opened) = self.opened_trait_with(name.name, holders) {
            return Some(Suggestion::OpenedTrait(opened));
        }
        if !is_constructor
            && let Some(suggestion) = self.suggestion_from_modules(name, namespace, own)
        {
            return Some(suggestion);
        }
        if namespace == Namespace::Type && self.items.is_tag(name.name) {
            return Some(Suggestion::IsTag);
        }
        if is_constructor && let Some(qualifier) = self.qualifier_for_constructor(name.name) {
            return Some(Suggestion::Qualify(qualifier));
        }
        if let Some(spelling) = usual_spelling(name.name.as_str(), namespace) {
            return Some(Suggestion::Similar(Name::new(spelling)));
        }
        let nearby = self.names_nearby(namespace, holders);
        if let Some(near) = similar_in_case(name.name, nearby) {
            return Some(Suggestion::Similar(near));
        }
        if is_constructor {
            return own.map(|_| Suggestion::IsType);
        }
        if let Some(path) = self.input.environment.module_defining(name.name) {
            return Some(Suggestion::ImportName { path, at: self.import_place() });
        }
        let mut imported = Vec::new();
        self.imported_names(&mut imported);
        similar_in_case(name.name, imported).map(Suggestion::Similar)
    }

    /// `own` is the file's definition of the name, if it has one.
    fn suggestion_from_modules(
        &mut self,
        name: Ident,
        namespace: Namespace,
        own: Option<Ident>,
    ) -> Option<Suggestion> {
        let own = own.filter(|_| namespace == Namespace::Type).map(|own| own.span);
        if let Some(place) = own.or_else(|| self.import_below(name.name)) {
            return Some(Suggestion::Below(place));
        }
        if self.input.text[name.span.end as usize..].starts_with('.')
            && let Some(path) = self.input.environment.module_named(name.name)
        {
            return Some(Suggestion::ImportModule { path, at: self.import_place() });
        }
        self.qualifier_for(name.name).map(Suggestion::Qualify)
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

    fn names_nearby(&mut self, namespace: Namespace, holders: &[Type]) -> Vec<Name> {
        let mut names = Vec::new();
        holders.iter().for_each(|&holder| names.extend(self.labels(holder)));
        if !matches!(namespace, Namespace::Constructor | Namespace::Document) {
            names.extend(self.scope.names());
            let others =
                self.items.positions.iter().filter(|entry| *entry.1 != self.items.position);
            names.extend(others.map(|entry| *entry.0));
        }
        if namespace == Namespace::Constructor {
            names.extend(self.items.constructors.keys());
        }
        if namespace == Namespace::Type {
            names.extend(["Int", "Double", "String", "Bool"].map(Name::new));
        }
        names
    }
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

/// The nearest of the candidates that are of the name's own kind, capitalised or not.
pub fn similar_in_case(name: Name, mut candidates: Vec<Name>) -> Option<Name> {
    let is_upper = |name: &Name| name.as_str().starts_with(char::is_uppercase);
    candidates.retain(|other| is_upper(other) == is_upper(&name));
    similar(name, candidates)
}

/// The candidate that is nearest to the name, if it is near enough to be a typing mistake.
pub fn similar(name: Name, candidates: impl IntoIterator<Item = Name>) -> Option<Name> {
    spelling::nearest(name.as_str(), candidates.into_iter().map(Name::as_str)).map(Name::new)
}
