//! `cpc test`, and its reading of expectations and values.

use cpc::testing::{Expectation, is_printed};

use crate::support::{Sandbox, run};

#[test]
fn expectations_are_read_from_the_first_line() {
    for (text, expected) in [
        ("--> [1; 2] \r\n[1; 2]", Some(Expectation::Value("[1; 2]".into()))),
        ("-->1\r1", Some(Expectation::Value("1".into()))),
        ("--| Pass", Some(Expectation::Pass)),
        ("--|Error: the types overlap", Some(Expectation::Error)),
        ("--| Output\n", Some(Expectation::Output)),
        ("--| Fails: out of range\n", Some(Expectation::Fails("out of range".into()))),
        ("--| Errors are values in this module.", None),
        ("-- A module.\n--> 1", None),
        ("", None),
    ] {
        assert_eq!(Expectation::read(text), expected, "{text:?}");
    }
    for slip in ["-->", "--| pass", "--| Fail: overflow"] {
        assert!(matches!(Expectation::read(slip), Some(Expectation::Malformed(_))), "{slip:?}");
    }
}

#[test]
fn values_are_equal_whatever_the_order_and_nesting_of_merges() {
    for (value, output) in [
        ("(({ y = 2 } , { c = \"k\" }) , { x = 0 })", "{ x = 0; y = 2; c = \"k\" }\n"),
        ("(true , (1 , \"a\"))", "(\"a\" , 1 , true)\n"),
        ("{ a = (1 , true) }", "{ a = true; a = 1 }\n"),
        ("[({ b = 2 } ,, { a = 1 }); {}]", "[{ a = 1; b = 2 }; {}]\n"),
        ("(1 , {} , { gone = {} } , 1)", "1\n"),
        ("(\"a\" , {})", "a\n"),
        ("[1e3; -0.0; NaN; -Infinity]", "[1000.0; -0.0; NaN; -Infinity]\n"),
        ("{f=<function>;}", "{ f = <function> }\n"),
        ("\"\\955\\u{3BB} \\\"\"", "λλ \"\n"),
        ("\"\\u03bb\"", "λ\n"),
        ("42  -- the answer", "42\n"),
        ("({ b = 2; a = 1 };1e1)", "({ a = 1; b = 2 }; 10.0)\n"),
        ("Node  Leaf (-2) (Größe' (true , 1)) -- a tree", "Node Leaf (-2) (Größe' (1 , true))\n"),
        ("[(Dot , 1); Line NaN]", "[(1 , Dot); Line NaN]\n"),
        ("()", ""),
    ] {
        assert!(is_printed(value, output), "{value} should match {output:?}");
    }
    for (value, output) in [
        ("[1; 2]", "[2; 1]\n"),
        ("1", "1.0\n"),
        ("0.0", "-0.0\n"),
        ("{ a = 1 }", "{ a = 1; b = 2 }\n"),
        ("{ a = 1; b = 2 }", "{ a = 2; b = 1 }\n"),
        ("[\"1\"]", "[1]\n"),
        ("\"(1 , true)\"", "(true , 1)\n"),
        ("<function>", "(<function> , <function>)\n"),
        ("1", "1\n1\n"),
        ("1", "1\n-- more\n"),
        ("()", "{}\n"),
        ("(1; 2)", "(2; 1)\n"),
        ("(1; {})", "(1; {}; {})\n"),
        ("(1; true)", "(1 , true)\n"),
        ("Add (Neg One) Two", "Add (Neg One Two)\n"),
        ("Add Neg One", "Add (Neg One)\n"),
    ] {
        assert!(!is_printed(value, output), "{value} should not match {output:?}");
    }
}

#[test]
fn a_package_s_tests_see_its_modules_and_dependencies_and_run_in_its_folder() {
    let manifest =
        |name, rest| format!("[package]\nname = \"{name}\"\nversion = \"1.0.0\"\n{rest}");
    let sandbox = Sandbox::with(&[
        ("base/cp.toml", &manifest("base", "")),
        ("base/src/base.cp", "one = 1;"),
        ("app/cp.toml", &manifest("app", "[dependencies]\nbase.path = \"../base\"")),
        ("app/src/twice.cp", "twice (n: Int) = 2 * n;"),
        ("app/tests/shared.cp", "three = 3;"),
        (
            "app/tests/twice.cp",
            "--> { b = 3; a = 2 }\nopen twice; open base; open shared; { a = twice one; b = three }",
        ),
        ("app/tests/deep/refused.cp", "--| Error\n1 , 2 -- <- here"),
        ("app/tests/fails.cp", "--| Fails: Division By Zero\n1 / 0"),
        ("app/tests/folder.cp", "--> true\nimport std.fs; fs.exists \"cp.toml\""),
        ("app/tests/echo.cp", "--| Output\nimport std.io; print (io.readAll io.stdin)"),
        ("app/tests/echo.in", "one\ntwo\n"),
        ("app/tests/echo.out", "\u{FEFF}one\r\ntwo\r\n"),
    ]);
    let outcome = run(sandbox.command(&["test"]).current_dir(sandbox.path("app/src")));
    outcome.prints("").says("5 passed, 0 failed");
}

