//! `--compare behaviour`: RTL against the algorithm of a scenario, by statistics.

use std::path::PathBuf;

use super::setup::Setup;
use crate::axis::{self, QueueDesign};
use crate::behaviour::{self, Block, Comparison, Decided, Stop, Subject, Terms};
use crate::cosim::Engine;
use crate::net::Description;
use crate::report::{Results, Run};
use crate::rtl::{Compare, DeviceFactory, Simulator};
use crate::scenario::{Experiment, Scenario};
use crate::{Error, Result, output, units};

/// The link and traffic for a user who gives no scenario.
const USUAL_SCENARIO: &str = "
version: 1
duration: 60s
warmup: 10s
links: [{ rate: 10Mbps, delay: 20ms, buffer: 100 }]
traffic: [{ type: tcp, flows: 10, cc: newreno }]
";

/// Each of a scenario's set-ups, to hold the RTL to.
pub struct BehaviourCheck {
    pub scenario: String,
    /// One seed of each, since a comparison draws as many as it needs.
    pub experiments: Vec<Experiment>,
    /// The most decisions to ask of the RTL, if not as many as it takes.
    pub decisions: Option<u64>,
}

impl BehaviourCheck {
    pub fn new(scenario: &Scenario, mut experiments: Vec<Experiment>) -> Self {
        experiments.dedup_by(|a, b| (&a.label, &a.point) == (&b.label, &b.point));
        Self {
            scenario: scenario.name().to_owned(),
            experiments,
            decisions: None,
        }
    }

    /// The scenario of `--scenario`, or else a usual link.
    pub fn load_scenario(path: Option<&PathBuf>) -> Result<Scenario> {
        path.map_or_else(
            || Scenario::from_yaml("10 TCP flows", USUAL_SCENARIO),
            |path| Scenario::load(path),
        )
    }

    pub fn run(&self, setup: &Setup) -> Result<Results> {
        let terms = Terms {
            tolerance: setup.rtl.tolerance.unwrap_or(behaviour::DEFAULT_TOLERANCE),
            workers: setup.workers,
            ..Terms::default()
        };
        let choice = setup.rtl.without_behaviour();
        match choice.queue()? {
            Some(design) => self.on_queue(&design, terms),
            None => {
                let algorithms = self.experiments.iter().map(|each| each.algorithm);
                self.on_cores(&choice.load(algorithms)?, terms)
            }
        }
    }

    /// The scenario gives the seed of `terms`.
    pub fn on_cores(&self, rtl: &Simulator, terms: Terms) -> Result<Results> {
        let runs = self.runs(terms, |scenario, terms| compare_core(rtl, scenario, terms))?;
        Ok(Results::new(rtl.rtl_hash(), runs))
    }

    fn on_queue(&self, design: &QueueDesign, terms: Terms) -> Result<Results> {
        if let [first, second, ..] = &self.experiments[..] {
            return Err(Error::input(format!(
                "{} can be held to one set-up, and {} has `{}` and `{}`. Choose one with --aqm, \
                 and fix each swept key with --set",
                design.name,
                self.scenario,
                first.setup_title(),
                second.setup_title()
            )));
        }
        let run = |description: &Description, seed| {
            let (measured, outcomes) = axis::simulate(design, description, seed, &|_| {})?;
            match outcomes.into_iter().find_map(|outcome| outcome.violation) {
                Some(violation) => Err(Stop::Fault(violation.message)),
                None => Ok(measured),
            }
        };
        let runs = self.runs(terms, |scenario, terms| {
            if let Some(clocks) = axis::clocks_needed(design, scenario) {
                let name = &design.name;
                output::note(format!(
                    "{name} needs 32 runs or more, of up to {clocks} clocks each"
                ));
            }
            behaviour::compare(Subject::Queue(&run), scenario, terms)
        })?;
        Ok(Results::new(Some(design.rtl_hash()), runs))
    }

    fn runs(
        &self,
        terms: Terms,
        compare: impl Fn(&Description, Terms) -> Result<(Comparison, Decided)>,
    ) -> Result<Vec<Run>> {
        let run = |experiment: &Experiment| {
            let terms = Terms {
                seed: experiment.seed,
                decisions: self.decisions,
                ..terms
            };
            let (comparison, decided) = compare(experiment.description(), terms)?;
            Ok(Run {
                aqm: experiment.algorithm.name.to_owned(),
                title: experiment.setup_title(),
                scenario: self.scenario.clone(),
                point: experiment.point.clone(),
                seed: experiment.seed,
                engine: Engine::Rtl,
                compare: Some(Compare::Behaviour),
                decisions: decided.verdicts.total(),
                verdicts: decided.verdicts,
                causes: decided.causes,
                events: decided.events,
                parameters: experiment.configs[0].applied(),
                unmet: comparison.differences.clone(),
                behaviour: Some(comparison),
                ..Run::default()
            })
        };
        self.experiments.iter().map(run).collect()
    }
}

fn compare_core(
    rtl: &Simulator,
    scenario: &Description,
    terms: Terms,
) -> Result<(Comparison, Decided)> {
    let ports = rtl.tree().connections();
    let compare = |takes_writes| {
        let block = Block {
            devices: rtl,
            ports: ports.cloned(),
            takes_writes,
        };
        behaviour::compare(Subject::Block(block), scenario, terms)
    };
    let with_writes = compare(true)?;
    if with_writes.0.passed() || ports.is_some() || !rtl.tree().has_own_core() {
        return Ok(with_writes);
    }
    // A user's core may have registers of its own at our addresses, which reset to its parameters.
    let without = compare(false)?;
    let is_nearer = without.0.disagreements() < with_writes.0.disagreements();
    Ok(if is_nearer { without } else { with_writes })
}

/// Reads `--tolerance`, such as `5%` or `0.05`, as a share.
pub fn tolerance(text: &str) -> Result<f64> {
    let share = match text.trim().strip_suffix('%') {
        Some(percent) => units::number(percent)? / 100.0,
        None => units::number(text)?,
    };
    if (0.005..=0.5).contains(&share) {
        Ok(share)
    } else {
        Err(Error::input("give 0.5% to 50%, such as 5% or 0.05"))
    }
}
