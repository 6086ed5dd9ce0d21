//! C spellings of CP's names and text.

use std::fmt::Write;

use cpc_elab::fco::{Origin, Symbol};
use cpc_front::ModuleId;
use rustc_hash::FxHashMap;

/// Different texts give different results, none of which holds `__` or ends in `_`.
fn mangle(text: &str) -> String {
    text.bytes().fold(String::new(), |mut out, byte| {
        _ = if byte.is_ascii_alphanumeric() {
            write!(out, "{}", byte as char)
        } else {
            write!(out, "_{byte:02x}")
        };
        out
    })
}

/// The name of `void (cp_value *sp)`, which runs a module's imperative top-level values.
pub fn start_symbol(module: ModuleId) -> String {
    format!("cp_start__{}", mangle(module.0.as_str()))
}

/// The name of `void (cp_value *sp)`, which runs and prints a module's final expression.
pub fn main_symbol(module: ModuleId) -> String {
    format!("cp_main__{}", mangle(module.0.as_str()))
}

pub fn export_symbol(symbol: Symbol) -> String {
    format!("cp_export__{}__{}", mangle(symbol.module.0.as_str()), mangle(symbol.name.as_str()))
}

/// Makes unique names from those of CP definitions. Each name is numbered apart from the others,
/// so that an edit renames little else.
#[derive(Default)]
pub struct Names {
    counts: FxHashMap<String, u32>,
}

impl Names {
    pub fn fresh(&mut self, origin: Origin, suffix: &str) -> String {
        let words = [Some(origin.definition), origin.member]
            .into_iter()
            .flatten()
            .map(|name| name.as_str());
        let plain = |c: char| if c.is_ascii_alphanumeric() { c } else { '_' };
        let stem: String = words.collect::<Vec<_>>().join("_").chars().map(plain).collect();
        let lead = if stem.starts_with(|c: char| c.is_ascii_alphabetic()) { "" } else { "u" };
        let stem = format!("{lead}{stem}{suffix}");
        let count = self.counts.entry(stem.clone()).or_default();
        *count += 1;
        format!("{stem}__{count}")
    }
}

/// A C string literal. `?` is escaped because it could start a trigraph.
pub fn literal(text: &str) -> String {
    let mut out = String::from('"');
    for byte in text.bytes() {
        _ = match byte {
            b'"' | b'\\' | b'?' => write!(out, "\\{}", byte as char),
            b'\n' => write!(out, "\\n"),
            b' '..=b'~' => write!(out, "{}", byte as char),
            _ => write!(out, "\\{byte:03o}"),
        };
    }
    out + "\""
}

pub fn double_literal(value: f64) -> String {
    match value {
        f64::INFINITY => "__builtin_inf()".into(),
        f64::NEG_INFINITY => "(-__builtin_inf())".into(),
        _ if value.is_nan() => "__builtin_nan(\"\")".into(),
        _ if value.is_sign_negative() => format!("({value:?})"),
        _ => format!("{value:?}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_stays_text() {
        assert_eq!(literal("a\"??/\\\n\u{0}1é*/"), r#""a\"\?\?/\\\n\0001\303\251*/""#);
    }

    #[test]
    fn modules_with_similar_names_have_different_symbols() {
        let symbols = ["a.b", "a_b", "a_2eb", "a b"].map(|name| start_symbol(ModuleId::new(name)));
        assert_eq!(symbols.iter().collect::<std::collections::BTreeSet<_>>().len(), 4);
    }
}
