//! Completion of module paths, of the fields and members after a dot, of the tags in a pattern, and
//! of names in scope.
//!
//! The word being typed may be empty, or a reserved word on its way to being a name. So it is
//! replaced by a placeholder, and what the checker learns at the placeholder gives the choices.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use cpc_front::check::index::{ScopeKind, Target};
use cpc_front::check::{self, Environment, Index, Input};
use cpc_front::interface::Interface;
use cpc_front::syntax::ast::{Import, Item, ItemKind, Variant};
use cpc_front::syntax::{self, Parsed, RESERVED_WORDS};
use cpc_front::types::{Component, Type, TypeKind, Types};
use cpc_front::{ModuleId, Name, Span};
use lsp_types::{
    CompletionItem, CompletionItemKind as Kind, CompletionTextEdit, Documentation,
    TextDocumentPositionParams, TextEdit,
};

use super::position::{self, touches};
use super::view::{defines_type, variants_of};
use super::workspace::{Cursor, World};
use crate::analysis::{Module, Snapshot};
use crate::files::Files;
use crate::project::{Origin, STD};

const PLACEHOLDER: &str = "placeholder'";
/// How many bytes of a tag and its fields are shown.
const LONGEST_TAG: usize = 200;

/// The choices so far. The first with a name hides later ones, and is listed before them.
#[derive(Default)]
struct Choices(BTreeMap<String, CompletionItem>);

impl Choices {
    fn add(&mut self, name: &str, kind: Kind, detail: Option<String>, doc: Option<String>) {
        if name.is_empty() || name == "_" || name == PLACEHOLDER || self.0.contains_key(name) {
            return;
        }
        let item = CompletionItem {
            label: name.to_owned(),
            kind: Some(kind),
            detail,
            documentation: doc.map(Documentation::String),
            sort_text: Some(format!("{:06}", self.0.len())),
            ..Default::default()
        };
        self.0.insert(name.to_owned(), item);
    }

    fn add_term(&mut self, name: Name, types: &Types, ty: Option<Type>, doc: Option<String>) {
        let kind = match ty.map(|ty| types.kind(ty)) {
            _ if name.as_str().starts_with(char::is_uppercase) => Kind::ENUM_MEMBER,
            Some(TypeKind::Arrow(..) | TypeKind::Forall { .. }) => Kind::FUNCTION,
            Some(TypeKind::Trait(..)) => Kind::CLASS,
            _ => Kind::VARIABLE,
        };
        self.add(name.as_str(), kind, ty.map(|ty| types.display(ty)), doc);
    }

    /// The labels that a projection finds: those of the type, then those of its unfolding.
    fn add_labels(&mut self, types: &mut Types, ty: Type) {
        let parts = types.parts(ty);
        let unfolded: Vec<_> = parts.iter().filter_map(|&part| types.unfold(part)).collect();
        for whole in [ty, types.and(unfolded)] {
            let mut fields: BTreeMap<Name, Vec<Type>> = BTreeMap::new();
            for &part in types.parts(whole).iter() {
                if let TypeKind::Record(label, field) = *types.kind(part)
                    && Component::of_label(label).is_none()
                {
                    fields.entry(label).or_default().push(field);
                }
            }
            for (label, fields) in fields {
                let is_constructor = label.as_str().starts_with(char::is_uppercase);
                let kind = if is_constructor { Kind::CONSTRUCTOR } else { Kind::FIELD };
                let ty = types.and(fields);
                self.add(label.as_str(), kind, Some(types.display(ty)), None);
            }
        }
    }

    /// The tags that a pattern can have where a value has this type.
    fn add_tags(&mut self, types: &mut Types, ty: Type) {
        let forms = types.forms(ty);
        for &form in &forms {
            if let Some((tag, _)) = types.as_tag(form) {
                let written = types.display_expanded(form, LONGEST_TAG);
                self.add(tag.as_str(), Kind::ENUM_MEMBER, Some(written), None);
            }
        }
        let mut has = |label| forms.iter().any(|&it| types.field(it, Name::new(label)).is_some());
        let tags = match (has("value"), has("error")) {
            (true, true) => ["Ok", "Err"].as_slice(),
            (true, false) if forms.contains(&Type::UNIT) => &["Some", "None"],
            _ => &[],
        };
        tags.iter().for_each(|tag| self.add(tag, Kind::ENUM_MEMBER, None, None));
    }

    /// What a module defines and passes on, as far as `wanted`.
    fn add_exports(&mut self, snapshot: &Snapshot, id: ModuleId, wanted: impl Fn(Name) -> bool) {
        let (mut modules, mut next) = (vec![id], 0);
        while let Some(module) = modules.get(next).and_then(|&id| snapshot.module(id)) {
            let (interface, text) = (module.interface(), &module.file.text);
            let parsed = syntax::parse(text);
            let mut types = Types::default();
            for item in parsed.module.items.iter().filter(|item| !item.private) {
                if let Some(name) = item.name().map(|it| it.name).filter(|&name| wanted(name)) {
                    let ty = interface.type_of(name, &mut types);
                    self.add_item(item, &types, ty, parsed.doc_comment(text, item.span));
                    for Variant { tag, span, .. } in variants_of(item) {
                        let ty = interface.type_of(tag.name, &mut types);
                        self.add_term(tag.name, &types, ty, parsed.doc_comment(text, *span));
                    }
                }
            }
            let unseen: Vec<_> =
                interface.opens.iter().filter(|id| !modules.contains(id)).collect();
            modules.extend(unseen);
            next += 1;
        }
    }

