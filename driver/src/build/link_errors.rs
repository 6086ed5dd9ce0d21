//! What a linker said, in terms of the declarations and manifests that caused it.

use std::path::Path;

use cpc_front::diagnostic::Diagnostic;
use rustc_hash::FxHashSet;

use super::c_sources::CSource;
use super::objects::Object;
use super::symbols::{Definitions, own_definer};
use crate::analysis::Snapshot;
use crate::error::Error;
use crate::package::MANIFEST;
use crate::project::{Origin, Project};
use crate::report::{Located, shown_path};
use crate::toolchain::first_lines;

/// What comes just before the name, from GNU ld and gold, from lld and mold, and from Apple's ld.
const UNDEFINED: [&str; 3] = ["undefined reference to ", "undefined symbol: ", "  \"_"];
const NO_LIBRARY: [&str; 4] = [
    "cannot find -l",
    "unable to find library -l",
    "library not found: ",
    "library not found for -l",
];

const DUPLICATE: [&str; 3] =
    ["multiple definition of ", "duplicate symbol: ", "duplicate symbol '_"];

/// What the linker said, with each of these objects replaced by its source.
pub(super) fn with_sources(said: String, sources: &[CSource], objects: &[Object]) -> String {
    sources.iter().zip(objects).fold(said, |said, (source, object)| {
        let source = shown_path(&source.package.root.join(source.path));
        said.replace(&*object.path.to_string_lossy(), &format!("`{source}`"))
    })
}

pub(super) fn explain(
    said: &str,
    project: &Project,
    snapshot: &Snapshot,
    definitions: &[Definitions],
) -> Error {
    let no_library = names_after(said, &NO_LIBRARY);
    for package in project.packages() {
        if let Some(name) =
            package.c.libraries.iter().find(|name| no_library.contains(name.as_str()))
        {
            return Error::failed(
                format!(
                    "cannot find the C library `{name}`, which the package `{}` links",
                    package.name
                ),
                "install its development package, or add `-L FOLDER` to LDFLAGS",
            );
        }
    }

    if let Some(symbol) = names_after(said, &DUPLICATE).into_iter().min() {
        return defined_twice(symbol, said, definitions);
    }

    let undefined = names_after(said, &UNDEFINED);
    let mut errors = Vec::new();
    for module in snapshot.modules() {
        for foreign in module.foreigns().iter().filter(|it| undefined.contains(it.symbol.as_str()))
        {
            let message = format!("no C code defines the function `{}`", foreign.symbol);
            let hint = match module.origin {
                Origin::Lone => format!(
                    "check the spelling; a file outside a package can call only the C library, so \
                     for other C code make a package, with a [c] section in its {MANIFEST}"
                ),
                _ => format!(
                    "check the spelling and that it is not `static`; then list its file in \
                     `sources`, or its library in `libraries`, under [c] in {MANIFEST}"
                ),
            };
            let label = format!("`{}` calls it", foreign.name);
            let diagnostic =
                Diagnostic::error("E0504", message).primary(foreign.span, label).hint(hint);
            errors.push(Located { file: module.file.clone(), diagnostic });
        }
    }
    if !errors.is_empty() {
        return Error::Located(errors);
    }
    let cause = format!("cannot link the program\n{}", first_lines(said));
    Error::failed(cause, format!("check LDFLAGS, and the [c] section of {MANIFEST}"))
}

fn defined_twice(symbol: &str, said: &str, definitions: &[Definitions]) -> Error {
    let files = definitions.iter().filter(|it| it.names.contains(symbol));
    let mut places: Vec<String> = files.map(|it| format!("`{}`", it.file)).collect();
    if places.len() < 2 {
        places.extend(own_definer(symbol).map(str::to_owned));
    }
    // The rest are named by flags, and only the linker knows which.
    let pieces = said.lines().filter(|line| line.contains(symbol) || line.starts_with(">>>"));
    let pieces = pieces.flat_map(|line| line.split([' ', ':', ';', '(']));
    for file in
        pieces.filter(|it| (it.ends_with(".a") || it.ends_with(".o")) && !it.contains("/items/"))
    {
        let place = format!("`{}`", shown_path(Path::new(file)));
        if places.len() < 2 && !places.contains(&place) && Path::new(file).exists() {
            places.push(place);
        }
    }
    places.resize(places.len().max(2), "a file that is linked".to_owned());
    let times =
        if places.len() == 2 { "twice".to_owned() } else { format!("{} times", places.len()) };
    let cause = format!("the C name `{symbol}` is defined {times}, in {}", places.join(" and "));
    Error::failed(cause, "rename one, or make it `static`")
}

fn names_after<'a>(said: &'a str, phrases: &[&str]) -> FxHashSet<&'a str> {
    let is_in_name = |c: char| c.is_alphanumeric() || "_+-.$".contains(c);
    let name_in = |line: &'a str| {
        let rest = phrases.iter().find_map(|phrase| Some(line.split_once(phrase)?.1))?;
        rest.split(|c| !is_in_name(c)).find(|word| !word.is_empty())
    };
    said.lines().filter_map(name_in).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_each_linker() {
        for said in [
            "main.cp:3: undefined reference to `my_fn'",
            "a.o:a.c:function f: error: undefined reference to 'my_fn'",
            "ld.lld: error: undefined symbol: my_fn\n>>> referenced by a.c",
            "Undefined symbols for architecture arm64:\n  \"_my_fn\", referenced from:",
        ] {
            assert_eq!(Vec::from_iter(names_after(said, &UNDEFINED)), ["my_fn"], "{said}");
        }
        let said = "/usr/bin/ld: cannot find -lgtk-3.0: No such file or directory";
        assert_eq!(Vec::from_iter(names_after(said, &NO_LIBRARY)), ["gtk-3.0"]);
    }
}
