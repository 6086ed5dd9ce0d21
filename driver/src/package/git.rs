//! Fetches one commit of a repository with the user's own `git`, which knows their credentials.
//!
//! The files are read as objects and never checked out, so no attribute, filter or line-end setting
//! has a say in them.

use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use super::error::{Fault, Mistake};
use super::manifest::Reference;
use super::tree::{self, ArchiveError, Node, Tree, Unpacked};
use crate::report::Console;

/// Git sets these for its hooks and aliases. They describe the user's own repository.
const REPOSITORY_VARIABLES: [&str; 17] = [
    "GIT_ALTERNATE_OBJECT_DIRECTORIES",
    "GIT_ATTR_SOURCE",
    "GIT_COMMON_DIR",
    "GIT_CONFIG",
    "GIT_DIR",
    "GIT_GRAFT_FILE",
    "GIT_IMPLICIT_WORK_TREE",
    "GIT_INDEX_FILE",
    "GIT_NAMESPACE",
    "GIT_OBJECT_DIRECTORY",
    "GIT_PREFIX",
    "GIT_PROTOCOL",
    "GIT_PROTOCOL_FROM_USER",
    "GIT_QUARANTINE_PATH",
    "GIT_REPLACE_REF_BASE",
    "GIT_SHALLOW_FILE",
    "GIT_WORK_TREE",
];

/// These take the place of the user's. The rest of their settings, for credentials, proxies and
/// mirrors, still hold.
const SETTINGS: [&str; 7] = [
    "protocol.ext.allow=never",
    "core.hooksPath=/dev/null",
    "clone.defaultRemoteName=origin",
    "clone.rejectShallow=false",
    "fetch.recurseSubmodules=no",
    "gc.auto=0",
    "maintenance.auto=false",
];

/// Submodules of submodules are followed this far.
const DEEPEST_SUBMODULE: usize = 8;

pub struct Repository<'a> {
    url: &'a str,
    /// Where a relative `url` starts.
    base: &'a Path,
    scratch: &'a Path,
    folder: PathBuf,
    /// How many submodules deep it is.
    depth: usize,
}

