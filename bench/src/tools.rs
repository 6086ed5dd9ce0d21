//! The word counter and the JSON tool of `examples/`, beside the Python scripts in `scripts/`.

use std::fs::File;
use std::io::{BufReader, BufWriter, Read, Write};
use std::process::Command;

use anyhow::{Result, ensure};
use serde_json::json;

use crate::lab::{Lab, repository};
use crate::measure::{Measurement, compare, measure};
use crate::table::{self, megabytes, ratio};

pub const INPUT_BYTES: usize = 50_000_000;
const VOCABULARY: f64 = 50_000.0;

/// The same text on every run and every machine.
pub struct Generator(u64);

impl Generator {
    pub fn below(&mut self, limit: u64) -> u64 {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.0 >> 33) % limit
    }

    /// A word is about as frequent as the inverse of its rank, as in natural languages.
    pub fn word(&mut self) -> String {
        const SYLLABLES: [&str; 16] = [
            "a", "the", "in", "or", "st", "le", "mo", "ch", "ut", "re", "ny", "ga", "wi", "po",
            "é", "ve",
        ];
        let rank = VOCABULARY.powf(self.below(1 << 30) as f64 / f64::from(1 << 30)) as usize;
        let digits = std::iter::successors(Some(rank), |it| Some(it / 16).filter(|it| *it > 0));
        digits.map(|it| SYLLABLES[it % 16]).collect()
    }

    pub fn words(&mut self, count: u64) -> Vec<String> {
        (0..count).map(|_| self.word()).collect()
    }

    pub fn line(&mut self) -> String {
        let (first, rest) = (self.word().to_uppercase(), self.words(9).join(" "));
        format!("{first} {rest}, {}'s {}.\n", self.word(), self.words(3).join(" "))
    }

    fn user(&mut self) -> String {
        let tags = self.below(5);
        let user = json!({
            "id": self.below(1 << 30),
            "name": self.words(2).join(" "),
            "age": self.below(90),
            "active": self.below(2) == 0,
            "score": self.below(100_000) as f64 / 100.0,
            "tags": self.words(tags),
            "address": { "city": self.word(), "zip": self.below(99_999).to_string(), "box": null },
            "about": format!("\"{}\"\n{}", self.word(), self.words(8).join(" ")),
        });
        user.to_string()
    }
}

/// Writes the pieces one at a time, since a child's peak memory starts at this process's own.
pub fn write_input(
    lab: &Lab,
    name: &str,
    size: usize,
    [start, separator, end]: [&str; 3],
    piece: fn(&mut Generator) -> String,
) -> Result<()> {
    let mut file = BufWriter::new(File::create(lab.path(name))?);
    let (mut generator, mut written) = (Generator(1), 0);
    while written < size {
        let text =
            format!("{}{}", if written == 0 { start } else { separator }, piece(&mut generator));
        file.write_all(text.as_bytes())?;
        written += text.len();
    }
    file.write_all(end.as_bytes())?;
    Ok(file.flush()?)
}

/// Measures a command whose output goes to a file, for the same reason.
fn measure_into(lab: &Lab, output: &str, words: &[&str]) -> Result<Measurement> {
    let mut command: Command = lab.command("sh");
    command.args(["-c", "exec \"$@\" > \"$0\"", output]).args(words).env("PYTHONUTF8", "1");
    measure(&mut command)
}

fn have_same_bytes(lab: &Lab, names: [&str; 2]) -> Result<bool> {
    let [a, b] = names.map(|name| File::open(lab.path(name)).map(BufReader::new));
    Ok(a?.bytes().map(Result::ok).eq(b?.bytes().map(Result::ok)))
}

pub fn race(lab: &Lab, job: &str, tool: &[&str], script: &[&str]) -> Result<()> {
    let [cp, python] = compare(
        lab.runs,
        [&mut || measure_into(lab, "cp.out", tool), &mut || {
            measure_into(lab, "python.out", &[&["python3"], script].concat())
        }],
    )?;
    ensure!(have_same_bytes(lab, ["cp.out", "python.out"])?, "{job}: the outputs differ");
    table::row(&[
        job.into(),
        format!("{:.2} s", cp.cpu),
        format!("{:.2} s", python.cpu),
        ratio(cp.cpu, python.cpu),
        megabytes(cp.peak_memory),
        megabytes(python.peak_memory),
    ]);
    Ok(())
}

pub fn run(lab: &Lab) -> Result<()> {
    for name in ["wordfreq", "jsonq"] {
        let package = repository().join("examples").join(name);
        measure(lab.cpc(&["build", "-q", "--release", "-o", name]).arg(package))?;
        let script = format!("{name}.py");
        std::fs::copy(repository().join("bench/scripts").join(&script), lab.path(&script))?;
    }
    write_input(lab, "short.txt", INPUT_BYTES / 10, ["", "", ""], Generator::line)?;
    write_input(lab, "long.txt", INPUT_BYTES, ["", "", ""], Generator::line)?;
    write_input(lab, "users.json", INPUT_BYTES, ["[", ",\n", "]\n"], Generator::user)?;

    table::header(&["Job", "CP time", "Python time", "Ratio", "CP memory", "Python memory"]);
    for (job, file) in [("Count words, 50 MB", "long.txt"), ("Count words, 5 MB", "short.txt")] {
        race(lab, job, &["./wordfreq", file], &["wordfreq.py", file])?;
    }
    let select = ".[] | select(.age > 60 and .active) | .address.city";
    for (job, name, query) in [
        ("JSON, parse and count", "length", &["length"][..]),
        ("JSON, select a field", "select", &["-r", select]),
        ("JSON, write compactly", "compact", &["-c", "."]),
        ("JSON, write indented", "indent", &["."]),
    ] {
        let tool = [&["./jsonq"], query, &["users.json"]].concat();
        race(lab, job, &tool, &["jsonq.py", name, "users.json"])?;
    }
    Ok(())
}
