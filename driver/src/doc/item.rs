//! The section of a page that describes one public definition.

use cpc_front::syntax::ast::{self, Definition, Ident, ItemKind, ParamKind};
use cpc_front::types::{Type, Types};
use cpc_front::{Name, Span};
use rustc_hash::FxHashMap;

use super::catalogue::{Catalogue, Page};
use super::html::{escape, link, span};
use super::markdown;
use super::members::{self, Contract, Member};
use super::signature::Signature;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Type,
    Trait,
    Value,
}

pub struct Item {
    pub name: Name,
    pub kind: Kind,
    pub summary: String,
    /// The labels that it declares or provides, for the search.
    pub members: Vec<Name>,
    pub html: String,
}

/// The public definitions of a module, in the order written.
pub fn all_in(catalogue: &Catalogue, page: &Page) -> Vec<Item> {
    let mut types = Types::default();
    let public = page.parsed.module.items.iter().filter(|item| !item.private);
    let describe = |item: &ast::Item| {
        let signature = Signature::new(catalogue, page);
        let section = Section {
            catalogue,
            page,
            types: &mut types,
            signature,
            params: None,
            labels: Vec::new(),
        };
        section.describe(item)
    };
    public.filter_map(describe).collect()
}

/// A doc comment as HTML. Inline code that names a module or a definition links to it, unless it
/// may mean something local, such as a parameter.
pub fn prose(
    catalogue: &Catalogue,
    page: &Page,
    comment: &str,
    is_local: impl Fn(Name) -> bool,
) -> String {
    let html = markdown::to_html(comment, |code| match code.rsplit_once('.') {
        Some((qualifier, name)) => catalogue
            .address(page, Some(Name::new(qualifier)), Name::new(name))
            .or_else(|| catalogue.address_of_path(page, qualifier, Name::new(name))),
        None if is_local(Name::new(code)) => None,
        None => catalogue.address(page, None, Name::new(code)),
    });
    format!("<div class=\"prose\">{html}</div>\n")
}

struct Section<'a> {
    catalogue: &'a Catalogue<'a>,
    page: &'a Page<'a>,
    types: &'a mut Types,
    signature: Signature<'a>,
    /// A `foreign` function does not name its parameters, though its comment may.
    params: Option<Vec<Name>>,
    labels: Vec<Name>,
}

