//! The module graph and what is checked again, without a disk.

use std::path::Path;

use super::*;
use crate::files::Memory;
use crate::report::Console;

struct Editor {
    files: Memory<'static>,
    analysis: Analysis,
}

impl Editor {
    fn with(files: &[(&str, &str)]) -> Editor {
        let mut editor = Editor { files: Memory::default(), analysis: Analysis::default() };
        files.iter().for_each(|(path, text)| editor.write(path, text));
        editor
    }

    fn write(&mut self, path: &str, text: &str) {
        self.files.insert(Path::new("/p").join(path), text);
    }

    fn check(&mut self) -> Snapshot {
        let project = Project::lone("/p/main.cp".into());
        let roots = project.roots(&self.files);
        self.analysis.check(&project, &roots, &self.files, &Settings::in_memory(3))
    }

    /// The user's modules that had to be checked, with the reasons.
    fn work(&mut self) -> Vec<String> {
        let snapshot = self.check();
        let own = snapshot.modules().iter().filter(|module| module.origin == Origin::Lone);
        own.filter_map(|module| Some(format!("{}: {}", module.id, module.reason()?))).collect()
    }

    fn messages(&mut self) -> String {
        let console = Console::captured(&Default::default());
        self.check().diagnostics().for_each(|located| console.diagnostic(&located));
        console.take_captured()
    }
}

fn own_modules(snapshot: &Snapshot) -> Vec<String> {
    let own = snapshot.modules().iter().filter(|module| module.origin == Origin::Lone);
    own.map(|module| module.id.to_string()).collect()
}

#[test]
fn imports_come_first_and_a_module_reached_twice_is_one() {
    let mut editor = Editor::with(&[
        ("main.cp", "open z; open sub.a;"),
        ("z.lib", "import base;"),
        ("sub/a.cp", "open near; import base;"),
        ("sub/near.cp", ""),
        ("near.cp", ""),
        ("base.cp", ""),
        ("base.lib", ""),
    ]);
    assert_eq!(own_modules(&editor.check()), ["base", "z", "sub.near", "sub.a", "main"]);
}

#[test]
fn a_folder_named_std_is_not_confused_with_the_library() {
    let mut editor = Editor::with(&[
        ("main.cp", "import std.prelude;\nmin prelude.x 2"),
        ("std/prelude.cp", "x = 1;"),
    ]);
    assert_eq!(editor.messages(), "");
}

#[test]
fn only_a_changed_interface_reaches_importers() {
    let mut editor = Editor::with(&[
        ("main.cp", "import a;\na.y"),
        ("a.cp", "import b;\ny = b.x;"),
        ("b.cp", "x = 1;"),
    ]);
    assert_eq!(editor.work().len(), 3);
    assert_eq!(editor.work(), [""; 0]);
    editor.write("b.cp", "\n\nx = 1 + 1;");
    assert_eq!(editor.work(), ["b: its source changed"]);
    editor.write("b.cp", "x = 1; z = 2;");
    assert_eq!(editor.work(), ["b: its source changed", "a: the interface of b changed"]);
}

#[test]
fn a_change_is_seen_through_a_chain_of_opens() {
    let mut editor =
        Editor::with(&[("main.cp", "open a;\nx + 1"), ("a.cp", "open b;"), ("b.cp", "x = 1;")]);
    assert_eq!(editor.messages(), "");
    editor.write("b.cp", "x = true;");
    assert!(editor.messages().contains("main.cp:2:"));
}

#[test]
fn a_new_file_can_capture_an_import() {
    let mut editor = Editor::with(&[
        ("main.cp", "open sub.a;"),
        ("sub/a.cp", "import b;\ny : Int = b.x;"),
        ("b.cp", "x = 1;"),
    ]);
    assert_eq!(editor.messages(), "");
    editor.write("sub/b.cp", "x = true;");
    assert!(editor.work().contains(&"sub.a: an import names another module".to_owned()));
    assert!(editor.messages().contains("sub/a.cp:2:"));
    editor.files.remove(Path::new("/p/sub/b.cp"));
    assert_eq!(editor.messages(), "");
}

#[test]
fn a_missing_module() {
    let main =
        "import std.aray;\nimport string;\nimport colours;\nimport shape;\naray.x + colours.y";
    insta::assert_snapshot!(Editor::with(&[("main.cp", main), ("shapes.cp", "")]).messages());
}

#[test]
fn a_cycle() {
    let files = [
        ("main.cp", "import a;\na.x"),
        ("a.cp", "import b;\nx = b.y;"),
        ("b.cp", "import a;\ny = a.x;"),
    ];
    insta::assert_snapshot!(Editor::with(&files).messages());
}

#[test]
fn an_unreadable_file() {
    insta::assert_snapshot!(Editor::with(&[]).messages());
}

#[test]
fn a_broken_import_causes_no_errors_in_its_importer() {
    for broken in [&b"x = 1; -- \xFF"[..], b"x = (1;", b"x = nothing;"] {
        let mut editor = Editor::with(&[("main.cp", "import a;\na.x + 1")]);
        editor.files.insert("/p/a.cp", broken);
        let messages = editor.messages();
        assert!(messages.contains("a.cp:1:") && !messages.contains("main.cp"), "{messages}");
    }
}

#[test]
fn a_missing_import_is_suggested() {
    for main in ["geometry.area", "area"] {
        let messages = Editor::with(&[("main.cp", main), ("geometry.cp", "area = 1;")]).messages();
        assert!(messages.contains("import geometry"), "{messages}");
    }
}
