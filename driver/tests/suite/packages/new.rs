//! `cpc new`.

use crate::support::Sandbox;

#[test]
fn a_new_program_runs_and_passes_its_test() {
    let sandbox = Sandbox::with(&[]);
    sandbox.cpc(&["new", "my tools/word-count"]).succeeds();
    sandbox.cpc(&["run", "my tools/word-count"]).prints("Hello, world!\n").does_not_say("warning");
    sandbox.cpc(&["test", "my tools/word-count"]).succeeds().says("1 passed");
    sandbox.cpc(&["fmt", "--check", "my tools"]).succeeds();
}

#[test]
fn a_new_library_can_be_depended_on() {
    let sandbox = Sandbox::with(&[]);
    sandbox.cpc(&["new", "--lib", "good-manners"]).succeeds();
    sandbox.cpc(&["check", "good-manners/tests/greets-by-name.cp"]).succeeds();
    sandbox.app("good-manners.path = \"../good-manners\"", "open good_manners; greet \"you\"");
    sandbox.cpc(&["check", "app"]).succeeds();
}

#[test]
fn bad_names_and_folders_in_use_are_refused() {
    let sandbox = Sandbox::with(&[("taken/cp.toml", "mine"), ("file", "mine")]);
    for name in ["2fast", "two words", "a\"b", "std", "trait"] {
        sandbox.cpc(&["new", name]).exits_with(2).says("cannot be the name of a package");
        assert!(!sandbox.path(name).exists());
    }
    sandbox.cpc(&["new", "taken"]).exits_with(1).says("already exists");
    sandbox.cpc(&["new", "file"]).exits_with(1).says("already exists");
    assert_eq!(sandbox.read("taken/cp.toml") + &sandbox.read("file"), "minemine");
}