impl Section<'_> {
    fn describe(mut self, item: &ast::Item) -> Option<Item> {
        let name = item.name()?.name;
        let interface = self.page.module.interface();
        let ty = match interface.definition_of(name, self.types) {
            Some(definition) => definition.body,
            None => interface.type_of(name, self.types)?,
        };
        let fields = self.declaration(item, ty);
        self.labels.extend(fields.iter().map(|field| field.label.name));
        let variants = match &item.kind {
            ItemKind::Alias(alias) => alias.variants().unwrap_or_default(),
            _ => &[],
        };
        self.labels.extend(variants.iter().map(|variant| variant.tag.name));
        let declaration = self.signature.take();
        let contract = members::contract(self.types, ty);
        let kind = match &item.kind {
            ItemKind::Term { .. } if contract.is_some() => Kind::Trait,
            ItemKind::Term { .. } | ItemKind::Foreign(_) => Kind::Value,
            _ => Kind::Type,
        };

        let line = self.page.module.file.lines().line_column(item.span.start).0;
        let source = link(&format!("{}#line-{line}", self.page.source_file()), "source");
        let is_imperative = interface.term(name).is_some_and(|term| term.imperative);
        let effect = if is_imperative { span("remark", "imperative") } else { String::new() };
        let mut html = format!("<section class=\"item\" id=\"{}\">\n", escape(name.as_str()));
        html += &format!(
            "<header><h3>{}</h3>{effect}{source}</header>\n",
            link(&format!("#{name}"), name.as_str())
        );
        html += &format!("<pre class=\"declaration\"><code>{declaration}</code></pre>\n");
        html += &self.comment(item.span);
        html += &self.fields(&fields);
        html += &self.variants(variants);
        if let Some(contract) = contract {
            html += &self.contract(item, &contract);
        }
        html += "</section>\n";
        let summary = markdown::summary(&self.doc_comment(item.span).unwrap_or_default());
        self.labels.sort();
        self.labels.dedup();
        Some(Item { name, kind, summary, members: self.labels, html })
    }

    /// Writes the declaration, and gives the fields that it spells out.
    fn declaration<'i>(&mut self, item: &'i ast::Item, ty: Type) -> Vec<&'i ast::FieldType> {
        let signature = &mut self.signature;
        let (variables, body): (Vec<Ident>, _) = match &item.kind {
            ItemKind::Alias(alias @ ast::Alias { name, sorts, params, body }) => {
                signature.keyword("type").name(name.name).variables(sorts, params);
                signature.text(if alias.variants().is_some() { " =" } else { " = " }).written(body);
                ([&sorts[..], params].concat(), Some(body))
            }
            ItemKind::Interface(ast::Interface { name, sorts, params, extends, body }) => {
                signature.keyword("interface").name(name.name).variables(sorts, params).text(" ");
                if let Some(base) = extends {
                    signature.keyword("extends").written(base).text(" ");
                }
                signature.written(body);
                ([&sorts[..], params].concat(), Some(body))
            }
            ItemKind::ForeignType { name, params } => {
                signature.keyword("foreign type").name(name.name).variables(&[], params);
                (params.clone(), None)
            }
            ItemKind::Foreign(foreign) => {
                signature.name(foreign.name.name).text(" : ").written(&foreign.ty);
                (Vec::new(), None)
            }
            ItemKind::Term { definition, .. } => {
                self.term(definition, ty);
                (parameters(definition), None)
            }
            ItemKind::Open(_) | ItemKind::Import(_) => (Vec::new(), None),
        };
        let names_params = !matches!(item.kind, ItemKind::Foreign(_));
        self.params = names_params.then(|| variables.iter().map(|it| it.name).collect());
        body.map(members::written_fields).unwrap_or_default()
    }

    fn term(&mut self, definition: &Definition, ty: Type) {
        let signature = self.signature.name(definition.name.name);
        let inferred = members::result_type(self.types, definition, ty);
        if definition.result.is_some() || inferred.is_some() {
            signature.type_params(&definition.type_params).params(&definition.params);
        }
        match &definition.result {
            Some(result) => signature.text(" : ").written(result),
            None => signature.text(" : ").inferred(self.types, inferred.unwrap_or(ty)),
        };
    }

    /// The declaration shows every field, so only those with a comment are listed again.
    fn fields(&mut self, fields: &[&ast::FieldType]) -> String {
        let mut rows = String::new();
        for field in fields {
            let comment = self.comment(field.span);
            if !comment.is_empty() {
                rows += &row(&self.signature.field(field).take(), &comment);
            }
        }
        if rows.is_empty() { rows } else { list("Fields", &rows) }
    }

    /// The same for the constructors of a variant type.
    fn variants(&mut self, variants: &[ast::Variant]) -> String {
        let mut rows = String::new();
        for variant in variants {
            let comment = self.comment(variant.span);
            if !comment.is_empty() {
                rows += &row(&self.signature.variant(variant).take(), &comment);
            }
        }
        if rows.is_empty() { rows } else { list("Constructors", &rows) }
    }

    fn contract(&mut self, item: &ast::Item, contract: &Contract) -> String {
        let mut comments: FxHashMap<Name, String> = FxHashMap::default();
        if let ItemKind::Term { definition, .. } = &item.kind {
            for (label, place) in members::supplied_fields(definition.value()) {
                *comments.entry(label).or_default() += &self.comment(place);
            }
        }
        self.labels.extend(contract.provides.iter().filter_map(|member| member.label));
        let mut rows = |members: &[Member], comments: &mut FxHashMap<Name, String>| {
            let rows = members.iter().map(|member| {
                if let Some(label) = member.label {
                    self.signature.text(label.as_str()).text(": ");
                }
                let comment = member.label.and_then(|label| comments.remove(&label));
                row(
                    &self.signature.inferred(self.types, member.ty).take(),
                    &comment.unwrap_or_default(),
                )
            });
            rows.collect::<String>()
        };
        let mut required = rows(&contract.requires, &mut FxHashMap::default());
        let mut provided = rows(&contract.provides, &mut comments);
        let own: Vec<&str> =
            contract.relies_on_own.iter().filter_map(|it| Some(it.label?.as_str())).collect();
        if required.is_empty() {
            required = "<li class=\"remark\">Nothing from another trait.</li>\n".into();
        }
        if !own.is_empty() {
            let own = escape(&own.join(", "));
            required += &format!(
                "<li class=\"remark\">It meets its own need for <code>{own}</code>.</li>\n"
            );
        }
        if provided.is_empty() {
            provided = "<li class=\"remark\">Nothing.</li>\n".into();
        }
        list("Requires", &required) + &list("Provides", &provided)
    }

    fn doc_comment(&self, place: Span) -> Option<String> {
        self.page.parsed.doc_comment(self.page.text(), place)
    }

    fn comment(&self, place: Span) -> String {
        let comment = self.doc_comment(place);
        let is_local = |name: Name| match &self.params {
            Some(params) => params.contains(&name) || self.labels.contains(&name),
            None => !name.as_str().starts_with(char::is_uppercase),
        };
        comment.map(|it| prose(self.catalogue, self.page, &it, is_local)).unwrap_or_default()
    }
}

fn parameters(definition: &Definition) -> Vec<Ident> {
    let terms = definition.params.iter().flat_map(|param| match &param.kind {
        ParamKind::Plain { name, .. } => vec![*name],
        ParamKind::Pattern(pattern) => pattern.names(),
        ParamKind::Named { fields, .. } => fields.iter().map(|field| field.name).collect(),
    });
    definition.type_params.iter().map(|param| param.name).chain(terms).collect()
}

fn row(code: &str, comment: &str) -> String {
    format!("<li><code class=\"member\">{code}</code>{comment}</li>\n")
}

fn list(heading: &str, rows: &str) -> String {
    let class = heading.to_lowercase();
    format!("<div class=\"members {class}\"><h4>{heading}</h4>\n<ul>\n{rows}</ul></div>\n")
}
