//! Compares every response of a device with the golden model's.

use std::collections::VecDeque;

use crate::Result;
use crate::aqm::{Beat, Response};
use crate::rtl::{Answers, Device, Fault};

/// How many events before a failure are kept for its report.
const HISTORY: usize = 8;

/// A beat and the model's answer.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Transaction {
    /// Its place among the core's beats, from 0.
    pub index: u64,
    /// What the core was sent.
    pub beat: Beat,
    /// What the model answered.
    pub expected: Response,
}

/// How a core went wrong.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Symptom {
    /// It gave this response.
    Answered(Response),
    /// It gave the first response, of which only a part was compared. The second is the same with
    /// the model's bits in all the rest.
    AnsweredInPart(Response, Response),
    /// See [`Fault`].
    Fault(String),
}

/// The first thing that a core did wrong.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Finding {
    /// The clock.
    pub cycle: u64,
    /// What happened.
    pub symptom: Symptom,
    /// The first event that was not answered rightly. A fault after the last response has none.
    pub event: Option<Transaction>,
    /// The events before it, oldest first.
    pub history: Vec<Transaction>,
}

/// What two failures share if they are the same bug.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum Signature {
    /// The first of [`field_values`] that differs.
    Field(Option<usize>),
    /// The message, without its numbers.
    Fault(String),
}

/// The fields of a response. The two main probes come first, since a wrong one is the likely cause
/// of a wrong decision: average, probability, departure, arrival, queue, next queue, detail.
pub fn field_values(response: &Response) -> [u32; 7] {
    let Response {
        arrival,
        departure,
        queue,
        next_queue,
        average,
        probability,
        detail,
    } = *response;
    [
        average,
        probability,
        departure.0.into(),
        arrival.0.into(),
        queue.into(),
        next_queue.into(),
        detail,
    ]
}

impl Finding {
    pub(super) fn signature(&self) -> Signature {
        match &self.symptom {
            Symptom::Fault(message) => {
                Signature::Fault(message.replace(|c: char| c.is_ascii_digit() || c == ' ', ""))
            }
            Symptom::Answered(actual) | Symptom::AnsweredInPart(_, actual) => {
                let expected =
                    field_values(&self.event.map(|event| event.expected).unwrap_or_default());
                Signature::Field(
                    field_values(actual)
                        .iter()
                        .zip(expected)
                        .position(|(actual, expected)| *actual != expected),
                )
            }
        }
    }
}

/// The result of checking one core.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Score {
    /// Responses compared.
    pub compared: u64,
    /// Responses that differed, and one more for a fault.
    pub mismatches: u64,
    /// The clock of the last response.
    pub cycles: u64,
    /// The first failure.
    pub first: Option<Finding>,
    /// A fault that ended the checking, also if a mismatch came first.
    pub fault: Option<Fault>,
}

/// One device and its running score.
pub struct Scoreboard {
    device: Box<dyn Device>,
    answers: Answers,
    history: VecDeque<Transaction>,
    score: Score,
}

impl Scoreboard {
    /// Starts on a device that has just been reset.
    pub fn new(device: Box<dyn Device>) -> Self {
        Self {
            device,
            answers: Answers::default(),
            history: VecDeque::new(),
            score: Score::default(),
        }
    }

    /// The score so far.
    pub fn score(&self) -> &Score {
        &self.score
    }

    /// What the device answered to the latest beats. Bits that are not compared are the model's.
    pub fn answers(&self) -> &Answers {
        &self.answers
    }

    /// Runs the beats on the device, which never sees `expected`, and compares.
    pub fn check(&mut self, beats: &[Beat], expected: &[Response]) -> Result<()> {
        if self.score.fault.is_some() {
            return Ok(());
        }
        let fault = self.device.run(beats, &mut self.answers)?;
        let mask = self.device.compare().mask();
        let mut unmasked = None;
        if mask != u128::MAX {
            for (actual, expected) in self.answers.responses.iter_mut().zip(expected) {
                if (actual.bits() ^ expected.bits()) & mask != 0 {
                    unmasked.get_or_insert(*actual);
                }
                *actual = Response::from_bits(actual.bits() & mask | expected.bits() & !mask);
            }
        }
        let actual = &self.answers.responses;
        let differing = actual
            .iter()
            .zip(expected)
            .filter(|(actual, expected)| actual.bits() != expected.bits())
            .count();
        let first_bad = (differing > 0)
            .then(|| actual.iter().zip(expected).position(|(a, b)| a != b))
            .flatten();
        let good = first_bad.unwrap_or(actual.len());

        let base = self.score.compared;
        let event = |at: usize| {
            Some(Transaction {
                index: base + at as u64,
                beat: *beats.get(at)?,
                expected: expected[at],
            })
        };
        self.history
            .extend((good.saturating_sub(HISTORY)..good).filter_map(event));
        self.history
            .drain(..self.history.len().saturating_sub(HISTORY));
        self.score.compared += actual.len() as u64;
        self.score.mismatches += differing as u64;
        self.score.cycles = self
            .answers
            .cycles
            .last()
            .copied()
            .unwrap_or(self.score.cycles);
        if let Some(at) = first_bad {
            self.record(
                self.answers.cycles[at],
                unmasked.map_or(Symptom::Answered(actual[at]), |whole| {
                    Symptom::AnsweredInPart(whole, actual[at])
                }),
                event(at),
            );
        }
        self.record_fault(fault, event(good));
        Ok(())
    }

    /// Ends the run.
    pub fn finish(mut self) -> Result<Score> {
        if self.score.fault.is_none() {
            let fault = self.device.finish()?;
            self.record_fault(fault, None);
        }
        Ok(self.score)
    }

    fn record_fault(&mut self, fault: Option<Fault>, event: Option<Transaction>) {
        if let Some(fault) = fault {
            self.record(fault.cycle, Symptom::Fault(fault.message.clone()), event);
            self.score.mismatches += 1;
            self.score.fault = Some(fault);
        }
    }

    fn record(&mut self, cycle: u64, symptom: Symptom, event: Option<Transaction>) {
        self.score.first.get_or_insert_with(|| Finding {
            cycle,
            symptom,
            event,
            history: self.history.iter().copied().collect(),
        });
    }
}
