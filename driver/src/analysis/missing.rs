//! The error for an import that names no module.

use cpc_front::diagnostic::{Diagnostic, Edit};

use super::record::Import;
use super::suggest::Neighbours;
use crate::files::{EXTENSIONS, Files};
use crate::package::{self, MANIFEST};
use crate::project::{Origin, Place, Project, STD};
use crate::report::shown_path;

pub(super) fn module(
    project: &Project,
    from: &Place,
    import: &Import,
    files: &dyn Files,
) -> Diagnostic {
    let written = import.segments.iter().map(|it| it.as_str()).collect::<Vec<_>>().join(".");
    let places: Vec<String> = project
        .candidates(from, &import.segments)
        .iter()
        .map(|place| format!("`{}.cp`", shown_path(&place.path)))
        .collect();
    let diagnostic = Diagnostic::error("E0501", format!("cannot find the module `{written}`"))
        .primary(import.span, "")
        .note(format!("looked for {}, and the same with `.lib`", places.join(", ")));

    let candidates = project.candidates(from, &import.segments);
    let paths = candidates.iter().flat_map(|it| EXTENSIONS.map(|ext| it.path.with_extension(ext)));
    if let Some(reason) = paths.filter_map(|path| package::why_left_out(&path)).next() {
        return diagnostic.note(reason);
    }

    let first = import.segments[0].as_str();
    match Neighbours::of(project, from, files).nearest(&written) {
        Some(name) => diagnostic
            .hint(format!("did you mean `{name}`?"))
            .fix(format!("change it to `{name}`"), [Edit::replace(import.span, name)]),
        None if project.packages()[from.package].origin == Origin::Local
            && project.package_named(from.package, first).is_none() =>
        {
            diagnostic.hint(format!(
                "create the file, or if `{first}` is a package, add it to [dependencies] in {MANIFEST}"
            ))
        }
        None if first == STD => diagnostic.hint("`cpc doc --std` lists the standard modules"),
        None => diagnostic.hint("create the file, or correct the name"),
    }
}
