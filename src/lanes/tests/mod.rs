//! Lanes against Verilator: every kind of cell, and whole cores clock for clock.

mod cells;
mod cores;
mod handshakes;

use crate::aqm::{Beat, Response};
use crate::rtl::{Answers, BATCH, Device};

/// The responses to `beats`, and the clock of the last.
fn answers(mut device: impl Device, beats: &[Beat]) -> (Vec<Response>, u64) {
    let (mut all, mut answers) = (Vec::new(), Answers::default());
    // Short spans, so that episodes run on from one to the next.
    let span = device.inline_span().map_or(BATCH, |_| 16 * BATCH);
    for span in beats.chunks(span) {
        assert_eq!(device.run(span, &mut answers), Ok(None));
        all.extend(&answers.responses);
    }
    assert_eq!(device.finish(), Ok(None));
    (all, *answers.cycles.last().unwrap())
}
