//! The number that stands for a variant's tag at run time.

use cpc_front::Name;

/// It depends on nothing but the tag, so modules agree on it and a variant is the same object at
/// every type that has its tag. It is the top 39 bits of an FNV-1a hash, mixed once more.
pub fn tag_number(tag: Name, fields: usize) -> u64 {
    let bytes = tag.as_str().bytes().chain((fields as u32).to_le_bytes());
    let step = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01B3);
    let hash = bytes.fold(0xCBF2_9CE4_8422_2325, step);
    (hash ^ hash >> 32).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 25
}
