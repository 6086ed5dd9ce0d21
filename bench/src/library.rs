//! `std.csv` and `std.regex`, beside Python's `csv` and `re`.

use anyhow::Result;

use crate::lab::{Lab, repository};
use crate::measure::{compare, measure};
use crate::table::{self, ratio, time};
use crate::tools::{Generator, INPUT_BYTES, race, write_input};

const PATTERNS: [(&str, &str); 5] = [
    ("A literal", "lemochut"),
    ("An alternation of words", "lemochut|nygawi|povest|reutor|china|wigale"),
    ("An alternation of rare words", "Holmes|Watson|Lestrade|Hudson"),
    ("A pattern with groups", r"(\w+)'s (\w+)"),
    ("Groups that cover the text", r"(\w+) (\w+)"),
];

fn row(generator: &mut Generator) -> String {
    let (id, cents) = (generator.below(1 << 30), generator.below(100_000));
    let (name, city) = (generator.words(2).join(" "), generator.word());
    let remark = match generator.below(8) {
        0 => format!("\"\"\"{}\"\"\n{}\"", generator.word(), generator.word()),
        1 | 2 => format!("\"{}\"", generator.words(3).join(", ")),
        _ => generator.word(),
    };
    format!("{id},2031-05-17,{name},{city},{}.{:02},,{remark}\r\n", cents / 100, cents % 100)
}

pub fn run(lab: &Lab) -> Result<()> {
    let program = repository().join("bench/programs/text.cp");
    measure(lab.cpc(&["build", "-q", "--release", "-o", "text"]).arg(program))?;
    std::fs::copy(repository().join("bench/scripts/text.py"), lab.path("text.py"))?;
    for (name, size) in [("short", INPUT_BYTES / 10), ("long", INPUT_BYTES)] {
        write_input(lab, &format!("{name}.csv"), size, ["", "", ""], row)?;
        write_input(lab, &format!("{name}.a"), size, ["", "", ""], |_| "a".repeat(1000))?;
    }
    write_input(lab, "long.txt", INPUT_BYTES, ["", "", ""], Generator::line)?;

    table::header(&["Job", "CP time", "Python time", "Ratio", "CP memory", "Python memory"]);
    for (job, file) in [("CSV, 50 MB", "long.csv"), ("CSV, 5 MB", "short.csv")] {
        race(lab, job, &["./text", file], &["text.py", file])?;
    }
    for (job, pattern) in PATTERNS {
        race(lab, job, &["./text", pattern, "long.txt"], &["text.py", pattern, "long.txt"])?;
    }

    // Python would take exponential time on the first, and quadratic time on the second.
    table::header(&["Pattern, on `aaa…`", "5 MB", "50 MB", "Ratio"]);
    for pattern in ["(a+)+b", "a*b|a{100}"] {
        let search = |file| measure(lab.command("./text").args([pattern, file]));
        let [short, long] =
            compare(lab.runs, [&mut || search("short.a"), &mut || search("long.a")])?;
        let name = format!("`{}`", pattern.replace('|', "\\|"));
        table::row(&[name, time(short.cpu), time(long.cpu), ratio(long.cpu, short.cpu)]);
    }
    Ok(())
}
