//! Path dependencies, and the graphs that are refused.

use super::manifest;
use crate::support::Sandbox;

#[test]
fn transitive_dependencies_are_shared_and_their_modules_do_not_collide() {
    let sandbox = Sandbox::with(&[
        ("left/src/util.cp", "side = \"left\";"),
        ("right/src/util.cp", "side = \"right\";"),
        ("app/src/util.cp", "side = \"app\";"),
    ]);
    sandbox.library("base", "", "count = ref 0;");
    let side =
        "import base; import util;\nvisit (_: ()) = base.count := !(base.count) + 1 >> util.side;";
    sandbox.library("left", "base = { path = \"../base\" }", side);
    sandbox.library("right", "base = { path = \"../left/../base/\" }", side);
    sandbox.app(
        "left = { path = \"../left\" }\nright = { path = \"../right\" }\nbase.path = \"../base\"",
        "import left; import right; import base (count); import util; import left.util as inner;
         [left.visit (); right.visit (); util.side; inner.side; toString !count]",
    );
    sandbox.cpc(&["run", "app"]).prints("[\"left\"; \"right\"; \"app\"; \"left\"; \"2\"]\n");
}

#[test]
fn only_direct_dependencies_can_be_imported() {
    let sandbox = Sandbox::with(&[]);
    sandbox.library("base", "", "one = 1;");
    sandbox.library("middle", "base = { path = \"../base\" }", "");
    sandbox.app("middle = { path = \"../middle\" }", "import base;\nbase.one");
    sandbox.cpc(&["check", "app"]).exits_with(1).says("main.cp:1:");
}

#[test]
fn a_dependency_is_imported_by_the_name_that_the_manifest_gives_it() {
    let sandbox = Sandbox::with(&[]);
    sandbox.library("plane-geometry", "", "sides = 4;");
    sandbox.app("plane-geometry.path = \"../plane-geometry\"", "open plane_geometry; sides");
    sandbox.cpc(&["check", "app"]).succeeds();

    sandbox.app("geo = { path = \"../plane-geometry\" }", "open geo; sides");
    let refusal = sandbox.cpc(&["check", "app"]).exits_with(1);
    refusal.says("cp.toml:6:").says("named `plane-geometry`").says("package = \"plane-geometry\"");

    let renamed = "geo = { path = \"../plane-geometry\", package = \"plane-geometry\" }";
    sandbox.app(renamed, "open geo; sides");
    sandbox.cpc(&["check", "app"]).succeeds();
}

#[test]
fn a_cycle_is_listed() {
    let sandbox = Sandbox::with(&[]);
    sandbox.library("hen", "egg = { path = \"../egg\" }", "");
    sandbox.library("egg", "hen = { path = \"../hen\" }", "");
    sandbox.app("hen = { path = \"../hen\" }", "1");
    sandbox.cpc(&["check", "app"]).exits_with(1).says("hen -> egg -> hen").says("egg/cp.toml:6:");
    sandbox.app("app = { path = \".\" }", "1");
    sandbox.cpc(&["check", "app"]).exits_with(1).says("cycle: app -> app");
}

#[test]
fn two_versions_of_a_package_are_refused_with_who_needs_each() {
    let sandbox = Sandbox::with(&[("old/cp.toml", &manifest("units", "0.9.0", ""))]);
    sandbox.library("units", "", "");
    sandbox.library("physics", "units = { path = \"../old\" }", "");
    sandbox.app("physics = { path = \"../physics\" }\nunits = { path = \"../units\" }", "1");
    let refusal = sandbox.cpc(&["check", "app"]).exits_with(1).says("two versions of `units`");
    refusal
        .says("0.9.0, which `physics` takes")
        .says("1.0.0, which `app` takes")
        .says("cp.toml:7:");

    sandbox.write("old/cp.toml", manifest("units", "1.0.0", ""));
    sandbox.cpc(&["check", "app"]).exits_with(1).says("two copies of `units` 1.0.0");
}

#[test]
fn another_version_of_a_package_on_the_trail_is_not_called_a_cycle() {
    let sandbox = Sandbox::with(&[("old/cp.toml", &manifest("app", "0.0.1", ""))]);
    sandbox.app("app = { path = \"../old\" }", "1");
    sandbox.cpc(&["check", "app"]).exits_with(1).says("two versions of `app`");
}

#[test]
fn a_missing_dependency_is_shown_at_its_line() {
    let sandbox = Sandbox::with(&[("plain/notes.txt", "")]);
    for (dependency, message) in [
        ("gone = { path = \"../gone\" }", "`../gone` does not exist"),
        ("plain = { path = \"../plain\" }", "it has no `cp.toml`"),
        ("plain = { archive = \"../plain\" }", "is not an archive"),
        ("gone = { archive = \"gone.tar.gz\" }", "`gone.tar.gz` does not exist"),
    ] {
        sandbox.app(dependency, "1");
        sandbox.cpc(&["check", "app"]).exits_with(1).says("cp.toml:6:").says(message);
    }
}

#[test]
fn the_lock_follows_the_manifest() {
    let sandbox = Sandbox::with(&[]);
    sandbox.library("base", "", "");
    sandbox.app("", "1");
    sandbox.cpc(&["check", "app"]).succeeds();
    assert!(!sandbox.path("app/cp.lock").exists());
    sandbox.app("base = { path = \"../base\" }", "1");
    sandbox.cpc(&["check", "app"]).succeeds();
    assert!(sandbox.read("app/cp.lock").contains("name = \"base\"\nversion = \"1.0.0\""));
    sandbox.app("", "1");
    sandbox.cpc(&["check", "app"]).succeeds();
    assert!(!sandbox.read("app/cp.lock").contains("base"));
}

#[test]
fn a_lock_that_cannot_be_read_is_left_alone() {
    let sandbox = Sandbox::with(&[]);
    sandbox.app("", "1");
    let entry = "version = 1\n[[package]]\nname = \"a\"\nversion = \"1.0.0\"\ngit = \"x\"\n";
    for (lock, place, message) in [
        ("version = 2\nnovelty = true\n", "cp.lock:1:", "upgrade cpc"),
        ("version = 1\n<<<<<<< HEAD\n", "cp.lock:2:", "merge conflict"),
        (entry, "cp.lock:2:", "`commit` is missing"),
        (&format!("{entry}commit = \"../..\""), "cp.lock:6:", "is not a hash"),
    ] {
        sandbox.write("app/cp.lock", lock);
        sandbox.cpc(&["check", "app"]).exits_with(1).says(place).says(message);
        assert_eq!(sandbox.read("app/cp.lock"), lock);
    }
}
