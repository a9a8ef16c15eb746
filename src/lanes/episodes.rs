//! One stream of beats in many lanes. Nothing outlives a power-up, so the stretches between
//! power-ups can run side by side.

use std::cmp::Reverse;

use super::library::{LaneCore, Lanes, Task};
use crate::Result;
use crate::aqm::{Beat, Response};
use crate::rtl::{Answers, BATCH, Compare, CoreChecks, Device, Fault, Options};

/// Batches taken at once. More would fill the lanes better, but the memory costs as much time.
const MOST_BATCHES: usize = 64;
/// Each power-up among them takes a core, and stress has about two in a batch at most.
const CORE_BYTES_AT_ONCE: usize = 32 << 20;

pub struct Episodes {
    lanes: Lanes,
    options: Options,
    checks: CoreChecks,
    /// The core since the latest power-up.
    core: LaneCore,
    cycle: u64,
}

impl Episodes {
    pub fn open(lanes: &Lanes, options: &Options, checks: CoreChecks) -> Result<Self> {
        Ok(Self {
            lanes: lanes.clone(),
            core: lanes.open(options, checks.full_rate, 0)?,
            options: options.clone(),
            checks,
            cycle: 0,
        })
    }
}

impl Device for Episodes {
    fn run(&mut self, beats: &[Beat], answers: &mut Answers) -> Result<Option<Fault>> {
        self.checks.admit(beats)?;
        let mut ends: Vec<usize> = (0..beats.len())
            .filter(|at| beats[*at].powers_up().is_some())
            .collect();
        let open = |_| self.lanes.open(&self.options, self.checks.full_rate, 0);
        let mut fresh: Vec<LaneCore> = ends.iter().map(open).collect::<Result<_>>()?;
        ends.push(beats.len());

        answers.responses.resize(beats.len(), Response::default());
        let (mut tasks, mut rest, mut first) = (Vec::new(), &mut answers.responses[..], 0);
        for (core, end) in std::iter::once(&mut self.core).chain(&mut fresh).zip(ends) {
            let (responses, later) = rest.split_at_mut(end - first);
            if end > first {
                tasks.push(Task {
                    core,
                    beats: &beats[..end],
                    first,
                    responses,
                    is_last: false,
                });
            }
            (rest, first) = (later, end);
        }
        tasks.sort_by_key(|task| Reverse(task.responses.len()));
        let outcomes = self.lanes.run(&mut tasks)?;
        let mut outcomes: Vec<_> = tasks.iter().map(|task| task.first).zip(outcomes).collect();
        outcomes.sort_by_key(|(first, _)| *first);

        answers.cycles.clear();
        for (first, outcome) in outcomes {
            self.cycle += outcome.clocks;
            answers
                .cycles
                .resize(first + outcome.answered, self.cycle.saturating_sub(1));
            if outcome.fault.is_some() {
                answers.responses.truncate(answers.cycles.len());
                return Ok(outcome.fault_at(self.cycle));
            }
        }
        if let Some(latest) = fresh.pop() {
            self.core = latest;
        }
        Ok(None)
    }

    fn finish(&mut self) -> Result<Option<Fault>> {
        let fault = self.core.finish()?;
        Ok(fault.map(|fault| Fault {
            cycle: self.cycle,
            ..fault
        }))
    }

    fn compare(&self) -> Compare {
        self.checks.compare
    }

    fn inline_span(&self) -> Option<usize> {
        let batches = CORE_BYTES_AT_ONCE / (2 * self.lanes.core_bytes());
        Some(batches.clamp(1, MOST_BATCHES) * BATCH)
    }
}
