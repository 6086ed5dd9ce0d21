//! Decides which calls of the runtime are followed by a test of the heap.
//!
//! Such a call cannot collect, and takes memory elsewhere when the nursery is full. The next test
//! notices that, wherever it is. So one test on each path will do for calls that allocate little.

use cpc_elab::fco::{CType, Cost, Primitive};

use crate::ir::{Module, Operation, Step};

/// When the heap was last tested on the way to a point in a function.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Tested {
    #[default]
    Never,
    Earlier,
    /// No other CP code has run since.
    JustNow,
}

/// Whether the test after an operation that may allocate can be left to another.
pub fn is_covered(module: &Module, operation: Operation, tested: Tested, later: &[Step]) -> bool {
    let enough = match operation {
        Operation::Primitive(primitive, ..) if takes_a_few_words(primitive) => {
            Some(Tested::Earlier)
        }
        // These may flatten a rope, and a recursion could do so at each level on its way back.
        Operation::Primitive(Primitive::Compare(_), ..) => Some(Tested::JustNow),
        Operation::Primitive(Primitive::Foreign { index, .. }, ..) => {
            let foreign = &module.foreigns[index as usize];
            let only_reads =
                foreign.result != CType::Value && foreign.symbol.as_str().starts_with("cp_std_");
            only_reads.then_some(Tested::JustNow)
        }
        _ => None,
    };
    enough.is_some_and(|enough| tested >= enough) || tests_heap_first(later, tested)
}

/// That costs no more than a frame of a recursion does.
fn takes_a_few_words(primitive: Primitive) -> bool {
    matches!(
        primitive,
        Primitive::AppendString | Primitive::Drop | Primitive::Index | Primitive::ReadRef
    )
}

/// Whether the steps surely test the heap before they run any other code.
fn tests_heap_first(steps: &[Step], tested: Tested) -> bool {
    for step in steps.iter().take(4) {
        match step {
            Step::Allocate(_) => return true,
            Step::Compute(_, Operation::Primitive(primitive, ..), _)
                if primitive.properties().cost != Cost::Inline =>
            {
                let is_first_test =
                    *primitive == Primitive::AppendString && tested == Tested::Never;
                return is_first_test || *primitive == Primitive::Show;
            }
            Step::Compute(_, Operation::PushOwned(_), _) => return false,
            Step::Compute(..) => {}
            _ => return false,
        }
    }
    false
}
