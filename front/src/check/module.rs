//! The top level of a module: its items in order, which of them are imperative, and its interface.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::index::Target;
use super::report::problem::Problem;
use super::variants::{as_variant, constructors::Constructor};
use super::{Checker, Evaluation, sequencing};
use crate::Name;
use crate::core::{Definition, Expr, ExprKind};
use crate::interface::{Interface, Term, TypeDefinition};
use crate::syntax::ast::{self, Ident, ItemKind, NamedParamKind, ParamKind};
use crate::types::{Exporter, Type};

/// What the file itself defines.
#[derive(Default)]
pub struct Items<'a> {
    /// One for each item, and a last one for the final expression.
    pub entries: Vec<Entry<'a>>,
    /// The first item that defines each name.
    pub positions: FxHashMap<Name, usize>,
    pub constructors: FxHashMap<Name, Constructor>,
    /// The variable for the parameters of variant types with each position and name.
    pub variant_params: FxHashMap<(usize, Name), Type>,
    /// The item that is being checked.
    pub position: usize,
    /// It names something that [`super::builtin`] has to write out.
    pub has_builtins: bool,
}

#[derive(Default)]
pub struct Entry<'a> {
    pub item: Option<&'a ast::Item>,
    /// The type of a term, from when it is known.
    pub ty: Option<Type>,
    pub alias: Option<Rc<TypeDefinition>>,
    pub value: Option<Expr>,
    pub symbol: Option<Name>,
    pub arity: u32,
    pub pure: bool,
    /// It uses cells or `>>`, or names something that does.
    pub imperative: bool,
    /// It is marked `strict`, or its package is.
    pub strict: bool,
    /// The other items that name it.
    pub users: Vec<usize>,
}

impl Entry<'_> {
    pub fn runs_in_order(&self) -> bool {
        self.imperative || self.strict
    }

    pub fn term(&self) -> Term {
        let (ty, imperative) = (self.ty.unwrap_or(Type::ERROR), self.imperative && !self.pure);
        Term { ty, imperative, arity: self.arity, symbol: self.symbol }
    }
}

impl Items<'_> {
    pub fn mark_used(&mut self, position: usize) {
        let users = &mut self.entries[position].users;
        if position != self.position && users.last() != Some(&self.position) {
            users.push(self.position);
        }
    }

    /// Whether a variant type of the file has this tag, even one that has not been read yet.
    pub fn is_tag(&self, name: Name) -> bool {
        let variants = self.entries.iter().filter_map(|entry| as_variant(entry.item?)?.variants());
        variants.flatten().any(|variant| variant.tag.name == name)
    }

    pub fn mark_imperative(&mut self) {
        self.entries[self.position].imperative = true;
    }

    /// Makes imperative whatever names an imperative definition, directly or not.
    fn spread_effects(&mut self) {
        let mut pending: Vec<usize> =
            (0..self.entries.len()).filter(|&at| self.entries[at].term().imperative).collect();
        while let Some(source) = pending.pop() {
            for user in self.entries[source].users.clone() {
                let entry = &mut self.entries[user];
                if !std::mem::replace(&mut entry.imperative, true) && !entry.pure {
                    pending.push(user);
                }
            }
        }
    }
}

impl<'a> Checker<'a> {
    /// The definitions and the final expression.
    pub(super) fn module(&mut self, evaluation: Evaluation) -> (Vec<Definition>, Option<Expr>) {
        let ast::Module { items, main } = self.input.tree;
        items.iter().for_each(|item| self.add_item(item));
        self.items.entries.push(Entry::default());
        if evaluation == Evaluation::Strict {
            self.items.entries.iter_mut().for_each(|entry| entry.strict = true);
        }
        // Types come first: the signature of a term that is used from above may need any of them.
        if items.iter().any(|item| as_variant(item).is_some()) {
            self.declarations_with_variants(items);
        } else {
            (0..items.len()).for_each(|position| self.declaration(position));
        }
        for (position, item) in items.iter().enumerate() {
            if let ItemKind::Term { definition, .. } = &item.kind {
                self.items.position = position;
                self.top_level_term(definition);
            }
        }
        self.items.position = items.len();
        let main = main.as_ref().map(|main| self.infer(main));
        self.items.entries[items.len()].value = main.map(|main| self.without_builtins(main));
        self.items.spread_effects();
        self.blame_missing_bars();
        if self.is_sound() {
            self.warn_of_unused_imports();
            self.warn_of_unused_definitions();
            self.warn_of_unevaluated_calls();
        } else {
            self.problems.retain(|problem| {
                !matches!(problem, Problem::UnusedLocal(_) | Problem::NothingToOpen { .. })
            });
        }
        let definitions = (0..items.len()).filter_map(|at| self.finish_definition(at)).collect();
        (definitions, self.finish_value(items.len()))
    }

    fn add_item(&mut self, item: &'a ast::Item) {
        let position = self.items.entries.len();
        if let Some(name) = item.name().filter(|name| !name.is_missing()) {
            let first = *self.items.positions.entry(name.name).or_insert(position);
            if let Some(first) = self.items.entries.get(first).and_then(|entry| entry.item?.name())
            {
                self.report(Problem::DefinedTwice { name, first: first.span });
                self.redefined.insert(name.name);
            }
        }
        let pure = matches!(
            item.kind,
            ItemKind::Term { pure: true, .. } | ItemKind::Foreign(ast::Foreign { pure: true, .. })
        );
        self.items.entries.push(Entry { item: Some(item), pure, ..Entry::default() });
    }

