//! The regression of `verify`: stress and short scenarios on each core, then the NetFPGA block.

use std::path::PathBuf;

use serde_json::{Value, json};

use super::behaviour::BehaviourCheck;
use super::block::{BlockCheck, BlockOptions};
use super::evidence::Evidence;
use super::job::Job;
use super::netlists::netlists;
use super::queues::QueueCheck;
use super::runner::Runner;
use super::setup::Setup;
use super::share::{self, Share};
use super::strength::Strength;
use super::tick_limit;
use crate::aqm::{Algorithm, Config};
use crate::axis::{Lengths, QueueDesign};
use crate::catalog::means_all;
use crate::cosim::Engine;
use crate::report::Results;
use crate::rtl::map::Signal;
use crate::rtl::{Compare, DeviceFactory, Simulator};
use crate::scenario::{Experiment, Overrides, Scenario};
use crate::synth::{NETLIST_STRESS, SHORT_SCENARIOS, STRESS};
use crate::{Error, Result};

const EVENTS: u64 = 1_000_000;
/// Gates simulate some 30 times slower than RTL.
const NETLIST_EVENTS: u64 = 100_000;

#[derive(Debug, Clone)]
pub struct Regression {
    /// Names joined by commas, or `all`.
    pub aqm: String,
    /// A scenario to run in place of the short ones. It gives a decision block's settings.
    pub scenario: Option<PathBuf>,
    /// Changes to the scenarios, each as `KEY=VALUE`.
    pub set: Vec<String>,
    /// Of each core's stress, if not the usual number.
    pub events: Option<u64>,
    /// For a whole queue, if not Ethernet's.
    pub frame_bytes: Option<Lengths>,
    pub seed: u64,
    /// Whether to stress each core's netlist in place of its RTL.
    pub netlist: bool,
    pub strength: Strength,
    pub block: BlockOptions,
    pub share: Option<Share>,
    pub evidence: Evidence,
}

/// One run of the plan.
enum Step<'a> {
    Core(Job<'a>),
    Block(BlockCheck),
}

impl Regression {
    pub fn run(&self, setup: &Setup) -> Result<Results> {
        if self.events == Some(0) {
            return Err(Error::input(
                "--events: with 0 there is nothing to compare; give 1 or more",
            ));
        }
        if setup.rtl.compare == Compare::Behaviour {
            return self.check_behaviour(setup);
        }
        if self.scenario.is_none() && !self.set.is_empty() {
            return Err(Error::input("--set needs --scenario"));
        }
        if let Some(design) = setup.rtl.queue()? {
            return self.check_queue(setup, design);
        }
        if self.frame_bytes.is_some() {
            return Err(Error::input(
                "--frame-bytes is for a whole queue on AXI-Stream",
            ));
        }
        let mut algorithms = setup.catalog.several(&self.aqm)?;
        let (mut scenarios, digests) = share::with_digests(self.share, || self.scenarios(setup))?;
        let experiments = || scenarios.iter().flat_map(|(_, experiments)| experiments);
        if self.scenario.is_some() {
            algorithms.retain(|row| experiments().any(|each| each.algorithm.name == row.name));
        }
        let mut rtl = setup.rtl.load(algorithms.iter().copied())?;
        if rtl.tree().connections().is_some() {
            let config = self.block_settings(&scenarios)?;
            let is_given_draws = rtl
                .tree()
                .connections()
                .is_some_and(|block| block.has(Signal::Random));
            if config
                .settings
                .algorithm
                .registers
                .contains(&crate::aqm::SEED)
                && !is_given_draws
            {
                crate::output::note(
                    "warning: no port is mapped to `random`, so the block cannot match bit for bit; \
                     try --compare behaviour",
                );
            }
            rtl.fix_settings(&config);
        }
        // The short scenarios have settings of their own, which a block would not have.
        if self.netlist || rtl.tree().connections().is_some() && self.scenario.is_none() {
            scenarios.clear();
        }
        let jobs = self.jobs(setup, &algorithms, &scenarios);
        let blocks = self.blocks(setup, &rtl)?;

        let mut left_out = self.block.left_out(setup, &self.aqm, &blocks);
        for (scenario, _) in scenarios
            .iter()
            .filter(|(scenario, _)| scenario.has_claims())
        {
            left_out.push(format!(
                "the claims of {}, which are not tested; `run` tests them",
                scenario.name()
            ));
        }
        let key = json!([
            self.shard_key(&algorithms, &rtl, &scenarios, &blocks),
            digests
        ]);
        let steps = jobs.into_iter().map(Step::Core);
        let steps = steps.chain(blocks.into_iter().map(Step::Block));
        let (steps, shard) = share::split(self.share, steps.collect(), &key)?;
        let (mut jobs, mut blocks) = (Vec::new(), Vec::new());
        for step in steps {
            match step {
                Step::Core(job) => jobs.push(job),
                Step::Block(block) => blocks.push(block),
            }
        }

        if self.netlist {
            let needed: Vec<_> = jobs.iter().map(|job| job.algorithm).collect();
            rtl = netlists(&rtl, &needed, setup.workers)?;
        }
        let runner = Runner {
            factory: &rtl,
            engine: Engine::Cosim,
            workers: setup.workers,
            evidence: Some(&self.evidence),
            replay: setup.replay_command(self.netlist),
        };
        let mut runs = self.strength.run_all(&runner, &rtl, jobs)?;
        for run in &mut runs {
            run.measured = None;
        }
        runs.extend(setup.workers.map(&blocks, |block| block.run(rtl.tree()))?);
        let results = Results {
            shard,
            left_out,
            ..Results::new(rtl.rtl_hash(), runs)
        };
        Ok(results.concluded())
    }

