//! The constructors that other modules declare. They have a namespace of their own, since a type
//! and its constructor often share a name.

use std::rc::Rc;

use super::Origin;
use crate::check::Checker;
use crate::check::index::Target;
use crate::check::report::problem::Problem;
use crate::check::report::suggestions::similar_in_case;
use crate::syntax::ast::Ident;
use crate::{ModuleId, Name};

impl Checker<'_> {
    /// The modules that declare a constructor which a module passes on.
    pub(super) fn declarers(&mut self, root: ModuleId, tag: Name) -> Rc<[ModuleId]> {
        if let Some(known) = self.imports.declarers.get(&(root, tag)) {
            return known.clone();
        }
        let mut found = Vec::new();
        self.walk(root, |module, interface| {
            let declares = interface.term(tag).is_some();
            found.extend(declares.then_some(module));
            !declares
        });
        self.imports.declarers.entry((root, tag)).or_insert(found.into()).clone()
    }

    /// A constructor that an `open` above brings in, or an import's list. One that is listed by its
    /// own name hides those that only come with their types, and also those whose name may have
    /// been listed for a type.
    pub fn find_imported_constructor(&mut self, tag: Ident) -> Option<Origin> {
        // Each with its import, and its place in that import's list.
        let (mut alone, mut named, mut implied) = (Vec::new(), Vec::new(), Vec::new());
        let mut found = Vec::new();
        for at in 0..self.visible_imports() {
            let import = &self.imports.items[at];
            let (is_open, listed) = (import.is_open, import.listed.len());
            let Some(module) = import.module.filter(|_| is_open || listed > 0) else { continue };
            let declarers = self.declarers(module, tag.name);
            if is_open {
                self.imports.items[at].used |= !declarers.is_empty();
                found.extend_from_slice(&declarers);
            }
            for entry in (0..listed).filter(|_| !declarers.is_empty()) {
                let name = self.imports.items[at].listed[entry].0.name;
                if name == tag.name {
                    let is_type = !self.origins(module, name).is_empty();
                    let list = if is_type { &mut named } else { &mut alone };
                    list.extend(declarers.iter().map(|&declarer| (declarer, at, entry)));
                } else if let Some(owner) = self.owner_of(module, name, tag.name) {
                    implied.push((owner, at, entry));
                }
            }
        }
        let nearest = [alone, named, implied].into_iter().find(|list| !list.is_empty());
        for (module, at, entry) in nearest.unwrap_or_default() {
            let import = &mut self.imports.items[at];
            (import.used, import.listed[entry].1) = (true, true);
            found.push(module);
        }
        self.choose_constructor(tag, &found)
    }

    /// Records a name in an import's list if it is that of a constructor and of no type.
    pub(super) fn note_listed_constructor(&mut self, module: Option<ModuleId>, tag: Ident) -> bool {
        let module = module.filter(|&it| tag.is_upper() && self.origins(it, tag.name).is_empty());
        let Some(declarer) = module.and_then(|it| self.declarers(it, tag.name).first().copied())
        else {
            return false;
        };
        let ty = self.imported_term(declarer, tag.name).ty;
        self.note_use(tag, Target::Term(declarer, tag.name), Some(ty));
        true
    }

    /// The module that defines a type, if it declares the tag as one of that type's.
    fn owner_of(&mut self, root: ModuleId, name: Name, tag: Name) -> Option<ModuleId> {
        let owner = *self.origins(root, name).first()?;
        let interface = self.load(owner)?;
        interface.alias(name).and(interface.term(tag))?;
        let body = self.imported_alias(owner, name).body;
        let is_broken = self.types.has_error(body);
        (is_broken || self.types.tags_in(body).iter().any(|own| own.0 == tag)).then_some(owner)
    }

    /// Two constructors of one name are the same if their types are.
    fn choose_constructor(&mut self, tag: Ident, modules: &[ModuleId]) -> Option<Origin> {
        let (&first, others) = modules.split_first()?;
        for &other in others {
            if self.imported_term(first, tag.name).ty != self.imported_term(other, tag.name).ty {
                self.report(Problem::Ambiguous { name: tag, modules: [first, other] });
                return Some(Origin::Broken);
            }
        }
        Some(Origin::In(first))
    }

    pub fn has_constructor(&mut self, import: usize, tag: Name) -> bool {
        let module = self.imports.items[import].module;
        module.is_some_and(|module| !self.declarers(module, tag).is_empty())
    }

    /// `qualifier.Tag`, where the qualifier is that of the given import.
    pub fn qualified_constructor(&mut self, import: usize, qualifier: Ident, tag: Ident) -> Origin {
        self.imports.items[import].used = true;
        let Some(module) = self.imports.items[import].module else { return Origin::Broken };
        self.note_use(qualifier, Target::Module(module), None);
        let declarers = self.declarers(module, tag.name);
        self.choose_constructor(tag, &declarers).unwrap_or_else(|| {
            if !self.is_incomplete(Some(module)) {
                let mut names = Vec::new();
                self.exported_names(module, &mut names);
                names.retain(|&name| name != tag.name);
                let similar = similar_in_case(tag.name, names);
                self.report(Problem::NoMember { name: tag, module, similar });
            }
            Origin::Broken
        })
    }

    /// The first import above, or else the given one, whose module has the constructor.
    pub fn import_with_constructor(&mut self, only: Option<usize>, tag: Name) -> Option<usize> {
        let mut imports = only.map_or(0..self.visible_imports(), |only| only..only + 1);
        imports.find(|&at| self.has_constructor(at, tag))
    }

    pub fn constructor_in_sight(&mut self, only: Option<usize>, tag: Name) -> Option<ModuleId> {
        let import = self.import_with_constructor(only, tag)?;
        self.declarers(self.imports.items[import].module?, tag).first().copied()
    }

    /// The qualifier of an import above whose module has the constructor.
    pub fn qualifier_for_constructor(&mut self, tag: Name) -> Option<Name> {
        let import = self.import_with_constructor(None, tag)?;
        Some(self.imports.items[import].qualifier.filter(|name| !name.is_upper())?.name)
    }
}
