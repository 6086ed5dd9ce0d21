//! Reads the expectation on the first line of a test.

use super::value::{self, Value};

#[derive(Clone, Debug, PartialEq)]
pub enum Expectation {
    /// `--> VALUE`: the program succeeds and prints that value.
    Value(String),
    /// `--| Pass`: it succeeds.
    Pass,
    /// `--| Error`: the compiler refuses it, at each of its [`marked_lines`].
    Error,
    /// `--| Output`: it succeeds and prints exactly the file `NAME.out`.
    Output,
    /// `--| Fails: TEXT`: it exits with status 1, and its standard error has that text in any case.
    Fails(String),
    /// A slip in writing one of the others, with its cure. Such a test fails; it is not passed over.
    Malformed(String),
}

impl Expectation {
    /// The expectation of a decoded source text, if it has one.
    pub fn read(text: &str) -> Option<Expectation> {
        let line = lines(text).next()?.trim();
        if let Some(value) = line.strip_prefix("-->") {
            return Some(match value.trim() {
                "" => Expectation::Malformed("write the expected value after `-->`".into()),
                value => Expectation::Value(value.to_owned()),
            });
        }
        let rest = line.strip_prefix("--|")?.trim_start();
        let (word, after) =
            rest.split_at(rest.find(|c: char| !c.is_alphabetic()).unwrap_or(rest.len()));
        Some(match word {
            "Pass" => Expectation::Pass,
            "Error" => Expectation::Error,
            "Output" => Expectation::Output,
            "Fails" => Expectation::Fails(after.strip_prefix(':').unwrap_or(after).trim().into()),
            // A sentence after `--|` is a comment in Haskell's manner.
            _ if !after.is_empty() && !after.starts_with(':') => return None,
            _ => Expectation::Malformed(format!(
                "after `--|`, write `Pass`, `Error`, `Output` or `Fails: TEXT`, not `{word}`"
            )),
        })
    }
}

/// The numbers, from 1, of the lines marked `-- <- here`.
pub fn marked_lines(text: &str) -> Vec<u32> {
    let marked = lines(text).zip(1..).filter(|(line, _)| line.contains("-- <- here"));
    marked.map(|(_, number)| number).collect()
}

fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.split("\r\n").flat_map(|part| part.split(['\r', '\n']))
}

/// What a program whose value is written `value` prints, if its merges come in that order.
pub fn printed(value: &str) -> String {
    match value::string_literal(value) {
        Some(text) => text + "\n",
        None if value == "()" => String::new(),
        None => format!("{value}\n"),
    }
}

/// Whether `output` is how a program prints `value`, whatever the order and nesting of merges.
pub fn is_printed(value: &str, output: &str) -> bool {
    if output == printed(value) {
        return true;
    }
    let Some(expected) = Value::parse_expected(value) else { return false };
    match expected.bare_output() {
        Some(bare) => output == bare,
        None => output.strip_suffix('\n').and_then(Value::parse) == Some(expected),
    }
}
