//! Name resolution: what the names of terms, types and modules refer to.

pub mod additions;
pub mod alias;
pub mod imports;
mod names;
pub mod scope;
mod type_expressions;
