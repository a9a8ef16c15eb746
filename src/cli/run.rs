//! `run`: scenarios or a capture.

use std::path::PathBuf;

use super::context::Context;
use super::flags::values::{ENGINES, one_of};
use super::flags::{
    EvidenceFlags, JobsFlag, ReportFlags, RtlFlags, ShardFlag, SimulatorFlag, ViewFlags,
};
use crate::cosim::Engine;
use crate::regress::ScenarioRuns;
use crate::scenario::{Capture, Scenario};
use crate::{Result, units};

/// A command that repeats one run leaves out the choice of runs, and the reports that it would
/// overwrite.
const NOT_REPEATED: &[&str] = &[
    "--json", "--junit", "--html", "--svg", "--csv", "--synth", "--shard", "--only", "--sort",
    "--where",
];

#[derive(clap::Args)]
pub struct Args {
    /// Scenario files, or the names of built-in scenarios or suites
    #[arg(required_unless_present = "pcap", conflicts_with = "pcap")]
    scenario: Vec<PathBuf>,
    /// Replay this pcap, pcapng or CSV file (gzip, zstd or lz4 too; `-` is standard input) into one link
    #[arg(long, value_name = "FILE", requires = "rate")]
    pcap: Option<PathBuf>,
    /// The rate of that link, such as 10Mbps
    #[arg(long, value_name = "R", conflicts_with = "scenario")]
    rate: Option<String>,
    /// Its buffer, in packets or as 64KiB
    #[arg(long, value_name = "N", conflicts_with = "scenario")]
    buffer: Option<String>,
    /// Play the capture this many times
    #[arg(long, value_name = "N", conflicts_with = "scenario")]
    loops: Option<String>,
    /// Play the capture this many times as fast
    #[arg(long, value_name = "X", conflicts_with = "scenario")]
    speedup: Option<String>,
    /// The algorithms, in place of the scenario's
    #[arg(long, value_name = "a,b|all")]
    aqm: Option<String>,
    /// Change a scenario key, such as aqm.min=5 or links.0.rate=1Gbps
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
    /// The first seed, in place of the scenario's
    #[arg(long, value_name = "N", value_parser = units::count)]
    seed: Option<u64>,
    /// Do only the Nth run, counted from 1
    #[arg(long, value_name = "N", conflicts_with = "shard")]
    only: Option<usize>,
    #[command(flatten)]
    shard: ShardFlag,
    /// Who makes the decisions
    #[arg(long, default_value = "cosim", value_parser = one_of(ENGINES))]
    engine: Engine,
    #[command(flatten)]
    simulator: SimulatorFlag,
    #[command(flatten)]
    jobs: JobsFlag,
    #[command(flatten)]
    reports: ReportFlags,
    #[command(flatten)]
    views: ViewFlags,
    #[command(flatten)]
    evidence: EvidenceFlags,
    #[command(flatten)]
    rtl: RtlFlags,
}

impl Args {
    fn scenarios(&self) -> Result<Vec<Scenario>> {
        let (Some(file), Some(rate)) = (&self.pcap, &self.rate) else {
            return ScenarioRuns::load(&self.scenario);
        };
        let capture = Capture {
            file: file.clone(),
            rate: rate.clone(),
            buffer: self.buffer.clone(),
            loops: self.loops.clone(),
            speedup: self.speedup.clone(),
        };
        Ok(vec![Scenario::from_capture(&capture)?])
    }
}

pub fn run(args: &Args, context: &Context) -> Result<bool> {
    let runs = ScenarioRuns {
        scenarios: args.scenarios()?,
        aqm: args.aqm.clone(),
        set: args.set.clone(),
        seed: args.seed,
        only: args.only,
        share: args.shard.shard,
        engine: args.engine,
        detail_of_every_seed: args.views.csv.is_some(),
        evidence: args.evidence.options(),
        args: context.args_without(NOT_REPEATED),
    };
    let silicon = args.views.silicon()?;
    let setup = context.setup(
        args.simulator.applied_to(args.rtl.choice()),
        args.jobs.workers(),
    );
    let results = runs.run(&setup, |runs| args.views.write_series(runs))?;
    let results = args.views.ranked(results);
    Ok(args.reports.emit_with(&results, &args.views, &silicon))
}
