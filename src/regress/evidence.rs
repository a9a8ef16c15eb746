//! What is kept of a failure: its fewest events, and a waveform. Both come from running it again.

use std::io::{BufRead, BufReader};
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::command_line::CommandLine;
use super::job::Job;
use crate::cosim::{
    EVENT_EXTENSION, Engine, EventHeader, EventWriter, Pipeline, Rerun, clocks_around, shrink,
};
use crate::report::{Failure, Run, Saved};
use crate::rtl::{DeviceFactory, Options};
use crate::{Error, Result, input, output};

/// A broken shared block fails every run, and the evidence of each costs a build and a search.
pub(super) const MOST_WITH_EVIDENCE: usize = 4;
/// A replayed file that fails is shrunk only if it is longer than this, and so not already shrunk.
pub(super) const SHORT_REPLAY: u64 = 1000;
/// The clocks in the waveform of a run that passed.
pub(super) const OPENING_CLOCKS: u64 = 20_000;

/// Starts the comment that marks an event file as a saved failure.
const FOUND_BY: &str = "Found by:";

/// Whether shrinking wrote this event file.
pub(super) fn is_saved_failure(path: &Path) -> Result<bool> {
    let lines = BufReader::new(input::open(path)?)
        .lines()
        .map_while(std::io::Result::ok);
    let mut comments = lines.skip(1).take_while(|line| !line.starts_with("aqm"));
    Ok(comments.any(|line| line.starts_with(&format!("# {FOUND_BY}"))))
}

/// Where the evidence goes, and how long it may take.
#[derive(Debug, Clone)]
pub struct Evidence {
    /// For the waveform of the first failure, or else of the first run's start.
    pub waves: Option<PathBuf>,
    /// For all the rest. Nothing that is already there is replaced.
    pub folder: PathBuf,
    /// For each failure.
    pub shrink_time: Duration,
}

impl Evidence {
    /// Call it before the work.
    pub(super) fn check(&self) -> Result<()> {
        let ending = self.waves.as_deref().and_then(Path::extension);
        if ending.is_some_and(|ending| ending.eq_ignore_ascii_case("fst")) {
            return Err(Error::input(
                "--waves: waveforms are VCD files; give a name such as run.vcd",
            ));
        }
        Ok(())
    }
}

/// A file name for the evidence of a run.
pub(super) fn file_stem(title: &str, scenario: &str, seed: u64) -> String {
    let scenario = scenario.rsplit('/').next().unwrap_or_default();
    let name = match scenario.strip_suffix(&format!(".{EVENT_EXTENSION}")) {
        Some(file) => format!("{file}-replayed"),
        None => format!("{title}-{scenario}-seed-{seed}"),
    };
    name.chars()
        .take(120)
        .map(|c| if c.is_ascii_alphanumeric() { c } else { '-' })
        .collect()
}

/// The failure is the news, and must be reported even if its evidence cannot be had.
pub(super) fn or_warn<T>(result: Result<T>, lack: &str) -> Option<T> {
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
    pub fn collect(&self, jobs: &[Job<'_>], runs: &mut [Run]) {
        let folder = &self.evidence.folder;
        let mut named_waves = self.evidence.waves.as_deref();
        let failed = jobs
            .iter()
            .zip(runs)
            .filter_map(|(job, run)| Some((job, run.events, run.failure.as_mut()?)));
        for (job, events, failure) in failed.take(MOST_WITH_EVIDENCE) {
            if job.stimulus.is_generated() || events > SHORT_REPLAY {
                failure.saved = or_warn(self.save(job, failure.link), "failure not saved");
            }
            if !self.factory.has_waves() {
                continue;
            }
            let record = || self.waves(job, failure.link, clocks_around(failure.cycle));
            failure.waves = if let Some(path) = named_waves.take() {
                let written = record().and_then(|text| output::write(path, text));
                output::after_verdict(written).map(|()| path.to_owned())
            } else {
                let saved_as = failure
                    .saved
                    .as_ref()
                    .and_then(|saved| saved.path.file_stem());
                let stem = saved_as.map_or(
                    file_stem(&job.title, &job.scenario, job.options.seed),
                    |stem| stem.display().to_string(),
                );
                // A waveform costs a build, which is of no use without a place for it.
                let written = output::make_folder(folder)
                    .and_then(|()| record())
                    .and_then(|text| output::write_new(folder, &stem, "vcd", text.as_bytes()));
                or_warn(written, "no waveform")
            };
        }
        if let (Some(path), Some(job)) = (named_waves, jobs.iter().find(|job| !job.is_model_only)) {
            let text = self.waves(job, 0, 0..=OPENING_CLOCKS);
            if output::after_verdict(text.and_then(|text| output::write(path, text))).is_some() {
                output::note(format!(
                    "{} shows up to the first {OPENING_CLOCKS} clocks of {}",
                    path.display(),
                    job.title
                ));
            }
        }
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

    fn waves(&self, job: &Job<'_>, link: usize, cycles: RangeInclusive<u64>) -> Result<String> {
        self.rerun(job, link, |rerun| rerun.waves(cycles, &job.workload))
    }

    /// Shrinks a failure, and writes it to a new event file.
    fn save(&self, job: &Job<'_>, link: usize) -> Result<Saved> {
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
        let finder = if job.repeat.is_empty() {
            &job.scenario
        } else {
            &job.repeat
        };
        let notes = format!(
            "{}\n{FOUND_BY} {finder}",
            headline.trim_start_matches("link 0, ")
        );
        let text = EventWriter::new(Vec::new(), &shrunk.header, &notes).and_then(|mut writer| {
            shrunk.beats.iter().try_for_each(|beat| writer.push(beat))?;
            writer.finish()
        });
        let text = text.map_err(|cause| Error::tool(cause.to_string()))?;
        let path = output::write_new(
            &self.evidence.folder,
            &file_stem(&job.title, &job.scenario, job.options.seed),
            EVENT_EXTENSION,
            &text,
        )?;
        Ok(Saved {
            events: shrunk.beats.len(),
            timed_out: shrunk.timed_out,
            replay: self.replay.with([path.display()]).to_string(),
            path,
        })
    }
}
