//! Keeps the length and the elements' address of a loop's buffers in variables.
//!
//! The C compiler would load both at each access, since it takes any store or slow path to change
//! them. In a loop that cannot collect and calls nothing, only the slow paths can.

use std::collections::BTreeSet;

use cpc_elab::fco::{Intrinsic, Primitive};

use super::frame::variable;
use crate::ir::{Exit, Function, Local, Operand, Operation, Step};

/// A parameter that is a buffer, and whether its elements are used as unboxed doubles.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Buffer(Local, bool);

impl Buffer {
    /// The buffer that an intrinsic reads or writes by index.
    pub fn used_by(intrinsic: Intrinsic, args: &[Operand]) -> Option<Buffer> {
        let is_unboxed = match intrinsic {
            Intrinsic::BufferAt | Intrinsic::BufferSet => false,
            Intrinsic::DoubleAt | Intrinsic::DoubleSet => true,
            _ => return None,
        };
        Some(Buffer(args.last()?.local()?, is_unboxed))
    }

    /// The C variables that stand for [`fields_of`] it.
    pub fn variables(self) -> [String; 2] {
        let form = if self.1 { "doubles" } else { "values" };
        ["length", "holder"].map(|field| format!("{form}{}_{field}", self.0.0))
    }

    /// The assignments that bring those up to date.
    pub fn load(self) -> String {
        let access = if self.1 { Intrinsic::DoubleAt } else { Intrinsic::BufferAt };
        let ([length, holder], fields) = (self.variables(), fields_of(access, &variable(self.0)));
        format!("{length} = {}, {holder} = {};", fields[0], fields[1])
    }
}

/// The number of a buffer's elements in the form that an intrinsic uses, and the object they are in.
pub fn fields_of(access: Intrinsic, buffer: &str) -> [String; 2] {
    let is_unboxed = matches!(access, Intrinsic::DoubleAt | Intrinsic::DoubleSet);
    let fields = if is_unboxed { ["DOUBLES", "DATA"] } else { ["LENGTH", "SLOTS"] };
    fields.map(|field| format!("CP_BUFFER_{field}({buffer})"))
}

/// The buffers that every turn of the function is given again.
pub fn kept_buffers(function: &Function) -> BTreeSet<Buffer> {
    let mut buffers = BTreeSet::new();
    if function.reach.collects || !function.loops() || function.calls().next().is_some() {
        return buffers;
    }
    for step in function.steps() {
        if let Step::Compute(_, Operation::Primitive(Primitive::Intrinsic(intrinsic), ..), args) =
            step
        {
            if *intrinsic == Intrinsic::BufferPush {
                return BTreeSet::new();
            }
            buffers.extend(Buffer::used_by(*intrinsic, args));
        }
    }
    buffers.retain(|&Buffer(local, _)| {
        local.0 < function.param_count
            && function.body.blocks().all(|block| match &block.exit {
                Exit::Repeat(args) => args[local.0] == Operand::Local(local),
                _ => true,
            })
    });
    buffers
}
