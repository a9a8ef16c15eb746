//! `verify`: the regression, and the measures of how much it would catch.

use std::path::PathBuf;

use indicatif::ProgressBar;

use super::block;
use super::flags::{self, Evidence, Jobs};
use super::job::{Job, Runner};
use super::own::Subject;
use super::reports::Reports;
use super::shard::Sharding;
use crate::aqm::Algorithm;
use crate::cosim::{Coverage, Engine, LineCounts, MOST_MUTANTS, Mutants, Tally, stress_options, stress_workload};
use crate::report::{Results, Run};
use crate::rtl::{Design, Rig, Simulator};
use crate::scenario::{Overrides, Scenario};
use crate::{Error, Result, output, synth};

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
    #[arg(long, value_name = "N", value_parser = flags::count)]
    events: Option<u64>,
    /// The seed of all stimulus
    #[arg(long, value_name = "N", default_value = "1", value_parser = flags::count)]
    seed: u64,
    /// Report the bins and the lines of RTL that the stress reaches
    #[arg(long)]
    coverage: bool,
    /// Write that line coverage as an lcov file
    #[arg(long, value_name = "FILE", conflicts_with = "shard")]
    lcov: Option<PathBuf>,
    /// Fail if the bin or line coverage of a core is below this
    #[arg(long, value_name = "PERCENT", value_parser = percent)]
    min_coverage: Option<f64>,
    /// Plant this many faults in each core, and list those that the stress misses
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=i64::from(MOST_MUTANTS)))]
    mutate: Option<u32>,
    /// Fail if the mutation score of a core is below this
    #[arg(long, value_name = "PERCENT", value_parser = percent, requires = "mutate")]
    min_score: Option<f64>,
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

fn percent(text: &str) -> Result<f64> {
    let number = text.trim_end_matches('%').parse().ok().filter(|number| (0.0..=100.0).contains(number));
    number.ok_or_else(|| Error::input("give a number from 0 to 100"))
}

/// Agreement means little on a decision that was never made.
fn require_every_outcome(algorithm: &Algorithm, run: &mut Run) {
    let missing = Tally::default().outcomes(algorithm).into_iter().filter(|(name, _)| run.bins[name] == 0);
    run.unmet.extend(missing.map(|(name, _)| format!("never occurred: {name}; give more --events")));
}

/// The stress of one core, with its result.
type Stressed<'a> = (&'a Job<'a>, &'a mut Run);

impl Args {
    fn events(&self) -> u64 {
        self.events.unwrap_or(if self.netlist { NETLIST_EVENTS } else { EVENTS })
    }

    fn measures_coverage(&self) -> bool {
        self.coverage || self.lcov.is_some() || self.min_coverage.is_some()
    }

