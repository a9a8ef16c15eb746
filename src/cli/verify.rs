//! `verify`: the regression.

use super::flags::{self, Evidence, Jobs, Reports, Rtl};
use super::job::{Job, Runner};
use crate::aqm::Algorithm;
use crate::cosim::{Engine, Tally, stress};
use crate::report::{Results, Run};
use crate::rtl::Options;
use crate::scenario::{Overrides, Scenario};
use crate::{Error, Result};

const STRESS: &str = "stress";
const SHORT_SCENARIOS: [&str; 3] = ["red-overload", "slotted", "onoff-imix"];

#[derive(clap::Args)]
pub struct Args {
    /// The cores to check
    #[arg(long, value_name = "a,b|all", default_value = "all")]
    aqm: String,
    /// Random events for each core
    #[arg(long, value_name = "N", default_value = "1000000", value_parser = flags::count)]
    events: u64,
    /// The seed of all stimulus
    #[arg(long, value_name = "N", default_value = "1", value_parser = flags::count)]
    seed: u64,
    #[command(flatten)]
    rtl: Rtl,
    #[command(flatten)]
    jobs: Jobs,
    #[command(flatten)]
    reports: Reports,
    #[command(flatten)]
    evidence: Evidence,
}

impl Args {
    fn repeat(&self, algorithm: &Algorithm, command: &[&str]) -> String {
        let (seed, rtl) = (self.seed.to_string(), self.rtl.words());
        let words = command.iter().copied().chain(["--aqm", algorithm.name, "--seed", &seed]);
        flags::command_line(words.chain(rtl.iter().map(String::as_str)))
    }

    fn stress_job(&self, algorithm: &'static Algorithm) -> Job<'static> {
        let (seed, events) = (self.seed, self.events);
        Job {
            algorithm,
            cores: 1,
            title: algorithm.name.to_owned(),
            scenario: STRESS.to_owned(),
            options: Options { seed, paced: true, waves: None },
            repeat: self.repeat(algorithm, &["verify", "--events", &events.to_string()]),
            workload: Box::new(move |cores| {
                stress(algorithm, seed, events, &mut cores[0]);
                Ok(None)
            }),
        }
    }
}

/// Agreement means little on a decision that was never made.
fn require_every_outcome(algorithm: &Algorithm, run: &mut Run) {
    let missing = Tally::default().outcomes(algorithm).into_iter().filter(|(name, _)| run.bins[name] == 0);
    run.unmet = missing.map(|(name, _)| format!("never occurred: {name}; give more --events")).collect();
}

pub fn run(args: &Args) -> Result<bool> {
    let algorithms = flags::algorithms(&args.aqm)?;
    if args.events == 0 {
        return Err(Error::input("--events: with 0 there is nothing to compare; give 1 or more"));
    }
    args.reports.check()?;
    let overrides = Overrides { aqm: Some(args.aqm.clone()), seed: Some(args.seed), ..Overrides::default() };
    let mut scenarios = Vec::new();
    for name in SHORT_SCENARIOS {
        let scenario = Scenario::load(name.as_ref())?;
        scenarios.push((scenario.expand(&overrides)?, scenario));
    }
    let mut jobs: Vec<Job<'_>> = algorithms.iter().map(|algorithm| args.stress_job(algorithm)).collect();
    for (experiments, scenario) in &scenarios {
        jobs.extend(experiments.iter().map(|experiment| {
            super::run::job(scenario, experiment, args.repeat(experiment.algorithm, &["run", scenario.name()]))
        }));
    }
    let runner = Runner { tree: args.rtl.load()?, engine: Engine::Cosim, jobs: &args.jobs, evidence: &args.evidence };
    let Results { rtl_hash, mut runs, .. } = runner.run_all(&jobs)?;
    runs.iter_mut().for_each(|run| run.measured = None);
    algorithms.iter().zip(&mut runs).for_each(|(algorithm, run)| require_every_outcome(algorithm, run));
    args.reports.emit(&Results::new(rtl_hash, runs))
}
