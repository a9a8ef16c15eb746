//! Co-simulation from a Rust program.

use std::fmt;

use crate::aqm::{Algorithm, Decide};
use crate::cosim::{DecisionPort, Engine};
use crate::job::Job;
use crate::report::{self, Results, Run};
use crate::rtl::{Compare, Options, OwnCore, Simulator, Sources};
use crate::scenario::{Overrides, Scenario};
use crate::{Error, Result};

const SEED: u64 = 1;

/// A golden model and the RTL that must agree with it.
///
/// The first run builds the RTL with Verilator, unless the cache has it. A mismatch is not an
/// [`Error`]: the [`Report`] describes it.
pub struct Testbench {
    algorithm: &'static Algorithm,
    factory: Simulator,
    engine: Engine,
    seed: Option<u64>,
}

impl Testbench {
    /// `algorithm` and the built-in core of its name.
    pub fn new(algorithm: &'static Algorithm) -> Self {
        let factory = Simulator::new(Sources::built_in(), Compare::All);
        Self {
            algorithm,
            factory,
            engine: Engine::Cosim,
            seed: None,
        }
    }

    /// Takes your own core in place of the built-in one. This reads its files and checks its ports.
    pub fn core(self, core: &OwnCore, compare: Compare) -> Result<Self> {
        Ok(Self {
            factory: Simulator::new(core.load(&Sources::built_in())?, compare),
            ..self
        })
    }

    /// Chooses who decides. The default is [`Engine::Cosim`].
    #[must_use]
    pub fn engine(self, engine: Engine) -> Self {
        Self { engine, ..self }
    }

    /// Chooses the seed. The default is a scenario's own, or else 1.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self {
            seed: Some(seed),
            ..self
        }
    }

    /// Runs `events` beats of the stress of `aqm-cosim verify`. Each decision in the algorithm's
    /// row must occur.
    pub fn stress(&self, events: u64) -> Result<Report> {
        let mut run = self.run(&Job::stress(
            self.algorithm,
            "stress",
            self.seed.unwrap_or(SEED),
            events,
        ))?;
        run.require_every_outcome(self.algorithm);
        Ok(Report(self.results(vec![run])))
    }

    /// Runs the scenario in the text `yaml`, as `aqm-cosim run --aqm NAME` does.
    pub fn scenario(&self, yaml: &str) -> Result<Report> {
        let scenario = Scenario::from_yaml("scenario", yaml)?;
        let aqm = Some(self.algorithm.name.to_owned());
        let plan = scenario.plan(&Overrides {
            aqm,
            seed: self.seed,
            set: Vec::new(),
            extra: vec![self.algorithm],
        })?;
        let runs = plan
            .experiments
            .iter()
            .map(|experiment| self.run(&Job::experiment(&scenario, experiment)));
        let results = self.results(runs.collect::<Result<_>>()?);
        Ok(Report(
            Results {
                scenarios: vec![plan.outline],
                ..results
            }
            .concluded(),
        ))
    }

    /// Runs the beats that `workload` sends, from reset.
    /// [`Config::writes`](crate::aqm::Config::writes) gives those that set the core up.
    pub fn drive(&self, workload: impl Fn(&mut dyn Decide) + Sync) -> Result<Report> {
        let options = Options {
            seed: self.seed.unwrap_or(SEED),
            ..Options::default()
        };
        let workload = Box::new(|cores: &mut [DecisionPort<'_>]| {
            workload(&mut cores[0]);
            Ok(None)
        });
        let run = self.run(&Job::scripted(
            self.algorithm,
            "test bench",
            options,
            workload,
        ))?;
        Ok(Report(self.results(vec![run])))
    }

    fn run(&self, job: &Job<'_>) -> Result<Run> {
        job.run(&self.factory, self.engine, None)
    }

    fn results(&self, runs: Vec<Run>) -> Results {
        Results::of_engine(self.engine, &self.factory, runs)
    }
}

/// What a [`Testbench`] found. It displays as the command's text, with the first mismatch in full.
#[derive(Debug, Clone)]
pub struct Report(Results);

impl Report {
    /// Whether the RTL agreed throughout and every other check held.
    pub fn passed(&self) -> bool {
        self.0.passed
    }

    /// Verdicts on packets, in all runs.
    pub fn decisions(&self) -> u64 {
        self.0.decisions()
    }

    /// Responses on which the RTL differed from the model, and one for each fault.
    pub fn mismatches(&self) -> u64 {
        self.0.mismatches()
    }

    /// Every figure, as `--json` writes them.
    pub fn json(&self) -> Result<String> {
        serde_json::to_string_pretty(&self.0)
            .map_err(|cause| Error::tool(format!("cannot make the JSON: {cause}")))
    }
}

impl fmt::Display for Report {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&report::text(&self.0, &[]))
    }
}
