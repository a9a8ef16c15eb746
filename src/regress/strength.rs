//! How much a stress would catch: its coverage and its mutation score.

use std::path::PathBuf;

use tempfile::TempDir;

use super::job::Job;
use super::runner::Runner;
use crate::cosim::{Coverage, LineCounts};
use crate::mutation::Mutants;
use crate::report::Run;
use crate::rtl::Simulator;
use crate::workers::Workers;
use crate::{Error, Result, output};

/// What to measure, and the least that passes. The default measures nothing.
#[derive(Debug, Clone, Default)]
pub struct Strength {
    pub coverage: bool,
    /// For the line coverage as an lcov file.
    pub lcov: Option<PathBuf>,
    /// Per cent of bins, and of lines.
    pub min_coverage: Option<f64>,
    /// The faults to plant in each core.
    pub mutants: Option<u32>,
    /// Per cent of those.
    pub min_score: Option<f64>,
}

/// The stress of one core, with its result.
struct Stressed<'a> {
    job: &'a Job<'a>,
    events: u64,
    run: &'a mut Run,
}

/// Fixed settings rule some decisions out, but a block that only ever passed packets has shown
/// nothing.
fn require_a_signal(run: &mut Run) {
    if run.mismatches == 0 && run.verdicts.pass == run.decisions {
        let unmet = "the model never dropped or marked; check its settings, and map `full` if that \
                     is all that the block drops for";
        run.unmet.push(unmet.to_owned());
    }
}

impl Strength {
    pub fn is_asked_for(&self) -> bool {
        self.has_coverage() || self.mutants.is_some()
    }

    pub fn has_coverage(&self) -> bool {
        self.coverage || self.lcov.is_some() || self.min_coverage.is_some()
    }

    /// Runs `jobs` on `rtl`. Each stress among them must make every decision, and is measured.
    pub fn run_all<'a>(
        &self,
        runner: &Runner<'_>,
        rtl: &'a Simulator,
        mut jobs: Vec<Job<'a>>,
    ) -> Result<Vec<Run>> {
        for job in &mut jobs {
            job.fit_stress_to(rtl);
        }
        if self.has_coverage() && !rtl.kind.is_verilator() {
            return Err(Error::input(
                "only Verilator counts lines; leave out --simulator lanes",
            ));
        }
        let _counts = self.count_lines(&mut jobs)?;
        let mut runs = runner.run_all(&jobs)?.runs;
        let mut stressed = Vec::new();
        for (job, run) in jobs.iter().zip(&mut runs) {
            if let Some(events) = job.stress_events {
                match rtl.tree().connections() {
                    Some(_) => require_a_signal(run),
                    None => run.require_every_outcome(job.algorithm),
                }
                stressed.push(Stressed { job, events, run });
            }
        }
        self.add_coverage(rtl, &mut stressed)?;
        self.add_mutation(rtl, stressed, runner.workers)?;
        Ok(runs)
    }

    /// Has each stress write its line counts into a folder, which must outlive the reading.
    fn count_lines(&self, jobs: &mut [Job<'_>]) -> Result<Option<TempDir>> {
        if !self.has_coverage() {
            return Ok(None);
        }
        let scratch = tempfile::tempdir()
            .map_err(|cause| Error::tool(format!("cannot make a scratch folder: {cause}")))?;
        for job in jobs.iter_mut().filter(|job| job.stress_events.is_some()) {
            job.options.coverage = Some(scratch.path().join(job.algorithm.name));
        }
        Ok(Some(scratch))
    }

    fn add_coverage(&self, rtl: &Simulator, stressed: &mut [Stressed<'_>]) -> Result<()> {
        let mut all = LineCounts::default();
        for Stressed { job, run, .. } in stressed {
            let Some(path) = &job.options.coverage else {
                continue;
            };
            let data = std::fs::read(path)
                .map_err(|cause| Error::tool(format!("Verilator wrote no coverage: {cause}")))?;
            let sources = rtl.design(job.algorithm)?.sources;
            let lines = LineCounts::parse(&String::from_utf8_lossy(&data), &sources);
            let coverage = Coverage::new(&run.bins, &lines, &sources);
            if let Some(least) = self.min_coverage {
                run.unmet.extend(coverage.shortfalls(least));
            }
            run.coverage = Some(coverage);
            all.add(&lines);
        }
        if let Some(path) = &self.lcov {
            output::after_verdict(output::write(path, all.lcov()));
        }
        Ok(())
    }

    fn add_mutation(
        &self,
        rtl: &Simulator,
        mut stressed: Vec<Stressed<'_>>,
        workers: Workers,
    ) -> Result<()> {
        let Some(count) = self.mutants else {
            return Ok(());
        };
        // Every mutant of a core that fails would be caught, so such a core gets no score.
        stressed.retain(|core| core.run.mismatches == 0);
        let planted = workers.map(&stressed, |Stressed { job, events, .. }| {
            Mutants::stress(
                rtl,
                job.algorithm,
                count as usize,
                job.options.seed,
                *events,
            )
        })?;
        let trials: Vec<_> = planted
            .iter()
            .flat_map(|mutants| (0..mutants.uncaught()).map(move |index| (mutants, index)))
            .collect();
        let fates =
            workers.map_with_progress(&trials, |(mutants, index), _| mutants.judge(*index))?;
        let mut remaining = &fates[..];
        for (mutants, Stressed { run, .. }) in planted.iter().zip(stressed) {
            let (own, later) = remaining.split_at(mutants.uncaught());
            remaining = later;
            let mutation = mutants.score(own);
            let score = mutation.score();
            if let Some(least) = self.min_score.filter(|least| score < *least) {
                run.unmet
                    .push(format!("the mutation score is {score:.1}%, below {least}%"));
            }
            run.mutation = Some(mutation);
        }
        Ok(())
    }
}
