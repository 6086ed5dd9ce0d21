//! Which of a file's own types a declaration mentions.

use super::as_variant;
use crate::Name;
use crate::check::Checker;
use crate::syntax::ast::{self, Ident, ItemKind, TypeKind};

#[derive(Default)]
struct Mentions {
    /// The type variables in scope, which hide the file's types.
    bound: Vec<Name>,
    found: Vec<Name>,
}

impl Checker<'_> {
    /// Whether the item at `user` can name the type at `position`. An alias is visible below
    /// itself, but a variant type is visible everywhere, and sees everything.
    pub fn is_type_visible(&self, position: usize, user: usize) -> bool {
        let is_variant = |at: usize| self.items.entries[at].item.and_then(as_variant).is_some();
        position < user || is_variant(position) || is_variant(user)
    }

    pub(super) fn mentioned_items(&self, user: usize) -> Vec<usize> {
        let mut mentions = Mentions::default();
        match self.items.entries[user].item.map(|item| &item.kind) {
            Some(ItemKind::Alias(ast::Alias { sorts, params, body, .. })) => {
                mentions.bind(sorts.iter().chain(params));
                mentions.visit(body);
            }
            Some(ItemKind::Interface(ast::Interface { name, sorts, params, extends, body })) => {
                mentions.bind(sorts.iter().chain(params));
                extends.iter().for_each(|base| mentions.visit(base));
                mentions.bind([name]);
                mentions.visit(body);
            }
            Some(ItemKind::Foreign(foreign)) => mentions.visit(&foreign.ty),
            Some(
                ItemKind::Open(_)
                | ItemKind::Import(_)
                | ItemKind::Term { .. }
                | ItemKind::ForeignType { .. },
            )
            | None => {}
        }
        let positions = mentions.found.iter().filter_map(|name| self.items.positions.get(name));
        positions.copied().filter(|&position| self.is_type_visible(position, user)).collect()
    }
}

impl Mentions {
    fn bind<'i>(&mut self, names: impl IntoIterator<Item = &'i Ident>) {
        self.bound.extend(names.into_iter().map(|name| name.name));
    }

    fn visit(&mut self, ty: &ast::Type) {
        use TypeKind::*;
        let outer = self.bound.len();
        match &ty.kind {
            Named { qualifier: None, name } if !self.bound.contains(&name.name) => {
                self.found.push(name.name);
            }
            Int | Double | String | Bool | Unit | Top | Bot | Named { .. } | Error => {}
            Apply { head, sorts, args } => {
                let sides = sorts.iter().flat_map(|sort| sort.input.iter().chain([&sort.output]));
                [&**head].into_iter().chain(sides).chain(args).for_each(|ty| self.visit(ty));
            }
            Array(inner) | Ref(inner) | Paren(inner) => self.visit(inner),
            Record(fields) => fields.iter().for_each(|field| self.visit(&field.ty)),
            Variants(variants) => {
                variants.iter().flat_map(|variant| &variant.fields).for_each(|ty| self.visit(ty));
            }
            Trait { input, output } => input.iter().chain([output]).for_each(|ty| self.visit(ty)),
            Arrow(param, result) => [param, result].into_iter().for_each(|ty| self.visit(ty)),
            Tuple(all) | Intersection(all) | Union(all) | Difference(all) => {
                all.iter().for_each(|ty| self.visit(ty));
            }
            Forall(params, body) => {
                for param in params {
                    param.disjoint.iter().for_each(|constraint| self.visit(constraint));
                    self.bind([&param.name]);
                }
                self.visit(body);
            }
            Fix(name, body) => {
                self.bind([name]);
                self.visit(body);
            }
        }
        self.bound.truncate(outer);
    }
}
