//! How the body of a trait meets its parent and its signature: `override`, and what is
//! left for default patterns to supply.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::check::Checker;
use crate::check::inference::expected::{Expected, locate};
use crate::check::report::problem::Problem;
use crate::core::Expr;
use crate::syntax::ast::{self, BinaryOp, ExprKind as Form, Field, Ident};
use crate::types::{Shape, Type, TypeKind};
use crate::{Name, Span};

/// The body of an enclosing trait.
pub struct TraitBody {
    places: FxHashSet<Span>,
    pub signature: Option<Type>,
    /// The constructor and the method of each of its patterns.
    pub patterns: FxHashSet<(Name, Name)>,
    /// What the parent gives, and the sides of the body's merges that have been checked.
    pub supplied: Vec<Type>,
}

/// What is reached from the body of a trait through `open`, `let` and merges.
#[derive(Default)]
pub struct BodyRecords<'a> {
    pub records: Vec<&'a [Field]>,
    /// The spans of those records and merges.
    places: Vec<Span>,
}

/// What the body of a trait defines for one constructor.
struct Methods {
    labels: FxHashSet<Name>,
    /// The recursive types that its objects are folded into, each of which it defines in full.
    folded: FxHashSet<Type>,
}

pub fn body_records(body: &ast::Expr) -> BodyRecords<'_> {
    let (mut found, mut pending) = (BodyRecords::default(), vec![body]);
    while let Some(expr) = pending.pop() {
        match &expr.kind {
            Form::Record(fields) => {
                found.records.push(fields);
                found.places.push(expr.span);
            }
            Form::Paren(inner) | Form::Let(_, inner) => pending.push(inner),
            Form::Chain(first, links) if links.iter().all(|link| is_merge(link.op)) => {
                found.places.push(expr.span);
                pending.extend(links.iter().rev().map(|link| &link.operand).chain([&**first]));
            }
            _ => {}
        }
    }
    found
}

pub fn has_default_pattern(body: &ast::Expr) -> bool {
    body_records(body).records.into_iter().flatten().any(is_default)
}

fn is_merge(op: BinaryOp) -> bool {
    matches!(op, BinaryOp::Merge | BinaryOp::MergeLeft | BinaryOp::MergeRight)
}

fn constructor_of(field: &Field) -> Option<Ident> {
    Some(field.pattern.as_ref()?.constructor.as_ref()?.0)
}

fn is_default(field: &Field) -> bool {
    field.pattern.as_ref().is_some_and(|pattern| pattern.constructor.is_none())
}

impl<'a> Checker<'a> {
    /// The object that a trait makes: what is left of `inherited`, a variable, and the body. With
    /// it comes whether an interface of the parent has been unfolded.
    pub fn trait_body(
        &mut self,
        written: &'a ast::Expr,
        inherited: Option<Expr>,
        signature: Option<Type>,
        hint: Option<Type>,
    ) -> (Expr, bool) {
        let BodyRecords { records, places } = body_records(written);
        let fields = || records.iter().copied().flatten();
        let overriding: Vec<&Field> = fields().filter(|field| field.overrides.is_some()).collect();
        let parent = inherited.as_ref().map_or(Type::TOP, |object| object.ty);
        let labels: FxHashSet<Name> = overriding
            .iter()
            .filter(|field| field.pattern.is_none())
            .map(|field| field.label.name)
            .collect();
        let constructors: FxHashSet<Name> =
            overriding.iter().filter_map(|field| Some(constructor_of(field)?.name)).collect();
        let exposed = self.unfolded_at(parent, &labels.union(&constructors).copied().collect());
        let mut rest = self.without_fields(exposed, &labels);

        let is_special = !overriding.is_empty() || fields().any(is_default);
        if is_special {
            let patterns =
                fields().filter_map(|field| Some((constructor_of(field)?.name, field.label.name)));
            let (places, patterns) = (places.into_iter().collect(), patterns.collect());
            self.bodies.push(TraitBody { places, signature, patterns, supplied: vec![rest] });
        }
        let body = self.check_with(written, Expected::hint(hint));
        if is_special {
            self.bodies.pop();
        }

        overriding.iter().for_each(|field| self.check_override(field, parent, inherited.is_some()));
        let Some(inherited) = inherited else { return (body, false) };
        rest = self.without_methods(rest, &constructors, &body);
        let unmarked = fields().filter(|field| field.overrides.is_none() && !is_default(field));
        let hiding = self.hiding_fields(parent, body.ty, unmarked, &constructors);
        if exposed != parent {
            // The unfolding brought these out, and the body's own win as they did before it.
            let labels = hiding.iter().filter(|pair| pair.0.pattern.is_none());
            let mut labels: FxHashSet<Name> = labels.map(|pair| pair.0.label.name).collect();
            labels.retain(|&label| self.types.field(parent, label).is_none());
            rest = self.without_fields(rest, &labels);
        }
        if self.types.is_disjoint(rest, body.ty) {
            for (field, interface) in hiding {
                let (label, field, parent) = (field.label, field.span, inherited.span);
                self.report(Problem::HidesInherited { label, field, parent, interface });
            }
        } else {
            self.report_inherited_conflict(&inherited, rest, &body, fields());
            rest = Type::ERROR;
        }
        let kept = self.keep(inherited, rest, written.span);
        (self.merge(vec![kept, body], written.span), exposed != parent)
    }

