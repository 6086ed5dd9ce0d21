//! Every number that the optimiser decides by, with its reason.
//!
//! A *size* is in the units of [`super::occurrences::code_size`], about one for each line of C. None
//! of these numbers changes what a program means.

// Inlining

/// A function this small is inlined anywhere, since its body is no larger than a call.
pub const INLINE_ALWAYS: u32 = 8;
/// In code that runs many times, up to this size a call is a noticeable part of the function's cost.
pub const INLINE_IN_LOOP: u32 = 40;
/// One that allocates nothing is quick for the C compiler, and its copies keep their numbers in
/// registers. This lets through each level of a recursion that [`UNROLL_SIZES`] admits.
pub const INLINE_WITHOUT_ALLOCATION: u32 = 72;
/// A function that builds a record of thunks is worth more, since a copy often needs none of them.
pub const INLINE_RECORD_BUILDER: u32 = 64;
/// Where an argument is a known tuple, or the result is taken apart, an allocation goes too.
pub const INLINE_WITH_KNOWN_ARGUMENT: u32 = 120;
/// Where an argument is a known function, the calls of it become direct, and often vanish.
pub const INLINE_WITH_KNOWN_FUNCTION: u32 = 250;
/// What a function or a thunk inside a copy costs the C compiler beyond its size. Thunks count for
/// less, because the caller's evaluated arguments remove many of them.
pub const COPIED_FUNCTION_SIZE: u32 = 20;
pub const COPIED_THUNK_SIZE: u32 = 3;
/// A function that builds an object, such as a trait under `new`, must be inlined for its methods
/// to become known at all, and the original is then dead.
pub const INLINE_CONSTRUCTOR: u32 = 6000;
/// An object with fewer constructors may as well be one whose methods give records.
pub const FAMILY_CONSTRUCTORS: usize = 3;
/// The size of all the copies of one function, which keeps a widely used one from being spread
/// over the program.
pub const INLINE_ALL_COPIES: u32 = 1000;
/// A function with no more uses than this is not widely used.
pub const INLINE_USES: u32 = 8;
/// How deeply inlining nests in one round. It bounds the simplifier's own recursion.
pub const INLINE_DEPTH: usize = 60;
/// Inlining may grow a program by this factor and then by this size, so that the C compiler's work
/// stays linear while a small program is never held back.
pub const GROWTH_FACTOR: u32 = 2;
pub const GROWTH_ALLOWANCE: u32 = 6000;
/// The traits and casts under a `new` may go this many times as far, and a small one is copied to all
/// its uses. A family shrinks again once all of it is fused, and is many times slower if a part is not.
pub const FUSION_GROWTH: u32 = 4;

// Versions of an object whose traits are chosen at run time

/// The most for one object, and the most that a program gains in all. Each is a copy of a family,
/// and takes the C compiler as long.
pub const OBJECT_VERSIONS: usize = 6;
pub const ADDED_VERSIONS: usize = 12;
/// The longest array of traits that is looked into.
pub const CHOSEN_ELEMENTS: usize = 16;

// Rounds of the simplifier, which stops sooner when a round changes nothing

/// Local simplification finds nearly everything in its first round.
pub const LOCAL_ROUNDS: u32 = 3;
/// The first inlining needs a round or two for each layer of traits under a `new`.
pub const FIRST_INLINING_ROUNDS: u32 = 16;
/// Later ones only clear up behind another pass.
pub const LATER_INLINING_ROUNDS: u32 = 5;
/// One round of `postpone` joins the arguments of a curried call, and the next delays it. A trait
/// whose own constructors are joins needs both twice.
pub const POSTPONING_ROUNDS: u32 = 5;

// Thunks

/// The expressions that are run early, and perhaps for nothing, to save a thunk. Making, forcing and
/// updating one costs about as much.
pub const CHEAP_THUNK_STEPS: usize = 24;
/// The expressions, and the size, of a thunk that is copied to where it is forced. They let through
/// the coercion of a record of some dozens of fields, of which the user then takes one.
pub const DUPLICATED_THUNK_STEPS: usize = 150;
pub const DUPLICATED_THUNK_SIZE: u32 = 200;
/// A thunk that only selects a field has fewer statements: a force and a load for each of two tuples.
pub const SELECTOR_STATEMENTS: usize = 5;
/// The expressions of a delayed coercion that still counts as a known argument.
pub const KNOWN_ARGUMENT_STEPS: usize = 60;
/// Demands beyond this many are forgotten, which keeps strictness analysis linear.
pub const DEMANDS: usize = 48;
/// The rounds in which what callers need of results must settle, or be given up. Each takes it one
/// call deeper.
pub const STRICTNESS_ROUNDS: u32 = 8;

// Calls

/// The allocations that are repeated on each call so that a function can take more arguments at
/// once. A curried call costs a closure, and most of these are removed afterwards.
pub const ARITY_RAISING_STEPS: usize = 120;
/// How far apart `f a` and the call of its result may be, and be joined. It keeps the search linear.
pub const JOINED_CALL_DISTANCE: usize = 16;
/// The types of polymorphic closures that each unknown call is compared with. A program with more
/// has none of its calls postponed, which keeps the pass linear.
pub const POLYMORPHIC_CLOSURES: usize = 200;
/// The widest tuple that is passed as its slots, and the most parameters that this may lead to.
/// Beyond them the arguments go through the stack, which is no better than the heap.
pub const FLATTENED_WIDTH: usize = 8;
pub const FLATTENED_PARAMETERS: usize = 16;
/// The widest tuple that leaves a branch in separate variables, each of which every arm must set.
pub const UNPACKED_WIDTH: usize = 24;
/// The widest record that takes its union's tag into its own header. One that exists already is
/// copied for that, where a box would take two words.
pub const TAGGED_WIDTH: usize = 8;
/// The most cells that share an object. A closure that needs one of them keeps them all.
pub const GROUPED_CELLS: usize = 16;

// Code size

/// The size up to which a tree recursion is unrolled once, and twice. Each level multiplies it by
/// the number of inner calls.
pub const UNROLL_SIZES: [u32; 2] = [40, 20];
/// The size of one C function above which the C compiler's time grows much faster than the size.
pub const HUGE_FUNCTION: u32 = 800;
/// The size of its pieces, at which that time is still in proportion.
pub const OUTLINED_SIZE: u32 = 300;
/// Each piece is handed the variables that are live, so more pieces would make the code quadratic.
pub const OUTLINED_PIECES: u32 = 64;
/// Longer constant strings are joined at run time, so that a chain of `++` folds in linear time.
pub const FOLDED_STRING_BYTES: usize = 200;
