//! Any bytes as a `.tar.gz`, and as the tar inside one. No file may land outside its folder.
#![no_main]

use std::io::Write;
use std::path::{Component, Path};

use flate2::Compression;
use flate2::write::GzEncoder;

const BLOCK: usize = 512;
const CHECKSUM: std::ops::Range<usize> = 148..156;
const MAGIC: std::ops::Range<usize> = 257..262;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for archive in [bytes, &packed(bytes)] {
        let Ok(files) = cpc::package::archive::read(archive) else { continue };
        for name in files.keys() {
            let is_plain = |part| matches!(part, Component::Normal(_));
            assert!(!name.is_empty() && Path::new(name).components().all(is_plain), "{name:?}");
        }
    }
});

/// The bytes as a tar with right checksums, which a mutation would otherwise always break.
fn packed(bytes: &[u8]) -> Vec<u8> {
    let mut tar = bytes.to_vec();
    for header in tar.chunks_exact_mut(BLOCK).filter(|block| &block[MAGIC] == b"ustar") {
        header[CHECKSUM].fill(b' ');
        let sum: u32 = header.iter().copied().map(u32::from).sum();
        header[CHECKSUM].copy_from_slice(format!("{sum:07o}\0").as_bytes());
    }
    let mut encoder = GzEncoder::new(Vec::new(), Compression::none());
    encoder.write_all(&tar).and_then(|()| encoder.finish()).expect("writing to memory")
}
