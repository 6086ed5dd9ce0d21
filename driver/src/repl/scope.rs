//! What an entry can see: the names of all earlier ones, the later hiding the earlier.

use std::collections::BTreeMap;
use std::path::PathBuf;

use cpc_front::interface::Interface;
use cpc_front::syntax::ast::{self, Ident, Item, ItemKind};
use cpc_front::types::Types;
use cpc_front::{ModuleId, Name, Span, check};

use super::units::Units;

/// Where some names came from, which `:reload` reads again.
#[derive(Clone, PartialEq)]
pub enum Source {
    Entry,
    /// An `open` or an `import`, as written.
    Import(String),
    File(PathBuf),
}

/// Each name with the modules that define it. With more than one, using it is an error.
type Definers = BTreeMap<Name, Vec<ModuleId>>;

#[derive(Clone, Default)]
pub struct Names {
    /// Terms and types.
    pub plain: Definers,
    /// They may share their names with types.
    pub constructors: Definers,
    /// What `open` finds only where nothing else has the name.
    additions: Definers,
    pub qualifiers: BTreeMap<Name, ModuleId>,
}

impl Names {
    /// What a module defines and passes on.
    pub fn of(exports: impl IntoIterator<Item = (Name, ModuleId)>, units: &Units) -> Names {
        let mut names = Names::default();
        for (name, id) in exports {
            match check::is_addition(id, name) {
                true => names.additions.entry(name).or_default().push(id),
                false => names.add(name, id, &units.get(id).interface),
            }
        }
        names
    }

    fn add(&mut self, name: Name, id: ModuleId, interface: &Interface) {
        let is_upper = name.as_str().starts_with(char::is_uppercase);
        if is_upper && interface.term(name).is_some() {
            self.constructors.entry(name).or_default().push(id);
        }
        if !is_upper || interface.alias(name).is_some() {
            self.plain.entry(name).or_default().push(id);
        }
    }

    /// What an `open` or an `import` of the module `id` brings in.
    pub fn imported(item: &Item, id: ModuleId, units: &Units) -> Names {
        let exports = units.get(id).exports.iter().copied();
        let ItemKind::Import(import) = &item.kind else { return Names::of(exports, units) };
        let (mut names, mut types) = (Names::default(), Types::default());
        for (name, id) in exports.filter(|it| import.names.iter().any(|name| name.name == it.0)) {
            let interface = &units.get(id).interface;
            names.add(name, id, interface);
            let body = interface.definition_of(name, &mut types).map(|it| it.body);
            for (tag, _) in body.map(|body| types.tags_in(body)).unwrap_or_default() {
                if interface.term(tag).is_some() {
                    names.constructors.insert(tag, vec![id]);
                }
            }
        }
        let qualifier = import.alias.iter().chain(import.path.segments.last()).next();
        names.qualifiers.extend(qualifier.map(|qualifier| (qualifier.name, id)));
        names
    }

    pub fn shadow(&mut self, later: &Names) {
        self.remove(later);
        self.plain.extend(later.plain.clone());
        self.constructors.extend(later.constructors.clone());
        self.additions.extend(later.additions.clone());
        self.qualifiers.extend(&later.qualifiers);
    }

    /// A type takes its own constructor of the same name with it, since an import's list cannot
    /// name the one without the other.
    pub fn remove(&mut self, hidden: &Names) {
        for name in hidden.plain.keys() {
            if self.plain.remove(name).as_ref() == self.constructors.get(name) {
                self.constructors.remove(name);
            }
        }
        hidden.constructors.keys().for_each(|name| _ = self.constructors.remove(name));
        hidden.qualifiers.keys().for_each(|name| _ = self.qualifiers.remove(name));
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
        let others = self.constructors.iter();
        let others = others.filter(|&(name, modules)| self.plain.get(name) != Some(modules));
        for (&name, modules) in self.plain.iter().chain(others) {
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
        for (name, modules) in std::mem::take(&mut visible.additions) {
            visible.plain.entry(name).or_insert(modules);
        }
        visible
    }
}
