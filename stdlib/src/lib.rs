//! The standard library of CP, an ordinary package that is embedded in the compiler as source.

/// The files of the package as `(path, text)`, sorted by path. The prelude is `src/prelude.cp`.
pub const FILES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/files.rs"));
