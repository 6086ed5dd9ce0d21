//! Checks entries against all that came before, and has the host run them.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use cpc_front::diagnostic::Diagnostic;
use cpc_front::interface::Interface;
use cpc_front::syntax::ast::{self, Item, ItemKind};
use cpc_front::{ModuleId, Name, Span, core, syntax};

use super::host::{self, Host, Stop};
use super::scope::{Names, Scope, Source};
use super::units::{State, Units};
use crate::analysis::{Analysis, Module, Snapshot};
use crate::build::{self, Build, Linkage, Loose};
use crate::error::{Error, Result};
use crate::files::{Disk, Memory};
use crate::package;
use crate::project::{Origin, Project};
use crate::report::{Console, Located, SourceFile, shown_path};

pub struct Session<'a> {
    pub project: Project,
    /// The file that entries appear to be in, beside which their imports are looked for.
    pub place: PathBuf,
    pub scope: Scope,
    pub units: Units,
    console: &'a Console,
    jobs: usize,
    shares_input: bool,
    analysis: Analysis,
    host: Option<Host>,
    linkage: Linkage,
    entries: usize,
}

/// An entry without errors, which has not run.
pub struct Entry {
    pub core: core::Module,
    pub interface: Interface,
    file: Arc<SourceFile>,
    imports: Imports,
    layers: Vec<(Source, Names)>,
}

/// The files that something needs, each after its own imports.
struct Imports {
    project: Project,
    snapshot: Snapshot,
    units: Vec<ModuleId>,
}

impl Imports {
    /// The module that was asked for.
    fn root(&self) -> &Module {
        self.snapshot.modules().last().expect("a snapshot holds its root")
    }
}

impl<'a> Session<'a> {
    pub fn new(
        project: Project,
        folder: &Path,
        jobs: usize,
        shares_input: bool,
        console: &'a Console,
    ) -> Self {
        let (scope, units, analysis, host, linkage, entries) = Default::default();
        let place = folder.join("<prompt>");
        Session {
            project,
            place,
            scope,
            units,
            console,
            jobs,
            shares_input,
            analysis,
            host,
            linkage,
            entries,
        }
    }

    /// Forgets everything, as after the host has died.
    pub fn reset(&mut self) {
        (self.scope, self.units, self.host, self.linkage) = Default::default();
    }

    /// The file that the next entry is in. It ends with a line end.
    pub fn next_file(&mut self, text: &str) -> Arc<SourceFile> {
        self.entries += 1;
        SourceFile::new(format!("<entry {}>", self.entries), format!("{text}\n"))
    }

    /// Checks the tree of a file. The result also holds its warnings.
    pub fn check(
        &mut self,
        file: &Arc<SourceFile>,
        mut tree: ast::Module,
    ) -> Result<(Entry, Vec<Located>)> {
        let written: Vec<Item> =
            tree.items.iter().filter(|it| it.module_path().is_some()).cloned().collect();
        let session = build::Session::new(self.jobs)?;
        let imports = self.resolve(&session, file, &written)?;
        let ids = self.units.imports_of(imports.root());
        let layer = |(item, id): (&Item, &Option<ModuleId>)| {
            let source = Source::Import(file.text[item.span.range()].to_owned());
            Some((source, Names::imported(item, (*id)?, &self.units)))
        };
        let layers: Vec<_> = written.iter().zip(&ids).filter_map(layer).collect();

        let mut visible = self.scope.visible();
        layers.iter().for_each(|(_, names)| visible.remove(names));
        for item in &mut tree.items {
            item.private = false;
            // It is recursive, and visible above, so its old self must be out of the way.
            if let ItemKind::Term { definition, .. } = &item.kind
                && definition.result.is_some()
            {
                visible.plain.remove(&definition.name.name);
            }
        }
        let end = file.text.len() as u32;
        let hidden = Span::new(end - 1, end);
        let (earlier, earlier_ids): (Vec<Item>, Vec<_>) =
            visible.as_imports(hidden).into_iter().unzip();
        tree.items.splice(..0, earlier);
        let ids: Vec<_> = earlier_ids.into_iter().map(Some).chain(ids).collect();

        let id = ModuleId::new(&file.path.to_string_lossy());
        let build = Build {
            session: &session,
            project: &self.project,
            files: &Disk,
            console: self.console,
        };
        let checked = self.units.check(build, imports.root(), id, &file.text, &tree, &ids);
        // An import is there for later entries, so it is never unused.
        let is_about_import = |diagnostic: &Diagnostic| {
            let spans = || written.iter().map(|item| item.span).chain([hidden]);
            diagnostic.span().is_some_and(|at| spans().any(|item| item.to(at) == item))
        };
        let wanted =
            checked.diagnostics.into_iter().filter(|it| it.is_error() || !is_about_import(it));
        let located = wanted.map(|mut diagnostic| {
            diagnostic.labels.retain(|label| label.span != hidden);
            Located { file: file.clone(), diagnostic }
        });
        let Some(core) = checked.core else { return Err(Error::Located(located.collect())) };
        let warnings = located.collect();
        Ok((
            Entry { core, interface: checked.interface, file: file.clone(), imports, layers },
            warnings,
        ))
    }

