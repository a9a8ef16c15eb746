//! The results of a command, as `--json` writes them. They hold no wall time, so a seed fixes every
//! byte.

use serde::{Deserialize, Serialize};

use super::claims::{self, Ruling};
use super::names::distinct;
use super::ranking::Ranking;
use super::run::{Run, Stimulus};
use super::shard::Shard;
use super::summary::{self, Case};
use crate::cosim::Engine;
use crate::rtl::DeviceFactory;
use crate::scenario::Outline;
use crate::{Error, Result};

/// The version of the JSON format.
pub const SCHEMA: u32 = 1;

/// Any results as the text that `--json` writes.
pub fn json(results: &impl Serialize) -> Result<String> {
    serde_json::to_string_pretty(results)
        .map_err(|cause| Error::tool(format!("cannot make the JSON: {cause}")))
}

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
    /// The cases in the order that `--sort` and `--where` asked for.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub ranking: Option<Ranking>,
    /// The parts of the command's usual plan that it left out, each with the reason.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub left_out: Vec<String>,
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
            ranking: None,
            left_out: Vec::new(),
        }
        .concluded()
    }

    /// The results of `engine` on `factory`'s devices. The model alone vouches for no RTL, so it
    /// records no hash.
    pub fn of_engine(engine: Engine, factory: &dyn DeviceFactory, runs: Vec<Run>) -> Self {
        Self::new(factory.rtl_hash().filter(|_| engine != Engine::Model), runs)
    }

    /// Reads what `--json` wrote.
    pub fn from_json(json: &[u8]) -> Result<Self> {
        #[derive(Deserialize)]
        struct Version {
            schema: u32,
        }
        let refuse = |cause| {
            Error::input(format!(
                "this is not the JSON of `run` or `verify`: {cause}"
            ))
        };
        match serde_json::from_slice(json).map_err(refuse)? {
            Version { schema: SCHEMA } => serde_json::from_slice(json).map_err(refuse),
            Version { schema } => Err(Error::input(format!(
                "its schema is {schema}; this program reads {SCHEMA}"
            ))),
        }
    }

    pub fn decisions(&self) -> u64 {
        self.runs
            .iter()
            .fold(0, |sum, run| sum.saturating_add(run.decisions))
    }

    /// The decisions of the runs in which `engine` decided.
    pub(super) fn decisions_by(&self, engine: Engine) -> u64 {
        let own = self.runs.iter().filter(|run| run.engine == engine);
        own.fold(0, |sum, run| sum.saturating_add(run.decisions))
    }

    /// What the plan and the runs left unchecked, each once.
    pub(super) fn unchecked(&self) -> Vec<&str> {
        let of_runs = self.runs.iter().flat_map(|run| &run.left_out);
        distinct(self.left_out.iter().chain(of_runs).map(String::as_str))
    }

    /// Refuses results that pass on no decision. A saved failure may need none to show its bug.
    pub fn require_a_decision(self) -> Result<Self> {
        let is_saved_failure = |run: &Run| run.stimulus == Stimulus::SavedFailure;
        if self.passed && self.decisions() == 0 && !self.runs.iter().any(is_saved_failure) {
            return Err(Error::input(
                "no packet got a decision, so there is nothing to compare",
            ));
        }
        Ok(self)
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
        if let Some(ranking) = &mut self.ranking {
            ranking.rank(&self.cases);
        }
        let judge = |outline: &Outline| {
            let own = self
                .cases
                .iter()
                .filter(|case| case.scenario == outline.name);
            claims::judge(outline, &own.collect::<Vec<_>>(), self.shard.is_some())
        };
        self.claims = self.scenarios.iter().flat_map(judge).collect();
        self.passed = self.runs.iter().all(Run::passed)
            && !self.claims.iter().any(Ruling::breaks_a_requirement);
        self
    }
}
