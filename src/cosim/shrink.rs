//! Cuts a failure down to a few simple beats that fail in the same way.
//!
//! The contract allows any beats in any order, so whatever is left is a legal input.

use std::time::{Duration, Instant};

use super::scoreboard::Signature;
use super::{DecisionPort, Engine, EventHeader, Finding, Pipeline};
use crate::aqm::{Beat, Decide, Ecn, Model, Packet, Register};
use crate::rtl::{DeviceFactory, Options};
use crate::{Error, Result};

/// A bug in a handshake needs its bubbles and stalls to fall right, so short cases get several
/// pacings.
const PACINGS: u64 = 6;
const SHORT_CASE: usize = 300;
/// Register values below this are worth counting down.
const SMALL_VALUE: u64 = 32;

/// Ways to make a beat plainer. The value of a write is put back afterwards.
const SIMPLIFICATIONS: [fn(&mut Beat); 17] = [
    |beat| beat.address = 0,
    |beat| beat.flags &= !Beat::COMMIT,
    |beat| beat.flags &= !Beat::TICK,
    |beat| beat.flags &= !Beat::IDLE,
    |beat| beat.flags &= !Beat::FULL,
    |beat| beat.flags &= !Beat::DEPARTURE,
    |beat| beat.departure = Packet::default(),
    |beat| beat.arrival = Packet::default(),
    |beat| (beat.arrival.hash, beat.departure.hash) = (0, 0),
    |beat| (beat.arrival.ecn, beat.departure.ecn) = (Ecn::NotEct, Ecn::NotEct),
    |beat| (beat.arrival.length, beat.departure.length) = (0, 0),
    |beat| beat.departure.queue = 0,
    |beat| beat.time = 0,
    |beat| beat.sojourn = 0,
    |beat| beat.bytes = 0,
    |beat| beat.packets = 0,
    |beat| {
        if beat.has(Beat::WRITE) {
            beat.flags = Beat::WRITE;
        }
    },
];

/// Beats that fail.
#[derive(Debug, Clone)]
pub struct Shrunk {
    /// How to run them.
    pub header: EventHeader,
    /// The beats.
    pub beats: Vec<Beat>,
    /// What goes wrong.
    pub finding: Finding,
    /// Whether the time limit ended the search.
    pub timed_out: bool,
}

fn first_finding(
    factory: &dyn DeviceFactory,
    header: &EventHeader,
    beats: &[Beat],
) -> Result<Option<Finding>> {
    let algorithms = [header.algorithm];
    let options = Options {
        quiet: true,
        ..header.options()
    };
    let pipeline = Pipeline {
        engine: header.engine,
        stop_early: true,
        ..Pipeline::new(&algorithms)
    };
    let send = |cores: &mut [DecisionPort<'_>]| {
        for beat in beats {
            cores[0].decide(beat);
        }
        Ok(())
    };
    let ((), mut cores) = pipeline.run(|_| factory.open(header.algorithm, &options), send)?;
    Ok(cores.remove(0).score.first)
}

/// Shrinks `beats`, which ended in `finding`, for at most `limit`.
pub fn shrink(
    factory: &dyn DeviceFactory,
    header: EventHeader,
    beats: Vec<Beat>,
    finding: &Finding,
    limit: Duration,
) -> Result<Shrunk> {
    let signature = finding.signature();
    let again =
        first_finding(factory, &header, &beats)?.filter(|again| again.signature() == signature);
    let finding = again.ok_or_else(|| {
        Error::tool(format!(
            "its last {} events alone do not repeat it",
            beats.len()
        ))
    })?;
    let best = Shrunk {
        header,
        beats,
        finding,
        timed_out: false,
    };
    let mut shrinker = Shrinker {
        factory,
        signature,
        best,
        started: Instant::now(),
        limit,
        tracked_thresholds: Vec::new(),
    };
    shrinker.run()?;
    Ok(shrinker.best)
}

struct Shrinker<'a> {
    factory: &'a dyn DeviceFactory,
    signature: Signature,
    best: Shrunk,
    started: Instant,
    limit: Duration,
    /// The thresholds within one bit of the average at the failure, and how far above it each is.
    tracked_thresholds: Vec<(Register, i64)>,
}

fn last_write(beats: &[Beat], register: Register) -> Option<usize> {
    beats
        .iter()
        .rposition(|beat| beat.has(Beat::WRITE) && beat.address == register.address)
}

