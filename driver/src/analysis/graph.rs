//! Following imports from the roots to every module that they need, and putting those in order.

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use cpc_front::diagnostic::Diagnostic;
use cpc_front::{ModuleId, Span, source};
use rustc_hash::{FxHashMap, FxHashSet};

use super::record::{Import, Record};
use super::{Module, Settings, Snapshot, missing};
use crate::cache::Key;
use crate::files::Files;
use crate::project::{Place, Project};
use crate::report::{SourceFile, explain_io, shown_path};
use crate::threads;

struct Loader<'a> {
    project: &'a Project,
    files: &'a dyn Files,
    remembered: &'a FxHashMap<ModuleId, Arc<Record>>,
    settings: &'a Settings<'a>,
}

type Modules = FxHashMap<ModuleId, Module>;

/// The modules, read but not yet checked.
pub(super) fn load(
    project: &Project,
    roots: &[PathBuf],
    files: &dyn Files,
    remembered: &FxHashMap<ModuleId, Arc<Record>>,
    settings: &Settings,
) -> Snapshot {
    let loader = Loader { project, files, remembered, settings };
    let named = |place: Place| (project.identify(&place, files), place);
    let prelude = named(project.prelude());
    let roots: Vec<_> =
        roots.iter().map(|path| named(project.place_in_root(path.clone()))).collect();
    let starts: Vec<ModuleId> = std::iter::once(&prelude).chain(&roots).map(|it| it.0).collect();

    let mut modules = Modules::default();
    loader.follow(vec![prelude], None, &mut modules);
    loader.follow(roots, Some(starts[0]), &mut modules);

    let unreadable: FxHashSet<ModuleId> =
        modules.values().filter(|module| !module.is_readable).map(|module| module.id).collect();
    let mut sorter =
        Sorter { unsorted: modules, unreadable, trail: Vec::new(), sorted: Vec::new() };
    starts.into_iter().for_each(|id| sorter.visit(id));
    let positions = sorter.sorted.iter().enumerate().map(|(at, module)| (module.id, at)).collect();
    Snapshot { modules: sorter.sorted, positions }
}

impl Loader<'_> {
    fn follow(
        &self,
        mut wave: Vec<(ModuleId, Place)>,
        prelude: Option<ModuleId>,
        all: &mut Modules,
    ) {
        while !wave.is_empty() {
            let mut seen = FxHashSet::default();
            wave.retain(|(id, _)| !all.contains_key(id) && seen.insert(*id));
            let read = |(id, place): &(ModuleId, Place)| self.read(*id, place, prelude);
            for (module, imported) in
                threads::map(self.settings.jobs, &std::mem::take(&mut wave), read)
            {
                all.insert(module.id, module);
                wave.extend(imported);
            }
        }
    }

    /// A module, and the ones that it imports.
    fn read(
        &self,
        id: ModuleId,
        place: &Place,
        prelude: Option<ModuleId>,
    ) -> (Module, Vec<(ModuleId, Place)>) {
        let origin = self.project.packages()[place.package].origin;
        let (text, fault) = self.text(place);
        let is_readable = fault.is_none();
        let checked_text = if is_readable { &text[..] } else { "" };
        let source = Key::of_bytes(checked_text.as_bytes());
        let earlier = self.remembered.get(&id).cloned().or_else(|| {
            let (store, key) = self.settings.cache?.slot(id, origin, place)?;
            Record::load(store, key).map(Arc::new)
        });
        let written_imports = match &earlier {
            Some(it) if it.facts.inputs.source == source => it.facts.written_imports.clone(),
            _ => Import::all_in(checked_text),
        };

        let mut faults = Vec::from_iter(fault);
        let mut imports = Vec::new();
        let mut imported = Vec::new();
        for import in &written_imports {
            let found = match import.is_open {
                true => self.project.resolve_open(place, &import.segments, self.files),
                false => self.project.resolve(place, &import.segments, self.files),
            };
            let found = found.map(|place| (self.project.identify(&place, self.files), place));
            if found.is_none() {
                faults.push(missing::module(self.project, place, import, self.files));
            }
            imports.push(found.as_ref().map(|(id, _)| *id));
            imported.extend(found);
        }
        let module = Module {
            id,
            place: place.clone(),
            origin,
            portable_path: self.project.portable_path(place),
            file: SourceFile::new(&place.path, text),
            imports,
            evaluation: self.project.packages()[place.package].evaluation,
            prelude,
            source,
            written_imports,
            faults,
            is_readable,
            earlier,
            outcome: OnceLock::new(),
        };
        (module, imported)
    }

    /// The text of a file, or as much as can be shown beside the reason that there is none.
    fn text(&self, place: &Place) -> (String, Option<Diagnostic>) {
        let files = self.project.packages()[place.package].files(self.files);
        match files.read(&place.path).map(|bytes| source::decode(&bytes)) {
            Ok(Ok(text)) => (text, None),
            Ok(Err(error)) => {
                let diagnostic = error.diagnostic();
                (error.text, Some(diagnostic))
            }
            Err(error) => {
                let (reason, _) = explain_io(&error);
                let message = format!("cannot read `{}`: {}", shown_path(&place.path), reason);
                let diagnostic = Diagnostic::error("E0503", message).primary(Span::default(), "");
                (String::new(), Some(diagnostic.hint("check the file and its permissions")))
            }
        }
    }
}

/// A depth-first walk, which cuts each import that closes a cycle.
struct Sorter {
    unsorted: Modules,
    unreadable: FxHashSet<ModuleId>,
    /// The modules being visited, outermost first.
    trail: Vec<ModuleId>,
    sorted: Vec<Module>,
}

impl Sorter {
    fn visit(&mut self, id: ModuleId) {
        let Some(mut module) = self.unsorted.remove(&id) else { return };
        self.trail.push(id);
        for (import, written) in module.imports.iter_mut().zip(&module.written_imports) {
            let Some(imported) = *import else { continue };
            if self.unsorted.contains_key(&imported) {
                self.visit(imported);
            } else if let Some(start) = self.trail.iter().position(|&outer| outer == imported) {
                module.faults.push(cycle(&self.trail[start..], written.span));
                *import = None;
            }
            if self.unreadable.contains(&imported) {
                *import = None;
            }
        }
        self.trail.pop();
        self.sorted.push(module);
    }
}

/// Each of the `members` imports the next, and at `span` the last imports the first.
fn cycle(members: &[ModuleId], span: Span) -> Diagnostic {
    let names: Vec<String> = members.iter().chain(&members[..1]).map(ModuleId::to_string).collect();
    let hint = match members {
        [_] => "remove the import: a module already sees its own definitions",
        _ => "move the definitions that they share to a module that imports none of them",
    };
    Diagnostic::error("E0502", format!("the imports form a cycle: {}", names.join(" -> ")))
        .primary(span, "this closes the cycle")
        .hint(hint)
}