impl<'a> Repository<'a> {
    /// Clones into `scratch`. A relative `url` starts at `base`.
    pub fn fetch(
        url: &'a str,
        base: &'a Path,
        scratch: &'a Path,
    ) -> Result<Repository<'a>, Mistake> {
        Repository::clone(git(), url, base, scratch, 0)
    }

    fn clone(
        mut git: Command,
        url: &'a str,
        base: &'a Path,
        scratch: &'a Path,
        depth: usize,
    ) -> Result<Repository<'a>, Mistake> {
        let folder =
            tempfile::tempdir_in(scratch).map_err(|it| Mistake::io("write in", scratch, &it))?;
        let folder = folder.keep();
        git.current_dir(base).args(["clone", "--bare", "--quiet", "--template=", "--", url]);
        run(git.arg(&folder)).map_err(|cause| {
            Mistake::new(Fault::Git, format!("cannot fetch `{url}`: {cause}"))
                .hint("check the address and the connection; once fetched, it is not needed again")
        })?;
        Ok(Repository { url, base, scratch, folder, depth })
    }

    /// The full hash of the commit that `reference` names.
    pub fn commit(&self, reference: &Reference) -> Result<String, Mistake> {
        let named =
            |name: String| self.peel(&self.text(&["show-ref", "--verify", "--hash", &name])?);
        let (found, list) = match reference {
            Reference::Revision(hash) => return self.commit_with_hash(hash),
            Reference::DefaultBranch => (self.peel("HEAD"), ("branches", "refs/heads")),
            Reference::Branch(name) => {
                (named(format!("refs/heads/{name}")), ("branches", "refs/heads"))
            }
            Reference::Tag(name) => (named(format!("refs/tags/{name}")), ("tags", "refs/tags")),
        };
        found.ok_or_else(|| {
            let message = format!("`{}` has no {reference}", self.url);
            Mistake::new(Fault::Git, message).hint(self.list(list.0, list.1))
        })
    }

    /// Looks among the objects alone, since git would prefer a branch or a tag of that spelling.
    fn commit_with_hash(&self, start: &str) -> Result<String, Mistake> {
        let find = || {
            let option = format!("--disambiguate={}", start.to_ascii_lowercase());
            let objects = self.text(&["rev-parse", &option]).unwrap_or_default();
            std::collections::BTreeSet::from_iter(objects.lines().filter_map(|it| self.peel(it)))
        };
        let mut found = find();
        // A clone lacks the commits that no branch or tag reaches.
        for wanted in [start, "+refs/*:refs/all/*"] {
            if found.is_empty() && self.run(&["fetch", "--quiet", "origin", wanted]).is_ok() {
                found = find();
            }
        }
        let fault = |message| Mistake::new(Fault::Git, format!("`{}` has {message}", self.url));
        match (found.pop_first(), found.is_empty()) {
            (Some(commit), true) => Ok(commit),
            (Some(_), false) => Err(fault(format!("several commits that start with `{start}`"))
                .hint("write more of the hash")),
            (None, _) => Err(fault(format!("no commit `{start}`"))),
        }
    }

    fn peel(&self, object: &str) -> Option<String> {
        self.text(&["rev-parse", "--verify", "--quiet", &format!("{object}^{{commit}}")])
    }

    pub fn unpack(
        &self,
        commit: &str,
        submodules: bool,
        console: &Console,
    ) -> Result<Unpacked, Mistake> {
        let mut tree = Tree::default();
        self.read(commit, "", &mut tree, submodules.then_some(console))?;
        tree.unpack("").map_err(|why| self.unusable(why))
    }

    /// Adds a commit's entries under `prefix`. Submodules are fetched if there is a console to
    /// say so on.
    fn read(
        &self,
        commit: &str,
        prefix: &str,
        tree: &mut Tree,
        submodules: Option<&Console>,
    ) -> Result<(), Mistake> {
        let unreadable =
            |why| Mistake::new(Fault::Git, format!("cannot read `{}`: {why}", self.url));
        let listing =
            self.run(&["ls-tree", "-r", "-l", "-z", "--full-tree", commit]).map_err(unreadable)?;
        let mut blobs = Vec::new();
        // No module or manifest can name a file whose name is not text, so such a file is left out.
        for line in listing.split(|&byte| byte == 0).filter_map(|line| str::from_utf8(line).ok()) {
            let Some((facts, path)) = line.split_once('\t') else { continue };
            let [mode, kind, hash, size] = Vec::from_iter(facts.split_whitespace())[..] else {
                continue;
            };
            let name = tree::plain_name(format!("{prefix}{path}").as_bytes());
            let name = name.map_err(|why| self.unusable(why))?;
            match (kind, submodules) {
                ("commit", Some(console)) => {
                    self.read_submodule(commit, (path, hash), &format!("{name}/"), tree, console)?
                }
                ("commit", None) => {
                    tree.insert(name, Node::Submodule).map_err(|why| self.unusable(why))?
                }
                _ => {
                    let size =
                        size.parse().map_err(|_| unreadable(format!("`{path}` is missing")))?;
                    tree.reserve(size).map_err(|why| self.unusable(why))?;
                    blobs.push((name, hash, size as usize, mode == "120000"));
                }
            }
        }

        let hashes: String = blobs.iter().flat_map(|(_, hash, ..)| [*hash, "\n"]).collect();
        let list = tempfile::tempfile_in(self.scratch).and_then(|mut file| {
            file.write_all(hashes.as_bytes())?;
            file.rewind().map(|()| file)
        });
        let list = list.map_err(|error| Mistake::io("write in", self.scratch, &error))?;
        let batch = run(self.command(&["cat-file", "--batch=", "--buffer"]).stdin(list))
            .map_err(unreadable)?;
        let mut rest = batch.as_slice();
        for (name, _, size, is_link) in blobs {
            // Each object stands between two line ends.
            let Some(([b'\n', contents @ .., b'\n'], after)) = rest.split_at_checked(size + 2)
            else {
                return Err(unreadable(format!("`{name}` is damaged")));
            };
            let node = match is_link {
                true => Node::Link(String::from_utf8_lossy(contents).into_owned()),
                false => Node::File(contents.to_owned()),
            };
            tree.insert(name, node).map_err(|why| self.unusable(why))?;
            rest = after;
        }
        Ok(())
    }

    /// Reads the submodule that `commit` has at a path, from the commit that it records for it.
    fn read_submodule(
        &self,
        commit: &str,
        (path, recorded): (&str, &str),
        prefix: &str,
        tree: &mut Tree,
        console: &Console,
    ) -> Result<(), Mistake> {
        let within = |mistake: Mistake| {
            mistake.note(format!("`{}` has it as the submodule `{path}`", self.url))
        };
        let fault = |message: &str| within(Mistake::new(Fault::Git, message.to_owned()));
        let blob = format!("{commit}:.gitmodules");
        let settings = self
            .text(&["config", "--blob", &blob, "--no-includes", "-z", "--list"])
            .unwrap_or_default();
        let settings =
            Vec::from_iter(settings.split('\0').filter_map(|entry| entry.split_once('\n')));
        let mut at_path = settings.iter().filter(|(_, value)| value.trim_end_matches('/') == path);
        let section = at_path.find_map(|(key, _)| key.strip_suffix(".path"));
        let setting = |name| {
            settings.iter().rfind(|it| section.is_some() && it.0.strip_suffix(name) == section)
        };
        if setting(".update").is_some_and(|it| it.1 == "none") {
            return Ok(());
        }
        let (_, written) =
            setting(".url").ok_or_else(|| fault("a submodule has no address in `.gitmodules`"))?;
        if self.depth == DEEPEST_SUBMODULE {
            return Err(fault(&format!(
                "submodules are nested more than {DEEPEST_SUBMODULE} deep"
            )));
        }
        let url = submodule_url(self.url, written);
        let mut git = git();
        // As for git itself, a repository elsewhere may not take in one from this machine.
        if !is_local(self.url) && !written.starts_with("./") && !written.starts_with("../") {
            git.env("GIT_PROTOCOL_FROM_USER", "0");
        }
        console.status("Fetching", &url);
        let inner = Repository::clone(git, &url, self.base, self.scratch, self.depth + 1)
            .map_err(within)?;
        inner.commit_with_hash(recorded).map_err(within)?;
        inner.read(recorded, prefix, tree, Some(console))
    }

    fn unusable(&self, why: ArchiveError) -> Mistake {
        Mistake::new(Fault::Archive, format!("cannot use `{}`: {why}", self.url))
    }

    fn list(&self, what: &str, namespace: &str) -> String {
        let options = ["--count=8", "--sort=-version:refname", "--format=%(refname:lstrip=2)"];
        let names = self.run(&[&["for-each-ref"], &options[..], &[namespace]].concat());
        let names =
            String::from_utf8_lossy(&names.unwrap_or_default()).trim().replace('\n', "`, `");
        if names.is_empty() {
            format!("it has no {what}")
        } else {
            format!("its {what} include `{names}`")
        }
    }

    fn command(&self, arguments: &[&str]) -> Command {
        let mut command = git();
        command.current_dir(self.scratch).arg("--git-dir").arg(&self.folder).args(arguments);
        command
    }

    fn run(&self, arguments: &[&str]) -> Result<Vec<u8>, String> {
        run(&mut self.command(arguments))
    }

    fn text(&self, arguments: &[&str]) -> Option<String> {
        Some(String::from_utf8_lossy(&self.run(arguments).ok()?).trim().to_owned())
    }
}

