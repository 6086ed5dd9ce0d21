//! Variant types: their declarations, which may mention each other, and their constructors.
//!
//! A file with variant types has its declarations read in the order in which they depend on each
//! other. Those that form a cycle are read twice. The first time, each variant type among them
//! stands for a placeholder, so that
//!
//! ```text
//! type Item = | File String | Folder [Entry];
//! type Entry = { size : Int; item : Item };
//! ```
//!
//! gives `Item` the body `File String | Folder [{ size : Int; item : ‹Item› }]`. The placeholders
//! become the variables of a `fix`, and the second reading gives `Entry` the finished `Item`.

pub mod constructors;
mod mentions;

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::check::Checker;
use crate::check::index::Target;
use crate::check::report::problem::Problem;
use crate::check::report::variants::VariantProblem;
use crate::graph::components;
use crate::interface::TypeDefinition;
use crate::syntax::ast::{self, ItemKind};
use crate::types::{Alias, Type, TypeKind, TypeVar};
use crate::{Name, Span};

/// A variant type, and its place among the items of the file.
type Member<'a> = (usize, &'a ast::Alias);

pub fn as_variant(item: &ast::Item) -> Option<&ast::Alias> {
    match &item.kind {
        ItemKind::Alias(alias) if alias.variants().is_some() => Some(alias),
        _ => None,
    }
}

impl<'a> Checker<'a> {
    /// Reads everything but the terms of a file that has variant types.
    pub(super) fn declarations_with_variants(&mut self, items: &'a [ast::Item]) {
        for position in (0..items.len()).filter(|&at| items[at].module_path().is_some()) {
            self.declaration(position);
        }
        let edges: Vec<Vec<usize>> = (0..items.len()).map(|at| self.mentioned_items(at)).collect();
        for mut component in components(&edges) {
            component.sort_unstable();
            let members: Vec<Member> =
                component.iter().filter_map(|&at| Some((at, as_variant(&items[at])?))).collect();
            match component[..] {
                [only] if items[only].module_path().is_some() => {}
                [only] if !edges[only].contains(&only) => self.declaration(only),
                _ => {
                    component.retain(|&at| as_variant(&items[at]).is_none());
                    self.recursive_variants(&members, &component);
                }
            }
            members.into_iter().for_each(|member| self.declare_constructors(member));
        }
    }

    /// The variable for a parameter, if a variant type is being read. Such types share their
    /// variables, so that members of a group which pass them on need no copy of the group.
    pub(super) fn variant_param(&mut self, at: usize, name: Name) -> Option<Type> {
        self.items.entries[self.items.position].item.and_then(as_variant)?;
        let known = self.items.variant_params.get(&(at, name)).copied();
        let var = known.unwrap_or_else(|| self.fresh_type(name));
        self.items.variant_params.insert((at, name), var);
        Some(var)
    }

    /// The union of the tags, in which one that is declared twice counts once.
    pub(super) fn variant_body(&mut self, variants: &'a [ast::Variant]) -> Type {
        let (mut seen, mut tags) = (FxHashSet::default(), Vec::new());
        for variant in variants {
            let fields: Vec<Type> = variant.fields.iter().map(|ty| self.resolve(ty)).collect();
            if seen.insert(variant.tag.name) {
                tags.push(self.types.tag(variant.tag.name, fields));
            }
        }
        self.union(tags)
    }

