//! Modules and their top-level items.

use super::Parser;
use crate::Span;
use crate::syntax::ast::*;
use crate::syntax::error::{Advice, Entry, Expected, SyntaxError};
use crate::syntax::token::Kind;

enum TopLevel {
    Item(Option<Box<Item>>),
    Expr(Expr),
}

/// A definition up to its `=`.
type Head = (Ident, Vec<TypeParam>, Vec<Param>, Option<Type>);

impl Parser<'_> {
    /// `program = item* [expr [";"]]`, as far as the last item that starts by `limit`.
    pub fn module(&mut self, limit: usize) -> Module {
        let mut module = Module::default();
        while !self.at(Kind::End) && self.token.span.start as usize <= limit {
            let (start, errors) = (self.token.span.start, self.errors.len());
            match self.entry(Entry::Item, Self::top_level) {
                TopLevel::Item(item) => {
                    self.separator(Entry::Item);
                    let span = self.span_from(start);
                    module.items.extend(item.map(|item| Item { span, ..*item }));
                }
                TopLevel::Expr(expr) => {
                    self.end_of_program(&expr, self.errors.len() > errors);
                    if expr.kind != ExprKind::Error {
                        module.main.get_or_insert(expr);
                    }
                }
            }
            if self.token.span.start == start && !self.at(Kind::End) {
                self.bump();
            }
        }
        module
    }

    fn end_of_program(&mut self, main: &Expr, is_broken: bool) {
        let is_ended = self.eat(Kind::Semicolon);
        if self.at(Kind::End) && self.stopped.is_none() {
            return;
        }
        if !is_ended && !self.starts_entry(Entry::Item, self.token) {
            self.separator(Entry::Item);
        } else if !is_broken {
            let (expression, next) = (main.span, self.token.span);
            let is_annotated = matches!(main.kind, ExprKind::Annotate(..));
            self.report(if self.text[expression.range()].starts_with("# ") {
                let hash = Span::new(expression.start, expression.start + 1);
                SyntaxError::HashComment(hash)
            } else {
                SyntaxError::ExpressionBeforeEnd { expression, next, is_annotated }
            });
            self.last_error = None;
        }
    }

    /// `item = "open" path | import | ["private"] (typedef | termdef | foreign)`, or the final
    /// expression.
    fn top_level(&mut self) -> TopLevel {
        let start = self.start();
        let private = self.eat_contextual("private");
        let first = self.token.kind;
        let kind = match first {
            _ if first.is_reserved_word() && self.peek() == Kind::Equals => self.term(false),
            Kind::Type => self.alias(),
            Kind::Interface => self.interface(),
            Kind::Open if !private && self.at_open_item() => {
                self.bump();
                self.path().map(ItemKind::Open)
            }
            _ if !private && self.eat_contextual("import") => self.import(),
            _ => {
                let pure = self.eat_contextual("pure");
                if self.eat_contextual("foreign") {
                    self.foreign(pure)
                } else if self.eat_strict() {
                    self.strict_term(pure)
                } else if pure || private || self.at_definition() {
                    self.term(pure)
                } else {
                    return TopLevel::Expr(self.expr());
                }
            }
        };
        let span = self.span_from(start);
        let item = kind.map(|kind| Box::new(Item { kind, private, span }));
        TopLevel::Item(item.filter(|item| !item.name().is_some_and(Ident::is_missing)))
    }

    fn eat_contextual(&mut self, word: &str) -> bool {
        self.is_contextual(self.token, word) && self.eat(Kind::Lower)
    }

    /// Consumes a `strict` that stands before the name of a definition.
    fn eat_strict(&mut self) -> bool {
        let is_keyword = self.is_contextual(self.token, "strict")
            && self.peek() == Kind::Lower
            && self.reaches_equals(self.token).unwrap_or_else(|| {
                self.is_followed_by(Kind::Equals, |parser| {
                    parser.bump();
                    parser.definition_head();
                })
            });
        is_keyword && self.eat(Kind::Lower)
    }

    /// Whether this `open` is an item, and not the start of `open e in b`.
    fn at_open_item(&mut self) -> bool {
        self.opens_module(self.token)
            || matches!(self.peek(), Kind::Lower | Kind::Upper | Kind::Quoted | Kind::End)
                && !self.is_followed_by(Kind::In, |parser| {
                    parser.bump();
                    parser.expr();
                })
    }

    fn at_definition(&mut self) -> bool {
        self.token.kind.is_identifier()
            && self.reaches_equals(self.token).unwrap_or_else(|| {
                self.is_followed_by(Kind::Equals, |parser| drop(parser.definition_head()))
            })
    }

    /// Whether the given token follows what `parse` reads. Nothing is consumed.
    pub(super) fn is_followed_by(&mut self, follower: Kind, parse: impl FnOnce(&mut Self)) -> bool {
        let (checkpoint, layout) = (self.checkpoint(), self.layout);
        let found = self.attempt(follower, parse).is_some();
        self.rewind(checkpoint);
        self.layout = layout;
        found
    }

    /// `path = ident {"." ident}`
    fn path(&mut self) -> Option<Path> {
        let start = self.start();
        if self.at(Kind::Quoted) {
            self.fail(Expected::Thing("a module's name"), Some(Advice::Import));
        }
        let mut segments = vec![self.ident("a module's name")];
        while self.eat(Kind::Dot) {
            segments.push(self.ident("a module's name"));
        }
        let is_whole = !segments.iter().any(|segment| segment.is_missing());
        is_whole.then(|| Path { segments, span: self.span_from(start) })
    }

    /// `import = "import" path ["as" lower] ["(" name {"," name} ")"]`
    fn import(&mut self) -> Option<ItemKind> {
        let path = self.path()?;
        let alias = self.eat(Kind::As).then(|| self.cased(Kind::Lower, "a module's alias"));
        let mut names = Vec::new();
        if self.at(Kind::LeftParen) {
            self.open(false);
            names.push(self.ident("a name to import"));
            while self.eat(Kind::Comma) {
                names.push(self.ident("a name to import"));
            }
            self.close();
        }
        names.retain(|name| !name.is_missing());
        let alias = alias.filter(|alias| !alias.is_missing());
        Some(ItemKind::Import(Import { path, alias, names }))
    }

    /// `Upper {"<" Upper ">"} {Upper}`, after `type` or `interface`.
    fn type_head(&mut self) -> (Ident, Vec<Ident>, Vec<Ident>) {
        self.bump();
        let name = self.cased(Kind::Upper, "a type's name");
        let mut sorts = Vec::new();
        while self.eat(Kind::Less) {
            sorts.push(self.cased(Kind::Upper, "a sort"));
            self.close_angle();
        }
        (name, sorts, self.type_variables())
    }

    fn type_variables(&mut self) -> Vec<Ident> {
        let mut params = Vec::new();
        while self.token.kind.is_identifier() {
            params.push(self.cased(Kind::Upper, "a type parameter"));
        }
        params
    }

    /// `"type" Upper {"<" Upper ">"} {Upper} "=" (type | variant+)`
    fn alias(&mut self) -> Option<ItemKind> {
        let (name, sorts, params) = self.type_head();
        self.expect(Kind::Equals, None);
        let body = if self.at(Kind::Bar) { self.variants() } else { self.ty() };
        Some(ItemKind::Alias(Alias { name, sorts, params, body }))
    }

    /// `variant+`, where `variant = "|" Upper {btype}`
    fn variants(&mut self) -> Type {
        let start = self.start();
        let mut variants = Vec::new();
        while self.at(Kind::Bar) {
            let bar = self.bump().span;
            let tag = self.cased(Kind::Upper, "a tag");
            let mut fields = Vec::new();
            while self.at_atomic_type() {
                fields.push(self.nested(Self::basic_type));
            }
            if !tag.is_missing() {
                variants.push(Variant { tag, fields, span: self.span_from(bar.start) });
            }
        }
        let goes_on = matches!(self.token.kind, Kind::Lower | Kind::Arrow | Kind::Ampersand)
            || matches!(self.token.kind, Kind::Star | Kind::Colon | Kind::Comma);
        if goes_on && !self.token.starts_line() {
            self.fail(Expected::Thing("a field, `|` or `;`"), Some(Advice::Variant));
        }
        let kind = if variants.is_empty() { TypeKind::Error } else { TypeKind::Variants(variants) };
        self.type_from(start, kind)
    }

    /// `"interface" Upper {"<" Upper ">"} {Upper} ["extends" type] recordtype`
    fn interface(&mut self) -> Option<ItemKind> {
        let (name, sorts, params) = self.type_head();
        self.context.in_base = true;
        let extends = self.eat(Kind::Extends).then(|| self.ty());
        self.context.in_base = false;
        if !self.at(Kind::LeftBrace) {
            self.fail(Expected::Token(Kind::LeftBrace), Some(Advice::Interface));
        }
        let body = self.atomic_type();
        Some(ItemKind::Interface(Interface { name, sorts, params, extends, body }))
    }

    /// `["pure"] "foreign" string lower ":" type | "foreign" "type" Upper {Upper}`
    fn foreign(&mut self, pure: bool) -> Option<ItemKind> {
        if !pure && self.eat(Kind::Type) {
            let name = self.cased(Kind::Upper, "a type's name");
            return Some(ItemKind::ForeignType { name, params: self.type_variables() });
        }
        if !self.at(Kind::Quoted) {
            self.fail(Expected::Thing("the C function's name, in quotes"), Some(Advice::Foreign));
            return None;
        }
        let symbol_span = self.token.span;
        let symbol = self.string();
        let name = self.cased(Kind::Lower, "a definition's name");
        self.expect(Kind::Colon, Some(Advice::Foreign));
        let ty = self.ty();
        Some(ItemKind::Foreign(Foreign { pure, symbol: symbol?, symbol_span, name, ty }))
    }

    fn term(&mut self, pure: bool) -> Option<ItemKind> {
        Some(ItemKind::Term { pure, definition: self.definition(false) })
    }

    fn strict_term(&mut self, pure: bool) -> Option<ItemKind> {
        while self.peek() == Kind::Lower && matches!(self.source(self.token), "private" | "pure") {
            self.unexpected(Expected::Thing("a definition's name"), Some(Advice::Modifiers));
            self.bump();
        }
        let definition = self.definition(false);
        let span = definition.body.span;
        let body = Expr { kind: ExprKind::Strict(Box::new(definition.body)), span };
        Some(ItemKind::Term { pure, definition: Definition { body, ..definition } })
    }

    /// `lower {typaram} {param} [":" type] "=" expr`
    pub(super) fn definition(&mut self, needs_result: bool) -> Definition {
        let (name, type_params, params, mut result) = self.definition_head();
        if needs_result && result.is_none() {
            self.unexpected(Expected::Thing("`:` and a result type"), Some(Advice::LetRec));
            result = Some(Type { kind: TypeKind::Error, span: self.span_from(self.end) });
        }
        let is_late = self.at(Kind::Upper) && result.is_none();
        let advice = if is_late { Advice::TypeParameterOrder } else { Advice::Definition };
        self.expect_instead_of(Kind::Equals, &[Kind::Assign], advice);
        Definition { name, type_params, params, result, body: self.expr() }
    }

    fn definition_head(&mut self) -> Head {
        let name = self.cased(Kind::Lower, "a definition's name");
        let type_params = self.type_params(false);
        let params = self.params();
        let has_result = matches!(self.token.kind, Kind::Colon | Kind::Arrow);
        let result = has_result.then(|| {
            self.expect_instead_of(Kind::Colon, &[Kind::Arrow], Advice::Definition);
            self.ty()
        });
        (name, type_params, params, result)
    }
}
