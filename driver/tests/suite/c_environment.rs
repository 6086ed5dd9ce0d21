//! The variables that choose the C compiler and its flags.

use crate::c_inputs::package_with;
use crate::support::{self, Sandbox};

#[test]
fn only_the_listed_variables_count() {
    let others =
        ["HOST_CC", "TARGET_CC", "RUSTC_WRAPPER", "CC_x86_64_unknown_linux_gnu", "HOST_CFLAGS"];
    package_with("#define LEVEL 1")
        .run_with(&others.map(|name| (name, "/no/such/thing")))
        .prints("1\n");
}

#[test]
fn bad_quoting_is_an_error() {
    let package = package_with("");
    for name in ["CC", "CPPFLAGS", "CFLAGS", "LDFLAGS"] {
        let outcome = package.run_with(&[(name, "cc -DNAME=it's")]).exits_with(2);
        outcome.says(&format!("error: {name} has an unfinished quotation"));
    }
}

#[test]
fn relative_paths_start_at_the_current_folder() {
    let package = package_with("#include <a.h>\n#include <b.h>\n#include <c.h>\n#include <d.h>");
    for (name, next) in [("a", "B"), ("b", "C"), ("c", "D"), ("d", "E")] {
        let own = if name == "a" { "LEVEL".to_owned() } else { name.to_uppercase() };
        package.write(&format!("in {name}/{name}.h"), format!("#define {own} {next}\n"));
    }
    package.write("macros.h", "#define E 5\n");
    package.write("wrapper.sh", "exec cc \"$@\"\n");
    let settings = [
        ("CC", "sh wrapper.sh -I 'in a'"),
        ("CPATH", "none:in b"),
        ("C_INCLUDE_PATH", "in c"),
        ("CPPFLAGS", "'-Wp,-Iin d' -imacros macros.h -O0"),
    ];
    package.run_with(&settings).prints("5\n");
}

#[test]
fn fast_math_does_not_reach_cp() {
    const PROGRAM: &str = "import std.process;\n\
        zero = if #process.arguments == 0 then 0.0 else 1.0;\n\
        nan = zero / zero;\n\
        nan != nan && (1.0e-308 + zero) / 100.0 > zero && (1.0 + zero + 1.0e16) - 1.0e16 == zero";
    let sandbox = Sandbox::with(&[("a.cp", PROGRAM)]);
    let mut run = sandbox.command(&["run", "--release", "a.cp"]);
    support::run(run.env("CFLAGS", "-Ofast -ffast-math -O1").env("LDFLAGS", "-ffast-math"))
        .prints("true\n");

    sandbox.write("wrapper.sh", "exec cc \"$@\" -ffinite-math-only -O0\n");
    let mut build = sandbox.command(&["build", "a.cp"]);
    support::run(build.env("CC", "sh wrapper.sh")).says("has -ffast-math on by itself");
}
