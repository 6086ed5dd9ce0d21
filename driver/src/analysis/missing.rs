//! The error for an import that names no module.

use std::path::Path;

use cpc_front::Name;
use cpc_front::diagnostic::{Diagnostic, Edit};

use super::record::Import;
use crate::files::Files;
use crate::package::MANIFEST;
use crate::project::{Origin, Place, Project, STD};
use crate::report::shown_path;

pub(super) fn module(project: &Project, from: &Place, import: &Import, files: &dyn Files) -> Diagnostic {
    let written = dotted(&import.segments);
    let places: Vec<String> = project
        .candidates(from, &import.segments)
        .iter()
        .map(|place| format!("`{}.cp`", shown_path(&place.path)))
        .collect();
    let diagnostic = Diagnostic::error("E0501", format!("cannot find the module `{written}`"))
        .primary(import.span, "")
        .note(format!("looked for {}, and the same with `.lib`", places.join(", ")));

    let first = import.segments[0].as_str();
    match nearest(&written, importable(project, from, files)) {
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
        None if first == STD => diagnostic.hint("`cpc doc std` lists the standard modules"),
        None => diagnostic.hint("create the file, or correct the name"),
    }
}

fn dotted(segments: &[Name]) -> String {
    segments.iter().map(|segment| segment.as_str()).collect::<Vec<_>>().join(".")
}

/// The paths by which a module can import the others.
fn importable(project: &Project, from: &Place, files: &dyn Files) -> Vec<String> {
    let packages = project.packages();
    let own = &packages[from.package];
    // The tree under a lone file may be a whole home folder, so only its own level is listed.
    let mut names: Vec<String> = match own.origin {
        Origin::Lone => Vec::new(),
        _ => names_under(&own.sources, own.files(files).modules_under(&own.sources), from),
    };
    if let Some(folder) = from.path.parent() {
        names.extend(names_under(folder, own.files(files).modules_in(folder), from));
    }
    let others = own.dependencies.iter().map(|(name, &index)| (name.as_str(), index));
    for (prefix, index) in others.chain([(STD, 0)]) {
        let package = &packages[index];
        let paths = package.files(files).modules_under(&package.sources);
        names.extend(names_under(&package.sources, paths, from).into_iter().map(|name| {
            if name == package.identifier { prefix.to_owned() } else { format!("{prefix}.{name}") }
        }));
    }
    names
}

fn names_under(folder: &Path, paths: Vec<std::path::PathBuf>, but: &Place) -> Vec<String> {
    let name = |path: &Path| {
        let stem = path.strip_prefix(folder).ok()?.with_extension("");
        let is_word = |word: &&str| word.chars().all(|c| c.is_alphanumeric() || "_'".contains(c));
        let words = stem.iter().map(|word| word.to_str().filter(is_word));
        Some(words.collect::<Option<Vec<_>>>()?.join("."))
    };
    paths.iter().filter(|path| **path != but.path).filter_map(|path| name(path)).collect()
}

/// The name that differs by a slip of the keys, or by a folder or a package that was left out.
fn nearest(written: &str, names: Vec<String>) -> Option<String> {
    let lower = written.to_lowercase();
    let distance = |name: &str| {
        let name = name.to_lowercase();
        let tail = name.match_indices('.').map(|(at, _)| &name[at + 1..]);
        let shortened = tail.map(|tail| 2 * strsim::osa_distance(&lower, tail) + 1);
        shortened.fold(2 * strsim::osa_distance(&lower, &name), usize::min)
    };
    let last_word = written.rsplit('.').next().unwrap_or(written);
    let allowed = 2 * (last_word.chars().count() / 3).min(2) + 1;
    let scored = names.into_iter().filter(|name| name != written).map(|name| (distance(&name), name));
    scored.filter(|(distance, _)| *distance <= allowed).min().map(|(_, name)| name)
}
