//! One module as the queries see it: every name that is written, with what it means.

use std::cell::{LazyCell, RefCell};
use std::path::PathBuf;

use cpc_front::check::Index;
use cpc_front::check::index::Target;
use cpc_front::syntax::Parsed;
use cpc_front::syntax::ast::{Ident, Item, ItemKind, Variant};
use cpc_front::types::{Exporter, Importer, Type, Types};
use cpc_front::{Name, Span};
use rustc_hash::FxHashSet;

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
    /// It is the `x` of `{ x }`, which is both a label and a variable.
    pub is_bare_field: bool,
}

impl Mention {
    fn new(name: Ident, symbol: Symbol, role: Role, ty: Option<Type>) -> Mention {
        Mention { name, symbol, role, ty, is_bare_field: false }
    }

    pub fn is_label(&self) -> bool {
        matches!(self.symbol, Symbol::Label(_))
    }
}

pub struct View {
    pub parsed: Parsed,
    /// In source order, one for each span, except that a bare field has its label and then its
    /// variable.
    pub mentions: Vec<Mention>,
    pub compositions: Vec<(Span, Type)>,
    pub types: RefCell<Types>,
}

impl View {
    pub fn new(snapshot: &Snapshot, module: &Module) -> View {
        let (parsed, checked) = snapshot.recheck(module, true);
        let mut index = checked.index.unwrap_or_default();
        resolve_tags(snapshot, module, &mut index);
        let mut mentions = indexed_mentions(snapshot, module, &index);
        let paths = parsed.module.items.iter().filter_map(Item::module_path);
        for (path, imported) in paths.zip(&module.imports) {
            if let Some(imported) = imported.and_then(|id| snapshot.module(id)) {
                let name = Ident { name: Name::new(&path.to_string()), span: path.span };
                let symbol = Symbol::Module(imported.place.path.clone());
                mentions.push(Mention::new(name, symbol, Role::Use, None));
            }
        }
        let is_written =
            |name: Ident| module.file.text.get(name.span.range()) == Some(name.name.as_str());
        mentions
            .retain(|it| !it.name.is_missing() && !it.name.is_wildcard() && is_written(it.name));
        mentions.sort_by_key(|mention| (mention.name.span, !mention.is_label(), mention.role));
        mentions.dedup_by_key(|mention| (mention.name.span, mention.is_label()));
        for same in mentions.chunk_by_mut(|a, b| a.name.span == b.name.span) {
            let is_bare_field = same.len() > 1;
            same.iter_mut().for_each(|mention| mention.is_bare_field = is_bare_field);
        }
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

/// The name in the definition of a term, a constructor or a type, and the whole definition.
pub fn definition_of(parsed: &Parsed, name: Name, is_type: bool) -> Option<(Ident, Span)> {
    parsed.module.items.iter().find_map(|item| {
        let own = item.name().filter(|it| it.name == name && defines_type(item) == is_type);
        let variant = variants_of(item).iter().find(|it| it.tag.name == name && !is_type);
        own.map(|own| (own, item.span)).or(variant.map(|it| (it.tag, it.span)))
    })
}

pub fn variants_of(item: &Item) -> &[Variant] {
    if let ItemKind::Alias(alias) = &item.kind { alias.variants().unwrap_or_default() } else { &[] }
}

pub fn defines_type(item: &Item) -> bool {
    matches!(item.kind, ItemKind::Alias(_) | ItemKind::Interface(_) | ItemKind::ForeignType { .. })
}

/// Takes each tag that is out of sight for the nearest constructor of its name, among all that the
/// module imports, directly or not.
fn resolve_tags(snapshot: &Snapshot, module: &Module, index: &mut Index) {
    let reached = LazyCell::new(|| {
        let (mut reached, mut next) = (vec![module], 0);
        let mut seen = FxHashSet::default();
        while let Some(&importer) = reached.get(next) {
            let unseen = importer.imports.iter().flatten().filter(|&&id| seen.insert(id));
            reached.extend(unseen.filter_map(|&id| snapshot.module(id)));
            next += 1;
        }
        reached
    });
    for occurrence in &mut index.occurrences {
        if let Target::Tag(tag) = occurrence.target
            && let Some(declarer) = reached.iter().find(|it| it.interface().term(tag).is_some())
        {
            occurrence.target = Target::Term(declarer.id, tag);
            occurrence.ty = declarer.interface().type_of(tag, &mut index.types);
        }
    }
}

fn indexed_mentions(snapshot: &Snapshot, module: &Module, index: &Index) -> Vec<Mention> {
    let path = |id| Some(snapshot.module(id)?.place.path.clone());
    let label = |name: Ident, role, ty| Mention::new(name, Symbol::Label(name.name), role, ty);
    let occurrences = index.occurrences.iter().filter_map(|occurrence| {
        let symbol = match occurrence.target {
            Target::Local(binder) => Symbol::Local(module.place.path.clone(), binder),
            Target::Term(id, name) => Symbol::Term(path(id)?, name),
            Target::Type(id, name) => Symbol::Type(path(id)?, name),
            Target::Module(id) => Symbol::Module(path(id)?),
            Target::Field(name) => Symbol::Label(name),
            Target::Tag(_) => return None,
        };
        let role = match symbol {
            _ if !occurrence.is_binder => Role::Use,
            Symbol::Label(_) => Role::Declaration,
            _ => Role::Definition,
        };
        Some(Mention::new(occurrence.name, symbol, role, occurrence.ty))
    });
    let projected = index.projections.iter().map(|it| label(it.label, Role::Use, Some(it.result)));
    let supplied = index.fields.iter().map(|it| label(it.label, Role::Definition, Some(it.ty)));
    occurrences.chain(projected).chain(supplied).collect()
}
