//! Runs a user's whole queue, and keeps the evidence of its failures.

use std::cell::{Cell, LazyCell};
use std::io::IsTerminal;
use std::ops::RangeInclusive;

use std::path::Path;
use std::time::{Duration, Instant};

use super::command_line::CommandLine;
use super::evidence::{self, Evidence, MOST_WITH_EVIDENCE, OPENING_CLOCKS, SHORT_REPLAY, or_warn};
use super::setup::Setup;
use crate::aqm::UNMODELLED;
use crate::axis::{self, Lengths, Outcome, Played, QueueDesign, Script, Step, Violation, Workload};
use crate::cosim::{EVENT_EXTENSION, Engine};
use crate::net::Measured;
use crate::report::{Failure, QueueRun, Results, Run, Saved};
use crate::rtl::{Options, SimulatorKind};
use crate::scenario::Experiment;
use crate::{Error, Result, output};

/// Shrinking starts from at most this many steps.
const MOST_STEPS: usize = 4_000_000;
/// The clocks in a waveform before and after a failure. A frame can take many to pass.
const CLOCKS_AROUND: (u64, u64) = (5000, 500);
/// Where there is no progress bar, a line takes its place this often.
const PROGRESS_PERIOD: Duration = Duration::from_secs(10);

pub enum Stimulus<'a> {
    Workload {
        workload: Workload,
        lengths: Lengths,
        frames: u64,
    },
    Script(Vec<Step>),
    Experiment(&'a Experiment),
}

/// One run of a queue to do.
pub struct QueueJob<'a> {
    pub design: QueueDesign,
    pub stimulus: Stimulus<'a>,
    pub scenario: String,
    pub seed: u64,
    /// A command line that repeats it.
    pub repeat: String,
}

impl QueueJob<'_> {
    /// Its script. An experiment has one only after it has run, for the queue at `link`.
    fn steps(&self, link: usize) -> Result<Vec<Step>> {
        Ok(match &self.stimulus {
            Stimulus::Workload {
                workload,
                lengths,
                frames,
            } => {
                let steps = workload.steps(&self.design, self.seed, *lengths, *frames, &|_| {});
                steps.take(MOST_STEPS).collect()
            }
            Stimulus::Script(steps) => steps.clone(),
            Stimulus::Experiment(experiment) => {
                axis::record(&self.design, experiment.description(), self.seed, link)?
            }
        })
    }

    /// An outcome for each link, and what an experiment measured.
    pub fn outcomes(&self, progress: &dyn Fn(f64)) -> Result<(Option<Measured>, Vec<Outcome>)> {
        let Self { design, seed, .. } = self;
        let options = Options {
            seed: *seed,
            ..Options::default()
        };
        let played = match &self.stimulus {
            Stimulus::Workload {
                workload,
                lengths,
                frames,
            } => axis::play(design, &options, || {
                workload.steps(design, *seed, *lengths, *frames, progress)
            }),
            Stimulus::Script(steps) => axis::play(design, &options, || steps.iter().copied()),
            Stimulus::Experiment(experiment) => {
                let (measured, outcomes) =
                    axis::simulate(design, experiment.description(), *seed, progress)
                        .map_err(|error| error.at(&self.scenario))?;
                return Ok((Some(measured), outcomes));
            }
        };
        Ok((None, vec![played?.outcome]))
    }

    fn run(&self, progress: &dyn Fn(f64)) -> Result<Run> {
        let (measured, outcomes) = self.outcomes(progress)?;
        let mut run = Run {
            aqm: UNMODELLED.name.to_owned(),
            title: self.design.name.clone(),
            scenario: self.scenario.clone(),
            seed: self.seed,
            engine: Engine::Rtl,
            measured,
            ..Run::default()
        };
        if let Stimulus::Experiment(experiment) = &self.stimulus {
            let title = experiment.title();
            run.title += title.strip_prefix(&experiment.label).unwrap_or_default();
            run.label.clone_from(&experiment.label);
            run.point.clone_from(&experiment.point);
        }
        let mut queue = QueueRun {
            clock_mhz: self.design.clock.mhz(),
            ..QueueRun::default()
        };
        for (link, outcome) in outcomes.iter().enumerate() {
            run.verdicts.pass += outcome.counts.passed;
            run.verdicts.mark += outcome.counts.marked;
            run.verdicts.drop += outcome.counts.dropped;
            run.events += outcome.counts.sent;
            run.cycles += outcome.clocks;
            queue.input_stalls += outcome.input_stalls;
            queue
                .not_carried
                .extend(outcome.not_carried.iter().map(|name| (*name).to_owned()));
            if let Some(violation) = &outcome.violation {
                run.mismatches += 1;
                run.failure.get_or_insert(Failure {
                    link,
                    cycle: violation.clock,
                    fault: Some(violation.message.clone()),
                    repeat: self.repeat.clone(),
                    ..Failure::default()
                });
            }
        }
        run.decisions = run.verdicts.total();
        run.queue = Some(queue);
        if run.events == 0 && run.failure.is_none() {
            let message = "no frame reached the queue, so there is nothing to check";
            return Err(Error::input(message).at(&self.scenario));
        }
        Ok(run)
    }

    /// `run`, with progress in lines if it goes to a log.
    fn run_aloud(&self, progress: &dyn Fn(f64)) -> Result<Run> {
        if std::io::stderr().is_terminal() {
            return self.run(progress);
        }
        // The first report comes after the build.
        let start = LazyCell::new(Instant::now);
        let due = Cell::new(PROGRESS_PERIOD);
        self.run(&|done| {
            let elapsed = start.elapsed();
            if elapsed >= due.get() && done > 0.0 {
                due.set(elapsed + PROGRESS_PERIOD.max(elapsed / 10));
                let left = elapsed.as_secs_f64() * (1.0 - done).max(0.0) / done;
                let (scenario, percent) = (&self.scenario, 100.0 * done);
                output::note(format!(
                    "{scenario}: {percent:.0}% done, about {left:.0} s left"
                ));
            }
        })
    }
}

