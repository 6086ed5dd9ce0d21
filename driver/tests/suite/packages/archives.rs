//! `cpc package`, and archives as dependencies.

use std::fs;
use std::os::unix::fs::PermissionsExt;

use cpc::package::archive::{self, ArchiveError};
use flate2::{Compression, write::GzEncoder};
use tar::{EntryType, Header};
use walkdir::WalkDir;

use super::manifest;
use crate::support::Sandbox;

const UNITS: &str = "units = { archive = \"../units.tar.gz\" }";

/// An archive of `units` with further entries, each a name as it stands, a kind, and the contents
/// or the target.
fn archive_with(entries: &[(&str, EntryType, &str)]) -> Vec<u8> {
    let manifest = manifest("units", "1.0.0", "");
    let mut tar = tar::Builder::new(GzEncoder::new(Vec::new(), Compression::fast()));
    for &(name, kind, text) in
        [("units/cp.toml", EntryType::Regular, &*manifest)].iter().chain(entries)
    {
        let mut header = Header::new_gnu();
        header.as_old_mut().name[..name.len()].copy_from_slice(name.as_bytes());
        header.set_entry_type(kind);
        let contents = if kind.is_file() { text } else { "" };
        if !kind.is_file() {
            header.set_link_name_literal(text).unwrap();
        }
        header.set_size(contents.len() as u64);
        header.set_cksum();
        tar.append(&header, contents.as_bytes()).unwrap();
    }
    tar.into_inner().unwrap().finish().unwrap()
}

fn names_in(sandbox: &Sandbox, path: &str) -> Vec<String> {
    archive::read(&fs::read(sandbox.path(path)).unwrap()).unwrap().into_keys().collect()
}

#[test]
fn a_packaged_library_is_a_dependency_with_its_own_dependencies_inside() {
    let sandbox = Sandbox::with(&[
        ("units/parts/scale/cp.toml", &manifest("scale", "1.0.0", "")),
        ("units/parts/scale/src/scale.cp", "factor = 100;"),
    ]);
    sandbox.library("base", "", "two = 2;");
    fs::create_dir(sandbox.path("units/vendor")).unwrap();
    sandbox.cpc(&["package", "base", "-o", "units/vendor/base.tar.gz"]).succeeds();
    sandbox.library(
        "units",
        "base = { archive = \"vendor/base.tar.gz\" }\nscale = { path = \"parts/scale\" }",
        "import base; import scale; length = base.two * scale.factor;",
    );
    sandbox.cpc(&["package", "units"]).succeeds().says("units-1.0.0.tar.gz");
    let made = sandbox.path("units/target/package/units-1.0.0.tar.gz");
    fs::rename(made, sandbox.path("units.tar.gz")).unwrap();
    fs::remove_dir_all(sandbox.path("units")).unwrap();
    sandbox.app(UNITS, "import units; units.length");
    sandbox.cpc(&["run", "app"]).prints("200\n");
}

#[test]
fn an_archive_depends_only_on_the_files_that_belong() {
    let make = |litter: &[&str], mode| {
        let sandbox = Sandbox::with(&[("units/README.md", "Units"), ("units/data/si.txt", "m")]);
        sandbox.library("units", "", "metre = 1;");
        let with_data =
            manifest("units", "1.0.0", "").replacen("\n\n", "\ninclude = [\"data\"]\n", 1);
        sandbox.write("units/cp.toml", with_data);
        sandbox.write("units/tests/metre.cp", "--> 1\nopen units; metre");
        litter.iter().for_each(|path| sandbox.write(&format!("units/{path}"), "litter"));
        let source = sandbox.path("units/src/units.cp");
        fs::set_permissions(&source, PermissionsExt::from_mode(mode)).unwrap();
        let time = std::time::UNIX_EPOCH + std::time::Duration::from_secs(mode.into());
        fs::File::open(source).unwrap().set_modified(time).unwrap();
        sandbox.cpc(&["package", "units", "-o", "out.tar.gz"]).succeeds();
        (names_in(&sandbox, "out.tar.gz"), fs::read(sandbox.path("out.tar.gz")).unwrap())
    };
    let clean = make(&[], 0o644);
    assert_eq!(clean.0, ["README.md", "cp.toml", "data/si.txt", "src/units.cp", "tests/metre.cp"]);
    let litter =
        [".env", ".git/HEAD", "notes.txt", "README.md~", "tests/.metre.cp.swp", "target/x"];
    assert_eq!(make(&litter, 0o700), clean);
}

