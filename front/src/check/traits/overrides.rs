//! How the body of a trait meets its parent and its signature: `override`, and what is
//! left for default patterns to supply.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::check::Checker;
use crate::check::build::cast;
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
    /// The object that a trait makes: what is left of `inherited`, a variable, and the body.
    pub fn trait_body(
        &mut self,
        written: &'a ast::Expr,
        inherited: Option<Expr>,
        signature: Option<Type>,
        hint: Option<Type>,
    ) -> Expr {
        let BodyRecords { records, places } = body_records(written);
        let fields = || records.iter().copied().flatten();
        let overriding: Vec<&Field> = fields().filter(|field| field.overrides.is_some()).collect();
        let parent = inherited.as_ref().map_or(Type::TOP, |object| object.ty);
        let labels: FxHashSet<Name> = overriding
            .iter()
            .filter(|field| field.pattern.is_none())
            .map(|field| field.label.name)
            .collect();
        let mut rest = self.without_fields(parent, &labels);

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
        let Some(inherited) = inherited else { return body };
        let constructors = overriding.iter().filter_map(|field| Some(constructor_of(field)?.name));
        rest = self.without_methods(rest, &constructors.collect(), &body);
        if !self.types.is_disjoint(rest, body.ty) {
            self.report_inherited_conflict(&inherited, rest, &body, fields());
            rest = Type::ERROR;
        }
        self.merge(vec![cast(inherited, rest), body], written.span)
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
        let (holder, is_there) = match constructor_of(field) {
            None => (parent, self.types.field(parent, field.label.name).is_some()),
            Some(constructor) => {
                let own = self.types.field(parent, constructor.name).unwrap_or(Type::TOP);
                (self.types.and(self.constructed(own)), self.has_method(own, field.label.name))
            }
        };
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
        let own = self.types.field(family, constructor).unwrap_or(Type::TOP);
        let outputs = self.constructed(own);
        let output = self.types.and(outputs);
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
                    TypeKind::Trait(input, checker.without_fields(output, &methods.labels))
                }
                TypeKind::Arrow(param, result) => {
                    TypeKind::Arrow(param, checker.without_outputs(result, methods, span))
                }
                TypeKind::Forall { constraint, body } => TypeKind::Forall {
                    constraint,
                    body: checker.without_outputs(body, methods, span),
                },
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
    fn map_parts(&mut self, ty: Type, mut map: impl FnMut(&mut Self, Type) -> Type) -> Type {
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
