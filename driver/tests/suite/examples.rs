//! Runs everything in `examples/` as its user would, from a copy of its folder.

use std::fs;
use std::process::Command;

use crate::support::{Outcome, Sandbox, repository, run, run_with_input};

fn copy_of(folder: &str) -> Sandbox {
    let (sandbox, root) = (Sandbox::with(&[]), repository().join("examples").join(folder));
    for entry in cpc::files::walk(&root, usize::MAX).filter(|it| it.path().is_file()) {
        let relative = entry.path().strip_prefix(&root).unwrap();
        if !relative.starts_with("target") {
            sandbox.write(relative.to_str().unwrap(), fs::read(entry.path()).unwrap());
        }
    }
    sandbox
}

/// A package that has passed its own tests, with its program built.
struct Tool(Sandbox);

impl Tool {
    fn new(package: &str) -> Tool {
        let sandbox = copy_of(package);
        sandbox.cpc(&["test"]).succeeds().does_not_say("warning");
        sandbox.cpc(&["build", "-o", "tool"]).succeeds().does_not_say("warning");
        Tool(sandbox)
    }

    fn run(&self, arguments: &[&str], input: impl AsRef<[u8]>) -> Outcome {
        let mut command = Command::new(self.0.path("tool"));
        run_with_input(command.current_dir(self.0.root()).args(arguments), input.as_ref())
    }
}

#[test]
fn the_single_files_meet_their_expectations() {
    let sandbox = Sandbox::with(&[]);
    for entry in fs::read_dir(repository().join("examples")).unwrap().map(Result::unwrap) {
        if entry.path().is_file() {
            sandbox.write(entry.file_name().to_str().unwrap(), fs::read(entry.path()).unwrap());
        }
    }
    sandbox.cpc(&["test", "."]).succeeds().does_not_say("warning");
}

#[test]
fn wordfreq_counts_files_and_standard_input() {
    let tool = Tool::new("wordfreq");
    tool.0.write("my notes.txt", "Été ".repeat(10) + "b a\r\n");
    let split = tool.run(&[], b"a\xFFb A").prints("2 a\n1 b\n");
    split.says("standard input:1:2: the text is not valid UTF-8");
    tool.run(&[], "t\0o\0").succeeds().says("UTF-16 with no byte-order mark");
    tool.run(&[], "").prints("");
    tool.run(&["my notes.txt", "-", "-n", "2"], "B").prints("10 été\n 2 b\n");
    let partial = tool.run(&["missing", "src", "-"], "a").exits_with(1).says("missing").says("src");
    assert_eq!(partial.stdout, "1 a\n");
    tool.run(&["-n", "many"], "").exits_with(2).says("-n needs a whole number, not `many`");
    assert!(tool.run(&["--help"], "").succeeds().stdout.starts_with("usage: wordfreq"));
}

