//! The type and the doc comment of what is under the cursor.

use cpc_front::format::format_type;
use cpc_front::syntax::{self, Parsed};
use cpc_front::types::{Type, TypeKind, Types};
use cpc_front::{Name, Span};
use lsp_types::{Hover, HoverContents, MarkupContent, MarkupKind, TextDocumentPositionParams};

use super::navigation::sources;
use super::position;
use super::view::{Mention, Role, Symbol, View, definition_of};
use super::workspace::{Checked, Cursor, World};

/// Bounds on what is shown: of a type, in bytes, and of a type's definition, in lines.
const LONGEST_TYPE: usize = 2_000;
const LONGEST_DEFINITION: usize = 40;

pub fn hover(world: &World, at: &TextDocumentPositionParams) -> Option<Hover> {
    let cursor = world.cursor(at)?;
    let view = cursor.workspace.checked.view(cursor.module);
    let (span, code, doc) = match view.mention_at(cursor.offset) {
        Some(mention) => {
            let (code, doc) = describe(&cursor, &view, mention)?;
            (mention.name.span, code, doc)
        }
        None => {
            let (span, ty) = composition_at(&cursor, &view)?;
            (span, shown(&view.types.borrow(), ty), None)
        }
    };
    let doc = doc.map(|doc| format!("\n\n{doc}")).unwrap_or_default();
    let value = format!("```cp\n{code}\n```{doc}");
    Some(Hover {
        contents: HoverContents::Markup(MarkupContent { kind: MarkupKind::Markdown, value }),
        range: Some(position::range(&cursor.module.file, span)),
    })
}

/// The innermost trait, instantiation or merge, if the cursor is on its keyword or operator.
fn composition_at(cursor: &Cursor, view: &View) -> Option<(Span, Type)> {
    let (text, offset) = (&cursor.module.file.text, cursor.offset);
    let is_on_comma = text[offset as usize..].starts_with(',');
    let is_on = |span: Span| {
        let word = ["trait", "new"].into_iter().find(|word| text[span.range()].starts_with(word));
        let end = if is_on_comma { span.end } else { span.start + word.map_or(0, str::len) as u32 };
        (span.start..end).contains(&offset)
    };
    let candidates = view.compositions.iter().copied().filter(|(span, _)| is_on(*span));
    candidates.min_by_key(|(span, _)| span.end - span.start)
}

fn shown(types: &Types, ty: Type) -> String {
    let line = types.display_within(ty, LONGEST_TYPE);
    format_type(&line).unwrap_or(line)
}

/// A signature, and a doc comment.
fn describe(cursor: &Cursor, view: &View, mention: &Mention) -> Option<(String, Option<String>)> {
    let checked = &cursor.workspace.checked;
    let name = mention.name.name;
    let signature = || Some(format!("{name} : {}", shown(&view.types.borrow(), mention.ty?)));
    let parsed = |path| -> Option<(&str, Parsed)> {
        let text = &checked.module_at(path)?.file.text;
        Some((text, syntax::parse(text)))
    };
    match &mention.symbol {
        Symbol::Local(..) if mention.name.is_upper() => {
            Some((type_variable(view, name, mention.ty), None))
        }
        Symbol::Local(..) => Some((signature()?, None)),
        Symbol::Label(_) => Some((signature()?, label_doc(checked, view, mention))),
        Symbol::Module(path) => {
            let (text, parsed) = parsed(path)?;
            Some((format!("import {};", checked.module_at(path)?.id), parsed.module_doc(text)))
        }
        Symbol::Term(path, name) => {
            let (text, parsed) = parsed(path)?;
            let definition = definition_of(&parsed, *name, false);
            Some((signature()?, definition.and_then(|(_, span)| parsed.doc_comment(text, span))))
        }
        Symbol::Type(path, name) => {
            let (text, parsed) = parsed(path)?;
            let span = definition_of(&parsed, *name, true)?.1;
            let mut lines: Vec<_> =
                text[span.range()].lines().take(LONGEST_DEFINITION + 1).collect();
            if let Some(extra) = lines.get_mut(LONGEST_DEFINITION) {
                *extra = "  …";
            }
            Some((lines.join("\n"), parsed.doc_comment(text, span)))
        }
    }
}

/// A type variable as it would be bound.
fn type_variable(view: &View, name: Name, ty: Option<Type>) -> String {
    let types = view.types.borrow();
    match ty.map(|ty| types.kind(ty)) {
        Some(TypeKind::Var(var)) if types.constraint(*var) != Type::TOP => {
            format!("({name} * {})", shown(&types, types.constraint(*var)))
        }
        _ => name.to_string(),
    }
}

/// The comment above the label in a record type, unless those that could be meant disagree.
fn label_doc(checked: &Checked, view: &View, label: &Mention) -> Option<String> {
    let mut declarations = sources(checked, view, label, Role::Declaration);
    if label.role == Role::Declaration {
        declarations.retain(|it| std::ptr::eq(&*it.view, view) && it.span == label.name.span);
    }
    let mut docs = declarations
        .iter()
        .filter_map(|it| it.view.parsed.doc_comment(&it.module.file.text, it.span));
    let first = docs.next()?;
    docs.all(|other| other == first).then_some(first)
}
