//! The members of a definition: what a trait requires and provides, and a record type's fields.

use cpc_front::syntax::ast::{self, Definition, Expr, ExprKind, FieldType};
use cpc_front::types::{Type, TypeKind, Types};
use cpc_front::{Name, Span};

/// A field, or a part of an object's type that has no label, such as a type variable.
pub struct Member {
    pub label: Option<Name>,
    pub ty: Type,
}

pub struct Contract {
    /// What something else must supply.
    pub requires: Vec<Member>,
    /// What the trait asks of its self and also supplies.
    pub relies_on_own: Vec<Member>,
    pub provides: Vec<Member>,
}

/// The contract of a trait, or of a function whose last result is one.
pub fn contract(types: &mut Types, mut ty: Type) -> Option<Contract> {
    loop {
        ty = match *types.kind(ty) {
            TypeKind::Arrow(_, result) => result,
            TypeKind::Forall { .. } => instance(types, ty, types.binder_name(ty)?)?,
            _ => break,
        };
    }
    let parts = types.parts(ty);
    let sides = parts.iter().map(|&part| match *types.kind(part) {
        TypeKind::Trait(input, output) => Some((input, output)),
        _ => None,
    });
    let (inputs, outputs): (Vec<Type>, Vec<Type>) = sides.collect::<Option<_>>()?;
    if inputs.is_empty() {
        return None;
    }
    let (input, output) = (types.and(inputs), types.and(outputs));
    let (own, others): (Vec<Type>, _) =
        types.parts(input).iter().partition(|&&part| types.is_subtype(output, part));
    let provided = types.parts(output);
    let members = |parts: &[Type]| parts.iter().map(|&part| member(types, part)).collect();
    Some(Contract {
        requires: members(&others),
        relies_on_own: members(&own),
        provides: members(&provided),
    })
}

fn member(types: &Types, part: Type) -> Member {
    match *types.kind(part) {
        TypeKind::Record(label, ty) => Member { label: Some(label), ty },
        _ => Member { label: None, ty: part },
    }
}

/// What is left of a definition's type after its written parameters.
pub fn result_type(types: &mut Types, definition: &Definition, mut ty: Type) -> Option<Type> {
    for param in &definition.type_params {
        ty = instance(types, ty, param.name.name)?;
    }
    definition.params.iter().try_fold(ty, |ty, _| Some(types.as_function(ty)?.1))
}

fn instance(types: &mut Types, forall: Type, name: Name) -> Option<Type> {
    let TypeKind::Forall { constraint, body } = *types.kind(forall) else { return None };
    let variable = types.fresh_var(name, constraint);
    let variable = types.var(variable);
    Some(types.instantiate(body, variable))
}

/// The fields that a type spells out at its top.
pub fn written_fields(ty: &ast::Type) -> Vec<&FieldType> {
    match &ty.kind {
        ast::TypeKind::Record(fields) => fields.iter().collect(),
        ast::TypeKind::Intersection(operands) => operands.iter().flat_map(written_fields).collect(),
        ast::TypeKind::Paren(inner) | ast::TypeKind::Fix(_, inner) => written_fields(inner),
        _ => Vec::new(),
    }
}

/// The label and the place of each field in the body of a trait or a record.
pub fn supplied_fields(body: &Expr) -> Vec<(Name, Span)> {
    match &body.kind {
        ExprKind::Trait(written) => supplied_fields(&written.body),
        ExprKind::Paren(inner) | ExprKind::Let(_, inner) | ExprKind::Annotate(inner, _) => {
            supplied_fields(inner)
        }
        ExprKind::Record(fields) => {
            let label = |field: &ast::Field| {
                let constructor = field.pattern.as_ref().and_then(|it| it.constructor.as_ref());
                constructor.map_or(field.label, |(name, _)| *name).name
            };
            fields.iter().map(|field| (label(field), field.span)).collect()
        }
        _ => Vec::new(),
    }
}
