//! The `aqm-cosim` command.

fn main() -> std::process::ExitCode {
    aqm_cosim::cli::main()
}
