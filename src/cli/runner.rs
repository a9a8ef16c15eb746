//! Runs a list of workloads in parallel, with a progress bar, and gathers the evidence of failures.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};

use indicatif::{ProgressBar, ProgressStyle};

use super::flags::{self, Evidence, Jobs};
use crate::cosim::{
    EVENT_EXTENSION, Engine, EventHeader, EventWriter, Pipeline, Rerun, clocks_around, shrink,
};
use crate::job::Job;
use crate::report::{Failure, Results, Run, Saved};
use crate::rtl::{DeviceFactory, Options};
use crate::{Error, Result, output};

/// A broken shared block fails every run, and the evidence of each costs a build and a search.
const MOST_WITH_EVIDENCE: usize = 4;
/// A replayed file that fails is shrunk only if it is longer than this, and so not already shrunk.
const SHORT_REPLAY: u64 = 1000;
/// The clocks in the waveform of a run that passed.
const OPENING_CLOCKS: u64 = 20_000;
const STEPS_PER_JOB: u64 = 1000;

/// What the jobs of one command share.
pub struct Runner<'a> {
    pub factory: &'a dyn DeviceFactory,
    pub engine: Engine,
    pub jobs: &'a Jobs,
    pub evidence: &'a Evidence,
    /// The words of a command that runs an event file on these devices, but for the file's name.
    pub replay: Vec<String>,
}

/// A file name for the evidence of a job, which none of `taken` has.
fn evidence_name(job: &Job<'_>, taken: &mut BTreeSet<String>) -> String {
    let scenario = job.scenario.rsplit('/').next().unwrap_or_default();
    let name = match scenario.strip_suffix(&format!(".{EVENT_EXTENSION}")) {
        Some(file) => format!("{file}-replayed"),
        None => format!("{}-{scenario}-seed-{}", job.title, job.options.seed),
    };
    let mut name: String = name
        .chars()
        .take(120)
        .map(|c| if c.is_ascii_alphanumeric() { c } else { '-' })
        .collect();
    while !taken.insert(name.clone()) {
        name.push('_');
    }
    name
}

impl Runner<'_> {
    /// One run for each job, in their order.
    pub fn run_all(&self, jobs: &[Job<'_>]) -> Result<Results> {
        if self.evidence.waves.is_some()
            && (self.engine == Engine::Model || !self.factory.has_waves())
        {
            return Err(Error::input(
                "--waves needs simulated RTL; use --engine cosim or rtl",
            ));
        }
        self.evidence.check()?;
        let style =
            ProgressStyle::with_template("{bar:40} {percent:>3}%  {elapsed}, about {eta} left");
        let bar = ProgressBar::new(jobs.len() as u64 * STEPS_PER_JOB)
            .with_style(style.unwrap_or(ProgressStyle::default_bar()));
        let runs = self.jobs.map(jobs, |job| self.run_one(job, &bar));
        bar.finish_and_clear();
        let mut runs = runs?;
        self.gather_evidence(jobs, &mut runs)?;
        Ok(Results::of_engine(self.engine, self.factory, runs))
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
        job.run(self.factory, self.engine, Some(&progress))
            .inspect(|_| progress(1.0))
    }

    fn rerun<T>(
        &self,
        job: &Job<'_>,
        link: usize,
        watch: impl FnOnce(&Rerun<'_>) -> Result<T>,
    ) -> Result<T> {
        let algorithms = vec![job.algorithm; job.cores];
        let pipeline = Pipeline {
            engine: self.engine,
            ..Pipeline::new(&algorithms)
        };
        watch(&Rerun {
            pipeline,
            factory: self.factory,
            options: &job.options,
            link,
        })
    }

    /// Shrinks a failure, and writes it to the event file `path`.
    fn save(&self, job: &Job<'_>, link: usize, path: &Path) -> Result<Saved> {
        output::make_folder(&self.evidence.failures)?;
        let (finding, beats) = self.rerun(job, link, |rerun| rerun.failing_beats(&job.workload))?;
        let Options { seed, paced, .. } = job.options;
        let header = EventHeader {
            algorithm: job.algorithm,
            engine: self.engine,
            seed,
            paced,
        };
        let shrunk = shrink(
            self.factory,
            header,
            beats,
            &finding,
            self.evidence.shrink_time,
        )?;
        let headline = Failure::new(job.algorithm, &shrunk.finding).headline();
        let notes = format!(
            "{}\nFound by: {}",
            headline.trim_start_matches("link 0, "),
            job.repeat
        );
        let text = EventWriter::new(Vec::new(), &shrunk.header, &notes).and_then(|mut writer| {
            shrunk.beats.iter().try_for_each(|beat| writer.push(beat))?;
            writer.finish()
        });
        output::write(path, text.map_err(|cause| Error::tool(cause.to_string()))?)?;
        let name = path.display().to_string();
        let replay = flags::command_line(self.replay.iter().chain([&name]).map(String::as_str));
        Ok(Saved {
            path: path.to_owned(),
            events: shrunk.beats.len(),
            timed_out: shrunk.timed_out,
            replay,
        })
    }

    /// The failure is the news, and must be reported even if its evidence cannot be had.
    fn gather_evidence(&self, jobs: &[Job<'_>], runs: &mut [Run]) -> Result<()> {
        let (mut asked, mut names) = (self.evidence.waves.clone(), BTreeSet::new());
        let failed = jobs
            .iter()
            .zip(runs)
            .filter_map(|(job, run)| Some((job, run.events, run.failure.as_mut()?)));
        for (job, events, failure) in failed.take(MOST_WITH_EVIDENCE) {
            let place = self.evidence.failures.join(evidence_name(job, &mut names));
            if !job.is_scripted || events > SHORT_REPLAY {
                let saved = self.save(job, failure.link, &place.with_extension(EVENT_EXTENSION));
                failure.saved = saved
                    .inspect_err(|error| {
                        output::note(format!("warning: failure not saved: {error}"))
                    })
                    .ok();
            }
            let record = |asked: Option<PathBuf>| {
                let in_folder = || {
                    output::make_folder(&self.evidence.failures)
                        .map(|()| place.with_extension("vcd"))
                };
                let (path, cycles) = (
                    asked.map_or_else(in_folder, Ok)?,
                    clocks_around(failure.cycle),
                );
                self.rerun(job, failure.link, |rerun| {
                    rerun.write_waves(&path, cycles, &job.workload)
                })
                .map(|()| path)
            };
            if self.factory.has_waves() {
                failure.waves = record(asked.take())
                    .inspect_err(|error| output::note(format!("warning: no waveform: {error}")))
                    .ok();
            }
        }
        if let (Some(path), Some(job)) = (asked, jobs.first()) {
            self.rerun(job, 0, |rerun| {
                rerun.write_waves(&path, 0..=OPENING_CLOCKS, &job.workload)
            })?;
            output::note(format!(
                "{} shows up to the first {OPENING_CLOCKS} clocks of {}",
                path.display(),
                job.title
            ));
        }
        Ok(())
    }
}