    /// The fields that overlap a method inside an interface of the parent, each with that interface.
    /// The constructors in `overridden` lose such methods anyway.
    fn hiding_fields(
        &mut self,
        parent: Type,
        body: Type,
        fields: impl Iterator<Item = &'a Field>,
        overridden: &FxHashSet<Name>,
    ) -> Vec<(&'a Field, Type)> {
        if !self.types.has_rec(parent) {
            return Vec::new();
        }
        let hidden = |field: &'a Field| {
            let [inherited, own] = match constructor_of(field) {
                None => [parent, body],
                Some(constructor) if overridden.contains(&constructor.name) => return None,
                Some(constructor) => [parent, body].map(|ty| self.objects_of(ty, constructor.name)),
            };
            let own = self.projected_type(own, field.label.name)?;
            let mut holders = self.types.folded_fields(inherited, field.label.name).into_iter();
            Some((field, holders.find(|holder| !self.types.is_disjoint(holder.1, own))?.0))
        };
        fields.filter_map(hidden).collect()
    }

    /// What the constructor of a family makes, under any binders.
    fn objects_of(&mut self, family: Type, constructor: Name) -> Type {
        let own = self.projected_type(family, constructor).unwrap_or(Type::TOP);
        self.types.and(self.constructed(own))
    }

    /// The trait whose body reaches the record at this span.
    pub fn body_around(&self, record: Span) -> Option<&TraitBody> {
        self.bodies.last().filter(|body| body.places.contains(&record))
    }

    /// Tells the default patterns of a trait's body what a side of one of its merges gives.
    pub fn note_supplied(&mut self, merge: Span, ty: Type) {
        if let Some(body) = self.bodies.last_mut().filter(|body| body.places.contains(&merge)) {
            body.supplied.push(ty);
        }
    }

    fn check_override(&mut self, field: &Field, parent: Type, has_parent: bool) {
        let holder = constructor_of(field).map_or(parent, |own| self.objects_of(parent, own.name));
        let is_there = self.has_label(holder, field.label.name);
        if let (Some(keyword), false) = (field.overrides, is_there || self.types.has_error(parent))
        {
            let similar = self.similar_label(holder, field.label.name);
            self.report(Problem::NothingToOverride {
                keyword,
                label: field.label,
                has_parent,
                similar,
            });
        }
    }

    /// The type with each recursive part unfolded that holds one of the labels.
    fn unfolded_at(&mut self, ty: Type, labels: &FxHashSet<Name>) -> Type {
        if labels.is_empty() || !self.types.has_rec(ty) {
            return ty;
        }
        self.map_parts(ty, |checker, part| {
            let is_holder = checker.types.shape(part) == Shape::Rec
                && checker.labels(part).iter().any(|label| labels.contains(label));
            if is_holder { checker.unfolding(part) } else { part }
        })
    }

    fn without_fields(&mut self, ty: Type, labels: &FxHashSet<Name>) -> Type {
        if labels.is_empty() {
            return ty;
        }
        self.map_parts(ty, |checker, part| match *checker.types.kind(part) {
            TypeKind::Record(label, _) if labels.contains(&label) => Type::TOP,
            _ => part,
        })
    }

    /// Removes from each of the constructors the methods that the body defines for it.
    fn without_methods(&mut self, ty: Type, constructors: &FxHashSet<Name>, body: &Expr) -> Type {
        if constructors.is_empty() {
            return ty;
        }
        let mut methods: FxHashMap<Name, Methods> = FxHashMap::default();
        self.map_parts(ty, |checker, part| match *checker.types.kind(part) {
            TypeKind::Record(label, field) if constructors.contains(&label) => {
                let methods =
                    methods.entry(label).or_insert_with(|| checker.methods_of(body.ty, label));
                match checker.without_outputs(field, methods, body.span) {
                    Type::TOP => Type::TOP,
                    kept => checker.types.record(label, kept),
                }
            }
            _ => part,
        })
    }

    fn methods_of(&mut self, family: Type, constructor: Name) -> Methods {
        let output = self.objects_of(family, constructor);
        Methods {
            labels: self.labels(output).into_iter().collect(),
            folded: self.parts_with_shape(output, Shape::Rec).into_iter().collect(),
        }
    }

    /// The type of a constructor whose objects lose some methods, or `Top` if none is left.
    fn without_outputs(&mut self, ty: Type, methods: &Methods, span: Span) -> Type {
        if !self.spend(1, span) {
            return ty;
        }
        self.map_parts(ty, |checker, part| {
            let kind = match *checker.types.kind(part) {
                TypeKind::Trait(input, output) => {
                    let output = checker.map_parts(output, |_, part| {
                        if methods.folded.contains(&part) { Type::TOP } else { part }
                    });
                    let output = checker.unfolded_at(output, &methods.labels);
                    TypeKind::Trait(input, checker.without_fields(output, &methods.labels))
                }
                TypeKind::Arrow(param, result) => {
                    TypeKind::Arrow(param, checker.without_outputs(result, methods, span))
                }
                TypeKind::Forall { constraint, body } => {
                    // Only a closed type can be unfolded.
                    let name =
                        checker.types.binder_name(part).unwrap_or(checker.scope.words.wildcard);
                    let var = checker.types.fresh_var(name, constraint);
                    let argument = checker.types.var(var);
                    let body = checker.types.instantiate(body, argument);
                    let body = checker.without_outputs(body, methods, span);
                    TypeKind::Forall { constraint, body: checker.types.bind(var, body) }
                }
                _ => return part,
            };
            match kind {
                TypeKind::Trait(_, Type::TOP)
                | TypeKind::Arrow(_, Type::TOP)
                | TypeKind::Forall { body: Type::TOP, .. } => Type::TOP,
                _ => checker.types.intern(kind),
            }
        })
    }

    /// Replaces each part of a type. If none changes the type is the same, alias and all.
    pub fn map_parts(&mut self, ty: Type, mut map: impl FnMut(&mut Self, Type) -> Type) -> Type {
        let parts = self.types.parts(ty);
        let mapped: Vec<Type> = parts.iter().map(|&part| map(self, part)).collect();
        if mapped[..] == parts[..] { ty } else { self.types.and(mapped) }
    }

    fn report_inherited_conflict(
        &mut self,
        inherited: &Expr,
        rest: Type,
        body: &Expr,
        fields: impl Iterator<Item = &'a Field>,
    ) {
        let mut clashes = FxHashSet::default();
        for &part in self.types.parts(body.ty).iter() {
            if let Some(overlap) = self.types.overlap(part, rest) {
                clashes.extend(locate(body, &overlap.path));
            }
        }
        let fields = fields.filter(|field| field.overrides.is_none() && !is_default(field));
        let unmarked =
            fields.map(|field| field.span).filter(|span| clashes.contains(span)).collect();
        let path =
            self.types.overlap(body.ty, rest).map(|overlap| overlap.path).unwrap_or_default();
        let (field, parent) =
            ((locate(body, &path).unwrap_or(body.span), body.ty), (inherited.span, rest));
        self.report(Problem::InheritedConflict { field, parent, unmarked });
    }
}
