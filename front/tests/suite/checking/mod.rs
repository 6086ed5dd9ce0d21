//! The type checker, on modules that are held in memory.

mod index;
mod interfaces;
mod limits;
mod messages;
mod variants;

use std::collections::BTreeMap;
use std::sync::Arc;

use cpc_front::check::{Checked, Environment, Input, check_module};
use cpc_front::interface::Interface;
use cpc_front::syntax::parse;
use cpc_front::{ModuleId, Name, core};

/// Modules that have been checked, by their paths.
#[derive(Default)]
struct Library(BTreeMap<ModuleId, Arc<Interface>>);

impl Environment for Library {
    fn interface(&self, module: ModuleId) -> Option<Arc<Interface>> {
        self.0.get(&module).cloned()
    }

    fn module_named(&self, name: Name) -> Option<String> {
        self.0
            .keys()
            .map(ToString::to_string)
            .find(|path| path.rsplit('.').next() == Some(name.as_str()))
    }

    fn module_defining(&self, name: Name) -> Option<String> {
        let mut modules = self.0.iter();
        let found = modules
            .find(|module| module.1.term(name).is_some() || module.1.alias(name).is_some())?;
        Some(found.0.to_string())
    }
}

impl Library {
    fn of(modules: &[(&str, &str)]) -> Library {
        let mut library = Library::default();
        for (path, text) in modules {
            let interface = library.check_as(path, text).interface;
            library.0.insert(ModuleId::new(path), Arc::new(interface));
        }
        library
    }

    /// Checks a module, and its core if it has any. Syntax errors come first among the diagnostics.
    fn check_as(&self, path: &str, text: &str) -> Checked {
        let parsed = parse(text);
        let paths = parsed.module.items.iter().filter_map(|item| item.module_path());
        let imports: Vec<Option<ModuleId>> = paths
            .map(|path| Some(ModuleId::new(&path.to_string())).filter(|id| self.0.contains_key(id)))
            .collect();
        let (id, tree) = (ModuleId::new(path), &parsed.module);
        let mut checked = check_module(&Input {
            id,
            text,
            tree,
            imports: &imports,
            prelude: Some(ModuleId::new("prelude")).filter(|id| self.0.contains_key(id)),
            environment: self,
            index: true,
        });
        if let Some(module) = &mut checked.core {
            core::check(module).unwrap_or_else(|fault| panic!("{fault}\n{text}"));
        }
        checked.diagnostics.splice(0..0, parsed.errors);
        checked
    }

    fn check(&self, text: &str) -> Checked {
        self.check_as("main", text)
    }
}

fn check(text: &str) -> Checked {
    Library::default().check(text)
}

fn codes(checked: &Checked) -> Vec<&str> {
    checked.diagnostics.iter().map(|diagnostic| diagnostic.code.as_str()).collect()
}
