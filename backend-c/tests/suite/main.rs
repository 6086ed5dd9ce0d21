//! The tests of the C backend and its runtime. They share one test binary.

mod runtime;
