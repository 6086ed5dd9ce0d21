//! The files under `tests/released`, as each release wrote them. They are never edited: every later
//! release must read them.

use std::fs;

use cpc::package::{Lock, Manifest};

use crate::support::{Sandbox, repository};

fn released(path: &str) -> Vec<u8> {
    fs::read(repository().join("driver/tests/released").join(path)).unwrap()
}

#[test]
fn a_manifest_and_a_lock_with_every_key_are_read() {
    let text = |path| String::from_utf8(released(path)).unwrap();
    let manifest = Manifest::parse(&text("0.1/cp.toml")).unwrap();
    assert_eq!(format!("{} {}", manifest.name, manifest.version), "plane-shapes 0.1.0-beta.1");
    assert_eq!(manifest.c.sources, [std::path::Path::new("c/fast.c")]);
    assert_eq!(manifest.c.libraries, ["z"]);
    assert_eq!(Lock::parse(&text("0.1/cp.lock")).unwrap().to_text(), text("0.1/cp.lock"));
}

#[test]
fn a_package_with_its_lock_and_archive_still_runs() {
    let sandbox = Sandbox::with(&[]);
    for path in ["cp.toml", "cp.lock", "src/main.cp", "vendor/units-0.3.0.tar.gz"] {
        sandbox.write(path, released(&format!("0.1/survey/{path}")));
    }
    sandbox.cpc(&["run"]).prints("{ metres = 1852; feet = 6076 }\n");
    assert_eq!(sandbox.read("cp.lock").into_bytes(), released("0.1/survey/cp.lock"));
}
