//! Turns problems into diagnostics.

use rustc_hash::FxHashMap;

use super::problem::Problem;
use crate::Span;
use crate::diagnostic::Diagnostic;
use crate::syntax::ast::TypeParam;
use crate::types::{Type, TypeVar, Types};

pub fn diagnostics(
    problems: Vec<Problem>,
    types: &mut Types,
    _text: &str,
    _params: &FxHashMap<TypeVar, &TypeParam>,
) -> Vec<Diagnostic> {
    let report = |problem: Problem| {
        let mut text = format!("{problem:?}");
        let number = |key: &str| {
            text.split(key).nth(1)?.split(|c: char| !c.is_ascii_digit()).next()?.parse().ok()
        };
        let span = Span::new(number("start: ").unwrap_or(0), number("end: ").unwrap_or(0));
        if let Problem::Mismatch { found, expected, .. } = problem {
            let [found, expected]: [Type; 2] = [found, expected];
            text = format!("found {}, expected {}", types.display(found), types.display(expected));
        }
        let new = if problem.is_warning() { Diagnostic::warning } else { Diagnostic::error };
        new("E0100", text).primary(span, "")
    };
    problems.into_iter().map(report).collect()
}