#[test]
fn jsonq_formats_and_queries() {
    let tool = Tool::new("jsonq");
    tool.0.write("a.json", r#"{"n": 1.10, "names": ["é", "b"]}"#);
    tool.run(&[], r#"{"a":[1e2,{}]}"#).prints("{\n  \"a\": [\n    1e2,\n    {}\n  ]\n}\n");
    tool.run(&["-r", ".names[], .n", "a.json"], "").prints("é\nb\n1.10\n");
    let replaced = tool.run(&["-c"], b"[\"\xFF\"]").prints("[\"\u{FFFD}\"]\n");
    replaced.says("standard input:1:3: the text is not valid UTF-8");
    let lines = tool.run(&["--lines", ".a"], "{\"a\":1}\n\n{\"a\":}\n").exits_with(1);
    assert_eq!(lines.says("standard input:3:6: expected a value, found `}`").stdout, "1\n");
    tool.run(&[".n[]", "a.json"], "").exits_with(1).says("a.json: cannot go through the number");
    tool.run(&[".", "b.json"], "").exits_with(1).says("b.json");
    tool.run(&[".a |"], "").exits_with(2).says("query:1:5: expected a filter");
}

#[test]
fn csvtotal_reads_a_table_however_it_was_saved() {
    let tool = Tool::new("csvtotal");
    let clean = tool.0.read("sales.csv");
    let query = ["--by", "region", "Café|Tea", "amount"];
    let expected = "region,rows,total\r\nNorth,2,1231.4\r\nSouth,1,20.25\r\n";
    let continental = "Sales, 2031\n\nRegion ;item;AMOUNT;\nNorth;Café;1.234,5;\n;;;\n\
        South;Tea, green;20,25;\n north ;Tea;(3,10);\nTotal;Tea;1.251,65;\n";
    let utf16 = format!("\u{FEFF}{clean}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let savings: [Vec<u8>; 5] = [
        clean.clone().into(),
        format!("\u{FEFF}{}", clean.replace('\n', "\r\n\r\n")).into(),
        clean.replace('\n', "\r").into(),
        continental.into(),
        utf16,
    ];
    for saved in savings {
        tool.run(&query, saved).prints(expected);
    }
    let legacy: Vec<u8> = clean.chars().map(|it| it as u8).collect();
    tool.run(&query, &legacy)
        .exits_with(1)
        .says("input:2: the text is not valid")
        .says("--encoding");
    tool.run(&[&query[..], &["-e", "windows-1252"]].concat(), &legacy).prints(expected);

    tool.run(&["--in=item", "-r", "^S", "amount", "sales.csv"], "").prints(
        "date,item,region,amount\r\n2031-02-14,Scone,South,1500\r\n\r\nrows,total\r\n1,1500\r\n",
    );
    let total = |table: &str| tool.run(&["x", "n"], format!("a;n\n{table}"));
    total("x;1,234").exits_with(1).says("2: `1,234` may be 1234 or 1.234; choose with --decimal");
    total("x;1,234\ny;0,5").prints("rows,total\r\n1,1.234\r\n");
    total("x;1.5\nx;2,5").exits_with(1).says("3: `2,5` has another decimal mark");
    total("x;$1\nx;2 €").exits_with(1).says("3: `2 €` cannot be added to amounts in $");
    total("x;n/a").exits_with(1).says("2: `n/a` is not a number");
    total("x;1\nx;1;2").exits_with(1).says("3: the header has 2 fields, and this row 3");
    total("x;1\nx;\"1").exits_with(1).says("3: this quote is never closed");
    tool.run(&["x", "price"], &clean).exits_with(1).says("no column `price` among date, item");
    tool.run(&["(", "n"], "").exits_with(2).says("this `(` is never closed");
}

#[test]
fn the_interpreter_answers_line_by_line() {
    let tool = Tool::new("interpreter");
    tool.run(&[], "let x = 6\n\nx * 7\n:quit\nx\n").prints("x = 6\n42\n");
    let outcome = tool.run(&[], "1 / 0\n2\n").exits_with(1).says("error: division by zero");
    assert_eq!(outcome.stdout, "2\n");
    tool.run(&[], b"\"caf\xE9\"\n").exits_with(1).says("not valid UTF-8");
}

#[test]
fn sitegen_builds_its_sample_and_finds_broken_links() {
    let tool = Tool::new("sitegen");
    tool.run(&["content", "public"], "").prints("pages written: 2, files copied: 1\n");
    let (index, page) =
        (tool.0.read("public/index.html"), tool.0.read("public/notes/brewing.html"));
    assert!(index.contains("<title>Tea &amp; biscuits</title>"), "{index}");
    assert!(index.contains(r#"<a href="notes/brewing.html#timing">"#), "{index}");
    assert!(page.contains(r##"<li><a href="#timing">Timing</a></li>"##), "{page}");
    assert!(page.contains(r#"<h2 id="timing">"#), "{page}");
    assert_eq!(tool.0.read("public/cup.svg"), tool.0.read("content/cup.svg"));

    tool.0.write("other/a #1.md", "# <script>\n[b](b.md)");
    tool.run(&["other", "out"], "").exits_with(1).says("a #1.html: the link to b.html is broken");
    assert!(
        tool.0.read("out/index.html").contains(r#"<a href="a%20%231.html">&lt;script&gt;</a>"#)
    );
    tool.0.write("legacy/a.md", b"# Menu\ncaf\xE9");
    tool.run(&["legacy", "out"], "").succeeds().says("a.md:2:4: the text is not valid UTF-8");
    tool.run(&["other", "other/out"], "").exits_with(2).says("within the other");
    tool.0.write("other/a #1.html", "");
    tool.run(&["other", "out"], "").exits_with(1).says("would take the place of a #1.html");
    tool.run(&["missing", "out"], "").exits_with(1).says("missing");
}

#[test]
#[ignore = "needs zlib"]
fn the_zlib_binding_agrees_with_gzip() {
    let tool = Tool::new("zlib");
    let gzip =
        |arguments: &[&str]| run(Command::new("gzip").current_dir(tool.0.root()).args(arguments));
    let text = "a line of text\n".repeat(5000);
    tool.0.write("a", &text);
    tool.run(&["a", "b.gz"], "").prints("");
    gzip(&["-dc", "b.gz"]).prints(&text);
    gzip(&["a"]).succeeds();
    tool.run(&["-d", "a.gz", "plain"], "").prints("");
    assert_eq!(tool.0.read("plain"), text);
    tool.run(&["-d", "plain", "d"], "").exits_with(1).says("plain is not one sound gzip stream");
}
