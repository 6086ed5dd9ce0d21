//! A file's outline: its items, and the fields that each defines or declares.

use cpc_front::Span;
use cpc_front::syntax::ast::*;
use lsp_types::{DocumentSymbol, DocumentSymbolParams, SymbolKind};

use super::position;
use super::workspace::World;
use crate::report::SourceFile;

pub fn symbols(world: &World, params: &DocumentSymbolParams) -> Option<Vec<DocumentSymbol>> {
    let file = &world.documents.get(&params.text_document.uri)?.file;
    let module = cpc_front::syntax::parse(&file.text).module;
    let symbols = module.items.iter().filter_map(|item| {
        let mut members = Vec::new();
        let kind = match &item.kind {
            ItemKind::Alias(alias) if let Some(variants) = alias.variants() => {
                members.extend(variants.iter().map(|Variant { tag, span, .. }| {
                    symbol(file, tag.name.to_string(), SymbolKind::ENUM_MEMBER, *tag, *span)
                }));
                SymbolKind::ENUM
            }
            ItemKind::Alias(Alias { body, .. }) | ItemKind::Interface(Interface { body, .. }) => {
                declared(file, body, &mut members);
                SymbolKind::INTERFACE
            }
            ItemKind::Term { definition, .. } => {
                defined(file, definition.value(), &mut members);
                match definition.value().kind {
                    ExprKind::Trait(_) => SymbolKind::CLASS,
                    ExprKind::Lambda(..) => SymbolKind::FUNCTION,
                    _ if definition.params.is_empty() => SymbolKind::CONSTANT,
                    _ => SymbolKind::FUNCTION,
                }
            }
            ItemKind::Foreign(_) => SymbolKind::FUNCTION,
            _ => SymbolKind::STRUCT,
        };
        let name = item.name()?;
        let children = (!members.is_empty()).then_some(members);
        Some(DocumentSymbol {
            children,
            ..symbol(file, name.name.to_string(), kind, name, item.span)
        })
    });
    Some(symbols.collect())
}

#[expect(deprecated, reason = "the struct cannot be built without its field `deprecated`")]
fn symbol(
    file: &SourceFile,
    title: String,
    kind: SymbolKind,
    name: Ident,
    whole: Span,
) -> DocumentSymbol {
    DocumentSymbol {
        name: title,
        detail: None,
        kind,
        tags: None,
        deprecated: None,
        range: position::range(file, whole.to(name.span)),
        selection_range: position::range(file, name.span),
        children: None,
    }
}

fn declared(file: &SourceFile, ty: &Type, members: &mut Vec<DocumentSymbol>) {
    match &ty.kind {
        TypeKind::Record(fields) => {
            for FieldType { label, span, .. } in fields.iter().filter(|it| !it.label.is_missing()) {
                let kind =
                    if label.is_upper() { SymbolKind::CONSTRUCTOR } else { SymbolKind::FIELD };
                members.push(symbol(file, label.name.to_string(), kind, *label, *span));
            }
        }
        TypeKind::Intersection(parts) => {
            parts.iter().for_each(|part| declared(file, part, members))
        }
        TypeKind::Paren(inner) | TypeKind::Fix(_, inner) => declared(file, inner, members),
        _ => {}
    }
}

fn defined(file: &SourceFile, expr: &Expr, members: &mut Vec<DocumentSymbol>) {
    match &expr.kind {
        ExprKind::Record(fields) => {
            let named = fields.iter().filter(|field| !field.label.is_missing());
            members.extend(named.map(|field| member(file, field)));
        }
        ExprKind::Trait(definition) => defined(file, &definition.body, members),
        ExprKind::Chain(first, links) => {
            defined(file, first, members);
            links.iter().for_each(|link| defined(file, &link.operand, members));
        }
        ExprKind::Paren(inner)
        | ExprKind::New(inner)
        | ExprKind::Let(_, inner)
        | ExprKind::Annotate(inner, _)
        | ExprKind::Lambda(_, inner)
        | ExprKind::TypeLambda(_, inner) => defined(file, inner, members),
        _ => {}
    }
}

fn member(file: &SourceFile, field: &Field) -> DocumentSymbol {
    let label = field.label.name;
    let (title, kind) = match field.pattern.as_ref().map(|pattern| &pattern.constructor) {
        Some(Some((constructor, _))) => {
            (format!("({}).{label}", constructor.name), SymbolKind::METHOD)
        }
        Some(None) => (format!("_.{label}"), SymbolKind::METHOD),
        None if field.label.is_upper() => (label.to_string(), SymbolKind::CONSTRUCTOR),
        None if field.params.is_empty() => (label.to_string(), SymbolKind::FIELD),
        None => (label.to_string(), SymbolKind::METHOD),
    };
    symbol(file, title, kind, field.label, field.span)
}
