//! What came of one job.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::failure::Failure;
use crate::aqm::{Algorithm, Applied};
use crate::behaviour::Comparison;
use crate::cosim::{Causes, CoreResult, Coverage, Engine, Tally, Verdicts};
use crate::mutation::Mutation;
use crate::net::Measured;
use crate::rtl::{Compare, SimulatorKind};
use crate::scenario::Point;

/// Where a run's events came from.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Stimulus {
    /// The stress, or a scenario's traffic.
    #[default]
    Generated,
    /// The user gave each one.
    Given,
    /// An event file that shrinking wrote.
    SavedFailure,
}

impl Stimulus {
    pub fn is_generated(&self) -> bool {
        *self == Self::Generated
    }
}

/// One algorithm on one workload with one seed. Counts are sums over its links.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Run {
    /// The algorithm.
    pub aqm: String,
    /// What tells it from the other runs of its scenario.
    pub title: String,
    /// The scenario, or the kind of check.
    pub scenario: String,
    /// The algorithm's name in the scenario.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub label: String,
    /// Its place in a sweep.
    #[serde(skip_serializing_if = "Point::is_empty")]
    pub point: Point,
    /// The seed.
    pub seed: u64,
    #[serde(skip_serializing_if = "Stimulus::is_generated")]
    pub stimulus: Stimulus,
    /// Who decided.
    pub engine: Engine,
    /// What clocked the RTL.
    #[serde(default, skip_serializing_if = "SimulatorKind::is_verilator")]
    pub simulator: SimulatorKind,
    /// The part of each response that was held to the model's.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub compare: Option<Compare>,
    /// Verdicts on packets.
    pub decisions: u64,
    /// Responses on which the RTL differed from the model, and one for each fault.
    pub mismatches: u64,
    /// The decisions by verdict.
    pub verdicts: Verdicts,
    /// The marks and drops by cause.
    pub causes: Causes,
    /// Beats of every kind: packets, timers and register writes.
    pub events: u64,
    /// RTL clocks.
    pub cycles: u64,
    /// The first link's parameters.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub parameters: Vec<Applied>,
    /// How often each decision and each named situation of the algorithm occurred.
    pub bins: BTreeMap<String, u64>,
    /// What `verify --coverage` measured.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub coverage: Option<Coverage>,
    /// What `verify --mutate` measured.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mutation: Option<Mutation>,
    /// If the RTL is a whole queue. Its `decisions` and `events` are then frames.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub queue: Option<QueueRun>,
    /// What `--compare behaviour` measured.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub behaviour: Option<Comparison>,
    /// Checks that failed, other than the comparison.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub unmet: Vec<String>,
    /// What one might expect it to have checked, with the reason why it did not.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub left_out: Vec<String>,
    /// The first mismatch.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub failure: Option<Failure>,
    /// What the network measured. `verify` leaves it out.
    #[serde(flatten)]
    pub measured: Option<Measured>,
}

/// What only a whole queue's run has.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct QueueRun {
    pub clock_mhz: f64,
    /// The clocks in which it refused a transfer.
    pub input_stalls: u64,
    /// The sidebands that it has at both ends, but does not carry.
    pub not_carried: Vec<String>,
}

impl Run {
    /// Sums what the cores of a run did.
    pub fn new(algorithm: &Algorithm, cores: &[CoreResult]) -> Self {
        let mut run = Self {
            aqm: algorithm.name.to_owned(),
            ..Self::default()
        };
        for (link, core) in cores.iter().enumerate() {
            core.tally
                .add_to(algorithm, &mut run.verdicts, &mut run.causes);
            run.mismatches += core.score.mismatches;
            run.events += core.tally.beats;
            run.cycles += core.score.cycles;
            let bins = algorithm
                .bins
                .iter()
                .map(|bin| (bin.name.to_owned(), core.bins.get(*bin)));
            for (name, count) in core.tally.outcomes(algorithm).into_iter().chain(bins) {
                *run.bins.entry(name).or_default() += count;
            }
            if let (None, Some(finding)) = (&run.failure, &core.score.first) {
                let fault = core.score.fault.as_ref().map(|fault| fault.message.clone());
                run.failure = Some(Failure {
                    link,
                    fault,
                    ..Failure::new(algorithm, finding)
                });
            }
        }
        run.decisions = run.verdicts.total();
        run
    }

    /// Agreement under stress means little on a decision that was never made.
    pub fn require_every_outcome(&mut self, algorithm: &Algorithm) {
        let missing = Tally::default()
            .outcomes(algorithm)
            .into_iter()
            .filter(|(name, _)| self.bins[name] == 0);
        self.unmet
            .extend(missing.map(|(name, _)| format!("never occurred: {name}; give more --events")));
    }

    /// What its rows in tables are called.
    pub(super) fn name(&self) -> &str {
        if self.label.is_empty() {
            &self.title
        } else {
            &self.label
        }
    }

    /// Whether the RTL agreed throughout and every other check held.
    pub fn passed(&self) -> bool {
        self.mismatches == 0 && self.failure.is_none() && self.unmet.is_empty()
    }
}
