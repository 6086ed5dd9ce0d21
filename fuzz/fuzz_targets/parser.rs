//! Any sequence of tokens, one for each byte, so that no input is spent on lexical errors.
#![no_main]

use std::sync::LazyLock;

const OTHER_TOKENS: &str = r#"x y self _ A B m.T 1 2.5 "s" import private pure foreign ( ) [ ] { } ; : . ..
    , ,, +, ,+ \- \ \\ /\ -> => <- = := >> ^ || && == != < <= > >= ++ + - * / % !! ! # √ @ $ ? & |
    ` `t` \A {-c-} match strict of |> "s\( )s" )\( -1"#;

static TOKENS: LazyLock<Vec<&str>> = LazyLock::new(|| {
    let reserved = cpc_front::syntax::RESERVED_WORDS.iter().copied();
    reserved.chain(OTHER_TOKENS.split_whitespace()).chain(["\n", "--c\n"]).collect()
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut text = String::new();
    for &byte in bytes {
        text += TOKENS[usize::from(byte & 0x7F) % TOKENS.len()];
        text += if byte & 0x80 == 0 { " " } else { "" };
    }
    cpc::threads::on_large_stack(|| drop(cpc_fuzz::parse(&text)));
});
