//! One module as the queries see it: every name that is written, with what it means.

use std::cell::RefCell;
use std::path::PathBuf;

use cpc_front::check::Index;
use cpc_front::check::index::Target;
use cpc_front::syntax::Parsed;
use cpc_front::syntax::ast::{Ident, Item, ItemKind};
use cpc_front::types::{Exporter, Importer, Type, Types};
use cpc_front::{Name, Span};

use super::position::touches;
use crate::analysis::{Module, Snapshot};

/// What a name means. Files are named by path, since module identities hold in one project only.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Symbol {
    Local(PathBuf, Span),
    Term(PathBuf, Name),
    Type(PathBuf, Name),
    Module(PathBuf),
    /// Records are structural, so all labels with one spelling are one symbol.
    Label(Name),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    /// A binder, or a label that a record gives a value.
    Definition,
    /// A label in a record type, or a named parameter.
    Declaration,
    Use,
}

#[derive(Clone, Debug)]
pub struct Mention {
    pub name: Ident,
    pub symbol: Symbol,
    pub role: Role,
    pub ty: Option<Type>,
}

pub struct View {
    pub parsed: Parsed,
    /// In source order, one for each span.
    pub mentions: Vec<Mention>,
    pub compositions: Vec<(Span, Type)>,
    pub types: RefCell<Types>,
}

impl View {
    pub fn new(snapshot: &Snapshot, module: &Module) -> View {
        let (parsed, checked) = snapshot.recheck(module, true);
        let index = checked.index.unwrap_or_default();
        let mut mentions = indexed_mentions(snapshot, module, &index);
        let paths = parsed.module.items.iter().filter_map(Item::module_path);
        for (path, imported) in paths.zip(&module.imports) {
            if let Some(imported) = imported.and_then(|id| snapshot.module(id)) {
                let name = Ident { name: Name::new(&path.to_string()), span: path.span };
                let symbol = Symbol::Module(imported.place.path.clone());
                mentions.push(Mention { name, symbol, role: Role::Use, ty: None });
            }
        }
        let is_written =
            |name: Ident| module.file.text.get(name.span.range()) == Some(name.name.as_str());
        mentions
            .retain(|it| !it.name.is_missing() && !it.name.is_wildcard() && is_written(it.name));
        mentions.sort_by_key(|mention| (mention.name.span, mention.role));
        mentions.dedup_by_key(|mention| mention.name.span);
        View { parsed, mentions, compositions: index.compositions, types: index.types.into() }
    }

    /// The name under a cursor, or else the one that ends there.
    pub fn mention_at(&self, offset: u32) -> Option<&Mention> {
        self.mentions.iter().rfind(|mention| touches(mention.name.span, offset))
    }

    pub fn mentions_of<'a>(&'a self, symbol: &'a Symbol) -> impl Iterator<Item = &'a Mention> {
        self.mentions.iter().filter(move |mention| mention.symbol == *symbol)
    }

    /// Whether a label that has `ty` here could be the one that has `other` in another view.
    pub fn may_overlap(&self, ty: Option<Type>, view: &View, other: Option<Type>) -> bool {
        let (Some(ty), Some(other)) = (ty, other) else { return true };
        let mut exporter = Exporter::default();
        let exported = exporter.export(&view.types.borrow(), other);
        let types = &mut *self.types.borrow_mut();
        let other = Importer::default().import(types, &exporter.finish(), exported);
        let is_vague = |ty| types.has_vars(ty) || types.has_error(ty);
        is_vague(ty) || is_vague(other) || ty == other || !types.is_disjoint(ty, other)
    }
}

/// The item that defines a term, or a type.
pub fn item_named(parsed: &Parsed, name: Name, is_type: bool) -> Option<&Item> {
    let mut items = parsed.module.items.iter();
    items
        .find(|item| item.name().is_some_and(|it| it.name == name) && defines_type(item) == is_type)
}

pub fn defines_type(item: &Item) -> bool {
    matches!(item.kind, ItemKind::Alias(_) | ItemKind::Interface(_) | ItemKind::ForeignType { .. })
}

fn indexed_mentions(snapshot: &Snapshot, module: &Module, index: &Index) -> Vec<Mention> {
    let path = |id| Some(snapshot.module(id)?.place.path.clone());
    let label =
        |name: Ident, role, ty| Mention { name, symbol: Symbol::Label(name.name), role, ty };
    let occurrences = index.occurrences.iter().filter_map(|occurrence| {
        let symbol = match occurrence.target {
            Target::Local(binder) => Symbol::Local(module.place.path.clone(), binder),
            Target::Term(id, name) => Symbol::Term(path(id)?, name),
            Target::Type(id, name) => Symbol::Type(path(id)?, name),
            Target::Module(id) => Symbol::Module(path(id)?),
            Target::Field(name) => Symbol::Label(name),
        };
        let role = match symbol {
            _ if !occurrence.is_binder => Role::Use,
            Symbol::Label(_) => Role::Declaration,
            _ => Role::Definition,
        };
        Some(Mention { name: occurrence.name, symbol, role, ty: occurrence.ty })
    });
    let projected = index.projections.iter().map(|it| label(it.label, Role::Use, Some(it.result)));
    let supplied = index.fields.iter().map(|it| label(it.label, Role::Definition, Some(it.ty)));
    occurrences.chain(projected).chain(supplied).collect()
}
