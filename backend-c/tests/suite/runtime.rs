//! Tests the runtime on its own, through the C scenarios in `tests/runtime`.

use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::sync::OnceLock;

use cpc_backend_c::runtime::{HEADERS, SOURCES};

const SCENARIOS: [&str; 4] = [
    include_str!("../runtime/scenarios.h"),
    include_str!("../runtime/heap.c"),
    include_str!("../runtime/calls.c"),
    include_str!("../runtime/main.c"),
];
const QUICK_TESTS: [&str; 3] = ["test_sequences", "test_thunks", "test_calls"];
const OTHER_TESTS: [&str; 4] = [
    "test_large_sequences",
    "test_growth_is_amortised",
    "test_stores_without_allocation",
    "test_conversions",
];

fn build(name: &str, compiler: &str, flags: &[&str]) -> PathBuf {
    let files = HEADERS.iter().chain(SOURCES).map(|(_, text)| *text).chain(SCENARIOS);
    let lines = files.flat_map(str::lines).filter(|line| !line.starts_with("#include \""));
    let source = lines.collect::<Vec<_>>().join("\n") + "\n";
    let program = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    let mut command = Command::new(compiler);
    command.args(["-std=c11", "-O1", "-Wall", "-Wextra", "-Werror"]).args(flags);
    command.args(["-x", "c", "-", "-lm", "-pthread", "-o"]).arg(&program);
    stdout_of(finish(&mut command, source.as_bytes()));
    program
}

fn scenario(name: &str) -> Command {
    static PROGRAM: OnceLock<PathBuf> = OnceLock::new();
    let mut command = Command::new(PROGRAM.get_or_init(|| build("runtime", "cc", &[])));
    command.arg(name).env_remove("CP_GC_STRESS");
    command
}

/// Runs a scenario after some shell commands, such as a limit or a redirection.
fn scenario_after(setup: &str, name: &str) -> Command {
    let mut command = Command::new("sh");
    command.arg("-c").arg(format!("{setup}; exec \"$0\" {name}"));
    command.arg(scenario(name).get_program()).env_remove("CP_GC_STRESS");
    command
}

fn finish(command: &mut Command, input: &[u8]) -> Output {
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    std::thread::scope(|scope| {
        scope.spawn(move || stdin.write_all(input));
        child.wait_with_output().unwrap()
    })
}

#[track_caller]
fn stdout_of(output: Output) -> String {
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{}: {errors}", output.status);
    String::from_utf8(output.stdout).unwrap()
}

#[track_caller]
fn assert_fails(mut command: Command, stdout: &str, stderr: &str) {
    let output = finish(&mut command, b"");
    assert_eq!(String::from_utf8_lossy(&output.stderr), stderr);
    assert_eq!(String::from_utf8_lossy(&output.stdout), stdout);
    assert_eq!(output.status.code(), Some(1));
}

fn run_checked_scenarios(scenario: impl Fn(&str) -> Command) {
    for name in QUICK_TESTS.iter().chain(&OTHER_TESTS) {
        stdout_of(finish(&mut scenario(name), b""));
    }
    for name in QUICK_TESTS {
        stdout_of(finish(scenario(name).env("CP_GC_STRESS", "1"), b""));
    }
}

fn random_words() -> impl Iterator<Item = u64> {
    std::iter::successors(Some(0x9E37_79B9_7F4A_7C15_u64), |&word| {
        let word = word ^ (word << 13);
        let word = word ^ (word >> 7);
        Some(word ^ (word << 17))
    })
}

#[test]
fn the_heap_and_calls_agree_with_their_models() {
    run_checked_scenarios(scenario);
}

#[test]
#[ignore = "needs clang, and the sanitizers' libraries for cc"]
fn clang_and_the_sanitizers_find_nothing() {
    let sanitize = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"];
    for program in [build("runtime-clang", "clang", &[]), build("runtime-asan", "cc", &sanitize)] {
        run_checked_scenarios(|name| {
            let mut command = Command::new(&program);
            command.arg(name);
            command
        });
    }
}

#[test]
fn a_handle_is_finalised_once() {
    assert_eq!(stdout_of(finish(&mut scenario("test_handles"), b"")), "closed\nat exit\n");
}

#[test]
fn a_protected_call_survives_failures_and_interrupts() {
    let output = finish(&mut scenario("test_protect"), b"");
    assert_eq!(
        String::from_utf8_lossy(&output.stderr),
        "error: a value needs itself at knot.cp:1:2\n\
         error: an earlier failure or interrupt cut short the value at knot.cp:1:2\n\
         error: interrupted\n\
         error: interrupted\n"
    );
    assert_eq!(stdout_of(output), "kept\n");
    stdout_of(finish(&mut scenario_after("ulimit -v 300000", "survive_full_memory"), b""));
}