/// Does `jobs` in parallel, and shrinks and saves their first failures.
pub fn run_all(setup: &Setup, evidence: &Evidence, jobs: &[QueueJob<'_>]) -> Result<Results> {
    evidence.check()?;
    if setup.rtl.simulator != SimulatorKind::Verilator {
        return Err(Error::input(
            "--simulator: a whole queue runs only in Verilator",
        ));
    }
    let mut runs = setup
        .workers
        .map_with_progress(jobs, |job, progress| job.run_aloud(progress))?;
    let mut collector = Collector {
        evidence,
        replay: setup.replay_command(false),
        named_waves: evidence.waves.as_deref(),
    };
    let failed = jobs
        .iter()
        .zip(&mut runs)
        .filter_map(|(job, run)| Some((job, run.failure.as_mut()?)));
    for (job, failure) in failed.take(MOST_WITH_EVIDENCE) {
        or_warn(collector.collect(job, failure), "failure not saved");
    }
    if let (Some(path), Some(job)) = (collector.named_waves, jobs.first()) {
        let waves = job
            .steps(0)
            .and_then(|steps| axis::waves(&job.design, job.seed, None, &steps, 0..=OPENING_CLOCKS));
        output::after_verdict(waves.and_then(|text| output::write(path, text)));
    }
    Ok(Results::new(
        jobs.first().map(|job| job.design.rtl_hash()),
        runs,
    ))
}

struct Collector<'a> {
    evidence: &'a Evidence,
    replay: CommandLine,
    /// Until a failure has taken it.
    named_waves: Option<&'a Path>,
}

fn clocks_around(violation: &Violation) -> RangeInclusive<u64> {
    let focus = violation.focus();
    focus.saturating_sub(CLOCKS_AROUND.0)..=focus + CLOCKS_AROUND.1
}

impl Collector<'_> {
    /// Saves the shrunk script, and a waveform of that script.
    fn collect(&mut self, job: &QueueJob<'_>, failure: &mut Failure) -> Result<()> {
        let QueueJob { design, seed, .. } = job;
        let steps = job.steps(failure.link)?;
        let is_shrunk =
            matches!(job.stimulus, Stimulus::Script(_)) && steps.len() as u64 <= SHORT_REPLAY;
        let limit = if is_shrunk {
            Duration::ZERO
        } else {
            self.evidence.shrink_time
        };
        let shrunk = axis::shrink(design, *seed, steps, limit)?
            .ok_or_else(|| Error::input(format!("it needs more than {MOST_STEPS} steps")))?;
        let script = Script {
            seed: *seed,
            clock: design.clock,
            steps: shrunk.steps,
        };
        let folder = &self.evidence.folder;
        let mut stem = evidence::file_stem(&design.name, &job.scenario, *seed);
        let Played {
            outcome:
                Outcome {
                    violation: Some(violation),
                    ..
                },
            ..
        } = &shrunk.played
        else {
            return Ok(());
        };
        if !is_shrunk {
            let notes = format!(
                "cycle {}: {}\nFound by: {}",
                violation.clock, violation.message, job.repeat
            );
            let text = script.to_text(&notes);
            let saved = output::write_new(folder, &stem, EVENT_EXTENSION, text.as_bytes());
            if let Some(path) = or_warn(saved, "failure not saved") {
                stem = path.file_stem().unwrap_or_default().display().to_string();
                failure.saved = Some(Saved {
                    events: script.steps.len(),
                    timed_out: shrunk.timed_out,
                    replay: self.replay.with([path.display()]).to_string(),
                    path,
                });
            }
        }
        let waves = axis::waves(
            design,
            *seed,
            Some(&shrunk.played),
            &script.steps,
            clocks_around(violation),
        );
        failure.waves = if let Some(path) = self.named_waves.take() {
            output::after_verdict(waves.and_then(|text| output::write(path, text)))
                .map(|()| path.to_owned())
        } else {
            or_warn(
                waves.and_then(|text| output::write_new(folder, &stem, "vcd", text.as_bytes())),
                "no waveform",
            )
        };
        Ok(())
    }
}
