//! The optimiser: one list of passes from F_co to F_co for each profile.
//!
//! A program that gives a value gives the same one after any pass, with the same effects in the same
//! order, and one that fails or loops still does. Where it could fail in two ways, which failure is
//! reported is left open. The numbers that the passes decide by are all in [`thresholds`].
//!
//! Four mechanisms run a thunk early. Each takes what those above it have left.
//!
//! | Mechanism | Takes a thunk that | Decides |
//! |---|---|---|
//! | [`strictness`] | is certain to be forced, whatever it costs | when compiling |
//! | Cheap eagerness, in [`simplify`], and in [`evaluated`] across calls and fields | is short, cannot fail and forces nothing | when compiling |
//! | Attempts, in the back end's `lower/attempt.rs` | is short and makes no call, but may fail or meet another thunk | in line, each time it would be made |
//! | [`speculate`] | is stored in data or passed round a loop, and makes calls or failed its attempt | in the runtime, by sampling, with limited fuel |

mod cost;
mod effects;
mod embed;
mod evaluated;
mod expand;
mod flatten;
mod float;
mod intrinsics;
mod narrow;
mod occurrences;
mod outline;
mod postpone;
mod prune;
mod settle;
mod shapes;
mod simplify;
mod sink;
mod space;
mod specialise;
mod speculate;
mod strictness;
mod thresholds;
mod thunk_flow;
mod unions;
mod unroll;
mod unwrap;
mod versions;
mod views;

use std::fmt;

use crate::fco::{self, Program};
use effects::Effects;
use simplify::Inlining;
use thresholds::{FIRST_INLINING_ROUNDS, LATER_INLINING_ROUNDS, LOCAL_ROUNDS, POSTPONING_ROUNDS};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Profile {
    /// For one module at a time, with every top-level function kept.
    #[default]
    Debug,
    /// For a whole linked program.
    Release,
}

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub profile: Profile,
    /// Type-check the program before the first pass and after each.
    pub check: bool,
    /// The names of passes to leave out. `expand` and `settle` always run.
    pub skip: Vec<String>,
    /// The names of passes after which the program is printed.
    pub dump: Vec<String>,
}

impl Options {
    pub fn new(profile: Profile) -> Options {
        Options { profile, ..Options::default() }
    }
}

/// A fault of the compiler: a pass gave an ill-typed program.
#[derive(Clone, Debug)]
pub struct IllTyped {
    pub pass: &'static str,
    pub fault: String,
}

impl fmt::Display for IllTyped {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "F_co is ill-typed after `{}`: {}", self.pass, self.fault)
    }
}

impl std::error::Error for IllTyped {}

/// What passes learn for those after them.
#[derive(Default)]
struct Knowledge {
    /// No other module will be linked with the program.
    is_whole: bool,
    effects: Effects,
    /// The size that inlining may grow the program to, once it has been measured.
    size_limit: Option<u32>,
}

struct Pass {
    name: &'static str,
    run: fn(&mut Program, &mut Knowledge),
}

/// Does nothing, so that the optimiser's input can be checked and dumped.
const ELABORATE: Pass = Pass { name: "elaborate", run: |_, _| () };
const EXPAND: Pass =
    Pass { name: "expand", run: |program, knowledge| expand::expand(program, knowledge.is_whole) };
const SETTLE: Pass =
    Pass { name: "settle", run: |program, knowledge| settle::settle(program, knowledge.is_whole) };
const SETTLE_IF_UNSPLIT: Pass = Pass {
    name: "settle",
    run: |program, knowledge| {
        if !settle::has_split(program) {
            settle::settle(program, knowledge.is_whole);
        }
    },
};
const INTRINSICS: Pass =
    Pass { name: "intrinsics", run: |program, _| intrinsics::intrinsics(program) };
const SIMPLIFY: Pass = Pass {
    name: "simplify",
    run: |program, _| simplify::simplify(program, Inlining::Local, LOCAL_ROUNDS),
};
const INLINE: Pass = Pass {
    name: "inline",
    run: |program, knowledge| {
        let rounds = if knowledge.size_limit.is_none() {
            FIRST_INLINING_ROUNDS
        } else {
            LATER_INLINING_ROUNDS
        };
        let limit = *knowledge.size_limit.get_or_insert_with(|| simplify::size_limit(program));
        simplify::simplify(program, Inlining::Within(limit), rounds);
    },
};
const EFFECTS: Pass = Pass {
    name: "effects",
    run: |program, knowledge| knowledge.effects = effects::analyse(program),
};
const VERSIONS: Pass = Pass { name: "versions", run: |program, _| versions::versions(program) };
const SPECIALISE: Pass =
    Pass { name: "specialise", run: |program, _| specialise::specialise(program) };
