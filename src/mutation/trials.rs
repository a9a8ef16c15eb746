//! Puts many mutants through one stress. Its beats are made once, a batch at a time, and each
//! batch goes to every mutant that has not yet failed.

use crate::Result;
use crate::aqm::{Algorithm, Beat, Decide, Model, Response};
use crate::cosim::{Scoreboard, stress_options};
use crate::lanes::{Lanes, Task};
use crate::rtl::{BATCH, DeviceFactory, Options, Simulator};

/// Mutants that run together, each with its state and a batch of responses.
const MOST_AT_ONCE: usize = 256;

/// The stress that mutants face.
#[derive(Clone, Copy)]
pub struct Trial {
    pub algorithm: &'static Algorithm,
    pub seed: u64,
    pub events: u64,
}

/// Hands each batch, with its expected responses, to `check`, which tells whether to go on.
struct Batcher<F> {
    model: Model,
    beats: Vec<Beat>,
    expected: Vec<Response>,
    check: F,
    goes_on: Result<bool>,
}

impl<F: FnMut(&[Beat], &[Response]) -> Result<bool>> Batcher<F> {
    fn flush(&mut self) {
        if !self.halted() {
            self.goes_on = (self.check)(&self.beats, &self.expected);
        }
        self.beats.clear();
        self.expected.clear();
    }
}

impl<F: FnMut(&[Beat], &[Response]) -> Result<bool>> Decide for Batcher<F> {
    fn decide(&mut self, beat: &Beat) -> Response {
        let response = self.model.decide(beat);
        self.beats.push(*beat);
        self.expected.push(response);
        if self.beats.len() == BATCH {
            self.flush();
        }
        response
    }

    fn halted(&self) -> bool {
        self.goes_on != Ok(true)
    }
}

impl Trial {
    fn run(
        &self,
        rtl: &Simulator,
        check: impl FnMut(&[Beat], &[Response]) -> Result<bool>,
    ) -> Result<()> {
        let mut batcher = Batcher {
            model: Model::new(self.algorithm),
            beats: Vec::new(),
            expected: Vec::new(),
            check,
            goes_on: Ok(true),
        };
        rtl.stress(self.algorithm, self.seed, self.events, &mut batcher);
        batcher.flush();
        batcher.goes_on.map(drop)
    }

    /// Those of the mutants `numbers` that pass in `lanes`.
    pub fn uncaught_in_lanes(
        &self,
        rtl: &Simulator,
        lanes: &Lanes,
        numbers: &[usize],
    ) -> Result<Vec<usize>> {
        let (options, checks) = (stress_options(self.seed), rtl.checks(self.algorithm));
        let mask = checks.compare.mask();
        let mut uncaught = Vec::new();
        for numbers in numbers.chunks(MOST_AT_ONCE) {
            let open = |number: &usize| {
                Ok((
                    *number,
                    lanes.open(&options, checks.full_rate, *number as u32)?,
                ))
            };
            let mut alive = numbers.iter().map(open).collect::<Result<Vec<_>>>()?;
            let mut responses = vec![[Response::default(); BATCH]; numbers.len()];
            self.run(rtl, |beats, expected| {
                let tasks = alive
                    .iter_mut()
                    .zip(&mut responses)
                    .map(|((_, core), responses)| Task {
                        core,
                        beats,
                        first: 0,
                        responses: &mut responses[..beats.len()],
                        is_last: false,
                    });
                let outcomes = lanes.run(&mut tasks.collect::<Vec<_>>())?;
                let mut passes = outcomes.iter().zip(&responses).map(|(outcome, actual)| {
                    let mut pairs = actual.iter().zip(expected);
                    outcome.fault.is_none() && pairs.all(|(a, b)| (a.bits() ^ b.bits()) & mask == 0)
                });
                alive.retain(|_| passes.next() == Some(true));
                Ok(!alive.is_empty())
            })?;
            uncaught.extend(alive.into_iter().map(|(number, _)| number));
        }
        Ok(uncaught)
    }

    /// Those of the mutants `numbers` that pass on `planted`, where a plusarg picks one.
    pub fn uncaught_on_verilator(
        &self,
        planted: &Simulator,
        numbers: &[usize],
    ) -> Result<Vec<usize>> {
        let open = |number: &usize| {
            let options = Options {
                plusarg: Some(format!("+mutant={number}")),
                quiet: true,
                ..stress_options(self.seed)
            };
            Ok((
                *number,
                Scoreboard::new(planted.open(self.algorithm, &options)?),
            ))
        };
        let mut uncaught = Vec::new();
        for numbers in numbers.chunks(MOST_AT_ONCE) {
            let mut alive = numbers.iter().map(open).collect::<Result<Vec<_>>>()?;
            self.run(planted, |beats, expected| {
                for (_, scoreboard) in &mut alive {
                    scoreboard.check(beats, expected)?;
                }
                alive.retain(|(_, scoreboard)| scoreboard.score().mismatches == 0);
                Ok(!alive.is_empty())
            })?;
            for (number, scoreboard) in alive {
                uncaught.extend((scoreboard.finish()?.mismatches == 0).then_some(number));
            }
        }
        Ok(uncaught)
    }
}
