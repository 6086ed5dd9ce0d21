//! What an entry can see: the names of all earlier ones, the later hiding the earlier.

use std::collections::BTreeMap;
use std::path::PathBuf;

use cpc_front::syntax::ast::{self, Ident, Item, ItemKind};
use cpc_front::{ModuleId, Name, Span};

use super::units::Units;

/// Where some names came from, which `:reload` reads again.
#[derive(Clone, PartialEq)]
pub enum Source {
    Entry,
    /// An `open` or an `import`, as written.
    Import(String),
    File(PathBuf),
}

#[derive(Clone, Default)]
pub struct Names {
    /// Each with the modules that define it. With more than one, using it is an error.
    pub plain: BTreeMap<Name, Vec<ModuleId>>,
    pub qualifiers: BTreeMap<Name, ModuleId>,
}

impl Names {
    pub fn of(exports: impl IntoIterator<Item = (Name, ModuleId)>) -> Names {
        let mut names = Names::default();
        exports.into_iter().for_each(|(name, id)| names.plain.entry(name).or_default().push(id));
        names
    }

    /// What an `open` or an `import` of the module `id` brings in.
    pub fn imported(item: &Item, id: ModuleId, units: &Units) -> Names {
        let exports = units.get(id).exports.iter().copied();
        let ItemKind::Import(import) = &item.kind else { return Names::of(exports) };
        let mut names =
            Names::of(exports.filter(|it| import.names.iter().any(|name| name.name == it.0)));
        let qualifier = import.alias.iter().chain(import.path.segments.last()).next();
        names.qualifiers.extend(qualifier.map(|qualifier| (qualifier.name, id)));
        names
    }

    pub fn shadow(&mut self, later: &Names) {
        self.plain.extend(later.plain.clone());
        self.qualifiers.extend(&later.qualifiers);
    }

    pub fn remove(&mut self, hidden: &Names) {
        self.plain.retain(|name, _| !hidden.plain.contains_key(name));
        self.qualifiers.retain(|name, _| !hidden.qualifiers.contains_key(name));
    }

    /// Imports that bring in exactly these names, each with its module. They all lie at `span`.
    pub fn as_imports(&self, span: Span) -> Vec<(Item, ModuleId)> {
        let ident = |name| Ident { name, span };
        let import = |id: ModuleId, alias, names| {
            let path = ast::Path { segments: vec![ident(id.0)], span };
            let kind = ItemKind::Import(ast::Import { path, alias: Some(ident(alias)), names });
            (Item { kind, private: false, span }, id)
        };
        let mut lists: BTreeMap<ModuleId, Vec<Ident>> = BTreeMap::new();
        for (&name, modules) in &self.plain {
            modules.iter().for_each(|&id| lists.entry(id).or_default().push(ident(name)));
        }
        // No program can write a qualifier that starts with a space.
        let unwritable = |id| Name::new(&format!(" {id}"));
        let plain = lists.into_iter().map(|(id, names)| import(id, unwritable(id), names));
        plain
            .chain(self.qualifiers.iter().map(|(&name, &id)| import(id, name, Vec::new())))
            .collect()
    }
}

/// The names of a session, oldest first.
#[derive(Default)]
pub struct Scope {
    pub layers: Vec<(Source, Names)>,
}

impl Scope {
    /// A file or an import that comes again leaves its earlier place, with the names it has lost.
    pub fn push(&mut self, source: Source, names: Names) {
        self.layers.retain(|(earlier, _)| source == Source::Entry || *earlier != source);
        self.layers.push((source, names));
    }

    pub fn visible(&self) -> Names {
        let mut visible = Names::default();
        self.layers.iter().for_each(|(_, names)| visible.shadow(names));
        visible
    }
}
