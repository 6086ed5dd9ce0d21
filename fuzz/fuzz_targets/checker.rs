//! Any text as a module, through the type checker and then the checker of core.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(text) = str::from_utf8(bytes) {
        cpc::threads::on_large_stack(|| cpc_fuzz::check(text));
    }
});
