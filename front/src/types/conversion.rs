//! Conversions: casts with their folds and unfolds written out, at any depth.
//!
//! They are the cast operators of Zhou, Wan and Oliveira's "Full Iso-Recursive Types", with
//! subtyping as one more. All the choosing, splitting and joining of parts is left to that one, so
//! every other goes between two types of the same shape.

use std::sync::Arc;

use super::{Type, TypeVar};

/// A finite graph without cycles, whose nodes may be shared.
#[derive(Debug)]
pub struct Conversion {
    pub from: Type,
    pub to: Type,
    pub kind: ConversionKind,
}

#[derive(Debug)]
pub enum ConversionKind {
    /// `from` is a subtype of `to`.
    Cast,
    /// `from` is the unfolding of `to`.
    Fold,
    /// `to` is the unfolding of `from`.
    Unfold,
    /// Two or more, one after the other.
    Then(Vec<Arc<Conversion>>),
    /// Each converts the same value, and `to` is the intersection of their targets.
    Merge(Vec<Arc<Conversion>>),
    /// Between two records of one field, which is converted when it is first needed.
    Field(Arc<Conversion>),
    /// Between two functions or traits: the argument, by need, and then the result.
    Function(Arc<Conversion>, Arc<Conversion>),
    /// Between two quantified types with one constraint: their bodies at the variable.
    Forall(TypeVar, Arc<Conversion>),
    /// Between two arrays: each element.
    Array(Arc<Conversion>),
    /// Between two alternatives of variant types with one tag: each field.
    Tag(Vec<Arc<Conversion>>),
    /// From a union: one for each of its [`super::Types::alternatives`], each to `to`.
    Cases(Vec<Arc<Conversion>>),
}

impl Conversion {
    /// The conversions that this one is made of.
    pub fn steps(&self) -> Vec<&Arc<Conversion>> {
        use ConversionKind::*;
        match &self.kind {
            Cast | Fold | Unfold => Vec::new(),
            Field(only) | Forall(_, only) | Array(only) => vec![only],
            Function(argument, result) => vec![argument, result],
            Then(all) | Merge(all) | Tag(all) | Cases(all) => all.iter().collect(),
        }
    }

    pub(super) fn new(from: Type, to: Type, kind: ConversionKind) -> Arc<Conversion> {
        Arc::new(Conversion { from, to, kind })
    }

    pub(super) fn cast(from: Type, to: Type) -> Arc<Conversion> {
        Conversion::new(from, to, ConversionKind::Cast)
    }

    /// One conversion after another, without nesting or casts that change nothing.
    pub(super) fn then(first: Arc<Conversion>, second: Arc<Conversion>) -> Arc<Conversion> {
        let (from, to) = (first.from, second.to);
        let mut steps = Vec::new();
        for step in [first, second] {
            match &step.kind {
                ConversionKind::Then(inner) => steps.extend(inner.iter().cloned()),
                ConversionKind::Cast if step.from == step.to => {}
                _ => steps.push(step),
            }
        }
        match steps.len() {
            0 => Conversion::cast(from, to),
            1 => steps.remove(0),
            _ => Conversion::new(from, to, ConversionKind::Then(steps)),
        }
    }
}
