//! The results of a command, as `--json` writes them. They hold no wall time, so a seed fixes every
//! byte.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{Case, Failure, Ruling, Shard, claims, summary};
use crate::aqm::{Algorithm, Applied};
use crate::cosim::{Causes, CoreResult, Coverage, Engine, Tally, Verdicts};
use crate::mutation::Mutation;
use crate::net::Measured;
use crate::rtl::{Compare, DeviceFactory};
use crate::scenario::{Outline, Point};

/// The version of the JSON format.
pub const SCHEMA: u32 = 1;

/// All the runs of one command.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Results {
    /// [`SCHEMA`].
    pub schema: u32,
    /// Whether every run passed and every required claim holds.
    pub passed: bool,
    /// The hash of the RTL tree, unless only models ran.
    pub rtl_hash: Option<String>,
    /// Which part of the command's runs these are, if not all.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub shard: Option<Shard>,
    /// The runs, in a fixed order.
    pub runs: Vec<Run>,
    /// The scenarios that `run` was given.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub scenarios: Vec<Outline>,
    /// The runs' figures, averaged over seeds. A shard has none.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub cases: Vec<Case>,
    /// The scenarios' claims, tested on the cases.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub claims: Vec<Ruling>,
}

impl Results {
    /// Gathers runs.
    pub fn new(rtl_hash: Option<String>, runs: Vec<Run>) -> Self {
        let (scenarios, cases, claims) = Default::default();
        Self {
            schema: SCHEMA,
            passed: false,
            rtl_hash,
            shard: None,
            runs,
            scenarios,
            cases,
            claims,
        }
        .concluded()
    }

    /// The results of `engine` on `factory`'s devices. The model alone vouches for no RTL, so it
    /// records no hash.
    pub fn of_engine(engine: Engine, factory: &dyn DeviceFactory, runs: Vec<Run>) -> Self {
        Self::new(factory.rtl_hash().filter(|_| engine != Engine::Model), runs)
    }

    pub fn decisions(&self) -> u64 {
        self.runs.iter().map(|run| run.decisions).sum()
    }

    pub fn mismatches(&self) -> u64 {
        self.runs.iter().map(|run| run.mismatches).sum()
    }

    /// Works out again all that follows from the runs and the scenarios.
    #[must_use]
    pub fn concluded(mut self) -> Self {
        self.cases = if self.shard.is_some() {
            Vec::new()
        } else {
            summary::cases(&self.runs)
        };
        let judge = |outline: &Outline| {
            claims::judge(
                outline,
                &self
                    .cases
                    .iter()
                    .filter(|case| case.scenario == outline.name)
                    .collect::<Vec<_>>(),
            )
        };
        self.claims = self.scenarios.iter().flat_map(judge).collect();
        self.passed = self.runs.iter().all(Run::passed)
            && !self.claims.iter().any(Ruling::breaks_a_requirement);
        self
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
    /// Who decided.
    pub engine: Engine,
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
    /// Checks that failed, other than the comparison.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub unmet: Vec<String>,
    /// The first mismatch.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub failure: Option<Failure>,
    /// What the network measured. `verify` leaves it out.
    #[serde(flatten)]
    pub measured: Option<Measured>,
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
        self.mismatches == 0 && self.unmet.is_empty()
    }
}
