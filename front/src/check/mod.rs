//! The type checker: from a syntax tree to core F_i^+.

pub mod index;

use std::sync::Arc;

use crate::diagnostic::Diagnostic;
use crate::interface::Interface;
use crate::syntax::ast;
use crate::{ModuleId, Name, core};
pub use index::Index;

/// What the checker can learn about other modules.
pub trait Environment {
    /// The interface of an imported module, of the prelude, or of a module that they pass on.
    fn interface(&self, module: ModuleId) -> Option<Arc<Interface>>;

    /// The path that would import a module with this last segment. It is asked only for a hint.
    fn module_named(&self, _name: Name) -> Option<String> {
        None
    }

    /// The path of a module that defines this name. It is asked only for a hint.
    fn module_defining(&self, _name: Name) -> Option<String> {
        None
    }
}

pub struct Input<'a> {
    pub id: ModuleId,
    pub text: &'a str,
    pub tree: &'a ast::Module,
    /// For each `open` and `import` item in order, its module, or `None` if that has been reported
    /// as missing.
    pub imports: &'a [Option<ModuleId>],
    pub prelude: Option<ModuleId>,
    pub environment: &'a dyn Environment,
    /// Whether to build an [`Index`].
    pub index: bool,
}

pub struct Checked {
    /// It is there after errors too; what they left unknown causes no errors in an importer.
    pub interface: Interface,
    /// Absent if the module, or something that it uses, has an error.
    pub core: Option<core::Module>,
    /// In source order.
    pub diagnostics: Vec<Diagnostic>,
    pub index: Option<Index>,
}

pub fn check_module(_input: &Input) -> Checked {
    let diagnostics = vec![Diagnostic::error("E0100", "this build has no type checker")];
    Checked { interface: Interface::default(), core: None, diagnostics, index: None }
}
