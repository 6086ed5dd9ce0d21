//! The runtime's C files, embedded as `(name, text)`.
//!
//! The headers and then the sources, in this order and without their `#include "..."` lines, also
//! make one translation unit.

macro_rules! embed {
    ($($name:literal),* $(,)?) => {
        &[$(($name, include_str!(concat!("../runtime/", $name)))),*]
    };
}

/// The headers, of which `cp.h` is for foreign code and `cp_runtime.h` for generated code.
pub const HEADERS: &[(&str, &str)] = embed![
    "cp_platform.h",
    "cp.h",
    "cp_inline.h",
    "cp_runtime.h",
    "cp_trace.h",
    "cp_bytecode.h",
    "cp_private.h",
    "cp_conversion.h"
];

/// The sources, each of which compiles on its own.
pub const SOURCES: &[(&str, &str)] = embed![
    "budget.c",
    "memory.c",
    "heap.c",
    "barrier.c",
    "large.c",
    "collect.c",
    "compact.c",
    "handle.c",
    "inline.c",
    "slow_paths.c",
    "trace.c",
    "interpret.c",
    "select.c",
    "speculate.c",
    "call.c",
    "compose.c",
    "convert.c",
    "view.c",
    "string.c",
    "utf8.c",
    "array.c",
    "show.c",
    "double.c",
    "foreign.c",
    "streams.c",
    "fail.c",
    "protect.c",
    "run.c",
];