    /// Reads an item, unless it is a term.
    pub(super) fn declaration(&mut self, position: usize) {
        self.items.position = position;
        let item = &self.input.tree.items[position];
        let (name, alias) = match &item.kind {
            ItemKind::Term { .. } => return,
            ItemKind::Open(path) | ItemKind::Import(ast::Import { path, .. }) => {
                return self.add_import(item, path);
            }
            ItemKind::Foreign(foreign) => return self.foreign_function(foreign),
            ItemKind::Alias(alias) => (alias.name, self.alias_definition(alias)),
            ItemKind::Interface(interface) => {
                (interface.name, self.interface_definition(interface))
            }
            ItemKind::ForeignType { name, params } => (*name, self.foreign_type(*name, params)),
        };
        self.note_binder(name, Target::Type(self.input.id, name.name), Some(alias.body));
        self.items.entries[self.items.position].alias = Some(Rc::new(alias));
    }

    fn top_level_term(&mut self, definition: &'a ast::Definition) {
        let position = self.items.position;
        let value = self.definition(definition, |checker, ty, _| {
            checker.items.entries[position].ty = Some(ty);
        });
        let (name, value) = (definition.name, self.without_builtins(value));
        self.note_binder(name, Target::Term(self.input.id, name.name), Some(value.ty));
        let entry = &mut self.items.entries[position];
        (entry.ty, entry.arity) = (Some(value.ty), sequencing::arity(&value));
        entry.strict |= definition.is_strict();
        entry.value = Some(value);
    }

    /// The type of a term below the current item, if its declaration gives all of it.
    pub(super) fn declared_type(&mut self, position: usize) -> Option<Type> {
        let entry = &self.items.entries[position];
        let (None, ItemKind::Term { definition, .. }) = (entry.ty, &entry.item?.kind) else {
            return entry.ty;
        };
        let result = definition.result.as_ref()?;
        if !definition.params.iter().all(is_typed) {
            return None;
        }
        // It is read in its own scope, and whatever is wrong with it is reported in its turn.
        let outer = (std::mem::take(&mut self.scope), self.index.take(), self.problems.len());
        let user = std::mem::replace(&mut self.items.position, position);
        let ty = self.declared_signature(definition, result);
        self.items.position = user;
        (self.scope, self.index) = (outer.0, outer.1);
        if !self.budget.is_spent() {
            self.problems.truncate(outer.2);
        }
        self.items.entries[position].ty = Some(ty);
        Some(ty)
    }

    fn warn_of_unused_definitions(&mut self) {
        for entry in &self.items.entries {
            let Some(item) = entry.item.filter(|item| item.private && entry.users.is_empty())
            else {
                continue;
            };
            let runs_at_start =
                entry.term().imperative && entry.value.is_some() && entry.arity == 0;
            if let Some(name) = item.name().filter(|name| !name.name.as_str().starts_with('_'))
                && !runs_at_start
            {
                self.problems.push(Problem::UnusedDefinition(name));
            }
        }
    }

    fn finish_value(&mut self, position: usize) -> Option<Expr> {
        let entry = &mut self.items.entries[position];
        let value = entry.value.take()?;
        let in_order = entry.runs_in_order();
        let own = entry.item.and_then(ast::Item::name).map(|name| (self.input.id, name.name));
        self.warn_if_endless(
            &value,
            in_order,
            &|kind| matches!(*kind, ExprKind::Global(module, name) if Some((module, name)) == own),
        );
        Some(if in_order { self.put_in_order(value) } else { value })
    }

    fn finish_definition(&mut self, position: usize) -> Option<Definition> {
        let value = self.finish_value(position)?;
        let entry = &self.items.entries[position];
        let item = entry.item?;
        let Ident { name, span } = item.name()?;
        let runs_at_start = entry.term().imperative && entry.arity == 0;
        Some(Definition {
            name,
            span,
            private: item.private,
            pure: entry.pure,
            runs_at_start,
            value,
        })
    }

    pub(super) fn interface(&self) -> Interface {
        let mut public: Vec<(&str, Name, &Entry)> = (self.items.positions.iter())
            .map(|(&name, &position)| (name.as_str(), name, &self.items.entries[position]))
            .filter(|(_, _, entry)| entry.item.is_some_and(|item| !item.private))
            .collect();
        public.sort_by_key(|entry| entry.0);
        let mut exporter = Exporter::default();
        let (mut terms, mut aliases) = (Vec::new(), Vec::new());
        for (_, name, entry) in public {
            let export = |ty| exporter.export(&self.types, ty);
            match &entry.alias {
                Some(alias) => aliases.push((name, alias.map(export))),
                None => terms.push((name, entry.term().map(export))),
            }
        }
        let is_public = |own: &&Constructor| !self.input.tree.items[own.position].private;
        let mut constructors: Vec<_> = self.items.constructors.values().filter(is_public).collect();
        constructors.sort_by_key(|own| own.tag.name);
        for Constructor { tag, term, .. } in &constructors {
            terms.push((tag.name, term.map(|ty| exporter.export(&self.types, ty))));
        }
        if !constructors.is_empty() {
            terms.sort_by_key(|term| term.0);
        }
        let (opens, incomplete) = self.opened_modules();
        Interface { opens, incomplete, terms, aliases, table: exporter.finish() }
    }
}

fn is_typed(param: &ast::Param) -> bool {
    match &param.kind {
        ParamKind::Plain { ty, .. } => ty.is_some(),
        ParamKind::Pattern(pattern) => pattern.has_written_type(),
        ParamKind::Named { fields, rest } => {
            rest.is_none()
                && fields.iter().all(|field| matches!(field.kind, NamedParamKind::Required(_)))
        }
    }
}
