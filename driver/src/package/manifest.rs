//! What `cp.toml` says: a package's name, its dependencies and its C code.

use std::fmt;
use std::path::{Component, Path, PathBuf};

use cpc_front::check::Evaluation;
use cpc_front::{Span, syntax};
use semver::Version;

use super::error::{Fault, Mistake};
use super::toml_reader::{Reader, Table, Text};

#[derive(Clone, Debug, PartialEq)]
pub struct Manifest {
    pub name: String,
    pub version: Version,
    pub description: Option<String>,
    pub evaluation: Evaluation,
    pub c: CSection,
    pub(super) dependencies: Vec<Dependency>,
    /// Further files and folders for the archive.
    pub(super) include: Vec<Text>,
}

/// The C code behind a package's `foreign` declarations.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct CSection {
    /// Relative to the package's root, and inside it.
    pub sources: Vec<PathBuf>,
    /// Names for the linker's `-l`.
    pub libraries: Vec<String>,
    pub(super) source_spans: Vec<Span>,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Dependency {
    /// The first part of the paths that import it.
    pub alias: String,
    /// The name that its own manifest must give.
    pub package: String,
    pub source: Source,
    /// Where the source is written.
    pub span: Span,
}

/// Where a dependency comes from, as written.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Source {
    Path(String),
    Git(GitSource),
    Archive(String),
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct GitSource {
    pub url: String,
    pub reference: Reference,
    /// Where the package is in the repository, without `.` parts. It is empty for the top.
    pub folder: String,
    pub submodules: bool,
}

impl GitSource {
    /// Whether the two follow one branch, tag or commit, and so are kept at one commit.
    pub fn moves_with(&self, other: &GitSource) -> bool {
        self.url == other.url && self.reference == other.reference
    }
}

impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Source::Path(path) | Source::Archive(path) => write!(f, "`{path}`"),
            Source::Git(GitSource { url, reference, folder, submodules }) => {
                if !folder.is_empty() {
                    write!(f, "`{folder}` in ")?;
                }
                let rest = if *submodules { ", with its submodules" } else { "" };
                write!(f, "the {reference} of `{url}`{rest}")
            }
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Reference {
    DefaultBranch,
    Branch(String),
    Tag(String),
    Revision(String),
}

impl fmt::Display for Reference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Reference::DefaultBranch => write!(f, "default branch"),
            Reference::Branch(name) => write!(f, "branch `{name}`"),
            Reference::Tag(name) => write!(f, "tag `{name}`"),
            Reference::Revision(name) => write!(f, "commit `{name}`"),
        }
    }
}

impl Manifest {
    /// Reads the decoded text of a manifest, and reports all of its mistakes at once.
    pub fn parse(text: &str) -> Result<Manifest, Vec<Mistake>> {
        Reader::read(text, Fault::Manifest, |reader, top| {
            reader.allow_only(&top, &["package", "dependencies", "c"]);
            let dependencies = reader.table(&top, "dependencies");
            let dependencies = dependencies.map(|table| read_dependencies(reader, &table));
            let c = reader.table(&top, "c").map(|table| read_c_section(reader, &table));

            reader.require(&top, "package", "start with `[package]`, a `name` and a `version`");
            let package = reader.table(&top, "package")?;
            let keys = [
                "name",
                "version",
                "description",
                "license",
                "repository",
                "authors",
                "include",
                "evaluation",
            ];
            reader.allow_only(&package, &keys);
            reader.require(&package, "name", "add a line such as `name = \"shapes\"`");
            reader.require(&package, "version", "add a line such as `version = \"0.1.0\"`");
            reader.string(&package, "license");
            reader.string(&package, "repository");
            reader.strings(&package, "authors");
            let mut include = reader.strings(&package, "include");
            include.retain(|path| read_inner_path(reader, path, "package").is_some());
            let description = reader.string(&package, "description").map(|text| text.value);
            let name = reader.string(&package, "name").and_then(|name| read_name(reader, name));
            let version = reader.string(&package, "version").and_then(|v| read_version(reader, v));
            let evaluation = reader.string(&package, "evaluation");
            let evaluation = evaluation.and_then(|written| read_evaluation(reader, written));
            Some(Manifest {
                name: name?,
                version: version?,
                description,
                evaluation: evaluation.unwrap_or_default(),
                include,
                c: c.unwrap_or_default(),
                dependencies: dependencies.unwrap_or_default(),
            })
        })
    }
}

