//! The `videotrunk` program.

fn main() -> std::process::ExitCode {
    videotrunk::cli::main()
}
