//! What a command works on: a package with its dependencies, or a lone file, and `std`.

mod modules;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock};

use cpc_front::check::Evaluation;
pub use modules::Place;

use crate::cache;
use crate::error::{Error, Result};
use crate::files::{Disk, Files, Memory};
use crate::package::{self, CSection, MANIFEST, Manifest, PackageGraph};
use crate::report::{Console, shown_path};

pub const STD: &str = "std";

/// The folder of a package's products.
pub const TARGET: &str = "target";

/// The root that the files of the embedded `std` appear to have. It is on no disk.
pub const EMBEDDED_ROOT: &str = "<std>";

static EMBEDDED: LazyLock<Memory> = LazyLock::new(|| {
    let mut files = Memory::default();
    for (path, text) in cpc_stdlib::FILES {
        files.insert(Path::new(EMBEDDED_ROOT).join(path), *text);
    }
    files
});

#[derive(Clone, Debug)]
pub struct Project {
    /// Each comes after its dependencies: `std` is first, and the root is last.
    packages: Arc<[Member]>,
    /// The one file that was asked for, or `None` for the whole root package.
    file: Option<PathBuf>,
}

/// One package of a project.
#[derive(Clone, Debug)]
pub struct Member {
    pub name: String,
    /// The name as CP spells it. It is empty for a lone file's folder.
    pub identifier: String,
    pub origin: Origin,
    pub root: PathBuf,
    /// Where imports are looked for.
    pub sources: PathBuf,
    /// Indices into the project's packages, by the name that imports use.
    pub dependencies: BTreeMap<String, usize>,
    pub evaluation: Evaluation,
    pub c: CSection,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// The folder of a file that is in no package.
    Lone,
    Local,
    /// A copy from a repository or an archive.
    Fetched,
    /// The `std` inside `cpc`.
    Embedded,
}

impl Origin {
    pub(crate) fn is_editable(self) -> bool {
        matches!(self, Origin::Lone | Origin::Local)
    }
}

impl Project {
    /// `path` is a file or a folder; left out, it is the current folder.
    pub fn locate(path: Option<&Path>, console: &Console) -> Result<Project> {
        Project::locate_through(&Disk, path, console)
    }

    /// As [`Project::locate`], and `files` learns of the manifests and all else that was resolved.
    pub(crate) fn locate_through(
        files: &dyn Files,
        path: Option<&Path>,
        console: &Console,
    ) -> Result<Project> {
        let (root, file) = Project::root_and_file(path)?;
        match (root, file) {
            (Some(root), file) => {
                let graph =
                    package::resolve_through(files, &root, &cache::user_folder()?, console)?;
                Ok(Project { file, ..Project::of_packages(&graph) })
            }
            (None, Some(file)) => Ok(Project::lone(file)),
            (None, None) => Err(Project::none_in(path)),
        }
    }

    /// The error for a folder that is in no package.
    pub fn none_in(folder: Option<&Path>) -> Error {
        let folder = folder.map_or("this folder".into(), |it| format!("`{}`", shown_path(it)));
        Error::failed(
            format!("there is no {MANIFEST} in {folder} or above it"),
            "name a .cp file, or start a package with `cpc new NAME`",
        )
    }

    /// The root of the package around `path`, and `path` itself if it is a file. Both are canonical.
    pub fn root_and_file(path: Option<&Path>) -> Result<(Option<PathBuf>, Option<PathBuf>)> {
        let path = path.unwrap_or(Path::new("."));
        if path.metadata().is_ok_and(|it| !it.is_file() && !it.is_dir()) {
            let cause = format!("cannot read `{}`: it is a device or a pipe", shown_path(path));
            return Err(Error::failed(
                cause,
                "save the program in a file, or pipe it to `cpc repl`",
            ));
        }
        let canonical = path.canonicalize().map_err(|error| {
            let with_extension = path.with_added_extension("cp");
            match with_extension.is_file() {
                true => Error::failed(
                    format!("cannot read `{}`: there is no such file or folder", shown_path(path)),
                    format!("did you mean `{}`?", shown_path(&with_extension)),
                ),
                false => Error::io("read", path)(error),
            }
        })?;
        let is_file = !canonical.is_dir() && !canonical.ends_with(MANIFEST);
        Ok((package::find_root(&canonical), is_file.then_some(canonical)))
    }

