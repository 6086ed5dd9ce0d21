//! What a program should print: its modules are checked in this process, and their core is run by
//! the literal evaluator.

use std::collections::HashMap;
use std::sync::{Arc, OnceLock};

use cpc_front::check::{Environment, Input, check_module};
use cpc_front::diagnostic::Severity;
use cpc_front::interface::Interface;
use cpc_front::{ModuleId, core, syntax};

use super::compare::OWN_MODULES;
use super::semantics::{self, Stop};

const PRELUDE: &str = "std.prelude";

/// The modules of `std` that programs may import. The evaluator cannot call C, so it runs a model
/// of each that is written in C, and the library's own source of the others.
pub const LIBRARY: [(&str, Option<&str>); 4] = [
    ("std.buffer", Some(include_str!("models/buffer.cp"))),
    ("std.table", Some(include_str!("models/table.cp"))),
    ("std.list", None),
    ("std.map", None),
];

#[derive(Clone, Default)]
struct Interfaces(HashMap<ModuleId, Arc<Interface>>);

impl Environment for Interfaces {
    fn interface(&self, module: ModuleId) -> Option<Arc<Interface>> {
        self.0.get(&module).cloned()
    }
}

impl Interfaces {
    /// Checks a module, whose imports must be known by their paths. An error is a refusal.
    fn check(&mut self, name: &str, text: &str) -> Result<core::Module, String> {
        let (id, parsed) = (ModuleId::new(name), syntax::parse(text));
        let known = |path: &str| Some(ModuleId::new(path)).filter(|id| self.0.contains_key(id));
        let imports: Vec<_> = imports(text).iter().map(|path| known(path)).collect();
        let checked = check_module(&Input {
            id,
            text,
            tree: &parsed.module,
            imports: &imports,
            prelude: known(PRELUDE),
            environment: self,
            index: false,
        });
        let mut diagnostics = parsed.errors.iter().chain(&checked.diagnostics);
        if let Some(error) = diagnostics.find(|own| own.severity == Severity::Error) {
            let quoted: Vec<_> =
                error.labels.iter().map(|label| &text[label.span.range()]).collect();
            return Err(format!(
                "{}: {}\n{quoted:#?}\n{:?}",
                error.code, error.message, error.notes
            ));
        }
        let mut module = checked.core.ok_or("an import is missing")?;
        core::check(&mut module)
            .map_err(|fault| format!("{fault}\n{}", &text[fault.span.range()]))?;
        self.0.insert(id, Arc::new(checked.interface));
        Ok(module)
    }
}

fn imports(text: &str) -> Vec<String> {
    let tree = syntax::parse(text).module;
    let paths = tree.items.iter().filter_map(|item| item.module_path());
    paths.map(|path| text[path.span.range()].to_owned()).collect()
}

#[derive(Default)]
struct Library {
    interfaces: Interfaces,
    modules: Vec<core::Module>,
}

impl Library {
    fn shared() -> &'static Library {
        static SHARED: OnceLock<Library> = OnceLock::new();
        SHARED.get_or_init(|| {
            let mut library = Library::default();
            library.add(PRELUDE);
            LIBRARY.iter().for_each(|(name, _)| library.add(name));
            for (name, text) in OWN_MODULES {
                library.check(name, text);
            }
            library
        })
    }

    fn add(&mut self, name: &str) {
        if self.interfaces.0.contains_key(&ModuleId::new(name)) {
            return;
        }
        let path = format!("src/{}.cp", name.trim_start_matches("std."));
        let own = cpc_stdlib::FILES.iter().find(|file| file.0 == path).map(|file| file.1);
        let model = LIBRARY.iter().find(|module| module.0 == name).and_then(|module| module.1);
        self.check(name, model.or(own).expect("a module of std"));
    }

    fn check(&mut self, name: &str, text: &str) {
        imports(text).iter().for_each(|import| self.add(import));
        let module = self.interfaces.check(name, text);
        self.modules.push(module.unwrap_or_else(|refusal| panic!("{name}: {refusal}")));
    }
}

/// Runs named sources, each of which imports only those before it and the [`LIBRARY`]. The outer
/// error is the front end's refusal.
pub fn expected(sources: &[(&str, String)]) -> Result<Result<String, Stop>, String> {
    let library = Library::shared();
    let mut interfaces = library.interfaces.clone();
    let own = sources.iter().map(|(name, text)| interfaces.check(name, text));
    let own: Vec<core::Module> = own.collect::<Result<_, _>>()?;
    Ok(semantics::run(&Vec::from_iter(library.modules.iter().chain(&own))))
}
