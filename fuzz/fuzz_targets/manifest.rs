//! Any text as a `cp.toml` and as a `cp.lock`.
#![no_main]

use cpc::package::{Lock, Manifest, Mistake};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(text) = cpc_front::source::decode(bytes) else { return };
    for mistakes in [Manifest::parse(&text).err(), Lock::parse(&text).err()].into_iter().flatten() {
        assert!(!mistakes.is_empty(), "refused silently");
        let spans = mistakes.iter().filter_map(Mistake::span);
        spans.for_each(|span| cpc_fuzz::assert_inside(span, &text));
    }
});
