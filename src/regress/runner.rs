//! Runs a list of jobs in parallel.

use super::command_line::CommandLine;
use super::evidence::{Collector, Evidence};
use super::job::Job;
use super::lanes;
use crate::cosim::Engine;
use crate::report::Results;
use crate::rtl::{Compare, DeviceFactory};
use crate::workers::Workers;
use crate::{Error, Result};

/// What the jobs of one command share.
pub struct Runner<'a> {
    pub factory: &'a dyn DeviceFactory,
    pub engine: Engine,
    pub workers: Workers,
    /// Without it, failures are only reported.
    pub evidence: Option<&'a Evidence>,
    /// The command that runs an event file on this RTL, but for the file's name.
    pub replay: CommandLine,
}

impl Runner<'_> {
    /// One run for each job, in their order.
    pub fn run_all(&self, jobs: &[Job<'_>]) -> Result<Results> {
        if self.factory.compare() == Compare::Behaviour {
            return Err(Error::input("behaviour is compared only in a scenario"));
        }
        if let Some(evidence) = self.evidence {
            let has_waves = self.engine != Engine::Model && self.factory.has_waves();
            if evidence.waves.is_some() && !has_waves {
                return Err(Error::input(
                    "--waves needs simulated RTL; use --engine cosim or rtl",
                ));
            }
            evidence.check()?;
        }
        let mut runs = match self.factory.for_lanes() {
            Some(rtl) => lanes::run_all(rtl, self.engine, jobs, self.workers)?,
            None => self.workers.map_with_progress(jobs, |job, progress| {
                job.run(self.factory, self.engine, Some(progress))
            })?,
        };
        if let Some(evidence) = self.evidence {
            let collector = Collector {
                evidence,
                factory: self.factory,
                engine: self.engine,
                replay: &self.replay,
            };
            collector.collect(jobs, &mut runs);
        }
        Ok(Results::of_engine(self.engine, self.factory, runs))
    }
}
