//! A self-contained table of types, which carries them from one module's store to another's.
//!
//! Entries are numbered in the order in which the exported types reach them, so the table's bytes
//! do not depend on how the store came to number them.

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::{Alias, Type, TypeKind, TypeVar, Types};
use crate::Name;

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct TypeTable {
    entries: Vec<Entry>,
}

/// A type in one [`TypeTable`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct TableType(u32);

/// The types in an entry are the positions of earlier entries.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
enum Entry {
    Var { name: Name, constraint: Type },
    Node { kind: TypeKind, binder: Option<Name>, alias: Option<Alias> },
}

/// A table that is being filled from one store.
#[derive(Debug, Default)]
pub struct Exporter {
    table: TypeTable,
    exported: FxHashMap<Type, Type>,
}

impl Exporter {
    pub fn export(&mut self, types: &Types, ty: Type) -> TableType {
        TableType(self.position(types, ty).0)
    }

    /// Exports a free variable, such as a parameter of an alias, for [`Importer::import_var`].
    pub fn export_var(&mut self, types: &mut Types, var: TypeVar) -> TableType {
        let ty = types.var(var);
        self.export(types, ty)
    }

    pub fn finish(self) -> TypeTable {
        self.table
    }

    fn position(&mut self, types: &Types, ty: Type) -> Type {
        if let Some(&position) = self.exported.get(&ty) {
            return position;
        }
        let entry = match *types.kind(ty) {
            TypeKind::Var(var) => Entry::Var {
                name: types.var_name(var),
                constraint: self.position(types, types.constraint(var)),
            },
            ref kind => Entry::Node {
                kind: kind.map_children(|child, _| self.position(types, child)),
                binder: types.binder_name(ty),
                alias: types.alias(ty).map(|alias| alias.map(|ty| self.position(types, ty))),
            },
        };
        let position = Type(self.table.entries.len() as u32);
        self.table.entries.push(entry);
        self.exported.insert(ty, position);
        position
    }
}

/// What one store has taken so far from one table. Only the types asked for are imported.
#[derive(Clone, Debug, Default)]
pub struct Importer {
    imported: FxHashMap<u32, Type>,
}

impl Importer {
    /// What a damaged table cannot supply is [`Type::ERROR`].
    pub fn import(&mut self, types: &mut Types, table: &TypeTable, ty: TableType) -> Type {
        let ty = self.entry(types, table, ty.0, table.entries.len() as u32);
        if types.loose_binders(ty) == 0 { ty } else { Type::ERROR }
    }

    /// The variable that stands for an exported one in every type from this importer.
    pub fn import_var(&mut self, types: &mut Types, table: &TypeTable, var: TableType) -> TypeVar {
        let ty = self.import(types, table, var);
        match *types.kind(ty) {
            TypeKind::Var(var) => var,
            _ => types.fresh_var(Name::new("X"), Type::ERROR),
        }
    }

    fn entry(&mut self, types: &mut Types, table: &TypeTable, at: u32, before: u32) -> Type {
        if at >= before {
            return Type::ERROR;
        }
        if let Some(&ty) = self.imported.get(&at) {
            return ty;
        }
        let ty = match &table.entries[at as usize] {
            &Entry::Var { name, constraint } => {
                let constraint = self.entry(types, table, constraint.0, at);
                let is_closed = types.loose_binders(constraint) == 0;
                let var = types.fresh_var(name, if is_closed { constraint } else { Type::ERROR });
                types.var(var)
            }
            Entry::Node { kind: TypeKind::Var(_) | TypeKind::Bound(u32::MAX), .. } => Type::ERROR,
            Entry::Node { kind: TypeKind::And(operands), .. } if operands.len() < 2 => Type::ERROR,
            Entry::Node { kind: TypeKind::Group { member, bodies }, .. }
                if *member as usize >= bodies.len() =>
            {
                Type::ERROR
            }
            Entry::Node { kind, binder, alias } => {
                let mut import = |child: Type| self.entry(types, table, child.0, at);
                let kind = kind.map_children(|child, _| import(child));
                let alias = alias.as_ref().map(|alias| alias.map(import));
                let ty = types.intern(kind);
                types.name_binder(ty, *binder);
                alias.into_iter().for_each(|alias| types.name_alias(ty, alias));
                ty
            }
        };
        self.imported.insert(at, ty);
        ty
    }
}
