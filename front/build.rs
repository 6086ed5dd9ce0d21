//! Lists the pages in `explain/`, so that adding a file is all it takes to embed it.

use std::error::Error;
use std::fmt::Write;
use std::path::Path;
use std::{env, fs};

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=explain");
    let mut codes = Vec::new();
    for entry in fs::read_dir("explain")? {
        let name = entry?.file_name().to_string_lossy().into_owned();
        codes.extend(name.strip_suffix(".md").map(str::to_owned));
    }
    codes.sort();
    let mut table = String::from("&[\n");
    for code in codes {
        let path = format!(r#"concat!(env!("CARGO_MANIFEST_DIR"), "/explain/{code}.md")"#);
        writeln!(table, "    Page {{ code: {code:?}, text: include_str!({path}) }},")?;
    }
    fs::write(Path::new(&env::var("OUT_DIR")?).join("pages.rs"), table + "]")?;
    Ok(())
}
