//! Renaming. The renamed program is checked before it is offered, and the renaming is refused if
//! it would add an error or change what any name means.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use cpc_front::diagnostic::{Edit, Fix};
use cpc_front::{Name, Span, syntax};
use lsp_types::{Range, RenameParams, TextDocumentPositionParams, WorkspaceEdit};

use super::documents::as_file;
use super::navigation::{Found, InFile, collect, workspaces_of};
use super::view::{Mention, Symbol};
use super::workspace::{Checked, Cursor, World};
use super::{Answer, position};
use crate::cache;
use crate::project::EMBEDDED_ROOT;
use crate::report::shown_path;

pub fn prepare(world: &World, at: &TextDocumentPositionParams) -> Answer<Range> {
    let Some(cursor) = world.cursor(at) else { return Ok(None) };
    Ok(renamed(&cursor)?.map(|mention| position::range(&cursor.module.file, mention.name.span)))
}

/// The name under the cursor, if it is of a kind that can be renamed.
fn renamed(cursor: &Cursor) -> Answer<Mention> {
    let view = cursor.workspace.checked.view(cursor.module);
    let Some(mention) = view.mention_at(cursor.offset) else { return Ok(None) };
    let name = mention.name.name;
    match &mention.symbol {
        Symbol::Module(_) => Err("A module is named after its file; rename that.".to_owned()),
        Symbol::Local(_, binder) if cursor.module.file.text[binder.range()] != *name.as_str() => {
            Err(format!("`{name}` is bound by the trait itself, and cannot be renamed."))
        }
        Symbol::Term(path, _) | Symbol::Type(path, _) if is_foreign(path) => Err(not_ours(name)),
        _ => Ok(Some(mention.clone())),
    }
}

/// Whether a file is part of the embedded `std`, or a copy that the cache holds.
fn is_foreign(path: &Path) -> bool {
    let cache = cache::user_folder().ok().and_then(|folder| folder.canonicalize().ok());
    path.starts_with(EMBEDDED_ROOT) || cache.is_some_and(|cache| path.starts_with(cache))
}

fn not_ours(name: Name) -> String {
    format!("`{name}` is defined in a package that cannot be edited.")
}

pub fn rename(world: &World, params: &RenameParams) -> Answer<WorkspaceEdit> {
    let Some(cursor) = world.cursor(&params.text_document_position) else { return Ok(None) };
    let Some(Mention { name, symbol, .. }) = renamed(&cursor)? else { return Ok(None) };
    if !syntax::is_identifier(&params.new_name) {
        return Err(format!("`{}` is not a name that CP allows.", params.new_name));
    }
    let (old, new) = (name.name, Name::new(&params.new_name));
    let mut files = world.documents.files();
    let workspaces = workspaces_of(world, &cursor);
    let roots: Vec<_> = workspaces.iter().map(|it| it.roots_for_search(old, &files)).collect();
    let check = |files: &_| -> Vec<Checked> {
        let each = workspaces.iter().zip(&roots);
        each.map(|(workspace, roots)| workspace.check_apart(roots, files, world.jobs)).collect()
    };

    let before = check(&files);
    refuse_unparsed(&before, old)?;
    let mut found = search(&before, old, &symbol);
    found.retain(|path, in_file| in_file.is_editable && !is_foreign(path));
    if !found.contains_key(&cursor.module.place.path) {
        return Err(not_ours(old));
    }
    for (path, in_file) in &found {
        let renaming = Fix { title: String::new(), edits: edits(in_file, new) };
        files.insert(path, as_file(&renaming.apply(&in_file.file.text)));
    }
    if new != old {
        let after = check(&files);
        refuse_new_errors(&before, &after)?;
        refuse_capture(&before, &after, &found, &symbol, [old, new])?;
    }

    let changes = found.iter().filter_map(|(path, in_file)| {
        let edits = edits(in_file, new).into_iter();
        let edits = edits.map(|edit| position::text_edit(&in_file.file, &edit));
        Some((world.documents.uri(path)?, edits.collect()))
    });
    Ok(Some(WorkspaceEdit::new(HashMap::from_iter(changes))))
}

