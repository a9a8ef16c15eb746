//! `verify`: the regression.

mod block;
mod strength;

use std::path::PathBuf;

use super::context::Context;
use super::flags::{EvidenceFlags, JobsFlag, ReportFlags, RtlFlags, ShardFlag, SimulatorFlag};
use crate::axis::Lengths;
use crate::regress::Regression;
use crate::{Result, units};
use block::BlockFlags;
use strength::StrengthFlags;

#[derive(clap::Args)]
pub struct Args {
    /// The cores to check, or the golden model to hold your own core to
    #[arg(long, value_name = "a,b|all", default_value = "all")]
    aqm: String,
    /// Run this scenario in place of the short ones; it gives a decision block's parameters
    #[arg(long, value_name = "FILE")]
    scenario: Option<PathBuf>,
    /// Change a key of that scenario, such as aqm.min=5
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
    /// Random events for each core [default: 1000000, or 100000 with --netlist], or frames for a whole queue [default: 70000]
    #[arg(long, value_name = "N", value_parser = units::count)]
    events: Option<u64>,
    /// The lengths of the frames for a whole queue [default: 60..1518]
    #[arg(long, value_name = "MIN..MAX", requires = "top", value_parser = Lengths::parse)]
    frame_bytes: Option<Lengths>,
    /// The seed of all stimulus
    #[arg(long, value_name = "N", default_value = "1", value_parser = units::count)]
    seed: u64,
    #[command(flatten)]
    strength: StrengthFlags,
    /// Stress each core's Xilinx 7-series netlist in place of its RTL
    #[arg(long, conflicts_with_all = ["coverage", "lcov", "min_coverage", "mutate"])]
    netlist: bool,
    #[command(flatten)]
    shard: ShardFlag,
    #[command(flatten)]
    simulator: SimulatorFlag,
    #[command(flatten)]
    jobs: JobsFlag,
    #[command(flatten)]
    reports: ReportFlags,
    #[command(flatten)]
    evidence: EvidenceFlags,
    #[command(flatten)]
    block: BlockFlags,
    #[command(flatten)]
    rtl: RtlFlags,
}

pub fn run(args: &Args, context: &Context) -> Result<bool> {
    let regression = Regression {
        aqm: args.aqm.clone(),
        scenario: args.scenario.clone(),
        set: args.set.clone(),
        events: args.events,
        frame_bytes: args.frame_bytes,
        seed: args.seed,
        netlist: args.netlist,
        strength: args.strength.options(),
        block: args.block.options(),
        share: args.shard.shard,
        evidence: args.evidence.options(),
    };
    let setup = context.setup(
        args.simulator.applied_to(args.rtl.choice()),
        args.jobs.workers(),
    );
    Ok(args.reports.emit(&regression.run(&setup)?))
}
