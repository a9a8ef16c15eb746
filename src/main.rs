//! The `aqm-cosim` command.

fn main() -> std::process::ExitCode {
    aqm_cosim::run_command_line(&[])
}
