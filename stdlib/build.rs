//! Lists the files of the `std` package for `src/lib.rs` to embed.

use std::{env, fmt::Write, fs, io, path::PathBuf};

fn main() -> io::Result<()> {
    let mut paths = vec!["cp.toml".to_owned()];
    for folder in ["c", "src"] {
        println!("cargo::rerun-if-changed={folder}");
        for entry in fs::read_dir(folder)? {
            let name = entry?.file_name().to_string_lossy().into_owned();
            if !name.starts_with('.') && [".cp", ".c", ".h"].iter().any(|end| name.ends_with(end)) {
                paths.push(format!("{folder}/{name}"));
            }
        }
    }
    paths.sort();

    let mut list = String::new();
    for path in paths {
        let file = format!("concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/\", {path:?})");
        writeln!(list, "({path:?}, include_str!({file})),").expect("a string takes any text");
    }
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    fs::write(out.join("files.rs"), format!("&[{list}]"))
}