#[test]
fn each_failure_is_reported_with_its_evidence() {
    let sandbox = Sandbox::with(&[
        ("a-value.cp", "--> { a = 1 }\n{ a = 2 }"),
        ("b-kind.cp", "--> \"42\"\n42"),
        ("c-output.cp", "--| Output\n\"one\\n2\\nthree\""),
        ("c-output.out", "one\ntwo\nthree\n"),
        ("d-no-file.cp", "--| Output\n1"),
        ("e-accepted.cp", "--| Error\n1"),
        ("f-succeeds.cp", "--| Fails: overflow\n1"),
        ("g-other-failure.cp", "--| Fails: overflow\n1 / 0"),
        ("h-crashes.cp", "--| Pass\n1 / 0"),
        ("i-slip.cp", "--| pass\n1"),
        ("j-passes.cp", "--| Pass\n1"),
    ]);
    insta::assert_snapshot!(sandbox.cpc(&["test", "-q", "."]).exits_with(1).stderr);
}

#[test]
fn the_compiler_s_messages_are_shown_where_they_explain_a_failure() {
    let sandbox = Sandbox::with(&[
        ("broken.cp", "--> 1\nmissing"),
        ("elsewhere.cp", "--| Error\nx = 1; -- <- here\nmissing"),
    ]);
    let outcome = sandbox.cpc(&["test", "broken.cp", "elsewhere.cp"]).exits_with(1);
    let outcome = outcome.says("it does not compile").says("broken.cp:2:1");
    outcome.says("but not at line 2").says("elsewhere.cp:3:1").says("0 passed, 2 failed");

    let outcome = sandbox.cpc(&["test", "--message-format", "json", "broken.cp"]).exits_with(1);
    let objects: Vec<serde_json::Value> =
        outcome.stderr.lines().map(|it| it.parse().unwrap()).collect();
    let kinds: Vec<_> = objects.iter().map(|object| object["kind"].as_str().unwrap()).collect();
    assert!(kinds.ends_with(&["diagnostic", "test", "status", "finished"]), "{kinds:?}");
    assert_eq!(objects[kinds.len() - 3]["passed"], false);
}

#[test]
fn a_program_that_never_ends_is_stopped() {
    let sandbox = Sandbox::with(&[("loop.cp", "--| Pass\nspin (n: Int) : Int = spin n; spin 0")]);
    sandbox.cpc(&["test", "--timeout", "1", "loop.cp"]).exits_with(1).says("did not end in 1 s");
}

#[test]
fn finding_no_test_is_an_error() {
    let sandbox = Sandbox::with(&[("code/module.cp", "x = 1;\n--> 1")]);
    sandbox.cpc(&["test"]).exits_with(1).says("there is no folder `tests`");
    sandbox.cpc(&["test", "code"]).exits_with(1).says("there is no test in `code`");
    sandbox.cpc(&["test", "code/module.cp"]).exits_with(1).says("--> 42");
    sandbox.cpc(&["test", "absent.cp"]).exits_with(1).says("absent.cp");
}

/// A test that starts a process, writes both their ids, and then runs `last`.
#[cfg(target_os = "linux")]
fn with_a_forking_test(last: &str) -> Sandbox {
    let c = format!(
        "#include <stdio.h>\n#include <unistd.h>\n\
         void split(void) {{ int child = fork(); if (!child) sleep(600), _exit(0);\n\
         FILE *ids = fopen(\"ids\", \"w\"); fprintf(ids, \"%d %d\\n\", getpid(), child);\n\
         fclose(ids); {last}; }}"
    );
    Sandbox::with(&[
        ("cp.toml", &format!("{}[c]\nsources = [\"split.c\"]\n", crate::shapes::MANIFEST)),
        ("split.c", &c),
        ("tests/split.cp", "--| Pass\nforeign \"split\" split : () -> ();\nsplit ()"),
    ])
}

#[test]
#[cfg(target_os = "linux")]
fn no_process_of_a_test_outlives_it_or_cpc() {
    use crate::support::{eventually, is_alive};
    use rustix::process::{Pid, Signal, kill_process};

    let all_end = |package: &Sandbox| {
        eventually("their end", || !package.read("ids").split(' ').any(is_alive));
        std::fs::remove_file(package.path("ids")).unwrap();
    };
    let package = with_a_forking_test("sleep(600)");
    for signal in [Signal::TERM, Signal::KILL] {
        let mut cpc = package.command(&["test", "--timeout=600"]).spawn().unwrap();
        let read = || std::fs::read_to_string(package.path("ids"));
        eventually("the test", || read().is_ok_and(|ids| ids.ends_with('\n')));
        assert!(package.read("ids").split(' ').all(is_alive));
        kill_process(Pid::from_child(&cpc), signal).unwrap();
        cpc.wait().unwrap();
        all_end(&package);
    }
    package.cpc(&["test", "--timeout=2"]).exits_with(1).says("did not end");
    all_end(&package);
    let package = with_a_forking_test("");
    package.cpc(&["test", "--timeout=600"]).succeeds();
    all_end(&package);
}