    /// Runs an entry's definitions and keeps them, and then prints its expression.
    pub fn run(&mut self, entry: Entry) -> Result<(), Stop> {
        let Entry { core, interface, file, mut imports, layers } = entry;
        let (id, has_expression) = (core.id, core.main.is_some());
        if has_expression || !core.definitions.is_empty() || !core.foreigns.is_empty() {
            imports.units.push(id);
        } else if layers.is_empty() {
            // Types alone need no code, not even the prelude's.
            imports.units.clear();
        }
        let path = file.path.display().to_string();
        self.units.insert(interface, Loose { core, file, path, origin: Origin::Lone });
        self.start(&imports)?;
        layers.into_iter().for_each(|(source, names)| self.scope.push(source, names));
        let own = self.units.get(id).exports.iter().filter(|(_, definer)| *definer == id);
        self.scope.push(Source::Entry, Names::of(own.copied(), &self.units));
        match &mut self.host {
            Some(host) if has_expression => host.call(&build::main_symbol(id)),
            _ => Ok(()),
        }
    }

    /// Brings in what the file at a canonical path defines and imports.
    pub fn load(&mut self, path: PathBuf) -> Result<(), Stop> {
        let source = Source::File(path);
        let (imports, names) = self.read(&source)?;
        self.start(&imports)?;
        self.scope.push(source, names);
        Ok(())
    }

    /// Reads every file and import again, and gives the paths of the modules that started anew.
    /// If any has an error, nothing changes.
    pub fn reload(&mut self) -> Result<Vec<String>, Stop> {
        let mut layers = self.scope.layers.clone();
        let mut needed = Vec::new();
        for (source, names) in layers.iter_mut().filter(|(source, _)| *source != Source::Entry) {
            let (imports, fresh) = self.read(source)?;
            *names = fresh;
            needed.push(imports);
        }
        let mut renewed = Vec::new();
        for imports in needed {
            let modules = imports.snapshot.modules().iter().zip(&imports.units);
            let is_new = |id| !matches!(self.units.get(id).state, State::Started);
            renewed.extend(
                modules.filter(|(_, id)| is_new(**id)).map(|(it, _)| shown_path(&it.place.path)),
            );
            self.start(&imports)?;
        }
        self.scope.layers = layers;
        Ok(renewed)
    }

    /// What the prelude defines, once anything has been checked.
    pub fn prelude_names(&self) -> Vec<Name> {
        let id = self.project.identify(&self.project.prelude(), &Disk);
        self.units.try_file(id).into_iter().flat_map(|unit| &unit.exports).map(|it| it.0).collect()
    }