    fn add_item(&mut self, item: &Item, types: &Types, ty: Option<Type>, doc: Option<String>) {
        match item.name() {
            Some(it) if defines_type(item) => {
                self.add(it.name.as_str(), Kind::INTERFACE, None, doc)
            }
            Some(it) => self.add_term(it.name, types, ty, doc),
            None => {}
        }
    }
}

fn is_in_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || c == '\''
}

pub fn complete(world: &World, at: &TextDocumentPositionParams) -> Option<Vec<CompletionItem>> {
    let cursor = world.cursor(at)?;
    let file = &cursor.module.file;
    let (before, after) = file.text.split_at(cursor.offset as usize);
    let before = before.trim_end_matches(is_in_word);
    let word = Span::new(before.len() as u32, cursor.offset);
    let text = format!("{before}{PLACEHOLDER}{}", after.trim_start_matches(is_in_word));
    let parsed = syntax::parse(&text);
    let line = before.rsplit(['\n', '\r']).next().unwrap_or(before);

    let mut choices = Choices::default();
    if is_prose(&text, &parsed, word.start)
        || file.text[word.range()].starts_with(|c: char| c.is_ascii_digit())
    {
        return Some(Vec::new());
    }
    if let Some(path) = path_being_written(line) {
        add_modules(&mut choices, &cursor, &path, &world.documents.files());
    }
    if choices.0.is_empty() || !line.starts_with("import") && !line.ends_with('.') {
        add_names(&mut choices, &cursor, &text, &parsed, word.start);
    }
    let range = position::range(file, word);
    let items = choices.0.into_values().map(|item| CompletionItem {
        text_edit: Some(CompletionTextEdit::Edit(TextEdit::new(range, item.label.clone()))),
        ..item
    });
    Some(items.collect())
}

/// Whether the placeholder is in a comment, a string or the text of a document: the places where
/// a character that starts no token makes no difference to the parser.
fn is_prose(text: &str, parsed: &Parsed, offset: u32) -> bool {
    let mut spoiled = text.to_owned();
    spoiled.replace_range(Span::new(offset, offset + 1).range(), "~");
    syntax::parse(&spoiled).errors == parsed.errors
}

/// The finished segments of the path, if the line so far is the start of an `open` or `import`.
fn path_being_written(line: &str) -> Option<Vec<&str>> {
    let item = line.rsplit(';').next()?.trim_start();
    let path = item.strip_prefix("import ").or(item.strip_prefix("open "))?.trim_start();
    let mut segments: Vec<_> = path.split('.').collect();
    (segments.pop() == Some("") && segments.iter().all(|it| syntax::is_identifier(it)))
        .then_some(segments)
}

/// The segments that can follow these in the path of a module.
fn add_modules(choices: &mut Choices, cursor: &Cursor, path: &[&str], files: &dyn Files) {
    let (project, place) = (&cursor.workspace.project, &cursor.module.place);
    let own = &project.packages()[place.package];
    let beside = place.path.parent().unwrap_or(&place.path);
    let mut folders = vec![(own, beside, path), (own, &*own.sources, path)];
    if let Some((first, rest)) = path.split_first()
        && let Some(index) = project.package_named(place.package, first)
    {
        let package = &project.packages()[index];
        folders.push((package, &package.sources, rest));
    }
    for (package, folder, segments) in folders {
        let folder = segments.iter().fold(folder.to_owned(), |folder, it| folder.join(it));
        // The tree under a lone file may be a whole home folder.
        let depth = if package.origin == Origin::Lone { 2 } else { usize::MAX };
        for module in package.files(files).modules(&folder, depth) {
            let next = module.strip_prefix(&folder).ok().and_then(|rest| rest.iter().next());
            let name = next.and_then(|next| Path::new(next).file_stem()?.to_str());
            if let Some(name) = name.filter(|it| syntax::is_identifier(it) && module != place.path)
            {
                choices.add(name, Kind::MODULE, None, None);
            }
        }
    }
    if path.is_empty() {
        for package in own.dependencies.keys().map(String::as_str).chain([STD]) {
            choices.add(package, Kind::MODULE, None, None);
        }
    }
}

struct Interfaces<'a>(&'a Snapshot);

impl Environment for Interfaces<'_> {
    fn interface(&self, module: ModuleId) -> Option<Arc<Interface>> {
        Some(self.0.module(module)?.interface().clone())
    }
}

