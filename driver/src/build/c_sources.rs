//! The C files of packages: which of them a program needs, and how each is compiled.

use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use cpc_front::core::ForeignDeclaration;
use rustc_hash::FxHashSet;

use super::objects::{DEBUG, HEADERS, OPTIMISED, Object};
use super::{Build, Profile};
use crate::analysis::Snapshot;
use crate::cache::Key;
use crate::error::Result;
use crate::project::{Member, Origin};
use crate::toolchain::{Author, DebugInfo, Recipe};

#[derive(Clone, Copy)]
pub(super) struct CSource<'a> {
    pub package: &'a Member,
    /// From the package's root.
    pub path: &'a Path,
}

/// The C files and headers of the embedded `std`.
pub(super) fn embedded_c() -> impl Iterator<Item = &'static (&'static str, &'static str)> {
    cpc_stdlib::FILES.iter().filter(|(path, _)| path.ends_with(".c") || path.ends_with(".h"))
}

pub(super) fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_ascii_alphanumeric() && c != '_')
}

impl<'a> Build<'a> {
    /// The packages whose C and libraries are linked: those with a module in the program, and the
    /// root. Each comes before its dependencies, as a linker wants.
    pub(super) fn linked_packages(self, snapshot: &Snapshot) -> Vec<&'a Member> {
        let used: FxHashSet<usize> = snapshot.modules().iter().map(|it| it.place.package).collect();
        let packages = self.project.packages().iter().enumerate().rev();
        packages.filter(|(index, _)| used.contains(index)).map(|(_, package)| package).collect()
    }

    /// No C file of `std` calls into another, so one is needed only if it mentions a symbol that a
    /// module of the program declares.
    pub(super) fn c_sources(self, snapshot: &Snapshot) -> Vec<CSource<'a>> {
        self.c_sources_with(snapshot, &[])
    }

    /// `further` are declarations that are in no module of the snapshot.
    pub(super) fn c_sources_with(
        self,
        snapshot: &Snapshot,
        further: &[&ForeignDeclaration],
    ) -> Vec<CSource<'a>> {
        let foreigns = snapshot.modules().iter().flat_map(|module| module.foreigns());
        let foreigns = foreigns.chain(further.iter().copied());
        let symbols: FxHashSet<&str> = foreigns.map(|foreign| foreign.symbol.as_str()).collect();
        let is_needed = |source: &CSource| {
            source.package.origin != Origin::Embedded
                || embedded_c().any(|(path, text)| {
                    source.path == Path::new(path) && words(text).any(|word| symbols.contains(word))
                })
        };
        let of = |package: &'a Member| {
            package.c.sources.iter().map(move |path| CSource { package, path })
        };
        self.linked_packages(snapshot).into_iter().flat_map(of).filter(is_needed).collect()
    }

    pub(super) fn c_object(
        self,
        source: CSource,
        profile: Profile,
        position_independent: bool,
    ) -> Result<Object> {
        let directory = self.directory_for(source.package.origin)?;
        let recipe = match (profile, source.package.is_editable()) {
            (Profile::Debug, true) => Recipe { debug_info: DebugInfo::Full, ..DEBUG },
            _ => OPTIMISED,
        };
        let recipe = Recipe { position_independent, ..recipe };
        let toolchain = self.session.toolchain()?.identity;
        let name = (&source.package.identifier, source.path.as_os_str());
        let key = Key::of(&("c", name, recipe, *HEADERS, toolchain));
        // It names files in the scratch folder, and so must not depend on the machine.
        let stem = PathBuf::from(format!("c-{}", Key::of(&(name, recipe))));
        if source.package.origin != Origin::Embedded {
            return directory.exclusively(key, || {
                self.package_c_object(&directory, source, key, &stem, recipe)
            });
        }
        static EMBEDDED: LazyLock<Key> = LazyLock::new(|| Key::of(&Vec::from_iter(embedded_c())));
        self.object_for(&directory, Key::of(&(key, *EMBEDDED)), |_| {
            let path = directory.mount(source.package)?.join(source.path);
            self.own_c(
                &path.to_string_lossy(),
                self.compile(&directory, &path, &stem, recipe, Author::Cpc),
            )
        })
    }
}
