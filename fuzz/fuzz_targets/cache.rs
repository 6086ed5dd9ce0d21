//! Any bytes as a cache entry, and as the contents of one whose checksum is right.
#![no_main]

use cpc::cache::{Key, decode_entry};
use cpc_front::diagnostic::Diagnostic;
use cpc_front::interface::Interface;
use cpc_front::types::Types;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let key = Key::of(&"fuzz");
    assert!(decode_entry::<()>(key, bytes).is_none(), "the checksum lets anything through");
    let entry = sealed(key, bytes);
    assert_eq!(decode_entry::<()>(key, &entry), Some(((), bytes)));
    decode_entry::<Vec<Diagnostic>>(key, &entry);
    if let Some((interface, _)) = decode_entry::<Interface>(key, &entry) {
        use_every_type(&interface);
    }
});

fn sealed(key: Key, payload: &[u8]) -> Vec<u8> {
    let key = postcard::to_stdvec(&key).expect("a key is plain data");
    let sum = blake3::Hasher::new().update(&key).update(payload).finalize();
    [&sum.as_bytes()[..key.len()], payload].concat()
}

fn use_every_type(interface: &Interface) {
    let types = &mut Types::default();
    let mut all = Vec::new();
    for (name, _) in &interface.terms {
        all.extend(interface.type_of(*name, types));
    }
    for (name, _) in &interface.aliases {
        all.extend(interface.definition_of(*name, types).map(|alias| alias.body));
    }
    for pair in all.windows(2) {
        let (a, b) = (pair[0], pair[1]);
        assert!(types.display(a).len() < 1 << 20, "a shown type is not cut short");
        if let Ok(rest) = types.difference(a, b) {
            assert!(types.is_subtype(a, rest) || types.has_error(rest));
        }
    }
}
