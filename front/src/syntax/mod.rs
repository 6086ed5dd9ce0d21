//! From text to a syntax tree. Parsing never fails: it gives a tree and a list of errors.

mod advice;
pub mod ast;
mod comments;
mod error;
pub(crate) mod lexer;
mod literal;
mod parser;
pub(crate) mod token;
mod token_errors;

pub use comments::{Comment, CommentKind};
pub use lexer::is_identifier;
pub use token::RESERVED_WORDS;

use crate::diagnostic::Diagnostic;
use parser::Parser;

/// How deeply expressions and types may nest. The passes over a tree recurse, so a tree this deep
/// needs a far larger stack than a thread has by default.
pub const MAX_NESTING: usize = 5_000;

/// The largest integer literal.
pub const MAX_INT: i64 = (1 << 62) - 1;

#[derive(Clone, Debug, Default)]
pub struct Parsed {
    pub module: ast::Module,
    /// In source order.
    pub comments: Vec<Comment>,
    /// In source order.
    pub errors: Vec<Diagnostic>,
}

pub fn parse(text: &str) -> Parsed {
    let mut parser = Parser::new(text);
    let module = parser.module(text.len());
    let (comments, errors) = parser.finish();
    Parsed { module, comments, errors }
}

/// Parses a text that is one type.
pub fn parse_type(text: &str) -> Result<ast::Type, Vec<Diagnostic>> {
    let mut parser = Parser::new(text);
    let ty = parser.whole_type();
    let (_, errors) = parser.finish();
    if errors.is_empty() { Ok(ty) } else { Err(errors) }
}

/// The paths of the `open` and `import` items that [`parse`] finds, in order. It parses only as
/// far as the last place that could be one.
pub fn imports(text: &str) -> Vec<ast::Path> {
    import_items(text).iter().filter_map(|item| item.module_path().cloned()).collect()
}

/// The items themselves whose paths are the [`imports`].
pub fn import_items(text: &str) -> Vec<ast::Item> {
    let Some(last) = parser::last_possible_import(text) else { return Vec::new() };
    let mut items = Parser::new(text).module(last).items;
    items.retain(|item| item.module_path().is_some());
    items
}