    fn check_behaviour(&self, setup: &Setup) -> Result<Results> {
        let others = [
            ("--netlist", self.netlist),
            ("--coverage or --mutate", self.strength.is_asked_for()),
            ("--block", self.block.is_asked_for()),
            ("--shard", self.share.is_some()),
            ("--waves", self.evidence.waves.is_some()),
        ];
        if let Some((flags, _)) = others.iter().find(|(_, is_given)| *is_given) {
            return Err(Error::input(format!(
                "--compare behaviour cannot be used with {flags}"
            )));
        }
        let scenario = BehaviourCheck::load_scenario(self.scenario.as_ref())?;
        let experiments = scenario.expand(&self.overrides(setup))?;
        let check = BehaviourCheck {
            decisions: self.events,
            ..BehaviourCheck::new(&scenario, experiments)
        };
        let plain = Setup {
            rtl: setup.rtl.without_behaviour(),
            ..setup.clone()
        };
        let Some(design) = plain.rtl.queue()? else {
            return check.run(setup);
        };
        if self.scenario.is_none() {
            let name = design.name;
            return Err(Error::input(format!(
                "{name} is a whole queue; give its link with --scenario"
            )));
        }
        let mut results = QueueCheck {
            design,
            frames: None,
            seed: self.seed,
            lengths: self.frame_bytes,
            share: None,
            evidence: &self.evidence,
        }
        .run(&plain)?;
        if results.passed {
            results.runs.extend(check.run(setup)?.runs);
        }
        Ok(results.concluded())
    }

    fn check_queue(&self, setup: &Setup, design: QueueDesign) -> Result<Results> {
        if self.netlist || self.strength.is_asked_for() || self.block.is_asked_for() {
            return Err(Error::input(format!(
                "{} is a whole queue; --netlist, --mutate, --coverage and --block are for cores",
                design.name
            )));
        }
        if !means_all(&self.aqm) || self.scenario.is_some() {
            return Err(Error::input(format!(
                "{} is a whole queue; --aqm and --scenario need --compare behaviour",
                design.name
            )));
        }
        let check = QueueCheck {
            design,
            frames: self.events,
            seed: self.seed,
            lengths: self.frame_bytes,
            share: self.share,
            evidence: &self.evidence,
        };
        check.run(setup)
    }

    fn events(&self) -> u64 {
        let usual = if self.netlist { NETLIST_EVENTS } else { EVENTS };
        self.events.unwrap_or(usual)
    }

    fn overrides(&self, setup: &Setup) -> Overrides {
        let follows_scenario = self.scenario.is_some() && means_all(&self.aqm);
        let aqm = (!follows_scenario).then_some(self.aqm.as_str());
        setup.catalog.overrides(aqm, Some(self.seed), &self.set)
    }

    /// The user's scenario or else the short ones, each with its experiments.
    fn scenarios(&self, setup: &Setup) -> Result<Vec<(Scenario, Vec<Experiment>)>> {
        if self.block.is_asked_for() {
            return Ok(Vec::new());
        }
        let overrides = self.overrides(setup);
        let expand = |path: &PathBuf| {
            let scenario = Scenario::load(path)?;
            let mut experiments = scenario.expand(&overrides)?;
            if self.scenario.is_none() && self.set.is_empty() {
                let limited = |each| tick_limit::limited(&scenario, &overrides, each);
                experiments = experiments.into_iter().map(limited).collect();
            }
            Ok((scenario, experiments))
        };
        match &self.scenario {
            Some(path) => Ok(vec![expand(path)?]),
            None => SHORT_SCENARIOS
                .map(PathBuf::from)
                .iter()
                .map(expand)
                .collect(),
        }
    }

