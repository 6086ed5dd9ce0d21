//! Git dependencies, on local repositories.

use std::fs;
use std::process::Command;

use crate::support::{Sandbox, run};

pub fn git(sandbox: &Sandbox, repository: &str, arguments: &[&str]) -> String {
    let mut command = Command::new("git");
    command.current_dir(sandbox.path(repository));
    command.env("GIT_CONFIG_GLOBAL", "/dev/null").env("GIT_CONFIG_NOSYSTEM", "1");
    command.args(["-c", "user.name=test", "-c", "user.email=test@example.org"]).args(arguments);
    run(&mut command).succeeds().stdout.trim().to_owned()
}

/// Commits a library whose only definition has the name `marker`.
pub fn commit(sandbox: &Sandbox, name: &str, dependencies: &str, marker: &str) -> String {
    sandbox.library(name, dependencies, &format!("{marker} = 1;"));
    git(sandbox, name, &["init", "--quiet", "--initial-branch=main"]);
    git(sandbox, name, &["add", "."]);
    git(sandbox, name, &["commit", "--quiet", "--message", marker]);
    git(sandbox, name, &["rev-parse", "HEAD"])
}

fn depend(sandbox: &Sandbox, reference: &str, marker: &str) {
    let url = format!("file://{}", sandbox.path("colours").display());
    let dependency = format!("colours = {{ git = {url:?}{reference} }}");
    sandbox.app(&dependency, &format!("import colours; colours.{marker}"));
}

#[test]
#[ignore = "needs git"]
fn a_tag_a_branch_a_commit_or_the_default_is_taken() {
    let sandbox = Sandbox::with(&[]);
    let first = commit(&sandbox, "colours", "", "first");
    commit(&sandbox, "colours", "", "tagged");
    git(&sandbox, "colours", &["tag", "--annotate", "v1", "--message", "v1"]);
    commit(&sandbox, "colours", "", "branched");
    git(&sandbox, "colours", &["branch", "v1"]);
    commit(&sandbox, "colours", "", "latest");
    for (reference, marker) in [
        (", tag = \"v1\"", "tagged"),
        (", branch = \"v1\"", "branched"),
        (&format!(", rev = \"{}\"", &first[..10]), "first"),
        ("", "latest"),
    ] {
        depend(&sandbox, reference, marker);
        sandbox.cpc_alone(&["check", "app"]).succeeds();
    }
}

#[test]
#[ignore = "needs git"]
fn the_lock_holds_a_commit_whatever_happens_to_its_repository() {
    let sandbox = Sandbox::with(&[]);
    let pinned = commit(&sandbox, "colours", "", "pinned");
    git(&sandbox, "colours", &["tag", "v1"]);
    depend(&sandbox, ", tag = \"v1\"", "pinned");
    sandbox.cpc_alone(&["check", "app"]).succeeds().says("Fetching");
    assert!(sandbox.read("app/cp.lock").contains(&format!("commit = \"{pinned}\"")));

    commit(&sandbox, "colours", "", "moved");
    git(&sandbox, "colours", &["tag", "--force", "v1"]);
    fs::remove_dir_all(sandbox.path("cache")).unwrap();
    sandbox.cpc_alone(&["check", "app"]).succeeds().says("Fetching");

    fs::rename(sandbox.path("colours"), sandbox.path("offline")).unwrap();
    sandbox.cpc_alone(&["clean", "app"]).succeeds();
    sandbox.cpc_alone(&["check", "app"]).succeeds().does_not_say("Fetching");

    fs::rename(sandbox.path("offline"), sandbox.path("colours")).unwrap();
    fs::remove_file(sandbox.path("app/cp.lock")).unwrap();
    depend(&sandbox, ", tag = \"v1\"", "moved");
    sandbox.cpc_alone(&["check", "app"]).succeeds();
}

#[test]
#[ignore = "needs git"]
fn transitive_repositories_are_pinned_by_the_root() {
    let sandbox = Sandbox::with(&[]);
    let inner = commit(&sandbox, "light", "", "speed");
    let dependency = format!("light = {{ git = {:?} }}", sandbox.path("light"));
    commit(&sandbox, "colours", &dependency, "red");
    sandbox.app(
        "colours = { git = \"../colours\" }\nlight = { git = \"../light\", branch = \"main\" }",
        "import colours; import light; colours.red + light.speed",
    );
    sandbox.cpc(&["run", "app"]).prints("2\n");
    assert_eq!(sandbox.read("app/cp.lock").matches(&inner).count(), 2);
}

#[test]
#[ignore = "needs git"]
fn what_cannot_be_fetched_is_shown_at_its_line() {
    let sandbox = Sandbox::with(&[]);
    depend(&sandbox, "", "red");
    sandbox.cpc_alone(&["check", "app"]).exits_with(1).says("cp.toml:6:").says("cannot fetch");
    commit(&sandbox, "colours", "", "red");
    git(&sandbox, "colours", &["tag", "v1.2.0"]);
    depend(&sandbox, ", tag = \"1.2\"", "red");
    sandbox.cpc_alone(&["check", "app"]).exits_with(1).says("has no tag `1.2`").says("`v1.2.0`");
    depend(&sandbox, ", rev = \"0123456789\"", "red");
    sandbox.cpc_alone(&["check", "app"]).exits_with(1).says("has no commit `0123456789`");
    sandbox.app("colours = { git = \"--version\" }", "1");
    sandbox
        .cpc_alone(&["check", "app"])
        .exits_with(1)
        .says("repository '--version' does not exist");
}

#[test]
fn a_missing_git_is_named() {
    let sandbox = Sandbox::with(&[]);
    depend(&sandbox, "", "red");
    let outcome = run(sandbox.command(&["check", "app"]).env("PATH", sandbox.root()));
    outcome.exits_with(1).says("cp.toml:6:").says("`git` is not installed");
}
