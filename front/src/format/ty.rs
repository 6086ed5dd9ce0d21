//! Types and type parameters.

use super::INDENT;
use super::layout::{Entries, Part};
use super::printer::{Doc, Gap, Printer};
use crate::syntax::ast::*;
use crate::syntax::token::Kind;

impl<'a> Printer<'a> {
    pub fn ty(&mut self, ty: &Type) -> Part<'a> {
        let start = self.width;
        match &ty.kind {
            TypeKind::Unit => self.empty_brackets().into(),
            TypeKind::Named { qualifier: Some(_), .. } => {
                (self.any_token() + self.token(Kind::Dot) + self.any_token()).into()
            }
            TypeKind::Apply { head, sorts, args } => {
                let mut head = self.ty(head).doc;
                for sort in sorts {
                    head += self.angles(sort.input.as_ref(), &sort.output);
                }
                let args = args.iter().map(|arg| self.follower(|p| p.ty(arg))).collect();
                self.row(start, head, args)
            }
            TypeKind::Array(inner) | TypeKind::Paren(inner) => self.enclosed(|p| p.ty(inner)),
            TypeKind::Record(fields) => self.bracketed(fields, Entries::Stacked, Self::field_type),
            TypeKind::Tuple(components) => self.tuple(components, |p, each| p.ty(each).doc),
            TypeKind::Variants(variants) => self.variants(ty, variants).into(),
            TypeKind::Trait { input, output } => {
                (self.token(Kind::TraitType) + self.angles(input.as_deref(), output)).into()
            }
            TypeKind::Ref(inner) => {
                let word = self.spaced(Kind::RefType);
                self.ty(inner).after(word)
            }
            TypeKind::Arrow(..) => {
                let (mut parts, mut rest) = (Vec::new(), ty);
                while let TypeKind::Arrow(input, output) = &rest.kind {
                    parts.push(&**input);
                    rest = output;
                }
                self.type_chain(parts.into_iter().chain([rest]))
            }
            TypeKind::Intersection(parts)
            | TypeKind::Union(parts)
            | TypeKind::Difference(parts) => self.type_chain(parts.iter()),
            TypeKind::Forall(params, body) => {
                let head = self.spaced(Kind::Forall) + self.type_binders(params);
                self.body(|p| p.ty(body)).after(head)
            }
            TypeKind::Fix(_, body) => {
                let head = self.spaced(Kind::Fix) + self.any_token() + self.token(Kind::Dot);
                self.body(|p| p.ty(body)).after(head)
            }
            TypeKind::Int
            | TypeKind::Double
            | TypeKind::String
            | TypeKind::Bool
            | TypeKind::Top
            | TypeKind::Bot
            | TypeKind::Named { qualifier: None, .. }
            | TypeKind::Error => self.any_token().into(),
        }
    }

    /// The alternatives share the line of their `=` if they did and fit, and else have one each.
    fn variants(&mut self, whole: &Type, variants: &[Variant]) -> Doc<'a> {
        let is_spread = self.has_line_end(whole.span.start, whole.span.end);
        let mut doc = self.nil();
        for (index, variant) in variants.iter().enumerate() {
            if index > 0 {
                doc += self.entry_gap(Gap::Line.hard_if(is_spread));
            }
            let start = self.width;
            let head = self.spaced(Kind::Bar) + self.any_token();
            let fields = variant.fields.iter().map(|ty| self.follower(|p| p.ty(ty))).collect();
            doc += self.row(start, head, fields).doc.nest(INDENT);
        }
        doc
    }

    fn type_chain<'t>(&mut self, mut parts: impl Iterator<Item = &'t Type>) -> Part<'a> {
        let start = self.width;
        let first = parts.next().map_or(self.nil(), |first| self.ty(first).doc);
        let operand = |p: &mut Self, part: &Type| {
            let Part { doc, hang } = p.ty(part);
            Part { doc, hang: hang.filter(|hang| hang.eager) }
        };
        let rest = parts.map(|part| self.operation(|p| operand(p, part))).collect();
        self.row(start, first, rest)
    }

    /// `<input => output>`
    fn angles(&mut self, input: Option<&Type>, output: &Type) -> Doc<'a> {
        let mut doc = self.token(Kind::Less);
        if let Some(input) = input {
            doc += self.ty(input).doc + self.gap(Gap::Space) + self.spaced(Kind::FatArrow);
        }
        doc + self.ty(output).doc + self.close_angle()
    }

    fn field_type(&mut self, field: &FieldType) -> Doc<'a> {
        let mut label = self.any_token();
        if field.optional {
            label += self.token(Kind::Question);
        }
        label + self.token(Kind::Colon) + self.body(|p| p.ty(&field.ty)).doc
    }

    /// `: T` directly after a name.
    pub fn type_suffix(&mut self, ty: &Type) -> Doc<'a> {
        self.spaced(Kind::Colon) + self.ty(ty).doc
    }

    pub fn type_param(&mut self, param: &TypeParam) -> Doc<'a> {
        let Some(disjoint) = &param.disjoint else { return self.any_token() };
        let name = self.token(Kind::LeftParen) + self.any_token() + self.gap(Gap::Space);
        name + self.spaced(Kind::Star) + self.ty(disjoint).doc + self.token(Kind::RightParen)
    }

    /// `A (B * A).`
    pub fn type_binders(&mut self, params: &[TypeParam]) -> Doc<'a> {
        let mut doc = self.nil();
        for (index, param) in params.iter().enumerate() {
            doc +=
                self.gap(if index == 0 { Gap::None } else { Gap::Line }) + self.type_param(param);
        }
        doc.nest(2 * INDENT).group() + self.token(Kind::Dot)
    }
}
