//! `bench`: packets per second.

use super::context::Context;
use super::flags::{JsonFlag, ModuleFlags, SimulatorFlag};
use crate::regress::Contest;
use crate::{Result, aqm, output, units};

#[derive(clap::Args)]
pub struct Args {
    /// The cores to measure
    #[arg(long, value_name = "a,b|all", default_value = aqm::DEFAULT_NAME)]
    aqm: String,
    /// Change a key of the benchmark's scenario, such as slotted.buffer=100
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
    /// Arrivals in each round
    #[arg(long, value_name = "N", default_value = "3000000", value_parser = units::count)]
    events: u64,
    /// How often the contenders take turns; each figure is the median
    #[arg(long, value_name = "N", default_value_t = 11)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=1000))]
    rounds: u32,
    /// Also measure a cocotb test; cocotb 2 needs Verilator 5.036 or later
    #[arg(long)]
    cocotb: bool,
    #[command(flatten)]
    simulator: SimulatorFlag,
    #[command(flatten)]
    json: JsonFlag,
    #[command(flatten)]
    rtl: ModuleFlags,
}

pub fn run(args: &Args, context: &Context) -> Result<bool> {
    let algorithms = context.catalog.several(&args.aqm)?;
    let contest = Contest {
        rtl: args.simulator.applied_to(args.rtl.choice()),
        set: args.set.clone(),
        arrivals: args.events,
        rounds: args.rounds,
        cocotb: args.cocotb,
    };
    if cfg!(debug_assertions) {
        output::note("warning: this is not a release build, so the figures are low");
    }
    let results = contest.run(&algorithms)?;
    args.json.emit(&results, &results.text());
    Ok(true)
}
