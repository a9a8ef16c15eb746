//! The speed of each engine.

use super::timing::{Timing, timed};
use super::workload::Workload;
use crate::aqm::{Algorithm, Decide};
use crate::cosim::{Engine, Pipeline, Tally};
use crate::rtl::{Compare, CoreChecks, Design, Device, Sources};
use crate::scenario::Experiment;
use crate::{Error, Result};

/// Traffic that keeps an algorithm deciding, and its core.
pub struct Benchmark {
    pub(super) algorithm: &'static Algorithm,
    pub(super) design: Design,
    pub(super) checks: CoreChecks,
    pub(super) experiment: Experiment,
}

impl Benchmark {
    /// About `arrivals` packets at an overloaded slotted queue, for `algorithm` and its built-in
    /// core.
    pub fn new(algorithm: &'static Algorithm, arrivals: u64) -> Result<Self> {
        let design = Design::from_tree(&Sources::built_in(), &algorithm.module())?;
        Self::of(algorithm, design, Workload::Slotted, arrivals, &[])
    }

    /// `changes` are to the workload's scenario, as `--set` gives them.
    pub(crate) fn of(
        algorithm: &'static Algorithm,
        design: Design,
        workload: Workload,
        arrivals: u64,
        changes: &[String],
    ) -> Result<Self> {
        // A user's own core need have no probes.
        let compare = if design.sources.has_own_core() {
            Compare::Verdicts
        } else {
            Compare::All
        };
        Ok(Self {
            algorithm,
            design,
            checks: CoreChecks {
                compare,
                ..CoreChecks::default()
            },
            experiment: workload.experiment(algorithm, arrivals, changes)?,
        })
    }

    /// Sends the benchmark's beats to `core`.
    pub(super) fn drive(&self, core: &mut impl Decide) -> Result<()> {
        self.experiment
            .simulate(std::slice::from_mut(core))
            .map(drop)
    }

    pub(super) fn mismatch(&self) -> Error {
        Error::input(format!(
            "{} differs from its golden model; `verify` shows where",
            self.design.module
        ))
    }

    pub(super) fn open(&self) -> Result<Box<dyn Device>> {
        Ok(Box::new(
            self.design.open_for_benchmark(self.checks.clone())?,
        ))
    }

    /// The decisions of `experiment`, on `device` unless the engine needs none.
    pub(super) fn run(
        &self,
        experiment: &Experiment,
        engine: Engine,
        mut device: Option<Box<dyn Device>>,
    ) -> Result<Tally> {
        let algorithms = [self.algorithm];
        let pipeline = Pipeline {
            engine,
            ..Pipeline::new(&algorithms)
        };
        let open = |_| {
            device
                .take()
                .ok_or_else(|| Error::tool("a benchmark has one core"))
        };
        let (_, mut cores) = pipeline.run(open, |cores| experiment.simulate(cores))?;
        match cores.pop() {
            Some(core) if core.score.mismatches == 0 => Ok(core.tally),
            _ => Err(self.mismatch()),
        }
    }

    /// Times a whole run: traffic, model, channels, RTL and scoreboard. The build is not counted.
    pub fn engine(&self, engine: Engine) -> Result<Timing> {
        let device = (engine != Engine::Model).then(|| self.open()).transpose()?;
        let (tally, timing) = timed(|| self.run(&self.experiment, engine, device));
        Ok(timing.counting(self.algorithm, &tally?))
    }
}
