//! Lanes against Verilator: every kind of cell, and whole cores clock for clock.

mod cells;
mod cores;

use crate::aqm::{Beat, Response};
use crate::rtl::{Answers, BATCH, Device};

/// The responses to `beats`, and the clock of the last.
fn answers(mut device: impl Device, beats: &[Beat]) -> (Vec<Response>, u64) {
    let (mut all, mut answers) = (Vec::new(), Answers::default());
    for span in beats.chunks(device.inline_span().unwrap_or(BATCH)) {
        assert_eq!(device.run(span, &mut answers), Ok(None));
        all.extend(&answers.responses);
    }
    assert_eq!(device.finish(), Ok(None));
    (all, *answers.cycles.last().unwrap())
}
