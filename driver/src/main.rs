//! The `cpc` executable.

/// The compiler makes and frees millions of small nodes, which took the system's allocator a third
/// of the time of a check.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    cpc::main()
}
