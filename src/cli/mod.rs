//! The command line. Each command has `Args`, and a `run` that tells whether its checks passed.

mod bench;
mod block;
mod board;
mod doctor;
mod export;
mod flags;
mod interrupt;
mod job;
mod list;
mod live;
mod merge;
mod own;
mod prove;
mod replay;
mod reports;
mod run;
mod schema;
mod shard;
mod synth;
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
    /// Run scenarios or a capture through the RTL and the golden model
    Run(Box<run::Args>),
    /// Run the regression: random stress and short scenarios on every core
    Verify(Box<verify::Args>),
    /// Run saved failures or other event files again
    Replay(Box<replay::Args>),
    /// Join the JSON of shards into the results and reports of the whole
    Merge(merge::Args),
    /// Write the RTL tree, its file list and the register header
    Export(export::Args),
    /// Report resources and timing, from Yosys and nextpnr
    Synth(synth::Args),
    /// Prove properties of the RTL for all inputs and all time
    Prove(prove::Args),
    /// Measure decisions per second beside a hand-written C++ loop
    Bench(bench::Args),
    /// Send real Linux traffic through a core, between two private network namespaces
    Live(live::Args),
    /// Check a core on an FPGA, or on a simulated board
    Board(board::Args),
    /// Check the tools and the cache
    Doctor,
    /// Print the JSON Schema of scenario files, for editors
    Schema,
    /// Print a completion script for a shell
    Completions(schema::Completions),
}

/// Runs the command that the process was started with.
pub fn main() -> ExitCode {
    let command = Cli::parse().command;
    if !matches!(command, Command::Live(_)) {
        interrupt::exit_on_ctrl_c();
    }
    let passed = match command {
        Command::List(args) => list::run(&args),
        Command::Run(args) => run::run(&args),
        Command::Verify(args) => verify::run(&args),
        Command::Replay(args) => replay::run(&args),
        Command::Merge(args) => merge::run(&args),
        Command::Export(args) => export::run(&args),
        Command::Synth(args) => synth::run(&args),
        Command::Prove(args) => prove::run(&args),
        Command::Bench(args) => bench::run(&args),
        Command::Live(args) => live::run(&args),
        Command::Board(args) => board::run(&args),
        Command::Doctor => doctor::run(),
        Command::Schema => schema::schema(),
        Command::Completions(args) => schema::completions(&args),
    };
    ExitCode::from(passed.map_or_else(
        |error| {
            output::note(format!("error: {error}"));
            error.exit_code()
        },
        |passed| u8::from(!passed),
    ))
}
