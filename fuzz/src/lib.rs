//! What must hold of the front end's answers for any text at all.

use std::sync::Arc;

use cpc_front::check::{Environment, Evaluation, Input, check_module_with};
use cpc_front::diagnostic::Diagnostic;
use cpc_front::interface::Interface;
use cpc_front::syntax::{self, Parsed};
use cpc_front::{ModuleId, Span, core};

/// A span that is not whole characters of its text would crash whatever shows it.
pub fn assert_inside(span: Span, text: &str) {
    assert!(text.get(span.range()).is_some(), "{span:?} is not in the text");
}

pub fn assert_located(diagnostic: &Diagnostic, text: &str) {
    assert!(diagnostic.span().is_some(), "{diagnostic:?} has no place");
    diagnostic.labels.iter().for_each(|label| assert_inside(label.span, text));
    for fix in &diagnostic.fixes {
        assert_ne!(fix.apply(text), text, "{fix:?} changes nothing");
    }
}

pub fn parse(text: &str) -> Parsed {
    let parsed = syntax::parse(text);
    parsed.errors.iter().for_each(|error| assert_located(error, text));
    parsed.comments.iter().for_each(|comment| assert_inside(comment.span, text));
    parsed.module.items.iter().for_each(|item| assert_inside(item.span, text));
    let paths = parsed.module.items.iter().filter_map(|item| item.module_path());
    assert!(paths.eq(&syntax::imports(text)), "the scan for imports disagrees with the parser");
    parsed
}

struct Alone;

impl Environment for Alone {
    fn interface(&self, _: ModuleId) -> Option<Arc<Interface>> {
        None
    }
}

/// Checks a module whose imports are all missing, by need or in order as its length decides. It is
/// refused with a reason, or its core is well typed.
pub fn check(text: &str) {
    let parsed = parse(text);
    let paths = parsed.module.items.iter().filter_map(|item| item.module_path());
    let imports: Vec<Option<ModuleId>> = paths.map(|_| None).collect();
    let evaluation = [Evaluation::Lazy, Evaluation::Strict][text.len() % 2];
    let input = Input {
        id: ModuleId::new("main"),
        text,
        tree: &parsed.module,
        imports: &imports,
        prelude: None,
        environment: &Alone,
        index: true,
    };
    let checked = check_module_with(&input, evaluation);
    checked.diagnostics.iter().for_each(|diagnostic| assert_located(diagnostic, text));
    if !parsed.errors.is_empty() || !imports.is_empty() {
        return;
    }
    match checked.core {
        Some(mut module) => core::check(&mut module).unwrap_or_else(|fault| panic!("{fault}")),
        None => assert!(checked.diagnostics.iter().any(Diagnostic::is_error), "refused silently"),
    }
}
