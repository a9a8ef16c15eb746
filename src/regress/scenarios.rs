//! The experiments of `run`: those of scenario files, of built-in suites, or of a capture.

use std::collections::BTreeSet;
use std::path::PathBuf;

use serde_json::json;

use super::behaviour::BehaviourCheck;
use super::evidence::Evidence;
use super::job::Job;
use super::queue_jobs::{self, QueueJob, Stimulus};
use super::queues;
use super::runner::Runner;
use super::setup::Setup;
use super::share::{self, Share};
use crate::aqm::Config;
use crate::aqm::{Algorithm, UNMODELLED};
use crate::axis::QueueDesign;
use crate::cosim::Engine;
use crate::net::Measured;
use crate::report::{Results, Run};
use crate::rtl::Compare;
use crate::scenario::{self, Experiment, Plan, Scenario};
use crate::{Error, Result, output};

#[derive(Debug, Clone)]
pub struct ScenarioRuns {
    pub scenarios: Vec<Scenario>,
    /// Names or labels joined by commas, or `all`, in place of each scenario's.
    pub aqm: Option<String>,
    /// Changes to each scenario, as `key=value`.
    pub set: Vec<String>,
    /// The first seed, in place of each scenario's.
    pub seed: Option<u64>,
    /// The one run to do, counted from 1.
    pub only: Option<usize>,
    pub share: Option<Share>,
    pub engine: Engine,
    /// Whether later seeds keep their series and single flows, as the first of each case does.
    pub detail_of_every_seed: bool,
    pub evidence: Evidence,
    /// The arguments after `run` that repeat all the runs.
    pub args: Vec<String>,
}

/// An experiment among those of the whole command.
struct Numbered<'a> {
    scenario: &'a Scenario,
    experiment: &'a Experiment,
    /// What `--only` calls it, if there are others.
    number: Option<usize>,
    /// Whether its case's plots show it.
    is_first_seed: bool,
}

fn is_unmodelled(algorithm: &Algorithm) -> bool {
    std::ptr::eq(algorithm, &UNMODELLED)
}

impl ScenarioRuns {
    /// Reads scenario files, and built-in scenarios and suites by name. Each is taken once.
    pub fn load(names: &[PathBuf]) -> Result<Vec<Scenario>> {
        let mut scenarios = Vec::new();
        for path in names {
            let suite = scenario::suite(&path.to_string_lossy());
            if path.is_file() || suite.is_empty() {
                scenarios.push(Scenario::load(path)?);
                continue;
            }
            for member in suite {
                scenarios.push(Scenario::from_yaml(member.name, member.yaml)?);
            }
        }
        let mut seen = BTreeSet::new();
        scenarios.retain(|scenario| seen.insert(scenario.name().to_owned()));
        Ok(scenarios)
    }

    /// `inspect` sees the runs before those of later seeds lose their detail.
    pub fn run(&self, setup: &Setup, inspect: impl FnOnce(&[Run])) -> Result<Results> {
        if setup.rtl.compare == Compare::Behaviour {
            return self.run_with_behaviour(setup, inspect);
        }
        self.run_plainly(setup, inspect)
    }

    /// The figures of the RTL alone, and then its behaviour in each scenario.
    fn run_with_behaviour(&self, setup: &Setup, inspect: impl FnOnce(&[Run])) -> Result<Results> {
        if self.share.is_some() || self.only.is_some() || self.engine == Engine::Model {
            return Err(Error::input(
                "--compare behaviour cannot be used with --shard, --only or --engine model",
            ));
        }
        let overrides = setup
            .catalog
            .overrides(self.aqm.as_deref(), self.seed, &self.set);
        let check = |scenario| Ok(BehaviourCheck::new(scenario, scenario.expand(&overrides)?));
        let checks = self
            .scenarios
            .iter()
            .map(check)
            .collect::<Result<Vec<_>>>()?;
        let plain = Setup {
            rtl: setup.rtl.without_behaviour(),
            ..setup.clone()
        };
        // A user's core needs its algorithm's timers, and a whole queue has its own.
        let aqm = match (&plain.rtl.core, checks.first(), plain.rtl.queue()?) {
            (_, _, Some(_)) => None,
            (Some(_), Some(check), _) if self.aqm.is_none() => {
                Some(check.experiments[0].label.clone())
            }
            _ => self.aqm.clone(),
        };
        let alone = Self {
            aqm,
            engine: Engine::Rtl,
            ..self.clone()
        };
        let mut results = alone.run_plainly(&plain, inspect)?;
        for check in &checks {
            results.runs.extend(check.run(setup)?.runs);
        }
        Ok(results.concluded())
    }

