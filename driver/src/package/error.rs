//! The ways in which a package can be wrong.

use std::io;
use std::path::Path;

use cpc_front::Span;
use cpc_front::diagnostic::Diagnostic;

use crate::report::shown_path;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Fault {
    Manifest,
    Missing,
    Cycle,
    TwoVersions,
    Hash,
    Archive,
    Git,
    Lock,
    NotSelfContained,
    Locked,
    Offline,
}

impl Fault {
    fn code(self) -> &'static str {
        match self {
            Fault::Manifest => "E0601",
            Fault::Missing => "E0602",
            Fault::Cycle => "E0603",
            Fault::TwoVersions => "E0604",
            Fault::Hash => "E0605",
            Fault::Archive => "E0606",
            Fault::Git => "E0607",
            Fault::Lock => "E0608",
            Fault::NotSelfContained => "E0609",
            Fault::Locked => "E0610",
            Fault::Offline => "E0611",
        }
    }
}

/// One thing that is wrong, with its place in a manifest or a lock file if it has one.
#[derive(Clone, Debug, PartialEq)]
pub struct Mistake {
    fault: Fault,
    message: String,
    pub(super) span: Option<Span>,
    notes: Vec<String>,
    hint: Option<String>,
}

impl Mistake {
    pub fn span(&self) -> Option<Span> {
        self.span
    }

    pub(super) fn new(fault: Fault, message: String) -> Mistake {
        Mistake { fault, message, span: None, notes: Vec::new(), hint: None }
    }

    pub(super) fn io(verb: &str, path: &Path, error: &io::Error) -> Mistake {
        Mistake::new(Fault::Missing, format!("cannot {verb} `{}`: {error}", shown_path(path)))
    }

    pub(super) fn at(self, span: Span) -> Mistake {
        Mistake { span: Some(span), ..self }
    }

    pub(super) fn note(mut self, note: String) -> Mistake {
        self.notes.push(note);
        self
    }

    /// Adds the reason for a missing path, if a fetched package had it and it was left out.
    pub(super) fn lacking(mut self, path: &Path) -> Mistake {
        self.notes.extend(super::store::why_left_out(path));
        self
    }

    pub(super) fn hint(self, hint: impl Into<String>) -> Mistake {
        Mistake { hint: Some(hint.into()), ..self }
    }
}

impl From<Mistake> for Diagnostic {
    fn from(mistake: Mistake) -> Diagnostic {
        let mut diagnostic = Diagnostic::error(mistake.fault.code(), mistake.message);
        diagnostic.notes = mistake.notes;
        diagnostic.hints.extend(mistake.hint);
        match mistake.span {
            Some(span) => diagnostic.primary(span, ""),
            None => diagnostic,
        }
    }
}
