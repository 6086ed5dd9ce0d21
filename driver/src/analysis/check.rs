//! Checking one module, unless the record of its last check still holds.

use std::cell::{OnceCell, RefCell};
use std::sync::Arc;

use cpc_front::check::{self, Checked, Input};
use cpc_front::interface::Interface;
use cpc_front::syntax::{self, Parsed};
use cpc_front::{ModuleId, Name, core};

use super::record::{Inputs, Reason, Record};
use super::suggest::Neighbours;
use super::{Cache, Module, Snapshot};
use crate::cache::Key;
use crate::files::Files;
use crate::project::Project;

/// The other modules as one module's check sees them. It notes which interfaces are read.
struct Environment<'a> {
    snapshot: &'a Snapshot,
    read: RefCell<Vec<(ModuleId, Key)>>,
    neighbours: OnceCell<Neighbours<'a>>,
    find_neighbours: &'a dyn Fn() -> Neighbours<'a>,
}

impl check::Environment for Environment<'_> {
    fn interface(&self, id: ModuleId) -> Option<Arc<Interface>> {
        let record = self.snapshot.settled(id)?;
        let mut read = self.read.borrow_mut();
        if !read.iter().any(|(other, _)| *other == id) {
            read.push((id, record.facts.interface));
        }
        Some(record.interface().clone())
    }

    fn module_named(&self, name: Name) -> Option<String> {
        self.neighbours.get_or_init(self.find_neighbours).named(name)
    }

    fn module_defining(&self, name: Name) -> Option<String> {
        self.neighbours.get_or_init(self.find_neighbours).defining(name)
    }
}

impl Snapshot {
    /// Checks a module again, for what a record does not keep: its tree, its core and, if asked
    /// for, its index.
    pub fn recheck(&self, module: &Module, index: bool) -> (Parsed, Checked) {
        let parsed = module.parse();
        let (checked, _) = self.run_checker(module, &parsed, index, &Neighbours::default);
        (parsed, checked)
    }

    /// Gives the module its record. The result is its core, if it had to be checked.
    pub(super) fn settle(
        &self,
        module: &Module,
        project: &Project,
        files: &dyn Files,
        cache: Option<Cache>,
    ) -> Option<core::Module> {
        let settle = |record, reason| module.outcome.get_or_init(|| (record, reason));
        let reason = match &module.earlier {
            None => Reason::Unknown,
            Some(earlier) => match self.staleness(module, &earlier.facts.inputs) {
                Some(reason) => reason,
                None => {
                    settle(earlier.clone(), None);
                    return None;
                }
            },
        };

        let parsed = module.parse();
        let neighbours = || Neighbours::of(project, &module.place, files);
        let (checked, interfaces) = self.run_checker(module, &parsed, false, &neighbours);
        let core = checked.core.filter(|_| parsed.errors.is_empty() && module.faults.is_empty());
        // What the parser guessed after an error may be ill typed through no fault of the user's.
        let diagnostics =
            if parsed.errors.is_empty() { checked.diagnostics } else { parsed.errors };
        let record = Record::new(
            Inputs {
                source: module.source,
                evaluation: module.evaluation,
                imports: module.imports.clone(),
                prelude: module.prelude,
                interfaces,
            },
            module.written_imports.clone(),
            checked.interface,
            diagnostics,
            core.as_ref().map(|core| core.foreigns.clone()).unwrap_or_default(),
        );
        if let Some((store, key)) =
            cache.and_then(|it| it.slot(module.id, module.origin, &module.place))
        {
            record.save(store, key);
        }
        settle(Arc::new(record), Some(reason));
        core
    }

    fn staleness(&self, module: &Module, then: &Inputs) -> Option<Reason> {
        if then.source != module.source {
            return Some(Reason::Source);
        }
        if then.evaluation != module.evaluation {
            return Some(Reason::Evaluation);
        }
        if then.imports != module.imports || then.prelude != module.prelude {
            return Some(Reason::Imports);
        }
        // Each interface was reached through those before it, so while they are unchanged it is
        // that of a module which this one waits for.
        let has_changed = |&&(id, hash): &&(ModuleId, Key)| {
            self.settled(id).is_none_or(|record| record.facts.interface != hash)
        };
        then.interfaces.iter().find(has_changed).map(|&(id, _)| Reason::Interface(id))
    }

    fn settled(&self, id: ModuleId) -> Option<&Record> {
        Some(&self.module(id)?.outcome.get()?.0)
    }

    fn run_checker<'a>(
        &'a self,
        module: &Module,
        parsed: &Parsed,
        index: bool,
        find_neighbours: &'a dyn Fn() -> Neighbours<'a>,
    ) -> (Checked, Vec<(ModuleId, Key)>) {
        let (read, neighbours) = Default::default();
        let environment = Environment { snapshot: self, read, neighbours, find_neighbours };
        let input = Input {
            id: module.id,
            text: module.checked_text(),
            tree: &parsed.module,
            imports: &module.imports,
            prelude: module.prelude,
            environment: &environment,
            index,
        };
        (check::check_module_with(&input, module.evaluation), environment.read.into_inner())
    }
}

impl Module {
    fn checked_text(&self) -> &str {
        if self.is_readable { &self.file.text } else { "" }
    }

    fn parse(&self) -> Parsed {
        syntax::parse(self.checked_text())
    }
}
