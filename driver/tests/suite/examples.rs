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
    tool.run(&[], b"a\xFFb A").prints("2 a\n1 b\n");
    tool.run(&[], "").prints("");
    tool.run(&["my notes.txt", "-", "-n", "2"], "B").prints("10 été\n 2 b\n");
    let partial = tool.run(&["missing", "src", "-"], "a").exits_with(1).says("missing").says("src");
    assert_eq!(partial.stdout, "1 a\n");
    tool.run(&["-n", "many"], "").exits_with(2).says("usage: wordfreq");
}

#[test]
fn jsonq_formats_and_queries() {
    let tool = Tool::new("jsonq");
    tool.0.write("a.json", r#"{"n": 1.10, "names": ["é", "b"]}"#);
    tool.run(&[], r#"{"a":[1e2,{}]}"#).prints("{\n  \"a\": [\n    1e2,\n    {}\n  ]\n}\n");
    tool.run(&["-r", ".names[], .n", "a.json"], "").prints("é\nb\n1.10\n");
    tool.run(&["-c"], b"[\"\xFF\"]").prints("[\"\u{FFFD}\"]\n");
    let lines = tool.run(&["--lines", ".a"], "{\"a\":1}\n\n{\"a\":}\n").exits_with(1);
    assert_eq!(lines.says("standard input:3:6: expected a value, found `}`").stdout, "1\n");
    tool.run(&[".n[]", "a.json"], "").exits_with(1).says("a.json: cannot go through the number");
    tool.run(&[".", "b.json"], "").exits_with(1).says("b.json");
    tool.run(&[".a |"], "").exits_with(2).says("query:1:5: expected a filter");
}

#[test]
fn the_interpreter_answers_line_by_line() {
    let tool = Tool::new("interpreter");
    tool.run(&[], "let x = 6\n\nx * 7\n:quit\nx\n").prints("x = 6\n42\n");
    let outcome = tool.run(&[], "1 / 0\n2\n").exits_with(1).says("error: division by zero");
    assert_eq!(outcome.stdout, "2\n");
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
