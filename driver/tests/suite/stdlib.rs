//! Runs the examples in the standard library's doc comments, its test programs and its failures.
//!
//! An example is an indented block in a comment: an expression, `-->` and the value that it has.
//! A block may also hold top-level items, each of which ends a line with `;`.

use std::collections::BTreeSet;

use crate::support::{Sandbox, repository, run, run_with_input};

/// Each module of `std` as its name and its text.
fn modules() -> impl Iterator<Item = (&'static str, &'static str)> {
    cpc_stdlib::FILES
        .iter()
        .filter_map(|(path, text)| Some((path.strip_prefix("src/")?.strip_suffix(".cp")?, *text)))
}

#[derive(Default)]
struct Examples {
    items: String,
    /// Each expression with the value that it should have.
    cases: Vec<(String, String)>,
}

fn examples_in(source: &str) -> Examples {
    let mut examples = Examples::default();
    let mut pending = String::new();
    for line in source.lines() {
        let Some(code) = line.strip_prefix("--     ") else {
            assert!(pending.is_empty(), "an example without a value:\n{pending}");
            continue;
        };
        if let Some((end, value)) = code.split_once("  --> ") {
            examples.cases.push((std::mem::take(&mut pending) + end, value.to_owned()));
            continue;
        }
        pending = pending + code + "\n";
        let is_closed =
            pending.matches(['(', '[', '{']).count() == pending.matches([')', ']', '}']).count();
        if is_closed && code.ends_with(';') {
            examples.items += &std::mem::take(&mut pending);
        }
    }
    examples
}

/// The code after an import of each module that it names as a qualifier and does not import.
pub fn with_imports(code: &str) -> String {
    let words = code.split(|c: char| !c.is_alphanumeric() && c != '.');
    let qualifiers: BTreeSet<&str> =
        words.filter_map(|word| Some(word.split_once('.')?.0)).collect();
    let missing = modules()
        .map(|(name, _)| name)
        .filter(|name| qualifiers.contains(name) && !code.contains(&format!("import std.{name}")));
    missing.map(|name| format!("import std.{name};\n")).collect::<String>() + code
}

/// A module whose `printExamples` prints the value of each example on a line.
fn module_of(examples: &Examples) -> String {
    let mut code = examples.items.clone();
    // In an array a string is quoted, and a separate definition keeps a pure example pure.
    for (index, (expression, _)) in examples.cases.iter().enumerate() {
        code += &format!("example{index} (_: ()) = toString [({expression}\n)];\n");
    }
    let calls = (0..examples.cases.len()).map(|index| format!("println (example{index} ()) >>\n"));
    with_imports(&format!("{code}printExamples (_: ()) =\n{}();\n", calls.collect::<String>()))
}

/// Runs all the examples as one program, in order and in one folder.
fn check_examples(flags: &[&str], environment: &[(&str, &str)]) {
    let sandbox = Sandbox::with(&[]);
    let (mut imports, mut calls, mut cases) = (String::new(), String::new(), Vec::new());
    for (module, source) in modules() {
        let examples = examples_in(source);
        assert!(!examples.cases.is_empty(), "std.{module} has no examples");
        sandbox.write(&format!("of_{module}.cp"), module_of(&examples));
        imports += &format!("import of_{module};\n");
        calls += &format!("of_{module}.printExamples () >>\n");
        cases.extend(examples.cases);
    }
    sandbox.write("main.cp", imports + &calls + "()");
    let mut command = sandbox.command(&["run", "main.cp"]);
    let output = run(command.args(flags).envs(environment.iter().copied())).succeeds().stdout;
    let faults: Vec<String> = (cases.iter().zip(output.lines()))
        .filter(|((_, value), line)| *line != format!("[{value}]"))
        .map(|((expression, value), line)| format!("{expression}\n  is {line}, not [{value}]"))
        .collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    assert_eq!(output.lines().count(), cases.len());
}

#[test]
fn the_examples_have_their_values() {
    check_examples(&[], &[("CP_GC_STRESS", "1"), ("CPC_VERIFY", "1")]);
}

#[test]
fn the_examples_have_their_values_in_release() {
    // The C compiler's own optimiser would take most of the time.
    check_examples(&["--release"], &[("CP_GC_STRESS", "1"), ("CFLAGS", "-O0")]);
}

#[test]
#[ignore = "needs the sanitizers' libraries for cc"]
fn the_sanitizers_find_nothing() {
    let flags = [("CFLAGS", "-fsanitize=address,undefined -fno-sanitize-recover=all")];
    check_examples(&[], &flags);
    check_test_programs(&flags);
}

