//! The compiler's diagnostics in the protocol's terms, and their cures as quick fixes.

use std::collections::{BTreeMap, HashMap};
use std::path::PathBuf;

use cpc_front::diagnostic::{Diagnostic, Severity};
use lsp_types::{
    CodeAction, CodeActionKind, CodeActionParams, DiagnosticRelatedInformation, DiagnosticSeverity,
    NumberOrString, PublishDiagnosticsParams, Uri, WorkspaceEdit,
};

use super::position;
use super::workspace::{World, home};
use crate::report::SourceFile;

/// What the client was last told about each file that is open or has diagnostics.
#[derive(Default)]
pub struct Published(BTreeMap<PathBuf, PublishDiagnosticsParams>);

impl Published {
    /// The messages that bring the client up to date. Each new version of an open text gets one.
    pub fn update(&mut self, world: &World) -> Vec<PublishDiagnosticsParams> {
        let earlier = std::mem::replace(&mut self.0, current(world));
        let changed = self.0.iter().filter(|(path, now)| earlier.get(*path) != Some(now));
        let mut updates: Vec<_> = changed.map(|(_, now)| now.clone()).collect();
        let gone = earlier.into_iter().filter(|(path, _)| !self.0.contains_key(path));
        let cleared = gone.filter(|(_, then)| !then.diagnostics.is_empty());
        updates
            .extend(cleared.map(|(_, then)| PublishDiagnosticsParams::new(then.uri, vec![], None)));
        updates
    }
}

fn current(world: &World) -> BTreeMap<PathBuf, PublishDiagnosticsParams> {
    let mut found: BTreeMap<&PathBuf, (&SourceFile, Vec<&Diagnostic>)> = BTreeMap::new();
    for (root, workspace) in &world.workspaces {
        for fault in &workspace.faults {
            let entry = found.entry(&fault.file.path).or_insert((&fault.file, Vec::new()));
            if !entry.1.contains(&&fault.diagnostic) {
                entry.1.push(&fault.diagnostic);
            }
        }
        for module in workspace.checked.snapshot.modules() {
            let path = &module.place.path;
            let mut diagnostics = module.diagnostics();
            if !module.origin.is_editable() {
                diagnostics.retain(|diagnostic| diagnostic.is_error());
            }
            // A file that several workspaces import is shown as its own workspace sees it.
            let is_shown = !diagnostics.is_empty() || world.documents.at(path).is_some();
            if is_shown && (!found.contains_key(path) || home(path) == *root) {
                found.insert(path, (&module.file, diagnostics));
            }
        }
    }
    let messages = found.into_iter().filter_map(|(path, (file, diagnostics))| {
        let uri = world.documents.uri(path)?;
        let diagnostics = diagnostics.into_iter().map(|it| convert(file, &uri, it)).collect();
        let version = world.documents.at(path).map(|document| document.version);
        Some((path.clone(), PublishDiagnosticsParams::new(uri, diagnostics, version)))
    });
    messages.collect()
}

fn convert(file: &SourceFile, uri: &Uri, diagnostic: &Diagnostic) -> lsp_types::Diagnostic {
    let span = diagnostic.span().unwrap_or_default();
    let labels = diagnostic.labels.iter().filter(|label| !label.text.is_empty());
    let (here, elsewhere): (Vec<_>, Vec<_>) = labels.partition(|label| label.span == span);
    let mut lines = vec![diagnostic.message.clone()];
    lines.extend(here.iter().map(|label| label.text.clone()));
    lines.extend(diagnostic.notes.iter().map(|note| format!("note: {note}")));
    lines.extend(diagnostic.hints.iter().map(|hint| format!("hint: {hint}")));
    let related = elsewhere.iter().map(|label| DiagnosticRelatedInformation {
        location: lsp_types::Location::new(uri.clone(), position::range(file, label.span)),
        message: label.text.clone(),
    });
    lsp_types::Diagnostic {
        range: position::range(file, span),
        severity: Some(match diagnostic.severity {
            Severity::Error => DiagnosticSeverity::ERROR,
            Severity::Warning => DiagnosticSeverity::WARNING,
        }),
        code: Some(NumberOrString::String(diagnostic.code.clone())),
        source: Some("cpc".to_owned()),
        message: lines.join("\n"),
        related_information: (!elsewhere.is_empty()).then(|| related.collect()),
        ..Default::default()
    }
}

/// The cures of the diagnostics that have a label on the lines of the range.
pub fn quick_fixes(world: &World, params: &CodeActionParams) -> Option<Vec<CodeAction>> {
    let uri = &params.text_document.uri;
    let (_, module) = world.module(uri)?;
    let kinds = params.context.only.as_ref();
    if kinds.is_some_and(|kinds| !kinds.contains(&CodeActionKind::QUICKFIX)) {
        return Some(Vec::new());
    }
    let is_near = |diagnostic: &&Diagnostic| {
        let mut ranges = diagnostic.labels.iter().map(|it| position::range(&module.file, it.span));
        ranges.any(|it| {
            it.start.line <= params.range.end.line && params.range.start.line <= it.end.line
        })
    };
    let mut actions = Vec::new();
    for diagnostic in module.diagnostics().into_iter().filter(is_near) {
        for fix in &diagnostic.fixes {
            let edits = fix.edits.iter().map(|edit| position::text_edit(&module.file, edit));
            actions.push(CodeAction {
                title: fix.title.clone(),
                kind: Some(CodeActionKind::QUICKFIX),
                diagnostics: Some(vec![convert(&module.file, uri, diagnostic)]),
                edit: Some(WorkspaceEdit::new(HashMap::from([(uri.clone(), edits.collect())]))),
                is_preferred: Some(diagnostic.fixes.len() == 1),
                ..Default::default()
            });
        }
    }
    Some(actions)
}
