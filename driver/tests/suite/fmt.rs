//! `cpc fmt` as a command. The style itself is tested in the front end.

use std::fs;
use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};

use cpc_front::source::Encoding;

use crate::support::{Sandbox, run_with_input};

const MESSY: &str = "a=1;a+ 2";
const TIDY: &str = "a = 1;\na + 2\n";
const MANIFEST: (&str, &str) = ("cp.toml", "[package]\nname = \"p\"\nversion = \"0.1.0\"\n");

#[test]
fn a_package_is_formatted_without_its_products_or_hidden_files() {
    let sources = ["src/main.cp", "src/target/a.lib", "tests/t.cp"];
    let others = ["target/x.cp", ".hidden/x.cp", "src/notes.txt"];
    let sandbox = Sandbox::with(&[MANIFEST]);
    sources.iter().chain(&others).for_each(|path| sandbox.write(path, MESSY));
    sandbox.cpc(&["fmt"]).succeeds().says("src/main.cp");
    sources.iter().for_each(|path| assert_eq!(sandbox.read(path), TIDY));
    others.iter().for_each(|path| assert_eq!(sandbox.read(path), MESSY));
}

#[test]
fn check_lists_what_would_change_and_writes_nothing() {
    let sandbox = Sandbox::with(&[("messy.cp", MESSY), ("tidy.cp", TIDY)]);
    sandbox.cpc(&["fmt", "--check", "."]).exits_with(1).says("messy.cp").does_not_say("tidy.cp");
    assert_eq!(sandbox.read("messy.cp"), MESSY);
    sandbox.cpc(&["fmt", "--check", "tidy.cp"]).succeeds();
}

#[test]
fn standard_input_goes_to_standard_output() {
    let sandbox = Sandbox::with(&[]);
    let feed = |arguments: &[&str], text: &str| {
        run_with_input(&mut sandbox.command(arguments), text.as_bytes())
    };
    feed(&["fmt", "-"], MESSY).prints(TIDY);
    feed(&["fmt", "--check", "-"], TIDY).prints("");
    feed(&["fmt", "--check", "-"], MESSY).exits_with(1);
    assert_eq!(feed(&["fmt", "-"], "a = ;").exits_with(1).says("<stdin>:1:5").stdout, "");
    feed(&["fmt", "-", "a.cp"], TIDY).exits_with(2);
}

#[test]
fn a_file_that_does_not_parse_is_untouched_and_the_others_are_formatted() {
    let sandbox = Sandbox::with(&[("a.cp", "a=(1;"), ("b.cp", MESSY)]);
    sandbox.cpc(&["fmt", "."]).exits_with(1).says("a.cp:1:3");
    assert_eq!(sandbox.read("a.cp"), "a=(1;");
    assert_eq!(sandbox.read("b.cp"), TIDY);
}

#[test]
fn a_file_is_replaced_by_rename_and_keeps_its_mode_encoding_and_links() {
    let sandbox = Sandbox::with(&[]);
    let (file, link) = (sandbox.path("real.cp"), sandbox.path("link.cp"));
    sandbox.write("real.cp", Encoding::Utf16Le.encode("a=1;\r\na"));
    fs::set_permissions(&file, PermissionsExt::from_mode(0o750)).unwrap();
    symlink(&file, &link).unwrap();
    let before = fs::metadata(&file).unwrap();
    sandbox.cpc(&["fmt", "link.cp"]).succeeds();
    let after = fs::metadata(&file).unwrap();
    assert_eq!(fs::read(&file).unwrap(), Encoding::Utf16Le.encode("a = 1;\r\na\r\n"));
    assert!(link.is_symlink() && after.ino() != before.ino() && after.mode() == before.mode());
    sandbox.cpc(&["fmt", "real.cp"]).succeeds();
    assert_eq!(fs::metadata(&file).unwrap().ino(), after.ino());
}

#[test]
fn what_cannot_be_formatted_is_named() {
    let sandbox = Sandbox::with(&[("locked.cp", MESSY)]);
    fs::set_permissions(sandbox.path("locked.cp"), PermissionsExt::from_mode(0o444)).unwrap();
    sandbox.cpc(&["fmt", "locked.cp"]).exits_with(1).says("cannot write `locked.cp`");
    sandbox.cpc(&["fmt", "absent.cp"]).exits_with(1).says("absent.cp");
    sandbox.cpc(&["fmt"]).exits_with(1).says("cp.toml");
}

#[test]
fn a_file_keeps_its_owner_its_attributes_and_its_other_names() {
    let sandbox =
        Sandbox::with(&[("owned.cp", MESSY), ("long.cp", MESSY), ("short.cp", "a  =  1;")]);
    let owned = sandbox.path("owned.cp");
    // Only the superuser can give a file away, and not every file system has attributes.
    std::os::unix::fs::chown(&owned, Some(4321), Some(4322)).ok();
    xattr::set(&owned, "user.origin", b"home").ok();
    let traits = || {
        let it = fs::metadata(&owned).unwrap();
        (it.uid(), it.gid(), it.mode(), xattr::get(&owned, "user.origin").ok())
    };
    let before = traits();
    for name in ["long", "short"] {
        fs::hard_link(sandbox.path(&format!("{name}.cp")), sandbox.path(name)).unwrap();
    }
    sandbox.cpc(&["fmt", "."]).succeeds();
    assert_eq!(traits(), before);
    assert_eq!(["owned.cp", "long", "short"].map(|it| sandbox.read(it)), [TIDY, TIDY, "a = 1;\n"]);
}
