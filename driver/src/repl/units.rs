//! The modules of a session: each entry, and each version of each file that has been imported.
//!
//! Loaded code is never replaced. A file that has changed, or whose imports have, becomes a new
//! module with a new identity, while earlier entries keep the one that they were compiled against.

use std::cell::LazyCell;
use std::sync::Arc;

use cpc_front::check::{self, Checked, Input};
use cpc_front::interface::Interface;
use cpc_front::syntax::{self, ast};
use cpc_front::{ModuleId, Name};
use rustc_hash::FxHashMap;

use crate::analysis::{Module, Neighbours};
use crate::build::{Build, Loose};
use crate::cache::Key;
use crate::error::{Error, Result};
use crate::report::Located;

pub struct Unit {
    pub interface: Arc<Interface>,
    /// What opening it brings in: each name, with the module that defines it.
    pub exports: Vec<(Name, ModuleId)>,
    pub state: State,
}

pub enum State {
    Checked(Box<Loose>),
    Loaded,
    Started,
    /// Its start-up failed, so importing it again makes a new module.
    Failed,
}

#[derive(Default)]
pub struct Units {
    all: FxHashMap<ModuleId, Unit>,
    /// For the identity that the project gives a file: its latest unit, and what that was made of.
    latest: FxHashMap<ModuleId, (ModuleId, Key)>,
}

struct Environment<'a, F> {
    units: &'a Units,
    neighbours: LazyCell<Neighbours<'a>, F>,
}

impl<'a, F: FnOnce() -> Neighbours<'a>> check::Environment for Environment<'a, F> {
    fn interface(&self, id: ModuleId) -> Option<Arc<Interface>> {
        self.units.all.get(&id).map(|unit| unit.interface.clone())
    }

    fn module_named(&self, name: Name) -> Option<String> {
        self.neighbours.named(name)
    }

    fn module_defining(&self, name: Name) -> Option<String> {
        self.neighbours.defining(name)
    }
}

impl Units {
    pub fn get(&self, id: ModuleId) -> &Unit {
        &self.all[&id]
    }

    pub fn set_state(&mut self, id: ModuleId, state: State) {
        self.all.entry(id).and_modify(|unit| unit.state = state);
    }

    /// The unit of a file that has been admitted.
    pub fn of_file(&self, id: ModuleId) -> ModuleId {
        self.latest[&id].0
    }

    pub fn try_file(&self, id: ModuleId) -> Option<&Unit> {
        self.latest.get(&id).map(|&(unit, _)| self.get(unit))
    }

    /// Gives a file a unit, unless the one that it has is still right. Its imports have theirs.
    pub fn admit(&mut self, build: Build, module: &Module) -> Result<ModuleId> {
        let imports = self.imports_of(module);
        let prelude = module.prelude.map(|id| self.of_file(id));
        let key = Key::of(&(&module.file.text, &imports, prelude, module.evaluation));
        let id = match self.latest.get(&module.id) {
            Some(&(id, then)) if then == key && !matches!(self.get(id).state, State::Failed) => {
                return Ok(id);
            }
            Some(_) => ModuleId::new(&format!("{}/{}", module.id, self.all.len())),
            None => module.id,
        };
        let is_editable = module.origin.is_editable();
        let text = &module.file.text;
        let checked = self.check(build, module, id, text, &syntax::parse(text).module, &imports);
        for diagnostic in checked.diagnostics.into_iter().filter(|_| is_editable) {
            build.console.diagnostic(&Located { file: module.file.clone(), diagnostic });
        }
        let core = checked.core.ok_or_else(|| Error::internal(format!("{id} has no core")))?;
        let (file, path) = (module.file.clone(), module.portable_path.clone());
        self.insert(checked.interface, Loose { core, file, path, origin: module.origin });
        self.latest.insert(module.id, (id, key));
        Ok(id)
    }

    pub fn imports_of(&self, module: &Module) -> Vec<Option<ModuleId>> {
        module.imports.iter().map(|id| id.map(|id| self.of_file(id))).collect()
    }

    /// Checks a tree as the module `id`, in the place that `module` has in the project.
    pub fn check(
        &self,
        build: Build,
        module: &Module,
        id: ModuleId,
        text: &str,
        tree: &ast::Module,
        imports: &[Option<ModuleId>],
    ) -> Checked {
        let neighbours =
            LazyCell::new(|| Neighbours::of(build.project, &module.place, build.files));
        let environment = &Environment { units: self, neighbours };
        let prelude = module.prelude.map(|id| self.of_file(id));
        let input = Input { id, text, tree, imports, prelude, environment, index: false };
        check::check_module_with(&input, module.evaluation)
    }

    pub fn insert(&mut self, interface: Interface, code: Loose) {
        let id = code.core.id;
        let own =
            interface.terms.iter().map(|it| it.0).chain(interface.aliases.iter().map(|it| it.0));
        let mut exports: Vec<(Name, ModuleId)> = own.map(|name| (name, id)).collect();
        let passed_on = interface.opens.iter().flat_map(|&opened| &self.get(opened).exports);
        let is_shadowed = |name| interface.term(name).is_some() || interface.alias(name).is_some();
        exports.extend(passed_on.filter(|(name, _)| !is_shadowed(*name)));
        exports.sort_unstable();
        exports.dedup();
        let state = State::Checked(Box::new(code));
        self.all.insert(id, Unit { interface: Arc::new(interface), exports, state });
    }
}
