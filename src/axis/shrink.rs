//! Shortens a script for as long as it breaks the same rule.

use std::time::{Duration, Instant};

use super::design::QueueDesign;
use super::frame::{Flow, Frame, Headers, SHORTEST};
use super::play::{Played, play};
use super::script::Step;
use super::sink::Pace;
use super::violation::Rule;
use crate::Result;
use crate::rtl::Options;

pub struct Shrunk {
    pub steps: Vec<Step>,
    /// How they fail.
    pub played: Played,
    /// Whether the time limit ended the search.
    pub timed_out: bool,
}

struct Search<'a> {
    design: &'a QueueDesign,
    options: Options,
    deadline: Option<Instant>,
    best: Shrunk,
}

fn rule(played: &Played) -> Option<Rule> {
    Some(played.outcome.violation.as_ref()?.rule)
}

/// Plainer forms of a step. Each can be applied only so often.
const SIMPLIFICATIONS: [fn(Step) -> Step; 6] = [
    |step| with_frame(step, |frame| Frame { gaps: 0, ..frame }),
    |step| {
        with_frame(step, |frame| {
            let headers = if frame.length < SHORTEST {
                frame.flow.headers
            } else {
                Headers::Udp4
            };
            let traffic_class = frame.flow.traffic_class & 3;
            Frame {
                flow: Flow {
                    number: 0,
                    headers,
                    traffic_class,
                    has_sidebands: false,
                },
                ..frame
            }
        })
    },
    |step| with_frame(step, |frame| shortened(frame, 0)),
    |step| with_frame(step, |frame| shortened(frame, frame.length / 2)),
    |step| {
        if let Step::Wait(clocks) = step {
            Step::Wait(clocks / 2)
        } else {
            step
        }
    },
    |step| {
        if let Step::Sink(Pace::Ready(..100)) = step {
            Step::Sink(Pace::Held)
        } else {
            step
        }
    },
];

fn with_frame(step: Step, change: impl Fn(Frame) -> Frame) -> Step {
    match step {
        Step::Offer(frame) => Step::Offer(change(frame)),
        Step::Send(frame) => Step::Send(change(frame)),
        Step::Probe(frame) => Step::Probe(change(frame)),
        other => other,
    }
}

/// A legal frame must not shrink into a runt.
fn shortened(frame: Frame, length: u32) -> Frame {
    let shortest = frame.flow.headers.shortest().max(SHORTEST);
    Frame {
        length: length.max(shortest).min(frame.length),
        ..frame
    }
}

impl Search<'_> {
    /// Keeps `steps` if they break the same rule.
    fn attempt(&mut self, mut steps: Vec<Step>) -> Result<bool> {
        self.best.timed_out |= self
            .deadline
            .is_some_and(|deadline| Instant::now() >= deadline);
        if self.best.timed_out || steps == self.best.steps {
            return Ok(false);
        }
        let played = play(self.design, &self.options, || steps.iter().copied())?;
        let fails_alike = rule(&played) == rule(&self.best.played);
        if fails_alike {
            steps.truncate(played.steps);
            self.best = Shrunk {
                steps,
                played,
                timed_out: false,
            };
        }
        Ok(fails_alike)
    }

    /// Most failures need only the last steps, and those are the quickest to try.
    fn keep_an_ending(&mut self) -> Result<()> {
        let mut kept = 4;
        while kept < self.best.steps.len() {
            let (before, ending) = self.best.steps.split_at(self.best.steps.len() - kept);
            let pace = before.iter().rfind(|step| matches!(step, Step::Sink(_)));
            if self.attempt(pace.into_iter().chain(ending).copied().collect())? {
                break;
            }
            kept *= 4;
        }
        Ok(())
    }

    fn remove_spans(&mut self) -> Result<()> {
        let mut span = self.best.steps.len();
        while span > 0 {
            let mut start = 0;
            while start < self.best.steps.len() && !self.best.timed_out {
                let mut steps = self.best.steps.clone();
                steps.drain(start..steps.len().min(start + span));
                if !self.attempt(steps)? {
                    start += span;
                }
            }
            span /= 2;
        }
        Ok(())
    }

    /// Tries each simplification on all the steps, or on each alone.
    fn simplify(&mut self, singly: bool) -> Result<()> {
        for simplify in SIMPLIFICATIONS {
            self.attempt(self.best.steps.iter().copied().map(simplify).collect())?;
            let mut index = 0;
            while singly && index < self.best.steps.len() && !self.best.timed_out {
                let mut steps = self.best.steps.clone();
                steps[index] = simplify(steps[index]);
                index += usize::from(!self.attempt(steps)?);
            }
        }
        Ok(())
    }
}

/// The fewest and plainest of `steps` that still fail, or nothing if they do not fail.
pub fn shrink(
    design: &QueueDesign,
    seed: u64,
    mut steps: Vec<Step>,
    limit: Duration,
) -> Result<Option<Shrunk>> {
    let options = Options {
        seed,
        quiet: true,
        ..Options::default()
    };
    let played = play(design, &options, || steps.iter().copied())?;
    if played.outcome.violation.is_none() {
        return Ok(None);
    }
    steps.truncate(played.steps);
    let best = Shrunk {
        steps,
        played,
        timed_out: false,
    };
    let mut search = Search {
        design,
        options,
        deadline: Instant::now().checked_add(limit),
        best,
    };
    search.keep_an_ending()?;
    loop {
        let before = search.best.steps.clone();
        search.simplify(false)?;
        search.remove_spans()?;
        search.simplify(true)?;
        if search.best.steps == before {
            return Ok(Some(search.best));
        }
    }
}
