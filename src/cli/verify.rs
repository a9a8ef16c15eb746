//! `verify`: the regression.

use super::block;
use super::flags::{self, Evidence, Jobs};
use super::known;
use super::measures::{Measures, Stressed};
use super::own::Subject;
use super::reports::Reports;
use super::runner::Runner;
use super::shard::Sharding;
use crate::aqm::Algorithm;
use crate::cosim::Engine;
use crate::job::Job;
use crate::report::Results;
use crate::rtl::{Design, DeviceFactory, Simulator};
use crate::scenario::{Overrides, Scenario};
use crate::{Error, Result, synth, units};

const SHORT_SCENARIOS: [&str; 3] = ["red-overload", "slotted", "onoff-imix"];
const EVENTS: u64 = 1_000_000;
/// Gates simulate some 30 times slower than RTL.
const NETLIST_EVENTS: u64 = 100_000;

#[derive(clap::Args)]
pub struct Args {
    /// The cores to check, or the golden model to hold your own core to
    #[arg(long, value_name = "a,b|all", default_value = "all")]
    aqm: String,
    /// Random events for each core [default: 1000000, or 100000 with --netlist]
    #[arg(long, value_name = "N", value_parser = units::count)]
    events: Option<u64>,
    /// The seed of all stimulus
    #[arg(long, value_name = "N", default_value = "1", value_parser = units::count)]
    seed: u64,
    #[command(flatten)]
    measures: Measures,
    /// Stress each core's Xilinx 7-series netlist in place of its RTL
    #[arg(long, conflicts_with_all = ["coverage", "lcov", "min_coverage", "mutate"])]
    netlist: bool,
    #[command(flatten)]
    shard: Sharding,
    #[command(flatten)]
    jobs: Jobs,
    #[command(flatten)]
    reports: Reports,
    #[command(flatten)]
    evidence: Evidence,
    #[command(flatten)]
    block: block::Args,
    #[command(flatten)]
    subject: Subject,
}

impl Args {
    fn events(&self) -> u64 {
        self.events
            .unwrap_or(if self.netlist { NETLIST_EVENTS } else { EVENTS })
    }

    fn stress_name(&self) -> &'static str {
        if self.netlist {
            "netlist stress"
        } else {
            "stress"
        }
    }

    fn repeat(&self, algorithm: &Algorithm, command: &[&str]) -> String {
        let (seed, subject) = (self.seed.to_string(), self.subject.words());
        let words = command
            .iter()
            .copied()
            .chain(["--aqm", algorithm.name, "--seed", &seed]);
        flags::command_line(
            words
                .chain(self.netlist.then_some("--netlist"))
                .chain(subject.iter().map(String::as_str)),
        )
    }

    fn stress_job(&self, algorithm: &'static Algorithm) -> Job<'static> {
        let repeat = self.repeat(
            algorithm,
            &["verify", "--events", &self.events().to_string()],
        );
        Job {
            repeat,
            ..Job::stress(algorithm, self.stress_name(), self.seed, self.events())
        }
    }

    /// The NetFPGA blocks to check. The flags that measure or replace a core leave them out.
    fn blocks(&self, rtl: &Simulator) -> Result<Vec<block::Job>> {
        let is_about_cores = self.netlist || self.measures.is_asked_for() || self.subject.is_own();
        match (is_about_cores, self.block.is_asked_for()) {
            (true, true) => Err(Error::input(
                "the block cannot be checked with --netlist, --mutate, --coverage or --top",
            )),
            (true, false) => Ok(Vec::new()),
            (false, _) => self
                .block
                .jobs(rtl.tree(), &self.aqm, self.seed, &self.subject.words()),
        }
    }

    /// Text that differs between commands whose shards must not be joined.
    fn work(&self, algorithms: &[&Algorithm], rtl: &Simulator) -> String {
        let names: Vec<&str> = algorithms.iter().map(|algorithm| algorithm.name).collect();
        let measures = (&self.measures, self.netlist);
        format!(
            "verify {names:?} {} {} {measures:?} {:?}",
            self.events(),
            self.seed,
            rtl.compare()
        )
    }
}

