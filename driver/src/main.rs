//! The `cpc` executable.

fn main() -> std::process::ExitCode {
    cpc::main()
}
