//! The names that `open`, `import` and the prelude bring in. They are looked up in the interfaces
//! when they are used, so an import costs nothing for the definitions that the module leaves alone.

mod constructors;

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::check::Checker;
use crate::check::index::Target;
use crate::check::report::problem::Problem;
use crate::check::report::suggestions::similar_in_case;
use crate::check::resolve::additions::is_addition;
use crate::interface::{Interface, Term, TypeDefinition};
use crate::syntax::ast::{self, Ident};
use crate::types::{Importer, Type};
use crate::{ModuleId, Name, Span};

#[derive(Default)]
pub struct Imports {
    /// The `open` and `import` items, in order.
    items: Vec<Import>,
    qualifiers: FxHashMap<Name, usize>,
    loaded: FxHashMap<ModuleId, Option<Loaded>>,
    /// The modules that define a name which a module passes on.
    origins: FxHashMap<(ModuleId, Name), Rc<[ModuleId]>>,
    /// The same for a constructor.
    declarers: FxHashMap<(ModuleId, Name), Rc<[ModuleId]>>,
    terms: FxHashMap<(ModuleId, Name), Term>,
    aliases: FxHashMap<(ModuleId, Name), Rc<TypeDefinition>>,
}

struct Import {
    /// Its place among the items of the file.
    position: usize,
    /// `None` if the module is missing, which has been reported.
    module: Option<ModuleId>,
    path: Span,
    span: Span,
    is_open: bool,
    qualifier: Option<Ident>,
    /// The names in its list, and whether each has been used.
    listed: Vec<(Ident, bool)>,
    used: bool,
}

struct Loaded {
    interface: Arc<Interface>,
    importer: Importer,
}

/// The answer to a search for a name in other modules.
#[derive(Clone, Copy)]
pub enum Origin {
    /// The module that defines it.
    In(ModuleId),
    /// The name has an error, which has been reported.
    Broken,
}

