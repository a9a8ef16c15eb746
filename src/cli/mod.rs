//! The command line. Each command has `Args`, and a `run` that tells whether its checks passed.

mod bench;
mod block;
mod board;
mod doctor;
mod export;
mod flags;
mod interrupt;
mod known;
mod list;
mod live;
mod measures;
mod merge;
mod own;
mod prove;
mod replay;
mod reports;
mod run;
mod runner;
mod schema;
mod shard;
mod synth;
mod unmodelled;
mod verify;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::aqm::Algorithm;
use crate::{Result, output};

const EXIT_STATUS: &str = "Exit status: 0 passed; 1 a mismatch or a failed check; 2 bad input; 3 a tool is missing or failed.";

/// Co-simulates active queue management RTL against fixed-point golden models
#[derive(Parser)]
#[command(name = "aqm-cosim", version, after_help = EXIT_STATUS)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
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

impl Command {
    /// Tells whether its checks passed.
    pub fn run(self) -> Result<bool> {
        match self {
            Self::List(args) => list::run(&args),
            Self::Run(args) => run::run(&args),
            Self::Verify(args) => verify::run(&args),
            Self::Replay(args) => replay::run(&args),
            Self::Merge(args) => merge::run(&args),
            Self::Export(args) => export::run(&args),
            Self::Synth(args) => synth::run(&args),
            Self::Prove(args) => prove::run(&args),
            Self::Bench(args) => bench::run(&args),
            Self::Live(args) => live::run(&args),
            Self::Board(args) => board::run(&args),
            Self::Doctor => doctor::run(),
            Self::Schema => schema::schema(),
            Self::Completions(args) => schema::completions(&args),
        }
    }
}

/// Is the `aqm-cosim` command, on the arguments that the process was started with. Return its
/// result from `main`.
///
/// Every command knows the algorithms in `own` by name, so they get shrinking, coverage, mutation
/// and reports like the built-in ones. `--source` and `--top` give their RTL. It takes over Ctrl-C,
/// and exits on a wrong flag.
pub fn run_command_line(own: &[&'static Algorithm]) -> ExitCode {
    known::set_own(own);
    let command = Cli::parse().command;
    if !matches!(command, Command::Live(_)) {
        interrupt::exit_on_ctrl_c();
    }
    ExitCode::from(command.run().map_or_else(
        |error| {
            output::note(format!("error: {error}"));
            error.exit_code()
        },
        |passed| u8::from(!passed),
    ))
}