/// Whether git takes an address for a path. One with a colon before any slash is for `ssh`.
pub fn is_path(url: &str) -> bool {
    !url.split('/').next().unwrap_or(url).contains(':')
}

fn is_local(url: &str) -> bool {
    is_path(url) || url.starts_with("file://")
}

/// An address that starts with `./` or `../` starts at the address of the repository that has it.
fn submodule_url(outer: &str, written: &str) -> String {
    let (mut base, mut rest) = (outer.trim_end_matches('/'), written);
    if !rest.starts_with("./") && !rest.starts_with("../") {
        return written.to_owned();
    } else if is_path(outer) {
        let joined = format!("{base}/{written}");
        let mut parts: Vec<&str> = Vec::new();
        for part in joined.split('/').filter(|part| *part != ".") {
            if part != ".." || parts.pop_if(|last| !matches!(*last, ".." | "")).is_none() {
                parts.push(part);
            }
        }
        return parts.join("/");
    }
    let host = base.find("://").map_or(0, |at| at + 3);
    while let Some((part @ ("." | ".."), after)) = rest.split_once('/') {
        if part == ".." {
            let cut =
                base[host..].rfind('/').or(base.find(':').filter(|_| host == 0).map(|at| at + 1));
            base = cut.map_or(base, |at| &base[..host + at]);
        }
        rest = after;
    }
    format!("{base}{}{rest}", if base.ends_with(':') { "" } else { "/" })
}

fn git() -> Command {
    let mut command = Command::new("git");
    command.args(SETTINGS.iter().flat_map(|setting| ["-c", setting])).stdin(Stdio::null());
    for variable in REPOSITORY_VARIABLES {
        command.env_remove(variable);
    }
    // Warnings are told from the cause of a failure by their English start.
    command.env("GIT_NO_REPLACE_OBJECTS", "1").env("LANGUAGE", "en");
    command
}

/// The command's output, or the first line of its complaint.
fn run(command: &mut Command) -> Result<Vec<u8>, String> {
    let output = command.output().map_err(|error| match error.kind() {
        io::ErrorKind::NotFound => "`git` is not installed, or not on the PATH".to_owned(),
        _ => format!("cannot start `git`: {error}"),
    })?;
    if output.status.success() {
        return Ok(output.stdout);
    }
    let complaint = String::from_utf8_lossy(&output.stderr);
    let is_aside =
        |line: &str| ["warning:", "hint:", "Warning:"].iter().any(|it| line.starts_with(it));
    let cause = complaint.lines().find(|line| !line.is_empty() && !is_aside(line));
    Err(cause.unwrap_or("git failed").trim_start_matches("fatal: ").to_owned())
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_relative_submodule_starts_at_its_repository() {
        for (outer, written, expected) in [
            ("https://example.org/a/b.git/", "../c.git", "https://example.org/a/c.git"),
            ("https://example.org/a/b", "./../../../c", "https://example.org/c"),
            ("git@example.org:a/b", "../../c/d", "git@example.org:c/d"),
            ("file:///a/b", "./c", "file:///a/b/c"),
            ("../a", "../../b", "../../b"),
            ("/a/b", "../c", "/a/c"),
            ("/a/b", "https://example.org/c", "https://example.org/c"),
        ] {
            assert_eq!(super::submodule_url(outer, written), expected);
        }
    }
}