    fn run_plainly(&self, setup: &Setup, inspect: impl FnOnce(&[Run])) -> Result<Results> {
        let queue = setup.rtl.queue()?;
        let plan = |scenario| self.plan(setup, scenario, queue.is_some());
        let plans = || self.scenarios.iter().map(plan).collect::<Result<Vec<_>>>();
        let (plans, digests) = share::with_digests(self.share, plans)?;
        let key = json!({
            "command": "run",
            "scenarios": plans.iter().map(|plan| [&plan.outline.name, &plan.work]).collect::<Vec<_>>(),
            "data": digests,
            "engine": self.engine,
            "compare": setup.rtl.compare,
            "clock_mhz": queue.as_ref().map(|design| design.clock.mhz()),
        });
        let (chosen, shard) = share::split(self.share, self.numbered(&plans)?, &key)?;
        let mut results = match &queue {
            Some(design) => self.run_queue(setup, design, &chosen)?,
            None => self.run_cores(setup, &plans, &chosen)?,
        };
        inspect(&results.runs);
        let mut warnings = BTreeSet::new();
        for experiment in chosen.iter().map(|each| each.experiment) {
            let doubts = experiment.configs.iter().flat_map(Config::warnings);
            warnings.extend(doubts.map(|doubt| format!("{}: {doubt}", experiment.label)));
        }
        for (run, each) in results.runs.iter_mut().zip(&chosen) {
            let Some(measured) = &mut run.measured else {
                continue;
            };
            if !each.is_first_seed {
                measured.strip_detail();
            }
            warnings.extend(measured.warnings.iter().cloned());
        }
        for warning in warnings {
            output::note(format!("warning: {warning}"));
        }
        results.shard = shard;
        results.scenarios = plans.iter().map(|plan| plan.outline.clone()).collect();
        Ok(results.concluded())
    }

    fn plan(&self, setup: &Setup, scenario: &Scenario, is_queue: bool) -> Result<Plan> {
        let has_core = setup.rtl.core.is_some();
        if has_core && self.engine == Engine::Model {
            return Err(Error::input(
                "--source needs RTL to run; use --engine cosim or rtl",
            ));
        }
        if is_queue && self.aqm.is_some() {
            return Err(Error::input(
                "--aqm: a whole queue is its own algorithm; --compare behaviour holds it to a model",
            ));
        }
        let is_alone = has_core && (is_queue || self.engine == Engine::Rtl);
        let mut overrides = setup
            .catalog
            .overrides(self.aqm.as_deref(), self.seed, &self.set);
        let is_shadowed = overrides
            .extra
            .iter()
            .any(|row| row.name == UNMODELLED.name);
        let mut with_own = overrides.clone();
        with_own.extra.extend((!is_shadowed).then_some(&UNMODELLED));
        if !is_queue && scenario.lists(&UNMODELLED, &with_own) {
            overrides = with_own;
        } else if is_alone {
            overrides = with_own;
            overrides.aqm.get_or_insert(UNMODELLED.name.to_owned());
        }
        let mut plan = scenario.plan(&overrides)?;
        if !is_alone
            && plan
                .experiments
                .iter()
                .any(|each| is_unmodelled(each.algorithm))
        {
            let message = format!(
                "`{}` is your own core; give --source, --top and --engine rtl, or leave it out with --aqm",
                UNMODELLED.name
            );
            return Err(Error::input(message).at(scenario.name()));
        }
        if let Some(extent) = &mut plan.outline.extent {
            extent.narrowed = self.aqm.is_some() || self.only.is_some();
        }
        Ok(plan)
    }

