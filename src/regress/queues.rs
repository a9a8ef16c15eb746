//! What `verify`, `run` and `replay` do when the user's module is a whole queue.

use std::collections::BTreeSet;
use std::path::PathBuf;

use serde_json::json;

use super::evidence::Evidence;
use super::queue_jobs::{QueueJob, Stimulus, run_all};
use super::setup::Setup;
use super::share::{self, Share};
use crate::axis::{self, Lengths, QueueDesign, Script, Workload};
use crate::report::{Results, Run};
use crate::scenario::Experiment;
use crate::{Error, Result, output, units};

/// The frames of each look at lengths that Ethernet does not have.
const ODD_FRAMES: u64 = 1000;

/// The check of AXI-Stream's rules and of the frames.
pub struct QueueCheck<'a> {
    pub design: QueueDesign,
    /// Of the stress, if not the usual number.
    pub frames: Option<u64>,
    pub seed: u64,
    /// If not Ethernet's.
    pub lengths: Option<Lengths>,
    pub share: Option<Share>,
    pub evidence: &'a Evidence,
}

impl QueueCheck<'_> {
    pub fn run(&self, setup: &Setup) -> Result<Results> {
        let asked = self.lengths.unwrap_or(Lengths::ETHERNET);
        let lengths = asked.on(&self.design).ok_or_else(|| {
            Error::input(format!(
                "with no tkeep, frames are whole words, and none has {asked} bytes"
            ))
            .at("--frame-bytes")
        })?;
        let frames = self.frames.unwrap_or(Workload::usual_frames(&self.design));
        let key = json!({
            "command": "verify",
            "frames": frames,
            "lengths": lengths.to_string(),
            "seed": self.seed,
            "clock_mhz": self.design.clock.mhz(),
        });
        let jobs = Workload::ALL.map(|workload| self.job(setup, workload, lengths, frames));
        let (jobs, shard) = share::split(self.share, jobs.into(), &key)?;
        let results = Results {
            shard,
            ..run_all(setup, self.evidence, &jobs)?
        };
        if results.passed && self.share.is_none() {
            for doubt in doubts(&results.runs)
                .into_iter()
                .chain(self.odd_lengths(setup, frames)?)
            {
                output::note(format!("warning: {doubt}"));
            }
        }
        Ok(results)
    }

    fn job(
        &self,
        setup: &Setup,
        workload: Workload,
        lengths: Lengths,
        frames: u64,
    ) -> QueueJob<'static> {
        let mut repeat = setup
            .program
            .with(["verify"])
            .flag("--events", frames)
            .flag("--seed", self.seed);
        if let Some(lengths) = self.lengths {
            repeat = repeat.flag("--frame-bytes", lengths);
        }
        QueueJob {
            design: self.design.clone(),
            stimulus: Stimulus::Workload {
                workload,
                lengths,
                frames,
            },
            scenario: workload.name().to_owned(),
            seed: self.seed,
            repeat: repeat.with(&setup.rtl.args).to_string(),
        }
    }

    /// A queue for Ethernet need not take runts or jumbo frames, but its user should know.
    fn odd_lengths(&self, setup: &Setup, frames: u64) -> Result<Vec<String>> {
        let kinds = [Lengths::RUNTS, Lengths::JUMBO]
            .into_iter()
            .filter(|_| self.lengths.is_none());
        let kinds: Vec<Lengths> = kinds
            .filter_map(|lengths| lengths.on(&self.design))
            .collect();
        let faults = setup.workers.map(&kinds, |lengths| {
            let job = self.job(setup, Workload::Stress, *lengths, frames.min(ODD_FRAMES));
            let violation = job
                .outcomes(&|_| {})?
                .1
                .into_iter()
                .find_map(|outcome| outcome.violation);
            Ok(violation.map(|violation| {
                format!(
                    "with frames of {lengths} bytes, {}. If it must take them, give --frame-bytes",
                    violation.message
                )
            }))
        })?;
        Ok(faults.into_iter().flatten().collect())
    }
}

/// What is legal but odd in the runs of [`Workload::ALL`], or was not put to the test.
fn doubts(runs: &[Run]) -> Vec<String> {
    let [lone, stress, _] = runs else {
        return Vec::new();
    };
    let mut doubts = Vec::new();
    if lone.verdicts.drop > 0 {
        doubts.push(format!(
            "it dropped {} of {} frames that came one at a time to an empty queue",
            lone.verdicts.drop, lone.decisions
        ));
    }
    if let Some(queue) = &stress.queue {
        if stress.verdicts.drop == 0 && queue.input_stalls == 0 {
            doubts.push(
                "it never dropped or stalled, so it was never full; give more --events".to_owned(),
            );
        }
        let lost = queue.not_carried.iter();
        doubts.extend(
            lost.map(|name| format!("m_axis_{name} never changes, though s_axis_{name} does")),
        );
    }
    doubts
}

/// Says how many clocks `experiments` need, and warns of links that the queue cannot fill.
pub fn announce<'a>(design: &QueueDesign, experiments: impl Iterator<Item = &'a Experiment>) {
    let (mut clocks, mut slow) = (Some(0), BTreeSet::new());
    for experiment in experiments {
        let needed = axis::clocks_needed(design, experiment.description());
        let links = experiment.configs.len() as u64;
        clocks = clocks
            .zip(needed)
            .map(|(sum, each)| each.saturating_mul(links).saturating_add(sum));
        let rates = experiment
            .configs
            .iter()
            .map(|config| config.settings.link.rate);
        slow.extend(
            rates
                .filter(|rate| *rate > design.capacity())
                .map(units::show_rate),
        );
    }
    let (name, mhz) = (&design.name, design.clock.mhz());
    output::note(match clocks {
        Some(clocks) => format!("{name} needs {clocks} clocks at {mhz} MHz"),
        None => format!(
            "{name} needs {:.0} clocks for each second of traffic, at {mhz} MHz",
            mhz * 1e6
        ),
    });
    for rate in slow {
        output::note(format!(
            "warning: at {mhz} MHz its bus carries {}, less than a link's {rate}; see --clock-mhz",
            units::show_rate(design.capacity())
        ));
    }
}

/// Plays saved scripts. Each has its own clock, unless the user gives one.
pub fn replay(
    setup: &Setup,
    design: &QueueDesign,
    files: &[PathBuf],
    evidence: &Evidence,
) -> Result<Results> {
    let job = |path: &PathBuf| {
        let Script { seed, clock, steps } = Script::load(path)?;
        Ok(QueueJob {
            design: design.at(setup.rtl.clock.unwrap_or(clock)),
            stimulus: Stimulus::Script(steps),
            scenario: path.display().to_string(),
            seed,
            repeat: setup
                .replay_command(false)
                .with([path.display()])
                .to_string(),
        })
    };
    run_all(
        setup,
        evidence,
        &files.iter().map(job).collect::<Result<Vec<_>>>()?,
    )
}
