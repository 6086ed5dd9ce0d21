//! Compares `std.regex` and `std.csv` with Python's `re` and `csv` on seeded random inputs.
//!
//! `compare.py` makes the questions, and `answer.cp` answers each on a line. `SEED` and `ROUNDS` in
//! the environment choose other inputs, and more.

use std::process::Command;

use crate::support::{Sandbox, run};

fn compare(module: &str) {
    let sandbox = Sandbox::with(&[
        ("answer.cp", include_str!("answer.cp")),
        ("compare.py", include_str!("compare.py")),
    ]);
    sandbox.cpc(&["build", "answer.cp", "-o", "answer"]).succeeds();
    run(Command::new("python3").current_dir(sandbox.root()).args(["compare.py", module]))
        .succeeds();
}

#[test]
#[ignore = "needs python3"]
fn regular_expressions_agree() {
    compare("regex");
}

#[test]
#[ignore = "needs python3"]
fn tables_agree() {
    compare("csv");
}