    /// A file, by its absolute path, that is in no package. It need not be on the disk.
    pub fn lone(file: PathBuf) -> Project {
        let root = file.parent().unwrap_or(&file).to_owned();
        let folder = Member {
            name: String::new(),
            identifier: String::new(),
            origin: Origin::Lone,
            sources: root.clone(),
            root,
            dependencies: BTreeMap::new(),
            evaluation: Evaluation::Lazy,
            c: CSection::default(),
        };
        Project { packages: [Member::embedded(), folder].into(), file: Some(file) }
    }

    /// A root package named `std` takes the place of the embedded one.
    pub fn of_packages(graph: &PackageGraph) -> Project {
        let is_std = graph.packages.len() == 1 && graph.root().manifest.name == STD;
        let mut packages = Vec::from_iter((!is_std).then(Member::embedded));
        let offset = packages.len();
        packages.extend(graph.packages.iter().map(|package| {
            Member {
                name: package.manifest.name.clone(),
                identifier: package.identifier(),
                origin: if package.fetched { Origin::Fetched } else { Origin::Local },
                root: package.root.clone(),
                sources: package.root.join("src"),
                dependencies: package
                    .dependencies
                    .iter()
                    .map(|(name, index)| (name.clone(), index + offset))
                    .collect(),
                evaluation: package.manifest.evaluation,
                c: package.manifest.c.clone(),
            }
        }));
        Project { packages: packages.into(), file: None }
    }

    /// The same packages, with this file under the root as the program.
    pub fn with_program(&self, file: PathBuf) -> Project {
        Project { packages: self.packages.clone(), file: Some(file) }
    }

    pub fn packages(&self) -> &[Member] {
        &self.packages
    }

    pub fn root(&self) -> &Member {
        self.packages.last().expect("a project holds its root")
    }

    /// The file that was asked for, unless the whole package was.
    pub fn file(&self) -> Option<&Path> {
        self.file.as_deref()
    }

    /// The root package's folder for products. A lone file has none.
    pub fn target(&self) -> Option<PathBuf> {
        (self.root().origin != Origin::Lone).then(|| self.root().root.join(TARGET))
    }

    /// The module whose final expression is the program. A library has none.
    pub fn program(&self, files: &dyn Files) -> Option<PathBuf> {
        let main = || Some(self.root().sources.join("main.cp")).filter(|path| files.is_file(path));
        self.file.clone().or_else(main)
    }

    /// The modules that checking starts from: the file, or all of the root package's.
    pub fn roots(&self, files: &dyn Files) -> Vec<PathBuf> {
        match &self.file {
            Some(file) => vec![file.clone()],
            None => files.modules_under(&self.root().sources),
        }
    }
}

impl Member {
    fn embedded() -> Member {
        let root = PathBuf::from(EMBEDDED_ROOT);
        let text = EMBEDDED.read(&root.join(MANIFEST)).expect("std has a manifest");
        let manifest = Manifest::parse(&String::from_utf8_lossy(&text));
        let manifest = manifest.expect("the manifest of std is valid");
        Member {
            name: STD.to_owned(),
            identifier: STD.to_owned(),
            origin: Origin::Embedded,
            sources: root.join("src"),
            root,
            dependencies: BTreeMap::new(),
            evaluation: manifest.evaluation,
            c: manifest.c,
        }
    }

    /// Where this package's files are, given where the user's are.
    pub fn files<'a>(&self, users: &'a dyn Files) -> &'a dyn Files {
        if self.origin == Origin::Embedded { &*EMBEDDED } else { users }
    }

    /// Whether the user can edit it, and so wants its warnings.
    pub fn is_editable(&self) -> bool {
        self.origin.is_editable()
    }
}