/// A package's name as CP source spells it.
pub fn identifier(name: &str) -> String {
    name.replace('-', "_")
}

/// The rule that `name` breaks, if it cannot name a package.
pub fn name_fault(name: &str) -> Option<&'static str> {
    let is_valid = name.starts_with(char::is_alphabetic)
        && name.chars().all(|c| c.is_alphanumeric() || c == '_' || c == '-')
        && name.chars().count() <= 64;
    let rule =
        "a name starts with a letter, and goes on with at most 63 letters, digits, `_` and `-`";
    (!is_valid).then_some(rule)
}

/// Whether a valid name can start the path of an import, which a reserved word cannot.
pub fn can_be_imported(name: &str) -> bool {
    !syntax::RESERVED_WORDS.contains(&name)
}

fn read_name(reader: &mut Reader, name: Text) -> Option<String> {
    let Some(rule) = name_fault(&name.value) else { return Some(name.value) };
    reader.reject(name.span, format!("`{}` cannot be the name of a package", name.value), rule)
}

fn read_version(reader: &mut Reader, version: Text) -> Option<Version> {
    Version::parse(&version.value).ok().or_else(|| {
        let hint = "a version is three numbers, as in \"0.1.0\" or \"2.0.0-beta.1\"";
        reader.reject(version.span, format!("`{}` is not a version", version.value), hint)
    })
}

fn read_evaluation(reader: &mut Reader, Text { value, span }: Text) -> Option<Evaluation> {
    match value.as_str() {
        "lazy" => Some(Evaluation::Lazy),
        "strict" => Some(Evaluation::Strict),
        _ => {
            let hint = "write \"strict\" for code that runs in order, or \"lazy\" for by need";
            reader.reject(span, format!("`{value}` is not an order of evaluation"), hint)
        }
    }
}

pub(super) const DEPENDENCY_KEYS: [&str; 9] =
    ["path", "git", "tag", "branch", "rev", "folder", "submodules", "archive", "package"];

fn read_dependencies(reader: &mut Reader, table: &Table) -> Vec<Dependency> {
    let mut dependencies: Vec<Dependency> = Vec::new();
    for key in table.keys() {
        let Some(dependency) = read_dependency(reader, table, &key) else { continue };
        if dependencies.iter().any(|earlier| earlier.alias == dependency.alias) {
            let message = format!("two dependencies are imported as `{}`", dependency.alias);
            reader.report(key.span, message, "`-` in a name is written `_` in an import");
        }
        dependencies.push(dependency);
    }
    dependencies
}

fn read_dependency(reader: &mut Reader, dependencies: &Table, key: &Text) -> Option<Dependency> {
    let alias = read_name(reader, key.clone())?;
    if dependencies.holds_string(&alias) {
        let message = format!("`{alias}` does not say where it comes from");
        let hint = format!("there is no registry: write `{alias} = {{ path = \"../{alias}\" }}`");
        return reader.reject(key.span, message, &format!("{hint}, or use `git` or `archive`"));
    }
    let table = reader.table(dependencies, &alias)?;
    reader.allow_only(&table, &DEPENDENCY_KEYS);
    let package = match reader.string(&table, "package") {
        Some(name) => read_name(reader, name)?,
        None => alias.clone(),
    };
    if alias == "std" || package == "std" {
        let hint = "the standard library is always there: remove this dependency";
        return reader.reject(key.span, "a dependency cannot be named `std`".into(), hint);
    }
    if !can_be_imported(&alias) {
        let hint = format!("give it another name here, and add `package = \"{package}\"`");
        return reader.reject(key.span, format!("`{alias}` is a reserved word of CP"), &hint);
    }
    let (source, span) = read_source(reader, &table)?;
    Some(Dependency { alias: identifier(&alias), package, source, span })
}

