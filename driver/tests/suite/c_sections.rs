//! A package's own C: compiling it incrementally, linking it, and what goes wrong.

use crate::shapes::{HOOKED_CC, MANIFEST, PROGRAM, Work};
use crate::support::{self, Sandbox};

fn package() -> Sandbox {
    Sandbox::with(&[
        ("cp.toml", &format!("{MANIFEST}[c]\nsources = [\"c/scale.c\", \"c/other/scale.c\"]\n")),
        ("src/main.cp", "foreign \"scale\" scale : Int -> Int;\nscale 7\n"),
        (
            "c/scale.c",
            "#include \"cp.h\"\n#include \"../my headers/factor.h\"\n\
             int64_t offset(void);\nint64_t scale(int64_t n) { return FACTOR * n + offset(); }\n",
        ),
        ("c/other/scale.c", "#include <stdint.h>\nint64_t offset(void) { return 0; }\n"),
        ("my headers/factor.h", "#pragma once\n#define FACTOR 2\n"),
    ])
}

#[test]
fn a_changed_header_compiles_the_files_that_include_it() {
    let package = package();
    package.cpc(&["run"]).prints("14\n");
    assert_eq!(package.work(&["build"]), Work::default());
    package.write("my headers/factor.h", "#define FACTOR 3\n");
    let outcome = package.cpc(&["run", "-v"]).prints("21\n");
    let outcome = outcome.says("c/scale.c: ").says("factor.h changed");
    assert_eq!(outcome.stderr.matches("Running").count(), 2, "{}", outcome.stderr);
}

#[test]
fn a_header_changed_under_the_compiler_is_not_missed() {
    let package = package();
    let build = |hook: &str| {
        let mut command = package.command(&["build"]);
        Work::of(command.env("CC", HOOKED_CC).env("AFTER_CC", hook).env("ROOT", package.root()));
        package.output_of(PROGRAM)
    };
    let edit =
        r#"case "$*" in *c/scale.c*) echo '#define FACTOR 5' > "$ROOT/my headers/factor.h";; esac"#;
    assert_eq!(build(edit), "35\n");
    package.write("my headers/factor.h", "#define FACTOR 3\n");
    assert_eq!(build(""), "21\n");
}

#[test]
fn the_emitted_c_holds_the_packages_c() {
    let package = package();
    package.cpc(&["build", "--emit", "c", "-o", "c/scale.c"]).exits_with(1).says("a source file");
    let elsewhere =
        Sandbox::with(&[("all.c", &package.cpc(&["build", "--emit", "c"]).succeeds().stdout)]);
    let mut cc = std::process::Command::new("cc");
    support::run(cc.args(["all.c", "-lm", "-pthread"]).current_dir(elsewhere.root())).succeeds();
    assert_eq!(elsewhere.output_of("a.out"), "14\n");
}

#[test]
fn errors_and_warnings_name_the_users_file() {
    let package = package();
    package.write("c/other/scale.c", "long offset(void) { return nothing; }\n");
    package
        .cpc(&["build"])
        .exits_with(1)
        .says("cannot compile `c/other/scale.c`")
        .says("  c/other/scale.c:1:");
    package.write("c/other/scale.c", "#warning look\nlong offset(void) { return 1; }\n");
    for _ in 0..2 {
        assert!(package.cpc(&["run"]).prints("15\n").stderr.starts_with("c/other/scale.c:1:"));
    }
}

#[test]
fn a_missing_symbol_is_reported_at_its_declaration() {
    let package = package();
    package.write("src/main.cp", "import wrong;\nwrong.scale 7\n");
    package.write("src/wrong.cp", "-- A slip.\nforeign \"scael\" scale : Int -> Int;\n");
    let debug = package.cpc(&["build"]).exits_with(1).stderr;
    assert_eq!(package.cpc(&["build", "--release"]).exits_with(1).stderr, debug);
    insta::assert_snapshot!(debug);
}

#[test]
fn a_missing_library_is_named() {
    let package = package();
    package.write("cp.toml", package.read("cp.toml") + "libraries = [\"no-such-library\"]\n");
    let outcome =
        package.cpc(&["build"]).exits_with(1).says("cannot find the C library `no-such-library`");
    assert_eq!(outcome.stderr.lines().count(), 1);
}

#[test]
fn a_name_defined_twice_is_reported_with_both_files() {
    let package = package();
    package.write(
        "c/other/scale.c",
        "long offset(void) { return 0; }\nlong scale(long n) { return n; }\n",
    );
    assert_eq!(
        package.cpc(&["build"]).exits_with(1).stderr,
        "error: the C name `scale` is defined twice, in `c/scale.c` and `c/other/scale.c`; \
         rename one, or make it `static`\n"
    );
}

#[test]
fn each_place_of_a_name_that_is_defined_twice_is_found() {
    let package = package();
    let twice = |places: &str, name: &str, ldflags: &str| {
        let mut build = package.command(&["build", "--release"]);
        let outcome = support::run(build.env("LDFLAGS", ldflags)).exits_with(1);
        outcome.says(&format!("the C name `{name}` is defined twice, in {places};"));
    };
    // Their objects are the same bytes.
    for file in ["c/scale.c", "c/other/scale.c"] {
        package.write(file, "long scale(long n) { return n; }");
    }
    twice("`c/scale.c` and `c/other/scale.c`", "scale", "");
    package.write("c/other/scale.c", "int main(void) { return 0; }");
    twice("`c/other/scale.c` and the runtime", "main", "");
    package.write("c/other/scale.c", "long level(void) { return 0; }");
    package.archive_level("libs", 1);
    twice("`c/other/scale.c` and `libs/level.o`", "level", "libs/level.o");
}

#[test]
fn a_librarys_function_that_is_given_a_cp_value_gets_a_warning() {
    let package = package();
    package.write(
        "c/other/scale.c",
        "#include \"cp.h\"\n#include <string.h>\n#define DEFINE(name) int64_t text_##name\n\
         DEFINE(size)(cp_value text) { return strlen(cp_string_bytes(text)); }\n\
         int64_t offset(void) { return 0; }\n",
    );
    package.write(
        "src/main.cp",
        "foreign \"text_size\" size : String -> Int;\nforeign \"strlen\" wrong : String -> Int;\n\
         foreign \"llabs\" magnitude : Int -> Int;\nforeign \"cp_string_size\" own : String -> Int;\n\
         size \"four\"",
    );
    package.cpc(&["check"]).succeeds().does_not_say("W0501");
    for _ in 0..2 {
        let outcome = package.cpc(&["run"]).prints("4\n").says("src/main.cp:2:");
        assert_eq!(outcome.stderr.matches("W0501").count(), 1, "{}", outcome.stderr);
    }
}
