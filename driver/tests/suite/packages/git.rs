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

#[test]
#[ignore = "needs git"]
fn the_users_attributes_hooks_and_environment_have_no_say() {
    let sandbox =
        Sandbox::with(&[("attributes", "* working-tree-encoding=UTF-16LE export-ignore\n")]);
    commit(&sandbox, "colours", "", "red");
    sandbox.write("hooks/reference-transaction", "#!/bin/sh\nexit 1\n");
    sandbox.shell("chmod +x hooks/*");
    let root = sandbox.root().display();
    let settings =
        format!("[core]\nattributesFile = {root}/attributes\nhooksPath = {root}/hooks\n");
    sandbox.write("settings", settings + "[clone]\ndefaultRemoteName = other\n");
    depend(&sandbox, "", "red");
    let mut check = sandbox.command(&["check", "app"]);
    check.env("GIT_CONFIG_GLOBAL", sandbox.path("settings")).env("CPC_CACHE_DIR", "cache");
    check.envs(
        ["GIT_DIR", "GIT_QUARANTINE_PATH", "GIT_OBJECT_DIRECTORY"].map(|it| (it, "/no/such")),
    );
    run(&mut check).succeeds();
}

#[test]
#[ignore = "needs git"]
fn a_rev_is_a_commit_and_a_branch_is_a_name() {
    let sandbox = Sandbox::with(&[]);
    let first = commit(&sandbox, "colours", "", "first");
    commit(&sandbox, "colours", "", "second");
    git(&sandbox, "colours", &["branch", &first[..8]]);
    depend(&sandbox, &format!(", rev = \"{}\"", first[..8].to_uppercase()), "first");
    sandbox.cpc_alone(&["check", "app"]).succeeds();
    depend(&sandbox, &format!(", rev = \"{}\"", &first[..8]), "first");
    sandbox.cpc_alone(&["check", "app"]).succeeds();
    depend(&sandbox, ", branch = \"main~1\"", "first");
    sandbox.cpc_alone(&["check", "app"]).exits_with(1).says("has no branch");
}

#[test]
#[ignore = "needs git"]
fn update_moves_the_named_pins_and_says_so() {
    let sandbox = Sandbox::with(&[]);
    let old = ["colours", "light"].map(|name| commit(&sandbox, name, "", "old"));
    sandbox.app("", "1");
    sandbox.in_app(&["add", "colours", "--git", "../colours"]).succeeds();
    sandbox
        .in_app(&["add", "lux", "--git", "../light", "--branch=main", "--package=light"])
        .succeeds();
    sandbox.in_app(&["update", "--locked"]).succeeds().says("no pin has moved");
    let new = ["colours", "light"].map(|name| commit(&sandbox, name, "", "new"));
    let lock = sandbox.read("app/cp.lock");
    sandbox.in_app(&["update", "--locked"]).exits_with(1).says("E0610");
    sandbox.in_app(&["update", "--offline"]).exits_with(1).says("E0611");
    sandbox.in_app(&["check", "--offline", "--locked"]).succeeds();
    assert_eq!(sandbox.read("app/cp.lock"), lock);
    let moved = format!("Updated light 1.0.0 ({:.10}) -> 1.0.0 ({:.10})", old[1], new[1]);
    sandbox.in_app(&["update", "lux"]).succeeds().says(&moved).does_not_say("colours");
    assert_eq!(sandbox.read("app/cp.lock"), lock.replace(&old[1], &new[1]));
    sandbox.in_app(&["update"]).succeeds().says("Updated colours");
    fs::remove_dir_all(sandbox.path("cache")).unwrap();
    sandbox.in_app(&["check", "--offline"]).exits_with(1).says("is not in the user's cache");
}

#[test]
#[ignore = "needs git"]
fn folders_of_one_repository_stay_at_one_commit_and_may_have_submodules() {
    let sandbox = Sandbox::with(&[("data/table.cp", "size = 7;")]);
    let publish = |name| {
        for step in [&["init", "-q"][..], &["add", "."], &["commit", "-qm", "next"]] {
            git(&sandbox, name, step);
        }
    };
    publish("data");
    sandbox.library("base", "", "import data.table; size = table.size;");
    sandbox.library("top", "base = { path = \"../base\" }", "import base; size = base.size;");
    sandbox.shell("mkdir all; mv base top all; git init -q all");
    let add =
        ["-c", "protocol.file.allow=always", "submodule", "-q", "add", "../data", "base/src/data"];
    git(&sandbox, "all", &add);
    publish("all");
    sandbox.write("data/table.cp", "size = 8;");
    publish("data");

    sandbox.app("", "import top; top.size");
    let add =
        |name, rest: &[&str]| sandbox.in_app(&[&["add", name, "--git", "../all"], rest].concat());
    add("top", &[]).exits_with(1).says("`folder = \"base\"` or `folder = \"top\"`");
    add("top", &["--folder", "../top"]).exits_with(1).says("outside the repository");
    add("top", &["--folder", "top"]).succeeds();
    sandbox.in_app(&["check"]).exits_with(1).says("`submodules = true` fetches those");
    add("top", &["--folder", "top", "--submodules"]).succeeds();
    sandbox.write("all/NEWS", "");
    publish("all");
    add("base", &["--folder", "./base/", "--submodules"]).succeeds();
    sandbox.cpc(&["run", "--locked", "app"]).prints("7\n");
    sandbox.in_app(&["update", "top"]).succeeds().says("Updated base").says("Updated top");
}
