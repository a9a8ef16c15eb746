//! `replay`: event files, such as saved failures, again.

use std::path::PathBuf;

use super::context::Context;
use super::flags::{EvidenceFlags, JobsFlag, ReportFlags, RtlFlags, SimulatorFlag};
use crate::Result;
use crate::regress::Replay;

#[derive(clap::Args)]
pub struct Args {
    /// Event files, or folders in which to run every .events file
    #[arg(value_name = "FILE|DIR", required = true)]
    paths: Vec<PathBuf>,
    /// Run the Xilinx 7-series netlist in place of the RTL
    #[arg(long)]
    netlist: bool,
    #[command(flatten)]
    simulator: SimulatorFlag,
    #[command(flatten)]
    jobs: JobsFlag,
    #[command(flatten)]
    reports: ReportFlags,
    #[command(flatten)]
    evidence: EvidenceFlags,
    #[command(flatten)]
    rtl: RtlFlags,
}

pub fn run(args: &Args, context: &Context) -> Result<bool> {
    let replay = Replay {
        paths: args.paths.clone(),
        netlist: args.netlist,
        evidence: args.evidence.options(),
    };
    let setup = context.setup(
        args.simulator.applied_to(args.rtl.choice()),
        args.jobs.workers(),
    );
    Ok(args.reports.emit(&replay.run(&setup)?))
}
