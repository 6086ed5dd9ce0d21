//! What is remembered about a module's check, and what makes it out of date.

use std::fmt;
use std::sync::{Arc, OnceLock};

use cpc_front::check::Evaluation;
use cpc_front::core::ForeignDeclaration;
use cpc_front::diagnostic::Diagnostic;
use cpc_front::interface::Interface;
use cpc_front::syntax::{self, ast};
use cpc_front::{ModuleId, Name, Span};
use serde::{Deserialize, Serialize};

use crate::cache::{Key, Store};

pub(super) struct Record {
    pub facts: Facts,
    encoded_interface: Vec<u8>,
    /// Decoded when an importer first needs it.
    interface: OnceLock<Arc<Interface>>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Facts {
    pub inputs: Inputs,
    /// With these the graph is known without parsing an unchanged file.
    pub written_imports: Vec<Import>,
    pub interface: Key,
    pub diagnostics: Vec<Diagnostic>,
    pub foreigns: Vec<ForeignDeclaration>,
}

/// All that the checker saw.
#[derive(Serialize, Deserialize)]
pub(super) struct Inputs {
    pub source: Key,
    pub evaluation: Evaluation,
    pub imports: Vec<Option<ModuleId>>,
    pub prelude: Option<ModuleId>,
    /// The interfaces that it read, of direct imports first.
    pub interfaces: Vec<(ModuleId, Key)>,
}

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Import {
    pub segments: Vec<Name>,
    pub span: Span,
    pub is_open: bool,
}

impl Import {
    /// The `open` and `import` items of a file, in order.
    pub fn all_in(text: &str) -> Vec<Import> {
        let import = |item: &ast::Item| {
            let path = item.module_path()?;
            let segments = path.segments.iter().map(|it| it.name).collect();
            let is_open = matches!(item.kind, ast::ItemKind::Open(_));
            Some(Import { segments, span: path.span, is_open })
        };
        syntax::import_items(text).iter().filter_map(import).collect()
    }
}

impl Record {
    pub fn new(
        inputs: Inputs,
        written_imports: Vec<Import>,
        interface: Interface,
        diagnostics: Vec<Diagnostic>,
        foreigns: Vec<ForeignDeclaration>,
    ) -> Record {
        let encoded_interface = postcard::to_stdvec(&interface).expect("interfaces are plain data");
        let hash = Key::of_bytes(&encoded_interface);
        Record {
            facts: Facts { inputs, written_imports, interface: hash, diagnostics, foreigns },
            encoded_interface,
            interface: Arc::new(interface).into(),
        }
    }

    pub fn load(store: &Store, key: Key) -> Option<Record> {
        let (facts, encoded_interface) = store.get_with_bytes(key)?;
        Some(Record { facts, encoded_interface, interface: OnceLock::new() })
    }

    pub fn save(&self, store: &Store, key: Key) {
        store.put_with_bytes(key, &self.facts, &self.encoded_interface);
    }

    pub fn interface(&self) -> &Arc<Interface> {
        self.interface.get_or_init(|| {
            postcard::from_bytes(&self.encoded_interface)
                .expect("this compiler wrote the bytes, and their checksum is right")
        })
    }
}

/// Why a module is checked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reason {
    Unknown,
    Source,
    Evaluation,
    Imports,
    Interface(ModuleId),
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Reason::Unknown => write!(f, "it is not in the cache"),
            Reason::Source => write!(f, "its source changed"),
            Reason::Evaluation => write!(f, "its package's order of evaluation changed"),
            Reason::Imports => write!(f, "an import names another module"),
            Reason::Interface(module) => write!(f, "the interface of {module} changed"),
        }
    }
}