#[test]
fn a_package_with_an_error_or_an_outside_dependency_is_not_archived() {
    let sandbox = Sandbox::with(&[("units/src/unused.cp", "x : Int = true;")]);
    sandbox.library("base", "", "");
    sandbox.library("units", "", "");
    sandbox.cpc(&["package", "units"]).exits_with(1).says("unused.cp:1:");
    sandbox.write("units/src/unused.cp", "");
    sandbox.library("units", "base = { path = \"../base\" }", "");
    sandbox
        .cpc(&["package", "units"])
        .exits_with(1)
        .says("cp.toml:6:")
        .says("missing from the archive");
    assert!(!sandbox.path("units/target/package").exists());
}

#[test]
fn no_source_file_is_overwritten_by_an_archive() {
    let sandbox = Sandbox::with(&[]);
    sandbox.library("units", "", "metre = 1;");
    sandbox.cpc(&["package", "units", "-o", "units/src/units.cp"]).exits_with(2).says(".tar.gz");
    assert_eq!(sandbox.read("units/src/units.cp"), "metre = 1;");
}

#[test]
fn the_standard_library_is_packaged_like_any_other() {
    let sandbox = Sandbox::with(&[]);
    sandbox.cpc(&["package", "--std", "-o", "std.tar.gz"]).succeeds();
    let bytes = fs::read(sandbox.path("std.tar.gz")).unwrap();
    let files = archive::read(&bytes).unwrap();
    assert!(files.contains_key("src/prelude.cp"));
    files.iter().for_each(|(name, contents)| sandbox.write(&format!("copy/{name}"), contents));
    sandbox.cpc(&["package", "copy", "-o", "again.tar.gz"]).succeeds();
    assert!(fs::read(sandbox.path("again.tar.gz")).unwrap() == bytes);
}

#[test]
fn a_changed_archive_is_refused_until_its_pin_is_deleted() {
    let sandbox = Sandbox::with(&[]);
    let with_metre = |text| archive_with(&[("units/src/units.cp", EntryType::Regular, text)]);
    sandbox.write("units.tar.gz", with_metre("metre = 1;"));
    sandbox.app(UNITS, "import units; units.metre : Int");
    sandbox.cpc(&["check", "app"]).succeeds();
    let lock = sandbox.read("app/cp.lock");

    sandbox.write("units.tar.gz", with_metre("metre = 2;"));
    sandbox.cpc(&["check", "app"]).exits_with(1).says("cp.toml:6:").says("does not have the hash");
    assert_eq!(sandbox.read("app/cp.lock"), lock);
    fs::remove_file(sandbox.path("app/cp.lock")).unwrap();
    sandbox.cpc(&["check", "app"]).succeeds();
    assert_ne!(sandbox.read("app/cp.lock"), lock);
}

#[test]
fn archives_under_one_name_in_two_packages_are_one_package_only_if_they_are_equal() {
    let sandbox = Sandbox::with(&[]);
    let vendored = "units = { archive = \"units.tar.gz\" }";
    sandbox.library("physics", vendored, "");
    sandbox.app(&format!("physics.path = \"../physics\"\n{vendored}"), "1");
    sandbox.write("physics/units.tar.gz", archive_with(&[]));
    sandbox.write("app/units.tar.gz", archive_with(&[]));
    sandbox.cpc(&["check", "app"]).succeeds();
    sandbox.write("app/units.tar.gz", archive_with(&[("units/NEWS", EntryType::Regular, "")]));
    sandbox.cpc(&["check", "app"]).exits_with(1).says("two copies of `units`");
}

