//! A build does the work that a change needs, and no more.

use std::fs;
use std::time::{Duration, SystemTime};

use crate::shapes::{HOOKED_CC, PROGRAM, Work, messages, shapes};
use crate::support::{self, Sandbox};

#[test]
fn each_kind_of_edit_costs_what_it_must() {
    let package = shapes();
    let all = ["label", "main", "square", "unit"];
    let cold = package.work(&["build"]);
    assert!(cold.checked == all && cold.compiled == all, "{cold:?}");
    assert_eq!(package.work(&["build"]), Work::default());
    assert_eq!(package.work(&["check"]), Work::default());

    package.write("src/unit.cp", "side = 3;\n");
    let body = package.work(&["build"]);
    assert!(
        body.checked == ["unit"] && body.compiled == ["unit"] && body.commands == 2,
        "{body:?}"
    );
    assert_eq!(package.output_of(PROGRAM), "area 9\n");

    package.write("src/unit.cp", "side = 3; -- in metres\n");
    let comment = package.work(&["build"]);
    assert!(comment.checked == ["unit"] && comment.commands == 0, "{comment:?}");

    package.write("src/unit.cp", "private three = 3;\nside = three;\n");
    assert_eq!(package.work(&["build"]).checked, ["unit"]);

    // The interface of `square` stays as it was, so `main` is left alone.
    package.write("src/unit.cp", "side = 3;\nmore = 1;\n");
    assert_eq!(package.work(&["build"]).checked, ["square", "unit"]);

    package.write("src/unit.cp", "side = 1.5;\n");
    package
        .cpc(&["build", "-v"])
        .says("shapes.unit: its source changed")
        .says("shapes.square: the interface of shapes.unit changed")
        .says("shapes.main: the interface of shapes.square changed")
        .does_not_say("shapes.label");
    assert_eq!(package.output_of(PROGRAM), "area 2.25\n");
}

#[test]
fn times_do_not_matter() {
    let package = shapes();
    package.work(&["build"]);
    let stamp =
        |time| fs::File::open(package.path("src/unit.cp")).unwrap().set_modified(time).unwrap();
    let later = SystemTime::now() + Duration::from_secs(3600);
    stamp(later);
    assert_eq!(package.work(&["build"]), Work::default());
    package.write("src/unit.cp", "side = 5;\n");
    stamp(later);
    package.work(&["build"]);
    assert_eq!(package.output_of(PROGRAM), "area 25\n");
}

#[test]
fn a_moved_checkout_is_up_to_date() {
    let (package, elsewhere) = (shapes(), Sandbox::with(&[]));
    package.work(&["build"]);
    fs::rename(package.root(), elsewhere.path("moved")).unwrap();
    assert_eq!(elsewhere.work(&["build", "moved"]), Work::default());
}

#[test]
fn a_build_shares_the_checks_of_check() {
    let package = shapes();
    package.work(&["check"]);
    let build = package.work(&["build"]);
    assert!(build.checked.is_empty() && build.compiled.len() == 4, "{build:?}");
}

#[test]
fn a_release_build_is_incremental_too() {
    let package = shapes();
    package.work(&["build", "--release"]);
    assert_eq!(package.work(&["build", "--release"]), Work::default());
    package.write("src/unit.cp", "side = 2; -- in metres\n");
    let comment = package.work(&["build", "--release"]);
    assert!(comment.checked == ["unit"] && comment.commands == 0, "{comment:?}");
    package.write("src/unit.cp", "side = 4;\n");
    assert_eq!(package.work(&["build", "--release"]).checked, ["unit"]);
    assert_eq!(package.output_of("target/release/shapes"), "area 16\n");
}

#[test]
fn warnings_are_shown_again_from_the_cache() {
    let package = shapes();
    package.write("src/unit.cp", "side = 2;\nprivate unused = 1;\n");
    let first = package.cpc(&["check"]).succeeds().says("src/unit.cp:2:");
    assert_eq!(package.cpc(&["check", "-v"]).stderr, first.stderr);
}

#[test]
fn a_failed_build_leaves_the_last_executable() {
    let package = shapes();
    package.work(&["build"]);
    package.write("src/unit.cp", "side = 2 + true;\n");
    package.cpc(&["build"]).exits_with(1).says("src/unit.cp:1:");
    package.write("src/unit.cp", "foreign \"no_such_function\" f : Int -> Int;\nside = f 1;\n");
    package.cpc(&["build"]).exits_with(1).says("E0504");
    assert_eq!(package.output_of(PROGRAM), "area 4\n");
}

