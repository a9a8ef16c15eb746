//! What is kept of a failure: its fewest events, and a waveform. Both come from running it again.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::command_line::CommandLine;
use super::job::Job;
use crate::cosim::{
    EVENT_EXTENSION, Engine, EventHeader, EventWriter, Pipeline, Rerun, clocks_around, shrink,
};
use crate::report::{Failure, Run, Saved};
use crate::rtl::{DeviceFactory, Options};
use crate::{Error, Result, output};

/// A broken shared block fails every run, and the evidence of each costs a build and a search.
const MOST_WITH_EVIDENCE: usize = 4;
/// A replayed file that fails is shrunk only if it is longer than this, and so not already shrunk.
const SHORT_REPLAY: u64 = 1000;
/// The clocks in the waveform of a run that passed.
const OPENING_CLOCKS: u64 = 20_000;

/// Where the evidence goes, and how long it may take.
#[derive(Debug, Clone)]
pub struct Evidence {
    /// For the waveform of the first failure, or else of the first run's start.
    pub waves: Option<PathBuf>,
    /// For all the rest.
    pub folder: PathBuf,
    /// For each failure.
    pub shrink_time: Duration,
}

impl Evidence {
    /// Refuses, before the work, what could not be written after it.
    pub(super) fn check(&self) -> Result<()> {
        let Some(path) = &self.waves else {
            return Ok(());
        };
        let is_fst = path
            .extension()
            .is_some_and(|end| end.eq_ignore_ascii_case("fst"));
        if is_fst || output::is_stdout(path) {
            return Err(Error::input(
                "--waves: waveforms are VCD files; give a name such as run.vcd",
            ));
        }
        output::check(path)
    }
}

/// A file name for the evidence of a job, which none of `taken` has.
fn file_stem(job: &Job<'_>, taken: &mut BTreeSet<String>) -> String {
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

/// The failure is the news, and must be reported even if its evidence cannot be had.
fn or_warn<T>(result: Result<T>, lack: &str) -> Option<T> {
    result
        .inspect_err(|error| output::note(format!("warning: {lack}: {error}")))
        .ok()
}

pub(super) struct Collector<'a> {
    pub evidence: &'a Evidence,
    pub factory: &'a dyn DeviceFactory,
    pub engine: Engine,
    pub replay: &'a CommandLine,
}

impl Collector<'_> {
    /// Adds evidence to the first failures among `runs`, which came of `jobs`.
    pub fn collect(&self, jobs: &[Job<'_>], runs: &mut [Run]) -> Result<()> {
        let mut named_waves = self.evidence.waves.clone();
        let mut taken = BTreeSet::new();
        let failed = jobs
            .iter()
            .zip(runs)
            .filter_map(|(job, run)| Some((job, run.events, run.failure.as_mut()?)));
        for (job, events, failure) in failed.take(MOST_WITH_EVIDENCE) {
            let place = self.evidence.folder.join(file_stem(job, &mut taken));
            if !job.is_scripted || events > SHORT_REPLAY {
                let path = place.with_extension(EVENT_EXTENSION);
                failure.saved = or_warn(self.save(job, failure.link, &path), "failure not saved");
            }
            if self.factory.has_waves() {
                let recorded = self.record(job, failure, named_waves.take(), &place);
                failure.waves = or_warn(recorded, "no waveform");
            }
        }
        if let (Some(path), Some(job)) = (named_waves, jobs.first()) {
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

    /// Writes the clocks around `failure` to the file that the user named, or else beside `place`.
    fn record(
        &self,
        job: &Job<'_>,
        failure: &Failure,
        named: Option<PathBuf>,
        place: &Path,
    ) -> Result<PathBuf> {
        if named.is_none() {
            output::make_folder(&self.evidence.folder)?;
        }
        let path = named.unwrap_or_else(|| place.with_extension("vcd"));
        self.rerun(job, failure.link, |rerun| {
            rerun.write_waves(&path, clocks_around(failure.cycle), &job.workload)
        })?;
        Ok(path)
    }

    /// Shrinks a failure, and writes it to the event file `path`.
    fn save(&self, job: &Job<'_>, link: usize, path: &Path) -> Result<Saved> {
        output::make_folder(&self.evidence.folder)?;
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
        let mut notes = headline.trim_start_matches("link 0, ").to_owned();
        if !job.repeat.is_empty() {
            notes += &format!("\nFound by: {}", job.repeat);
        }
        let text = EventWriter::new(Vec::new(), &shrunk.header, &notes).and_then(|mut writer| {
            shrunk.beats.iter().try_for_each(|beat| writer.push(beat))?;
            writer.finish()
        });
        output::write(path, text.map_err(|cause| Error::tool(cause.to_string()))?)?;
        Ok(Saved {
            path: path.to_owned(),
            events: shrunk.beats.len(),
            timed_out: shrunk.timed_out,
            replay: self.replay.with([path.display()]).to_string(),
        })
    }
}
