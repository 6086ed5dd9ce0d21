//! Whatever the C compiler or the linker reads, or looks for in vain, is an input of a build.

use std::fs;
use std::process::Command;

use crate::shapes::{HOOKED_CC, MANIFEST, Work};
use crate::support::{self, Outcome, Sandbox};

/// A program that prints what the C function `level` gives. `c` is the manifest's section.
pub fn package(c: &str) -> Sandbox {
    Sandbox::with(&[
        ("cp.toml", &format!("{MANIFEST}[c]\n{c}\n")),
        ("src/main.cp", "foreign \"level\" level : () -> Int;\nlevel ()\n"),
    ])
}

/// The same, with `LEVEL` defined by these first lines of `c/level.c`.
pub fn package_with(lines: &str) -> Sandbox {
    let package = package("sources = [\"c/level.c\"]");
    package.write("c/level.c", format!("{lines}\nlong level(void) {{ return LEVEL; }}\n"));
    package
}

impl Sandbox {
    pub fn run_with(&self, variables: &[(&str, &str)]) -> Outcome {
        support::run(self.command(&["run"]).envs(variables.iter().copied()))
    }

    pub fn shell(&self, script: &str) {
        support::run(Command::new("sh").args(["-ec", script]).current_dir(self.root())).succeeds();
    }

    /// Writes `liblevel.a` into a folder, with the object `level.o` beside it.
    pub fn archive_level(&self, folder: &str, level: i64) {
        self.write(&format!("{folder}/level.c"), format!("long level(void) {{ return {level}; }}"));
        self.shell(&format!(
            "cd '{folder}'; cc -c level.c; ar rcD new.a level.o; mv new.a liblevel.a"
        ));
    }
}

#[test]
fn a_header_that_comes_earlier_in_the_search_is_taken() {
    let flags = [("CFLAGS", "-O0 -iquote quoted -Ifirst -Isecond")];
    let package = package_with("");
    for (lines, places) in [
        ("#include \"a/b.h\"", &["second/a/b.h", "first/a/b.h", "quoted/a/b.h", "c/a/b.h"][..]),
        ("#define NAME \"m.h\"\n#include NAME", &["second/m.h", "first/m.h", "c/m.h"]),
        (
            "#if __has_include(<opt.h>)\n#include <opt.h>\n#else\n#define LEVEL 0\n#endif",
            &["other.h", "second/opt.h"],
        ),
        (
            "#define N \"n.h\"\n#if __has_include(N)\n#include N\n#else\n#define LEVEL 0\n#endif",
            &["other.h", "c/n.h"],
        ),
    ] {
        package.write("c/level.c", format!("{lines}\nlong level(void) {{ return LEVEL; }}\n"));
        for (level, place) in places.iter().enumerate() {
            package.write(place, format!("#define LEVEL {level}\n"));
            package.run_with(&flags).prints(&format!("{level}\n"));
        }
    }
    assert_eq!(Work::of(package.command(&["build"]).envs(flags)), Work::default());

    // The runtime's own headers can be hidden too.
    package.write("first/string.h", "#error hidden\n");
    package.run_with(&flags).exits_with(1).says("hidden");
    fs::remove_file(package.path("first/string.h")).unwrap();
    package.run_with(&flags).prints("1\n");
}

#[test]
#[ignore = "needs gcc as cc"]
fn a_precompiled_header_is_an_input() {
    let package = package_with("#include \"level.h\"");
    package.write("c/level.h", "#define LEVEL 1\n");
    package.write("other.h", "#define LEVEL 2\n");
    for (change, level) in
        [(":", "1\n"), ("cc -g -pthread other.h -o c/level.h.gch", "2\n"), ("rm c/*.gch", "1\n")]
    {
        package.shell(change);
        package.run_with(&[]).prints(level);
    }
}

#[test]
fn a_file_that_the_flags_name_is_read_again() {
    let package = package_with("");
    let flags = [("CFLAGS", "@options")];
    package.write("options", "-O0 -MMD -MF other.d @'more options'");
    package.write("more options", "-include forced.h");
    for level in 1..3 {
        package.write("forced.h", format!("#define LEVEL {level}\n"));
        package.run_with(&flags).prints(&format!("{level}\n"));
    }
    package.write("more options", "-DLEVEL=3");
    package.run_with(&flags).prints("3\n");
    package.write("more options", "@options");
    package.run_with(&flags).exits_with(2).says("leads back to itself");
}

#[test]
fn a_library_is_linked_again_wherever_the_linker_finds_it() {
    let package = package("libraries = [\"level\"]");
    package.write("link options", "-L 'my libs'");
    let mut level = 0;
    for setting in [
        ("LDFLAGS", "-Lfirst '-Lmy libs'"),
        ("LDFLAGS", "-Lfirst '-Wl,-L,my libs'"),
        ("LDFLAGS", "-Lfirst '-Wl,@link options'"),
        ("LIBRARY_PATH", "first:my libs"),
    ] {
        fs::remove_dir_all(package.path("first")).ok();
        for folder in ["my libs", "my libs", "first"] {
            level += 1;
            package.archive_level(folder, level);
            package.run_with(&[setting]).prints(&format!("{level}\n"));
        }
        assert_eq!(Work::of(package.command(&["build"]).envs([setting])), Work::default());
    }
}

#[test]
#[cfg(target_os = "linux")]
fn what_a_script_or_a_thin_archive_names_is_an_input() {
    let package = package("libraries = [\"script\"]");
    package.archive_level("libs", 1);
    package.shell("cd libs; ar rcT libthin.a level.o");
    for library in ["level", "thin"] {
        package.write("libs/libscript.a", format!("INPUT(-l{library})"));
        for level in 2..4 {
            package.archive_level("libs", level);
            package.run_with(&[("LDFLAGS", "-Llibs")]).prints(&format!("{level}\n"));
        }
    }
}

#[test]
fn a_library_replaced_under_the_linker_is_not_missed() {
    let package = package("libraries = [\"level\"]");
    package.archive_level("libs", 1);
    package.archive_level("next", 2);
    let hook = r#"case "$*" in *-llevel*) mv next/liblevel.a libs 2> /dev/null || true;; esac"#;
    package.run_with(&[("CC", HOOKED_CC), ("AFTER_CC", hook), ("LDFLAGS", "-Llibs")]).prints("2\n");
}

#[test]
#[ignore = "needs ccache"]
fn ccache_hides_no_header() {
    let package = package_with("#include \"level.h\"");
    let (root, cache) = (package.root().to_str().unwrap(), package.path("ccache"));
    let settings = [
        ("CC", "ccache cc"),
        ("CFLAGS", "-O0 -Iinc"),
        ("CCACHE_BASEDIR", root),
        ("CCACHE_DIR", cache.to_str().unwrap()),
    ];
    for (level, place) in ["inc/level.h", "inc/level.h", "c/level.h"].iter().enumerate() {
        package.write(place, format!("#define LEVEL {level}\n"));
        package.run_with(&settings).prints(&format!("{level}\n"));
    }
}