    fn read(&mut self, source: &Source) -> Result<(Imports, Names)> {
        let session = build::Session::new(self.jobs)?;
        let imports = match source {
            Source::File(path) => {
                // A file of another package brings that package's dependencies and C.
                let project = match package::find_root(path) {
                    Some(root) if root != self.project.root().root => {
                        Project::locate(Some(&root), self.console)?
                    }
                    _ => self.project.clone(),
                };
                self.admit(&session, project, path, &Memory::over(&Disk))?
            }
            Source::Import(text) => {
                let items = syntax::parse(text).module.items;
                self.resolve(&session, &SourceFile::new("<import>", text), &items)?
            }
            Source::Entry => unreachable!("an entry is not read again"),
        };
        let root = imports.root();
        let items = syntax::parse(&root.file.text).module.items;
        let items = items.iter().filter(|item| item.module_path().is_some());
        let mut names = Names::default();
        for (item, id) in items.zip(self.units.imports_of(root)) {
            id.into_iter().for_each(|id| names.shadow(&Names::imported(item, id, &self.units)));
        }
        if let Source::File(_) = source {
            let exports = &self.units.get(self.units.of_file(root.id)).exports;
            names.shadow(&Names::of(exports.iter().copied(), &self.units));
        }
        Ok((imports, names))
    }

    /// Finds the modules of an entry's imports, as a file that holds only those would.
    fn resolve(
        &mut self,
        session: &build::Session,
        file: &Arc<SourceFile>,
        items: &[Item],
    ) -> Result<Imports> {
        let mut text = String::new();
        for item in items {
            text.extend(std::iter::repeat_n(' ', item.span.start as usize - text.len()));
            text.push_str(&file.text[item.span.range()]);
        }
        let mut files = Memory::over(&Disk);
        files.insert(&self.place, text);
        self.admit(session, self.project.clone(), &self.place.clone(), &files).map_err(
            |mut error| {
                if let Error::Located(all) = &mut error {
                    all.iter_mut()
                        .filter(|it| it.file.path == self.place)
                        .for_each(|it| it.file = file.clone());
                }
                error
            },
        )
    }

    fn admit(
        &mut self,
        session: &build::Session,
        project: Project,
        root: &Path,
        files: &Memory,
    ) -> Result<Imports> {
        let build = Build { session, project: &project, files, console: self.console };
        let snapshot = build.analyse(&mut self.analysis, &[root.to_owned()]);
        let errors: Vec<Located> =
            snapshot.diagnostics().filter(|it| it.diagnostic.is_error()).collect();
        if !errors.is_empty() {
            return Err(Error::Located(errors));
        }
        let real = snapshot.modules().iter().filter(|module| module.place.path != self.place);
        let units = real.map(|module| self.units.admit(build, module)).collect::<Result<_>>()?;
        Ok(Imports { project, snapshot, units })
    }

    /// Compiles, loads and starts whichever of the units has not been.
    fn start(&mut self, imports: &Imports) -> Result<(), Stop> {
        let unloaded = imports.units.iter().filter_map(|&id| match &self.units.get(id).state {
            State::Checked(code) => Some(&**code),
            _ => None,
        });
        let unloaded: Vec<&Loose> = unloaded.collect();
        if !unloaded.is_empty() {
            let session = &build::Session::new(self.jobs)?;
            let build =
                Build { session, project: &imports.project, files: &Disk, console: self.console };
            let host = match &mut self.host {
                Some(host) => host,
                none => none.insert(unless_interrupted(Host::start(build, self.shares_input))?),
            };
            let mut linkage = self.linkage.clone();
            let library = build.shared_library(&imports.snapshot, &unloaded, &mut linkage);
            host.load(&unless_interrupted(library)?.path)?;
            self.linkage = linkage;
            let loaded: Vec<ModuleId> = unloaded.iter().map(|code| code.core.id).collect();
            loaded.into_iter().for_each(|id| self.units.set_state(id, State::Loaded));
        }
        for &id in &imports.units {
            if let (State::Loaded, Some(host)) = (&self.units.get(id).state, &mut self.host) {
                let outcome = host.call(&build::start_symbol(id));
                self.units
                    .set_state(id, if outcome.is_ok() { State::Started } else { State::Failed });
                outcome?;
            }
        }
        Ok(())
    }
}

/// Ctrl-C also reaches the C compiler, whose failure is then no news.
fn unless_interrupted<T>(result: Result<T>) -> Result<T> {
    if host::is_interrupted() { Err(Error::failed("interrupted", "")) } else { result }
}
