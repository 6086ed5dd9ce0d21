//! What the checker works out from the context: expected types, and omitted type arguments.

mod bounds;
pub mod expected;
mod fit;
mod instances;
mod join;
mod type_arguments;