#[test]
fn a_damaged_copy_in_the_cache_is_unpacked_again() {
    let sandbox = Sandbox::with(&[]);
    let entries = [("units/src/units.cp", EntryType::Regular, "metre = 1;")];
    sandbox.write("units.tar.gz", archive_with(&entries));
    sandbox.app(UNITS, "import units; units.metre : Int");
    sandbox.cpc_alone(&["check", "app"]).succeeds();
    let mut files = WalkDir::new(sandbox.path("cache")).into_iter().map(Result::unwrap);
    let copy = files.find(|entry| entry.file_name() == "units.cp").unwrap().into_path();
    fs::write(&copy, "metre = true;").unwrap();
    sandbox.cpc_alone(&["check", "app"]).succeeds();
    assert_eq!(fs::read_to_string(copy).unwrap(), "metre = 1;");
}

#[test]
fn an_entry_that_leaves_its_folder_is_refused_and_nothing_is_written() {
    let sandbox = Sandbox::with(&[]);
    sandbox.app(UNITS, "1");
    let absolute = sandbox.path("stray");
    for entry in [
        ("../stray", EntryType::Regular, "x"),
        ("units/../../stray", EntryType::Regular, "x"),
        ("other/stray", EntryType::Regular, "x"),
        (absolute.to_str().unwrap(), EntryType::Regular, "x"),
    ] {
        sandbox.write("units.tar.gz", archive_with(&[entry]));
        let refusal = sandbox.cpc_alone(&["check", "app"]).exits_with(1);
        refusal.says("cp.toml:6:").says("leaves the package's folder");
    }
    let mut files = WalkDir::new(sandbox.root()).into_iter().map(Result::unwrap);
    assert!(files.all(|entry| entry.file_name() != "stray" && entry.file_name() != "cp.lock"));
}

#[test]
fn a_fetched_package_cannot_reach_outside_itself() {
    let sandbox = Sandbox::with(&[]);
    sandbox.library("base", "", "");
    let dependency = format!("base = {{ path = {:?} }}", sandbox.path("base"));
    let files = [("cp.toml".to_owned(), manifest("units", "1.0.0", &dependency).into_bytes())];
    sandbox.write("units.tar.gz", archive::write("units", &files.into()).unwrap());
    sandbox.app(UNITS, "1");
    sandbox.cpc(&["check", "app"]).exits_with(1).says("not inside this fetched package");
}

#[test]
fn links_inside_the_folder_become_copies() {
    let files = archive::read(&archive_with(&[
        ("./units/lib/a.cp", EntryType::Regular, "a"),
        ("units/src", EntryType::Symlink, "lib"),
        ("units/docs/b.cp", EntryType::Symlink, "../lib/a.cp"),
        ("units/c.cp", EntryType::Link, "units/lib/a.cp"),
        ("._units", EntryType::Regular, "attributes"),
    ]))
    .unwrap();
    let copies: Vec<&String> = files.keys().filter(|name| files[*name] == b"a").collect();
    assert_eq!(copies, ["c.cp", "docs/b.cp", "lib/a.cp", "src/a.cp"]);
}

#[test]
fn broken_archives_are_told_apart() {
    let read = |entries: &[_]| archive::read(&archive_with(entries)).unwrap_err();
    let file = |name| (name, EntryType::Regular, "");
    assert_eq!(read(&[file("units/cp.toml")]), ArchiveError::Repeated("cp.toml".into()));
    assert_eq!(read(&[file("units/a"), file("units/a/b")]), ArchiveError::Repeated("a".into()));
    assert_eq!(read(&[("units/p", EntryType::Fifo, "")]), ArchiveError::NotAFile("units/p".into()));
    let no_files = archive::write("units", &archive::Files::new()).unwrap();
    assert_eq!(archive::read(&no_files), Err(ArchiveError::NoManifest));

    let names: Vec<String> = (0..20).map(|n| format!("units/loop{n}")).collect();
    let doublings: Vec<_> = names.iter().map(|name| (&**name, EntryType::Symlink, ".")).collect();
    assert_eq!(read(&doublings), ArchiveError::TooLarge);

    let whole = archive_with(&[]);
    for length in 1..whole.len() {
        assert!(
            matches!(archive::read(&whole[..length]), Err(ArchiveError::Damaged(_))),
            "{length}"
        );
    }
}