#[test]
fn another_c_command_compiles_everything_again() {
    let package = shapes();
    package.work(&["build"]);
    package.write("src/unit.cp", "side = 3;\n");
    let mut build = package.command(&["build", "-v"]);
    let outcome = support::run(build.env("CC", HOOKED_CC)).succeeds();
    outcome.says("shapes.label: the C command changed").says("hooked-cc -Og");
    assert_eq!(package.output_of(PROGRAM), "area 9\n");

    let linked_with = |flags| Work::of(package.command(&["build"]).env("LDFLAGS", flags));
    assert_eq!(linked_with("").compiled, ["unit"]);
    let size = package.bytes(PROGRAM).len();
    assert_eq!(linked_with("-s"), Work { commands: 1, ..Work::default() });
    assert!(package.bytes(PROGRAM).len() < size);
}

#[test]
fn a_compiler_replaced_under_its_name_is_noticed() {
    let package = shapes();
    let compiler = package.path("compiler");
    let build =
        || support::run(package.command(&["build"]).env("CC", "./compiler").env("CFLAGS", "-O0"));
    std::os::unix::fs::symlink(HOOKED_CC, &compiler).unwrap();
    build().succeeds();
    fs::remove_file(&compiler).unwrap();
    std::os::unix::fs::symlink("/usr/bin/true", &compiler).unwrap();
    build().exits_with(1).says("it wrote nothing");
}

#[test]
fn json_has_one_object_a_line() {
    let package = shapes();
    let built = messages(&package.cpc(&["build", "--message-format=json"]).prints(""));
    let unit = built.iter().find(|it| it["module"] == "shapes.unit" && it["step"] == "compiled");
    assert_eq!(unit.unwrap()["file"], "src/unit.cp");
    let end = serde_json::json!([
        { "kind": "executable", "path": PROGRAM, "fresh": false },
        { "kind": "finished", "success": true },
    ]);
    assert_eq!(built[built.len() - 2..], end.as_array().unwrap()[..]);

    package.write("src/label.cp", "-- é\n{- é -} import sqare;\ntext = \"\";\n");
    let failed = messages(&package.cpc(&["build", "--message-format=json"]).exits_with(1));
    let diagnostic = failed.iter().find(|it| it["kind"] == "diagnostic").unwrap();
    insta::assert_snapshot!(serde_json::to_string_pretty(diagnostic).unwrap());
    assert_eq!(failed.last().unwrap()["success"], false);
}

#[test]
fn superseded_executables_do_not_pile_up() {
    let package = shapes();
    for side in 1..4 {
        package.write("src/unit.cp", format!("side = {side};\n"));
        package.work(&["build"]);
    }
    let items = package.listing("target/store-1/items");
    assert_eq!(items.iter().filter(|name| name.ends_with(".exe")).count(), 1);
    assert_eq!(package.listing("target/store-1/scratch"), [""; 0]);
}

#[test]
fn a_package_s_order_of_evaluation_is_its_own_and_part_of_what_is_built() {
    let manifest = |name: &str, evaluation: &str, rest: &str| {
        format!("[package]\nname = \"{name}\"\nversion = \"1.0.0\"\n{evaluation}\n{rest}")
    };
    let app = |evaluation| manifest("app", evaluation, "[dependencies]\nbase.path = \"../base\"");
    let sandbox = Sandbox::with(&[
        ("base/cp.toml", &manifest("base", "", "")),
        ("base/src/base.cp", "first (a: Int) (_: Int) = a;\none = first 1 (1 / 0);"),
        ("app/cp.toml", &app("")),
        ("app/src/main.cp", "open base; first one (2 / 0)"),
        ("app/tests/dependency.cp", "--> 2\nopen base; one + 1"),
        ("app/tests/own.cp", "--| Fails: division by zero\nopen base; first 1 (3 / 0)"),
    ]);
    sandbox.cpc(&["run", "app"]).prints("1\n");
    sandbox.write("app/cp.toml", app("evaluation = \"strict\""));
    sandbox.cpc(&["run", "app"]).exits_with(1).says("division by zero").says("src/main.cp");
    sandbox.cpc(&["test", "app"]).succeeds().says("2 passed");
    sandbox.write("app/cp.toml", app("evaluation = \"lazy\""));
    sandbox.cpc(&["run", "app"]).prints("1\n");
    sandbox.write("app/cp.toml", app("evaluation = \"eager\""));
    sandbox.cpc(&["run", "app"]).exits_with(1).says("`eager` is not an order of evaluation");
}