    fn stress_name(&self) -> &'static str {
        if self.netlist { "netlist stress" } else { "stress" }
    }

    fn repeat(&self, algorithm: &Algorithm, command: &[&str]) -> String {
        let (seed, subject) = (self.seed.to_string(), self.subject.words());
        let words = command.iter().copied().chain(["--aqm", algorithm.name, "--seed", &seed]);
        flags::command_line(words.chain(self.netlist.then_some("--netlist")).chain(subject.iter().map(String::as_str)))
    }

    fn stress_job(&self, algorithm: &'static Algorithm) -> Job<'static> {
        let workload = stress_workload(algorithm, self.seed, self.events());
        Job {
            algorithm,
            cores: 1,
            title: algorithm.name.to_owned(),
            scenario: self.stress_name().to_owned(),
            options: stress_options(self.seed),
            repeat: self.repeat(algorithm, &["verify", "--events", &self.events().to_string()]),
            workload: Box::new(move |cores| workload(cores).map(|()| None)),
        }
    }

    /// The NetFPGA blocks to check. The flags that measure or replace a core leave them out.
    fn blocks(&self, rtl: &Simulator) -> Result<Vec<block::Job>> {
        let is_about_cores = self.netlist || self.mutate.is_some() || self.measures_coverage() || self.subject.is_own();
        match (is_about_cores, self.block.is_asked_for()) {
            (true, true) => {
                Err(Error::input("the block cannot be checked with --netlist, --mutate, --coverage or --top"))
            }
            (true, false) => Ok(Vec::new()),
            (false, _) => self.block.jobs(rtl.tree(), &self.aqm, self.seed, &self.subject.words()),
        }
    }

    /// Text that differs between commands whose shards must not be joined.
    fn work(&self, algorithms: &[&Algorithm], rtl: &Simulator) -> String {
        let names: Vec<&str> = algorithms.iter().map(|algorithm| algorithm.name).collect();
        let measures = (self.measures_coverage(), self.min_coverage, self.mutate, self.min_score, self.netlist);
        format!("verify {names:?} {} {} {measures:?} {:?}", self.events(), self.seed, rtl.compare())
    }

    fn add_coverage(&self, rtl: &Simulator, stressed: &mut [Stressed<'_>]) -> Result<()> {
        let mut all = LineCounts::default();
        for (job, run) in stressed {
            let Some(path) = &job.options.coverage else { continue };
            let data =
                std::fs::read(path).map_err(|cause| Error::tool(format!("Verilator wrote no coverage: {cause}")))?;
            let sources = rtl.design(job.algorithm)?.sources;
            let lines = LineCounts::parse(&String::from_utf8_lossy(&data), &sources);
            let coverage = Coverage::new(&run.bins, &lines, &sources);
            run.unmet.extend(self.min_coverage.into_iter().flat_map(|least| coverage.shortfalls(least)));
            run.coverage = Some(coverage);
            all.add(&lines);
        }
        self.lcov.as_deref().map_or(Ok(()), |path| output::write(path, all.lcov()))
    }

    /// Only a core that passed gets a score, since every mutant of one that fails would be caught.
    fn add_mutation(&self, rtl: &Simulator, stressed: &mut [Stressed<'_>], count: u32) -> Result<()> {
        let passed = stressed.iter_mut().filter(|(_, run)| run.mismatches == 0);
        let (algorithms, runs): (Vec<_>, Vec<_>) = passed.map(|(job, run)| (job.algorithm, run)).unzip();
        let plant =
            |algorithm: &&'static Algorithm| Mutants::plant(rtl, algorithm, count as usize, self.seed, self.events());
        let cores = self.jobs.map(&algorithms, plant)?;
        let trials: Vec<_> = cores.iter().flat_map(|core| (0..core.count()).map(move |index| (core, index))).collect();
        let bar = ProgressBar::new(trials.len() as u64);
        let fates = self.jobs.map(&trials, |(core, index)| core.judge(*index).inspect(|_| bar.inc(1)));
        bar.finish_and_clear();
        let mut fates = fates?.into_iter();
        for (core, run) in cores.iter().zip(runs) {
            let mutation = core.score(&fates.by_ref().take(core.count()).collect::<Vec<_>>());
            let least = self.min_score.filter(|least| mutation.score() < *least);
            run.unmet
                .extend(least.map(|least| format!("the mutation score is {:.1}%, below {least}%", mutation.score())));
            run.mutation = Some(mutation);
        }
        Ok(())
    }
}

/// A simulator of the netlists of `algorithms`.
pub fn netlists(rtl: &Simulator, algorithms: &[&'static Algorithm], jobs: &Jobs) -> Result<Simulator> {
    let netlist = |algorithm: &&'static Algorithm| {
        let module = rtl.design(algorithm)?.module;
        let core = if rtl.tree().has_own_core() {
            synth::Design::module(rtl.tree(), &module)?
        } else {
            synth::Design::core(rtl.tree(), algorithm)?
        };
        Ok((algorithm.name, Design { module, sources: synth::gate_level(&core)? }))
    };
    Ok(rtl.with_netlists(jobs.map(algorithms, netlist)?))
}

pub fn run(args: &Args) -> Result<bool> {
    let algorithms = flags::algorithms(&args.aqm)?;
    if args.events == Some(0) {
        return Err(Error::input("--events: with 0 there is nothing to compare; give 1 or more"));
    }
    args.reports.check()?;
    args.lcov.as_deref().map_or(Ok(()), output::check)?;
    let mut rig = args.subject.load(algorithms.iter().copied())?;

    let overrides = Overrides { aqm: Some(args.aqm.clone()), seed: Some(args.seed), ..Overrides::default() };
    let mut scenarios = Vec::new();
    for name in SHORT_SCENARIOS.into_iter().filter(|_| !args.netlist && !args.block.is_asked_for()) {
        let scenario = Scenario::load(name.as_ref())?;
        scenarios.push((scenario.expand(&overrides)?, scenario));
    }
    let scratch = tempfile::tempdir().map_err(|cause| Error::tool(format!("cannot make a scratch folder: {cause}")))?;
    let mut jobs: Vec<Job<'_>> = algorithms.iter().map(|algorithm| args.stress_job(algorithm)).collect();
    for job in jobs.iter_mut().filter(|_| args.measures_coverage()) {
        job.options.coverage = Some(scratch.path().join(job.algorithm.name));
    }
    for (experiments, scenario) in &scenarios {
        jobs.extend(experiments.iter().map(|experiment| {
            super::run::job(scenario, experiment, args.repeat(experiment.algorithm, &["run", scenario.name()]))
        }));
    }
    jobs.retain(|_| !args.block.is_asked_for());
    let blocks = args.blocks(&rig)?;
    let work = blocks.iter().fold(args.work(&algorithms, &rig), |work, block| work + &block.work());
    let (places, shard) = args.shard.split((0..jobs.len() + blocks.len()).collect(), &work)?;
    let blocks: Vec<_> = (jobs.len()..).zip(blocks).filter(|(place, _)| places.contains(place)).collect();
    let jobs: Vec<_> = (0..).zip(jobs).filter_map(|(place, job)| places.contains(&place).then_some(job)).collect();

    let mut replay = args.subject.replay_words();
    if args.netlist {
        rig = netlists(&rig, &jobs.iter().map(|job| job.algorithm).collect::<Vec<_>>(), &args.jobs)?;
        replay.push("--netlist".to_owned());
    }
    let runner = Runner { rig: &rig, engine: Engine::Cosim, jobs: &args.jobs, evidence: &args.evidence, replay };
    let mut runs = runner.run_all(&jobs)?.runs;
    runs.iter_mut().for_each(|run| run.measured = None);
    let mut stressed: Vec<Stressed<'_>> =
        jobs.iter().zip(&mut runs).filter(|(job, _)| job.scenario == args.stress_name()).collect();
    stressed.iter_mut().for_each(|(job, run)| require_every_outcome(job.algorithm, run));
    args.add_coverage(&rig, &mut stressed)?;
    args.mutate.map_or(Ok(()), |count| args.add_mutation(&rig, &mut stressed, count))?;
    runs.extend(args.jobs.map(&blocks, |(_, block)| block.run(rig.tree()))?);
    args.reports.emit(&Results { shard, ..Results::new(rig.rtl_hash(), runs) }.concluded())
}