const STRICTNESS: Pass = Pass {
    name: "strictness",
    run: |program, knowledge| strictness::strictness(program, knowledge.effects),
};
const EVALUATED: Pass = Pass { name: "evaluated", run: |program, _| evaluated::evaluated(program) };
const FLATTEN: Pass = Pass { name: "flatten", run: |program, _| flatten::flatten(program) };
const FLOAT: Pass = Pass { name: "float", run: |program, _| float::float(program) };
const VIEWS: Pass = Pass { name: "views", run: |program, _| views::views(program) };
const UNIONS: Pass = Pass { name: "unions", run: |program, _| unions::unions(program) };
const NARROW: Pass = Pass { name: "narrow", run: |program, _| narrow::narrow(program) };
const EMBED: Pass = Pass { name: "embed", run: |program, _| embed::embed(program) };
const UNWRAP: Pass = Pass { name: "unwrap", run: |program, _| unwrap::unwrap(program) };
const UNROLL: Pass = Pass { name: "unroll", run: |program, _| unroll::unroll(program) };
const SPECULATE: Pass = Pass { name: "speculate", run: |program, _| speculate::speculate(program) };
const OUTLINE: Pass = Pass { name: "outline", run: |program, _| outline::outline(program) };
const POSTPONE: Pass = Pass {
    name: "postpone",
    run: |program, knowledge| {
        for _ in 0..POSTPONING_ROUNDS {
            if !postpone::postpone(program) {
                break;
            }
            (INLINE.run)(program, knowledge);
        }
    },
};
const PRUNE: Pass = Pass { name: "prune", run: |program, _| prune::prune(program) };
const SINK: Pass = Pass { name: "sink", run: |program, _| sink::sink(program) };

const INLINE_UNSEEN: Pass = Pass {
    name: "inline",
    run: |program, _| {
        let inlining = Inlining::Within(simplify::size_limit(program));
        simplify::simplify_keeping_calls(program, inlining, FIRST_INLINING_ROUNDS);
    },
};

/// Each thunk is a C function, so removing the plainly needless ones also shortens the build.
#[rustfmt::skip]
const DEBUG: &[Pass] = &[
    ELABORATE, EXPAND, INTRINSICS, SIMPLIFY, INLINE_UNSEEN, STRICTNESS, SIMPLIFY,
    SETTLE, PRUNE, SINK, SPECULATE, OUTLINE,
];

#[rustfmt::skip]
const RELEASE: &[Pass] = &[
    ELABORATE, EXPAND, INTRINSICS, SIMPLIFY,
    // Before inlining, which would lose the bounds of `pure` definitions.
    EFFECTS,
    // Makes recursive higher-order functions into ones that can be inlined.
    SPECIALISE,
    // While each `new` is still a short thunk that applies its traits.
    VERSIONS,
    // Ties the knots of known traits, which turns method calls into the direct calls that the
    // analyses below can follow.
    VIEWS, INLINE,
    // Twice, since what it floats may be thunks of the same kind.
    FLOAT, INLINE, FLOAT, SETTLE_IF_UNSPLIT, VIEWS, INLINE,
    // Once no conversion is left that might make closures or read fields. `postpone` and `float` make
    // new thunks, so they come before `evaluated` says where there are none.
    POSTPONE, PRUNE,
    // A tuple parameter is flattened once it is evaluated; then its slots can be found strict or
    // evaluated in turn, and may be tuples themselves.
    STRICTNESS, INLINE, EVALUATED, INLINE, FLATTEN, INLINE,
    // Once what can be known of the operands of conversions is known.
    SETTLE, VIEWS,
    // A thunk that has sunk into the only one that uses it may be strict there.
    SINK,
    STRICTNESS, INLINE, EVALUATED, INLINE, FLATTEN, INLINE,
    PRUNE, STRICTNESS, INLINE, EVALUATED, INLINE,
    // Once functions are as small as they will get.
    UNROLL, INLINE,
    // After simplifying, which floats allocations the other way.
    SINK,
    // For the thunks that nothing above could remove.
    SPECULATE,
    // Layouts, once the least polymorphic code is left. A narrower record is more often tagged or
    // unwrapped, and a tagged one must stay a tuple. No pass above knows what `embed` makes.
    NARROW, UNIONS, EMBED, UNWRAP,
    OUTLINE,
];

/// The names that [`Options::skip`] and [`Options::dump`] take.
pub fn pass_names() -> Vec<&'static str> {
    let mut names: Vec<&str> = RELEASE.iter().map(|pass| pass.name).collect();
    names.sort_unstable();
    names.dedup();
    names
}

/// Runs the passes of a profile, and gives the text of the dumps that were asked for.
pub fn optimise(program: &mut Program, options: &Options) -> Result<String, IllTyped> {
    let check = |program: &mut Program, pass: &'static str| match options.check {
        true => fco::check(program).map_err(|fault| IllTyped { pass, fault }),
        false => Ok(()),
    };

    let (mut knowledge, mut dumps) = (Knowledge::default(), String::new());
    knowledge.is_whole = options.profile == Profile::Release;
    for pass in if options.profile == Profile::Release { RELEASE } else { DEBUG } {
        let is_in = |names: &[String]| names.iter().any(|name| name == pass.name);
        if ![EXPAND.name, SETTLE.name].contains(&pass.name) && is_in(&options.skip) {
            continue;
        }
        (pass.run)(program, &mut knowledge);
        if is_in(&options.dump) {
            dumps += &format!("-- after {}\n{program}", pass.name);
        }
        check(program, pass.name)?;
    }
    settle::unchain(program);
    // The back end relies on groups that are really recursive.
    occurrences::Occurrences::default().analyse_program(program);
    check(program, "occurrences").map(|()| dumps)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_pass_makes_thunks_once_some_are_known_to_be_absent() {
        let later = RELEASE.iter().map(|pass| pass.name).skip_while(|&name| name != EVALUATED.name);
        let late: Vec<&str> =
            later.filter(|name| [FLOAT.name, POSTPONE.name].contains(name)).collect();
        assert!(late.is_empty(), "{late:?}");
    }
}
