//! `cpc add`, `remove`, `update` and `install`, and `--locked`. Those with git are in `git.rs`.

use cpc_front::source::Encoding;

use crate::support::{self, Sandbox};

const HEAD: &str = "# Mine.\n[package]\nname = 'app' # short\nversion = \"0.1.0\"\n";

fn libraries() -> Sandbox {
    let sandbox = Sandbox::with(&[]);
    ["one", "two"].iter().for_each(|name| sandbox.library(name, "", "n = 1;"));
    sandbox.app("", "1");
    sandbox
}

#[test]
fn add_and_remove_change_only_their_own_lines() {
    let sandbox = libraries();
    let line = "two = { path = \"../two\" }\n";
    for (before, added, after) in [
        ("\n[dependencies]\n# First.\none={path='../one'}  # why\n", line, "\n# Native.\n[c]\n"),
        ("\n[dependencies]\n", line, ""),
        (
            "\n[dependencies.one]\npath = '../one'\n",
            "\n[dependencies.two]\npath = \"../two\"\n",
            "\n[c]\n",
        ),
    ] {
        for (end, encoding) in
            [("\n", Encoding::Utf8), ("\r\n", Encoding::Utf8WithMark), ("\r", Encoding::Utf16Le)]
        {
            let bytes = |added| {
                encoding.encode(&format!("{HEAD}{before}{added}{after}").replace('\n', end))
            };
            let assert_has = |added| {
                let found = sandbox.bytes("app/cp.toml");
                assert!(found == bytes(added), "{:?}", cpc_front::source::decode(&found));
            };
            sandbox.write("app/cp.toml", bytes(""));
            sandbox.in_app(&["add", "two", "--path", "../two"]).succeeds().says("Added two 1.0.0");
            assert_has(added);
            sandbox.in_app(&["remove", "two"]).succeeds().says("Removed two");
            assert_has("");
        }
    }
}

#[test]
fn comments_outlast_the_lines_around_them() {
    let sandbox = libraries();
    let edited = |before: &str, arguments: &[&str], after: &str| {
        sandbox.write("app/cp.toml", format!("{HEAD}{before}"));
        sandbox.in_app(arguments).succeeds();
        assert_eq!(sandbox.read("app/cp.toml"), format!("{HEAD}{after}"));
    };
    let add = ["add", "one", "--path", "../one"];
    edited("# End.\n", &add, "# End.\n\n[dependencies]\none = { path = \"../one\" }\n");
    edited(
        "[dependencies]\n# Above.\none = { git = 'gone', tag = 'v1' } # beside\r\n# Below.",
        &add,
        "[dependencies]\n# Above.\none = { path = \"../one\" } # beside\r\n# Below.",
    );
    edited(
        "[dependencies]\n# Both.\none.path = 'gone'\ntwo.path = 'gone too'\n",
        &["remove", "one"],
        "[dependencies]\n# Both.\ntwo.path = 'gone too'\n",
    );
}

#[test]
fn a_change_that_fails_leaves_both_files_alone() {
    let sandbox = libraries();
    let mut below = sandbox.command(&["add", "one", "--path", "../../one"]);
    support::run(below.current_dir(sandbox.path("app/src"))).succeeds().says("from `../one`");
    let files = || ["app/cp.toml", "app/cp.lock"].map(|it| sandbox.read(it));
    let before = files();
    for (arguments, status, text) in [
        (&["add", "two"][..], 2, "--path"),
        (&["add", "two", "--path", "../two", "--tag", "v1"], 2, "cannot be used with"),
        (&["add", "2", "--path", "../two"], 2, "starts with a letter"),
        (&["add", "two", "--path", "../nowhere"], 1, "does not exist"),
        (&["add", "three", "--path", "../two"], 1, "is named `two`"),
        (&["add", "two", "--path", "../two", "--locked"], 1, "E0610"),
        (&["remove", "one", "--locked"], 1, "to be removed: one"),
        (&["remove", "one", "noe"], 1, "did you mean `one`?"),
        (&["update", "other"], 1, "there is no dependency `other`"),
    ] {
        sandbox.in_app(arguments).exits_with(status).says(text);
        assert_eq!(files(), before, "{arguments:?}");
    }
}

#[test]
fn the_lock_file_keeps_its_line_ends_and_update_pins_a_new_archive() {
    let sandbox = libraries();
    let archive = || sandbox.cpc(&["package", "one", "-o", "app/one.tar.gz"]).succeeds();
    archive();
    sandbox.in_app(&["add", "one", "--archive", "one.tar.gz", "--offline"]).succeeds();
    let lock = sandbox.read("app/cp.lock").replace('\n', "\r\n");
    sandbox.write("app/cp.lock", &lock);
    sandbox.in_app(&["update"]).succeeds().says("Up to date");
    assert_eq!(sandbox.read("app/cp.lock"), lock);

    sandbox.write("one/src/one.cp", "n = 2;");
    archive();
    sandbox.in_app(&["check"]).exits_with(1).says("`cpc update one`");
    sandbox.in_app(&["update", "one"]).succeeds().says("Updated one");
    sandbox.in_app(&["add", "two", "--path", "../two"]).succeeds();
    let lock = sandbox.read("app/cp.lock");
    assert!(lock.contains("two") && !lock.replace("\r\n", "").contains('\n'), "{lock:?}");
}

#[test]
fn install_puts_a_program_in_the_home_folder_or_under_a_root() {
    let sandbox = libraries();
    let install = |arguments: &[&str]| {
        support::run(
            sandbox.command(&["install"]).args(arguments).env("HOME", sandbox.path("home")),
        )
    };
    install(&["app"]).succeeds().says("Installed").says("to your PATH");
    assert_eq!(sandbox.output_of("home/.local/bin/app"), "1\n");
    install(&["app"]).succeeds().says("Up to date");

    sandbox.write("tool.cp", "2");
    sandbox.shell("mkdir -p root/bin; echo other > other; ln -s ../../other root/bin/tool");
    install(&["tool.cp", "--root", "root"]).succeeds().says("Replaced");
    assert_eq!((&*sandbox.output_of("root/bin/tool"), &*sandbox.read("other")), ("2\n", "other\n"));
    install(&["one", "--root", "none"]).exits_with(1).says("is a library");
    assert!(!sandbox.path("none").exists());
}
