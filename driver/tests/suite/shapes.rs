//! A small package for the tests of builds, and ways to see what a build did.

use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::Value;

use crate::support::{self, Outcome, Sandbox};

pub const MANIFEST: &str = "[package]\nname = \"shapes\"\nversion = \"0.1.0\"\n";
pub const PROGRAM: &str = "target/debug/shapes";
pub const HOOKED_CC: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/suite/hooked-cc");

/// `main` imports `square` and `label`, and `square` imports `unit`. It prints `area 4`.
pub fn shapes() -> Sandbox {
    Sandbox::with(&[
        ("cp.toml", MANIFEST),
        ("src/main.cp", "import square;\nimport label;\nlabel.text ++ toString square.area\n"),
        ("src/square.cp", "import unit;\narea = unit.side * unit.side;\n"),
        ("src/unit.cp", "side = 2;\n"),
        ("src/label.cp", "text = \"area \";\n"),
    ])
}

impl Sandbox {
    pub fn output_of(&self, program: &str) -> String {
        support::run(&mut Command::new(self.path(program))).succeeds().stdout
    }

    pub fn bytes(&self, relative: &str) -> Vec<u8> {
        fs::read(self.path(relative)).unwrap()
    }

    /// The names in a folder, in order.
    pub fn listing(&self, relative: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(relative)).unwrap();
        let mut names: Vec<_> =
            entries.map(|it| it.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// Another checkout: the same files in a new place, without products.
    pub fn checkout(&self) -> Sandbox {
        let copy = Sandbox::with(&[]);
        copy_tree(self.root(), copy.root(), |path| !path.starts_with("target"));
        copy
    }

    /// Runs a command that must succeed, and tells what it did.
    pub fn work(&self, arguments: &[&str]) -> Work {
        Work::of(&mut self.command(arguments))
    }
}

pub fn copy_tree(from: &Path, to: &Path, wanted: impl Fn(&Path) -> bool) {
    for entry in cpc::files::walk(from, usize::MAX).filter(|entry| entry.file_type().is_file()) {
        let relative = entry.path().strip_prefix(from).unwrap();
        if wanted(relative) {
            fs::create_dir_all(to.join(relative).parent().unwrap()).unwrap();
            fs::copy(entry.path(), to.join(relative)).unwrap();
        }
    }
}

pub fn messages(outcome: &Outcome) -> Vec<Value> {
    let parse = |line| serde_json::from_str(line).unwrap_or_else(|_| panic!("not JSON: {line}"));
    outcome.stderr.lines().map(parse).collect()
}

/// The modules outside `std` by their last segments, in order, and the number of C commands.
#[derive(Debug, Default, PartialEq)]
pub struct Work {
    pub checked: Vec<String>,
    pub compiled: Vec<String>,
    pub commands: usize,
}

impl Work {
    pub fn of(command: &mut Command) -> Work {
        let messages =
            messages(&support::run(command.args(["-v", "--message-format=json"])).succeeds());
        let modules = |step: &str| {
            let names = messages
                .iter()
                .filter(|it| it["step"] == step)
                .map(|it| it["module"].as_str().unwrap());
            let names = names.filter(|name| !name.starts_with("std."));
            let mut names: Vec<_> =
                names.map(|it| it.rsplit('.').next().unwrap().to_owned()).collect();
            names.sort();
            names
        };
        let commands = messages.iter().filter(|it| it["verb"] == "Running").count();
        Work { checked: modules("checked"), compiled: modules("compiled"), commands }
    }
}
