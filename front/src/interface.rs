//! What a module shows to the modules that import it.
//!
//! An interface holds no position, comment, body or private name, and its entries are sorted, so
//! its bytes change only when an importer has to be checked again.

use serde::{Deserialize, Serialize};

use crate::types::{Importer, TableType, Type, TypeTable, Types};
use crate::{ModuleId, Name};

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Interface {
    /// The modules that this one opens, and so passes on. Their names are not repeated here, so an
    /// importer also depends on their interfaces, and on those that they open in turn.
    pub opens: Vec<ModuleId>,
    /// Something that this module opens could not be read, so it may pass on any name.
    pub incomplete: bool,
    /// Sorted by name.
    pub terms: Vec<(Name, Term<TableType>)>,
    /// Sorted by name.
    pub aliases: Vec<(Name, TypeDefinition<TableType>)>,
    pub table: TypeTable,
}

/// A definition, a `foreign` function, or if its name is capitalised a constructor, which has no code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Term<T = Type> {
    pub ty: T,
    /// Naming it makes a definition imperative.
    pub imperative: bool,
    /// How many arguments it takes before any of its code runs.
    pub arity: u32,
    /// The C name of a `foreign` function.
    pub symbol: Option<Name>,
}

/// A `type`, an `interface` or a `foreign type`. Its sorts and parameters are type variables.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct TypeDefinition<T = Type> {
    /// The input side and the output side of each sort.
    pub sorts: Vec<[T; 2]>,
    pub params: Vec<T>,
    /// The differences that cannot be taken until the arguments are known: a variable that stands
    /// for the result, the minuend and the subtrahend. Each may mention those before it.
    pub differences: Vec<[T; 3]>,
    pub body: T,
}

impl Term {
    /// A term whose error has been reported.
    pub(crate) fn broken() -> Term {
        Term { ty: Type::ERROR, imperative: false, arity: 0, symbol: None }
    }
}

impl TypeDefinition {
    pub(crate) fn plain(body: Type) -> TypeDefinition {
        TypeDefinition { sorts: Vec::new(), params: Vec::new(), differences: Vec::new(), body }
    }
}

impl<T> Term<T> {
    pub(crate) fn map<U>(self, map: impl FnOnce(T) -> U) -> Term<U> {
        let Term { ty, imperative, arity, symbol } = self;
        Term { ty: map(ty), imperative, arity, symbol }
    }
}

impl<T: Copy> TypeDefinition<T> {
    pub(crate) fn map<U>(&self, mut map: impl FnMut(T) -> U) -> TypeDefinition<U> {
        TypeDefinition {
            sorts: self.sorts.iter().map(|sides| sides.map(&mut map)).collect(),
            params: self.params.iter().map(|&param| map(param)).collect(),
            differences: self.differences.iter().map(|parts| parts.map(&mut map)).collect(),
            body: map(self.body),
        }
    }
}

impl Interface {
    /// A term that the module itself defines.
    pub fn term(&self, name: Name) -> Option<Term<TableType>> {
        find(&self.terms, name).copied()
    }

    /// A type that the module itself defines.
    pub fn alias(&self, name: Name) -> Option<&TypeDefinition<TableType>> {
        find(&self.aliases, name)
    }

    /// The type of one of the module's own terms, in a store that can display and relate it.
    pub fn type_of(&self, name: Name, types: &mut Types) -> Option<Type> {
        Some(Importer::default().import(types, &self.table, self.term(name)?.ty))
    }

    /// One of the module's own types, in a store that can display and relate it.
    pub fn definition_of(&self, name: Name, types: &mut Types) -> Option<TypeDefinition> {
        let mut importer = Importer::default();
        Some(self.alias(name)?.map(|ty| importer.import(types, &self.table, ty)))
    }
}

fn find<T>(entries: &[(Name, T)], name: Name) -> Option<&T> {
    let at = entries.binary_search_by(|entry| entry.0.cmp(&name)).ok()?;
    Some(&entries[at].1)
}
