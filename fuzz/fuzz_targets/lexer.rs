//! Any bytes as a source file: decoding, then tokens, literals, comments and documents.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| match cpc_front::source::decode(bytes) {
    Ok(text) => cpc::threads::on_large_stack(|| drop(cpc_fuzz::parse(&text))),
    Err(error) => cpc_fuzz::assert_located(&error.diagnostic(), &error.text),
});