/// Reads the keys that name a source, which `cp.lock` shares.
pub(super) fn read_source(reader: &mut Reader, table: &Table) -> Option<(Source, Span)> {
    let reference = reader.at_most_one(table, &["tag", "branch", "rev"]);
    if !["path", "git", "archive"].iter().any(|key| table.has(key)) {
        let message = "this dependency does not say where it comes from".into();
        return reader.reject(table.span, message, "give it a `path`, a `git` or an `archive`");
    }
    let (kind, Text { value, span }) = reader.at_most_one(table, &["path", "git", "archive"])?;
    let (folder, submodules) =
        (reader.string(table, "folder"), reader.boolean(table, "submodules"));
    let git_key = (reference.as_ref().map(|(key, name)| (*key, name.span)))
        .or(folder.as_ref().map(|it| ("folder", it.span)))
        .or(submodules.map(|(_, span)| ("submodules", span)));
    let source = match (kind, git_key) {
        ("git", _) => {
            let reference = match reference {
                None => Reference::DefaultBranch,
                Some(("tag", name)) => Reference::Tag(name.value),
                Some(("branch", name)) => Reference::Branch(name.value),
                Some((_, name)) => Reference::Revision(read_revision(reader, name)?),
            };
            let folder = folder
                .map_or(Some(PathBuf::new()), |it| read_inner_path(reader, &it, "repository"))?;
            let (folder, submodules) =
                (folder.display().to_string(), submodules.is_some_and(|it| it.0));
            Source::Git(GitSource { url: value, reference, folder, submodules })
        }
        (_, Some((key, span))) => {
            let message = format!("only a `git` dependency has a `{key}`");
            return reader.reject(span, message, &format!("remove `{key}`"));
        }
        _ if value.contains("://") => {
            let hint = "use `git` for a repository, or download the archive into `vendor/`";
            return reader.reject(span, format!("`{kind}` takes a local path, not a URL"), hint);
        }
        ("path", None) => Source::Path(value),
        (_, None) => Source::Archive(value),
    };
    Some((source, span))
}

fn read_revision(reader: &mut Reader, revision: Text) -> Option<String> {
    let Text { value, span } = revision;
    if !(4..=64).contains(&value.len()) || !value.bytes().all(|b| b.is_ascii_hexdigit()) {
        let hint = "`rev` takes a commit's hash; a name goes in `tag` or `branch`";
        return reader.reject(span, format!("`{value}` is not the hash of a commit"), hint);
    }
    Some(value)
}

fn read_inner_path(reader: &mut Reader, written: &Text, whole: &str) -> Option<PathBuf> {
    let parts = || Path::new(&written.value).components().filter(|part| *part != Component::CurDir);
    if parts().all(|part| matches!(part, Component::Normal(_))) {
        return Some(parts().collect());
    }
    let hint = format!("write a path from the {whole}'s folder, without `..`");
    reader.reject(written.span, format!("`{}` is outside the {whole}", written.value), &hint)
}

fn read_c_section(reader: &mut Reader, table: &Table) -> CSection {
    reader.allow_only(table, &["sources", "libraries"]);
    let mut section = CSection::default();
    for written in reader.strings(table, "sources") {
        let Some(path) = read_inner_path(reader, &written, "package") else { continue };
        let Text { value, span } = written;
        if path.extension().is_none_or(|extension| extension != "c") {
            let hint = "list each `.c` file; the headers that they include are found";
            reader.report(span, format!("`{value}` is not a C source file"), hint);
        } else if section.sources.contains(&path) {
            reader.report(span, format!("`{value}` is listed twice"), "remove one");
        } else {
            section.sources.push(path);
            section.source_spans.push(span);
        }
    }
    for Text { value, span } in reader.strings(table, "libraries") {
        let is_plain = |c: char| c.is_ascii_alphanumeric() || "_-+.".contains(c);
        if value.is_empty() || value.starts_with('-') || !value.chars().all(is_plain) {
            let hint = "write \"z\" for `-lz`; folders to search go in `LDFLAGS`";
            reader.report(span, format!("`{value}` is not the name of a library"), hint);
        }
        section.libraries.push(value);
    }
    section
}
