//! The front end of the CP compiler: text to syntax tree, and syntax tree to core F_i^+.
//! Nothing here touches a file, a process or the terminal.

pub mod check;
pub mod core;
pub mod diagnostic;
pub mod explain;
pub mod format;
pub mod graph;
pub mod interface;
pub mod name;
pub mod source;
pub mod span;
pub mod spelling;
pub mod syntax;
pub mod types;

pub use name::{ModuleId, Name};
pub use span::Span;