    fn numbered<'a>(&'a self, plans: &'a [Plan]) -> Result<Vec<Numbered<'a>>> {
        let total: usize = plans.iter().map(|plan| plan.experiments.len()).sum();
        let mut all = Vec::with_capacity(total);
        for (scenario, plan) in self.scenarios.iter().zip(plans) {
            for experiment in &plan.experiments {
                all.push(Numbered {
                    scenario,
                    experiment,
                    number: (total > 1).then_some(all.len() + 1),
                    is_first_seed: experiment.seed == plan.experiments[0].seed,
                });
            }
        }
        match self.only {
            None => Ok(all),
            Some(number) if (1..=total).contains(&number) => Ok(vec![Numbered {
                is_first_seed: true,
                ..all.swap_remove(number - 1)
            }]),
            Some(number) => Err(Error::input(format!("--only {number}: give 1 to {total}"))),
        }
    }

    fn run_cores(&self, setup: &Setup, plans: &[Plan], chosen: &[Numbered<'_>]) -> Result<Results> {
        let experiments = plans.iter().flat_map(|plan| &plan.experiments);
        let mut on_rtl: Vec<_> = experiments.map(|each| each.algorithm).collect();
        // Beside a core that has no model, the other algorithms are only its rivals.
        let has_rivals = on_rtl.iter().any(|algorithm| is_unmodelled(algorithm));
        let is_rival = |algorithm: &Algorithm| {
            algorithm.is_model_only() || (has_rivals && !is_unmodelled(algorithm))
        };
        on_rtl.retain(|algorithm| !is_rival(algorithm));
        let jobs: Vec<Job<'_>> = chosen
            .iter()
            .map(|each| Job {
                is_model_only: is_rival(each.experiment.algorithm),
                ..self.job(setup, each)
            })
            .collect();
        let rtl = setup.rtl.load(on_rtl)?;
        let runner = Runner {
            factory: &rtl,
            engine: self.engine,
            workers: setup.workers,
            evidence: Some(&self.evidence),
            replay: setup.replay_command(false),
        };
        let mut results = runner.run_all(&jobs)?;
        for (run, job) in results.runs.iter_mut().zip(&jobs) {
            if job.algorithm.is_model_only() && self.engine != Engine::Model {
                run.left_out
                    .push(format!("{}, which has a model and no core", run.aqm));
            }
        }
        Ok(results)
    }

    fn run_queue(
        &self,
        setup: &Setup,
        design: &QueueDesign,
        chosen: &[Numbered<'_>],
    ) -> Result<Results> {
        queues::announce(design, chosen.iter().map(|each| each.experiment));
        let jobs = chosen.iter().map(|each| QueueJob {
            design: design.clone(),
            stimulus: Stimulus::Experiment(each.experiment),
            scenario: each.scenario.name().to_owned(),
            seed: each.experiment.seed,
            repeat: self.repeat(setup, each),
        });
        queue_jobs::run_all(setup, &self.evidence, &jobs.collect::<Vec<_>>())
    }

    fn repeat(&self, setup: &Setup, each: &Numbered<'_>) -> String {
        let mut repeat = setup.program.with(["run"]);
        if let Some(number) = each.number {
            repeat = repeat.flag("--only", number);
        }
        repeat.with(&self.args).to_string()
    }

    fn job<'a>(&self, setup: &Setup, each: &Numbered<'a>) -> Job<'a> {
        let mut job = Job {
            repeat: self.repeat(setup, each),
            ..Job::experiment(each.scenario, each.experiment)
        };
        if !(each.is_first_seed || self.detail_of_every_seed) {
            let in_full = job.workload;
            job.workload = Box::new(move |cores| {
                let mut measured = in_full(cores)?;
                measured.iter_mut().for_each(Measured::strip_detail);
                Ok(measured)
            });
        }
        job
    }
}