fn search(all: &[Checked], name: Name, symbol: &Symbol) -> Found {
    let mut found = Found::new();
    all.iter().for_each(|checked| collect(checked, name, symbol, &mut found));
    found
}

fn edits(in_file: &InFile, new: Name) -> Vec<Edit> {
    let edit = |mention: &Mention| {
        let [before, after] = kept_around(mention);
        Edit::replace(mention.name.span, format!("{before}{new}{after}"))
    };
    in_file.mentions.iter().map(edit).collect()
}

/// What goes before and after the new name. A bare field is written out, to keep its other meaning.
fn kept_around(mention: &Mention) -> [String; 2] {
    let old = mention.name.name;
    match (mention.is_bare_field, mention.is_label()) {
        (false, _) => [String::new(), String::new()],
        (true, true) => [String::new(), format!(" = {old}")],
        (true, false) => [format!("{old} = "), String::new()],
    }
}

/// The parser skips part of a broken file, and a mention there would be missed.
fn refuse_unparsed(all: &[Checked], name: Name) -> Result<(), String> {
    let modules = all.iter().flat_map(|checked| checked.snapshot.modules());
    let mut holding = modules.filter(|module| module.file.text.contains(name.as_str()));
    match holding.find(|module| !syntax::parse(&module.file.text).errors.is_empty()) {
        Some(broken) => {
            Err(format!("Mend the syntax errors in {} first.", shown_path(&broken.place.path)))
        }
        None => Ok(()),
    }
}

fn refuse_new_errors(before: &[Checked], after: &[Checked]) -> Result<(), String> {
    for (before, after) in before.iter().zip(after) {
        for module in after.snapshot.modules() {
            let earlier = before.snapshot.module(module.id).map(|it| it.diagnostics());
            let mut earlier = earlier.unwrap_or_default();
            for error in module.diagnostics().into_iter().filter(|it| it.is_error()) {
                let Some(known) = earlier.iter().position(|it| it.code == error.code) else {
                    let place = shown_path(&module.place.path);
                    return Err(format!("That would break {place}: {}.", error.message));
                };
                earlier.remove(known);
            }
        }
    }
    Ok(())
}

/// The renamed symbol must have the mentions that were edited and no others, except that a label
/// joins those which already had its new spelling.
fn refuse_capture(
    before: &[Checked],
    after: &[Checked],
    edited: &Found,
    symbol: &Symbol,
    [old, new]: [Name; 2],
) -> Result<(), String> {
    let growth = new.as_str().len() as i64 - old.as_str().len() as i64;
    let moved = |path: &PathBuf, span: Span| {
        let mentions = edited.get(path).map_or(&[][..], |in_file| &in_file.mentions);
        let (earlier, rest) =
            mentions.split_at(mentions.partition_point(|it| it.name.span.start < span.start));
        let bare = earlier.iter().filter(|it| it.is_bare_field);
        let added: usize = bare.flat_map(kept_around).map(|kept| kept.len()).sum();
        let own = rest.first().filter(|it| it.name.span.start == span.start);
        let added = added + own.map_or(0, |own| kept_around(own)[0].len());
        let start = (i64::from(span.start) + earlier.len() as i64 * growth + added as i64) as u32;
        Span::new(start, start + new.as_str().len() as u32)
    };
    let renamed = match symbol {
        Symbol::Local(path, binder) => Symbol::Local(path.clone(), moved(path, *binder)),
        Symbol::Term(path, _) => Symbol::Term(path.clone(), new),
        Symbol::Type(path, _) => Symbol::Type(path.clone(), new),
        Symbol::Label(_) | Symbol::Module(_) => Symbol::Label(new),
    };
    let places = |found: &Found| -> Vec<(PathBuf, Span)> {
        let files = found.iter();
        files
            .flat_map(|(path, it)| it.mentions.iter().map(|it| (path.clone(), it.name.span)))
            .collect()
    };
    let mut expected = places(edited);
    if let Symbol::Label(_) = renamed {
        expected.extend(places(&search(before, new, &renamed)));
    }
    expected.iter_mut().for_each(|(path, span)| *span = moved(path, *span));
    expected.sort();
    if expected == places(&search(after, new, &renamed)) {
        Ok(())
    } else {
        Err(format!("That would confuse `{old}` with another `{new}` that is in scope."))
    }
}
