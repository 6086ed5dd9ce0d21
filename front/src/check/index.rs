//! What the checker learns about each place in a file, for editors.
//!
//! Code that is checked more than once, as a default pattern is, has an entry for each time.

use super::Checker;
use crate::syntax::ast::Ident;
use crate::types::{Type, Types};
use crate::{ModuleId, Name, Span};

#[derive(Clone, Debug, Default)]
pub struct Index {
    /// The store of every type below.
    pub types: Types,
    /// Every name that is bound or used, in the order of checking.
    pub occurrences: Vec<Occurrence>,
    pub projections: Vec<Projection>,
    pub fields: Vec<SuppliedField>,
    pub scopes: Vec<Scope>,
    /// The span and the type of each `trait`, `new` and chain of merges.
    pub compositions: Vec<(Span, Type)>,
    /// Each pattern, with a type that it is read against.
    pub patterns: Vec<(Span, Type)>,
}

#[derive(Clone, Copy, Debug)]
pub struct Occurrence {
    /// The `Str` and `Comp` of a document and other implied names are not listed.
    pub name: Ident,
    pub target: Target,
    pub is_binder: bool,
    /// The type of a term, or the type that a type name stands for. A module has none.
    pub ty: Option<Type>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Target {
    /// A local term or type variable, by the span of its binder. That of `super` is the parent,
    /// and that of a `self` which no one wrote is empty.
    Local(Span),
    /// A definition, or if its name is capitalised the constructor of a variant type.
    Term(ModuleId, Name),
    Type(ModuleId, Name),
    /// A tag in a pattern, whose constructor no import brings into sight.
    Tag(Name),
    Module(ModuleId),
    /// A label: in a record type, after `with` or `\`, in a renaming, as a named parameter, or as
    /// a variable that `open`, `..` or a self type binds.
    Field(Name),
}

/// `e.label`, whose label may be missing.
#[derive(Clone, Copy, Debug)]
pub struct Projection {
    pub label: Ident,
    pub subject: Type,
    pub result: Type,
}

/// A label or a constructor that a record gives a value.
#[derive(Clone, Copy, Debug)]
pub struct SuppliedField {
    pub label: Ident,
    /// The constructor, if the label is the method of a pattern.
    pub constructor: Option<Name>,
    pub ty: Type,
}

/// Something local that is in scope over part of the file.
#[derive(Clone, Copy, Debug)]
pub struct Scope {
    pub extent: Span,
    pub kind: ScopeKind,
}

#[derive(Clone, Copy, Debug)]
pub enum ScopeKind {
    Term(Name, Type),
    TypeVariable(Name),
    /// Each label of the type: that of an opened value or of a trait's self.
    Fields(Type),
}

impl Checker<'_> {
    pub(super) fn note_use(&mut self, name: Ident, target: Target, ty: Option<Type>) {
        if let Some(index) = &mut self.index {
            index.occurrences.push(Occurrence { name, target, is_binder: false, ty });
        }
    }

    pub(super) fn note_binder(&mut self, name: Ident, target: Target, ty: Option<Type>) {
        if let Some(index) = &mut self.index {
            index.occurrences.push(Occurrence { name, target, is_binder: true, ty });
        }
    }

    pub(super) fn note_label(&mut self, label: Ident, ty: Option<Type>) {
        self.note_use(label, Target::Field(label.name), ty);
    }

    pub(super) fn note_projection(&mut self, label: Ident, subject: Type, result: Type) {
        if let Some(index) = &mut self.index {
            index.projections.push(Projection { label, subject, result });
        }
    }

    pub(super) fn note_field(&mut self, label: Ident, constructor: Option<Name>, ty: Type) {
        if let Some(index) = &mut self.index {
            index.fields.push(SuppliedField { label, constructor, ty });
        }
    }

    pub(super) fn note_scope(&mut self, extent: Span, kind: ScopeKind) {
        if let Some(index) = &mut self.index {
            index.scopes.push(Scope { extent, kind });
        }
    }

    pub(super) fn note_pattern(&mut self, span: Span, ty: Type) {
        if let Some(index) = &mut self.index {
            index.patterns.push((span, ty));
        }
    }

    pub(super) fn note_composition(&mut self, span: Span, ty: Type) {
        if let Some(index) = &mut self.index {
            index.compositions.push((span, ty));
        }
    }
}
