//! Runs a list of workloads in parallel, with a progress bar, and gathers the evidence of failures.

use std::ops::RangeInclusive;
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering};

use indicatif::{ProgressBar, ProgressStyle};

use super::flags::{Evidence, Jobs};
use crate::aqm::Algorithm;
use crate::cosim::{Core, Engine, Pipeline, Recording, window_around};
use crate::net::Measured;
use crate::report::{Results, Run};
use crate::rtl::{Design, Options, Sources};
use crate::{Error, Result, output};

/// A broken shared block fails every run, and each waveform costs a build.
const MOST_WAVEFORMS: usize = 4;
/// The clocks in the waveform of a run that passed.
const OPENING_CLOCKS: u64 = 20_000;
const STEPS_PER_JOB: u64 = 1000;

/// Drives the cores. It must do the same each time.
pub type Workload<'a> = Box<dyn Fn(&mut [Core<'_>]) -> Result<Option<Measured>> + Sync + 'a>;

/// One run to do.
pub struct Job<'a> {
    pub algorithm: &'static Algorithm,
    pub cores: usize,
    pub title: String,
    pub scenario: String,
    pub options: Options,
    /// A command line that repeats it.
    pub repeat: String,
    pub workload: Workload<'a>,
}

/// What the jobs of one command share.
pub struct Runner<'a> {
    pub tree: Sources,
    pub engine: Engine,
    pub jobs: &'a Jobs,
    pub evidence: &'a Evidence,
}

impl Runner<'_> {
    /// One run for each job, in their order.
    pub fn run_all(&self, jobs: &[Job<'_>]) -> Result<Results> {
        if self.engine == Engine::Model && self.evidence.waves.is_some() {
            return Err(Error::input("--waves needs RTL; use --engine cosim or rtl"));
        }
        self.evidence.check()?;
        let style = ProgressStyle::with_template("{bar:40} {percent:>3}%  {elapsed}, about {eta} left");
        let bar = ProgressBar::new(jobs.len() as u64 * STEPS_PER_JOB)
            .with_style(style.unwrap_or(ProgressStyle::default_bar()));
        let runs = self.jobs.map(jobs, |job| self.run_one(job, &bar));
        bar.finish_and_clear();
        let mut runs = runs?;
        self.record_waves(jobs, &mut runs)?;
        Ok(Results::new((self.engine != Engine::Model).then(|| self.tree.hash()), runs))
    }

    fn design(&self, job: &Job<'_>) -> Result<Design> {
        Design::from_tree(&self.tree, &job.algorithm.module())
    }

    fn run_one(&self, job: &Job<'_>, bar: &ProgressBar) -> Result<Run> {
        let shown = AtomicU64::new(0);
        let progress = |done: f64| {
            let steps = (done.clamp(0.0, 1.0) * STEPS_PER_JOB as f64) as u64;
            let before = shown.fetch_max(steps, Ordering::Relaxed);
            if steps > before {
                bar.inc(steps - before);
            }
        };
        let algorithms = vec![job.algorithm; job.cores];
        let pipeline = Pipeline { engine: self.engine, progress: Some(&progress), ..Pipeline::new(&algorithms) };
        let (measured, cores) = pipeline.run(|_| Ok(Box::new(self.design(job)?.open(&job.options)?)), &job.workload)?;
        progress(1.0);
        let mut run = Run {
            title: job.title.clone(),
            scenario: job.scenario.clone(),
            seed: job.options.seed,
            engine: self.engine,
            measured,
            ..Run::new(job.algorithm, &cores)
        };
        match &mut run.failure {
            Some(failure) => failure.repeat.clone_from(&job.repeat),
            None if run.decisions == 0 => {
                return Err(
                    Error::input("no packet reached the queue, so there is nothing to compare").at(&job.scenario)
                );
            }
            None => {}
        }
        Ok(run)
    }

    fn record(&self, job: &Job<'_>, hop: usize, cycles: RangeInclusive<u64>, path: &Path) -> Result<()> {
        let algorithms = vec![job.algorithm; job.cores];
        let pipeline = Pipeline { engine: self.engine, ..Pipeline::new(&algorithms) };
        Recording { design: &self.design(job)?, options: &job.options, hop, cycles }.write(
            path,
            pipeline,
            &job.workload,
        )
    }

    fn record_waves(&self, jobs: &[Job<'_>], runs: &mut [Run]) -> Result<()> {
        let mut asked = self.evidence.waves.clone();
        let failed = jobs.iter().zip(runs).filter_map(|(job, run)| Some((job, run.failure.as_mut()?)));
        for (job, failure) in failed.take(MOST_WAVEFORMS) {
            let name = format!("{}-{}-seed-{}", job.title, job.scenario, job.options.seed);
            let name: String =
                name.chars().take(120).map(|c| if c.is_ascii_alphanumeric() { c } else { '-' }).collect();
            let (folder, path) = match asked.take() {
                Some(path) => (Ok(()), path),
                None => (output::make_folder(&self.evidence.failures), self.evidence.failures.join(name + ".vcd")),
            };
            // The mismatch is the news, and must be reported even if its waveform cannot be.
            match folder.and_then(|()| self.record(job, failure.link, window_around(failure.cycle), &path)) {
                Ok(()) => failure.waves = Some(path),
                Err(error) => output::note(format!("warning: no waveform: {error}")),
            }
        }
        if let (Some(path), Some(job)) = (asked, jobs.first()) {
            self.record(job, 0, 0..=OPENING_CLOCKS, &path)?;
            output::note(format!("{} shows up to the first {OPENING_CLOCKS} clocks of {}", path.display(), job.title));
        }
        Ok(())
    }
}
