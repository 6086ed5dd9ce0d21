//! From an import to a file, and from a file to the identity of its module.

use std::path::{Path, PathBuf};

use cpc_front::{ModuleId, Name};

use super::{Origin, Project, STD};
use crate::files::{EXTENSIONS, Files};

/// A module's file, and the index of its package.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Place {
    pub package: usize,
    pub path: PathBuf,
}

impl Project {
    /// A file under the root package.
    pub fn place_in_root(&self, path: PathBuf) -> Place {
        Place { package: self.packages.len() - 1, path }
    }

    pub fn prelude(&self) -> Place {
        Place { package: 0, path: self.packages[0].sources.join("prelude.cp") }
    }

    /// The package that the first word of an import names, for a module of the package `from`.
    pub fn package_named(&self, from: usize, word: &str) -> Option<usize> {
        let package = &self.packages[from];
        let own = (word == package.identifier).then_some(from);
        package.dependencies.get(word).copied().or((word == STD).then_some(0)).or(own)
    }

    /// Where an import is looked for, in order. The paths have no extension yet.
    pub fn candidates(&self, from: &Place, segments: &[Name]) -> Vec<Place> {
        let under = |package: usize, folder: &Path, segments: &[Name]| {
            let mut path = folder.to_owned();
            path.extend(segments.iter().map(|segment| segment.as_str()));
            Place { package, path }
        };
        let beside = from.path.parent().unwrap_or(&from.path);
        let mut places = vec![
            under(from.package, beside, segments),
            under(from.package, &self.packages[from.package].sources, segments),
        ];
        if let Some((first, rest)) = segments.split_first()
            && let Some(index) = self.package_named(from.package, first.as_str())
        {
            let package = &self.packages[index];
            let itself = [Name::new(&package.identifier)];
            places.push(under(
                index,
                &package.sources,
                if rest.is_empty() { &itself } else { rest },
            ));
        }
        places.dedup();
        places
    }

    /// The file of `import a.b;`: `a/b.cp`, or else `a/b.lib`.
    pub fn resolve(&self, from: &Place, segments: &[Name], files: &dyn Files) -> Option<Place> {
        self.first_file(from, segments, EXTENSIONS, files)
    }

    /// The file of `open a.b;`, which prefers `a/b.lib`: CP-next's `open` knows no other.
    pub fn resolve_open(
        &self,
        from: &Place,
        segments: &[Name],
        files: &dyn Files,
    ) -> Option<Place> {
        let [program, library] = EXTENSIONS;
        self.first_file(from, segments, [library, program], files)
    }

    /// A file imports itself only if nothing else has the name.
    fn first_file(
        &self,
        from: &Place,
        segments: &[Name],
        extensions: [&str; 2],
        files: &dyn Files,
    ) -> Option<Place> {
        let places =
            self.candidates(from, segments).into_iter().flat_map(|Place { package, path }| {
                extensions.map(|extension| Place { package, path: path.with_extension(extension) })
            });
        let mut found =
            places.filter(|place| self.packages[place.package].files(files).is_file(&place.path));
        let first = found.next()?;
        if first == *from { found.find(|place| place != from).or(Some(first)) } else { Some(first) }
    }

    /// The path of a module as an import would spell it, after its package's name.
    ///
    /// No two files of a project have one identity: a file that no import could name in that way
    /// is known by its path, and only those hold a slash.
    pub fn identify(&self, place: &Place, files: &dyn Files) -> ModuleId {
        let package = &self.packages[place.package];
        let is_imported_first = match place.path.extension() {
            Some(extension) if extension == EXTENSIONS[0] => true,
            Some(extension) if extension == EXTENSIONS[1] => {
                !package.files(files).is_file(&place.path.with_extension(EXTENSIONS[0]))
            }
            _ => false,
        };
        let stem = place.path.with_extension("");
        let dotted = stem.strip_prefix(&package.sources).ok().and_then(|path| {
            let words = path.iter().map(|word| word.to_str().filter(|word| !word.contains('.')));
            let mut words: Vec<&str> = words.collect::<Option<_>>()?;
            match package.origin {
                Origin::Lone if words.first() == Some(&STD) => return None,
                Origin::Lone => {}
                _ => words.insert(0, &package.identifier),
            }
            is_imported_first.then(|| words.join("."))
        });
        ModuleId::new(&dotted.unwrap_or_else(|| {
            format!("{}/{}", package.identifier, self.path_in_package(place).display())
        }))
    }

    /// The path that run-time failures show. It is the same in every checkout.
    pub fn portable_path(&self, place: &Place) -> String {
        let path = self.path_in_package(place).display();
        match place.package == self.packages.len() - 1 {
            true => path.to_string(),
            false => format!("{}/{path}", self.packages[place.package].name),
        }
    }

    fn path_in_package<'a>(&self, place: &'a Place) -> &'a Path {
        place.path.strip_prefix(&self.packages[place.package].root).unwrap_or(&place.path)
    }
}
