//! The command line. Each command has `Args`, and a `run` that tells whether its checks passed.

mod bench;
mod doctor;
mod export;
mod flags;
mod job;
mod list;
mod run;
mod verify;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::output;

const EXIT_STATUS: &str =
    "Exit status: 0 passed; 1 a mismatch or a failed check; 2 bad input; 3 a tool is missing or failed.";

/// Co-simulates active queue management RTL against fixed-point golden models
#[derive(Parser)]
#[command(name = "aqm-cosim", version, after_help = EXIT_STATUS)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Show the algorithms and built-in scenarios, or one of them in full
    List(list::Args),
    /// Run a scenario or a capture through the RTL and the golden model
    Run(run::Args),
    /// Run the regression: random stress and short scenarios on every core
    Verify(verify::Args),
    /// Write the RTL tree, its file list and the register header
    Export(export::Args),
    /// Measure decisions per second beside a hand-written C++ loop
    Bench(bench::Args),
    /// Check the tools and the cache
    Doctor,
}

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    let passed = match Cli::parse().command {
        Command::List(args) => list::run(&args),
        Command::Run(args) => run::run(&args),
        Command::Verify(args) => verify::run(&args),
        Command::Export(args) => export::run(&args),
        Command::Bench(args) => bench::run(&args),
        Command::Doctor => doctor::run(),
    };
    ExitCode::from(passed.map_or_else(
        |error| {
            output::note(format!("error: {error}"));
            error.exit_code()
        },
        |passed| u8::from(!passed),
    ))
}