    /// One cycle of declarations. `others` are the aliases and interfaces in it.
    fn recursive_variants(&mut self, members: &[Member<'a>], others: &[usize]) {
        let marker = self.types.fresh_var(Name::new("_"), Type::TOP);
        for &(position, alias) in members {
            let params: Vec<Type> =
                alias.params.iter().map(|it| self.fresh_type(it.name)).collect();
            let body = self.placeholder(alias, marker, &params);
            let definition = TypeDefinition { params, ..TypeDefinition::plain(body) };
            self.items.entries[position].alias = Some(Rc::new(definition));
        }
        let (index, before) = (self.index.take(), self.problems.len());
        others.iter().for_each(|&position| self.declaration(position));
        let drafts: Vec<TypeDefinition> =
            members.iter().map(|&own| self.read_member(own)).collect();
        self.index = index;
        if !self.budget.is_spent() {
            self.problems.truncate(before);
        }

        let definitions = self.tie(members, drafts, marker);
        for (&(position, alias), definition) in members.iter().zip(&definitions) {
            let target = Target::Type(self.input.id, alias.name.name);
            self.note_binder(alias.name, target, Some(definition.body));
            self.items.entries[position].alias = Some(Rc::new(definition.clone()));
        }
        others.iter().for_each(|&position| self.declaration(position));
        let again: Vec<TypeDefinition> = members.iter().map(|&own| self.read_member(own)).collect();

        // A difference can depend on what a placeholder hides.
        for ((&(_, alias), definition), again) in members.iter().zip(definitions).zip(again) {
            let body = self.with_params(&again, &definition.params);
            if self.problems.len() == before
                && !self.inherited_error
                && self.unfolding(definition.body) != body
            {
                self.report(Problem::Variant(VariantProblem::Difference(alias.body.span)));
            }
        }
    }

    fn read_member(&mut self, (position, alias): Member<'a>) -> TypeDefinition {
        self.items.position = position;
        self.alias_definition(alias)
    }

    /// Stands for a variant type at some arguments. The marker shows where one is left.
    fn placeholder(&mut self, alias: &ast::Alias, marker: TypeVar, arguments: &[Type]) -> Type {
        let args = std::iter::once(self.types.var(marker)).chain(arguments.iter().copied());
        let (module, name) = (self.input.id, alias.name.name);
        self.types.intern(TypeKind::Foreign { module, name, args: args.collect() })
    }

    fn with_params(&mut self, definition: &TypeDefinition, params: &[Type]) -> Type {
        let renaming: Vec<(TypeVar, Type)> = (definition.params.iter().zip(params))
            .filter_map(|(&own, &new)| Some((self.as_var(own)?, new)))
            .collect();
        self.types.substitute(definition.body, &renaming)
    }

    /// Turns the placeholders into the variables of one `fix`.
    fn tie(
        &mut self,
        members: &[Member<'a>],
        drafts: Vec<TypeDefinition>,
        marker: TypeVar,
    ) -> Vec<TypeDefinition> {
        let shared = drafts[0].params.clone();
        let (mut vars, mut replacements) = (Vec::new(), FxHashMap::default());
        for &(_, alias) in members {
            let var = self.types.fresh_var(alias.name.name, Type::TOP);
            replacements.insert(self.placeholder(alias, marker, &shared), self.types.var(var));
            vars.push(var);
        }
        let (mut bodies, mut changed) = (Vec::new(), None);
        for ((&(_, alias), draft), var) in members.iter().zip(&drafts).zip(vars) {
            let body = self.with_params(draft, &shared);
            let body = self.types.replace(body, &replacements);
            changed =
                changed.or_else(|| self.field_with(marker, alias, body).map(|at| (at, alias)));
            bodies.push((var, body));
        }
        let fixed = match changed {
            None => self.types.fix_together(&bodies),
            Some((field, alias)) => {
                let (name, is_mutual) = (alias.name.name, members.len() > 1);
                self.report(Problem::Variant(VariantProblem::Arguments { field, name, is_mutual }));
                vec![Type::ERROR; members.len()]
            }
        };
        for (&(_, alias), &ty) in members.iter().zip(&fixed) {
            let arguments = shared.clone();
            self.types.name_alias(ty, Alias { arguments, ..Alias::plain(alias.name.name) });
        }
        let finish = |(draft, body): (TypeDefinition, Type)| {
            let tied = TypeDefinition { params: shared.clone(), ..TypeDefinition::plain(body) };
            TypeDefinition { body: self.with_params(&tied, &draft.params), ..draft }
        };
        drafts.into_iter().zip(fixed).map(finish).collect()
    }

    /// The first field of a variant type's body that mentions a variable.
    fn field_with(&self, var: TypeVar, alias: &ast::Alias, body: Type) -> Option<Span> {
        self.types.distinct_alternatives(body).into_iter().find_map(|tag| {
            let (name, fields) = self.types.as_tag(tag)?;
            let at = fields.iter().position(|&field| self.types.free_vars(field).contains(&var))?;
            let written = alias.variants()?.iter().find(|variant| variant.tag.name == name)?;
            Some(written.fields[at].span)
        })
    }
}