/// A simulator of the netlists of `algorithms`.
pub fn netlists(
    rtl: &Simulator,
    algorithms: &[&'static Algorithm],
    jobs: &Jobs,
) -> Result<Simulator> {
    let netlist = |algorithm: &&'static Algorithm| {
        let module = rtl.design(algorithm)?.module;
        let core = if rtl.tree().has_own_core() {
            synth::Design::module(rtl.tree(), &module)?
        } else {
            synth::Design::core(rtl.tree(), algorithm)?
        };
        Ok((
            algorithm.name,
            Design {
                module,
                sources: synth::gate_level(&core)?,
            },
        ))
    };
    Ok(rtl.with_netlists(jobs.map(algorithms, netlist)?))
}

pub fn run(args: &Args) -> Result<bool> {
    let algorithms = known::several(&args.aqm)?;
    if args.events == Some(0) {
        return Err(Error::input(
            "--events: with 0 there is nothing to compare; give 1 or more",
        ));
    }
    args.reports.check()?;
    args.measures.check()?;
    let mut factory = args.subject.load(algorithms.iter().copied())?;

    let overrides = Overrides {
        aqm: Some(args.aqm.clone()),
        seed: Some(args.seed),
        set: Vec::new(),
        extra: known::own(),
    };
    let mut scenarios = Vec::new();
    for name in SHORT_SCENARIOS
        .into_iter()
        .filter(|_| !args.netlist && !args.block.is_asked_for())
    {
        let scenario = Scenario::load(name.as_ref())?;
        scenarios.push((scenario.expand(&overrides)?, scenario));
    }
    let scratch = tempfile::tempdir()
        .map_err(|cause| Error::tool(format!("cannot make a scratch folder: {cause}")))?;
    let mut jobs: Vec<Job<'_>> = algorithms
        .iter()
        .map(|algorithm| args.stress_job(algorithm))
        .collect();
    for job in jobs.iter_mut().filter(|_| args.measures.has_coverage()) {
        job.options.coverage = Some(scratch.path().join(job.algorithm.name));
    }
    for (experiments, scenario) in &scenarios {
        jobs.extend(experiments.iter().map(|experiment| {
            let repeat = args.repeat(experiment.algorithm, &["run", scenario.name()]);
            Job {
                repeat,
                ..Job::experiment(scenario, experiment)
            }
        }));
    }
    jobs.retain(|_| !args.block.is_asked_for());
    let blocks = args.blocks(&factory)?;
    let work = blocks
        .iter()
        .fold(args.work(&algorithms, &factory), |work, block| {
            work + &block.work()
        });
    let (places, shard) = args
        .shard
        .split((0..jobs.len() + blocks.len()).collect(), &work)?;
    let blocks: Vec<_> = (jobs.len()..)
        .zip(blocks)
        .filter(|(place, _)| places.contains(place))
        .collect();
    let jobs: Vec<_> = (0..)
        .zip(jobs)
        .filter_map(|(place, job)| places.contains(&place).then_some(job))
        .collect();

    let mut replay = args.subject.replay_words();
    if args.netlist {
        factory = netlists(
            &factory,
            &jobs.iter().map(|job| job.algorithm).collect::<Vec<_>>(),
            &args.jobs,
        )?;
        replay.push("--netlist".to_owned());
    }
    let runner = Runner {
        factory: &factory,
        engine: Engine::Cosim,
        jobs: &args.jobs,
        evidence: &args.evidence,
        replay,
    };
    let mut runs = runner.run_all(&jobs)?.runs;
    runs.iter_mut().for_each(|run| run.measured = None);
    let mut stressed: Vec<Stressed<'_>> = jobs
        .iter()
        .zip(&mut runs)
        .filter(|(job, _)| job.scenario == args.stress_name())
        .collect();
    stressed
        .iter_mut()
        .for_each(|(job, run)| run.require_every_outcome(job.algorithm));
    args.measures.add_coverage(&factory, &mut stressed)?;
    args.measures
        .add_mutation(&factory, &mut stressed, &args.jobs, args.events())?;
    runs.extend(
        args.jobs
            .map(&blocks, |(_, block)| block.run(factory.tree()))?,
    );
    args.reports.emit(
        &Results {
            shard,
            ..Results::new(factory.rtl_hash(), runs)
        }
        .concluded(),
    )
}
