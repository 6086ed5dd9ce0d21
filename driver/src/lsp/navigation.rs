//! Definitions, declarations and references.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;

use cpc_front::{Name, Span, syntax};
use lsp_types::{
    DocumentHighlight, DocumentHighlightKind, Location, ReferenceParams, TextDocumentPositionParams,
};

use super::position;
use super::view::{Mention, Role, Symbol, View, definition_of};
use super::workspace::{Checked, Cursor, Workspace, World};
use crate::analysis::Module;
use crate::report::SourceFile;

/// For a label or a constructor: each record and trait that supplies it.
pub fn definition(world: &World, at: &TextDocumentPositionParams) -> Option<Vec<Location>> {
    locate(world, &world.cursor(at)?, [Role::Definition, Role::Declaration])
}

/// For a label or a constructor: each record type that has it.
pub fn declaration(world: &World, at: &TextDocumentPositionParams) -> Option<Vec<Location>> {
    locate(world, &world.cursor(at)?, [Role::Declaration, Role::Definition])
}

/// Where a name comes from. For a label, that is the first of the roles that any mention has.
fn locate(world: &World, cursor: &Cursor, roles: [Role; 2]) -> Option<Vec<Location>> {
    let checked = &cursor.workspace.checked;
    let view = checked.view(cursor.module);
    let mention = view.mention_at(cursor.offset)?;
    let (path, span) = match &mention.symbol {
        Symbol::Local(path, binder) => (path, Some(*binder).filter(|it| it.start < it.end)?),
        Symbol::Module(path) => (path, Span::default()),
        symbol @ (Symbol::Term(path, name) | Symbol::Type(path, name)) => {
            let parsed = syntax::parse(&checked.module_at(path)?.file.text);
            (path, definition_of(&parsed, *name, matches!(symbol, Symbol::Type(..)))?.0.span)
        }
        Symbol::Label(_) => {
            let mut found = roles.into_iter().map(|role| sources(checked, &view, mention, role));
            let found = found.find(|sources| !sources.is_empty())?.into_iter();
            return found.map(|it| world.documents.location(&it.module.file, it.span)).collect();
        }
    };
    Some(vec![world.documents.location(&checked.module_at(path)?.file, span)?])
}

/// A mention of a label in some module.
pub struct Source<'a> {
    pub module: &'a Module,
    pub view: Rc<View>,
    pub span: Span,
}

/// The mentions of a label that have a role, without those whose type rules them out, unless
/// that leaves none.
pub fn sources<'a>(
    checked: &'a Checked,
    here: &View,
    label: &Mention,
    role: Role,
) -> Vec<Source<'a>> {
    let mut all = Vec::new();
    for (module, view) in checked.mentioning(label.name.name) {
        for mention in view.mentions_of(&label.symbol).filter(|mention| mention.role == role) {
            let fits = here.may_overlap(label.ty, &view, mention.ty);
            all.push((fits, Source { module, view: view.clone(), span: mention.name.span }));
        }
    }
    let any_fits = all.iter().any(|(fits, _)| *fits);
    all.into_iter().filter(|(fits, _)| *fits || !any_fits).map(|(_, source)| source).collect()
}

pub fn references(world: &World, params: &ReferenceParams) -> Option<Vec<Location>> {
    let cursor = world.cursor(&params.text_document_position)?;
    let view = cursor.workspace.checked.view(cursor.module);
    let mention = view.mention_at(cursor.offset)?;
    let mut found = Found::new();
    let files = world.documents.files();
    let name = search_name(mention);
    for workspace in workspaces_of(world, &cursor) {
        let roots = workspace.roots_for_search(name, &files);
        collect(
            &workspace.check_apart(&roots, &files, world.jobs),
            name,
            &mention.symbol,
            &mut found,
        );
    }
    let mut locations = Vec::new();
    for InFile { file, mentions, .. } in found.values() {
        let wanted =
            mentions.iter().filter(|it| params.context.include_declaration || it.role == Role::Use);
        locations.extend(wanted.filter_map(|it| world.documents.location(file, it.name.span)));
    }
    Some(locations)
}

/// A word that every file which mentions the symbol holds.
fn search_name(mention: &Mention) -> Name {
    match &mention.symbol {
        Symbol::Module(path) => Name::new(&path.file_stem().unwrap_or_default().to_string_lossy()),
        _ => mention.name.name,
    }
}

/// The workspaces that hold the cursor's file, and so may refer to what it does.
pub fn workspaces_of<'a>(world: &'a World, cursor: &Cursor) -> Vec<&'a Workspace> {
    let path = &cursor.module.place.path;
    world.workspaces.values().filter(|it| it.checked.module_at(path).is_some()).collect()
}

pub type Found = BTreeMap<PathBuf, InFile>;

pub struct InFile {
    pub file: Arc<SourceFile>,
    pub is_editable: bool,
    pub mentions: Vec<Mention>,
}

/// Adds the mentions of a symbol in the files that are not yet there.
pub fn collect(checked: &Checked, name: Name, symbol: &Symbol, found: &mut Found) {
    let is_candidate = |module: &&Module| match symbol {
        Symbol::Local(path, _) => module.place.path == *path,
        _ => module.file.text.contains(name.as_str()),
    };
    for module in checked.snapshot.modules().iter().filter(is_candidate) {
        let mentions: Vec<_> = checked.view(module).mentions_of(symbol).cloned().collect();
        if !mentions.is_empty() {
            let is_editable = module.origin.is_editable();
            let in_file = InFile { file: module.file.clone(), is_editable, mentions };
            found.entry(module.place.path.clone()).or_insert(in_file);
        }
    }
}

pub fn highlights(
    world: &World,
    at: &TextDocumentPositionParams,
) -> Option<Vec<DocumentHighlight>> {
    let Cursor { workspace, module, offset } = world.cursor(at)?;
    let view = workspace.checked.view(module);
    let highlights = view.mentions_of(&view.mention_at(offset)?.symbol).map(|mention| {
        let is_use = mention.role == Role::Use;
        let kind = if is_use { DocumentHighlightKind::READ } else { DocumentHighlightKind::WRITE };
        DocumentHighlight {
            range: position::range(&module.file, mention.name.span),
            kind: Some(kind),
        }
    });
    Some(highlights.collect())
}
