//! The `npp` binary.

fn main() -> std::process::ExitCode {
    runner::main()
}
