//! The command line, which only parses and prints.
//!
//! Each command is a file with `Args` and a `run` that tells whether its checks passed. `run` turns
//! the flags into the library's plain options, and prints what comes back. A [`Context`] gives it
//! the algorithms, and `flags` has the groups of flags that several commands share.
//!
//! A new command needs its file, and a line each in the list of modules, in [`Command`] and in
//! [`Command::run`].

mod bench;
mod board;
mod completions;
mod context;
mod doctor;
mod export;
mod flags;
mod interrupt;
mod list;
mod live;
mod merge;
mod ports;
mod prove;
mod queue;
mod replay;
mod run;
mod schema;
mod stability;
mod synth;
mod vectors;
mod verify;

use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

use crate::aqm::Algorithm;
use crate::input::ledger;
use crate::{Result, output};
use context::Context;

const EXIT_STATUS: &str = "Exit status: 0 passed; 1 a mismatch or a failed check; 2 bad input; \
                           3 a tool is missing or failed.";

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
    Merge(Box<merge::Args>),
    /// Say whether LaQ's gains are stable for a link, a round trip and a number of flows
    Stability(stability::Args),
    /// Write the RTL tree, its register header, and a queue for your design
    Export(Box<export::Args>),
    /// Print a first guess at a port map for your module
    Ports(Box<ports::Args>),
    /// Write stimulus, expected responses and a Verilog bench, for any simulator
    Vectors(vectors::Args),
    /// Report resources and timing, from Yosys and nextpnr
    Synth(Box<synth::Args>),
    /// Prove properties of the RTL for all inputs and all time
    Prove(Box<prove::Args>),
    /// Measure decisions per second beside a hand-written C++ loop
    Bench(Box<bench::Args>),
    /// Send real Linux traffic through a core, between two private network namespaces
    Live(Box<live::Args>),
    /// Check a core on an FPGA, or on a simulated board
    Board(Box<board::Args>),
    /// Show or change a queue that runs in an FPGA
    Queue(Box<queue::Args>),
    /// Check the tools and the cache
    Doctor(doctor::Args),
    /// Print the JSON Schema of scenario files, for editors
    Schema,
    /// Print a completion script for a shell
    Completions(completions::Args),
}

impl Command {
    /// Tells whether its checks passed.
    fn run(self, context: &Context) -> Result<bool> {
        match self {
            Self::List(args) => list::run(&args, context),
            Self::Run(args) => run::run(&args, context),
            Self::Verify(args) => verify::run(&args, context),
            Self::Replay(args) => replay::run(&args, context),
            Self::Merge(args) => merge::run(&args),
            Self::Stability(args) => stability::run(&args),
            Self::Export(args) => export::run(&args, context),
            Self::Ports(args) => ports::run(&args),
            Self::Vectors(args) => vectors::run(&args, context),
            Self::Synth(args) => synth::run(&args, context),
            Self::Prove(args) => prove::run(&args, context),
            Self::Bench(args) => bench::run(&args, context),
            Self::Live(args) => live::run(&args, context),
            Self::Board(args) => board::run(&args, context),
            Self::Queue(args) => queue::run(&args, context),
            Self::Doctor(args) => doctor::run(&args),
            Self::Schema => schema::run(context),
            Self::Completions(args) => completions::run(&args, Cli::command()),
        }
    }
}

/// Is the `aqm-cosim` command, on the arguments that the process was started with. Return its
/// result from `main`.
///
/// Every command knows the algorithms in `own` by name, so they get shrinking, coverage, mutation
/// and reports like the built-in ones. `--source` and `--top` give their RTL. It exits on a wrong
/// flag. It takes over the signals: one ends the process, with every child that it has.
pub fn run_command_line(own: &[&'static Algorithm]) -> ExitCode {
    let matches = Cli::command().get_matches();
    let cli = Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    let context = Context::of_process(own);
    ledger::open();
    let outcome = flags::reserve_outputs(&matches).and_then(|()| cli.command.run(&context));
    context.interrupts.yield_to_signal();
    let mut status = u8::from(outcome != Ok(true));
    for error in output::take_postponed().into_iter().chain(outcome.err()) {
        output::note(format!("error: {error}"));
        status = status.max(error.exit_code());
    }
    ExitCode::from(status)
}
