//! From core F_i^+ to F_co, where subtyping has become coercions between flat tuples, and the
//! optimiser of F_co.

mod borrow;
mod elaborate;
pub mod fco;
mod link;
mod optimise;

pub use borrow::borrow_small_functions;
use cpc_front::graph;
pub use cpc_front::graph::components;
pub use elaborate::elaborate;
pub use fco::Program;
pub use link::link;
pub use optimise::{IllTyped, Options, Profile, optimise, pass_names};