    /// The one setting of the model that a decision block is held to.
    fn block_settings(&self, scenarios: &[(Scenario, Vec<Experiment>)]) -> Result<Config> {
        let experiments = scenarios
            .iter()
            .take(1)
            .flat_map(|(_, experiments)| experiments);
        let mut configs = experiments.flat_map(|experiment| &experiment.configs);
        let first = configs.next().ok_or_else(|| {
            Error::input("a decision block is checked alone, not in the NetFPGA block")
        })?;
        if self.scenario.is_none() && !first.settings.algorithm.params.is_empty() {
            return Err(Error::input(
                "a decision block has its parameters built in, so give the model the same with \
                 --scenario FILE",
            ));
        }
        if configs.any(|other| other.registers() != first.registers()) {
            return Err(Error::input(
                "--scenario: it has several settings of the algorithm, and a decision block has one",
            ));
        }
        Ok(first.clone())
    }

    /// The jobs that check the cores alone.
    fn jobs<'a>(
        &self,
        setup: &Setup,
        algorithms: &[&'static Algorithm],
        scenarios: &'a [(Scenario, Vec<Experiment>)],
    ) -> Vec<Job<'a>> {
        if self.block.is_asked_for() {
            return Vec::new();
        }
        let repeat = |algorithm: &Algorithm, command: &[&str]| {
            let line = setup.program.with(command);
            line.flag("--aqm", algorithm.name)
                .flag("--seed", self.seed)
                .with(self.netlist.then_some("--netlist"))
                .with(self.set.iter().flat_map(|change| ["--set", change]))
                .with(&setup.rtl.args)
                .to_string()
        };
        let name = if self.netlist { NETLIST_STRESS } else { STRESS };
        let events = self.events();
        let chosen = self
            .scenario
            .as_ref()
            .map(|path| path.display().to_string());
        let mut jobs = Vec::new();
        for algorithm in algorithms {
            let count = events.to_string();
            let mut command = vec!["verify", "--events", &count];
            command.extend(chosen.iter().flat_map(|path| ["--scenario", path]));
            jobs.push(Job {
                repeat: repeat(algorithm, &command),
                ..Job::stress(algorithm, name, self.seed, events)
            });
        }
        for (scenario, experiments) in scenarios {
            for experiment in experiments {
                let change = tick_limit::change_for(experiment);
                let mut command = vec!["run", chosen.as_deref().unwrap_or(scenario.name())];
                command.extend(change.iter().flat_map(|change| ["--set", change]));
                jobs.push(Job {
                    repeat: repeat(experiment.algorithm, &command),
                    ..Job::experiment(scenario, experiment)
                });
            }
        }
        jobs
    }

    /// The NetFPGA blocks to check. The options that measure or replace a core leave them out.
    fn blocks(&self, setup: &Setup, rtl: &Simulator) -> Result<Vec<BlockCheck>> {
        let is_about_cores = self.netlist
            || self.strength.is_asked_for()
            || self.scenario.is_some()
            || setup.rtl.core.is_some();
        match (is_about_cores, self.block.is_asked_for()) {
            (true, true) => Err(Error::input(
                "the block cannot be checked with --netlist, --mutate, --coverage, --scenario or --top",
            )),
            (true, false) => Ok(Vec::new()),
            (false, _) => self.block.checks(setup, rtl.tree(), &self.aqm, self.seed),
        }
    }

    /// All that decides the results, but for the RTL, whose hash they carry.
    fn shard_key(
        &self,
        algorithms: &[&Algorithm],
        rtl: &Simulator,
        scenarios: &[(Scenario, Vec<Experiment>)],
        blocks: &[BlockCheck],
    ) -> Value {
        json!({
            "command": "verify",
            "algorithms": algorithms.iter().map(|row| row.name).collect::<Vec<_>>(),
            "events": self.events(),
            "seed": self.seed,
            "scenarios": scenarios.iter().map(|(scenario, _)| scenario.name()).collect::<Vec<_>>(),
            "set": self.set,
            "netlist": self.netlist,
            "simulator": rtl.kind,
            "compare": rtl.compare(),
            "coverage": self.strength.has_coverage(),
            "min_coverage": self.strength.min_coverage,
            "mutants": self.strength.mutants,
            "min_score": self.strength.min_score,
            "blocks": blocks.iter().map(BlockCheck::shard_key).collect::<Vec<_>>(),
        })
    }
}
