//! Declarations and types as HTML, with each alias linked to its definition.

use cpc_front::syntax::ast::{
    FieldType, Ident, ItemKind, NamedParamKind, Param, ParamKind, SortArg, Type, TypeKind,
    TypeParam, Variant,
};
use cpc_front::types::{self, Types};
use cpc_front::{Name, Span, syntax};

use super::catalogue::{Catalogue, Page};
use super::html::{escape, link, span};

/// A record or a variant type that is written longer than this gets a line for each entry.
const WIDEST_RECORD: usize = 60;
/// An inferred type is cut short past this many bytes.
const LONGEST_TYPE: usize = 10_000;

pub struct Signature<'a> {
    catalogue: &'a Catalogue<'a>,
    page: &'a Page<'a>,
    /// The type variables in scope, which hide aliases.
    variables: Vec<Name>,
    is_inferred: bool,
    indent: usize,
    html: String,
}

impl<'a> Signature<'a> {
    pub fn new(catalogue: &'a Catalogue<'a>, page: &'a Page<'a>) -> Signature<'a> {
        let (variables, html) = Default::default();
        Signature { catalogue, page, variables, is_inferred: false, indent: 0, html }
    }

    /// The HTML so far. The variables stay in scope for what is written next.
    pub fn take(&mut self) -> String {
        std::mem::take(&mut self.html)
    }

    pub fn text(&mut self, text: &str) -> &mut Self {
        self.html.push_str(&escape(text));
        self
    }

    pub fn keyword(&mut self, word: &str) -> &mut Self {
        self.html.push_str(&span("keyword", word));
        self.text(" ")
    }

    pub fn name(&mut self, name: Name) -> &mut Self {
        self.html.push_str(&span("name", name.as_str()));
        self
    }

    /// The sorts and the parameters of a type's definition.
    pub fn variables(&mut self, sorts: &[Ident], params: &[Ident]) -> &mut Self {
        sorts.iter().for_each(|sort| _ = self.text(&format!("<{}>", sort.name)));
        params.iter().for_each(|param| _ = self.text(&format!(" {}", param.name)));
        self.variables.extend(sorts.iter().chain(params).map(|variable| variable.name));
        self
    }

    pub fn type_params(&mut self, params: &[TypeParam]) -> &mut Self {
        for TypeParam { name, disjoint, .. } in params {
            match disjoint {
                Some(ty) => self.text(&format!(" ({} * ", name.name)).written(ty).text(")"),
                None => self.text(" ").text(name.name.as_str()),
            };
            self.variables.push(name.name);
        }
        self
    }

    pub fn params(&mut self, params: &[Param]) -> &mut Self {
        for param in params {
            match &param.kind {
                ParamKind::Plain { name, ty: None } => self.text(" ").text(name.name.as_str()),
                ParamKind::Plain { name, ty: Some(ty) } => {
                    self.text(&format!(" ({}: ", name.name)).written(ty).text(")")
                }
                ParamKind::Pattern(pattern) => self.text(" ").source(pattern.span),
                ParamKind::Named { fields, rest } => {
                    self.text(" { ").separated(fields, "; ", |this, field| {
                        this.text(field.name.name.as_str());
                        match &field.kind {
                            NamedParamKind::Required(ty) => this.text(": ").written(ty),
                            NamedParamKind::Default(value) => this.text(" = ").source(value.span),
                            NamedParamKind::Bare => this,
                        };
                    });
                    self.text(if rest.is_some() { " .. }" } else { " }" })
                }
            };
        }
        self
    }

    /// The checker's text for a type is CP, so it is parsed and then shown as a written one is.
    pub fn inferred(&mut self, types: &Types, ty: types::Type) -> &mut Self {
        let text = types.display_within(ty, LONGEST_TYPE);
        let parsed = syntax::parse(&format!("type T = {text};"));
        match parsed.module.items.first().map(|item| &item.kind) {
            Some(ItemKind::Alias(alias)) if parsed.errors.is_empty() => {
                self.is_inferred = true;
                self.written(&alias.body).is_inferred = false;
                self
            }
            _ => self.text(&text),
        }
    }

    pub fn written(&mut self, ty: &Type) -> &mut Self {
        let outer_variables = self.variables.len();
        match &ty.kind {
            TypeKind::Int => self.built_in("Int"),
            TypeKind::Double => self.built_in("Double"),
            TypeKind::String => self.built_in("String"),
            TypeKind::Bool => self.built_in("Bool"),
            TypeKind::Unit => self.built_in("()"),
            TypeKind::Top => self.built_in("Top"),
            TypeKind::Bot => self.built_in("Bot"),
            TypeKind::Error => self.text("?"),
            TypeKind::Named { qualifier, name } => self.named(*qualifier, name.name),
            TypeKind::Apply { head, sorts, args } => {
                self.written(head);
                for SortArg { input, output, .. } in sorts {
                    self.angles(input.as_ref(), output);
                }
                args.iter().fold(&mut *self, |this, argument| this.text(" ").written(argument))
            }
            TypeKind::Array(element) => self.text("[").written(element).text("]"),
            TypeKind::Record(fields) => self.record(fields, ty.span),
            TypeKind::Tuple(components) => self.text("(").operands(components, "; ").text(")"),
            TypeKind::Variants(variants) => self.variants(variants, ty.span),
            TypeKind::Trait { input, output } => {
                self.built_in("Trait").angles(input.as_deref(), output)
            }
            TypeKind::Ref(content) => self.built_in("Ref").text(" ").written(content),
            TypeKind::Arrow(param, result) => self.written(param).text(" -> ").written(result),
            TypeKind::Intersection(operands) => self.operands(operands, " & "),
            TypeKind::Union(operands) => self.operands(operands, " | "),
            TypeKind::Difference(operands) => self.operands(operands, " \\ "),
            TypeKind::Forall(params, body) => {
                self.html.push_str(&span("keyword", "forall"));
                self.type_params(params).text(". ").written(body)
            }
            TypeKind::Fix(variable, body) => {
                self.variables.push(variable.name);
                self.keyword("fix").text(variable.name.as_str()).text(". ").written(body)
            }
            TypeKind::Paren(inner) => self.text("(").written(inner).text(")"),
        };
        self.variables.truncate(outer_variables);
        self
    }

    pub fn field(&mut self, field: &FieldType) -> &mut Self {
        let colon = if field.optional { "?: " } else { ": " };
        self.text(field.label.name.as_str()).text(colon).written(&field.ty)
    }

    fn record(&mut self, fields: &[FieldType], extent: Span) -> &mut Self {
        if fields.is_empty() {
            return self.text("{}");
        }
        if fields.len() == 1 || extent.range().len() <= WIDEST_RECORD {
            return self
                .text("{ ")
                .separated(fields, "; ", |this, it| _ = this.field(it))
                .text(" }");
        }
        self.text("{").indent += 1;
        fields.iter().for_each(|field| _ = self.new_line().field(field).text(";"));
        self.indent -= 1;
        self.new_line().text("}")
    }

    pub fn variant(&mut self, variant: &Variant) -> &mut Self {
        let tag = self.name(variant.tag.name);
        variant.fields.iter().fold(tag, |this, field| this.text(" ").written(field))
    }

    /// What follows the `=` of a variant type, with the white space before it.
    fn variants(&mut self, variants: &[Variant], extent: Span) -> &mut Self {
        let is_spread = variants.len() > 1 && extent.range().len() > WIDEST_RECORD;
        for variant in variants {
            self.text(if is_spread { "\n  | " } else { " | " }).variant(variant);
        }
        self
    }

    fn named(&mut self, qualifier: Option<Ident>, name: Name) -> &mut Self {
        let qualifier = qualifier.map(|qualifier| qualifier.name);
        let address = match qualifier {
            None if self.variables.contains(&name) => None,
            None if self.is_inferred => self.catalogue.address_of_inferred(self.page, name),
            _ => self.catalogue.address(self.page, qualifier, name),
        };
        let text = qualifier.map_or(name.to_string(), |qualifier| format!("{qualifier}.{name}"));
        self.html.push_str(&address.map_or_else(|| escape(&text), |address| link(&address, &text)));
        self
    }

    fn angles(&mut self, input: Option<&Type>, output: &Type) -> &mut Self {
        self.text("<");
        if let Some(input) = input {
            self.written(input).text(" => ");
        }
        self.written(output).text(">")
    }

    fn operands(&mut self, operands: &[Type], operator: &str) -> &mut Self {
        self.separated(operands, operator, |this, operand| _ = this.written(operand))
    }

    fn separated<T>(
        &mut self,
        all: &[T],
        between: &str,
        write: impl Fn(&mut Self, &T),
    ) -> &mut Self {
        for (at, one) in all.iter().enumerate() {
            write(self.text(if at == 0 { "" } else { between }), one);
        }
        self
    }

    fn built_in(&mut self, word: &str) -> &mut Self {
        self.html.push_str(&span("built-in", word));
        self
    }

    fn source(&mut self, extent: Span) -> &mut Self {
        let page = self.page;
        self.text(&page.text()[extent.range()])
    }

    fn new_line(&mut self) -> &mut Self {
        let margin = "  ".repeat(self.indent);
        self.text("\n").text(&margin)
    }
}
