//! Holds one core's responses to its golden model, on the beats that the block really sent.

use std::collections::VecDeque;

use super::violation::{Complaint, require};
use crate::aqm::{Beat, Decide, Response};
use crate::cosim::{Finding, Symptom, Transaction};
use crate::netfpga::pins::PortOutputs;

/// How many events before a failure are kept for its report.
const HISTORY: usize = 8;

#[derive(Default)]
pub struct Core {
    /// The beat on offer that the core has not taken.
    stalled: Option<Beat>,
    unanswered: VecDeque<Beat>,
    history: VecDeque<Transaction>,
    answered: u64,
}

impl Core {
    /// The beat that is on offer for the first time, if any.
    pub fn offered(&mut self, pins: &PortOutputs) -> Complaint<Option<Beat>> {
        let beat = pins.has(PortOutputs::BEAT_VALID).then(|| pins.beat());
        let before = std::mem::replace(
            &mut self.stalled,
            beat.filter(|_| !pins.has(PortOutputs::BEAT_READY)),
        );
        if before.is_some() {
            require!(
                beat == before,
                "a beat changed or was withdrawn before the core took it"
            );
            return Ok(None);
        }
        self.unanswered.extend(beat);
        Ok(beat)
    }

    pub fn next_to_answer(&self) -> Option<&Beat> {
        self.unanswered.front()
    }

    pub fn is_stalled(&self) -> bool {
        self.stalled.is_some()
    }

    /// The beat that `actual` answers, if the model answers the same.
    pub fn answer(
        &mut self,
        actual: Response,
        model: &mut impl Decide,
    ) -> Result<Beat, (Symptom, Option<Transaction>)> {
        let stray = || {
            (
                Symptom::Fault("a response came with no beat to answer".to_owned()),
                None,
            )
        };
        let beat = self.unanswered.pop_front().ok_or_else(stray)?;
        let event = Transaction {
            index: self.answered,
            beat,
            expected: model.decide(&beat),
        };
        if actual != event.expected {
            return Err((Symptom::Answered(actual), Some(event)));
        }
        self.answered += 1;
        self.history.push_back(event);
        self.history
            .drain(..self.history.len().saturating_sub(HISTORY));
        Ok(beat)
    }

    pub fn finding(
        &self,
        cycle: u64,
        symptom: Symptom,
        event: Option<Transaction>,
    ) -> Box<Finding> {
        Box::new(Finding {
            cycle,
            symptom,
            event,
            history: self.history.iter().copied().collect(),
        })
    }
}
