//! What a program should print: its modules are checked in this process, and their core is run by
//! the literal evaluator.

use std::collections::HashMap;
use std::sync::Arc;

use cpc_front::check::{Environment, Input, check_module};
use cpc_front::diagnostic::Severity;
use cpc_front::interface::Interface;
use cpc_front::{ModuleId, core, syntax};

use super::semantics::{self, Stop};

#[derive(Default)]
struct Interfaces(HashMap<ModuleId, Arc<Interface>>);

impl Environment for Interfaces {
    fn interface(&self, module: ModuleId) -> Option<Arc<Interface>> {
        self.0.get(&module).cloned()
    }
}

/// Runs named sources, each of which imports nothing but the one before it. The outer error is
/// the front end's refusal.
pub fn expected(sources: &[(&str, String)]) -> Result<Result<String, Stop>, String> {
    let mut interfaces = Interfaces::default();
    let mut modules: Vec<core::Module> = Vec::new();
    for (name, text) in sources {
        let (id, parsed) = (ModuleId::new(name), syntax::parse(text));
        let imports = parsed.module.items.iter().filter_map(|item| item.module_path());
        let imports: Vec<_> = imports.map(|_| modules.last().map(|module| module.id)).collect();
        let checked = check_module(&Input {
            id,
            text,
            tree: &parsed.module,
            imports: &imports,
            prelude: None,
            environment: &interfaces,
            index: false,
        });
        let mut diagnostics = parsed.errors.iter().chain(&checked.diagnostics);
        if let Some(error) = diagnostics.find(|own| own.severity == Severity::Error) {
            let quoted = error.labels.iter().map(|label| &text[label.span.range()]);
            return Err(format!(
                "{}: {}\n{:#?}",
                error.code,
                error.message,
                Vec::from_iter(quoted)
            ));
        }
        let mut module = checked.core.ok_or("an import is missing")?;
        core::check(&mut module)
            .map_err(|fault| format!("{fault}\n{}", &text[fault.span.range()]))?;
        interfaces.0.insert(id, Arc::new(checked.interface));
        modules.push(module);
    }
    Ok(semantics::run(&modules))
}
