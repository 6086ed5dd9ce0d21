//! Modules, items, definitions and parameters.

use pretty::DocAllocator;

use super::INDENT;
use super::layout::{Entries, Part};
use super::printer::{Doc, Gap, Printer};
use crate::syntax::ast::*;
use crate::syntax::token::Kind;

impl<'a> Printer<'a> {
    pub fn module(&mut self, module: &Module) -> Doc<'a> {
        let mut doc = self.opening_comments();
        let is_empty = self.width == 0 && self.at(Kind::End);
        for item in &module.items {
            doc += self.item(item) + self.hoisted();
            if !self.at(Kind::End) {
                doc += self.entry_gap(Gap::Hard);
            }
        }
        if let Some(main) = &module.main {
            doc += self.expr(main).doc;
            self.skip_semicolon();
        }
        let (comments, line_end) = self.closing_gap(Gap::Hard);
        if is_empty { doc } else { doc + comments + line_end }
    }

    /// An item without its `;`.
    fn item(&mut self, item: &Item) -> Doc<'a> {
        let private = self.word_if(item.private);
        private
            + match &item.kind {
                ItemKind::Open(path) => self.spaced(Kind::Open) + self.path(path),
                ItemKind::Import(import) => self.import(import),
                ItemKind::Alias(Alias { sorts, params, body, .. }) => {
                    let head = self.type_head(sorts, params) + self.gap(Gap::Space);
                    head + self.token(Kind::Equals) + self.body(|p| p.ty(body)).doc
                }
                ItemKind::Interface(Interface { sorts, params, extends, body, .. }) => {
                    let mut head = self.type_head(sorts, params) + self.gap(Gap::Space);
                    if let Some(base) = extends {
                        head +=
                            self.spaced(Kind::Extends) + self.ty(base).doc + self.gap(Gap::Space);
                    }
                    head + self.ty(body).doc
                }
                ItemKind::Term { pure, definition } => {
                    let words = self.word_if(*pure) + self.word_if(definition.is_strict());
                    let head = words + self.definition_head(definition);
                    head + self.body(|p| p.expr(&definition.body)).doc
                }
                ItemKind::Foreign(Foreign { pure, ty, .. }) => {
                    let head = self.word_if(*pure) + self.spaced(Kind::Lower);
                    let head = head + self.spaced(Kind::Quoted) + self.spaced(Kind::Lower);
                    head + self.token(Kind::Colon) + self.body(|p| p.ty(ty)).doc
                }
                ItemKind::ForeignType { params, .. } => {
                    self.spaced(Kind::Lower) + self.type_head(&[], params)
                }
            }
    }

    /// `private`, `pure`, `strict` or `override`, if it is there.
    pub fn word_if(&mut self, is_there: bool) -> Doc<'a> {
        if is_there { self.any_token() + self.gap(Gap::Space) } else { self.nil() }
    }

    fn path(&mut self, path: &Path) -> Doc<'a> {
        let mut doc = self.any_token();
        for _ in 1..path.segments.len() {
            doc += self.token(Kind::Dot) + self.any_token();
        }
        doc
    }

    fn import(&mut self, import: &Import) -> Doc<'a> {
        let mut doc = self.spaced(Kind::Lower) + self.path(&import.path);
        if import.alias.is_some() {
            doc += self.gap(Gap::Space) + self.spaced(Kind::As) + self.any_token();
        }
        if import.names.is_empty() {
            return doc;
        }
        let names = |p: &mut Self| {
            let mut names = p.any_token();
            for _ in 1..import.names.len() {
                names += p.hoisted() + (p.gap(Gap::Line) + p.any_token()).group();
            }
            Part::from(names)
        };
        doc + self.gap(Gap::Space) + self.enclosed(names).doc
    }

    /// `type Name<Sort> Param`
    fn type_head(&mut self, sorts: &[Ident], params: &[Ident]) -> Doc<'a> {
        let mut doc = self.any_token() + self.gap(Gap::Space) + self.any_token();
        for _ in sorts {
            doc += self.token(Kind::Less) + self.any_token() + self.close_angle();
        }
        for _ in params {
            doc += self.gap(Gap::Space) + self.any_token();
        }
        doc
    }

    /// A definition up to its `=`. A long one has its parameters and result one to a line.
    pub fn definition_head(&mut self, definition: &Definition) -> Doc<'a> {
        let name = self.any_token();
        let mut rest = self.nil();
        for param in &definition.type_params {
            rest += (self.gap(Gap::Line) + self.type_param(param)).group();
        }
        rest += self.params(&definition.params);
        if let Some(result) = &definition.result {
            let gap = if definition.params.is_empty() { Gap::Space } else { Gap::Line };
            rest += self.gap(gap) + self.type_suffix(result);
        }
        name + rest.nest(2 * INDENT).group() + self.gap(Gap::Space) + self.token(Kind::Equals)
    }

    /// Parameters, each after a gap that may end the line.
    pub fn params(&mut self, params: &[Param]) -> Doc<'a> {
        let arena = self.arena;
        arena.concat(params.iter().map(|param| self.gap(Gap::Line) + self.param(param)))
    }

    pub fn param(&mut self, param: &Param) -> Doc<'a> {
        match &param.kind {
            ParamKind::Plain { ty: None, .. } => self.any_token(),
            ParamKind::Plain { ty: Some(ty), .. } => {
                let name = self.token(Kind::LeftParen) + self.any_token();
                name + self.type_suffix(ty) + self.token(Kind::RightParen)
            }
            ParamKind::Pattern(pattern) => self.pat(pattern).doc,
            ParamKind::Named { fields, rest: Some(_) } if fields.is_empty() => {
                self.token(Kind::LeftBrace) + self.token(Kind::DotDot) + self.any_token()
            }
            ParamKind::Named { fields, rest } => {
                let entries: Vec<_> = fields.iter().map(Some).chain(rest.map(|_| None)).collect();
                let style = if rest.is_some() { Entries::OpenEnded } else { Entries::Stacked };
                self.bracketed(&entries, style, |p, entry| p.named_param(*entry)).doc
            }
        }
    }

    /// A named parameter, or `..` for none.
    fn named_param(&mut self, param: Option<&NamedParam>) -> Doc<'a> {
        let name = self.any_token();
        match param.map(|param| &param.kind) {
            None | Some(NamedParamKind::Bare) => name,
            Some(NamedParamKind::Required(ty)) => name + self.type_suffix(ty),
            Some(NamedParamKind::Default(value)) => name + self.equals(value),
        }
    }

    /// ` = value`
    pub fn equals(&mut self, value: &Expr) -> Doc<'a> {
        let (head, value) = self.up_to_value(value);
        head + self.body(|p| p.expr(value)).doc
    }

    /// ` =` or ` : T =`, and the value that follows it.
    pub fn up_to_value<'e>(&mut self, value: &'e Expr) -> (Doc<'a>, &'e Expr) {
        let gap = self.gap(Gap::Space);
        let Some((ty, value)) = value.as_declared() else { return (gap + self.any_token(), value) };
        (gap + self.type_suffix(ty) + self.gap(Gap::Space) + self.token(Kind::Equals), value)
    }

    pub fn self_binder(&mut self, binder: &SelfBinder) -> Doc<'a> {
        let mut doc = self.token(Kind::LeftBracket) + self.any_token();
        if let Some(ty) = &binder.ty {
            doc += self.type_suffix(ty);
        }
        doc + self.token(Kind::RightBracket)
    }

    pub fn field(&mut self, field: &Field) -> Doc<'a> {
        let mut doc = self.word_if(field.overrides.is_some());
        if let Some(pattern) = &field.pattern {
            doc += self.pattern(pattern) + self.token(Kind::Dot);
        }
        doc += self.any_token() + self.params(&field.params).nest(2 * INDENT).group();
        if field.is_bare() { doc } else { doc + self.equals(&field.body) }
    }

    fn pattern(&mut self, pattern: &Pattern) -> Doc<'a> {
        let binder = pattern.self_binder.as_ref().map(|binder| self.self_binder(binder));
        let Some((_, params)) = &pattern.constructor else {
            return binder.unwrap_or_else(|| self.token(Kind::Wildcard));
        };
        let binder = binder.map_or(self.nil(), |binder| binder + self.token(Kind::At));
        let name = binder + self.token(Kind::LeftParen) + self.any_token();
        name + self.params(params).nest(2 * INDENT).group() + self.token(Kind::RightParen)
    }
}