#[test]
fn a_link_that_leaves_is_left_out_and_named_when_it_is_needed() {
    let sandbox = Sandbox::with(&[("secret.cp", "x = 1;")]);
    let secret = sandbox.path("secret.cp");
    for (kind, target) in [
        (EntryType::Symlink, "../../secret.cp"),
        (EntryType::Symlink, secret.to_str().unwrap()),
        (EntryType::Symlink, "up/../secret.cp"),
        (EntryType::Link, "../secret.cp"),
    ] {
        let entries = [
            ("units/src/units.cp", EntryType::Regular, "metre = 1;"),
            ("units/src/up", EntryType::Symlink, ".."),
            ("units/src/stray.cp", kind, target),
        ];
        sandbox.write("units.tar.gz", archive_with(&entries));
        fs::remove_file(sandbox.path("app/cp.lock")).ok();
        sandbox.app(UNITS, "import units; units.metre");
        sandbox.cpc_alone(&["check", "app"]).succeeds();
        sandbox.app(UNITS, "import units.stray; stray.x");
        sandbox.cpc_alone(&["check", "app"]).exits_with(1).says("`src/stray.cp` was left out");
    }
}

#[test]
fn links_are_followed_as_the_system_follows_them() {
    let files = archive::read(&archive_with(&[
        ("units/a", EntryType::Symlink, "b"),
        ("units/b", EntryType::Symlink, "deep/../x"),
        ("units/deep", EntryType::Symlink, "one/two"),
        ("units/loop", EntryType::Symlink, "loop"),
        ("units/one/two/y", EntryType::Regular, ""),
        ("units/one/x", EntryType::Regular, "inner"),
        ("units/x", EntryType::Regular, "outer"),
    ]));
    assert_eq!(files.unwrap()["a"], b"inner");
}

#[test]
#[ignore = "needs GNU tar"]
fn what_tar_writes_is_unpacked_rightly_or_refused() {
    let long = format!("src/{0}/{0}.cp", "é".repeat(30));
    let sandbox = Sandbox::with(&[("units/cp.toml", ""), ("units/a", "first")]);
    sandbox.shell("ln units/a units/hard; ln -s hard units/soft; truncate -s 1M units/hole; echo end >> units/hole");
    let read = |script: &str| {
        sandbox.shell(&format!("({script}) > out"));
        archive::read(&sandbox.bytes("out"))
    };
    let on_disk = || {
        let files =
            cpc::files::walk(&sandbox.path("units"), 9).filter(|it| it.file_type().is_file());
        let name = |path: &std::path::Path| {
            path.strip_prefix(sandbox.path("units")).unwrap().display().to_string()
        };
        Ok(files.map(|it| (name(it.path()), fs::read(it.path()).unwrap())).collect())
    };
    assert!(read("tar --format=v7 -cz units") == on_disk());
    sandbox.write(&format!("units/{long}"), "long");
    for script in [
        "tar --format=gnu --sparse -cz units",
        "tar --format=ustar -cz -C units .",
        "tar --format=pax --pax-option=comment=x -cz units",
        "tar --listed-incremental=state -cz units",
        "tar --label=name -cz units",
        "find units | tar -cz -T -",
        "tar -c units",
        "tar -cz units; head -c 4096 /dev/zero",
        "tar -cf all units; head -c 700 all | gzip; tail -c +701 all | gzip",
    ] {
        let files = read(script);
        assert!(
            files == on_disk(),
            "{script}: {:?}",
            files.map(|it| Vec::from_iter(it.into_keys()))
        );
    }
    let sparse = read("tar --format=pax --sparse -cz units");
    assert!(matches!(sparse, Err(ArchiveError::Sparse(_))) || sparse == on_disk());
    assert!(matches!(read("tar -cz units; echo more"), Err(ArchiveError::Damaged(_))));
}