#[test]
fn running_out_of_memory_or_stack_is_a_failure() {
    for limit in ["ulimit -v 40000", "ulimit -v 300000"] {
        assert_fails(scenario_after(limit, "fill_memory"), "", "error: out of memory\n");
        let message = "error: out of stack: the recursion is too deep at deep.cp:3:4\n";
        assert_fails(scenario_after(limit, "exhaust_stack"), "before\n", message);
    }
    assert_fails(scenario("flatten_huge_rope"), "", "error: out of memory\n");
}

#[test]
fn a_fault_in_c_is_a_failure() {
    let message =
        "error: an invalid memory access in C code; the last foreign call was at call.cp:5:6\n";
    assert_fails(scenario("fault"), "before\n", message);
}

#[test]
fn output_that_cannot_be_written_is_a_failure() {
    for name in ["show_values", "print_for_ever"] {
        let message = "error: cannot write to standard output: Bad file descriptor\n";
        assert_fails(scenario_after("exec 1</dev/null", name), "", message);
    }
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let mut command = scenario_after("trap '' PIPE", "print_for_ever");
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 6]).unwrap();
    assert_eq!(child.wait_with_output().unwrap().stderr, b"");
}

#[test]
fn integers_and_strings_are_shown_in_the_notation() {
    assert_eq!(
        stdout_of(finish(&mut scenario("show_values"), b"")),
        "\"\\\"\\\\\\n\\t\\r\\u{0}\\u{1B}\\u{7F}\\u{85}\u{A0}.\"\n-4611686018427387904\n0\n"
    );
}

fn notation(number: f64) -> String {
    let scientific = format!("{number:e}");
    match scientific.split_once('e').map(|(_, exponent)| exponent.parse::<i32>().unwrap()) {
        None => scientific.replace("inf", "Infinity"),
        Some(21..) => scientific.replace('e', "e+"),
        Some(..-6) => scientific,
        Some(_) if number.fract() == 0.0 => format!("{number}.0"),
        Some(_) => format!("{number}"),
    }
}

#[test]
fn doubles_are_shown_with_the_fewest_digits() {
    let around = |bits: u64| [bits.wrapping_sub(1), bits, bits + 1].map(f64::from_bits);
    let powers_of_ten = (-323..309).map(|n| format!("1e{n}").parse::<f64>().unwrap().to_bits());
    let numbers: Vec<f64> = (0..4096)
        .map(|exponent| exponent << 52)
        .chain(powers_of_ten)
        .flat_map(around)
        .chain(random_words().take(50_000).map(f64::from_bits))
        .chain(random_words().take(50_000).map(|word| (word >> (word % 64)) as f64 / 1000.0))
        .collect();
    let input: Vec<u8> = numbers.iter().flat_map(|number| number.to_ne_bytes()).collect();
    let shown = stdout_of(finish(&mut scenario("show_doubles"), &input));
    assert_eq!(shown.lines().count(), numbers.len());
    for (line, &number) in shown.lines().zip(&numbers) {
        // Where two decimals are equally near, Rust takes the larger and CP the even one.
        let is_a_tie = || {
            let digits = |text: &str| text.split('e').next().unwrap().replace(['-', '.'], "");
            let exact = digits(&format!("{number:.60e}"));
            let (short, exact) = (digits(line), exact.trim_end_matches('0'));
            exact.strip_suffix('5') == Some(short.trim_start_matches('0'))
                && short.ends_with(['0', '2', '4', '6', '8'])
                && line.len() == notation(number).len()
        };
        assert!(line == notation(number) || is_a_tie(), "{line} for {}", notation(number));
    }
}

#[test]
fn ill_formed_text_is_repaired_as_unicode_advises() {
    let telling = b"a\x7F\x80\x8F\x90\x9F\xA0\xBF\xC0\xC2\xDF\xE0\xE1\xED\xEF\xF0\xF1\xF4\xF5\xFF";
    let pick = |word: u64| telling[word as usize % telling.len()];
    let mut bytes: Vec<u8> = random_words().take(200_000).map(pick).collect();
    bytes.extend(b"a long run of plain text\xF0\x9F\x98");
    let repaired = stdout_of(finish(&mut scenario("repair_text"), &bytes));
    assert!(repaired == String::from_utf8_lossy(&bytes) + "\n");
}
