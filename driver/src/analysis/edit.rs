//! Bringing a snapshot up to date after an edit of one module, without reading the others.

use std::ops::Range;
use std::path::Path;
use std::sync::OnceLock;

use super::record::Import;
use super::{Analysis, Snapshot, schedule};
use crate::cache::Key;
use crate::files::Files;
use crate::project::Project;
use crate::report::SourceFile;

impl Analysis {
    /// Gives the module at `path`, if there is one, a new text, and checks what that affects.
    /// The snapshot must be this analysis's latest. The result is false, and nothing has changed,
    /// if the import graph may differ, which only [`Analysis::check`] can find out.
    pub fn edit(
        &mut self,
        snapshot: &mut Snapshot,
        (path, text): (&Path, &str),
        project: &Project,
        files: &dyn Files,
        jobs: usize,
    ) -> bool {
        let found = snapshot.modules.iter().position(|it| it.place.path.as_os_str() == path);
        let Some(position) = found else { return true };
        let module = &mut snapshot.modules[position];
        let imports = Import::all_in(text);
        let paths = |imports: &[Import]| -> Vec<_> {
            imports.iter().map(|import| (import.segments.clone(), import.is_open)).collect()
        };
        if !module.faults.is_empty() || paths(&imports) != paths(&module.written_imports) {
            return false;
        }
        let interface = module.record().facts.interface;
        module.file = SourceFile::new(path, text);
        module.source = Key::of_bytes(text.as_bytes());
        module.written_imports = imports;
        self.resettle(snapshot, position..position + 1, project, files, jobs);
        if snapshot.modules[position].record().facts.interface != interface {
            let later = position + 1..snapshot.modules.len();
            self.resettle(snapshot, later, project, files, jobs);
        }
        true
    }

    /// Checks those of the modules at these positions whose records no longer hold.
    fn resettle(
        &mut self,
        snapshot: &mut Snapshot,
        positions: Range<usize>,
        project: &Project,
        files: &dyn Files,
        jobs: usize,
    ) {
        for module in &mut snapshot.modules[positions.clone()] {
            module.earlier = Some(module.record().clone());
            module.outcome = OnceLock::new();
        }
        let modules = &snapshot.modules[positions.clone()];
        let among_them = |id| snapshot.positions[&id].checked_sub(positions.start);
        let prerequisites: Vec<Vec<usize>> =
            modules.iter().map(|it| it.dependencies().filter_map(among_them).collect()).collect();
        schedule::run(jobs, &prerequisites, |index, release| {
            snapshot.settle(&modules[index], project, files, None);
            release();
        });
        self.records.extend(modules.iter().map(|module| (module.id, module.record().clone())));
    }
}

#[cfg(test)]
mod tests {
    use std::path::PathBuf;

    use super::*;
    use crate::analysis::Settings;
    use crate::files::Memory;

    #[test]
    fn an_edit_rechecks_only_what_it_affects() {
        let mut files = Memory::default();
        files.insert("/p/main.cp", "import user; import other; user.two + other.three");
        files.insert("/p/user.cp", "import base; two : Int = base.one + 1;");
        files.insert("/p/base.cp", "one = 1;");
        files.insert("/p/other.cp", "three = 3;");
        let roots = [PathBuf::from("/p/main.cp")];
        let project = Project::lone(roots[0].clone());
        let mut analysis = Analysis::default();
        analysis.check(&project, &roots, &files, &Settings::in_memory(1));
        let mut snapshot = analysis.check(&project, &roots, &files, &Settings::in_memory(1));
        let mut edit = |text| {
            let change = (Path::new("/p/base.cp"), text);
            analysis.edit(&mut snapshot, change, &project, &files, 2).then(|| {
                let checked = snapshot.modules().iter().filter(|it| it.reason().is_some());
                let names: Vec<_> = checked.map(|it| it.id.to_string()).collect();
                (names.join(" "), snapshot.diagnostics().count())
            })
        };
        assert_eq!(edit("one = 2;"), Some(("base".to_owned(), 0)));
        assert_eq!(edit("one = 2; more = 3;"), Some(("base user".to_owned(), 0)));
        assert_eq!(edit("one = true;").unwrap().1, 1);
        assert_eq!(edit("import other; one = 1;"), None);
    }
}
