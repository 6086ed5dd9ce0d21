//! Which C files define which names, for what a linker says badly or not at all.

use std::sync::Arc;

use cpc_backend_c::runtime;
use cpc_front::core::ForeignDeclaration;
use cpc_front::diagnostic::Diagnostic;
use object::{Object as _, ObjectSymbol as _};
use rustc_hash::FxHashSet;

use super::Build;
use super::c_sources::{CSource, embedded_c, words};
use super::objects::Object;
use crate::analysis::Snapshot;
use crate::package::MANIFEST;
use crate::project::Origin;
use crate::report::{Located, SourceFile, shown_path};

/// A C file of a package, and the names that it defines for other files.
pub(super) struct Definitions {
    pub file: String,
    pub names: FxHashSet<String>,
}

impl Definitions {
    /// Those of the packages other than the embedded `std`.
    pub fn of(sources: &[CSource], objects: &[Object]) -> Vec<Definitions> {
        let files =
            sources.iter().zip(objects).filter(|it| it.0.package.origin != Origin::Embedded);
        let definitions = files.map(|(source, object)| {
            let path = source.package.root.join(source.path);
            // An object for link-time optimisation has no table to read, so any word may be one.
            let names = global_names(object).unwrap_or_else(|| {
                let text = std::fs::read(&path).unwrap_or_default();
                words(&String::from_utf8_lossy(&text)).map(str::to_owned).collect()
            });
            Definitions { file: shown_path(&path), names }
        });
        definitions.collect()
    }
}

fn global_names(object: &Object) -> Option<FxHashSet<String>> {
    let bytes = std::fs::read(&object.path).ok()?;
    let file = object::File::parse(&*bytes).ok()?;
    let prefix = if file.format() == object::BinaryFormat::MachO { "_" } else { "" };
    let defined = file.symbols().filter(|symbol| symbol.is_global() && !symbol.is_undefined());
    let names = defined.filter_map(|symbol| symbol.name().ok()?.strip_prefix(prefix));
    let names: FxHashSet<String> = names.map(str::to_owned).collect();
    (!names.contains("__gnu_lto_slim")).then_some(names)
}

/// Which of `cpc`'s own C defines a name, if any does. Its definitions start in the first column.
pub(super) fn own_definer(name: &str) -> Option<&'static str> {
    let defines = |(_, text): &(&str, &str)| {
        let mut lines = text.lines().filter(|line| line.starts_with(char::is_alphabetic));
        text.contains(name)
            && lines.any(|it| !it.starts_with("static ") && words(it).any(|word| word == name))
    };
    if runtime::SOURCES.iter().chain(runtime::HEADERS).any(defines) || name == "main" {
        return Some("the runtime");
    }
    embedded_c().any(defines).then_some("the standard library")
}

impl Build<'_> {
    /// Warns of each function that is declared to take or give a `cp_value` and that no C file
    /// defines. A library's function has never heard of that type.
    pub(super) fn warn_of_foreign_values(
        self,
        snapshot: &Snapshot,
        definitions: impl Fn() -> Vec<Definitions>,
    ) {
        let modules = snapshot.modules().iter().filter(|it| it.origin.is_editable());
        self.warn_of_declarations(modules.map(|it| (&it.file, it.foreigns())), definitions);
    }

    /// The same, for the declarations of any files.
    pub(super) fn warn_of_declarations<'f>(
        self,
        files: impl Iterator<Item = (&'f Arc<SourceFile>, &'f [ForeignDeclaration])>,
        definitions: impl Fn() -> Vec<Definitions>,
    ) {
        let definitions = std::cell::LazyCell::new(definitions);
        for (file, foreigns) in files {
            for foreign in foreigns.iter().filter(|it| it.passes_values) {
                let symbol = foreign.symbol.as_str();
                if !definitions.iter().any(|it| it.names.contains(symbol))
                    && own_definer(symbol).is_none()
                {
                    let diagnostic = value_warning(foreign);
                    self.console.diagnostic(&Located { file: file.clone(), diagnostic });
                }
            }
        }
    }
}

fn value_warning(foreign: &ForeignDeclaration) -> Diagnostic {
    let ForeignDeclaration { name, symbol, span, .. } = foreign;
    Diagnostic::warning("W0501", format!("no C file of any package defines `{symbol}`"))
        .primary(*span, format!("the type of `{name}` has it take or return a `cp_value`"))
        .note(
            "a string, an array or a foreign type crosses as a `cp_value`, and not as a C pointer",
        )
        .hint(format!(
            "call `{symbol}` from a C function that converts with cp.h, and list its file under \
             [c] in {MANIFEST}"
        ))
}
