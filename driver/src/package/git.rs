//! Fetches one commit of a repository with the user's own `git`, which knows their credentials.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use super::archive::{self, Files};
use super::error::{Fault, Mistake};
use super::manifest::Reference;

/// Set while a hook runs, these would point every command at the user's own repository.
const REPOSITORY_VARIABLES: [&str; 6] = [
    "GIT_DIR",
    "GIT_WORK_TREE",
    "GIT_INDEX_FILE",
    "GIT_OBJECT_DIRECTORY",
    "GIT_COMMON_DIR",
    "GIT_NAMESPACE",
];

/// A commit's files are the same for everyone, whatever their line-end settings and its filters.
const PLAIN_ATTRIBUTES: &str = "* -text -eol -filter -ident -export-subst -export-ignore\n";

pub struct Repository<'a> {
    url: &'a str,
    folder: PathBuf,
}

impl<'a> Repository<'a> {
    /// Clones into `scratch`. A relative `url` starts at `base`.
    pub fn fetch(url: &'a str, base: &Path, scratch: &Path) -> Result<Repository<'a>, Mistake> {
        let folder = scratch.join("repository.git");
        let mut clone = git();
        clone.current_dir(base).args(["clone", "--bare", "--quiet", "--origin=origin", "--", url]);
        run(clone.arg(&folder)).map_err(|cause| {
            Mistake::new(Fault::Git, format!("cannot fetch `{url}`: {cause}"))
                .hint("check the address and the connection; once fetched, it is not needed again")
        })?;
        fs::create_dir_all(folder.join("info"))
            .and_then(|()| fs::write(folder.join("info/attributes"), PLAIN_ATTRIBUTES))
            .map_err(|error| Mistake::io("write in", scratch, &error))?;
        Ok(Repository { url, folder })
    }

    /// The full hash of the commit that `reference` names.
    pub fn commit(&self, reference: &Reference) -> Result<String, Mistake> {
        let name = match reference {
            Reference::DefaultBranch => "HEAD".to_owned(),
            Reference::Branch(name) => format!("refs/heads/{name}"),
            Reference::Tag(name) => format!("refs/tags/{name}"),
            Reference::Revision(hash) => hash.clone(),
        };
        let look_up = || self.run(&["rev-parse", "--verify", &format!("{name}^{{commit}}")]);
        // A clone lacks the commits that no branch or tag reaches any more.
        let found = look_up().or_else(|_| match reference {
            Reference::Revision(hash) => {
                self.run(&["fetch", "origin", hash]).and_then(|_| look_up())
            }
            _ => Err(String::new()),
        });
        found.map(|hash| String::from_utf8_lossy(&hash).trim().to_owned()).map_err(|_| {
            let mistake = Mistake::new(Fault::Git, format!("`{}` has no {reference}", self.url));
            match reference {
                Reference::Tag(_) => mistake.hint(self.list("tags", "refs/tags")),
                Reference::Revision(_) => mistake,
                _ => mistake.hint(self.list("branches", "refs/heads")),
            }
        })
    }

    pub fn files(&self, commit: &str) -> Result<Files, Mistake> {
        let url = self.url;
        let tar = self.run(&["archive", "--format=tar", "--prefix=package/", commit]);
        let tar =
            tar.map_err(|why| Mistake::new(Fault::Git, format!("cannot read `{url}`: {why}")))?;
        archive::read_tar(tar.as_slice())
            .map_err(|why| Mistake::new(Fault::Archive, format!("cannot use `{url}`: {why}")))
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

    fn run(&self, arguments: &[&str]) -> Result<Vec<u8>, String> {
        run(git().arg("--git-dir").arg(&self.folder).args(arguments))
    }
}

fn git() -> Command {
    let mut command = Command::new("git");
    command.args(["-c", "protocol.ext.allow=never"]).stdin(Stdio::null());
    for variable in REPOSITORY_VARIABLES {
        command.env_remove(variable);
    }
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
    let cause = complaint.lines().find(|line| !line.is_empty() && !line.starts_with("warning:"));
    Err(cause.unwrap_or("git failed").trim_start_matches("fatal: ").to_owned())
}