#[test]
fn every_public_item_has_a_doc_comment() {
    for (module, source) in modules() {
        let lines: Vec<&str> = source.lines().collect();
        assert!(lines[0].starts_with("-- "), "std.{module} does not say what it is for");
        for pair in lines.windows(2) {
            let is_item = pair[1].starts_with(|c: char| c.is_ascii_lowercase());
            let is_public =
                !["private ", "import ", "open "].iter().any(|w| pair[1].starts_with(w));
            assert!(
                !is_item || !is_public || pair[0].starts_with("--"),
                "std.{module}: {}",
                pair[1]
            );
        }
    }
}

fn check_test_programs(environment: &[(&str, &str)]) {
    let sandbox = Sandbox::with(&[]);
    for entry in std::fs::read_dir(repository().join("stdlib/tests")).unwrap() {
        let entry = entry.unwrap();
        let name = entry.file_name().into_string().unwrap();
        sandbox.write(&name, std::fs::read(entry.path()).unwrap());
        run(sandbox.command(&["run", &name]).envs(environment.iter().copied())).prints("");
    }
}

#[test]
fn the_test_programs_pass() {
    check_test_programs(&[]);
}

#[test]
fn a_misuse_fails_at_the_callers_position() {
    let misuses = [
        ("error \"no such user\"", "no such user"),
        ("buffer.at 2 (buffer.fromArray [1])", "index 2 is out of range for a buffer of length 1"),
        ("#(array.set (-1) 0 [1])", "index -1 is out of range for an array of length 1"),
        ("bytes.at 0 bytes.empty", "index 0 is out of range for bytes of length 0"),
        ("bytes.length (bytes.fromArray [256])", "256 is not a byte"),
        ("bytes.length (bytes.fromInt bytes.BigEndian 1 256)", "256 does not fit in 8 bits"),
        (
            "regex.count (regex.of \"[\") \"\"",
            "the pattern `[` has a mistake at 1: this `[` is never closed",
        ),
        ("utf8.codeAt 1 \"é\"", "offset 1 is inside a character"),
        ("utf8.byteAt 3 \"é\"", "offset 3 is out of range for a string of 2 bytes"),
        ("utf8.size (utf8.slice 0 1 \"é\")", "the part from byte 0 to byte 1 splits a character"),
        ("char.code \"\"", "an empty string has no first character"),
        ("int.power 2 62", "integer overflow"),
        ("int.shiftLeft 1 (-1)", "a shift by -1 places is out of range"),
        ("math.toInt math.infinity", "integer overflow: no Int holds inf"),
        ("random.int 3 3 (random.create 0)", "the range from 3 up to 3 is empty"),
        ("process.exit 256", "the exit status 256 is out of range"),
        ("debug.check false \"sorted\" 1", "check failed: sorted"),
        ("test.assert false >> 0", "assertion failed"),
        ("test.equalInt 1 2 >> 0", "assertion failed: expected 1, found 2"),
        ("test.equal \"a\\n\" \"b\" >> 0", "assertion failed: expected \"a\\n\", found \"b\""),
        ("test.near 0.5 1.0 2.0 >> 0", "assertion failed: expected 1 within 0.5, found 2"),
    ];
    let branch =
        |(n, (code, _))| format!("if process.arguments !! 0 == \"{n}\" then {code} else\n");
    let branches: String = misuses.iter().copied().enumerate().map(branch).collect();
    let source = with_imports(&format!("chosen : Int =\n{branches}0;\nchosen"));
    let first_line = source.lines().position(|line| line.starts_with("if ")).unwrap() + 1;
    let sandbox = Sandbox::with(&[("main.cp", &source)]);
    for (n, (_, cause)) in misuses.iter().enumerate() {
        let message = format!("error: {cause} at main.cp:{}:", first_line + n);
        sandbox.cpc(&["run", "main.cp", "--", &n.to_string()]).exits_with(1).says(&message);
    }
}

fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    format!("\u{FEFF}{text}").encode_utf16().flat_map(to_bytes).collect()
}