/// The names that can stand at the placeholder, which starts at `offset` in `text`.
fn add_names(choices: &mut Choices, cursor: &Cursor, text: &str, parsed: &Parsed, offset: u32) {
    let (snapshot, module) = (&cursor.workspace.checked.snapshot, cursor.module);
    let imports = resolved_imports(cursor, parsed);
    let within = imports.iter().find(|(item, _)| touches(item.span, offset));
    if let Some((Item { kind: ItemKind::Import(import), .. }, id)) = within {
        let is_in_list = import.names.iter().any(|name| name.span.start == offset);
        id.filter(|_| is_in_list)
            .into_iter()
            .for_each(|id| choices.add_exports(snapshot, id, |_| true));
        return;
    }
    let input = Input {
        id: module.id,
        text,
        tree: &parsed.module,
        imports: &imports.iter().map(|(_, id)| *id).collect::<Vec<_>>(),
        prelude: module.prelude,
        environment: &Interfaces(snapshot),
        index: true,
    };
    let mut index = check::check_module(&input).index.unwrap_or_default();
    if let Some(projection) = index.projections.iter().find(|it| it.label.span.start == offset) {
        return choices.add_labels(&mut index.types, projection.subject);
    }
    let place = Span::new(offset, offset + PLACEHOLDER.len() as u32);
    if index.patterns.iter().any(|(span, _)| *span == place) {
        for &(_, ty) in index.patterns.iter().filter(|(span, _)| *span == place) {
            choices.add_tags(&mut index.types, ty);
        }
        return;
    }
    let qualifiers = imports.iter().filter_map(|(item, id)| match &item.kind {
        ItemKind::Import(import) => Some((qualifier(import)?, import, (*id)?)),
        _ => None,
    });
    if let Some(subject) = text[..offset as usize].strip_suffix('.') {
        let word = &subject[subject.trim_end_matches(is_in_word).len()..];
        for (_, _, id) in qualifiers.filter(|(qualifier, ..)| qualifier.as_str() == word) {
            choices.add_exports(snapshot, id, |_| true);
        }
        return;
    }

    add_own_names(choices, module, text, parsed, &mut index, offset);
    for (qualifier, import, id) in qualifiers {
        choices.add(qualifier.as_str(), Kind::MODULE, Some(import.path.to_string()), None);
        if !import.names.is_empty() {
            choices.add_exports(snapshot, id, |name| import.names.iter().any(|it| it.name == name));
        }
    }
    let opened = imports.iter().filter(|(item, _)| matches!(item.kind, ItemKind::Open(_)));
    for id in opened.filter_map(|(_, id)| *id).chain(module.prelude) {
        choices.add_exports(snapshot, id, |_| true);
    }
    for word in
        RESERVED_WORDS.iter().chain(&["import", "private", "pure", "strict", "foreign", "match"])
    {
        choices.add(word, Kind::KEYWORD, None, None);
    }
}

/// The `open` and `import` items of the text with the placeholder. Those that the real text has
/// too keep their modules.
fn resolved_imports<'a>(cursor: &Cursor, parsed: &'a Parsed) -> Vec<(&'a Item, Option<ModuleId>)> {
    let written = syntax::imports(&cursor.module.file.text);
    let known: BTreeMap<_, _> =
        written.iter().map(ToString::to_string).zip(&cursor.module.imports).collect();
    let items = parsed.module.items.iter();
    items
        .filter_map(|item| {
            Some((item, known.get(&item.module_path()?.to_string()).and_then(|id| **id)))
        })
        .collect()
}

fn qualifier(import: &Import) -> Option<Name> {
    import.alias.or(import.path.segments.last().copied()).map(|ident| ident.name)
}

/// The local names, innermost first, and the module's own items.
fn add_own_names(
    choices: &mut Choices,
    module: &Module,
    text: &str,
    parsed: &Parsed,
    index: &mut Index,
    offset: u32,
) {
    let mut scopes: Vec<_> = index.scopes.iter().filter(|it| touches(it.extent, offset)).collect();
    scopes.sort_by_key(|scope| scope.extent.start);
    for scope in scopes.into_iter().rev() {
        match scope.kind {
            ScopeKind::Term(name, ty) => choices.add_term(name, &index.types, Some(ty), None),
            ScopeKind::TypeVariable(name) => {
                choices.add(name.as_str(), Kind::TYPE_PARAMETER, None, None)
            }
            ScopeKind::Fields(ty) => choices.add_labels(&mut index.types, ty),
        }
    }
    let terms = index.occurrences.iter().filter_map(|occurrence| match occurrence.target {
        Target::Term(id, name) if id == module.id && occurrence.is_binder => {
            Some((name, occurrence.ty?))
        }
        _ => None,
    });
    let terms: BTreeMap<Name, Type> = terms.collect();
    for item in &parsed.module.items {
        let ty = item.name().and_then(|it| terms.get(&it.name).copied());
        choices.add_item(item, &index.types, ty, parsed.doc_comment(text, item.span));
        for Variant { tag, span, .. } in variants_of(item) {
            let ty = terms.get(&tag.name).copied();
            choices.add_term(tag.name, &index.types, ty, parsed.doc_comment(text, *span));
        }
    }
}