impl Shrinker<'_> {
    fn run(&mut self) -> Result<()> {
        loop {
            let before = self.best.beats.clone();
            self.cut_ends()?;
            if self.best.header.paced {
                let unpaced = EventHeader {
                    paced: false,
                    ..self.best.header
                };
                self.accept(unpaced, &self.best.beats.clone())?;
            }
            self.remove_spans(|beat| beat.has(Beat::WRITE))?;
            self.remove_spans(|_| false)?;
            self.simplify()?;
            if self.best.beats == before || self.best.timed_out {
                return Ok(());
            }
        }
    }

    fn failing_index(&self) -> Option<u64> {
        self.best.finding.event.map(|event| event.index)
    }

    fn out_of_time(&mut self) -> bool {
        self.best.timed_out |= self.started.elapsed() >= self.limit;
        self.best.timed_out
    }

    /// Makes `beats` the best so far, if they fail in the same way.
    fn accept(&mut self, header: EventHeader, beats: &[Beat]) -> Result<bool> {
        let pacings = if header.paced && beats.len() <= SHORT_CASE {
            PACINGS
        } else {
            1
        };
        for other in 0..pacings {
            if beats.is_empty() || self.out_of_time() {
                break;
            }
            let header = EventHeader {
                seed: header.seed.wrapping_add(other),
                ..header
            };
            if let Some(finding) = first_finding(self.factory, &header, beats)?
                .filter(|found| found.signature() == self.signature)
            {
                self.best = Shrunk {
                    header,
                    beats: beats.to_vec(),
                    finding,
                    timed_out: false,
                };
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn final_average(&self, beats: &[Beat]) -> i64 {
        let mut model = Model::new(self.best.header.algorithm);
        beats
            .iter()
            .fold(0, |_, beat| model.decide(beat).average.into())
    }

    /// Tries `beats` as they are, and then with the thresholds moved along with the average.
    /// Without that, a bug that needs the two to be equal would keep every beat that went into the
    /// average.
    fn attempt(&mut self, mut beats: Vec<Beat>) -> Result<bool> {
        if self.accept(self.best.header, &beats)? {
            return Ok(true);
        }
        if self.tracked_thresholds.is_empty() || self.best.timed_out {
            return Ok(false);
        }
        let average = self.final_average(&beats);
        for (register, offset) in &self.tracked_thresholds {
            if let Some(at) = last_write(&beats, *register) {
                beats[at] = Beat::write(register.address, (average + offset).max(0) as u64);
            }
        }
        Ok(beats != self.best.beats && self.accept(self.best.header, &beats)?)
    }

    /// Drops what follows the failure, and what precedes one of the last resets.
    fn cut_ends(&mut self) -> Result<()> {
        let end = self
            .failing_index()
            .map_or(self.best.beats.len(), |index| index as usize + 1);
        for kept in [end, end + 64] {
            if kept < self.best.beats.len() && self.attempt(self.best.beats[..kept].to_vec())? {
                break;
            }
        }
        let beats = self.best.beats.clone();
        for start in (0..end.min(beats.len()))
            .rev()
            .filter(|at| beats[*at].has(Beat::RESET))
            .take(3)
        {
            // A run starts with a reset anyway, but perhaps not from the state of this power-up.
            let is_power_up = beats[start].powers_up().is_some();
            if self.attempt(beats[start + 1..].to_vec())?
                || (is_power_up && self.attempt(beats[start..].to_vec())?)
            {
                break;
            }
        }
        let (header, beats) = (self.best.header, &self.best.beats);
        let average = self.final_average(beats);
        let thresholds = header
            .algorithm
            .registers
            .iter()
            .filter(|it| it.is_threshold && header.engine == Engine::Cosim);
        let offset = |register: Register| {
            let held = beats[last_write(beats, register)?].value() & register.max();
            i64::try_from(held)
                .ok()
                .map(|held| held - average)
                .filter(|offset| offset.abs() <= 1)
        };
        self.tracked_thresholds = thresholds
            .filter_map(|register| Some((*register, offset(*register)?)))
            .collect();
        Ok(())
    }

    /// Removes ever shorter spans of beats, but for those that are `spared`.
    fn remove_spans(&mut self, spared: fn(&Beat) -> bool) -> Result<()> {
        let mut span = self.best.beats.len();
        while span > 1 {
            span = span.min(self.best.beats.len()).div_ceil(2);
            let mut start = 0;
            while start < self.best.beats.len() && !self.out_of_time() {
                let beats = &self.best.beats;
                let kept = beats
                    .iter()
                    .enumerate()
                    .filter(|(at, beat)| !(start..start + span).contains(at) || spared(beat));
                let rest: Vec<Beat> = kept.map(|(_, beat)| *beat).collect();
                let removed = (beats.len() - rest.len()) as u64;
                let failed_at = self.failing_index();
                if removed == 0 || !self.attempt(rest)? {
                    start += span;
                } else if self.failing_index().map(|index| index + removed) < failed_at {
                    // The failure has moved forward, so there is a new tail to drop.
                    self.cut_ends()?;
                }
            }
        }
        Ok(())
    }

    /// Applies `change` to the beats in `span`, if that changes any.
    fn change(&mut self, span: std::ops::Range<usize>, change: impl Fn(&mut Beat)) -> Result<()> {
        let mut beats = self.best.beats.clone();
        beats[span]
            .iter_mut()
            .filter(|beat| !beat.has(Beat::RESET))
            .for_each(change);
        if beats != self.best.beats {
            self.attempt(beats)?;
        }
        Ok(())
    }

    fn simplify(&mut self) -> Result<()> {
        let (count, registers) = (self.best.beats.len(), self.best.header.algorithm.registers);
        let one_by_one = if count <= SHORT_CASE { count } else { 0 };
        let singles = (0..one_by_one).map(|at| at..at + 1);
        for span in std::iter::once(0..count).chain(singles) {
            for simplify in SIMPLIFICATIONS {
                self.change(span.clone(), |beat| {
                    let Beat {
                        address,
                        time,
                        sojourn,
                        ..
                    } = *beat;
                    simplify(beat);
                    if beat.has(Beat::WRITE) {
                        *beat = Beat {
                            address,
                            time,
                            sojourn,
                            ..*beat
                        };
                    }
                })?;
            }
            // A smaller shift or interval often makes most of the beats needless.
            self.change(span.clone(), |beat| {
                if beat.has(Beat::WRITE) && beat.value() < SMALL_VALUE {
                    *beat = Beat::write(beat.address, beat.value().saturating_sub(1));
                }
            })?;
            self.change(span, |beat| {
                if let Some(register) = registers
                    .iter()
                    .find(|it| beat.has(Beat::WRITE) && it.address == beat.address)
                {
                    *beat = Beat::write(beat.address, beat.value() & register.max());
                }
            })?;
        }
        Ok(())
    }
}