#[test]
fn standard_input_is_decoded_as_it_is_marked() {
    let echo = r#"
        let how = process.arguments !! 0 in
        if how == "lines" then io.forEachLine println io.stdin
        else if how == "chunks" then io.forEachChunk print io.stdin
        else print (io.readAll io.stdin)"#;
    let sandbox = Sandbox::with(&[("main.cp", &with_imports(echo))]);
    // Characters and line ends straddle the reader's blocks, and one word outgrows a chunk.
    let text = "né 😀\r\n".repeat(30_000) + &"語".repeat(400_000) + "\n";
    let inputs = [
        (text.clone().into_bytes(), text.as_str()),
        (format!("\u{FEFF}{text}").into_bytes(), &text),
        (utf16(&text, u16::to_le_bytes), &text),
        (utf16(&text, u16::to_be_bytes), &text),
        (b"caf\xE9\0\xF0\x9F\n".to_vec(), "caf\u{FFFD}\0\u{FFFD}\n"),
        (b"\xFF\xFE\x00\xD8\n\0".to_vec(), "\u{FFFD}\n"),
        (b"\xEF\n".to_vec(), "\u{FFFD}\n"),
        (Vec::new(), ""),
    ];
    for (index, (input, expected)) in inputs.iter().enumerate() {
        for how in ["lines", "chunks", "all"] {
            let mut command = sandbox.command(&["run", "main.cp", "--", how]);
            let output = run_with_input(&mut command, input).succeeds().stdout;
            let line_end = if how == "lines" { "\n" } else { "\r\n" };
            assert!(output == expected.replace("\r\n", line_end), "input {index} by {how}");
        }
    }
}

#[test]
fn a_program_has_arguments_an_environment_and_a_status() {
    let source = r#"
        println (toString process.arguments) >>
        ignore (result.map (io.write "kept") (fs.openWriter "left open.txt")) >>
        io.writeLine (option.withDefault "unset" (process.environment "GREETING")) io.stderr >>
        process.exit 3"#;
    let sandbox = Sandbox::with(&[("main.cp", &with_imports(source))]);
    let mut command = sandbox.command(&["run", "main.cp", "--", "a b", "", "é"]);
    let outcome = run(command.env("GREETING", "hello")).exits_with(3).says("hello\n");
    assert_eq!(outcome.stdout, "[\"a b\"; \"\"; \"é\"]\n");
    assert_eq!(sandbox.read("left open.txt"), "kept");
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_never_silent() {
    let source = r#"
        println (toString (result.mapError (\e -> e.kind) (fs.writeText "/dev/full" "a"))) >>
        ignore (result.map (io.write "a") (fs.openWriter "/dev/full"))"#;
    let sandbox = Sandbox::with(&[("main.cp", &with_imports(source))]);
    let outcome = sandbox.cpc(&["run", "main.cp"]).exits_with(1).says("cannot write /dev/full");
    assert_eq!(outcome.stdout, "{ error = \"no space\" }\n");
}

#[test]
fn removing_a_tree_leaves_what_its_links_lead_to() {
    let source = r#"[toString (fs.walk "tree"); toString (fs.removeAll "tree/link/../link/..");
        toString (fs.removeAll "tree")]"#;
    let sandbox =
        Sandbox::with(&[("main.cp", &with_imports(source)), ("kept/a", "a"), ("tree/b", "")]);
    std::os::unix::fs::symlink("../kept", sandbox.path("tree/link")).unwrap();
    let output = sandbox.cpc(&["run", "main.cp"]).succeeds().stdout;
    assert!(output.contains(r#"[\"tree/b\"; \"tree/link\"]"#), "{output}");
    assert!(output.contains("it has no name"), "{output}");
    assert!(!sandbox.path("tree").exists());
    assert_eq!(sandbox.read("kept/a"), "a");
}

/// The steps would not fit under the limit if each left a cell or a delayed call behind.
#[test]
fn loops_run_in_constant_space() {
    let source = r#"
        steps = 3000000;
        naturals (_: ()) = list.iterate (\n -> n + 1) 0;
        [ list.foldLeft (\total n -> total + n) 0 (list.range 0 steps);
          list.length (list.take steps (list.map (\n -> 2 * n) (naturals ())));
          (list.filter (\n -> n >= steps) (naturals ())).head;
          map.size (list.foldLeft (\m n -> map.set (n % 3) n m) (map.empty @Int @Int int.compare)
            (list.range 0 (steps / 3))) ]"#;
    let sandbox = Sandbox::with(&[("main.cp", &with_imports(source))]);
    for flags in [&[][..], &["--release"]] {
        sandbox.cpc(&[&["build", "main.cp", "-o", "main"], flags].concat()).succeeds();
        let mut command = std::process::Command::new("sh");
        command.current_dir(sandbox.root()).args(["-c", "ulimit -v 60000; exec ./main"]);
        run(&mut command).prints("[4499998500000; 3000000; 3000000; 3]\n");
    }
}