impl Checker<'_> {
    pub fn add_import(&mut self, item: &ast::Item, path: &ast::Path) {
        let module = self.input.imports.get(self.imports.items.len()).copied().flatten();
        let module = module.filter(|&module| self.load(module).is_some());
        self.inherited_error |= module.is_none();
        let mut import = Import {
            position: self.items.position,
            module,
            path: path.span,
            span: item.span,
            is_open: true,
            qualifier: None,
            listed: Vec::new(),
            used: false,
        };
        if let (Some(module), Some(&last)) = (module, path.segments.last()) {
            self.note_use(last, Target::Module(module), None);
        }
        if let ast::ItemKind::Import(ast::Import { alias, names, .. }) = &item.kind {
            import.is_open = false;
            import.qualifier = alias.or(path.segments.last().copied());
            if let (Some(module), Some(alias)) = (module, *alias) {
                self.note_binder(alias, Target::Module(module), None);
            }
            if let Some(qualifier) = import.qualifier {
                self.add_qualifier(qualifier, module, path, !names.is_empty());
            }
            for &name in names.iter().filter(|name| !name.is_missing()) {
                if !self.note_listed_constructor(module, name)
                    && let Origin::In(origin) = self.member(module, name)
                {
                    self.note_imported(name, origin);
                }
                import.listed.push((name, false));
            }
        }
        self.imports.items.push(import);
    }

    fn add_qualifier(
        &mut self,
        name: Ident,
        module: Option<ModuleId>,
        path: &ast::Path,
        listed: bool,
    ) {
        if name.is_upper() {
            if !listed {
                self.report(Problem::CapitalisedQualifier { name, path: path.span });
            }
        } else if let Some(&earlier) = self.imports.qualifiers.get(&name.name) {
            let earlier = &self.imports.items[earlier];
            if earlier.module != module {
                let first = earlier.qualifier.map_or(earlier.path, |first| first.span);
                self.report(Problem::QualifierTaken { name, first });
            }
        } else {
            self.imports.qualifiers.insert(name.name, self.imports.items.len());
        }
    }

    fn note_imported(&mut self, name: Ident, origin: ModuleId) {
        if self.index.is_none() {
            return;
        }
        if name.is_upper() {
            let ty = self.imported_alias(origin, name.name).body;
            self.note_use(name, Target::Type(origin, name.name), Some(ty));
        } else {
            let ty = self.imported_term(origin, name.name).ty;
            self.note_use(name, Target::Term(origin, name.name), Some(ty));
        }
    }

    fn load(&mut self, module: ModuleId) -> Option<Arc<Interface>> {
        let loaded = self.imports.loaded.entry(module).or_insert_with(|| {
            let interface = self.input.environment.interface(module)?;
            Some(Loaded { interface, importer: Importer::default() })
        });
        Some(loaded.as_ref()?.interface.clone())
    }

    /// Visits a module and those that it passes on, each once. `visit` says whether to go on to
    /// the ones that a module opens.
    fn walk(&mut self, root: ModuleId, mut visit: impl FnMut(ModuleId, &Interface) -> bool) {
        let mut seen = FxHashSet::default();
        let mut pending = vec![root];
        while let Some(module) = pending.pop() {
            if seen.insert(module)
                && let Some(interface) = self.load(module)
                && visit(module, &interface)
            {
                pending.extend(interface.opens.iter().rev());
            }
        }
    }

    fn origins(&mut self, root: ModuleId, name: Name) -> Rc<[ModuleId]> {
        if let Some(known) = self.imports.origins.get(&(root, name)) {
            return known.clone();
        }
        let mut found = Vec::new();
        self.walk(root, |module, interface| {
            let defines = match name.as_str().starts_with(char::is_uppercase) {
                true => interface.alias(name).is_some(),
                false => interface.term(name).is_some(),
            };
            found.extend(defines.then_some(module));
            !defines
        });
        self.imports.origins.entry((root, name)).or_insert(found.into()).clone()
    }

    /// Whether the module may have names that an error has hidden.
    fn is_incomplete(&mut self, module: Option<ModuleId>) -> bool {
        let Some(module) = module else { return true };
        let mut incomplete = false;
        self.walk(module, |_, interface| {
            incomplete |= interface.incomplete;
            true
        });
        self.inherited_error |= incomplete;
        incomplete
    }

    /// Every name that a module defines or passes on.
    fn exported_names(&mut self, module: ModuleId, names: &mut Vec<Name>) {
        self.walk(module, |_, interface| {
            names.extend(interface.terms.iter().map(|entry| entry.0));
            names.extend(interface.aliases.iter().map(|entry| entry.0));
            true
        });
    }

    /// The one definition among those of a name, which is an error if they differ.
    fn choose(&mut self, name: Ident, origins: &[ModuleId]) -> Option<Origin> {
        let mut rivals = origins.iter().copied().filter(|&module| !is_addition(module, name.name));
        let Some(first) = rivals.next() else { return origins.last().copied().map(Origin::In) };
        for other in rivals {
            if other != first && !(name.is_upper() && self.is_one_alias(name.name, first, other)) {
                self.report(Problem::Ambiguous { name, modules: [first, other] });
                return Some(Origin::Broken);
            }
        }
        Some(Origin::In(first))
    }

    fn is_one_alias(&mut self, name: Name, first: ModuleId, second: ModuleId) -> bool {
        let (first, second) = (self.imported_alias(first, name), self.imported_alias(second, name));
        self.is_same_definition(&first, &second)
    }

    /// A name that an `open` or an import's list above brings in, except an addition to `std` that
    /// is only opened.
    pub fn find_imported(&mut self, name: Ident) -> Option<Origin> {
        let mut origins = Vec::new();
        let mut is_listed = false;
        for at in 0..self.visible_imports() {
            let import = &mut self.imports.items[at];
            let (mut is_offered, mut is_named) = (import.is_open, false);
            for entry in import.listed.iter_mut().filter(|entry| entry.0.name == name.name) {
                (entry.1, is_offered, is_named) = (true, true, true);
            }
            if let (true, Some(module)) = (is_offered, import.module) {
                let (is_open, before) = (import.is_open, origins.len());
                let found = self.origins(module, name.name);
                origins
                    .extend(found.iter().filter(|&&it| !(is_open && is_addition(it, name.name))));
                self.imports.items[at].used |= origins.len() > before;
                // A list may name a constructor alone, and then says nothing of a type.
                is_named &= !found.is_empty() || self.declarers(module, name.name).is_empty();
            }
            is_listed |= is_named;
        }
        self.choose(name, &origins).or(is_listed.then_some(Origin::Broken))
    }

    /// A name of the prelude, or else an addition to `std` that an `open` above brings in.
    pub fn find_in_prelude(&mut self, name: Ident) -> Option<Origin> {
        let origins = self.origins(self.input.prelude?, name.name);
        self.choose(name, &origins).or_else(|| {
            (0..self.visible_imports()).rev().find_map(|at| {
                let Import { is_open, module, .. } = self.imports.items[at];
                let origin = *self.origins(module.filter(|_| is_open)?, name.name).last()?;
                self.imports.items[at].used = true;
                Some(Origin::In(origin))
            })
        })
    }

    fn visible_imports(&self) -> usize {
        self.imports.items.partition_point(|import| import.position < self.items.position)
    }

    /// The import above that has this qualifier.
    pub fn find_qualifier(&self, name: Name) -> Option<usize> {
        self.imports.qualifiers.get(&name).copied().filter(|&at| at < self.visible_imports())
    }

    pub fn has_member(&mut self, import: usize, name: Name) -> bool {
        let module = self.imports.items[import].module;
        module.is_some_and(|module| !self.origins(module, name).is_empty())
    }

    /// `qualifier.name`, where the qualifier is that of the given import.
    pub fn qualified(&mut self, import: usize, qualifier: Ident, name: Ident) -> Origin {
        self.imports.items[import].used = true;
        let module = self.imports.items[import].module;
        if let Some(module) = module {
            self.note_use(qualifier, Target::Module(module), None);
        }
        if name.is_missing() {
            self.inherited_error = true;
            return Origin::Broken;
        }
        self.member(module, name)
    }

    fn member(&mut self, module: Option<ModuleId>, name: Ident) -> Origin {
        let Some(module) = module else { return Origin::Broken };
        let origins = self.origins(module, name.name);
        self.choose(name, &origins).unwrap_or_else(|| {
            if !self.is_incomplete(Some(module)) {
                let mut names = Vec::new();
                self.exported_names(module, &mut names);
                let similar = similar_in_case(name.name, names);
                self.report(Problem::NoMember { name, module, similar });
            }
            Origin::Broken
        })
    }

    pub fn imported_term(&mut self, module: ModuleId, name: Name) -> Term {
        *self.imports.terms.entry((module, name)).or_insert_with(|| {
            let loaded = self.imports.loaded.get_mut(&module).and_then(Option::as_mut);
            let term = loaded.and_then(|Loaded { interface, importer }| {
                let term = interface.term(name)?;
                Some(term.map(|ty| importer.import(&mut self.types, &interface.table, ty)))
            });
            let term = term.unwrap_or(Term::broken());
            self.inherited_error |= self.types.has_error(term.ty);
            term
        })
    }

    pub fn imported_alias(&mut self, module: ModuleId, name: Name) -> Rc<TypeDefinition> {
        let entry = self.imports.aliases.entry((module, name)).or_insert_with(|| {
            let loaded = self.imports.loaded.get_mut(&module).and_then(Option::as_mut);
            let alias = loaded.and_then(|Loaded { interface, importer }| {
                let alias = interface.alias(name)?;
                Some(alias.map(|ty| importer.import(&mut self.types, &interface.table, ty)))
            });
            let alias = alias.unwrap_or(TypeDefinition::plain(Type::ERROR));
            self.inherited_error |= self.types.has_error(alias.body);
            Rc::new(alias)
        });
        entry.clone()
    }

    /// The modules that this one opens, and whether it may pass on names that are unknown.
    pub fn opened_modules(&self) -> (Vec<ModuleId>, bool) {
        let opens = || self.imports.items.iter().filter(|import| import.is_open);
        let mut modules: Vec<ModuleId> = opens().filter_map(|import| import.module).collect();
        modules.sort();
        modules.dedup();
        (modules, opens().any(|import| import.module.is_none()))
    }

    /// Whether a module that could not be read might have supplied any unbound name.
    pub fn has_unknown_names(&mut self) -> bool {
        (0..self.visible_imports()).any(|at| {
            let Import { is_open, module, .. } = self.imports.items[at];
            is_open && self.is_incomplete(module)
        })
    }

    /// The unqualified names and the qualifiers that come from other modules.
    pub fn imported_names(&mut self, names: &mut Vec<Name>) {
        for at in 0..self.visible_imports() {
            let import = &self.imports.items[at];
            names.extend(import.listed.iter().map(|entry| entry.0.name));
            names.extend(import.qualifier.map(|qualifier| qualifier.name));
            if let (true, Some(module)) = (import.is_open, import.module) {
                self.exported_names(module, names);
            }
        }
        if let Some(prelude) = self.input.prelude {
            self.exported_names(prelude, names);
        }
    }

    /// The qualifier of an import above whose module has this name.
    pub fn qualifier_for(&mut self, name: Name) -> Option<Name> {
        (0..self.visible_imports()).find_map(|at| {
            let qualifier = self.imports.items[at].qualifier.filter(|name| !name.is_upper())?;
            self.has_member(at, name).then_some(qualifier.name)
        })
    }

    /// An item below the current one that would bring this name in.
    pub fn import_below(&mut self, name: Name) -> Option<Span> {
        (self.visible_imports()..self.imports.items.len()).find_map(|at| {
            let import = &self.imports.items[at];
            let is_named = import.qualifier.is_some_and(|qualifier| qualifier.name == name)
                || import.listed.iter().any(|entry| entry.0.name == name);
            let (span, is_open) = (import.span, import.is_open);
            (is_named || (is_open && self.has_member(at, name))).then_some(span)
        })
    }

    /// What a library opens is there for its importers, so only a program's `open` can be unused.
    pub fn warn_of_unused_imports(&mut self) {
        let is_program = self.input.tree.main.is_some();
        for import in &self.imports.items {
            if import.used {
                let unused = import.listed.iter().filter(|entry| !entry.1);
                self.problems.extend(unused.map(|entry| Problem::UnusedImportedName(entry.0)));
            } else if is_program || !import.is_open {
                self.problems.push(Problem::UnusedImport { path: import.path, item: import.span });
            }
        }
    }
}
